"""Tests of the report's pages, made from small results that need no fitting."""

from dataclasses import dataclass, replace
from html.parser import HTMLParser

import numpy as np
import pytest
from jinja2 import UndefinedError
from seasons import finished_with, make_season, record_of

from spawnest.analysis.estimating import estimate_season
from spawnest.analysis.results import result_of
from spawnest.data.estimate import Estimate
from spawnest.data.record import Change
from spawnest.data.season import SeasonKey
from spawnest.data.season_data import KnownEscapement
from spawnest.data.season_notes import Decision, SeasonNotes
from spawnest.evidence.estimator import FitOptions
from spawnest.pipeline.multi_year_results import History, MultiYearResults, Year
from spawnest.population.trends import Trend
from spawnest.reports.about import CommandProvenance
from spawnest.reports.assembler import Page, to_html
from spawnest.reports.blocks import Cell, Paragraph, Picture, Table
from spawnest.reports.hand_in import flags_cell
from spawnest.reports.pages import linked_pages, single_page
from spawnest.reports.report import Report
from spawnest.reports.trends import trends_page

USER_TEXT = "<script>x</script> \"><i a='b'> &amp; {{ 7*7 }} {% raw %}"


class Parsed(HTMLParser):
    """The elements, the attributes and the visible text of a view, as a browser would read them."""

    def __init__(self, view):
        super().__init__()
        self.elements, self.attributes, self.text = [], [], ""
        self.feed(to_html(view))

    def handle_starttag(self, tag, attrs):
        self.elements.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [value for name, value in self.attributes if name == attribute]


def make_report(name):
    """Return a report of two seasons that has `name` wherever a user's text can appear."""
    # The counts enclose 1,500 fish-days. With a survey life of 10 days, that is 150 fish.
    season = make_season([280, 290, 300, 310], [0, 100, 50, 0], survey_life=10, detection=1.0)
    seasons = [replace(season, key=SeasonKey(name, name, name, year)) for year in (2020, 2021)]
    years = [Year(year, 150, 100, 200, (), 0.25, (name,)) for year in (2020, 2021)]
    trend = Trend(
        **dict.fromkeys(("stream", "species", "survey_type", "kind"), name),
        **{"period": "all", "first_season": 2020, "last_season": 2021, "seasons": 2},
        **{"level": 0.9, "decline": 0.3, "years": 10},
    )
    total = History((name, name, ""), (name,), 180, years, [trend])
    effect = dict.fromkeys(("species", "covariate", "affects"), name)
    effect |= dict.fromkeys(("effect", "lower", "upper", "sd", "gain", "gain_se"), 0.1)
    results = [estimate_season(one, "trapezoid", FitOptions()) for one in seasons]
    notes = {one.key: SeasonNotes(name, name, decisions=(Decision(name, name),)) for one in seasons}
    return Report(
        results=results,
        seasons=seasons,
        record=record_of(results, seasons, notes),
        multi_year=MultiYearResults(0.9, [total], [effect], [name]),
        warnings=[name],
        title=name,
        changes=[Change(name, name, name, 2020, 150, 160, name, "final")],
        provenance=CommandProvenance([name], {"numpy": "2.2"}),
    )


def make_pages(name):
    report = make_report(name)
    (address, series), (_, index) = linked_pages(report, "report.html")
    cell = Cell(name, link=name, note=name, second_line=name)
    blocks = [Table([name], [[cell]]), Picture(b"", name, name), Paragraph(name, name)]
    pages = {
        "single": single_page(report),
        "series": series,
        "index": index,
        "trends": trends_page(report.multi_year),
        "blocks": Page(name, blocks),
    }
    return address, {kind: Parsed(page) for kind, page in pages.items()}


@pytest.fixture(scope="module")
def ordinary():
    return make_pages("Alder")


def test_a_users_text_stays_text_on_every_page(ordinary):
    for kind, page in make_pages(USER_TEXT)[1].items():
        expected = ordinary[1][kind]
        assert page.elements == expected.elements, kind
        assert [name for name, _ in page.attributes] == [name for name, _ in expected.attributes]
        assert "Alder" in expected.text
        assert page.text == expected.text.replace("Alder", USER_TEXT), kind


def test_each_link_to_a_season_has_its_anchor(ordinary):
    address, pages = ordinary
    anchors = pages["series"].values("id")
    assert len(set(anchors)) == 2
    assert pages["single"].values("id") == anchors
    assert pages["single"].values("href") == [f"#{anchor}" for anchor in anchors]
    assert pages["index"].values("href") == [address, *(f"{address}#{one}" for one in anchors)]


def test_the_report_shows_the_estimate_and_the_chance_of_the_goal(ordinary):
    text = " ".join(ordinary[1]["single"].text.split())
    assert text.index("2021: about 150 fish") < text.index("Season by season")
    assert "The expanded counts give 1,500 fish-days." in text
    assert "2021 reaches the goal of 180 fish is 25%" in text


def test_the_report_shows_doubts_carcasses_known_seasons_and_advice():
    counts = [2, 30, 140, 420, 6100, 480, 210, 60, 8, 0]
    mistyped = replace(make_season(range(250, 320, 7), counts), new_dead=np.arange(10.0))
    known = KnownEscapement(1234, source="weir")
    seasons = [
        replace(make_season(), key=mistyped.key._replace(season=2020), known=known),
        mistyped,
    ]
    stored = [result_of(one, "pooled", 0.9, Estimate(1000, 520, 1900)) for one in seasons]
    results = finished_with(stored, seasons, ["pooled", "recommended"]).results
    record = record_of(results, seasons, {})
    report = replace(make_report("Alder"), seasons=seasons, results=results, record=record)
    page = single_page(replace(report, is_brief=True))
    text = " ".join(Parsed(page).text.split())
    for words in (
        *("6,100 on 2021-10-05 is doubtful", "Doubtful count", "2021-11-09: 9 carcasses"),
        *("The known escapement is 1,234 (weir).", "Basis: pooled.", "A season with a total"),
    ):
        assert words in text


def test_flags_are_ranked_and_their_cell_is_never_blank():
    report = make_report("Alder")
    row = report.record[0].row

    def cell_text(*flags):
        return Parsed(Table(["Flags"], [[flags_cell(replace(row, flags=flags))]])).text.split()[1:]

    assert cell_text() == ["None"]
    assert cell_text("detection_assumed") == ["Only", "notes"]
    words = cell_text("no_tail", "implausible_fit", "detection_assumed")
    assert words == ["DO", "NOT", "USE", "implausible_fit", "Check", "no_tail"]


def test_a_field_that_a_template_needs_cannot_be_left_out():
    @dataclass
    class Incomplete:
        template = Paragraph.template
        lead: str = ""

    with pytest.raises(UndefinedError, match="text"):
        to_html(Incomplete())


def test_a_row_must_have_a_cell_for_each_header():
    with pytest.raises(ValueError, match="one cell for each"):
        Table(["Season", "Fish"], [["2021"]])
