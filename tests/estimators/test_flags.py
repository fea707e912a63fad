from dataclasses import replace

import numpy as np
import pytest
from seasons import make_season

from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.rules import quality_flags
from spawnest.reading.drafting import read_survey_bytes

WEEKLY = [280, 287, 294, 301, 308]


@pytest.mark.parametrize(
    ("days", "counts", "flags"),
    [
        (WEEKLY, [1, 20, 60, 30, 2], set()),
        (WEEKLY[:4], [1, 20, 60, 2], {"few_surveys"}),
        (WEEKLY, [30, 50, 60, 30, 2], {"no_rise"}),
        (WEEKLY, [1, 20, 60, 50, 30], {"no_tail"}),
        (WEEKLY, [60, 50, 30, 9, 2], {"no_rise", "peak_first"}),
        (WEEKLY, [1, 9, 30, 50, 60], {"no_tail", "peak_last"}),
        ([280, 287, 294, 308, 315], [1, 20, 60, 30, 2], {"long_gap"}),
        ([240, 280, 287, 294, 301], [0, 0, 60, 30, 2], set()),
        (WEEKLY, [0, 0, 0, 0, 0], {"no_fish"}),
        ([280, 280], [5, 6], {"single_survey", "few_surveys"}),
    ],
)
def test_quality_flags(days, counts, flags):
    assert set(quality_flags(make_season(days, counts))) == flags


def test_coverage_under_80_percent_is_flagged():
    season = make_season(WEEKLY, [1, 20, 60, 30, 2])
    assert not quality_flags(replace(season, coverage=np.full(5, 0.8)))
    assert quality_flags(replace(season, coverage=np.full(5, 0.79))) == ("low_coverage",)


def test_a_cell_wins_then_the_option_then_a_flagged_assumption():
    text = b"date,count,detection,survey_life\n2021-10-01,5,0.5,9\n2021-10-08,9,,\n"
    (season,) = read_survey_bytes(text, "counts.csv").seasons
    told = fill_blanks(
        season, Assumptions.of(survey_life=12, survey_life_sd=1, detection=0.8, detection_sd=0.1)
    )
    assert (told.detection.tolist(), told.survey_life, told.flags) == ([0.5, 0.8], 9, ())
    untold = fill_blanks(season, Assumptions())
    assert untold.detection.tolist() == [0.5, 1]
    assert (untold.survey_life_cv, untold.detection_cv) == pytest.approx((0.27, 0.25))
    assert set(untold.flags) == {
        "detection_assumed",
        "detection_sd_assumed",
        "survey_life_sd_assumed",
    }
