"""However a run is cut off, nothing is half written and the same command finishes it."""

import csv
import getpass
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from seasons import PLAIN

import spawnest as library

pytestmark = pytest.mark.xdist_group("interruptions")

CONFIG = "surveys: [{file: plain.csv, survey_life: 12.8, detection: 0.7}]\neffort: quick\n"
ON_SLURM = (
    *("--", "--profile", "workflow/profiles/slurm", "--slurm-no-account"),
    *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "1"),
    *("--seconds-between-status-checks", "1"),
)


def new_project(folder):
    (folder / "config").mkdir(parents=True)
    (folder / "config/config.yaml").write_text(CONFIG)
    shutil.copy(PLAIN, folder)
    return folder


def results_of(project):
    """Workbooks and pages hold times and random names, so only their endings are compared."""
    found = {}
    for path in project.glob("results/**/[!.]*.*"):
        content = path.read_bytes()
        ending = {".html": content[-8:], ".xlsx": content[-22:-18]}
        found[path.relative_to(project)] = ending.get(path.suffix, content)
    return found


def start(project, *words, through=()):
    command = [*through, sys.executable, "-m", "spawnest", "run", *words]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, cwd=project, start_new_session=True, **output)


def jobs_of(project):
    queue = ["squeue", "--noheader", "--user", getpass.getuser(), "--format", "%i %t %k %Z"]
    jobs = subprocess.check_output(queue, text=True).splitlines()
    return [job for job in jobs if job.endswith(str(project))]


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(found, run):
    deadline = time.monotonic() + 300
    while not (result := found()):
        assert run.poll() is None, run.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


@pytest.fixture(scope="module")
def finished(spawnest, tmp_path_factory):
    project = new_project(tmp_path_factory.mktemp("uninterrupted"))
    spawnest("run", cwd=project)
    return project


@pytest.fixture(scope="module")
def uninterrupted(finished):
    return results_of(finished)


@pytest.mark.slow
def test_a_run_killed_at_random_moments(spawnest, uninterrupted, tmp_path):
    project, chance = new_project(tmp_path), random.Random(1)
    for job in ("clean_surveys", "search_likelihood", "draw_seasons"):
        with start(project) as run:
            wait_for(lambda job=job: any(job in str(log) for log in project.rglob("*.log")), run)
            time.sleep(chance.uniform(0, 1))
            os.killpg(run.pid, signal.SIGKILL)
        assert results_of(project).items() < uninterrupted.items()
    spawnest("run", cwd=project)
    assert results_of(project) == uninterrupted
    assert not list(project.rglob("*.partial"))


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--", "--cores", "1")])
def test_a_full_disk(spawnest, finished, uninterrupted, tmp_path, options):
    """A limit on a file's size fails a write halfway, as a full disk does, and needs no root."""
    # Only the figure and the report are larger than the limit, so the earlier steps are copied.
    project = shutil.copytree(finished, tmp_path / "project")
    for large in [*project.rglob("fit.png"), project / "results/report.html"]:
        large.unlink()
    # The shell sets it, in blocks of 512 bytes: a fork of this process could hang on JAX's threads.
    run = start(project, *options, through=("sh", "-c", 'ulimit -f 100 && exec "$@"', "sh"))
    output = run.communicate()[0]
    assert "Free some space" in output
    assert "Traceback" not in output
    assert run.returncode == 2
    assert results_of(project).items() < uninterrupted.items()
    spawnest("run", cwd=project)
    assert results_of(project) == uninterrupted


def test_a_second_run_in_one_folder_is_refused(spawnest, tmp_path):
    project = new_project(tmp_path)
    with start(project) as first:
        wait_for(lambda: any(project.glob("logs/*")), first)
        os.killpg(first.pid, signal.SIGSTOP)
        try:
            children = psutil.Process(first.pid).children()
            message = spawnest("run", status=2, cwd=project).stderr
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert message.startswith("Another run is using")
    assert any(f"(process {one.pid} on {socket.gethostname()})" in message for one in children)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_to_the_command_alone_stops_all_of_the_run(tmp_path, stop):
    project = new_project(tmp_path)
    with start(project) as run:
        wait_for(lambda: any(project.glob("logs/clean_surveys*")), run)
        family = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(stop)
        output = run.communicate()[0]
    assert (run.returncode, "Stopped." in output, "Traceback" in output) == (130, True, False)
    assert not any(map(is_running, family))
    assert not [*project.glob(".snakemake/locks/*"), *project.glob("results/report.html")]


