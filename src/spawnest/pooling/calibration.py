"""Learn the fish-days counted per fish, and the carcass recovery, of all the seasons of a pool.

The first stage fits each season at its stated survey life and detection. It gives L, the log
escapement, and D, the log of the carcasses found per dead fish. Let k be the log of the true over
the stated fish-days per fish, and r the log of the true carcass recovery. Then

    log escapement = L - k        D = r - k

A known escapement therefore measures k, and carcasses measure r - k. Both k and r are sums of a
part that streams share, a stream's part and a season's part. docs/pooling.md explains the priors.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.known.measured import measured_log_fish
from spawnest.inference.effort import POOL_EFFORTS
from spawnest.inference.variance_components import (
    Component,
    ComponentModel,
    draw_from_prior,
    sample_components,
)
from spawnest.models.default.carcasses import index_prior
from spawnest.models.default.priors import prior_table
from spawnest.pooling.joint import numbered
from spawnest.pooling.stated_values import detection_study, life_shifts, life_study
from spawnest.seeds import generator

_STUDY_SHARE, _STREAM_SHARE, _SEASON_SHARE = 0.3, 0.3, 0.4
"""How the stated variance of survey life and detection is divided.

Survey life varies about as much between the years of one stream as it does between streams.
"""
_LEAST_SEASON_SD = 0.03
"""Known seasons can show that years differ, even if the stated values have no uncertainty."""
_RECOVERY_BETWEEN_YEARS = 0.2
"""The typical scale of log carcass recovery between the years of one stream."""
_RECOVERY_SHARED = 1 / 3
"""The share of the rest of the recovery's prior variance that all streams have in common."""
_SIMPLY_WRONG, _WRONG_WITHOUT_DETECTION = 0.1, 0.9
"""The prior probability that the stated values are much further off than their uncertainty says.

A detection of 1, which is used where none is given, is an upper limit and not an estimate.
"""
_LEAST_SD = 0.02
"""The smallest standard deviation of L or D. A few distinct draws could give a smaller one."""
_FAR, _SURE = math.log(1.25), 0.95
"""A stated value is corrected if it is wrong by this much, and its direction is this certain."""


@dataclass(frozen=True)
class Calibrated:
    """One season's draws of log escapement, as the sum of two independent parts."""

    counted: FloatArray
    """The part that comes from the season's own counts."""
    expansion: FloatArray
    """The part that comes from the fish-days per fish and the carcass recovery."""
    flags: tuple[str, ...]
    diagnostics: dict[str, float]


def _fish_days_components(seasons: Sequence[SeasonData]) -> list[Component]:
    """Return the parts of k that seasons share."""
    life, detection, both = np.array(
        [(log_sd(s.survey_life_cv), log_sd(s.detection_cv), s.expansion_log_sd) for s in seasons]
    ).T
    series, study = numbered(season.key[:3] for season in seasons), math.sqrt(_STUDY_SHARE)
    components = [
        Component(0, numbered(map(life_study, seasons)), study * life),
        Component(0, numbered(map(detection_study, seasons)), study * detection),
        Component(0, series, math.sqrt(_STREAM_SHARE) * both),
    ]
    # Only a known season can show that a stated value is simply wrong.
    types = {season.key.survey_type for season in seasons if measured_log_fish(season)}
    checked = np.array([season.key.survey_type in types for season in seasons], float)
    return [
        *components,
        Component(0, numbered(season.key.survey_type for season in seasons), checked, gross=True),
        Component(0, series, checked, gross=True, heavy_tailed=True),
    ]


def _recovery_prior(
    seasons: Sequence[SeasonData], counted: Sequence[bool]
) -> tuple[FloatArray, FloatArray, list[Component]]:
    """Return the prior mean of r, the sd of each season's own part, and the shared parts."""
    mean, sd = np.zeros((2, len(seasons)))
    for at in compress(range(len(seasons)), counted):
        mean[at], spread = index_prior(seasons[at])
        sd[at] = math.hypot(spread, prior_table(seasons[at])["log_carcass_scale"][1])
    own = np.minimum(_RECOVERY_BETWEEN_YEARS, math.sqrt(_SEASON_SHARE) * sd)
    stated = [season.carcass_recovery for season in seasons]
    shared, rest = _RECOVERY_SHARED * np.array([one is None for one in stated]), sd**2 - own**2
    kinds = [(s.key.survey_type, s.carcasses_are_new) for s in seasons]
    streams = zip((s.key.stream for s in seasons), kinds, (x is None for x in stated), strict=True)
    components = [
        Component(1, numbered(kinds), np.sqrt(shared * rest)),
        Component(1, numbered(streams), np.sqrt((1 - shared) * rest), heavy_tailed=True),
    ]
    return mean, own, components


