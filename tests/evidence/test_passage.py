"""Passage at a weir, a tower or a camera: reading it, filling its gaps, and joining it."""

import csv
import io
import json
import math

import numpy as np
import pandas as pd
import pytest
from documents import text_of
from reading.mapped import read

import spawnest
from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.reading.surveys.tidy_tables import TIDY_COLUMNS, tidy_rows
from spawnest.studies.validation.passage import estimate_gaps, summarise_gaps

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")


def run(year=2021, total=5000, seed=0, stream="Alder"):
    """Return 70 days of a noisy run that peaks on 5 August."""
    days = np.arange(70)
    share = np.exp(-0.5 * ((days - 35) / 9) ** 2)
    share *= np.random.default_rng([year, seed]).gamma(6, size=70)
    dates = pd.Timestamp(year, 7, 1) + pd.to_timedelta(days, "D")
    fish = (total * share / share.sum()).round()
    return pd.DataFrame({"stream": stream, "date": dates.strftime("%Y-%m-%d"), "passage": fish})


def estimate(table, method, **options):
    return spawnest.estimate(table, method=method, effort="quick", **options).iloc[-1]


def record_of(spawnest, table, folder, *options):
    table.to_csv(folder / "weir.csv", index=False)
    spawnest("init", "--empty", "project", cwd=folder)
    spawnest("add", "../weir.csv", *options, cwd=folder / "project")
    spawnest("run", "results/record.csv", "--", "--config", "effort=quick", cwd=folder / "project")
    return pd.read_csv(folder / "project/results/record.csv")


def days_of(reading):
    return [(one.date.day, one.count) for one in reading.seasons[0].reach_counts]


def test_an_uncounted_day_is_no_zero_and_the_line_crosses_it():
    table = pd.DataFrame(
        {"date": ["2021-07-01", "2021-07-02", "2021-07-04"], "passage": [10, None, 40]}
    )
    plain, line = (estimate(table, method) for method in ("passage-sum", "passage-linear"))
    assert (plain.estimate, line.estimate) == (50, 10 + 20 + 30 + 40)
    assert "days_uncounted" in plain["flags"]
    assert estimate(table, "passage-linear", absent_days="zero").estimate == 10 + 5 + 0 + 40


@pytest.mark.parametrize(
    "table",
    [
        "date,passage|2021-07-01,7|2021-07-02,-2",
        "date,passage,passage_down|2021-07-01,10,3|2021-07-02,,2",
        "date,passage,direction|2021-07-01,10,Up|2021-07-01,3,down|2021-07-02,2,DS",
    ],
)
def test_fish_that_go_down_are_subtracted(table):
    assert days_of(read(table)) == [(1, 7), (2, -2)]


def test_a_log_of_single_fish_has_zeros_on_its_absent_days_and_asks():
    table = "date,direction|" + "|".join(
        ["2021-07-01,up"] * 4 + ["2021-07-01,down", "2021-07-03,up"]
    )
    assert days_of(asked := read(table)) == [(1, 3), (2, 0), (3, 1)]
    assert "open_question" in asked.seasons[0].flags
    assert days_of(told := read(table, "absent_days: uncounted")) == [(1, 3), (3, 1)]
    assert not told.questions


def hours(counts, day="2021-07-01"):
    times = [f"{hour}:00" for hour in range(len(counts))]
    return pd.DataFrame({"date": day, "hour": times, "passage": counts, "share_counted": 1 / 6})


def test_sampled_hours_are_expanded_with_the_variance_of_successive_differences():
    counts = np.random.default_rng(1).poisson(20, 24)
    row = estimate(hours(counts), "passage-sum")
    # Wolter's estimator for a systematic sample of 24 of the day's 144 periods.
    variance = (1 - 1 / 6) * 144**2 * (np.diff(counts) ** 2).sum() / (2 * 23) / 24
    assert row.estimate == pytest.approx(6 * counts.sum())
    assert row.upper - row.estimate == pytest.approx(1.645 * math.sqrt(variance), rel=0.03)
    assert "time_sampled" in row["flags"]


def test_a_day_that_lacks_half_its_hours_is_filled_and_not_taken_as_whole():
    table = pd.concat(
        [hours([10] * (12 if day == 3 else 24), f"2021-07-0{day}") for day in range(1, 6)]
    )
    assert estimate(table, "passage-sum").estimate == pytest.approx(4.5 * 1440)
    assert estimate(table, "passage-linear").estimate == pytest.approx(5 * 1440)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (
            "date,passage|2021-07-01,5|2021-07-01,6|2021-07-02,9",
            "row 2 and row 3: .* more than once",
        ),
        ("date,hour,passage|2021-07-01,1,5|2021-07-01,1,6", "2021-07-01 at 1 is given more"),
        ("date,passage,share_counted|2021-07-01,5,1.5", "row 2: share counted '1.5' is out of"),
        ("date,passage,share_counted|2021-07-01,5,0", "no time was watched"),
        ("date,passage|2021-07-01,5|2021-07-02,many", "row 3: passage 'many' is not a number"),
        ("date,passage,direction|2021-07-01,5,left", "Write up or down"),
    ],
)
def test_bad_rows_are_named(table, words):
    with pytest.raises(InputError, match=words):
        read(table)


