"""Compute the totals, trends, goals and statuses, from the record and any yearly tables."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from spawnest.analysis.finishing import Finished, draws_of
from spawnest.analysis.tasks import Output
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import BAD_ROW, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError
from spawnest.messages import listing, quoted
from spawnest.pipeline.assumptions import matches
from spawnest.pipeline.multi_year_results import History, MultiYearResults, Year
from spawnest.pipeline.settings import CONFIG_FILE, Settings
from spawnest.pipeline.statuses import criteria_of, entry_for
from spawnest.pipeline.store.file_names import EFFECTS, LOG_FISH, NOTES
from spawnest.pipeline.store.joint_draws import read_joint_draws
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.yearly_tables import as_seasons, read_yearly_tables
from spawnest.population.recorded_draws import recorded_draws
from spawnest.population.running_seasons import STILL_RUNNING, running_seasons
from spawnest.population.status.years import Abundance, statuses_if_either, statuses_of
from spawnest.population.totals import (
    ALL_STREAMS,
    Record,
    chance_above,
    chance_of_goal,
    one_for_each_stream,
    records_of,
    shared_sds,
    total_of,
    without_seasons,
)
from spawnest.population.trends import Threshold, trends_of
from spawnest.population.yearly_draws import DRAWS
from spawnest.reading.annual.series import YearlySeries
from spawnest.reading.cells.text import identity
from spawnest.seeds import generator


def _years_of(record: Record, results: Sequence[Result], level: float) -> list[Year]:
    def of_stream(result: Result) -> Year:
        peak = (result.diagnostics.get(f"peak_day{part}") for part in ("", "_lower", "_upper"))
        numbers = (result.estimate, result.lower, result.upper)
        is_empty = not result.estimate and result.surveys and not record.is_index
        if is_empty and result.season in record.log_fish:
            numbers = record.summary(result.season, level)
        timing = tuple(day for day in peak if day is not None)
        year = Year(result.season, *numbers, tuple(result.flags), None, (), timing)
        return replace(year, hatchery_share=result.diagnostics.get("hatchery_share"))

    def of_total(season: int, missing: tuple[str, ...]) -> Year:
        if season not in record.log_fish:
            why = BAD_ROW if season in record.blank else "streams_missing"
            return Year(season, None, None, None, (why,), None, missing)
        flags = (*["streams_filled"] * bool(missing), *["index_only"] * record.is_index)
        return Year(season, *record.summary(season, level), flags, None, missing)

    return [
        *(of_total(*item) for item in (record.unsurveyed or {}).items()),
        *map(of_stream, results),
    ]


def _abundance(record: Record, years: Sequence[Year], zeros: Collection[int]) -> Abundance:
    fish = {y.season: y.estimate if y.season in record.log_fish else None for y in years}
    fish |= {year: 0.0 for year in zeros if year in record.log_fish}
    errors = {year: record.log_fish[year] - np.log(x) for year, x in fish.items() if x}
    return Abundance(fish, errors, record.trend_index, record.is_index)


def history_of(record: Record, results: Iterable[Result], settings: Settings) -> History:
    """Return a record's yearly escapements, chances of its goal, trends and statuses."""
    series = (record.name, record.species, record.survey_type)
    own = [result for result in results if result.key[:3] == series and not record.streams]
    goal = entry_for(settings.goals, *series[:2])
    (lower, upper), shared = goal.ends if goal else (None, None), shared_sds(record.log_fish)
    years = [
        replace(
            year,
            chance=chance_of_goal(record.log_fish.get(year.season), lower),
            p_above=chance_above(record.log_fish.get(year.season), upper),
            shared_sd=shared.get(year.season, 0.0),
            flags=(*year.flags, *[STILL_RUNNING] * (year.season in record.running)),
        )
        for year in _years_of(record, own, settings.level)
    ]
    zeros = [result.season for result in own if result.estimate == 0]
    ended = [year for year in years if year.season not in record.running]
    record = replace(
        record, log_fish={y: x for y, x in record.log_fish.items() if y not in record.running}
    )
    threshold = Threshold(settings.decline.share, settings.decline.years)
    trends = [
        replace(trend, flags=f"{trend.flags};zero_replaced".lstrip(";"))
        if any(year.estimate == 0 and year.season >= (trend.first_season or 0) for year in ended)
        else trend
        for trend in trends_of(record, settings.level, threshold)
    ]
    history = History(series, record.streams, lower, years, trends, upper, is_index=record.is_index)
    if (rule := entry_for(settings.status, *series[:2])) and rule.population:
        return replace(history, population=rule.population)
    judge = statuses_if_either if rule is None or rule.index is None else statuses_of
    criteria = criteria_of(rule, record.is_index)
    ends = (criteria.lower_benchmark, criteria.upper_benchmark)
    return replace(
        history,
        statuses=judge(_abundance(record, ended, zeros), criteria, record.species),
        benchmarks=tuple(float(end) for end in ends if isinstance(end, int | float)),
    )


