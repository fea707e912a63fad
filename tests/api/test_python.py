import doctest
import io
import subprocess
import sys
import warnings
from datetime import date
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
from seasons import EXAMPLE, PLAIN

import spawnest as library
from spawnest import InputError, InputWarning

FUNCTIONS = [name for name in library.__all__ if name.islower() and not name.startswith("_")]
TRAPEZOID = {"method": "trapezoid", "survey_life": 12.8, "detection": 0.7}
PARAMETERS = ["theta=0.8", "a0=-17.5", "a1=12.4", "a2=-15.3", "mu0=0.04", "mu1=0.06", "rho=0.7"]


def as_options(keywords):
    return [
        f"--{name.replace('_', '-')}={value}"
        for name, values in keywords.items()
        for value in (values if isinstance(values, list) else [values])
    ]


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_public_function_has_an_example_that_runs(name):
    function = getattr(library, name)
    (example,) = doctest.DocTestFinder().find(function, name, globs={})
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted > 1
    assert not outcome.failed


@pytest.mark.filterwarnings("ignore::spawnest.InputWarning")
@pytest.mark.parametrize(
    ("name", "file", "keywords"),
    [
        ("estimate", PLAIN, {"survey_life": 12.8, "detection": 0.7, "seed": 3, "effort": "quick"}),
        ("check", EXAMPLE, {"where": "date=2017*"}),
        ("forecast", EXAMPLE, {"survey_life": 15, "as_of": "2009-10-20", "effort": "quick"}),
        ("timing", PLAIN, {"survey_life": 12}),
        ("power", None, {"surveys": [1, 4], "spacing": 10, "years": 5}),
        ("likelihood", PLAIN, {"start": "2021-09-17", "set": PARAMETERS}),
    ],
)
def test_a_data_frame_gives_the_command_lines_table(spawnest, tmp_path, name, file, keywords):
    words = [name, *filter(None, [file]), *as_options(keywords), "--format=csv"]
    printed = pd.read_csv(io.StringIO(spawnest(*words, cwd=tmp_path).stdout), dtype=str)
    table = getattr(library, name)(file and pd.read_csv(file), **keywords)
    ours = pd.read_csv(io.StringIO(table.to_csv(index=False)), dtype=str)
    assert list(ours) == list(printed)
    for column in set(ours) - {"seconds"}:
        # A column of whole numbers with a gap is written as 4.0 by pandas and as 4 by the command.
        expected, found = (t[column].fillna("").str.removesuffix(".0") for t in (printed, ours))
        assert list(found) == list(expected), column


@pytest.mark.parametrize(
    "change",
    [
        lambda f: f.assign(date=pd.to_datetime(f.date)),
        lambda f: f.assign(date=pd.to_datetime(f.date).dt.tz_localize("Asia/Tokyo")),
        lambda f: f.assign(date=pd.to_datetime(f.date).dt.date),
        lambda f: f.set_index("date"),
        lambda f: f.drop(columns="date").set_index(pd.to_datetime(f.date.to_numpy())),
        lambda f: f.astype({"count": "float32"}).assign(detection=np.float32(0.7)),
        lambda f: f.astype({"count": "Int64", "date": "category"}).iloc[::-1],
        lambda f: pd.concat([f, pd.DataFrame({"date": ["2021-10-20"], "count": [np.nan]})]),
        lambda f: f.assign(note='a, "b"\nc', survey_life=12.800),
    ],
)
def test_the_types_of_a_data_frame_make_no_difference(change):
    table = library.estimate(change(pd.read_csv(PLAIN)), **TRAPEZOID)
    assert table.estimate.tolist() == pytest.approx([254.79], abs=0.005)


def test_a_decimal_count_in_a_data_frame_is_never_read_as_thousands():
    counts = pd.DataFrame({"date": [date(2021, 10, 7), date(2021, 10, 9)], "count": [1.234, 1e-5]})
    assert library.check(counts)["count"].tolist() == [1.234, 1e-5]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "the keyword survey_life"),
        ({"survey_life": "12"}, "not a number"),
        ({"survey_life": float("nan")}, "out of range"),
        ({**TRAPEZOID, "detection": 70}, "70% is 0.7"),
        ({**TRAPEZOID, "level": 90}, "level"),
        ({**TRAPEZOID, "effort": "fast"}, "quick, standard, thorough"),
        ({**TRAPEZOID, "seed": 1.5}, "whole number"),
        ({**TRAPEZOID, "cores": 0}, "cores"),
        ({**TRAPEZOID, "hilborn_errors": "gamma"}, "lognormal"),
        ({**TRAPEZOID, "column": {"fish": "count"}}, "not a role"),
        ({"method": ["trapeze"]}, "trapezoid"),
    ],
)
def test_a_bad_keyword_raises_an_input_error(keywords, words):
    with pytest.raises(InputError, match=words):
        library.estimate(PLAIN, **keywords)


def test_a_source_that_is_no_table_raises_an_input_error():
    for source in ([1, 2], pd.DataFrame(), "missing.csv"):
        with pytest.raises(InputError):
            library.check(source)


def test_doubtful_input_warns_at_the_callers_line_and_prints_nothing(capfd):
    with pytest.warns(InputWarning, match="2012-10-30") as caught:
        library.estimate(PLAIN.with_name("mistyped_year.csv"), **TRAPEZOID)
    assert caught[0].filename == __file__
    assert tuple(capfd.readouterr()) == ("", "")


def test_fit_gives_the_estimate_with_draws_that_match_its_interval():
    keywords = {"survey_life": 12.8, "detection": 0.7, "effort": "quick"}
    fitted = library.fit(PLAIN, **keywords)
    row = library.estimate(PLAIN, method="state-space", **keywords).iloc[0]
    assert (fitted.estimate, fitted.lower, fitted.upper) == (row.estimate, row.lower, row.upper)
    limits = np.quantile(fitted.draws, [0.05, 0.95])
    assert limits == pytest.approx([fitted.lower, fitted.upper], rel=0.05)
    assert fitted.lower < fitted.profile.set_index("escapement").loglik.idxmax() < fitted.upper
    assert len(fitted.plot().axes) == 4
    with pytest.raises(InputError, match="17 seasons"):
        library.fit(EXAMPLE, survey_life=15)


def test_simulated_surveys_give_back_their_escapement():
    counts = library.simulate(escapement=5000, years=40, surveys=13, detection=0.5, survey_life=10)
    with warnings.catch_warnings(action="error"):
        errors = np.log(library.estimate(counts, method="trapezoid").estimate / 5000)
    assert len(errors) == 40
    assert abs(errors.mean()) < 0.02 + 3 * errors.sem()
    assert not counts["count"].equals(library.simulate(seed=2, years=40, surveys=13)["count"])


def test_the_version_is_the_same_everywhere(spawnest):
    assert spawnest("--version").stdout == f"spawnest {version('spawnest')}\n"
    assert library.__version__ == version("spawnest")


def test_a_quick_command_loads_neither_pandas_nor_numba():
    words = ["-X", "importtime", "-m", "spawnest", "estimate", PLAIN, *as_options(TRAPEZOID)]
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "numba"}
