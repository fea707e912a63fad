"""If Snakemake lacks one of its private names, a run is plainer but never keeps an older result."""

import sys
from types import SimpleNamespace

import pytest

from spawnest.errors import InputError
from spawnest.pipeline.snakemake_internals import Workflow

BARE = Workflow(SimpleNamespace(rules=[SimpleNamespace(name="clean_surveys")]))


@pytest.mark.parametrize(("words", "is_kept"), [([], False), (["--dry-run"], True)])
def test_a_damaged_result_is_deleted_so_that_it_is_made_again(
    tmp_path, monkeypatch, words, is_kept
):
    monkeypatch.setattr(sys, "argv", ["snakemake", *words])
    (damaged := tmp_path / "escapement.csv").touch()
    BARE.force([str(damaged)])
    assert damaged.exists() == is_kept


def test_the_command_line_tells_what_the_workflow_does_not(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake", "--forceall"])
    assert (BARE.is_main_process, BARE.forced()) == (True, (["clean_surveys"], []))
    monkeypatch.setattr(sys, "argv", ["snakemake", "--mode", "remote"])
    assert (BARE.is_main_process, BARE.forced(), BARE.outputs_of_run()) == (False, ([], []), None)


def test_a_run_is_refused_if_its_jobs_cannot_be_checked():
    with pytest.raises(InputError, match="This version of Snakemake"):
        BARE.connect(print, print)
