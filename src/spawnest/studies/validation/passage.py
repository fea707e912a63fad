"""Take days out of whole runs at real weirs, and see how well each way of filling them does.

The estimator gets the stream's seven nearest other years. Each gap is placed by those years' mean
timing, so that it says nothing of the season's own.
"""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from spawnest.arrays import BoolArray, FloatArray
from spawnest.data.season import ReachCount, Season, SeasonKey, date_of
from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.passage import PASSAGE
from spawnest.evidence.passage.methods import estimate_among, passage_linear
from spawnest.reports.blocks import Table
from spawnest.seeds import generator
from spawnest.studies.frames import read_frames
from spawnest.studies.validation.real_runs import RealRun, real_streams

GAPS = {
    "flood": ("Seven days lost to a flood", 0.15, 0.75),
    "early end": ("An early end", 0.6, 0.9),
    "late start": ("A late start", 0.1, 0.4),
}
"""Each kind of gap, with the shares of the usual run between which it starts or ends."""
_OTHER_YEARS, _FLOOD_DAYS, _BOOTSTRAPS = 7, 7, 1000
_DAYS = np.arange(600.0)


def _season(run: RealRun, kept: BoolArray | slice = slice(None)) -> SeasonData:
    first = date_of(1, run.year)
    counts = tuple(
        ReachCount(PASSAGE.name, first + timedelta(day - 1), "", {"passage": fish})
        for day, fish in zip(run.days[kept].tolist(), run.passage[kept].tolist(), strict=True)
    )
    key = SeasonKey(run.stream, run.species, "", run.year)
    return fill_blanks(Season(key, (), reach_counts=counts), Assumptions())


def _usual_share(others: Sequence[RealRun]) -> FloatArray:
    """Return the mean share of the run that had passed by each of `_DAYS`."""
    shares = (np.interp(_DAYS, x.days, x.passage.cumsum() / x.escapement, left=0) for x in others)
    return np.asarray(np.mean([*shares], axis=0))


def _cases(runs: Sequence[RealRun], options: FitOptions) -> Iterator[dict[str, object]]:
    whole = {run: _season(run) for run in runs}
    for run in runs:
        others = [one for one in runs if one.year != run.year]
        others = sorted(others, key=lambda one: abs(one.year - run.year))[:_OTHER_YEARS]
        usual, rng = (
            _usual_share(others),
            generator(options.seed, run.location, run.species, run.year),
        )
        for gap, (_, first, last) in GAPS.items():
            day = int(usual.searchsorted(rng.uniform(first, last)))
            kept = {
                "flood": (run.days < day) | (run.days >= day + _FLOOD_DAYS),
                "early end": run.days <= day,
                "late start": run.days >= day,
            }[gap]
            if not (counted := float(run.passage[kept].sum())):
                continue
            season = _season(run, kept)
            share = usual[day] if gap == "early end" else 1 - usual[day - 1]
            agency = passage_linear(season, options).estimate if gap == "flood" else counted / share
            for years in ([whole[one] for one in others], []):
                found = estimate_among(season, years, options)[0]
                yield {
                    **{"location": run.location, "species": run.species, "year": run.year},
                    **{"gap": gap, "other_years": len(years), "truth": run.escapement},
                    **{"counted": counted, "agency": agency, "estimate": found.estimate},
                    **{"lower": found.lower, "upper": found.upper},
                }


def estimate_gaps(options: FitOptions, training: bool = False) -> pd.DataFrame:
    """Return a row for each run, gap and number of other years. By default, on scoring streams."""
    streams = real_streams(training, _OTHER_YEARS + 1)
    return pd.DataFrame(case for runs in streams for case in _cases(runs, options))


def summarise_gaps(cases: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return the errors and the coverage. Standard errors come from resampling whole streams."""
    rows = []
    for (years, gap), own in cases.groupby(["other_years", "gap"], sort=False):
        scores = {x: np.log(own[x] / own.truth) ** 2 for x in ("counted", "agency", "estimate")}
        scores["covered"] = (own.lower <= own.truth) & (own.truth <= own.upper)
        scores |= {"width": np.log(own.upper / own.lower), "cases": own.truth * 0 + 1}
        sums = pd.DataFrame(scores).groupby([own.location, own.species]).sum().to_numpy(float)
        drawn = generator(seed, "gaps").integers(len(sums), size=(_BOOTSTRAPS, len(sums)))
        totals = np.vstack([sums.sum(axis=0), sums[drawn].sum(axis=1)])
        counted, agency, error, coverage, width, _ = (totals / totals[:, -1:]).T
        ratio = np.sqrt(error / agency)
        rows.append(
            {
                **{"gap": gap, "other_years": years, "cases": len(own), "streams": len(sums)},
                **{"counted": counted[0] ** 0.5, "agency": agency[0] ** 0.5},
                **{"error": error[0] ** 0.5, "ratio": ratio[0], "ratio_se": ratio[1:].std()},
                **{"coverage": coverage[0], "coverage_se": coverage[1:].std(), "width": width[0]},
            }
        )
    return pd.DataFrame(rows).sort_values("other_years", ascending=False, kind="stable")


def gaps_table(folder: Path) -> Table:
    """Return the figures in passage.csv."""
    rows = [
        [
            *(GAPS[x["gap"]][0], str(x["other_years"]), str(x["cases"])),
            *(f"{x[name]:.2f}" for name in ("counted", "agency", "error")),
            f"{x['ratio']:.2f} ± {x['ratio_se']:.2f}",
            f"{x['coverage']:.0%} ± {x['coverage_se']:.0%}",
            f"{x['width']:.2f}",
        ]
        for x in read_frames([folder / "passage.csv"]).to_dict("records")
    ]
    headers = ["Gap", "Other years", "Cases", "Error of the count", "Error of the agencies' fill"]
    headers += ["Error", "Error / agencies'", "Coverage", "Width"]
    return Table(headers, rows, range(1, len(headers)))
