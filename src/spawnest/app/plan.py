"""The view "Plan surveys", which compares the power of survey designs as `spawnest power` does."""

from contextlib import suppress
from itertools import groupby

from htmltools import HTML, Tag, TagList
from shiny import Inputs, Session, reactive, render, ui

from spawnest.api.options import as_options
from spawnest.api.survey_power import question_values
from spawnest.app import tasks
from spawnest.app.background import FAILED, Background
from spawnest.app.editor import Editor
from spawnest.app.entered import PLAN_PREFIX, as_text, settings_of
from spawnest.app.fitting import Estimates
from spawnest.app.forms import checked_numbers, fields, number_field, texts_of
from spawnest.app.outputs import notice, required, show
from spawnest.app.tasks import Plan
from spawnest.app.work import Entered, Place, Work
from spawnest.app.workers import Workers
from spawnest.data.limits import POWER_RUN, POWER_TEST, SEED
from spawnest.design import wording
from spawnest.design.own_stream import NEEDED, usable
from spawnest.design.power import GOAL, INDICES, Question
from spawnest.errors import InputError
from spawnest.reports.blocks import Paragraph, Picture, Table

_FORM, _FIELDS = "plan", POWER_TEST | POWER_RUN
_FIRST = {name: as_text(getattr(Question, name)) for name in _FIELDS}
_TAKEN = Place(_FORM, "", "taken")
"""Here the document keeps the number of seasons that the run was taken from, and the values."""


def view() -> Tag:
    """Return the layout of this view."""
    test, run = (
        fields(*(number_field(_FORM, PLAN_PREFIX + n, one, _FIRST[n]) for n, one in part.items()))
        for part in (POWER_TEST, POWER_RUN)
    )
    return ui.div(
        ui.h2("What should the surveys detect?"),
        test,
        ui.h2("In what kind of run?"),
        run,
        ui.div(
            ui.input_action_button("plan", "Compare survey designs", class_="btn-primary"),
            ui.input_action_button("stop_plan", "Cancel the comparison", disabled=True),
            ui.input_action_button("describe", "Take the run from the counts"),
            ui.output_ui("plan_status", role="status"),
            class_="buttons",
        ),
        ui.output_ui("planned"),
    )


def _typed(entered: Entered) -> dict[str, str]:
    typed = texts_of(entered, _FORM)
    return {name: typed.get(PLAN_PREFIX + name, first) for name, first in _FIRST.items()}


def _question(entered: Entered) -> Question:
    """Return the question that the form describes, or raise an InputError if it is invalid."""
    return Question(**question_values(**checked_numbers(_typed(entered), _FIELDS, needed=True)))


def _caveat(entered: Entered) -> list[str]:
    """Return a warning about values from the counts, for as long as the form holds them."""
    seasons, *values = entered.get(_TAKEN, "0").split()
    if values != [_typed(entered)[name] for name in POWER_RUN]:
        return []
    return [f"These values come from {seasons} seasons. The real run may vary more."]


def _table(plan: Plan) -> Table:
    rows = []
    for (surveys, days), own in groupby(plan.designs, lambda one: (one.surveys, one.spacing)):
        cells = {x.method: f"{x.power:.0%} ({wording.years_needed(x, plan.question)})" for x in own}
        rows.append(
            [str(surveys), f"{days:g}" if days else "", *(cells.get(x, "") for x in INDICES)]
        )
    headers = ["Surveys", "Days apart", *map(wording.label, INDICES)]
    return Table(headers, rows, range(len(headers)))


def _answer(plan: Plan) -> TagList:
    """Return the conclusion, the figure of power and the command that gives the numbers."""
    question = plan.question
    options = as_options({name: getattr(question, name) for name in _FIELDS} | {"seed": plan.seed})
    about_table = f"The power of each design. In brackets are the years that give {GOAL:.0%}."
    description = "Power by the number and spacing of surveys"
    return TagList(
        show(Paragraph(lead=wording.verdict(plan.designs, plan.census, question))),
        notice([] if question.run_cv else [wording.NO_VARIATION], "note"),
        show(Picture(plan.figure, description, wording.asked(question))),
        show(Paragraph(about_table), _table(plan)),
        ui.p("For the same numbers, run ", ui.code(f"spawnest power {options}"), class_="quiet"),
    )


def serve(
    inputs: Inputs,
    session: Session,
    editor: Editor,
    estimates: Estimates,
    kept: Work,
    workers: Workers,
) -> None:
    """Define this view's actions and outputs for one browser tab."""
    found, message, seasons = reactive.value(kept.plan), reactive.value(""), reactive.value(0)

    def receive(piece: Plan | Question) -> None:
        if isinstance(piece, Plan):
            kept.plan = piece
            found.set(piece)
            return
        values = {
            Place(_FORM, "", PLAN_PREFIX + name): as_text(
                min(max(float(f"{getattr(piece, name):.3g}"), one.low), one.high)
            )
            for name, one in POWER_RUN.items()
        }
        editor.enter({**values, _TAKEN: " ".join([str(seasons()), *values.values()])})

    work = Background(session, workers, receive)

    @reactive.effect
    @reactive.event(inputs.plan)
    def compare() -> None:
        try:
            seed = checked_numbers(settings_of(editor.entered("all")), {"seed": SEED}, needed=True)
            work.start(tasks.plan, _question(editor.entered(_FORM)), int(seed["seed"]))
            message.set("")
        except InputError as error:
            message.set(str(error))

    @reactive.effect
    @reactive.event(inputs.describe)
    def describe() -> None:
        if (analysis := estimates.ready()) and (own := usable(estimates.series())):
            seasons.set(len(own))
            work.start(tasks.describe_run, estimates.series(), analysis.options.seed)
            message.set("")
        else:
            message.set(f"This needs {NEEDED}. Describe the run in the form instead.")

    @reactive.effect
    @reactive.event(inputs.stop_plan)
    def cancel() -> None:
        work.stop("cancelled")

    @reactive.effect
    def button() -> None:
        ui.update_action_button("stop_plan", disabled=work.state() != "running")

    @render.ui
    def plan_status() -> HTML | TagList:
        if work.state() == "running":
            return TagList(ui.tags.progress(aria_label="Simulating"), " Simulating.")
        ended = {"failed": [FAILED], "cancelled": ["Cancelled."]}.get(work.state(), [])
        return notice([*ended, *message().splitlines(), *_caveat(editor.entered(_FORM))], "note")

    @render.ui
    def planned() -> Tag | TagList:
        plan = required(found())
        with suppress(InputError):
            if _question(editor.entered(_FORM)) == plan.question:
                return _answer(plan)
        return ui.p("The form has changed. Compare the designs again.")
