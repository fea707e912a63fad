"""The tables that show what each kind of evidence adds. Each reads summary.csv in a folder."""

import math
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from spawnest.reports.blocks import Row, Table
from spawnest.studies.frames import read_frames
from spawnest.studies.validation.evidence.summary import REAL_LIVE_COUNTS, TRIALS
from spawnest.studies.validation.report import score_cell


def _summary(folder: Path) -> dict[str, dict[Hashable, Any]]:
    return {row["trial"]: row for row in read_frames([folder / "summary.csv"]).to_dict("records")}


def _number(value: float, form: str) -> str:
    return "" if math.isnan(value) else f"{value:{form}}"


def accuracy_table(folder: Path) -> Table:
    """Return the error, bias and interval coverage of each trial, beside the trapezoid's error."""
    rows: list[Row] = [
        [
            *(str(row[part]) for part in ("design", "evidence", "seasons", "no_fish", "blank")),
            _number(row["trapezoid_rmse_log"], ".3f"),
            *(score_cell(row, part) for part in ("rmse_log", "rmse_ratio")),
            _number(row["median_error_ratio"], ".2f"),
            *(score_cell(row, part) for part in ("bias_log", "coverage")),
        ]
        for name, row in _summary(folder).items()
        if not name.endswith("_narrow")
    ]
    headers = [
        *("Seasons", "Evidence", "Number", "No fish", "Blank", "Trapezoid's error", "Error"),
        *("Error / trapezoid's", "Median error / trapezoid's", "Bias", "Coverage"),
    ]
    return Table(headers, rows, range(2, len(headers)))


def borrowed_values_table(folder: Path) -> Table:
    """Return the coverage of the trapezoid's interval on real series, with narrow and wide CVs."""
    summary = _summary(folder)
    rows: list[Row] = [
        [
            *(summary[name]["design"], str(summary[name]["seasons"])),
            f"{summary[name]['trapezoid_rmse_log']:.3f}",
            *(f"{summary[one]['trapezoid_coverage']:.0%}" for one in (f"{name}_narrow", name)),
        ]
        for name in REAL_LIVE_COUNTS
        if name in summary
    ]
    headers = ["Seasons", "Number", "Error", "Coverage, narrow CVs", "Coverage, wide CVs"]
    return Table(headers, rows, range(1, 5))


def changed_seasons_table(folder: Path) -> Table:
    """Return how often a count is doubted, and how far a change to a season moves its estimate."""
    rows: list[Row] = [
        [
            *(str(row[part]) for part in ("design", "evidence", "seasons")),
            f"{row['odd_count']:.0%}",
            _number(row["median_move"], "+.0%"),
            _number(row["median_absolute_move"], ".0%"),
        ]
        for name, row in _summary(folder).items()
        if TRIALS[name].unchanged or name in ("weekly", *REAL_LIVE_COUNTS)
    ]
    headers = ["Seasons", "Evidence", "Number", "Flagged", "Median move", "Median size of move"]
    return Table(headers, rows, range(2, 6))
