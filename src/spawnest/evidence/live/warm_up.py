"""Compile or load the default model's kernels before the first fit needs them.

Run as a module, this does that in a process of its own.
"""

import numpy as np

from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.state_space import Fit, state_space


def warm_up() -> Fit:
    """Fit a small invented season, and return that fit."""
    days, counts, ones = np.array([280.0, 290, 300]), np.array([20.0, 100, 30]), np.ones(3)
    season = SeasonData(
        SeasonKey("", "", "", 2000), days, counts, ones, 0.2 * ones, ones, 12.0, 2.0
    )
    return state_space.fit(season, FitOptions(effort="quick"))


if __name__ == "__main__":
    warm_up()
