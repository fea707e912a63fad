"""The page of a forecast."""

from collections.abc import Mapping, Sequence
from typing import Any

from spawnest.data.flags import Rank
from spawnest.data.formatting import chance, goal_in_words, three_digits
from spawnest.data.season import series_name
from spawnest.evidence.flags import by_rank, in_plain_words
from spawnest.reports.assembler import Page
from spawnest.reports.blocks import Bullets, Heading, Paragraph, Table, bold, interval_name

_METHODS = (
    "Each total is a forecast from the season's counts so far, and from the timing and the size of "
    "the stream's earlier runs. The earlier sizes count for less as more of the run arrives."
)


def forecast_page(records: Sequence[Mapping[str, Any]]) -> Page:
    """Return the page for the rows of `spawnest forecast`."""
    first = records[0]
    sides = {"p_below": "below", "p_within": "within", "p_above": "above"}
    sides = sides if first["goal_upper"] else {"chance": "at or above"} if first["goal"] else {}
    headers = ["Stream", "Year", "Last survey", "Arrived so far", "Forecast"]
    headers += [interval_name(first["level"]), *(f"Chance {x} the goal" for x in sides.values())]
    names = [series_name((one["stream"], one["species"], one["survey_type"])) for one in records]
    rows = [
        [
            *(name, str(one["season"]), one["last_survey"] or "", chance(one["arrived"])),
            bold(three_digits(one["estimate"]) or "No forecast"),
            " to ".join(three_digits(one[end]) or "?" for end in ("lower", "upper")),
            *(chance(one[column]) for column in sides),
        ]
        for name, one in zip(names, records, strict=True)
    ]
    doubts = [
        f"{name}: {in_plain_words(flag)}"
        for name, one in zip(names, records, strict=True)
        for rank, flags in by_rank(one["flags"].split(";")).items()
        for flag in flags
        if rank is not Rank.NOTE or flag == "detection_assumed"
    ]
    goal = first["goal"] and f" The goal is {goal_in_words(first['goal'], first['goal_upper'])}."
    return Page(
        "Forecast of salmon escapement",
        [
            Table(headers, rows, range(3, len(headers))),
            Paragraph(f"The numbers are fish.{goal or ''}"),
            *([Heading("What needs attention"), Bullets(doubts)] if doubts else ()),
            *(Heading("Methods"), Paragraph(_METHODS)),
        ],
    )
