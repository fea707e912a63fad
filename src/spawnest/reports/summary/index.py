"""The summary of an index table: this year's total, the series, the table and the methods."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.metadata import version

from spawnest.data.flags import Rank
from spawnest.data.formatting import fish, three_digits
from spawnest.data.species import line_of
from spawnest.evidence.flags import by_rank, in_plain_words
from spawnest.messages import counted, listing
from spawnest.pipeline.index_settings import Index
from spawnest.population.index_table import TOTAL, IndexCell, IndexTable
from spawnest.reports.assembler import Page, View
from spawnest.reports.blocks import (
    Bullets,
    Cell,
    Group,
    Heading,
    Paragraph,
    Row,
    Table,
    interval_name,
)
from spawnest.reports.figures import Chart
from spawnest.reports.plots.summary import Point, Series, draw_series
from spawnest.reports.summary import words
from spawnest.reports.summary.attention import NOTHING_FOUND

_MUCH_FILLED, _MOST_NAMED = 0.25, 6
_MODEL = (
    "a model of the logarithms of the numbers. It has an effect for each stream and each year, and "
    "lets a stream's share drift over the years"
)
_MULTIPLICATIVE = (
    "set to its stream's total times its year's total, divided by the grand total. That was "
    "repeated until no number changed."
)


def shown(cell: IndexCell) -> str:
    """Return a cell's number, with a star if it was filled."""
    return fish(cell.value) + "*" * bool(cell.filled and cell.stream != TOTAL)


def _interval(cell: IndexCell) -> str:
    has_width = cell.lower is not None and cell.upper is not None and cell.upper - cell.lower >= 1
    return f"{three_digits(cell.lower)} to {three_digits(cell.upper)}" if has_width else ""


def _earlier(table: IndexTable, stream: str) -> tuple[float | None, float | None]:
    numbers = {year: table.cells[stream, year].value for year in table.years}
    return words.earlier_numbers(numbers, table.years[-1], table.counted.species)


def answer(index: Index) -> tuple[str, str]:
    """Return a sentence with the latest total, and the sentences that say how sure it is."""
    table, year = index.table, index.table.years[-1]
    total, model, what = table.cells[TOTAL, year], table.by_model[year], _what(table)
    name = " ".join(filter(None, ("The", table.counted.species, what, f"for {year}")))
    if total.value is None:
        return f"{name} is blank.", in_plain_words("streams_missing")
    lacking = (table.record.unsurveyed or {})[year]
    more = [words.goal_sentence(index.history, year)]
    more.append(words.against_earlier(total.value, _earlier(table, TOTAL)[1]).replace("That", "It"))
    added = len(table.streams) - len(lacking) * (not total.filled)
    more.append(f"It is the sum of {counted(added, 'stream')}.")
    if lacking:
        how = f"Of that sum, {total.filled:.0%} was filled in, for" if total.filled else "It lacks"
        more.append(f"{how} {listing(lacking, _MOST_NAMED)}.")
    if interval := _interval(model):
        only = " Errors in the counts themselves are not included." * (not table.counted.errors)
        other = f"If a statistical model fills the gaps, the sum is {fish(model.value)}, and its"
        lead = "The" if table.rules.fill == "model" else other
        more.append(f"{lead} {interval_name(table.rules.level)} is {interval}.{only}")
    if table.counted.is_index:
        more.append("An index follows the size of the run, but it is not the number of spawners.")
    return f"{name} is {fish(total.value)}.", " ".join(filter(None, more))


def _what(table: IndexTable) -> str:
    return "index" if table.counted.is_index else "total escapement"


