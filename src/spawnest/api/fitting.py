"""`spawnest.fit`: one season's state-space fit, with its profile and its figure."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from spawnest.analysis.checks import warnings_of
from spawnest.analysis.estimating import fit_season
from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, assumptions, fit_options, read_options
from spawnest.api.sources import Source, Surveys, only_season
from spawnest.api.values import one_of
from spawnest.arrays import FloatArray
from spawnest.data.estimate import Result
from spawnest.errors import warn_of_input
from spawnest.evidence.live.state_space import STATE_SPACE_METHODS, Fit
from spawnest.seeds import generator

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_DRAWS = 4000


class SeasonFit:
    """The result of [`fit`][spawnest.fit].

    Attributes:
        estimate: The escapement in fish, or `None` if the season could not be fitted.
        lower: The lower limit of the interval in fish, or `None` if the counts set none.
        upper: The upper limit of the interval in fish, or `None` if the counts set none.
        level: The level of the interval.
        flags: The codes of the flags on this estimate.
        diagnostics: Measures of the fit's quality, such as `mc_error`, the Monte Carlo error.
    """

    def __init__(self, fitted: Fit, result: Result) -> None:
        self._fitted, self._result = fitted, result
        self.estimate: float | None = result.estimate
        self.lower: float | None = result.lower
        self.upper: float | None = result.upper
        self.level: float = result.level
        self.flags: tuple[str, ...] = tuple(result.flags)
        self.diagnostics: Mapping[str, float | None] = dict(result.diagnostics)

    def __repr__(self) -> str:
        shown = ("estimate", "lower", "upper", "level", "flags")
        return f"SeasonFit({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def profile(self) -> "pd.DataFrame":
        """The profile likelihood: `escapement` in fish, `loglik` and its standard error `se`."""
        points = self._fitted.profile
        rows = ((np.exp(p.parameters[0]), p.score.loglik, p.score.se) for p in points)
        return data_frame(("escapement", "loglik", "se"), rows)

    @property
    def draws(self) -> FloatArray:
        """4,000 draws of the escapement in fish, in proportion to the smoothed profile likelihood.

        Use them to carry the uncertainty into your own calculations. The array is empty if the
        season could not be fitted.
        """
        if (interval := self._fitted.interval) is None:
            return np.empty(0)
        shares = (np.arange(_DRAWS) + 0.5) / _DRAWS
        log_fish = np.interp(shares, interval.weights.cumsum(), interval.grid)
        rng = generator(self._fitted.options.seed, *self._result.key, "draws")
        return np.asarray(rng.permutation(np.exp(log_fish)))

    def plot(self) -> "Figure":
        """Return a matplotlib figure of the counts, fitted run, searches and profile."""
        from spawnest.reports.plots.season import draw_fit

        return draw_fit(self._fitted)


@public
def fit(
    source: Source,
    *,
    method: str = "state-space",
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
) -> SeasonFit:
    """Fit a state-space model to one season, and keep the details of the fit.

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate], which gives
    the same numbers.

    Args:
        source: The path of a survey file, or a pandas data frame. It must hold one season, or
            `where` must pick one.
        method: `state-space` or `state-space-2017`.
        survey_life: The mean time that a fish can be counted, in days.

    Returns:
        The estimate and its interval in fish, with the profile, draws, diagnostics and figure.

    Raises:
        InputError: The table or a keyword is wrong, or the table holds several seasons.

    Examples:
        >>> import spawnest
        >>> fitted = spawnest.fit(spawnest.simulate(escapement=1000), effort="quick")
        >>> fitted.lower < 1000 < fitted.upper
        True
        >>> list(fitted.profile.columns), len(fitted.draws)
        (['escapement', 'loglik', 'se'], 4000)
        >>> figure = fitted.plot()
    """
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
    )
    name, options = (
        one_of("method", method, STATE_SPACE_METHODS),
        fit_options(level=level, seed=seed, effort=effort, cores=cores),
    )
    found = fit_season(only_season(Surveys(source, reading, given, known), [name]), name, options)
    assert found.fit
    warn_of_input(*warnings_of(found.results))
    return SeasonFit(found.fit, found.results[0])
