"""A question is open if another fair reading would change a number, and only then."""

import pytest
from reading.mapped import by_reach, by_week, counts, flagged, read

from spawnest.errors import InputError
from spawnest.reading.mapping.editing import as_yaml

RUN = [0, 40, 180, 260, 90, 6, 0]
LOWER, UPPER = [0, 10, 40, 60, 35, 8, 0], [0, 5, 20, 40, 25, 4, 0]
BOTH = [a + b for a, b in zip(LOWER, UPPER, strict=True)]


def question_of(reading):
    (question,) = reading.questions
    assert reading.warnings[0] == str(question)
    assert "In a mapping" in str(question)
    return question


@pytest.mark.parametrize(
    "table",
    [
        by_week("date,count", RUN),
        by_week("date,count", [1, 5, 20, 60, 90, 95, 96]),
        by_week("date,live,qq", RUN, [12, 11, 10, 9, 9, 8, 7]),
        by_week("date,live,qq", RUN, [40, 41, 41, 42, 42, 43, 44]),
        by_week("date,live,Flow (cfs),jacks", RUN, [90, 300, 800, 900, 400, 200, 95], LOWER),
        by_week("date,live,observer", RUN, "ABABABA"),
        by_reach(**{"Reach 11": LOWER, "Reach 12": UPPER}),
        by_reach(**{"North Fork": [*LOWER[:3], *[None] * 4], "South Fork": UPPER}),
    ],
)
def test_a_clear_table_asks_nothing(table):
    assert read(table).questions == ()


def test_an_unused_column_of_counts_flags_only_the_seasons_in_which_it_has_fish():
    table = by_week("stream,date,live,qq", RUN, LOWER, first="Elk,")
    table += by_week("", RUN, [0] * 7, first="Fir,")
    reading = read(table)
    assert "'qq' is not used" in question_of(reading).text
    assert (flagged(reading), counts(reading)) == (["Elk 2021"], RUN * 2)
    assert flagged(read(table, "ignore: qq")) == []
    added = read(table, "columns: {count: live+qq}")
    assert (flagged(added), counts(added)[3]) == ([], 320)


@pytest.mark.parametrize("what", ["live", "new redds"])
@pytest.mark.parametrize("name", ["Both", "Whole thing", "qq"])
def test_a_row_of_sums_is_counted_once_whatever_its_name(what, name):
    reading = read(by_reach(what, Lower=LOWER, Upper=UPPER, **{name: BOTH}))
    assert (sum(counts(reading)), reading.questions) == (sum(BOTH), ())


def test_a_subtotal_and_a_sum_with_one_slip_are_found():
    assert sum(counts(read(by_reach(A=LOWER, B=UPPER, Valley=BOTH, C=RUN)))) == sum(BOTH + RUN)
    reading = read(by_reach(A=LOWER, B=UPPER, Valley=[*BOTH[:3], 101, *BOTH[4:]]))
    assert "'Valley' is the sum" in question_of(reading).text
    assert counts(reading) == BOTH


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("Water temp (C)", [12, 11, 10, 9, 8, 7, 6]),
        ("Flow (cfs)", [150, 140, 180, 220, 260, 300, 280]),
        ("Carcasses", [0, 0, 3, 12, 25, 30, 10]),
        ("qq", [4100, 4350, 5200, 5600, 5150, 4000, 3900]),
        ("qq", [1.1, 1.4, 0.9, 1.2, 1, 0.2, 2.5]),
    ],
)
def test_a_row_of_measurements_is_not_added_to_the_fish(name, numbers):
    table = by_reach(Lower=LOWER, Upper=UPPER, **{name: numbers})
    assert name in question_of(reading := read(table)).text
    assert (counts(reading), flagged(reading)) == (BOTH, ["2021"])
    assert sum(counts(read(table, f"confirmed: ['{name} is a reach']"))) > sum(BOTH)


def test_a_level_row_with_no_other_sign_is_kept_and_asked_about():
    reading = read(by_reach(Lower=LOWER, Upper=UPPER, qq=[12, 11, 10, 9, 8, 7, 6]))
    assert ("'qq'" in question_of(reading).text, counts(reading)[0]) == (True, 12)


@pytest.mark.parametrize("header", ["new redds", "New redds (cumulative)"])
def test_a_running_total_of_redds_gives_its_last_number(header):
    table = by_week(f"date,{header}", [0, 15, 65, 95, 100, 100])
    assert "running total" in question_of(reading := read(table)).text
    assert sum(counts(reading)) == 100
    assert flagged(read(table, "running_totals: new_redds")) == []
    assert sum(counts(read(table, "confirmed: [new_redds is no running total]"))) == 375


def test_redds_that_are_still_rising_keep_their_sum():
    reading = read(by_week("date,new redds", [0, 5, 15, 30, 50]))
    assert (sum(counts(reading)), flagged(reading)) == (100, ["2021"])


