"""A row with an error leaves its own season blank, and changes no other season."""

import warnings
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import spawnest
from spawnest.app.analysis import Analysis
from spawnest.cli import app
from spawnest.data.stated import Assumptions
from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import load_settings
from spawnest.reading.drafting import read_surveys

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")

HEADER = "stream,date,count,detection,coverage,survey_life"
RUN = {"10-01": 0, "10-08": 40, "10-15": 120, "10-22": 50, "10-29": 0}
YEARS = (2019, 2020, 2021)
NEGATIVE = "Alder,2020-10-15,-120,0.8,1,10"


def rows_of(years=YEARS, stream="Alder"):
    return [
        f"{stream},{y}-{day},{n * (y - 2017)},0.8,1,10" for y in years for day, n in RUN.items()
    ]


def write(rows, name="counts.csv"):
    Path(name).write_text("\n".join([HEADER, *rows]) + "\n")
    return name


def with_row(text, at=7, more=()):
    """Write three seasons with one row replaced. By default it is row 9, the peak of 2020."""
    rows = rows_of()
    rows[at] = text
    return write([*rows, *more])


def command(*words):
    done = CliRunner().invoke(app, list(words))
    assert done.exit_code == 0, done.output
    return done


def warnings_from(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **keywords)
    return [str(one.message) for one in caught]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project(tmp_path):
    Path("config").mkdir()
    Path("config/config.yaml").write_text("methods: [trapezoid]\n")
    return lambda: clean(load_settings(tmp_path))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (NEGATIVE, "is negative"),
        ("Alder,2020-10-15,1e12,0.8,1,10", "above the limit"),
        ("Alder,2020-10-15,10-20,0.8,1,10", "10-20"),
        ("Alder,2020-10-15,120,8,1,10", "the detection '8'"),
        ("Alder,2020-10-15,120,0.8,0,10", "the coverage '0'"),
        ("Alder,2020-10-15,120,0.8,1,-3", "the survey life '-3'"),
        ("Alder,2020-10-15,120,0.8,1,12", "more than one survey life"),
        ("Alder,2020-10-45,120,0.8,1,10", "2020-10-45"),
        ("Alder,15 Oct,120,0.8,1,10", "no year"),
        ("Alder,,120,0.8,1,10", "no date"),
        ("Alder,2020-10-15,1,200,0.8,1,10", "more cells"),
    ],
)
def test_a_bad_row_leaves_only_its_season_blank(row, cause):
    good = spawnest.estimate(write(rows_of(), "good.csv"), method="trapezoid")
    with pytest.warns(spawnest.InputWarning, match=f"row 9.*{cause}.*Alder 2020 is left blank"):
        found = spawnest.estimate(with_row(row), method="trapezoid")
    pd.testing.assert_frame_equal(found.drop(1), good.drop(1))
    assert found.loc[1, ["estimate", "lower", "upper"]].isna().all()
    assert found.loc[1, "flags"] == "bad_row"


def test_a_january_row_belongs_to_the_run_that_began_in_december():
    days = [f"{y + later}-{day}" for y in YEARS for later, day in ((0, "12-20"), (1, "01-05"))]
    rows = [f"Alder,{day},{-1 if day == '2021-01-05' else at},,," for at, day in enumerate(days)]
    assert [s.key.season for s in read_surveys(Path(write(rows))).blank] == [2020]


def test_a_bad_cell_of_a_wide_table_costs_only_its_own_year():
    Path("wide.csv").write_text("Date,2019,2020\n1 Oct,0,0\n8 Oct,30,-4\n15 Oct,2,1\n")
    reading = read_surveys(Path("wide.csv"))
    assert [s.key.season for s in (*reading.seasons, *reading.blank)] == [2019, 2020]
    assert len(reading.blank) == 1


@pytest.mark.parametrize(
    "rows",
    [
        [*rows_of([2020])[:2], NEGATIVE],
        [*rows_of([2019]), "Alder,soon,7,0.8,1,10", *rows_of([2020])],
        [*rows_of(), 'Alder,"2021-11-05,7,0.8,1,10', "Alder,2021-11-12,0,0.8,1,10"],
    ],
    ids=["no good season", "between two seasons", "open quotation mark"],
)
def test_other_faults_refuse_the_file(rows, spawnest):
    assert "row " in spawnest("estimate", write(rows), "--method", "peak", status=2).stderr


def test_a_blank_season_neither_calibrates_nor_is_calibrated():
    known = pd.DataFrame({"year": [2019, 2020], "escapement": [500, 90_000]})
    asked = {"method": ["calibrated-peak", "peak"], "known": known}
    found = spawnest.estimate(with_row(NEGATIVE), **asked)
    without = spawnest.estimate(write(rows_of([2019, 2021]), "rest.csv"), **asked)
    pd.testing.assert_frame_equal(found[found.season != 2020].reset_index(drop=True), without)
    assert found[found.season == 2020].estimate.isna().all()


