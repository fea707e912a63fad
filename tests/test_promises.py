"""The two promises: programs and projects that worked with a release still work.

Each release is taken from the git history and run with the libraries that are installed now.
"""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pytest
from seasons import EXAMPLE, PLAIN, ROOT, make_season

FIRST_FOLDER, FIRST_RECORD = "6ad5dec", "631d9ec"
"""The releases of version 1 of the project folder, and of `record/final.json` and the library."""
LISTS_OF_NAMES = {
    FIRST_FOLDER: ["spawnest.flags", "spawnest.surveys.options", "spawnest.project.targets"],
    FIRST_RECORD: ["spawnest.data.flags", "spawnest.reading.options", "spawnest.pipeline.targets"],
}
INPUTS = PLAIN.parent
GIVEN = ["--survey-life=12.8", "--survey-life-sd=2", "--detection=0.7", "--detection-sd=0.1"]
BASELINES = [f"--method={name}" for name in ("peak", "mean", "trapezoid", "gaussian", "hilborn")]

pytestmark = pytest.mark.xdist_group("promises")


def only(commit):
    return pytest.mark.parametrize("release", [commit], indirect=True)


@pytest.fixture(scope="module", params=[FIRST_FOLDER, FIRST_RECORD])
def release(request):
    return request.param


@pytest.fixture(scope="module")
def old_source(release, tmp_path_factory):
    command = ["git", "archive", "--format=zip", release]
    packed = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if packed.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The git history is not here.")
    folder = tmp_path_factory.mktemp(release)
    zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(folder)
    return folder


