"""The plan: which tasks a request has, and what changes their keys."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season
from typer.testing import CliRunner

from spawnest.analysis import estimating
from spawnest.analysis.estimating import analyse, estimate_season, estimate_seasons
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.analysis.running import run
from spawnest.analysis.steps import Step
from spawnest.analysis.tasks import with_needs
from spawnest.cli import app
from spawnest.data.season_data import KnownEscapement
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.estimator import FitOptions

QUICK = FitOptions(effort="quick")


def in_year(year, known=None, scale=1):
    season = make_season(range(270, 320, 7), [scale * n for n in (0, 20, 90, 150, 110, 40, 8, 0)])
    known = known and KnownEscapement(known)
    return replace(season, key=season.key._replace(season=year), known=known)


YEARS = [in_year(2019, 900), in_year(2020), in_year(2021)]


def tasks_of(seasons, *methods, options=QUICK):
    return with_needs(plan(seasons, Request(exactly(*methods), options)).tasks)


def steps_of(seasons, *methods):
    return Counter(task.step for task in tasks_of(seasons, *methods))


def test_recommended_pools_several_seasons_and_fits_none_of_them_twice():
    assert steps_of(YEARS, "recommended") == {Step.DRAW: 3, Step.POOL: 1}
    assert steps_of(YEARS, "pooled", "recommended") == steps_of(YEARS, "recommended")


def test_a_lone_season_is_fitted_once_for_all_the_methods_that_need_that_fit():
    steps = steps_of(YEARS[1:2], "state-space", "pooled", "recommended")
    assert steps == dict.fromkeys((Step.SEARCH, Step.RESCORE, Step.PROFILE, Step.POOL), 1)


def test_a_known_season_needs_no_fit():
    assert not steps_of(YEARS[:1], "recommended")


def test_the_default_command_runs_each_seasons_work_once(monkeypatch, tmp_path):
    steps, counts = Counter(), tmp_path / "counts.csv"
    rows = (
        f"{year}-10-{day:02},{n}" for year in (2020, 2021) for day, n in [(1, 9), (9, 80), (19, 4)]
    )
    counts.write_text("\n".join(["date,count", *rows]))

    def counting(task, *rest):
        steps[task.step] += 1
        return run(task, *rest)

    monkeypatch.setattr(estimating, "run", counting)
    words = ["estimate", str(counts), "--survey-life=10", "--effort=quick", "--cores=1"]
    assert "the timing of other seasons" in " ".join(CliRunner().invoke(app, words).stdout.split())
    assert steps == {Step.BASELINES: 2, Step.DRAW: 2, Step.POOL: 1}


def test_a_key_changes_with_what_its_task_reads_and_with_nothing_else():
    def changed(seasons=YEARS, **options):
        methods = ("trapezoid", "state-space", "pooled")
        before = {task.key for task in tasks_of(YEARS, *methods)}
        after = tasks_of(seasons, *methods, options=replace(QUICK, **options))
        return Counter(task.step for task in after if task.key not in before)

    assert not changed(YEARS[::-1], cores=8)
    assert changed([in_year(2019, 950), *YEARS[1:]]) == {Step.BASELINES: 1, Step.POOL: 1}
    assert changed(level=0.8) == {Step.BASELINES: 3, Step.PROFILE: 3, Step.POOL: 1}
    assert changed([*YEARS[:2], in_year(2021, scale=2)]) == dict.fromkeys(
        set(Step) - {Step.SERIES, Step.JOIN}, 1
    )


def test_a_rows_key_follows_the_other_seasons_only_if_its_methods_read_them():
    def key(seasons, method):
        return plan(seasons, Request(exactly(method), QUICK, {})).key_of(YEARS[2].key)

    other = [YEARS[0], in_year(2020, scale=2), YEARS[2]]
    assert key(other, "trapezoid") == key(YEARS, "trapezoid")
    assert key(other, "recommended") != key(YEARS, "recommended")
    assert key([in_year(2019, 950), *YEARS[1:]], "calibrated-peak") != key(YEARS, "calibrated-peak")


@pytest.mark.parametrize("others", [["trapezoid"], ["gaussian", "state-space", "calibrated-peak"]])
def test_recommended_does_not_depend_on_the_other_methods(others):
    beside = estimate_seasons(YEARS, [*others, "recommended"], QUICK)
    assert beside[len(others) :: len(others) + 1] == estimate_seasons(YEARS, ["recommended"], QUICK)


@pytest.mark.parametrize("notes", [None, {}], ids=["a table", "a record"])
def test_listed_methods_warn_of_the_evidence_that_they_leave_unused(notes):
    def warnings(*methods):
        seasons = [YEARS[0], replace(YEARS[1], new_dead=np.arange(8.0))]
        return " ".join(analyse(seasons, Request(exactly(*methods), QUICK, notes)).warnings)

    assert "the carcasses (for Alder coho 2020)" in warnings("trapezoid")
    assert "the known seasons" in warnings("trapezoid")
    assert "carcasses" not in warnings("state-space")
    assert "the known seasons" in warnings("state-space")
    assert not warnings("trapezoid", "recommended")


def test_a_decision_brings_its_method_into_the_plan():
    notes = {YEARS[1].key: SeasonNotes(method="gaussian")}
    row = analyse(YEARS[1:], Request(exactly("peak"), QUICK, notes)).record[0].row
    assert (row.basis, row.estimate) == (
        "gaussian",
        estimate_season(YEARS[1], "gaussian", QUICK).estimate,
    )
