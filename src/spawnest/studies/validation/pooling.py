"""Test the pooled estimates on seasons whose true escapement is known.

Each season is estimated with all its surveys, and again with its surveys stopped at mid-run.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from spawnest.analysis.estimating import Kept, estimate_season, estimate_seasons
from spawnest.analysis.tasks import Output
from spawnest.data.estimate import Result
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.effort import Effort
from spawnest.studies.validation.incomplete import stopped_at_mid_run
from spawnest.studies.validation.scenarios import simulated_stream
from spawnest.studies.validation.study import WEIRS, scored_row
from spawnest.studies.validation.weir_series import KnownSeason

STREAMS, MID_RUN = "streams", "mid-run"
"""The dataset name of the simulated streams, and the schedule name of a season stopped at mid-run.
"""
_YEARS, _STREAMS_IN_BATCH = 8, 8
_BATCHES: dict[Effort, int] = {"quick": 1, "standard": 8, "thorough": 32}
_UNPOOLED_METHODS = ("trapezoid", "state-space")


def pool_batches(effort: Effort) -> list[str]:
    return [f"{weir}-0" for weir in WEIRS] + [f"{STREAMS}-{n}" for n in range(_BATCHES[effort])]


def pooled_results(
    seasons: Sequence[SeasonData], options: FitOptions, kept: Kept
) -> dict[SeasonKey, Result]:
    """Return the pooled result of each season. `kept` holds the draws for the next call."""
    return {one.key: one for one in estimate_seasons(seasons, ["pooled"], options, kept)}


def score_pool(
    dataset: str, whole: Sequence[KnownSeason], first_case: int, options: FitOptions
) -> list[dict[str, object]]:
    """Return rows with the pooled and unpooled estimates of each season, beside the truth.

    Each season is pooled once complete, and once stopped at mid-run while the others stay complete.
    """
    seasons = [known.season for known in whole]
    kept, rows = dict[str, Output](), []
    together = pooled_results(seasons, options, kept)
    for place, known in enumerate(whole):
        tried = [("whole", known, together)]
        if cut := stopped_at_mid_run(known):
            among = [*seasons[:place], cut.season, *seasons[place + 1 :]]
            tried.append((MID_RUN, cut, pooled_results(among, options, kept)))
        for surveys, one, pool in tried:
            # `study.estimate_batch` already runs the other methods on the complete weir series.
            other_methods = () if dataset in WEIRS and surveys == "whole" else _UNPOOLED_METHODS
            results = [estimate_season(one.season, method, options) for method in other_methods]
            results.append(pool[one.season.key])
            case = {"dataset": dataset, "surveys": surveys, "case": first_case + place}
            rows += [case | scored_row(one, result) for result in results]
    return rows


def estimate_pool_batch(name: str, options: FitOptions) -> pd.DataFrame:
    """Return the rows of `score_pool` for one batch of weir series or simulated streams.

    Weir series are fitted at the effort in `options`, and simulated streams at quick effort.
    """
    dataset, batch = name.split("-")
    if dataset in WEIRS:
        return pd.DataFrame(score_pool(dataset, WEIRS[dataset](), 0, options))
    rows, quick = [], replace(options, effort="quick")
    for number in range(int(batch) * _STREAMS_IN_BATCH, (int(batch) + 1) * _STREAMS_IN_BATCH):
        stream = simulated_stream(number, _YEARS, options.seed)
        rows += score_pool(dataset, stream, number * _YEARS, quick)
    return pd.DataFrame(rows)
