"""The part of the report that people hand in. The HTML page and the Word document share it."""

from collections.abc import Iterator, Sequence

from spawnest.analysis.checks import warnings_of
from spawnest.data.formatting import fish
from spawnest.data.record import Change, Entry, RecordRow
from spawnest.data.season import series_name
from spawnest.evidence.display import own_counts
from spawnest.pipeline.store.seasons import folder_name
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
    Warnings,
    interval_name,
)
from spawnest.reports.figures import calibration_chart, counts_chart, record_chart
from spawnest.reports.flags import FlagList
from spawnest.reports.known_seasons import calibration_of, comparison_views
from spawnest.reports.methods_paragraph import citations, methods_paragraph
from spawnest.reports.report import Report
from spawnest.reports.sketch import sketch
from spawnest.reports.trends import trend_views
from spawnest.reports.work import work_in_words, work_tables

_ABOUT_TABLE = (
    "Escapement is in fish, rounded to three digits. The basis is the method that gave it. The "
    "grade is a suggested NuSEDS type, from 1 (best) to 5. Type 2 holds only if the values that "
    "turn counts into fish, such as the survey life and the detection, were measured."
)


def answer_views(row: RecordRow) -> list[View]:
    """Return the sentence with a season's number, the usual method's, and the serious flags."""
    return [
        Paragraph(answers.beside_usual(row), answers.answer(row)),
        FlagList(answers.serious_flags(row)),
    ]


def latest_answers(series: Sequence[Sequence[Entry]]) -> list[View]:
    """Return the answer for the latest season of each series."""
    heading = Heading("The latest season") if any(entries[1:] for entries in series) else None
    views = [view for entries in series for view in answer_views(entries[-1].row)]
    return [heading, *views] if heading else views


def flags_cell(row: RecordRow) -> Cell:
    """Return a cell with the row's serious flags. It is never blank."""
    if serious := answers.serious_flags(row):
        return Cell(flags=serious)
    return Cell(note=answers.flags_in_brief(row))


def number_cell(row: RecordRow) -> Cell:
    """Return a cell with the number to report, which says so if the number is only an index."""
    index = "index" if "index_only" in row.flags else ""
    return Cell(answers.rounded(row.estimate, row) or "none", bold=True, note=index)


def record_table(rows: Sequence[RecordRow], has_links: bool = False) -> Table:
    """Return the table of one series' numbers. With `has_links`, each year links to its work."""
    level, usual = rows[-1].level, rows[-1].usual_method
    kinds = list(dict.fromkeys(kind for row in rows for kind in own_counts(row)))

    def cells(row: RecordRow) -> Row:
        other_level = f"{row.level * 100:g}%" if row.level != level else ""
        return [
            Cell(str(row.season), link=f"#{folder_name(row.key)}" if has_links else ""),
            number_cell(row),
            Cell(answers.rounded_interval(row), note=other_level),
            Cell(fish(row.usual_estimate), note=row.usual_method * (row.usual_method != usual)),
            *(fish(own_counts(row).get(kind)) for kind in kinds),
            str(row.surveys),
            str(row.grade or ""),
            answers.method_name(row.basis),
            row.status.capitalize(),
            flags_cell(row),
        ]

    headers = [
        "Season",
        "Escapement",
        interval_name(level),
        f"Usual method ({answers.usual_name(rows[-1])}), in fish",
    ]
    headers += [kind.label.capitalize() for kind in kinds]
    headers += ["Surveys", "Grade", "Basis", "Status", "Flags"]
    return Table(headers, [cells(row) for row in rows], range(1, 6 + len(kinds)))


def series_views(report: Report, entries: Sequence[Entry], has_links: bool) -> Iterator[View]:
    """Yield the table, the figure, the trend and the flags of one series."""
    rows = [entry.row for entry in entries]
    yield Group([Heading(series_name(rows[0].key[:3])), record_table(rows, has_links)])
    yield Paragraph(_ABOUT_TABLE)
    if chart := record_chart(report, entries):
        yield chart.picture(report.pngs)
    if calibration := calibration_of(entries):
        yield calibration_chart(calibration).picture(report.pngs)
        yield from comparison_views(calibration)
    if history := report.histories.get(rows[0].key[:3]):
        yield from trend_views(history, report.pngs)
    flags = [flag for row in rows for flag in answers.shown_flags(row)]
    yield FlagList(flags, "The flags and notes of this series:")


def work_views(entry: Entry) -> list[View]:
    """Return what a season's number rests on, its grade and the decisions about it."""
    row, views = entry.row, list[View]()
    if row.finalized_on:
        views.append(
            Paragraph(f"The number and the work are those of {row.finalized_on}.", "Final.")
        )
    if row.decisions:
        views.append(Paragraph(row.decisions, "Decisions."))
    if work := work_in_words(entry):
        views.append(Paragraph(work, "The work."))
    if row.grade:
        views.append(Paragraph(row.grade_reason, f"Suggested grade: type {row.grade}."))
    return views


def season_views(report: Report, entries: Sequence[Entry]) -> Iterator[View]:
    """Yield a section for each season, with its answer and its work."""
    yield Heading("Season by season")
    for entry in entries:
        row, chart = entry.row, counts_chart(report, entry)
        heading = Heading(f"{series_name(row.key[:3])}: {row.season}", 3, folder_name(row.key))
        has_sketch = not chart and entry.season.has_live and not entry.season.is_blank
        small = sketch(entry.season) if has_sketch else None
        figure = chart.picture(report.pngs) if chart else small
        tables = work_tables(entry)
        yield Group([heading, *answer_views(row), *work_views(entry), figure, *tables])


def change_views(changes: Sequence[Change]) -> Iterator[View]:
    """Yield the changes: those that final seasons would have, then those since the last run."""
    kinds = {
        "final": ("Final values that today's data would change", "Final value", "Today's data"),
        "preliminary": ("What changed since the run before", "Before", "Now"),
    }
    for status, (heading, *headers) in kinds.items():
        rows = [
            [
                answers.season_name(c),
                fish(c.before),
                fish(c.after),
                answers.change_in_words(c),
                c.reason,
            ]
            for c in changes
            if c.status == status
        ]
        if rows:
            yield Heading(heading)
            yield Table(["Season", *headers, "Difference", "Reason"], rows, range(1, 4))
            yield Paragraph("These numbers are in whole fish, before rounding to three digits.")


def warning_views(report: Report, entries: Sequence[Entry] | None = None) -> list[Warnings]:
    """Return the warnings about the files and all estimates, or only those about the `entries`."""
    keys = report.estimated(entries or report.record)
    about_results = warnings_of(one for key in keys for one in report.by_season[key].values())
    return [
        Warnings(() if entries else report.warnings, "Check these in the data and the settings"),
        Warnings(about_results, "Check these before you use the estimates"),
    ]


def methods_views(entries: Sequence[Entry], more: str = "") -> list[View]:
    """Return the methods paragraph, a paragraph with any `more` methods, and the references."""
    paragraph = methods_paragraph(entries)
    return [
        Heading("Methods"),
        *map(Paragraph, filter(None, (paragraph, more))),
        Heading("How to cite"),
        Bullets(citations(paragraph)),
    ]
