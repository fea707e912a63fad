import csv
import os
import re
import shutil
import subprocess
import sys

import pytest
from seasons import PLAIN, ROOT

CHECKS = """
cat("RESULT", class(result), sprintf("%.17g", result$estimate), "\\n")
named <- spawnest("check", transform(counts, stream = "0412"), day_first = TRUE)
cat("NAME", named$stream[1], class(named$count), "\\n")
tryCatch(spawnest("estimate", counts), error = function(e) cat("ERROR", conditionMessage(e), "\\n"))
odd <- transform(counts, count = c(1, 2.125, NA, 1, 1, 1, 1, 1))
peak <- spawnest("estimate", odd, method = "peak", seed = 100000, detection = NULL)
cat("PEAK", peak$estimate, "\\n")
counts$date[4] <- as.Date("2012-10-30")
tryCatch(spawnest("check", counts), warning = function(w) cat("WARNING", conditionMessage(w)))
"""


def test_the_r_page_gives_the_command_lines_numbers(spawnest, tmp_path):
    command = shutil.which("spawnest", path=os.path.dirname(sys.executable))  # noqa: PTH120
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("R is not installed.")
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    (tmp_path / "page.R").write_text("".join(re.findall(r"```r\n(.*?)```", page, re.S)) + CHECKS)
    environment = os.environ | {"SPAWNEST": command}
    done = subprocess.run(
        ["Rscript", "page.R"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    said = dict(line.split(maxsplit=1) for line in done.stdout.splitlines() if line[:4].isupper())

    rows = [f"Alder Creek,{row}" for row in PLAIN.read_text().splitlines()[1:]]
    (tmp_path / "counts.csv").write_text("\n".join(["stream,date,count", *rows]))
    words = ["--survey-life=12.8", "--detection=0.7", "--effort=quick", "--format=csv"]
    table = csv.DictReader(spawnest("estimate", tmp_path / "counts.csv", *words).stdout.split("\n"))
    kind, *estimates = said["RESULT"].split()
    assert kind == "data.frame"
    expected = [float(row["estimate"]) for row in table]
    assert list(map(float, estimates)) == pytest.approx(expected, rel=1e-14)
    assert said["NAME"].split() == ["0412", "integer"]
    assert said["PEAK"].strip() == "2.125"
    assert "--survey-life" in said["ERROR"]
    assert "2012-10-30" in said["WARNING"]
