"""The guide's example of a new kind of evidence, added to a copy of the package."""

import csv
import io
import math
import os
import re
import shutil
import subprocess
import sys

import docx
import openpyxl
import pytest
from seasons import ROOT

POOLS = """stream,reach,date,holding
Alder,Upper,2021-08-01,10
Alder,Upper,2021-08-08,45
Alder,Upper,2021-08-15,20
Alder,Lower,2021-08-02,15
Alder,Lower,2021-08-09,5
"""

pytestmark = pytest.mark.xdist_group("new kind")


@pytest.fixture(scope="module")
def with_new_kind(tmp_path_factory):
    copy = tmp_path_factory.mktemp("clone")
    for name in ("src", "workflow", "config", "resources"):
        shutil.copytree(ROOT / name, copy / name)
    for name in ("Snakefile", "pyproject.toml"):
        shutil.copy(ROOT / name, copy)
    guide = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    code = re.search(r"## Adding a kind of evidence.*?```python\n(.*?)```", guide, re.S)[1]
    (copy / "src/spawnest/evidence/holding.py").write_text(code, encoding="utf-8")
    listed = copy / "src/spawnest/evidence/__init__.py"
    addition = "from spawnest.evidence.holding import HOLDING_FISH\nKINDS += (HOLDING_FISH,)\n"
    listed.write_text(listed.read_text(encoding="utf-8") + addition, encoding="utf-8")

    def run(*words, cwd, status=0, start=("-m", "spawnest")):
        command = [sys.executable, *start, *map(str, words)]
        environment = os.environ | {"PYTHONPATH": str(copy / "src")}
        done = subprocess.run(command, env=environment, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "pools.csv").write_text(POOLS)
    return tmp_path


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_it_gets_an_option_with_its_range_and_its_flag(with_new_kind, folder):
    def estimate(*words, status=0):
        return with_new_kind("estimate", "pools.csv", *words, cwd=folder, status=status)

    (row,) = rows(estimate("--pool-share=0.5", "--format=csv").stdout)
    assert (row["method"], float(row["estimate"])) == ("pool-peak", (45 + 15) / 0.5)
    assert float(row["upper"]) == pytest.approx(120 * math.exp(1.6449 * 0.19804), rel=1e-4)
    assert "--pool-share" in estimate("--pool-share=50", status=2).stderr
    assert "The share of the run in pools was not given." in estimate().stdout


def test_it_gets_a_keyword(with_new_kind, folder):
    program = "import spawnest; print(spawnest.estimate('pools.csv', pool_share=0.5).estimate[0])"
    assert float(with_new_kind(program, cwd=folder, start=["-c"]).stdout) == 120


def test_its_value_is_read_from_a_column_and_it_joins_the_live_counts(with_new_kind, folder):
    counts = zip(range(1, 31, 5), (0, 20, 50, 40, 10, 0), (30, 60, 10, 0, "", ""), strict=True)
    lines = [f"2021-09-{day:02},{live},{held},0.25\n" for day, live, held in counts]
    (folder / "both.csv").write_text("".join(["Date,Live,Fish in pools,Pool share\n", *lines]))
    methods = [f"--method={one}" for one in ("pool-peak", "state-space", "recommended")]
    words = ["estimate", "both.csv", "--survey-life=5", "--effort=quick", "--format=csv"]
    pools, live, both = rows(with_new_kind(*words, *methods, cwd=folder).stdout)
    assert float(pools["estimate"]) == 60 / 0.25
    assert both["basis"] == "combined"
    assert float(live["estimate"]) < float(both["estimate"]) < 240


def test_it_gets_a_setting_and_appears_in_the_record_figure_and_reports(with_new_kind, folder):
    (folder / "config").mkdir()
    (folder / "config/config.yaml").write_text(
        "surveys: [{file: pools.csv}]\nmethods: [recommended]\n"
        "assumptions: [{pool_share: 0.4}, {reach: Lower, pool_share: 0.4, pool_share_sd: 0.08}]\n"
    )
    with_new_kind("run", cwd=folder)
    results = folder / "results"
    (row,) = rows((results / "record.csv").read_text())
    assert (float(row["estimate"]), row["basis"], row["surveys"]) == (150, "pool-peak", "5")
    # Two entries are two sources, so the errors of the reaches are independent.
    assert float(row["cv"]) == pytest.approx(0.198 * math.hypot(0.75, 0.25), rel=0.01)
    assert float(row["shared_cv"]) == pytest.approx(float(row["cv"]), rel=0.01)
    assert (row["grade"], row["flags"]) == ("3", "no_rise;no_tail")
    assert any("Holding fish" in one.read_text() for one in results.glob("figures/*.svg"))
    document = " ".join(one.text for one in docx.Document(results / "report.docx").paragraphs)
    for text in (document, (results / "report.html").read_text()):
        assert "The share in pools was 0.4, with an SD of 0.08." in text
        assert "the highest count in pools" in text
    assert "Holding fish" in openpyxl.load_workbook(results / "report.xlsx").sheetnames
