"""The app takes a two-species workbook to a report and a project, on a phone."""

import csv
import json
import shlex
import zipfile

import pytest
from browsing import download, fits_the_width, go_to, serious_faults
from documents import answers_in, text_of
from playwright.sync_api import expect
from seasons import ROOT

pytestmark = [pytest.mark.xdist_group("app"), pytest.mark.slow]

PHONE = {"width": 360, "height": 740}


def test_the_whole_job_on_a_phone(page, spawnest, tmp_path):
    page.set_viewport_size(PHONE)
    assert not serious_faults(page)
    page.set_input_files("#file", ROOT / "docs/tutorial/counts.xlsx")
    expect(page.locator("#series")).to_contain_text("Chum")
    go_to(page, "Estimate")
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    page.select_option("#effort", "quick")
    # The survey life comes last, so that its arrival shows that the server has all three values.
    page.fill("#usual_peak", "10-25")
    page.fill("#survey_life", "11")
    expect(page.locator("#answer")).to_contain_text("Survey life is 11")

    # The second species has no survey life until it is given one, here by keyboard.
    page.select_option("#series", label="Alder Creek, Coho")
    expect(page.locator("#answer")).to_contain_text("no survey life for Coho")
    expect(page.locator("#survey_life")).to_have_value("")
    page.get_by_label("If survey life is blank").first.press("Space")
    go_to(page, "Status")
    page.fill("#goal", "350")
    page.fill("#goal_upper", "900")
    page.fill("#generation", "1")
    expect(page.locator("#status_page")).to_contain_text("350 to 900")
    expect(page.locator("#status_page")).to_contain_text("If this is a whole conservation unit")
    page.select_option("#index", "whole")
    expect(page.locator("#status_page")).to_contain_text("Red (chance")
    assert fits_the_width(page)
    assert not serious_faults(page)
    go_to(page, "Estimate")
    (tmp_path / "weir.csv").write_text("species,season,escapement,source\nCoho,2022,412,weir\n")
    page.set_input_files("#known_file", tmp_path / "weir.csv")
    expect(page.locator("#known_problems")).to_contain_text("weir.csv: 1.")
    expect(page.locator("#progress")).to_have_text("All fits are finished.")
    expect(page.locator("#answer")).to_contain_text("one known season")
    expect(page.locator("#years")).to_contain_text("Beside your known seasons")
    expect(page.locator("#years")).to_contain_text("reaches the goal of 350 to 900 fish")
    shown = answers_in(page.locator("#answer").inner_text())
    assert fits_the_width(page)
    assert not serious_faults(page)

    page.reload()
    expect(page.locator("#series")).to_have_value("('Alder Creek', 'Coho', '')")
    go_to(page, "Estimate")
    expect(page.locator("#answer")).to_contain_text(next(iter(shown)))
    page.select_option("#season", "2022")
    expect(page.locator("#answer")).to_contain_text("2022: 412 fish")
    expect(page.locator("#known")).to_have_value("412")
    page.select_option("#series", label="Alder Creek, Chum")
    expect(page.locator("#survey_life")).to_have_value("11")
    expect(page.locator("#known")).to_have_value("")

    go_to(page, "Downloads")
    assert shown < answers_in(text_of(download(page, "Word document", tmp_path)))
    record = download(page, "The record", tmp_path).read_text(encoding="utf-8")
    zipfile.ZipFile(download(page, "Project folder", tmp_path)).extractall(tmp_path)
    spawnest("run", "results/record.csv", cwd=tmp_path / "spawnest-project")
    numbers = [
        [list(row.values())[:10] for row in csv.DictReader(text.splitlines())]
        for text in (record, (tmp_path / "spawnest-project/results/record.csv").read_text("utf-8"))
    ]
    assert numbers[0] == numbers[1]
    for label in ("The counts, as read", "The known seasons"):
        download(page, label, tmp_path)
    commands = page.locator("#command code").all_inner_texts()
    printed = (spawnest(*shlex.split(command)[1:], cwd=tmp_path).stdout for command in commands)
    report = download(page, "Web page", tmp_path)
    assert answers_in("".join(printed)) == answers_in(text_of(report))
    assert fits_the_width(page)
    assert not serious_faults(page)

    go_to(page, "Forecast")
    page.fill("#as_of", "2023-10-20")
    options = ["--where=species=Chum", "--survey-life=11", "--usual-peak=10-25", "--effort=quick"]
    ask = ["forecast", "spawnest-counts.csv", *options, "--as-of=2023-10-20", "--format=json"]
    (forecast,) = json.loads(spawnest(*ask, cwd=tmp_path).stdout)
    expect(page.locator("#forecast")).to_contain_text(f"expect {forecast['estimate']:,.0f} fish")
    for view, part in (
        ("Forecast", "img"),
        ("Explore the model", "#explored img"),
        ("Plan surveys", "#plan"),
    ):
        go_to(page, view)
        expect(page.locator(f".tab-pane.active {part}")).to_be_visible()
        assert fits_the_width(page), view
        assert not serious_faults(page), view

    page.set_content(report.read_text(encoding="utf-8"))
    assert not serious_faults(page)
    assert fits_the_width(page)


