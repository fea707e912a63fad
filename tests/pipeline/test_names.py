"""Users' names stay text, and apart."""

import re

from openpyxl import load_workbook

from spawnest.data.estimate import COLUMNS, Result
from spawnest.data.season import SeasonKey
from spawnest.pipeline.store.seasons import folder_name
from spawnest.reports.documents.sheets import write_workbook

NAMES = [
    "=1+1",
    "<b>",
    "../x",
    "x",
    "X",
    "{a}",
    "Rivière d'Or",
    "Riviere d Or",
    "鮭川",
    "",
    "a" * 999,
]


def test_no_two_names_share_a_folder():
    keys = [SeasonKey(name, "", "", 2021) for name in NAMES] + [SeasonKey("", "x", "", 2021)]
    folders = [folder_name(key) for key in keys]
    assert len(set(folders)) == len(keys)
    assert all(re.fullmatch("[a-z0-9][a-z0-9-]{,99}", folder) for folder in folders)
    assert folders[6].startswith("riviere-d-or-")


def test_the_workbook_holds_text_as_text_and_numbers_whole(tmp_path):
    names = [*filter(None, NAMES), "#N/A", "bell\x07"]
    results = [
        Result(n, "", "", 2021, "peak", 1 / 3, None, None, 0.9, 8, ["no_tail"]) for n in names
    ]
    write_workbook(tmp_path / "escapement.xlsx", results)
    book = load_workbook(tmp_path / "escapement.xlsx")
    header, *rows = book["escapement"].rows
    assert tuple(cell.value for cell in header) == COLUMNS
    assert [row[0].value for row in rows] == [*names[:-1], "bell "]
    assert {(row[0].data_type, row[5].value, row[6].value) for row in rows} == {("s", 1 / 3, None)}
    assert book["flags"]["A2"].value == "no_tail"
