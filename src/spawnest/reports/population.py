"""The report on one population's model, and the page that lists all populations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from spawnest.data.formatting import fish
from spawnest.evidence.flags import FLAGS
from spawnest.plot_style import png
from spawnest.population.comparison import gain_of
from spawnest.population.fit import MOST_PARETO_K, Fit, limits
from spawnest.population.returns import Returns
from spawnest.reports.assembler import Page, View
from spawnest.reports.blocks import (
    Cell,
    Paragraph,
    Picture,
    Row,
    Table,
    Warnings,
    bold,
    interval_name,
)
from spawnest.reports.plots import population as plots

_MAIN_PARAMETERS = {
    "alpha": ("Productivity: recruits per spawner when spawners are few", ".2f"),
    "capacity": ("Capacity: the number of spawners that just replaces itself", ",.0f"),
    "spawners_msy": ("Spawners at maximum sustained yield, for median recruits", ",.0f"),
    "harvest_rate_msy": ("Harvest rate at maximum sustained yield, for median recruits", ".0%"),
    "gamma": ("Effect of one unit of the covariate on log productivity", ".3g"),
}
_OTHER_PARAMETERS = {
    "beta": ("Density dependence, per spawner", ".2e"),
    "phi": ("Autocorrelation of the process errors", ".2f"),
    "process_sd": ("Process sd", ".2f"),
    "observation_sd": ("Observation sd, for years whose data give no sd", ".2f"),
    "age_precision": ("Precision of the broods' age composition", ".1f"),
}


def describe(name: str) -> tuple[str, str]:
    """Return the label of a parameter, and the format specification for its values."""
    known = (_MAIN_PARAMETERS | _OTHER_PARAMETERS).get(name)
    return known or (f"Mean share at {name.replace('_', ' ')}", ".1%")


@dataclass(frozen=True)
class PopulationSection:
    """Everything that the page of one population shows."""

    template: ClassVar[str] = "sections/population.html"
    credit: str
    warnings: Warnings
    main_parameters: Table
    management: Sequence[View | None]
    forecast: Table
    spawners: Picture
    recruitment: Sequence[Picture]
    covariate: Sequence[Paragraph | Picture]
    """Empty if the model has no covariate."""
    other_parameters: Table
    diagnostics: Paragraph


@dataclass(frozen=True)
class PopulationReport:
    """Makes the tables and figures of one fitted population.

    Each method that makes a figure takes a `label`, such as "Figure 2. ", to start its caption.
    """

    returns: Returns
    fit: Fit
    level: float

    def parameters(self, main: bool) -> Table:
        """Return the table of the main parameters, or of all the others if `main` is False."""
        rows: list[Row] = []
        for name, draws in self.fit.parameters.items():
            (label, form), (rhat, ess) = describe(name), self.fit.checks.mixing[name]
            median, lower, upper = (f"{x:{form}}" for x in limits(draws, self.level))
            if (name in _MAIN_PARAMETERS) == main:
                rows.append([label, bold(median), f"{lower} to {upper}", f"{rhat:.3f}", fish(ess)])
        headers = ["", "Median", interval_name(self.level), "R-hat", "Effective draws"]
        return Table(headers, rows, range(1, 5))

    def forecast(self) -> Table:
        """Return the table of the forecast run size in each coming year."""
        points = limits(self.fit.series["forecast"], self.level, axis=0).T
        rows = [
            (str(year), bold(fish(median)), f"{fish(lower)} to {fish(upper)}")
            for year, (median, lower, upper) in zip(self.returns.years_ahead, points, strict=True)
        ]
        return Table(["Year", "Run, before harvest", interval_name(self.level)], rows, range(1, 3))

    def spawners(self, label: str = "") -> Picture:
        """Return the figure of the spawners in each year, with the forecast."""
        caption = f"{label}Spawners by year. Bands and bars span the {interval_name(self.level)}."
        figure = plots.draw_spawners(self.returns, self.fit, self.level)
        return Picture(png(figure), "Spawners by year, and the forecast", caption)

    def recruitment(self, label: str = "") -> Picture:
        """Return the figure of recruits against spawners, with the fitted Ricker curve."""
        caption = f"{label}Recruits against spawners, with the productivity and the capacity"
        caption += "." if self.returns.covariate is None else ", at the covariate's median."
        caption += " The capacity is 0 in draws in which the population cannot replace itself."
        figure = plots.draw_recruitment(self.returns, self.fit, self.level)
        return Picture(png(figure), "Recruits against spawners", caption)

    def replacement(self, label: str = "", remark: str = "") -> Picture:
        """Return the figure of recruits per spawner for each brood. `remark` ends its caption."""
        replaced = (np.median(self.fit.recruits_per_spawner(), axis=0) > 1).sum()
        caption = f"{label}{replaced} of {self.returns.broods} broods replaced themselves. {remark}"
        figure = plots.draw_replacement(self.returns, self.fit, self.level)
        return Picture(png(figure), "Recruits per spawner by brood", caption)

    def covariate(self, name: str, label: str = "") -> Picture:
        """Return the figure of the covariate and its effect. `name` labels the vertical axis."""
        caption = f"{label}The value of the covariate for each brood, and its effect."
        figure = plots.draw_covariate(self.returns, self.fit, self.level, name)
        return Picture(png(figure), "The covariate", caption)

    def process_errors(self, label: str = "") -> Picture:
        """Return the figure of the process errors and their autocorrelation."""
        caption = f"{label}The part of each brood's log survival that the model does not explain."
        figure = plots.draw_process_errors(self.returns, self.fit, self.level)
        return Picture(png(figure), "Process errors and their autocorrelation", caption)

    def diagnostics(self) -> Paragraph:
        """Return the paragraph on MCMC convergence and on leave-one-out cross-validation."""
        checks = self.fit.checks
        return Paragraph(
            f"Over all parameters and years, R-hat is at most {checks.rhat:.3f} and there are at "
            f"least {checks.ess:,.0f} effective draws. {checks.diverged:.1%} of draws diverged. "
            f"LOOIC is {checks.loo.looic:.1f} ± {checks.loo.se:.1f}. LOOIC is unreliable if "
            f"Pareto k exceeds {MOST_PARETO_K}, which it does for {checks.loo.unreliable} of "
            f"{len(checks.loo.pareto_k)} observations."
        )

    def _comparison(self, base: Fit) -> Paragraph:
        """Say whether the covariate improves the prediction of years that were held out."""
        if not (gain := gain_of(self.fit.checks, base.checks)):
            return Paragraph(
                "The models with and without the covariate cannot be compared, because some of "
                "their fits did not converge."
            )
        verdict = "helps" if gain.is_clear() else "does not clearly help"
        return Paragraph(
            f"With {gain.blocks} blocks of years held out in turn, it gains {gain.gain:+.1f} ± "
            f"{gain.se:.1f} in log predictive density over the model without it.",
            lead=f"The covariate {verdict} to predict the escapement.",
        )

    def page(
        self,
        title: str,
        base: Fit,
        warnings: Sequence[str],
        credit: str,
        management: Sequence[View | None],
    ) -> Page:
        """Return the population's page.

        `base` is the fit without the covariate, `warnings` come from reading the data, `credit`
        names the source of the data, and `management` shows the reference points.
        """
        has_covariate = self.returns.covariate is not None
        section = PopulationSection(
            credit=credit,
            warnings=Warnings([*(FLAGS[flag] for flag in self.fit.checks.flags), *warnings]),
            main_parameters=self.parameters(main=True),
            management=management,
            forecast=self.forecast(),
            spawners=self.spawners(),
            recruitment=[self.recruitment(), self.replacement(), self.process_errors()],
            covariate=(self._comparison(base), self.covariate("Value")) if has_covariate else (),
            other_parameters=self.parameters(main=False),
            diagnostics=self.diagnostics(),
        )
        return Page(title, [section])


def populations_page(populations: Sequence[tuple[str, str, Fit]], level: float) -> Page:
    """Return the page that lists the populations, given the name, folder and fit of each one."""

    def summary(fit: Fit, parameter: str) -> str:
        form = describe(parameter)[1]
        median, lower, upper = (f"{x:{form}}" for x in limits(fit.parameters[parameter], level))
        return f"{median} ({lower} to {upper})" if fit.checks.converged else ""

    rows: list[Row] = [
        [
            Cell(name, link=f"{folder}/report.html"),
            *(summary(fit, parameter) for parameter in ("alpha", "capacity", "spawners_msy")),
            Cell(flags=fit.checks.flags),
        ]
        for name, folder, fit in populations
    ]
    headers = ["Population", "Productivity", "Capacity", "Spawners at maximum yield", "Flags"]
    about = Paragraph(f"Each value is a median, with its {interval_name(level)} in brackets.")
    return Page("Populations", [Table(headers, rows, range(1, 4)), about])
