"""Apply an analyst's decisions to a season, and put each one into words for the record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.formatting import fish
from spawnest.data.season import CARCASS_COUNTS, Season, Survey, date_of, day_number, nearest_day
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import Decision, SeasonNotes
from spawnest.errors import InputError
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.filling import notes_of
from spawnest.messages import listing
from spawnest.pipeline.assumptions import applies, fill_from_settings, rules_for
from spawnest.pipeline.settings import CONFIG_FILE, DecisionRule, Settings

_WORDS = {
    "method": "The method {} is chosen.",
    "usual_method": "The usual method is {}.",
    "expansion": "The usual method multiplies the peak by {:g}.",
    "jacks": "There were also {:,.0f} jacks.",
    "broodstock": "{:,.0f} adults were taken as broodstock.",
    "jack_broodstock": "{:,.0f} jacks were taken as broodstock.",
    "other_removals": "{:,.0f} other fish were removed.",
    "hatchery_share": "Of the spawners, {:.1%} came from a hatchery.",
}
"""The decisions that only change a season's notes, each with its sentence."""
_OTHER_FISH = ("jacks", "broodstock", "jack_broodstock", "other_removals")
_SIDES = {"empty_before": -1, "empty_after": 1}


def decided(read: Season, settings: Settings) -> tuple[SeasonData, SeasonNotes]:
    """Return the season with its blanks filled and its decisions applied, and its notes."""
    rules = rules_for(read.key, settings.decisions)
    kept = _without_surveys(read, {day for rule in rules for day in rule.leave_out})
    season = fill_from_settings(kept, settings)
    assumed = rules_for(read.key, settings.assumptions)[::-1]
    usual = next((one.usual_method for one in assumed if one.usual_method), settings.usual_method)
    expansion = next((one.expansion for one in assumed if one.expansion), None)
    notes = replace(notes_of(kept, season, "the project's settings", usual), expansion=expansion)
    winners = {
        name: rule
        for rule in rules
        for name in (*_SIDES, *_WORDS)
        if getattr(rule, name) is not None
    }
    values = {name: getattr(rule, name) for name, rule in winners.items()}
    said = {n: METHODS[x].label.lower() if n.endswith("method") else x for n, x in values.items()}
    sentences = {name: _WORDS[name].format(said[name]) for name in _WORDS if name in values}
    surveyed = season.days
    for name in (
        name for name in _SIDES if name in values and season.has_live and not season.is_blank
    ):
        day = _day_of(values[name], surveyed, read.key.season)
        season = _with_empty_day(season, day, name)
        side = name.removeprefix("empty_")
        sentences[name] = f"The stream was empty on and {side} {date_of(day, read.key.season)}."
    decisions = []
    for rule in rules:
        own = [text for name, text in sentences.items() if winners[name] is rule]
        if texts := [*_left_out(read, rule), *own]:
            decisions.append(Decision(" ".join(texts), " ".join(rule.reason.split())))
    return season, replace(
        notes,
        decisions=tuple(decisions),
        empty_days=tuple(np.setdiff1d(season.days, surveyed).tolist()),
        **{name: values[name] for name in _WORDS if name in values},
    )


def doubts_about_decisions(seasons: Sequence[Season], settings: Settings) -> Iterator[str]:
    """Yield a warning for a date that has no survey, and for fish that are added more than once."""
    for rule in settings.decisions:
        own = [season for season in seasons if applies(rule, season.key)]
        days = {str(day) for s in own for day in (*s.bad_days, *(one.date for one in s.surveys))}
        if own and (unused := [day for day in rule.leave_out if day not in days]):
            yield (
                f"{CONFIG_FILE}: a decision leaves out {listing(unused)}, but its seasons have no "
                "survey on that date. Check it against results/clean/surveys.csv, or remove it."
            )
        runs = sorted({str(season.key._replace(survey_type="")) for season in own})
        if len(runs) > 1 and (added := [name for name in _OTHER_FISH if getattr(rule, name)]):
            yield (
                f"{CONFIG_FILE}: a decision gives the same {listing(added)} to each of "
                f"{listing(runs, 4)}. If it is meant for one, give its stream, species and season."
            )


def _left_out(read: Season, rule: DecisionRule) -> Iterator[str]:
    for day in dict.fromkeys(rule.leave_out):
        if counts := [fish(one.count) for one in read.surveys if str(one.date) == day]:
            yield f"The survey of {day}, which counted {listing(counts)} fish, is left out."


def _without_surveys(season: Season, days: set[str]) -> Season:
    """Return the season without the surveys of these days.

    Their new carcasses move to the next survey that looked for any, as no crew can find them again.
    """
    if season.bad_days or not any(str(survey.date) in days for survey in season.surveys):
        return season
    kept, carried = list[Survey](), 0.0
    for survey in season.surveys:
        if str(survey.date) in days:
            carried += survey.new_dead or 0
        elif survey.new_dead is None:
            kept.append(survey)
        else:
            kept.append(replace(survey, new_dead=survey.new_dead + carried))
            carried = 0
    if not kept:
        raise InputError(
            f"{CONFIG_FILE}: the decisions leave out every survey of the season {season.key}. "
            "Keep one, or drop the season with `where` in the entry of its file."
        )
    return replace(season, surveys=tuple(kept), flags=(*season.flags, "survey_left_out"))


def _day_of(text: str, surveyed: FloatArray, year: int) -> float:
    """Return the day number of a date, or of the "MM-DD" that is nearest to the surveys."""
    if text.count("-") == 1:
        return nearest_day(text, surveyed, year)
    return float(day_number(date.fromisoformat(text), year))


def _with_empty_day(season: SeasonData, day: float, name: str) -> SeasonData:
    """Return the season with a count of no fish on `day`, which the setting `name` gives."""
    key, side, when = season.key, _SIDES[name], date_of(day, season.key.season)
    place = f"{CONFIG_FILE}: {name} is {when} for the season {key}, but"
    if np.abs(season.days - day).min() > 183:
        raise InputError(
            f"{place} that is over six months from its surveys. Give the decision a `season`, or "
            "give only the month and the day, such as 09-20."
        )
    outside = side * (season.days - day) >= 0
    if (seen := outside & (season.expanded > season.residents)).any():
        at = int(np.flatnonzero(seen)[0])
        raise InputError(
            f"{place} {fish(season.counts[at])} fish were counted on "
            f"{date_of(season.days[at], key.season)}. Change the date, or leave out that survey."
        )
    if day in season.days:
        return season
    at, nearest = int(np.searchsorted(season.days, day)), np.abs(season.days - day).argmin()
    added = {name: getattr(season, name)[nearest] for name in ("detection", "detection_sd")}
    added |= {"days": day, "coverage": 1.0, "counts": round(season.residents * added["detection"])}
    added |= {name: np.nan for name in CARCASS_COUNTS if getattr(season, name) is not None}
    longer: dict[str, Any] = {n: np.insert(getattr(season, n), at, x) for n, x in added.items()}
    return replace(season, flags=tuple(dict.fromkeys((*season.flags, "stated_empty"))), **longer)
