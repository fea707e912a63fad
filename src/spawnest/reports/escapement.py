"""The main report: every series' table and plot, then each season in turn."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import yaml
from markupsafe import Markup

from spawnest.estimators import wording
from spawnest.estimators.registry import METHODS
from spawnest.estimators.results import Result
from spawnest.flags import FLAGS
from spawnest.plots.escapement import draw_escapement
from spawnest.plots.style import png
from spawnest.project.batches import brief
from spawnest.project.outlook import Outlook, read_outlook
from spawnest.project.result_files import read_results
from spawnest.project.season_files import folder_name, read_seasons
from spawnest.project.stored_fit import read_explanation
from spawnest.project.targets import STUDIES
from spawnest.reports.explanation import explained
from spawnest.reports.markup import bullets, join, picture, table, tag
from spawnest.reports.power import own_powers
from spawnest.reports.sketch import sketch
from spawnest.reports.trends import across_the_years, covariates, totals
from spawnest.studies.own_stream import read_own_powers
from spawnest.surveys.quality import quality_flags
from spawnest.surveys.season import SeasonKey, series_name

_HEADLINE_METHODS = ("trapezoid", "state-space", "pooled")


def flags_of(results: Iterable[Result]) -> list[str]:
    found = {flag for result in results for flag in result.flags}
    return [flag for flag in FLAGS if flag in found]


def explained_flags(flags: Iterable[str]) -> Markup:
    return bullets(join([tag("b", flag), ": ", FLAGS[flag]]) for flag in flags)


def _abbreviated(flags: Iterable[str]) -> Markup:
    codes = (tag("abbr", flag, title=FLAGS[flag]) for flag in flags)
    return tag("span", Markup(", ").join(codes), class_="quiet")


def _life(result: Result) -> str:
    life = wording.fitted_life(result)
    return life and tag("span", f"Fitted life {life}. ", class_="quiet")


class EscapementReport:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = yaml.safe_load((folder / "settings.yaml").read_bytes())
        self.settings = self.record["settings"]
        self.data = read_seasons(folder / "clean/seasons.json")
        self.by_season = {
            key: {result.method: result for result in results}
            for key, results in groupby(read_results(folder / "escapement.json"), lambda r: r.key)
        }
        methods = self.settings["methods"]
        self.headline = [name for name in _HEADLINE_METHODS if name in methods] or methods[:2]
        self.interval = f"{self.settings['level'] * 100:g}% interval"
        self.brief = brief(self.settings["detail"], len(self.data))
        self.series = [list(keys) for _, keys in groupby(self.by_season, lambda key: key[:3])]
        self.outlook = (
            read_outlook(folder) if "pooled" in methods else Outlook(self.settings["level"])
        )
        self.histories = {one.series: one for one in self.outlook.histories if not one.streams}

    def warnings(self) -> str:
        found = (self.folder / "clean/warnings.txt").read_text(encoding="utf-8").splitlines()
        heading = tag("p", tag("b", "Check these in the survey files"))
        return tag("div", heading, bullets(found), class_="warnings") if found else ""

    def overview(self) -> Markup:
        parts = ((tag("h2", series_name(k[0][:3])), self.series_summary(k)) for k in self.series)
        return join([self.warnings(), *map(join, parts), self.across_streams()])

    def across_streams(self) -> Markup:
        return join([totals(self.outlook), covariates(self.outlook)])

    def series_summary(self, keys: Sequence[SeasonKey]) -> Markup:
        shown = {key: [self.by_season[key][name] for name in self.headline] for key in keys}
        flags = {key: flags_of(results) for key, results in shown.items()}
        shared = [flag for flag in FLAGS if all(flag in found for found in flags.values())]
        headers = [part for name in self.headline for part in (METHODS[name].label, self.interval)]
        rows = (
            [
                tag("a", str(key.season), href=f"#{folder_name(key)}"),
                str(results[0].surveys),
                *(
                    cell
                    for result in results
                    for cell in (tag("b", wording.fish(result.estimate)), wording.interval(result))
                ),
                _abbreviated(flag for flag in flags[key] if flag not in shared),
            ]
            for key, results in shown.items()
        )
        history = self.histories.get(keys[0][:3])
        figure = draw_escapement([r for results in shown.values() for r in results], self.headline)
        caption = (
            f"Each line is a {self.interval}. Trust a season less where its line is long, or where "
            "its point is hollow: there the first or last count was the highest."
        )
        return join(
            [
                table(["Season", "Surveys", *headers, "Flags"], rows, range(1, 2 + len(headers))),
                picture(png(figure), "Escapement by season", caption),
                across_the_years(history) if history else "",
                join([tag("p", "In every season:"), explained_flags(shared)]) if shared else "",
            ]
        )

    def seasons(self, keys: Iterable[SeasonKey] | None = None) -> Markup:
        return join([tag("h2", "Season by season"), *map(self._season, keys or self.by_season)])

    def power(self) -> str:
        return "" if self.brief else own_powers(read_own_powers(self.folder / "power.json"))

    def _season(self, key: SeasonKey) -> Markup:
        results, name = list(self.by_season[key].values()), folder_name(key)
        shared = {*self.data[name].flags, *quality_flags(self.data[name])}
        rows = (
            [
                METHODS[result.method].label,
                wording.fish(result.estimate),
                wording.interval(result),
                wording.mc_error(result),
                join([_life(result), _abbreviated(f for f in result.flags if f not in shared)]),
            ]
            for result in results
        )
        headers = ["Method", "Fish", self.interval, "Monte Carlo error", "Notes"]
        figures = (
            picture(
                (self.folder / "seasons" / name / result.method / "fit.png").read_bytes(),
                f"{METHODS[result.method].label} fit to {key}",
                f"{METHODS[result.method].label} fit.",
            )
            for result in results
            if METHODS[result.method].is_chain
        )
        return tag(
            "section",
            tag("h3", f"{series_name(key[:3])}: {key.season}", id=name),
            table(headers, rows, range(1, 4)),
            tag("p", self._inputs(name), class_="quiet"),
            *([sketch(self.data[name])] if self.brief else [*figures, self._why(name)]),
            explained_flags(flags_of(results)),
        )

    def _why(self, name: str) -> str:
        if "state-space" not in self.settings["methods"]:
            return ""
        found = read_explanation(self.folder / "seasons" / name / "state-space/explanation.json")
        return explained(found) if found else ""

    def _inputs(self, name: str) -> str:
        season = self.data[name]
        lowest, highest = season.detection.min(), season.detection.max()
        detection = f"{lowest:.2f}" if lowest == highest else f"{lowest:.2f} to {highest:.2f}"
        life = f"Survey life {season.survey_life:g} ± {season.survey_life_sd:.2g} days. "
        return (
            f"{life if season.survey_life > 0 else ''}"
            f"Detection {detection}, uncertain by {season.detection_cv:.0%}."
        )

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
