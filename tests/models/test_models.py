"""Compare each model's compiled step with a simulator that draws whole fish day by day."""

import numpy as np
import pytest
from scipy import stats
from seasons import PLAIN_MODEL, PLAIN_START, make_season

from spawnest.inference.filter_pass import Workspace
from spawnest.inference.importance_sampling import with_importance_proposal
from spawnest.inference.model_interface import PRESENT, Priors
from spawnest.inference.particle_filter import filter_once, score
from spawnest.models.default import simulation
from spawnest.models.default.model import PARAMETERS
from spawnest.models.default.observations import LEAST_NOISE, count_moments
from spawnest.models.default.problem import default_model, default_problem
from spawnest.models.simonis2017.model import model_2017
from spawnest.models.simonis2017.priors import flat_priors
from spawnest.models.simonis2017.simulation import count_binomially, simulate_2017

pytestmark = pytest.mark.xdist_group("simulated runs")

RUN = simulation.RunParameters(
    5000, 300, 9, 12.8, skew=0.3, evenness=12, shortening=0.2, steady=0.2, steady_days=(275.2, 325)
)
DAYS = np.array([288.0, 299.0, 306.0, 325.0])
NOISE, SCHOOL = 0.3, 40.0


def fixed(run):
    """Return flat priors, and the run's values as the filter's parameters."""
    values = {
        "log_escapement": np.log(run.escapement),
        "peak_day": run.peak_day,
        "log_spread": np.log(run.spread),
        "skew": run.skew / np.sqrt(1 - run.skew**2),
        "log_evenness": np.log(run.evenness),
        "logit_steady": np.log(run.steady / (1 - run.steady)),
        "log_noise": np.log(NOISE**2 - LEAST_NOISE**2) / 2,
        "log_school": np.log(SCHOOL),
        "log_survey_life": np.log(run.survey_life),
        "shortening": run.shortening / np.sqrt(1 - run.shortening**2),
    }
    parameters = np.array([values.get(name, 0.0) for name in PARAMETERS])
    size = parameters.size
    return Priors.of(np.zeros(size), np.full(size, np.inf), np.zeros(size, bool)), parameters


def unobserved(process, priors, parameters):
    """Return the fish present at each step, for particles that are not weighted by any count."""
    process = process._replace(counts=np.full(process.counts.size, np.nan))
    space = Workspace.of(process, parameters, 100_000, kept=[0])
    filter_once(process, priors, space, np.random.default_rng(1))
    return space.history[:, PRESENT].T


@pytest.fixture(scope="module")
def simulated():
    rng = np.random.default_rng(2)
    return [simulation.simulate_run(RUN, rng) for _ in range(1500)]


@pytest.mark.slow
def test_simulated_arrivals_have_the_dirichlet_multinomial_variance(simulated):
    early = np.array([run.arrivals[run.days <= RUN.peak_day].sum() for run in simulated])
    # Half of the bell curve comes before its peak day, and 24.8 of the 49.8 steady days do.
    share = (1 - RUN.steady) / 2 + RUN.steady * 24.8 / 49.8
    exact = stats.betabinom(RUN.escapement, RUN.evenness * share, RUN.evenness * (1 - share))
    assert early.mean() == pytest.approx(exact.mean(), abs=4 * exact.std() / np.sqrt(early.size))
    assert early.std() == pytest.approx(exact.std(), rel=4 / np.sqrt(2 * early.size))


@pytest.mark.slow
def test_fish_days_are_escapement_times_life_even_as_life_shortens(simulated):
    fish_days = np.mean([run.present.sum() for run in simulated])
    assert fish_days == pytest.approx(RUN.escapement * RUN.survey_life, rel=0.02)


@pytest.mark.parametrize("also_on", [None, np.arange(250.0, 325.0)], ids=["collapsed", "daily"])
@pytest.mark.slow
def test_default_model_has_the_simulators_moments_at_any_step(simulated, also_on):
    model = default_model(make_season(DAYS, [300, 1200, 1700, 300]), also_on)
    present = unobserved(model, *fixed(RUN))[:, ~np.isnan(model.counts)]
    truth = np.array([run.present_on(DAYS) for run in simulated])
    # Allow four Monte Carlo errors, plus 1% because the filter spreads a block's arrivals evenly.
    allowed = 4 * truth.std(axis=0) / np.sqrt(len(truth)) + 0.01 * truth.mean(axis=0).max()
    assert np.all(np.abs(present.mean(axis=0) - truth.mean(axis=0)) < allowed)
    np.testing.assert_allclose(present.std(axis=0), truth.std(axis=0), rtol=0.12)


@pytest.mark.slow
def test_default_likelihood_is_the_mean_density_over_simulated_runs(simulated):
    season = make_season(DAYS, [300, 1200, 1700, 300])
    process = default_model(season)
    mean = 0.7 * (np.array([run.present_on(DAYS) for run in simulated]) + process.background_fish)
    size = mean / (0.7 * SCHOOL + NOISE**2 * mean)
    density = stats.nbinom.pmf(season.counts, size, size / (size + mean)).prod(axis=1)
    runs = np.array([run.present_on(DAYS) for run in simulated[:2]])
    moments = count_moments(process, runs, np.tile(fixed(RUN)[1], (2, 1)))
    np.testing.assert_allclose(moments, [mean[:2], size[:2]])
    se = density.std() / density.mean() / np.sqrt(density.size)
    found = score(process, *fixed(RUN), 20_000, 5, np.random.default_rng(3))
    assert found.loglik == pytest.approx(np.log(density.mean()), abs=4 * np.hypot(se, found.se))


def test_importance_sampling_gives_the_same_likelihood_with_less_error():
    problem, rng = default_problem(make_season()), np.random.default_rng(7)
    plain, with_proposal = (
        score(problem.process, priors, problem.start, 20_000, 12, rng)
        for priors in (problem.priors, with_importance_proposal(problem, 1000, rng).priors)
    )
    assert with_proposal.loglik == pytest.approx(
        plain.loglik, abs=4 * np.hypot(plain.se, with_proposal.se)
    )
    assert with_proposal.se < plain.se


def test_counts_stay_noisy_at_full_detection_and_may_exceed_the_fish():
    counts = simulation.simulate_counts(np.full(20_000, 700.0), NOISE, np.random.default_rng(4))
    assert counts.std() / 700 == pytest.approx(np.sqrt(NOISE**2 + 1 / 700), rel=0.03)
    season = make_season(DAYS, [703, 27, 6000, 300], detection=1.0)
    run = fixed(RUN)
    assert np.isfinite(score(default_model(season), *run, 500, 2, np.random.default_rng(5)).loglik)


def test_collapsed_2017_model_has_the_daily_models_distribution():
    season, rng = make_season(), np.random.default_rng(6)
    process = model_2017(season, PLAIN_START)
    collapsed = unobserved(process, flat_priors(), process.encode(PLAIN_MODEL))
    runs = [simulate_2017(PLAIN_MODEL, PLAIN_START, 338, rng) for _ in range(3000)]
    daily = np.array([run.present_on(season.days) for run in runs])
    assert stats.ks_2samp(collapsed, daily).pvalue.min() > 1e-3
    counted = count_binomially(daily, 0.7, rng)
    assert counted.sum() / daily.sum() == pytest.approx(0.7, abs=0.005)
    assert np.sum((counted - 0.7 * daily) ** 2) / daily.sum() == pytest.approx(0.7 * 0.3, rel=0.05)
