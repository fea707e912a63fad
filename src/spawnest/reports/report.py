"""Everything that the main report shows, in any of its forms.

A *series* is all the seasons of one stream, species and survey type.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from spawnest.data.estimate import Result
from spawnest.data.record import Change, Entry
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.design.own_stream import OwnPower
from spawnest.evidence.catalogue import DEFAULT_METHODS, SURVEYED
from spawnest.evidence.live.explanation import Explanation
from spawnest.pipeline.multi_year_results import History, MultiYearResults
from spawnest.reports.assembler import View

TITLE = "Salmon escapement"
_HEADLINE_METHODS = (*DEFAULT_METHODS, "pooled", *(m for k in SURVEYED[1:] for m in k.defaults))


class DrawnFit(NamedTuple):
    """The figure of one season's state-space fit, and the explanation of its estimate."""

    png: bytes
    explanation: Explanation | None


def headline_of(methods: Sequence[str]) -> list[str]:
    """Return the methods that summary tables and figures show.

    These are the default methods of each kind, and the pooled method. If none of them was run, the
    first two of `methods` are shown. The recommended estimate follows them.
    """
    others = [name for name in methods if name != "recommended"]
    shown = [name for name in _HEADLINE_METHODS if name in methods] or others[:2]
    return [*shown, "recommended"] if "recommended" in methods else shown


@dataclass(frozen=True)
class Report:
    """The contents of a report. The pipeline, the app and `--output` each fill in one of these."""

    results: Sequence[Result]
    """The estimates by every method, in order of series and then of season."""
    seasons: Sequence[SeasonData]
    record: Sequence[Entry]
    """The number to report for each season. A final season may have no results any more."""
    multi_year: MultiYearResults
    warnings: Sequence[str]
    """The warnings from reading the survey files."""
    provenance: View
    """The section that says how the results were made."""
    drawn_fit: Callable[[SeasonKey, str], DrawnFit | None] = lambda key, method: None
    """Returns the drawn fit of a season by a method, or None if it was not drawn."""
    powers: Sequence[OwnPower] | None = None
    """The power of each series' surveys, or None to leave that section out."""
    changes: Sequence[Change] = ()
    lists_studies: bool = False
    """Whether to list the studies, which can be run only in a project folder."""
    is_brief: bool = False
    """Whether to leave out the figure of each season."""
    title: str = TITLE
    omissions: Sequence[str] = ()
    """A sentence for each species of the counts that the report leaves out."""
    pngs: dict[str, bytes] = field(default_factory=dict, init=False)
    """The figures that have been drawn, by name, so that each is drawn once for all documents."""

    @cached_property
    def season_data(self) -> dict[SeasonKey, SeasonData]:
        """Today's surveys and assumptions of each season."""
        return {season.key: season for season in self.seasons}

    @cached_property
    def by_season(self) -> dict[SeasonKey, dict[str, Result]]:
        """The results of each season, by the name of their method."""
        return {
            key: {result.method: result for result in results}
            for key, results in groupby(self.results, lambda result: result.key)
        }

    @cached_property
    def series(self) -> list[list[Entry]]:
        """The entries of the record, in one list for each series."""
        return [list(own) for _, own in groupby(self.record, lambda entry: entry.row.key[:3])]

    @cached_property
    def histories(self) -> Mapping[tuple[str, str, str], History]:
        """The history of each series that has one. Totals are left out."""
        return {one.series: one for one in self.multi_year.histories if not one.streams}

    def headline(self, keys: Sequence[SeasonKey]) -> list[str]:
        """Return the methods that the comparison of these seasons shows."""
        return headline_of(
            list(dict.fromkeys(name for key in keys for name in self.by_season[key]))
        )

    def estimated(self, entries: Sequence[Entry]) -> list[SeasonKey]:
        """Return the keys of those entries that have results today."""
        return [entry.row.key for entry in entries if entry.row.key in self.by_season]
