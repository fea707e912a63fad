"""The tables and figures that compare each method's estimates with known escapements."""

import math
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

from spawnest.evidence.catalogue import METHODS
from spawnest.evidence.flags import FLAGS
from spawnest.plot_style import png
from spawnest.reports.blocks import Cell, Collapsible, Paragraph, Picture, Row, Table, with_error
from spawnest.studies.frames import read_frames
from spawnest.studies.validation.plots import draw_against_weirs, draw_scores
from spawnest.studies.validation.pooling import STREAMS
from spawnest.studies.validation.scoring import POOLED, seed_shifts
from spawnest.studies.validation.study import MAIN_SCHEDULES, WEIRS

_COLUMNS = {
    "rmse_log": ("Error", ".3f"),
    "rmse_ratio": ("Error / trapezoid's", ".2f"),
    "bias_log": ("Bias", "+.3f"),
    "median_bias_log": ("Median bias", "+.3f"),
    "coverage": ("Coverage", ".0%"),
    "width": ("Width", ".2f"),
    "interval_score": ("Interval score", ".2f"),
    "interval_score_ratio": ("Score / trapezoid's", ".2f"),
}
_HEADLINE = ("rmse_log", "rmse_ratio", "median_bias_log", "coverage", "interval_score_ratio")
_SELF_CHECKS = ("searches_disagree", "noisy_fit", "poor_fit", "open_interval")


def score_cell(row: Mapping[Hashable, Any], column: str) -> str | Cell:
    """Return one score with its standard error, or a blank if the score is missing."""
    value, form = row[column], _COLUMNS[column][1]
    if math.isnan(value):
        return ""
    return with_error(f"{value:{form}}", f"{row[f'{column}_se']:{form.lstrip('+')}}")


