"""Gather the facts behind the estimate that goes on record for a season."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

from spawnest.analysis.origin import by_origin, cv_of
from spawnest.analysis.record.grades import suggested_grade
from spawnest.analysis.record.reasons import difference_reason, rests_on, surveys_used
from spawnest.data.estimate import Result
from spawnest.data.record import RecordRow
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence import KINDS
from spawnest.evidence.rules import count_of_surveys, kinds_in, quality_flags, rules_of, survey_days
from spawnest.evidence.samples import FEMALE, SPAWNED
from spawnest.evidence.samples.split import JACKS, split_of

_OF_SURVEYS = ("first_survey", "last_survey", "peak_count", "fish_days", "survey_life", "detection")


def record_row(
    season: SeasonData,
    chosen: Result,
    usual: Result | None,
    notes: SeasonNotes,
    tried: Iterable[Result],
) -> RecordRow:
    """Return a season's preliminary row. The results that were `tried` explain a blank one."""
    basis = "" if chosen.estimate is None else chosen.basis or chosen.method
    others = (flag for one in tried for flag in one.flags if flag != "index_only")
    why_blank = (*season.flags, *quality_flags(season), *others) if not basis else ()
    of_usual = ["live_peak_only"] * bool(usual and "live_peak_only" in usual.flags)
    surveyed, cv = season.without_days(notes.empty_days), cv_of(chosen)
    grade, grade_reason = suggested_grade(surveyed, chosen, notes.is_aerial)
    row = RecordRow(
        *season.key,
        estimate=chosen.estimate,
        lower=chosen.lower,
        upper=chosen.upper,
        level=chosen.level,
        se=None if cv is None else cv * (chosen.estimate or 0.0),
        cv=cv,
        method=chosen.method,
        basis=basis,
        grade=grade,
        status="preliminary",
        flags=tuple(dict.fromkeys((*chosen.flags, *why_blank, *of_usual))),
        grade_reason=grade_reason,
        rests_on=rests_on(surveyed, chosen),
        usual_method=notes.usual_method,
        usual_estimate=usual.estimate if usual else None,
        difference_reason=difference_reason(season, chosen, usual),
        survey_life_source=notes.survey_life_source,
        detection_source=notes.detection_source,
        decisions=" ".join(map(str, notes.decisions)),
        shared_cv=None if cv is None else min(_shared_cv(season, chosen), cv),
        left_out_error=chosen.diagnostics.get("left_out_error"),
        **_work(season, surveyed, chosen),
    )
    return _with_other_fish(row, chosen, season, notes)


def _shared_cv(season: SeasonData, chosen: Result) -> float:
    """Return the CV of the estimate that is due to values which other seasons share."""
    variances = [rules_of(kind).shared_variance(season) for kind in surveys_used(season, chosen)]
    together = reduce(lambda a, b: a * b / (a + b or 1), variances or [0.0])
    return math.sqrt(math.expm1(together))


def _work(season: SeasonData, surveyed: SeasonData, chosen: Result) -> dict[str, Any]:
    """Return the columns that describe the surveys and the values that expand their counts."""
    work: dict[str, Any] = {"surveys": count_of_surveys(surveyed), **dict.fromkeys(_OF_SURVEYS)}
    if season.is_blank:
        return work
    if (days := survey_days(surveyed)).size:
        first, last = (date_of(day, season.key.season) for day in days[[0, -1]])
        work |= {"first_survey": first, "last_survey": last}
    for kind in kinds_in(season, KINDS):
        work |= rules_of(kind).record_columns(season, surveyed, chosen)
    return work


def _with_other_fish(
    row: RecordRow, chosen: Result, season: SeasonData, notes: SeasonNotes
) -> RecordRow:
    """Return the row with its jacks, removals and origin. A decision overrules a stated share."""
    names = ("jacks", "broodstock", "jack_broodstock", "other_removals")
    others = {name: getattr(notes, name) for name in names}
    share, sd = season.hatchery_share, season.hatchery_share_sd
    share, sd = (share, sd) if notes.hatchery_share is None else (notes.hatchery_share, None)
    origin: dict[str, Any] = by_origin(chosen, share, sd)
    row = replace(row, hatchery_share=share, hatchery_share_sd=sd, **others, **origin)
    if row.estimate is None or "index_only" in row.flags:
        return row
    parts = {(one.trait, one.group): one.estimate for one in split_of(row, season)}
    others["jacks"] = parts.get(JACKS, notes.jacks)
    females, spawned = parts.get(("sex", FEMALE)), parts.get(("prespawn", SPAWNED))
    row = replace(row, jacks=others["jacks"], females=females, females_spawned=spawned)
    return replace(row, total_return=sum(fish or 0 for fish in (row.estimate, *others.values())))
