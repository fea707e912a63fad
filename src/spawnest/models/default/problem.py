"""Set up the default model for one season, ready to be fitted."""

import math

import numpy as np

from spawnest.arrays import FloatArray, IntArray
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import SeasonData
from spawnest.inference.model_interface import Priors, Problem, register_step
from spawnest.models.default.carcasses import log_recoveries, usual_gap
from spawnest.models.default.floors import fewest_fish
from spawnest.models.default.model import PARAMETERS, DefaultModel
from spawnest.models.default.priors import (
    MAXIMISED,
    peak_mixture,
    prior_table,
    steady_window,
    survey_window,
)
from spawnest.models.default.process import arrival_blocks
from spawnest.models.default.step import step
from spawnest.models.fish_days import trapezoid_of_run
from spawnest.models.timeline import Timeline

BACKGROUND_SHARE = 0.001
"""`DefaultModel.background_fish`, as a share of the season's highest expanded count."""

_CARCASS_BACKGROUND, _CARCASS_CLUSTER = 0.005, 0.05
"""`background_carcasses` and `carcass_cluster`, as shares of the highest count of carcasses."""
_MOST_SEPARATE, _GROUPS = 16, 12
"""A season with more surveys than the first number is fitted in about this many groups."""

register_step(DefaultModel, step)


def survey_groups(season: SeasonData) -> IntArray:
    """Return the number of each survey's group. The model fits the summed count of each group.

    Many separate counts would leave the particle filter with almost no particles that fit them all.
    Their sums still give the area under the curve, which is what the estimate needs. The groups are
    shorter where the fish are, so that weeks of an empty stream do not use them up.
    """
    size = season.days.size
    if size <= _MOST_SEPARATE:
        return np.arange(size)
    fish = np.sqrt(season.expanded)
    weights = 1 / size + fish / max(float(fish.sum()), 1e-9)
    middles = (weights.cumsum() - weights / 2) / weights.sum()
    return np.unique((middles * _GROUPS).astype(int), return_inverse=True)[1]


def default_model(
    season: SeasonData, also_on: FloatArray | None = None, widest_block: float = 7.0
) -> DefaultModel:
    """Return the default model for a season in which fish were counted.

    The filter stops at each survey and on the days `also_on`. `widest_block` is the longest block
    of arrivals, in days.
    """
    timeline = Timeline.of(season, also_on)
    life = season.survey_life
    edges, first_block = arrival_blocks(timeline.days, life, widest_block)
    groups = survey_groups(season)
    sizes, last = np.bincount(groups), np.append(np.diff(groups) > 0, True)

    def at_group_ends(values: FloatArray) -> FloatArray:
        return timeline.at_each_step(np.where(last, values[groups], np.nan), np.nan)

    def group_sums(values: FloatArray) -> FloatArray:
        return np.asarray(np.bincount(groups, values), float)

    found = np.full(groups.size, np.nan) if season.carcasses is None else season.carcasses
    searched = ~np.isnan(found)
    sums = group_sums(np.nan_to_num(found))
    sums[np.bincount(groups, searched) == 0] = np.nan
    most_found = float(np.nan_to_num(found).max())
    return DefaultModel(
        counts=at_group_ends(group_sums(season.counts)),
        seen_share=timeline.at_each_step(season.seen_share, 0.0),
        group_seen_share=at_group_ends(group_sums(season.seen_share) / sizes),
        # Errors on neighbouring days are partly shared, so they average out only slowly.
        noise_factor=at_group_ends(1 / np.sqrt(sizes)),
        detection_cv=timeline.at_each_step(log_sd(season.detection_sd / season.detection), 0.0),
        survey_life=life,
        background_fish=BACKGROUND_SHARE * max(float(season.daily()[1].max()), 1.0),
        residents=float(season.residents),
        log_fewest_fish=math.log(fewest_fish(season)),
        carcasses=at_group_ends(sums) if most_found else np.empty(0),
        searched_share=timeline.at_each_step(searched * season.coverage, 0.0),
        carcasses_are_new=season.carcasses_are_new,
        dying_share=1.0 - season.leave_alive,
        background_carcasses=_CARCASS_BACKGROUND * most_found,
        carcass_cluster=_CARCASS_CLUSTER * most_found,
        usual_gap=usual_gap(season),
        log_recoveries=log_recoveries(season) if most_found else np.empty(0),
        edges=edges,
        steady_after=np.interp(edges, survey_window(season), [1.0, 0.0]),
        first_block=first_block,
    )


def first_guess(season: SeasonData) -> float:
    """Return the starting value of log escapement: the trapezoid, or the floor if higher."""
    return math.log(max(trapezoid_of_run(season), fewest_fish(season)))


def default_problem(season: SeasonData, also_on: FloatArray | None = None) -> Problem:
    """Return the default model for a season, with its priors and starting values."""
    table = prior_table(season)
    mean, sd = (np.array([table[name][part] for name in PARAMETERS]) for part in (0, 1))
    priors = Priors.of(mean, sd, drawn=~np.isin(PARAMETERS, MAXIMISED) | (sd == 0))

    start, scale = mean.copy(), np.where(priors.drawn, 0.0, sd)
    start[0] = first_guess(season)
    scale[0] = math.hypot(0.2, season.expansion_log_sd)
    model, mixture = default_model(season, also_on), peak_mixture(season)
    model = model._replace(steady_after=np.interp(model.edges, steady_window(season), [1.0, 0.0]))
    if len(mixture) > 1:
        model = model._replace(peak_mixture=mixture, peak_sampled=np.array(table["peak_day"]))
    return Problem(
        model,
        PARAMETERS,
        priors,
        start,
        scale,
        walk_every_step=False,
        uses_posterior_mean=True,
        least_sd=season.expansion_log_sd if season.carcasses is None else 0.0,
        floor=math.log(fewest_fish(season)),
    )
