"""The index of a large project: a table of every season, which readers can search and sort."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.flags import FIT_FLAGS
from spawnest.data.season import SeasonKey, series_name
from spawnest.estimators.registry import METHODS
from spawnest.pipeline.store.seasons import folder_name, series_file
from spawnest.pipeline.targets import SERIES_PAGES
from spawnest.reports.blocks import Cell, Collapsible, Row, Table, interval_name
from spawnest.reports.escapement import Report
from spawnest.reports.flags import FlagList, flags_in_every_season, flags_of


@dataclass(frozen=True)
class SeasonIndex:
    """The links to each series' page, and the table of every season."""

    template: ClassVar[str] = "sections/season_index.html"
    series_pages: Mapping[str, str]
    """The name of each series, by the address of its page."""
    seasons: Table
    main_method: str
    """The method whose interval the table shows."""
    without_estimate: int
    """The number of seasons for which the main method gave no estimate."""
    shared_flags: FlagList
    other_flags: Collapsible


def series_address(key: SeasonKey) -> str:
    """Return the path of the page that shows this season's series, relative to the index."""
    return f"{SERIES_PAGES}/{series_file(key)}.html"


def _row(results: Sequence[Result], shared_flags: Sequence[str]) -> Row:
    key, first, last = results[0].key, results[0].estimate, results[-1].estimate
    return [
        Cell(series_name(key[:3]), link=f"{series_address(key)}#{folder_name(key)}"),
        str(key.season),
        str(results[0].surveys),
        *(formatting.fish(result.estimate) for result in results),
        formatting.interval(results[-1]),
        f"{last / first:.2f}" if first and last and len(results) > 1 else "",
        Cell(note=" ".join(flag for flag in flags_of(results) if flag not in shared_flags)),
    ]


def season_index(report: Report) -> SeasonIndex:
    """Return the index. Seasons with a doubtful fit come first, then those with the most flags."""
    results = {key: report.headline_results(key) for key in report.by_season}
    flags = {key: flags_of(found) for key, found in results.items()}
    shared = flags_in_every_season(flags.values())
    used = flags_of(result for found in results.values() for result in found)
    others = FlagList([flag for flag in used if flag not in shared.flags])
    ordered = sorted(flags, key=lambda key: (-len(FIT_FLAGS & {*flags[key]}), -len(flags[key])))
    rows = [_row(results[key], shared.flags) for key in ordered]
    labels = [METHODS[name].label for name in report.headline]
    interval = interval_name(report.multi_year.level)
    headers = ["Series", "Season", "Surveys", *labels, interval, "Ratio", "Flags"]
    return SeasonIndex(
        series_pages={series_address(key): series_name(key[:3]) for key, *_ in report.series},
        seasons=Table(headers, rows, range(1, len(headers) - 1)),
        main_method=labels[-1],
        without_estimate=sum(found[-1].estimate is None for found in results.values()),
        shared_flags=shared,
        other_flags=Collapsible("What the other flags mean", others),
    )
