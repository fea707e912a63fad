"""The second stage of pooling: combine the seasons' draws in the hierarchical model."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.inference.convergence import convergence_of
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.hierarchy import Members, Sample, Trait, log_predictive, sample_hierarchy
from spawnest.models.default.priors import prior_table
from spawnest.parallel import on_cores
from spawnest.pooling.covariates import PoolCovariate, process_with
from spawnest.pooling.planned_days import as_planned, expected_peaks
from spawnest.pooling.season_draws import (
    SHARED,
    Again,
    Prior,
    SeasonDraws,
    broad_prior,
    draw_season,
    effective_size,
)
from spawnest.seeds import generator

_SPREADS = {
    "peak_day": (100.0, 15.0, 5.0, 2.5),
    "log_spread": (0.35, 0.3, 0.25),
    "skew": (0.12, 0.15, 0.2),
    "logit_steady": (1.2, 1.0, 1.2),
    "log_evenness": (0.5, 0.4, 0.5),
    "log_noise": (0.35, 0.25, 0.25),
}
"""For each pooled parameter, the standard deviations that a `Trait` takes after its centre.

The first three rows follow the runs at the validation's training weirs. Between the years of one
stream, the median standard deviation there is 6 days for the middle of the run, 0.31 for the log of
its spread and 0.26 for its skew. The others divide the single-season prior's variance.
"""
_EFFECT = Trait(0.0, 0.5, 0.1, 0.1)
_SHORTER = 0.25
_MORE_FILTERS = ((1.0, 3), (1 / 3, 16))
"""A season with under this share of the wanted effective draws gets this many times the filters."""
_MOST_UNCONVERGED, _LONGER = 0.02, 5
"""If a larger share of the seasons has not converged, the chains are run this many times longer."""


def numbered(labels: Iterable[Hashable]) -> IntArray:
    """Return a number for each label, counted from zero. Equal labels get the same number."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(label, len(seen)) for label in labels])


@dataclass(frozen=True)
class Joint:
    """The joint posterior of a pool. Its methods take the index of a season, `place`."""

    seasons: Sequence[SeasonData]
    draws: Sequence[SeasonDraws]
    members: Members
    sample: Sample

    def log_fish(self, place: int) -> FloatArray:
        """Return a season's draws of log escapement, at the given survey life and detection."""
        return self.draws[place].log_fish[self.sample.chosen[:, place]].astype(float)

    def carcass_index(self, place: int) -> FloatArray | None:
        """Return a season's draws of the log carcass index, or None if it has no carcasses."""
        index = self.draws[place].carcass_index
        return None if index is None else index[self.sample.chosen[:, place]].astype(float)

    def arrived(self, place: int) -> FloatArray:
        """Return a season's draws of the share of the run that had arrived by the last survey."""
        return self.draws[place].arrived[self.sample.chosen[:, place]].astype(float)

    def traits(self, place: int) -> FloatArray:
        """Return a season's draws of the pooled parameters: draws x parameters."""
        return self.draws[place].traits[self.sample.chosen[:, place]].astype(float)

    def effective(self, place: int) -> float:
        """Return a season's effective sample size, which is low if a few draws often repeat."""
        return effective_size(self.traits(place)[:, 0])

    def log_predictive(self) -> FloatArray:
        """Return the log density of each season's counts, given all the other seasons."""
        evidence = np.array([draws.log_evidence for draws in self.draws])
        return np.asarray(evidence + log_predictive(self.members, self.sample))


