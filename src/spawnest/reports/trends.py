"""The parts of a report that look across years and streams."""

import math
from collections.abc import Iterable

from markupsafe import Markup

from spawnest.data.flags import FLAGS
from spawnest.data.formatting import chance, fish
from spawnest.data.season import series_name
from spawnest.messages import listing
from spawnest.pipeline.multi_year_results import History, MultiYearResults
from spawnest.population.trends import Trend
from spawnest.reports.markup import bullets, join, picture, table, tag
from spawnest.reports.plots.style import png
from spawnest.reports.plots.trends import draw_history

_METHOD = (
    "Each trend is a straight line through the logs of the pooled estimates. It allows for each "
    "season's uncertainty, and for good and bad years that come in spells. A total adds up the "
    "streams draw by draw, so an error that they share, such as one study of survey life, is not "
    "averaged away. A total is the median of that sum, which is a little above the sum of the "
    "streams' own estimates."
)


def _trend_cells(trend: Trend) -> list[str]:
    if trend.rate is None:
        return [str(trend.seasons), "", "", "", FLAGS["few_seasons"]]
    return [
        f"{trend.first_season} to {trend.last_season}",
        f"{trend.rate:+.1%}",
        f"{trend.lower:+.1%} to {trend.upper:+.1%}",
        tag("b", chance(trend.p_decline)),
        tag("span", " ".join(FLAGS[f] for f in trend.flags.split(";") if f), class_="quiet"),
    ]


def _trend_headers(trend: Trend) -> list[str]:
    steeper = f"Chance of a decline beyond {trend.decline:.0%} in {trend.years} years"
    return ["Seasons", "Change a year", f"{trend.level * 100:g}% interval", steeper, "Notes"]


def _goal(history: History) -> str:
    last = history.years[-1] if history.years else None
    if not (history.goal and last and last.chance is not None):
        return ""
    said = f"The chance that {last.season} reaches the goal of {fish(history.goal)} fish is "
    return tag("p", said, tag("b", chance(last.chance)), ". goals.csv has every season.")


def across_the_years(history: History) -> Markup:
    if sum(bool(year.estimate) for year in history.years) < 2:
        return join([_goal(history)])
    drawn = any(trend.rate is not None for trend in history.trends)
    caption = "The shading spans the interval of the rate." if drawn else ""
    if history.streams:
        caption += " A hollow point has a stream filled in."
    else:
        caption += " A season's timing is drawn toward the stream's usual one; its size is not."
    rows = map(_trend_cells, history.trends)
    return join(
        [
            picture(png(draw_history(history)), "Trend and run timing", caption),
            table(_trend_headers(history.trends[0]), rows, range(1, 4)),
            _goal(history),
        ]
    )


def _total(history: History, level: float) -> Markup:
    rows = (
        [
            str(year.season),
            tag("b", fish(year.estimate)),
            f"{fish(year.lower)} to {fish(year.upper)}" if year.estimate else "",
            tag("span", listing(year.unsurveyed, 6), class_="quiet"),
        ]
        for year in history.years
    )
    headers = ["Season", "Total", f"{level * 100:g}% interval", "Streams with no estimate"]
    flags = dict.fromkeys(flag for year in history.years for flag in year.flags)
    return join(
        [
            tag("h2", series_name(history.series)),
            tag("p", f"The sum of {listing(history.streams, 30)}."),
            across_the_years(history),
            tag("details", tag("summary", "Season by season"), table(headers, rows, range(1, 3))),
            bullets(FLAGS[flag] for flag in flags),
        ]
    )


def totals(outlook: MultiYearResults) -> Markup:
    return join(_total(one, outlook.level) for one in outlook.histories if one.streams)


def _verdict(gain: float, se: float) -> str:
    if abs(gain) < max(2 * se, 2):
        return "No clear difference"
    return "Better with it" if gain > 0 else "Better without it"


def covariates(outlook: MultiYearResults) -> Markup:
    rows = (
        [
            *(effect[part] for part in ("species", "covariate", "affects")),
            f"{effect['sd']:.3g}",
            tag("b", f"{math.expm1(effect['effect']):+.0%}"),
            f"{math.expm1(effect['lower']):+.0%} to {math.expm1(effect['upper']):+.0%}",
            f"{effect['gain']:+.1f} ± {effect['gain_se']:.1f}",
            _verdict(effect["gain"], effect["gain_se"]),
        ]
        for effect in outlook.effects
    )
    interval = f"{outlook.level * 100:g}% interval"
    headers = [
        "Species",
        "Covariate",
        "Acts on",
        "A rise of",
        "Changes it by",
        interval,
        "Gain",
        "",
    ]
    about = (
        "The rise is the covariate's usual standard deviation within a season. The gain is how "
        "much better each season's counts are predicted from the other seasons with the covariate "
        "than without, in log units. The pooled estimates use every covariate listed."
    )
    heading = tag("p", tag("b", "Gaps and doubts in the covariates"))
    parts = [
        *([table(headers, rows, range(3, 7)), tag("p", about)] if outlook.effects else []),
        *(
            [tag("div", heading, bullets(outlook.notes), class_="warnings")]
            if outlook.notes
            else []
        ),
    ]
    return join([tag("h2", "Covariates"), *parts] if parts else [])


def _steepest_first(histories: Iterable[History]) -> list[History]:
    return sorted(histories, key=lambda one: -max(t.p_decline or 0 for t in one.trends))


def trends_page(outlook: MultiYearResults) -> Markup:
    ordered = _steepest_first(outlook.histories)
    rows = ([series_name(one.series), *_trend_cells(t)] for one in ordered for t in one.trends)
    streams = (
        join([tag("h2", series_name(one.series)), shown])
        for one in ordered
        if not one.streams and (shown := across_the_years(one))
    )
    return join(
        [
            table(["Series", *_trend_headers(ordered[0].trends[0])], rows, range(2, 5)),
            tag("p", _METHOD, " The numbers are in trends.csv and totals.csv."),
            totals(outlook),
            *streams,
            covariates(outlook),
        ]
    )
