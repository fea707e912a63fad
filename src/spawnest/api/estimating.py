"""`spawnest.estimate`: the escapement of every season."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from inspect import signature
from typing import TYPE_CHECKING

from spawnest.analysis.blank_seasons import with_blank_results
from spawnest.analysis.record.rows import record_of
from spawnest.analysis.results import applies, estimate_seasons, warnings_of
from spawnest.api.frames import data_frame, public
from spawnest.api.options import Keywords, Pairs, as_options, fit_options
from spawnest.api.outputs import Outputs
from spawnest.api.sources import Source, load, name_of
from spawnest.api.values import as_list
from spawnest.data.estimate import COLUMNS, Result
from spawnest.data.record import Entry
from spawnest.data.season_notes import GIVEN_BY_USER, USUAL_METHOD, notes_of
from spawnest.errors import warn_of_input
from spawnest.estimators.registry import DEFAULT_FOR_REDDS, DEFAULT_METHODS, METHODS, known_method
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
    day_first: bool | None = None,
    stream: str = "",
    species: str = "",
    survey_type: str = "",
    carcasses: bool = True,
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
        day_first: `True` if 03/10/2021 is 3 October, and `False` if it is 10 March.
        stream: The name of the stream, for rows that give none.
        species: The species, for rows that give none.
        survey_type: The kind of survey, such as `"aerial"`, for rows that give none.
        carcasses: `False` ignores the table's counts of dead fish.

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
    return data_frame(COLUMNS, (result.row() for result in run_estimate(source, locals()).asked))


@dataclass(frozen=True)
class Estimated:
    """The results of one call of `estimate`."""

    asked: list[Result]
    """The results of the methods that were named, or else of the default ones."""
    results: list[Result]
    """Those results, and any others that the record needed."""
    record: list[Entry]
    """The number to report for each season. It is empty if nothing shows it."""


def run_estimate(
    source: Source,
    keywords: Keywords,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    wants_record: bool = False,
) -> Estimated:
    """Do the work of `estimate`, and write its files. `keywords` holds all its keywords."""
    named = list(dict.fromkeys(known_method(str(name)) for name in as_list(keywords["method"])))
    usual, options = known_method(str(keywords["usual_method"])), fit_options(keywords)
    files, asked = Outputs.checked(source, keywords), named or list(DEFAULT_METHODS)
    methods, wants_record = list(asked), wants_record or files.need_report
    if wants_record:
        methods += [] if usual in methods or METHODS[usual].is_instant else [usual]
        methods += [] if named else ["recommended"]
    loaded, results = load(source, keywords, methods), []
    seasons = {season.key: season for season in loaded.seasons if not season.is_blank}
    # People see every kind of count, but a table has only two rows for each season.
    has_redds = any(one.redds and (wants_record or not one.has_live) for one in seasons.values())
    of_redds = [name for name in DEFAULT_FOR_REDDS if has_redds and not named]
    every = list(dict.fromkeys([*methods, *of_redds]))
    for done, result in enumerate(estimate_seasons([*seasons.values()], every, options), 1):
        if named or applies(result.method, seasons[result.key]):
            results.append(result)
        on_progress(done, len(seasons) * len(every))
    warn_of_input(*warnings_of(results))
    blank = (season for season in loaded.seasons if season.is_blank)
    results, record = with_blank_results(results, blank, methods, options.level), []
    if wants_record:
        # A user who names one method wants its number, and not the best that there is.
        chosen = named[0] if len(named) == 1 else "recommended"
        notes = {
            read.key: replace(notes_of(read, season, GIVEN_BY_USER, usual), method=chosen)
            for read, season in zip(loaded.as_read, loaded.seasons, strict=True)
        }
        record = record_of(results, loaded.seasons, notes, options)
    only_redds = {key for key, season in seasons.items() if not season.has_live}
    shown = [
        r for r in results if r.method in asked or (r.method in of_redds and r.key in only_redds)
    ]
    found = Estimated(shown, results, record)
    files.write_table(found.asked)
    if files.need_report:
        files.write_report(results, record, loaded, options.level, _commands(source, keywords))
    return found


def _commands(source: Source, keywords: Keywords) -> list[str]:
    """Return the command that repeats this call, or no command if it read a data frame."""
    if not all(isinstance(x, str | os.PathLike | None) for x in (source, keywords["known"])):
        return []
    defaults = {name: one.default for name, one in signature(estimate).parameters.items()}
    skipped = ("source", "output", "figures", "cores")
    given = {
        name: keywords[name]
        for name, default in defaults.items()
        if name not in skipped and str(keywords[name]) != str(default)
    }
    return [f"spawnest estimate {shell_word(name_of(source))} {as_options(given)}".strip()]
