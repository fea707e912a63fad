"""Joint draws of log escapement that agree with the numbers on record.

Totals and trends need to know which errors the seasons share. The joint model's draws hold that,
but a number on record may be final, or may come from another method. Its draws are then made so:

- If the season still has the same survey life and detection, today's draws are moved and
  stretched to the recorded estimate and interval. They keep their order, and so their correlation
  with the other seasons.
- If not, the draws are made from the row alone. The part `shared_cv` of its error follows the error
  that is common to the species' seasons, and the rest is independent.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.record import Entry, RecordRow
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known import KNOWN
from spawnest.evidence.known.measured import as_measured
from spawnest.inference.normal_scores import normal_scores, scores_of
from spawnest.joint.draws import stretched
from spawnest.pooling.stated_values import detection_study, life_study
from spawnest.seeds import generator

_DRAWS_WITHOUT_A_POOL = 2000
_NO_FISH = math.log(0.5)


def _stretched(z: FloatArray, row: RecordRow) -> FloatArray | None:
    """Return standard normal values as draws with the row's median and limits, if it has those."""
    if not (row.estimate and row.lower and row.upper):
        return None
    return stretched(z, row.estimate, row.lower, row.upper, row.level)


def _is_from(draws: FloatArray, row: RecordRow) -> bool:
    """Return whether a row's estimate and lower limit are those of the draws."""
    quantiles = np.exp(np.quantile(draws, [0.5, (1 - row.level) / 2]))
    return bool(np.allclose(quantiles, [row.estimate or 0, row.lower or 0], rtol=1e-6))


def _from_row(row: RecordRow, common: FloatArray, seed: int) -> FloatArray | None:
    share = float(log_sd(row.shared_cv or 0) / log_sd(row.cv)) if row.cv else 0.0
    own = generator(seed, *row.key, "recorded").standard_normal(common.size)
    return _stretched(scores_of(share * common + math.sqrt(max(1 - share**2, 0)) * own), row)


def _shares_errors(recorded: SeasonData, today: SeasonData) -> bool:
    """Return whether a season still has the stated values with which it was recorded."""
    # A season that an earlier release made final does not name the sources of its values.
    if not (recorded.has_live and today.has_live):
        return False
    plain = (replace(one, sources={}) for one in (recorded, today))
    studies = [
        (life_study(one), one.survey_life_sd, detection_study(one), one.known) for one in plain
    ]
    return studies[0] == studies[1]


def recorded_draws(
    entries: Sequence[Entry],
    seasons: Mapping[SeasonKey, SeasonData],
    log_fish: Mapping[SeasonKey, FloatArray],
    seed: int,
) -> dict[SeasonKey, FloatArray | None]:
    """Return the draws of each entry of one species, or None for one that is no escapement.

    `seasons` are today's data, and `log_fish` holds the joint model's draws for them.
    """
    if log_fish:
        common = scores_of(np.mean([scores_of(draws) for draws in log_fish.values()], axis=0))
    else:
        rng = generator(seed, entries[0].row.species, "recorded")
        common = rng.permutation(normal_scores(_DRAWS_WITHOUT_A_POOL))

    def draws_of(entry: Entry) -> FloatArray | None:
        row, key = entry.row, entry.row.key
        draws, today = log_fish.get(key), seasons.get(key)
        if "index_only" in row.flags:
            return None
        if row.basis == KNOWN:
            return as_measured(entry.season, common.size, FitOptions(row.level, seed))[1]
        if not row.estimate:
            # The pool's draws for a season without fish say how many the surveys could have missed.
            if (
                today
                and today.has_live
                and not today.counts.any()
                and not entry.season.counts.any()
            ):
                return draws
            return None if row.estimate is None else np.full(common.size, _NO_FISH)
        if draws is not None and _is_from(draws, row):
            return draws
        if draws is not None and not (row.lower or row.upper):
            # A method without an interval, such as an expanded peak, borrows that of the pool.
            return np.asarray(draws - np.median(draws) + math.log(row.estimate))
        if draws is not None and today and _shares_errors(entry.season, today):
            return _stretched(scores_of(draws), row)
        return _from_row(row, common, seed)

    return {entry.row.key: draws_of(entry) for entry in entries}
