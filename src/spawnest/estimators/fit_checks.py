"""Whether a finished fit makes sense as a salmon run."""

import math
from collections.abc import Sequence

from spawnest.estimators.estimate import Estimate
from spawnest.inference.chain import Job, Point, best
from spawnest.inference.histories import draw_histories
from spawnest.model.memo import LEAD_DAYS, memo_process
from spawnest.model.pulsed import PARAMETERS
from spawnest.surveys.assumptions import SeasonData

_PLAUSIBLE_LIVES = (3.0, 60.0)


def _check_life(season: SeasonData, life: float) -> Estimate:
    given = season.survey_life
    shortest, longest = (given / 2, given * 2) if math.isfinite(given) else _PLAUSIBLE_LIVES
    flags = () if shortest <= life <= longest else ("implausible_fit",)
    return Estimate(flags=flags, diagnostics={"fitted_survey_life": life})


def check_pulsed(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    drawn = draw_histories(job.problem, profile, 50, job.controls.particles, job.rng("check"))
    log_life = drawn.parameters[:, PARAMETERS.index("log_survey_life")]
    return _check_life(season, math.exp(log_life.mean()))


def check_memo(season: SeasonData, job: Job, profile: Sequence[Point]) -> Estimate:
    """Binomial counts are too tidy for real surveys, so this model blames their noise on deaths."""
    process = memo_process(season, season.days[0] - LEAD_DAYS)
    return _check_life(season, process.survey_life(best(profile).parameters))
