"""Reference points, yield profiles and the status that a population's fit gives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from spawnest.population import management
from spawnest.population.fit import Checks, Fit, Loo, Mixing
from spawnest.population.returns import Returns
from spawnest.population.status.years import Criteria
from spawnest.population.totals import shared_sds

ONES = np.ones(1000)
RETURNS = Returns(2001, 4, np.full(8, 9e3), np.zeros(8), np.zeros((8, 1)), np.zeros(8))


def fit_of(alpha=4.0, scale=ONES, spawners=3e4, rhat=1.0):
    values = {"alpha": alpha, "beta": 2e-5 / scale, "process_sd": 0.5, "phi": 0.6}
    checks = Checks({"alpha": Mixing(rhat, 900)}, 0, Loo(0, 0, 0, [0.1]))
    series = {"spawners": np.outer(spawners * scale, np.ones(8))}
    return Fit({name: x * ONES for name, x in values.items()}, series, checks)


@pytest.mark.parametrize(("errors", "gain"), [("ar1", 0.125 / 0.64), ("ma1", 0.125 * 1.36)])
def test_the_points_solve_their_definitions(errors, gain):
    points = {name: x[0] for name, x in management.all_points(fit_of(), errors).items()}
    for ending, alpha in (("", 4 * np.exp(gain)), ("_uncorrected", 4)):
        smsy, sgen, umsy, seq = (points[name + ending] for name in ("smsy", "sgen", "umsy", "seq"))

        def recruits(s, alpha=alpha):
            return alpha * s * np.exp(-2e-5 * s)

        best = optimize.minimize_scalar(lambda s: s - recruits(s), bounds=(1, 1e5)).x
        assert (smsy, recruits(sgen), recruits(seq)) == pytest.approx((best, smsy, seq), rel=1e-5)
        assert sgen < smsy and umsy == pytest.approx(1 - smsy / recruits(smsy))


def test_the_profile_of_a_known_curve_ends_where_the_yield_falls_short():
    grid, chances = management.yield_profile(*management.curve_of(fit_of(), None))
    yields = grid * (4 * np.exp(-2e-5 * grid) - 1)
    for share, own in zip(management.YIELDS, chances, strict=True):
        ends = np.interp(management.likely_range(grid, own), grid, yields)
        assert ends / yields.max() == pytest.approx([share, share], abs=0.01)


def test_the_status_ignores_a_shared_scale_and_is_never_green_for_a_failing_stock():
    def latest(fit):
        return management.population_statuses(RETURNS, fit, "ar1", Criteria())[-1]

    scale = np.random.default_rng(1).uniform(0.5, 2, ONES.size)
    assert latest(fit_of(scale=scale)).p_green == 1
    failing = fit_of(alpha=0.5)
    assert (latest(failing).status, latest(failing).p_red) == ("red", 1)
    assert not management.yield_profile(*management.curve_of(failing, "ar1"))[1].any()
    unsure = latest(replace(failing, checks=fit_of(rhat=1.2).checks))
    assert (unsure.status, unsure.p_red, unsure.flags) == ("unknown", None, "not_converged")


def test_the_shared_error_is_found_in_joint_draws_and_not_in_independent_ones():
    own, common = np.split(np.random.default_rng(1).normal(size=(11, 4000)), [10])
    assert not shared_sds(dict(enumerate(0.2 * own)))
    found = shared_sds(dict(enumerate(0.2 * own + 0.3 * common)))
    assert [*found.values()] == pytest.approx([0.3] * 10, abs=0.02)
