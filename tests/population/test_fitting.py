"""Tests of population fits whose answers are known.

There are few, because the sampler takes seconds to compile for each shape of data.
"""

import csv
from dataclasses import replace

import numpy as np
import pytest

from spawnest.pipeline.store import populations as stored
from spawnest.population import comparison, fitting
from spawnest.population.fit import Checks, limits
from spawnest.population.returns import weak_priors
from spawnest.population.simulation import TRUTH, simulate_population
from spawnest.reports.assembler import to_html
from spawnest.reports.population import PopulationReport
from spawnest.studies.willamette import study as willamette
from spawnest.studies.willamette.report import WillametteReport

pytestmark = [pytest.mark.xdist_group("population"), pytest.mark.slow]


@pytest.fixture(scope="module")
def model_25(published):
    for name in willamette.FILES.values():
        published(name)
    given = (willamette.returns_of("25"), willamette.PRIORS, "ma1", np.random.default_rng(1))
    return fitting.fit_population(*given)


def test_the_published_estimates_come_back(model_25):
    gamma, alpha, capacity = (limits(model_25.parameters[n], 0.95) for n in willamette.PUBLISHED)
    assert gamma == pytest.approx([-0.0095, -0.022, 0], abs=0.003)
    assert (alpha[0], capacity[0]) == pytest.approx((1.6, 9000), rel=0.2)
    assert model_25.checks.rhat <= 1.01
    assert model_25.checks.ess >= 400
    assert len(model_25.checks.loo.pareto_k) == 35


def test_the_report_ranks_only_what_converged(model_25, tmp_path):
    rng, fits = np.random.default_rng(1), {}
    for name in (model + end for model in willamette.MODELS for end in ("", "-ar1")):
        held_out = (rng.normal(0, 1, (5, 3)) + 50 * (name in ("7", "9"))).tolist()
        loo = replace(model_25.checks.loo, looic=rng.normal(340, 3))
        checks = replace(model_25.checks, held_out=held_out, loo=loo, diverged=0.5 * (name == "9"))
        fits[name] = replace(model_25, checks=checks)
        stored.write_fit(tmp_path / f"fits/{name}.npz", fits[name])
    report = WillametteReport(tmp_path)
    assert "favour the flow metric of model 7." in to_html(*report.verdict())
    assert to_html(report.table_1()).count("not converged") == 1
    assert to_html(*report.figures()).count("<img") == 6
    assert to_html(*report.ranking(), report.gains(), report.modes()).count("<img") == 3

    stored.write_models(tmp_path / "models.csv", [{n: fits[n] for n in willamette.MODELS}])
    with (tmp_path / "models.csv").open() as file:
        ranks = {row["model"]: row["rank"] for row in csv.DictReader(file)}
    assert (ranks["7"], ranks["9"]) == ("1", "")


def test_a_fit_that_does_not_converge_is_flagged(model_25, monkeypatch):
    monkeypatch.setattr(fitting, "_ATTEMPTS", ((2, 0.05),))
    given = (willamette.returns_of("25"), willamette.PRIORS, "ma1", np.random.default_rng(1))
    assert "not_converged" in fitting.fit_population(*given).checks.flags


def test_simulated_populations_give_back_their_parameters():
    covered, effects = [], []
    for number, errors in enumerate(["ar1", "ma1", "ar1"]):
        rng = np.random.default_rng(number)
        known = simulate_population(36, errors, rng)
        returns = known.returns.without(np.array([2000, 2013]))
        fit = fitting.fit_population(returns, weak_priors(returns), errors, rng)
        assert fit.checks.converged
        found = [limits(fit.parameters[name] / truth, 0.95) for name, truth in TRUTH.items()]
        found.append(limits(fit.series["forecast"][:, 0] / known.next_run, 0.95))
        covered += [lower < 1 < upper for _, lower, upper in found]
        effects.append(limits(fit.parameters["gamma"], 0.95)[1])
        _, lower, upper = limits(fit.series["spawners"] / known.spawners, 0.95, axis=0)
        assert ((lower < 1) & (upper > 1)).mean() > 0.8
    assert np.mean(covered) > 0.8
    assert min(effects) > 0


def test_held_out_years_favour_a_covariate_made_from_the_fitted_survival(model_25, monkeypatch):
    """Two chains with large steps are enough here, because the gain is large."""
    monkeypatch.setattr(comparison, "_BLOCKS", 2)
    monkeypatch.setattr(fitting, "_ATTEMPTS", ((2, 0.7),))
    monkeypatch.setattr(fitting, "_HELD_OUT_ATTEMPTS", ((2, 0.7),))
    monkeypatch.setattr(fitting, "_MOST_HELD_OUT_RHAT", np.inf)
    monkeypatch.setattr(Checks, "converged", True)
    spawners = np.median(model_25.series["spawners"], axis=0)[:16]
    survival = np.median(np.log(model_25.recruits_per_spawner()), axis=0)
    fitted_survival = np.append(
        survival + np.median(model_25.parameters["beta"]) * spawners, [np.nan] * 3
    )
    returns = replace(willamette.returns_of("base"), covariate=fitted_survival)
    fit, base = fitting.fit_with_and_without(returns, "ar1", np.random.default_rng(1))
    assert comparison.gain_of(fit.checks, base.checks).gain > 2
    assert "gamma" not in base.parameters
    page = PopulationReport(returns, fit, 0.9).page("Title", base, [], "", [])
    assert "2 blocks of years held out" in to_html(page)


def test_a_shared_error_widens_the_capacity_and_not_the_productivity():
    data = simulate_population(30, "ar1", np.random.default_rng(2)).returns
    data = replace(data, harvest=0 * data.harvest, escapement_sd=np.full(30, 0.15), covariate=None)

    def moments(returns):
        fit = fitting.fit_population(returns, weak_priors(returns), "ar1", np.random.default_rng(1))
        assert fit.checks.converged
        logs = np.log([fit.parameters[name].ravel() for name in ("alpha", "beta")])
        return logs.mean(axis=1), logs.var(axis=1)

    before, after = moments(data), moments(replace(data, shared_sd=np.full(30, 0.5)))
    assert after[0] == pytest.approx(before[0], abs=0.06)
    assert after[1] - before[1] == pytest.approx([0, 0.25], abs=0.05)
