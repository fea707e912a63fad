"""An agency's table of streams by years, with its gaps filled and its total."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.choices import Fill
from spawnest.population import index_rules
from spawnest.population.missing_streams import filled_in
from spawnest.population.totals import Record
from spawnest.population.yearly_draws import DRAWS
from spawnest.seeds import generator

TOTAL = "Total"
Place = tuple[str, int]
"""A stream and a year."""


@dataclass(frozen=True)
class IndexCell:
    """One row of an index table."""

    stream: str
    """The stream, or `Total` for the year's sum."""
    species: str
    season: int
    value: float | None
    lower: float | None = None
    upper: float | None = None
    """The number, and its interval if it has one."""
    filled: float | None = 0.0
    """1 if the cell was filled, and 0 if not. For a total, the share of it that was filled."""
    flags: str = ""
    """The codes of the flags, joined by `;`."""

    def with_flags(self, *flags: str) -> "IndexCell":
        return replace(self, flags=";".join(filter(None, (self.flags, *flags))))


INDEX_COLUMNS = tuple(column.name for column in fields(IndexCell))


@dataclass(frozen=True)
class Counted:
    """One species' numbers before any is filled."""

    species: str
    cells: Mapping[Place, IndexCell]
    about: str
    """What a number is, such as "the highest count of the season"."""
    is_index: bool = True
    errors: Mapping[Place, FloatArray] = field(default_factory=dict)
    """Joint draws of the log of the true number over the given one. Other cells are exact."""


@dataclass(frozen=True)
class Rules:
    fill: Fill = "model"
    base_years: tuple[int, int] | None = None
    zero_is_missing: bool = False
    leave_out: Collection[Place] = ()
    level: float = 0.9
    seed: int = 1

    def used(self, counted: Counted) -> list[Place]:
        """Return the cells whose numbers are used as they are."""
        return [
            place
            for place, cell in counted.cells.items()
            if cell.value is not None
            and place not in self.leave_out
            and (cell.value or not self.zero_is_missing)
        ]


@dataclass(frozen=True)
class IndexTable:
    counted: Counted
    rules: Rules
    streams: Sequence[str]
    years: Sequence[int]
    cells: Mapping[Place, IndexCell]
    """Every stream and year, and each year's total."""
    by_model: Mapping[int, IndexCell]
    """The totals that the model gives, whatever the rule is."""
    record: Record
    """The draws of the totals, for their trend and the chance of a goal."""


def _log_draws(counted: Counted, places: Sequence[Place], size: int) -> dict[int, FloatArray]:
    """Return one stream's draws. A zero is taken as half of the stream's lowest other number."""
    values = {place: counted.cells[place].value or 0.0 for place in places}
    zero = min(filter(None, values.values()), default=1.0) / 2
    return {
        place[1]: math.log(value or zero) + counted.errors.get(place, np.zeros(size))
        for place, value in values.items()
    }


def _by_rule(table: FloatArray, years: Sequence[int], rules: Rules) -> FloatArray:
    if rules.fill == "multiplicative":
        return index_rules.multiplicative(table)
    if rules.fill == "multiplicative-frozen" and rules.base_years:
        first, last = rules.base_years
        return index_rules.frozen(table, np.array([first <= year <= last for year in years]))
    return table


def _limits(draws: FloatArray, level: float) -> list[float]:
    return [float(x) for x in np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])]


def _total(species: str, year: int, counted: float, filled: float) -> IndexCell:
    """Return a year's total, from the sums of its counted and filled cells. NaN is no sum."""
    if math.isnan(filled):
        return IndexCell(TOTAL, species, year, None, filled=None, flags="streams_missing")
    share = filled / (counted + filled or 1)
    flag = "mostly_filled" if share > 0.5 else "streams_filled" * (filled > 0)
    return IndexCell(TOTAL, species, year, counted + filled, filled=share, flags=flag)


