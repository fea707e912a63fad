"""The Cormack-Jolly-Seber superpopulation of carcasses, as California's agency estimates it.

A carcass lasts with the chance phi for each unit of time, and each survey finds it with the chance
p. The likelihood is given each carcass's first capture, and a chop is a loss on capture.
docs/tags.md has the equations. Every function here works on all the bootstrap samples at once.
"""

import math

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.tags.floor import at_least
from spawnest.evidence.tags.histories import LEFT, Histories, histories_of
from spawnest.seeds import generator

_SAMPLES = {"quick": 300, "standard": 1000, "thorough": 4000}
_FEWEST_SURVEYS, _FEWEST_RECAPTURES = 3, 20
_GRID = np.stack(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2)).reshape(2, -1, 1)
_FARTHEST, _STEPS, _SHRINK = 7.0, 24, 0.62
"""The search covers logits up to this size. Each step looks at a smaller grid around the best."""
_OPEN = 30
"""An upper limit over this many times the estimate is left blank."""


def _fit(
    histories: Histories, weights: FloatArray, gaps: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the most likely p and phi, for each row of `weights` of the histories."""
    found, times = histories.codes > 0, np.append(0, gaps.cumsum())
    first, last = found.argmax(axis=1), found.shape[1] - 1 - found[:, ::-1].argmax(axis=1)
    recaptures = found.sum(axis=1) - 1
    parts = (recaptures, last - first - recaptures, times[last] - times[first])
    caught, missed, lasted = (weights @ part for part in parts)
    was_left = histories.codes[np.arange(last.size), last] == LEFT
    never_again = (weights @ (np.eye(times.size)[last] * was_left[:, None])).T
    best, columns = np.zeros((2, len(weights))), np.arange(len(weights))
    for step in range(_STEPS):
        tried = (best[:, None] + _GRID * _FARTHEST / 2 * _SHRINK**step).clip(-_FARTHEST, _FARTHEST)
        p, phi = 1 / (1 + np.exp(-tried))
        fit, unseen = caught * np.log(p) + missed * np.log1p(-p) + lasted * np.log(phi), 1.0
        for gap, left in zip(gaps[::-1], never_again[-2::-1], strict=True):
            unseen = 1 - (phi if gap == 1 else phi**gap) * (1 - (1 - p) * unseen)
            fit += left * np.log(unseen)
        best = tried[:, fit.argmax(axis=0), columns]
    p, phi = 1 / (1 + np.exp(-best))
    return p, phi


def _superpopulation(
    histories: Histories, weights: FloatArray, gaps: FloatArray, p: FloatArray, phi: FloatArray
) -> FloatArray:
    found, left = weights @ (histories.codes > 0), weights @ (histories.codes == LEFT)
    present, lasting = found / p[:, None], phi[:, None] ** gaps
    entered = present[:, 1:] - lasting * (present - found + left)[:, :-1]
    entered[:, 0] = present[:, 1]
    # Some carcasses came and went between two surveys. The last interval is left out.
    return np.asarray((entered * np.log(lasting) / (lasting - 1))[:, :-1].sum(axis=1))


def cjs(season: SeasonData, options: FitOptions) -> Estimate:
    histories = histories_of(season)
    recaptures, found = histories.found_again.sum(), float(histories.carcasses.sum())
    if histories.days.size < _FEWEST_SURVEYS or not recaptures:
        return Estimate(lower=found, flags=("no_recaptures",))
    rng, gaps = generator(options.seed, *season.key, "cjs"), np.diff(histories.days)
    drawn = rng.multinomial(round(found), histories.carcasses / found, _SAMPLES[options.effort])
    weights, gaps = np.vstack([histories.carcasses, drawn]), gaps / np.median(gaps)
    p, phi = _fit(histories, weights, gaps)
    totals = _superpopulation(histories, weights, gaps, p, phi)
    fish = float(totals[0])
    # Every sample has as many carcasses as were found, although that number is a chance result too.
    sd = math.sqrt(max(1 - found / max(fish, 1), 0) / found)
    samples = totals[1:] * rng.lognormal(0, sd, len(drawn))
    lower, upper = np.quantile(samples, [(1 - options.level) / 2, (1 + options.level) / 2]).tolist()
    is_open = upper > _OPEN * max(fish, found)
    flags = (
        *["few_recaptures"] * int(recaptures < _FEWEST_RECAPTURES),
        *["open_interval"] * is_open,
    )
    diagnostics = {
        "capture": float(p[0]),
        "lasting": float(phi[0]),
        "recaptures": float(recaptures),
    }
    upper_limit = None if is_open else max(upper, fish)
    return at_least(Estimate(fish, min(lower, fish), upper_limit, flags, diagnostics), found)