def _first_table(index: Index) -> Iterator[View]:
    table, year = index.table, index.table.years[-1]
    step = 2 if line_of(table.counted.species, year) else 1
    has_intervals = any(_interval(table.cells[stream, year]) for stream in table.streams)

    def row(stream: str) -> Row:
        cell, before = table.cells[stream, year], table.cells.get((stream, year - step))
        return [
            Cell(stream, bold=stream == TOTAL),
            Cell(shown(cell) or "none", bold=True),
            *[_interval(cell)] * has_intervals,
            shown(before) if before else "",
            fish(_earlier(table, stream)[1]),
        ]

    headers = ["Stream", f"{_what(table).split()[-1].capitalize()} in {year}"]
    headers += [*[interval_name(table.rules.level)] * has_intervals, "Last year", "Ten-year mean"]
    yield Table(headers, [*map(row, (*table.streams, TOTAL))], range(1, len(headers)))
    earlier = words.about_earlier_numbers(table.years[0], year, [table.counted.species])
    yield Paragraph(f"{_key(table)} {earlier}".strip())


def _key(table: IndexTable) -> str:
    if not any(cell.filled for cell in table.cells.values()):
        return ""
    more = " The total uses the mean of a filled number, which is above the median that is shown."
    return "* The number was filled in." + more * (table.rules.fill == "model")


def _why_filled(table: IndexTable, stream: str, year: int) -> tuple[str, str]:
    """Return the reason in words for this cell, and in words for all cells that share it."""
    found = table.counted.cells.get((stream, year))
    if found is None or found.value is None:
        return "there was no count that could be used", "had no count"
    if (stream, year) in table.rules.leave_out:
        return f"the analyst left out its count of {fish(found.value)}", "had a count left out"
    return "its count of zero is treated as missing", "had a count of zero"


def _attention(index: Index) -> Iterator[str]:
    table, year, cells = index.table, index.table.years[-1], index.table.cells
    yield from words.concerns(index.history, "The total")
    for stream in (TOTAL, *table.streams):
        number, total = cells[stream, year].value, cells[TOTAL, year].value
        share = (number or 0) / total if total else 0.0
        yield from words.if_unusual(stream, number, _earlier(table, stream)[1], share)
    for stream in [one for one in table.streams if cells[one, year].filled][:_MOST_NAMED]:
        yield f"{stream}: {year} was filled in, because {_why_filled(table, stream, year)[0]}."
    newest = sorted(cells.values(), key=lambda cell: -cell.season)
    for rank, flags in by_rank(x for cell in newest for x in cell.flags.split(";")).items():
        for flag in () if rank is Rank.NOTE else flags:
            own = (cell for cell in newest if flag in cell.flags.split(";"))
            names = [f"{x.stream} in " * (x.stream != TOTAL) + str(x.season) for x in own]
            yield f"{listing(names, _MOST_NAMED)}: {in_plain_words(flag)}"
    shares = {
        y: x for y in table.years[::-1] if _MUCH_FILLED < (x := cells[TOTAL, y].filled or 0) <= 0.5
    }
    if names := [f"{y} ({share:.0%})" for y, share in shares.items()]:
        yield f"Over a quarter of the total was filled in for {listing(names, _MOST_NAMED)}."
    recent = table.years[-words.MEAN_YEARS :]
    gaps = {s: sum(bool(cells[s, y].filled) for y in recent) for s in table.streams}
    if rare := [f"{s} ({n} years)" for s, n in gaps.items() if 2 * n >= len(recent)]:
        yield f"Of the last {len(recent)} years, half or more were filled in for {listing(rare)}."


def _series(index: Index) -> Iterator[View]:
    table, history = index.table, index.history
    totals = (table.cells[TOTAL, year] for year in table.years)
    points = [
        Point(x.season, x.value, model.lower, model.upper, bool(x.filled))
        for x in totals
        if x.value is not None and (model := table.by_model[x.season])
    ]
    if len(points) > 1:
        unit = "Index" if table.counted.is_index else "Fish"
        series = Series(f"The {_what(table)}", unit, points, history.goal, history.goal_upper)
        other = " of the sum, if a statistical model fills the gaps" * (table.rules.fill != "model")
        caption = f"Each line is the {interval_name(table.rules.level)}{other}."
        chart = Chart("index", partial(draw_series, [series]), "The total by year", caption)
        yield Group([Heading("The total over the years"), chart.picture({})])
        yield Paragraph(" ".join(words.trend_sentences(history)))


