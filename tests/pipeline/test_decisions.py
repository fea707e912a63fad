"""An analyst's decisions change a season's data or its row, and each one keeps its reason."""

import numpy as np
import pytest
import yaml
from seasons import record_of

from spawnest.errors import InputError
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import load_settings

COUNTS = "stream,species,date,live,new_dead\n" + "".join(
    f"Alder,coho,{year}-10-{day},{live},{dead}\n"
    for year in (2020, 2021)
    for day, live, dead in (("05", 20, 0), ("15", 100, 7), ("25", 40, 30))
)


@pytest.fixture
def decide(tmp_path, monkeypatch):
    """Return the entry of 2021 and the warnings, under decisions that are given as YAML."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / "counts.csv").write_text(COUNTS)
    config = {"surveys": [{"file": "counts.csv", "survey_life": 10}], "methods": ["trapezoid"]}

    def run(*decisions):
        text = yaml.safe_dump(config) + f"decisions: [{', '.join(decisions)}]"
        (tmp_path / "config/config.yaml").write_text(text)
        cleaned = clean(load_settings(tmp_path))
        return record_of([], cleaned.filled, cleaned.notes)[-1], cleaned.warnings

    return run


def test_a_value_from_the_files_entry_is_not_said_to_come_from_the_file(decide):
    row = decide()[0].row
    assert (row.estimate, row.survey_life_source) == (160, "the value that the analyst gave")


def test_a_survey_is_left_out_and_its_new_carcasses_are_kept(decide):
    entry, warnings = decide("{leave_out: 2021-10-15, reason: Muddy water.}")
    # Twenty days at a mean of 30 fish, and two tails of 100 and 200 fish-days.
    assert (entry.row.estimate, entry.row.surveys, warnings) == (90, 2, [])
    assert entry.season.new_dead.tolist() == [0, 37]
    assert "survey_left_out" in entry.row.flags
    assert entry.row.decisions.endswith("100 fish, is left out. Reason: Muddy water.")


def test_empty_days_end_the_run_but_are_no_surveys(decide):
    entry, _ = decide(
        "{empty_before: 10-03, reason: Dry}", "{season: 2021, empty_after: 2021-10-27, reason: Ice}"
    )
    # Each tail now lasts two days in place of ten.
    assert entry.row.fish_days == 1300 + 20 + 40
    assert (entry.row.surveys, str(entry.row.first_survey)) == (3, "2021-10-05")
    assert np.isnan(entry.season.new_dead[[0, -1]]).all()
    assert "before 2021-10-03. Reason: Dry" in entry.row.decisions


def test_the_more_exact_decision_wins_and_only_its_reason_is_given(decide):
    entry, _ = decide(
        "{season: 2021, method: peak, broodstock: 12, reason: Newer}",
        "{method: mean, reason: Older}",
    )
    assert (entry.row.method, entry.row.estimate, entry.row.broodstock) == ("peak", 100, 12)
    assert "Older" not in entry.row.decisions


@pytest.mark.parametrize(
    ("decision", "words"),
    [
        ("{method: peak}", "reason is missing"),
        ("{method: peak, reason: ' '}", "reason is blank"),
        ("{season: 2021, reason: x}", "decides nothing"),
        ("{leave_out: [15/10/2021], reason: x}", "Write it like 2021-10-25"),
        ("{brodstock: 5, reason: x}", "Did you mean broodstock"),
        ("{hatchery_share: 20, reason: x}", "hatchery_share is 20"),
        ("{empty_before: 10-10, reason: x}", "20 fish were counted on 2020-10-05"),
        ("{empty_after: 2021-11-01, reason: x}", "Give the decision a `season`"),
        ("{leave_out: [2021-10-05, 2021-10-15, 2021-10-25], reason: x}", "every survey"),
    ],
)
def test_a_wrong_decision_is_refused(decide, decision, words):
    with pytest.raises(InputError, match=r"config\.yaml") as refusal:
        decide(decision)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("decision", "words"),
    [
        ("{leave_out: [2021-10-16], reason: x}", "no survey on that date"),
        ("{stream: Adler, method: peak, reason: x}", "match no season"),
        ("{broodstock: 5, reason: x}", "the same broodstock to each"),
    ],
)
def test_a_doubtful_decision_gets_a_warning(decide, decision, words):
    (warning,) = decide(decision)[1]
    assert words in warning
