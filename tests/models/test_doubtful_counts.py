"""One count is set aside if the survey life cannot explain it, and real pulses are kept."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from seasons import EXAMPLE, make_season

from spawnest.data.stated import Assumptions
from spawnest.evidence.filling import fill_blanks
from spawnest.models.default import doubtful_counts, model
from spawnest.models.default.doubtful_counts import believed, doubtful_survey
from spawnest.reading.drafting import read_surveys
from spawnest.reading.options import ReadOptions
from spawnest.studies.validation.weir_series import pink_series

MEANT = (2, 30, 140, 420, 610, 480, 210, 60, 8, 0)


def weekly(*counts, survey_life=12):
    return make_season(250 + 7 * np.arange(len(counts)), counts, survey_life=survey_life)


def mistyped(place, count):
    return weekly(*MEANT[:place], count, *MEANT[place + 1 :])


def read(path, life):
    seasons = read_surveys(path, ReadOptions()).seasons
    return [fill_blanks(season, Assumptions.of(survey_life=life)) for season in seasons]


@pytest.mark.parametrize(("place", "count"), [(3, 4200), (4, 6100), (5, 4800), (6, 2100), (4, 6)])
def test_a_slipped_digit_is_doubted(place, count):
    assert doubtful_survey(mistyped(place, count)) == place


@pytest.mark.parametrize(
    "counts",
    [
        MEANT,
        (2, 30, 140, 420, 6100, 4000, 900, 60, 8, 0),
        (0, 0, 37, 0, 0),
        (0, 1, 370, 0, 0),
        (1, 0, 2, 6, 0, 1, 3, 0),
        (2, 30, 140, 420, 6100),
        (0, 0, 0, 0, 0),
        (40,),
    ],
    ids=["clean", "pulse", "only", "nearly only", "small", "last", "no fish", "one survey"],
)
def test_counts_that_could_be_right_are_believed(counts):
    season = weekly(*counts)
    assert believed(season) is season


def test_the_doubt_comes_from_the_survey_life():
    counts = mistyped(4, 6100).counts
    assert doubtful_survey(weekly(*counts, survey_life=4)) is None
    assert doubtful_survey(weekly(*counts, survey_life=None)) is None


def test_the_user_can_have_every_count_believed():
    assert doubtful_survey(replace(mistyped(4, 6100), believe_counts=True)) is None


def test_the_pulses_of_clemens_creek_are_kept():
    pulsed = [season for season in read(EXAMPLE, 15.5) if season.key.season in {2017, 2022}]
    assert [doubtful_survey(season) for season in pulsed] == [None, None]


def test_the_noisy_counts_of_irish_creek_are_kept(published):
    seasons = read(published("spawnest-2017/auto_load.csv"), 18.1)
    seasons += [one.season for one in pink_series() if one.season.key[::3] == ("IRISH", 1990)]
    assert [doubtful_survey(season) for season in seasons] == [None, None]


def test_no_new_carcass_is_lost_with_the_survey():
    new_dead = np.array([0, 0, 1, 5, 40, np.nan, 90, 70, 20, 3])
    kept = believed(replace(mistyped(4, 6100), new_dead=new_dead))
    assert kept.counts.tolist() == [*MEANT[:4], *MEANT[5:]]
    np.testing.assert_array_equal(kept.new_dead, [0, 0, 1, 5, np.nan, 130, 70, 20, 3])
    assert believed(kept) is kept


def test_a_count_is_believed_if_its_fish_are_later_found_dead():
    new_dead = np.array([0, 0, 1, 5, 40, 5800, 400, 70, 20, 3.0])
    assert doubtful_survey(replace(mistyped(4, 6100), new_dead=new_dead)) is None


def test_a_pulse_fades_as_the_erlang_lives_of_the_default_model():
    season = make_season([100, 104, 110], [0, 1000, 0], survey_life=12, detection=1)
    alive = stats.gamma(model.STAGES, scale=12 / model.STAGES).sf
    age = 4 * doubtful_counts._PULSE_AGE
    expected = 1000 * alive(age + 6) / alive(age)
    assert doubtful_counts._survivors(season, 12)[2] == pytest.approx(expected)
