import csv
import json

import pytest
from in_process import project, spawnest  # noqa: F401
from seasons import PLAIN

from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import load_settings

# ruff: noqa: F811
ALDER = ["--stream", "Alder Creek", "--survey-life", 12.8]


def contents(project):
    files = (path for path in project.rglob("*") if ".snakemake" not in path.parts)
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files if path.is_file()}


def added(project):
    return [s for s in clean(load_settings(project)).filled if s.key.stream != "Clemens Creek"]


def write(project, text):
    file = project.with_name("new counts.csv")
    file.write_text(text, encoding="utf-8")
    return file


def test_add_keeps_a_copy_and_how_to_read_it(spawnest, project):
    file = write(
        project, "Date,Air,Foot,Use\n03/10/2021,4,5,y\n10/10/2021,8,9,y\n11/10/2021,1,1,n\n"
    )
    original, config = file.read_bytes(), (project / "config/config.yaml").read_bytes()
    spawnest("add", file, *ALDER, "--column", "count=Foot", "--where", "Use=y", "--day-first")
    assert file.read_bytes() == original
    assert (project / "config/config.yaml").read_bytes() == config
    file.unlink()
    (season,) = added(project)
    assert (season.key.stream, season.survey_life) == ("Alder Creek", 12.8)
    assert (season.days.tolist(), season.counts.tolist()) == ([276, 283], [5, 9])


def test_adding_the_same_counts_again_changes_nothing(spawnest, project):
    spawnest("add", PLAIN, *ALDER)
    before = contents(project)
    spawnest("add", PLAIN, *ALDER)
    spawnest("add", PLAIN.with_name("reaches.csv"), "--replace")
    spawnest("add", "resources/example/clemens_creek_sockeye.csv")
    assert contents(project) == before


def test_a_contradiction_is_refused_unless_it_is_to_replace(spawnest, project):
    spawnest("add", PLAIN, *ALDER)
    before = contents(project)
    file = write(
        project, "stream,date,count\nALDER CREEK,2021-10-15,11\nALDER CREEK,2021-10-22,72\n"
    )
    message = spawnest("add", file, status=2).stderr
    for word in ("new counts.csv, row 3", "2021-10-22 is 72", "row 4 has 27", "--replace"):
        assert word in message
    assert "survey_life" in spawnest("add", PLAIN, *ALDER[:3], 9, status=2).stderr
    assert contents(project) == before

    spawnest("add", file, "--replace")
    assert added(project)[0].counts.tolist() == [2, 11, 72, 61, 48, 66, 37, 19]
    spawnest("add", PLAIN, *ALDER[:3], 9, "--replace")
    assert (added(project)[0].counts[2], added(project)[0].survey_life) == (27, 9)


def test_a_runs_end_joins_its_start_from_another_file(spawnest, project):
    spawnest("add", write(project, "date,count\n2021-12-06,2\n2021-12-21,27\n"), *ALDER)
    done = spawnest("add", write(project, "date,count\n2022-01-04,48\n2022-02-02,9\n"), *ALDER)
    assert done.stdout.splitlines()[1].split()[-4:] == ["2021", "4", "12.8", "changed"]
    (season,) = added(project)
    assert (season.key.season, season.counts.tolist()) == (2021, [2, 27, 48, 9])


@pytest.mark.parametrize("name", ["0412", "2021_22", "no", "1.10", "2021-10-01", "null", "089"])
def test_a_name_that_yaml_could_read_as_a_number_stays_as_typed(spawnest, project, name):
    spawnest("add", PLAIN, "--stream", name, "--survey-life=12")
    assert [season.key.stream for season in added(project)] == [name]


def test_a_bad_file_is_not_added(spawnest, project):
    before = contents(project)
    assert "row 4" in spawnest("add", PLAIN.with_name("negative_count.csv"), status=2).stderr
    assert contents(project) == before


def test_add_warns_of_what_it_had_to_assume(spawnest, project):
    (project / "config/config.yaml").write_text("fallback_survey_life: 12\n")
    warnings = spawnest("add", PLAIN).stderr
    assert "names no stream" in warnings
    assert "fallback" in warnings


def test_a_new_project_does_not_give_coho_the_life_of_the_example(spawnest, project):
    refusal = spawnest("add", PLAIN, "--species=coho", status=2).stderr
    assert "--survey-life typical" in refusal
    spawnest("add", PLAIN, "--species=coho", "--survey-life=typical", "--usual-peak=10-25")
    (coho,) = (s for s in clean(load_settings(project)).filled if s.key.species == "coho")
    assert (coho.survey_life, coho.usual_peak) == (12.8, 298)
    assert "survey_life_typical" in coho.flags


def test_the_example_can_be_taken_out(spawnest, project):
    (project / "config/config.yaml").write_text("surveys:\nassumptions:\n")
    assert "--survey-life" in spawnest("add", PLAIN, status=2).stderr
    spawnest("add", PLAIN, *ALDER)
    assert len(clean(load_settings(project)).filled) == 1


