"""`spawnest status`, `goal` and `trend`, which read a table of yearly escapements."""

import sys
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import Records, print_records, print_table, print_wrapped, printable
from spawnest.data.formatting import years_of_line
from spawnest.data.limits import DECLINE, GOAL, GOAL_UPPER, HARVEST_RATE, STATUS
from spawnest.data.season import series_name

File = Annotated[
    Path, Argument(help="A table of yearly escapements, or a project's record.csv.", metavar="FILE")
]
_RULES = {"percentile": "the goals of ADF&G", "quartile": "the 25th and 75th percentiles"}


def _name(record: dict[str, Any]) -> str:
    return series_name((record["stream"], record["species"], years_of_line(record["line"])))


def _print_statuses(records: Records) -> None:
    from spawnest.data.formatting import fish
    from spawnest.population.status.rules import ABOUT_STATUS

    def share(x: float | None, form: str) -> str:
        return "" if x is None else f"{x:{form}}"

    numeric = ["generation mean", "long trend %", "change %", "red", "amber", "green"]
    for name, own in groupby(sorted(records, key=_name), _name):
        years = list(own)
        rows = [
            [
                *(str(one["season"]), one["status"], fish(one["generation_mean"])),
                *(share(one["long_trend"], ".0f"), share(one["percent_change"], "+.0f")),
                *(share(one[f"p_{colour}"], ".0%") for colour in numeric[3:]),
                one["flags"].replace(";", " "),
            ]
            for one in years
        ]
        print_wrapped("{name}, {season}: {status}. {reason}".format(name=name, **years[-1]))
        print()
        print_table(["season", "status", *numeric, "flags"], rows, set(numeric))
        print()
    print_wrapped(
        f"{ABOUT_STATUS} For such a stream, give --index. A table without errors is taken to be "
        "exact. --format csv gives the reason for every year."
    )


def status(
    file: File,
    *,
    generation: Annotated[int | None, shared.number(STATUS["generation"])] = None,
    lower_benchmark: Annotated[float | None, shared.number(STATUS["lower_benchmark"])] = None,
    upper_benchmark: Annotated[float | None, shared.number(STATUS["upper_benchmark"])] = None,
    index: Annotated[
        bool, Option("--index", help="The numbers are an index, or only a part of the stock.")
    ] = False,
    smooth: Annotated[
        bool, Option("--smooth", help="Take both trends from each generation's mean.")
    ] = False,
    smooth_long_trend: Annotated[
        bool, Option("--smooth-long-trend", help="Do so for the long trend alone.")
    ] = False,
    smooth_change: Annotated[
        bool, Option("--smooth-change", help="Do so for the percent change alone.")
    ] = False,
    allow_missing_years: Annotated[
        bool, Option("--allow-missing-years", help="Judge a generation that lacks a year.")
    ] = False,
    extra_years: Annotated[int, shared.number(STATUS["extra_years"])] = 0,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Write a manager's page, as .docx or .html.")
    ] = None,
    goal: Annotated[float | None, shared.number(GOAL, "It is shown on that page.")] = None,
    goal_upper: Annotated[float | None, shared.number(GOAL_UPPER)] = None,
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.YearlyReading,
) -> None:
    """Give each year its rapid status under the Wild Salmon Policy, and say how sure it is."""
    from spawnest.api.yearly import status_records, status_settings
    from spawnest.pipeline.statuses import STATUS_COLUMNS

    settings = status_settings(
        generation=generation,
        lower_benchmark=lower_benchmark,
        upper_benchmark=upper_benchmark,
        index=index,
        smooth=smooth,
        smooth_long_trend=smooth_long_trend,
        smooth_change=smooth_change,
        allow_missing_years=allow_missing_years,
        extra_years=extra_years,
        goal=goal,
        goal_upper=goal_upper,
        level=level,
        seed=seed,
    )
    records = status_records(file, reading, settings, output)
    print_records(form, STATUS_COLUMNS, records, _print_statuses)


def _goal_in_words(one: dict[str, Any]) -> str:
    from spawnest.data.formatting import fish

    found = "no goal" if one["lower"] is None else f"{fish(one['lower'])} to {fish(one['upper'])}"
    flags = f" Flags: {one['flags'].replace(';', ', ')}." * bool(one["flags"])
    return f"{_name(one)}: {found}, from {one['seasons']} years. {one['reason']}{flags}"


def _print_goals(records: Records) -> None:
    for one in records:
        print_wrapped(_goal_in_words(one))


def goal(
    file: File,
    *,
    rule: Annotated[str, shared.word(_RULES, "How to set the range.")] = "percentile",
    survey_type: Annotated[
        str, Option(metavar="NAME", help="How the fish were counted, such as weir, foot or aerial.")
    ] = "",
    harvest_rate: Annotated[
        float | None, shared.number(HARVEST_RATE, "Under 0.4 if not given.")
    ] = None,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.YearlyReading,
) -> None:
    """Suggest an escapement goal, or benchmarks, from the percentiles of past escapements."""
    from spawnest.api.yearly import GOAL_COLUMNS, goal_records

    records = goal_records(file, replace(reading, survey_type=survey_type), rule, harvest_rate)
    print_records(form, GOAL_COLUMNS, records, _print_goals)
    for one in records if form is shared.Format.csv else ():
        print(printable(_goal_in_words(one)), file=sys.stderr)


def _print_trends(records: Records) -> None:
    from spawnest.data.formatting import chance

    decline = "chance of a {decline:.0%} decline in {years} years".format(**records[0])
    numeric = ["change a year", f"{records[0]['level'] * 100:g}% interval", decline]
    forms = ("{first_season} to {last_season}", "{rate:+.1%}", "{lower:+.1%} to {upper:+.1%}")
    rows = [
        [
            _name(one),
            *("" if one["rate"] is None else form.format(**one) for form in forms),
            *(chance(one["p_decline"]), one["flags"].replace(";", " ")),
        ]
        for one in records
    ]
    print_table(["series", "seasons", *numeric, "flags"], rows, set(numeric))


def trend(
    file: File,
    *,
    decline: Annotated[float, shared.number(DECLINE["share"])] = 0.3,
    years: Annotated[int, shared.number(DECLINE["years"])] = 10,
    output: shared.Output = None,
    level: shared.Level = 0.9,
    seed: shared.Seed = 1,
    form: shared.OutputFormat = shared.Format.table,
    reading: groups.YearlyReading,
) -> None:
    """Estimate the trend of yearly escapements, and the chance of a decline."""
    from spawnest.api.yearly import trend_records
    from spawnest.pipeline.multi_year_results import TREND_COLUMNS

    records = trend_records(file, reading, decline, years, level, seed, output)
    print_records(form, TREND_COLUMNS, records, _print_trends)
