"""The parts of the cache, without Snakemake."""

import json
from pathlib import Path

import pytest

from spawnest.analysis.steps import Step
from spawnest.pipeline import batches
from spawnest.pipeline.cache import forcing, job_records, outdated, stages
from spawnest.pipeline.job_log import logged
from spawnest.pipeline.jobs import Job, write_jobs
from spawnest.pipeline.settings import Settings
from spawnest.tables import write_text

PLAN = Path("results/clean/batches.json")
KEPT, REMOVED = "alder-0123456789ab-2020", "alder-0123456789ab-2021"
DAMAGE = {
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-1]),
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "emptied": lambda path: path.write_bytes(b""),
    "deleted": Path.unlink,
}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    batches.write_batches(PLAN.parents[1], {"0001": {KEPT: "data"}}, "quick")


def run_stage(name="first", recipe="settings", after=(), forced_by=""):
    """Run a stage that writes two files, and return whether it computed them."""
    made, folder = [], Path("results/seasons", KEPT)

    def make():
        made.append(name)
        for file in files:
            write_text(file, f"{name} {recipe}")

    files, earlier = [folder / f"{name}.csv", folder / f"{name}.npz"], [folder / x for x in after]
    stages.make_each(
        f"results/batches/0001/{name}.json", [(files, recipe, earlier, make)], forced_by
    )
    return bool(made)


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("file", ["first.csv", "first.npz", ".first.csv.stamp"])
def test_a_stage_makes_a_damaged_file_again(damage, file):
    assert (run_stage(), run_stage()) == (True, False)
    path = Path("results/seasons", KEPT, file)
    whole = path.read_bytes()
    DAMAGE[damage](path)
    assert run_stage()
    assert path.read_bytes() == whole


def test_a_stage_follows_the_stage_before_it():
    second = {"name": "second", "after": ["first.csv"]}
    assert (run_stage(), run_stage(**second), run_stage(**second)) == (True, True, False)
    run_stage(recipe="other settings")
    assert run_stage(**second)


def test_a_forced_stage_is_computed_once_in_each_run():
    run_stage()
    for _ in range(2):
        forcing.write_request(["first"], [])
        forced_by = forcing.forcing_run("first", "a.json")
        assert (run_stage(forced_by=forced_by), run_stage(forced_by=forced_by)) == (True, False)
    forcing.write_request([], ["b.json"])
    assert forcing.forcing_run("first", "b.json")
    assert not run_stage(forced_by=forcing.forcing_run("first", "a.json"))


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_jobs_record_shows_damage_to_any_file_that_it_wrote_or_kept(damage):
    run_stage()
    Path("logs").mkdir()
    with logged("logs/job.log"):
        run_stage()
        write_text("results/studies/holt/power.csv", "power\n0.8\n")
    recorded = job_records.recorded_files("logs/job.log")
    assert (len(recorded), job_records.changed_files(recorded)) == (4, [])
    for path in recorded:
        DAMAGE[damage](Path(path))
        assert path in job_records.changed_files(recorded)


@pytest.mark.parametrize("content", ['{"0001": {"alder', "[]", '{"x": 1}'])
def test_a_damaged_list_of_batches_is_made_again(content):
    Path("results/batches/members.json").write_text(content)
    batches.write_batches(PLAN.parents[1], {"0001": {KEPT: "data"}}, "quick")
    assert json.loads(PLAN.read_bytes()) == {"0001": {KEPT: "data"}}


def files_in(folder):
    return {p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file()}


def test_only_what_the_settings_no_longer_make_is_moved(capsys):
    stay = {
        *(f"seasons/{KEPT}/{name}" for name in ("season.json", "state-space/profile.csv")),
        *(f"seasons/{REMOVED}/notes.txt", f"seasons/{REMOVED} copy/season.json", "my table.csv"),
        *("streams/mine.html", "validation/summary.csv"),
    }
    go = {
        *(f"seasons/{REMOVED}/{name}" for name in ("season.json", "state-space/profile.csv")),
        *(f"seasons/{KEPT}/{name}" for name in ("state-space-2017/scores.csv", "pooled/draws.npz")),
        *(f"seasons/{KEPT}/state-space/fit.png", "power.json"),
        *("pools/coho-0123456789ab/estimates.json", "streams/alder-0123456789ab.html"),
        "series/alder-0123456789ab/redds.json",
    }
    profile = [f"results/seasons/{KEPT}/state-space/profile.csv"]
    draws = [f"results/seasons/{KEPT}/pooled/draws.npz"]
    jobs = {
        "a": Job(Step.PROFILE, "state-space", True, [], [], profile),
        "b": Job(Step.DRAW, "pooled", False, [], [], draws),
    }
    write_jobs(Path("results"), jobs)
    before = files_in("results")
    for name in stay | go:
        write_text(f"results/{name}", name)
    settings, used = (
        Settings(methods=["state-space"], detail="brief"),
        {Path("results/report.html")},
    )
    dropped = outdated.dropped_estimates(Path("results"), settings, used, pooled=False)
    outdated.OutdatedFolder("today").move(dropped)
    moved = {f"outdated/today/{name}" for name in go}
    assert files_in("results") - before == stay | moved | {"outdated/README.txt"}
    assert not Path("results/pools").exists()
    assert "moved to results/outdated/today/" in capsys.readouterr().err


def test_a_study_that_is_run_again_drops_the_batches_of_a_higher_effort():
    old, new = (Path(f"results/validation/batches/{name}.csv") for name in ("old", "new"))
    for path in (old, new, old.with_name("mine.csv")):
        write_text(path, "")
    job_records.record_job("logs/job.log", [old, new])
    assert list(outdated.dropped_study_batches({new})) == []
    used = {new, Path("results/validation/report.html")}
    assert list(outdated.dropped_study_batches(used)) == [old]


def test_a_result_of_another_target_is_current_until_its_basis_changes():
    trends = Path("results/trends.json")
    trends.write_text("{}")
    assert not outdated.is_current(trends, lambda: "old counts", used=())
    outdated.is_current(trends, lambda: "old counts", used={trends})
    assert outdated.is_current(trends, lambda: "old counts", used=())
    assert not outdated.is_current(trends, lambda: "new counts", used=())
