import re
from pathlib import Path

from test_add_and_check import project, spawnest  # noqa: F401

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
    return [(season.survey_life, [one.date.day for one in season.surveys]) for season in found]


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


def test_an_older_project_is_matched_by_name_and_asks_if_two_fit(spawnest, project):
    file = written(project / "one/A b.csv", TYPO)
    spawnest("add", file, *ALDER)
    spawnest("add", written(project / "two/A b.csv", RIGHT), "--stream", "Birch")
    ADDED_FILE.write_text(re.sub(r"  original:\n(  - .*\n|    .*\n)+", "", ADDED_FILE.read_text()))
    copy = load_settings(project).surveys[1].file
    assert "--copy" in spawnest("update", written(file, RIGHT), status=2).stderr
    spawnest("update", file, "--copy", copy)
    assert alder() == [(12.8, [1, 8, 15, 22])]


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
