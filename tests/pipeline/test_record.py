"""The record over time: final seasons, changes, the draws behind totals, and the exports."""

import csv
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from seasons import make_season, record_of

from spawnest.data.season_notes import SeasonNotes
from spawnest.errors import InputError
from spawnest.pipeline.histories import histories_of
from spawnest.pipeline.record.exports import DATABASES
from spawnest.pipeline.record.final import FINAL_FILE, final_entries, make_final, undo_final
from spawnest.pipeline.record.keeping import keep_record
from spawnest.pipeline.settings import Settings
from spawnest.pipeline.store.record import ProjectRecord
from spawnest.population.recorded_draws import recorded_draws


def entry_of(peak=100, year=2021, stream="Alder", life=10, **notes):
    """Return an entry whose trapezoid is `peak` times 10 / `life`, with a CV of 0.3."""
    given = {"survey_life": life, "survey_life_sd": 0.3 * life, "detection": 1, "detection_sd": 0}
    season = make_season([280, 290, 300], [0, peak, 0], **given)
    season = replace(season, key=season.key._replace(season=year, stream=stream))
    return record_of([], [season], {season.key: SeasonNotes(**notes)})[0]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Keep a record of these entries, and return the rows of record.csv and changes.csv."""
    monkeypatch.chdir(tmp_path)

    def keep(*entries):
        keep_record(Path("results"), ProjectRecord(entries), final_entries())
        texts = (Path(f"results/{name}.csv").read_text() for name in ("record", "changes"))
        return [list(csv.DictReader(text.splitlines())) for text in texts]

    return keep


def test_changes_name_what_was_corrected_added_and_removed(run):
    assert run(entry_of(1000), entry_of(year=2020))[1] == []
    changes = run(entry_of(100), entry_of(year=2022))[1]
    assert [(c["before"], c["after"]) for c in changes] == [
        ("100.0", ""),
        ("1000.0", "100.0"),
        ("", "100.0"),
    ]
    assert changes[1]["reason"] == "The count of 2021-10-17 changed from 1,000 to 100."
    (change,) = run(entry_of(life=20), entry_of(year=2022))[1]
    assert change["reason"] == "The survey life changed from 10 to 20 days."


def test_a_final_value_outlives_its_data_until_it_is_undone(run):
    final = make_final([entry_of(100)], date(2022, 1, 5))
    for today, after in ((entry_of(150, stream="ALDER"), "150.0"), (entry_of(year=2020), "")):
        rows, changes = run(today)
        assert (rows[-1]["season"], rows[-1]["estimate"], rows[-1]["status"]) == (
            "2021",
            "100.0",
            "final",
        )
        assert len(rows) == 1 + (not after)
        assert (changes[-1]["before"], changes[-1]["after"]) == ("100.0", after)
    undo_final(final)
    rows, changes = run(entry_of(150))
    assert (rows[0]["estimate"], rows[0]["status"]) == ("150.0", "preliminary")
    assert "no longer final" in changes[-1]["reason"]
    assert '"finalized_on": "2022-01-05"' in FINAL_FILE.read_text()


def test_a_stored_final_season_of_format_1_is_still_read(run):
    FINAL_FILE.parent.mkdir()
    FINAL_FILE.write_bytes((Path(__file__).parent / "final_format_1.json").read_bytes())
    (row,), _ = run(entry_of(999))
    assert (row["estimate"], row["status"], row["fish_days"]) == ("100.0", "final", "1000.0")


@pytest.mark.parametrize(
    ("text", "words"), [("{", "damaged"), ('{"format_version": 2, "final": []}', "Upgrade")]
)
def test_a_file_of_final_seasons_that_cannot_be_read_is_never_ignored(run, text, words):
    FINAL_FILE.parent.mkdir()
    FINAL_FILE.write_text(text)
    with pytest.raises(InputError, match=words):
        run(entry_of())


def test_a_total_of_rows_without_a_pool_keeps_the_error_that_they_share():
    entries = [entry_of(100), entry_of(300, stream="Birch")]
    total, *_ = histories_of(entries, {}, [], Settings())
    (year,) = total.years
    # The whole error is that of one survey life, so the limits add up as the estimates do.
    for name in ("estimate", "lower", "upper"):
        assert getattr(year, name) == pytest.approx(4 * getattr(entries[0].row, name), rel=0.01)


def test_pooled_draws_keep_their_correlation_and_move_to_the_recorded_value():
    entries = [
        entry_of(100),
        entry_of(300, stream="Birch"),
        entry_of(stream="Cedar", method="peak"),
    ]
    pooled = np.random.default_rng(1).multivariate_normal([9, 9, 9], 0.4 * np.eye(3) + 0.6, 4000).T
    keys = [entry.row.key for entry in entries]
    today = {entry.row.key: entry.season for entry in entries}
    first, second, index = recorded_draws(
        entries, today, dict(zip(keys, pooled, strict=True)), 1
    ).values()
    row = entries[1].row
    limits = np.exp(np.quantile(second, [0.05, 0.5, 0.95]))
    assert limits == pytest.approx([row.lower, row.estimate, row.upper], rel=0.01)
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(0.6, abs=0.03)
    assert index is None


def exported(name, entry):
    database = DATABASES[name]
    return dict(zip(database.columns, database.row(entry.row), strict=True))


def test_the_exports_add_up_and_leave_blank_what_is_not_known():
    entry = entry_of(jacks=10, broodstock=20, other_removals=3, hatchery_share=0.25)
    nuseds, streamnet = exported("nuseds", entry), exported("streamnet", entry)
    totals = ("NATURAL_ADULT_SPAWNERS", "NATURAL_SPAWNERS_TOTAL", "TOTAL_RETURN_TO_RIVER", "POP_ID")
    assert [nuseds[name] for name in totals] == [100, 110, 133, None]
    names = ("TSAEJ", "TSAIJ", "NOSAEJ", "NOSAIJ", "TSAEJAlpha")
    assert [streamnet[name] for name in names] == [100, 110, 75, None, 0.1]
    assert exported("streamnet", entry_of())["NOSAEJ"] is None


def test_the_exports_spell_their_values_as_the_databases_do():
    entry = entry_of()
    entry = replace(entry, row=replace(entry.row, species="COHO SALMON", grade=3))
    names = ("SPECIES", "ESTIMATE_METHOD", "ESTIMATE_CLASSIFICATION")
    values = [exported("nuseds", entry)[name] for name in names]
    assert values == ["Coho", "Area Under the Curve", "RELATIVE ABUNDANCE (TYPE-3)"]
    assert exported("streamnet", entry)["CommonName"] == "Coho salmon"


def test_an_index_is_not_exported_as_an_escapement():
    index = entry_of(method="peak")
    assert exported("nuseds", index)["NATURAL_ADULT_SPAWNERS"] is None
    assert [exported("streamnet", index)[name] for name in ("TSAEJ", "NullRecord")] == [None, "Yes"]
