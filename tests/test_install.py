"""install.py, with a stand-in for pip that succeeds or fails as each test needs."""

import runpy
import subprocess
import sys

import pytest
from seasons import ROOT


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Return a function that runs a copy of the script, and returns the commands that it gave."""
    (tmp_path / "install.py").write_bytes((ROOT / "install.py").read_bytes())
    venv = tmp_path / ".venv"

    def run(fails):
        commands = []

        def call(command, **_):
            line = " ".join(command)
            commands.append(line)
            if "-m venv" in line:
                venv.mkdir(exist_ok=True)
                if not fails(line):
                    (venv / "pip").touch()
            return fails(line) or ("-m pip" in line and not (venv / "pip").exists())

        monkeypatch.setattr(subprocess, "call", call)
        monkeypatch.setattr(sys, "argv", ["install.py"])
        runpy.run_path(str(tmp_path / "install.py"), run_name="__main__")
        return commands

    return run


def test_a_failed_venv_does_not_break_the_next_attempt(install, tmp_path):
    with pytest.raises(SystemExit, match="python3-venv"):
        install(lambda line: "-m venv" in line)
    assert not (tmp_path / ".venv").exists()
    # A killed attempt leaves a folder that has no pip in it.
    (tmp_path / ".venv").mkdir()
    assert any("-m venv --clear" in line for line in install(lambda line: False))


def test_other_versions_are_tried_when_the_tested_ones_have_no_wheels(install):
    commands = install(lambda line: "--constraint" in line)
    tested, other = (line for line in commands if "pip install" in line)
    assert tested == f"{other} --constraint envs/requirements.txt"


def test_a_python_without_wheels_gets_advice_and_leaves_nothing(install, tmp_path):
    with pytest.raises(SystemExit, match=r"PYTHON=python3\.13"):
        install(lambda line: "pip install" in line)
    assert not (tmp_path / ".venv").exists()


def test_a_working_environment_is_kept_when_an_upgrade_fails(install, tmp_path):
    install(lambda line: False)
    with pytest.raises(SystemExit):
        install(lambda line: "pip install" in line)
    assert (tmp_path / ".venv/pip").exists()


@pytest.mark.parametrize("stores_bytecode", [True, False])
def test_files_are_compiled_only_if_python_will_not_store_them_later(
    install, monkeypatch, stores_bytecode
):
    monkeypatch.setattr(sys, "dont_write_bytecode", not stores_bytecode)
    commands = " ".join(install(lambda line: False))
    assert ("--no-compile" in commands) == stores_bytecode != ("compileall" in commands)
