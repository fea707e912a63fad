"""An agency's table of streams by years: its rules exactly, and our model beside them."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import spawnest as library
from spawnest.errors import InputError
from spawnest.population.index_rules import multiplicative
from spawnest.population.missing_streams import filled_in

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
FROZEN = {"fill": "multiplicative-frozen", "base_years": "1987-1999"}
PEAKS = pd.DataFrame({"year": [2019, 2020, 2021], "Elk": [100, 200, 400], "=Fir": [50, 0, None]})


def wide(table, column="value"):
    return table.pivot(index="season", columns="stream", values=column)


@pytest.fixture(scope="module")
def agency(published):
    return pd.read_csv(published("ketchikan/ktn_imputedmatrix_2025.csv"), index_col="year")


@pytest.fixture(scope="module")
def counted(agency):
    return agency.where(agency == agency.round())


def test_the_frozen_rule_gives_back_the_agencys_filled_cells(agency, counted):
    found = library.index(counted.reset_index(), **FROZEN)
    assert wide(found)[agency.columns].to_numpy() == pytest.approx(agency.to_numpy(), abs=1e-6)
    assert wide(found, "filled")[agency.columns].sum().sum() == 68
    assert wide(found).Total[2025] == pytest.approx(19_625.76, abs=0.005)
    assert wide(found, "filled").Total[2025] == pytest.approx(
        (620.38 + 245.38) / 19_625.76, rel=1e-4
    )
    plain = wide(library.index(counted.reset_index(), fill="multiplicative")).loc[2025]
    assert [plain["Carroll Creek"], plain.Total] == pytest.approx([578.53, 19_566.21], abs=0.005)


def test_the_model_fills_hidden_cells_better_than_the_plain_rule_and_its_totals_hold(counted):
    rng, cells = np.random.default_rng(1), np.argwhere(counted.notna().to_numpy())
    truth, years, errors, held = counted.to_numpy(), [*counted.index], [], []
    for _ in range(40):
        hidden = rng.permutation(cells)[: len(cells) // 5]
        values = truth.copy()
        values[*hidden.T] = np.nan
        logs = [
            {year: np.full(1000, np.log(x)) for year, x in zip(years, own, strict=True) if x > 0}
            for own in values.T
        ]
        drawn, plain = filled_in(logs, years, "coho", rng), multiplicative(values.T).T
        for at, stream in hidden:
            model = np.median(drawn[stream, years[at]])
            errors.append([model, np.log(plain[at, stream])] - np.log(truth[at, stream]))
        for at in set(hidden[:, 0]):
            streams = hidden[hidden[:, 0] == at, 1]
            total = sum(np.exp(drawn[stream, years[at]]) for stream in streams)
            lower, upper = np.quantile(total, [0.05, 0.95])
            held.append(lower <= truth[at, streams].sum() <= upper)
    model, plain = np.sqrt(np.mean(np.square(errors), axis=0))
    assert model / plain <= 0.93
    assert 0.85 <= np.mean(held) <= 0.95


def test_the_manuals_project_goes_from_the_export_to_the_agencys_total(
    spawnest, published, counted, tmp_path, pages_of
):
    (tmp_path / "config").mkdir()
    shutil.copy(EXAMPLES / "ketchikan.yaml", tmp_path / "config/config.yaml")
    shutil.copy(EXAMPLES / "ketchikan.mapping.yaml", tmp_path / "export.mapping.yaml")
    shutil.copy(
        published("ketchikan/salmonescapementsurveys_20251120.csv"), tmp_path / "export.csv"
    )
    assert "Warning" not in spawnest("run", cwd=tmp_path).stderr
    (file,) = tmp_path.glob("results/index/*/index.csv")
    table = pd.read_csv(file)
    assert (wide(table)[counted.columns] == counted).sum().sum() == 474
    assert wide(table).Total[2025] == pytest.approx(19_620.82, abs=0.005)
    pages = pages_of(file.with_name("report.docx"))
    assert len(pages) <= 8
    assert "The Coho index for 2025 is 19,621" in pages[0]
    assert "If a statistical model fills the gaps, the sum is 19," in pages[0]
    assert "12 times its ten-year mean, and 31% of the total" in pages[0]
    assert "71 were filled in: 24 had" in pages[-1]
    assert set(library.trend(file, where="stream=Total")["flags"]) == {"index_only"}
    status = library.status(file, where="stream=Total").iloc[-1]
    assert "index_only" in status["flags"]
    assert status.generation_mean == pytest.approx(np.exp(np.log(wide(table).Total[-3:]).mean()))


def test_zeros_and_left_out_cells_are_filled_only_when_asked():
    def fir(**options):
        return wide(library.index(PEAKS, fill="multiplicative", **options))["=Fir"].tolist()

    assert fir() == pytest.approx([50, 0, 400 * 50 / 300])
    assert fir(zero_is_missing=True) == pytest.approx([50, 100, 200])
    assert fir(leave_out="=fir:2020") == pytest.approx([50, 100, 200])
    unfilled = library.index(PEAKS, fill="none").iloc[-1]
    assert (unfilled.value, unfilled["flags"]) == (400, "not_filled;index_only")


def test_a_year_without_any_count_has_no_total():
    gap = PEAKS.assign(year=[2018, 2020, 2021])
    for fill in ("model", "multiplicative", "none"):
        assert np.isnan(wide(library.index(gap, fill=fill)).Total[2019])


def test_the_highest_count_is_taken_as_counted_over_all_survey_types():
    surveys = pd.read_csv(
        io.StringIO(
            "stream,survey_type,date,count,detection\nElk,foot,2021-10-01,30,0.5\n"
            "Elk,foot,2021-10-08,9000,0.5\nElk,foot,2021-10-09,20,0.5\nElk,aerial,2021-10-20,80,0.5"
        )
    )
    assert library.index(surveys).value.tolist() == [9000, 9000]
    expanded = library.index(surveys, method="peak", expansion=2)
    assert (expanded.value[0], expanded["flags"][0]) == (18_000, "")


def test_filled_cells_are_marked_in_every_format(spawnest, tmp_path):
    PEAKS.to_csv(file := tmp_path / "peaks.csv", index=False)
    words = ("index", file, "--fill", "multiplicative", "--zero-is-missing", "--output")
    assert "200*" in spawnest(*words, tmp_path / "a.html").stdout
    assert "200*" in (tmp_path / "a.html").read_text()
    spawnest(*words, tmp_path / "a.xlsx")
    sheet = load_workbook(tmp_path / "a.xlsx").worksheets[0]
    assert ["*" in sheet[name].number_format for name in ("C2", "C4")] == [False, True]
    assert sheet["C1"].data_type == "s"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fill": "multiplicative-frozen"}, "which needs them"),
        ({**FROZEN, "base_years": "2021-2019"}, "no range of years"),
        (FROZEN, "no number in 1987 to 1999"),
        ({"leave_out": "Oak:2020"}, "no stream 'Oak'"),
        ({"leave_out": "Elk:1920"}, "no year 1920"),
        ({"leave_out": "Elk"}, "STREAM:YEAR"),
        ({"method": "trapezoid"}, "one number for each year"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        library.index(PEAKS, **options)


def test_a_project_of_peak_counts_has_trends_and_each_stream_its_own_factor(spawnest, tmp_path):
    rows = (f"{s},{y}-10-01,{y - 2000},0.5" for s in ("Elk", "Shore") for y in range(2010, 2016))
    (tmp_path / "counts.csv").write_text("\n".join(["stream,date,count,detection", *rows]))
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(
        "surveys: [{file: counts.csv}]\nmethods: [peak]\nusual_method: peak\ndetail: brief\n"
        "assumptions: [{expansion: 3}, {stream: Shore, expansion: 1}]\nindices: [{name: Ours}]"
    )
    spawnest("run", "trends", cwd=tmp_path)
    results = tmp_path / "results"
    assert pd.read_csv(results / "record.csv").usual_estimate.tolist()[5::6] == [45, 15]
    assert pd.read_csv(next(results.glob("index/*/index.csv"))).value.iloc[-1] == 60
    total = pd.read_csv(results / "trends.csv").iloc[0]
    assert (total.stream, "index_only" in total["flags"]) == ("All streams", True)
    assert total.rate == pytest.approx(0.084, abs=0.005)
    assert "All streams (index)" in (results / "trends/report.html").read_text()