def table_history(table: YearlySeries, settings: Settings) -> History:
    """Return the history of one series of a yearly table."""
    results, draws = as_seasons(table, table.names, settings, DRAWS)
    (record,) = records_of(draws)
    record = replace(record, trend_index=table.trend_index, is_index=table.is_index)
    return history_of(record, results, settings)


def _totals(
    records: Sequence[Record], results: Sequence[Result], settings: Settings
) -> list[Record]:
    """Return one species' totals: over all its streams, and those that the settings name."""
    # An index cannot be added to an escapement.
    filled = [record for record in records if record.log_fish]
    each = one_for_each_stream([record for record in filled if not record.is_index] or filled)
    species = results[0].species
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
    """Raise `InputError` if a total, a goal or a status names a stream that has no escapements."""
    named: list[tuple[str | None, str | None]] = [
        (stream, total.species) for total in settings.totals for stream in total.streams
    ]
    named += [(rule.stream, rule.species) for rule in settings.status]
    populations = [one.name for one in settings.populations]
    named += [
        (goal.stream, goal.species) for goal in settings.goals if goal.stream not in populations
    ]
    for stream, species in named:
        if not any(
            matches(stream, h.series[0]) and matches(species, h.series[1]) for h in histories
        ):
            asked = quoted(" ".join(filter(None, (stream, species))))
            names = listing(sorted({quoted(" ".join(h.series[:2]).strip()) for h in histories}))
            raise InputError(
                f"{CONFIG_FILE}: a total, a goal or a status names {asked}, "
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
        estimate = None if draws is None else estimate
    elif draws is not None and not (lower and row.level == level):
        lower, upper = np.exp(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])).tolist()
    flags = [flag for flag in row.flags if flag != BAD_ROW or estimate is None]
    timing = {**(pooled.diagnostics if pooled else {}), "hatchery_share": row.hatchery_share}
    return Result(*row.key, row.method, estimate, lower, upper, level, row.surveys, flags, timing)


def _with_tables(
    recorded: Mapping[SeasonKey, FloatArray | None],
    results: Sequence[Result],
    tables: Sequence[YearlySeries],
    settings: Settings,
) -> tuple[list[Record], list[Result]]:
    """Return one species' records and results, with the years that only the `tables` have."""
    draws, by_key = dict(recorded), {result.key: result for result in results}
    size = next((x.size for x in draws.values() if x is not None), DRAWS)
    species = results[0].species if results else tables[0].names[1]
    surveyed, indices = one_for_each_stream(records_of(draws)), {}
    of_indices = set[tuple[str, str]]()
    for table in tables:
        stream, _, survey_type = table.names
        same = [one for one in surveyed if matches(stream, one.name)]
        if same and not table.is_index:
            stream, survey_type = same[0].name, same[0].survey_type
        survey_type = "index" if same and table.is_index else survey_type
        added, more = as_seasons(table, (stream, species, survey_type), settings, size)
        for result in added:
            if draws.get(result.key) is None:
                by_key[result.key], draws[result.key] = result, more[result.key]
        indices[stream] = table.trend_index
        of_indices |= {(stream, survey_type)} if table.is_index else set()
    records = [
        replace(
            one,
            trend_index=indices.get(one.name),
            is_index=(one.name, one.survey_type) in of_indices,
        )
        for one in records_of(draws)
    ]
    return records, [by_key[key] for key in sorted(by_key)]


