"""Choose the estimate that goes on record for each season, and gather the facts behind it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import numpy as np

from spawnest.analysis.combined import COMBINED
from spawnest.analysis.origin import by_origin, cv_of
from spawnest.analysis.recommended import KNOWN, recommend
from spawnest.analysis.record.grades import suggested_grade
from spawnest.analysis.record.reasons import difference_reason, rests_on
from spawnest.analysis.results import estimate_season
from spawnest.data.estimate import Result
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import SeasonKey, date_of
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import SeasonNotes
from spawnest.data.survey_flags import quality_flags
from spawnest.estimators.registry import METHODS, REDD_METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.trapezoid import trapezoid_escapement
from spawnest.evidence.redds.spawners import shared_variance


def record_of(
    results: Iterable[Result],
    seasons: Iterable[SeasonData],
    notes: Mapping[SeasonKey, SeasonNotes],
    options: FitOptions,
) -> list[Entry]:
    """Return a preliminary entry for each season, in order, from the results that there are.

    No model is fitted here. The trapezoid and the indices are computed if they are missing.
    """
    by_season: dict[SeasonKey, dict[str, Result]] = defaultdict(dict)
    for result in results:
        by_season[result.key][result.method] = result
    made_with = f"SpawnEst {version('spawnest')}, seed {options.seed} and {options.effort} effort"
    entries = []
    for season in sorted(seasons, key=lambda season: season.key):
        own = notes.get(season.key, SeasonNotes())
        row = _row(season, by_season[season.key], own, options)
        entries.append(Entry(row, season, own.empty_days, made_with))
    return entries


def _row(
    season: SeasonData, found: Mapping[str, Result], notes: SeasonNotes, options: FitOptions
) -> RecordRow:
    def result_by(method: str) -> Result | None:
        has_life = season.survey_life > 0 or not METHODS[method].needs_survey_life
        if method in found or season.is_blank or not (METHODS[method].is_instant and has_life):
            return found.get(method)
        return estimate_season(season, method, options)

    if notes.method == "recommended":
        chosen = found.get("recommended") or recommend(season, options.level, result_by)
    else:
        blank = Result(*season.key, notes.method, None, None, None, options.level, 0, ())
        chosen = result_by(notes.method) or blank
    basis = "" if chosen.estimate is None else chosen.basis or chosen.method
    # A recommended estimate that is blank has no flags of its own to say why.
    tried = found.values() if notes.method == "recommended" else ()
    others = (flag for one in tried for flag in one.flags if flag != "index_only")
    why_blank = (*season.flags, *quality_flags(season), *others) if not basis else ()
    surveyed, usual = season.without_days(notes.empty_days), result_by(notes.usual_method)
    grade, grade_reason = suggested_grade(surveyed, chosen, notes.is_aerial)
    cv = cv_of(chosen)
    shared = 0.0 if basis == KNOWN else math.sqrt(math.expm1(_shared_variance(season, basis)))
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
        flags=tuple(dict.fromkeys((*chosen.flags, *why_blank))),
        grade_reason=grade_reason,
        rests_on=rests_on(surveyed, chosen),
        usual_method=notes.usual_method,
        usual_estimate=usual.estimate if usual else None,
        difference_reason=difference_reason(season, chosen, usual),
        survey_life_source=notes.survey_life_source,
        detection_source=notes.detection_source,
        decisions=" ".join(map(str, notes.decisions)),
        shared_cv=None if cv is None else min(shared, cv),
        redds=chosen.redds,
        redds_se=chosen.redds_se,
        fish_per_redd=chosen.diagnostics.get("fish_per_redd"),
        **_work(season, surveyed),
    )
    return _with_other_fish(row, chosen, season, notes)


def _shared_variance(season: SeasonData, basis: str) -> float:
    """Return the variance of the log estimate that is due to values which other seasons share."""
    of_fish = season.expansion_log_sd**2 if season.survey_life > 0 else 0.0
    if basis not in (*REDD_METHODS, COMBINED):
        return of_fish
    of_redds = shared_variance(season)
    return of_fish * of_redds / (of_fish + of_redds or 1) if basis == COMBINED else of_redds


def _work(season: SeasonData, surveyed: SeasonData) -> dict[str, Any]:
    """Return the columns that describe the surveys and the values that expand their counts."""
    names = ("first_survey", "last_survey", "peak_count", "fish_days", "survey_life", "detection")
    work: dict[str, Any] = {"surveys": surveyed.days.size, **dict.fromkeys(names)}
    if season.is_blank:
        return work
    days = np.union1d(surveyed.days, season.redd_days)
    work |= {
        "first_survey": date_of(days[0], season.key.season),
        "last_survey": date_of(days[-1], season.key.season),
    }
    if not season.has_live:
        return work | {"surveys": days.size}
    weights = surveyed.expanded if surveyed.counts.any() else None
    work |= {
        "peak_count": float(surveyed.counts.max()),
        "detection": round(float(np.average(surveyed.detection, weights=weights)), 12),
        "detection_sd": round(float(np.average(surveyed.detection_sd, weights=weights)), 12),
    }
    if season.survey_life > 0:
        work |= {
            "fish_days": trapezoid_escapement(season) * season.survey_life,
            "survey_life": season.survey_life,
            "survey_life_sd": season.survey_life_sd,
        }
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
    return replace(row, total_return=row.estimate + sum(fish or 0 for fish in others.values()))
