"""The figures and tables of Holt (2006), with the published numbers beside ours."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from spawnest.design.trend_tests import TESTS
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import png
from spawnest.reports.assembler import View
from spawnest.reports.blocks import Cell, Picture, Row, Table, bold, with_error
from spawnest.studies.claims import compare
from spawnest.studies.holt import plots, published
from spawnest.studies.holt.claims import UNCHECKED, all_claims, trials_ratio
from spawnest.studies.holt.scenarios import SCENARIOS
from spawnest.studies.holt.table import SWEEPS, PowerTable

_DESIGNS = (("peak", 1), ("peak", 8), ("mean", 5), ("mean", 8), ("trapezoid", 8), ("hilborn", 8))


class HoltReport:
    """Makes the study's tables and figures from the results in one folder."""

    def __init__(self, folder: Path) -> None:
        self.table = PowerTable(pd.read_csv(folder / "figures.csv"))
        self.examples = pd.read_csv(folder / "examples.csv")

    def _cell(
        self, scenario: str, method: str, surveys: int, test: str = "published"
    ) -> str | Cell:
        """Return the power in percent with its standard error, or a blank if it was not run."""
        power, se = self.table.power(scenario, method, surveys, test)
        return "" if math.isnan(power) else with_error(f"{power:.0f}", f"{se:.1f}")

    def claims(self, seed: int) -> list[View]:
        """Return every numerical claim of the thesis beside our result."""
        return compare(all_claims(self.table, seed), UNCHECKED, trials_ratio(self.table))

    def posteriors(self) -> Picture:
        """Return Figure 4, the posterior of the rate of change in two example trials."""
        ours, theirs = (
            " and ".join(f"{chance:.0%}" for chance in chances)
            for chances in (self.examples.published, published.FIGURE_4)
        )
        caption = (
            f"Figure 4. Two trials of a five-survey peak count. The chance of a milder decline is "
            f"{ours}. They were picked to match the thesis's {theirs}. The calibrated test's value "
            "is in brackets."
        )
        return Picture(png(plots.draw_posteriors(self.examples)), "Two trials' rates", caption)

    def baseline(self) -> Picture:
        """Return Figure 5, the power and the false alarms in the baseline scenario."""
        powers = (
            f"{METHODS[method].label} {self.table.power('baseline', method, 8).value:.0f}%"
            for method in plots.THESIS_METHODS
        )
        caption = (
            "Figure 5, with false alarms below it. Rings are the thesis's values. Bars are one "
            "Monte Carlo standard error. Power with eight surveys, under the published test: "
            f"{', '.join(powers)}."
        )
        return Picture(png(plots.draw_baseline(self.table)), "Power in the baseline", caption)

    def errors(self) -> Table:
        """Return each method's range of false alarms and its largest bias, in the baseline."""

        def spread(rows: pd.DataFrame, column: str, form: str) -> Cell:
            low, high, se = rows[column].min(), rows[column].max(), rows[f"{column}_se"].mean()
            return with_error(f"{100 * low:{form}} to {100 * high:{form}}", f"{100 * se:.1f}")

        lines: list[Row] = []
        for method in (*plots.THESIS_METHODS, "state-space"):
            rows = [self.table.rows("baseline", method, test) for test in TESTS]
            worst = rows[0].iloc[int(rows[0].rate_bias.abs().argmax())]
            lines.append(
                [
                    METHODS[method].label,
                    f"{rows[0].trials.min():,}",
                    *(spread(of_test, "false_alarms", ".0f") for of_test in rows),
                    with_error(f"{100 * worst.rate_bias:+.1f}", f"{100 * worst.rate_bias_se:.1f}"),
                    str(worst.name),
                ]
            )
        false = [f"False alarms, {test}, %" for test in TESTS]
        headers = ["Method", "Trials", *false, "Largest bias of the rate, %", "At surveys"]
        return Table(headers, lines, range(1, 6))

    def _spread(self, named: Mapping[str, str], method: str) -> str:
        """Say how far the scenarios differ in a method's power with eight surveys."""
        powers = sorted((self.table.power(name, method, 8), label) for name, label in named.items())
        (low, worst), (high, best) = powers[0], powers[-1]
        difference, name = high.minus(low), METHODS[method].label
        if difference.value <= 2 * difference.se:
            return f"{name}: {low.value:.0f}% to {high.value:.0f}%, no clear difference."
        return f"{name}: from {low.value:.0f}% ({worst}) to {high.value:.0f}% ({best})."

    def scenarios(
        self, title: str, named: Mapping[str, str], methods: Sequence[str] = plots.THESIS_METHODS
    ) -> Picture:
        """Return a figure of power, with a line for each scenario. `named` gives their labels."""
        figure = plots.draw_scenarios(self.table, named, methods)
        found = " ".join(self._spread(named, method) for method in methods)
        caption = (
            f"{title} With eight surveys and the published test, the results are these. {found}"
        )
        return Picture(png(figure), "Power against surveys a year", caption)

    def _least(self, sweep: str, method: str, test: str = "published") -> dict[int, str]:
        """Return a row of Table 8 as text, by number of surveys."""
        last = SWEEPS[sweep][-1]
        return {
            surveys: f">{last}" if least > last else f"{least:.0f}"
            for surveys, (least, _) in self.table.least(sweep, method, test).items()
        }

    def sweep(self, title: str, sweep: str, label: str) -> Picture:
        """Return a figure of power against surveys a year and the quantity `sweep`."""
        least = (f"{METHODS[m].label} {self._least(sweep, m)[8]}" for m in plots.THESIS_METHODS)
        caption = (
            f"{title} The thesis draws contours; here each cell is one simulated case. A dot marks "
            "the first cell with 80% power. Its error bar is mostly smaller than the dot. With "
            f"eight surveys and the published test, that cell is: {', '.join(least)}."
        )
        return Picture(png(plots.draw_sweep(self.table, sweep, label)), "A map of power", caption)

    def table_8(self, sweep: str, title: str) -> Table:
        """Return half of Table 8: the fewest years or the least decline that gives 80% power.

        `sweep` is "years" or "decline".
        """
        rows: list[Row] = []
        for method, printed in published.TABLE_8[sweep].items():
            rows.append([bold(METHODS[method].label), "Thesis", *printed])
            for test in TESTS:
                least = self._least(sweep, method, test)
                rows.append(["", f"Ours, {test}", *(least.get(n, "") for n in range(1, 9))])
        return Table([title, "Surveys a year", *map(str, range(1, 9))], rows, range(2, 10))

    def varying_surveys(self) -> Table:
        """Return the table of power when the number of surveys varies between years."""
        rows: list[Row] = []
        for name, scenario in SCENARIOS.items():
            if scenario.surveys_vary:
                fewest, most = scenario.surveys[0], scenario.surveys[-1]
                for label, source in (
                    (bold(f"{fewest} to {most}"), name),
                    (Cell(f"always {fewest}"), "baseline"),
                ):
                    rows.append([label, *(self._cell(source, m, fewest) for m in scenario.methods)])
        methods = (METHODS[method].label for method in plots.THESIS_METHODS)
        return Table(["Surveys a year", *methods], rows, range(1, 5))

    def choices(self, named: Mapping[str, str]) -> Table:
        """Return the table of power under each choice that the thesis leaves open."""
        headers = ["Choice", *(f"{METHODS[method].label}, {n}" for method, n in _DESIGNS)]
        rows: list[Row] = [
            [label, *(self._cell(name, *design) for design in _DESIGNS)]
            for name, label in named.items()
        ]
        return Table(headers, rows, range(1, 7))

    def failures(self) -> Table:
        """Return the table of how many simulated years each method failed to fit."""
        figures = self.table.figures
        # Scenarios with fewer years reuse the fits of the 20-year one, so those fits count once.
        reused = figures.scenario.str.contains(r"years_(?!20)")
        once = figures[~reused & (figures.test == TESTS[0]) & (figures.scenario != "zeros_dropped")]
        sums = once.groupby("method", sort=False)[["years", "years_without_index"]].sum()
        rows: list[Row] = [
            [METHODS[str(method)].label, f"{row.years:,}", f"{row.years_without_index:,}"]
            for method, row in sums.iterrows()
        ]
        return Table(["Method", "Simulated years", "Fits that failed"], rows, range(1, 3))
