"""The figures of a fitted population model. Most follow those of Scheuerell (2019)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spawnest.arrays import FloatArray, IntArray
from spawnest.plot_style import GREY, label_fish, label_seasons, mark_goal, new_figure
from spawnest.population.fit import Fit, limits
from spawnest.population.management import YIELDS
from spawnest.population.returns import Returns

_BLUE, _PURPLE, _ORANGE = "#0072B2", "#9B4F96", "#D55E00"


def _band(axes: Axes, years: IntArray, draws: FloatArray, level: float, label: str = "") -> None:
    """Draw the posterior median for each year as a line, and its interval as a band."""
    middle, lower, upper = limits(draws, level, axis=0)
    axes.fill_between(years[: middle.size], lower, upper, color=_BLUE, alpha=0.2, linewidth=0)
    axes.plot(years[: middle.size], middle, color=_BLUE, label=label)
    label_seasons(axes, years[: middle.size].tolist(), 8)
    axes.set_xlabel("Brood year")


def _histogram(axes: Axes, draws: FloatArray, level: float, label: str) -> None:
    """Draw a histogram of posterior draws, with lines at the median and the interval's limits.

    The most extreme draws are left out. If they were collected in the last bin, they would look
    like a second mode.
    """
    low, high = np.quantile(draws, [0.002, 0.995])
    axes.hist(draws.ravel(), 40, range=(low, high + 1e-12), color=_BLUE, alpha=0.45)
    for place, style in zip(limits(draws, level), ("-", ":", ":"), strict=True):
        axes.axvline(min(place, high), color="black", linewidth=1, linestyle=style)
    axes.set(xlabel=label, yticks=[])
    axes.locator_params(axis="x", nbins=5)
    axes.spines.left.set_visible(False)


def _curves(fit: Fit, spawners: FloatArray) -> FloatArray:
    """Return the recruits on the Ricker curve, for each draw (rows) and `spawners` (columns)."""
    alpha, beta = (fit.parameters[name].reshape(-1, 1) for name in ("alpha", "beta"))
    return alpha * spawners * np.exp(-beta * spawners)


def draw_ricker(alpha: float, beta: float) -> Figure:
    """Draw a Ricker curve with productivity `alpha` and density dependence `beta`."""
    figure, capacity = new_figure(5.2, 3.4), np.log(alpha) / beta
    axes, spawners = figure.subplots(), np.linspace(0, 2.5 / beta, 200)
    axes.plot(spawners, alpha * spawners * np.exp(-beta * spawners), color=_BLUE, label="Recruits")
    axes.axline((0, 0), slope=1, color=GREY, linewidth=1, label="Replacement")
    axes.axline(
        (0, 0), slope=alpha, color=_ORANGE, linewidth=1, linestyle="--", label="Slope alpha"
    )
    axes.plot(capacity, capacity, "o", color="black", label="Capacity K")
    axes.set(xlabel="Spawners", ylabel="Recruits", xlim=(0, None), ylim=(0, 0.55 * alpha / beta))
    for axis in (axes.xaxis, axes.yaxis):
        label_fish(axis)
    axes.legend(loc="upper right")
    return figure


def draw_spawners(returns: Returns, fit: Fit, level: float) -> Figure:
    """Draw the fitted spawners, the observed escapements and the forecast, by year."""
    figure = new_figure(9.5, 3.4)
    axes, ahead = figure.subplots(), returns.years_ahead
    _band(axes, returns.years, fit.series["spawners"], level, "Spawners")
    axes.plot(returns.years, returns.escapement, "o", color="black", ms=4, label="Escapement given")
    if returns.harvest.any() or returns.yearly("hatchery_share").any():
        natural = fit.series["spawners"] * (1 - returns.yearly("hatchery_share"))
        run = np.median(natural + fit.series.get("harvest", returns.harvest), axis=0)
        axes.plot(returns.years, run, color=GREY, linewidth=1, label="Natural run, before harvest")
    middle, lower, upper = limits(fit.series["forecast"], level, axis=0)
    errors = (middle - lower, upper - middle)
    axes.errorbar(ahead, middle, errors, fmt="s", color=_ORANGE, ms=4, label="Forecast run")
    label_seasons(axes, [returns.first_year, int(ahead[-1])], 14)
    axes.set(xlabel="Year", ylabel="Fish", yscale="log")
    label_fish(axes.yaxis)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def draw_recruitment(returns: Returns, fit: Fit, level: float) -> Figure:
    """Draw recruits against spawners, and the posteriors of productivity and capacity."""
    figure = new_figure(9.5, 4.4)
    panels = figure.subplot_mosaic("aab\naac")
    axes, recruits = panels["a"], limits(fit.series["recruits"], level, axis=0)
    parents = limits(fit.series["spawners"][:, : returns.broods], level, axis=0)
    spawners = np.linspace(0, 1.15 * parents[0].max(), 100)
    middle, lower, upper = limits(_curves(fit, spawners), level, axis=0)
    axes.fill_between(spawners, lower, upper, color=GREY, alpha=0.15, linewidth=0)
    axes.plot(spawners, middle, color="black", label="Ricker curve")
    axes.axline((0, 0), slope=1, color=GREY, linewidth=1, linestyle="--", label="Replacement")
    whole = np.arange(returns.broods) <= returns.broods - returns.ages.shape[1]
    for own, colour, label in (
        (whole, _BLUE, "Complete broods"),
        (~whole, _PURPLE, "Still returning"),
    ):
        x, y = parents[:, own], recruits[:, own]
        bars = abs(y[1:] - y[0]), abs(x[1:] - x[0])
        if own.any():
            axes.errorbar(x[0], y[0], *bars, "o", color=colour, ms=4, elinewidth=0.5, label=label)
    top = min(recruits[2].max(), 1.8 * recruits[0].max())
    axes.set(xlabel="Spawners", ylabel="Recruits", xlim=(0, spawners[-1]), ylim=(0, 1.05 * top))
    _histogram(panels["b"], fit.parameters["alpha"], level, "Productivity (recruits per spawner)")
    _histogram(panels["c"], fit.parameters["capacity"], level, "Capacity (fish)")
    for axis in (axes.xaxis, axes.yaxis, panels["c"].xaxis):
        label_fish(axis)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def draw_replacement(returns: Returns, fit: Fit, level: float) -> Figure:
    """Draw the recruits per spawner of each brood, with a line at replacement."""
    figure = new_figure(9.5, 3)
    axes = figure.subplots()
    _band(axes, returns.years, fit.recruits_per_spawner(), level)
    axes.axhline(1, color=GREY, linewidth=1, linestyle="--")
    axes.set(ylabel="Recruits per spawner", yscale="log")
    label_fish(axes.yaxis)
    return figure


def draw_covariate(returns: Returns, fit: Fit, level: float, name: str) -> Figure:
    """Draw the covariate by brood year, and the posterior of its effect on productivity."""
    figure = new_figure(9.5, 3)
    series, effect = figure.subplots(1, 2, width_ratios=(2, 1))
    years, values = returns.years[: returns.broods], np.asarray(returns.covariate)
    series.plot(years, values[: returns.broods], "o-", color=_BLUE, ms=4)
    label_seasons(series, years.tolist(), 8)
    series.set(xlabel="Brood year", ylabel=name)
    _histogram(effect, fit.parameters["gamma"], level, "Effect of one unit on log productivity")
    return figure


def draw_process_errors(returns: Returns, fit: Fit, level: float) -> Figure:
    """Draw the process error of each brood, and the posterior of its autocorrelation."""
    figure = new_figure(9.5, 3)
    series, phi = figure.subplots(1, 2, width_ratios=(2, 1))
    _band(series, returns.years, fit.series["process_errors"], level)
    series.axhline(0, color=GREY, linewidth=1, linestyle="--")
    series.set_ylabel("Process error")
    _histogram(phi, fit.parameters["phi"], level, "Autocorrelation, phi")
    return figure


def draw_yield_profile(
    grid: FloatArray, chances: FloatArray, goal: tuple[float, float | None] | None
) -> Figure:
    """Draw the chance of each share of the maximum yield against escapement, beside any goal."""
    figure = new_figure(9.5, 3.6)
    axes = figure.subplots()
    styles = ((_BLUE, "-"), (_PURPLE, "--"), (_ORANGE, ":"))
    for share, own, (colour, line) in zip(YIELDS, chances, styles, strict=True):
        axes.plot(grid, 100 * own, line, color=colour, label=f"{share:.0%} of the maximum yield")
    if goal:
        mark_goal(axes, *goal, upright=True)
    axes.set(xlabel="Escapement (fish)", ylabel="Chance (%)", xlim=(0, None), ylim=(0, 102))
    label_fish(axes.xaxis)
    axes.grid(axis="y", alpha=0.25)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def draw_modes(fits: Mapping[str, Fit]) -> Figure:
    """Draw each chain's draws of the autocorrelation and the observation sd, for each fit.

    Each chain has its own colour, so a chain that stays in a different mode is easy to see.
    """
    figure = new_figure(9.5, 4.6)
    panels = figure.subplots(2, len(fits), sharex=True, sharey="row", squeeze=False)
    for (name, fit), (above, below) in zip(fits.items(), panels.T, strict=True):
        for phi, sd in zip(fit.parameters["phi"], fit.parameters["observation_sd"], strict=True):
            above.hist(phi, 20, range=(-1, 1), density=True, histtype="step")
            below.plot(phi[::2], sd[::2], ".", ms=1.5, alpha=0.5)
        above.set_title(name)
        below.set(xlabel="phi", yscale="log")
        label_fish(below.yaxis)
    panels[0, 0].set_ylabel("Density")
    panels[1, 0].set_ylabel("Observation sd")
    return figure
