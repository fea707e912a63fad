"""`spawnest.estimate`: the escapement of every season."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

from spawnest.analysis.checks import warnings_of
from spawnest.analysis.estimating import analyse
from spawnest.analysis.finishing import Finished
from spawnest.analysis.requests import Request, defaults_of_main_kind, exactly
from spawnest.api.frames import data_frame, public
from spawnest.api.options import (
    MappingPath,
    Pairs,
    as_options,
    assumptions,
    changed_options,
    fit_options,
    read_options,
    reading_keywords,
    taken_choices,
)
from spawnest.api.outputs import Outputs
from spawnest.api.sources import Source, Surveys, load, name_of
from spawnest.api.values import as_list
from spawnest.data.estimate import COLUMNS
from spawnest.data.season_data import SeasonData
from spawnest.data.season_notes import GIVEN_BY_USER, USUAL_METHOD
from spawnest.errors import warn_of_input
from spawnest.evidence.catalogue import DEFAULT_METHODS, METHODS, RECOMMENDED, STATED, known_method
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import notes_of
from spawnest.evidence.rules import kinds_in, main_kind
from spawnest.evidence.samples.split import split_of
from spawnest.messages import shell_word

if TYPE_CHECKING:
    import pandas as pd


@public
def estimate(
    source: Source,
    *,
    method: str | Sequence[str] | None = None,
    usual_method: str = USUAL_METHOD,
    output: "str | os.PathLike[str] | None" = None,
    figures: "str | os.PathLike[str] | None" = None,
    report: str = "summary",
    template: "str | os.PathLike[str] | None" = None,
    survey_life: float | str | None = None,
    survey_life_sd: float | None = None,
    detection: float | str | None = None,
    detection_sd: float | None = None,
    carcass_recovery: float | None = None,
    carcass_recovery_sd: float | None = None,
    usual_peak: date | str | None = None,
    usual_peak_sd: float | None = None,
    residents: float | None = None,
    leave_alive: float | None = None,
    redd_detection: float | None = None,
    redd_detection_sd: float | None = None,
    redd_life: float | None = None,
    redd_life_sd: float | None = None,
    fish_per_redd: float | None = None,
    fish_per_redd_sd: float | None = None,
    hatchery_share: float | None = None,
    hatchery_share_sd: float | None = None,
    known: "Source | None" = None,
    samples: "Source | None" = None,
    believe_counts: bool = False,
    assumed_survey_life_cv: float | None = None,
    assumed_detection_cv: float | None = None,
    expansion: float | None = None,
    hilborn_arrivals: str = "beta",
    hilborn_errors: str = "pseudo-poisson",
    szerlong_likelihood: str = "poisson",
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
    **stated: Any,  # noqa: ANN401
) -> "pd.DataFrame":
    """Estimate the escapement of every season in a table of surveys.

    A value in the table wins over the keyword of the same name.

    Args:
        source: The path of a survey file, or a pandas data frame with the same columns.
        method: The name of a method, or several. The default is `trapezoid` and `state-space`,
            or `redd-sum` and `redds` for a season with only redds.
            `recommended` gives the one number to report.
        usual_method: The method that a document shows beside the number to report.
        output: A file to write. `.docx`, `.xlsx` and `.html` give a report with the number to
            report for each season. `.csv` and `.json` give the table that is returned.
        figures: A folder in which to write the report's figures, as PNG and SVG files.
        report: `summary` or `full`, for the length of a Word document or a web page.
        template: A Word file whose styles, header and footer the Word document gets.
        survey_life: The mean time that a fish can be counted, in days. `"typical"` takes a
            published value for the species.
        survey_life_sd: The standard deviation of that mean, in days. The default is 27% of it.
        detection: The mean share of the fish present that is seen, above 0 and at most 1. The
            default is 1. `"typical"` takes a published value for the kind of survey.
        detection_sd: The standard deviation of that mean. The default is 25% of it, or 40% from
            the air.
        carcass_recovery: The share of the season's dead fish that the surveys find, if known.
        carcass_recovery_sd: The standard deviation of that share.
        usual_peak: The day on which the counts usually peak, as a date or as `"10-25"`.
        usual_peak_sd: How far a season's peak may be from it, in days. The default is 7.
        residents: The number of fish that are in the stream all season and are no part of the run.
        leave_alive: The share of the run that leaves alive, and so leaves no carcass.
        redd_detection: The observers' net error: redds recorded over redds dug. The default is 1.
        redd_detection_sd: Its standard deviation. The default is 20% of it.
        redd_life: The mean days that a redd stays visible. Only visible redds need it.
        redd_life_sd: Its standard deviation, in days. The default is 27% of it.
        fish_per_redd: The spawners for each redd. Without it, only the column `redds` is filled.
        fish_per_redd_sd: Its standard deviation. The default is 20% of it.
        hatchery_share: The share of the spawners that came from a hatchery.
        hatchery_share_sd: Its standard deviation. The default is 0.
        known: The escapements that a weir, sonar or mark-recapture measured, as a path or a data
            frame. Its columns are `stream`, `species`, `season` and `escapement`, and optionally
            `sd` (in fish) and `source`.
        samples: The sampled fish, as a path or a data frame for [`samples`][spawnest.samples].
            The result's `attrs["split"]` then has the rows of split.csv, for the number to report.
        believe_counts: `True` makes the models use every count, even one that looks mistyped.
        assumed_survey_life_cv: The CV of a survey life that has no standard deviation.
        assumed_detection_cv: The CV of a detection that has no standard deviation.
        expansion: The factor that multiplies the peak indices.
        hilborn_arrivals: The arrival curve of the method `hilborn`: `beta` or `normal`.
        hilborn_errors: Its errors: `pseudo-poisson`, `poisson`, `normal` or `lognormal`.
        szerlong_likelihood: The likelihood of the method `szerlong`: `poisson`, `binomial` or
            `beta-binomial`.
        level: The level of the intervals, as a share.
        seed: The seed of the random numbers. The same seed gives the same results.
        effort: `quick`, `standard` or `thorough`. More effort leaves less Monte Carlo error.
        cores: How many processor cores to use. The default is all. It does not change the results.
        column: Which column has which role, such as `{"count": "Live adults"}`.
        where: Conditions that rows must meet, such as `"species=coho"` or `["reach!=A", ...]`.
        sheet: The sheet to read in a workbook, or a list of sheets.
        layout: How the table holds its counts, such as `"dates"` for a column for each date.
        same_day: What rows with the same date are: `"repeats"`, `"add"` or `"once"`.
        mapping: The path of a mapping file. The default is `counts.mapping.yaml` beside
            `counts.xlsx`, if there is one. The other keywords override it.
        rename: New names of streams, species or reaches, such as `{"Uper": "Upper"}`.
        season: The year of a table whose dates have none.
        day_first: `True` if 03/10/2021 is 3 October, and `False` if it is 10 March.
        stream: The name of the stream, for rows that give none.
        species: The species, for rows that give none.
        survey_type: The kind of survey, such as `"aerial"`, for rows that give none.
        carcasses: `False` ignores the table's counts of dead fish.
        **stated: Any other stated value or reading option, by the name of its setting, such as
            `removals_above`, `absent_days`, `chops` or `intervals`.

    Returns:
        One row for each season and method, with the columns of `spawnest estimate --format csv`.
            `estimate`, `lower` and `upper` are in fish. They are NaN where the method gives no
            number, and `flags` then says why.

    Raises:
        InputError: The table or a keyword is wrong.

    Examples:
        >>> import pandas as pd
        >>> import spawnest
        >>> counts = pd.DataFrame(
        ...     {"date": ["2021-10-01", "2021-10-11", "2021-10-21"], "count": [0, 120, 0]}
        ... )
        >>> table = spawnest.estimate(counts, method="trapezoid", survey_life=12, detection=0.5)
        >>> table[["season", "method", "estimate"]]
           season     method  estimate
        0    2021  trapezoid     200.0
    """
    reading = read_options(
        **taken_choices("estimate", stated, STATED),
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
    given = assumptions(
        day_first,
        believe_counts,
        survey_life=survey_life,
        survey_life_sd=survey_life_sd,
        detection=detection,
        detection_sd=detection_sd,
        carcass_recovery=carcass_recovery,
        carcass_recovery_sd=carcass_recovery_sd,
        usual_peak=usual_peak,
        usual_peak_sd=usual_peak_sd,
        residents=residents,
        leave_alive=leave_alive,
        redd_detection=redd_detection,
        redd_detection_sd=redd_detection_sd,
        redd_life=redd_life,
        redd_life_sd=redd_life_sd,
        fish_per_redd=fish_per_redd,
        fish_per_redd_sd=fish_per_redd_sd,
        hatchery_share=hatchery_share,
        hatchery_share_sd=hatchery_share_sd,
        assumed_survey_life_cv=assumed_survey_life_cv,
        assumed_detection_cv=assumed_detection_cv,
        **stated,
    )
    options = fit_options(
        level=level,
        seed=seed,
        effort=effort,
        cores=cores,
        expansion=expansion,
        hilborn_arrivals=hilborn_arrivals,
        hilborn_errors=hilborn_errors,
        szerlong_likelihood=szerlong_likelihood,
    )
    surveys = Surveys(source, reading, given, known, samples=samples)
    files = Outputs.checked(surveys, output, figures, report, template)
    found = run_estimate(surveys, as_list(method), usual_method, options, files)
    table = data_frame(COLUMNS, (result.row() for result in found.results))
    if samples is not None:
        parts = (part for one in found.record for part in split_of(one.row, one.season))
        table.attrs["split"] = [part._asdict() for part in parts]
    return table


def _rows_for_people(season: SeasonData) -> list[str]:
    """Return the usual method of each kind, and `recommended`, which adds its own fits."""
    kinds = kinds_in(season) or [main_kind(season)]
    return [*(kind.defaults[0] for kind in kinds), RECOMMENDED]


def run_estimate(
    surveys: Surveys,
    methods: Iterable[object],
    usual_method: object,
    options: FitOptions,
    files: Outputs,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    for_people: bool = False,
) -> Finished:
    """Do the work of `estimate`, and write its files.

    With `for_people`, the caller shows the record, and no table of the default methods is made.
    """
    named = list(dict.fromkeys(known_method(str(name)) for name in methods))
    usual = known_method(str(usual_method))
    wants_record = for_people or files.need_report or surveys.samples is not None
    beside = [usual] * (wants_record and not METHODS[usual].is_instant)
    loaded, notes = load(surveys, [*(named or DEFAULT_METHODS), *beside]), None
    if wants_record:
        # A user who names one method wants its number, and not the best that there is.
        chosen = named[0] if len(named) == 1 else RECOMMENDED
        notes = {
            read.key: replace(notes_of(read, season, GIVEN_BY_USER, usual), method=chosen)
            for read, season in zip(loaded.as_read, loaded.seasons, strict=True)
        }
    table = exactly(*named) if named else defaults_of_main_kind

    def rows(season: SeasonData) -> list[str]:
        if named or not wants_record:
            return list(table(season))
        return list(
            dict.fromkeys([*(() if for_people else table(season)), *_rows_for_people(season)])
        )

    found = analyse(loaded.seasons, Request(rows, options, notes), on_progress=on_progress)
    warn_of_input(*warnings_of(found.computed), *found.warnings)
    asked = {season.key: table(season) for season in loaded.seasons}
    found = replace(found, results=[one for one in found.results if one.method in asked[one.key]])
    files.write_table(found.results)
    if files.need_report:
        files.write_report(found, loaded, options, _commands(surveys, named, usual, options))
    return found


def _commands(
    surveys: Surveys, methods: Sequence[str], usual: str, options: FitOptions
) -> list[str]:
    """Return the command that repeats this call, or no command if it read a data frame."""
    tables = {"known": surveys.known, "samples": surveys.samples}
    if not all(isinstance(x, str | os.PathLike | None) for x in (surveys.source, *tables.values())):
        return []
    given = {
        "method": methods,
        "usual_method": None if usual == USUAL_METHOD else usual,
        **surveys.given.values,
        **{name: name_of(one) for name, one in tables.items() if one is not None},
        **changed_options(options),
        **reading_keywords(surveys.reading),
    }
    return [f"spawnest estimate {shell_word(surveys.name)} {as_options(given)}".strip()]
