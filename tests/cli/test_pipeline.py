"""The whole workflow, on a small project in a folder with a space in its name."""

import csv
import re
import shutil

import numpy as np
import pytest
import yaml
from documents import dead_links
from seasons import PLAIN, PLAIN_COUNTS, PLAIN_DAYS

from spawnest.pipeline.cache.job_records import all_recorded_files

pytestmark = pytest.mark.xdist_group("pipeline")

ODD_NAME = "=1+1 <b>{a} ../Rivière d'Or $x^$"
TABLE = "results/escapement.csv"
"""A target without the figures, for tests that do not need them."""
CONFIG = {
    "surveys": [{"file": "my {counts}.csv"}],
    "assumptions": [{"survey_life": 12.8, "detection": 0.7}],
    "effort": "quick",
}


def write_counts(project, last_count=19):
    rows = [("Alder", 2021, d, n) for d, n in zip(PLAIN_DAYS, PLAIN_COUNTS, strict=True)]
    rows[-1] = (*rows[-1][:3], last_count)
    rows += [(ODD_NAME, 2021, 280 + 9 * week, n) for week, n in enumerate([3, 40, 90, 35, 4])]
    rows += [("Alder", 2022, 290, 0), ("Alder", 2022, 300, 0)]
    with (project / "my {counts}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("stream", "year", "day of year", "count"), *rows])


def configure(project, **changes):
    (project / "config/config.yaml").write_text(yaml.safe_dump(CONFIG | changes))


def stamps(project):
    files = (path for path in (project / "results").rglob("*") if path.is_file())
    return {path.relative_to(project / "results"): path.stat().st_mtime_ns for path in files}


def rerun(spawnest, project, *targets):
    """Return the stored files that a run rewrites or adds."""
    before = stamps(project)
    spawnest("run", *targets, cwd=project)
    return {path for path, stamp in stamps(project).items() if before.get(path) != stamp}


@pytest.fixture(scope="module")
def finished(spawnest, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "my project"
    spawnest("init", folder)
    write_counts(folder)
    configure(folder)
    assert "report.html" in spawnest("run", cwd=folder).stdout
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "a copy")


def test_the_pipeline_and_estimate_give_the_same_table(spawnest, finished):
    options = ["--survey-life", 12.8, "--detection", 0.7, "--effort", "quick", "--cores", 1]
    direct = spawnest("estimate", "my {counts}.csv", *options, "--format", "csv", cwd=finished)
    assert (finished / "results/escapement.csv").read_text(encoding="utf-8") == direct.stdout
    assert f"\n'{ODD_NAME}," in direct.stdout


def test_the_report_is_one_page_without_code_or_links_to_the_network(finished):
    page = (finished / "results/full-report.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/png') == 2 + 3 + 2 + 3
    assert not re.search("<script|<link|https?://|<pre|import ", re.sub('"data:[^"]*"', "", page))
    assert page.index("<table") < page.index("<img") < page.index("Season by season")
    assert "&lt;b&gt;{a} ../Rivière" in page
    assert "<b>{a}" not in page
    assert "No survey saw a fish" in page
    assert not dead_links(finished / "results")
    assert "a series needs three seasons" in page


def test_every_job_has_a_log_and_the_settings_are_kept(finished):
    logs = list((finished / "logs").rglob("*.log"))
    assert len(logs) == 5 + 6
    assert all("Finished" in log.read_text() for log in logs)
    record = yaml.safe_load((finished / "results/settings.yaml").read_text(encoding="utf-8"))
    assert (record["settings"]["effort"], record["settings"]["level"]) == ("quick", 0.9)
    assert record["versions"]["numpy"] == np.__version__


def test_every_stored_file_has_a_checksum(finished, monkeypatch):
    monkeypatch.chdir(finished)
    stored = {f"results/{path.as_posix()}" for path in stamps(finished) if path.suffix != ".stamp"}
    assert set(all_recorded_files()) == stored


def test_a_second_run_recomputes_nothing(spawnest, project):
    assert rerun(spawnest, project) == set()


def test_recommended_adds_the_pool_to_a_project_and_keeps_its_fits(spawnest, project):
    configure(project, methods=["trapezoid", "state-space", "recommended"])
    changed = rerun(spawnest, project, TABLE)
    assert {path.parts[2] for path in changed if path.parts[0] == "seasons"} == {"pooled"}
    with (project / TABLE).open(encoding="utf-8") as file:
        bases = [row["basis"] for row in csv.DictReader(file) if row["method"] == "recommended"]
    assert sorted(bases) == ["pooled", "pooled", "trapezoid"]


@pytest.mark.slow
def test_a_corrected_count_recomputes_its_own_season_only(spawnest, project):
    write_counts(project, last_count=9)
    changed = rerun(spawnest, project)
    (season,) = {path.parts[1] for path in changed if path.parts[0] == "seasons"}
    assert re.fullmatch("alder-.*-2021", season)
    assert {"profile.csv", "escapement.csv", "report.html"} <= {path.name for path in changed}


def test_a_new_level_keeps_the_searches(spawnest, project):
    configure(project, level=0.8)
    changed = {path.name for path in rerun(spawnest, project, TABLE)}
    assert "estimate.json" in changed
    assert not changed & {"searches.csv", "scores.csv"}


@pytest.mark.slow
def test_a_deleted_season_is_made_again(spawnest, project):
    (folder,) = project.glob("results/seasons/alder-*-2021")
    profile = (folder / "state-space/profile.csv").read_bytes()
    shutil.rmtree(folder)
    changed = rerun(spawnest, project, TABLE)
    assert {path.parts[1] for path in changed if path.parts[0] == "seasons"} == {folder.name}
    assert (folder / "state-space/profile.csv").read_bytes() == profile


def test_bad_input_stops_the_run_and_keeps_the_results(spawnest, project):
    table = (project / "results/escapement.csv").read_bytes()
    write_counts(project, last_count="1.234")
    message = spawnest("run", status=2, cwd=project).stderr
    assert message.startswith("my {counts}.csv, row 9")
    configure(project, efort="quick")
    assert "Did you mean effort" in spawnest("run", status=2, cwd=project).stderr
    assert (project / "results/escapement.csv").read_bytes() == table


@pytest.mark.slow
def test_an_edited_table_of_known_seasons_is_read_again(spawnest, tmp_path):
    spawnest("init", tmp_path)
    write_counts(tmp_path)
    configure(tmp_path, methods=["peak", "calibrated-peak"], known="weir.csv", expansion=2)
    for fish in (300, 500):
        (tmp_path / "weir.csv").write_text(f"stream,season,escapement\nalder,2021,{fish}\n")
        spawnest("run", TABLE, cwd=tmp_path)
        with (tmp_path / TABLE).open(encoding="utf-8") as file:
            peak, calibrated, *_ = (row for row in csv.DictReader(file) if row["stream"] == "Alder")
        assert float(calibrated["estimate"]) == pytest.approx(fish)
    assert float(peak["estimate"]) == pytest.approx(2 * max(PLAIN_COUNTS) / 0.7, abs=0.5)


@pytest.mark.slow
def test_an_added_stream_leaves_every_other_estimate_as_it_was(spawnest, project):
    table = project / "results/escapement.csv"
    before = table.read_text(encoding="utf-8").splitlines()
    spawnest("add", PLAIN, "--stream", "Birch", cwd=project)
    changed = rerun(spawnest, project, TABLE)
    assert {path.parts[1][:5] for path in changed if path.parts[0] == "seasons"} == {"birch"}
    after = table.read_text(encoding="utf-8").splitlines()
    assert [line for line in after if not line.startswith("Birch")] == before
    assert len(after) == len(before) + 2
    assert "escapement.xlsx" in {path.name for path in changed}

    (project / "surveys/added.yaml").unlink()
    spawnest("run", TABLE, cwd=project)
    assert table.read_text(encoding="utf-8").splitlines() == before
    assert not list(project.glob("results/seasons/birch*"))
