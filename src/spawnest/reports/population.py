"""The report on one population."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from spawnest.data.flags import FLAGS
from spawnest.data.formatting import fish
from spawnest.population.comparison import gain_of
from spawnest.population.fit import MOST_PARETO_K, Fit, limits
from spawnest.population.returns import Returns
from spawnest.reports.markup import bullets, join, picture, table, tag
from spawnest.reports.plots import population as plots
from spawnest.reports.plots.style import png

_MAIN = {
    "alpha": ("Productivity: recruits per spawner when there are few", ".2f"),
    "capacity": ("Capacity: the spawners that just replace themselves", ",.0f"),
    "spawners_msy": ("Spawners at maximum sustained yield", ",.0f"),
    "harvest_rate_msy": ("Harvest rate at maximum sustained yield", ".0%"),
    "gamma": ("Effect of one unit of the covariate on log productivity", ".3g"),
}
_OTHERS = {
    "beta": ("Density dependence, per spawner", ".2e"),
    "phi": ("Autocorrelation of the process errors", ".2f"),
    "process_sd": ("Process sd", ".2f"),
    "observation_sd": ("Observation sd, in years that give none", ".2f"),
    "age_precision": ("Precision of the broods' ages", ".1f"),
}


def describe(name: str) -> tuple[str, str]:
    """A parameter in words, and the format of its numbers."""
    return (_MAIN | _OTHERS).get(name) or (f"Mean share at {name.replace('_', ' ')}", ".1%")


@dataclass(frozen=True)
class PopulationReport:
    returns: Returns
    fit: Fit
    level: float

    def _interval(self) -> str:
        return f"{self.level * 100:g}% interval"

    def parameters(self, main: bool) -> Markup:
        rows = []
        for name, draws in self.fit.parameters.items():
            (words, form), (rhat, ess) = describe(name), self.fit.checks.mixing[name]
            middle, lower, upper = (f"{x:{form}}" for x in limits(draws, self.level))
            if (name in _MAIN) == main:
                rows.append(
                    [words, tag("b", middle), f"{lower} to {upper}", f"{rhat:.3f}", fish(ess)]
                )
        return table(
            ["", "Median", self._interval(), "R-hat", "Effective draws"], rows, range(1, 5)
        )

    def forecast(self) -> Markup:
        points = limits(self.fit.series["forecast"], self.level, axis=0).T
        rows = (
            [str(year), tag("b", fish(middle)), f"{fish(lower)} to {fish(upper)}"]
            for year, (middle, lower, upper) in zip(self.returns.years_ahead, points, strict=True)
        )
        return table(["Year", "Run, before harvest", self._interval()], rows, range(1, 3))

    def spawners(self, label: str = "") -> Markup:
        caption = f"{label}Spawners by year. Bands and bars span the {self._interval()}."
        figure = plots.draw_spawners(self.returns, self.fit, self.level)
        return picture(png(figure), "Spawners by year, and the forecast", caption)

    def recruitment(self, label: str = "") -> Markup:
        caption = f"{label}Recruits against spawners, with the productivity and the capacity"
        caption += "." if self.returns.covariate is None else ", at the covariate's median."
        caption += " The capacity is 0 in draws that cannot replace themselves."
        figure = plots.draw_recruitment(self.returns, self.fit, self.level)
        return picture(png(figure), "Recruits against spawners", caption)

    def replacement(self, label: str = "", more: str = "") -> Markup:
        replaced = (np.median(self.fit.recruits_per_spawner(), axis=0) > 1).sum()
        caption = f"{label}{replaced} of {self.returns.broods} broods replaced themselves. {more}"
        figure = plots.draw_replacement(self.returns, self.fit, self.level)
        return picture(png(figure), "Recruits per spawner by brood", caption)

    def covariate(self, name: str, label: str = "") -> Markup:
        figure = plots.draw_covariate(self.returns, self.fit, self.level, name)
        return picture(png(figure), "The covariate", f"{label}What each brood met, and its effect.")

    def process_errors(self, label: str = "") -> Markup:
        caption = f"{label}The part of each brood's log survival that the model leaves unexplained."
        figure = plots.draw_process_errors(self.returns, self.fit, self.level)
        return picture(png(figure), "Process errors and their autocorrelation", caption)

    def checks(self) -> Markup:
        checks = self.fit.checks
        return tag(
            "p",
            f"Over all parameters and years, R-hat is at most {checks.rhat:.3f} and there are at "
            f"least {checks.ess:,.0f} effective draws. {checks.diverged:.1%} of draws diverged. "
            f"LOOIC is {checks.loo.looic:.1f} ± {checks.loo.se:.1f}, and is not to be trusted if "
            f"Pareto k exceeds {MOST_PARETO_K}, as it does for {checks.loo.unreliable} of "
            f"{len(checks.loo.pareto_k)} observations.",
        )

    def _does_it_help(self, base: Fit) -> Markup:
        if not (gain := gain_of(self.fit.checks, base.checks)):
            return tag("p", "The fits with and without it did not all converge: no comparison.")
        verdict = "helps" if gain.is_clear() else "does not clearly help"
        return tag(
            "p",
            tag("b", f"The covariate {verdict} to predict the escapement."),
            f" With {gain.blocks} blocks of years held out in turn, it gains {gain.gain:+.1f} ± "
            f"{gain.se:.1f} in log density over the model without it.",
        )

    def page(self, base: Fit, notes: Sequence[str]) -> Markup:
        """`base` is the fit with no covariate."""
        doubts = [*(FLAGS[flag] for flag in self.fit.checks.flags), *notes]
        parts = [
            tag("div", bullets(doubts), class_="warnings") if doubts else "",
            self.parameters(main=True),
            tag("h2", "Spawners, and the runs to come"),
            self.forecast(),
            self.spawners(),
            tag("h2", "Recruitment"),
            self.recruitment(),
            self.replacement(),
            self.process_errors(),
        ]
        if self.returns.covariate is not None:
            parts += [tag("h2", "The covariate"), self._does_it_help(base), self.covariate("Value")]
        files = tag("p", "The numbers are in parameters.csv, years.csv and models.csv.")
        return join(
            [*parts, tag("h2", "The fit"), self.parameters(main=False), self.checks(), files]
        )


def index_page(populations: Sequence[tuple[str, str, Fit]], level: float) -> Markup:
    """Each population's name, folder and fit."""

    def row(name: str, folder: str, fit: Fit) -> list[str]:
        cells = []
        for parameter in ("alpha", "capacity", "spawners_msy"):
            points = (
                f"{x:{describe(parameter)[1]}}" for x in limits(fit.parameters[parameter], level)
            )
            cells.append("{} ({} to {})".format(*points) if fit.checks.converged else "")
        flags = (tag("abbr", flag, title=FLAGS[flag]) + " " for flag in fit.checks.flags)
        return [tag("a", name, href=f"{folder}/report.html"), *cells, join(flags)]

    headers = ["Population", "Productivity", "Capacity", "Spawners at maximum yield", "Flags"]
    about = tag("p", f"Medians, with {level * 100:g}% intervals.")
    return join([table(headers, (row(*one) for one in populations), range(1, 4)), about])
