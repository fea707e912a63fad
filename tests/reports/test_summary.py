"""The summary can be handed in: it is short, and says in plain words what matters."""

import re
from dataclasses import replace
from pathlib import Path

import docx
import pandas as pd
import pytest
from docx.shared import Pt

import spawnest as library
from spawnest.data.record import Change
from spawnest.errors import InputError
from spawnest.evidence.flags import FLAGS, in_plain_words
from spawnest.reports.summary.attention import _is_news
from spawnest.reports.summary.words import earlier_numbers

EXAMPLE = Path(__file__).parents[2] / "resources/example/clemens_creek_sockeye.csv"
RUN = [0, 40, 180, 260, 90, 6]
pytestmark = pytest.mark.filterwarnings("ignore::spawnest.InputWarning")


def counts(years=(2021,), streams=("Elk",), run=RUN):
    rows = [
        (stream, "coho", f"{year}-10-{1 + 5 * at:02}", fish * (1 + year % 3))
        for stream in streams
        for year in years
        for at, fish in enumerate(run)
    ]
    return pd.DataFrame(rows, columns=["stream", "species", "date", "count"])


def text_of(tmp_path, table, **options):
    library.estimate(table, output=tmp_path / "a.html", survey_life=10, effort="quick", **options)
    return " ".join(
        re.sub("<[^>]*>", " ", (tmp_path / "a.html").read_text().split("</style>")[1]).split()
    )


def test_the_examples_summary_is_short_and_starts_with_this_years_answer(tmp_path, pages_of):
    library.estimate(EXAMPLE, survey_life=15.5, effort="quick", output=tmp_path / "a.docx")
    pages = pages_of(tmp_path / "a.docx")
    assert len(pages) <= 5
    assert re.search(r"Clemens Creek, sockeye, 2024: about 5,\d\d0 fish \(90% interval", pages[0])
    assert "under half of the ten-year mean" in pages[0]
    assert "From 2008 to 2024, the numbers showed no clear trend" in " ".join(pages)
    assert "This season is type 3." in pages[0]
    assert "It gives less weight to uncertain years" in " ".join(pages)


def test_no_flag_names_an_option_or_a_code_in_plain_words():
    for flag in FLAGS:
        assert in_plain_words(flag)
        assert not re.search(r"--\w|`|\w_\w", in_plain_words(flag))


def test_what_is_true_of_every_season_is_said_once(tmp_path):
    text = text_of(tmp_path, counts(range(2018, 2022), ("Elk", "Fir"), RUN[:5]), method="trapezoid")
    assert text.count("the run&#39;s end was missed") == 1
    assert "Every season: The last count" in text
    assert "All streams, coho, 2021:" in text
    assert "Season by season" not in text
    assert "Each trend is" not in text_of(tmp_path, counts(), method="trapezoid")
    assert "no_tail" in text_of(tmp_path, counts(run=RUN[:5]), method="trapezoid", report="full")


def test_an_assumed_sd_is_still_called_assumed_when_a_season_is_known(tmp_path):
    known = pd.DataFrame({"stream": ["Elk"], "season": [2020], "escapement": [900]})
    assert "10 days, from the value that the analyst gave, with an assumed SD" in text_of(
        tmp_path, counts((2020, 2021)), known=known
    )


def test_the_usual_peak_is_the_count_times_the_factor_whatever_the_detection(tmp_path):
    options = {"method": "trapezoid", "detection": 0.75, "expansion": 2}
    assert "(peak count) gives 1,560" in text_of(tmp_path, counts(), usual_method="peak", **options)
    assert library.estimate(counts(), **options | {"method": "peak"}).estimate[0] == 2080
    live = library.estimate(counts(), **options | {"method": "peak-live-dead"}).iloc[0]
    assert (live.estimate, "live_peak_only" in live["flags"]) == (1560, True)


def test_a_series_of_indices_has_a_total_and_a_trend_that_are_labelled(tmp_path):
    text = text_of(tmp_path, counts(range(2015, 2022), ("Elk", "Fir")), method="peak")
    assert "All streams, coho (index), 2021: 1,560." in text
    assert "From 2015 to 2021, the numbers showed no clear trend" in text


def test_a_change_within_the_monte_carlo_error_is_no_news():
    change = Change("Elk", "coho", "", 2021, 1000, 1020, "")
    fit = type("Fit", (), {"diagnostics": {"mc_error": 0.01}})
    report = type("Report", (), {"by_season": {change.key: {"pooled": fit}}})
    assert not _is_news(change, report)
    assert _is_news(replace(change, after=1100), report)


def test_a_template_gives_its_styles_header_and_footer_but_not_its_text(tmp_path):
    template = docx.Document()
    template.add_paragraph("Last year's text")
    template.sections[0].header.paragraphs[0].text = "Department of Salmon"
    template.styles["Normal"].font.size = Pt(13)
    for name in ("Table Grid", "Caption", "List Bullet"):
        template.styles[name].delete()
    template.save(tmp_path / "agency.docx")
    options = {"method": "trapezoid", "survey_life": 10, "output": tmp_path / "a.docx"}
    library.estimate(counts(), template=tmp_path / "agency.docx", **options)
    made = docx.Document(tmp_path / "a.docx")
    assert made.sections[0].header.paragraphs[0].text == "Department of Salmon"
    assert made.styles["Normal"].font.size == Pt(13)
    assert made.paragraphs[0].text == "Salmon escapement"
    with pytest.raises(InputError, match="not a Word document"):
        library.estimate(counts(), template=EXAMPLE, **options)


def test_a_forecast_and_a_trend_write_pages(tmp_path):
    table = counts(range(2018, 2022))
    (row,) = library.forecast(
        table,
        survey_life=10,
        as_of="2021-10-12",
        goal=700,
        goal_upper=1200,
        effort="quick",
        output=tmp_path / "f.html",
    ).itertuples()
    assert min(row.p_below, row.p_within, row.p_above) > 0
    assert row.p_below + row.p_within + row.p_above == pytest.approx(1)
    assert f"{row.p_within:.0%}" in (tmp_path / "f.html").read_text()
    weir = pd.DataFrame({"year": range(2001, 2012), "escapement": range(9000, 3500, -500)})
    rate = library.trend(weir, output=tmp_path / "t.docx").rate[0]
    assert docx.Document(tmp_path / "t.docx").tables[0].cell(1, 2).text == f"{rate:+.1%}"


def test_a_ten_year_mean_needs_half_of_its_years():
    numbers = dict.fromkeys(range(2018, 2023), 100.0)
    assert earlier_numbers(numbers, 2023, "Coho") == (100, 100)
    assert earlier_numbers(numbers | {2018: None}, 2023, "Coho") == (100, None)
