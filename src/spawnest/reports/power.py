"""The main report's last part: could each series' own surveys detect a decline?"""

from collections.abc import Sequence

from markupsafe import Markup

from spawnest.data.season import series_name
from spawnest.design import wording
from spawnest.design.own_stream import NEEDED, OwnPower
from spawnest.design.power import GOAL
from spawnest.reports.markup import join, picture, table, tag
from spawnest.reports.plots.power import draw_own_power
from spawnest.reports.plots.style import png


def _series(found: OwnPower) -> Markup:
    question = found.question
    headers = ["Method", f"Power in {question.years} years", f"Years to reach {GOAL:.0%}"]
    rows = (
        [
            wording.label(answer.method),
            f"{answer.power:.0%} ± {answer.power_se:.0%}",
            wording.years_needed(answer, question),
            wording.season_error(answer),
        ]
        for answer in found.answers
    )
    caption = (
        "Better surveys could close the gap to the dashed line, and no more. The rest is the run's "
        "own variation, which only more years overcome."
    )
    return join(
        [
            tag("h3", series_name(found.series)),
            table([*headers, "Typical error of one season"], rows, range(1, 4)),
            picture(png(draw_own_power(found)), "Power against years of surveys", caption),
            tag("p", tag("b", wording.caution(question, found.seasons))),
            tag("p", wording.assumed(question), class_="quiet"),
        ]
    )


def own_powers(found: Sequence[OwnPower]) -> Markup:
    heading = tag("h2", "Could these surveys detect a decline?")
    if not found:
        return join([heading, tag("p", f"To say, a series needs {NEEDED}.")])
    how = (
        " Each simulated year is surveyed on the days of one of the stream's real seasons. The "
        "run's size, timing and variation come from its counts. To try other designs, give the "
        "survey file to spawnest power."
    )
    return join([heading, tag("p", wording.asked(found[0].question), how), *map(_series, found)])
