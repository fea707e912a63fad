"""A population's files, read and lined up."""

import numpy as np
import pytest
from openpyxl import Workbook

from spawnest.errors import InputError
from spawnest.pipeline.multi_year_results import History, MultiYearResults, Year
from spawnest.pipeline.population_entries import example
from spawnest.pipeline.populations import line_up
from spawnest.pipeline.stock_settings import Population

YEARS = range(2001, 2013)


def lines(header, row, years=YEARS):
    return "\n".join([header, *(row.format(y=year, n=year - 2000) for year in years)]) + "\n"


GOOD = {
    "escapement": lines("year,escapement", "{y},{n}000"),
    "ages": lines("year,age_3,age_4", "{y},{n},30"),
    "harvest": lines("year,catch", "{y},{n}0"),
    "covariate": lines("year,flow", "{y},{n}.5"),
}


@pytest.fixture
def lined_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(lag=2, options=None, **texts):
        for part, text in (GOOD | texts).items():
            (tmp_path / f"{part}.csv").write_bytes(
                text if isinstance(text, bytes) else text.encode()
            )
        entry = {part: {"file": f"{part}.csv"} | (options or {}).get(part, {}) for part in GOOD}
        entry["covariate"]["lag"] = lag
        return line_up(Population(name="x", **entry), 0.9)

    return read


def test_years_line_up_and_the_covariate_is_lagged(lined_up):
    returns = lined_up(escapement=GOOD["escapement"].replace("2004,4000\n", "")).returns
    assert (returns.first_year, returns.youngest, returns.broods) == (2001, 3, 9)
    assert returns.escapement[2:5] == pytest.approx([3000, np.nan, 5000], nan_ok=True)
    assert (returns.ages[1].tolist(), returns.harvest[1], returns.covariate[0]) == (
        [2, 30],
        20,
        3.5,
    )


@pytest.mark.parametrize(
    "text",
    [
        lines("Coho of Alder Creek\n\nReturn Year;Spawners (fish);Notes", "{y};{n}.000;ok")
        + "Total;78.000\n",
        lines("\ufeffSEASON\tunmarked", "{y}/02\t{n},000", reversed(YEARS)).encode("utf-16"),
        lines("year,wild", '{y}.0,"{n},000"') + "Source: the weir\n",
    ],
)
def test_files_are_read_as_tolerantly_as_surveys(lined_up, text):
    assert lined_up(escapement=text).returns.escapement.tolist() == [1000 * n for n in range(1, 13)]


def test_a_workbook_with_a_sheet_for_each_table(lined_up, tmp_path):
    book = Workbook()
    for name in ("Fish", "Catch"):
        sheet = book.create_sheet(name)
        for row in [("Year", name), *((year, len(name)) for year in YEARS)]:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    content = (tmp_path / "all.xlsx").read_bytes()
    assert set(
        lined_up(harvest=content, options={"harvest": {"sheet": "catch"}}).returns.harvest
    ) == {5}
    with pytest.raises(InputError, match=r"each hold years. Choose with `sheet: NAME`"):
        lined_up(harvest=content)


@pytest.mark.parametrize(
    "text",
    [
        lines("year,age,count", "{y},3,{n}\n,4,30"),
        lines("year,2.0,2.1", "{y},{n},30"),
        lines("year,3.0,4.0,Sampled", "{y},{n},30,60"),
        lines("Year,Age 1.1,Age 1.2,Age 2.1,Age 2.2,Total", "{y},{n},20,10,,0"),
        "year,3,4,Sample size\n"
        + "".join(f"{2000 + n},{n / (n + 30)},{30 / (n + 30)},{n + 30}\n" for n in range(1, 13)),
        "year,age\n"
        + "".join(f"{2000 + n},3\n" * n + f"{2000 + n},4\n" * 30 for n in range(1, 13)),
    ],
)
def test_each_form_of_ages_gives_the_same_fish(lined_up, text):
    assert lined_up(ages=text).returns.ages == pytest.approx(lined_up().returns.ages)


