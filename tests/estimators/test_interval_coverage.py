"""Test that 90% intervals contain the true escapement in about 90% of simulated seasons.

The runs come from the default model's simulator of whole fish. `spawnest run validation` measures
the same thing on many more seasons, and on runs that the model does not describe.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import make_season

from spawnest.analysis.estimating import estimate_seasons
from spawnest.data.season import SeasonKey
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import EFFORTS, POOL_EFFORTS
from spawnest.models.default.simulation import RunParameters, simulate_counts, simulate_run

LEVEL, STREAMS, YEARS = 0.9, 8, 8
UNCERTAINTY = 0.1
"""The CV of the errors in the given survey life and detection. The estimators are told it."""


def simulate_stream(stream, rng):
    """Yield each season of one stream, with its true escapement.

    Surveys are weekly and planned around the stream's usual run. In every fourth year they stop at
    the usual peak. Each season has its own errors in survey life and detection, so that whether its
    interval contains the truth is nearly independent of the other seasons.
    """
    usual_day, usual_spread = rng.normal(290, 10), rng.lognormal(np.log(9), 0.3)
    for year in range(YEARS):
        life, detection = rng.lognormal(np.log(12), 0.2), rng.uniform(0.4, 0.9)
        truth = RunParameters(
            escapement=round(rng.lognormal(np.log(3000), 1)),
            peak_day=rng.normal(usual_day, 4),
            spread=usual_spread * rng.lognormal(0, 0.15),
            survey_life=life,
            skew=rng.normal(0, 0.15),
            evenness=rng.lognormal(np.log(25), 0.5),
            shortening=0.15,
        )
        last = usual_day + 6 if year % 4 == 3 else usual_day + 2 * usual_spread + 15
        days = np.arange(usual_day - 2 * usual_spread, last, 7).round()
        expected = detection * simulate_run(truth, rng).present_on(days)
        counts = simulate_counts(expected, 0.25, rng, school=0.025 * expected.max())
        given_life, given_detection = rng.lognormal(np.log([life, detection]), UNCERTAINTY)
        given_detection = min(given_detection, 1.0)
        season = make_season(
            days,
            counts,
            survey_life=given_life,
            survey_life_sd=UNCERTAINTY * given_life,
            detection=given_detection,
            detection_sd=UNCERTAINTY * given_detection,
        )
        key = SeasonKey(f"Stream {stream}", "coho", "", 2001 + year)
        yield replace(season, key=key), truth.escapement


@pytest.mark.parametrize("method", ["state-space", "pooled"])
def test_intervals_contain_the_truth_as_often_as_their_level_says(method, monkeypatch):
    # Cheaper fits add a little Monte Carlo error, and leave time for more seasons.
    single = replace(EFFORTS["quick"], scoring_particles=384, retries=0)
    pooled = replace(POOL_EFFORTS["quick"], filters=3, fewest_effective=12)
    monkeypatch.setitem(EFFORTS, "quick", single)
    monkeypatch.setitem(POOL_EFFORTS, "quick", pooled)
    rng = np.random.default_rng(1)
    known = [pair for stream in range(STREAMS) for pair in simulate_stream(stream, rng)]
    seasons, truth = zip(*known, strict=True)
    results = estimate_seasons(seasons, [method], FitOptions(level=LEVEL, effort="quick"))
    lower, estimate, upper = np.log([(one.lower, one.estimate, one.upper) for one in results]).T

    def contained(width):
        """Return how many intervals contain the truth, if scaled by `width` on the log scale."""
        error = (np.log(truth) - estimate) / width
        return np.sum((lower - estimate <= error) & (error <= upper - estimate))

    # Correct intervals fall short of this number with a probability below 1 in 1,000.
    fewest = stats.binom.ppf(0.001, len(seasons), LEVEL)
    assert contained(1.0) >= fewest
    # Intervals half as wide contain the truth 59% of the time, and pass with a probability under
    # 1 in 100. If they passed, the real ones would be far too wide, or this test too weak.
    assert contained(0.5) < fewest
