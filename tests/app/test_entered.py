"""The meaning of the text in the app's fields, without a browser."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from spawnest.app import exports
from spawnest.app.entered import KNOWN_FIELDS, analysis_of, faults_of, subject_of
from spawnest.app.forms import read_field
from spawnest.app.outputs import in_app_words
from spawnest.app.source import Source
from spawnest.app.work import Place
from spawnest.errors import InputError
from spawnest.evidence.flags import FLAGS
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.reading.options import ReadOptions
from spawnest.reports.assembler import to_html
from spawnest.reports.plots.status import draw_statuses
from spawnest.reports.plots.surveys import draw_counts_so_far, draw_surveys
from spawnest.reports.status import status_views


def seasons(*lines):
    content = "\n".join(["stream,species,date,count,survey_life", *lines]).encode()
    return Source("counts", content).read(ReadOptions()).seasons


@pytest.mark.parametrize(
    ("text", "number"),
    [("12,5", 12.5), (" 0,125 ", 0.125), ("1,234,567", 1234567), ("1,234.5", 1234.5), ("7", 7)],
)
def test_a_comma_is_read_where_it_is_clear(text, number):
    assert read_field(text, KNOWN_FIELDS["known"]) == number


@pytest.mark.parametrize("text", ["1,234", "12,5,1", "nan", "12 fish", "-1"])
def test_an_unclear_number_is_refused(text):
    with pytest.raises(InputError):
        read_field(text, KNOWN_FIELDS["known"])


def test_half_filled_benchmarks_leave_the_other_streams_rule():
    read = seasons("Alder,Chum,2021-10-01,5,10", "Birch,Chum,2021-10-01,5,10")
    alder, birch = (subject_of("series", season.key) for season in read)
    entered = {
        Place("series", alder, "lower_benchmark"): "100",
        Place("series", birch, "lower_benchmark"): "100",
        Place("series", birch, "upper_benchmark"): "200",
    }
    assert [*faults_of(entered)] == [Place("series", alder, "upper_benchmark")]
    assert [rule.stream for rule in analysis_of(read, entered, 1).status] == ["Birch"]


@pytest.mark.parametrize("lone", ["Chinook", "Pink"])
def test_a_species_with_one_season_does_not_take_pooled_from_the_others(lone):
    analyses = [
        analysis_of(seasons(*(f"Alder,{name},{year}-10-01,5,10" for year in years)), {}, 1)
        for name, years in sorted({"Chum": (2020, 2021), lone: (2021,)}.items())
    ]
    fits = {task.key: None for one in analyses for task in one.fits_for(one.seasons)}
    methods = exports.finished_methods(analyses, fits)
    pooled = {
        x.read[0].key.species: "pooled" in exports.command(x, methods, True) for x in analyses
    }
    assert pooled == {"Chum": True, lone: False}


def test_the_command_for_the_live_species_of_a_mixed_table_does_not_warn(spawnest, tmp_path):
    lines = ["species,date,count,new_redds", "Chum,2021-10-01,5,", "Chum,2021-10-09,50,"]
    lines += ["Coho,2021-10-01,,4", "Coho,2021-10-09,,9"]
    read = Source("counts", "\n".join(lines).encode()).read(ReadOptions()).seasons
    Path(tmp_path, exports.COUNTS_FILE).write_bytes(exports.counts(read))
    command = exports.command(analysis_of(read[:1], {}, 1), ["peak"], is_one_of_several=True)
    assert "no surveys remain" not in spawnest(*shlex.split(command)[1:], cwd=tmp_path).stderr


def test_a_message_speaks_of_fields_and_not_of_a_projects_settings():
    said = in_app_words(FLAGS["no_fish_per_redd"])
    assert said.endswith("with “Fish per redd”.")


def drawn_labels(figure):
    return [label for axes in figure.axes for label in axes.get_legend_handles_labels()[1]]


def test_the_figure_of_a_forecast_has_no_trapezoid_that_ends_the_run():
    read = seasons("Alder,Chum,2021-10-01,5,10", "Alder,Chum,2021-10-08,50,10")
    (season,) = analysis_of(read, {}, 1).every_season
    assert any("rapezoid" in label for label in drawn_labels(draw_surveys(season)))
    assert not any("rapezoid" in label for label in drawn_labels(draw_counts_so_far(season, 5)))


def test_the_status_page_draws_the_benchmarks_and_words_chances_and_blanks():
    lines = [f"Alder,Chum,{year}-10-01,5,10" for year in range(2018, 2022)]
    read = seasons(*lines, "Birch,Chum,2021-10-01,5,10", "Birch,Chum,2021-10-08,x1,10")
    typed = {"lower_benchmark": "900", "upper_benchmark": "2000", "generation": "2"}
    entered = {Place("series", subject_of("series", read[0].key), n): x for n, x in typed.items()}
    entered |= {Place("season", subject_of("season", one.key), "known"): "100" for one in read}
    analysis = analysis_of(read, entered, 1)
    record = analysis.results({}, ["trapezoid"]).record
    (history,) = analysis.histories(record, {})
    assert {"Lower benchmark", "Upper benchmark"} <= {*drawn_labels(draw_statuses([history]))}

    def page_of(history):
        return str(to_html(*status_views(MultiYearResults(0.9, [history]), {})))

    assert "chance over 99%" in page_of(history)
    assert "100%" not in page_of(history)
    blank = [*history.years[:-1], replace(history.years[-1], estimate=None)]
    assert "No estimate" in page_of(replace(history, years=blank))
