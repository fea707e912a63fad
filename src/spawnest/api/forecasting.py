"""`spawnest.forecast`: the total to expect from a run that is under way."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from spawnest.analysis.checks import warnings_of
from spawnest.analysis.estimating import analyse
from spawnest.analysis.forecasting import Forecast, as_of_day, own_forecasts, with_usual_size
from spawnest.analysis.requests import Request
from spawnest.api.frames import data_frame, public
from spawnest.api.options import (
    MappingPath,
    Pairs,
    assumptions,
    fit_options,
    read_options,
    taken_choices,
)
from spawnest.api.outputs import output_file, write_output
from spawnest.api.sources import Source, Surveys, load, require_life, with_live_fish
from spawnest.api.values import a_date
from spawnest.api.yearly import goals_of
from spawnest.data.season import BAD_ROW, date_of, day_number
from spawnest.data.season_data import SeasonData
from spawnest.errors import InputError, warn_of_input
from spawnest.evidence.catalogue import STATED
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.rules import kinds_in
from spawnest.population.totals import chance_above, chance_of_goal, sides_of_goal

if TYPE_CHECKING:
    import os

    import pandas as pd

FORECAST_COLUMNS = (
    *("stream", "species", "survey_type", "season", "last_survey", "surveys", "arrived"),
    *("estimate", "lower", "upper", "level", "goal", "chance", "flags"),
    *("goal_upper", "p_below", "p_within", "p_above"),
)


@public
def forecast(
    source: Source,
    *,
    goal: float | None = None,
    goal_upper: float | None = None,
    output: "str | os.PathLike[str] | None" = None,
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
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
    survey_type: str = "",
    carcasses: bool = True,
    **stated: Any,  # noqa: ANN401
) -> "pd.DataFrame":
    """Forecast the latest season's total from its counts so far and from the earlier seasons.

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate].

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        goal: The escapement goal, in fish. With `goal_upper`, it is a range.
        output: A `.docx` or `.html` file for a page, or a `.csv` or `.json` file for the table.
        as_of: A date, such as `"2021-10-25"`. Later surveys are left out, and so is a known
            escapement that was not yet known then.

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
    reading = read_options(
        **taken_choices("forecast", stated, STATED),
        column=column,
        where=where,
        sheet=sheet,
        layout=layout,
        same_day=same_day,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
        stream=stream,
        species=species,
        survey_type=survey_type,
        carcasses=carcasses,
    )
    given = assumptions(
        day_first,
        believe_counts,
        survey_life=survey_life,
        survey_life_sd=survey_life_sd,
        detection=detection,
        detection_sd=detection_sd,
        carcass_recovery=carcass_recovery,
        carcass_recovery_sd=carcass_recovery_sd,
        usual_peak=usual_peak,
        usual_peak_sd=usual_peak_sd,
        residents=residents,
        leave_alive=leave_alive,
        assumed_survey_life_cv=assumed_survey_life_cv,
        assumed_detection_cv=assumed_detection_cv,
        **stated,
    )
    options = fit_options(level=level, seed=seed, effort=effort, cores=cores)
    records = forecast_records(
        Surveys(source, reading, given, known), options, goal, as_of, goal_upper, output
    )
    return data_frame(FORECAST_COLUMNS, (list(record.values()) for record in records))


def forecast_records(
    surveys: Surveys,
    options: FitOptions,
    goal: float | None,
    as_of: object,
    goal_upper: float | None = None,
    output: object = None,
) -> list[dict[str, Any]]:
    """Do the work of `forecast`."""
    ends = next((one.ends for one in goals_of(goal, goal_upper)), (None, None))
    file = output_file(output, surveys.source, surveys.known)
    loaded, last = load(surveys).seasons, None if as_of is None else a_date("as_of", as_of)
    own = own_forecasts(loaded, last, options)
    seasons, blank = (
        [s for s in loaded if s.has_live and not s.is_blank],
        [s for s in loaded if s.is_blank],
    )
    if not any(kind.forecast for season in loaded for kind in kinds_in(season)):
        seasons, blank = with_live_fish(surveys, loaded)
    if last:
        seasons, warnings = as_of_day(seasons, last)
        if not (seasons or own):
            raise InputError(f"--as-of: {surveys.name} has no survey by {last}. Give a later date.")
        warn_of_input(*warnings)
        cut = (s.keep(s.days <= day_number(last, s.key.season)) for s in blank)
        blank = [
            s
            for s, whole in zip(cut, blank, strict=True)
            if s.days.size or (not whole.days.size and s.key.season <= last.year)
        ]
    by_key = {one.key: one for one in (*seasons, *blank, *(x.season for x in own.values()))}
    every = sorted(by_key.values(), key=lambda season: (season.key.season, season.key))
    latest = {season.key.species: season.key.season for season in every}
    wanted = [season for season in every if season.key.season == latest[season.key.species]]
    if keys := {season.key for season in wanted} - own.keys():
        require_life(seasons, ["pooled"], surveys.source)
    found = analyse(seasons, Request(lambda season: ["pooled"] * (season.key in keys), options))
    warn_of_input(*warnings_of(found.results))
    results = {result.key: result for result in found.results}

    def of_live_fish(season: SeasonData) -> Forecast:
        result, log_fish = with_usual_size(season, results[season.key], found.log_fish)
        return Forecast(season, season.days[-1], result, log_fish)

    records = [
        _blank_record(season, options.level, *ends)
        if season.is_blank
        else _record(own.get(season.key) or of_live_fish(season), *ends)
        for season in sorted(wanted, key=lambda season: (season.key.species, season.key))
    ]
    if file:
        from spawnest.reports.forecast import forecast_page

        write_output(file, FORECAST_COLUMNS, records, lambda: forecast_page(records))
    return records


def _blank_record(
    season: SeasonData, level: float, goal: float | None, top: float | None
) -> dict[str, Any]:
    given = {"surveys": season.days.size, "level": level, "goal": goal, "flags": BAD_ROW}
    return dict.fromkeys(FORECAST_COLUMNS) | season.key._asdict() | given | {"goal_upper": top}


def _record(found: Forecast, goal: float | None, top: float | None) -> dict[str, Any]:
    season, last_day, result, log_fish = found
    reached, above = chance_of_goal(log_fish, goal), chance_above(log_fish, top)
    values = (
        *season.key,
        str(date_of(last_day, season.key.season)),
        result.surveys,
        result.diagnostics.get("arrived_share"),
        *(result.estimate, result.lower, result.upper, result.level, goal),
        reached,
        ";".join(result.flags),
        top,
        *sides_of_goal(reached, above),
    )
    return dict(zip(FORECAST_COLUMNS, values, strict=True))