def _join(
    seasons: Sequence[SeasonData],
    draws: Sequence[SeasonDraws],
    options: FitOptions,
    longer: float = 1,
) -> Joint:
    """Run the Gibbs sampler on the seasons' first-stage draws, and return the joint posterior."""
    stream, size = numbered(season.key[:3] for season in seasons), draws[0].traits.shape[1]
    draws, values = as_planned(seasons, draws, options.seed)
    centres = {name: pair[0] for name, pair in prior_table(seasons[0]).items()}
    centres["peak_day"] = float(np.median([one.traits[:, 0].mean() for one in draws]))
    traits = [Trait(centres[name], *_SPREADS[name]) for name in SHARED]
    traits += [_EFFECT] * (size - len(SHARED))
    members = Members(
        values,
        np.stack([one.log_prior for one in draws]),
        stream,
        numbered(season.key.season for season in seasons),
        expected_peaks(seasons, size),
    )
    rng = generator(options.seed, seasons[0].key.species, "hierarchy")
    controls = POOL_EFFORTS[options.effort]
    controls = replace(controls, sweeps=round(longer * controls.sweeps))
    sample = sample_hierarchy(members, traits, controls, rng, options.cores)
    return Joint(seasons, draws, members, sample)


def _closer_prior(joint: Joint, place: int, drawn: SeasonDraws) -> tuple[Prior, float]:
    """Return a new first-stage prior for a season, and a guess of its log escapement.

    The prior spans both the values that the pool expects and those that the season's counts favour.
    """
    chosen = joint.sample.chosen[:, place]
    expected, own = joint.sample.expected(joint.members, place), joint.traits(place)
    usual = np.hypot(expected.std(axis=0), 1.4 * joint.sample.scale.mean(axis=0))
    broad = broad_prior(joint.seasons[place], own.shape[1] - len(SHARED))
    apart = expected.mean(axis=0) - own.mean(axis=0)
    sd = np.minimum(np.hypot(1.3 * usual, apart), 2 * broad.sd)
    return Prior(drawn.traits[chosen].mean(axis=0) + apart / 2, sd), float(
        np.median(drawn.log_fish[chosen])
    )


def fit_jointly(
    seasons: Sequence[SeasonData],
    first_draws: Sequence[SeasonDraws],
    options: FitOptions,
    covariates: Sequence[PoolCovariate] = (),
) -> Joint:
    """Return the joint posterior of the seasons, with the given covariates.

    `first_draws` are the seasons' first draws without covariates. A short run of the sampler shows
    which values suit the pool, and every season is drawn again near those. A season that is still
    left with too small an effective sample size gets more draws. Chains that have not converged are
    run again for longer.
    """

    def draw(place: int, again: Again | None = None) -> SeasonDraws | None:
        season = seasons[place]
        return draw_season(season, options, process_with(season, place, covariates), again)

    places, first = range(len(seasons)), list(first_draws)
    if covariates:
        found = on_cores(draw, places, options.cores)
        if None in found:
            raise ArithmeticError("no particle explains the counts once covariates are added")
        first = [one for one in found if one]
    draws, joint = list(first), _join(seasons, first, options, _SHORTER)

    def redraw(place: int, again: Again) -> None:
        draws[place] = draw(place, again) or draws[place].repeated_to(controls.draws)

    controls = POOL_EFFORTS[options.effort]
    for share, times in ((math.inf, 1), *_MORE_FILTERS):
        if wanted := [
            (at, Again(first[at], *_closer_prior(joint, at, draws[at]), times))
            for at in places
            if joint.effective(at) < share * controls.fewest_effective
        ]:
            del joint  # A large pool has no memory to spare for two.
            # Each core takes whole seasons, and the cores share each of those that are left over.
            even = len(wanted) - len(wanted) % options.cores
            on_cores(lambda one: redraw(*one), wanted[:even], options.cores)
            for at, again in wanted[even:]:
                redraw(at, replace(again, cores=options.cores))
            joint = _join(seasons, draws, options)

    def has_converged(place: int) -> bool:
        return convergence_of(joint.log_fish(place).reshape(-1, controls.chains)).is_reached

    if 1 - np.mean(on_cores(has_converged, places, options.cores)) > _MOST_UNCONVERGED:
        return _join(seasons, draws, options, _LONGER)
    return joint
