import math

import numpy as np
import pandas as pd
import pytest

from spawnest.evidence.estimator import FitOptions
from spawnest.studies.frames import write_frame
from spawnest.studies.validation.scoreboard.cases import (
    KNOWLEDGE,
    estimate_scoreboard_batch,
    known_places,
    spreadsheet_row,
)
from spawnest.studies.validation.scoreboard.real_sets import FILES, FOLDER, SETS
from spawnest.studies.validation.scoreboard.summary import scoreboard_table, summarise_scoreboard


@pytest.fixture
def real_data(published, weir_data):
    for name in FILES:
        published(FOLDER + name)


@pytest.mark.parametrize(
    ("name", "seasons", "error"),
    [
        ("pink_air", 11, 0.47),
        ("pink_foot", 11, 0.30),
        ("mcdonald", 6, 0.48),
        ("kuskokwim", 25, 0.81),
        ("clear", 5, 0.85),
        ("mill", 14, 0.59),
    ],
)
def test_the_spreadsheet_has_its_reference_error(real_data, name, seasons, error):
    rows = [spreadsheet_row(one, [], FitOptions()) for one in SETS[name].seasons()]
    errors = np.log([row["estimate"] / row["truth"] for row in rows])
    assert (errors.size, np.sqrt(np.mean(errors**2))) == (seasons, pytest.approx(error, abs=0.006))


def test_each_total_is_hidden_once_and_three_are_drawn_for_each_stream():
    groups = [range(4), range(4, 18)]
    hidden = [set(range(18)) - given for given in known_places(groups, "others", 1)]
    assert sorted(at for own in hidden for at in own) == list(range(18))
    for given in known_places(groups, "three", 1):
        assert [len(given & set(own)) for own in groups] == [3, 3]


def test_neither_method_sees_the_total_that_it_estimates(real_data):
    rows = estimate_scoreboard_batch("clear-others", FitOptions(effort="quick"))
    assert sorted(set(rows.truth)) == [50, 101, 157, 181, 691]
    assert (rows.estimate != rows.truth).all()
    first = rows[(rows.truth == 691) & (rows.method == "spreadsheet")].estimate.item()
    assert first == pytest.approx(144 * np.mean([181 / 66, 157 / 29, 101 / 22, 50 / 9]))


def test_the_mean_ratio_is_geometric_and_a_blank_is_a_miss(tmp_path):
    ours = {"clear": [0.1, -0.1], "mill": [0.8, math.nan], "kokanee": [3.0, 3.0]}
    estimates = pd.DataFrame(
        {"dataset": name, "surveys": known, "case": at, "series": at, "method": method, "flags": ""}
        | {"truth": 1.0, "estimate": fish, "lower": fish / 3, "upper": fish * 3, "level": 0.9}
        for known in KNOWLEDGE
        for name, errors in ours.items()
        for at, error in enumerate(errors)
        for method, fish in (("recommended", math.exp(error)), ("spreadsheet", math.exp(0.2)))
    )
    summary = summarise_scoreboard(estimates, 1)
    main = summary[summary.dataset == "main"].iloc[0]
    assert (main.rmse_ratio, main.coverage, main.blank) == pytest.approx((2**0.5, 0.75, 1))
    assert summary.width.iloc[0] == pytest.approx(math.log(9))
    write_frame(tmp_path / "summary.csv", summary)
    assert len(scoreboard_table(tmp_path, "three").rows) == 4
