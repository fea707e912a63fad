"""A fingerprint changes with the code that computes a result, and with nothing else."""

import shutil
import sys
from pathlib import Path

import pytest
from seasons import PLAIN, ROOT

from spawnest import fingerprints
from spawnest.analysis.planning import plan
from spawnest.analysis.requests import Request, exactly
from spawnest.analysis.running import run
from spawnest.analysis.tasks import with_needs
from spawnest.data.stated import Assumptions
from spawnest.evidence.estimator import FitOptions
from spawnest.evidence.filling import fill_blanks
from spawnest.fingerprints import PACKAGE, Dependencies, fingerprint, library_versions
from spawnest.reading.drafting import read_surveys

SCRIPTS = ROOT / "workflow/scripts"
FILES = {
    "script.py": "from fish.run import run\nrun()\n",
    "page.py": "import jinja2\nfrom fish.run import METHOD\nprint(METHOD.label)\n",
    "fish/__init__.py": (
        "if TYPE_CHECKING:\n    from fish.unused import UNUSED\ndef __getattr__(name): ...\n"
    ),
    "public.py": "from fish import UNUSED\n",
    "fish/run.py": '''"""Module text."""
from typing import TYPE_CHECKING
from fish import whole
from fish.options import HELP
from .counts import expand as scale
if TYPE_CHECKING:
    from fish.unused import UNUSED
class Method:
    label: str
    location: str
METHOD = Method("Peak count", "by_name:peak")
def run() -> "UNUSED":
    """Function text."""
    from fish.lazy import LAZY
    return scale(LAZY, whole.WHOLE, METHOD.location)  # A comment.
''',
    "fish/counts.py": "FACTOR = 2\nOTHER = 3\ndef expand(x):\n    return FACTOR * x\n",
    "fish/options.py": "import os\nHELP = 'Help text'\nos.environ['PRECISION'] = '64'\n",
    "fish/whole.py": "WHOLE = 4\n",
    "fish/lazy.py": "LAZY = 5\n",
    "fish/by_name.py": "def peak():\n    return 6\n",
    "fish/unused.py": "UNUSED = 7\n",
    "fish/typical.csv": "coho,12\n",
    "fish/templates/page.html": "<h1>",
}


def changes(folder, script, file, old, new):
    """Return whether an edit to `file` changes the fingerprint of `script`."""
    package = next(path.parent for path in folder.glob("*/__init__.py"))
    before, text = fingerprint(script, package=package), (folder / file).read_text("utf-8")
    assert old in text
    (folder / file).write_text(text.replace(old, new), "utf-8")
    return fingerprint(script, package=package) != before


@pytest.mark.parametrize(
    ("script", "file", "old", "new", "expected"),
    [
        ("script.py", "script.py", "run()", "run(1)", True),
        ("script.py", "fish/counts.py", "FACTOR = 2", "FACTOR = 4", True),
        ("script.py", "fish/run.py", "import expand as", "import OTHER as", True),
        ("script.py", "fish/whole.py", "4", "8", True),
        ("script.py", "fish/lazy.py", "5", "8", True),
        ("script.py", "fish/by_name.py", "6", "8", True),
        ("script.py", "fish/options.py", "64", "32", True),
        ("script.py", "fish/typical.csv", "12", "13", True),
        ("public.py", "fish/unused.py", "7", "8", True),
        ("page.py", "fish/templates/page.html", "h1", "h2", True),
        ("page.py", "fish/run.py", "Peak count", "Highest count", True),
        ("script.py", "fish/run.py", "Peak count", "Highest count", False),
        ("script.py", "fish/templates/page.html", "h1", "h2", False),
        ("script.py", "fish/run.py", " text.", " words.\n\n", False),
        ("script.py", "fish/run.py", "# A comment.", "\n# Another one.", False),
        ("script.py", "fish/counts.py", "OTHER = 3", "OTHER = 8", False),
        ("script.py", "fish/options.py", "Help text", "Better help", False),
        ("script.py", "fish/unused.py", "7", "8", False),
    ],
)
def test_which_edits_change_a_fingerprint(tmp_path, script, file, old, new, expected):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert changes(tmp_path, tmp_path / script, file, old, new) == expected


def test_an_estimate_depends_on_the_expansion_of_counts_and_not_on_wording(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "spawnest", ignore=shutil.ignore_patterns("__pycache__"))
    path = SCRIPTS / "run_tasks.py"
    assert fingerprint(path, package=tmp_path / "spawnest") == fingerprint(path)
    assert not changes(tmp_path, path, "spawnest/data/flags.py", "survey", "visit")
    for file, old, new in (
        ("live/__init__.py", "#D55E00", "#FF0000"),
        ("live/__init__.py", "Fish that are in the stream", "Fish in the stream"),
        ("live/flags.py", "No survey saw", "Nobody saw"),
        ("live/plot.py", "Fish present", "Fish"),
        ("redds/display.py", "Whole stream", "All"),
    ):
        assert not changes(tmp_path, path, f"spawnest/evidence/{file}", old, new), file
    assert changes(tmp_path, path, "spawnest/evidence/redds/rules.py", "= 0.2", "= 0.3")
    report = SCRIPTS / "render_report.py"
    assert changes(tmp_path, report, "spawnest/evidence/redds/display.py", "SE of sum", "SE")
    assert changes(tmp_path, path, "spawnest/data/season_data.py", "self.counts", "2 * self.counts")
    dependencies = Dependencies()
    dependencies.add(path)
    assert not {file.parent.name for file in dependencies.reached} & {"reports", "plots", "cli"}


def test_every_function_that_an_estimate_calls_is_in_its_fingerprint():
    (season,) = read_surveys(PLAIN).seasons
    season, called = fill_blanks(season, Assumptions.of(survey_life=12.8)), set()

    rows = exactly("peak", "trapezoid", "gaussian", "state-space")
    tasks = with_needs(plan([season], Request(rows, FitOptions(effort="quick"))).tasks)

    def estimate():
        done = {}
        for task in tasks:
            done[task] = run(task, [done[need] for need in task.needs])

    # The first call imports and compiles. The second one only computes.
    estimate()
    sys.setprofile(lambda frame, *_: called.add(frame.f_code))
    try:
        estimate()
    finally:
        sys.setprofile(None)
    names = {(Path(code.co_filename), code.co_qualname.partition(".")[0]) for code in called}
    own = {(file, name) for file, name in names if file.is_relative_to(PACKAGE) and name[0] != "<"}
    dependencies = Dependencies()
    dependencies.add(SCRIPTS / "run_tasks.py")
    reached = dependencies.reached.items()
    assert len(own) > 40
    assert own <= {(file, name) for file, at in reached for s in at.values() for name in s.defines}


@pytest.mark.parametrize("library", ["numpy", "numba", "llvmlite", "scipy", "matplotlib"])
def test_a_fit_depends_on_the_versions_of_the_numerical_libraries(monkeypatch, library):
    before, installed = fingerprint(SCRIPTS / "run_tasks.py"), fingerprints._installed
    monkeypatch.setattr(
        fingerprints, "_installed", lambda name: ("99", []) if name == library else installed(name)
    )
    assert (fingerprint(SCRIPTS / "run_tasks.py") == before) == (library == "matplotlib")


def test_the_versions_include_python_and_what_a_library_needs():
    assert {"python", "numba", "llvmlite", "pyyaml"} <= set(library_versions(["numba", "yaml"]))