@pytest.fixture(scope="module")
def old_python(old_source):
    def run(*words, cwd=None):
        environment = os.environ | {"PYTHONPATH": str(old_source / "src")}
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(command, env=environment, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(old_source) in run("-c", "import spawnest; print(spawnest.__file__)")
    return run


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_same_rows(new, old):
    """New columns may follow the old ones, and new flags may join the old ones."""
    assert len(new) == len(old) > 0
    assert list(new[0])[: len(old[0])] == list(old[0])
    for now, before in zip(new, old, strict=True):
        assert set(before.pop("flags", "").split(";")) - {""} <= set(
            now.get("flags", "").split(";")
        )
        assert {name: now[name] for name in before} == before


NAMES = """
import json, sys, typer
from importlib import import_module
from spawnest.cli import app
from spawnest.estimators.registry import METHODS
flags, options, targets = map(import_module, sys.argv[1:])
commands = typer.main.get_command(app).commands
names = [f"{n} {o}" for n, c in commands.items() for p in c.params
         for o in p.opts + p.secondary_opts if o.startswith("-")]
print(json.dumps([*commands, *names, *METHODS, *flags.FLAGS, *options.ROLES, *targets.PAGES]))
"""


def test_every_command_option_method_flag_role_and_target_still_exists(old_python, release):
    new = ["spawnest.evidence.flags", "spawnest.reading.options", "spawnest.pipeline.targets"]
    before = set(json.loads(old_python("-c", NAMES, *LISTS_OF_NAMES[release])))
    now = set(json.loads(subprocess.check_output([sys.executable, "-c", NAMES, *new])))
    assert {"estimate --month-first", "no_tail", "day_of_year", "holt"} < before
    assert not before - now


SIGNATURES = """
import inspect, json, spawnest
functions = {n: f for n in spawnest.__all__ if inspect.isfunction(f := getattr(spawnest, n))}
print(json.dumps([*spawnest.__all__, *(
    [name, p.name, repr(p.default), "keyword" if p.kind is p.KEYWORD_ONLY else place]
    for name, f in functions.items()
    for place, p in enumerate(inspect.signature(f).parameters.values())
)]))
"""


@only(FIRST_RECORD)
def test_every_function_keeps_its_arguments_and_defaults(old_python):
    before = json.loads(old_python("-c", SIGNATURES))
    now = json.loads(subprocess.check_output([sys.executable, "-c", SIGNATURES]))
    assert ["estimate", "fish_per_redd", "None", "keyword"] in before
    assert not [one for one in before if one not in now]


PROGRAM = """
import pandas as pd, spawnest
counts = pd.DataFrame({
    "date": [f"{year}-10-{day:02}" for year in (2020, 2021) for day in (1, 8, 15, 22, 29)],
    "live": [0, 30, 80, 25, 0, 2, 60, 90, 40, 5],
    "new dead": [0, 1, 9, 20, 6, 0, 3, 12, 31, 14],
    "new redds": [0, 8, 21, 9, 1, 0, 14, 30, 11, 2],
})
known = pd.DataFrame({"season": [2020], "escapement": [150]})
methods = ["trapezoid", "peak-live-dead", "calibrated-peak", "redd-sum", "redd-gaussian"]
stated = {"survey_life": 9, "fish_per_redd": 2, "redd_detection": 0.8, "hatchery_share": 0.3}
yearly = pd.DataFrame({"year": range(2000, 2020), "escapement": range(900, 300, -30)})
for table in (
    spawnest.estimate(counts, method=methods, known=known, **stated),
    spawnest.check(counts),
    spawnest.status(yearly, generation=4),
    spawnest.goal(yearly),
):
    print(table.to_csv(index=False))
"""


@only(FIRST_RECORD)
def test_a_program_gets_the_same_tables(old_python):
    before = old_python("-c", PROGRAM).strip().split("\n\n")
    now = subprocess.check_output([sys.executable, "-c", PROGRAM], text=True).strip().split("\n\n")
    assert len(before) == 4
    for new, old in zip(now, before, strict=True):
        assert_same_rows(table(new), table(old))


def test_every_setting_still_exists(old_source):
    def settings(folder):
        schema = json.loads((folder / "config/schema.json").read_bytes())
        sections = {"": schema, **schema["$defs"]}
        return {(name, key) for name, one in sections.items() for key in one["properties"]}

    assert not settings(old_source) - settings(ROOT)


@pytest.mark.parametrize(
    "words",
    [
        ["estimate", EXAMPLE, *GIVEN, *BASELINES, "--level=0.8", "--where=date=201*"],
        ["check", INPUTS / "title_and_total_rows.xlsx"],
        ["check", INPUTS / "day_month_unclear.csv", "--month-first"],
        ["timing", PLAIN, "--as-published"],
        ["power", "--surveys=4", "--spacing=7", "--years=5", "--run-cv=0.2", "--seed=2"],
    ],
    ids=lambda words: words[0],
)
def test_commands_print_the_same_tables(old_python, spawnest, tmp_path, words):
    before = old_python("-m", "spawnest", *words, "--format=csv", cwd=tmp_path)
    assert_same_rows(table(spawnest(*words, "--format=csv", cwd=tmp_path).stdout), table(before))


def test_the_documented_estimator_still_runs(old_source):
    page = (old_source / "docs/development.md").read_text(encoding="utf-8")
    estimator, entry = re.findall(r"```python\n(.*?)```", page, re.S)
    names = {}
    exec(
        f"{estimator}\nfrom spawnest.estimators.registry import Method\nadded = {{{entry}}}", names
    )
    found = names["doubled_peak"](make_season(), names["FitOptions"]())
    assert found.lower < found.estimate == pytest.approx(2 * 66 / 0.7)
    assert names["added"]["doubled-peak"].label == "Doubled peak"


@pytest.mark.slow
@only(FIRST_FOLDER)
def test_a_project_of_version_1_runs_whole_and_unchanged(old_python, spawnest, tmp_path):
    old_python("-m", "spawnest", "init", tmp_path)
    config, counts = tmp_path / "config/config.yaml", tmp_path / EXAMPLE.relative_to(ROOT)
    text = config.read_text().replace("effort: standard", "effort: quick")
    config.write_text(text.replace("goals: []", "goals: [{stream: Clemens Creek, fish: 15000}]"))
    lines = counts.read_text().splitlines(keepends=True)
    counts.write_text("".join(x for x in lines if re.search("^stream|,(2018|2019)-", x)))
    added = INPUTS / "title_and_total_rows.xlsx"
    old_python("-m", "spawnest", "add", added, "--stream=Alder", *GIVEN, cwd=tmp_path)
    old_python("-m", "spawnest", "run", cwd=tmp_path)

    def own_files():
        folders = ("config", "surveys", "resources")
        paths = (path for name in folders for path in (tmp_path / name).rglob("*"))
        return {path: path.read_bytes() for path in paths if path.is_file()}

    results, stored = tmp_path / "results", own_files()
    documented = ("*.*", "clean/*.csv", "seasons/*/season.json", "seasons/*/state-space/*.csv")
    files = [path for pattern in documented for path in results.glob(pattern)]
    tables = ("escapement.csv", "goals.csv", "clean/surveys.csv")
    before = {name: table((results / name).read_text()) for name in tables}
    old_cvs = ("assumed_survey_life_cv=0.2", "assumed_detection_cv=0.15")
    spawnest("run", "--", "--config", *old_cvs, cwd=tmp_path)

    assert own_files() == stored
    record = table((results / "record.csv").read_text())
    assert [row["basis"] for row in record] == ["state-space", "pooled", "pooled"]
    assert not [path for path in files if not path.exists()]
    now = {name: table((results / name).read_text()) for name in tables}
    # The fitted models may improve, so their estimates need only lie within the old intervals.
    for name in ("escapement.csv", "goals.csv"):
        for new, old in zip(now[name], before[name], strict=True):
            if old.get("method", "pooled") in ("state-space", "pooled"):
                assert float(old["lower"]) < float(new["estimate"]) < float(old["upper"])
                for column in ("estimate", "lower", "upper", "chance", "flags"):
                    old.update({column: new[column]} if column in old else {})
    for name, rows in before.items():
        assert_same_rows(now[name], rows)


@pytest.mark.slow
def test_a_project_of_version_1_can_be_corrected(old_python, spawnest, tmp_path):
    project, file = tmp_path / "project", tmp_path / "Alder counts.csv"
    right = "date,count\n2021-10-01,0\n2021-10-08,30\n2021-10-15,50\n2021-10-22,0\n"
    file.write_text(right.replace("2021-10-15", "2012-10-15"))
    old_python("-m", "spawnest", "init", project)
    (project / "config/config.yaml").write_text("methods: [trapezoid]\neffort: quick\n")
    old_python("-m", "spawnest", "add", file, "--stream=Alder", *GIVEN, cwd=project)
    old_python("-m", "spawnest", "add", PLAIN, "--stream=Birch", *GIVEN, cwd=project)
    old_python("-m", "spawnest", "run", cwd=project)

    def seasons():
        rows = table((project / "results/escapement.csv").read_text())
        assert len(list((project / "results/seasons").iterdir())) == len(rows)
        return [(row["stream"], row["season"]) for row in rows]

    assert ("Alder", "2012") in seasons()
    file.write_text(right)
    spawnest("update", file, cwd=project)
    spawnest("remove", PLAIN.name, cwd=project)
    assert not re.search("Warning.*2012", spawnest("run", cwd=project).stderr)
    assert seasons() == [("Alder", "2021")]
    assert len(list((project / "surveys").glob("*.csv"))) == 3

    file.write_text(right.replace("50", "55"))
    warning = spawnest("run", cwd=project).stderr
    assert file.name in warning
    assert "spawnest update" in warning


@pytest.mark.slow
@only(FIRST_RECORD)
def test_a_record_of_version_1_opens_whole_and_unchanged(old_python, spawnest, tmp_path):
    old_python("-m", "spawnest", "init", "--empty", tmp_path)
    counts, final = tmp_path / "counts.csv", tmp_path / "record/final.json"
    surveys = list(zip((1, 8, 15, 22, 29), (0, 30, 80, 25, 0), (0, 1, 9, 20, 6), strict=True))
    counts.write_text(
        "stream,date,live,new dead,new redds\n"
        + "".join(
            f"Alder,{year}-10-{day:02},{live + year % 5},{dead},{live // 4}\n"
            for year in (2019, 2020, 2021, 2022)
            for day, live, dead in surveys
        )
    )
    (tmp_path / "known.csv").write_text("season,escapement\n2019,170\n")
    (tmp_path / "config/config.yaml").write_text(
        "surveys: [{file: counts.csv, survey_life: 9, fish_per_redd: 3}]\nknown: known.csv\n"
        "methods: [trapezoid, state-space, pooled, recommended]\neffort: quick\ndetail: brief\n"
        "decisions: [{season: 2020, broodstock: 12, reason: Hatchery records.}]\n"
    )
    old_python("-m", "spawnest", "run", cwd=tmp_path)
    for words in (["--season=2020"], ["--season=2021"], ["--season=2021", "--undo"]):
        old_python("-m", "spawnest", "finalize", *words, cwd=tmp_path)

    def record():
        return table((tmp_path / "results/record.csv").read_text())

    stored, before = final.read_bytes(), record()
    exported = old_python("-m", "spawnest", "export", "nuseds", cwd=tmp_path)
    assert [row["status"] == "final" for row in before] == [False, True, False, False]

    # The old results are still current, so they need no new run. A changed count is noticed.
    now, old = table(spawnest("export", "nuseds", cwd=tmp_path).stdout), table(exported)
    for row, earlier in zip(now, old, strict=True):
        # These three columns now have the database's own spelling.
        assert earlier["ESTIMATE_CLASSIFICATION"] in row["ESTIMATE_CLASSIFICATION"]
        assert earlier["SPECIES"].lower() == row["SPECIES"].lower()
        earlier |= {x: row[x] for x in ("ESTIMATE_CLASSIFICATION", "SPECIES", "ESTIMATE_METHOD")}
    assert_same_rows(now, old)
    right = counts.read_text()
    counts.write_text(right.replace("2022-10-15,82", "2022-10-15,92"))
    assert "have changed" in spawnest("export", "nuseds", cwd=tmp_path, status=2).stderr
    counts.write_text(right)

    spawnest("run", cwd=tmp_path)
    assert final.read_bytes() == stored
    assert_same_rows(record()[1:2], before[1:2])
    # The fitted models may improve, so their estimates need only lie within the old intervals.
    for new, old in zip(record(), before, strict=True):
        fish = float(old["estimate"])
        assert float(old["lower"] or fish) <= float(new["estimate"]) <= float(old["upper"] or fish)
    spawnest("finalize", "--season=2022", cwd=tmp_path)
    assert [row["status"] == "final" for row in record()] == [False, True, False, True]
    assert len(json.loads(final.read_bytes())["undone"]) == 1
