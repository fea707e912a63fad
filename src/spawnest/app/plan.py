"""The view "Plan surveys", which compares the power of survey designs as `spawnest power` does."""

from contextlib import suppress

from htmltools import HTML, Tag, TagList
from shiny import Inputs, Session, reactive, render, ui

from spawnest.api.options import as_options
from spawnest.api.survey_power import question_values
from spawnest.app import tasks
from spawnest.app.background import FAILED, Background
from spawnest.app.fitting import Estimates
from spawnest.app.forms import fields, notice, number_field, read_numbers, required, show
from spawnest.app.tasks import Plan
from spawnest.app.workers import Workers
from spawnest.data.limits import POWER_RUN, POWER_TEST, SEED
from spawnest.design import wording
from spawnest.design.own_stream import NEEDED, usable
from spawnest.design.power import Question
from spawnest.errors import InputError
from spawnest.reports.blocks import Paragraph, Picture

_PREFIX, _FIELDS = "plan_", POWER_TEST | POWER_RUN


def view() -> Tag:
    """Return the layout of this view."""
    test, run = (
        fields(*(number_field(_PREFIX + n, one, getattr(Question, n)) for n, one in part.items()))
        for part in (POWER_TEST, POWER_RUN)
    )
    return ui.div(
        ui.h2("What should the surveys detect?"),
        test,
        ui.h2("In what kind of run?"),
        run,
        ui.div(
            ui.input_action_button("plan", "Compare survey designs", class_="btn-primary"),
            ui.input_action_button("describe", "Take the run from the counts"),
            ui.output_ui("plan_status", role="status"),
            class_="buttons",
        ),
        ui.output_ui("planned"),
    )


def _question(inputs: Inputs) -> Question:
    """Return the question that the form describes, or raise an InputError if it is invalid."""
    return Question(**question_values(**read_numbers(inputs, _FIELDS, _PREFIX, needed=True)))


def _answer(plan: Plan) -> TagList:
    """Return the conclusion, the figure of power and the command that gives the numbers."""
    question = plan.question
    options = as_options({name: getattr(question, name) for name in _FIELDS} | {"seed": plan.seed})
    description = "Power by the number and spacing of surveys"
    return TagList(
        show(Paragraph(lead=wording.verdict(plan.designs, plan.census, question))),
        notice([] if question.run_cv else [wording.NO_VARIATION], "note"),
        show(Picture(plan.figure, description, wording.asked(question))),
        ui.p("To get the numbers, run ", ui.code(f"spawnest power {options}"), class_="quiet"),
    )


def serve(inputs: Inputs, session: Session, estimates: Estimates, workers: Workers) -> None:
    """Define this view's actions and outputs for one browser tab."""
    found, message = reactive.value[Plan | None](None), reactive.value("")

    caveat = reactive.value("")

    def receive(piece: Plan | Question) -> None:
        if isinstance(piece, Plan):
            found.set(piece)
            return
        for name, one in POWER_RUN.items():
            value = min(max(float(f"{getattr(piece, name):.3g}"), one.low), one.high)
            ui.update_numeric(_PREFIX + name, value=value, session=session)

    work = Background(session, workers, receive)

    @reactive.effect
    @reactive.event(inputs.plan)
    def compare() -> None:
        try:
            seed = read_numbers(inputs, {"seed": SEED}, needed=True)["seed"]
            work.start(tasks.plan, _question(inputs), int(seed))
            message.set(caveat())
        except InputError as error:
            message.set(str(error))

    @reactive.effect
    @reactive.event(inputs.describe)
    def describe() -> None:
        if (analysis := estimates.ready()) and (seasons := usable(estimates.series())):
            work.start(tasks.describe_run, estimates.series(), analysis.options.seed)
            caveat.set(
                f"These values come from {len(seasons)} seasons. The real run may vary more."
            )
            message.set(caveat())
        else:
            message.set(f"This needs {NEEDED}. Describe the run in the form instead.")

    @render.ui
    def plan_status() -> HTML | TagList:
        if work.state() == "running":
            return TagList(ui.tags.progress(aria_label="Simulating"), " Simulating.")
        return notice([FAILED] if work.state() == "failed" else message().splitlines(), "note")

    @render.ui
    def planned() -> Tag | TagList:
        plan = required(found())
        with suppress(InputError):
            if _question(inputs) == plan.question:
                return _answer(plan)
        return ui.p("The form has changed. Compare the designs again.")