def test_only_a_known_escapement_is_recommended_for_a_blank_season():
    known = pd.DataFrame({"year": YEARS, "escapement": [500, 700, 900]})
    found = spawnest.estimate(with_row(NEGATIVE), method="recommended", known=known)
    assert list(found.loc[1, ["estimate", "basis", "flags"]]) == [700, "known", "bad_row"]


def test_an_earlier_season_does_not_stand_in_for_a_blank_one():
    file = write([*rows_of([2019]), *rows_of([2020])[:2], NEGATIVE])
    (row,) = spawnest.forecast(file).itertuples()
    assert (row.season, row.flags, pd.isna(row.estimate)) == (2020, "bad_row", True)
    assert "None" not in command("forecast", file).stdout
    with pytest.raises(spawnest.InputError, match="holds 2 seasons"):
        spawnest.fit(file)


def test_check_lists_a_blank_season():
    file = with_row(NEGATIVE, more=["Birch,2020-10-15,-1,,,"])
    surveys = spawnest.check(file)
    assert set(surveys.season) == {2019, 2021}
    assert [one["stream"] for one in surveys.attrs["blank_seasons"]] == ["Alder", "Birch"]
    lines = command("check", file).stdout.splitlines()
    assert sum("2020" in line and line.rstrip().endswith("bad_row") for line in lines) == 2


def test_the_app_has_blank_rows_in_its_downloads():
    reading = read_surveys(Path(with_row(NEGATIVE)))
    analysis = Analysis(reading.every_season, Assumptions(), FitOptions())
    found = analysis.results({}, ["peak", "trapezoid"])
    assert [result.flags for result in found.results].count(("bad_row",)) == 2
    (blank,) = (entry.row for entry in found.record if entry.row.estimate is None)
    assert blank.flags == ("bad_row",)


def test_a_season_stays_blank_until_a_later_file_has_the_bad_day(project):
    added = command("add", with_row(NEGATIVE, more=["Birch,2020-10-15,-1,,,"]))
    assert added.stdout.count("left blank") == 2
    assert "Birch" in command("list").stdout
    command("add", write(["Alder,2020-11-05,0,0.8,1,10", "Birch,2021-10-05,3,,,10"], "later.csv"))
    assert [str(s.key) for s in project().filled if s.is_blank] == ["Alder 2020", "Birch 2020"]
    command("add", write([NEGATIVE.replace("-120", "120")], "corrected.csv"))
    cleaned = project()
    assert [str(s.key) for s in cleaned.filled if s.is_blank] == ["Birch 2020"]
    assert cleaned.filled[1].counts.tolist() == [0, 120, 120, 150, 0, 0]
    assert not any("Alder 2020 is left blank" in line for line in cleaned.warnings)


def test_update_can_blank_a_season_and_bring_it_back(project):
    command("add", write(rows_of()))
    command("update", with_row(NEGATIVE))
    assert [s.is_blank for s in project().filled] == [False, True, False]
    command("update", write(rows_of()))
    assert not any(s.is_blank for s in project().filled)


def test_a_cell_that_overrides_an_option_is_reported_once():
    file, asked = write(rows_of()), {"method": "trapezoid", "detection": 0.5}
    life, detection = warnings_from(spawnest.estimate, file, survey_life=14, **asked)
    assert "survey life (10 in the season Alder 2019) is used in place of the 14" in life
    assert "--column detection=" in detection
    assert not warnings_from(spawnest.estimate, file, survey_life=10, column="detection=", **asked)


def test_a_cell_that_overrides_the_project_is_reported_once(project):
    Path("config/config.yaml").write_text("assumptions: [{survey_life: 14}]\n")
    added = command("add", write(rows_of()), "--detection", "0.5")
    assert added.stderr.count("in place of") == 2
    assert sum("in place of" in line for line in project().warnings) == 2


@pytest.mark.slow
def test_a_run_leaves_the_season_blank_in_tables_totals_and_the_report(spawnest, tmp_path):
    spawnest("init", ".")
    methods = [name for name in METHODS if name != "state-space-2017"]
    Path("config/config.yaml").write_text(
        f"methods: {methods}\neffort: quick\ngoals: [{{stream: Cedar, fish: 10}}]\n"
    )
    more = [*rows_of([2019, 2020], "Birch"), "Cedar,2020-10-15,-1,,,"]
    spawnest("add", with_row(NEGATIVE, more=more))
    assert "Alder 2020 is left blank" in spawnest("run").stderr
    table = pd.read_csv("results/escapement.csv")
    blank = table[table["flags"] == "bad_row"]
    assert len(blank) == 2 * len(methods)
    assert blank.estimate.isna().all()
    assert table[table.method == "recommended"].estimate.count() == 4
    totals = pd.read_csv("results/totals.csv").set_index("season")
    assert list(totals.loc[2020, ["flags", "unsurveyed"]]) == ["bad_row", "Alder;Cedar"]
    assert totals.estimate.notna()[[2019, 2020]].tolist() == [True, False]
    assert "Alder 2020 is left blank" in Path("results/full-report.html").read_text(
        encoding="utf-8"
    )
