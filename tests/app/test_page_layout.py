"""The reports' tables, as Chromium lays them out."""

import pytest

from spawnest.data.flags import FLAGS
from spawnest.reports import markup

pytestmark = pytest.mark.xdist_group("app")


@pytest.mark.parametrize(("medium", "width"), [("screen", 1280), ("print", 718)])
def test_three_methods_and_their_flags_are_not_cut_off(browser, medium, width):
    """718 pixels is A4, less its margins. Paper cannot be scrolled."""
    headers = ["Season", "Surveys", *["Trapezoid", "90% interval"] * 3, "Flags"]
    flag = markup.tag("abbr", max(FLAGS, key=len))
    row = ["2010", "12", *[markup.tag("strong", "166,268"), "143,644 to 254,255"] * 3, flag]
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.emulate_media(media=medium)
    page.set_content(markup.page("Report", markup.table(headers, [row], range(1, 8))))
    hidden = page.locator(".table").evaluate("box => box.scrollWidth - box.clientWidth")
    page.close()
    assert hidden == 0
