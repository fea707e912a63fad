"""Score `recommended` and the spreadsheet on each real set, and over the six main sets."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from spawnest.evidence.catalogue import RECOMMENDED
from spawnest.reports.blocks import Row, Table
from spawnest.seeds import generator
from spawnest.studies.frames import read_frames
from spawnest.studies.validation.report import score_cell
from spawnest.studies.validation.scoreboard.cases import KNOWLEDGE, SPREADSHEET
from spawnest.studies.validation.scoreboard.real_sets import SETS
from spawnest.studies.validation.scoring import group_summary, season_scores

MAIN = "main"
"""The name of the six main sets together."""


def _over_main_sets(rows: pd.DataFrame, scores: pd.DataFrame, seed: int) -> dict[str, float]:
    """Return the coverage of all their seasons, and the geometric mean of their error ratios."""
    together = group_summary(scores, generator(seed, "scoreboard", MAIN))
    ratio = math.exp(np.log(rows.rmse_ratio).mean())
    se = ratio * math.hypot(*(rows.rmse_ratio_se / rows.rmse_ratio)) / len(rows)
    kept = {name: together[name] for name in ("seasons", "blank", "coverage", "coverage_se")}
    return kept | {"rmse_ratio": ratio, "rmse_ratio_se": se}


def summarise_scoreboard(estimates: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return a row for each set, knowledge and method. A ratio is over the spreadsheet's value."""
    scores = season_scores(estimates, SPREADSHEET, blank_misses=[RECOMMENDED])
    keys = ["dataset", "surveys", "method"]
    rows = pd.DataFrame(
        dict(zip(keys, key, strict=True)) | group_summary(own, generator(seed, *map(str, key)))
        for key, own in scores.groupby(keys, sort=False)
    )

    def main_part(table: pd.DataFrame, knowledge: str) -> pd.DataFrame:
        is_main = table.dataset.map(lambda name: SETS[name].is_main)
        return table[is_main & (table.surveys == knowledge) & (table.method == RECOMMENDED)]

    means = (
        dict(zip(keys, (MAIN, one, RECOMMENDED), strict=True))
        | _over_main_sets(main_part(rows, one), main_part(scores, one), seed)
        for one in KNOWLEDGE
    )
    return pd.concat([rows, pd.DataFrame(means)]).rename(columns={"surveys": "known"})


def scoreboard_table(folder: Path, knowledge: str) -> Table:
    """Return the figures of `recommended` beside the spreadsheet's error, from summary.csv."""
    summary = read_frames([folder / "summary.csv"])
    own = summary[summary.known == knowledge].to_dict("records")
    rival = {row["dataset"]: row for row in own if row["method"] == SPREADSHEET}
    parts = ("rmse_log", "rmse_ratio", "bias_log", "coverage", "width", "interval_score")

    def rows() -> Iterator[Row]:
        for row in (row for row in own if row["method"] == RECOMMENDED):
            name = row["dataset"]
            yield [
                "The first six sets" if name == MAIN else SETS[name].label,
                *(str(row["seasons"]), str(row["blank"])),
                score_cell(rival[name], "rmse_log") if name in rival else "",
                *(score_cell(row, part) for part in parts),
            ]

    headers = [
        *("Set", "Cases", "Blank", "Spreadsheet's error", "Error", "Error / spreadsheet's"),
        *("Bias", "Coverage", "Width", "Interval score"),
    ]
    return Table(headers, list(rows()), range(1, len(headers)))
