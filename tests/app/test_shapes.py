"""The app reads files in the agencies' shapes as the command line does, before and after edits."""

import csv
import io
import re
import shlex
from contextlib import suppress
from pathlib import Path

import pytest
from openpyxl import Workbook

from spawnest.app import exports
from spawnest.app.analysis import Analysis
from spawnest.app.outputs import in_app_words
from spawnest.app.reading_step import uses_in
from spawnest.app.reading_summary import how_it_was_read
from spawnest.app.source import Source
from spawnest.cli import app
from spawnest.data.estimate import COLUMNS
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.flags import FLAGS
from spawnest.reading.options import ReadOptions
from spawnest.tables import csv_bytes

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.errors.InputWarning")

SHAPES = Path(__file__).parents[1] / "reading/shapes"
FILES = sorted(path.name for path in SHAPES.glob("*-*"))
CHOICES = [
    ("stretches-with-only-a-record-number.csv", ReadOptions(columns={"reach": "Record"})),
    ("stretches-with-only-a-record-number.csv", ReadOptions(same_day="add")),
    ("day-total-on-every-segment-row.csv", ReadOptions(same_day="add")),
    ("stretches-by-river-mile.csv", ReadOptions(same_day="repeats", day_first=False)),
    ("column-per-reach.csv", ReadOptions(layout="streams", carcasses=False)),
    ("sheet-per-year.xlsx", ReadOptions(sheets=("2021",))),
]


def uploaded(name):
    return Source(name, (SHAPES / name).read_bytes())


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return Source("book", content.getvalue())


def counts(source, **options):
    return [[one.count for one in s.surveys] for s in source.read(ReadOptions(**options)).seasons]


def trapezoids(table):
    rows = csv.DictReader(io.StringIO(table))
    return {
        (row["stream"], row["species"], row["season"]): row["estimate"]
        for row in rows
        if row["method"] == "trapezoid"
    }


