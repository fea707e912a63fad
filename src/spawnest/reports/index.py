"""The index of a large project: a table of every season, which readers can search and sort."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.flags import Rank
from spawnest.data.formatting import fish
from spawnest.data.record import RecordRow
from spawnest.data.season import SeasonKey, series_name
from spawnest.evidence.flags import by_rank
from spawnest.pipeline.store.seasons import folder_name, series_file
from spawnest.pipeline.targets import SERIES_PAGES
from spawnest.reports import answers
from spawnest.reports.blocks import Cell, Collapsible, Row, Table, interval_name
from spawnest.reports.flags import FlagList
from spawnest.reports.hand_in import number_cell
from spawnest.reports.report import Report


@dataclass(frozen=True)
class SeasonIndex:
    """The links to each series' page, and the table of every season."""

    template: ClassVar[str] = "sections/season_index.html"
    series_pages: Mapping[str, str]
    """The name of each series, by the address of its page."""
    seasons: Table
    without_estimate: int
    flags: Collapsible


def series_address(key: SeasonKey) -> str:
    """Return the path of the page that shows this season's series, relative to the index."""
    return f"{SERIES_PAGES}/{series_file(key)}.html"


def _row(row: RecordRow) -> Row:
    return [
        Cell(series_name(row.key[:3]), link=f"{series_address(row.key)}#{folder_name(row.key)}"),
        str(row.season),
        str(row.surveys),
        number_cell(row),
        answers.rounded_interval(row),
        fish(row.usual_estimate),
        f"{row.estimate / row.usual_estimate:.2f}" if row.estimate and row.usual_estimate else "",
        row.status.capitalize(),
        # Plain text keeps a page of thousands of rows small.
        Cell(note=answers.flags_in_brief(row)),
    ]


def _seriousness(row: RecordRow) -> tuple[int, int]:
    serious = answers.serious_flags(row)
    return min(by_rank(serious), default=len(Rank)), -len(serious)


def season_index(report: Report) -> SeasonIndex:
    """Return the index. The seasons with the most serious flags come first."""
    rows = sorted((entry.row for entry in report.record), key=_seriousness)
    headers = ["Series", "Season", "Surveys", "Escapement", interval_name(report.multi_year.level)]
    headers += ["Usual method", "Ratio", "Status", "Flags"]
    keys = (entries[0].row.key for entries in report.series)
    flags = FlagList([*{flag for row in rows for flag in row.flags}])
    return SeasonIndex(
        series_pages={series_address(key): series_name(key[:3]) for key in keys},
        seasons=Table(headers, [_row(row) for row in rows], range(1, 7)),
        without_estimate=sum(row.estimate is None for row in rows),
        flags=Collapsible("What the flags mean", flags),
    )
