"""The summary of a set of estimates: this year's answer, the series, and the methods."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from spawnest.data.formatting import fish, goal_in_words, three_digits
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import series_name
from spawnest.evidence.display import own_counts
from spawnest.evidence.known import KNOWN
from spawnest.evidence.live.rules import FROM_THE_MODEL
from spawnest.messages import listing
from spawnest.pipeline.multi_year_results import History
from spawnest.reports import answers
from spawnest.reports.assembler import View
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
from spawnest.reports.figures import Chart, calibration_chart
from spawnest.reports.hand_in import methods_views
from spawnest.reports.known_seasons import calibration_of, comparison_views
from spawnest.reports.plots.summary import Point, Series, draw_panels, draw_series
from spawnest.reports.report import Report
from spawnest.reports.split import split_views
from spawnest.reports.summary import words
from spawnest.reports.summary.attention import attention

_MOST_TOLD, _MOST_PANELS = 4, 15
"""The most series that get sentences and a figure, and the most seasons that get a panel."""
_ABOUT_GRADES = (
    "The grade suggests how well the surveys support the estimate. It is a type from 1 (best) to "
    "5, as in NuSEDS, Canada's database of salmon escapements."
)


class Line(NamedTuple):
    """A stream or a total, with its numbers by year and this year's season."""

    name: str
    species: str
    year: int
    points: Mapping[int, Point]
    history: History | None
    entries: Mapping[int, Entry]

    @property
    def row(self) -> RecordRow | None:
        return self.entries[self.year].row if self.year in self.entries else None

    @property
    def is_index(self) -> bool:
        rows = [entry.row for entry in self.entries.values() if entry.row.basis]
        if rows:
            return all("index_only" in row.flags for row in rows)
        return bool(self.history and self.history.is_index)

    @property
    def earlier(self) -> tuple[float | None, float | None]:
        numbers = {year: point.value for year, point in self.points.items()}
        return words.earlier_numbers(numbers, self.year, self.species)

    def shown(self, number: float | None, year: int | None = None) -> str:
        """Return a number with three digits, or with all of them if it was counted."""
        if entry := self.entries.get(year or 0):
            return answers.rounded(number, entry.row)
        point = self.points.get(year or 0)
        return fish(number) if point and point.lower == point.upper else three_digits(number)


def _lines(report: Report) -> list[Line]:
    """Return the totals, and then the streams. This year is each species' latest."""
    histories = {one.series: one for one in report.multi_year.histories}
    record = {own[0].row.key[:3]: {e.row.season: e for e in own} for own in report.series}
    latest = dict[str, int]()
    for series, years in (
        *record.items(),
        *((s, [y.season for y in h.years]) for s, h in histories.items()),
    ):
        latest[series[1]] = max([latest.get(series[1], 0), *years])

    def line(series: tuple[str, str, str]) -> Line:
        history, entries = histories.get(series), record.get(series, {})
        points = {
            one.season: Point(one.season, one.estimate, one.lower, one.upper, bool(one.unsurveyed))
            for one in (history.years if history else ())
            if one.estimate is not None
        }
        rows = [entry.row for entry in entries.values() if entry.row.estimate is not None]
        rows = [row for row in rows if "index_only" not in row.flags] or rows
        points |= {r.season: Point(r.season, r.estimate or 0, r.lower, r.upper) for r in rows}
        one = Line(series_name(series), series[1], latest[series[1]], points, history, entries)
        return one._replace(name=one.name + " (index)" * one.is_index)

    totals = [series for series, one in histories.items() if one.streams]
    return [*map(line, dict.fromkeys([*totals, *sorted({*record, *histories})]))]


def _told(lines: Sequence[Line]) -> list[Line]:
    """Return the lines that get sentences and a figure: all of a few, or else the totals."""
    totals = [one for one in lines if one.history and one.history.streams]
    current = [one for one in lines if one.year in (*one.points, *one.entries)]
    return [*lines] if len(lines) <= _MOST_TOLD else (totals or current)[:_MOST_TOLD]


def _answer(line: Line, level: float) -> Paragraph:
    point, row = line.points.get(line.year), line.row
    if row:
        lead, more = answers.answer(row), [answers.summaries(row)]
    elif point:
        lead = f"{line.name}, {line.year}: {line.shown(point.value, line.year)}"
        lead += " fish" * (not line.is_index)
        lead += (
            f" ({interval_name(level)} {_interval(line, point)})."
            if _interval(line, point)
            else "."
        )
        years = line.history.years if line.history else []
        filled = listing([x for y in years if y.season == line.year for x in y.unsurveyed], 4)
        more = [filled and f"This includes a value that was filled in for {filled}."]
    else:
        return Paragraph(lead=f"{line.name}, {line.year}: there is no estimate.")
    more.append(words.against_earlier(point.value, line.earlier[1]) if point else "")
    more.append(words.goal_sentence(line.history, line.year) if line.history else "")
    more.append(answers.beside_usual(row) if row else "")
    return Paragraph(" ".join(filter(None, more)), lead)


