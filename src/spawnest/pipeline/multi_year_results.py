"""Results across years and streams, from the record: totals, trends, goals, effects."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import BAD_ROW, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.settings import CONFIG_FILE, Settings
from spawnest.pipeline.store.arrays import read_arrays
from spawnest.pipeline.store.file_names import EFFECTS, ESTIMATES, LOG_FISH, NOTES
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.store.seasons import folder_name
from spawnest.population.recorded_draws import recorded_draws
from spawnest.population.totals import (
    ALL_STREAMS,
    Record,
    chance_of_goal,
    one_for_each_stream,
    records_of,
    total_of,
    without_seasons,
)
from spawnest.population.trends import Threshold, Trend, trends_of
from spawnest.seeds import generator
from spawnest.tables import write_csv, write_text

_TREND_COLUMNS = tuple(column.name for column in fields(Trend) if column.name != "band")
_YEAR_COLUMNS = ("season", "estimate", "lower", "upper", "level")
_EFFECT_COLUMNS = (
    *("species", "covariate", "affects", "effect", "lower", "upper", "level"),
    *("sd", "seasons", "gain", "gain_se"),
)


@dataclass(frozen=True)
class Year:
    """The escapement of one stream or total in one season, with its interval."""

    season: int
    estimate: float | None
    lower: float | None
    upper: float | None
    flags: tuple[str, ...]
    chance: float | None
    """The probability that the escapement reached the goal."""
    unsurveyed: tuple[str, ...] = ()
    peak_day: tuple[float, ...] = ()
    """The day of the year on which arrivals peaked, followed by its lower and upper limit."""


@dataclass(frozen=True)
class History:
    """The escapements and trends of one series, or of one total over several streams."""

    series: tuple[str, str, str]
    streams: tuple[str, ...]
    goal: float | None
    years: list[Year]
    trends: list[Trend]


@dataclass(frozen=True)
class MultiYearResults:
    """The histories of all series and totals, with the covariates' effects and any notes."""

    level: float
    histories: list[History] = field(default_factory=list)
    effects: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def history_of(record: Record, results: Iterable[Result], settings: Settings) -> History:
    """Return the yearly escapements, the chances of reaching a goal and the trends of a record."""
    series = (record.name, record.species, record.survey_type)
    goals = [
        g for g in settings.goals if matches(g.stream, series[0]) and matches(g.species, series[1])
    ]
    goal = max(reversed(goals), key=lambda g: bool(g.stream), default=None)

    def chance(season: int) -> float | None:
        return chance_of_goal(record.log_fish.get(season), goal.fish if goal else None)

    def of_stream(result: Result) -> Year:
        peak = (result.diagnostics.get(f"peak_day{part}") for part in ("", "_lower", "_upper"))
        numbers = (result.estimate, result.lower, result.upper)
        if not result.estimate and result.season in record.log_fish:
            numbers = record.summary(result.season, settings.level)
        timing = tuple(day for day in peak if day is not None)
        return Year(result.season, *numbers, tuple(result.flags), chance(result.season), (), timing)

    def of_total(season: int, missing: tuple[str, ...]) -> Year:
        if season not in record.log_fish:
            why = BAD_ROW if season in record.blank else "streams_missing"
            return Year(season, None, None, None, (why,), None, missing)
        flags = ("streams_filled",) if missing else ()
        return Year(season, *record.summary(season, settings.level), flags, chance(season), missing)

    years = [of_total(*item) for item in (record.unsurveyed or {}).items()]
    years += [of_stream(r) for r in results if r.key[:3] == series and not record.streams]
    threshold = Threshold(settings.decline.share, settings.decline.years)
    trends = trends_of(record, settings.level, threshold)
    return History(series, record.streams, goal.fish if goal else None, years, trends)


def _totals(
    records: Sequence[Record], results: Sequence[Result], settings: Settings
) -> list[Record]:
    """Return one species' totals: over all its streams, and those that the settings name."""
    each, species = one_for_each_stream([r for r in records if r.log_fish]), results[0].species
    wanted = [(ALL_STREAMS, [record.name for record in each])] if len(each) > 1 else []
    wanted += [(t.name, t.streams) for t in settings.totals if matches(t.species, species)]
    totals, used = [], {record.name: record.survey_type for record in each}
    blank = [
        r
        for r in results
        if BAD_ROW in r.flags and used.get(r.stream, r.survey_type) == r.survey_type
    ]
    for name, streams in wanted:
        known = [record for record in each if any(matches(s, record.name) for s in streams)]
        unknown = [s for s in streams if not any(matches(s, record.name) for record in known)]
        if known:
            rng = generator(settings.seed, species, name, "total")
            total = total_of(name, known, rng, unknown)
            own = (
                r
                for r in blank
                if name == ALL_STREAMS or any(matches(s, r.stream) for s in streams)
            )
            totals.append(without_seasons(total, [result.key for result in own]))
    return totals


