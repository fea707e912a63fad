"""`spawnest.simulate`: surveys of a run whose true escapement is known."""

from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from spawnest.api.frames import data_frame, public
from spawnest.api.values import a_date, number, whole_number
from spawnest.data.limits import POWER_RUN, SIMULATED_YEARS, SPACING, SURVEYS_A_YEAR
from spawnest.data.season import date_of, day_number
from spawnest.errors import InputError
from spawnest.models.default.simulation import RunParameters, simulate_counts, simulate_run
from spawnest.seeds import generator

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("date", "count", "detection", "survey_life", "true_escapement")
_LONGEST_DAYS = 240


@public
def simulate(
    *,
    escapement: int = 1000,
    peak: date | str = "2021-10-25",
    spread: float = 8.0,
    survey_life: float = 12.8,
    detection: float = 0.7,
    count_cv: float = 0.25,
    surveys: int = 9,
    spacing: int = 7,
    years: int = 1,
    seed: int = 1,
) -> "pd.DataFrame":
    """Simulate runs from the default model, and surveys of them.

    The surveys are evenly spaced and centred on the day when the most fish are expected to be
    present. The result can be passed to [`estimate`][spawnest.estimate] as it is.

    Args:
        escapement: The true number of fish in each year's run.
        peak: The date on which arrivals are expected to peak, in the first year.
        spread: The standard deviation of the arrival dates, in days.
        survey_life: The mean time that a fish can be counted, in days.
        detection: The mean share of the fish present that is seen.
        count_cv: The CV of detection between surveys.
        surveys: The number of surveys in each year.
        spacing: The days between surveys.
        years: The number of years.
        seed: The seed of the random numbers.

    Returns:
        One row for each survey, with the columns `date`, `count`, `detection`, `survey_life` and
            `true_escapement`.

    Raises:
        InputError: A keyword is out of range.

    Examples:
        >>> import spawnest
        >>> counts = spawnest.simulate(escapement=500, surveys=6, years=2)
        >>> len(counts), set(counts.true_escapement)
        (12, {500})
    """
    fish = whole_number("escapement", escapement, POWER_RUN["escapement"])
    given = {"spread": spread, "survey_life": survey_life, "detection": detection}
    for name, value in (given | {"count_cv": count_cv}).items():
        number(name, value, POWER_RUN[name])
    steps = np.arange(whole_number("surveys", surveys, SURVEYS_A_YEAR))
    offsets = whole_number("spacing", spacing, SPACING) * (steps - steps.mean())
    if np.ptp(offsets) > _LONGEST_DAYS:
        raise InputError(
            f"--spacing {spacing}: {surveys} surveys so far apart take more than {_LONGEST_DAYS} "
            "days, and would not read as one season. Give a smaller spacing or fewer surveys."
        )
    first = a_date("peak", peak)
    model = RunParameters(fish, day_number(first, first.year), spread, survey_life)
    days, rows = np.floor(model.peak_day + survey_life / 2 + offsets), []
    for year in range(first.year, first.year + whole_number("years", years, SIMULATED_YEARS)):
        rng = generator(whole_number("seed", seed), "simulate", year)
        run = simulate_run(model, rng)
        counts = simulate_counts(detection * run.present_on(days), count_cv, rng)
        rows += [
            (str(date_of(day, year)), int(count), detection, survey_life, int(run.escapement))
            for day, count in zip(days, counts, strict=True)
        ]
    return data_frame(_COLUMNS, rows)