def _interval(line: Line, point: Point | None) -> str:
    if point and (entry := line.entries.get(point.season)):
        return answers.rounded_interval(entry.row)
    has_width = point and point.lower and point.upper and point.upper > point.lower * 1.0001
    return (
        f"{three_digits(point.lower)} to {three_digits(point.upper)}" if point and has_width else ""
    )


def _number(line: Line, year: int) -> Cell:
    point, entry = line.points.get(year), line.entries.get(year)
    if point:
        mark = "*" * point.is_filled + "\N{DAGGER}" * bool(entry and entry.row.basis == KNOWN)
        return Cell(line.shown(point.value, year) + mark)
    own = own_counts(entry.row) if entry else {}
    return Cell(note=listing([f"{fish(x)} {kind.label}" for kind, x in own.items()]) or "none")


def _marks(lines: Sequence[Line], years: Sequence[int] = ()) -> str:
    """Return the key to the marks in the cells of these years, or of all years."""
    texts = "".join(_number(x, y).text for x in lines for y in years or x.points)
    filled = "* The total includes streams that were filled in. " * ("*" in texts)
    return filled + "\N{DAGGER} The escapement was measured. " * ("\N{DAGGER}" in texts)


def _without_empty_columns(headers: Sequence[str], rows: Sequence[Row]) -> Table:
    kept = [at for at in range(len(headers)) if any(row[at] for row in rows)]
    return Table(
        [headers[at] for at in kept],
        [[row[at] for at in kept] for row in rows],
        range(1, len(kept)),
    )


def _first_table(lines: Sequence[Line], level: float) -> Iterator[View]:
    def cells(line: Line) -> Row:
        (last, mean), row, history = line.earlier, line.row, line.history
        year = next((y for y, x in line.points.items() if y < line.year and x.value == last), None)
        return [
            line.name + f", {line.year}" * (line.year != max(one.year for one in lines)),
            Cell((number := _number(line, line.year)).text, bold=True, note=number.note),
            _interval(line, line.points.get(line.year)),
            fish(row.usual_estimate) if row else "",
            line.shown(last, year) or "none",
            three_digits(mean) or "none",
            goal_in_words(history.goal, history.goal_upper)
            if history and history.goal
            else "not set",
            str(row.grade or "") if row else "",
        ]

    recent = [x for x in lines if max((*x.points, *x.entries), default=0) >= x.year - 2]
    headers = ["Stream", "Estimate", interval_name(level), "Usual method"]
    headers += ["Last year", "Ten-year mean", "Goal", "Grade"]
    yield _without_empty_columns(headers, [*map(cells, recent)])
    rows = [line.row for line in lines if line.row]
    usual = [
        *dict.fromkeys(answers.usual_name(row) for row in rows if row.usual_estimate is not None)
    ]
    year = max(line.year for line in lines)
    first = min((year for line in lines for year in line.points), default=year)
    earlier = words.about_earlier_numbers(first, year, [line.species for line in lines])
    if any(x.history and x.history.streams and not x.is_index for x in lines):
        earlier += " A total allows for the errors, so it can be above the sum of its streams."
    is_graded = len(rows) == 1 and rows[0].grade
    why = f" This season is type {rows[0].grade}. {rows[0].grade_reason}" if is_graded else ""
    yield Paragraph(
        f"{_marks(recent, [year])}The numbers are fish, and estimates are rounded to three digits. "
        + f"The usual method is the {' or the '.join(usual)}. " * bool(usual)
        + f"{earlier} {_ABOUT_GRADES}{why}"
    )


def _series_views(report: Report, told: Sequence[Line], level: float) -> Iterator[View]:
    def series(line: Line) -> Series:
        goal = (line.history.goal, line.history.goal_upper) if line.history else (None, None)
        return Series(
            line.name, "Index" if line.is_index else "Fish", [*line.points.values()], *goal
        )

    if not (drawn := [line for line in told if len(line.points) > 1]):
        return
    caption = f"Each line is a {interval_name(level)}."
    caption += " The widest are cut at the top." * any(series(line).is_cut for line in drawn)
    chart = Chart(
        "summary", partial(draw_series, [*map(series, drawn)]), "The numbers by year", caption
    )
    yield Group([Heading("The numbers over the years"), chart.picture({})])
    for line in drawn:
        if text := " ".join(words.trend_sentences(line.history) if line.history else ()):
            yield Paragraph(text, f"{line.name}." * (len(told) > 1))


