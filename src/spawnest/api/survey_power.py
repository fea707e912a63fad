"""`spawnest.power`: the chance that a survey design detects a decline."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, fields, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, fit_options, read_options
from spawnest.api.sources import Source, Surveys, read_seasons
from spawnest.api.values import as_list, number, one_of, whole_number
from spawnest.data.limits import (
    KNOWN_SEASONS,
    POWER_RUN,
    POWER_TEST,
    SPACING,
    STATED_CV,
    SURVEYS_A_YEAR,
)
from spawnest.data.season import series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.design import own_stream, wording
from spawnest.design.model_power import MODELS, Design, model_power
from spawnest.design.power import INDICES, SPACINGS, SURVEYS, Answer, Question, Trials
from spawnest.errors import InputError, warn_of_input
from spawnest.evidence.carcasses import RECOVERY
from spawnest.evidence.catalogue import ALIASES
from spawnest.evidence.estimator import FitOptions
from spawnest.reading.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd

POWER_COLUMNS = tuple(field.name for field in fields(Answer))
_LONGEST_DAYS, _WEEKLY = 365, 7


@dataclass(frozen=True)
class PowerResults:
    """The power of evenly spaced designs, of a series' own surveys, and of a complete count."""

    question: Question
    designs: list[Answer]
    own: list[Answer]
    census: Answer
    models: Sequence[Answer] = ()
    """The power of the designs whose counts the default model fits, if any were asked for."""

    @property
    def answers(self) -> list[Answer]:
        return [*self.designs, *self.models, *self.own, self.census]


@public
def power(
    source: "Source | None" = None,
    *,
    decline: float = 0.4,
    threshold: float = 0.0,
    risk: float = 0.2,
    years: int = 10,
    surveys: int | Sequence[int] | None = None,
    spacing: int | Sequence[int] | None = None,
    escapement: float | None = None,
    run_cv: float | None = None,
    spread: float | None = None,
    timing_sd: float | None = None,
    survey_life: float | None = None,
    survey_life_cv: float | None = None,
    detection: float | None = None,
    count_cv: float | None = None,
    stated_cv: float | None = None,
    method: str | Sequence[str] | None = None,
    carcass_recovery: float | None = None,
    known_seasons: int | Sequence[int] | None = None,
    effort: str = "standard",
    cores: int | None = None,
    plot: str | os.PathLike[str] | None = None,
    seed: int = 1,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    layout: str | None = None,
    same_day: str | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
) -> "pd.DataFrame":
    """Find, by simulation, the chance that each survey design detects a decline.

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate].

    Args:
        source: Optional. The surveys of one series, as a path or a data frame. The run's size,
            timing and variation are estimated from them, unless a keyword gives them.
        decline: The share of the run that is lost in ten years.
        threshold: The surveys must show that the decline is larger than this share.
        risk: The chance of a false alarm.
        years: The years of surveys.
        surveys: The numbers of surveys a year to try. The default is 1 to 10.
        spacing: The days between surveys to try. The default is 4, 7, 10, 14 and 21.
        escapement: The fish in the first year. The default is 500.
        run_cv: The CV of the run around its trend. The default is 0.
        spread: The standard deviation of a year's arrival dates, in days. The default is 8.
        timing_sd: The standard deviation of the mean arrival date between years, in days. The
            default is 8.
        survey_life: The mean time that a fish can be counted, in days. The default is 12.8.
        survey_life_cv: The CV of survey life between years. The default is 0.2.
        detection: The share of the fish present that is seen. The default is 0.865.
        count_cv: The CV of detection between surveys. The default is 0.25.
        stated_cv: The CV of an error in the stated survey life times detection that all the years
            share. The default is 0.
        method: `recommended` or `state-space`, to add the power of that method to those of the
            indices. It needs `surveys`, and takes about a minute for each design.
        carcass_recovery: The share of the dead fish that the surveys find, if they count new
            carcasses.
        known_seasons: The numbers of years with a weir to try. The default is 0.
        plot: The path of a PNG file to draw the result in. By default nothing is written.

    Returns:
        One row for each design and method, with the columns of `spawnest power --format csv`.
            `power` is a probability and `spacing` is in days. The frame's `attrs["question"]`
            holds the values that were simulated.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import spawnest
        >>> table = spawnest.power(surveys=[1, 6], spacing=10, run_cv=0.1)
        >>> peak = table[table.method == "peak"].set_index("surveys").power
        >>> bool(peak[6] > peak[1])
        True
    """
    question = question_values(
        decline=decline,
        threshold=threshold,
        risk=risk,
        years=years,
        escapement=escapement,
        run_cv=run_cv,
        spread=spread,
        timing_sd=timing_sd,
        survey_life=survey_life,
        survey_life_cv=survey_life_cv,
        detection=detection,
        count_cv=count_cv,
        stated_cv=stated_cv,
    )
    designs = designs_to_try(surveys, spacing, method, carcass_recovery, known_seasons)
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        layout=layout,
        same_day=same_day,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
    )
    options = fit_options(seed=seed, effort=effort, cores=cores)
    found = power_results(source, reading, question, designs, options, plot)
    frame = data_frame(POWER_COLUMNS, map(astuple, found.answers))
    frame.attrs = {"question": asdict(found.question)}
    return frame


