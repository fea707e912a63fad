"""`spawnest.estimate`: the escapement of every season."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from spawnest.api.frames import data_frame, public
from spawnest.api.options import Keywords, Pairs, fit_options
from spawnest.api.sources import Source, read_seasons
from spawnest.api.values import as_list
from spawnest.data.estimate import COLUMNS, Result
from spawnest.estimators.registry import DEFAULT_METHODS, known_method
from spawnest.estimators.results import estimate_seasons

if TYPE_CHECKING:
    import pandas as pd


@public
def estimate(
    source: Source,
    *,
    method: str | Sequence[str] | None = None,
    survey_life: float | None = None,
    survey_life_sd: float | None = None,
    detection: float | None = None,
    detection_sd: float | None = None,
    hilborn_arrivals: str = "beta",
    hilborn_errors: str = "pseudo-poisson",
    szerlong_likelihood: str = "poisson",
    level: float = 0.9,
    seed: int = 1,
    effort: str = "standard",
    cores: int | None = None,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | None = None,
    day_first: bool | None = None,
) -> "pd.DataFrame":
    """Estimate the escapement of every season in a table of surveys.

    A value in the table wins over the keyword of the same name.

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        method: The name of a method, or several. The default is `trapezoid` and `state-space`.
        survey_life: The mean time that a fish can be counted, in days.
        survey_life_sd: The standard deviation of that mean, in days. The default is 20% of it.
        detection: The mean share of the fish present that is seen, above 0 and at most 1. The
            default is 1.
        detection_sd: The standard deviation of that mean. The default is 15% of it.
        hilborn_arrivals: The arrival curve of the method `hilborn`: `beta` or `normal`.
        hilborn_errors: Its errors: `pseudo-poisson`, `poisson`, `normal` or `lognormal`.
        szerlong_likelihood: The likelihood of the method `szerlong`: `poisson`, `binomial` or
            `beta-binomial`.
        level: The level of the intervals, as a share.
        seed: The seed of the random numbers. The same seed gives the same results.
        effort: `quick`, `standard` or `thorough`. More effort leaves less Monte Carlo error.
        cores: How many processor cores to use. The default is all. It does not change the results.
        column: Which column has which role, such as `{"count": "Live adults"}`.
        where: Conditions that rows must meet, such as `"species=coho"` or `["reach!=A", ...]`.
        sheet: The sheet to read in a workbook.
        day_first: `True` if 03/10/2021 is 3 October, and `False` if it is 10 March.

    Returns:
        One row for each season and method, with the columns of `spawnest estimate --format csv`.
            `estimate`, `lower` and `upper` are in fish. They are NaN where the method gives no
            number, and `flags` then says why.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import pandas as pd
        >>> import spawnest
        >>> counts = pd.DataFrame(
        ...     {"date": ["2021-10-01", "2021-10-11", "2021-10-21"], "count": [0, 120, 0]}
        ... )
        >>> table = spawnest.estimate(counts, method="trapezoid", survey_life=12, detection=0.5)
        >>> table[["season", "method", "estimate"]]
           season     method  estimate
        0    2021  trapezoid     200.0
    """
    return data_frame(COLUMNS, (result.row() for result in estimate_results(source, locals())))


def estimate_results(
    source: Source,
    keywords: Keywords,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Result]:
    """Do the work of `estimate`. `keywords` holds the values of all its keywords."""
    names = dict.fromkeys(map(str, as_list(keywords["method"]) or DEFAULT_METHODS))
    methods, options = list(map(known_method, names)), fit_options(keywords)
    seasons, results = read_seasons(source, keywords, methods), []
    for result in estimate_seasons(seasons, methods, options):
        results.append(result)
        on_progress(len(results), len(seasons) * len(methods))
    return results
