"""Show the work behind an estimate from redds: each reach's result, and the values used."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, ClassVar

from spawnest.data.estimate import Result
from spawnest.data.formatting import fish
from spawnest.data.reaches import ReddReach
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import date_of
from spawnest.data.season_data import SeasonData
from spawnest.evidence.catalogue import COMBINED
from spawnest.evidence.display import Display, WorkTable, stated_line
from spawnest.evidence.redds import FISH_PER_REDD, UNMEASURED_LOG_SD
from spawnest.evidence.redds.baselines import gaussian_of, standard_error, sum_of
from spawnest.evidence.redds.spawners import lacks_life, life_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OF_REACHES = {
    **{"Reach": "", "Surveys": ",.0f", "Redds counted": ",.0f", "Net error": ".2f"},
    **{"Sum": ",.0f", "SE of sum": ",.1f", "Gaussian area": ",.0f", "SE of area": ",.1f"},
}
_OF_COUNTS = {"Reach": "", "Date": "", "New redds": ",.0f", "Visible redds": ",.0f"}


def _reach_row(season: SeasonData, reach: ReddReach) -> list[str | float | None]:
    """Return a reach's redds by the agencies' two methods, under `_OF_REACHES`."""
    name = (reach.name or "Whole stream") + ", most visible" * (not reach.are_new)
    row: list[str | float | None] = [name, reach.days.size, reach.found, reach.detection or 1.0]
    alone = replace(season, redds=(reach,))
    for method in (sum_of, gaussian_of):
        found = method(reach, life_of(season, reach))
        row += [None, None] if lacks_life(alone) else [found.redds, standard_error(alone, [found])]
    return row


class ReddDisplay(Display):
    record_headers: ClassVar[Mapping[str, tuple[str, str]]] = {
        "redds": ("Redds", ",.0f"),
        "redds_se": ("SE of redds", ",.1f"),
        "fish_per_redd": ("Fish per redd", ".2f"),
    }
    own_count = "redds"

    def draw(self, axes: "Axes", season: SeasonData) -> None:
        from spawnest.evidence.reach_plot import draw_reaches

        kinds = sorted({"New" if reach.are_new else "Visible" for reach in season.redds})
        title = f"{' or '.join(kinds).capitalize()} redds"
        visible = [reach for reach in season.redds if not reach.are_new]
        draw_reaches(axes, season.redds, season.key.season, title, "Redds", visible)

    def first_look(self, season: SeasonData, result: Result) -> tuple[str, str] | None:
        return None if result.redds is None else (fish(result.redds), "redds")

    def summary(self, row: RecordRow) -> str:
        if row.redds is None:
            return ""
        text = f"About {fish(row.redds)} redds were dug (standard error {row.redds_se:,.1f})."
        if row.fish_per_redd:
            text += f" There are {row.fish_per_redd:.3g} fish for each redd."
        return text

    def methods(self, entries: Sequence[Entry]) -> Iterator[str]:
        modelled = [entry for entry in entries if entry.row.basis in ("redds", COMBINED)]
        for value in self.kind.values:
            stated = [one for entry in entries for one in self.rules.stated(entry.season, value)]
            is_wider = value is FISH_PER_REDD and any(x.mean and x.sd is None for x in stated)
            if not (is_wider and modelled):
                yield stated_line(value, stated)
                continue
            yield stated_line(replace(value, assumed_cv=None), stated)
            yield (
                "Where its uncertainty was not measured, we allowed for an SD of "
                f"{UNMEASURED_LOG_SD:.2f} on the log scale, which is a factor of "
                f"{math.exp(UNMEASURED_LOG_SD):.1f}."
            )
        if any(entry.row.basis == "redds" for entry in entries):
            yield (
                "The intervals from redds include the uncertainty of the net error and fish per "
                "redd."
            )

    def tables(self, entry: Entry) -> Iterator[WorkTable]:
        season = entry.season
        yield WorkTable("Reaches", _OF_REACHES, [_reach_row(season, r) for r in season.redds])
        counts: list[Sequence[str | float | date | None]] = []
        for reach in season.redds:
            for day, count in zip(reach.days.tolist(), reach.counts.tolist(), strict=True):
                new, visible = (count, None) if reach.are_new else (None, count)
                counts.append((reach.name, date_of(day, season.key.season), new, visible))
        yield WorkTable("Redd counts", _OF_COUNTS, counts, only_in_workbook=True)
