"""`spawnest.index`: an agency's table of streams by years, with its gaps filled and its total."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, get_args

from spawnest.analysis.checks import warnings_of
from spawnest.analysis.estimating import analyse
from spawnest.analysis.requests import Request, exactly
from spawnest.api.frames import data_frame, public
from spawnest.api.options import MappingPath, Pairs, assumptions, fit_options, read_options
from spawnest.api.outputs import output_file, read_template, write_output
from spawnest.api.sources import Source, Surveys, content_of, load, mapped
from spawnest.api.values import as_list, one_of, switch
from spawnest.api.yearly import goals_of
from spawnest.data.choices import Fill
from spawnest.data.season_notes import SeasonNotes
from spawnest.errors import InputError, warn_of_input
from spawnest.evidence.catalogue import METHODS, STATED, known_method
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline import index_sources
from spawnest.pipeline.index_settings import Index, base_years_of, indices_of, places_of
from spawnest.pipeline.settings import Settings
from spawnest.population.index_table import INDEX_COLUMNS, Counted, Rules

if TYPE_CHECKING:
    import os

    import pandas as pd


def _counted(surveys: Surveys, method: str | None, options: FitOptions) -> list[Counted]:
    content, reading = content_of(surveys.source, "table"), mapped(surveys.source, surveys.reading)
    yearly = index_sources.of_yearly_table(
        content, surveys.name, reading, options.level, options.seed
    )
    if yearly and (method or options.expansion):
        raise InputError(
            f"{surveys.name}: it has one number for each year, so --method and --expansion do not "
            "apply. Leave them out."
        )
    if yearly:
        warn_of_input(*yearly[1])
        return yearly[0]
    seasons = load(replace(surveys, reading=reading), [method] if method else []).seasons
    if not method or (METHODS[method].is_index and METHODS[method].needs != "known"):
        expansions = {season.key: options.expansion for season in seasons}
        return index_sources.of_counts(seasons, method, expansions)
    notes = {one.key: SeasonNotes(method=method, usual_method="peak") for one in seasons}
    found = analyse(seasons, Request(exactly(method), options, notes))
    warn_of_input(*warnings_of(found.computed), *found.warnings)
    return index_sources.of_record(found.record, found.log_fish, options.seed)


def records_of(indices: Sequence[Index]) -> list[dict[str, Any]]:
    return [asdict(cell) for table, _ in indices for cell in table.cells.values()]


def run_index(
    surveys: Surveys,
    options: FitOptions,
    *,
    method: object,
    fill: object,
    base_years: object,
    zero_is_missing: object,
    leave_out: object,
    goal: float | None,
    goal_upper: float | None,
    output: object,
    template: object,
) -> list[Index]:
    """Do the work of `index`, and write its file."""
    rule: Fill = one_of("fill", fill, get_args(Fill))
    years = "-".join(map(str, as_list(base_years)))
    base = base_years_of(rule, years, "--base-years")
    settings = Settings(goals=goals_of(goal, goal_upper), level=options.level, seed=options.seed)
    file = output_file(output, surveys.source, template, endings=[".xlsx"])
    style = read_template(template, file)
    tables = _counted(surveys, None if method is None else known_method(str(method)), options)
    places = places_of(map(str, as_list(leave_out)), tables, "--leave-out")
    is_missing = switch("zero_is_missing", zero_is_missing)
    rules = Rules(rule, base, is_missing, places, options.level, options.seed)
    indices, warnings = indices_of(tables, rules, settings, surveys.name)
    warn_of_input(*warnings)
    if file:
        from spawnest.reports.documents.index_workbook import index_workbook
        from spawnest.reports.summary.index import index_page

        page, book = (lambda: index_page(indices)), (lambda: index_workbook(indices))
        write_output(file, INDEX_COLUMNS, records_of(indices), page, style, book)
    return indices


@public
def index(
    source: Source,
    *,
    method: str | None = None,
    fill: str = "model",
    base_years: str | tuple[int, int] | None = None,
    zero_is_missing: bool = False,
    leave_out: str | Sequence[str] | None = None,
    goal: float | None = None,
    goal_upper: float | None = None,
    output: "str | os.PathLike[str] | None" = None,
    template: "str | os.PathLike[str] | None" = None,
    expansion: float | None = None,
    known: "Source | None" = None,
    level: float = 0.9,
    seed: int = 1,
    effort: str = "standard",
    cores: int | None = None,
    column: Pairs = None,
    where: Pairs = None,
    sheet: str | Sequence[str] | None = None,
    layout: str | None = None,
    same_day: str | None = None,
    mapping: MappingPath = None,
    rename: Pairs = None,
    season: int | None = None,
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
    survey_type: str = "",
    carcasses: bool = True,
    **stated: float | str | None,
) -> "pd.DataFrame":
    """Make a table of streams by years, fill its gaps, and add it up.

    The keywords that are not listed here are those of [`estimate`][spawnest.estimate].

    Args:
        source: Surveys, a project's `record.csv`, or a table with a row for each year and a column
            for each stream.
        method: What gives each stream's number. The default is the highest count, as counted.
        fill: `model`, `multiplicative`, `multiplicative-frozen` or `none`.
        base_years: The years that the frozen rule fills together, such as `"1987-1999"`.
        zero_is_missing: `True` fills a count of zero too.
        leave_out: The cells to fill although they were counted, such as `"Elk Creek:2025"`.
        goal: The goal for the total. With `goal_upper`, it is a range.
        output: A `.docx`, `.html` or `.xlsx` file for a report, or a `.csv` or `.json` file.
        **stated: A stated value that the `method` needs, such as `survey_life`.

    Returns:
        A row for each stream and year. The stream `Total` has each year's sum, and its `filled` is
            the share of that sum that was filled in.

    Examples:
        >>> import pandas as pd, spawnest
        >>> peaks = pd.DataFrame({"year": [2020, 2021], "Elk": [100, 200], "Fir": [50, None]})
        >>> spawnest.index(peaks, fill="multiplicative").value.round().tolist()
        [100.0, 200.0, 50.0, 100.0, 150.0, 300.0]
    """
    if unknown := [name for name in stated if name not in STATED]:
        raise TypeError(f"index() got an unexpected keyword argument {unknown[0]!r}")
    reading = read_options(
        column=column,
        where=where,
        sheet=sheet,
        layout=layout,
        same_day=same_day,
        mapping=mapping,
        rename=rename,
        season=season,
        day_first=day_first,
        stream=stream,
        species=species,
        survey_type=survey_type,
        carcasses=carcasses,
    )
    indices = run_index(
        Surveys(source, reading, assumptions(day_first, False, **stated), known),
        fit_options(level=level, seed=seed, effort=effort, cores=cores, expansion=expansion),
        method=method,
        fill=fill,
        base_years=base_years,
        zero_is_missing=zero_is_missing,
        leave_out=leave_out,
        goal=goal,
        goal_upper=goal_upper,
        output=output,
        template=template,
    )
    return data_frame(INDEX_COLUMNS, ([*record.values()] for record in records_of(indices)))
