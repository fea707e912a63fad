"""Tagged carcasses and closed mark-recapture studies."""

import numpy as np
import pandas as pd
import pytest
from documents import text_of
from reading.mapped import read

import spawnest
from spawnest.data.season import ReachCount, Season, SeasonKey, date_of
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.tags.chapman import chapman
from spawnest.evidence.tags.cjs import cjs
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")

QUICK = FitOptions(effort="quick")
LIMITS = ["estimate", "lower", "upper"]


@pytest.mark.parametrize(
    ("name", "agency"),
    [
        ("Butte_2020", (1188, 1043, 1434)),
        ("FR_2021", (9592, 9163, 10032)),
        ("SRwinter_2021", (6050, 5851, 6280)),
    ],
)
def test_the_agencys_estimates_are_reproduced(published, name, agency):
    histories, chops = (published(f"carcass-tags/{name}_{x}.csv") for x in ("CH", "Chops"))
    row = spawnest.estimate(histories, layout="histories", chops=chops).iloc[0]
    assert (row.method, row.season) == ("cjs", int(name[-4:]))
    assert row.estimate == pytest.approx(agency[0], rel=0.002)
    assert [row.lower, row.upper] == pytest.approx(agency[1:], rel=0.04)


def finds(rng, fish=1500, days=range(0, 84, 7), p=0.4, tagged=0.5):
    """Yield the day, the tag and the chop of each find. A carcass lasts 14 days on average."""
    came = rng.normal(35, 11, fish)
    gone, is_tagged = came + rng.exponential(14, fish), rng.random(fish) < tagged
    is_there = np.ones(fish, bool)
    was_found = ~is_there
    for day in days:
        found = is_there & (came < day) & (day < gone) & (rng.random(fish) < p)
        chopped = found & (~is_tagged | (was_found & (rng.random(fish) < 0.5)))
        for at in np.flatnonzero(found):
            yield day, f"T{at}" * int(is_tagged[at]), bool(chopped[at])
        is_there, was_found = is_there & ~chopped, was_found | found


def table_of(found):
    rows = [(str(date_of(280 + day, 2021)), *others) for day, *others in found]
    return pd.DataFrame(rows, columns=["date", "tag", "chopped"])


def season_of(kind, counts):
    own = tuple(ReachCount(kind, date_of(280 + day, 2021), *others) for day, *others in counts)
    return fill_blanks(Season(SeasonKey("", "", "", 2021), (), reach_counts=own), Assumptions())


UNEQUAL = (0, 7, 14, 21, 26, 35, 49, 56, 60, 70, 77)


@pytest.mark.parametrize(("fish", "days"), [(1500, range(0, 84, 7)), (500, UNEQUAL)])
def test_the_interval_of_cjs_covers_the_truth(fish, days):
    rng, covered = np.random.default_rng(1), []
    for _ in range(200):
        counts = ((d, x, {"found": 1, "chopped": c}) for d, x, c in finds(rng, fish, days))
        found = cjs(season_of("tags", counts), QUICK)
        covered.append(found.lower <= fish <= found.upper)
    assert 0.85 <= np.mean(covered) <= 0.95


@pytest.mark.parametrize(("fish", "marked", "examined"), [(5000, 400, 600), (600, 60, 90)])
def test_the_interval_of_chapman_covers_the_truth(fish, marked, examined):
    covered = []
    for both in np.random.default_rng(1).hypergeometric(marked, fish - marked, examined, 1000):
        numbers = {"marked": marked, "examined": examined, "recaptured": both}
        found = chapman(season_of("marks", [(0, "", numbers)]), QUICK)
        covered.append(found.lower <= fish <= (found.upper or np.inf))
    assert 0.85 <= np.mean(covered) <= 0.95


def test_finds_and_histories_with_intervals_give_one_estimate():
    table = table_of(finds(np.random.default_rng(2), days=UNEQUAL[2:]))
    tagged = table[table.tag != ""].assign(code=lambda x: x.chopped + 1)
    histories = tagged.pivot_table("code", "tag", "date", fill_value=0).astype(int)
    histories.columns = range(1, 10)
    chops = table[table.tag == ""].groupby("date").size()
    options = {"layout": "histories", "chops": [*chops], "season": 2021}
    by_find = spawnest.estimate(table).estimate[0]
    unequal = spawnest.estimate(
        histories.reset_index(), intervals=np.diff(UNEQUAL[2:]) / 7, **options
    )
    assert unequal.estimate[0] == pytest.approx(by_find)
    assert spawnest.estimate(histories.reset_index(), **options).estimate[0] != pytest.approx(
        by_find, rel=0.01
    )
    again = pd.DataFrame(
        tidy_rows(read(table.to_csv(index=False).encode()).seasons), columns=TIDY_COLUMNS
    )
    assert spawnest.estimate(again).estimate[0] == by_find


