"""Every numerical claim in the results of Szerlong and Rundio (2008), with our value for it."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from spawnest.evidence.live.szerlong_curve import PARAMETERS
from spawnest.studies.claims import Claim, Measured, Unchecked
from spawnest.studies.szerlong.study import (
    LONGEVITY,
    PUBLISHED_CORRELATIONS,
    PUBLISHED_TABLE,
    THETA0,
)

SYMBOLS = dict(zip(PARAMETERS, ("Escapement", "r", "λ", "θ0", "θ1"), strict=True))
_DECIMALS = dict(zip(PARAMETERS, (1, 3, 3, 9, 5), strict=True))
_NO_COUNTS, _NO_TAGS = "The Noyo River counts are not public.", "The tag data are not public."
UNCHECKED = (
    *(
        Unchecked("Field results", subject, stated, _NO_TAGS)
        for subject, stated in (
            ("Weir and carcasses", "645 marked; 162 carcasses, 14 unmarked; escapement 706"),
            ("Detection of tagged fish", "0.24, 0.20 and 0.22, mean 0.22; 35% lost their tags"),
            (
                "Longevity against day of arrival (Figure 4)",
                "30.03 - 0.51 days a day, so from 30 to 10 days by day 40; "
                "F 31.09, P under 0.001, R² 0.25, n 92",
            ),
        )
    ),
    *(
        Unchecked("Table 1", f"{fit}, at detections of 0.22, 0.5 and 0.7", stated, _NO_COUNTS)
        for fit, stated in (
            (
                "Beta-binomial fit, constant mortality",
                "Escapement 3,764, 1,655, 1,182; θ 0.189, 0.186, 0.182; -ln L 38.19, 46.59, 61.82",
            ),
            (
                "Beta-binomial fit, changing mortality",
                "Escapement 1,710, 727, 522; θ0 under 2e-8; θ1 0.00352, 0.00337, 0.00332; "
                "-ln L 32.94, 38.72, 49.76; G² 10.50, 15.73, 24.10; P 0.0012, 7.31e-5, 9.13e-7",
            ),
            (
                "Poisson fit, constant mortality",
                "Escapement 3,765, 1,656, 1,183; θ 0.191; -ln L 34.98",
            ),
            (
                "Poisson fit, changing mortality",
                "Escapement 1,593, 701, 501; θ0 under 1e-9; θ1 0.00331; -ln L 30.81; G² 8.35; "
                "P 0.00386",
            ),
        )
    ),
    Unchecked(
        "Model results",
        "Lack of fit, G² against a critical value of 6.25",
        "Poisson 30.0; beta-binomial 28.1, 42.3 and 67.9",
        _NO_COUNTS,
    ),
    Unchecked(
        "Model results",
        "Escapement under constant mortality",
        "About twice that under changing mortality; 1.67 to 5.33 times the weir's",
        _NO_COUNTS,
    ),
    Unchecked(
        "Table 2",
        "The estimates of escapement, r, λ, θ0 and θ1",
        "727.3, 2.588, 0.149, 1.84e-9 and 0.00337",
        f"{_NO_COUNTS} We simulate from these values.",
    ),
)


def _mean(cells: pd.DataFrame, column: str, scale: float = 1) -> Measured:
    """Return the mean of a column over independent cells of the grid."""
    se = np.linalg.norm(cells[f"{column}_se"]) / len(cells)
    return Measured(scale * float(cells[column].mean()), scale * float(se))


def _each(cells: pd.DataFrame, column: str, scale: float = 1) -> list[Measured]:
    """Return each cell's value of a column, with the lowest first."""
    return sorted(map(Measured, scale * cells[column], scale * cells[f"{column}_se"]))


