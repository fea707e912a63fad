"""The report on Holt (2006): its figures and tables, with the published numbers beside ours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd
from markupsafe import Markup

from spawnest.design.trend_tests import TESTS
from spawnest.estimators.registry import METHODS
from spawnest.reports.markup import picture, table, tag, with_error
from spawnest.reports.plots.style import png
from spawnest.studies.holt import plots, published
from spawnest.studies.holt.scenarios import SCENARIOS
from spawnest.studies.holt.table import PowerTable

_DESIGNS = (("peak", 1), ("peak", 8), ("mean", 5), ("mean", 8), ("trapezoid", 8), ("hilborn", 8))


class HoltReport:
    def __init__(self, folder: Path) -> None:
        self.table = PowerTable(pd.read_csv(folder / "figures.csv"))
        self.examples = pd.read_csv(folder / "examples.csv")

    def _cell(self, scenario: str, method: str, surveys: int, test: str = "published") -> str:
        power, se = self.table.power(scenario, method, surveys, test)
        return "" if math.isnan(power) else with_error(f"{100 * power:.0f}", f"{100 * se:.1f}")

    def claims(self, claims: Iterable[published.Claim]) -> Markup:
        rows = (
            [
                claim.scenario,
                METHODS[claim.method].label,
                str(claim.surveys),
                f"{claim.relation} {claim.power}".removeprefix("about "),
                *(self._cell(*claim[:3], test) for test in TESTS),
                "yes" if self.table.bears_out(claim) else tag("b", "no"),
            ]
            for claim in claims
        )
        powers = ["Thesis, %", "Ours, published test", "Ours, calibrated"]
        return table(["Scenario", "Method", "Surveys", *powers, "Agrees"], rows, range(2, 6))

    def posteriors(self) -> Markup:
        caption = (
            "Figure 4. Two trials of a five-survey peak count, picked to match the thesis's 3% and "
            "86%. The first detects the decline and the second misses it. The calibrated test's "
            "figure is in brackets."
        )
        return picture(png(plots.draw_posteriors(self.examples)), "Two trials' rates", caption)

    def baseline(self) -> Markup:
        caption = (
            "Figure 5, with false alarms below it. Rings are the figures in the thesis's text; "
            "those of the mean count at five and seven surveys are lower bounds. Bars are one "
            "Monte Carlo standard error."
        )
        return picture(png(plots.draw_baseline(self.table)), "Power in the baseline", caption)

    def errors(self) -> Markup:
        """False alarms and bias in the baseline, over all of a method's numbers of surveys."""

        def spread(rows: pd.DataFrame, column: str, form: str) -> Markup:
            low, high, se = rows[column].min(), rows[column].max(), rows[f"{column}_se"].mean()
            return with_error(f"{100 * low:{form}} to {100 * high:{form}}", f"{100 * se:.1f}")

        lines = []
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
        return table(headers, lines, range(1, 6))

    def scenarios(
        self, caption: str, named: Mapping[str, str], methods: Sequence[str] = plots.THESIS_METHODS
    ) -> Markup:
        figure = plots.draw_scenarios(self.table, named, methods)
        return picture(png(figure), "Power against surveys a year", caption)

    def contours(self, caption: str, sweep: str, label: str) -> Markup:
        figure = plots.draw_contours(self.table, sweep, label)
        return picture(png(figure), "Contours of power", f"{caption} The red line is 80%.")

    def table_8(self, sweep: str, title: str) -> Markup:
        thesis = published.FEWEST_YEARS if sweep == "years" else published.LEAST_DECLINE
        rows: list[list[str]] = []
        for method, printed in thesis.items():
            rows.append([tag("b", METHODS[method].label), "Thesis", *printed])
            for test in TESTS:
                least = self.table.least(sweep, method, test)
                rows.append(["", f"Ours, {test}", *(least.get(n, "") for n in range(1, 9))])
        return table([title, "Surveys a year", *map(str, range(1, 9))], rows, range(2, 10))

    def varying_surveys(self) -> Markup:
        rows = []
        for name, scenario in SCENARIOS.items():
            if scenario.surveys_vary:
                fewest, most = scenario.surveys[0], scenario.surveys[-1]
                for label, source in (
                    (tag("b", f"{fewest} to {most}"), name),
                    (f"always {fewest}", "baseline"),
                ):
                    rows.append([label, *(self._cell(source, m, fewest) for m in scenario.methods)])
        methods = (METHODS[method].label for method in plots.THESIS_METHODS)
        return table(["Surveys a year", *methods], rows, range(1, 5))

    def choices(self, named: Mapping[str, str]) -> Markup:
        headers = ["Choice", *(f"{METHODS[method].label}, {n}" for method, n in _DESIGNS)]
        rows = (
            [label, *(self._cell(name, *design) for design in _DESIGNS)]
            for name, label in named.items()
        )
        return table(headers, rows, range(1, 7))

    def failures(self) -> Markup:
        figures = self.table.figures
        # Shorter sweeps over years reuse the longest one's fits.
        reused = figures.scenario.str.startswith("years_") & (figures.scenario != "years_20")
        once = figures[~reused & (figures.test == TESTS[0]) & (figures.scenario != "zeros_dropped")]
        sums = once.groupby("method", sort=False)[["years", "years_without_index"]].sum()
        rows = (
            [METHODS[str(method)].label, f"{row.years:,}", f"{row.years_without_index:,}"]
            for method, row in sums.iterrows()
        )
        return table(["Method", "Simulated years", "Fits that failed"], rows, range(1, 3))
