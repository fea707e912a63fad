"""`spawnest.forecast`: the total to expect from a run that is under way."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from spawnest.analysis.results import result_of, warnings_of
from spawnest.api.frames import data_frame, public
from spawnest.api.options import Keywords, Pairs, fit_options
from spawnest.api.sources import Source, name_of, read_all_seasons, require_life
from spawnest.api.values import a_date, number
from spawnest.data.limits import GOAL
from spawnest.data.season import BAD_ROW, date_of, day_number
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError, warn_of_input
from spawnest.pooling.pool import Pool, fit_pool, pools_of
from spawnest.population.totals import chance_of_goal

if TYPE_CHECKING:
    import pandas as pd

FORECAST_COLUMNS = (
    *("stream", "species", "survey_type", "season", "last_survey", "surveys", "arrived"),
    *("estimate", "lower", "upper", "level", "goal", "chance", "flags"),
)


@public
def forecast(
    source: Source,
    *,
    goal: float | None = None,
    as_of: date | str | None = None,
    survey_life: float | str | None = None,
    survey_life_sd: float | None = None,
    detection: float | str | None = None,
    detection_sd: float | None = None,
    carcass_recovery: float | None = None,
    carcass_recovery_sd: float | None = None,
    usual_peak: date | str | None = None,
    usual_peak_sd: float | None = None,
    residents: float | None = None,
    leave_alive: float | None = None,
    known: "Source | None" = None,
    believe_counts: bool = False,
    assumed_survey_life_cv: float | None = None,
    assumed_detection_cv: float | None = None,
    level: float = 0.9,
    seed: int = 1,
    effort: str = "standard",
    cores: int | None = None,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    layout: str | None = None,
    same_day: str | None = None,
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
    survey_type: str = "",
    carcasses: bool = True,
) -> "pd.DataFrame":
    """Forecast the latest season's total from its counts so far and from the earlier seasons.

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate].

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        goal: The escapement goal, in fish.
        as_of: A date, such as `"2021-10-25"`. Later surveys are left out.

    Returns:
        One row for each series in the latest season, with the columns of
            `spawnest forecast --format csv`. `estimate` is the season's total in fish, `arrived`
            is the share of it that has come, and `chance` is the probability of reaching the goal.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import spawnest
        >>> counts = spawnest.simulate(escapement=1000, peak="2021-10-25", years=4)
        >>> table = spawnest.forecast(counts, as_of="2024-11-01", goal=100, effort="quick")
        >>> int(table.season[0]), bool(table.chance[0] > 0.95)
        (2024, True)
    """
    records = forecast_records(source, locals())
    return data_frame(FORECAST_COLUMNS, (list(record.values()) for record in records))


def forecast_records(source: Source, keywords: Keywords) -> list[dict[str, Any]]:
    """Do the work of `forecast`. `keywords` holds the values of all its keywords."""
    goal = None if keywords["goal"] is None else number("goal", keywords["goal"], GOAL)
    options, (seasons, blank) = fit_options(keywords), read_all_seasons(source, keywords)
    if keywords["as_of"] is not None:
        last = a_date("as_of", keywords["as_of"])
        if not (seasons := as_of_day(seasons, last)):
            raise InputError(
                f"--as-of: {name_of(source)} has no survey by {last}. Give a later date."
            )
        cut = (s.keep(s.days <= day_number(last, s.key.season)) for s in blank)
        blank = [
            s
            for s, whole in zip(cut, blank, strict=True)
            if s.days.size or (not whole.days.size and s.key.season <= last.year)
        ]
    require_life(seasons, ["pooled"], source)
    records = []
    for members in pools_of(sorted([*seasons, *blank], key=lambda s: s.key)).values():
        latest = max(season.key.season for season in members)
        wanted, pool = [s for s in members if s.key.season == latest], None
        if not all(season.is_blank for season in wanted):
            pool = fit_pool([s for s in members if not s.is_blank], options)
        records += [
            _record(s, pool, options.level, goal)
            if pool and not s.is_blank
            else _blank_record(s, options.level, goal)
            for s in wanted
        ]
    return records


def as_of_day(seasons: Sequence[SeasonData], last: date) -> list[SeasonData]:
    """Return the seasons with only their surveys up to the day `last`, if they have any."""
    cut = (season.keep(season.days <= day_number(last, season.key.season)) for season in seasons)
    return [season for season in cut if season.days.size]


def _blank_record(season: SeasonData, level: float, goal: float | None) -> dict[str, Any]:
    given = {"surveys": season.days.size, "level": level, "goal": goal, "flags": BAD_ROW}
    return dict.fromkeys(FORECAST_COLUMNS) | season.key._asdict() | given


def _record(season: SeasonData, pool: Pool, level: float, goal: float | None) -> dict[str, Any]:
    result = result_of(season, "pooled", level, pool.estimates[season.key])
    warn_of_input(*warnings_of([result]))
    values = (
        *season.key,
        str(date_of(season.days[-1], season.key.season)),
        result.surveys,
        result.diagnostics.get("arrived_share"),
        *(result.estimate, result.lower, result.upper, level, goal),
        chance_of_goal(pool.log_fish.get(season.key), goal),
        ";".join(result.flags),
    )
    return dict(zip(FORECAST_COLUMNS, values, strict=True))
