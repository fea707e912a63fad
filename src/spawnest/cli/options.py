"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from spawnest.data.limits import ASSUMPTIONS, CORES, LEVEL, Quantity


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class EffortName(StrEnum):
    quick = "quick"
    standard = "standard"
    thorough = "thorough"


def number(quantity: Quantity, more: str = "") -> Any:  # noqa: ANN401
    """Return an option with the help text and the limits of `quantity`.

    Unlike Typer's own range check, this one also refuses NaN.
    """

    def check(value: float | None) -> float | None:
        if value is not None and (fault := quantity.fault(value)):
            raise typer.BadParameter(fault)
        return value

    return Option(help=f"{quantity.about} {more}", metavar=quantity.unit or None, callback=check)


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
SurveyLife = Annotated[float | None, number(ASSUMPTIONS["survey_life"])]
SurveyLifeSd = Annotated[float | None, number(ASSUMPTIONS["survey_life_sd"])]
Detection = Annotated[float | None, number(ASSUMPTIONS["detection"])]
DetectionSd = Annotated[float | None, number(ASSUMPTIONS["detection_sd"])]
Level = Annotated[float, number(LEVEL)]
Effort = Annotated[EffortName, Option(help="More effort leaves less Monte Carlo error.")]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same numbers.")]
Cores = Annotated[int | None, number(CORES, "[default: all]")]
OutputFormat = Annotated[Format, Option("--format", help="How to print the result.")]
