"""The manager's page: one line for each stream or total, and one figure over the years."""

from collections.abc import Sequence

from spawnest.data.flags import Rank
from spawnest.data.formatting import chance, fish, goal_in_words, three_digits
from spawnest.evidence.flags import rank_of
from spawnest.pipeline.multi_year_results import History, MultiYearResults
from spawnest.population.status.rules import ABOUT_STATUS, UNKNOWN
from spawnest.population.status.years import YearStatus
from spawnest.reports.assembler import Page, View
from spawnest.reports.blocks import (
    Bullets,
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    Warnings,
    interval_name,
)
from spawnest.reports.figures import status_chart
from spawnest.reports.flags import FlagList
from spawnest.reports.plots.status import latest_status, worst_first

TITLE = "Status and goals"
_MOST_REASONS = 12
_MANY = "The table of statuses, in CSV format, gives the reason for each status."


def status_chances(one: YearStatus) -> str:
    """Return a sentence with the chance of each colour, or "" if there are none."""
    if one.p_red is None:
        return ""
    red, amber, green = map(chance, (one.p_red, one.p_amber, one.p_green))
    return f"The chance of red is {red}, of amber {amber}, and of green {green}."


def _number_cell(history: History) -> Cell:
    last = history.years[-1]
    if last.estimate is None:
        return Cell(note="No estimate")
    if last.lower == last.upper:
        return Cell(fish(last.estimate), bold=True)
    limits = f"({three_digits(last.lower) or '?'} to {three_digits(last.upper) or '?'})"
    return Cell(three_digits(last.estimate), bold=True, note=limits)


def _goal_cell(history: History) -> Cell:
    if not history.goal:
        return Cell(note="Not set")
    below, within, above = history.years[-1].goal_chances
    names = ("below", "within", "above") if history.goal_upper else ("below", "reached", "")
    parts = zip(names, (below, within, above), strict=True)
    chances = ", ".join(f"{name} {chance(x)}" for name, x in parts if x is not None)
    return Cell(goal_in_words(history.goal, history.goal_upper), note=chances and f"({chances})")


def _trend_cell(history: History) -> Cell:
    trend = history.trends[-1]
    if trend.rate is None or trend.lower is None or trend.upper is None:
        return Cell(note="Too few years")
    word = "Falling" if trend.upper < 0 else "Rising" if trend.lower > 0 else "Not clear"
    # A true minus sign stays with its number at the end of a line.
    rate, lower, upper = (
        f"{x:+z.0%}".replace("-", "\N{MINUS SIGN}") for x in (trend.rate, trend.lower, trend.upper)
    )
    return Cell(word, note=f"({rate} a year since {trend.first_season}; {lower} to {upper})")


def _flags(history: History) -> list[str]:
    """Return the flags that bear on the latest number, trend and status."""
    of_number = [flag for flag in history.years[-1].flags if rank_of(flag) is not Rank.NOTE]
    last, trend = latest_status(history), history.trends[-1]
    of_trend = [flag for flag in ("zero_replaced", "streams_filled") if flag in trend.flags]
    return [*of_number, *of_trend, *(last.flags.split(";") if last and last.flags else ())]


def _line(history: History) -> Row:
    last = latest_status(history)
    status, about = last.status if last else UNKNOWN, []
    if last and status != UNKNOWN:
        about.append(f"chance {chance(getattr(last, f'p_{status}'))}")
    if last and last.season != history.years[-1].season:
        about.append(f"in {last.season}")
    return [
        history.name,
        str(history.years[-1].season),
        *(_number_cell(history), _goal_cell(history), _trend_cell(history)),
        Cell(status.capitalize(), bold=True, note=f"({', '.join(about)})" * bool(about)),
        Cell(flags=[flag for flag in _flags(history) if rank_of(flag) is not Rank.NOTE]),
    ]


def _reason(history: History, last: YearStatus) -> str:
    source = f" The spawners and the benchmarks are from the model of {history.population}."
    parts = (f"{history.name}:", last.reason, status_chances(last))
    return " ".join(filter(None, parts)) + source * bool(history.population)


def status_views(multi_year: MultiYearResults, pngs: dict[str, bytes]) -> list[View | None]:
    """Return the page without its title. The streams with the worst status come first."""
    histories: Sequence[History] = worst_first(multi_year.histories)
    headers = ["Stream or total", "Season", "Escapement", "Goal", "Trend", "Status", "Flags"]
    rows = [_line(history) for history in histories]
    width = len(headers) - all(row[-1] == Cell(flags=[]) for row in rows)
    reasons = [_reason(one, last) for one in histories if (last := latest_status(one))]
    chart = status_chart(multi_year)
    return [
        Warnings(multi_year.table_warnings, "Check these in the yearly tables"),
        Table(headers[:width], [row[:width] for row in rows]),
        chart.picture(pngs) if chart else None,
        Bullets(reasons) if len(reasons) <= _MOST_REASONS else Paragraph(_MANY),
        Paragraph(
            f"The ranges in brackets are {interval_name(multi_year.level)}s. "
            "The chances allow for the errors of the estimates, and a number without an error is "
            f"taken to be exact. {ABOUT_STATUS}"
        ),
        FlagList([flag for history in histories for flag in _flags(history)]),
    ]


def status_page(multi_year: MultiYearResults) -> Page:
    return Page(TITLE, status_views(multi_year, {}))


def status_section(multi_year: MultiYearResults, pngs: dict[str, bytes]) -> list[View | None]:
    """Return the page as a section of the main report, unless it has no status and no goal."""
    if not (status_chart(multi_year) or any(one.goal for one in multi_year.histories)):
        return []
    return [Heading(TITLE), *status_views(multi_year, pngs)]