class ValidationReport:
    """Makes the validation's tables and figures from the results in one folder."""

    def __init__(self, folder: Path) -> None:
        self.figures, self.estimates, self.reseeded, self.effects = (
            read_frames([folder / f"{name}.csv"])
            for name in ("figures", "estimates", "another_seed", "effects")
        )

    def headline(self) -> tuple[Picture, Table, Paragraph]:
        """Return the comparison of the state-space estimate with the trapezoid."""
        # The other survey schedules have too few seasons in one scenario, so only their combined
        # results are shown.
        main = self.figures.surveys.isin(MAIN_SCHEDULES) | (self.figures.dataset == POOLED)
        main &= self.figures.dataset != STREAMS
        default = self.figures[main & (self.figures.method == "state-space")]
        rows = [
            row
            for _, group in default.groupby("surveys", sort=False)
            for row in group.to_dict("records")
        ]
        cells: list[Row] = [
            [
                row["surveys"],
                row["dataset"],
                str(row["seasons"]),
                *(score_cell(row, c) for c in _HEADLINE),
            ]
            for row in rows
        ]
        headers = ["Surveys", "Data", "Seasons", *(_COLUMNS[column][0] for column in _HEADLINE)]
        losses = [f"{r['dataset']} ({r['surveys']})" for r in rows if r["rmse_ratio"] > 1]
        caption = f"Lines are one standard error. Coverage should be {self.estimates.level[0]:.0%}."
        lead = "The state-space error is above the trapezoid's for:"
        return (
            Picture(png(draw_scores(self.figures[main])), "Scores of the two methods", caption),
            Table(headers, cells, range(2, 8)),
            Paragraph(f"{', '.join(losses) or 'none of these'}.", lead=lead),
        )

    def weirs(self) -> Picture:
        """Return the figure of the real seasons' estimates, relative to their weir counts."""
        real = self.estimates[self.estimates.dataset.isin(WEIRS)]
        caption = "Pink salmon are left of kokanee. Each series is shortened in up to three ways."
        return Picture(png(draw_against_weirs(real)), "Estimates against weir counts", caption)

    def pooling(self) -> Table:
        """Return the table of the pooled estimate's error, beside the other two methods'."""
        by = self.figures.set_index(["method", "dataset", "surveys"]).sort_index()
        pooled, rows = self.figures[self.figures.method == "pooled"], []
        for row in pooled.sort_values("surveys", kind="stable").to_dict("records"):
            place = (row["dataset"], row["surveys"])
            rivals = [by.rmse_log[name, *place] for name in ("trapezoid", "state-space")]
            rows.append(
                [
                    *(row["surveys"], row["dataset"], str(row["seasons"])),
                    *(f"{error:.3f}" for error in rivals),
                    score_cell(row, "rmse_log"),
                    *(f"{row['rmse_log'] / error:.2f}" for error in rivals),
                    *(score_cell(row, column) for column in ("median_bias_log", "coverage")),
                ]
            )
        headers = [
            *("Surveys", "Data", "Seasons", "Error: trapezoid", "State-space", "Pooled"),
            *("Pooled / trapezoid", "Pooled / state-space", "Its median bias", "Its coverage"),
        ]
        return Table(headers, rows, range(2, 10))

    def known_effects(self) -> Table:
        """Return the table of how well simulated effects and declines are recovered."""
        rows: list[Row] = [
            [
                *(row["quantity"], f"{row['truth']:+.2f}", str(row["streams"])),
                *(f"{row['median']:+.2f}", f"{row['coverage']:.0%}", f"{row['reported']:.0%}"),
            ]
            for row in self.effects.to_dict("records")
        ]
        headers = ["", "Truth", "Streams", "Median found", "Coverage", "Interval leaves out zero"]
        return Table(headers, rows, range(1, 6))

    def published(self) -> Table:
        """Return the table of our estimates for pink salmon, beside the published ones."""
        listed = self.estimates.dropna(subset="published")
        methods = listed.method.unique()
        headers = [f"{who}{METHODS[m].label}" for m in methods for who in ("", "Published ")]
        rows: list[Row] = [
            [
                str(series).title(),
                f"{group.truth.iloc[0]:,.0f}",
                *(
                    "" if math.isnan(fish) else f"{fish:,.0f}"
                    for fish in group[["estimate", "published"]].to_numpy().ravel()
                ),
            ]
            for series, group in listed.groupby("series", sort=False)
        ]
        return Table(["Series", "Weir", *headers], rows, range(1, 2 + len(headers)))

    def self_checks(self) -> tuple[Paragraph, Table]:
        """Return how much another seed changes a fit, and how often fits are flagged."""
        shifts = seed_shifts(self.estimates, self.reseeded)
        moved = (
            f"On the whole pink series, another seed moved the estimate by "
            f"{shifts['estimate']:.1%} on average, the lower limit by {shifts['lower']:.1%} and "
            f"the upper by {shifts['upper']:.1%}."
        )
        flags = self.estimates[self.estimates.method == "state-space"]["flags"].fillna("")
        rows: list[Row] = [
            [flag, f"{flags.str.contains(flag).sum():,} of {flags.size:,}", FLAGS[flag]]
            for flag in _SELF_CHECKS
        ]
        return Paragraph(moved), Table(["Flag", "Fits", "Meaning"], rows, range(1, 2))

    def every_method(self) -> list[Collapsible]:
        """Return one table for each data set and survey schedule, with a row for every method."""
        columns = ("rmse_log", "rmse_ratio", "bias_log", "coverage", "interval_score")
        headers = ["Method", "Seasons", "Blank", *(_COLUMNS[column][0] for column in columns)]
        parts = []
        for (dataset, surveys), group in self.figures.groupby(["dataset", "surveys"], sort=False):
            rows: list[Row] = [
                [
                    METHODS[row["method"]].label,
                    *(str(row[count]) for count in ("seasons", "blank")),
                    *(score_cell(row, column) for column in columns),
                ]
                for row in group.to_dict("records")
            ]
            scores = Table(headers, rows, range(1, 8))
            parts.append(Collapsible(f"{dataset}, {surveys}", scores, starts_open=dataset in WEIRS))
        return parts
