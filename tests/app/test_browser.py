"""Tests of the app that use it through Chromium, as a user would."""

import csv
import re
import shlex
import urllib.request
import zipfile
from pathlib import Path
from urllib.error import HTTPError

import pytest
from browsing import cell, download, fits_the_width, go_to, paste
from openpyxl import Workbook, load_workbook
from playwright.sync_api import expect

pytestmark = [pytest.mark.xdist_group("app"), pytest.mark.slow]

INPUTS = Path(__file__).parents[1] / "reading/inputs"
ODD_NAME = "=<img src=x onerror=boom()>"
PASTED = "Stream\tDate\tLive\n" + "".join(
    f"{ODD_NAME}\t{year}-{day}\t{count * (year - 2019)}\n"
    for year in (2020, 2021)
    for day, count in (("10-01", 5), ("10-10", 60), ("10-19", 140), ("10-28", 70), ("11-06", 8))
)


def test_typing_by_keyboard_alone(page):
    page.get_by_role("button", name="Empty table").press("Enter")
    expect(page.locator("#survey_life")).to_have_value("")
    expect(cell(page, 1, 1)).to_have_value("date")
    cell(page, 1, 1).press("ArrowDown")
    for day, count in (("01", 0), ("11", 100), ("21", 50), ("31", 0)):
        page.keyboard.type(f"2021-10-{day}")
        page.keyboard.press("Tab")
        page.keyboard.type(f"{count}\n")
    expect(page.locator("#how_read")).to_contain_text("Surveys: 4.")
    expect(page.locator("#first_look")).to_contain_text("Give a survey life")
    go_to(page, "Estimate")
    page.fill("#survey_life", "10")
    page.fill("#detection", "70")
    expect(page.locator("#answer")).to_contain_text("70% is 0.7")
    page.fill("#detection", "0.5")
    page.get_by_role("tab", name="Estimate").press("ArrowLeft")
    expect(page.locator("#trapezoid")).to_have_text("300")

    cell(page, 4, 2).fill("-50")
    expect(page.get_by_role("alert")).to_contain_text("row 4")
    expect(cell(page, 4, 2)).to_have_value("-50")
    paste(cell(page, 3, 2), "200\n100\n")
    expect(page.locator("#trapezoid")).to_have_text("600")
    assert fits_the_width(page)


def test_a_workbook_and_bad_files_lose_nothing(page, tmp_path):
    cell(page, 141, 4).fill("12345")
    expect(page.locator("#trapezoid")).not_to_have_text("5,543")
    for content, words in ((b"%PDF-1.4 x", "not a table"), (b"1" * 10_000_001, "over 10 MB")):
        (tmp_path / "bad.csv").write_bytes(content)
        page.set_input_files("#file", tmp_path / "bad.csv")
        expect(page.get_by_role("alert")).to_contain_text(words)
        expect(cell(page, 141, 4)).to_have_value("12345")
    page.set_input_files("#file", INPUTS / "title_and_total_rows.xlsx")
    expect(page.locator("#how_read")).to_contain_text("a total or other summary")
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, 141, 4)).to_have_value("12345")


def test_a_columns_role_can_be_corrected_and_tabs_are_independent(open_tab):
    page = open_tab()
    go_to(page, "Estimate")
    page.fill("#detection", "0.5")
    go_to(page, "Counts")
    paste(page.locator("#paste"), PASTED.replace("Live", "Tally B"))
    expect(page.locator("#questions")).to_contain_text("No column for the count")
    expect(page.locator("#questions")).not_to_contain_text("NAME")
    expect(page.locator("#series option")).to_have_count(0)
    expect(page.locator("#survey_life")).to_have_value("")
    page.get_by_text("Correct how it is read", exact=True).click()
    page.select_option("#role_count", label="Tally B")
    expect(page.locator("#series")).to_have_text(ODD_NAME)
    expect(page.locator("#season option")).to_have_text(["2020", "2021"])
    assert "onerror" not in open_tab().content()

    page.get_by_role("button", name="Example").click()
    expect(page.locator("#role_count")).to_have_value("")
    expect(page.locator("#trapezoid")).to_have_text("5,543")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#role_count")).to_have_value("column Tally B")
    expect(page.locator("#first_look")).to_contain_text("Give a survey life")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#role_count")).to_have_value("")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#detection")).to_have_value("0.5")


def test_each_sheet_can_be_edited_and_chosen(page, tmp_path):
    book = Workbook()
    book.remove(book.active)
    for name, count in (("Alder Creek", 10), ("<b>Birch Creek", 30)):
        sheet = book.create_sheet(name)
        for row in (["date", "count", "survey life"], ["2021-10-01", count, 10]):
            sheet.append(row)
    book.save(tmp_path / "two.xlsx")
    expect(page.locator("#shown")).to_be_hidden()
    page.set_input_files("#file", tmp_path / "two.xlsx")
    expect(page.locator("#how_read")).to_contain_text("are read together")
    cell(page, 2, 2).fill("20")
    expect(page.locator("#about_source")).to_contain_text("If a formula uses a cell")
    page.select_option("#shown", label="<b>Birch Creek")
    expect(cell(page, 2, 2)).to_have_value("30")
    cell(page, 2, 2).fill("40")
    page.select_option("#series", label="<b>Birch Creek")
    expect(page.locator("#trapezoid")).to_have_text("40")
    page.get_by_text("Correct how it is read", exact=True).click()
    page.get_by_role("checkbox", name="Alder Creek").check()
    expect(page.locator("#trapezoid")).to_have_text("20")
    expect(cell(page, 2, 2)).to_have_value("20")
    expect(page.locator("#series")).to_have_text("Alder Creek")

    page.get_by_role("button", name="Example").click()
    expect(page.locator("#trapezoid")).to_have_text("5,543")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("checkbox", name="Alder Creek")).to_be_checked()
    page.get_by_role("checkbox", name="<b>Birch Creek").check()
    expect(page.locator("#series option")).to_have_count(2)


