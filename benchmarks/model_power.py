"""Time `power` for the default estimator, and check its resampling against fitting every trial."""

import math
import tempfile
from pathlib import Path

import numpy as np
from measuring import hardware, spawnest

from spawnest.design.model_power import Design, fitted_errors, model_power
from spawnest.design.power import Question, Trials
from spawnest.evidence.estimator import FitOptions

DIRECT_TRIALS = 200


def against_the_direct_way() -> None:
    """Print both powers, for a design that uses pooling and a weir. Fits are at quick effort."""
    trials = Trials(Question(stated_cv=0.3), seed=1)
    design, options = (
        Design(3, 7, "recommended", known_seasons=1),
        FitOptions(effort="quick", cores=2),
    )
    quick = model_power(trials, design, options)
    errors, years = fitted_errors(trials, design, options, DIRECT_TRIALS), trials.question.years
    power = trials.power(trials.runs.escapement[:DIRECT_TRIALS, :years] * np.exp(errors), years)
    se, error = math.sqrt(power * (1 - power) / DIRECT_TRIALS), math.sqrt(np.mean(errors**2))
    print(f"Resampled: {quick.power:.3f} +- {quick.power_se:.3f}, error {quick.season_error:.3f}")
    print(f"Every trial fitted: {power:.3f} +- {se:.3f}, error {error:.3f}")


def main(scratch: Path) -> None:
    print(hardware())
    words = ["power", "--surveys=6", "--spacing=7", "--run-cv=0.2", "--cores=2", "--format=csv"]
    for more in (["--method=state-space"], ["--known-seasons=1", "--carcass-recovery=0.5"]):
        found = spawnest([*words, *more], scratch)
        print(*more, f"{found.seconds:.0f} s:", found.output.splitlines()[-2], flush=True)
    against_the_direct_way()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