def test_a_running_total_of_carcasses_is_found_once_the_live_fish_are_gone():
    dead = [0, 0, 10, 140, 340, 390, 400]
    (season,) = read(by_week("date,live,new dead", RUN, dead)).seasons
    assert sum(one.new_dead for one in season.surveys) == 400
    assert read(by_week("date,live,new dead", sorted(RUN), dead)).questions == ()


@pytest.mark.parametrize(("header", "factor"), [("Live (x100)", 100), ("Live (thousands)", 1000)])
def test_a_multiple_in_a_header_is_applied_and_asked_about(header, factor):
    table = by_week(f"date,{header}", [0, 1.5, 3])
    assert "unit" in question_of(reading := read(table)).text
    assert counts(reading) == [0, 1.5 * factor, 3 * factor]
    assert counts(read(table, "units: {count: fish}")) == [0, 1.5, 3]


def test_a_rate_and_a_life_in_weeks_are_asked_about():
    assert "unit" in question_of(read(by_week("date,Live/100 m", RUN))).text
    reading = read(by_week("date,live,Survey life (weeks)", RUN, [2] * 7))
    assert (reading.seasons[0].values["survey_life"], flagged(reading)) == (14, ["2021"])


@pytest.mark.parametrize("name", ["Uper", "Upepr", "Uppper"])
def test_a_misspelt_reach_is_joined_and_asked_about(name):
    halves = {"Upper": [*UPPER[:4], None, None, None], name: [*[None] * 4, *UPPER[4:]]}
    reading = read(by_reach("new redds", Lower=LOWER, **halves))
    assert name in question_of(reading).text
    assert {one.reach for one in reading.seasons[0].reach_counts} == {"Lower", "Upper"}


@pytest.mark.parametrize("name", ["Aldr Creek", "Alder Cr", "Alder-Creek"])
def test_a_misspelt_stream_stays_apart_until_it_is_renamed(name):
    table = by_week("stream,date,live", RUN, first="Alder Creek,") + f"|{name},2021-10-30,0"
    assert len(flagged(read(table))) == 2
    assert counts(renamed := read(table, f"rename: {{{name}: Alder Creek}}")) == [*RUN, 0]
    assert renamed.questions == ()


def test_a_year_far_from_the_others_can_be_corrected():
    table = by_week("date,live", RUN).replace("2021-10-13", "2012-10-13")
    assert question_of(read(table)).answers[1].edit == {"rename": {"2012-10-13": "2021-10-13"}}
    assert counts(read(table, "rename: {2012-10-13: 2021-10-13}")) == RUN


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (by_week("date,count", RUN), "alder_redds.csv"),
        (by_week("Dead pitch 2021|date,count", RUN), "file.csv"),
        (by_week("date,count", RUN) + "||All numbers are smolts.", "file.csv"),
    ],
)
def test_a_sign_that_other_things_were_counted_is_asked_about(table, name):
    assert "not of spawners" in question_of(read(table, name=name)).text
    assert read(table, "cells: live", name).questions == ()
    assert read(table.replace("count", "live"), name=name).questions == ()


def test_a_table_of_carcasses_alone_gives_no_estimate():
    with pytest.raises(InputError, match="Carcasses alone give no estimate"):
        read(by_week("date,count", RUN), "cells: new_dead")


def test_a_redd_under_two_reaches_counts_once_unless_each_reach_numbers_its_own():
    rows = [f"2021-10-0{1 + n % 3},A,R{n}" for n in range(10)]
    reading = read("|".join(["date,reach,redd id", *rows, "2021-10-09,B,R3"]))
    assert ("two reaches" in question_of(reading).text, sum(counts(reading))) == (True, 10)
    both = read("|".join(["date,reach,redd id", *rows, *(x.replace(",A", ",B") for x in rows)]))
    assert (both.questions, sum(counts(both))) == ((), 20)


def test_places_within_reaches_add_up():
    places = {"A,x1,": LOWER, "A,x2,": UPPER, "B,y1,": RUN, "B,y2,": LOWER}
    table = "reach,qq,date,live" + "".join(by_week("", x, first=k) for k, x in places.items())
    assert counts(read(table))[3] == 60 + 40 + 260 + 60


@pytest.mark.parametrize("headers", ["Coho adults,Chum adults", "# Coho,# Chum", "Chinok,Chum"])
def test_each_species_has_its_own_column(headers):
    reading = read(by_week(f"date,{headers}", LOWER, UPPER))
    assert sorted(sum(x.count for x in one.surveys) for one in reading.seasons) == [94, 153]
    assert reading.questions == ()


@pytest.mark.parametrize(
    "table",
    [
        "stream,50,51,52,53-1,2|Elk,1,2,3,4,5",
        "week,live|50,1|51,2|52,3|1,4|2,5",
    ],
)
def test_weeks_run_on_over_new_year(table):
    (season,) = read(table, "season: 2021").seasons
    days = [one.date.toordinal() for one in season.surveys]
    assert (season.key.season, [one.count for one in season.surveys]) == (2021, [1, 2, 3, 4, 5])
    assert days == list(range(days[0], days[0] + 35, 7))


