import io
import re
import shlex
import sys
from pathlib import Path

import openpyxl
import pytest
from in_process import project, spawnest  # noqa: F401
from seasons import PLAIN

from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.lock import lock_project
from spawnest.pipeline.settings import ADDED_FILE, load_settings
from spawnest.pipeline.stored_files import changed_originals

# ruff: noqa: F811
ALDER = ["--stream", "Alder", "--survey-life", 12.8]
TYPO = "date,count\n2021-10-01,0\n2021-10-08,30\n2021-10-25,50\n2021-10-22,0\n"
RIGHT = TYPO.replace("10-25", "10-15")


def written(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


def alder():
    seasons = clean(load_settings(Path.cwd())).as_read
    found = (season for season in seasons if season.key.stream == "Alder")
    return [
        (season.values.get("survey_life"), [one.date.day for one in season.surveys])
        for season in found
    ]


def test_update_replaces_a_mistyped_date_after_the_folders_moved(spawnest, project, monkeypatch):
    spawnest("add", written(project / "data/a.csv", TYPO), *ALDER)
    monkeypatch.chdir(project.parent)
    monkeypatch.chdir(project.rename(project.with_name("moved")))
    assert not changed_originals()
    written(Path("data/a.csv"), RIGHT)
    assert "spawnest update" in changed_originals()[0]
    assert " changed " in spawnest("list").stdout
    assert "1 added, 1 removed" in spawnest("update", "a.csv").stdout
    assert "already" in spawnest("update", "data/a.csv").stdout
    assert alder() == [(12.8, [1, 8, 15, 22])]
    assert not changed_originals()
    assert {copy.read_text() for copy in Path("surveys").glob("*.csv")} == {TYPO, RIGHT}


def test_replace_drops_the_old_days_of_the_same_file_only(spawnest, project):
    spawnest("add", written(project / "a.csv", TYPO), *ALDER)
    spawnest("add", written(project / "a.csv", RIGHT), *ALDER[:2], "--replace")
    assert alder() == [(12.8, [1, 8, 15, 22])]
    spawnest("add", written(project / "b.csv", TYPO), *ALDER, "--replace")
    assert alder() == [(12.8, [1, 8, 15, 22, 25])]


def test_a_file_that_was_added_twice_as_it_grew_is_updated_whole(spawnest, project):
    spawnest("add", written(project / "a.csv", TYPO), *ALDER)
    spawnest("add", written(project / "a.csv", TYPO + "2021-10-29,0\n"), *ALDER[:2])
    spawnest("update", written(project / "a.csv", RIGHT))
    assert alder() == [(12.8, [1, 8, 15, 22])]


@pytest.fixture
def namesakes(spawnest, project):
    """Add two files of one name, as a project that has no record of its originals."""
    file = written(project / "one/A b.csv", TYPO)
    spawnest("add", file, *ALDER)
    spawnest("add", written(project / "two/A b.csv", RIGHT), "--stream=Birch", *ALDER[2:])
    ADDED_FILE.write_text(re.sub(r"  original:\n(  - .*\n|    .*\n)+", "", ADDED_FILE.read_text()))
    return written(file, RIGHT)


def test_an_ambiguous_name_is_refused_with_the_choices(spawnest, project, namesakes):
    copy = load_settings(project).surveys[1].file
    message = spawnest("update", namesakes, status=2).stderr
    assert all(word in message for word in (f"{copy}: Alder 2021", "Birch 2021", "--copy"))
    spawnest("update", namesakes, "--copy", copy)
    assert alder() == [(12.8, [1, 8, 15, 22])]


def test_an_ambiguous_name_is_asked_about_at_a_terminal(spawnest, namesakes, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("7\n1\n"))
    for stream in (sys.stdin, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    assert "Type the number" in spawnest("update", namesakes, status=2).stderr
    spawnest("update", namesakes)
    assert alder() == [(12.8, [1, 8, 15, 22])]


def test_a_file_that_only_grew_leaves_no_warning(spawnest, project):
    spawnest("add", written(project / "a.csv", RIGHT), *ALDER)
    spawnest("add", written(project / "a.csv", RIGHT + "2021-10-29,0\n"), *ALDER[:2])
    assert alder() == [(12.8, [1, 8, 15, 22, 29])]
    assert not changed_originals()


def test_new_rows_under_an_old_name_are_no_correction(spawnest, project):
    spawnest("add", written(project / "week.csv", RIGHT), *ALDER)
    later = written(project / "week.csv", "date,count\n2021-10-29,4\n")
    assert "both are used" in spawnest("add", later, *ALDER, "--replace").stderr
    assert not changed_originals()
    spawnest("update", written(later, "date,count\n2021-10-30,4\n"))
    assert alder() == [(12.8, [1, 8, 15, 22, 30])]


def test_replace_drops_a_mistyped_year_and_its_warning(spawnest, project):
    spawnest("add", written(project / "a.csv", RIGHT.replace("2021-10-15", "2012-10-15")), *ALDER)
    assert any("2012" in warning for warning in clean(load_settings(project)).warnings)
    spawnest("add", written(project / "a.csv", RIGHT), *ALDER, "--replace")
    assert alder() == [(12.8, [1, 8, 15, 22])]
    assert not any("2012" in warning for warning in clean(load_settings(project)).warnings)


def test_adding_a_correction_without_replace_names_update(spawnest, project):
    file = written(project / "it's $HOME.csv", TYPO)
    spawnest("add", file, *ALDER)
    warning = spawnest("add", written(file, RIGHT), *ALDER).stderr
    spawnest(*shlex.split(warning.rpartition("command: spawnest")[2]))
    assert alder() == [(12.8, [1, 8, 15, 22])]


def test_update_keeps_the_options_for_reading(spawnest, project):
    book = project / "book.xlsx"
    book.write_bytes((PLAIN.parents[1] / "shapes/sheet-per-year.xlsx").read_bytes())
    spawnest("add", book, "--sheet=2021", "--layout=surveys", "--same-day=add", "--survey-life=9")
    before = load_settings(project).surveys[1]
    workbook = openpyxl.load_workbook(book)
    workbook["2021"].append([cell.value for cell in workbook["2021"][4]])
    workbook.save(book)
    assert "Surveys: 1 changed." in spawnest("update", book).stdout
    after = load_settings(project).surveys[1]
    assert (
        after.model_copy(update={"file": before.file, "mapping": before.mapping}) == before != after
    )


def test_a_bad_correction_changes_nothing(spawnest, project):
    spawnest("add", file := written(project / "a.csv", TYPO), *ALDER)
    before = ADDED_FILE.read_text()
    assert "row 1" in spawnest("update", written(file, "a,b\n1,2\n"), status=2).stderr
    assert "not one of" in spawnest("update", "b.csv", status=2).stderr
    file.unlink()
    assert "not found" in spawnest("update", file, status=2).stderr
    assert ADDED_FILE.read_text() == before


def test_update_warns_of_a_file_that_overrules_it(spawnest, project):
    spawnest("add", file := written(project / "a.csv", RIGHT), *ALDER)
    spawnest("add", written(project / "b.csv", "date,count\n2021-10-08,31\n"), *ALDER, "--replace")
    assert "overrule" in spawnest("update", written(file, RIGHT.replace("30", "32"))).stderr


def test_remove_keeps_the_copy_and_respects_a_run(spawnest, project):
    spawnest("add", file := written(project / "a.csv", TYPO), *ALDER)
    file.unlink()
    assert not changed_originals()
    with lock_project():
        assert "Another run" in spawnest("remove", file, status=2).stderr
    spawnest("remove", file)
    assert alder() == []
    assert [copy.read_text() for copy in Path("surveys").glob("*.csv")] == [TYPO]
    assert "config.yaml" in spawnest("remove", "clemens_creek_sockeye.csv", status=2).stderr


def test_a_file_whose_carcasses_are_of_another_kind_gets_a_warning(spawnest, project, tmp_path):
    for year in (2020, 2021):
        rows = f"date,live,dead\n{year}-10-01,50,2\n{year}-10-09,20,9\n"
        (tmp_path / f"{year}.csv").write_text(rows)
    given, as_new = ["--stream=Alder", "--survey-life=10"], "--column=new_dead=dead"
    spawnest("add", tmp_path / "2020.csv", *given, as_new)
    assert "has new carcasses" in spawnest("add", tmp_path / "2021.csv", *given).stderr
    assert "has new carcasses" not in spawnest("add", tmp_path / "2021.csv", *given, as_new).stderr


def test_a_series_that_is_kept_apart_can_be_joined_as_the_warning_says(spawnest, project, tmp_path):
    for year in (2020, 2021):
        (tmp_path / f"{year}.csv").write_text(f"date,count\n{year}-10-01,50\n")
    given = ["--stream=Alder", "--survey-life=10"]
    spawnest("add", tmp_path / "2020.csv", *given, "--survey-type=On foot")
    warning = spawnest("add", tmp_path / "2021.csv", *given).stderr
    remove, options = re.search(
        r"`spawnest (.*)`, and then add it again with (.*)\.", warning
    ).groups()
    spawnest(*shlex.split(remove))
    assert not spawnest("add", tmp_path / "2021.csv", *given, *shlex.split(options)).stderr
