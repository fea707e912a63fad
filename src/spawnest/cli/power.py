"""`spawnest power`: the chance that a survey design detects a decline."""

import json
import math
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, warn
from spawnest.data.limits import POWER_RUN, POWER_TEST
from spawnest.errors import InputError
from spawnest.reading.options import ReadOptions
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.data.season_data import SeasonData
    from spawnest.design.power import Answer, Question

_LONGEST_DAYS = 365


def _run(name: str, default: float) -> Any:  # noqa: ANN401
    return shared.number(POWER_RUN[name], f"[default: {default}]")


def power(
    file: Annotated[
        Path | None,
        Argument(help="One series' counts, to estimate the run from.", metavar="[FILE]"),
    ] = None,
    decline: Annotated[float, shared.number(POWER_TEST["decline"])] = 0.4,
    threshold: Annotated[float, shared.number(POWER_TEST["threshold"])] = 0.0,
    risk: Annotated[float, shared.number(POWER_TEST["risk"])] = 0.2,
    years: Annotated[int, shared.number(POWER_TEST["years"])] = 10,
    surveys: Annotated[
        list[int] | None,
        Option(metavar="N", min=1, max=60, help="Surveys a year. Repeatable. [default: 1 to 10]"),
    ] = None,
    spacing: Annotated[
        list[int] | None,
        Option(metavar="DAYS", min=1, help="Between surveys. Repeatable. [default: 4 to 21]"),
    ] = None,
    escapement: Annotated[float | None, _run("escapement", 500)] = None,
    run_cv: Annotated[float | None, _run("run_cv", 0)] = None,
    spread: Annotated[float | None, _run("spread", 8)] = None,
    timing_sd: Annotated[float | None, _run("timing_sd", 8)] = None,
    survey_life: Annotated[float | None, _run("survey_life", 12.8)] = None,
    survey_life_cv: Annotated[float | None, _run("survey_life_cv", 0.2)] = None,
    detection: Annotated[float | None, _run("detection", 0.865)] = None,
    count_cv: Annotated[float | None, _run("count_cv", 0.25)] = None,
    plot: Annotated[Path, Option(metavar="PNG", help="Where to draw it.")] = Path("power.png"),
    seed: shared.Seed = 1,
    output: shared.OutputFormat = shared.Format.table,
    columns: shared.Columns = None,
    where: shared.Where = None,
    sheet: shared.Sheet = None,
    day_first: shared.DayFirst = None,
) -> None:
    """Find the chance that each number and spacing of surveys detects a decline."""
    from spawnest.design import own_stream
    from spawnest.design import wording as power_wording
    from spawnest.design.power import SPACINGS, SURVEYS, Answer, Question, Trials, cheapest

    numbers, spacings = sorted(set(surveys or SURVEYS)), sorted(set(spacing or SPACINGS))
    # Of the usual spacings, only those that fit in a year are tried.
    fitting = [days for days in spacings if days * (numbers[-1] - 1) <= _LONGEST_DAYS]
    if not fitting or (spacing and fitting != spacings):
        raise InputError(
            f"--spacing {spacings[len(fitting)]}: {numbers[-1]} surveys so far apart take more "
            "than a year. Give a smaller --spacing or fewer --surveys."
        )
    if threshold >= decline:
        raise InputError(
            f"--threshold {threshold:g} is not below --decline {decline:g}, so there is nothing to "
            "detect. Lower --threshold or raise --decline."
        )
    if plot.suffix.lower() != ".png" or not plot.parent.is_dir():
        raise InputError(f"--plot {plot}: name a .png file, in a folder that exists.")

    options: dict[str, Any] = {
        **{"decline": decline, "threshold": threshold, "risk": risk, "years": years},
        **{"escapement": escapement, "run_cv": run_cv, "spread": spread, "timing_sd": timing_sd},
        **{"survey_life_cv": survey_life_cv, "count_cv": count_cv},
        **({} if file else {"survey_life": survey_life, "detection": detection}),
    }
    given = {name: value for name, value in options.items() if value is not None}
    if file:
        reading = shared.read_options(columns, where, sheet, day_first)
        seasons = _one_series(file, reading, survey_life, detection)
        trials = Trials(own_stream.describe(seasons, given, seed), seed)
        found = own_stream.own_power(seasons, trials)
        *own, census = found.answers
        if run_cv is None and (doubt := power_wording.caution(trials.question, found.seasons)):
            warn(doubt)
    else:
        trials = Trials(Question(**given), seed)
        own, census = [], trials.census()
        if run_cv is None:
            warn(f"{power_wording.NO_VARIATION} Give --run-cv, or a survey file.")
    designs = list(trials.even_designs(numbers, fitting))
    _draw(plot, designs, census, years)

    answers = [*designs, *own, census]
    if output is shared.Format.csv:
        print_csv(sys.stdout, [field.name for field in fields(Answer)], map(astuple, answers))
    elif output is shared.Format.json:
        best = cheapest(designs)
        whole = {"question": asdict(trials.question), "designs": [asdict(a) for a in answers]}
        print(json.dumps(whole | {"cheapest": best and asdict(best)}, indent=2))
    else:
        _print_for_people(trials.question, designs, own, census)