def test_check_shows_columns_seasons_and_rows_left_out(spawnest):
    file = PLAIN.with_name("note_in_count_cell.csv")
    words = " ".join(spawnest("check", file).stdout.split())
    for phrase in ("count Live", "2021 8 2021-10-07 2021-12-04 66", "Rows left out: 1", "row 6"):
        assert phrase in words
    record = json.loads(spawnest("check", file, "--format", "json").stdout)
    assert [each["row"] for each in record["left_out"]] == [6]


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("column-per-date.csv", ["a column for each date", "row 5 (column '2021-10-05')"]),
        ("column-per-reach.csv", ["count Count it is gathered from the table's columns"]),
        ("date-under-sdate.csv", ["date SDate it is the only column of dates"]),
        ("day-total-on-every-segment-row.csv", ["is counted once"]),
        ("second-table-below.csv", ["Not read: the table 'Summary by reach'", "rows 17-20"]),
    ],
)
def test_check_shows_the_layout_the_reasons_and_how_rows_were_combined(spawnest, name, phrases):
    file = PLAIN.parents[1] / "shapes" / name
    words = " ".join(spawnest("check", file).stdout.split())
    assert [phrase for phrase in phrases if phrase not in words] == []
    record = json.loads(spawnest("check", file, "--format", "json").stdout)
    assert record["reasons"].keys() == record["columns"].keys()
    assert all(line in words for line in record["layout"] + record["same_day"])


def test_check_lists_the_surveys_that_will_be_used(spawnest):
    done = spawnest("check", PLAIN.with_name("percent_per_survey.csv"), "--format", "csv")
    header, *rows = csv.reader(done.stdout.splitlines())
    assert (
        ",".join(header[:9])
        == "stream,species,survey_type,season,date,count,detection,coverage,source_row"
    )
    assert rows[4][:9] == ["ALDER CREEK", "CO", "", "2021", "2021-11-05", "48", "0.7", "0.5", "6"]


def test_check_reports_every_problem_at_once(spawnest, project):
    file = write(project, "date,count,detection\n2021-10-07,-2,.5\nsoon,3,.5\n2021-10-22,4,-1\n")
    message = spawnest("check", file, status=2).stderr
    assert all(f"row {row}" in message for row in (2, 3, 4))


def test_corrected_and_later_days_keep_the_seasons_detection(spawnest, project):
    first = write(project, "date,count,coverage\n2021-10-01,5,0.8\n2021-10-08,50,0.8\n")
    spawnest("add", first, *ALDER, "--detection", 0.5)
    later = write(project, "date,count\n2021-10-08,60\n2021-10-15,7\n2022-10-08,3\n")
    spawnest("add", later, *ALDER, "--replace")
    corrected, next_year = added(project)
    assert corrected.expanded.tolist() == pytest.approx([5 / 0.4, 60 / 0.4, 7 / 0.5])
    assert next_year.detection.tolist() == [1]


def test_one_reach_cannot_replace_the_sum_of_a_day(spawnest, project):
    header = "date,reach,count\n"
    spawnest("add", write(project, header + "2021-10-01,a,5\n2021-10-01,b,50\n"), *ALDER)
    one = write(project, header + "2021-10-01,a,6\n")
    assert "lacks the reach 'b'" in spawnest("add", one, *ALDER, "--replace", status=2).stderr
    both = write(project, header + "2021-10-01,A,6\n2021-10-01,B,50\n")
    spawnest("add", both, *ALDER, "--replace")
    assert (added(project)[0].counts.tolist(), "reach_skipped" in added(project)[0].flags) == (
        [56],
        False,
    )

    done = spawnest("add", write(project, header + "2021-10-08,a,9\n"), *ALDER)
    assert "different reaches" in done.stderr
    assert "reach_skipped" in added(project)[0].flags


def test_add_says_when_a_stored_season_is_renamed(spawnest, project):
    spawnest("add", write(project, "date,count\n2021-01-10,5\n2021-03-08,50\n"), *ALDER)
    done = spawnest("add", write(project, "date,count\n2021-12-20,4\n2022-03-08,40\n"), *ALDER)
    assert "Alder Creek 2021 now belong to the season 2020" in done.stderr


def test_add_says_that_a_corrected_date_leaves_the_old_one(spawnest, project):
    text = "date,count\n2021-10-01,5\n2021-10-{},50\n2021-10-22,7\n"
    spawnest("add", write(project, text.format("08")), *ALDER)
    other = write(project, text.format("18")).rename(project / "another file.csv")
    done = spawnest("add", other, *ALDER, "--replace")
    assert "keeps its stored count of 2021-10-08" in done.stderr


def test_names_are_matched_across_files_as_within_one(spawnest, project):
    (project / "config/config.yaml").write_text("fallback_survey_life: 12\n")
    spawnest("add", write(project, "stream,date,count\nD'Or Cr.,2021-10-01,5\n"))
    spawnest("add", write(project, "stream,date,count\nd\u2019or cr,2021-10-08,6\n"))
    assert [season.counts.tolist() for season in added(project)] == [[5, 6]]
    file = write(project, "stream,date,count\nD'Or Cr.,2021-10-15,7\n")
    warnings = spawnest("add", file, "--stream", "Bear", "--species", "coho").stderr
    assert "'Bear' is not used" in warnings
    assert "kept apart" in warnings
