"""A project's yearly tables join its surveyed streams, and its goals and statuses are checked."""

import pytest
from pydantic import ValidationError
from seasons import record_of

from spawnest.api.sources import Surveys, load
from spawnest.data.season_notes import GIVEN_BY_USER
from spawnest.data.stated import Assumptions
from spawnest.errors import InputError
from spawnest.evidence.filling import notes_of
from spawnest.pipeline.histories import multi_year_results_of
from spawnest.pipeline.settings import Settings
from spawnest.reading.options import ReadOptions


def test_a_table_adds_streams_and_years_but_never_replaces_the_record(tmp_path):
    (counts := tmp_path / "counts.csv").write_text(
        "stream,species,date,count\n"
        + "".join(f"Alder,Coho,2021-10-{day},{n}\n" for day, n in (("05", 0), (15, 700), (25, 0)))
    )
    (weir := tmp_path / "weir.csv").write_text(
        "stream,species,year,escapement\nalder,coho,2020,0\nalder,coho,2021,5\nBirch,coho,2021,300"
    )
    loaded = load(Surveys(counts, ReadOptions(), Assumptions.of(survey_life=10)))
    (read,), (season,) = loaded.as_read, loaded.seasons
    notes = {season.key: notes_of(read, season, GIVEN_BY_USER, "trapezoid")}
    entries = record_of([], [season], notes)
    goals = [{"stream": "Birch", "fish": [100, 300]}]
    settings = Settings(escapements=[{"file": str(weir)}], goals=goals)
    total, alder, birch = multi_year_results_of([], entries, [season], settings).histories
    assert [(y.season, y.estimate) for y in alder.years] == [(2020, 0), (2021, 700)]
    assert total.years[-1].estimate == pytest.approx(1000, rel=0.02)
    assert birch.years[0].goal_chances == (0, 1, 0)
    twice = Settings(escapements=[{"file": str(weir)}] * 2)
    with pytest.raises(InputError, match="is also in"):
        multi_year_results_of([], [], [], twice)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"goals": [{"fish": [9000, 4000]}]}, "9,000 is above 4,000"),
        ({"goals": [{"fish": "4000-9000"}]}, "a range as"),
        ({"status": [{"upper_benchmark": 5}]}, "Give both"),
        ({"status": [{"stream": "A", "population": "B"}]}, "no population 'B'"),
        ({"status": [{"population": "B"}]}, "Name that as"),
    ],
)
def test_a_faulty_goal_or_status_is_refused(given, words):
    with pytest.raises(ValidationError, match=words):
        Settings(**given)
