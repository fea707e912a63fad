"""The results of Scheuerell (2019), with the published numbers beside ours."""

from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

from spawnest.messages import listing
from spawnest.pipeline.store.populations import BASE, read_fit
from spawnest.plot_style import png
from spawnest.population.comparison import Gain, gain_of, ranks_of
from spawnest.population.fit import MOST_PARETO_K, limits
from spawnest.population.returns import Errors
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Bullets, Cell, Paragraph, Picture, Row, Table, with_error
from spawnest.reports.plots.population import draw_modes, draw_ricker
from spawnest.reports.population import PopulationReport, describe
from spawnest.studies.claims import compare
from spawnest.studies.willamette import study
from spawnest.studies.willamette.claims import best_model_claims, table_1_claims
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


def _flow(metric: study.Metric) -> Cell:
    """Return a table cell that describes a flow metric."""
    when = f"{metric.begin} to {metric.end}, lag {metric.lag}"
    return Cell(f"{metric.life_stage}, {metric.statistic.lower()}", second_line=when)


class WillametteReport:
    """Makes the study's tables and figures from the fits in one folder."""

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

    def claims(self) -> list[View]:
        """Return every numerical claim of the published report beside our MA(1) result."""
        claims = list(best_model_claims(self.best.returns, self.best.fit))
        return compare(claims, list(table_1_claims(self.checks["ma1"])))

    def _gains(self, errors: Errors) -> dict[str, Gain | None]:
        """Return each flow model's gain in held-out log density over the model with no flow."""
        checks = self.checks[errors]
        return {name: gain_of(checks[name], checks[BASE]) for name in _FLOWS}

    def _finding(self, errors: Errors) -> tuple[list[str], str]:
        """Return the models that the data favour, and sentences that give the evidence."""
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

    def verdict(self) -> tuple[Paragraph, Bullets]:
        """Return the conclusion about flow, and the evidence under each kind of process error."""
        favoured, evidence = zip(*map(self._finding, SUFFIXES), strict=True)
        if names := sorted({name for some in favoured for name in some}, key=int):
            said = f"The data favour the flow metric of model {listing(names)}."
        else:
            said = "The data do not favour any flow metric, after correcting for the 32 tests."
        return Paragraph(lead=said), Bullets(evidence)

    def beside_published(self) -> tuple[Table, Paragraph]:
        """Return the best model's parameters beside the published ones, and its diagnostics."""
        rows = []
        for name, printed in PUBLISHED.items():
            words, form = describe(name)
            if name == "gamma":
                words, form = "Effect of 1,000 cfs on log productivity", ".4f"
            ours = (
                limits(fits[BEST].parameters[name], LEVEL).tolist() for fits in self.fits.values()
            )
            cells = (f"{a:{form}} ({b:{form}} to {c:{form}})" for a, b, c in ours)
            rows.append([words.split(":")[0], "{} ({} to {})".format(*printed), *cells])
        headers = ["Model 25", "Published", *(f"Ours, {label}" for label in _ERRORS.values())]
        return Table(headers, rows, range(1, 4)), self.best.diagnostics()

    def figures(self) -> list[Picture]:
        """Return Figures 1 to 6 of the published report, drawn from our fit."""
        alpha, beta = (float(np.median(self.best.fit.parameters[n])) for n in ("alpha", "beta"))
        caption = "Figure 1. The Ricker curve, drawn with model 25's medians."
        return [
            Picture(png(draw_ricker(alpha, beta)), "The Ricker curve", caption),
            self.best.spawners("Figure 2. "),
            self.best.recruitment("Figure 3. "),
            self.best.replacement("Figure 4. ", "The report has 4 of 15."),
            self.best.covariate("Highest flow (1,000 cfs)", "Figure 5. "),
            self.best.process_errors("Figure 6. "),
        ]

    def table_1(self) -> Table:
        """Return Table 1, the comparison of all models, with our values beside the published."""
        about, gains, ranks = study.metrics(), self._gains("ma1"), ranks_of(self.checks["ma1"])
        rows: list[Row] = []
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
        return Table(headers, rows, range(2, 9))

    def ranking(self) -> tuple[Paragraph, Picture]:
        """Return the comparison of our LOOIC with the published, and a figure of Pareto k."""
        checks = {name: one for name, one in self.checks["ma1"].items() if one.converged}
        if len(checks) < 2:
            said = "Too few of our fits converged to compare the rankings."
            return Paragraph(said), Picture(png(draw_pareto(self.checks["ma1"])), "Pareto k")
        ours, theirs = (
            [c.loo.looic for c in checks.values()],
            [PUBLISHED_TABLE[n][1] for n in checks],
        )
        high = [one.loo.unreliable for one in checks.values()]
        trust = "Ours cannot be trusted. " if max(high) else ""
        said = (
            f"The published LOOIC spans {np.ptp(theirs):.0f} and ours {np.ptp(ours):.0f}. The rank "
            f"correlation of the two is {spearmanr(ours, theirs).statistic:.2f}. {trust}In each of "
            f"our fits, {min(high)} to {max(high)} of the 35 observations have a Pareto k above "
            f"{MOST_PARETO_K}, the orange line."
        )
        return Paragraph(said), Picture(png(draw_pareto(checks)), "Pareto k by model")

    def gains(self) -> Picture:
        """Return the figure of how well each flow model predicts years that were held out."""
        figure = draw_gains({label: self._gains(errors) for errors, label in _ERRORS.items()})
        return Picture(png(figure), "Gain of each flow model", "Bars span two standard errors.")

    def modes(self) -> Picture:
        """Return the figure that shows whether the chains found different posterior modes."""
        shown = {
            f"Model {name}, {label}": self.fits[errors][name]
            for name in (BASE, BEST)
            for errors, label in _ERRORS.items()
        }
        shares = (f"{(fit.parameters['phi'] > 0.9).mean():.0%}" for fit in shown.values())
        caption = (
            f"Each colour is a chain. Phi is above 0.9 in {listing(list(shares))} of the draws."
        )
        return Picture(png(draw_modes(shown)), "Phi and the observation sd, by chain", caption)

    def correlations(self) -> Picture:
        """Return the figure of the correlations between the flow metrics."""
        flows = [study.returns_of(name) for name in _FLOWS]
        found = np.corrcoef([np.asarray(one.covariate)[: one.broods] for one in flows])
        close = (abs(np.triu(found, 1)) > 0.7).sum()
        caption = f"{close} pairs of metrics have a correlation beyond 0.7, over the 16 broods."
        return Picture(png(draw_correlations(found)), "Correlations of the flow metrics", caption)