def _years_views(lines: Sequence[Line], level: float) -> Iterator[View]:
    if all(len({*line.points, *line.entries}) < 2 for line in lines):
        return
    if len(lines) == 1:
        line, cut = lines[0], ""
        rows: list[Row] = [
            [
                *(str(year), _number(line, year), _interval(line, line.points.get(year))),
                *(fish(row.usual_estimate) if row else "", str(row.surveys) if row else ""),
                *(str((row and row.grade) or ""), "final" * bool(row and row.status == "final")),
            ]
            for year in sorted({*line.points, *line.entries})
            for row in [line.entries[year].row if year in line.entries else None]
        ]
        headers = [
            "Year",
            "Estimate",
            interval_name(level),
            "Usual method",
            "Surveys",
            "Grade",
            "Status",
        ]
        tables = [_without_empty_columns(headers, rows)]
    else:
        tables, cut = words.tables_by_year(
            [(Cell(x.name), {y: _number(x, y) for y in {*x.points, *x.entries}}) for x in lines]
        )
    yield Group([Heading("Each year's numbers"), *tables])
    if text := f"{_marks(lines)}{cut}".strip():
        yield Paragraph(text)


def _panel_views(report: Report, latest: Sequence[Entry]) -> Iterator[View]:
    def fit_of(entry: Entry) -> Mapping[str, float | None]:
        results = report.by_season.get(entry.row.key, {})
        own = (
            results[name] for name in (entry.row.basis, "pooled", "state-space") if name in results
        )
        return next((one.diagnostics for one in own), {})

    seasons = [entry for entry in latest if not entry.season.is_blank]
    if not (shown := sorted(seasons, key=lambda one: -(one.row.estimate or 0))[:_MOST_PANELS]):
        return
    pairs = [(entry, fit_of(entry)) for entry in sorted(shown, key=lambda one: one.row.key)]
    caption = (
        "The counts"
        + f", and the fit that gave {'each' if len(shown) > 1 else 'the'} estimate"
        * any(x.row.basis in FROM_THE_MODEL for x in shown)
        + "."
    )
    if any((entry.season.seen_share < 1).any() for entry in shown):
        caption += " Expanded counts allow for the fish that the crew did not see."
    caption += f" These are the {_MOST_PANELS} largest runs." * (len(seasons) > _MOST_PANELS)
    draw = partial(draw_panels, pairs, report.seasons)
    chart = Chart("panels", draw, "This year's counts and fits", caption)
    yield Group([Heading("This year's surveys"), chart.picture({})])


def _known_views(report: Report, told: Sequence[Line]) -> Iterator[View]:
    for line in told:
        if (found := calibration_of([*line.entries.values()])) and (
            views := [*comparison_views(found)]
        ):
            figure = calibration_chart(found).picture(report.pngs)
            yield Group([Heading(f"The measured seasons of {line.name}"), figure, *views])


def _concerns(told: Sequence[Line]) -> Iterator[str]:
    for line in told:
        yield from words.concerns(line.history, line.name) if line.history else ()
        if point := line.points.get(line.year):
            yield from words.if_unusual(line.name, point.value, line.earlier[1])


def summary_views(report: Report) -> Iterator[View]:
    """Yield the sections of the summary, in views that Word can show too."""
    lines, level = _lines(report), report.multi_year.level
    latest = [line.entries[line.year] for line in lines if line.row]
    told, year = _told(lines), max(line.year for line in lines)
    is_final = bool(latest) and all(entry.row.status == "final" for entry in latest)
    yield Heading(f"The {'final' if is_final else 'preliminary'} numbers for {year}")
    yield from (_answer(line, level) for line in told)
    yield from _first_table(lines, level)
    yield Heading("What needs attention")
    yield Bullets(attention(report, latest, [*_concerns(told)]))
    yield from _series_views(report, told, level)
    yield from _years_views(lines, level)
    yield from split_views(latest)
    yield from _panel_views(report, latest)
    yield from _known_views(report, told)
    if decided := [entry.row for entry in report.record if entry.row.decisions]:
        seasons = dict[str, list[str]]()
        for row in decided:
            seasons.setdefault(row.decisions, []).append(answers.season_name(row))
        yield Heading("The analyst's decisions")
        yield Bullets([f"{listing(names, 3)}: {text}" for text, names in seasons.items()])
    histories = [line.history for line in told if line.history and len(line.points) > 1]
    yield from methods_views(report.record, words.trend_methods(histories))
