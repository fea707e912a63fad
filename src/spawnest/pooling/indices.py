"""The indices that a pool's live counts and carcasses give to the joint model.

The pool is fitted at the stated survey life and detection. Each season then has up to four
indices: its fish-days, the most fish present, the most live plus dead fish, and its carcasses.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.joining import drawn_between, of_skipped_reaches
from spawnest.evidence.known.measured import measured_log_fish
from spawnest.evidence.reach_shares import ByReach, Share, shares_of_seasons
from spawnest.evidence.rules import is_calibrated
from spawnest.inference.normal_scores import shuffled_scores
from spawnest.joint.index import Errors, Index, Part
from spawnest.models.curves import normal_run
from spawnest.models.default.carcasses import index_prior
from spawnest.models.default.priors import prior_table, run_shape
from spawnest.models.default.problem import first_guess
from spawnest.pooling.joint import Joint, numbered
from spawnest.pooling.season_draws import SHARED, single
from spawnest.pooling.stated_values import detection_study, life_study
from spawnest.seeds import generator

FISH_DAYS, PEAK, LIVE_AND_DEAD, CARCASSES = "fish-days", "peak", "live and dead", "carcasses"

_TRAPEZOID_SD = 0.5
"""The trapezoid's error on incomplete seasons, in docs/validation.md."""
_WITHOUT_DETECTION = 0.3
"""The scale of the error of a detection of 1, which is an upper limit and not an estimate."""
_PEAK_SD, _PEAK_STREAM_SD, _PEAK_YEAR_SD = 1.0, 0.2, 0.2
"""The log sds of the share of a run that is present at its peak.

They are for all streams, for one stream and for one year. The share is about in inverse proportion
to the width of the run, whose log sd between years is 0.3 at weirs and less in spawning streams.
"""
_OF_THE_HIGHEST = 0.75
"""The highest of three noisy counts has this share of the sd of one count."""
_RECOVERY_SD = 1.1
"""The log sd of an unstated recovery of new carcasses, below a recovery of 1.

The floor cuts off the other half. Any recovery from 0 to 1 is then about equally likely.
"""
_LOST_STREAM_SD, _LOST_YEAR_SD, _RECOVERY_NOISE = 0.6, 0.2, 0.05
"""The sds of the logit of the recovery between streams and years, and a least sd of its log."""
_COUNTED_TWICE = 0.02
"""How far the log of a recovery usually exceeds 0, where crews find every carcass."""
_MIXED_YEAR_SD = 0.3
"""How much more the sum of live and dead fish varies between years, if most of it is live fish."""
_FLOODS = 3.0
"""The degrees of freedom of one year's recovery. A flood can remove nearly all the carcasses."""


class Counted(NamedTuple):
    """The draws of what one season's surveys say, at the stated survey life and detection."""

    season: SeasonData
    log_fish: FloatArray
    traits: FloatArray | None = None
    """The pooled parameters: draws x `SHARED`."""
    log_carcasses: FloatArray | None = None
    """The log of the carcasses that such surveys would find over the whole run."""
    arrived: FloatArray | float = 1.0
    """The share of the run that had arrived by the last survey."""


def counted_in(joint: Joint, place: int, shift: FloatArray) -> Counted:
    """Return a season of the hierarchy. `shift` corrects its fish-days, as for a covariate."""
    log_fish, found = joint.log_fish(place), joint.carcass_index(place)
    carcasses = None if found is None else log_fish + found
    traits, arrived = single(joint.traits(place)), single(joint.arrived(place))
    return Counted(joint.seasons[place], log_fish + shift, traits, carcasses, arrived)


def trapezoid_counted(season: SeasonData, options: FitOptions) -> Counted:
    """Return the trapezoid, for a season that no filter could fit."""
    fish, sds = math.exp(first_guess(season)), [_TRAPEZOID_SD] * 2
    return Counted(season, drawn_between(season.key, FISH_DAYS, fish, sds, 0.0, options))


def recovery_centre(season: SeasonData) -> float:
    """Return the log recovery at which the index of the carcasses is the escapement."""
    is_unstated = season.carcasses_are_new and season.carcass_recovery is None
    return 0.0 if is_unstated else index_prior(season)[0]


def _stated_errors(
    season: SeasonData, studies: Sequence[int], known: Sequence[SeasonData]
) -> tuple[tuple[Part, ...], ...]:
    """Return the parts of the errors of the survey life and of the detection."""
    errors = Errors("live", season.key)
    life = errors.of_stated("life", studies[0], float(log_sd(season.survey_life_cv)))
    seen = errors.of_stated("detection", studies[1], float(log_sd(season.detection_cv)))
    if any((one.detection == 1).all() for one in known):
        return life, (*seen, *errors.simply_wrong(_WITHOUT_DETECTION))
    return life, (*seen, *errors.simply_wrong()) if known else seen


def _most_present(season: SeasonData, traits: FloatArray, seed: int) -> FloatArray:
    """Return draws of the log of the most fish present, over their usual share of a run.

    It is the highest count, raised as far as each drawn run says that the surveys missed the peak.
    """
    (days, present), life = season.daily(), season.survey_life
    drawn = dict(zip(SHARED, traits.T[..., None].astype(float), strict=False))
    middle, spread = drawn["peak_day"], np.exp(drawn["log_spread"])
    scores = shuffled_scores(len(traits), generator(seed, *season.key, PEAK))
    noise = _OF_THE_HIGHEST * log_sd(np.exp(drawn["log_noise"][:, 0])) * scores
    met = normal_run(days, middle, spread, life).max(axis=1, keepdims=True)
    met /= normal_run(middle + life / 2, middle, spread, life)
    usual = normal_run(np.array(life / 2), 0, run_shape(season).spread, life)
    return np.asarray(np.log(max(present.max(), 1.0) / met[:, 0].clip(0.01) / usual) + noise)


