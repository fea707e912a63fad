"""The figures and tables of Holt (2006), with the published numbers beside ours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from spawnest.design.trend_tests import TESTS
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import png
from spawnest.reports.blocks import Cell, Picture, Row, Table, bold, with_error
from spawnest.studies.holt import plots, published
from spawnest.studies.holt.scenarios import SCENARIOS
from spawnest.studies.holt.table import PowerTable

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
        return "" if math.isnan(power) else with_error(f"{100 * power:.0f}", f"{100 * se:.1f}")

    def claims(self, claims: Iterable[published.PublishedPower]) -> Table:
        """Return a table that compares each power stated in the thesis with ours."""
        rows: list[Row] = [
            [
                claim.scenario,
                METHODS[claim.method].label,
                str(claim.surveys),
                f"{claim.relation} {claim.power}".removeprefix("about "),
                *(self._cell(*claim[:3], test) for test in TESTS),
                "yes" if self.table.agrees_with(claim) else bold("no"),
            ]
            for claim in claims
        ]
        powers = ["Thesis, %", "Ours, published test", "Ours, calibrated"]
        return Table(["Scenario", "Method", "Surveys", *powers, "Agrees"], rows, range(2, 6))

    def posteriors(self) -> Picture:
        """Return Figure 4, the posterior of the rate of change in two example trials."""
        caption = (
            "Figure 4. Two trials of a five-survey peak count, picked to match the thesis's 3% and "
            "86%. The first detects the decline and the second misses it. The calibrated test's "
            "value is in brackets."
        )
        return Picture(png(plots.draw_posteriors(self.examples)), "Two trials' rates", caption)

    def baseline(self) -> Picture:
        """Return Figure 5, the power and the false alarms in the baseline scenario."""
        caption = (
            "Figure 5, with false alarms below it. Rings are the values in the thesis's text; "
            "those of the mean count at five and seven surveys are lower bounds. Bars are one "
            "Monte Carlo standard error."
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

    def scenarios(
        self, caption: str, named: Mapping[str, str], methods: Sequence[str] = plots.THESIS_METHODS
    ) -> Picture:
        """Return a figure of power, with a line for each scenario. `named` gives their labels."""
        figure = plots.draw_scenarios(self.table, named, methods)
        return Picture(png(figure), "Power against surveys a year", caption)

    def contours(self, caption: str, sweep: str, label: str) -> Picture:
        """Return a contour plot of power against surveys a year and the quantity `sweep`."""
        figure = plots.draw_contours(self.table, sweep, label)
        return Picture(png(figure), "Contours of power", f"{caption} The red line is 80%.")

    def table_8(self, sweep: str, title: str) -> Table:
        """Return half of Table 8: the fewest years or the least decline that gives 80% power.

        `sweep` is "years" or "decline".
        """
        thesis = published.FEWEST_YEARS if sweep == "years" else published.LEAST_DECLINE
        rows: list[Row] = []
        for method, printed in thesis.items():
            rows.append([bold(METHODS[method].label), "Thesis", *printed])
            for test in TESTS:
                least = self.table.least(sweep, method, test)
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
        reused = figures.scenario.str.startswith("years_") & (figures.scenario != "years_20")
        once = figures[~reused & (figures.test == TESTS[0]) & (figures.scenario != "zeros_dropped")]
        sums = once.groupby("method", sort=False)[["years", "years_without_index"]].sum()
        rows: list[Row] = [
            [METHODS[str(method)].label, f"{row.years:,}", f"{row.years_without_index:,}"]
            for method, row in sums.iterrows()
        ]
        return Table(["Method", "Simulated years", "Fits that failed"], rows, range(1, 3))
