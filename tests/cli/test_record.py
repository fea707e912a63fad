"""A project's record through a year's work: correct, finalize, add a year, and export."""

import csv
import re
import shutil

import pytest
from documents import answers_in, dead_links, text_of
from seasons import ROOT

import spawnest as library

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("record")]

TUTORIAL = ROOT / "docs/tutorial"


def table(path):
    with path.open(encoding="utf-8") as file:
        return {(row["species"], row["season"]): row for row in csv.DictReader(file)}


def test_a_years_work(spawnest, tmp_path):
    project, given = tmp_path / "project", ["--survey-life", "typical"]
    results, config = project / "results", project / "config/config.yaml"
    spawnest("init", project, "--empty")
    settings = "methods: [trapezoid, pooled]\neffort: quick\ngoals: [{fish: 400}]\n"
    config.write_text(settings)
    spawnest("add", TUTORIAL / "counts.xlsx", *given, cwd=project)
    assert (
        "`spawnest run` first"
        in spawnest("finalize", "--season=2023", cwd=project, status=2).stderr
    )
    spawnest("run", "trends", cwd=project)
    first = table(results / "record.csv")

    # The terminal, Python and the documents agree. A summary has sentences for the last season.
    answers = answers_in(
        spawnest("estimate", TUTORIAL / "counts.xlsx", *given, "--effort=quick").stdout
    )
    assert len(answers) == 4
    for name in ("full-report.html", "report.xlsx"):
        assert answers_in(text_of(results / name)) == answers
    for name in ("report.html", "report.docx"):
        assert answers_in(text_of(results / name)) == {x for x in answers if x.startswith("2023")}
    with pytest.warns(library.InputWarning, match="doubtful"):
        frame = library.estimate(
            TUTORIAL / "counts.xlsx", method="recommended", survey_life="typical", effort="quick"
        )
    assert frame.estimate.tolist() == [float(row["estimate"]) for row in first.values()]
    assert not dead_links(results)

    assert (
        "Those that there are"
        in spawnest("finalize", "--season=1999", cwd=project, status=2).stderr
    )
    config.write_text(settings + "assumptions: [{detection: 0.5}]\n")
    assert "have changed" in spawnest("finalize", "--season=2023", cwd=project, status=2).stderr
    config.write_text(settings)
    spawnest("finalize", "--season=2023", "--species=coho", cwd=project)
    frozen = table(results / "record.csv")["Coho", "2023"]
    assert frozen == first["Coho", "2023"] | {
        "status": "final",
        "finalized_on": frozen["finalized_on"],
    }
    assert "2023 (final)" in text_of(results / "report.docx")

    # New data, a new detection and the loss of every result leave the final value as it was.
    spawnest("add", TUTORIAL / "counts-2024.xlsx", *given, cwd=project)
    config.write_text(settings + "assumptions: [{detection: 0.5}]\n")
    trends_page = (results / "trends/report.html").read_bytes()
    shutil.move(results, tmp_path / "lost")
    (results / "trends").mkdir(parents=True)
    (results / "trends/report.html").write_bytes(trends_page)
    printed = spawnest("run", cwd=project).stdout
    assert table(results / "record.csv")["Coho", "2023"] == frozen
    changes = table(results / "changes.csv")
    assert len(changes) == 6
    final = changes["Coho", "2023"]
    assert (final["before"], final["status"]) == (frozen["estimate"], "final")
    assert float(final["after"]) > 1.5 * float(final["before"])
    assert re.search("Coho, 2023: final at .*detection", printed, re.S)
    assert "Final values that today's data would change" in text_of(results / "full-report.html")
    assert "but today's data would give" in text_of(results / "report.html")
    assert table(results / "goals.csv")["Coho", "2023"]["estimate"] == frozen["estimate"]
    assert (results / "trends/report.html").read_bytes() != trends_page
    exported = list(csv.DictReader(spawnest("export", "nuseds", cwd=project).stdout.splitlines()))
    assert [row["ESTIMATE_STAGE"] for row in exported].count("FINAL") == 1

    spawnest("finalize", "--season=2023", "--undo", cwd=project)
    for name in ("record.csv", "goals.csv"):
        assert table(results / name)["Coho", "2023"]["estimate"] == final["after"]

    # A run that makes only a table leaves no page with older numbers beside it.
    config.write_text(settings + "assumptions: [{detection: 0.5}]\nlevel: 0.8\n")
    spawnest("run", "results/escapement.csv", cwd=project)
    for name in ("report.html", "report.docx", "record.csv", "trends/report.html", "figures"):
        assert not (results / name).exists()
