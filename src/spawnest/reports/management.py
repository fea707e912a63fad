"""The part of a population's page that a manager reads: reference points, yields and status."""

from collections.abc import Sequence

from spawnest.data.formatting import fish, goal_in_words
from spawnest.plot_style import png
from spawnest.population.fit import Fit, limits
from spawnest.population.management import (
    LIKELY,
    YIELDS,
    all_points,
    curve_of,
    likely_range,
    yield_profile,
)
from spawnest.population.returns import Errors
from spawnest.population.status.rules import ABOUT_STATUS
from spawnest.population.status.years import YearStatus
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Heading, Paragraph, Picture, Row, Table, interval_name
from spawnest.reports.plots.population import draw_yield_profile
from spawnest.reports.status import status_chances

_POINTS = {
    "smsy": ("Smsy: the spawners that give the maximum sustained yield", ",.0f"),
    "sgen": ("Sgen: the spawners that reach Smsy in one generation without fishing", ",.0f"),
    "umsy": ("Umsy: the harvest rate at the maximum sustained yield", ".0%"),
    "seq": ("Seq: the equilibrium without fishing", ",.0f"),
}
_SUGGESTED = YIELDS.index(0.8)


def _points_table(fit: Fit, errors: Errors, level: float) -> Table:
    points = all_points(fit, errors)

    def cell(name: str, form: str) -> Cell:
        median, lower, upper = (f"{x:{form}}" for x in limits(points[name], level))
        return Cell(median, bold=name in _POINTS, note=f"({lower} to {upper})")

    rows: list[Row] = [
        [label, cell(name, form), cell(f"{name}_uncorrected", form)]
        for name, (label, form) in _POINTS.items()
    ]
    return Table(["Reference point", "For mean recruits", "For median recruits"], rows, range(1, 3))


def management_views(
    fit: Fit,
    errors: Errors,
    level: float,
    goal: tuple[float, float | None] | None,
    statuses: Sequence[YearStatus],
) -> list[View | None]:
    """Return the reference points, the yield profile beside any `goal`, and the latest status."""
    grid, chances = yield_profile(*curve_of(fit, errors))
    what = f"at least a {LIKELY:.0%} chance of {YIELDS[_SUGGESTED]:.0%} of the maximum yield"
    if not fit.checks.converged:
        lead, text = "No goal is suggested.", "The fit has not converged."
    elif found := likely_range(grid, chances[_SUGGESTED]):
        lower, upper = (fish(float(f"{end:.2g}")) for end in found)
        lead, text = (
            f"The profile suggests a goal of {lower} to {upper} fish.",
            f"These escapements have {what}.",
        )
    else:
        lead, text = "No goal is suggested.", f"No escapement has {what}."
    text += f" The present goal is {goal_in_words(*goal)} fish." if goal else ""
    last, figure = statuses[-1], draw_yield_profile(grid, chances, goal)
    caption = (
        "The chance that an escapement sustains each share of the maximum yield, for mean recruits."
    )
    return [
        Heading("Reference points"),
        _points_table(fit, errors, level),
        Paragraph(
            f"Each value is a median, with its {interval_name(level)}. Good years raise the mean "
            "of the recruits above their median, so use the mean for the long-term yield."
        ),
        Heading("The yield profile"),
        Paragraph(text, lead),
        Picture(png(figure), "The yield profile", caption),
        Heading("Status"),
        Paragraph(
            f"{last.reason} {status_chances(last)} The benchmarks are Sgen and 80% of Smsy.",
            f"The rapid status of {last.season} is {last.status}.",
        ),
        Paragraph(ABOUT_STATUS),
    ]
