"""The steady arrivals that are added outside a season's survey window."""

import numpy as np

from spawnest.pooling.planned_days import _extend_steady_arrivals
from spawnest.pooling.season_draws import SHARED, SeasonDraws


def test_draws_of_a_very_uneven_run_stay_finite():
    traits = np.zeros((500, len(SHARED)))
    traits[:, SHARED.index("log_evenness")] = -8
    draws = SeasonDraws(np.zeros(500), np.ones(500), traits, np.zeros(500), 0.0)
    extended = _extend_steady_arrivals(
        draws, 0.05, 0.01, np.random.default_rng(1), draws.traits.copy()
    )
    assert np.isfinite([extended.log_fish, extended.arrived]).all()
