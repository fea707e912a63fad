"""Samples of fish: their shares, and the split of an escapement."""

import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from documents import text_of
from reading.mapped import read
from scipy import stats

import spawnest
from spawnest.analysis.estimating import analyse
from spawnest.analysis.requests import Request, exactly
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.evidence.samples.shares import Fish
from spawnest.evidence.samples.split import JACKS, drawn_parts, split_of
from spawnest.evidence.samples.values import with_sample
from spawnest.pipeline.multi_year_results import read_multi_year_results
from spawnest.pipeline.populations import line_up
from spawnest.pipeline.stock_settings import Population
from spawnest.pipeline.store.record import read_record

pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")

GROUPS = pd.DataFrame(
    [
        ("F", 4, "clipped", "spawned", 30),
        ("female", 3, False, True, 15),
        ("F", 4, None, "unspawned", 5),
        ("F", None, "wild", "NA", 10),
        ("M", 3, True, "unspawned", 40),
        ("M", 2, False, None, 9),
        ("unknown", 4, "unknown", None, 7),
    ],
    columns=["sex", "age", "origin", "spawned", "count"],
).assign(year=2021)
STUDY = pd.DataFrame({"season": [2021], "marked": [199], "examined": [299], "recaptured": [29]})


def test_unknowns_are_left_out_of_each_share_and_are_counted():
    rows = spawnest.samples(GROUPS).set_index(["trait", "group"])
    assert rows[["fish", "sampled", "unknown"]].T.to_dict("list") == {
        ("sex", "female"): [60, 109, 7],
        ("sex", "male"): [49, 109, 7],
        ("age", "2"): [9, 106, 10],
        ("age", "3"): [55, 106, 10],
        ("age", "4"): [42, 106, 10],
        ("origin", "hatchery"): [70, 104, 12],
        ("origin", "natural"): [34, 104, 12],
        ("prespawn", "unspawned"): [5, 50, 10],
        ("prespawn", "spawned"): [45, 50, 10],
    }
    own = rows.loc["prespawn", "unspawned"]
    assert [own.share, own.lower, own.upper] == pytest.approx(
        [0.1, *stats.beta(5.5, 45.5).ppf([0.05, 0.95])]
    )


def test_a_row_for_each_fish_gives_the_same_and_a_winter_run_is_one_season():
    single = GROUPS.loc[GROUPS.index.repeat(GROUPS["count"])].drop(columns=["count", "year"])
    dated = single.assign(date=np.resize(["2021-12-20", "2022-01-10"], len(single)))
    pd.testing.assert_frame_equal(spawnest.samples(dated), spawnest.samples(GROUPS))


def test_the_command_prints_the_columns_and_the_bias(spawnest, tmp_path):
    (tmp_path / "a.csv").write_text("Scales 2021\nGender;Age\nM;1.3\nF;1.2\nTotal;2\n")
    printed = spawnest("samples", "a.csv", "--format=csv", "--season=2021", cwd=tmp_path).stdout
    header, *rows = csv.reader(io.StringIO(printed))
    assert header[:10] == [
        "stream",
        "species",
        "season",
        "trait",
        "group",
        "fish",
        "sampled",
        "share",
        "lower",
        "upper",
    ]
    assert [row[2:6] for row in rows[2:]] == [["2021", "age", "4", "1"], ["2021", "age", "5", "1"]]
    assert "too few small males" in " ".join(
        spawnest("samples", "a.csv", cwd=tmp_path).stdout.split()
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"sex": ["F", "maybe"]}, "row 3: the sex 'maybe' is not clear"),
        ({"age": [3, 40]}, "row 3: the age '40' is not clear"),
        ({"sex": ["F"], "count": [-2]}, "row 2: the count is negative"),
        ({"length": [50], "weight": [3]}, "no column for any of sex"),
    ],
)
def test_bad_cells_are_named(table, words):
    with pytest.raises(InputError, match=words):
        spawnest.samples(pd.DataFrame(table))


def test_the_age_of_a_redd_is_not_a_fishs():
    with pytest.warns(spawnest.InputWarning, match="its rows are redds"):
        assert spawnest.samples(pd.DataFrame({"redd_id": ["a", "b"], "age": [2, 3]})).empty


def test_jacks_are_apart_and_the_parts_add_up():
    table = spawnest.estimate(STUDY, samples=GROUPS, species="Chinook")
    parts = {(one["trait"], one["group"]): one["estimate"] for one in table.attrs["split"]}
    assert parts["sex", "female"] == pytest.approx(1999 * 60 / 100)
    assert parts["prespawn", "spawned"] == pytest.approx(1999 * 0.6 * 0.9)
    assert parts["age", "3"] + parts["age", "4"] == pytest.approx(1999)
    assert parts[JACKS] == pytest.approx(1999 * 9 / 97)
    assert table.hatchery_spawners[0] == pytest.approx(parts["origin", "hatchery"])
    pinks = spawnest.estimate(STUDY, samples=GROUPS, species="pink").attrs["split"]
    assert "jacks" not in {one["trait"] for one in pinks}


def test_the_sample_gives_the_fish_per_redd_unless_that_is_stated():
    redds = pd.DataFrame({"date": ["2021-10-01", "2021-10-08"], "new_redds": [40, 20]})
    options = {"method": "redd-sum", "samples": GROUPS, "species": "coho"}
    assert spawnest.estimate(redds, **options).estimate[0] == pytest.approx(60 * 100 / 60)
    assert spawnest.estimate(redds, fish_per_redd=3, **options).estimate[0] == 180