def _years(table: IndexTable) -> Iterator[View]:
    def cells(stream: str) -> dict[int, Cell]:
        return {y: Cell(shown(table.cells[stream, y]), stream == TOTAL) for y in table.years}

    rows = [(Cell(stream, stream == TOTAL), cells(stream)) for stream in (*table.streams, TOTAL)]
    shares = {y: x for y in table.years if (x := table.cells[TOTAL, y].filled) is not None}
    rows.append((Cell("Share filled in"), {y: Cell(f"{x:.0%}") for y, x in shares.items()}))
    if table.rules.fill != "model":
        rows.append(
            (Cell("With the model"), {y: Cell(fish(x.value)) for y, x in table.by_model.items()})
        )
    other = " The last row is the total if a statistical model fills the gaps."
    other *= table.rules.fill != "model"
    tables, cut = words.tables_by_year(rows)
    key = Paragraph(f"{_key(table)}{other} {cut}".strip())
    yield Group([Heading("Streams by years"), key, *tables])


def _methods(table: IndexTable) -> str:
    rules, cells = table.rules, [x for x in table.cells.values() if x.stream != TOTAL]
    first, last = rules.base_years or (0, 0)
    filling = {
        "model": f"Each missing number was filled in by {_MODEL}.",
        "multiplicative": f"Each missing number was {_MULTIPLICATIVE}",
        "multiplicative-frozen": f"Each missing number was {_MULTIPLICATIVE} The years {first} to "
        f"{last} were filled together. Each other year was then filled in turn, and no filled "
        "number was changed again.",
        "none": "Missing numbers were not filled in.",
    }
    left_out = sum("left_out" in cell.flags for cell in cells)
    zeros = any(x.value == 0 and x.stream in table.streams for x in table.counted.cells.values())
    gaps = Counter(_why_filled(table, x.stream, x.season)[1] for x in cells if x.filled)
    reasons = f": {listing([f'{n:,} {why}' for why, n in gaps.most_common()])}" if gaps else ""
    sentences = (
        f"The {_what(table)} is the sum over {counted(len(table.streams), 'stream')}, from "
        f"{table.years[0]} to {table.years[-1]}. For each stream and year, it uses "
        f"{table.counted.about}.",
        "Zeros were treated as missing, which raises the total."
        * (zeros and rules.zero_is_missing),
        f"The analyst left out {counted(left_out, 'count')}." * bool(left_out),
        filling[rules.fill],
        f"Of the {len(cells):,} numbers, {gaps.total():,} were filled in{reasons}.",
        f"The intervals come from {_MODEL}." * (rules.fill != "model"),
        "The intervals and the chances allow for the filling, but not for errors in the counts."
        * (not table.counted.errors),
        "Each trend is a straight line through the logarithms of the totals.",
        f"The calculations used SpawnEst {version('spawnest')}, with seed {rules.seed}.",
    )
    return " ".join(filter(None, sentences))


def index_page(indices: Sequence[Index], title: str = "") -> Page:
    """Return the summary of each species' index, in views that Word can show too."""
    views = list[View]()
    for index in indices:
        table, (lead, more) = index.table, answer(index)
        name = " ".join(filter(None, (table.counted.species, _what(table))))
        views += [Heading(f"The {name} for {table.years[-1]}"), Paragraph(more, lead)]
        views += [*_first_table(index), Heading("What needs attention")]
        views.append(Bullets([*_attention(index)] or [NOTHING_FOUND]))
        views += [*_series(index), *_years(table), Heading("Methods"), Paragraph(_methods(table))]
    is_index = all(one.table.counted.is_index for one in indices)
    return Page(title or ("Salmon escapement index" if is_index else "Salmon escapement"), views)
