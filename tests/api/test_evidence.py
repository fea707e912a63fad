"""Known seasons, typical values and the other evidence arrive the same by every way in."""

import io
import math
from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

import spawnest
from spawnest.analysis.estimating import analyse
from spawnest.api.options import assumptions
from spawnest.api.sources import Surveys, read_seasons
from spawnest.cli import app
from spawnest.data.lognormal import log_sd
from spawnest.data.season_data import KnownEscapement
from spawnest.data.species import salmon_of
from spawnest.data.stored_season import as_record
from spawnest.data.typical_values import typical_detection, typical_survey_life
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import load_settings
from spawnest.pipeline.store.seasons import read_seasons as read_stored
from spawnest.pipeline.store.seasons import write_seasons
from spawnest.reading.options import ReadOptions

# The area under these counts is 1,200 fish-days.
COUNTS = pd.DataFrame({"date": ["2021-10-01", "2021-10-11", "2021-10-21"], "count": [0, 120, 0]})


def seasons_of(counts=COUNTS, known=None, **keywords):
    names = {n: keywords.pop(n) for n in ("stream", "species", "survey_type") if n in keywords}
    return read_seasons(Surveys(counts, ReadOptions(**names), assumptions(**keywords), known))


def table(*lines):
    return pd.read_csv(io.StringIO("\n".join(lines)))


def two_streams():
    parts = [("Alder", "foot"), ("Alder", "aerial"), ("Birch", "foot")]
    return pd.concat(COUNTS.assign(stream=s, species="CO", survey_type=t) for s, t in parts)


def test_a_known_season_applies_to_every_survey_type_of_its_stream():
    known = table(
        "Stream,Species,Year,Escapement,SD,Source",
        *('ALDER,Coho salmon,2021,"1,240",60,weir', "Alder,coho,1999,5,,"),
    )
    with pytest.warns(spawnest.InputWarning, match="row 3: Alder coho 1999 matches no season"):
        seasons = seasons_of(two_streams(), known=known)
    assert [s.known for s in seasons] == [KnownEscapement(1240, 60, "weir")] * 2 + [None]


def test_names_may_be_left_out_where_that_is_clear():
    unnamed, named = table("season,escapement", "2021,90"), table("stream,year,esc", "A,2021,90")
    assert seasons_of(stream="Alder", known=unnamed)[0].known.escapement == 90
    assert seasons_of(known=named)[0].known.escapement == 90
    with pytest.raises(spawnest.InputError, match="could be for 'Alder CO' and 'Birch CO'"):
        seasons_of(two_streams(), known=unnamed)


def test_another_run_of_the_species_is_not_known():
    known = table("species,season,escapement", "Spring Chinook,2021,90")
    with pytest.warns(spawnest.InputWarning, match="matches no season"):
        assert seasons_of(species="Fall Chinook", known=known)[0].known is None


@pytest.mark.parametrize("rows", ["2021,-4,", "2021,many,", "2021,90,0.2", "2021,90,\n2021,91,"])
def test_a_faulty_known_season_is_refused_with_its_row(rows):
    with pytest.raises(spawnest.InputError, match="row 2"):
        seasons_of(known=table("season,escapement,sd", rows))


@pytest.mark.parametrize(
    ("name", "salmon"),
    [("Oncorhynchus keta", "chum"), ("Red River chum", "chum"), ("SK", "sockeye"), ("CH", None)],
)
def test_species_are_recognised(name, salmon):
    assert salmon_of(name) == salmon


@pytest.mark.parametrize(
    ("typical", "published"),
    [
        (typical_survey_life("chinook"), (5.8, 30)),
        (typical_survey_life("chum"), (10, 20)),
        (typical_survey_life("coho"), (7.1, 35)),
        (typical_survey_life("pink"), (5, 25)),
        (typical_survey_life("sockeye"), (10, 35)),
        (typical_detection("pink", from_the_air=False), (0.49, 0.97)),
        (typical_detection("pink", from_the_air=True), (0.18, 0.89)),
    ],
)
def test_a_typical_value_holds_the_published_range(typical, published):
    assert all(abs(math.log(x / typical.mean)) < 1.96 * log_sd(typical.cv) for x in published)


