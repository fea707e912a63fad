"""The workflow behaves as a user of Snakemake expects."""

import csv
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml
from seasons import PLAIN

GRAPH = Path(__file__).parents[2] / "docs/images/rules.svg"
HOST = """
import spawnest

configfile: "config/config.yaml"

rule all:
    input: "largest.txt"

module fish:
    snakefile: spawnest.snakefile()
    config: config["fish"]

use rule * from fish as fish_*

rule largest:
    input: rules.fish_keep_record.output.table.format(subfolder="")
    output: "largest.txt"
    script: "largest.py"
"""
HOST_CONFIG = """
site: Alder
fish:
  surveys: [{file: plain.csv, survey_life: 12.8, detection: 0.7}]
  methods: [trapezoid]
"""


def snakemake(folder, *words, status=0):
    command = [sys.executable, "-P", "-m", "snakemake", *words]
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, check=False)
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture
def project(spawnest, tmp_path):
    spawnest("init", tmp_path / "new")
    return tmp_path / "new"


def test_a_new_project_has_the_graph_of_the_manual_and_nothing_else_is_printed(spawnest, project):
    dot = spawnest("run", "--", "--rulegraph", cwd=project).stdout
    assert dot.startswith("digraph") and dot.rstrip().endswith("}")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}
    assert ("search_likelihood", "rescore_searches") in edges
    assert edges == set(re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", GRAPH.read_text()))
    assert not (project / "results").exists()


def test_a_dry_run_counts_the_jobs_and_their_time_follows_the_effort(project):
    counts = project / "resources/example/clemens_creek_sockeye.csv"
    header, *rows = counts.read_text().splitlines()
    counts.write_text("\n".join([header, *(f"{n} {row}" for n in range(1, 61) for row in rows)]))
    (project / "config/config.yaml").write_text(
        f"surveys: [{{file: {counts.relative_to(project)}, survey_life: 15}}]"
    )

    def searches(effort):
        plan = snakemake(project, "--dry-run", "--config", f"effort={effort}").stdout
        minutes = re.findall(r"rule search_likelihood:.*?runtime=(\d+)", plan, re.DOTALL)
        return len(minutes), max(map(int, minutes))

    (few, short), (many, long) = searches("quick"), searches("thorough")
    assert (few, many) == (8, 16)
    assert short < long < 60


def test_the_only_findings_of_the_linter_are_about_conda(project):
    findings = re.findall(r"^ +\* (.*)", snakemake(project, "--lint", status=1).stderr, re.M)
    assert set(findings) == {"Specify a conda environment or container for each rule.:"}


def test_plain_snakemake_runs_a_new_project_and_reports_its_results(project):
    (project / "config/config.yaml").write_text(
        "surveys: [{file: plain.csv, survey_life: 12.8}]\nmethods: [trapezoid]\n"
        "decline: {years: 8}\ndetail: brief"
    )
    shutil.copy(PLAIN, project)
    change = ("--config", "decline={share: 0.2}")
    assert "envs/conda.yaml" in snakemake(project, "--rulegraph", "--sdm", "conda").stderr
    snakemake(project, "--cores", "1", *change)
    settings = yaml.safe_load((project / "results/settings.yaml").read_text())
    assert settings["settings"]["decline"] == {"share": 0.2, "years": 8}
    log = (project / "logs/compute_baselines/0001.log").read_text()
    assert re.match(r"Started at .* on \S+, as .*Finished in .* memory was \d+ MB", log, re.DOTALL)
    assert (project / "logs/compute_baselines/0001.tsv").is_file()
    assert not list(project.rglob("*.failed-*"))

    snakemake(project, "--report", "all.zip", *change)
    with zipfile.ZipFile(project / "all.zip") as report:
        assert any(name.endswith("record.csv") for name in report.namelist())
        assert b"The one number to report" in report.read("all/report.html")


def test_another_workflow_uses_ours_as_a_module(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(HOST_CONFIG)
    (tmp_path / "Snakefile").write_text(HOST)
    copy = "import shutil; shutil.copy(snakemake.input[0], snakemake.output[0])"
    (tmp_path / "largest.py").write_text(copy)
    shutil.copy(PLAIN, tmp_path)
    snakemake(tmp_path, "--cores", "1")
    (row,) = csv.DictReader((tmp_path / "largest.txt").read_text().splitlines())
    assert (row["basis"], float(row["peak_count"])) == ("trapezoid", 66)
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "1").stderr

    (baselines,) = tmp_path.glob("results/seasons/*/baselines.json")
    made = baselines.stat().st_mtime_ns
    snakemake(tmp_path, "--cores", "1", "--forcerun", "fish_compute_baselines")
    assert baselines.stat().st_mtime_ns > made

    (tmp_path / "Snakefile").write_text(HOST.replace("    config:", '    prefix: "a"\n    config:'))
    assert "cannot take a `prefix`" in snakemake(tmp_path, "--dry-run", status=2).stderr
