"""The section that says whether each series' own surveys could detect a decline."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from spawnest.data.season import series_name
from spawnest.design import wording
from spawnest.design.own_stream import NEEDED, OwnPower
from spawnest.design.power import GOAL
from spawnest.plot_style import png
from spawnest.reports.blocks import Picture, Table
from spawnest.reports.plots.power import draw_own_power


@dataclass(frozen=True)
class SeriesPower:
    """The statistical power of one series' surveys, by each method."""

    heading: str
    methods: Table
    picture: Picture
    caution: str
    assumptions: str


@dataclass(frozen=True)
class PowerSection:
    """The power of each series that has enough seasons to calculate it."""

    template: ClassVar[str] = "sections/power.html"
    definition: str
    """The sentences that say what power means here."""
    requirement: str
    """The data that a series needs. This is shown if no series has them."""
    series: Sequence[SeriesPower]


def _series_power(found: OwnPower) -> SeriesPower:
    question = found.question
    headers = ["Method", f"Power in {question.years} years", f"Years to reach {GOAL:.0%}"]
    rows = [
        [
            wording.label(answer.method),
            f"{answer.power:.0%} ± {answer.power_se:.0%}",
            wording.years_needed(answer, question),
            wording.season_error(answer),
        ]
        for answer in found.answers
    ]
    caption = (
        "Better surveys could raise the power only as far as the dashed line. That limit comes "
        "from the run's own variation between years, and only more years of surveys can raise it."
    )
    return SeriesPower(
        heading=series_name(found.series),
        methods=Table([*headers, "Typical error of one season"], rows, range(1, 4)),
        picture=Picture(png(draw_own_power(found)), "Power against years of surveys", caption),
        caution=wording.caution(question, found.seasons),
        assumptions=wording.assumed(question),
    )


def power_section(powers: Sequence[OwnPower]) -> PowerSection:
    """Return the section on power, with a table and a figure for each series in `powers`."""
    definition = wording.asked(powers[0].question) if powers else ""
    return PowerSection(definition, NEEDED, [_series_power(found) for found in powers])
