"""The Downloads view, which offers the files and the commands that give the same numbers."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from htmltools import HTML, Tag, TagList
from shiny import Session, reactive, render, ui

from spawnest.app import exports, index, saving
from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.editor import Editor
from spawnest.app.entered import fault_in_words, faults_of
from spawnest.app.fitting import Estimates, lack_of_life
from spawnest.app.outputs import notice, required
from spawnest.data.estimate import COLUMNS
from spawnest.data.record import RECORD_COLUMNS
from spawnest.errors import InputError
from spawnest.messages import listing
from spawnest.reports.answers import method_name
from spawnest.reports.documents.forms import report_as
from spawnest.reports.figures import figure_files
from spawnest.reports.report import Report
from spawnest.tables import csv_bytes

_RESULTS = {
    "get_docx": "Word document",
    "get_xlsx": "Workbook",
    "get_report": "Web page (full report)",
    "get_figures": "Figures (zip)",
    "get_record": "The record (CSV)",
    "get_csv": "Every method (CSV)",
}


def view() -> Tag:
    """Return the layout of the Downloads view."""
    return ui.div(
        ui.h2("The report"),
        ui.output_ui("left_out"),
        ui.output_ui("download_buttons"),
        ui.output_ui("save_project"),
        ui.output_ui("about_downloads"),
    )


def _buttons(labels: dict[str, str]) -> Tag:
    return ui.div(*(ui.download_button(*one) for one in labels.items()), class_="buttons")


def _about_choices(chosen: str) -> TagList | None:
    """Return the options that read the original file as the app did, if the user chose any."""
    about = (
        "That download already follows your choices for reading the file. To read your original "
        "file in the same way, give these options to the commands check, estimate or add. Cells "
        "that you edited here are not changed in the original."
    )
    return TagList(ui.p(about), ui.p(ui.code(chosen, id="choices"))) if chosen else None


def serve(session: Session, counts: Counts, editor: Editor, estimates: Estimates) -> None:
    """Define this view's downloads and outputs for one browser tab."""
    # The buttons depend only on this, so they keep the keyboard's focus while more fits finish.
    has_numbers = reactive.value(False)

    @reactive.effect
    def follow() -> None:
        ready = estimates.all_ready()
        has_numbers.set(
            bool(ready) and "recommended" in exports.finished_methods(ready, estimates.fits())
        )

    def valid() -> list[Analysis]:
        return [one for one in estimates.analyses().values() if isinstance(one, Analysis)]

    def obstacles() -> dict[str, str]:
        """Return why each species that has no estimates has none."""
        return {
            species: str(one) if isinstance(one, InputError) else lack_of_life(one)
            for species, one in estimates.analyses().items()
            if isinstance(one, InputError) or one.without_life
        }

    def omissions() -> list[str]:
        return [f"{name or 'A species'} is left out. {why}" for name, why in obstacles().items()]

    def commands() -> list[str]:
        ready, is_several = estimates.all_ready(), len(estimates.analyses()) > 1
        methods = exports.finished_methods(ready, estimates.fits())
        account = getattr(counts.reading(), "account", None)
        reading = account.options if account else counts.table().options
        return [exports.command(analysis, methods, is_several, reading) for analysis in ready]

    def report() -> Report:
        required(has_numbers())
        reading = counts.reading()
        lines = [*omissions(), *([] if isinstance(reading, InputError) else reading.warnings)]
        found = exports.report(estimates.all_ready(), estimates.fits(), lines, commands())
        left_out = [f"{name or 'One species'} is not in this report." for name in obstacles()]
        return replace(found, omissions=left_out)

    def offer(name: str, file: str, export: Callable[[], bytes]) -> None:
        @session.output(id=name)
        @render.download_button(filename=file)
        def content() -> Iterator[bytes]:
            yield export()

    offer("get_docx", "report.docx", lambda: report_as(".docx", report()))
    offer("get_xlsx", "report.xlsx", lambda: report_as(".xlsx", report()))
    offer("get_report", "report.html", lambda: report_as(".html", report(), is_full=True))
    offer("get_figures", "figures.zip", lambda: exports.zipped(figure_files(report())))
    offer(
        "get_record",
        "record.csv",
        lambda: csv_bytes(RECORD_COLUMNS, (e.row.row() for e in report().record)),
    )
    offer(
        "get_csv", "escapement.csv", lambda: csv_bytes(COLUMNS, (r.row() for r in report().results))
    )
    offer(
        "get_counts",
        exports.COUNTS_FILE,
        lambda: exports.counts([s for one in valid() for s in one.read]),
    )
    offer("get_known", exports.KNOWN_FILE, lambda: exports.known_seasons(valid()))
    offer("get_samples", exports.SAMPLES_FILE, lambda: exports.samples(valid()))
    offer(
        "get_project",
        f"{saving.FOLDER}.zip",
        lambda: exports.zipped(
            saving.project_files(counts.table(), valid(), index.project_entries(counts, editor))
        ),
    )

    @render.ui
    def download_buttons() -> Tag | HTML:
        if has_numbers():
            return _buttons(_RESULTS)
        if estimates.all_ready():
            return ui.p("The report is offered when the fits that it needs have finished.")
        return estimates.why_not_ready()

    @render.ui
    def left_out() -> HTML:
        required(estimates.all_ready())
        return notice(omissions(), "note")

    @render.ui
    def save_project() -> TagList:
        required(estimates.analyses())
        faults = faults_of(editor.entered("series")).items()
        reasons = [*obstacles().values(), *(fault_in_words(*one) for one in faults)]
        try:
            index.project_entries(counts, editor)
        except InputError as error:
            reasons.append(f"In the Index table view: {error}")
        if reasons:
            about = "The project folder is offered when it can run. First mend this:"
            return TagList(ui.h2("Save your work"), ui.p(about), notice(reasons, "note"))
        about = (
            "The project folder holds your counts and all that you entered here. Unpack it, and "
            "give the command spawnest run in it. There you can add years and finalize seasons."
        )
        labels = {"get_project": "Project folder (zip)", "get_counts": "The counts, as read (CSV)"}
        if any(analysis.known for analysis in valid()):
            labels["get_known"] = "The known seasons (CSV)"
        if exports.has_samples(valid()):
            labels["get_samples"] = "The samples (CSV)"
        return TagList(ui.h2("Save your work"), ui.p(about), _buttons(labels))

    @render.ui
    def about_downloads() -> TagList:
        methods = exports.finished_methods(required(estimates.all_ready()), estimates.fits())
        has_known = any(analysis.known for analysis in valid())
        files = '"The counts, as read"' + ' and "The known seasons"' * has_known
        files += ' and "The samples"' * exports.has_samples(valid())
        return TagList(
            ui.h2("The same numbers from the command line"),
            ui.p(f"The methods that have finished are: {listing([*map(method_name, methods)])}."),
            ui.p(f"Download {files}, and run this in the same folder:"),
            ui.div(*(ui.p(ui.code(command)) for command in commands()), id="command"),
            _about_choices(exports.reading_options(counts.table().options)),
        )
