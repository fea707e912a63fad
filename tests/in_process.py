"""Fixtures that run the command line in this process, in a new project."""

import re
import sys
from types import SimpleNamespace

import pytest

from spawnest.cli import main
from spawnest.pipeline.layout import init_project


@pytest.fixture
def spawnest(monkeypatch, capsys):
    """Run the command line in this process, which is much quicker than starting Python again."""

    def run(*words, status=0):
        monkeypatch.setattr(sys, "argv", ["spawnest", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        stdout, stderr = capsys.readouterr()
        assert (ended.value.code or 0) == status, stderr
        return SimpleNamespace(
            stdout=stdout, stderr=re.sub("(?m)^Compiling the model.*\n", "", stderr)
        )

    return run


@pytest.fixture
def project(tmp_path, monkeypatch):
    init_project(tmp_path / "project")
    monkeypatch.chdir(tmp_path / "project")
    return tmp_path / "project"
