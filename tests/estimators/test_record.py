"""Tests of a season's row in the record, its grade, and the sentences that give its answer."""

from dataclasses import replace
from datetime import date

import pytest
from seasons import make_season, record_of

from spawnest.data.estimate import Result
from spawnest.data.flags import Rank
from spawnest.data.season_data import KnownEscapement
from spawnest.data.season_notes import SeasonNotes
from spawnest.evidence.flags import FLAG_GROUPS, FLAGS, by_rank
from spawnest.reports.answers import answer, beside_usual

DAYS, COUNTS = [280, 290, 300, 310, 320], [0, 100, 200, 50, 0]


def season_of(days=DAYS, counts=COUNTS, **given):
    known = {"survey_life": 10, "survey_life_sd": 2, "detection": 0.5, "detection_sd": 0}
    return make_season(days, counts, **known | given)


def row_of(season, results=(), **notes):
    (entry,) = record_of(results, [season], {season.key: SeasonNotes(**notes)})
    return entry.row


def fitted(season, estimate, lower, upper, *flags):
    return Result(*season.key, "state-space", estimate, lower, upper, 0.9, 5, flags)


def test_the_row_shows_the_work():
    row = row_of(season_of())
    # The counts enclose 3,500 fish-days, and half of the fish were seen.
    assert (row.fish_days, row.estimate, row.peak_count) == pytest.approx((7000, 700, 200))
    assert (row.cv, row.se, row.shared_cv) == pytest.approx((0.2, 140, 0.2))
    assert (row.first_survey, row.last_survey) == (date(2021, 10, 7), date(2021, 11, 16))
    assert (row.basis, row.survey_life, row.detection) == ("trapezoid", 10, 0.5)


@pytest.mark.parametrize(
    ("season", "notes", "grade"),
    [
        (replace(season_of(), known=KnownEscapement(650, source="fence")), {}, 1),
        (replace(season_of(), known=KnownEscapement(650, source="Mark-recapture")), {}, 2),
        (season_of(), {}, 2),
        (season_of(), {"is_aerial": True}, 3),
        (season_of(), {"empty_days": (280, 320)}, 3),
        (season_of(detection=None), {}, 3),
        (season_of(survey_life=8), {}, 3),
        (season_of(counts=[0, 10, 100, 200, 150]), {}, 3),
        (season_of(DAYS[:2], [5, 9]), {}, 4),
        (season_of(DAYS[:1], [5]), {}, 4),
        (season_of(counts=[0, 10, 100, 150, 200]), {}, 4),
        (replace(season_of(), coverage=season_of().coverage * 0.4), {}, 4),
        (replace(season_of(), flags=("survey_life_sd_assumed",)), {}, 3),
        (replace(season_of(), known=KnownEscapement(650)), {}, 5),
    ],
)
def test_grades_follow_the_nuseds_types(season, notes, grade):
    assert row_of(season, **notes).grade == grade


def test_the_answer_is_rounded_and_the_usual_method_is_explained():
    season = season_of(counts=[0, 10, 100, 200, 150])
    row = row_of(season, [fitted(season, 12_345.6, 7_712.3, 19_876.5, "no_tail")])
    assert "about 12,300 fish (90% interval 7,710 to 19,900), from 5 surveys" in answer(row)
    assert "trapezoid) gives 920" in beside_usual(row)
    assert "missed the end of the run" in beside_usual(row)


def test_a_measured_escapement_is_not_rounded():
    row = row_of(replace(season_of(), known=KnownEscapement(12_345, 1_000, "weir")))
    assert ": 12,345 fish" in answer(row)
    assert row.se == pytest.approx(1_000)


def test_the_analyst_chooses_the_method_and_adds_removals():
    season = season_of()
    results = [fitted(season, 900, 600, 1400)]
    assert row_of(season, results).estimate == 900
    row = row_of(season, results, method="trapezoid", broodstock=40, jacks=5, hatchery_share=0.25)
    assert (row.estimate, row.total_return, row.natural_spawners) == pytest.approx((700, 745, 525))


def test_a_chosen_method_that_gives_no_number_is_not_replaced_by_another():
    season = season_of()
    failed = Result(*season.key, "gaussian", None, None, None, 0.9, 5, ("no_curve",))
    for results in ([failed], []):
        row = row_of(season, [fitted(season, 900, 600, 1400), *results], method="gaussian")
        assert (row.method, row.estimate, row.basis) == ("gaussian", None, "")


def test_flags_are_ranked():
    assert len(FLAGS) == sum(map(len, FLAG_GROUPS.values())), "A flag is declared twice."
    ranked = by_rank(["detection_assumed", "no_tail", "implausible_fit"])
    assert list(ranked.items()) == [
        (Rank.DO_NOT_USE, ["implausible_fit"]),
        (Rank.CHECK, ["no_tail"]),
        (Rank.NOTE, ["detection_assumed"]),
    ]
