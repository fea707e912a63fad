"""Score the methods for redds on simulated seasons, and time them beside live counts.

Give the word `training` to use the streams on which priors may be chosen.
"""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from measuring import hardware

from spawnest.analysis.estimating import estimate_season
from spawnest.evidence.estimator import FitOptions
from spawnest.parallel import on_cores
from spawnest.studies.validation.designs import planned_years, stream_count
from spawnest.studies.validation.redd_designs import only_redds, redd_season
from spawnest.studies.validation.weir_series import KnownSeason

SEEDS, QUICK = (1, 2, 3), FitOptions(effort="quick")


def score(name: str, cases: Sequence[KnownSeason], method: str) -> float:
    """Print and return the error of a method, with each season fitted alone."""
    results = on_cores(lambda case: estimate_season(case.season, method, QUICK), cases, 2)
    pairs = [(r, case.truth) for r, case in zip(results, cases, strict=True) if r.estimate]
    errors = np.log([(result.estimate or 0) / truth for result, truth in pairs])
    covered = np.mean([(r.lower or 0) <= truth <= (r.upper or np.inf) for r, truth in pairs])
    error = float(np.sqrt(np.mean(errors**2)))
    figures = f"error {error:.3f}, bias {errors.mean():+.2f}, coverage {covered:.1%}"
    print(f"{name}, {method}: {len(pairs)} seasons, {figures}", flush=True)
    return error


def seconds(cases: Sequence[KnownSeason], method: str) -> float:
    began = time.perf_counter()
    for case in cases:
        estimate_season(case.season, method, FitOptions())
    return time.perf_counter() - began


def changed(cases: Sequence[KnownSeason], **values: object) -> list[KnownSeason]:
    return [replace(case, season=replace(case.season, **values)) for case in cases]  # type: ignore[arg-type]


def main(training: bool) -> None:
    print(hardware())
    streams = range(min(stream_count(training), 14))
    years = [(*one, s) for s in SEEDS for n in streams for one in planned_years(n, s, training)]
    for is_noisy in (True, False):
        every = [redd_season(*year, is_noisy) for year in years]
        whole = [only_redds(known) for known in every]
        stopped = [only_redds(known, year[1]) for known, year in zip(every, years, strict=True)]
        for name, cases in (("whole", whole), ("stopped", stopped)):
            name += ", noisy counts" * is_noisy
            of_sum, _, of_model = (
                score(name, cases, m) for m in ("redd-sum", "redd-gaussian", "redds")
            )
            print(f"  redds / redd-sum: {of_model / of_sum:.2f}")
    live = changed(every, redds=(), new_dead=None)
    score("Live fish alone", live, "state-space")
    score("Live fish and carcasses", changed(every, redds=()), "state-space")
    score("Redds alone", every, "redds")
    score("All three", every, "recommended")
    ratio = seconds(whole[:40], "redds") / seconds(live[:40], "state-space")
    print(f"A season of redds takes {ratio:.2f} times as long as one of live counts")


if __name__ == "__main__":
    main("training" in sys.argv)
