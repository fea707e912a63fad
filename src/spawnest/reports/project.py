"""Write a project's main report from the results that the pipeline stored."""

from pathlib import Path

import yaml

from spawnest.data.season import SeasonKey
from spawnest.design.own_stream import read_own_powers
from spawnest.pipeline.batches import LARGE, brief
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.statuses import read_with_statuses
from spawnest.pipeline.store.file_names import EXPLANATION, FIGURE
from spawnest.pipeline.store.fits import read_explanation
from spawnest.pipeline.store.record import read_record
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.store.seasons import folder_name, read_every_season, read_seasons
from spawnest.pipeline.targets import FIGURES, FULL_REPORT
from spawnest.reports.about import ProjectProvenance
from spawnest.reports.assembler import Page, write_page
from spawnest.reports.documents.forms import report_as
from spawnest.reports.documents.word_template import template_at
from spawnest.reports.figures import write_figures
from spawnest.reports.pages import IndexLink, linked_pages, single_page
from spawnest.reports.report import DrawnFit, Report
from spawnest.reports.summary.estimates import summary_views
from spawnest.tables import write_bytes


def read_report(folder: Path, title: str) -> Report:
    """Read everything that the main report shows from a folder of results."""
    record = yaml.safe_load((folder / "settings.yaml").read_bytes())
    settings, seasons = record["settings"], read_seasons(folder / "clean/seasons.json")
    is_brief = brief(settings["detail"], len(seasons))
    if "pooled" in settings["methods"]:
        multi_year = read_with_statuses(folder)
    else:
        multi_year = MultiYearResults(settings["level"])

    def drawn_fit(key: SeasonKey, method: str) -> DrawnFit | None:
        if is_brief:
            return None
        fit = folder / "seasons" / folder_name(key) / method
        return DrawnFit((fit / FIGURE).read_bytes(), read_explanation(fit / EXPLANATION))

    provenance = ProjectProvenance(
        settings["effort"], settings["seed"], record["versions"], is_brief
    )
    stored = read_record(folder / "record.json")
    return Report(
        results=read_results(folder / "escapement.json"),
        seasons=read_every_season(folder / "clean/seasons.json"),
        record=stored.entries,
        changes=stored.changes,
        multi_year=multi_year,
        warnings=[
            *(folder / "clean/warnings.txt").read_text(encoding="utf-8").splitlines(),
            *stored.warnings,
        ],
        drawn_fit=drawn_fit,
        provenance=provenance,
        powers=None if is_brief else read_own_powers(folder / "power.json"),
        lists_studies=True,
        is_brief=is_brief,
        title=title,
    )


def write_project_report(path: Path, title: str) -> None:
    """Write the main report to `path`, from the results in the same folder.

    The Word document, the workbook and the figures go beside it, and so does the full page. With
    more than `LARGE` seasons, that is an index of a page for each series.
    """
    report = read_report(path.parent, title)
    settings = yaml.safe_load((path.parent / "settings.yaml").read_bytes())["settings"]
    is_full = "full" in (settings["report"], settings["detail"])
    write_figures(path.parent / FIGURES, report)
    full = path.with_name(FULL_REPORT)
    if sum(not season.is_blank for season in report.seasons) > LARGE:
        for address, page in linked_pages(report, full.name):
            write_page(path.parent / address, page)
    else:
        write_page(full, single_page(report))
    if is_full:
        write_bytes(path, full.read_bytes())
    else:
        link = IndexLink(full.name, "The full report, with the work for each season")
        write_page(path, Page(title, [*summary_views(report), link]))
    template = template_at(settings["template"])
    for ending in (".docx", ".xlsx"):
        write_bytes(path.with_suffix(ending), report_as(ending, report, is_full, template))
