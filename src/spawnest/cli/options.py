"""Options that several commands share."""

import math
import os
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from spawnest.cli.terminal import warn
from spawnest.surveys.options import ReadOptions, parse_columns

if TYPE_CHECKING:
    from spawnest.surveys.reader import Reading


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class EffortName(StrEnum):
    quick = "quick"
    standard = "standard"
    thorough = "thorough"


def within(low: float, high: float, advice: str) -> Callable[[float | None], float | None]:
    """A range check that, unlike the built-in one, also stops NaN."""

    def check(value: float | None) -> float | None:
        if value is not None and not low <= value <= high:
            raise typer.BadParameter(f"{value:g} is out of range. {advice}")
        return value

    return check


File = Annotated[Path, Argument(help="A CSV, TSV or xlsx file of counts.", metavar="FILE")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=NAME", help="Say which column has a role. Repeatable."),
]
Where = Annotated[
    list[str] | None,
    Option(metavar="NAME=VALUE", help="Keep only matching rows; also != and *. Repeatable."),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet to read.")]
DayFirst = Annotated[
    bool | None,
    Option("--day-first/--month-first", help="How to read 03/10/2021.", show_default=False),
]
SurveyLife = Annotated[
    float | None,
    Option(
        metavar="DAYS",
        help="Mean days that a fish can be counted.",
        callback=within(1, 365, "Give the survey life in days, from 1 to 365."),
    ),
]
SurveyLifeSd = Annotated[
    float | None,
    Option(
        metavar="DAYS",
        help="The uncertainty of that mean. [default: 20% of it]",
        callback=within(0, 365, "Give a standard deviation in days, from 0 to 365."),
    ),
]
Detection = Annotated[
    float | None,
    Option(
        metavar="P",
        help="Mean share of the fish present that is seen. [default: 1]",
        callback=within(math.ulp(1), 1, "Give a share above 0 and at most 1: 70% is 0.7."),
    ),
]
DetectionSd = Annotated[
    float | None,
    Option(
        metavar="P",
        help="The uncertainty of that mean. [default: 15% of it]",
        callback=within(0, 1, "Give a standard deviation from 0 to 1: 5 points is 0.05."),
    ),
]
Level = Annotated[
    float,
    Option(
        help="The level of the intervals.",
        callback=within(0.5, 0.999, "Give a share from 0.5 to 0.999: 95% is 0.95."),
    ),
]
Effort = Annotated[EffortName, Option(help="More effort leaves less Monte Carlo error.")]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same numbers.")]
Cores = Annotated[int | None, Option(metavar="N", min=1, help="Cores to use. [default: all]")]
OutputFormat = Annotated[Format, Option("--format", help="How to print the result.")]


def all_cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the node's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def read_options(
    columns: list[str] | None, where: list[str] | None, sheet: str | None, day_first: bool | None
) -> ReadOptions:
    return ReadOptions(parse_columns(columns or ()), tuple(where or ()), sheet, day_first)


def read_and_warn(file: Path, options: ReadOptions) -> "Reading":
    from spawnest.surveys.reader import read_surveys

    reading = read_surveys(file, options)
    warn(*reading.warnings)
    return reading