def test_an_interval_or_a_cv_sets_the_observation_error(lined_up):
    text = lines("season,estimate,lower,upper,cv", "{y},1000,500,2000,")
    text = text.replace("2002,1000,500,2000,", "2002,1000,,,0.1").replace(
        "2003,1000,500", "2003,1000,"
    )
    sd = lined_up(escapement=text).returns.escapement_sd
    assert sd[:3] == pytest.approx([np.log(2) / 1.6449, 0.0998, np.nan], abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("part", "text", "words"),
    [
        ("ages", lines("year,age_3", "{y},5", range(1901, 1905)), "1901.* 2001 to 2012"),
        ("ages", GOOD["ages"].replace("2005,5,", "2005,-5,"), "row 6: 'age_3' is '-5' in 2005"),
        (
            "ages",
            lines("year,age,n", "{y},3,9") + "2007,-4,9\n",
            "row 14: in 2007, '-4' is not an age",
        ),
        ("ages", lines("year,-3,4", "{y},3,9"), "row 1: '-3' is not an age"),
        ("ages", lines("year,age3,age4", "{y},0.4,0.6"), "2001 have no sample size"),
        ("ages", GOOD["ages"].replace("2005,5,30", "2005,.2,.7"), "2005 have no sample size"),
        ("ages", lines("year,3,4,n", "{y},.4,6,80"), "2001 add up to 6.4"),
        ("ages", lines("year,3,3", "{y},4,6"), "'3' is there twice"),
        ("ages", lines("year,3,>3", "{y},4,6"), "'>3' is not an age"),
        ("ages", lines("year,fish,age", "2001,{n},3"), "seems to number the fish"),
        ("harvest", lines("year,harvest rate", "{y},35"), "not to be in fish"),
        ("harvest", lines("year,harvest", "{y},0.35"), "not to be in fish"),
        ("harvest", GOOD["escapement"], "no column for the harvest"),
        ("escapement", lines("year,Spawners (1000s)", "{y},1.2"), "not to be in fish"),
        ("covariate", GOOD["covariate"].replace(",5.5", ",-999"), "-999 in 2005 looks like a code"),
        ("ages", lines("brood year,age3", "{y},9"), "by year of return"),
        ("ages", lines("year,young,old", "{y},4,6"), "no fish has an age"),
        ("harvest", lines("year,catch", "{y},9", YEARS[:2]), "no harvest for 2003"),
        ("harvest", lines("year,catch,cv", "{y},9,20"), "the cv is not from 0 to 2"),
        ("escapement", lines("year,escapement,pHOS", "{y},9,1"), "all the spawners of 2001"),
        ("escapement", lines("year,escapement,pHOS", "{y},9,20"), "not from 0 to 1"),
        (
            "covariate",
            lines("year,flow", "{y},{n}", range(2001, 2011)),
            "no value for 2011. At a lag of 2",
        ),
        ("covariate", lines("year,flow", "{y},3"), "the same from 2003 to 2011"),
        ("covariate", lines("year,flow,heat", "{y},3,4"), "columns: {value: NAME}"),
        ("escapement", GOOD["escapement"] + "2003,7\n", "row 4 and row 14: both are for 2003"),
        ("escapement", GOOD["escapement"] + "2113,7\n", "nothing between 2012 and 2113"),
        ("escapement", GOOD["escapement"] + "213,7\n", "row 14: '213' is not a year"),
        ("escapement", GOOD["escapement"] + "2013,7,500\n", "row 14: it has more cells"),
        ("escapement", GOOD["escapement"] + "2013,0\n", "in 2013 no fish spawned"),
        ("escapement", GOOD["escapement"] + "2013,many\n", "'many' is not a number"),
        (
            "escapement",
            lines("year,escapement", "{y},9", range(2001, 2008)),
            "only 3 years after 2004",
        ),
        ("escapement", "when,fish\n2001,4\n", "columns: {year: NAME}"),
    ],
)
def test_a_fault_names_the_file_and_the_year(lined_up, part, text, words):
    with pytest.raises(InputError, match=f"^{part}.csv.*{words}"):
        lined_up(**{part: text})


def test_ages_outside_the_escapements_are_named(lined_up):
    (note,) = lined_up(ages=GOOD["ages"] + "2014,1,2\n").notes
    assert note.startswith("ages.csv: the ages of 2014 are not used")


