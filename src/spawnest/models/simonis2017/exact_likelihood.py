"""The 2017 model's likelihood without Monte Carlo error, by the forward algorithm.

The algorithm carries the probability distribution of the number of fish present from survey to
survey. A binomial count limits that number to a narrow window, so only this window is computed. The
fish that arrive between two surveys and survive are a sum of negative binomial variables, whose
distribution follows from a recursion like that of Panjer (1981). No probabilities are subtracted,
so very small ones stay precise.
"""

import math

import numpy as np
from scipy import special, stats

from spawnest.arrays import FloatArray
from spawnest.fast_math.compiling import entry_point, reduction
from spawnest.inference.particle_filter import Score
from spawnest.models.simonis2017.model import Model2017, Parameters2017

_DEPTHS = (20.0, 40.0, 120.0, 360.0)
"""A window ends where the count's log density is this far below its maximum.

The depths are tried in turn, until two in a row give the same log-likelihood.
"""
_AGREE = 1e-6
_MOST_FISH, _WIDEST = 10_000_000, 60_000
_FLOOR = 1e-280
"""This is added to probabilities, because arithmetic on smaller numbers is slow.

A likelihood close to it is not trusted.
"""


@reduction
def _carry(sums: FloatArray, ratios: FloatArray, last: float) -> float:
    """Advance each day's sum in the recursion of `_arrivals` by one fish, and return the total."""
    total = 0.0
    for day in range(sums.size):
        sums[day] = ratios[day] * (sums[day] + last) + _FLOOR
        total += sums[day]
    return total


@entry_point
def _arrivals(theta: float, ratios: FloatArray, log_none: float, out: FloatArray) -> None:
    """Fill `out` with the probabilities P(k) that k = 0, 1, 2 ... fish arrive and survive.

    The recursion is k P(k) = theta x the sum, over days and j >= 1, of ratio^j P(k - j). `log_none`
    is log P(0).
    """
    sums, last, log_scale, scale = np.zeros(ratios.size), 1.0, log_none, math.exp(log_none)
    out[0] = scale
    for fish in range(1, out.size):
        last = theta * _carry(sums, ratios, last) / fish
        # The recursion is rescaled as it goes, because P(0) may be too small for a float.
        if last > 1e20:
            sums /= last
            log_scale += math.log(last)
            last, scale = 1.0, math.exp(log_scale)
        out[fish] = last * scale


def _thin(probabilities: FloatArray, survival: float, most: int) -> FloatArray:
    """Return the probabilities that 0, 1, 2 ... `most` fish survive (binomial thinning).

    `probabilities` holds those of 0, 1, 2 ... fish before the deaths.
    """
    _horner(probabilities, survival, rows := np.zeros((2, most + 1)))
    return np.asarray(rows[probabilities.size % 2])


@entry_point
def _horner(probabilities: FloatArray, survival: float, rows: FloatArray) -> None:
    """Thin the probabilities by Horner's rule, writing to each of the two `rows` in turn."""
    now, then, most = rows[0], rows[1], rows.shape[1] - 1
    for done in range(probabilities.size):
        now, then = then, now
        now[0] = (1.0 - survival) * then[0] + probabilities[probabilities.size - 1 - done]
        shifted = now[1:]
        for k in range(min(done, most)):
            shifted[k] = (1.0 - survival) * then[k + 1] + survival * then[k] + _FLOOR


def load_kernels() -> None:
    """Compile or load this module's kernels, so that a later timing does not include that work."""
    _arrivals(1.0, np.zeros(1), 0.0, np.zeros(1))
    _thin(np.ones(1), 0.5, 1)


def _tail_distance(variance: float, depth: float) -> int:
    """Return the distance from a binomial's mean beyond which its probability is under exp(-depth).

    The distance comes from Bernstein's inequality.
    """
    return math.ceil(depth / 3 + math.sqrt(depth**2 / 9 + 2 * depth * variance))


def _survivors(
    least: int, probabilities: FloatArray, chance: float, depth: float
) -> tuple[int, FloatArray]:
    """Return the distribution of the fish that survive, when each does with probability `chance`.

    `probabilities` holds those of `least`, `least` + 1 ... fish. The result has the same form: the
    smallest number of survivors, and the probabilities from that number upward.
    """
    spread = chance * (1 - chance)
    most = min(
        int(probabilities.size * chance) + _tail_distance(probabilities.size * spread, depth),
        probabilities.size - 1,
    )
    middle, distance = int(least * chance), _tail_distance(least * spread, depth)
    of_least = np.arange(max(middle - distance, 0), min(middle + distance + 1, least) + 1)
    chances = stats.binom.pmf(of_least, least, chance)
    return int(of_least[0]), np.convolve(chances, _thin(probabilities, chance, most))


def _window(count: float, seen: float, depth: float) -> tuple[int, FloatArray] | None:
    """Find the range of numbers of fish that could give `count`.

    Return the smallest number, and the probability of `count` for each number in the range. `seen`
    is the detection probability. Numbers whose log-likelihood is more than `depth` below the best
    are left out. Return None if the numbers are too large or the range is too wide.
    """
    distance = _tail_distance(count * (1 - seen), depth)
    least, most = (
        max(int((count - distance) / seen), int(count)),
        int((count + 3 * distance) / seen),
    )
    if most > _MOST_FISH:
        return None
    fish = np.arange(least, most + 1)
    ways = special.gammaln(fish + 1) - special.gammaln(fish - count + 1) - math.lgamma(count + 1)
    logs = ways + count * math.log(seen) + special.xlog1py(fish - count, -seen)
    kept = np.flatnonzero(logs > logs.max() - depth)
    return (least + int(kept[0]), np.exp(logs[kept])) if kept.size <= _WIDEST else None


def _forward(process: Model2017, model: Parameters2017, depth: float) -> float:
    """Return the log-likelihood by the forward algorithm, with windows of the given depth.

    Return NaN if the run is too large, or if a count is too unlikely for these windows.
    """
    least, probabilities, loglik = 0, np.ones(1), 0.0
    for survey, count in enumerate(process.counts):
        if not (window := _window(count, process.seen_share[survey], depth)):
            return math.nan
        days = np.arange(process.days[survey], process.days[survey + 1])
        mortality = model.mortality(days)
        fewest, survivors = _survivors(least, probabilities, math.exp(-mortality.sum()), depth)
        least, density = window
        means = model.arrival_rate(days) * np.exp(mortality.cumsum() - mortality.sum())
        # Only this range of arrivals can bring some number of survivors into the window.
        first, last = least - (fewest + survivors.size - 1), least + density.size - 1 - fewest
        if last < 0:
            return math.nan
        arrivals, log_none = np.empty(last + 1), -model.theta * np.log1p(means / model.theta).sum()
        _arrivals(float(model.theta), means / (model.theta + means), log_none, arrivals)
        needed = np.concatenate([np.zeros(max(-first, 0)), arrivals[max(first, 0) :]])
        probabilities = np.convolve(needed, survivors, "valid") * density
        likelihood = probabilities.sum()
        if not likelihood > 1e30 * _FLOOR:
            return math.nan
        probabilities /= likelihood
        loglik += math.log(likelihood)
    return loglik


def exact_score(process: Model2017, model: Parameters2017) -> Score | None:
    """Return the exact log-likelihood, or None if the run is too large or too unlikely."""
    shallower = math.nan
    for depth in _DEPTHS:
        loglik = _forward(process, model, depth)
        if abs(loglik - shallower) < _AGREE:
            return Score(loglik, 0.0, math.nan)
        shallower = loglik
    return None
