"""Older numbers are never handed on, and no final season is lost or counted twice."""

import csv
import json
import shutil

import pytest

pytestmark = pytest.mark.xdist_group("current record")

CONFIG = """\
surveys: [{file: counts.csv, survey_life: 10}]
methods: [trapezoid, calibrated-peak]
decisions: [{stream: Birch, season: 2021, method: calibrated-peak, reason: The weir is trusted.}]
known: known.csv
effort: quick
detail: brief
"""
PEAKS = {("Alder", 2021): 100, ("Birch", 2020): 200, ("Birch", 2021): 400}
"""With surveys one survey life apart, the trapezoid is the peak. Birch has 3 fish for each seen."""


def write_counts(project, peaks=PEAKS):
    rows = (
        f"{stream},{year}-10-{day:02},{count}\n"
        for (stream, year), peak in peaks.items()
        for day, count in ((1, 0), (11, peak), (21, 0))
    )
    (project / "counts.csv").write_text("stream,date,count\n" + "".join(rows))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def record(project):
    with (project / "results/record.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {
        (r["stream"], int(r["season"])): (round(float(r["estimate"])), r["status"]) for r in rows
    }


@pytest.fixture(scope="module")
def finished(spawnest, tmp_path_factory):
    """A project that has been run, and in which Alder's season is final."""
    project = tmp_path_factory.mktemp("current") / "project"
    (project / "config").mkdir(parents=True)
    (project / "config/config.yaml").write_text(CONFIG)
    (project / "known.csv").write_text("stream,season,escapement\nBirch,2020,600\n")
    write_counts(project)
    spawnest("run", "results/record.csv", cwd=project)
    spawnest("finalize", "--season=2021", "--stream=Alder", cwd=project)
    assert record(project)["Birch", 2021] == (1200, "preliminary")
    return project


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("counts.csv", ",400", ",800"),
        ("known.csv", "600", "6000"),
        ("counts.csv", ",200", ",20"),
        ("config/config.yaml", "effort", "level: 0.5\neffort"),
    ],
    ids=["its count", "a known total", "another season", "a setting"],
)
def test_a_change_stops_export_and_finalize(spawnest, project, file, old, new):
    edit(project / file, old, new)
    for words in (["export", "nuseds"], ["finalize", "--season=2021", "--stream=Birch"]):
        done = spawnest(*words, cwd=project, status=2)
        assert not done.stdout
        assert "Birch 2021 have changed since the last run" in done.stderr
    assert len(json.loads((project / "record/final.json").read_bytes())["final"]) == 1


def test_after_a_run_the_corrected_number_is_exported(spawnest, project):
    edit(project / "known.csv", "600", "6000")
    spawnest("run", "results/record.csv", "--", "--config", "level=0.8", cwd=project)
    rows = csv.DictReader(spawnest("export", "nuseds", cwd=project).stdout.splitlines())
    assert [row["NATURAL_ADULT_SPAWNERS"] for row in rows] == ["100", "6000", "12000"]


def test_a_change_to_a_final_season_does_not_stop_the_export(spawnest, project):
    edit(project / "counts.csv", ",100", ",150")
    assert ",Alder,2021,,100," in spawnest("export", "nuseds", cwd=project).stdout


def test_a_renamed_stream_is_counted_once(spawnest, project):
    edit(project / "counts.csv", "Alder,", "Alder Creek,")
    warning = spawnest("run", "results/totals.csv", cwd=project).stderr
    assert "spawnest rename Alder 'Alder Creek'" in warning
    assert record(project)["Alder Creek", 2021] == (100, "final")
    with (project / "results/totals.csv").open(encoding="utf-8") as file:
        total = list(csv.DictReader(file))[-1]
    assert (total["season"], total["streams"]) == ("2021", "2")


def test_a_stream_is_renamed_together_with_its_final_season(spawnest, project):
    assert "still has surveys" in spawnest("rename", "Alder", "Elm", cwd=project, status=2).stderr
    edit(project / "counts.csv", "Alder,", "Elm,")
    edit(project / "counts.csv", ",100", ",150")
    warning = spawnest("run", "results/record.csv", cwd=project).stderr
    assert "Alder has final seasons, but no surveys any more" in warning
    assert "no surveys of 'Oak'" in spawnest("rename", "Alder", "Oak", cwd=project, status=2).stderr
    spawnest("rename", "Alder", "Elm", cwd=project)
    assert "final" not in spawnest("run", "results/record.csv", cwd=project).stderr
    assert [*record(project)] == [("Birch", 2020), ("Birch", 2021), ("Elm", 2021)]
    assert record(project)["Elm", 2021] == (100, "final")


def stored(project):
    files = (project / "results").rglob("*")
    return {path: path.read_bytes() for path in files if path.is_file()}


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("record/final.json", '"undone"', '"und', "the file is damaged"),
        ("counts.csv", ",400", ",1.234", "counts.csv, row 9"),
    ],
    ids=["before any job", "in a job"],
)
def test_a_refused_run_deletes_nothing(spawnest, project, file, old, new, message):
    before = stored(project)
    edit(project / file, old, new)
    assert message in spawnest("run", cwd=project, status=2).stderr
    assert stored(project) == before


def test_a_lost_file_of_final_seasons_is_restored(spawnest, project):
    final = (project / "record/final.json").read_bytes()
    (project / "record/final.json").unlink()
    edit(project / "counts.csv", ",100", ",150")
    assert (
        "final seasons have changed" in spawnest("export", "nuseds", cwd=project, status=2).stderr
    )
    note = spawnest("run", "results/record.csv", cwd=project).stderr
    assert "lacked the final seasons Alder 2021" in note
    assert record(project)["Alder", 2021] == (100, "final")
    assert (project / "record/final.json").read_bytes() == final
