"""The joint model's sampler, against exact answers and against draws from its own prior."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import special

from spawnest.data.season import SeasonKey
from spawnest.inference.normal_scores import normal_scores, shuffled_scores
from spawnest.joint.draws import truncated
from spawnest.joint.index import Errors, Index, Part
from spawnest.joint.sampler import Posterior


def key(year, stream="Alder"):
    return SeasonKey(stream, "coho", "", year)


def test_without_scales_it_gives_the_posterior_of_generalised_least_squares():
    rng, size = np.random.default_rng(1), 8000
    shared, other = Part("stream", 0.4), Part("other kind", 0.3)
    rows = [
        # The season, the index, its own sd and its parts.
        (0, 5.0, 0.1, (shared, Part("year 0", 0.2))),
        (0, 5.6, 0.05, ()),
        (1, 6.0, 0.3, (shared, Part("year 1", 0.2))),
        (1, 6.9, 0.1, (other, Part("year 1", 0.1))),
        (2, 4.0, 0.2, (shared, Part("year 2", 0.2))),
    ]
    indices = {key(year): [] for year in range(3)}
    for year, value, sd, parts in rows:
        indices[key(year)].append(Index("", value + sd * shuffled_scores(size, rng), parts))
    posterior = Posterior(indices, 8, 1)

    labels = sorted({part.label for *_, parts in rows for part in parts})
    loads = np.array([[sum(p.sd for p in r[3] if p.label == x) for x in labels] for r in rows])
    weights = np.linalg.inv(loads @ loads.T + np.diag([row[2] ** 2 for row in rows]))
    design = np.eye(3)[[row[0] for row in rows]]
    covariance = np.linalg.inv(design.T @ weights @ design)
    mean = covariance @ design.T @ weights @ [row[1] for row in rows]
    drawn = [posterior.log_fish(key(year)) for year in range(3)]
    assert np.mean(drawn, axis=1) == pytest.approx(mean, abs=0.005)
    assert np.cov(drawn) == pytest.approx(covariance, abs=0.005)


def from_the_prior(rng, kinds, year_of_each, known):
    """Return the indices of seasons whose log escapement is 0, with errors from the prior."""

    @cache
    def scale(one):
        return 2 * math.exp(special.digamma(one.freedom / 2)) / rng.chisquare(one.freedom)

    @cache
    def error(label, scales):
        return rng.normal() * math.sqrt(math.prod(map(scale, scales)))

    def index(parts, sd):
        value = sum(part.sd * error(part.label, part.scales) for part in parts)
        return Index("", rng.normal(value, sd) + sd * shuffled_scores(400, rng), parts)

    def stated(kind, one):
        errors = Errors(kind, one)
        return (*errors.of_stated("value", "one study", 0.4), *errors.simply_wrong())

    return {
        one: [index(stated(kind, one), 0.1) for kind in kinds] + [index((), 0.04)] * (at < known)
        for at, one in enumerate(year_of_each)
    }


@pytest.mark.slow
@pytest.mark.parametrize("kinds", [["redds"], ["live", "redds"]], ids=["redds", "mixed"])
def test_intervals_are_calibrated_on_draws_from_the_prior(kinds):
    rng, ranks = np.random.default_rng(1), []
    for trial in range(120):
        # Each of these streams has a survey type of its own, so their errors are independent.
        groups = [
            [key(year)._replace(survey_type=str(n), species=str(n)) for year in range(5)]
            for n in range(8)
        ]
        drawn = [from_the_prior(rng, kinds, own, known=1 + n % 4) for n, own in enumerate(groups)]
        posterior = Posterior({k: x for one in drawn for k, x in one.items()}, 4, trial)
        ranks += [np.mean(posterior.log_fish(own[-1]) < 0) for own in groups]
    away = np.abs(np.array(ranks) - 0.5)
    assert np.mean(away < 0.45) == pytest.approx(0.9, abs=0.03)
    assert np.mean(away < 0.25) == pytest.approx(0.5, abs=0.05)


def test_known_seasons_overrule_a_wrong_stated_value_without_a_jump():
    def learnt(shift):
        rng, indices = np.random.default_rng(1), {}
        for year in range(4):
            errors, noise = Errors("live", key(year)), 0.05 * shuffled_scores(1920, rng)
            parts = (*errors.of_stated("life", "", 0.2), *errors.simply_wrong())
            known = [Index("known", shift + rng.permutation(noise))] * (year < 3)
            indices[key(year)] = [Index("live", noise, parts), *known]
        return np.median(Posterior(indices, 8, 1).log_fish(key(3)))

    shifts = np.arange(0, 2.01, 0.1)
    found = np.array([*map(learnt, shifts)])
    assert np.abs(np.diff(found) - 0.1).max() < 0.05
    assert found[-1] == pytest.approx(2, abs=0.05)


def test_a_floor_cuts_the_draws_off_and_keeps_their_order():
    drawn = np.random.default_rng(1).permutation(normal_scores(4000))
    cut = truncated(drawn, 1.0)
    assert np.quantile(cut, [0, 0.5, 0.9]) == pytest.approx([0, 0.674, 1.645], abs=0.01)
    assert (cut.argsort() == drawn.argsort()).mean() > 0.99
    far = truncated(drawn, math.exp(10))
    assert far.min() == pytest.approx(10, abs=0.01)
    assert far.std() > 0.4