class Designs(NamedTuple):
    numbers: list[int]
    spacings: list[int]
    fitted: list[Design]
    """The designs whose counts are to be fitted by the default model."""


def power_results(
    source: "Source | None",
    reading: ReadOptions,
    given: Mapping[str, Any],
    designs: Designs,
    options: FitOptions,
    picture: str | os.PathLike[str] | None,
) -> PowerResults:
    """Do the work of `power`. `given` comes from `question_values`."""
    (numbers, spacings, fitted), seed = designs, options.seed
    plot = None if picture is None else Path(picture)
    if plot and (plot.suffix.lower() != ".png" or not plot.parent.is_dir()):
        raise InputError(f"--plot {plot}: name a .png file, in a folder that exists.")
    if source is None:
        trials, own = Trials(Question(**given), seed), list[Answer]()
        doubt = f"{wording.NO_VARIATION} Give --run-cv, or a survey file."
    else:
        # These two fill the blanks of the seasons, from which the run is described.
        stated = {name: given.get(name) for name in ("survey_life", "detection")}
        seasons = _one_series(Surveys(source, reading, Assumptions.of(**stated)))
        given = {name: value for name, value in given.items() if name not in stated}
        trials = Trials(own_stream.describe(seasons, given, seed), seed)
        of_series = own_stream.own_power(seasons, trials)
        own, doubt = of_series.answers[:-1], wording.caution(trials.question, of_series.seasons)
    if doubt and "run_cv" not in given:
        warn_of_input(doubt)
    found = compare_designs(trials, numbers, spacings, own)
    if plot:
        _draw(plot, found)
    return replace(found, models=[model_power(trials, design, options) for design in fitted])


def compare_designs(
    trials: Trials,
    numbers: Sequence[int] = SURVEYS,
    spacings: Sequence[int] = SPACINGS,
    own: Sequence[Answer] = (),
) -> PowerResults:
    """Try every combination of a number of surveys and a spacing on the simulated years."""
    designs = list(trials.even_designs(numbers, spacings))
    return PowerResults(trials.question, designs, list(own), trials.census())


def question_values(**values: object) -> dict[str, Any]:
    """Return the fields of a `Question` that are given, after checking them."""
    given: dict[str, Any] = {
        name: (whole_number if name == "years" else number)(name, values[name], quantity)
        for name, quantity in (POWER_TEST | POWER_RUN | {"stated_cv": STATED_CV}).items()
        if name in POWER_TEST or values.get(name) is not None
    }
    if given["threshold"] >= given["decline"]:
        raise InputError(
            f"--threshold {given['threshold']:g} is not below the decline, {given['decline']:g}, "
            "so there is nothing to detect. Lower the threshold or raise the decline."
        )
    return given


