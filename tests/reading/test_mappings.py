"""A mapping says how to read a table. It is only data, and applying it guesses nothing."""

import csv
import io
import random
import re
from datetime import date, timedelta

import pytest
from openpyxl import Workbook
from reading.mapped import by_reach, by_week, counts, flagged, options_of, read
from seasons import ROOT

from spawnest.errors import InputError
from spawnest.reading import drafting
from spawnest.reading.account import UNEXPLAINED
from spawnest.reading.mapping.editing import KEYS, as_yaml, overridden
from spawnest.reading.mapping.writing import mapping_text
from spawnest.reading.options import ReadOptions

RUN = [0, 40, 180, 90, 6]


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (
            "layout: dates|colums: {}",
            "line 2: 'colums' is not understood here. Did you mean columns",
        ),
        ("|columns: {cuont: A}", "line 2: 'cuont'"),
        ("season: soon", "line 1: 'soon'"),
        ("range: 5", "line 1: '5'"),
        ("units: {count: 0}", "line 1: '0'"),
        ("columns: [A]", "line 1: write each entry"),
        ("|counts: [{quantity: live}]", "line 2: column is missing"),
        ("stream: [a]", "line 1: write one value"),
        ("format_version: 2|novel: 1", "line 1: this release cannot read format_version '2'"),
        ("stream: 'open|", "this is not YAML"),
        ("|stream: !!python/object/apply:os.getcwd []", "line 2: put quotes"),
        ("ignore: &a [x]|describe: *a", "line 1: put quotes"),
        ("ignore: " + "[" * 5000, "line 1: a mapping has at most 4 levels"),
        ("#" * 300_000, "at most 250,000 bytes"),
        ("|stream: \0", "line 2: this is not text"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_mapping_is_refused_with_its_line(mapping, words):
    with pytest.raises(InputError, match=words):
        options_of(mapping)


def test_text_in_a_mapping_stays_as_it_was_typed():
    options = options_of("stream: 0412|species: no|codes: {NULL: no survey}|ignore: a|ignore: [b]")
    assert (options.stream, options.species) == ("0412", "no")
    assert (options.codes, options.ignore) == ({"NULL": "no survey"}, ("a", "b"))


@pytest.mark.parametrize("header", ["a: b", "#1 pool", "[x]", "it's, here", "*", "Fish+Redds"])
def test_any_header_survives_a_draft(header):
    table = by_week(f'date,"{header}"', RUN).replace("|", "\n").encode()
    text = mapping_text(table, "file", ReadOptions({"count": header}))
    assert "guess_the_rest: false" in text
    assert counts(read(table, text)) == RUN


def test_a_mapping_gives_the_roles_whatever_the_headers_say():
    table = by_week("date,live,dead,stream", RUN, [7, 8, 9, 1, 2], "ABABA")
    reading = read(table, "columns: {date: date, count: dead}|ignore: [live, stream]")
    assert (counts(reading), reading.questions) == ([7, 8, 9, 1, 2], ())
    assert reading.seasons[0].surveys[0].dead is None
    with pytest.raises(InputError, match="needs a column 'Fish'"):
        read(table, "columns: {date: date, count: Fish}")


def test_options_override_a_mapping():
    mapping = options_of("columns: {date: date, count: a}|where: [s=x]|ignore: b")
    options = overridden(mapping, ReadOptions({"count": "b"}, ("s=y",)))
    table = by_week("date,a,b,s", RUN, [1, 2, 3, 4, 5], "xxyyy").replace("|", "\n").encode()
    reading = drafting.read_survey_bytes(table, "file", options)
    assert (counts(reading), reading.questions) == ([3, 4, 5], ())


def test_next_years_file_asks_only_about_what_is_new():
    first = by_week("date,live,qq,stage", RUN, [0, 9, 50, 20, 0], "aaaaj").replace("|", "\n")
    saved = mapping_text(first.encode(), "file", options_of("ignore: qq|where: stage=a"))
    assert read(first.replace("2021", "2022"), saved).questions == ()
    wider = by_week("date,live,qq,stage,dead,notes", RUN, RUN, "aaaxj", RUN, "abcde")
    asked = sorted(question.text for question in read(wider, saved).questions)
    assert asked == [
        "the mapping does not list 'x' under 'stage'.",
        "the mapping does not say what the column 'dead' is.",
    ]


def test_a_header_with_a_plus_sign_matches_before_a_sum():
    table = by_week("date,a,b,a+b", [1, 2], [10, ""], [7, 7])
    assert counts(read(table, "columns: {count: a+b}")) == [7, 7]
    assert counts(read(table, "columns: {count: b+a}")) == [11, 2]


def test_codes_and_absent_reaches_can_be_zeros():
    table = by_week("date,live", ["nil", 5, "x", ""])
    assert len(read(table).questions) == 2
    assert counts(read(table, "codes: {nil: 0, x: no survey, '': 0}")) == [0, 5, 0]
    table = by_reach(A=[20, 60, 90, 30, 8], B=[None, 30, 40, None, None])
    assert (flagged(found := read(table)), found.seasons[0].surveys[0].coverage < 1) == (
        ["2021"],
        True,
    )
    (season,) = read(table, "absent_reach: zero").seasons
    assert (season.flags, [one.coverage for one in season.surveys]) == ((), [None] * 5)


def test_a_season_gives_the_year_only_to_dates_that_lack_one():
    with pytest.raises(InputError, match="`season: YEAR`"):
        read("date,live|7 Dec,4|4 Jan,9")
    (season,) = read("date,live|7 Dec,4|4 Jan,9", "season: 2021").seasons
    assert [one.date for one in season.surveys] == [date(2021, 12, 7), date(2022, 1, 4)]
    assert "is not used" in read(by_week("date,live", RUN), "season: 2020").warnings[0]


def workbook(**sheets):
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_a_joined_survey_without_a_sighting_is_a_zero():
    walks = [["key", "Date"], *([f"w{n}", date(2021, 10, n)] for n in (1, 8, 15))]
    seen = [["walk", "Species", "Live"], ["w8", "Coho", 4], ["w8", "Coho", 5], ["w15", "Coho", 2]]
    assert counts(read(workbook(walks=walks, seen=seen))) == [0, 9, 2]
    with pytest.raises(InputError, match="`join` needs a sheet 'nowhere'"):
        read(workbook(walks=walks, seen=seen), "join: {sheet: nowhere, key: key, column: walk}")


def test_running_out_of_memory_gives_a_message(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(drafting, "read_sheets", exhausted)
    with pytest.raises(InputError, match="not enough memory"):
        read(by_week("date,live", RUN))


def test_the_worked_mappings_of_the_manual_give_their_results():
    page = (ROOT / "docs/survey-files.md").read_text(encoding="utf-8")
    pattern = r"example:.*?```csv\n(.*?)```.*?```yaml\n(.*?)```.*?The result is `(.*?)`"
    examples = re.findall(pattern, page, re.DOTALL)
    assert len(examples) == 3
    for table, mapping, result in examples:
        reading = read(table, mapping)
        assert (reading.account.summary(reading.seasons), reading.questions) == (result, ())


def test_the_manual_explains_every_key():
    page = (ROOT / "docs/mappings.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.*?`) \| `(.*?)` \|", page, re.MULTILINE)
    examples = {key: example for keys, example in rows for key in re.findall(r"\w+", keys)}
    assert examples.keys() == {*KEYS, "format_version"}
    options_of("|".join(f"{key}: {example}" for key, example in examples.items()))


def random_table(rng, truth):
    """Return the rows of a table that holds the counts `truth`, and the mapping that says how."""

    def word():
        return "".join(rng.choices("bdfgjqvxz", k=7))

    days, species, reaches = (sorted({key[at] for key in truth}) for at in range(3))
    names = {role: word() for role in ("date", "species", "reach", "count")}
    layout, mapping = (
        rng.choice(["long", "dates", "listed", "sum", "fish"]),
        {"guess_the_rest": False},
    )
    if layout == "dates":
        header = [names["species"], names["reach"], *map(str, days)]
        rows = [[s, r, *(truth[d, s, r] for d in days)] for s in species for r in reaches]
        mapping |= {"layout": "dates", "columns": {r: names[r] for r in ("species", "reach")}}
    elif layout == "listed":
        listed = [{"column": word(), "species": s, "reach": r} for s in species for r in reaches]
        header = [names["date"], *(one["column"] for one in listed)]
        rows = [[d, *(truth[d, one["species"], one["reach"]] for one in listed)] for d in days]
        mapping |= {"columns": {"date": names["date"]}, "counts": listed}
    elif layout == "sum":
        header = [names["date"], names["species"], *(parts := [word() for _ in reaches])]
        rows = [[d, s, *(truth[d, s, r] for r in reaches)] for d in days for s in species]
        mapping["columns"] = {r: names[r] for r in ("date", "species")} | {"count": "+".join(parts)}
    else:
        header, mapping["columns"] = [*names.values()], names
        rows = [[*key, count] for key, count in truth.items()]
        if layout == "fish":
            rows = [[*row[:3], x] for row in rows for x in (row[3] // 3, row[3] - row[3] // 3)]
            mapping["same_day"] = "add"
    rng.shuffle(rows)
    mapping["ignore"] = [decoy := rng.choice(["Live", "Date", "Stream", "Dead", "Detection"])]
    at = rng.randint(0, len(header))
    table = [[*row[:at], rng.randint(0, 99), *row[at:]] for row in rows]
    table = [[*header[:at], decoy, *header[at:]], *table]
    if rng.random() < 0.5:
        table = [
            ["Date", "Live"],
            ["2020-01-01", 5],
            *([word(), *row] for row in table),
            [word(), 1, 2],
        ]
        mapping |= {"range": f"B3:Z{len(table) - 1}"}
    if rng.random() < 0.5:
        table.append([*table[-2]])
        mapping["skip_rows"] = [len(table)]
    return table, mapping


@pytest.mark.parametrize("seed", range(60))
def test_known_seasons_in_a_random_layout_are_read_back_exactly(seed):
    rng = random.Random(seed)
    start = date(2021, rng.randint(3, 12), rng.randint(1, 28))
    days = [start + timedelta(7 * week + rng.randint(0, 2)) for week in range(rng.randint(3, 8))]
    species, reaches = (
        ["sh", "Coho"][: rng.randint(1, 2)],
        ["Weir", "Bend", "Falls"][: rng.randint(2, 3)],
    )
    truth = {(d, s, r): rng.randint(0, 900) for d in days for s in species for r in reaches}
    table, mapping = random_table(rng, truth)
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(table)
    content = workbook(counts=table) if rng.random() < 0.3 else text.getvalue().encode()
    reading = read(content, "\n".join(as_yaml(mapping)))
    found = {(one.date, s.key.species): one.count for s in reading.seasons for one in s.surveys}
    assert found == {(d, s): sum(truth[d, s, r] for r in reaches) for d in days for s in species}
    cells = reading.account.cells
    assert cells.used + cells.unused == sum(map(len, table))
    assert UNEXPLAINED not in [one.reason for one in cells.rows]
    assert sum(one.total or 0 for one in cells.columns) == sum(truth.values())
