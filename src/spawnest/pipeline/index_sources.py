"""Get the number of each stream and year, from surveys, from the record or from a yearly table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from spawnest.analysis.results import as_counted
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.data.flags import Rank
from spawnest.data.lognormal import z_of
from spawnest.data.record import Entry
from spawnest.data.season import BAD_ROW, OPEN_QUESTION, SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.flags import by_rank
from spawnest.evidence.rules import main_kind, rules_of
from spawnest.population.index_table import TOTAL, Counted, IndexCell, Place
from spawnest.population.recorded_draws import recorded_draws
from spawnest.population.yearly_draws import abundance_of
from spawnest.reading.annual.series import YearlySeries, read_series
from spawnest.reading.annual.stream_columns import read_stream_columns, shape_of
from spawnest.reading.options import ReadOptions

_OF_THE_NUMBER = (BAD_ROW, OPEN_QUESTION, "stray_date", "reach_skipped", "live_peak_only")
"""The flags that still matter when a count is used as it is."""
Found = tuple[IndexCell, FloatArray | None]


def _tables(found: Iterable[Found], about: str, is_index: bool) -> list[Counted]:
    """Return each species' numbers. Of a stream's survey types, the highest number is used."""
    best: dict[str, dict[Place, Found]] = defaultdict(dict)
    for cell, errors in found:
        own, place = best[cell.species], (cell.stream, cell.season)
        # A season with a bad row may have had the highest count, so it leaves the cell blank.
        own[place] = max(
            own.get(place, (cell, errors)),
            (cell, errors),
            key=lambda x: (BAD_ROW in x[0].flags, x[0].value is not None, x[0].value or 0),
        )
    return [
        Counted(
            species,
            {place: cell for place, (cell, _) in own.items()},
            about,
            is_index,
            {place: errors for place, (_, errors) in own.items() if errors is not None},
        )
        for species, own in best.items()
    ]


def _cell(key: SeasonKey, value: float | None, flags: Iterable[str]) -> IndexCell:
    own = ";".join(flag for flag in flags if flag in _OF_THE_NUMBER)
    return IndexCell(key.stream, key.species, key.season, value, flags=own)


def of_counts(
    seasons: Sequence[SeasonData], method: str | None, expansions: Mapping[SeasonKey, float | None]
) -> list[Counted]:
    """Return an index method's numbers from the counts as they are. The default is the peak."""
    has_live = any(season.has_live for season in seasons)
    kind = main_kind(next((one for one in seasons if not one.is_blank), seasons[0]))

    def found(season: SeasonData) -> Found:
        if season.is_blank:
            return _cell(season.key, None, season.flags), None
        if not (method or has_live):
            total = sum(float(reach.counts.sum()) for reach in rules_of(kind).reaches(season))
            return _cell(season.key, total, season.flags), None
        options = FitOptions(expansion=expansions.get(season.key))
        result: Result = as_counted(season, method or "peak", options)
        return _cell(season.key, result.estimate, result.flags), None

    about = METHODS[method].about.replace("expanded ", "") if method else "the highest count"
    about = about if method or has_live else f"the sum of the counts of {kind.label}"
    about += ", times the expansion factor" * any(expansions.values())
    is_index = method == "mean" or not all(expansions.get(one.key) for one in seasons)
    return _tables(map(found, seasons), about, is_index)


def of_record(
    entries: Sequence[Entry], log_fish: Mapping[SeasonKey, FloatArray], seed: int
) -> list[Counted]:
    """Return the numbers on record. `log_fish` has the joint model's draws, if there are any."""
    is_index, tables = all("index_only" in e.row.flags for e in entries if e.row.basis), []
    for species in dict.fromkeys(entry.row.species for entry in entries):
        own = [entry for entry in entries if entry.row.species == species]
        joint = {key: draws for key, draws in log_fish.items() if key.species == species}
        draws = recorded_draws(own, {one.row.key: one.season for one in own}, joint, seed)
        found = list[Found]()
        for row in (entry.row for entry in own):
            is_usable = Rank.DO_NOT_USE not in by_rank(row.flags)
            value = row.estimate if is_usable and is_index == ("index_only" in row.flags) else None
            cell, logs = _cell(row.key, value, row.flags), draws[row.key]
            errors = logs - np.log(value) if value and logs is not None else None
            found.append(
                (replace(cell, lower=row.lower, upper=row.upper) if value else cell, errors)
            )
        tables += _tables(found, "the season's estimate", is_index)
    return tables


def of_yearly_table(
    content: bytes, name: str, options: ReadOptions, level: float, seed: int
) -> tuple[list[Counted], Sequence[str]] | None:
    """Return a yearly table's numbers and its warnings, or None if the file holds surveys."""
    if (shape := shape_of(content, options)) == "surveys":
        return None
    if shape == "columns":
        series, warnings = read_stream_columns(content, name, options)
    else:
        series, warnings = read_series(content, name, options, level)

    def found(one: YearlySeries) -> Iterable[Found]:
        errors = abundance_of(one, seed).errors
        for year, fish in one.fish.items():
            cell = IndexCell(one.names[0], one.names[1], year, fish)
            if fish and one.sd.get(year):
                times = float(np.exp(z_of(level) * one.sd[year]))
                cell = replace(cell, lower=fish / times, upper=fish * times)
            yield cell, errors.get(year)

    cells = (cell for one in series if one.names[0] != TOTAL for cell in found(one))
    return _tables(cells, "the table's number", any(one.is_index for one in series)), warnings