def test_the_questions_come_first_by_weight_and_none_is_cut_off():
    extra = [[count * (n + 1) + n for count in UPPER] for n in range(14)]
    extra = [[0, *own[1:]] for own in extra]
    table = by_week(",".join(["date,live", *(f"q{'q' * n}" for n in range(14))]), RUN, *extra)
    reading = read(table + "|2021-10-30,~5")
    assert len(reading.questions) == 14
    assert f"'{'q' * 14}'" in reading.warnings[0]
    assert "is read as 5" in reading.warnings[14]


@pytest.mark.parametrize(("word", "value"), [("Water temperature", 11), ("qq zz", 11.5)])
def test_a_measurement_among_the_counts_of_a_day_is_not_added_to_them(word, value):
    rows = (
        f"2021-10-{1 + 4 * at:02},Live adult count,{fish},count|"
        f"2021-10-{1 + 4 * at:02},{word},{value},deg C"
        for at, fish in enumerate(RUN)
    )
    reading = read("|".join(["date,parameter,count,unit", *rows]))
    assert counts(reading) == RUN
    assert word in question_of(reading).text


def test_columns_that_add_up_to_the_count_or_are_its_running_total_ask_nothing():
    assert not read(by_week("date,Live M,Live F,Total Live", LOWER, UPPER, BOTH)).questions
    fish = [0, 5, 40, 180, 260, 90, 30, 6, 2, 0]
    rows = (f"2021-10-{1 + 3 * at:02},{x},{sum(fish[:at])}" for at, x in enumerate(fish))
    assert not read("|".join(["date,live,qq", *rows])).questions


def test_an_unused_column_can_be_answered_as_new_redds():
    table = by_week("date,live,qq", RUN, UPPER)
    assert "`columns: {new_redds: qq}`" in str(question_of(read(table)))
    (season,) = read(table, "columns: {new_redds: qq}").seasons
    assert [one.counts["new_redds"] for one in season.reach_counts] == UPPER


@pytest.mark.parametrize(("start", "asks"), [(1.2, False), (0.4, True)])
def test_redds_in_stretches_add_up_unasked_only_if_the_stretches_do_not_overlap(start, asks):
    rows = (
        f"2021-10-{day},{stretch},{redds}"
        for day in (10, 20, 30)
        for stretch, redds in (("0,1.2", day), (f"{start},2.5", 3))
    )
    reading = read("|".join(["date,RM_Lower,RM_Upper,new redds", *rows]))
    assert [one.counts["new_redds"] for one in reading.seasons[0].reach_counts] == [13, 23, 33]
    assert bool(reading.questions) == asks


def test_many_columns_of_words_make_one_question():
    rows = (
        f"2021-10-{10 + n // 4},R{n},{'ab'[n % 2]},{'cd'[n % 2]},{'gh'[n % 2]}" for n in range(16)
    )
    table = "|".join(["date,redd_id,qq,ww,zz", *rows])
    assert "`describe: [qq, ww, zz]`" in str(question_of(read(table)))
    assert not read(table, "describe: [qq, ww, zz]").questions


def test_the_remark_of_a_row_without_a_count_is_not_warned_of():
    reading = read("date,live,notes|2021-10-01,3,|2021-10-08,n/s,no survey|2021-10-15,9,")
    assert not any("the count is used" in text for text in reading.warnings)


def answered(table, question, meaning):
    (edit,) = (one.edit for one in question.answers if meaning in one.meaning)
    return read(table, "\n".join(as_yaml(edit)))


def test_an_unused_column_beside_redds_can_be_the_live_fish():
    table = by_week("date,new redds,qq", LOWER, RUN)
    reading = answered(table, question_of(read(table)), "live fish")
    assert [one.count for one in reading.seasons[0].surveys] == RUN


def test_several_columns_of_redds_are_offered_together():
    table = by_week("date,Coho redds,Steelhead redds", LOWER, UPPER)
    with pytest.raises(InputError) as refusal:
        read(table)
    seasons = answered(table, refusal.value.questions[0], "one species").seasons
    redds = {one.key.species: sum(x.count for x in one.reach_counts) for one in seasons}
    assert redds == {"Coho": sum(LOWER), "Steelhead": sum(UPPER)}


@pytest.mark.parametrize("name", ["sh_carcass", "Dead"])
def test_new_carcasses_of_one_species_do_not_cost_the_other_species(name):
    table = by_week("date,live_chinook,adult_sh,sh_carcass", RUN, LOWER, UPPER)
    seasons = {
        one.key.species: one for one in read(table, f"columns: {{new_dead: {name}}}").seasons
    }
    assert [one.count for one in seasons["sh"].surveys] == LOWER
    assert [one.new_dead for one in seasons["sh"].surveys] == UPPER
    assert not any(one.new_dead for one in seasons["chinook"].surveys)
