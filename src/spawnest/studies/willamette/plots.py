"""Draw the correlations between flow metrics, and compare the models that use those metrics."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from spawnest.arrays import FloatArray
from spawnest.plot_style import GREY, new_figure
from spawnest.population.comparison import Gain
from spawnest.population.fit import MOST_PARETO_K, Checks

_COLOURS = ("#0072B2", "#D55E00")


def draw_correlations(correlations: FloatArray) -> Figure:
    """Draw the matrix of correlations between the flow metrics."""
    figure, numbers = new_figure(7.5, 6.2), np.arange(len(correlations))
    axes = figure.subplots()
    shown = axes.imshow(correlations, cmap="RdBu_r", vmin=-1, vmax=1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(numbers, list(map(str, numbers + 1)), fontsize=7)
    axes.set(xlabel="Model", ylabel="Model")
    figure.colorbar(shown, label="Correlation", shrink=0.7)
    return figure


def draw_pareto(models: Mapping[str, Checks]) -> Figure:
    """Draw every observation's Pareto k for each model, with a line at the highest reliable k."""
    figure = new_figure(9.5, 3)
    axes = figure.subplots()
    for place, checks in enumerate(models.values()):
        shapes = checks.loo.pareto_k
        axes.plot([place] * len(shapes), shapes, "_", color=_COLOURS[0], alpha=0.6)
    axes.axhline(MOST_PARETO_K, color=_COLOURS[1], linewidth=1)
    axes.set_xticks(range(len(models)), list(models), fontsize=8)
    axes.set(xlabel="Model", ylabel="Pareto k")
    return figure


def draw_gains(by_errors: Mapping[str, Mapping[str, Gain | None]]) -> Figure:
    """Draw each flow model's gain over the model with no flow, for each kind of process error."""
    figure = new_figure(9.5, 3.6)
    axes = figure.subplots()
    for shift, colour, (label, gains) in zip(
        (-0.15, 0.15), _COLOURS, by_errors.items(), strict=True
    ):
        found = np.array(
            [(at + shift, g.gain, 2 * g.se) for at, g in enumerate(gains.values()) if g]
        )
        if found.size:
            places, gain, errors = found.T
            axes.errorbar(
                places, gain, errors, fmt="o", color=colour, ms=3.5, elinewidth=0.8, label=label
            )
        axes.set_xticks(range(len(gains)), list(gains), fontsize=8)
    axes.axhline(0, color=GREY, linewidth=1)
    axes.set(xlabel="Model", ylabel="Gain over no flow (log density)")
    figure.legend(loc="outside upper center", ncols=2)
    return figure
