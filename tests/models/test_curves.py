import numpy as np
import pytest
from scipy import integrate, special, stats

from spawnest.models.curves import beta_run, gamma_run, mixture_run, normal_run

DAYS = np.linspace(0, 150, 3001)


def test_every_fish_of_holts_runs_is_present_for_one_life():
    for present in (
        normal_run(DAYS, 50, 6, 12.8),
        beta_run(DAYS, 3, 5, 12.8, 80),
        mixture_run(DAYS, np.array([40, 12.4, 4.7, 5.7]), 12.8, 0.3),
    ):
        assert np.trapezoid(present, DAYS) == pytest.approx(12.8, rel=1e-4)


def test_constant_mortality_gives_equation_2():
    shape, rate, theta = 2.68, 0.16, 0.029
    slower = rate - theta
    exact = (
        (rate / slower) ** shape * np.exp(-theta * DAYS) * special.gammainc(shape, slower * DAYS)
    )
    assert gamma_run(DAYS, shape, rate, theta, 0) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize(
    ("shape", "rate", "theta0", "theta1"),
    [(2.68, 0.16, 0.16, 0), (2.68, 0.16, 0.5, 0), (2.588, 0.149, 0, 0.00337), (90, 3, 0.2, -0.002)],
)
def test_any_mortality_solves_the_differential_equation(shape, rate, theta0, theta1):
    def change(day, present):
        return stats.gamma.pdf(day, shape, scale=1 / rate) - (theta0 + theta1 * day) * present

    days = np.arange(0.0, 71, 7)
    solved = integrate.solve_ivp(change, (0, 70), [0], t_eval=days, max_step=0.5, atol=1e-10).y[0]
    assert gamma_run(days, shape, rate, theta0, theta1) == pytest.approx(solved, abs=2e-4)