def _carcass_index(season: SeasonData, log_found: FloatArray, recovery: float) -> Index:
    """Return the index of the carcasses. `recovery` is a guess, for the size of their scatter."""
    errors = Errors("new carcasses" if season.carcasses_are_new else "carcasses", season.key)
    centre, spread = recovery_centre(season), index_prior(season)[1]
    if season.carcass_recovery is not None:
        study, stream, year = errors.of_stated("recovery", season.carcass_recovery, spread)
        parts = (study, stream, errors.of_year("recovery", year.sd, _FLOODS))
        return Index(CARCASSES, log_found - centre, parts)
    if season.carcasses_are_new:
        # With more carcasses than the live counts explain, the recovery can only be near 1.
        sd = _RECOVERY_SD / (1 + max(math.log(recovery), 0.0) / _COUNTED_TWICE)
        lost = max(1 - recovery, 0.0)
    else:
        sd, lost = math.hypot(spread, prior_table(season)["log_carcass_scale"][1]), 1.0
    parts = (
        errors.of_all_streams("recovery", sd),
        errors.of_stream("recovery", math.hypot(lost * _LOST_STREAM_SD, _RECOVERY_NOISE)),
        errors.of_year("recovery", math.hypot(lost * _LOST_YEAR_SD, _RECOVERY_NOISE), _FLOODS),
    )
    return Index(CARCASSES, log_found - centre, parts)


def _live_and_dead(
    season: SeasonData, peak: Index, carcasses: Index, arrived: FloatArray | float
) -> Index:
    """Return the highest sum of the live fish and all the new carcasses so far.

    It has the errors of the other two indices, in proportion to its live and its dead fish. It
    adds to them because it needs no curve for the fish that had not yet died. It is raised for
    those that had not yet `arrived`.
    """
    assert season.new_dead is not None
    dead = np.nancumsum(season.new_dead / season.coverage)
    fish = season.expanded + dead
    share, errors = float(dead[fish.argmax()] / fish.max()), Errors("live", season.key)
    parts = (
        *(part._replace(sd=(1 - share) * part.sd) for part in peak.parts),
        *(part._replace(sd=share * part.sd) for part in carcasses.parts),
        errors.of_all_streams(LIVE_AND_DEAD, _PEAK_SD),
        errors.of_year(LIVE_AND_DEAD, math.hypot((1 - share) * _MIXED_YEAR_SD, _RECOVERY_NOISE)),
    )
    drawn = np.log(np.full_like(peak.log_fish, fish.max()) / np.maximum(arrived, 0.01))
    return Index(LIVE_AND_DEAD, drawn, parts)


def _usual_recovery(counted: Sequence[Counted]) -> float:
    """Return the median recovery of new carcasses, in the known seasons if there are any."""
    known, others = list[float](), list[float]()
    for season, log_fish, _, carcasses, _ in counted:
        if carcasses is not None and season.carcasses_are_new:
            others.append(np.median(carcasses - log_fish))
            if measured := measured_log_fish(season):
                known.append(np.median(carcasses) - measured[0])
    return math.exp(np.median(known or others or [0.0]))


def surveyed_shares(seasons: Sequence[SeasonData]) -> dict[SeasonKey, Share]:
    """Return the share of the run that was surveyed, in each season that lacks a usual reach."""
    series: dict[object, dict[SeasonKey, ByReach]] = defaultdict(dict)
    for season in seasons:
        series[season.key[:3]][season.key] = season.reach_fish
    return {key: one for own in series.values() for key, one in shares_of_seasons(own).items()}


def indices_of(
    counted: Sequence[Counted], surveyed: Mapping[SeasonKey, Share], options: FitOptions
) -> dict[SeasonKey, list[Index]]:
    """Return each season's indices. That of the fish-days is first, and the carcasses' is last."""
    known = defaultdict(list)
    for season in (one.season for one in counted):
        if measured_log_fish(season) or is_calibrated(season):
            known[season.key.survey_type].append(season)
    recovery, found = _usual_recovery(counted), {}
    # The app and a project word one source differently, and a label sets the random numbers.
    studies = [
        numbered(study(one.season) for one in counted) for study in (life_study, detection_study)
    ]
    for (season, log_fish, traits, carcasses, arrived), *own in zip(counted, *studies, strict=True):
        life, detection = _stated_errors(season, own, known[season.key.survey_type])
        indices = [Index(FISH_DAYS, log_fish, (*life, *detection))]
        # Only known seasons can show how well the peak follows the run.
        if known[season.key.survey_type] and traits is not None:
            errors = Errors("live", season.key)
            share = (
                errors.of_all_streams(PEAK, _PEAK_SD),
                errors.of_stream(PEAK, _PEAK_STREAM_SD),
                errors.of_year(PEAK, _PEAK_YEAR_SD),
            )
            indices.append(
                Index(PEAK, _most_present(season, traits, options.seed), (*share, *detection))
            )
        if carcasses is not None:
            indices.append(_carcass_index(season, carcasses, recovery))
        if len(indices) > 2 and season.carcasses_are_new:
            indices.insert(2, _live_and_dead(season, indices[1], indices[2], arrived))
        key = season.key
        more = of_skipped_reaches(key, "live", surveyed.get(key), season.reach_log_sd, options)
        found[key] = [replace(index, log_fish=index.log_fish + more) for index in indices]
    return found