needs_slurm = pytest.mark.skipif(
    not (os.environ.get("SPAWNEST_TEST_SLURM") or os.environ.get("CI")),
    reason="Needs SLURM. Set SPAWNEST_TEST_SLURM=1 where it runs.",
)


@needs_slurm
@pytest.mark.slow
def test_edits_during_a_slurm_run_reach_only_the_next_run(spawnest, tmp_path):
    project, target = new_project(tmp_path), "results/record.csv"
    config, counts = project / "config/config.yaml", project / "plain.csv"
    config.write_text(CONFIG + "methods: [trapezoid]\n")

    def recorded():
        (row,) = csv.DictReader((project / target).read_text().splitlines())
        return float(row["level"]), float(row["peak_count"]), float(row["upper"])

    def from_the_files(level):
        found = library.estimate(
            counts, method="trapezoid", survey_life=12.8, detection=0.7, level=level
        )
        return found.upper[0]

    at_start = (0.9, 66, from_the_files(0.9))
    # The job waits in the queue, so that it and all later jobs start after the edits.
    held = ("--default-resources", "slurm_extra='--begin=now+10'")
    with start(project, target, *ON_SLURM, *held) as run:
        wait_for(lambda: any(" PD " in job for job in jobs_of(project)), run)
        config.write_text(config.read_text() + "level: 0.5\n")
        counts.write_text(counts.read_text().replace("66", "99"))
        assert not (project / "results/escapement.csv").exists()
        output = run.communicate()[0]
    assert run.returncode == 0, output
    assert recorded() == at_start
    spawnest("run", target, cwd=project)
    assert recorded() == (0.5, 99, from_the_files(0.5))


@needs_slurm
@pytest.mark.slow
def test_a_cancelled_slurm_job(spawnest, uninterrupted, tmp_path):
    project = new_project(tmp_path)
    (project / "random.py").write_text("raise SystemExit('The file random.py was imported')")

    def first_try():
        logs = (log.read_text() for log in project.glob("logs/search_likelihood/*.failed-*"))
        return [number for text in logs for number in re.findall(r"SLURM job (\d+)", text)]

    with start(project, *ON_SLURM) as run:
        (job,) = wait_for(first_try, run)
        subprocess.run(["scancel", "--signal", "KILL", "--full", job], check=True)
        output = run.communicate()[0]
    assert run.returncode == 0, output
    assert results_of(project) == uninterrupted
    assert first_try() == [job]
    assert not jobs_of(project)

    # Every job on a cluster is started with --force, but only the user's option must recompute.
    (baselines,) = project.glob("results/seasons/*/baselines.json")
    made, receipt = baselines.stat().st_mtime_ns, "results/batches/0001/baselines.json"
    (project / receipt).unlink()
    spawnest("run", receipt, *ON_SLURM, cwd=project)
    assert baselines.stat().st_mtime_ns == made
    spawnest("run", receipt, *ON_SLURM, "--force", cwd=project)
    assert baselines.stat().st_mtime_ns > made


HELD = ("--default-resources", "slurm_extra='--begin=now+3600'")


@needs_slurm
@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGHUP, signal.SIGKILL])
def test_a_lost_driver_leaves_no_second_copy_of_a_job(spawnest, finished, tmp_path, stop):
    project, target = new_project(tmp_path), "results/batches/0001/baselines.json"
    with start(project, target, *ON_SLURM, *HELD) as run:
        (job,) = wait_for(lambda: jobs_of(project), run)
        assert "rule_compute_baselines" in job
        os.killpg(run.pid, stop)
        run.communicate()
    assert jobs_of(project) == ([job] if stop == signal.SIGKILL else [])
    again = spawnest("run", target, *ON_SLURM, cwd=project).stderr
    assert (f"cancelled: {job.split()[0]}" in again) == (stop == signal.SIGKILL)
    assert not jobs_of(project)
    (made,) = project.glob("results/seasons/*/baselines.json")
    assert made.read_bytes() == (finished / made.relative_to(project)).read_bytes()


@needs_slurm
@pytest.mark.slow
def test_bad_input_is_neither_submitted_nor_tried_again(spawnest, tmp_path):
    project = new_project(tmp_path)
    (project / "plain.csv").write_text("nothing of use")
    log = spawnest("run", *ON_SLURM, status=2, cwd=project).stderr
    assert log.splitlines()[-1].startswith("plain.csv")
    assert log.count("localcheckpoint clean_surveys") == 1
    assert "submitted" not in log
    assert not jobs_of(project)
