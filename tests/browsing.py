"""Actions and checks that the browser tests share."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def paste(field, text):
    field.evaluate(
        """(field, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        text,
    )


def cell(page, row, column):
    return page.get_by_label(f"Row {row}, column {column}", exact=True)


def go_to(page, view):
    page.get_by_role("tab", name=view).click()


def fits_the_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def download(page, label, folder):
    expect(page.get_by_role("link", name=label)).to_have_attribute("href", re.compile("session"))
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def serious_faults(page):
    """Return what the axe checker finds against accessibility, with every closed part opened."""
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    # An output is faded while it is redrawn, and that is not the contrast to check.
    page.add_style_tag(
        content=".shiny-bound-output, .shiny-bound-output > * "
        "{ opacity: 1 !important; transition: none !important; }"
    )
    found = Axe().run(page).response["violations"]
    return [
        (fault["id"], fault["nodes"][0]["html"][:200])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]
