"""The 2017 model's likelihood without Monte Carlo error, by the forward algorithm.

A binomial count confines the fish present to a narrow window, so only that is carried from survey
to survey. The arrivals that survive a gap are a sum of negative binomials, whose distribution has
a recursion of the kind of Panjer's (1981). Nothing is subtracted, so far tails stay precise.
"""

import math

import numpy as np
from scipy import special, stats

from spawnest.arrays import FloatArray
from spawnest.inference.particle_filter import Score
from spawnest.kernels.compiling import entry_point, reduction
from spawnest.models.simonis2017.model import Model2017, Parameters2017

_DEPTHS = (20.0, 40.0, 120.0, 360.0)
"""A window ends where the count's log density has fallen so far. Two depths must agree."""
_AGREE = 1e-6
_MOST_FISH, _WIDEST = 10_000_000, 60_000
_FLOOR = 1e-280
"""Added to chances, as arithmetic on smaller numbers is slow. A result near it is not trusted."""


@reduction
def _carry(sums: FloatArray, ratios: FloatArray, last: float) -> float:
    total = 0.0
    for day in range(sums.size):
        sums[day] = ratios[day] * (sums[day] + last) + _FLOOR
        total += sums[day]
    return total


@entry_point
def _arrivals(theta: float, ratios: FloatArray, log_none: float, out: FloatArray) -> None:
    """k P(k) = theta x the sum, over days and j >= 1, of ratio^j P(k - j)."""
    sums, last, log_scale, scale = np.zeros(ratios.size), 1.0, log_none, math.exp(log_none)
    out[0] = scale
    for fish in range(1, out.size):
        last = theta * _carry(sums, ratios, last) / fish
        # The chance of no arrivals may be too small for a float.
        if last > 1e20:
            sums /= last
            log_scale += math.log(last)
            last, scale = 1.0, math.exp(log_scale)
        out[fish] = last * scale


@entry_point
def _thin(belief: FloatArray, survival: float, most: int) -> FloatArray:
    """How many of 0, 1, 2 ... fish survive, up to `most`, by Horner's rule."""
    now, then = np.zeros(most + 1), np.zeros(most + 1)
    for done in range(belief.size):
        now, then = then, now
        now[0] = (1.0 - survival) * then[0] + belief[belief.size - 1 - done]
        shifted = now[1:]
        for k in range(min(done, most)):
            shifted[k] = (1.0 - survival) * then[k + 1] + survival * then[k] + _FLOOR
    return now


def load_kernels() -> None:
    _arrivals(1.0, np.zeros(1), 0.0, np.zeros(1))
    _thin(np.ones(1), 0.5, 1)


def _reach(variance: float, depth: float) -> int:
    """Bernstein's bound on how far from its mean a binomial has a chance above exp(-depth)."""
    return math.ceil(depth / 3 + math.sqrt(depth**2 / 9 + 2 * depth * variance))


def _survivors(
    least: int, belief: FloatArray, chance: float, depth: float
) -> tuple[int, FloatArray]:
    """From a belief about `least`, `least` + 1 ... fish, one about those that survive."""
    spread = chance * (1 - chance)
    most = min(int(belief.size * chance) + _reach(belief.size * spread, depth), belief.size - 1)
    middle, reach = int(least * chance), _reach(least * spread, depth)
    of_least = np.arange(max(middle - reach, 0), min(middle + reach + 1, least) + 1)
    chances = stats.binom.pmf(of_least, least, chance)
    return int(of_least[0]), np.convolve(chances, _thin(belief, chance, most))


def _window(count: float, seen: float, depth: float) -> tuple[int, FloatArray] | None:
    """The fewest fish that could give `count`, and its density from there on."""
    reach = _reach(count * (1 - seen), depth)
    least, most = max(int((count - reach) / seen), int(count)), int((count + 3 * reach) / seen)
    if most > _MOST_FISH:
        return None
    fish = np.arange(least, most + 1)
    ways = special.gammaln(fish + 1) - special.gammaln(fish - count + 1) - math.lgamma(count + 1)
    logs = ways + count * math.log(seen) + special.xlog1py(fish - count, -seen)
    kept = np.flatnonzero(logs > logs.max() - depth)
    return (least + int(kept[0]), np.exp(logs[kept])) if kept.size <= _WIDEST else None


def _forward(process: Model2017, model: Parameters2017, depth: float) -> float:
    """NaN if the run is too large, or a count too unlikely for these windows."""
    least, belief, loglik = 0, np.ones(1), 0.0
    for survey, count in enumerate(process.counts):
        if not (window := _window(count, process.seen_share[survey], depth)):
            return math.nan
        days = np.arange(process.days[survey], process.days[survey + 1])
        mortality = model.mortality(days)
        fewest, survivors = _survivors(least, belief, math.exp(-mortality.sum()), depth)
        least, density = window
        means = model.arrival_rate(days) * np.exp(mortality.cumsum() - mortality.sum())
        # From the arrivals that lift the most survivors into the window, to the fewest out of it.
        first, last = least - (fewest + survivors.size - 1), least + density.size - 1 - fewest
        if last < 0:
            return math.nan
        arrivals, log_none = np.empty(last + 1), -model.theta * np.log1p(means / model.theta).sum()
        _arrivals(float(model.theta), means / (model.theta + means), log_none, arrivals)
        needed = np.concatenate([np.zeros(max(-first, 0)), arrivals[max(first, 0) :]])
        belief = np.convolve(needed, survivors, "valid") * density
        likelihood = belief.sum()
        if not likelihood > 1e30 * _FLOOR:
            return math.nan
        belief /= likelihood
        loglik += math.log(likelihood)
    return loglik


def exact_score(process: Model2017, model: Parameters2017) -> Score | None:
    """The log-likelihood, or None if the run is too large or the counts too unlikely."""
    shallower = math.nan
    for depth in _DEPTHS:
        loglik = _forward(process, model, depth)
        if abs(loglik - shallower) < _AGREE:
            return Score(loglik, 0.0, math.nan)
        shallower = loglik
    return None