def _likelihood(
    season: SeasonData, log_fish: FloatArray, index: FloatArray | None
) -> tuple[FloatArray, FloatArray]:
    """Return the precision and the weighted value of a season's normal likelihood for (k, r)."""
    rows, draws, noise = [], [], []
    if measured := measured_log_fish(season):
        rows.append([1.0, 0.0])
        draws.append(log_fish - measured[0])
        noise.append(measured[1] ** 2 + _LEAST_SD**2)
    if index is not None:
        rows.append([-1.0, 1.0])
        draws.append(index)
        noise.append(_LEAST_SD**2)
    if not rows:
        return np.zeros((2, 2)), np.zeros(2)
    weights = np.linalg.solve(np.cov(draws) + np.diag(noise), rows).T
    return weights @ rows, weights @ np.mean(draws, axis=1)


def _is_corrected(season: SeasonData, usual: FloatArray) -> bool:
    """Return whether `usual`, the draws of the stream's k, contradict the stated values."""
    low, middle, high = np.quantile(usual, [1 - _SURE, 0.5, _SURE])
    return bool(low * high > 0 and abs(middle) > max(_FAR, season.expansion_log_sd))


def stated_fish_days_per_fish(season: SeasonData) -> float:
    """Return the stated survey life times the stated detection, averaged over the fish."""
    weights = season.expanded if season.counts.any() else None
    return season.survey_life * float(np.average(season.detection, weights=weights))


def calibrate(
    seasons: Sequence[SeasonData],
    log_fish: Sequence[FloatArray],
    carcass_index: Sequence[FloatArray | None],
    shifts: FloatArray,
    options: FitOptions,
) -> list[Calibrated]:
    """Return each season's draws of log escapement, given the known seasons and the carcasses.

    `log_fish` and `carcass_index` hold each season's draws of L and D. `shifts` holds what the
    covariates add to log escapement: draws x seasons.
    """
    counted = [index is not None for index in carcass_index]
    recovery, recovery_sd, of_recovery = _recovery_prior(seasons, counted)
    own_sd = math.sqrt(_SEASON_SHARE) * np.array([season.expansion_log_sd for season in seasons])
    known = [season.key.survey_type for season in seasons if measured_log_fish(season)]
    precision, weighted = zip(*map(_likelihood, seasons, log_fish, carcass_index), strict=True)
    types = numbered(season.key.survey_type for season in seasons)
    are_new = np.array([season.carcasses_are_new for season in seasons])
    sees_all = any((s.detection == 1).all() for s in seasons if measured_log_fish(s))
    usual_shift = shifts.mean(axis=0)
    model = ComponentModel(
        [*_fish_days_components(seasons), *of_recovery],
        np.column_stack([life_shifts(seasons, options) - usual_shift, recovery]),
        np.column_stack([own_sd.clip(_LEAST_SEASON_SD if known else 0), recovery_sd]),
        np.column_stack([types, are_new]),
        np.array(precision),
        np.array(weighted),
        limited=are_new & counted,
        gross_chance=_WRONG_WITHOUT_DETECTION if sees_all else _SIMPLY_WRONG,
    )
    rng = generator(options.seed, seasons[0].key.species, "expansions")
    if known or any(counted):
        sample = sample_components(model, POOL_EFFORTS[options.effort], rng)
    else:
        sample = draw_from_prior(model, len(shifts), rng)

    found = []
    for place, season in enumerate(seasons):
        own, index, (k, r) = log_fish[place], carcass_index[place], sample.values[:, place].T
        expansion = shifts[:, place] - usual_shift[place] - k
        stated, informing = stated_fish_days_per_fish(season), known.count(season.key.survey_type)
        diagnostics = {
            "fish_days_per_fish": stated * math.exp(np.median(k)),
            "stated_fish_days_per_fish": stated,
            "known_seasons": float(informing),
        }
        if index is not None:
            # L and D are correlated, so what the pool has learned about D also moves L.
            slope = np.cov(own, index)[0, 1] / (index.var(ddof=1) + _LEAST_SD**2)
            own, expansion = own - slope * index, expansion + slope * (r - k)
            most = 0.0 if season.carcasses_are_new else math.inf
            diagnostics["carcass_recovery"] = math.exp(min(float(np.median(r)), most))
        usual = sample.expected[:, place, 0] - model.mean[place, 0]
        flags = ("life_corrected",) if informing and _is_corrected(season, usual) else ()
        found.append(Calibrated(own, expansion, flags, diagnostics))
    return found
