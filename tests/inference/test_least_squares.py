import numpy as np
import pytest
from scipy import optimize

from spawnest.inference.least_squares import minimise, minimise_from_several, poisson_residuals

DAYS = np.arange(8.0)


def test_many_bounded_problems_end_where_scipy_ends_each():
    counts = np.random.default_rng(1).poisson(40 * np.exp(-0.3 * DAYS), (30, 8)).astype(float)
    lower, upper = np.array([0, -0.3]), np.array([10, 1.0])

    def residuals(at, rows):
        return poisson_residuals(counts[rows], np.exp(at[:, :1] + at[:, 1:] * DAYS))

    found = minimise(residuals, np.tile([1.0, 0.0], (30, 1)), lower, upper)
    assert found.settled.all()
    assert 5 < np.sum(found.parameters[:, 1] == -0.3) < 25
    for row in range(30):
        peer = optimize.least_squares(
            lambda at, row=row: residuals(at[None], [row])[0], [1, 0], bounds=(lower, upper)
        )
        assert found.parameters[row] == pytest.approx(peer.x, abs=1e-3)


def test_each_problem_keeps_its_best_start():
    """There are local minima at -1 and 1, and the lower one is at each problem's target."""
    targets = np.array([[-1.0], [1.0]])

    def residuals(at, rows):
        return np.hstack([at**2 - 1, 0.1 * (at - targets[rows])])

    starts = np.array([[[-2.0], [-2.0]], [[2.0], [2.0]]])
    found = minimise_from_several(residuals, starts, np.array([-9.0]), np.array([9.0]))
    assert found.parameters == pytest.approx(targets, abs=1e-3)


def test_a_search_that_runs_out_of_steps_says_so():
    bounds = np.array([-99.0]), np.array([99.0])
    assert not minimise(lambda at, _: np.exp(at) - 1, np.array([[30.0]]), *bounds, 3).settled[0]
