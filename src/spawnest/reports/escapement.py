"""The main report: every series' table and plot, then each season in turn."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from spawnest.data import formatting
from spawnest.data.estimate import Result
from spawnest.data.flags import FLAGS
from spawnest.data.season import SeasonKey, series_name
from spawnest.data.season_data import SeasonData
from spawnest.data.survey_flags import quality_flags
from spawnest.estimators.explanation import Explanation
from spawnest.estimators.registry import METHODS
from spawnest.pipeline.multi_year_results import MultiYearResults
from spawnest.pipeline.store.seasons import folder_name
from spawnest.reports.explanation import explained
from spawnest.reports.markup import bullets, join, picture, table, tag
from spawnest.reports.plots.escapement import draw_escapement
from spawnest.reports.plots.style import png
from spawnest.reports.sketch import sketch
from spawnest.reports.trends import across_the_years, covariates, totals

_HEADLINE_METHODS = ("trapezoid", "state-space", "pooled")


class DrawnFit(NamedTuple):
    png: bytes
    explanation: Explanation | None


def flags_of(results: Iterable[Result]) -> list[str]:
    found = {flag for result in results for flag in result.flags}
    return [flag for flag in FLAGS if flag in found]


def explained_flags(flags: Iterable[str]) -> Markup:
    return bullets(join([tag("b", flag), ": ", FLAGS[flag]]) for flag in flags)


def _abbreviated(flags: Iterable[str]) -> Markup:
    codes = (tag("abbr", flag, title=FLAGS[flag]) for flag in flags)
    return tag("span", Markup(", ").join(codes), class_="quiet")


def _life(result: Result) -> str:
    life = formatting.fitted_life(result)
    return life and tag("span", f"Fitted life {life}. ", class_="quiet")


def headline_of(methods: Sequence[str]) -> list[str]:
    return [name for name in _HEADLINE_METHODS if name in methods] or list(methods[:2])


def methods_table(results: Sequence[Result], season: SeasonData) -> Markup:
    """One season's estimates. Flags that all of them share are left out."""
    shared = {*season.flags, *quality_flags(season)}
    rows = (
        [
            METHODS[result.method].label,
            formatting.fish(result.estimate),
            formatting.interval(result),
            formatting.mc_error(result),
            join([_life(result), _abbreviated(f for f in result.flags if f not in shared)]),
        ]
        for result in results
    )
    headers = ["Method", "Fish", f"{results[0].level * 100:g}% interval", "Monte Carlo error"]
    return table([*headers, "Notes"], rows, range(1, 4))


def what_was_assumed(season: SeasonData) -> str:
    lowest, highest = season.detection.min(), season.detection.max()
    detection = f"{lowest:.2f}" if lowest == highest else f"{lowest:.2f} to {highest:.2f}"
    life = f"Survey life {season.survey_life:g} ± {season.survey_life_sd:.2g} days. "
    return (
        f"{life if season.survey_life > 0 else ''}"
        f"Detection {detection}, uncertain by {season.detection_cv:.0%}."
    )


class EscapementReport:
    def __init__(
        self,
        results: Sequence[Result],
        seasons: Iterable[SeasonData],
        outlook: MultiYearResults,
        warned: Sequence[str],
        drawn: Callable[[SeasonKey, str], DrawnFit | None],
    ) -> None:
        """`drawn` gives a season's fit by a method, if it was drawn."""
        self.outlook, self.warned, self.drawn = outlook, warned, drawn
        self.data = {season.key: season for season in seasons}
        self.by_season = {
            key: {result.method: result for result in own}
            for key, own in groupby(results, lambda result: result.key)
        }
        self.headline = headline_of(list(dict.fromkeys(result.method for result in results)))
        self.interval = f"{outlook.level * 100:g}% interval"
        self.series = [list(keys) for _, keys in groupby(self.by_season, lambda key: key[:3])]
        self.histories = {one.series: one for one in outlook.histories if not one.streams}

    def warnings(self) -> str:
        heading = tag("p", tag("b", "Check these in the survey files"))
        return tag("div", heading, bullets(self.warned), class_="warnings") if self.warned else ""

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
                    for cell in (
                        tag("b", formatting.fish(result.estimate)),
                        formatting.interval(result),
                    )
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

    def _season(self, key: SeasonKey) -> Markup:
        results, season = list(self.by_season[key].values()), self.data[key]
        chains = (result.method for result in results if METHODS[result.method].is_state_space)
        fits = {METHODS[name].label: one for name in chains if (one := self.drawn(key, name))}
        figures = [
            picture(f.png, f"{label} fit to {key}", f"{label} fit.") for label, f in fits.items()
        ]
        return tag(
            "section",
            tag("h3", f"{series_name(key[:3])}: {key.season}", id=folder_name(key)),
            methods_table(results, season),
            tag("p", what_was_assumed(season), class_="quiet"),
            *(figures or [sketch(season)]),
            *(explained(fit.explanation) for fit in fits.values() if fit.explanation),
            explained_flags(flags_of(results)),
        )
