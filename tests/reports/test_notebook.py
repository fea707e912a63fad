"""Tests of how a study's notebook is run."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import spawnest
from spawnest.reports.notebook import render
from spawnest.tables import written_files

NOTEBOOK = """\
# %% tags=["parameters"]
folder = ""

# %% [markdown]
# ## A heading

# %%
import importlib.util, random, statistics, sys

from spawnest.reports.blocks import Paragraph
from spawnest.reports.kernel import show

print("A printed warning")
assert not importlib.util.find_spec("only_in_the_project")
show(Paragraph(sys.executable), Paragraph(f"<i>{statistics.mean([1, 3])}"), Paragraph(folder))
"""


def test_a_notebook_runs_on_this_python_and_none_of_the_users_code(tmp_path, monkeypatch, capsys):
    marker = tmp_path / "the user's code ran"
    users_code = f"open({str(marker)!r}, 'w').close()"
    kernel = {"argv": [sys.executable, "-c", users_code], "display_name": "", "language": "python"}
    files = {
        "jupyter/kernels/python3/kernel.json": json.dumps(kernel),
        "ipython/profile_default/startup/first.py": users_code,
        "ipython/profile_default/ipython_config.py": users_code,
        "startup.py": users_code,
        "project {2024}/random.py": users_code,
        "project {2024}/statistics.py": users_code,
        "project {2024}/only_in_the_project.py": "",
        "notebook.py": NOTEBOOK,
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content, encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))
    monkeypatch.chdir(project := tmp_path / "project {2024}")

    render(tmp_path / "notebook.py", project / "report.html", "Title", 1, "quick")

    page = (project / "report.html").read_text(encoding="utf-8")
    assert not marker.exists()
    assert f"<p>{sys.executable}</p>\n<p>&lt;i&gt;2</p>\n<p>{project}</p>" in page
    assert '<h2 id="A-heading">' in page
    assert "A printed warning" in capsys.readouterr().out
    assert "A printed warning" not in page


WITH_FIGURES = """\
# %% tags=["parameters"]
folder = ""
seed = 0

# %%
from pathlib import Path

from spawnest.reports.blocks import Paragraph, Picture
from spawnest.reports.kernel import show

image = (Path(folder) / "image").read_bytes()
show(Picture(image, "Power", "Figure 5. Words."), Picture(image, "A/b"), Picture(image, "A/b"))
show(Paragraph(f"{len(image) * seed} in all"))
"""


def test_the_notebook_and_its_figures_stay_beside_the_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := Path("study")).mkdir()
    (folder / "image").write_bytes(b"x" * 30)
    Path("source.py").write_text(WITH_FIGURES, encoding="utf-8")

    with written_files() as written:
        render(Path("source.py"), folder / "report.html", "Title", 7, "thorough")

    figures = [folder / f"figures/{name}.png" for name in ("figure-5", "a-b", "a-b_2")]
    assert written == [*figures, folder / "report.ipynb", folder / "report.html"]
    assert figures[0].read_bytes() == b"x" * 30
    for kept in written[-2:]:
        text = kept.read_text(encoding="utf-8")
        assert f"SpawnEst {spawnest.__version__}, with seed 7, at thorough effort" in text
        assert "210 in all" in text

    shutil.move(folder, moved := tmp_path / "moved")
    (moved / "image").write_bytes(b"x" * 40)
    again = ["nbconvert", "--execute", "--to", "html", "--output", "again", "moved/report.ipynb"]
    subprocess.run([sys.executable, "-m", *again], check=True)
    assert "280 in all" in (moved / "again.html").read_text(encoding="utf-8")
