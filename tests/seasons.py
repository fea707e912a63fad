"""Seasons and paths that many tests use."""

from datetime import date, timedelta
from pathlib import Path

from spawnest.data.assumptions import Assumptions, fill_blanks
from spawnest.data.season import Season, SeasonKey, Survey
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
    known = Assumptions(**{"survey_life": 12.8, "detection": 0.7} | given)
    return fill_blanks(Season(SeasonKey("Alder", "coho", "", 2021), surveys), known)