def test_a_reload_keeps_edited_cells_and_the_way_to_read_them(page):
    page.get_by_label("Row 141, column 4", exact=True).fill("12345")
    page.get_by_text("Correct how it is read", exact=True).click()
    page.fill("#where", "date=2024*")
    expect(page.locator("#season option")).to_have_count(1)
    before = page.locator("#trapezoid").inner_text()
    page.reload()
    expect(page.get_by_label("Row 141, column 4", exact=True)).to_have_value("12345")
    expect(page.locator("#where")).to_have_value("date=2024*")
    expect(page.locator("#trapezoid")).to_have_text(before)


@pytest.mark.parametrize(
    "table",
    [
        "Stream,Year,Escapement\nA,2020,100\nA,2021,200\nB,2020,50\nB,2021,999\n",
        "Stream,Date,Live\nA,2020-10-01,100\nA,2021-10-01,200\nB,2020-10-01,50\nB,2021-10-01,999\n",
    ],
)
def test_surveys_or_a_yearly_table_become_an_index_table(page, spawnest, tmp_path, table):
    (tmp_path / "counts.csv").write_text(table)
    page.set_input_files("#file", tmp_path / "counts.csv")
    expect(page.locator("#about_source")).to_contain_text("counts.csv")
    go_to(page, "Index table")
    page.select_option("#fill", "multiplicative")
    page.fill("#leave_out", "B:2021")
    # B had half of A's fish in 2020, so it is filled with half of A's 200.
    expect(page.locator("#index_page")).to_contain_text("for 2021 is 300.")
    assert "for 2021 is 300." in text_of(download(page, "Summary in Word", tmp_path))
    options = ["--fill=multiplicative", "--leave-out=B:2021", "--format=csv"]
    printed = spawnest("index", "counts.csv", *options, cwd=tmp_path).stdout
    assert download(page, "Index table (CSV)", tmp_path).read_text("utf-8") == printed
    assert fits_the_width(page)
    assert not serious_faults(page)
    if "Date" in table:
        go_to(page, "Estimate")
        page.fill("#survey_life", "10")
        go_to(page, "Downloads")
        zipfile.ZipFile(download(page, "Project folder", tmp_path)).extractall(tmp_path)
        spawnest("run", "index", cwd=(project := tmp_path / "spawnest-project"))
        (page_of_project,) = project.glob("results/index/*/report.html")
        assert "for 2021 is 300." in text_of(page_of_project)


def test_the_accessibility_check_can_fail(page):
    page.set_content("<img src='data:,'><input>")
    assert {"image-alt", "label"} <= dict(serious_faults(page)).keys()


def test_the_status_view_starts_the_fits_that_it_needs(page, tmp_path):
    rows = [f"2021-10-{day},{count},10" for day, count in (("05", 4), (15, 90), (25, 6))]
    (tmp_path / "counts.csv").write_text("\n".join(["date,count,survey_life", *rows]))
    page.set_input_files("#file", tmp_path / "counts.csv")
    expect(page.locator("#series")).to_contain_text("Unnamed")
    go_to(page, "Status")
    expect(page.locator("#status_page")).to_contain_text("Too few years")