def test_the_menus_settle_the_layout_and_the_rows_of_a_day(page):
    paste(
        page.locator("#paste"),
        "Date\tPool\tGlide\tSurvey life\n" + "2021-10-01\t10\t20\t10\n2021-10-01\t30\t60\t10\n",
    )
    expect(page.locator("#questions")).to_contain_text("“Layout”")
    expect(page.locator("#questions")).not_to_contain_text("--")
    page.get_by_text("Correct how it is read", exact=True).click()
    page.select_option("#layout", "reaches")
    expect(page.locator("#how_read")).to_contain_text("a column for each reach")
    page.select_option("#same_day", "add")
    expect(page.locator("#trapezoid")).to_have_text("120")
    go_to(page, "Downloads")
    expect(page.locator("#choices")).to_have_text("--layout reaches --same-day add")


def test_fitting_cancelling_and_downloading_the_command_lines_numbers(page, spawnest, tmp_path):
    paste(cell(page, 1, 1), PASTED)
    expect(page.locator("#series")).to_have_text(ODD_NAME)
    go_to(page, "Estimate")
    page.get_by_text("level, seed and effort").click()
    page.select_option("#effort", "thorough")
    page.fill("#seed", "7")
    page.fill("#survey_life", "12")
    page.get_by_role("button", name="Cancel", exact=True).click()
    # On a busy machine, the first fit may finish before the click arrives.
    expect(page.locator("#progress")).to_contain_text(re.compile("Cancelled, [0-2] of 3"))
    expect(page.locator("#answer")).to_contain_text("Survey life is 12")
    page.get_by_role("button", name="Resume").click()
    expect(page.locator("#progress")).not_to_contain_text("Cancelled")
    page.select_option("#effort", "quick")
    expect(page.locator("#progress")).to_have_text("All fits are finished.")
    expect(page.locator("#years")).to_contain_text("Across the years")
    page.get_by_text("For specialists").click()
    expect(page.locator("#fitted")).to_contain_text("What to measure next")
    shown = page.locator("#methods").inner_text()
    assert fits_the_width(page)

    go_to(page, "Downloads")
    expect(page.locator("#command")).to_contain_text("pooled")
    download(page, "The counts, as read", tmp_path)
    words = shlex.split(page.locator("#command").inner_text())
    printed = spawnest(*words[1:], "--format", "csv", cwd=tmp_path).stdout
    assert download(page, "Every method", tmp_path).read_text(encoding="utf-8") == printed
    rows = list(csv.DictReader(printed.splitlines()))
    assert len(rows) == 2 * 6
    assert all(f"{float(row['estimate']):,.0f}" in shown for row in rows[6:])
    assert load_workbook(download(page, "Workbook", tmp_path)).active["A2"].value == ODD_NAME
    report = download(page, "Web page", tmp_path).read_text(encoding="utf-8")
    assert f"is {float(rows[-1]['estimate']):,.0f} before rounding" in report
    assert ODD_NAME not in report
    assert len(zipfile.ZipFile(download(page, "Figures", tmp_path)).namelist()) == 2 * 3


def test_exploring_and_planning(page, published):
    published("spawnest-2017/auto_load.csv")
    go_to(page, "Explore the model")
    before = page.locator("#explored img").get_attribute("src")
    page.get_by_label("Peak of arrivals").press("ArrowRight")
    expect(page.locator("#explored img")).not_to_have_attribute("src", before)
    assert fits_the_width(page)

    go_to(page, "Plan surveys")
    page.fill("#plan_threshold", "0.5")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#plan_status")).to_contain_text("not below the decline")
    page.fill("#plan_threshold", "0")
    page.get_by_role("button", name="Compare").click()
    page.get_by_role("button", name="Cancel the comparison").click()
    expect(page.locator("#plan_status")).to_contain_text("Cancelled")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#planned")).to_contain_text("The cheapest design that reaches 80%")
    expect(page.locator("#planned table")).to_contain_text("Days apart")
    assert fits_the_width(page)

    page.reload()
    go_to(page, "Explore the model")
    expect(page.get_by_label("Peak of arrivals")).to_have_value("1")
    go_to(page, "Plan surveys")
    expect(page.locator("#planned")).to_contain_text("The cheapest design that reaches 80%")
    page.get_by_role("button", name="Take the run").click()
    expect(page.locator("#plan_status")).to_contain_text("These values come from")
    page.fill("#plan_run_cv", "0.123")
    expect(page.locator("#plan_status")).not_to_contain_text("These values come from")
    page.fill("#plan_years", "12")
    expect(page.locator("#planned")).to_contain_text("The form has changed")

    go_to(page, "Counts")
    page.get_by_role("button", name="Irish Creek 1990").click()
    expect(page.locator("#trapezoid")).to_have_text("54,987")


@pytest.mark.parametrize("header", ["Host", "Origin"])
def test_other_sites_are_refused(address, header):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(HTTPError, match="403"):
        direct.open(urllib.request.Request(address, headers={header: "elsewhere.example"}))


def test_a_busy_port_is_named(address, spawnest):
    port = address.rpartition(":")[2]
    assert (
        f"--port {port}: Address already in use" in spawnest("app", "--port", port, status=2).stderr
    )
