"""`spawnest.likelihood`: the 2017 model's log-likelihood at given parameters."""

import math
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, cores_to_use, read_options
from spawnest.api.sources import Source, Surveys, only_season
from spawnest.api.values import a_date, as_pairs, one_of, whole_number
from spawnest.data.limits import PARTICLES, REPLICATES
from spawnest.data.season import date_of, day_number
from spawnest.errors import InputError, warn_of_input
from spawnest.models.simonis2017.likelihood import (
    bind,
    exact_likelihood,
    filtered_likelihood,
    parse_parameters,
)

if TYPE_CHECKING:
    import pandas as pd


@public
def likelihood(
    source: Source,
    *,
    start: date | str,
    set: Pairs,
    method: str = "state-space-2017",
    particles: int = 10_000,
    replicates: int = 10,
    filter: str = "auto",
    seed: int = 1,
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
) -> "pd.DataFrame":
    """Compute the log-likelihood of one season under the model of Simonis and Caldwell (2017).

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate].

    Args:
        source: The path of a survey file, or a pandas data frame, with one season.
        start: A date on which the stream is empty, such as `"2021-09-17"`.
        set: The parameters `theta`, `a0`, `a1`, `a2`, `mu0`, `mu1` and `rho`, as a dictionary.
            Rates are per day.
        method: The model. Only `state-space-2017` takes given parameters.
        particles: The particles in each filter.
        replicates: The number of independent filters.
        filter: `bootstrap` or `guided` for a particle filter. `auto` uses the exact forward
            algorithm, and the guided filter if the run is too large for that.

    Returns:
        One row, with `loglik`, its Monte Carlo standard error `se`, the `seconds` that one
            replicate took, the `filter` used, and `failed_on`. If every particle failed, `loglik`
            is minus infinity and `failed_on` is the date of that survey.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import pandas as pd
        >>> import spawnest
        >>> days = ["10-07", "10-15", "10-22", "10-30", "11-05", "11-14", "11-23", "12-04"]
        >>> counts = pd.DataFrame(
        ...     {"date": ["2021-" + day for day in days], "count": [2, 11, 27, 61, 48, 66, 37, 19]}
        ... )
        >>> values = dict(theta=0.8, a0=-17.5, a1=12.4, a2=-15.3, mu0=0.04, mu1=0.06, rho=0.7)
        >>> table = spawnest.likelihood(counts, start="2021-09-17", set=values)
        >>> round(float(table.loglik[0]), 4)
        -34.1913
    """
    surveys = Surveys(
        source,
        read_options(
            column=column,
            where=where,
            sheet=sheet,
            layout=layout,
            same_day=same_day,
            mapping=mapping,
            rename=rename,
            season=season,
            day_first=day_first,
        ),
    )
    record = likelihood_record(
        surveys, start, set, method, particles, replicates, filter, seed, cores
    )
    return data_frame(list(record), [list(record.values())])


def likelihood_record(
    surveys: Surveys,
    first_day: object,
    values: Pairs,
    method: str,
    particles: int,
    replicates: int,
    which_filter: str,
    seed: int,
    cores: int | None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[str, str | float | None]:
    """Do the work of `likelihood`."""
    if method != "state-space-2017":
        raise InputError(f"--method {method}: only state-space-2017 takes given parameters.")
    chosen = one_of("filter", which_filter, ("auto", "bootstrap", "guided"))
    particles = whole_number("particles", particles, PARTICLES)
    replicates = whole_number("replicates", replicates, REPLICATES)
    seed, cores = whole_number("seed", seed), cores_to_use(cores)
    parameters = parse_parameters(as_pairs(values))
    season = only_season(surveys)
    start = day_number(a_date("start", first_day), season.key.season)
    model = bind(season, start, parameters)

    found = exact_likelihood(model, parameters) if chosen == "auto" else None
    if found is None:
        model = model._replace(guided=chosen != "bootstrap")
        found = filtered_likelihood(
            model, parameters, particles, replicates, seed, cores, on_progress
        )
    score, failed_on = found.score, None
    if score.failed_at is not None:
        failed_on = str(date_of(season.days[score.failed_at], season.key.season))
        warn_of_input(
            f"every particle failed at the survey of {failed_on}, so the log-likelihood is minus "
            "infinity. Try more particles or other parameters."
        )
    return {
        "loglik": score.loglik,
        "se": score.se if math.isfinite(score.se) else None,
        "seconds": found.seconds,
        "filter": found.filter,
        "failed_on": failed_on,
    }
