"""Find the one count of a season that the survey life cannot explain, and set it aside.

Any number of fish can arrive between two surveys, so a sudden rise proves nothing. But fish that
have just arrived must stay for about one survey life. A real pulse therefore fades slowly, whereas
a mistyped count is gone at the next survey. A count is doubtful if all of these hold:

1. It is a spike or a dip: it lies far above or far below the counts on both sides of it.
2. Fish would have had to vanish too fast, after a spike or before a dip. This is judged against the
   uncertainty of the survey life and the scatter of the season's other counts. Real pulses are
   seldom many times as high as the rest of the run, so a higher spike needs less of this evidence.
   So does a very deep dip.
3. The other counts agree with the survey life once it is left out.
4. The new carcasses do not confirm it, by adding up to as many fish after that survey.

The last count is never doubtful, because no later survey shows whether its fish stayed. The
thresholds were chosen on weekly surveys of the training streams in the validation study.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from spawnest.arrays import FloatArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData

STAGES = 8
"""The stages of a fish's life, as in `model.py`. That module is slow to import, as it compiles."""

_LEAST_SIGHTINGS = 3
"""The number of other days on which fish must have been seen. Fewer do not outline a run."""
_SCHOOL_SHARE = 0.025
"""The size of a group of fish that can be missed together, as a share of the run's peak."""
_USUAL_SCATTER, _USUAL_SCATTER_WEIGHT = 0.25, 4.0
"""The prior of a count's log standard deviation, and its weight as a number of surveys."""

_PULSE_AGE = 0.75
"""How long new fish have been present when first counted, as a share of the time since the survey
before, or of the survey life if that is less. It is over a half to give a pulse the benefit of the
doubt, because older fish vanish sooner."""

_SPIKE, _DIP = 1.5, 4.0
"""How many times above or below both of its neighbours a count must be."""
_LATE_SPIKE = 2.0
"""The rise that makes a spike of the last count but one. With less, the last count may be wrong."""
_TOO_FAST = 3.5
"""How many standard deviations a count must be below the fish that should have survived."""
_EXCESS_WEIGHT, _DEEP_DIP = 2.0, 10.0
"""How much less than `_TOO_FAST` is enough, for each log unit by which a spike is above all the
other counts, or by which a dip is more than `_DEEP_DIP` times below its neighbours."""
_AGREEMENT = 2.5
"""The largest shortfall among the other counts, in standard deviations, that is taken as noise."""


def doubtful_survey(season: SeasonData) -> int | None:
    """Return the position of the season's doubtful survey, or None if every count is believed."""
    if season.believe_counts or not math.isfinite(season.survey_life):
        return None
    return _most_doubtful(season)


def believed(season: SeasonData) -> SeasonData:
    """Return the season without its doubtful survey, or the season itself if it has none.

    The new carcasses of that survey are added to the next survey that looked for carcasses. The
    result has `believe_counts` set, so that a second count is never set aside.
    """
    doubted = doubtful_survey(season)
    return season if doubted is None else _set_aside(season, doubted)


@lru_cache(maxsize=256)
def _set_aside(season: SeasonData, survey: int) -> SeasonData:
    """Return the season without one survey. It is cached, as later caches go by identity."""
    new_dead = season.new_dead
    if new_dead is not None and new_dead[survey] > 0:
        searched = np.flatnonzero(np.isfinite(new_dead))
        later, earlier = searched[searched > survey], searched[searched < survey]
        heir = later[0] if later.size else earlier[-1] if earlier.size else survey + 1
        new_dead = new_dead.copy()
        new_dead[heir] = np.nan_to_num(new_dead[heir]) + new_dead[survey]
    return _without(replace(season, new_dead=new_dead, believe_counts=True), survey)


def _without(season: SeasonData, survey: int) -> SeasonData:
    return season.keep(np.arange(season.days.size) != survey)


@lru_cache(maxsize=256)
def _most_doubtful(season: SeasonData) -> int | None:
    """Return the most doubtful of the spikes and dips, or None if none is doubtful."""
    doubts = {survey: _doubt(season, survey) for survey in _spikes_and_dips(season)}
    worst = max(doubts, key=doubts.__getitem__, default=None)
    return worst if worst is not None and doubts[worst] > 0 else None


def _spikes_and_dips(season: SeasonData) -> list[int]:
    """Return the surveys whose counts lie far above or far below both of their neighbours."""
    present = season.expanded
    before, here, after = np.append(0.0, present[:-2]), present[:-1], present[1:]
    if here.size < _LEAST_SIGHTINGS:
        return []
    spike = here > _SPIKE * np.maximum(before, after)
    spike[-1] &= here[-1] > _LATE_SPIKE * before[-1]
    dip = here * _DIP < np.minimum(before, after)
    return np.flatnonzero(spike | dip).tolist()


