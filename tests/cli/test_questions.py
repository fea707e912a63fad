"""Questions and mappings at the command line, and in a project."""

import io
import json
import sys
from pathlib import Path

import pytest
from in_process import project, spawnest  # noqa: F401

from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import load_settings

# ruff: noqa: F811

TABLE = "Stream,Date,Tidal,Live\n" + "".join(
    f"Elk,2021-10-{day:02},{tidal},{live}\n"
    for day, tidal, live in ((1, 30, 0), (8, 50, 40), (15, 10, 90), (22, 0, 20))
)
PEAK = ("--method=peak", "--format=json")


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "counts.csv").write_text(TABLE)
    return path


def peak(done):
    (row,) = json.loads(done.stdout)
    return row["estimate"], "open_question" in row["flags"]


def test_estimate_starts_with_one_line_of_the_account(spawnest, file):
    done = spawnest("estimate", file, *PEAK)
    first, second = done.stderr.splitlines()
    assert first.startswith(f"{file}: 4 rows, each one count; 150 live fish in 1 season.")
    assert ("'Tidal'" in second, "mapping" in second, peak(done)) == (True, True, (90, True))
    assert peak(spawnest("estimate", file, *PEAK, "--column=count=Tidal+Live")) == (100, False)


def test_check_accounts_for_each_column_with_its_sum(spawnest, file):
    words = " ".join(spawnest("check", file).stdout.split())
    assert "Tidal not used: it has no role 4 Live count 4 150" in words
    cells = json.loads(spawnest("check", file, "--format=json").stdout)["cells"]
    assert (cells["used"], cells["unused"]) == (16, 4)


def test_a_saved_draft_keeps_its_question_until_it_is_answered(spawnest, file):
    spawnest("check", file, "--save-mapping", mapping := file.with_name("counts.mapping.yaml"))
    done = spawnest("estimate", file, *PEAK)
    assert (f"is read by the mapping {mapping}" in done.stderr, peak(done)) == (True, (90, True))
    mapping.write_text(
        mapping.read_text().replace("# columns: {count: Live+", "columns: {count: Live+")
    )
    assert peak(spawnest("estimate", file, *PEAK)) == (100, False)
    assert peak(spawnest("estimate", file, *PEAK, "--column=count=Tidal")) == (50, False)


def test_a_draft_is_saved_for_a_file_that_cannot_be_read_and_replaces_no_table(spawnest, file):
    file.write_text(TABLE.replace("Live", "Zed"))
    spawnest("check", file, "--save-mapping", mapping := file.with_name("m.yaml"), status=2)
    assert "# columns: {count: Zed}" in mapping.read_text()
    spawnest("check", file, "--save-mapping", file, status=2)
    assert "Zed" in file.read_text()
    mapping.write_text("mine")
    spawnest("check", file, "--save-mapping", mapping, status=2)
    assert mapping.with_name("m.yaml.bak").read_text() == "mine"


def test_ask_saves_the_answers(spawnest, file, monkeypatch):
    file.write_text(TABLE.replace("2021-10-", "Oct "))
    monkeypatch.setattr(sys, "stdin", io.StringIO("1\nsoon\n1\n2021\n9\n2\n"))
    assert peak(spawnest("estimate", file, *PEAK, "--ask")) == (100, False)
    assert peak(spawnest("estimate", file, *PEAK)) == (100, False)


def test_a_question_that_gets_no_answer_stays_open(spawnest, file, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(""))
    assert peak(spawnest("estimate", file, *PEAK, "--ask")) == (90, True)
    assert not file.with_name("counts.mapping.yaml").exists()


@pytest.mark.parametrize("option", ["--rename=Elk", "--season=21", "--mapping=nowhere.yaml"])
def test_an_option_that_cannot_be_understood_is_refused(spawnest, file, option):
    assert (
        option[2:].split("=")[option.endswith("yaml")]
        in spawnest("check", file, option, status=2).stderr
    )


def elk(project):
    cleaned = clean(load_settings(project))
    seasons = [season for season in cleaned.filled if season.key.stream == "Elk"]
    return [(one.counts.max(), "open_question" in one.flags) for one in seasons], cleaned.warnings


def test_a_project_keeps_the_answers_for_next_years_file(spawnest, project, file, monkeypatch):
    spawnest("add", file, "--survey-life=10")
    assert elk(project)[0] == [(90, True)]
    mapping = Path(load_settings(project).surveys[-1].mapping)
    mapping.write_text(mapping.read_text() + "columns: {count: Live+Tidal}\n")
    (later := file.with_name("next.csv")).write_text(TABLE.replace("2021", "2022"))
    assert str(mapping.name) in spawnest("add", later, "--survey-life=10").stderr
    later.write_text(later.read_text().replace(",90", ",190"))
    spawnest("update", later)
    assert elk(project)[0] == [(100, False), (200, False)]


def test_a_file_that_was_in_a_project_is_read_as_before_and_only_warns(project):
    (project / "old.csv").write_text(TABLE.replace("Live", "Live (x10)"))
    (project / "config/config.yaml").write_text("surveys: [{file: old.csv, survey_life: 10}]")
    seasons, warnings = elk(project)
    assert seasons == [(90, False)]
    assert "seems to name a unit" in warnings[0]


@pytest.mark.slow
def test_finalize_refuses_an_open_question_and_a_changed_mapping_reruns(spawnest, project, file):
    (project / "config/config.yaml").write_text(
        "methods: [trapezoid]\ndetail: brief\neffort: quick"
    )
    spawnest("add", file, "--survey-life=10")
    spawnest("run")
    assert "--accept-questions" in spawnest("finalize", "--season=2021", status=2).stderr
    spawnest("finalize", "--season=2021", "--accept-questions")
    spawnest("finalize", "--season=2021", "--undo")
    mapping = Path(load_settings(project).surveys[-1].mapping)
    mapping.write_text(mapping.read_text() + "ignore: Tidal\n")
    spawnest("run")
    spawnest("finalize", "--season=2021")


def test_a_yearly_table_has_a_mapping_too(spawnest, tmp_path):
    rows = "".join(f"{2000 + n},{n + 1}.5\n" for n in range(12))
    (table := tmp_path / "weir.csv").write_text(f"year,Escapement (thousands)\n{rows}")
    assert "`units: {escapement: thousands}`" in spawnest("goal", table, status=2).stderr
    (tmp_path / "weir.mapping.yaml").write_text("units: {escapement: thousands}")
    (goal,) = json.loads(spawnest("goal", table, "--rule=quartile", "--format=json").stdout)
    assert 3000 < goal["lower"] < goal["upper"] < 11000
