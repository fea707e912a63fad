"""The sections on trends, totals over streams and covariates, and the page of trends."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from spawnest.data.formatting import chance, fish, goal_in_words, years_of_line
from spawnest.evidence.flags import FLAGS
from spawnest.messages import listing
from spawnest.pipeline.multi_year_results import History, MultiYearResults
from spawnest.population.trends import Trend
from spawnest.reports.assembler import Page, View
from spawnest.reports.blocks import (
    Bullets,
    Cell,
    Group,
    Heading,
    Paragraph,
    Row,
    Table,
    Warnings,
    bold,
    interval_name,
)
from spawnest.reports.figures import trend_chart


@dataclass(frozen=True)
class CovariateSection:
    """The effects of the covariates, and any warnings about their data."""

    template: ClassVar[str] = "sections/covariates.html"
    effects: Table | None
    warnings: Warnings


@dataclass(frozen=True)
class TrendOverview:
    """The table of all trends, and a description of how they were calculated."""

    template: ClassVar[str] = "sections/trend_overview.html"
    trends: Table


def _trend_headers(trend: Trend) -> list[str]:
    steeper = f"Chance of a decline beyond {trend.decline:.0%} in {trend.years} years"
    return ["Seasons", "Change a year", interval_name(trend.level), steeper, "Notes"]


def _trend_row(trend: Trend) -> Row:
    if trend.rate is None:
        return [str(trend.seasons), "", "", "", FLAGS["few_seasons"]]
    return [
        f"{trend.first_season} to {trend.last_season} {years_of_line(trend.line)}".strip(),
        f"{trend.rate:+.1%}",
        f"{trend.lower:+.1%} to {trend.upper:+.1%}",
        bold(chance(trend.p_decline)),
        Cell(note=" ".join(FLAGS[flag] for flag in trend.flags.split(";") if flag)),
    ]


def _goal_chance(history: History) -> Paragraph | None:
    last = history.years[-1] if history.years else None
    if not (history.goal and last and last.chance is not None):
        return None
    goal = f"the goal of {goal_in_words(history.goal, history.goal_upper)} fish"
    text = f"The chance that {last.season} reaches {goal} is {chance(last.chance)}."
    above = f" The chance that it is above the goal is {chance(last.p_above)}."
    return Paragraph(text + above * (last.p_above is not None))


def trend_views(history: History, pngs: dict[str, bytes]) -> list[View]:
    """Return the figure and the table of a trend, and the chance of the goal, where there are any.

    `pngs` holds the figures that have been drawn already.
    """
    views: list[View] = []
    if chart := trend_chart(history):
        rows = [_trend_row(trend) for trend in history.trends]
        views = [chart.picture(pngs), Table(_trend_headers(history.trends[0]), rows, range(1, 4))]
    return [*views, *filter(None, [_goal_chance(history)])]


def _total_views(history: History, level: float, pngs: dict[str, bytes]) -> list[View]:
    rows = [
        (
            str(year.season),
            bold(fish(year.estimate)),
            f"{fish(year.lower)} to {fish(year.upper)}" if year.estimate else "",
            Cell(note=listing(year.unsurveyed, 6)),
        )
        for year in history.years
    ]
    headers = ["Season", "Total", interval_name(level), "Streams with no estimate"]
    flags = dict.fromkeys(flag for year in history.years for flag in year.flags)
    return [
        Heading(history.name),
        Paragraph(f"This is the sum of {listing(history.streams, 30)}."),
        Table(headers, rows, range(1, 3)),
        Bullets([FLAGS[flag] for flag in flags]),
        *trend_views(history, pngs),
    ]


def total_views(multi_year: MultiYearResults, pngs: dict[str, bytes]) -> list[View]:
    """Return a section for each total over streams."""
    totals = (one for one in multi_year.histories if one.streams)
    return [view for one in totals for view in _total_views(one, multi_year.level, pngs)]


def _verdict(gain: float, se: float) -> str:
    """Say whether a covariate improves prediction, from its gain in log predictive density."""
    if abs(gain) < max(2 * se, 2):
        return "No clear difference"
    return "Better with it" if gain > 0 else "Better without it"


def _effect_row(effect: Mapping[str, Any]) -> Row:
    return [
        *(effect[part] for part in ("species", "covariate", "affects")),
        f"{effect['sd']:.3g}",
        bold(f"{math.expm1(effect['effect']):+.0%}"),
        f"{math.expm1(effect['lower']):+.0%} to {math.expm1(effect['upper']):+.0%}",
        f"{effect['gain']:+.1f} ± {effect['gain_se']:.1f}",
        _verdict(effect["gain"], effect["gain_se"]),
    ]


def covariate_section(multi_year: MultiYearResults) -> CovariateSection | None:
    """Return the section on covariates, or None if there are no effects and no warnings."""
    if not (multi_year.effects or multi_year.notes):
        return None
    headers = [
        *("Species", "Covariate", "Acts on", "A rise of", "Changes it by"),
        *(interval_name(multi_year.level), "Gain", "Verdict"),
    ]
    rows = [_effect_row(effect) for effect in multi_year.effects]
    warnings = Warnings(multi_year.notes, "Check these in the covariate data")
    return CovariateSection(Table(headers, rows, range(3, 7)) if rows else None, warnings)


def _likeliest_decline_first(histories: Sequence[History]) -> list[History]:
    return sorted(histories, key=lambda one: -max(trend.p_decline or 0 for trend in one.trends))


def _overview(ordered: Sequence[History]) -> Table:
    rows = [[one.name, *_trend_row(trend)] for one in ordered for trend in one.trends]
    return Table(["Series", *_trend_headers(ordered[0].trends[0])], rows, range(2, 5))


def trend_document(multi_year: MultiYearResults) -> Page:
    """Return the table of trends and their figures, in views that Word can show too."""
    ordered = _likeliest_decline_first(multi_year.histories)
    figures = (Group([Heading(x.name), c.picture({})]) for x in ordered if (c := trend_chart(x)))
    about = "Each trend is a straight line through the logarithms of the yearly numbers."
    return Page("Trends", [_overview(ordered), Paragraph(about), *figures])


def trends_page(multi_year: MultiYearResults) -> Page:
    """Return the page of trends. The series that are most likely to be in decline come first."""
    ordered = _likeliest_decline_first(multi_year.histories)
    return Page(
        "Trends in escapement",
        [
            TrendOverview(_overview(ordered)),
            *total_views(multi_year, {}),
            *(
                Group([Heading(one.name), *views])
                for one in ordered
                if not one.streams and (views := trend_views(one, {}))
            ),
            covariate_section(multi_year),
        ],
    )
