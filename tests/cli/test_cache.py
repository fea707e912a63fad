"""The cache in real runs. They use only the trapezoid, because it is quick.

The project is a copy of SpawnEst's own folder, so that a test can change the code. It is also as
awkward as a user's folder can be: its path has braces, it has files called statistics.py and
random.py, and the user's cache folder cannot be written.
"""

import csv
import os
import shutil
import subprocess
import sys

import pytest
from seasons import ROOT

pytestmark = pytest.mark.xdist_group("cache")

CONFIG = """\
surveys: [{file: counts.csv, survey_life: 10, stream: 0412}]
methods: [trapezoid]
detail: brief
"""
COUNTS = {2020: [0, 100, 0], 2021: [0, 300, 0]}
"""With surveys one survey life apart, the trapezoid is the sum of the counts."""


def write_counts(project, years):
    rows = (f"{y}-10-{1 + 10 * i:02},{n}\n" for y in years for i, n in enumerate(COUNTS[y]))
    (project / "counts.csv").write_text("date,count\n" + "".join(rows))


def run(project, *words, status=0, through=()):
    # A folder cannot be made inside a file, not even by root.
    cache = {"XDG_CACHE_HOME": str(project / "counts.csv/cache")}
    done = subprocess.run(
        [*through, sys.executable, "-m", "spawnest", "run", *words],
        cwd=project,
        env=os.environ | cache | {"PYTHONPATH": str(project / "src")},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def estimates(project):
    with (project / "results/escapement.csv").open(encoding="utf-8") as file:
        return {
            (row["stream"], row["season"]): float(row["estimate"]) for row in csv.DictReader(file)
        }


def times(project, pattern="**/*.*"):
    return {path: path.stat().st_mtime_ns for path in (project / "results").glob(pattern)}


def replace_in(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def truncate(path):
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    return whole


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = tmp_path_factory.mktemp("cache") / "surveys {2024}"
    for folder in ("src", "workflow", "resources"):
        shutil.copytree(ROOT / folder, project / folder)
    shutil.copy(ROOT / "Snakefile", project)
    (project / "config").mkdir()
    (project / "config/config.yaml").write_text(CONFIG)
    for name in ("statistics", "random", "csv", "numpy"):
        (project / f"{name}.py").write_text(f"raise SystemExit('The file {name}.py was imported')")
    write_counts(project, COUNTS)
    run(project)
    return project


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "a {copy}")


def test_an_awkward_folder_gives_the_right_numbers_under_the_name_as_typed(finished):
    assert estimates(finished) == pytest.approx({("0412", "2020"): 100, ("0412", "2021"): 300})


def test_results_follow_the_code_but_not_its_comments(project):
    before, source = times(project), project / "src/spawnest/data/season_data.py"
    for path in (source, project / "workflow/scripts/run_tasks.py"):
        replace_in(path, '"""\n', ' More words."""\n# A comment.\n')
    assert "Nothing to be done" in run(project)
    assert times(project) == before

    replace_in(source, "return self.counts", "return 2 * self.counts")
    run(project, "results/escapement.csv")
    assert list(estimates(project).values()) == pytest.approx([200, 600])


@pytest.mark.parametrize("option", [["--forceall"], ["--forcerun", "compute_baselines"]])
def test_forcing_computes_every_season_again(project, option):
    before = times(project, "seasons/*/baselines.json")
    run(project, "results/escapement.csv", "--", *option)
    after = times(project, "seasons/*/baselines.json")
    assert [after[path] > before[path] for path in before] == [True, True]


def test_damaged_files_are_made_again_and_an_edit_is_kept(project):
    results = project / "results"
    first, second = sorted(results.glob("seasons/*/baselines.json"))
    untouched = first.stat().st_mtime_ns
    whole = {path: truncate(path) for path in (results / "batches/0001/baselines.json", second)}
    run(project, "results/escapement.csv")
    assert {path: path.read_bytes() for path in whole} == whole
    assert first.stat().st_mtime_ns == untouched

    table = results / "escapement.csv"
    whole, damaged = truncate(table), table.read_bytes()
    assert "results/escapement.csv was changed or damaged" in run(project)
    assert table.read_bytes() == whole
    assert [path.read_bytes() for path in results.glob("outdated/*/escapement.csv")] == [damaged]


def test_a_removed_season_is_moved_aside_without_the_users_own_files(project):
    (season,) = project.glob("results/seasons/*-2021")
    (season / "my notes.txt").write_text("High water")
    write_counts(project, [2020])
    # Without this folder, Snakemake itself would not notice that a parameter has changed.
    shutil.rmtree(project / ".snakemake")
    assert "moved to results/outdated/" in run(project)
    assert list(estimates(project)) == [("0412", "2020")]
    assert [path.name for path in season.iterdir()] == ["my notes.txt"]
    moved = project.glob(f"results/outdated/*/seasons/{season.name}/*")
    assert {path.name for path in moved} == {"season.json", "baselines.json"}


@pytest.mark.skipif(os.name == "nt", reason="Windows protects folders in another way.")
@pytest.mark.parametrize("protected", ["results", "results/clean", "results/clean/seasons.json"])
def test_write_protection_gives_a_message(project, protected):
    # root may write anywhere, unless the process gives up that right.
    through = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if through and not shutil.which("setpriv"):
        pytest.skip("Needs setpriv, or an account other than root.")
    write_counts(project, [2020])
    (project / protected).chmod(0o555)
    message = run(project, status=2, through=through)
    assert message.startswith(protected)
    assert "Remove the write protection" in message