def test_redds_become_fish_in_the_app(page, tmp_path):
    rows = [
        f"2021-10-{day:02},{new}"
        for day, new in zip((1, 8, 15, 22, 29), (1, 12, 30, 7, 0), strict=True)
    ]
    (tmp_path / "redds.csv").write_text("\n".join(["Date,New redds", *rows]))
    page.set_input_files("#file", tmp_path / "redds.csv")
    expect(page.locator("#redd_sum")).to_have_text("50")
    go_to(page, "Estimate")
    expect(page.locator("#answer")).to_contain_text("“Fish per redd”")
    expect(page.locator("#detection")).to_be_hidden()
    page.fill("#fish_per_redd", "2")
    expect(page.locator("#answer")).to_contain_text("redds were dug")
    expect(page.locator("#work")).to_contain_text("Whole stream")
    assert not serious_faults(page)
    for view in ("Forecast", "Explore the model"):
        go_to(page, view)
        expect(
            page.get_by_text("needs counts of live fish").locator("visible=true")
        ).to_be_visible()
    go_to(page, "Downloads")
    expect(page.locator("#command")).to_contain_text("--fish-per-redd 2")
    with page.expect_download() as download:
        page.click("#get_report")
    assert "Gaussian area" in download.value.path().read_text(encoding="utf-8")


def test_a_weir_tags_and_samples_work_in_the_app(page, spawnest, tmp_path):
    days = zip((1, 2, 3, 6, 7, 8), (0, 40, 260, 380, 90, 0), strict=True)
    (tmp_path / "weir.csv").write_text(
        "date,passage\n" + "".join(f"2021-08-0{d},{n}\n" for d, n in days)
    )
    (tmp_path / "fish.csv").write_text("sex,count\nF,30\nM,20\n")
    page.set_input_files("#file", tmp_path / "weir.csv")
    expect(page.locator("#passage_sum")).to_have_text("770")
    go_to(page, "Forecast")
    page.fill("#as_of", "2021-08-03")
    expect(page.locator("#forecast")).to_contain_text("The last survey was on 2021-08-03")
    go_to(page, "Estimate")
    page.fill("#removals_above", "100")
    page.set_input_files("#samples_file", tmp_path / "fish.csv")
    expect(page.locator("#answer")).to_contain_text("of the passage was filled in")
    expect(page.locator("#work")).to_contain_text("Females")
    assert not serious_faults(page)
    go_to(page, "Downloads")
    record = download(page, "The record", tmp_path).read_text(encoding="utf-8")
    zipfile.ZipFile(download(page, "Project folder", tmp_path)).extractall(tmp_path)
    spawnest("run", "results/record.csv", cwd=(project := tmp_path / "spawnest-project"))
    (shown,), (saved,) = (
        csv.DictReader(x.splitlines())
        for x in (record, (project / "results/record.csv").read_text())
    )
    assert (shown["estimate"], shown["females"]) == (saved["estimate"], saved["females"])
    assert float(shown["females"]) == pytest.approx(0.6 * float(shown["estimate"]))

    rows = ["1,1,0,0", "1,0,2,0", "0,1,1,0", "0,1,0,0", "0,1,0,2", "0,0,1,2", "0,0,1,0"] * 5
    (tmp_path / "2021.csv").write_text(
        "tag,1,2,3,4\n" + "".join(f"{n},{x}\n" for n, x in enumerate(rows))
    )
    go_to(page, "Counts")
    page.set_input_files("#file", tmp_path / "2021.csv")
    expect(page.locator("#about_source")).to_contain_text("2021.csv")
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    page.select_option("#layout", "histories", timeout=20_000)
    page.fill("#chops", "0, 20, 30, 5")
    options = ["--layout=histories", "--chops=0,20,30,5", "--format=json"]
    (row,) = json.loads(spawnest("estimate", "2021.csv", *options, cwd=tmp_path).stdout)
    expect(page.locator("#cjs")).to_have_text(f"{row['estimate']:,.0f}")
    go_to(page, "Estimate")
    expect(page.locator("#answer")).to_contain_text("4 surveys of tagged carcasses")
