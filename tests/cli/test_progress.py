"""The progress of a run."""

import os
import sys
from contextlib import nullcontext

from snakemake.logging import format_percentage

from spawnest.cli import pipeline


def test_the_bar_follows_every_step_also_with_a_decimal_percentage(monkeypatch):
    steps, shown = [(1, 300), (150, 300), (299, 300)], []
    lines = [f"{done} of {of} steps ({format_percentage(done, of)}) done" for done, of in steps]
    assert "(0.3%)" in lines[0]
    monkeypatch.setattr(pipeline, "progress", lambda _: nullcontext(lambda *at: shown.append(at)))
    monkeypatch.setattr(pipeline, "on_stop_signals", lambda _: None)
    pipeline._run_with_progress([sys.executable, "-c", f"[*map(print, {lines})]"], {**os.environ})
    assert shown == steps
