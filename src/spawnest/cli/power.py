"""`spawnest power`: the chance that a survey design detects a decline."""

import json
import math
import sys
import textwrap
from dataclasses import asdict, astuple
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from spawnest.cli import groups
from spawnest.cli import options as shared
from spawnest.cli.terminal import print_table, progress
from spawnest.data.limits import POWER_RUN, POWER_TEST, STATED_CV
from spawnest.evidence.carcasses import RECOVERY
from spawnest.tables import print_csv

if TYPE_CHECKING:
    from spawnest.api.survey_power import PowerResults


def _run(name: str, default: float) -> Any:  # noqa: ANN401
    return shared.number(POWER_RUN[name], f"[default: {default}]")


def power(
    file: Annotated[
        Path | None,
        Argument(help="One series' counts, to estimate the run from.", metavar="[FILE]"),
    ] = None,
    *,
    decline: Annotated[float, shared.number(POWER_TEST["decline"])] = 0.4,
    threshold: Annotated[float, shared.number(POWER_TEST["threshold"])] = 0.0,
    risk: Annotated[float, shared.number(POWER_TEST["risk"])] = 0.2,
    years: Annotated[int, shared.number(POWER_TEST["years"])] = 10,
    surveys: Annotated[
        list[int] | None,
        Option(metavar="N", help="Surveys a year. Repeatable. [default: 1 to 10]"),
    ] = None,
    spacing: Annotated[
        list[int] | None,
        Option(metavar="DAYS", help="Between surveys. Repeatable. [default: 4 to 21]"),
    ] = None,
    escapement: Annotated[float | None, _run("escapement", 500)] = None,
    run_cv: Annotated[float | None, _run("run_cv", 0)] = None,
    spread: Annotated[float | None, _run("spread", 8)] = None,
    timing_sd: Annotated[float | None, _run("timing_sd", 8)] = None,
    survey_life: Annotated[float | None, _run("survey_life", 12.8)] = None,
    survey_life_cv: Annotated[float | None, _run("survey_life_cv", 0.2)] = None,
    detection: Annotated[float | None, _run("detection", 0.865)] = None,
    count_cv: Annotated[float | None, _run("count_cv", 0.25)] = None,
    stated_cv: Annotated[float | None, shared.number(STATED_CV, "[default: 0]")] = None,
    method: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Also fit recommended or state-space. Needs --surveys."),
    ] = None,
    carcass_recovery: Annotated[float | None, shared.number(RECOVERY.quantity)] = None,
    known_seasons: Annotated[
        list[int] | None, Option(metavar="N", help="Years with a weir. Repeatable. [default: 0]")
    ] = None,
    effort: shared.Effort = shared.EffortName.standard,
    cores: shared.Cores = None,
    plot: Annotated[Path, Option(metavar="PNG", help="Where to draw it.")] = Path("power.png"),
    seed: shared.Seed = 1,
    output: shared.OutputFormat = shared.Format.table,
    reading: groups.PlainReading,
) -> None:
    """Find the chance that each number and spacing of surveys detects a decline."""
    from spawnest.api.options import fit_options
    from spawnest.api.survey_power import (
        POWER_COLUMNS,
        designs_to_try,
        power_results,
        question_values,
    )
    from spawnest.design.power import cheapest

    question = question_values(
        decline=decline,
        threshold=threshold,
        risk=risk,
        years=years,
        escapement=escapement,
        run_cv=run_cv,
        spread=spread,
        timing_sd=timing_sd,
        survey_life=survey_life,
        survey_life_cv=survey_life_cv,
        detection=detection,
        count_cv=count_cv,
        stated_cv=stated_cv,
    )
    designs = designs_to_try(surveys, spacing, method, carcass_recovery, known_seasons)
    options = fit_options(seed=seed, effort=effort, cores=cores)
    with progress("Simulating"):
        found = power_results(file, reading, question, designs, options, plot)
    print(f"The plot is in {plot}", file=sys.stderr)
    if output is shared.Format.csv:
        print_csv(sys.stdout, POWER_COLUMNS, map(astuple, found.answers))
    elif output is shared.Format.json:
        best = cheapest([*found.designs, *found.models])
        whole = {"question": asdict(found.question), "designs": list(map(asdict, found.answers))}
        print(json.dumps(whole | {"cheapest": best and asdict(best)}, indent=2))
    else:
        _print_for_people(found)


def _print_for_people(found: "PowerResults") -> None:
    from spawnest.design import wording
    from spawnest.design.power import GOAL, INDICES, TRIALS

    def paragraph(text: str) -> None:
        print(textwrap.fill(text, 100), end="\n\n")

    question, designs, rows = found.question, found.designs, []
    for (number, days), group in groupby([*designs, *found.own], lambda a: (a.surveys, a.spacing)):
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
        f"Each power has a standard error of at most {0.5 / math.sqrt(TRIALS):.1%}. The number in "
        f"brackets is the fewest years that give a power of {GOAL:.0%}. The last column is the "
        "error of the trapezoid"
        + ("." if question.stated_cv else " when the mean survey life and the detection are known.")
    )
    if found.models:
        _print_models(found)
    print(textwrap.fill(wording.verdict([*designs, *found.models], found.census, question), 100))


def _print_models(found: "PowerResults") -> None:
    from spawnest.design import wording

    headers = ["surveys", "days apart", "method", "carcasses found", "years with a weir", "power"]
    headers += ["its standard error", "error of one season"]
    rows = [
        [
            *(str(a.surveys), f"{a.spacing:g}" if a.spacing else "", a.method),
            *(f"{a.carcass_recovery:.0%}" if a.carcass_recovery else "", str(a.known_seasons)),
            f"{a.power:.0%} ({wording.years_needed(a, found.question)})",
            *(f"{a.power_se:.1%}", wording.season_error(a)),
        ]
        for a in found.models
    ]
    print_table(headers, rows, set(headers) - {"method"})
    print()
