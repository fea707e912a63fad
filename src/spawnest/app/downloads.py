"""The Downloads view, which offers the files and the command that gives the same numbers."""

from collections.abc import Callable, Iterator

from htmltools import HTML, Tag, TagList
from shiny import Session, render, ui

from spawnest.app import exports
from spawnest.app.analysis import Analysis
from spawnest.app.counts import Counts
from spawnest.app.estimate import Estimates
from spawnest.app.forms import notice, required
from spawnest.estimators.registry import METHODS
from spawnest.messages import listing
from spawnest.reading.surveys.reader import Reading

Export = Callable[[Analysis, exports.Fits], bytes]
_LABELS = {
    "get_report": "Report (HTML)",
    "get_csv": "Table (CSV)",
    "get_xlsx": "Table (xlsx)",
    "get_figures": "Figures (zip)",
    "get_counts": "The counts, as read (CSV)",
}


def view() -> Tag:
    """Return the layout of the Downloads view."""
    return ui.div(ui.output_ui("download_buttons"), ui.output_ui("about_downloads"))


def _about_choices(chosen: str) -> TagList | None:
    """Return the options that read the original file as the app did, if the user chose any."""
    about = (
        "That download already follows your choices for reading the file. To read your original "
        "file in the same way, give these options to the commands check, estimate or add. Cells "
        "that you edited here are not changed in the original."
    )
    return TagList(ui.p(about), ui.p(ui.code(chosen, id="choices"))) if chosen else None


def serve(session: Session, counts: Counts, estimates: Estimates) -> None:
    """Define this view's downloads and outputs for one browser tab."""

    def report(analysis: Analysis, fits: exports.Fits) -> bytes:
        reading = counts.reading()
        lines = list(reading.warnings) if isinstance(reading, Reading) else []
        if chosen := exports.reading_options(counts.options()):
            lines.append(f"The original file was read with these options: {chosen}")
        return exports.report(analysis, fits, lines)

    def offer(name: str, file: str, export: Export) -> None:
        @session.output(id=name)
        @render.download_button(filename=file)
        def content() -> Iterator[bytes]:
            yield export(required(estimates.ready()), estimates.fits())

    offer("get_report", "report.html", report)
    offer("get_csv", "escapement.csv", exports.table)
    offer("get_xlsx", "escapement.xlsx", exports.workbook)
    offer("get_figures", "figures.zip", exports.figures)
    offer("get_counts", exports.COUNTS_FILE, exports.counts)

    @render.ui
    def download_buttons() -> Tag | HTML:
        if not estimates.ready():
            return estimates.why_not_ready()
        return ui.div(*(ui.download_button(*one) for one in _LABELS.items()), class_="buttons")

    @render.ui
    def about_downloads() -> TagList:
        analysis, fits = required(estimates.ready()), estimates.fits()
        finished = analysis.finished(fits)
        wanted = ["state-space", *(["pooled"] if analysis.pool_name else [])]
        lacking = listing([METHODS[m].label.lower() for m in wanted if m not in finished])
        held = listing([METHODS[method].label for method in finished])
        unfinished = [f"The files lack the {lacking} estimates until those fits finish."]
        return TagList(
            notice(unfinished if lacking else [], "note"),
            ui.p(f"The files hold every season of this stream, by these methods: {held}."),
            ui.h2("The same numbers from the command line"),
            ui.p('Download "The counts, as read", and run this command in the same folder:'),
            ui.p(ui.code(exports.command(analysis, fits), id="command")),
            _about_choices(exports.reading_options(counts.options())),
        )
