"""The sentences and the tables that the summaries of estimates and of an index share."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from spawnest.data.formatting import chance, fish, goal_in_words, years_of_line
from spawnest.data.species import line_of
from spawnest.evidence.flags import in_plain_words
from spawnest.messages import listing
from spawnest.pipeline.multi_year_results import History
from spawnest.population.running_seasons import STILL_RUNNING
from spawnest.population.status.rules import AMBER, RED, UNKNOWN
from spawnest.reports.blocks import Cell, Row, Table

MEAN_YEARS, _YEARS_IN_A_TABLE, _MOST_ROWS = 10, 10, 100
_UNUSUALLY_HIGH, _SMALL_SHARE = 5, 0.05


def earlier_numbers(
    numbers: Mapping[int, float | None], year: int, species: str
) -> tuple[float | None, float | None]:
    """Return last year's number, and the mean of the ten years before `year`.

    The mean needs numbers for half of its years. For pink salmon, both come from the line of
    `year`.
    """
    step = 2 if line_of(species, year) else 1
    earlier = [x for y in range(year - MEAN_YEARS, year, step) if (x := numbers.get(y)) is not None]
    return numbers.get(year - step), fmean(earlier) if 2 * step * len(
        earlier
    ) >= MEAN_YEARS else None


def about_earlier_numbers(first: int, year: int, species: Sequence[str]) -> str:
    """Return what the ten-year mean is of. `first` is the first year that has a number."""
    if (first := max(first, year - MEAN_YEARS)) >= year:
        return ""
    text = f"The ten-year mean is of the numbers from {first} to {year - 1}"
    text += ", as there are no earlier ones." if first > year - MEAN_YEARS else "."
    if 2 * (year - first) < MEAN_YEARS:
        text = "There are too few earlier years for a ten-year mean."
    pink = " For pink salmon, it and last year's number come from every second year."
    return text + pink * any(line_of(one, year) for one in species)


def against_earlier(number: float, mean: float | None) -> str:
    if not mean:
        return ""
    ratio = number / mean
    size = (
        f"{ratio:.1f} times"
        if ratio >= 2
        else f"{abs(ratio - 1):.0%} {'above' if ratio > 1 else 'below'}"
    )
    return f"That is {size} the ten-year mean."


def goal_sentence(history: History, season: int) -> str:
    year = next((one for one in history.years if one.season == season), None)
    if not (history.goal and year and year.chance is not None):
        return ""
    goal, chances = goal_in_words(history.goal, history.goal_upper), year.goal_chances
    sides = ("below", "within", "above") if history.goal_upper else ("below", "at or above")
    share, side = max(zip((x or 0 for x in chances), sides, strict=False))
    if year.lower == year.upper:
        return f"It is {side} the goal of {goal}."
    others = [
        f"{chance(x)} that it is {name}"
        for name, x in zip(sides, chances, strict=False)
        if name != side and (x or 0) >= 0.01
    ]
    more = f" The chance is {listing(others)}." * bool(others)
    side = "probably " * (share < 0.95) + side
    return f"It is {side} the goal of {goal}, with a chance of {chance(share)}.{more}"


def concerns(history: History, name: str) -> Iterator[str]:
    """Yield a sentence if the latest year is below its goal, or has an amber or red status."""
    last = history.years[-1] if history.years else None
    if last and history.goal and (last.goal_chances[0] or 0) > 0.5:
        yield f"{name}: the {last.season} number is below the goal."
    if last and STILL_RUNNING in last.flags:
        yield f"{name}: {in_plain_words(STILL_RUNNING)}"
    if history.statuses and (status := history.statuses[-1].status) in (RED, AMBER):
        yield (
            f"{name}: the rapid status is {status}, on a scale of green (healthy), amber "
            "(cautious) and red (critical)."
        )


def if_unusual(
    name: str, number: float | None, mean: float | None, share: float = 1.0
) -> Iterator[str]:
    """Yield a sentence if a number is far from its ten-year mean, unless its `share` is small."""
    if number is not None and mean and share >= _SMALL_SHARE:
        if number > _UNUSUALLY_HIGH * mean:
            times = f"{number / mean:.0f} times its ten-year mean"
            weight = f", and {share:.0%} of the total" * (share < 1)
            yield f"{name}: {fish(number)} is {times}{weight}. Check the counts."
        elif number < mean / 2 and share == 1:
            yield f"{name}: this year's number is under half of the ten-year mean."


def trend_sentences(history: History) -> Iterator[str]:
    for trend in history.trends:
        if trend.rate is None or trend.lower is None or trend.upper is None:
            continue
        line = trend.line and f" in {years_of_line(trend.line)}"
        way = "rose" if trend.lower > 0 else "fell" if trend.upper < 0 else "showed no clear trend"
        yield (
            f"From {trend.first_season} to {trend.last_season}, the numbers{line} {way}: "
            f"{trend.rate:+z.1%} a year ({trend.level * 100:g}% interval {trend.lower:+z.1%} to "
            f"{trend.upper:+z.1%})."
        )
    if history.statuses and (last := history.statuses[-1]).status != UNKNOWN:
        yield (
            f"By the rapid rules of Canada's Wild Salmon Policy, the status in {last.season} is "
            f"{last.status}. {last.reason}"
        )


def trend_methods(histories: Sequence[History]) -> str:
    """Return how the trends and the statuses of `trend_sentences` were made."""
    trends = (
        "Each trend is a line through the logarithms of the numbers. It gives less weight to "
        "uncertain years, and allows for runs of good and bad years."
    )
    statuses = (
        " The rapid status follows fixed rules, without the review by experts that a full "
        "assessment has. Its means of a generation and of the long term are geometric means."
    )
    has_trend = any(trend.rate is not None for one in histories for trend in one.trends)
    has_status = any(one.statuses and one.statuses[-1].status != UNKNOWN for one in histories)
    return (trends * has_trend + statuses * has_status).strip()


def tables_by_year(rows: Sequence[tuple[Cell, Mapping[int, Cell]]]) -> tuple[list[Table], str]:
    """Return a table for each ten years, and a sentence if a large table leaves out early years."""
    years = sorted({year for _, cells in rows for year in cells})
    ends = range(len(years), 0, -_YEARS_IN_A_TABLE)
    parts = [years[max(end - _YEARS_IN_A_TABLE, 0) : end] for end in ends]
    shown = parts[: max(_MOST_ROWS // len(rows), 1)][::-1]

    def table(part: Sequence[int]) -> Table:
        lines: list[Row] = [
            [name, *(cells.get(year, Cell()) for year in part)]
            for name, cells in rows
            if not cells.keys().isdisjoint(part)
        ]
        return Table(["Stream", *map(str, part)], lines, range(1, len(part) + 1))

    cut = f"The years before {shown[0][0]} are in the workbook." * (shown[0] != parts[-1])
    return [*map(table, shown)], cut