def test_typical_values_are_used_only_when_asked_for():
    named = {"method": "trapezoid", "species": "coho", "survey_type": "foot"}
    with pytest.raises(spawnest.InputError, match="--survey-life typical"):
        spawnest.estimate(COUNTS, **named)
    (row,) = spawnest.estimate(COUNTS, survey_life="typical", detection="typical", **named).iloc
    assert row["estimate"] == pytest.approx(1200 / 12.8 / 0.865, abs=0.5)
    assert {"survey_life_typical", "detection_typical"} <= set(row["flags"].split(";"))
    with pytest.raises(spawnest.InputError, match="'steelhead' is not one of them"):
        spawnest.estimate(COUNTS, survey_life="typical", species="steelhead")


def test_the_assumed_uncertainty_is_wider_from_the_air_and_can_be_set():
    def cvs(counts=COUNTS, **keywords):
        (season,) = seasons_of(counts, survey_life=10, detection=0.5, **keywords)
        return pytest.approx((season.survey_life_cv, season.detection_cv))

    from_the_air = COUNTS.rename(columns={"count": "AIR_LIVE"})
    assert cvs() == (0.27, 0.25)
    assert cvs(survey_type="Helicopter") == (0.27, 0.4)
    assert cvs(from_the_air) == (0.27, 0.4)
    assert cvs(from_the_air, assumed_survey_life_cv=0.2, assumed_detection_cv=0.15) == (0.2, 0.15)


def test_a_usual_peak_with_day_and_month_swapped_gets_a_warning():
    with pytest.warns(spawnest.InputWarning, match="months away"):
        seasons_of(usual_peak="05-10")


def test_a_doubtful_count_is_named_unless_it_is_believed(recwarn):
    weeks = pd.date_range("2021-09-01", periods=10, freq="7D")
    counts = pd.DataFrame({"date": weeks, "count": [2, 30, 140, 420, 6100, 480, 210, 60, 8, 0]})
    spawnest.estimate(counts, method="trapezoid", survey_life=12, believe_counts=True)
    assert not [one for one in recwarn if one.category is spawnest.InputWarning]
    with pytest.warns(spawnest.InputWarning, match="6,100 on 2021-09-29"):
        spawnest.estimate(counts, method="trapezoid", survey_life=12)


def test_the_expansion_multiplies_the_peak():
    assert spawnest.estimate(COUNTS, method="peak", expansion=2.5).estimate[0] == 2.5 * 120


def test_options_settings_and_the_stored_season_agree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    COUNTS.assign(new_dead=[None, 3, 40]).to_csv("counts.csv", index=False)
    (tmp_path / "weir.csv").write_text("season,escapement\n2021,150\n")
    values = {
        **{"survey_life": "typical", "detection": 0.5, "usual_peak": "10-12", "usual_peak_sd": 4},
        **{"carcass_recovery": 0.4, "carcass_recovery_sd": 0.1, "residents": 2, "leave_alive": 0.1},
    }
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(
        "surveys: [{file: counts.csv, species: coho}]\nknown: weir.csv\nassumptions:\n"
        "  - season: 2021\n    believe_counts: true\n"
        + "".join(f"    {name}: {value}\n" for name, value in values.items())
    )
    write_seasons("seasons.json", clean(load_settings(tmp_path)).filled)
    (stored,) = read_stored("seasons.json").values()
    assert (stored.usual_peak, stored.residents, stored.known.escapement) == (285, 2, 150)
    assert stored.believe_counts
    assert as_record(stored)["new_dead"] == [None, 3, 40]

    given = []
    monkeypatch.setattr(
        "spawnest.api.estimating.analyse",
        lambda seasons, request, **_: given.extend(seasons) or analyse([], request),
    )
    options = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
    more = ["--species=coho", "--known=weir.csv", "--believe-counts", "--format=csv"]
    assert CliRunner().invoke(app, ["estimate", "counts.csv", *options, *more]).exit_code == 0
    (direct,) = given
    assert as_record(replace(direct, sources={})) == as_record(replace(stored, sources={}))
    assert direct.sources.keys() == stored.sources.keys()


def test_a_forecast_does_not_see_a_total_that_was_not_yet_known():
    counts = spawnest.simulate(escapement=1000, years=2)
    ask = {"as_of": "2022-10-30", "effort": "quick"}
    earlier = table("season,escapement", "2021,1000")
    with pytest.warns(
        spawnest.InputWarning, match="2022 is not used, because it was not yet known"
    ):
        found = spawnest.forecast(
            counts, known=table("season,escapement", "2021,1000", "2022,5"), **ask
        )
    assert found.equals(spawnest.forecast(counts, known=earlier, **ask))
    assert not found.equals(spawnest.forecast(counts, **ask))