def _check_names(settings: Settings, histories: Sequence[History]) -> None:
    """Raise `InputError` if a total or a goal names a stream that has no surveys."""
    named = [(stream, total.species) for total in settings.totals for stream in total.streams]
    for stream, species in (*named, *((goal.stream, goal.species) for goal in settings.goals)):
        if not any(
            matches(stream, h.series[0]) and matches(species, h.series[1]) for h in histories
        ):
            asked = quoted(" ".join(filter(None, (stream, species))))
            names = listing(sorted({quoted(" ".join(h.series[:2]).strip()) for h in histories}))
            raise InputError(
                f"{CONFIG_FILE}: a total or a goal names {asked}, "
                f"which has no surveys. Use one of {names}."
            )


def _as_result(
    row: RecordRow, draws: FloatArray | None, pooled: Result | None, level: float
) -> Result:
    """Return a row of the record as a result, with the run timing of the pooled fit.

    A row that has no interval at this level takes one from its draws.
    """
    estimate, lower, upper = row.estimate, row.lower, row.upper
    if "index_only" in row.flags:
        estimate = None
    elif draws is not None and not (lower and row.level == level):
        lower, upper = np.exp(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])).tolist()
    flags = [flag for flag in row.flags if flag != BAD_ROW or estimate is None]
    timing = pooled.diagnostics if pooled else {}
    return Result(*row.key, row.method, estimate, lower, upper, level, row.surveys, flags, timing)


def histories_of(
    entries: Sequence[Entry],
    seasons: Mapping[SeasonKey, SeasonData],
    pooled: Iterable[Result],
    log_fish: Mapping[SeasonKey, FloatArray],
    settings: Settings,
) -> list[History]:
    """Return the histories of the totals and series of one species, from its `entries`.

    `seasons`, `pooled` and `log_fish` are today's data, pooled results and pooled draws.
    """
    fitted = {result.key: result for result in pooled}
    draws = recorded_draws(entries, seasons, fitted, log_fish, settings.seed)
    rows = (entry.row for entry in entries)
    results = [_as_result(r, draws[r.key], fitted.get(r.key), settings.level) for r in rows]
    records = records_of(draws)
    totals = _totals(records, results, settings)
    return [history_of(record, results, settings) for record in (*totals, *records)]


def multi_year_results_of(
    pools: Iterable[Path],
    entries: Sequence[Entry],
    seasons: Iterable[SeasonData],
    settings: Settings,
) -> MultiYearResults:
    """Compute the totals, trends and goals from the record and the pools in the given folders."""
    multi_year, today = MultiYearResults(settings.level), {s.key: s for s in seasons}
    by_species = defaultdict(list)
    for entry in entries:
        by_species[entry.row.species].append(entry)
    for folder in pools:
        results, arrays = read_results(folder / ESTIMATES), read_arrays(folder / LOG_FISH)
        names = {result.key: folder_name(result.key) for result in results}
        log_fish = {key: arrays[name] for key, name in names.items() if name in arrays}
        own = by_species.pop(results[0].species)
        multi_year.histories.extend(histories_of(own, today, results, log_fish, settings))
        multi_year.effects.extend(map(json.loads, (folder / EFFECTS).read_bytes().splitlines()))
        multi_year.notes.extend((folder / NOTES).read_text(encoding="utf-8").splitlines())
    for own in by_species.values():
        multi_year.histories.extend(histories_of(own, today, [], {}, settings))
    _check_names(settings, multi_year.histories)
    return multi_year


def write_multi_year_results(folder: Path, multi_year: MultiYearResults) -> None:
    """Write trends.csv, totals.csv, goals.csv, effects.csv and trends.json in `folder`."""

    def numbers(year: Year) -> list[float | None]:
        return [year.season, year.estimate, year.lower, year.upper, multi_year.level]

    years = [(history, year) for history in multi_year.histories for year in history.years]
    write_csv(
        folder / "trends.csv",
        _TREND_COLUMNS,
        (
            [getattr(t, name) for name in _TREND_COLUMNS]
            for h in multi_year.histories
            for t in h.trends
        ),
    )
    write_csv(
        folder / "totals.csv",
        ("total", "species", *_YEAR_COLUMNS, "streams", "unsurveyed", "flags"),
        (
            [*h.series[:2], *numbers(y), len(h.streams), ";".join(y.unsurveyed), ";".join(y.flags)]
            for h, y in years
            if h.streams
        ),
    )
    write_csv(
        folder / "goals.csv",
        ("stream", "species", "survey_type", *_YEAR_COLUMNS, "goal", "chance", "flags"),
        ([*h.series, *numbers(y), h.goal, y.chance, ";".join(y.flags)] for h, y in years if h.goal),
    )
    effects = ([effect[column] for column in _EFFECT_COLUMNS] for effect in multi_year.effects)
    write_csv(folder / "effects.csv", _EFFECT_COLUMNS, effects)
    write_text(
        folder / "trends.json",
        TypeAdapter(MultiYearResults).dump_json(multi_year, indent=1).decode(),
    )


def read_multi_year_results(folder: Path) -> MultiYearResults:
    """Read the results that `write_multi_year_results` stored in `folder`."""
    return TypeAdapter(MultiYearResults).validate_json((folder / "trends.json").read_bytes())