def designs_to_try(
    surveys: int | Sequence[int] | None,
    spacing: int | Sequence[int] | None,
    method: str | Sequence[str] | None,
    recovery: float | None,
    known_seasons: int | Sequence[int] | None,
) -> Designs:
    """Return the designs that the keywords of `power` ask for, after checking them."""
    numbers, spacings = _designs(as_list(surveys), as_list(spacing))
    given: list[str] = as_list(method)
    named = (ALIASES.get(name, name) for name in given)
    methods = [
        m for m in (one_of("method", name, (*MODELS, *INDICES)) for name in named) if m in MODELS
    ]
    known = sorted(
        {whole_number("known_seasons", n, KNOWN_SEASONS) for n in as_list(known_seasons)}
    )
    if recovery is not None:
        recovery = number(RECOVERY.name, recovery, RECOVERY.quantity)
    methods = methods or (["recommended"] if known or recovery else [])
    if methods and not as_list(surveys):
        raise InputError(
            f"--method {methods[0]}: each design takes about a minute. Name those that you want "
            "with --surveys N, and if they are not weekly, --spacing DAYS."
        )
    if any(known) and "state-space" in methods:
        raise InputError(
            "--known-seasons: state-space does not use them. Give --method recommended."
        )
    gaps = spacings if as_list(spacing) else [_WEEKLY]
    choices = product(numbers, gaps, dict.fromkeys(methods), [recovery], known or [0])
    return Designs(numbers, spacings, [Design(*choice) for choice in choices])


def _designs(surveys: Sequence[int], spacing: Sequence[int]) -> tuple[list[int], list[int]]:
    """Return the numbers of surveys and the spacings to try."""
    numbers = {whole_number("surveys", n, SURVEYS_A_YEAR) for n in surveys}
    asked = {whole_number("spacing", days, SPACING) for days in spacing}
    most, spacings = max(numbers or SURVEYS), sorted(asked or SPACINGS)
    # Of the default spacings, only those that fit in a year are tried.
    fitting = [days for days in spacings if days * (most - 1) <= _LONGEST_DAYS]
    if not fitting or (asked and fitting != spacings):
        raise InputError(
            f"--spacing {spacings[len(fitting)]}: {most} surveys so far apart take more "
            "than a year. Give a smaller --spacing or fewer --surveys."
        )
    return sorted(numbers or SURVEYS), fitting


def _one_series(surveys: Surveys) -> list[SeasonData]:
    """Return the seasons of the source, which must be enough seasons of a single series."""
    name = surveys.name
    seasons, *others = own_stream.by_series(read_seasons(surveys))
    if others:
        raise InputError(
            f"{name} holds {len(others) + 1} series, such as {series_name(seasons[0].key[:3])} and "
            f"{series_name(others[0][0].key[:3])}. Pick one with --where NAME=VALUE."
        )
    if not all(math.isfinite(season.survey_life) for season in seasons):
        raise InputError(f"{name}: a season has no survey life. Give one with --survey-life DAYS.")
    if not own_stream.usable(seasons):
        raise InputError(
            f"{name}: SpawnEst needs {own_stream.NEEDED} to estimate how a run varies. Leave the "
            "file out, and describe the run with --escapement, --run-cv, --spread and --timing-sd."
        )
    if any("detection_assumed" in season.flags for season in seasons):
        warn_of_input(
            "where the file gives no detection, it is taken as 1. Give --detection if it is less."
        )
    return seasons


def _draw(path: Path, found: PowerResults) -> None:
    from spawnest.plot_style import save
    from spawnest.reports.plots.power import draw_designs

    try:
        save(draw_designs(found.designs, found.census, found.question.years), path)
    except OSError as error:
        raise InputError(f"--plot {path}: {error.strerror}. Name a file you can write.") from None
