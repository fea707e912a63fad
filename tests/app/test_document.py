"""What the user types stays where it was typed, through menus, loads, undos and reloads."""

import csv
import random
import re
import time
import zipfile

import pytest
from browsing import cell, download, go_to, paste
from documents import text_of
from playwright.sync_api import expect

pytestmark = [pytest.mark.xdist_group("app"), pytest.mark.slow]

RUN = (("10-01", 5), ("10-10", 60), ("10-19", 140), ("10-28", 70), ("11-06", 8))


def table(stream, years=(2020, 2021, 2022, 2023), species=("Chum", "Coho")):
    rows = (f"{stream}\t{s}\t{y}-{day}\t{n}\n" for s in species for y in years for day, n in RUN)
    return "Stream\tSpecies\tDate\tLive\n" + "".join(rows)


def load(page, stream, **more):
    go_to(page, "Counts")
    paste(page.locator("#paste"), table(stream, **more))
    expect(page.locator("#series")).to_contain_text(stream)
    go_to(page, "Estimate")
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")


def listed(page):
    """Return the text of each box in the tables of stated values and known totals."""
    boxes = page.locator("#entered_values input[type=text]")
    pairs = boxes.evaluate_all("(all) => all.map((box) => [box.ariaLabel, box.value])")
    return {label: text for label, text in pairs if text}


def test_no_value_moves_when_the_menus_change_faster_than_a_slow_server(page):
    def slowly(socket):
        server = socket.connect_to_server()
        server.on_message(lambda message: (time.sleep(0.1), socket.send(message)))

    page.route_web_socket(re.compile("websocket"), slowly)
    page.reload()
    expect(page.locator("#trapezoid")).to_have_text("5,543")
    load(page, "Alder Creek")
    # The script does all this at once, so no answer from the server can come between the steps.
    page.evaluate(
        """(steps) => steps.forEach(([id, value]) => {
          const field = document.getElementById(id);
          field.value = value;
          for (const name of ["input", "change"]) {
            field.dispatchEvent(new Event(name, {bubbles: true}));
          }
        })""",
        [
            *(["season", "2020"], ["known", "500"], ["season", "2021"], ["known", "700"]),
            *(["survey_life", "11"], ["series", "('Alder Creek', 'Coho', '')"]),
            *(["detection", "0.6"], ["series", "('Alder Creek', 'Chum', '')"], ["season", "2020"]),
        ],
    )
    for _ in range(3):
        page.locator("#season").press("ArrowDown")
    expect(page.locator("#known")).to_have_value("")
    expect(page.locator("#answer")).to_contain_text("Chum, 2023")
    expect(page.locator("#entered_values")).to_contain_text("Coho")
    page.reload()
    go_to(page, "Estimate")
    expect(page.locator("#entered_values")).to_contain_text("Coho")
    assert listed(page) == {
        "Known total for Alder Creek, Chum, 2020": "500",
        "Known total for Alder Creek, Chum, 2021": "700",
        "Survey life (days) for Chum": "11",
        "Detection for Coho": "0.6",
    }


def test_another_table_starts_clean_and_undo_survives_a_reload(page):
    rows = "Date\tLive\n" + "".join(f"2021-{day}\t{n}\n" for day, n in RUN)
    paste(page.locator("#paste"), rows)
    expect(page.locator("#series")).to_contain_text("Unnamed")
    go_to(page, "Estimate")
    page.get_by_text("Known seasons", exact=True).click()
    page.fill("#known", "500")
    go_to(page, "Status")
    page.fill("#goal", "300")
    go_to(page, "Counts")
    paste(page.locator("#paste"), rows.replace("140", "150"))
    expect(cell(page, 4, 2)).to_have_value("150")
    expect(page.locator("#known")).to_have_value("")
    expect(page.locator("#goal")).to_have_value("")
    page.reload()
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, 4, 2)).to_have_value("140")
    expect(page.locator("#known")).to_have_value("500")
    expect(page.locator("#goal")).to_have_value("300")


def test_a_corrected_file_of_known_totals_replaces_the_first(page, tmp_path):
    load(page, "Alder Creek", species=["Chum"])
    for years in ((2020, 2021), (2021,)):
        lines = ["season,escapement", *(f"{year},400" for year in years)]
        (path := tmp_path / f"{len(years)}.csv").write_text("\n".join(lines))
        page.set_input_files("#known_file", path)
        expect(page.locator("#known_problems")).to_contain_text(f".csv: {len(years)}.")
    expect(page.locator("#entered_values")).not_to_contain_text("2020")
    page.get_by_label("Known total for Alder Creek, Chum, 2021").fill("450")
    page.select_option("#season", "2021")
    expect(page.locator("#known")).to_have_value("450")