def index_table(counted: Counted, rules: Rules) -> IndexTable:
    """Fill one species' table by the rules, and add it up. It must have a number that is used."""
    species, every = counted.species, [year for _, year in counted.cells]
    used = rules.used(counted)
    streams, has = [*dict.fromkeys(stream for stream, _ in used)], set(used)
    # A line of pink salmon may be the only one that the streams have.
    step = 2 if len({*every}) > 2 and len({year % 2 for year in every}) == 1 else 1
    years = [*range(min(every), max(every) + 1, step)]
    table = np.array(
        [[counted.cells[s, y].value if (s, y) in has else None for y in years] for s in streams],
        float,
    )
    size = next((draws.size for draws in counted.errors.values()), DRAWS)
    # The order of a file's rows must not change the random numbers.
    named = sorted(streams)
    logs = [_log_draws(counted, sorted(x for x in used if x[0] == one), size) for one in named]
    drawn = filled_in(logs, years, species, generator(rules.seed, species, "index"))
    modelled = {(named[at], year): np.exp(draws) for (at, year), draws in drawn.items()}
    ruled = _by_rule(table, years, rules)

    def cell(row: int, column: int) -> IndexCell:
        if (place := (streams[row], years[column])) in has:
            return counted.cells[place]
        blank = IndexCell(place[0], species, place[1], None, filled=None)
        blank = blank.with_flags("left_out" * (place in rules.leave_out))
        if rules.fill == "model" and place in modelled:
            lower, upper = _limits(modelled[place], rules.level)
            blank = replace(
                blank, value=float(np.median(modelled[place])), lower=lower, upper=upper
            )
        elif not np.isnan(ruled[row, column]):
            blank = replace(blank, value=float(ruled[row, column]))
        return blank if blank.value is None else replace(blank, filled=1.0).with_flags("filled")

    cells = {(s, y): cell(i, j) for i, s in enumerate(streams) for j, y in enumerate(years)}
    by_model, log_totals, lacking = {}, {}, {}
    for column, year in enumerate(years):
        gaps, seen = np.isnan(table[:, column]), float(np.nansum(table[:, column]))
        lacking[year] = tuple(stream for stream, gap in zip(streams, gaps, strict=True) if gap)
        fills = [modelled.get((stream, year), np.full(size, np.nan)) for stream in lacking[year]]
        parts = [
            (counted.cells[place].value or 0.0) * np.exp(counted.errors.get(place, np.zeros(size)))
            for stream in streams
            if (place := (stream, year)) in has
        ]
        draws = np.sum([*fills, *parts], axis=0)
        model = _total(species, year, seen, sum(map(_expected, fills)))
        if model.value is not None:
            lower, upper = _limits(draws, rules.level)
            model = replace(model, lower=min(lower, model.value), upper=max(upper, model.value))
        total = _total(species, year, seen, float(ruled[gaps, column].sum()))
        if rules.fill == "none" and parts and gaps.any():
            total = IndexCell(TOTAL, species, year, seen, flags="not_filled")
        by_model[year], cells[TOTAL, year] = model, model if rules.fill == "model" else total
        if (value := cells[TOTAL, year].value) is not None and total.flags != "not_filled":
            errors = draws / model.value if model.value else np.ones(size)
            log_totals[year] = np.log((value or 0.5) * errors)
    record = Record(TOTAL, species, "", log_totals, tuple(streams), lacking)
    cells = {place: one.with_flags("index_only" * counted.is_index) for place, one in cells.items()}
    record = replace(record, is_index=counted.is_index)
    return IndexTable(counted, rules, streams, years, cells, by_model, record)


def _expected(draws: FloatArray) -> float:
    """Return the mean of a filled cell, as that of a lognormal with the same central spread.

    The plain mean of the draws would not settle, because their tails are heavy.
    """
    lower, middle, upper = np.quantile(np.log(draws), [0.1587, 0.5, 0.8413])
    return float(np.exp(middle + ((upper - lower) / 2) ** 2 / 2))