def test_a_whole_count_is_reported_as_it_is_less_the_removals():
    total = (table := run()).passage.sum()
    assert estimate(table, "passage").estimate == pytest.approx(total, rel=0.002)
    less = estimate(table, "recommended", removals_above=500, removals_above_sd=50)
    assert less.estimate == pytest.approx(total - 500, rel=0.002)
    assert less.upper - less.lower == pytest.approx(2 * 1.645 * 50, rel=0.15)
    assert estimate(table, "passage-sum", removals_above=500).estimate == total


@pytest.mark.parametrize("lost", [range(30, 37), range(40, 70), range(30)])
def test_other_years_narrow_the_interval_of_a_gap(lost):
    whole = run()
    alone = estimate(whole.drop(lost), "passage")
    years = pd.concat([*map(run, range(2014, 2021)), whole.drop(lost)])
    helped = estimate(years, "passage")
    for row in (alone, helped):
        assert whole.drop(lost).passage.sum() < row.lower < whole.passage.sum() < row.upper
    assert helped.upper / helped.lower < alone.upper / alone.lower
    assert ("no_other_years" in alone["flags"], "no_other_years" in helped["flags"]) == (
        True,
        False,
    )


def with_redds(table, redds):
    """Add five weekly counts that sum to each year's `redds`."""
    rows = [
        {"stream": "Alder", "date": f"{year}-09-{day}", "new_redds": round(total * share)}
        for year, total in redds.items()
        for day, share in zip(
            ("01", "08", "15", "22", "29"), (0.02, 0.3, 0.5, 0.18, 0), strict=True
        )
    ]
    return pd.concat([table, pd.DataFrame(rows)])


@pytest.mark.parametrize("given", [{"fish_per_redd": 2}, {}])
def test_the_weir_calibrates_the_surveys_and_they_help_a_breached_weir(given):
    weirs = pd.concat([*(run(year) for year in range(2015, 2020)), run(2020, 12_000)[:30]])
    table = with_redds(weirs, dict.fromkeys(range(2015, 2020), 1000) | {2020: 2400, 2021: 400})
    rows = spawnest.estimate(table, method="recommended", effort="quick", **given)
    whole, breached, surveyed = (rows.iloc[at] for at in (0, -2, -1))
    assert (whole.basis, breached.basis, surveyed.basis) == ("passage", "combined", "redds")
    assert whole.estimate == pytest.approx(5000, rel=0.003)
    # The weirs show five fish for each redd.
    assert surveyed.estimate == pytest.approx(2000, rel=0.15)
    assert "no_fish_per_redd" not in surveyed["flags"]
    alone = estimate(weirs, "passage")
    assert abs(math.log(breached.estimate / 12_000)) < min(
        abs(math.log(alone.estimate / 12_000)), 0.2
    )
    assert breached.upper / breached.lower < alone.upper / alone.lower


def test_the_weir_calibrates_live_counts_of_another_survey_type():
    counts = [
        {"stream": "Alder", "type": "foot", "date": f"{year}-08-{day:02}", "live": round(size * x)}
        for year, size in {2018: 1, 2019: 1, 2020: 1, 2021: 0.5}.items()
        for day, x in zip(range(1, 31, 6), (20, 250, 500, 220, 10), strict=True)
    ]
    weirs = pd.concat(map(run, (2018, 2019, 2020))).assign(type="weir")
    table = pd.concat([pd.DataFrame(counts), weirs])
    rows = spawnest.estimate(table, method="recommended", survey_life=10, effort="quick")
    assert list(rows.survey_type) == ["foot"] * 4
    assert rows.estimate.iloc[-1] == pytest.approx(2500, rel=0.2)


def test_the_grade_follows_the_share_that_was_counted(spawnest, tmp_path):
    years = [run(2017), run(2018), run(2019).drop(range(22, 27)), run(2020).drop(range(30, 38))]
    record = record_of(spawnest, pd.concat([*years, run(2021)[:28]]), tmp_path)
    assert list(record.grade) == [1, 1, 2, 3, 4]
    assert list(record.basis) == ["passage"] * 5
    counted = [one.passage.sum() for one in years]
    assert list(record.estimate[:4] * (1 - record.filled_share[:4])) == pytest.approx(counted)


def test_the_forecast_comes_from_the_passage_so_far():
    table = pd.concat([*map(run, range(2015, 2021)), run(2021, 9000)])
    (early, late) = (
        spawnest.forecast(table, as_of=day, goal=7000, effort="quick").iloc[0]
        for day in ("2021-07-28", "2021-08-15")
    )
    assert (early.last_survey, early.surveys) == ("2021-07-28", 28)
    assert early.arrived < 0.5 < 0.75 < late.arrived
    assert early.lower < late.lower < 9000 < late.upper < early.upper
    assert late.chance > 0.95