def test_an_error_marks_its_field_and_blocks_no_more_than_it_must(page):
    load(page, "Alder Creek", years=[2021], species=["Chum"])
    go_to(page, "Downloads")
    expect(page.locator("#save_project")).to_contain_text("There is no survey life")
    go_to(page, "Estimate")
    page.fill("#survey_life", "12,5")
    expect(page.locator("#answer")).to_contain_text("Survey life is 12.5")
    page.fill("#detection", "70")
    expect(page.locator("#detection")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#detection_fault")).to_contain_text("70% is 0.7")
    go_to(page, "Downloads")
    expect(page.locator("#save_project")).to_contain_text("Detection for Chum: 70 is out of range")
    page.get_by_role("button", name="Undo").click()
    go_to(page, "Status")
    page.fill("#lower_benchmark", "100")
    expect(page.locator("#upper_benchmark_fault")).to_contain_text("Give both")
    expect(page.locator("#status_page")).to_contain_text("Too few years")
    for view, field, text, words in (
        ("Forecast", "as_of", "25 Oct", "is not a date"),
        ("Index table", "base_years", "2020", "belong to the rule"),
        ("Index table", "leave_out", "Elk Creek:2021", "there is no stream"),
        ("Index table", "index_goal", "many", "not a number"),
    ):
        go_to(page, view)
        page.fill(f"#{field}", text)
        expect(page.locator(f"#{field}_fault")).to_contain_text(words)


def test_the_column_of_carcasses_is_not_cut_off_on_a_laptop(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    rows = "".join(f"Alder Creek\tChum\t2021-{day}\t{n}\t3\n" for day, n in RUN)
    paste(page.locator("#paste"), "Stream\tSpecies\tDate\tLive\tNew carcasses\n" + rows)
    expect(page.locator("#series")).to_contain_text("Alder Creek")
    cell(page, 2, 1).scroll_into_view_if_needed()
    expect(cell(page, 2, 5)).to_be_in_viewport(ratio=1)
    go_to(page, "Estimate")
    page.fill("#survey_life", "11")
    expect(page.locator("#progress")).to_have_text("All fits are finished.")
    work = page.locator("#work .table", has_text="carcasses")
    assert work.evaluate("(table) => table.scrollWidth <= table.clientWidth")


def test_the_summary_names_a_species_that_it_leaves_out(page, tmp_path):
    load(page, "Alder Creek", years=[2021])
    page.fill("#survey_life", "11")
    go_to(page, "Downloads")
    assert "Coho is not in this report." in text_of(download(page, "Word document", tmp_path))


def test_the_grid_moves_inserts_and_takes_rows_without_headings_or_years(page):
    paste(page.locator("#paste"), "1-Oct\t5\n10-Oct\t60\n28-Oct\t8\n")
    expect(cell(page, 1, 1)).to_have_value("date")
    page.get_by_label("Year of the dates").fill("2021")
    expect(page.locator("#how_read")).to_contain_text("Surveys: 3.")
    expect(page.locator("#grid thead th")).to_have_text(["Date", "Count"])
    cell(page, 4, 2).press("Shift+Tab")
    expect(cell(page, 4, 1)).to_be_focused()
    page.keyboard.press("Shift+Tab")
    expect(cell(page, 4, 1)).not_to_be_focused()
    page.get_by_role("button", name="Insert a row").click()
    page.keyboard.type("19-Oct")
    page.keyboard.press("Tab")
    page.keyboard.type("140")
    expect(page.locator("#how_read")).to_contain_text("Surveys: 4.")
    expect(cell(page, 5, 1)).to_have_value("28-Oct")

    paste(page.locator("#paste"), table("Alder Creek").partition("\n")[2])
    expect(cell(page, 1, 3)).to_have_value("date")
    expect(cell(page, 2, 1)).to_have_value("Alder Creek")


def test_an_edit_does_not_move_the_menus(page):
    paste(page.locator("#paste"), table("Birch Creek", years=[2020, 2021], species=["Chum"]))
    expect(page.locator("#series")).to_contain_text("Birch Creek")
    expect(cell(page, 2, 1)).to_have_value("Birch Creek")
    paste(cell(page, 12, 1), "Birch Creek\tChum\t2022-10-01\t5\nAlder Creek\tChum\t2022-10-01\t5")
    expect(page.locator("#series option")).to_have_count(2)
    expect(page.locator("#series")).to_have_value("('Birch Creek', 'Chum', '')")
    expect(page.locator("#season")).to_have_value("2021")


def test_a_question_is_answered_by_a_button_and_kept_in_the_mapping(page, tmp_path):
    totals = zip(RUN, (2, 10, 30, 40, 43), strict=True)
    rows = "Date\tNew redds\tCrew\n" + "".join(f"2021-{d}\t{n}\tA\n" for (d, _), n in totals)
    paste(page.locator("#paste"), rows)
    expect(page.locator("#grid thead th")).to_have_text(["Date", "New redds", "Not used"])
    expect(cell(page, 2, 3).locator("..")).to_have_class("unused")
    page.locator("#questions").get_by_role("button", name=re.compile("running total")).click()
    expect(page.locator("#redd_sum")).to_have_text("43")
    expect(page.locator("#questions")).to_be_empty()
    page.get_by_text("The mapping: keep").click()
    mapping = download(page, "Download the mapping", tmp_path)
    paste(page.locator("#paste"), rows.replace("43", "45"))
    expect(page.locator("#questions")).to_contain_text("running total")
    page.set_input_files("#mapping_file", mapping)
    expect(page.locator("#questions")).to_be_empty()
    expect(page.locator("#redd_sum")).to_have_text("45")


def test_a_typo_in_this_season_gives_no_forecast_of_last_season(page):
    rows = table("Alder Creek", years=[2020, 2021], species=["Chum"])
    paste(page.locator("#paste"), rows + "Alder Creek\tChum\t2022-10-01\t1o\n")
    expect(page.locator("#series")).to_contain_text("Alder Creek")
    go_to(page, "Estimate")
    page.fill("#survey_life", "11")
    go_to(page, "Forecast")
    expect(page.locator("#forecast")).to_contain_text("There is no forecast for 2022")


def test_a_lost_connection_is_explained(page):
    expect(page.locator("#stopped")).to_be_hidden()
    page.evaluate("Shiny.shinyapp.$socket.close()")
    expect(page.locator("#stopped")).to_contain_text("reload the page")
    expect(page.locator("#stopped")).to_be_visible()


@pytest.mark.parametrize("seed", [1, 2])
def test_after_random_work_the_project_gives_the_numbers_on_the_screen(
    page, spawnest, tmp_path, seed
):
    random_numbers, small = random.Random(seed), {"years": [2020, 2021], "species": ["Chum"]}
    load(page, "Alder Creek", **small)

    def type_in(view, field, low, high):
        go_to(page, view)
        page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
        field.fill(str(random_numbers.randint(low, high)))

    def load_and_undo():
        load(page, "Birch Creek", **small)
        page.get_by_role("button", name="Undo").click()
        expect(page.locator("#series")).to_contain_text("Alder Creek")

    def edit_and_undo():
        go_to(page, "Counts")
        before = cell(page, 11, 4).input_value()
        cell(page, 11, 4).fill("9")
        page.get_by_role("button", name="Undo").click()
        expect(cell(page, 11, 4)).to_have_value(before)

    actions = [
        lambda: type_in("Counts", cell(page, random_numbers.randint(2, 10), 4), 20, 150),
        lambda: type_in("Estimate", page.locator("#known"), 300, 600),
        lambda: type_in("Estimate", page.locator("#survey_life_sd"), 1, 3),
        lambda: page.select_option("#season", random_numbers.choice(["2020", "2021"])),
        lambda: (page.reload(), expect(cell(page, 2, 1)).to_have_value("Alder Creek")),
        *(load_and_undo, edit_and_undo),
    ]
    for action in random_numbers.sample(actions * 2, 2 * len(actions)):
        action()
    type_in("Estimate", page.locator("#survey_life"), 9, 14)
    page.select_option("#effort", "quick")
    go_to(page, "Downloads")
    expect(page.locator("#command")).to_contain_text(re.compile("quick.*pooled.*recommended"))
    zipfile.ZipFile(download(page, "Project folder", tmp_path)).extractall(tmp_path)
    spawnest("run", "results/record.csv", cwd=(project := tmp_path / "spawnest-project"))
    rows = list(csv.DictReader((project / "results/record.csv").read_text("utf-8").splitlines()))
    assert [row["season"] for row in rows] == ["2020", "2021"]
    go_to(page, "Estimate")
    for row in rows:
        line = page.locator("#years tr", has_text=row["season"]).first
        for column in ("estimate", "usual_estimate"):
            number = float(row[column])
            either = f"{number:,.0f}|{float(f'{number:.3g}'):,.0f}"
            expect(line).to_contain_text(re.compile(rf"\b({either})\b"), use_inner_text=True)