def grid_claims(grid: pd.DataFrame) -> list[Claim]:
    """Return what the text says of Figures 1 and 2. `grid` holds the cells of one choice."""
    grid = grid.assign(excess=grid.theta1 - grid.true_theta1, excess_se=grid.theta1_se)
    flat, rising = grid[grid.true_theta1 == 0], grid[grid.true_theta1 > 0]
    best = flat[(flat.detection == 0.8) & (flat.true_escapement >= 1050)]
    steepest = grid[grid.true_theta1 == grid.true_theta1.max()]
    sizes = _each(rising.assign(bias=rising.bias.abs()), "bias", 100)
    constant, changing = "Constant mortality:", "Rising mortality:"
    claims = (
        (f"{constant} fitted θ0, over all cells", f"under {THETA0}", _mean(flat, "theta0")),
        (f"{constant} fitted θ1, over all cells", "over 0.0000", _mean(flat, "theta1")),
        (
            f"{constant} fitted θ0 at a detection of 0.8, with 1,050 fish or more",
            str(THETA0),
            _mean(best, "theta0"),
        ),
        (
            f"{constant} bias of escapement, over all cells (little affected; we take 20), %",
            "-20 to 20",
            _mean(flat, "bias", 100),
        ),
        (
            f"{constant} bias of escapement at the lowest detection, %",
            "over 0",
            _mean(flat[flat.detection == flat.detection.min()], "bias", 100),
        ),
        (
            f"{changing} highest fitted θ0 of any cell (near 0; we take 0.005)",
            "under 0.005",
            _each(rising, "theta0")[-1],
        ),
        (
            f"{changing} fitted minus true θ1, in the cell where it is lowest",
            "over 0.0000",
            _each(rising, "excess")[0],
        ),
        (
            f"{changing} bias of escapement at the highest θ1, %",
            "under 0",
            _mean(steepest, "bias", 100),
        ),
        (
            f"{changing} size of the bias of escapement in the middle cell (mostly within 20), %",
            "at most 20",
            sizes[len(sizes) // 2],
        ),
    )
    return [Claim("Simulations", *claim) for claim in claims]


def table_claims(table: pd.DataFrame) -> Iterator[Claim]:
    """Yield Table 2 and what the text says of it. `table` holds the rows of one choice."""
    rows = {row["parameter"]: row for row in table.to_dict("records")}

    def ours(name: str, column: str) -> Measured:
        value, se = rows[name][column], rows[name][f"{column}_se"]
        return Measured(value, se) if np.isfinite([value, se]).all() else Measured(np.nan, np.nan)

    for name, (*percentiles, cv, bias) in PUBLISHED_TABLE.items():
        symbol = SYMBOLS[name]
        for percent, value in zip((5, 50, 95), percentiles, strict=True):
            stated = f"{value:,.{_DECIMALS[name]}f}" if value else "under 0.000000001"
            subject = f"{symbol}: {percent}th percentile"
            yield Claim("Table 2", subject, stated, ours(name, f"p{percent}"))
        yield Claim("Table 2", f"{symbol}: CV", f"{cv:.3f}", ours(name, "cv"))
        yield Claim("Table 2", f"{symbol}: relative bias", f"{bias:.3f}", ours(name, "bias"))
    for (a, b), value in zip(combinations(PARAMETERS, 2), PUBLISHED_CORRELATIONS, strict=True):
        subject = f"Correlation of {SYMBOLS[a].replace('E', 'e')} and {SYMBOLS[b]}"
        yield Claim("Table 2", subject, f"{value:.2f}", ours(a, f"with_{b}"))
    others = [name for name in PARAMETERS if name != "theta0"]
    for column, words, stated in (("bias", "relative bias", "0.05"), ("cv", "CV", "0.5")):
        found = (ours(name, column) for name in others)
        largest = max(Measured(abs(value), se) for value, se in found)
        yield Claim(
            "Model results", f"Largest {words}, apart from θ0", f"at most {stated}", largest
        )
    subject = "Lower limit of the 90% interval of θ1"
    yield Claim("Model results", subject, "over 0.0000", ours("theta1", "p5"))
    for percent, stated in ((5, "4.1"), (50, "7.3"), (95, "10.1")):
        subject = f"Longevity on day 40: {percent}th percentile, days"
        yield Claim("Model results", subject, stated, ours(LONGEVITY, f"p{percent}"))