def test_a_sample_that_fits_several_seasons_is_refused():
    with pytest.raises(InputError, match="could be for 2020 and 2021"):
        spawnest.estimate(
            pd.concat([STUDY, STUDY.assign(season=2020)]), samples=GROUPS.drop(columns="year")
        )


def test_the_parts_add_up_in_every_draw_and_cover_the_truth():
    (read_season,) = read(STUDY.assign(species="coho").to_csv(index=False).encode()).seasons
    season = fill_blanks(read_season, Assumptions())
    (entry,) = analyse([season], Request(exactly("chapman"), FitOptions(), {})).record
    rng, covered = np.random.default_rng(1), {}
    kinds = {
        Fish("female", "3", "hatchery", "spawned"): 0.15,
        Fish("female", "4", "natural", "spawned"): 0.25,
        Fish("female", "3", "natural", "unspawned"): 0.08,
        Fish("male", "3", "natural", ""): 0.42,
        Fish("male", "2", "natural", ""): 0.1,
    }
    truth = {("sex", "female"): 0.48, ("age", "4"): 0.25, ("origin", "hatchery"): 0.15}
    truth |= {("prespawn", "spawned"): 0.4, JACKS: 0.1}
    for _ in range(400):
        numbers = rng.multinomial(120, [*kinds.values()])
        own = with_sample(season, {one.code: x for one, x in zip(kinds, numbers, strict=True)})
        fish = 2000 * rng.lognormal(0, 0.15)
        limits = {"estimate": fish, "lower": fish / np.exp(0.2467), "upper": fish * np.exp(0.2467)}
        row = replace(entry.row, **limits, hatchery_share=own.hatchery_share)
        for part in (one for one in split_of(row, own) if one[4:6] in truth):
            holds = part.lower <= 2000 * truth[part[4:6]] / 0.9 <= part.upper
            covered.setdefault(part[4:6], []).append(holds)
    assert covered.keys() == truth.keys()
    assert all(0.85 <= np.mean(own) <= 0.95 for own in covered.values())
    drawn = drawn_parts(row, own)
    sums = {t: sum(x.draws for (trait, _), x in drawn.items() if trait == t) for t, _ in drawn}
    assert np.quantile(sums["sex"], [0.05, 0.95]) == pytest.approx([row.lower, row.upper], rel=1e-3)
    for trait, whole in (
        ("age", sums["sex"]),
        ("origin", sums["sex"]),
        ("prespawn", drawn["sex", "female"].draws),
    ):
        np.testing.assert_allclose(sums[trait], whole)


@pytest.mark.parametrize(
    ("name", "table", "mapping", "floor"),
    [
        ("a.csv", "date,new dead|2021-10-01,4|2021-10-08,9", "", 13),
        ("a.csv", "date,dead|2021-10-01,4|2021-10-08,9", "", 9),
        ("a.csv", "date,count|2021-10-01,4|2021-10-08,9", "cells: new_dead", 13),
        ("a.csv", "date,status,count|2021-10-01,dead,4|2021-10-08,dead,9", "", 13),
        ("carcasses.csv", "date,sex|2021-10-01,M|2021-10-01,F|2021-10-08,F", "", 3),
    ],
)
def test_carcasses_alone_give_a_floor_and_point_to_samples(name, table, mapping, floor):
    with pytest.raises(InputError, match=f"the {floor} carcasses are a floor.*spawnest samples"):
        read(table, mapping, name)


@pytest.mark.slow
def test_a_project_reports_exports_and_models_its_samples(spawnest, tmp_path, pages_of):
    years = range(2008, 2022)
    (tmp_path / "config").mkdir()
    pd.concat(STUDY.assign(season=x) for x in years).to_csv(tmp_path / "marks.csv", index=False)
    pd.concat(GROUPS.assign(year=x) for x in years).to_csv(tmp_path / "fish.csv", index=False)
    (tmp_path / "config/config.yaml").write_text(
        "surveys: [{file: marks.csv, stream: Elk, species: Chinook}]\n"
        "methods: [recommended]\nsamples: fish.csv\n"
    )
    spawnest("run", "default", "trends", cwd=tmp_path)
    results = tmp_path / "results"
    row = pd.read_csv(results / "record.csv").iloc[-1]
    assert [row.females, row.females_spawned, row.jacks] == pytest.approx(
        [1199.4, 1079.46, 1999 * 9 / 97]
    )
    assert len(pd.read_csv(results / "split.csv")) == 9 * len(years)
    assert "Females that spawned 50 1,080" in text_of(results / "report.docx")
    assert "too few small males" in " ".join(pages_of(results / "report.docx"))
    assert "Females that died before spawning" in text_of(results / "report.xlsx")
    nuseds, streamnet = (
        pd.read_csv(io.StringIO(spawnest("export", name, cwd=tmp_path).stdout)).iloc[-1]
        for name in ("nuseds", "streamnet")
    )
    assert (nuseds.NATURAL_JACK_SPAWNERS, streamnet.TSAIJ) == (185, 2184)
    assert streamnet.pHOSej == pytest.approx(70 / 95)
    entry = Population(name="Elk", escapement={"stream": "Elk"})
    record = read_record(results / "record.json").entries
    returns = line_up(entry, 0.9, read_multi_year_results(results), record).returns
    assert returns.ages[-1].tolist() == [55, 42]
