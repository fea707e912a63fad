"""Table 1 and Figure 5 of Szerlong and Rundio (2008), for the example's seasons."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from spawnest.arrays import FloatArray
from spawnest.data.choices import Likelihood
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.szerlong import szerlong
from spawnest.evidence.live.szerlong_curve import Mortality, Series, present
from spawnest.inference.least_squares import Minima
from spawnest.plot_style import png
from spawnest.reports.blocks import Paragraph, Picture, Row, Table
from spawnest.studies.example_seasons import LABEL, draw_curves, example_seasons

_MODELS: dict[Mortality, str] = {"linear": "Changing mortality", "constant": "Constant mortality"}
_LIKELIHOODS: tuple[Likelihood, ...] = ("beta-binomial", "poisson")
_DETECTIONS = (0.22, 0.5, 0.7)
_FEWEST_SURVEYS = 6
"""The model with changing mortality has five parameters."""


@dataclass(frozen=True)
class _Run:
    """A season's surveys from `first_day`, the day on which its fish begin to arrive."""

    season: SeasonData
    first_day: float

    def fit(self, mortality: Mortality, likelihood: Likelihood, seen: FloatArray) -> Minima:
        days = self.season.days - self.first_day
        return Series(days[None], self.season.counts[None], seen, likelihood).fit(mortality)


class ExampleFits:
    """The paper's two mortality models, fitted to the example's seasons."""

    def __init__(self) -> None:
        self.runs = []
        for season in example_seasons():
            found = szerlong(season, FitOptions(effort="quick")).diagnostics
            first_day = found.get("first_day", np.inf)
            if (used := season.days >= first_day).sum() >= _FEWEST_SURVEYS:
                self.runs.append(_Run(season.keep(used), first_day))

    def figure_5(self) -> Picture:
        """Return each season's counts, with the curves of both mortality models."""
        curves = []
        for run in self.runs:
            days, seen = np.linspace(run.first_day, run.season.days[-1], 200), run.season.seen_share
            fits = {name: run.fit(m, "poisson", seen).parameters[0] for m, name in _MODELS.items()}
            curves.append({n: (days, present(days - days[0], fit)) for n, fit in fits.items()})
        caption = (
            f"Figure 5, {LABEL}. These are the {len(self.runs)} seasons with {_FEWEST_SURVEYS} or "
            "more surveys from the start of the run. The fits are Poisson, at the crew's detection."
        )
        figure = draw_curves([run.season for run in self.runs], curves)
        return Picture(png(figure), "Counts and fitted runs", caption)

    def table_1(self) -> tuple[Paragraph, Table]:
        """Return the fits of the season with most surveys, at the paper's three detections."""
        run = max(self.runs, key=lambda one: one.season.days.size)
        rows: list[Row] = []
        for likelihood, detection in product(_LIKELIHOODS, _DETECTIONS):
            seen = np.full(run.season.days.size, detection)
            fits = {model: run.fit(model, likelihood, seen) for model in _MODELS}
            g_squared = max(float(fits["constant"].squares[0] - fits["linear"].squares[0]), 0)
            test = f"{g_squared:,.1f}", f"{special.chdtrc(1, g_squared):.2g}"
            for model, fit in fits.items():
                fish, _, _, theta0, theta1 = fit.parameters[0]
                about = likelihood.capitalize(), f"{detection:g}", _MODELS[model]
                values = f"{fit.squares[0]:,.1f}", f"{fish:,.0f}", f"{theta0:.3f}", f"{theta1:z.5f}"
                rows.append([*about, *values, *(test if model == "linear" else ("", ""))])
        said = (
            f"Table 1, {LABEL}. The season is {run.season.key.season}, which has most surveys. The "
            "detections are the paper's. We give the deviance, which is twice the paper's -ln L "
            "plus a constant. G² tests changing against constant mortality."
        )
        headers = ["Likelihood", "Detection", "Model", "Deviance", "Escapement", "θ0", "θ1"]
        return Paragraph(said), Table([*headers, "G²", "P"], rows, range(3, 9))
