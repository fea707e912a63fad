"""`status`, `goal` and `trend` on yearly tables, and projects that hold such tables."""

import csv
import io
import json

import pytest
from documents import text_of
from in_process import spawnest as quickly  # noqa: F401

import spawnest as library

NAME = "=<b>Weir $a^$"
WEIR = "stream,species,year,escapement,sd\n" + "".join(
    f"{NAME},sockeye,{2000 + n},{round(30000 * 0.9**n)},{round(1500 * 0.9**n)}\n" for n in range(20)
)
RECORD = (
    "stream,species,survey_type,season,estimate,lower,upper,level,se,cv,basis,flags,"
    "shared_cv,natural_cv\n"
)


@pytest.fixture
def run(quickly, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weir.csv").write_text(WEIR)
    return quickly


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_formats_python_and_the_page_agree(run, tmp_path):
    given = ["status", "weir.csv", "--generation=4"]
    rows = table(run(*given, "--format=csv").stdout)
    assert ",".join(rows[0]) == (
        "stream,species,season,generation_mean,long_trend,percent_change,status,reason,"
        "p_red,p_amber,p_green,flags,line"
    )
    assert (rows[-1]["stream"], rows[-1]["status"]) == (f"'{NAME}", "red")
    latest = json.loads(run(*given, "--format=json").stdout)[-1]
    assert library.status("weir.csv", generation=4).iloc[-1].to_dict() == latest
    for name in ("page.docx", "page.html"):
        printed = run(*given, "--output", name, "--goal=4000", "--goal-upper=9000").stdout
        page = text_of(tmp_path / name)
        assert latest["reason"] in " ".join(printed.split())
        for part in (NAME, latest["reason"], "4,000 to 9,000", "Falling (\N{MINUS SIGN}10% a year"):
            assert part in page
    assert "Rising" not in page


def test_a_goal_is_explained_and_a_trend_is_found(run):
    done = run("goal", "weir.csv", "--survey-type=weir", "--format=csv")
    assert ",".join(table(done.stdout)[0]) == "stream,species,rule,lower,upper,seasons,flags,line"
    assert "is 7.4. That is 8 or less" in done.stderr
    assert "5th to the 65th" in " ".join(run("goal", "weir.csv").stdout.split())
    whole, _ = table(run("trend", "weir.csv", "--format=csv").stdout)
    assert float(whole["rate"]) == pytest.approx(-0.1, abs=0.002)
    assert "-10.0%" in run("trend", "weir.csv").stdout


@pytest.mark.parametrize("command", ["status", "goal", "trend"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "year,escapement\n2001,5\n2001,6\n",
            "row 2 and row 3: both are for 2001. Keep one, or pick rows with --where",
        ),
        ("year,escapement\n2001,-5\n", "row 2"),
        ("year,escapement\n2001,\n", "no year has an escapement"),
        ("year,a,b\n2001,5,6\n", "--column escapement=NAME"),
        ("date,count\n2001-10-01,5\n", "--column year=NAME"),
    ],
)
def test_a_faulty_table_is_refused_with_the_way_out(run, tmp_path, command, text, words):
    (tmp_path / "bad.csv").write_text(text)
    assert words in run(command, "bad.csv", status=2).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--lower-benchmark=5"], "Give both"),
        (["--lower-benchmark=9", "--upper-benchmark=5"], "9 is above 5"),
        (["--generation=0"], "out of range"),
        (["--output=weir.pdf"], "ends in one of .docx, .html"),
        (["--goal=5"], "--output"),
    ],
)
def test_faulty_options_are_refused(run, options, words):
    assert words in run("status", "weir.csv", *options, status=2).stderr


def test_a_record_gives_one_series_for_each_stream_and_no_unusable_number(run, tmp_path):
    flags = {2003: "index_only", 2009: "implausible_fit"}
    rows = [
        f"A,coho,foot,{y},900,9,9e4,0.9,,2.5,pooled,{flags.get(y, '')},0.3,0.1"
        for y in range(2000, 2012)
    ]
    rows += ["A,coho,aerial,2000,50,,,0.9,,,trapezoid,,,"]
    rows += [f"B,coho,,{y},50,,,0.9,,,peak,index_only,," for y in range(2000, 2012)]
    (tmp_path / "record.csv").write_text(RECORD + "\n".join(rows))
    done = run("status", "record.csv", "--format=csv", "--allow-missing-years")
    assert "'A, coho, aerial' is left out" in done.stderr
    latest = {row["stream"]: row for row in table(done.stdout)}
    assert (latest["A"]["status"], latest["B"]["status"]) == ("red", "unknown")
    assert 0.5 < float(latest["A"]["p_red"]) < 0.9
    assert table(run("goal", "record.csv", "--format=csv").stdout)[0]["seasons"] == "10"


def test_names_are_copied_down_within_a_stream_only(run, tmp_path):
    (tmp_path / "a.csv").write_text(
        "stream,species,year,spawners\nA,coho,2001,5\n,,2002,6\nB,,2001,7"
    )
    rows = table(run("goal", "a.csv", "--format=csv").stdout)
    assert [(r["stream"], r["species"], r["seasons"]) for r in rows] == [
        ("A", "coho", "2"),
        ("B", "", "1"),
    ]


def configure(project, **settings):
    lines = [f"{name}: {json.dumps(value)}" for name, value in settings.items()]
    (project / "config/config.yaml").write_text("\n".join(lines))


@pytest.mark.slow
def test_a_project_without_surveys_gets_its_page(spawnest, tmp_path):
    spawnest("init", "--empty", project := tmp_path / "project")
    (project / "weir.csv").write_text(WEIR)
    given = {"escapements": [{"file": "weir.csv"}], "goals": [{"fish": [4000, 9000]}]}
    configure(project, **given, status=[{"index": False}])
    assert "status" in spawnest("run", cwd=project).stdout
    results = project / "results"
    latest = table((results / "goals.csv").read_text())[-1]
    chances = [float(latest[name]) for name in ("p_below", "p_within", "p_above")]
    assert chances == pytest.approx([0.4, 0.6, 0], abs=0.03)
    direct = table(spawnest("status", "weir.csv", "--format=csv", cwd=project).stdout)
    for ours, theirs in zip(table((results / "status.csv").read_text()), direct, strict=True):
        assert theirs.items() <= ours.items()
    assert "Red" in text_of(results / "status/report.docx")

    model = {"name": "Model", "escapement": {"stream": NAME}, "age": 4}
    configure(
        project, **given, populations=[model], status=[{"stream": NAME, "population": "Model"}]
    )
    spawnest("run", cwd=project)
    assert "from the model of Model" in text_of(results / "status/report.html")
    configure(project, **given, status=[{"stream": "Other"}])
    assert "'Other'" in spawnest("run", cwd=project, status=2).stderr


@pytest.mark.slow
def test_speel_lake_has_the_agency_s_smsy(spawnest, published, tmp_path):
    published("speel/Speel_sockeye.csv")
    spawnest("init", "--empty", tmp_path)
    spawnest("run", "speel", cwd=tmp_path)
    folder = tmp_path / "results/population/speel"
    points = {row["quantity"]: row for row in table((folder / "reference_points.csv").read_text())}
    assert float(points["smsy"]["median"]) == pytest.approx(5946, rel=0.15)
    assert float(points["smsy_uncorrected"]["median"]) == pytest.approx(5522, rel=0.15)
    assert table((folder / "models.csv").read_text())[0]["flags"] == ""
    assert "The present goal is 4,000 to 9,000" in text_of(folder / "report.html")
