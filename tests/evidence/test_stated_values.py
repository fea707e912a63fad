"""A stated value is declared once, can vary by reach, and carries its source."""

import inspect
import math
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml
from seasons import ROOT
from typer.main import get_command

import spawnest
from spawnest.analysis.estimating import estimate_season
from spawnest.app import assumptions_form
from spawnest.cli import app
from spawnest.data.stored_season import as_record, from_record
from spawnest.errors import InputError
from spawnest.evidence.catalogue import STATED
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.cleaning import clean
from spawnest.pipeline.settings import Knowledge, load_settings
from spawnest.pooling.stated_values import life_study
from spawnest.reading.options import ROLES

REDDS = pd.DataFrame(
    {
        "reach": [*"AAABBB"],
        "date": ["2021-10-01", "2021-10-08", "2021-10-15"] * 2,
        "new_redds": [10, 70, 20, 5, 40, 5],
    }
)
"""Reach A has 100 redds, and reach B has 50."""
EXACT = {"redd_detection": 1, "redd_detection_sd": 0}


def test_each_value_has_its_column_option_setting_and_field():
    commands = get_command(app).commands
    for names in (
        ROLES,
        *([one.name for one in commands[name].params] for name in ("estimate", "add")),
        Knowledge.model_fields,
        re.findall(r'data-form="species"[^>]* id="(\w+)"', str(assumptions_form.view())),
    ):
        assert not STATED.keys() - set(names)


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
@pytest.mark.parametrize("function", [spawnest.estimate, spawnest.fit, spawnest.forecast])
def test_each_keyword_is_checked_against_its_declaration(function):
    keywords = inspect.signature(function).parameters
    names = STATED.keys() if "stated" in keywords else STATED.keys() & keywords.keys()
    assert len(names) >= 10
    for name in names:
        with pytest.raises(InputError, match=f"^--{name.replace('_', '-')}: -1"):
            function(REDDS, **{name: -1})


def test_fish_per_redd_is_named_in_few_files_outside_its_folder():
    files = (path for folder in ("src", "workflow") for path in (ROOT / folder).rglob("*.*"))
    naming = [
        path.name
        for path in files
        if path.suffix in (".py", ".smk")
        and path.parent.name not in ("redds", "samples", "scoreboard")
        and re.search("fish.per.redd", path.read_text("utf-8"), re.IGNORECASE)
    ]
    assert sorted(naming) == ["estimating.py", "record.py", "season_data.py", "tidy_tables.py"]


def redd_sum(table, **given):
    (row,) = spawnest.estimate(table, method="redd-sum", **EXACT, **given).itertuples()
    return row


def test_a_column_gives_each_reach_its_own_fish_per_redd():
    row = redd_sum(REDDS.assign(fish_per_redd=[2] * 3 + [3] * 3), fish_per_redd_sd=0.01)
    assert row.estimate == pytest.approx(2 * 100 + 3 * 50)
    # The two values are two sources, so their errors of 1 and 0.5 fish are independent.
    assert row.upper - row.estimate == pytest.approx(1.645 * math.hypot(1, 0.5), rel=0.01)


def test_a_reach_without_a_value_takes_the_option_or_leaves_the_fish_blank():
    table = pd.concat([REDDS.assign(fish_per_redd=[2] * 3 + [3] * 3), REDDS[:3].assign(reach="C")])
    with pytest.warns(spawnest.InputWarning, match="only fills blank cells"):
        assert redd_sum(table, fish_per_redd=4).estimate == pytest.approx(350 + 400)
    blank = redd_sum(table)
    assert (math.isnan(blank.estimate), blank.redds) == (True, 250)
    assert "no_fish_per_redd" in blank.flags


def test_two_values_in_one_reach_are_not_used():
    with pytest.warns(spawnest.InputWarning, match="reach 'A' in 2021 has more than one"):
        row = redd_sum(REDDS.assign(fish_per_redd=[2, 2.5, 2, 3, 3, 3]))
    assert "no_fish_per_redd" in row.flags


@pytest.fixture
def cleaned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()

    def run(tables, *assumptions, **entry):
        for number, table in enumerate(tables):
            table.to_csv(f"{number}.csv", index=False)
        surveys = [{"file": f"{number}.csv", **entry} for number in range(len(tables))]
        config = {"surveys": surveys, "assumptions": list(assumptions), "methods": ["peak"]}
        Path("config/config.yaml").write_text(yaml.safe_dump(config))
        return clean(load_settings(tmp_path))

    return run


def test_an_entry_of_assumptions_can_pick_a_reach(cleaned):
    found = cleaned(
        [REDDS],
        {"fish_per_redd": 2},
        {"reach": "b", "fish_per_redd": 3},
        {"reach": "Z", "redd_life": 9},
    )
    (season,) = found.filled
    assert estimate_season(season, "redd-sum", FitOptions()).estimate == pytest.approx(350)
    assert as_record(from_record(as_record(season))) == as_record(season)
    (warning,) = found.warnings
    assert "the reach 'Z' match no reach" in warning
    with pytest.raises(InputError, match="survey_life cannot be given for one reach"):
        cleaned([REDDS], {"reach": "A", "survey_life": 10})


def live(stream, **columns):
    return pd.DataFrame(
        {"stream": stream, "date": ["2021-10-01", "2021-10-09"], "count": 5, **columns}
    )


def test_seasons_share_an_error_if_their_values_have_one_source(cleaned):
    def sources(*arguments, **entry):
        return len({life_study(season) for season in cleaned(*arguments, **entry).filled})

    two = [live("Alder"), live("Birch")]
    assert sources(two, {"survey_life": 10}, {"stream": "Birch", "survey_life_sd": 3}) == 1
    assert sources(two, {"survey_life": 10}, {"stream": "Birch", "survey_life": 10}) == 2
    assert sources(two, survey_life=10) == 1
    columns = [
        live(name, survey_life=10, survey_life_sd=sd) for name, sd in [("A", 2), ("B", 2.01)]
    ]
    assert sources(columns) == 1
    assert sources([*columns, live("C", survey_life=11)]) == 2
    assert sources([*columns, live("C")], survey_life=10) == 2


def test_a_mistyped_keyword_is_refused():
    with pytest.raises(TypeError, match="fish_per_red'"):
        spawnest.estimate(REDDS, fish_per_red=2)


def test_a_reach_that_takes_the_value_of_another_is_named():
    counts = REDDS.assign(fish_per_redd=[2, 2, 2, None, None, None])
    with pytest.warns(spawnest.InputWarning, match="'B' has no fish per redd.* takes 2,"):
        assert spawnest.estimate(counts, method="redd-sum", **EXACT).estimate[0] == 300


def test_the_sd_of_one_reach_is_not_lent_to_a_reach_with_another_value():
    def upper(sd_of_b):
        counts = REDDS.assign(
            fish_per_redd=[2] * 3 + [4] * 3, fish_per_redd_sd=[0.02] * 3 + [sd_of_b] * 3
        )
        return spawnest.estimate(counts, method="redd-sum", **EXACT).upper[0]

    assert upper(None) == pytest.approx(upper(0.2 * 4))
