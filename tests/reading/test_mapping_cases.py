"""Invented files that fail as real public files do. expected.csv has the right results."""

import csv
import io
import json
import random
import re
import warnings
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import spawnest
from spawnest.errors import InputError
from spawnest.reading.account import UNEXPLAINED
from spawnest.reading.drafting import draft
from spawnest.reading.formats.sheet import tidy
from spawnest.reading.mapping.editing import as_yaml, edited
from spawnest.reading.mapping.loading import parse_mapping
from spawnest.reading.mapping.writing import mapping_text
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.reader import Reading

HERE = Path(__file__).parent
CASES = HERE / "mapping_cases"
with (CASES / "expected.csv").open(encoding="utf-8", newline="") as file:
    EXPECTED = list(csv.DictReader(file))
FIXTURES = sorted(
    path
    for folder in ("inputs", "shapes", "mapping_cases")
    for path in (HERE / folder).iterdir()
    if path.name != "expected.csv" and path.suffix != ".md"
)
each_case = pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
each_fixture = pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.name)


def options_of(case):
    return ReadOptions(layout=case["options"].removeprefix("--layout ") or None)


def value_of(case, path, **more):
    """Return the case's number, or None if no one row has it."""
    method = "redd-sum" if case["quantity"] == "redds" else "trapezoid"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table = spawnest.estimate(
            path, method=method, survey_life=12, layout=options_of(case).layout, **more
        ).fillna({"stream": "", "species": ""})
    rows = [
        row
        for row in table.itertuples()
        if case["stream"] in row.stream.lower() and case["species"].lower() in row.species.lower()
    ]
    return (
        getattr(rows[0], "redds" if method == "redd-sum" else "estimate")
        if len(rows) == 1
        else None
    )


def is_right(case, path, **more):
    return value_of(case, path, **more) == pytest.approx(float(case["value"]), abs=0.001)


@each_case
def test_each_case_gives_its_value_unaided_or_after_one_answer(case, tmp_path):
    path, options = CASES / case["file"], options_of(case)
    found = draft(path.read_bytes(), "file", options)
    if case["quantity"] == "refuse":
        assert isinstance(found.outcome, InputError)
        assert case["value"] in str(found.outcome)
        assert "mapping" in str(found.outcome)
        return
    assert not found.questions or case["may_ask"] == "yes"
    if isinstance(found.outcome, Reading) and is_right(case, path):
        return
    saved, mapping = mapping_text(path.read_bytes(), "file", options), tmp_path / "answer.yaml"
    answer = next(
        one for one in found.questions[0].answers if re.search("one redd|only", one.meaning)
    )
    for line in as_yaml(answer.edit):
        assert f"\n# {line}\n" in saved
        saved = saved.replace(f"\n# {line}\n", f"\n{line}\n", 1)
    mapping.write_text(saved)
    assert is_right(case, path, mapping=mapping)


def rows_of(path):
    if path.suffix == ".csv":
        return {"": list(csv.reader(io.StringIO(path.read_text(encoding="utf-8"))))}
    return {
        sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)
    }


def saved_as(sheets, path):
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as out:
            csv.writer(out).writerows(sheets[""])
        return path
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@each_case
def test_with_nonsense_for_headers_no_number_is_wrong_without_a_question(case, tmp_path):
    sheets, rng, words = rows_of(CASES / case["file"]), random.Random(1), {}

    def nonsense(word):
        return words.setdefault(word[0].lower(), "".join(rng.choices("bdfgjqvxz", k=6)))

    for rows in sheets.values():
        header = next(row for row in rows if sum(cell is not None for cell in row) > 2)
        header[:] = [re.sub("[A-Za-z]+", nonsense, x) if isinstance(x, str) else x for x in header]
    path = saved_as(sheets, tmp_path / f"file{Path(case['file']).suffix}")
    found = draft(path.read_bytes(), path.name, options_of(case))
    if not found.questions:
        assert isinstance(found.outcome, InputError) or is_right(case | {"stream": ""}, path)


@each_fixture
def test_a_saved_draft_reads_its_file_as_the_guesses_did(path):
    content = path.read_bytes()
    guessed, text = (
        draft(content, "file", ReadOptions()),
        mapping_text(content, "file", ReadOptions()),
    )
    applied = draft(content, "file", parse_mapping(text.encode(), "mapping"))
    assert len(applied.questions) == len(guessed.questions) == text.count("OPEN QUESTION")
    if isinstance(guessed.outcome, Reading):
        assert applied.reading().every_season == guessed.outcome.every_season
        assert guessed.questions or "guess_the_rest: false" in text


@each_fixture
def test_every_answer_that_is_offered_closes_its_question(path):
    for question in draft(path.read_bytes(), "file", ReadOptions()).questions:
        for one in question.answers:
            text = json.dumps(one.edit).replace("YEAR", "2021")
            lines = "\n".join(as_yaml(json.loads(text)))
            options = edited(parse_mapping(lines.encode(), "mapping"), {})
            again = draft(path.read_bytes(), "file", options)
            assert question.answers not in [other.answers for other in again.questions], lines


def filled_cells(path, account):
    if path.suffix == ".xlsx":
        return sum(
            x is not None and bool(str(x).strip())
            for rows in rows_of(path).values()
            for row in rows
            for x in row
        )
    delimiter = account.traces[0].written[0].sheet.delimiter
    rows = csv.reader(io.StringIO(path.read_text(encoding="latin-1")), delimiter=delimiter)
    return sum(bool(cell.strip()) for row in rows for cell in row)


@each_fixture
def test_used_and_unused_cells_add_up_to_those_of_the_file(path):
    reading = draft(path.read_bytes(), "file", ReadOptions()).outcome
    if isinstance(reading, Reading):
        cells = reading.account.cells
        assert UNEXPLAINED not in [one.reason for one in cells.rows]
        if path.suffix == ".xlsx" or (path.suffix == ".csv" and b"\0" not in path.read_bytes()):
            assert cells.used + cells.unused == filled_cells(path, reading.account)


STYLES = [
    ("utf-16", "\t", "\r\n", "%d/%m/%Y"),
    ("utf-8-sig", ";", "\r", "%d.%m.%Y"),
    ("cp1252", "|", "\r\n", "%m/%d/%y"),
    ("utf-8", ",", "\n", "%d-%b-%Y"),
]


@pytest.mark.parametrize(
    "path",
    [x for x in FIXTURES if x.suffix == ".csv" and x.parent.name != "inputs"],
    ids=lambda x: x.name,
)
@pytest.mark.parametrize("style", STYLES, ids=lambda style: style[0])
def test_a_copy_in_another_style_is_never_misread_in_silence(path, style):
    encoding, delimiter, line_end, dates = style

    def spelt(cell):
        is_date = re.fullmatch(r"\d{4}-\d\d-\d\d", tidy(cell))
        return date.fromisoformat(cell).strftime(dates) if is_date else cell

    text = io.StringIO()
    rows = ([*map(spelt, row)] for row in rows_of(path)[""])
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    first = draft(path.read_bytes(), "file", ReadOptions())
    copy = draft(text.getvalue().encode(encoding), "file", ReadOptions())
    if isinstance(copy.outcome, Reading):
        assert copy.outcome.every_season == first.reading().every_season
