"""Tests of how Chromium lays out the reports' tables."""

import pytest

from spawnest.evidence.flags import FLAGS
from spawnest.reports.assembler import Page, to_html
from spawnest.reports.blocks import Cell, Table, bold

pytestmark = pytest.mark.xdist_group("app")


@pytest.mark.parametrize(("medium", "width"), [("screen", 1280), ("print", 718)])
def test_three_methods_and_their_flags_are_not_cut_off(browser, medium, width):
    """The table must fit, because paper cannot scroll. A4 is 718 pixels wide inside its margins."""
    headers = ["Season", "Surveys", *["Trapezoid", "90% interval"] * 3, "Flags"]
    flag = Cell(flags=[max(FLAGS, key=len)])
    row = ["2010", "12", *[bold("166,268"), "143,644 to 254,255"] * 3, flag]
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.emulate_media(media=medium)
    page.set_content(to_html(Page("Report", [Table(headers, [row], range(1, 8))])))
    hidden = page.locator(".table").evaluate("box => box.scrollWidth - box.clientWidth")
    page.close()
    assert hidden == 0
