"""The report on Scheuerell (2019), with the published numbers beside ours."""

from pathlib import Path

import numpy as np
from markupsafe import Markup
from scipy.stats import spearmanr

from spawnest.messages import listing
from spawnest.pipeline.store.populations import BASE, read_fit
from spawnest.population.comparison import Gain, gain_of, ranks_of
from spawnest.population.fit import MOST_PARETO_K, limits
from spawnest.population.returns import Errors
from spawnest.reports.markup import bullets, join, picture, table, tag, with_error
from spawnest.reports.plots.population import draw_modes, draw_ricker
from spawnest.reports.plots.style import png
from spawnest.reports.population import PopulationReport, describe
from spawnest.studies.willamette import study
from spawnest.studies.willamette.plots import draw_correlations, draw_gains, draw_pareto
from spawnest.studies.willamette.study import (
    BEST,
    LEVEL,
    MODELS,
    PUBLISHED,
    PUBLISHED_TABLE,
    SUFFIXES,
)

_ERRORS: dict[Errors, str] = {"ma1": "MA(1)", "ar1": "AR(1)"}
_FLOWS = MODELS[1:]


def _flow(metric: study.Metric) -> Markup:
    when = f"{metric.begin} to {metric.end}, lag {metric.lag}"
    what = tag("div", f"{metric.life_stage}, {metric.statistic.lower()}")
    return join([what, tag("span", when, class_="quiet", style="white-space: nowrap")])


