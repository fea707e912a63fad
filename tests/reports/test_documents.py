"""The documents that `estimate` writes without a project."""

import zipfile

import docx
import pytest
from documents import answers_in, dead_links, text_of
from in_process import spawnest  # noqa: F401
from openpyxl import load_workbook

import spawnest as library

ODD_NAME = "=1+1 <b>{a} & $x^$"
GIVEN = ["--survey-life", 10, "--method", "trapezoid"]


@pytest.fixture
def counts(tmp_path, monkeypatch):
    """Two seasons whose trapezoids are 1,234 and 2,468 fish at a survey life of 10 days."""
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{ODD_NAME},coho,{2019 + times}-10-{day},{count * times}\n"
        for times in (1, 2)
        for day, count in (("05", 0), ("15", 1234), ("25", 0))
    ]
    (tmp_path / "counts.csv").write_text("stream,species,date,count\n" + "".join(rows))
    return tmp_path / "counts.csv"


def test_the_terminal_and_the_three_documents_give_the_same_numbers(spawnest, counts):  # noqa: F811
    printed = spawnest(
        "estimate", counts, *GIVEN, "--output", "a.docx", "--figures", "f", "--report=full"
    ).stdout
    answers = answers_in(printed)
    assert {answer.split(" fish")[0] for answer in answers} == {
        "2020: about 1,230",
        "2021: about 2,470",
    }
    for name in ("a.xlsx", "a.html"):
        table = library.estimate(
            counts, method="trapezoid", survey_life=10, output=name, report="full"
        )
    assert table.estimate.tolist() == [1234, 2468]
    for name in ("a.docx", "a.xlsx", "a.html"):
        text = text_of(name)
        assert answers_in(text) == answers
        for words in (ODD_NAME, "survey life was 10 days", "trapezoidal area", "Computer software"):
            assert words in text, name
    assert len(docx.Document("a.docx").inline_shapes) == 3
    assert sum("media" in name for name in zipfile.ZipFile("a.xlsx").namelist()) == 3
    assert sorted(path.suffix for path in counts.parent.glob("f/*")) == [".png"] * 3 + [".svg"] * 3
    assert not dead_links(counts.parent)

    book = load_workbook("a.xlsx")
    assert [row[3] for row in book["Escapement"].values] == ["Escapement", 1230, 2470]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_a_control_character_in_a_name_does_not_spoil_a_document(counts):
    counts.write_text(counts.read_text().replace(ODD_NAME, ""))
    for name in ("a.docx", "a.xlsx"):
        library.estimate(counts, method="peak", stream="Al\x07der", output=name)
        assert "an index of 2,468 fish, which is not an escapement" in text_of(name)


@pytest.mark.parametrize("form", ["csv", "json"])
def test_a_table_file_holds_what_is_printed(spawnest, counts, form):  # noqa: F811
    assert not spawnest("estimate", counts, *GIVEN, "--output", f"a.{form}").stdout
    printed = spawnest("estimate", counts, *GIVEN, "--format", form).stdout
    assert (counts.parent / f"a.{form}").read_text(encoding="utf-8") == printed


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ("a.pdf", "ends in one of"),
        ("counts.csv", "is your input"),
        ("counts.csv/a.docx", "another place"),
    ],
)
def test_a_wrong_output_is_refused_and_nothing_is_lost(spawnest, counts, output, words):  # noqa: F811
    before = counts.read_bytes()
    assert words in spawnest("estimate", counts, *GIVEN, "--output", output, status=2).stderr
    assert counts.read_bytes() == before


def test_one_survey_life_for_two_species_gets_a_warning(spawnest, counts):  # noqa: F811
    counts.write_text(counts.read_text().replace("coho,2021", "chum,2021"))
    assert "for chum and coho alike" in spawnest("estimate", counts, *GIVEN).stderr
