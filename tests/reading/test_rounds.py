"""Tests of reaches that are walked in rounds, and of names that span several reaches."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from spawnest.reading.drafting import read_survey_bytes, read_surveys

SHAPES = Path(__file__).with_name("shapes")
START = date(2021, 9, 1)


def read(rows, header="date,reach,count"):
    """Read rows of (day number, reach, count, ...)."""
    lines = [
        ",".join([str(START + timedelta(int(day))), f'"{reach}"', *map(str, rest)])
        for day, reach, *rest in rows
    ]
    return read_survey_bytes("\n".join([header, *lines]).encode(), "counts.csv")


def weekly(*days):
    return read((7 * week, *pair) for week, day in enumerate(days) for pair in day.items())


def trapezoid(days, fish, life=12):
    return np.trapezoid(fish, days) / life + (fish[0] + fish[-1]) / 2


def present(season):
    return [one.count / (one.coverage or 1) for one in season.surveys]


def estimate(season, life=12):
    return trapezoid([one.date.toordinal() for one in season.surveys], present(season), life)


def sum_of_own_trapezoids(rows, life=12):
    reaches = {reach for _, reach, _ in rows}
    curves = [sorted((day, n) for day, reach, n in rows if reach == one) for one in reaches]
    return sum(trapezoid(*zip(*curve, strict=True), life) for curve in curves)


def drifting_schedule(rng, interval=7, length=4, drift=1, missed=0.07, timing=5, slow=0, most=6):
    """Return rows for reaches that are walked in a random order, and differ in size and timing.

    A share `slow` of the reaches after the first is walked only in every second round.
    """
    rounds = rng.integers(6, 11)
    starts = interval * np.arange(rounds) + rng.integers(-drift, drift + 1, rounds)
    middle, spread = starts.mean(), interval * rounds / rng.uniform(5, 8)
    rows = []
    for reach in range(rng.integers(2, most + 1)):
        size, peak = rng.uniform(20, 200), middle + rng.normal(0, timing)
        days = np.unique(starts + rng.integers(0, length, rounds))
        if reach and rng.random() < slow:
            days = days[rng.integers(2) :: 2]
        for day in days[rng.random(len(days)) >= missed]:
            count = rng.poisson(size * np.exp(-(((day - peak) / spread) ** 2) / 2))
            rows.append((day, f"R{reach}", count))
    return rows


def test_drifting_schedules_agree_with_the_reaches_own_trapezoids():
    rng = np.random.default_rng(0)
    errors = []
    for _ in range(150):
        rows = drifting_schedule(rng)
        errors.append(estimate(read(rows).seasons[0]) / sum_of_own_trapezoids(rows) - 1)
    assert np.mean(np.abs(errors) <= 0.05) >= 0.95


@pytest.mark.parametrize("offsets", [(0, 1, 2, 2), (0, 1, 2, 3), (0, 3, 4), (0, 2, 4, 6)])
def test_regular_rounds_are_exact_and_skip_nothing(offsets):
    rows = [
        (7 * week + offset, f"R{reach}", count * (reach + 1) + week)
        for week, count in enumerate([1, 9, 30, 14, 2])
        for reach, offset in enumerate(offsets)
    ]
    reading = read(rows)
    (season,) = reading.seasons
    assert [one.date for one in season.surveys] == [START + timedelta(7 * n) for n in range(5)]
    assert estimate(season) == pytest.approx(sum_of_own_trapezoids(rows))
    assert (season.flags, reading.warnings) == ((), ())
    assert any("round" in sentence for sentence in reading.same_day)


def test_overlapping_rounds_keep_their_counts_and_carcasses():
    days = {"A": (0, 6, 14, 21), "B": (3, 10, 16, 23), "C": (7, 11, 18, 25)}
    rows = [(day, reach, 10, 1) for reach in days for day in days[reach]]
    (season,) = read(rows, "date,reach,live,new dead").seasons
    assert [(one.count, one.new_dead) for one in season.surveys] == [(30, 3)] * 4
    assert {one.reaches for one in season.surveys} == {frozenset("abc")}
    assert season.flags == ()


def test_a_drifting_round_with_a_missed_reach_is_one_survey():
    reading = read_surveys(SHAPES / "reaches-drifting-and-missed.csv")
    (season,) = reading.seasons
    assert [one.count for one in season.surveys] == [1, 47, 128, 252, 218, 84, 3]
    assert [at for at, one in enumerate(season.surveys) if one.coverage] == [2]
    assert estimate(season) == pytest.approx(431.333, rel=0.05)
    (warning,) = reading.warnings
    assert "'Meadow'" in warning


@pytest.mark.parametrize(
    ("parts", "span"),
    [
        *((("A", "B", "C"), span) for span in ("A-C", "a to c", "A+B+C", "A, B and C", "A-B, C")),
        (("1", "2", "3"), "1-3"),
        (("1", "2", "3"), "1,2,3"),
        (("R1", "R2", "R3"), "R1-R3"),
        (("R1", "R2", "R3"), "R1-3"),
        (("Reach 1", "Reach 2", "Reach 3"), "Reaches 1 to 3"),
        (("Lower", "Middle", "Upper"), "Lower, Middle & Upper"),
        (("Lower", "Middle", "Upper"), "Lower to Upper"),
        (("0.0-1.4", "1.4-2.0", "2.0-3.5"), "0.0-3.5"),
        (("0,0-1,4", "1,4-2,0", "2,0-3,5"), "0,0-3,5"),
        (("RM 0-1", "RM 1-2", "RM 2-4"), "RM 0-4"),
        (("Mouth-Bridge", "Bridge-Falls", "Falls-Lake"), "Mouth-Lake"),
    ],
)
def test_a_span_stands_for_its_reaches(parts, span):
    each = dict(zip(parts, (7, 3, 1), strict=True)) | {"Side channel": 2}
    reading = weekly(each, {span: 50, "Side channel": 4}, each | {span: 11})
    (season,) = reading.seasons
    assert (present(season), season.flags, reading.warnings) == ([13, 54, 13], (), ())
    assert len({one.reaches for one in season.surveys}) == 1


def test_a_reach_outside_a_span_can_be_missed():
    each = {"A": 30, "B": 20, "C": 50}
    (season,) = weekly(each, {"A+B": 100}, each).seasons
    assert present(season) == pytest.approx([100, 200, 100])


def test_a_span_is_never_divided_between_rounds():
    rows = [(0, "A", 1), (1, "B", 1), (4, "A-C", 30), (11, "A", 2), (12, "B", 2), (13, "C", 2)]
    assert [one.count for one in read(rows).seasons[0].surveys] == [2, 30, 6]


def test_a_span_includes_a_reach_that_is_counted_beside_it():
    each = {"A": 3, "B": 2, "C": 5}
    assert present(weekly(each, {"A-C": 40, "A": 9}).seasons[0]) == [10, 40]


@pytest.mark.parametrize(
    "names",
    [
        ("Bridge", "Bridge-Falls", "Falls"),
        ("1-1", "1-2", "1-3"),
        ("1-2", "1-3", "1-4"),
        ("0.0-1.4", "1.4-2.0", "2.0-3.1"),
        ("Lower", "Lower, side channel", "Upper"),
    ],
)
def test_a_name_that_only_looks_like_a_span_is_a_reach(names):
    reading = weekly(*[dict(zip(names, (5, 7, 20), strict=True))] * 3)
    assert (present(reading.seasons[0]), reading.warnings) == ([32] * 3, ())


def test_the_carcasses_of_a_subtotal_are_counted_once():
    rows = [(0, "A", 5, 1), (0, "B", 5, 2), (0, "A+B", 10, 3), (0, "C", 1, 4), (7, "A-C", 9, 6)]
    (season,) = read(rows, "date,reach,live,new dead").seasons
    assert [(one.count, one.new_dead) for one in season.surveys] == [(11, 7), (9, 6)]


def test_a_blank_reach_name_is_a_warning():
    (warning,) = read_surveys(SHAPES / "one-blank-reach-name.csv").warnings
    assert "row 10" in warning


def test_names_that_hardly_recur_scale_nothing_up():
    reading = weekly(*({f"N{week}": 5, f"S{week}": 5} for week in range(12)))
    assert present(reading.seasons[0]) == [10] * 12
    assert any("only once" in warning for warning in reading.warnings)


def test_reaches_in_alternate_weeks_are_added_with_a_warning():
    reading = weekly(*[{"Lower": 5}, {"Upper": 2}] * 3)
    assert present(reading.seasons[0]) == [7] * 3
    assert "--column reach=" in reading.warnings[0]


def test_a_large_expansion_is_stated():
    pairs = [{f"R{week}": 5, f"R{(week + 1) % 14}": 5} for week in range(14)]
    assert any("multiplied by 7" in warning for warning in weekly(*pairs).warnings)