class WillametteReport:
    def __init__(self, folder: Path) -> None:
        self.fits = {
            errors: {name: read_fit(folder / "fits" / f"{name}{suffix}.npz") for name in MODELS}
            for errors, suffix in SUFFIXES.items()
        }
        self.checks = {
            errors: {name: fit.checks for name, fit in fits.items()}
            for errors, fits in self.fits.items()
        }
        self.best = PopulationReport(study.returns_of(BEST), self.fits["ma1"][BEST], LEVEL)

    def _gains(self, errors: Errors) -> dict[str, Gain | None]:
        checks = self.checks[errors]
        return {name: gain_of(checks[name], checks[BASE]) for name in _FLOWS}

    def _finding(self, errors: Errors) -> tuple[list[str], str]:
        """The metrics that are favoured, and the evidence."""
        gains = {name: gain for name, gain in self._gains(errors).items() if gain}
        if not gains:
            return [], f"With {_ERRORS[errors]} errors, too few fits converged to compare any."
        best = max(gains, key=lambda name: gains[name].gain)
        effects = (limits(self.fits[errors][name].parameters["gamma"], LEVEL) for name in gains)
        return [name for name, gain in gains.items() if gain.is_clear(len(_FLOWS))], (
            f"With {_ERRORS[errors]} errors, {sum(g.gain > 0 for g in gains.values())} of the "
            f"{len(gains)} flow models that converged predict held-out years better than the model "
            f"with no flow. The best, model {best}, gains {gains[best].gain:.1f} ± "
            f"{gains[best].se:.1f} in log density. The effect's interval leaves out zero in "
            f"{sum(lower * upper > 0 for _, lower, upper in effects)} of them; chance alone "
            f"would give {(1 - LEVEL) * len(gains):.1f}."
        )

    def verdict(self) -> Markup:
        favoured, evidence = zip(*map(self._finding, SUFFIXES), strict=True)
        if names := sorted({name for some in favoured for name in some}, key=int):
            said = f"The data favour the flow metric of model {listing(names)}."
        else:
            said = "The data do not favour any flow metric, once it is allowed that 32 were tried."
        return join([tag("p", tag("b", said)), bullets(evidence)])

    def beside_published(self) -> Markup:
        rows = []
        for name, printed in PUBLISHED.items():
            words, form = describe(name)
            if name == "gamma":
                words, form = "Effect of 1,000 cfs on log productivity", ".4f"
            ours = (
                limits(fits[BEST].parameters[name], LEVEL).tolist() for fits in self.fits.values()
            )
            cells = (f"{a:{form}} ({b:{form}} to {c:{form}})" for a, b, c in (printed, *ours))
            rows.append([words.split(":")[0], *cells])
        headers = ["Model 25", "Published", *(f"Ours, {label}" for label in _ERRORS.values())]
        return join([table(headers, rows, range(1, 4)), self.best.checks()])

    def figures(self) -> Markup:
        alpha, beta = (float(np.median(self.best.fit.parameters[n])) for n in ("alpha", "beta"))
        caption = "Figure 1. The Ricker curve, drawn with model 25's medians."
        return join(
            [
                picture(png(draw_ricker(alpha, beta)), "The Ricker curve", caption),
                self.best.spawners("Figure 2. "),
                self.best.recruitment("Figure 3. "),
                self.best.replacement("Figure 4. ", "The report has 4 of 15."),
                self.best.covariate("Highest flow (1,000 cfs)", "Figure 5. "),
                self.best.process_errors("Figure 6. "),
            ]
        )

    def table_1(self) -> Markup:
        about, gains, ranks = study.metrics(), self._gains("ma1"), ranks_of(self.checks["ma1"])
        rows = []
        for name, (parameters, looic, se) in PUBLISHED_TABLE.items():
            checks, gain, one = self.checks["ma1"][name], gains.get(name), about.get(name)
            ours = with_error(f"{checks.loo.looic:.1f}", f"{checks.loo.se:.0f}")
            rows.append(
                [
                    name,
                    _flow(one) if one else "No flow",
                    f"{parameters:.0f}",
                    with_error(f"{looic:.1f}", f"{se:.0f}"),
                    f"{checks.loo.effective_parameters:.0f}",
                    ours,
                    f"{checks.loo.unreliable} of {len(checks.loo.pareto_k)}",
                    with_error(f"{gain.gain:+.1f}", f"{gain.se:.1f}") if gain else "",
                    str(ranks.get(name, "not converged")),
                ]
            )
        published, ours_headers = ("Published p", "Published LOOIC"), ("Our p", "Our LOOIC")
        checked = (f"Pareto k over {MOST_PARETO_K}", "Held-out gain", "Held-out rank")
        headers = ["Model", "Flow", *published, *ours_headers, *checked]
        return table(headers, rows, range(2, 9))

    def ranking(self) -> Markup:
        checks = {name: one for name, one in self.checks["ma1"].items() if one.converged}
        ours, theirs = (
            [c.loo.looic for c in checks.values()],
            [PUBLISHED_TABLE[n][1] for n in checks],
        )
        high = [one.loo.unreliable for one in checks.values()]
        said = (
            f"The published LOOIC spans {np.ptp(theirs):.0f} and ours {np.ptp(ours):.0f}. The rank "
            f"correlation of the two is {spearmanr(ours, theirs).statistic:.2f}. Neither can be "
            f"trusted: in each of our fits, {min(high)} to {max(high)} of the 35 observations have "
            f"a Pareto k above {MOST_PARETO_K}, the orange line."
        )
        return join([tag("p", said), picture(png(draw_pareto(checks)), "Pareto k by model")])

    def gains(self) -> Markup:
        figure = draw_gains({label: self._gains(errors) for errors, label in _ERRORS.items()})
        return picture(png(figure), "Gain of each flow model", "Bars span two standard errors.")

    def modes(self) -> Markup:
        shown = {
            f"Model {name}, {label}": self.fits[errors][name]
            for name in (BASE, BEST)
            for errors, label in _ERRORS.items()
        }
        shares = (f"{(fit.parameters['phi'] > 0.9).mean():.0%}" for fit in shown.values())
        caption = (
            f"Each colour is a chain. Phi is above 0.9 in {listing(list(shares))} of the draws."
        )
        return picture(png(draw_modes(shown)), "Phi and the observation sd, by chain", caption)

    def correlations(self) -> Markup:
        flows = [study.returns_of(name) for name in _FLOWS]
        found = np.corrcoef([np.asarray(one.covariate)[: one.broods] for one in flows])
        close = (abs(np.triu(found, 1)) > 0.7).sum()
        caption = f"{close} pairs of metrics have a correlation beyond 0.7, over the 16 broods."
        return picture(png(draw_correlations(found)), "Correlations of the flow metrics", caption)