def test_a_total_brings_its_own_intervals_and_blank_years():
    years = [Year(year, 100, 50, None if year == 2005 else 200, (), None) for year in YEARS]
    outlook = MultiYearResults(
        0.9, [History(("North", name, ""), ("a",), None, years, []) for name in "xy"]
    )
    entry = Population(name="x", escapement={"stream": "north", "species": "y"}, age=2)
    found = line_up(entry, 0.5, outlook)
    assert found.returns.escapement_sd[3:5] == pytest.approx(
        [0.4214, np.nan], abs=1e-4, nan_ok=True
    )
    assert "no interval in 2005" in found.notes[0]
    with pytest.raises(InputError, match="matches 2 series"):
        line_up(Population(name="x", escapement={"stream": "North"}, age=2), 0.9, outlook)


def test_the_skagit_files_go_in_unedited(published):
    published("skagit/SkagitSthdEsc.csv")
    returns = line_up(example("skagit"), 0.9).returns
    assert (returns.first_year, returns.youngest, returns.ages.shape) == (1978, 3, (38, 6))
    assert returns.years[np.isnan(returns.escapement)].tolist() == [1996, 1997]


@pytest.mark.parametrize(
    ("columns", "cells", "sd"),
    [
        ("Lower (95%),Upper (95%)", "500,2000", np.log(2) / 1.96),
        ("LCL,UCL,level", "500,2000,80%", np.log(2) / 1.2816),
        ("CV (%)", "1.5", 0.015),
        ("SE", "100", 0.0998),
    ],
)
def test_each_way_of_stating_uncertainty(lined_up, columns, cells, sd):
    found = lined_up(escapement=lines(f"year,escapement,{columns}", "{y},1000," + cells))
    assert found.returns.escapement_sd == pytest.approx(np.full(12, sd), rel=1e-3)


def test_shares_by_row_take_their_sample_size(lined_up):
    ages = lined_up(ages=lines("year,age,percent,sample size", "{y},3,25,800\n,4,75,")).returns.ages
    assert ages[0].tolist() == [200, 600]


def test_an_unused_column_and_a_stray_age_are_named(lined_up):
    unused, stray = lined_up(ages=lines("year,Jacks,4,14", "{y},2,30,1")).notes
    assert "'Jacks' is not used" in unused
    assert "mistyped age" in stray


def test_a_line_that_does_not_exist_is_not_invented(tmp_path):
    def pinks(years, age):
        (tmp_path / "pink.csv").write_text(lines("year,escapement", "{y},900", years))
        entry = Population(name="x", escapement={"file": str(tmp_path / "pink.csv")}, age=age)
        return line_up(entry, 0.9).returns

    odd = pinks(range(2001, 2024, 2), 2)
    assert (odd.years.tolist(), odd.years_ahead.tolist()) == (list(range(2001, 2024, 2)), [2025])
    assert odd.broods == 11
    assert pinks(YEARS, 2).years_ahead.tolist() == [2013, 2014]
    with pytest.raises(InputError, match="no escapement for 2004, 2007"):
        pinks([year for year in range(2001, 2024) if year % 3], 3)


def test_one_brood_table_serves_as_all_three_files(tmp_path):
    header = "year,escapement,cv,shared cv,hatchery spawners,harvest,harvest cv,age 3,age 4"
    text = lines(header, "{y},1000,0.5,0.3,{n}0,200,0.1,{n},30").replace(",40,200,", ",,,")
    (tmp_path / "all.csv").write_text(text)
    files = {
        part: {"file": str(tmp_path / "all.csv")} for part in ("escapement", "ages", "harvest")
    }
    found = line_up(Population(name="x", **files), 0.9)
    returns, (of_harvest, of_hatchery) = found.returns, found.notes
    assert "no harvest for 2004" in of_harvest and "2004 is missing" in of_hatchery
    assert returns.harvest[2:4] == pytest.approx([200, np.nan], nan_ok=True)
    assert returns.harvest_sd[2:4] == pytest.approx([0.1, 0], abs=0.001)
    assert returns.hatchery_share == pytest.approx(np.arange(1, 13) / 100)
    assert returns.shared_sd[0] == pytest.approx(np.log(1.09) ** 0.5)
    assert returns.escapement_sd[0] == pytest.approx(np.log(1.25 / 1.09) ** 0.5)