@pytest.fixture
def command_line(capsys):
    def run(*words):
        with suppress(InputError):
            app([*map(str, words), "--format", "csv"], standalone_mode=False)
        return trapezoids(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(("name", "options"), [*((one, ReadOptions()) for one in FILES), *CHOICES])
def test_the_app_and_its_commands_agree_with_the_command_line(
    name, options, command_line, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    chosen = shlex.split(exports.reading_options(options))
    expected = command_line(
        "estimate", SHAPES / name, "--method=trapezoid", "--survey-life=12", *chosen
    )
    source = uploaded(name)
    for sheet in source.sheets() or [""]:
        rows = [*source.grid(sheet).rows, []]
        width = max(map(len, rows)) + 1
        source = source.edited([row + [""] * (width - len(row)) for row in rows], sheet)
    if not expected:
        assert options == ReadOptions()
        with pytest.raises(InputError):
            source.read(options)
        return
    reading = source.read(options)
    assert reading == uploaded(name).read(options)
    assert "The layout is" in how_it_was_read(reading)
    assert set(options.columns.values()) <= source.outline(options).columns.keys()
    analysis = Analysis(reading.seasons, Assumptions.of(survey_life=12), FitOptions())
    rows = (result.row() for result in analysis.results({}, ["trapezoid"]).results)
    assert trapezoids(csv_bytes(COLUMNS, rows).decode()) == expected
    Path(exports.COUNTS_FILE).write_bytes(exports.counts(analysis.read))
    command = exports.command(analysis, ["trapezoid"], is_one_of_several=False)
    assert command_line(*shlex.split(command)[1:]) == expected


def test_an_edit_changes_one_cell_of_one_sheet():
    source = workbook(
        A=[["date", "count"], ["2020-10-01", 5]],
        B=[[], ["count", "date"], [7, "2021-10-01"], [8, "2021-10-08"]],
    )
    rows = source.grid("B").rows
    rows[2][0], rows[3] = "70", ["", ""]
    edited = source.edited([*rows, [], ["9", "2021-10-15"]], "B")
    assert counts(edited) == [[5], [70, 9]]
    edited = edited.edited([["date", "count"], ["2020-10-01", "50"]], "A")
    assert counts(edited) == [[50], [70, 9]]
    assert counts(edited, sheets=("B",)) == [[70, 9]]
    assert edited.grid("B").rows[2] == ["70", "2021-10-01"]
    assert counts(edited.edited(source.grid("B").rows, "B")) == [[50], [7, 8]]


def test_an_edit_keeps_the_type_of_a_workbooks_other_cells():
    source = workbook(A=[["date", "count"], ["2021-10-01", 1.234], ["2021-10-08", 5]])
    rows = source.grid("A").rows
    rows[2][1] = "6"
    assert counts(source.edited(rows, "A")) == [[1.234, 6]]


def retyped(name, row, column, text):
    source = uploaded(name)
    grid = source.grid(source.sheets()[0])
    grid.rows[row - 1] = cells = [*grid.rows[row - 1], ""]
    cells[column - 1] = text
    (season,) = source.edited(grid.rows, grid.sheet).read(ReadOptions()).seasons
    return season.surveys


def test_an_edit_follows_the_workbooks_calendar_formulas_and_merged_cells():
    assert str(retyped("mac-1904-day-numbers.xlsx", 2, 1, "43009")[0].date) == "2021-10-02"
    assert retyped("formula-never-calculated.xlsx", 5, 2, "620")[3].count == 620
    assert {one.coverage for one in retyped("merged-coverage-cells.xlsx", 2, 3, "0.8")} == {0.8}
    surveys = retyped("merged-coverage-cells.xlsx", 3, 3, "0.8")
    assert [one.coverage for one in surveys] == [0.5, 0.8, *[0.5] * 5]


def test_a_corrected_date_is_not_swapped_again():
    name = "excel-swapped-day-and-month.xlsx"
    (season,) = uploaded(name).read(ReadOptions()).seasons
    assert retyped(name, 4, 2, "2021-10-04") == season.surveys


@pytest.mark.parametrize("name", ["column-per-date.csv", "second-table-beside.csv"])
def test_an_edit_changes_one_count_of_a_wide_file(name):
    source = uploaded(name)
    rows, expected = source.grid().rows, counts(source)
    rows[-1][-1], expected[-1][-1] = "77", 77
    assert counts(source.edited(rows)) == expected


def test_a_column_is_offered_by_a_name_that_holds_in_every_table():
    book = workbook(
        A=[["date", "Tally B"], ["2020-10-01", 5]], B=[["Tally B", "date"], [7, "2021-10-01"]]
    )
    assert list(book.outline(ReadOptions(sheets=("A", "B"))).columns) == ["date", "Tally B"]
    beside = Source("beside", b"date,count,,date,count\n2020-10-01,5,,2021-10-01,7\n")
    assert {"date", "count"} <= beside.outline(ReadOptions()).columns.keys()
    twice = Source("twice", b"date,count,count\n2020-10-01,5,7\n")
    assert list(twice.outline(ReadOptions()).columns) == ["date", "#2", "#3"]


def test_the_users_text_is_quoted_in_the_options():
    options = ReadOptions(sheets=("-a", "Bo's $x"), where=("Crew=A; B",), columns={"reach": ""})
    assert shlex.split(exports.reading_options(options)) == [
        *("--sheet=-a", "--sheet", "Bo's $x", "--column", "reach=", "--where", "Crew=A; B")
    ]


def test_a_message_names_a_field_in_the_place_of_an_option():
    assert in_app_words("To ignore it, give --column year=.") == (
        "To ignore it, give None in the menu “Year”."
    )
    assert in_app_words("Name it with --column year=NAME.") == "Name it with the menu “Year”."
    assert in_app_words("It is odd. Give --no-such-field.") == "It is odd."
    assert in_app_words("The count -- is not a number.") == "The count -- is not a number."


@pytest.mark.parametrize("name", FILES)
def test_no_message_about_a_file_names_an_option(name):
    try:
        lines = uploaded(name).read(ReadOptions()).warnings
    except InputError as error:
        lines = str(error).splitlines()
    assert not re.findall("--[a-z-]+", " ".join(map(in_app_words, lines)))


def test_a_used_row_is_not_grey_for_a_note_beside_it():
    rows = [["date", "count"], ["2021-10-01", 5, None, None, "Rain"], ["2021-10-08", 9]]
    reading = workbook(A=[*rows, ["Total", 14]]).read(ReadOptions())
    assert uses_in(reading, "A") == {"roles": {0: "Date", 1: "Count"}, "unused": [4]}


def test_no_flag_names_an_option():
    assert not re.findall("--[a-z-]+", " ".join(map(in_app_words, FLAGS.values())))


def test_a_row_that_is_left_out_is_named_with_its_sheet():
    source = workbook(
        A=[["date", "count"], ["2020-10-01", 5]],
        B=[["date", "count"], ["2021-10-01", 7], ["Total", 7]],
    )
    assert "Left out, row 3 (sheet " in how_it_was_read(source.read(ReadOptions()))
