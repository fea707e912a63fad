"""The main report on a project, from what the pipeline stored."""

from pathlib import Path

import yaml
from markupsafe import Markup

from spawnest.data.season import SeasonKey
from spawnest.design.own_stream import read_own_powers
from spawnest.pipeline.batches import brief
from spawnest.pipeline.multi_year_results import MultiYearResults, read_multi_year_results
from spawnest.pipeline.store.fits import EXPLANATION, FIGURE, read_explanation
from spawnest.pipeline.store.results import read_results
from spawnest.pipeline.store.seasons import folder_name, read_seasons
from spawnest.pipeline.targets import STUDIES
from spawnest.reports.escapement import DrawnFit, EscapementReport
from spawnest.reports.markup import bullets, join, tag
from spawnest.reports.power import own_powers


class StoredReport(EscapementReport):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = yaml.safe_load((folder / "settings.yaml").read_bytes())
        self.settings = self.record["settings"]
        seasons, pooled = (
            read_seasons(folder / "clean/seasons.json"),
            "pooled" in self.settings["methods"],
        )
        self.brief = brief(self.settings["detail"], len(seasons))
        super().__init__(
            read_results(folder / "escapement.json"),
            seasons.values(),
            read_multi_year_results(folder) if pooled else MultiYearResults(self.settings["level"]),
            (folder / "clean/warnings.txt").read_text(encoding="utf-8").splitlines(),
            self._drawn,
        )

    def _drawn(self, key: SeasonKey, method: str) -> DrawnFit | None:
        if self.brief:
            return None
        own = self.folder / "seasons" / folder_name(key) / method
        return DrawnFit((own / FIGURE).read_bytes(), read_explanation(own / EXPLANATION))

    def power(self) -> str:
        return "" if self.brief else own_powers(read_own_powers(self.folder / "power.json"))

    def studies(self) -> Markup:
        links = (
            join([tag("a", about, href=f"{folder}/report.html"), f": spawnest run {target}"])
            for target, (folder, about) in STUDIES.items()
        )
        note = tag("p", "Each of these pages is there once its command has been run.")
        return join([tag("h2", "Studies"), note, bullets(links)])

    def provenance(self) -> Markup:
        versions = ", ".join(f"{name} {number}" for name, number in self.record["versions"].items())
        made = f"Effort {self.settings['effort']}, seed {self.settings['seed']}; {versions}."
        if self.brief:
            made += " For each season's fit and each series' power, set detail: full."
        files = "The numbers are in escapement.csv and .xlsx, and all settings in settings.yaml."
        return join([tag("h2", "How this was made"), tag("p", f"{made} {files}", class_="quiet")])
