"""Take a season's hatchery share from its counts of marked and unmarked carcasses."""

import math
from collections.abc import Sequence
from dataclasses import replace

from spawnest.data.season import Season
from spawnest.reading.findings import Findings
from spawnest.reading.options import MARKS
from spawnest.reading.surveys.factors import read_factor
from spawnest.reading.tables.columns import Columns
from spawnest.reading.tables.rows import Entry


def with_hatchery_shares(
    seasons: Sequence[Season], entries: Sequence[Entry], columns: Columns, findings: Findings
) -> list[Season]:
    """Return the seasons with the share of marked carcasses on the rows of their surveys.

    Its standard deviation is that of the binomial posterior under Jeffreys' prior, which is above
    zero even if no carcass is marked. A share that the file states is kept.
    """
    if any(columns.position(role) is None for role in MARKS):
        return list(seasons)
    rows = [entry.row for entry in entries]
    by_row = [
        dict(zip(rows, read_factor(r, entries, columns, findings), strict=True)) for r in MARKS
    ]

    def filled(season: Season) -> Season:
        own = {row for survey in season.surveys for row in survey.source_rows}
        marked, unmarked = (sum(counts.get(row) or 0 for row in own) for counts in by_row)
        if "hatchery_share" in season.values or not (total := marked + unmarked):
            return season
        sd = math.sqrt((marked + 0.5) * (unmarked + 0.5) / (total + 2)) / (total + 1)
        found = {"hatchery_share": marked / total, "hatchery_share_sd": sd}
        return replace(season, values={**season.values, **found})

    return [filled(season) for season in seasons]