def _doubt(season: SeasonData, survey: int) -> float:
    """Return how strongly a spike or a dip is doubted. It is believed unless this is above 0."""
    others = _without(season, survey)
    if np.unique(others.days[others.counts > 0]).size < _LEAST_SIGHTINGS:
        return 0.0
    if _is_confirmed_by_carcasses(season, survey):
        return 0.0
    school = _SCHOOL_SHARE * float(others.expanded.max())
    scatter = _scatter(others, school)
    logs = _log_present(season, season.expanded, school)
    is_spike = season.expanded[survey] > season.expanded[survey + 1]
    with_it = _shortfalls(season, scatter, school)[survey if is_spike else survey - 1]
    without_it = _shortfalls(others, scatter, school).max()
    if with_it <= 0 or without_it > max(_AGREEMENT, with_it / 2):
        return 0.0
    if is_spike:
        excess = logs[survey] - np.delete(logs, survey).max()
    else:
        excess = min(logs[survey - 1], logs[survey + 1]) - logs[survey] - math.log(_DEEP_DIP)
    return float(with_it + _EXCESS_WEIGHT * max(excess, 0.0) - _TOO_FAST)


def _is_confirmed_by_carcasses(season: SeasonData, survey: int) -> bool:
    """Return whether this is the highest count, and as many fish were later found dead."""
    if season.new_dead is None or season.counts[survey] < season.counts.max():
        return False
    return bool(np.nansum(season.new_dead[survey + 1 :]) >= season.counts[survey])


def _log_present(season: SeasonData, present: FloatArray, school: float) -> FloatArray:
    """Return the log of the fish present, plus a margin that makes small numbers look alike."""
    return np.log(present + school + 1 / season.seen_share)


def _scatter(season: SeasonData, school: float) -> float:
    """Return the log standard deviation of a count, from how jagged the season's counts are.

    A smooth run is concave on the log scale, so noise is what puts a count below the line between
    its neighbours. It does so half of the time. Counts of few fish have little weight.
    """
    logs = _log_present(season, season.expanded, school)
    gaps = np.diff(season.days).clip(0.01)
    share = gaps[1:] / (gaps[:-1] + gaps[1:])
    line = share * logs[:-2] + (1 - share) * logs[2:]
    variances = 2 * (line - logs[1:-1]).clip(0) ** 2 / (1 + share**2 + (1 - share) ** 2)
    weights = (1 - np.exp(_log_present(season, 0 * logs, school)[1:-1] - line)).clip(0) ** 2
    prior = _USUAL_SCATTER_WEIGHT
    return math.sqrt((prior * _USUAL_SCATTER**2 + weights @ variances) / (prior + weights.sum()))


def _shortfalls(season: SeasonData, scatter: float, school: float) -> FloatArray:
    """Return how far each later count falls short of the survivors from the survey before it.

    The unit is one standard deviation, which allows for count noise and an uncertain survey life.
    """
    shorter_life = season.survey_life * math.exp(-float(log_sd(season.survey_life_cv)))
    expected, if_shorter = (
        _log_present(season, _survivors(season, life), school)[1:]
        for life in (season.survey_life, shorter_life)
    )
    found = _log_present(season, season.expanded, school)
    poisson = 1 / (np.exp(expected) * season.seen_share[1:]) + 1 / (season.counts[:-1] + 1)
    variance = 2 * scatter**2 + poisson + (expected - if_shorter) ** 2
    return np.asarray((expected - found[1:]) / np.sqrt(variance))


def _survivors(season: SeasonData, life: float) -> FloatArray:
    """Return the fish that should be left at each survey from those counted at the one before.

    The fish are followed through the stages of life. Those that a count adds to the survivors have
    arrived since the survey before.
    """
    gaps = np.diff(season.days, prepend=-np.inf).clip(0, 10 * life) / life
    moves, arriving = _stages_passed(gaps), _stages_passed(_PULSE_AGE * gaps.clip(0, 1))
    arriving /= arriving.sum(axis=1, keepdims=True)

    stages, survivors = np.zeros(STAGES), np.empty(season.days.size)
    for survey, present in enumerate(season.expanded):
        stages = np.convolve(stages, moves[survey])[:STAGES]
        survivors[survey] = left = stages.sum()
        if present < left:
            stages *= present / left
        else:
            stages += (present - left) * arriving[survey]
    return survivors


def _stages_passed(lives: FloatArray) -> FloatArray:
    """Return the Poisson chances of passing 0 to 7 stages in each time, given in survey lives."""
    mean = STAGES * lives[:, None]
    return np.hstack([np.exp(-mean), mean / np.arange(1, STAGES)]).cumprod(axis=1)
