"""The Irish Creek example of Simonis and Caldwell (2017), with parameters of known likelihood."""

from spawnest.data.assumptions import Assumptions, fill_blanks
from spawnest.data.season_data import SeasonData
from spawnest.models.simonis2017.model import Parameters2017
from spawnest.pipeline.published import published_file
from spawnest.reading.surveys.reader import read_surveys

MODEL, START = Parameters2017(0.0583, -5.61, -9.76, -11.355, 0.551, 0.0193, 0.499), 170


def irish_creek() -> SeasonData:
    (season,) = read_surveys(published_file("spawnest-2017/auto_load.csv")).seasons
    return fill_blanks(season, Assumptions(18.1, 1.8, MODEL.rho, 0.05))
