"""Figures 4 to 12 of Holt (2006), each under the published and the calibrated test."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure
from scipy import stats

from spawnest.design.simulated_surveys import FEWEST_SURVEYS, Stream
from spawnest.design.trend_tests import TESTS, yearly_rate
from spawnest.evidence.catalogue import METHODS
from spawnest.plot_style import GREY, new_figure
from spawnest.reports.plots.power import power_axis
from spawnest.studies.holt.published import BASELINE_POWER
from spawnest.studies.holt.scenarios import RISK, THRESHOLD_DECLINE
from spawnest.studies.holt.table import SWEEPS, PowerTable

THESIS_METHODS = tuple(FEWEST_SURVEYS)
_LINES = (("#0072B2", "o"), ("#009E73", "s"), ("#000000", "^"), ("#D55E00", "D"))
_SURVEYS = "Surveys a year"


def draw_posteriors(examples: pd.DataFrame) -> Figure:
    """Draw the posterior of the yearly rate of change in two trials, under both trend tests."""
    figure, threshold = new_figure(9.5, 3), yearly_rate(THRESHOLD_DECLINE)
    rates = np.linspace(-0.16, 0.08, 500)
    for axes, row in zip(figure.subplots(1, 2), examples.to_dict("records"), strict=True):
        published = stats.norm.pdf(rates, row["rate"], row["se"] / np.sqrt(2))
        calibrated = stats.t.pdf(rates, row["years"] - 2, row["rate"], row["se"])
        axes.fill_between(rates, published, where=list(rates > threshold), color="#cccccc")
        axes.plot(rates, published, color="black", label="Published test")
        axes.plot(rates, calibrated, color="#0072B2", label="Calibrated test")
        axes.axvline(threshold, color=GREY, linestyle="--", label="A 30% decline")
        axes.axvline(yearly_rate(Stream().decline), color=GREY, linestyle=":", label="The truth")
        title = f"Chance of a milder decline: {row['published']:.0%} ({row['calibrated']:.0%})"
        axes.set(title=title, xlabel="Yearly rate of change", ylabel="Density", ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def draw_baseline(table: PowerTable) -> Figure:
    """Draw each method's power and false alarms in the baseline, with the published values."""
    figure = new_figure(9.5, 6.2)
    panels = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=(2, 1))
    for (power, false), test in zip(panels.T, TESTS, strict=True):
        for method, marker in zip((*THESIS_METHODS, "state-space"), "^vsDo", strict=True):
            rows, look = table.rows("baseline", method, test), METHODS[method]
            style = {"color": look.colour, "marker": marker, "markersize": 4, "label": look.label}
            if method == "state-space":
                rows, style = rows.set_axis(rows.index + 0.12), style | {"linestyle": "none"}
            power.errorbar(rows.index, rows.power, rows.power_se, **style)
            false.errorbar(rows.index, rows.false_alarms, rows.false_alarms_se, **style)
        power.set_title(f"{test.capitalize()} test")
        power_axis(power)
        false.axhline(RISK, color=GREY, linewidth=0.7, linestyle=":")
        false.set_xlabel(_SURVEYS)
        false.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    for method, surveys, percent in BASELINE_POWER:
        ring = {"markerfacecolor": "none", "markersize": 10, "color": METHODS[method].colour}
        panels[0, 0].plot(surveys, percent / 100, "o", clip_on=False, **ring)
    panels[0, 0].set_ylabel("Power")
    panels[1, 0].set(ylabel="False alarms", ylim=(0, None))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def draw_scenarios(
    table: PowerTable, scenarios: Mapping[str, str], methods: Sequence[str] = THESIS_METHODS
) -> Figure:
    """Draw power against surveys a year. `scenarios` gives the label of each scenario's line."""
    alone = len(methods) == 1
    figure = new_figure(9.5, 3.2 if alone else 5)
    shape = (1, 2) if alone else (2, len(methods))
    panels = figure.subplots(*shape, sharex=True, sharey=True).reshape(2, -1)
    for row, test in zip(panels, TESTS, strict=True):
        for axes, method in zip(row, methods, strict=True):
            for (scenario, label), (colour, marker) in zip(scenarios.items(), _LINES, strict=False):
                rows = table.rows(scenario, method, test)
                style = {"color": colour, "marker": marker, "markersize": 3.5, "label": label}
                axes.errorbar(rows.index, rows.power, rows.power_se, **style)
            if alone or test == TESTS[0]:
                axes.set_title(METHODS[method].label)
            if alone or test == TESTS[1]:
                axes.set_xlabel(_SURVEYS)
            power_axis(axes)
            axes.set_xticks(range(1, 9))
        row[0].set_ylabel(f"Power, {test} test")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def draw_sweep(table: PowerTable, sweep: str, label: str) -> Figure:
    """Draw power against surveys a year and `sweep`, whose axis is named `label`.

    Each simulated case is one cell. Contours would add shapes that come only from noise.
    """
    figure = new_figure(9.5, 5.4)
    panels = figure.subplots(2, len(THESIS_METHODS), sharex=True, sharey=True)
    for row, test in zip(panels, TESTS, strict=True):
        for axes, method in zip(row, THESIS_METHODS, strict=True):
            power = 100 * table.sweep(sweep, method, test).T
            shades = axes.pcolormesh(power.columns, power.index, power, vmin=0, vmax=100)
            for surveys, (least, se) in table.least(sweep, method, test).items():
                if least <= SWEEPS[sweep][-1]:
                    axes.errorbar(surveys, least, se, fmt="o", color="black", mfc="white", ms=4)
            axes.set_xticks(range(1, 9))
            axes.yaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 5, 10]))
            if test == TESTS[0]:
                axes.set_title(METHODS[method].label)
            else:
                axes.set_xlabel(_SURVEYS)
        row[0].set_ylabel(f"{test.capitalize()} test\n{label}")
    figure.colorbar(shades, ax=panels, label="Power, %", shrink=0.8)
    return figure
