"""A known season is written in random layouts, headers and formats, and must read back the same."""

import csv
import io
import random
from datetime import date, timedelta
from itertools import pairwise

import pytest
from openpyxl import Workbook
from reading.ods_files import ods_file

from spawnest.errors import InputError
from spawnest.reading.drafting import read_survey_bytes

LIFE = 12
DAYS = [date(2021, 9, 22) + timedelta(weeks=week) for week in range(6)]
BY_REACH = [(3, 24, 88, 131, 52, 6), (1, 15, 47, 70, 39, 4), (0, 6, 29, 44, 12, 2)]
HEADERS = {
    "date": ["Date", "SDate", "Survey Date", "OBS_DT", "Walked on", "When"],
    "live": ["Live", "Count", "Live Adults", "No. live", "LIVE_CNT", "Observed", "Spawners", "Amt"],
    "stream": ["Stream", "Creek", "WATERBODY", "Water", "Stream Name"],
    "species": ["Species", "Type", "SpeciesAbbrev", "Spp", "Kind"],
    "reach": ["Reach", "Segment", "Section", "Survey reach", "Unit", "Stretch"],
}
REACHES = [
    ("Reach 1", "Reach 2", "Reach 3"),
    ("Lower", "Middle", "Upper"),
    ("Mouth", "Bend", "Falls"),
]
SPECIES = [("Chum", "Coho"), ("CM", "CO"), ("Fall Chum", "Coho salmon")]
DATE_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", None]
CAUSES = ("no column for the", "could each be", "repeat counts", "--same-day", "is not read")


def trapezoid(days, counts):
    area = sum(
        (b - a).days * (x + y) / 2 for (a, x), (b, y) in pairwise(zip(days, counts, strict=True))
    )
    return area / LIFE + (counts[0] + counts[-1]) / 2


TRUTH = trapezoid(DAYS, [sum(day) for day in zip(*BY_REACH, strict=True)])


def random_counts(rng):
    """Return the names of the keys, and the counts by key. The other series are far larger."""
    names = {
        "stream": ("Elk Creek", "Fir River")[: rng.choice([1, 2])],
        "species": rng.choice(SPECIES)[: rng.choice([1, 2])],
        "reach": rng.choice([*REACHES, ("",), ("",)]),
    }
    parts = BY_REACH if names["reach"][0] else [list(map(sum, zip(*BY_REACH, strict=True)))]
    return names, [
        {"stream": stream, "species": species, "reach": reach, "date": day,
         "live": count * (1 + 2 * i + 4 * j)}
        for i, stream in enumerate(names["stream"])
        for j, species in enumerate(names["species"])
        for reach, counts in zip(names["reach"], parts, strict=True)
        for day, count in zip(DAYS, counts, strict=True)
    ]  # fmt: skip


def as_table(records, keys, across, headers, style):
    """Return a header and rows, with a column for each value of the key `across`, if given."""
    down = [key for key in keys if key != across]
    tops = list(dict.fromkeys(record[across] for record in records)) if across else [None]
    rows = {}
    for record in records:
        row = rows.setdefault(tuple(record[key] for key in down), {})
        row[record.get(across)] = record["live"]
    header = [headers[key] for key in down]
    body = [[style["date"](x) if isinstance(x, date) else x for x in names] for names in rows]
    if style["weeks"] and across == "date":
        header, body = [*header, "Year"], [[*names, 2021] for names in body]
        header += [f"Week {top.isocalendar().week}" for top in tops]
    elif across == "date":
        header += map(style["date"], tops)
    else:
        header += [f"{top}{style['suffix']}" if top else headers["live"] for top in tops]
    body = [[*names, *map(row.get, tops)] for names, row in zip(body, rows.values(), strict=True)]
    if style["numbered"]:
        header = [style["numbered"], *header]
        body = [[number, *row] for number, row in enumerate(body, 1)]
    return [header, *body]


def random_file(rng):
    """Return a file, and the size of each of its series as a multiple of the known season."""
    names, records = random_counts(rng)
    if rng.random() < 0.5:
        records.sort(key=lambda record: record["date"])
    several = [key for key, values in names.items() if len(values) > 1]
    apart = rng.choice([None, *(key for key in several if key != "reach")])
    across = rng.choice([None, None, "date", *(key for key in several if key != apart)])
    arrangement = rng.choice(["sheets", "beside", "below"])
    is_workbook = (apart and arrangement == "sheets") or rng.random() < 0.1
    written = rng.choice(DATE_FORMATS)
    style = {
        "date": lambda day: day.strftime(written) if written else day,
        "weeks": rng.random() < 0.3,
        "suffix": rng.choice(["", " Live", " count"]),
        "numbered": rng.choice(["", "", "", "No.", "Fish #", "Record"]),
    }
    headers = {role: rng.choice(choices) for role, choices in HEADERS.items()}
    in_labels = apart and rng.random() < 0.5
    keys = [key for key, values in names.items() if values[0] and not (in_labels and key == apart)]
    keys = rng.sample([*keys, "date"], len(keys) + 1)
    tables = {}
    for label in names[apart] if apart else ["Spawner surveys"]:
        own = [record for record in records if not apart or record[apart] == label]
        has_title = rng.random() < 0.3 if not apart else arrangement != "sheets" and in_labels
        tables[label] = [[label]] * bool(has_title) + as_table(own, keys, across, headers, style)
    if apart and arrangement != "sheets":
        first, second = tables.values()
        width = len(first[-1]) + 1
        beside = [a + [""] * (width - len(a)) + b for a, b in zip(first, second, strict=True)]
        tables = {"Sheet1": beside if arrangement == "beside" else [*first, [], *second]}
    if rng.random() < 0.2:
        next(iter(tables.values())).extend([[], ["Summary"], ["Km", "Redds", "Sum"], [2, 61, 152]])
    if is_workbook:
        content = rng.choice([as_workbook, ods_file])(tables)
    else:
        content = as_text(*tables.values(), rng.choice(",;\t"))
    streams, species = (range(len(names[key])) for key in ("stream", "species"))
    return content, sorted(1 + 2 * i + 4 * j for i in streams for j in species)


def as_text(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def as_workbook(tables):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def outcome(content, multiples):
    """Return "right", or "told" if a message names a cause, or else what went wrong."""
    try:
        reading = read_survey_bytes(content, "counts")
    except InputError as error:
        return "told" if any(cause in str(error) for cause in CAUSES) else str(error)
    estimates = sorted(
        trapezoid([s.date for s in one.surveys], [s.count / (s.coverage or 1) for s in one.surveys])
        for one in reading.seasons
    )
    if estimates == pytest.approx([TRUTH * times for times in multiples]):
        return "right"
    is_told = any(cause in warning for warning in reading.warnings for cause in CAUSES)
    return "told" if is_told else f"{estimates} with {reading.warnings}"


def test_every_layout_gives_the_same_trapezoid_or_names_the_cause():
    outcomes = {seed: outcome(*random_file(random.Random(seed))) for seed in range(300)}
    assert {seed: text for seed, text in outcomes.items() if text not in ("right", "told")} == {}
    # Only the header 'Amt', and reaches with names of their own, should need the user's help.
    assert list(outcomes.values()).count("right") > 0.75 * len(outcomes)
