"""Run the Holt study's simulated trials in batches, and compute power from them."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from spawnest.arrays import FloatArray
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import SeasonData
from spawnest.design.simulated_surveys import (
    FEWEST_SURVEYS,
    Rng,
    Runs,
    pick_each_year,
    with_half_a_fish,
)
from spawnest.design.trend_tests import TESTS, Trends, yearly_rate
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.live.hilborn import Seasons
from spawnest.inference.effort import Effort
from spawnest.seeds import generator
from spawnest.studies.holt.published import FIGURE_4
from spawnest.studies.holt.readings import READINGS, scenarios_of
from spawnest.studies.holt.scenarios import RISK, SCENARIOS, THRESHOLD_DECLINE, Scenario

POWER_COLUMNS = ["scenario", "method", "surveys", "test", "power"]
STATE_SPACE = "state_space"
"""The name of the batches that run the baseline scenario with only the default model."""
_STATE_SPACE_SCENARIO = Scenario(methods=("state-space",), surveys=range(5, 9, 3))
_TRIALS, _STATE_SPACE_TRIALS = 500, 10
_BATCHES: dict[Effort, tuple[int, int]] = {
    "quick": (1, 1),
    "standard": (2, 6),
    "thorough": (10, 50),
}
"""The number of batches for each scenario, and the number for the state-space model."""
_SURVEY_DAYS = {1: 0, 2: 14, 3: 42, 4: 56, 5: 70}
_EVEN_SURVEY_DAYS = 77
_FITS_AT_ONCE = 2500


def batches(effort: Effort) -> list[str]:
    """Return the names of all the batches at this effort, in the form SCENARIO-NUMBER."""
    usual, slow = _BATCHES[effort]
    names = [*SCENARIOS, *(f"reading_{name}" for name in READINGS)]
    counts = dict.fromkeys(names, usual) | {STATE_SPACE: slow}
    return [f"{name}-{number}" for name, count in counts.items() for number in range(count)]


def survey_days(scenario: Scenario, surveys: int, shape: tuple[int, ...], rng: Rng) -> FloatArray:
    """Return the survey days of each trial and year, with shape (*shape, surveys).

    The baseline spacing follows Holt's equations 22 to 24, and has fixed days for one or two
    surveys. The other spacings are even, random within equal parts of the season, and random
    within weeks that are picked at random.
    """
    places = np.linspace(-0.5, 0.5, surveys) if surveys > 1 else np.zeros(1)
    shift = rng.integers(-3, 4, (*shape, 1))
    if scenario.spacing == "baseline":
        length = _SURVEY_DAYS.get(surveys, scenario.longest_span)
        if scenario.short_gaps and surveys > 2:
            places = np.arange(surveys) / surveys - 0.5
        days = np.asarray(scenario.peak_day + length * places + shift * (surveys > 2))
        return days.round() if scenario.whole_days else days
    if scenario.spacing == "weeks":
        weeks = _EVEN_SURVEY_DAYS // 7
        picked = np.sort(rng.random((*shape, weeks)).argsort()[..., :surveys])
        places = (picked + rng.random(picked.shape)) / weeks - 0.5
    if scenario.spacing == "random":
        places = (np.arange(surveys) + rng.random((*shape, surveys))) / surveys - 0.5
    return np.asarray(scenario.peak_day + _EVEN_SURVEY_DAYS * places + shift)


def _hilborn(scenario: Scenario, days: FloatArray, counts: FloatArray) -> FloatArray:
    """Return the likelihood AUC escapement of each season (Holt's equations 32 and 33).

    The result is NaN where the fit does not converge.
    """
    stream, found = scenario.stream, []
    if scenario.ignore_first_count:
        counts = with_half_a_fish(counts * (np.arange(counts.shape[1]) > 0))
    for first in range(0, len(days), _FITS_AT_ONCE):
        rows = slice(first, first + _FITS_AT_ONCE)
        known = stream.detection, stream.survey_life, scenario.life_prior_sd
        fit = Seasons(days[rows], counts[rows], *known, "beta", "poisson").fit()
        found.append(np.where(fit.settled, np.exp(fit.parameters[:, 0]), np.nan))
    return np.concatenate(found)


def _state_space(scenario: Scenario, days: FloatArray, counts: FloatArray, seed: int) -> FloatArray:
    """Return the default model's escapement for each season, or NaN where it gives none.

    The model gets the same detection and survey life as the likelihood AUC.
    """
    stream, each, fit = scenario.stream, np.ones(days.shape[1]), METHODS["state-space"].load()
    known = stream.detection * each, 0 * each, each, stream.survey_life, scenario.life_prior_sd
    seasons = (
        SeasonData(SeasonKey("", "", "", number), on, seen, *known)
        for number, (on, seen) in enumerate(zip(days, counts, strict=True))
    )
    options = FitOptions(seed=seed, effort="quick")
    return np.array([fit(season, options).estimate or np.nan for season in seasons])


def indices(
    scenario: Scenario, runs: Runs, surveys: int, rng: Rng
) -> Iterator[tuple[str, FloatArray]]:
    """Simulate one set of counts, and yield each method's name and its index by trial and year."""
    days = survey_days(scenario, surveys, runs.escapement.shape, rng)
    real_counts = runs.count(days, rng)
    counts = with_half_a_fish(real_counts)
    flat = days.reshape(-1, surveys), counts.reshape(-1, surveys)
    for method in scenario.methods:
        if surveys < FEWEST_SURVEYS.get(method, 3):
            continue
        if method == "hilborn":
            index = _hilborn(scenario, *flat)
        elif method == "state-space":
            index = _state_space(scenario, *flat, int(rng.integers(2**31)))
        else:
            index = runs.index(method, days, counts)
        left_out = scenario.drop_zeros & ~real_counts.any(axis=-1)
        yield method, np.where(left_out, np.nan, index.reshape(left_out.shape))


def separate_priors_factor(years: int) -> float:
    """Return the factor by which independent priors change the published test's posterior sd.

    The priors then lack the correlation that the slope and the intercept have in the likelihood.
    The intercept is at the first year.
    """
    year = np.arange(years)
    squared_correlation = year.mean() ** 2 / np.mean(year**2)
    return float(np.sqrt(2 * (2 - squared_correlation) / (4 - squared_correlation)))


def _tallies(
    index: FloatArray, true_rate: float, separate_priors: bool = False
) -> Iterator[dict[str, object]]:
    """Yield, for each trend test, the number of declines detected and the errors of the rate.

    A trial with a missing index uses its other years. The missing years are counted.
    """
    fitted = Trends.of(index)
    error = fitted.rate - true_rate
    for test in TESTS:
        trends = fitted
        if separate_priors and test == "published":
            trends = replace(fitted, se=fitted.se * separate_priors_factor(index.shape[1]))
        yield {
            "test": test,
            "trials": len(index),
            "alarms": trends.alarms(yearly_rate(THRESHOLD_DECLINE), test, RISK).sum(),
            # When the threshold is set to the true rate, every detected decline is a false alarm.
            "false_alarms": trends.alarms(true_rate, test, RISK).sum(),
            "rate_error": np.nansum(error),
            "rate_squared_error": np.nansum(error**2),
            "years": index.size,
            "years_without_index": np.isnan(index).sum(),
        }


def run_batch(batch: str, seed: int) -> pd.DataFrame:
    """Run one batch of trials, and return its totals by scenario, method, surveys and test.

    All scenarios use common random numbers, which reduces the noise in their differences.
    """
    name, number = batch.split("-")
    if name == STATE_SPACE:
        return _run_scenario("baseline", _STATE_SPACE_SCENARIO, _STATE_SPACE_TRIALS, seed, number)
    if name in SCENARIOS:
        return _run_scenario(name, SCENARIOS[name], _TRIALS, seed, number)
    cases = scenarios_of(name.removeprefix("reading_"))
    return pd.concat(_run_scenario(*case, _TRIALS, seed, number) for case in cases)


def _run_scenario(
    name: str, scenario: Scenario, trials: int, seed: int, number: str
) -> pd.DataFrame:
    """Return the totals of one scenario's trials in the batch with this number."""
    stream, rng = scenario.stream, generator(seed, "holt", number)
    runs = Runs.draw(stream, trials, scenario.years[-1], rng)
    if scenario.unlimited_timing:
        timing = rng.normal(stream.timing, stream.timing_sd, runs.timing.shape)
        timing[..., 2:] = np.abs(timing[..., 2:])
        runs = replace(runs, timing=timing)
    found = {
        (method, surveys): index
        for surveys in scenario.surveys
        for method, index in indices(
            scenario, runs, surveys, generator(seed, "holt", number, surveys)
        )
    }
    if scenario.surveys_vary:
        fewest = scenario.surveys[0]
        found = {
            (method, fewest): pick_each_year(
                [found[method, surveys] for surveys in scenario.surveys],
                generator(seed, "holt", number, "vary"),
            )
            for method in scenario.methods
            if (method, fewest) in found
        }
    true_rate = yearly_rate(scenario.stream.decline)
    return pd.DataFrame(
        {"scenario": f"{name}_{years}" if len(scenario.years) > 1 else name}
        | {"method": method, "surveys": surveys, "true_rate": true_rate, **tally}
        for years in scenario.years
        for (method, surveys), index in found.items()
        for tally in _tallies(index[:, :years], true_rate, scenario.separate_priors)
    )


def _share_se(share: pd.Series, trials: pd.Series) -> pd.Series:
    """Return the binomial standard error of a proportion.

    One success and one failure are added, so that a proportion of 0 or 1 does not get an error of
    0.
    """
    shrunk = (share * trials + 1) / (trials + 2)
    return (shrunk * (1 - shrunk) / trials) ** 0.5


def summarise(tallies: pd.DataFrame) -> pd.DataFrame:
    """Return power, the false alarm rate and the bias of the trend, with Monte Carlo errors."""
    sums = tallies.groupby([*POWER_COLUMNS[:4], "true_rate"], sort=False, as_index=False).sum()
    trials, error = sums.trials, sums.rate_error / sums.trials
    power, false = sums.alarms / trials, sums.false_alarms / trials
    rate = sums.true_rate.where(sums.true_rate != 0)
    return sums[POWER_COLUMNS[:4]].assign(
        power=power,
        power_se=_share_se(power, trials),
        false_alarms=false,
        false_alarms_se=_share_se(false, trials),
        rate_bias=error / rate,
        rate_bias_se=np.sqrt((sums.rate_squared_error / trials - error**2) / trials) / -rate,
        trials=trials,
        years=sums.years,
        years_without_index=sums.years_without_index,
    )


def example_trends(seed: int) -> pd.DataFrame:
    """Return the two simulated trends that are most like the examples in Holt's Figure 4.

    They are chosen from trials that use the peak count of five surveys a year.
    """
    rng, scenario = generator(seed, "holt", "examples"), Scenario(methods=("peak",))
    ((_, index),) = indices(scenario, Runs.draw(scenario.stream, _TRIALS, 10, rng), 5, rng)
    trends, threshold = Trends.of(index), yearly_rate(THRESHOLD_DECLINE)
    chances = {test: trends.chance_of_milder(threshold, test) for test in TESTS}
    nearest = [int(np.abs(chances["published"] - chance).argmin()) for chance in FIGURE_4]
    return pd.DataFrame(asdict(trends) | chances).iloc[nearest]