def test_a_survey_that_takes_two_days_is_one_survey():
    found = [*finds(np.random.default_rng(3))]
    spread = [(day + (int(tag[1:] or at) % 2), tag, x) for at, (day, tag, x) in enumerate(found)]
    one_day, two_days = (spawnest.estimate(table_of(one)).iloc[0] for one in (found, spread))
    assert two_days.estimate == pytest.approx(one_day.estimate, rel=0.01)


def test_short_or_thin_studies_are_flagged():
    def flags(**how):
        return spawnest.estimate(table_of(finds(np.random.default_rng(4), **how)))["flags"][0]

    assert flags() == ""
    assert "tags_began_late" in flags(days=range(35, 84, 7))
    assert "tags_ended_early" in flags(days=range(0, 42, 7))
    assert "few_recaptures" in flags(tagged=0.03)
    assert "no_recaptures" in flags(days=[30, 37])


@pytest.mark.parametrize(
    "table",
    [
        {"season": [2021], "marked": [199], "examined": [299], "recaptured": [29]},
        {"date": ["2021-09-01", "2021-10-01", "2021-10-08"], "marked": [199, None, None]}
        | {"examined": [None, 100, 199], "recaptured": [None, 9, 20]},
    ],
)
def test_chapman_gives_the_formula(table):
    row = spawnest.estimate(pd.DataFrame(table)).iloc[0]
    assert (row.method, row.season, row.estimate, row["flags"]) == ("chapman", 2021, 1999, "")


def test_new_carcasses_are_a_floor_and_few_recaptures_are_flagged():
    study = {"season": [2021], "marked": [19], "examined": [29], "recaptured": [5]}
    assert "few_recaptures" in spawnest.estimate(pd.DataFrame(study))["flags"][0]
    row = spawnest.estimate(pd.DataFrame(study | {"new_dead": [130]})).iloc[0]
    assert (row.estimate, row.lower) == (130, 130)
    assert "at_fish_found" in row["flags"]


@pytest.mark.parametrize(
    ("table", "mapping", "words"),
    [
        (
            "date,tag,chopped|2021-10-01,7,no|2021-10-08,7,yes|2021-10-15,7,no",
            "",
            "row 3 and row 4: the tag '7' was found after its carcass was chopped",
        ),
        ("tag,1,2,3|7,1,2,1|8,1,1,0", "layout: histories", "row 2: the tag '7' was found after"),
        ("tag,1,2,3|7,1,3,0", "layout: histories", "row 2: it needs 3 codes"),
        ("tag,1,2,3|7,1,1,0", "layout: histories|chops: [4, 5]", "has 2 values, but needs 3"),
        ("tag,1,2,3|7,1,1,0", "layout: histories|intervals: [1, 0]", "above 0"),
        ("date,tag,chopped|2021-10-01,7,maybe", "", "Write yes or no"),
        ("year,marked,examined,recaptured|2021,20,90,25", "", "25 fish were recaptured .* 20 were"),
        ("year,marked,examined,recaptured|2021,90,20,25", "", "only 20 were examined"),
    ],
)
def test_bad_input_is_named(table, mapping, words):
    with pytest.raises(InputError, match=words):
        read(table, mapping)


def test_a_column_of_tags_or_marks_beside_live_counts_changes_nothing():
    (season,) = read("date,count,tag,marked|2021-10-01,5,a,1|2021-10-08,9,b,1").seasons
    assert ([one.count for one in season.surveys], season.reach_counts) == ([5, 9], ())


def test_a_closed_study_joins_the_live_counts():
    counts = pd.DataFrame(
        {"date": [f"2021-10-{x:02}" for x in range(1, 31, 6)], "count": [0, 300, 700, 280, 5]}
    )
    study = pd.DataFrame(
        {"date": ["2021-10-20"], "marked": [100], "examined": [120], "recaptured": [9]}
    )
    methods = ["state-space", "chapman", "recommended"]
    rows = spawnest.estimate(
        pd.concat([counts, study]), method=methods, survey_life=12, effort="quick"
    )
    live, marks, both = (rows.iloc[at] for at in range(3))
    assert both.basis == "combined"
    assert live.estimate < both.estimate < marks.estimate
    assert both.upper / both.lower < marks.upper / marks.lower


@pytest.mark.slow
def test_a_project_keeps_the_chops_and_invents_no_dates(spawnest, published, tmp_path):
    histories, chops = (published(f"carcass-tags/Butte_2020_{x}.csv") for x in ("CH", "Chops"))
    spawnest("init", "--empty", project := tmp_path / "butte")
    spawnest(
        "add", histories, "--layout=histories", f"--chops={chops}", "--stream=Butte", cwd=project
    )
    spawnest("run", cwd=project)
    (row,) = pd.read_csv(project / "results/record.csv").itertuples()
    assert (row.season, round(row.estimate), row.basis, row.grade) == (2020, 1188, "cjs", 2)
    assert pd.isna(row.first_survey)
    assert "Cormack-Jolly-Seber" in text_of(project / "results/report.docx")
    assert "Jolly-Seber" in spawnest("export", "nuseds", cwd=project).stdout
