"""The Irish Creek example of Simonis and Caldwell (2017), with parameters of known likelihood."""

from spawnest.data.season_data import SeasonData
from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.models.simonis2017.model import Parameters2017
from spawnest.pipeline.published import published_file
from spawnest.reading.drafting import read_surveys

MODEL, START = Parameters2017(0.0583, -5.61, -9.76, -11.355, 0.551, 0.0193, 0.499), 170


def irish_creek() -> SeasonData:
    (season,) = read_surveys(published_file("spawnest-2017/auto_load.csv")).seasons
    return fill_blanks(
        season,
        Assumptions.of(
            survey_life=18.1, survey_life_sd=1.8, detection=MODEL.rho, detection_sd=0.05
        ),
    )
