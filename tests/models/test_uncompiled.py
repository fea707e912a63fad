"""Run the kernels as plain Python too, and compare them with the compiled versions.

Compiled code does not check array bounds, so a wrong index reads or overwrites other memory without
any error. Plain Python raises `IndexError`. Both versions use the same random numbers, so their
results may differ only by rounding.
"""

import os
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numba
import numpy as np
import pytest
from seasons import PLAIN_MODEL, ROOT, make_season

from spawnest.fast_math import beta_draws, count_draws, draws, small_gammas
from spawnest.inference.filter_pass import Workspace, filter_pass
from spawnest.inference.model_interface import FIRST_PARAMETER, Priors
from spawnest.models.default.problem import default_problem
from spawnest.models.default.rescaling import live_likelihoods
from spawnest.models.simonis2017.exact_likelihood import exact_score
from spawnest.models.simonis2017.model import model_2017
from spawnest.models.simonis2017.priors import problem_2017


def random_state():
    return draws.new_random_state(np.random.default_rng(1))


@numba.njit
def draw_from_every_sampler(state, shapes, means, trials, chances):
    out, scratch = np.empty((6, means.size)), np.empty((8, means.size))
    draws.fill_normal(state, out[0])
    draws.fill_log_gamma(state, shapes, out[1])
    small_gammas.fill_gamma(state, shapes, out[2], scratch)
    count_draws.fill_poisson(state, means, out[3], scratch)
    count_draws.fill_binomial(state, trials, chances, out[4], scratch)
    beta_draws.fill_beta(state, shapes, means, out[5], scratch)
    return out


def samplers(size, largest_shape):
    """Return draws whose parameters span the ranges of both inversion and rejection sampling."""
    shapes, means = np.geomspace(0.01, largest_shape, size), np.geomspace(0.01, 1e5, size)
    chances = np.random.default_rng(2).random(size)
    return draw_from_every_sampler(random_state(), shapes, means, means.round(), chances).ravel()


def one_pass(problem, particles, if2):
    """Return the log-likelihood, effective sample sizes and particle histories of one pass."""
    space = Workspace.of(problem.process, problem.start, particles, kept=range(FIRST_PARAMETER))
    walk_sd, every_step = 0.1 * if2 * problem.scale, if2 and problem.walk_every_step
    state = random_state()
    loglik = filter_pass(problem.process, problem.priors, walk_sd, every_step, space, state)
    assert np.isfinite(loglik)
    return np.concatenate([[loglik], space.effective, space.paths(np.arange(particles)).ravel()])


def default_filter(if2):
    return one_pass(default_problem(make_season(), also_on=np.array([285.0, 345.0])), 31, if2)


def default_filter_with_covariates():
    """Return a pass with three covariates: one each for arrivals, mortality and detection."""
    problem, rng = default_problem(make_season()), np.random.default_rng(3)
    process, priors, own_row = problem.process, problem.priors, np.eye(3)[:, :, None]
    process = process._replace(
        on_arrivals=own_row[0] * rng.normal(size=process.edges.size - 1),
        on_mortality=own_row[1] * rng.normal(size=process.edges.size - 1),
        on_detection=own_row[2] * rng.normal(size=process.counts.size),
        rows=process.rows + 3,
    )
    mean, sd = np.append(priors.mean, [0.0] * 3), np.append(priors.sd, [0.3] * 3)
    priors = Priors.of(mean, sd, np.append(priors.drawn, [True] * 3))
    start, scale = (np.append(values, [0.0] * 3) for values in (problem.start, problem.scale))
    problem = replace(problem, process=process, priors=priors, start=start, scale=scale)
    return one_pass(problem, 31, if2=False)


def rescaled_runs():
    problem = default_problem(make_season())
    present, parameters = np.linspace(5, 90, 24).reshape(8, 3), np.tile(problem.start, (3, 1)).T
    return live_likelihoods(problem.process, present, parameters, np.linspace(5, 6, 4)).ravel()


def filter_2017(guided, if2, particles=41):
    season = make_season([290, 290, 292], [3, 4, 6])
    process = model_2017(season, 287, also_on=np.array([291.0]))._replace(guided=guided)
    start = process.encode(replace(PLAIN_MODEL, theta=0.25))
    return one_pass(replace(problem_2017(season), process=process, start=start), particles, if2)


def exact_2017():
    process = model_2017(make_season([280, 288], [2, 11]), 270)
    return np.array([exact_score(process, PLAIN_MODEL).loglik])


CASES = {
    "samplers, one draw": partial(samplers, 1, 0.1),
    "samplers, small shapes": partial(samplers, 501, 0.5),
    "samplers, large shapes": partial(samplers, 200, 1e3),
    "default model": partial(default_filter, if2=False),
    "default model, IF2": partial(default_filter, if2=True),
    "default model, covariates": default_filter_with_covariates,
    "default model, rescaled runs": rescaled_runs,
    "2017 model, bootstrap": partial(filter_2017, guided=False, if2=False),
    "2017 model, guided IF2": partial(filter_2017, guided=True, if2=True),
    "2017 model, two batches": partial(filter_2017, guided=True, if2=False, particles=1027),
    "2017 model, exact": exact_2017,
}

# The random number generator relies on integer overflow, about which only plain numpy warns.
RUN_UNCOMPILED = """
import runpy, sys
import numpy as np

cases = runpy.run_path(sys.argv[1])["CASES"]
with np.errstate(all="ignore"):
    np.savez(sys.argv[2], **{name: case() for name, case in cases.items()})
"""


@pytest.fixture(scope="module")
def uncompiled(tmp_path_factory):
    """Return each case's result from a new process, as numba reads its settings only once."""
    results = tmp_path_factory.mktemp("uncompiled") / "results.npz"
    path = os.pathsep.join(filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")]))
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": path}
    command = [sys.executable, "-c", RUN_UNCOMPILED, __file__, results]
    subprocess.run(command, env=settings, check=True)
    with np.load(results) as stored:
        return dict(stored)


@pytest.mark.xdist_group("uncompiled")
@pytest.mark.parametrize("case", CASES)
def test_uncompiled_kernels_give_the_compiled_results(uncompiled, case):
    np.testing.assert_allclose(uncompiled[case], CASES[case](), rtol=1e-8, equal_nan=False)