def test_the_counts_as_read_give_the_same_estimate():
    table = pd.concat(
        [
            hours(np.arange(24) * day, f"2021-07-0{day}")[: 24 - 12 * (day == 3)]
            for day in range(1, 8)
        ]
    )
    again = pd.DataFrame(
        tidy_rows(read(table.to_csv(index=False).encode()).seasons), columns=TIDY_COLUMNS
    )
    first, second = (
        estimate(one, "passage")[["estimate", "lower", "upper"]] for one in (table, again)
    )
    assert list(first) == pytest.approx(list(second))


MIXED = (
    "date,type,count|2021-07-01,weir,900|2021-07-02,weir,800|2021-07-20,foot,50|2021-07-27,foot,70"
)


def test_rows_of_a_weir_stay_out_until_they_are_named():
    plain = read(MIXED)
    assert [one.count for one in plain.seasons[0].visits] == [50, 70]
    assert "--column passage=NAME" in plain.warnings[0]
    assert days_of(read(MIXED, "columns: {passage: count}")) == [(1, 900), (2, 800)]


def test_a_listed_file_keeps_its_numbers_until_its_passage_is_named(spawnest, tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "a.csv").write_text(
        "date,count,passage\n2021-10-01,0,70\n2021-10-11,120,900\n2021-10-21,0,5\n"
    )

    def record(more):
        entry = f"surveys: [{{file: a.csv, survey_life: 12{more}}}]\nmethods: [trapezoid]\n"
        (tmp_path / "config/config.yaml").write_text(entry)
        spawnest("run", "results/escapement.csv", cwd=tmp_path)
        return pd.read_csv(tmp_path / "results/escapement.csv").set_index("method").estimate

    assert dict(record("")) == {"trapezoid": 100}
    assert "{passage: NAME}" in (tmp_path / "results/clean/warnings.txt").read_text()
    assert record(", columns: {passage: passage}")["passage-sum"] == 975


@pytest.mark.slow
def test_clear_creek_goes_from_raw_files_to_a_record(spawnest, published, tmp_path, pages_of):
    spawnest("init", "--empty", project := tmp_path / "clear")
    names = ["--stream=Clear Creek", "--species=chinook"]
    video = ["--column=passage=count", "--column=direction=passage_direction", "--absent-days=zero"]
    spawnest("add", published("real-truth/clear_video.csv"), *video, names[0], cwd=project)
    spawnest("add", published("real-truth/clear_redds.csv"), *names, cwd=project)
    spawnest("run", "--", "--config", "effort=quick", cwd=project)
    rows = pd.read_csv(project / "results/escapement.csv").query("method == 'passage-sum'")
    record = pd.read_csv(project / "results/record.csv")
    assert list(rows.estimate) == list(record.estimate) == [691, 181, 157, 101, 50]
    assert record.redds.notna().all()
    assert list(record.grade) == [1] * 5
    assert "Clear Creek, chinook, 2017: 50 fish" in pages_of(project / "results/report.docx")[0]


def test_the_summary_says_how_much_was_filled(spawnest, tmp_path):
    run().drop(range(30, 37)).to_csv(tmp_path / "weir.csv", index=False)
    done = spawnest("estimate", "weir.csv", "--output=a.docx", "--format=json", cwd=tmp_path)
    (share,) = (
        x["diagnostics"]["filled_share"]
        for x in json.loads(done.stdout)
        if x["method"] == "passage"
    )
    assert f"About {share:.0%} of the passage was filled in" in text_of(tmp_path / "a.docx")
    printed = spawnest("estimate", "weir.csv", "--format=csv", cwd=tmp_path).stdout
    assert [row["method"] for row in csv.DictReader(io.StringIO(printed))] == [
        "passage-sum",
        "passage",
    ]


@pytest.mark.slow
def test_real_gaps_are_filled_better_than_the_agencies_fill_them(published):
    published("sasap/adfg-sasap-dataset.zip")
    summary = summarise_gaps(estimate_gaps(FitOptions(effort="quick")), 1).query("other_years == 7")
    assert list(summary.gap) == ["flood", "early end", "late start"]
    assert (summary.ratio < [1, 0.85, 1]).all()
    assert summary.coverage.between(0.85, 0.95).all()


def test_a_short_count_from_zero_to_zero_did_not_miss_its_ends():
    days = pd.date_range("2021-08-01", periods=8)
    table = pd.DataFrame({"date": days, "passage": [0, 40, 260, 500, 450, 380, 90, 0]})
    (row,) = spawnest.estimate(table, method="passage-sum").itertuples()
    assert (row.estimate, row.flags) == (1720, "")