def _index_draws(entries: Sequence[Entry], size: int) -> dict[SeasonKey, FloatArray]:
    """Return exact draws for the series that have nothing but an index."""
    rows = [entry.row for entry in entries if entry.row.estimate is not None]
    estimated = {row.key[:3] for row in rows if "index_only" not in row.flags}
    own = (row for row in rows if row.key[:3] not in estimated)
    return {row.key: np.full(size, np.log(row.estimate or 0.5)) for row in own}


def histories_of(
    entries: Sequence[Entry],
    seasons: Mapping[SeasonKey, SeasonData],
    outputs: Sequence[Output],
    settings: Settings,
    tables: Sequence[YearlySeries] = (),
) -> list[History]:
    """Return the histories of the totals and series of one species, from its `entries`.

    `seasons` are today's data, and the `outputs` hold the joint model's draws for them. The
    `tables` add streams, and the years that a surveyed stream has no number for.
    """
    fitted = {r.key: r for output in outputs for r in output.results if r.method == "pooled"}
    draws = recorded_draws(entries, seasons, draws_of(outputs), settings.seed) if entries else {}
    indices = _index_draws(entries, next((x.size for x in draws.values() if x is not None), DRAWS))
    draws, of_indices = {**draws, **indices}, {key[:3] for key in indices}
    rows = (entry.row for entry in entries)
    results = [_as_result(r, draws[r.key], fitted.get(r.key), settings.level) for r in rows]
    records, results = _with_tables(draws, results, tables, settings)
    running = running_seasons(entries, settings.as_of)
    records = [
        replace(
            r,
            is_index=r.is_index or (r.name, r.species, r.survey_type) in of_indices,
            running=frozenset(
                k.season for k in running if k[:3] == (r.name, r.species, r.survey_type)
            ),
        )
        for r in records
    ]
    totals = _totals(records, results, settings)
    return [history_of(record, results, settings) for record in (*totals, *records)]


def histories_of_estimates(found: Finished, level: float, seed: int) -> MultiYearResults:
    """Return the totals and the trends of a record that belongs to no project."""
    multi_year, settings = MultiYearResults(level), Settings(level=level, seed=seed)
    for species in dict.fromkeys(entry.row.species for entry in found.record):
        entries = [entry for entry in found.record if entry.row.species == species]
        log_fish = {key: x for key, x in found.log_fish.items() if key.species == species}
        output = Output(
            [one for one in found.computed if one.species == species], log_fish=log_fish
        )
        seasons = {entry.row.key: entry.season for entry in entries}
        multi_year.histories.extend(histories_of(entries, seasons, [output], settings))
    return multi_year


def multi_year_results_of(
    files: Sequence[Path],
    entries: Sequence[Entry],
    seasons: Iterable[SeasonData],
    settings: Settings,
) -> MultiYearResults:
    """Compute the histories from the record, the yearly tables and the joint model's `files`.

    Each file of draws comes directly after the file of their results.
    """
    multi_year, today = MultiYearResults(settings.level), {s.key: s for s in seasons}
    by_species = defaultdict(list)
    for entry in entries:
        by_species[entry.row.species].append(entry)
    tables, warnings = read_yearly_tables(settings)
    multi_year.table_warnings.extend(warnings)
    tables_of = defaultdict(list)
    for table in tables:
        same = (name for name in [*by_species] if identity(name) == identity(table.names[1]))
        tables_of[species := next(same, table.names[1])].append(table)
        by_species.setdefault(species, [])
    drawn = defaultdict(list)
    for before, path in pairwise(files):
        if path.name.endswith(LOG_FISH):
            drawn[read_results(before)[0].species].append((before, path))
        elif path.name == EFFECTS:
            multi_year.effects.extend(map(json.loads, path.read_bytes().splitlines()))
        elif path.name == NOTES:
            multi_year.notes.extend(path.read_text(encoding="utf-8").splitlines())
    for species, own in by_species.items():
        outputs = [read_joint_draws(*paths) for paths in drawn[species]]
        multi_year.histories.extend(histories_of(own, today, outputs, settings, tables_of[species]))
    _check_names(settings, multi_year.histories)
    return multi_year
