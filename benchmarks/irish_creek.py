"""The example of Simonis and Caldwell (2017), at parameters whose likelihood is known."""

from spawnest.model.memo import MemoParameters
from spawnest.project.published import published_file
from spawnest.surveys.assumptions import Assumptions, SeasonData, fill_blanks
from spawnest.surveys.reader import read_surveys

MODEL, START = MemoParameters(0.0583, -5.61, -9.76, -11.355, 0.551, 0.0193, 0.499), 170


def irish_creek() -> SeasonData:
    (season,) = read_surveys(published_file("spawnest-2017/auto_load.csv")).seasons
    return fill_blanks(season, Assumptions(18.1, 1.8, MODEL.rho, 0.05))
