import shutil
import subprocess
import sys

from seasons import ROOT


def write_reference(root, *words):
    command = [sys.executable, root / "scripts/write_reference.py", *words]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_reference_matches_the_declarations():
    done = write_reference(ROOT, "--check")
    assert done.returncode == 0, done.stderr


def test_an_edited_table_is_noticed_and_written_again(tmp_path):
    for name in ("scripts", "docs", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    page = tmp_path / "docs/flags.md"
    right = page.read_text(encoding="utf-8")
    page.write_text(right.replace("`no_tail`", "`no_end`"), encoding="utf-8")
    assert "docs/flags.md" in write_reference(tmp_path, "--check").stderr
    assert write_reference(tmp_path).returncode == 0
    assert page.read_text(encoding="utf-8") == right
