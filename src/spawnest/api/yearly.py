"""`spawnest.status`, `goal` and `trend`: what a table of yearly escapements says of a stock."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, read_options
from spawnest.api.outputs import output_file, write_output
from spawnest.api.sources import Source, content_of, mapped, name_of
from spawnest.api.values import number, one_of, option_name, switch, whole_number
from spawnest.data.limits import DECLINE, GOAL, HARVEST_RATE, LEVEL, STATUS, range_fault
from spawnest.data.species import by_line
from spawnest.errors import InputError, warn_of_input
from spawnest.messages import listing
from spawnest.pipeline.multi_year_results import TREND_COLUMNS, MultiYearResults
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.statuses import STATUS_COLUMNS, criteria_of, status_rows
from spawnest.pipeline.stock_settings import Decline, Goal, StatusRule
from spawnest.population.goals import QUARTILES, goal_of, percentile_tier
from spawnest.population.status.years import statuses_of
from spawnest.population.yearly_draws import abundance_of
from spawnest.reading.annual.series import YearlySeries, read_series
from spawnest.reading.options import ReadOptions
from spawnest.reading.surveys.selection import is_passage

if TYPE_CHECKING:
    import os

    import pandas as pd

Record = dict[str, Any]
GOAL_COLUMNS = ("stream", "species", "rule", "lower", "upper", "seasons", "flags", "line")


def _read(source: Source, options: ReadOptions, level: float = 0.9) -> list[YearlySeries]:
    options = mapped(source, options, of_surveys=False)
    roles = {"sd": "se", "season": "year", "estimate": "escapement"}
    columns = {roles.get(role, role): header for role, header in options.columns.items()}
    content, options = content_of(source, "table"), replace(options, columns=columns)
    series, warnings = read_series(content, name_of(source), options, level)
    warn_of_input(*warnings)
    return series


def _range(needs_both: bool, **given: float | None) -> list[Any]:
    ends = [None if x is None else number(name, x, GOAL) for name, x in given.items()]
    if fault := range_fault(ends[0], ends[1], needs_both):
        raise InputError(f"{listing([*map(option_name, given)])}: {fault}")
    return ends


def goals_of(goal: float | None, goal_upper: float | None) -> list[Goal]:
    """Return the two keywords as the setting `goals`, after checking them."""
    bottom, top = _range(False, goal=goal, goal_upper=goal_upper)
    return [Goal(fish=(bottom, top) if top else bottom)] if bottom else []


def status_settings(
    *,
    generation: int | None,
    lower_benchmark: float | None,
    upper_benchmark: float | None,
    extra_years: int | None,
    goal: float | None,
    goal_upper: float | None,
    level: float,
    seed: int,
    **switches: bool,
) -> Settings:
    """Return the keywords of `status` as the settings of a project, after checking them."""
    lower, upper = _range(True, lower_benchmark=lower_benchmark, upper_benchmark=upper_benchmark)
    years = {"generation": generation, "extra_years": extra_years}
    rule = StatusRule.model_validate(
        {"lower_benchmark": lower, "upper_benchmark": upper}
        | {name: switch(name, value) for name, value in switches.items()}
        | {n: whole_number(n, x, STATUS[n]) for n, x in years.items() if x is not None}
    )
    return Settings(
        status=[rule],
        goals=goals_of(goal, goal_upper),
        level=number("level", level, LEVEL),
        seed=whole_number("seed", seed),
    )


def _histories(series: Sequence[YearlySeries], settings: Settings) -> MultiYearResults:
    # The trends load scipy, which the statuses do not need.
    from spawnest.pipeline.histories import table_history

    return MultiYearResults(settings.level, [table_history(one, settings) for one in series])


def status_records(
    source: Source, reading: ReadOptions, settings: Settings, output: object
) -> list[Record]:
    if settings.goals and output is None:
        raise InputError("--goal is shown only on the page. Give --output FILE too.")
    series = _read(source, reading, settings.level)
    if len(series) > 1 and settings.status[0].lower_benchmark:
        warn_of_input(
            f"{name_of(source)}: the same benchmarks are used for all its {len(series)} series. "
            "To judge one of them, give --where NAME=VALUE."
        )
    file, found = output_file(output, source), []
    for one in series:
        criteria = criteria_of(settings.status[0], one.is_index)
        statuses = statuses_of(abundance_of(one, settings.seed), criteria, one.names[1])
        found += [
            dict(zip(STATUS_COLUMNS, row, strict=True)) for row in status_rows(one.names, statuses)
        ]
    if file:
        from spawnest.reports.status import status_page

        write_output(file, STATUS_COLUMNS, found, lambda: status_page(_histories(series, settings)))
    return found


def goal_records(
    source: Source, reading: ReadOptions, rule: str, rate: float | None
) -> list[Record]:
    """Return the goal of each series. Besides `GOAL_COLUMNS`, each has its `reason`."""
    rule = one_of("rule", rule, ("percentile", "quartile"))
    rate = None if rate is None else number("harvest_rate", rate, HARVEST_RATE)

    def record(one: YearlySeries, line: str, years: Sequence[int]) -> Record:
        fish, (stream, species, kind) = {year: one.counted[year] for year in years}, one.names
        is_precise = is_passage(kind) if kind else False if one.is_estimated else None
        tier = (
            QUARTILES if rule == "quartile" else percentile_tier([*fish.values()], is_precise, rate)
        )
        has_gaps = bool(fish) and len(fish) <= (max(fish) - min(fish)) / (2 if line else 1)
        found = goal_of([*fish.values()], has_gaps, tier)
        flags = ";".join(filter(None, (found.flags, "index_only" * one.is_index)))
        values = found._replace(flags=flags)._asdict()
        return {"stream": stream, "species": species, **values, "line": line}

    return [
        record(one, *line)
        for one in _read(source, reading)
        for line in (by_line(one.names[1], one.counted) or {"": []}).items()
    ]


def trend_records(
    source: Source,
    reading: ReadOptions,
    share: float,
    years: int,
    level: float,
    seed: int,
    output: object,
) -> list[Record]:
    decline = Decline(
        share=number("decline", share, DECLINE["share"]),
        years=whole_number("years", years, DECLINE["years"]),
    )
    level, seed = number("level", level, LEVEL), whole_number("seed", seed)
    file = output_file(output, source)
    found = _histories(
        _read(source, reading, level), Settings(decline=decline, level=level, seed=seed)
    )
    records = [{c: getattr(t, c) for c in TREND_COLUMNS} for h in found.histories for t in h.trends]
    if file:
        from spawnest.reports.trends import trend_document

        write_output(file, TREND_COLUMNS, records, lambda: trend_document(found))
    return records


def _frame(columns: Sequence[str], records: Sequence[Record]) -> "pd.DataFrame":
    return data_frame(columns, ([record[column] for column in columns] for record in records))


@public
def status(
    source: Source,
    *,
    generation: int | None = None,
    lower_benchmark: float | None = None,
    upper_benchmark: float | None = None,
    index: bool = False,
    smooth: bool = False,
    smooth_long_trend: bool = False,
    smooth_change: bool = False,
    allow_missing_years: bool = False,
    extra_years: int = 0,
    output: "str | os.PathLike[str] | None" = None,
    goal: float | None = None,
    goal_upper: float | None = None,
    level: float = 0.9,
    seed: int = 1,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    stream: str = "",
    species: str = "",
) -> "pd.DataFrame":
    """Give each year its rapid status under Canada's Wild Salmon Policy, with its chances.

    Args:
        source: A table of yearly escapements, or a project's `record.csv`.
        output: A `.docx` or `.html` file for the manager's page, which also shows any `goal`.

    Returns:
        A row for each series and year.

    Examples:
        >>> import pandas as pd, spawnest
        >>> weir = pd.DataFrame({"year": range(2001, 2012), "escapement": range(9000, 3500, -500)})
        >>> found = spawnest.status(weir, generation=4, lower_benchmark=5000, upper_benchmark=8000)
        >>> found.status.tolist()[-2:]
        ['amber', 'red']
    """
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
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        mapping=mapping,
        rename=rename,
        stream=stream,
        species=species,
        of_surveys=False,
    )
    return _frame(STATUS_COLUMNS, status_records(source, reading, settings, output))


@public
def goal(
    source: Source,
    *,
    rule: str = "percentile",
    survey_type: str = "",
    harvest_rate: float | None = None,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    stream: str = "",
    species: str = "",
) -> "pd.DataFrame":
    """Suggest an escapement goal, or a pair of benchmarks, from the past escapements.

    Args:
        source: A table of yearly escapements, or a project's `record.csv`.
        rule: "percentile" for the goals of ADF&G, or "quartile" for the quartile benchmarks.

    Returns:
        A row for each series. `attrs["reasons"]` explains each row's percentiles.

    Examples:
        >>> import pandas as pd, spawnest
        >>> weir = pd.DataFrame({"year": range(2001, 2012), "escapement": range(9000, 3500, -500)})
        >>> spawnest.goal(weir, survey_type="weir")[["lower", "upper"]].values.tolist()
        [[4250.0, 7250.0]]
    """
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        mapping=mapping,
        rename=rename,
        stream=stream,
        species=species,
        survey_type=survey_type,
        of_surveys=False,
    )
    frame = _frame(GOAL_COLUMNS, records := goal_records(source, reading, rule, harvest_rate))
    frame.attrs["reasons"] = [record["reason"] for record in records]
    return frame


@public
def trend(
    source: Source,
    *,
    decline: float = 0.3,
    years: int = 10,
    output: "str | os.PathLike[str] | None" = None,
    level: float = 0.9,
    seed: int = 1,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    stream: str = "",
    species: str = "",
) -> "pd.DataFrame":
    """Estimate the yearly rate of change, and the chance of a `decline` in so many `years`.

    Args:
        source: A table of yearly escapements, or a project's `record.csv`.
        output: A `.docx` or `.html` file for a page, or a `.csv` or `.json` file for the table.

    Returns:
        The rows of a project's `trends.csv`.

    Examples:
        >>> import pandas as pd, spawnest
        >>> weir = pd.DataFrame({"year": range(2001, 2012), "escapement": range(9000, 3500, -500)})
        >>> f"{spawnest.trend(weir).rate[0]:.0%}"
        '-8%'
    """
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        mapping=mapping,
        rename=rename,
        stream=stream,
        species=species,
        of_surveys=False,
    )
    return _frame(
        TREND_COLUMNS, trend_records(source, reading, decline, years, level, seed, output)
    )
