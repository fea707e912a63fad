"""Seasons and paths that many tests use."""

from datetime import date, timedelta
from pathlib import Path

from spawnest.analysis.finishing import finish
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.analysis.tasks import Output
from spawnest.data.season import Season, SeasonKey, Survey
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.models.simonis2017.model import Parameters2017

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "resources/example/clemens_creek_sockeye.csv"
PLAIN = ROOT / "tests/reading/inputs/plain.csv"
PLAIN_DAYS = (280, 288, 295, 303, 309, 318, 327, 338)
PLAIN_COUNTS = (2, 11, 27, 61, 48, 66, 37, 19)
PLAIN_START, PLAIN_MODEL = 260, Parameters2017(0.8, -17.5, 12.4, -15.3, 0.04, 0.06, 0.7)


def make_season(days=PLAIN_DAYS, counts=PLAIN_COUNTS, **given):
    surveys = tuple(
        Survey(date(2020, 12, 31) + timedelta(int(day)), float(count))
        for day, count in zip(days, counts, strict=True)
    )
    known = Assumptions.of(**{"survey_life": 12.8, "detection": 0.7} | given)
    return fill_blanks(Season(SeasonKey("Alder", "coho", "", 2021), surveys), known)


def finished_with(results, seasons, methods, notes=None):
    """Finish a plan with invented results in place of those of its tasks."""
    planned = plan(seasons, Request(exactly(*methods), FitOptions(), notes))
    return finish(planned, [Output(results)])


def record_of(results, seasons, notes):
    """Return the record of a request that lists only the methods of these results."""
    return finished_with(results, seasons, [one.method for one in results], notes).record