def _one_series(
    file: Path, reading: ReadOptions, survey_life: float | None, detection: float | None
) -> list["SeasonData"]:
    from spawnest.data.assumptions import Assumptions, fill_blanks
    from spawnest.data.season import series_name
    from spawnest.design.own_stream import NEEDED, by_series, usable

    given = Assumptions(survey_life=survey_life, detection=detection)
    read = shared.read_and_warn(file, reading).seasons
    seasons, *others = by_series(fill_blanks(season, given) for season in read)
    if others:
        raise InputError(
            f"{file} holds {len(others) + 1} series, such as {series_name(seasons[0].key[:3])} and "
            f"{series_name(others[0][0].key[:3])}. Pick one with --where NAME=VALUE."
        )
    if not all(math.isfinite(season.survey_life) for season in seasons):
        raise InputError(f"{file}: a season has no survey life. Give one with --survey-life DAYS.")
    if not usable(seasons):
        raise InputError(
            f"{file}: to see how a run varies takes {NEEDED}. Leave the file out, and describe the "
            "run with --escapement, --run-cv, --spread and --timing-sd."
        )
    if any("detection_assumed" in season.flags for season in seasons):
        warn("where the file gives no detection, it is taken as 1. Give --detection if it is less.")
    return seasons


def _draw(path: Path, designs: Sequence["Answer"], census: "Answer", years: int) -> None:
    from spawnest.reports.plots.power import draw_designs
    from spawnest.reports.plots.style import save

    try:
        save(draw_designs(designs, census, years), path)
    except OSError as error:
        raise InputError(f"--plot {path}: {error.strerror}. Name a file you can write.") from None
    print(f"The plot is in {path}", file=sys.stderr)


def _print_for_people(
    question: "Question", designs: Sequence["Answer"], own: Sequence["Answer"], census: "Answer"
) -> None:
    from spawnest.design import wording
    from spawnest.design.power import GOAL, INDICES, TRIALS

    def paragraph(text: str) -> None:
        print(textwrap.fill(text, 100), end="\n\n")

    rows = []
    for (number, days), group in groupby([*designs, *own], lambda a: (a.surveys, a.spacing)):
        answers = list(group)
        cells = {a.method: f"{a.power:.0%} ({wording.years_needed(a, question)})" for a in answers}
        design = [str(number or "as in the file"), f"{days:g}" if days else ""]
        rows.append(
            [*design, *(cells.get(m, "") for m in INDICES), wording.season_error(answers[-1])]
        )
    headers = ["surveys", "days apart", *INDICES, "error of one season"]
    paragraph(wording.asked(question))
    paragraph(wording.assumed(question))
    print_table(headers, rows, set(headers))
    print()
    paragraph(
        f"Each power is good to {0.5 / math.sqrt(TRIALS):.1%} or better (one standard error). In "
        f"brackets are the fewest years that reach {GOAL:.0%}. The error is that of the trapezoid, "
        "if mean survey life and detection are known."
    )
    print(textwrap.fill(wording.verdict(designs, census, question), 100))
