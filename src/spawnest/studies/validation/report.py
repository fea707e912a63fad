"""The report on validation: the default beside the trapezoid, then every method."""

import math
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup

from spawnest.data.flags import FLAGS
from spawnest.estimators.registry import METHODS
from spawnest.reports.markup import join, picture, table, tag, with_error
from spawnest.reports.plots.style import png
from spawnest.studies.frames import read_frames
from spawnest.studies.validation.plots import draw_against_weirs, draw_scores
from spawnest.studies.validation.pooling import STREAMS
from spawnest.studies.validation.scoring import POOLED, seed_shifts
from spawnest.studies.validation.study import MAIN_SCHEDULES, WEIRS

Row = Mapping[Hashable, Any]
_COLUMNS = {
    "rmse_log": ("Error", ".3f"),
    "rmse_ratio": ("Error / trapezoid's", ".2f"),
    "bias_log": ("Bias", "+.3f"),
    "median_bias_log": ("Median bias", "+.3f"),
    "coverage": ("Coverage", ".0%"),
    "interval_score": ("Interval score", ".2f"),
    "interval_score_ratio": ("Score / trapezoid's", ".2f"),
}
_HEADLINE = ("rmse_log", "rmse_ratio", "median_bias_log", "coverage", "interval_score_ratio")
_SELF_CHECKS = ("searches_disagree", "noisy_fit", "poor_fit", "open_interval")


def _cell(row: Row, column: str) -> str:
    value, form = row[column], _COLUMNS[column][1]
    if math.isnan(value):
        return ""
    return with_error(f"{value:{form}}", f"{row[f'{column}_se']:{form.lstrip('+')}}")


class ValidationReport:
    def __init__(self, folder: Path) -> None:
        self.figures, self.estimates, self.reseeded, self.effects = (
            read_frames([folder / f"{name}.csv"])
            for name in ("figures", "estimates", "another_seed", "effects")
        )

    def headline(self) -> Markup:
        # One scenario has too few seasons under a further schedule to be shown by itself.
        main = self.figures.surveys.isin(MAIN_SCHEDULES) | (self.figures.dataset == POOLED)
        main &= self.figures.dataset != STREAMS
        default = self.figures[main & (self.figures.method == "state-space")]
        rows = [
            row
            for _, group in default.groupby("surveys", sort=False)
            for row in group.to_dict("records")
        ]
        cells = (
            [
                row["surveys"],
                row["dataset"],
                str(row["seasons"]),
                *(_cell(row, c) for c in _HEADLINE),
            ]
            for row in rows
        )
        headers = ["Surveys", "Data", "Seasons", *(_COLUMNS[column][0] for column in _HEADLINE)]
        losses = [f"{r['dataset']} ({r['surveys']})" for r in rows if r["rmse_ratio"] > 1]
        caption = f"Lines are one standard error. Coverage should be {self.estimates.level[0]:.0%}."
        return join(
            [
                picture(png(draw_scores(self.figures[main])), "Scores of the two methods", caption),
                table(headers, cells, range(2, 8)),
                tag(
                    "p",
                    tag("b", "Where the default's error is above the trapezoid's: "),
                    f"{', '.join(losses) or 'nowhere'}.",
                ),
            ]
        )

    def weirs(self) -> Markup:
        real = self.estimates[self.estimates.dataset.isin(WEIRS)]
        caption = "Pink salmon, then kokanee. Each series is cut in up to three ways."
        return picture(png(draw_against_weirs(real)), "Estimates against weir counts", caption)

    def pooling(self) -> Markup:
        by = self.figures.set_index(["method", "dataset", "surveys"]).sort_index()
        pooled, rows = self.figures[self.figures.method == "pooled"], []
        for row in pooled.sort_values("surveys", kind="stable").to_dict("records"):
            place = (row["dataset"], row["surveys"])
            rivals = [by.rmse_log[name, *place] for name in ("trapezoid", "state-space")]
            rows.append(
                [
                    *(row["surveys"], row["dataset"], str(row["seasons"])),
                    *(f"{error:.3f}" for error in rivals),
                    _cell(row, "rmse_log"),
                    *(f"{row['rmse_log'] / error:.2f}" for error in rivals),
                    *(_cell(row, column) for column in ("median_bias_log", "coverage")),
                ]
            )
        headers = [
            *("Surveys", "Data", "Seasons", "Error: trapezoid", "State-space", "Pooled"),
            *("Pooled / trapezoid", "Pooled / state-space", "Its median bias", "Its coverage"),
        ]
        return table(headers, rows, range(2, 10))

    def known_effects(self) -> Markup:
        rows = (
            [
                *(row["quantity"], f"{row['truth']:+.2f}", str(row["streams"])),
                *(f"{row['median']:+.2f}", f"{row['coverage']:.0%}", f"{row['reported']:.0%}"),
            ]
            for row in self.effects.to_dict("records")
        )
        headers = ["", "Truth", "Streams", "Median found", "Coverage", "Interval leaves out zero"]
        return table(headers, rows, range(1, 6))

    def published(self) -> Markup:
        listed = self.estimates.dropna(subset="published")
        methods = listed.method.unique()
        headers = [f"{who}{METHODS[m].label}" for m in methods for who in ("", "Published ")]
        rows = (
            [
                str(series).title(),
                f"{group.truth.iloc[0]:,.0f}",
                *(
                    "" if math.isnan(fish) else f"{fish:,.0f}"
                    for fish in group[["estimate", "published"]].to_numpy().ravel()
                ),
            ]
            for series, group in listed.groupby("series", sort=False)
        )
        return table(["Series", "Weir", *headers], rows, range(1, 2 + len(headers)))

    def self_checks(self) -> Markup:
        shifts = seed_shifts(self.estimates, self.reseeded)
        moved = (
            f"On the whole pink series, another seed moved the estimate by "
            f"{shifts['estimate']:.1%} on average, the lower limit by {shifts['lower']:.1%} and "
            f"the upper by {shifts['upper']:.1%}."
        )
        flags = self.estimates[self.estimates.method == "state-space"]["flags"].fillna("")
        rows = (
            [flag, f"{flags.str.contains(flag).sum():,} of {flags.size:,}", FLAGS[flag]]
            for flag in _SELF_CHECKS
        )
        return join([tag("p", moved), table(["Flag", "Fits", "Meaning"], rows, range(1, 2))])

    def every_method(self) -> Markup:
        columns = ("rmse_log", "rmse_ratio", "bias_log", "coverage", "interval_score")
        headers = ["Method", "Seasons", "Blank", *(_COLUMNS[column][0] for column in columns)]
        parts = []
        for (dataset, surveys), group in self.figures.groupby(["dataset", "surveys"], sort=False):
            rows = (
                [
                    METHODS[row["method"]].label,
                    *(str(row[count]) for count in ("seasons", "blank")),
                    *(_cell(row, column) for column in columns),
                ]
                for row in group.to_dict("records")
            )
            title = tag("summary", f"{dataset}, {surveys}")
            shown = {"open": ""} if dataset in WEIRS else {}
            parts.append(tag("details", title, table(headers, rows, range(1, 8)), **shown))
        return join(parts)
