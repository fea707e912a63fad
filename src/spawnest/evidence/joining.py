"""Fit the joint model to the indices of some seasons, and to their known escapements."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.estimate import Estimate
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known.doubts import without_doubted_totals
from spawnest.evidence.known.measured import known_index
from spawnest.evidence.reach_shares import Share
from spawnest.inference.convergence import convergence_of
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.normal_scores import shuffled_scores
from spawnest.joint.draws import truncated
from spawnest.joint.index import Index
from spawnest.joint.sampler import Posterior
from spawnest.seeds import generator

Indices = Mapping[SeasonKey, Sequence[Index]]

_OPEN = math.log(30.0)
"""An upper limit over 30 times the estimate is left blank, because only the prior sets it."""
_FAR, _SURE = math.log(1.25), 0.95
"""A stated value is corrected if it is wrong by this much, and its direction is this certain."""
FEWEST_LEFT_OUT = 3
"""A series needs this many known seasons before their errors are worth showing."""
_MOST_FOLDS, _LEFT_OUT_DRAWS, _LEFT_OUT_CHAINS = 15, 480, 8


def drawn_between(
    key: SeasonKey, name: str, fish: float, sds: Sequence[float], shared: float, options: FitOptions
) -> FloatArray:
    """Return the draws of an index from an estimate and the log sds that give its two limits.

    `shared` is the part of their variance that is due to stated values, and so is not its own.
    """
    size = POOL_EFFORTS[options.effort].kept
    z = shuffled_scores(size, generator(options.seed, *key, name, "index"))
    below, above = (math.sqrt(max(sd**2 - shared, 0.0)) for sd in sds)
    return np.asarray(math.log(fish) + z * np.where(z < 0, below, above))


def of_skipped_reaches(
    key: SeasonKey, kind: str, surveyed: Share | None, log_sd: float, options: FitOptions
) -> FloatArray:
    """Return draws of what to add to a season's indices for the reaches that were not counted.

    `surveyed` allows for those that were never counted, and `log_sd` for those skipped on a day.
    """
    share, sd = surveyed or (1.0, 0.0)
    sds = [math.hypot(sd, log_sd)] * 2
    return drawn_between(key, f"reaches of {kind}", 1 / share, sds, 0.0, options)


class Joined:
    """The joint model, fitted to the `indices` and to the known escapements of the `seasons`."""

    def __init__(
        self, seasons: Sequence[SeasonData], indices: Indices, options: FitOptions
    ) -> None:
        self._options, self._chains = options, POOL_EFFORTS[options.effort].chains
        self._counted = {key: indices[key] for key in sorted(indices) if indices[key]}
        believed = (one for one in without_doubted_totals(seasons) if one.key in self._counted)
        self._known = {one.key: found for one in believed if (found := known_index(one, options))}
        self._posterior = Posterior(self._with_known(self._known), self._chains, options.seed)

    def _with_known(self, known: Mapping[SeasonKey, Index]) -> dict[SeasonKey, list[Index]]:
        return {
            key: [*own, known[key]] if key in known else [*own]
            for key, own in self._counted.items()
        }

    def known_seasons(self, key: SeasonKey) -> int:
        """Return the number of known seasons that inform a season: those of its survey type."""
        return sum(one.survey_type == key.survey_type for one in self._known)

    def log_fish(self, key: SeasonKey, fewest_fish: float = 0.0) -> FloatArray:
        return truncated(self._posterior.log_fish(key), fewest_fish)

    def error_of(self, index: Index) -> float:
        """Return the median of the log of an index's true factor over its stated one."""
        return float(np.median(self._posterior.error(index.parts)))

    def corrects(self, key: SeasonKey, index: Index, stated_sd: float) -> bool:
        """Return whether the known seasons contradict the stated values of an index."""
        if not self.known_seasons(key):
            return False
        lasting = self._posterior.error([part for part in index.parts if part.is_lasting])
        low, middle, high = np.quantile(lasting, [1 - _SURE, 0.5, _SURE])
        return bool(low * high > 0 and abs(middle) > max(_FAR, stated_sd))

    @cached_property
    def _left_out_errors(self) -> dict[tuple[str, ...], float]:
        """The root mean square log error of each series' known seasons, when each is left out."""
        series = (list(own) for _, own in groupby(sorted(self._known), lambda key: key[:3]))
        scored, errors = [own for own in series if len(own) >= FEWEST_LEFT_OUT], defaultdict(list)
        step = POOL_EFFORTS[self._options.effort].kept // _LEFT_OUT_DRAWS
        for fold in range(min(max(map(len, scored), default=0), _MOST_FOLDS)):
            # One season of every series is hidden at a time, and more of a very long series.
            hidden = [key for own in scored for key in own[fold::_MOST_FOLDS]]
            given = self._with_known({k: one for k, one in self._known.items() if k not in hidden})
            fewer = {
                key: [replace(index, log_fish=index.log_fish[::step]) for index in given[key]]
                for key in sorted(self._known)
            }
            posterior = Posterior(fewer, _LEFT_OUT_CHAINS, self._options.seed)
            for key in hidden:
                error = np.median(posterior.log_fish(key)) - np.median(self._known[key].log_fish)
                errors[key[:3]].append(error**2)
        return {names: math.sqrt(np.mean(own)) for names, own in errors.items()}

    def estimate(self, key: SeasonKey, log_fish: FloatArray) -> Estimate:
        """Return the median and interval of a season's draws, with the model's diagnostics."""
        tail = (1 - self._options.level) / 2
        lower, middle, upper = np.quantile(log_fish, [tail, 0.5, 1 - tail])
        mixing = convergence_of(log_fish.reshape(-1, self._chains))
        found = {
            "open_interval": upper - middle > _OPEN,
            "pool_not_converged": not mixing.is_reached,
        }
        diagnostics = {
            "rhat": mixing.rhat,
            "ess": mixing.effective_draws,
            "known_seasons": float(self.known_seasons(key)),
        }
        if key[:3] in self._left_out_errors:
            diagnostics["left_out_error"] = self._left_out_errors[key[:3]]
        return Estimate(
            math.exp(middle),
            math.exp(lower),
            None if found["open_interval"] else math.exp(upper),
            tuple(flag for flag, holds in found.items() if holds),
            diagnostics,
        )
