"""A job's log."""

import re
import subprocess
import sys

JOB = """from spawnest.pipeline.job_log import logged
with logged('logs/job.log'): b'x' * 100_000_000"""
PARENT = f"""
import subprocess, sys
held = b'x' * 600_000_000
subprocess.run([sys.executable, '-c', {JOB!r}], check=True)
"""


def test_the_peak_memory_is_the_jobs_own_and_not_that_of_its_parent(tmp_path):
    (tmp_path / "logs").mkdir()
    subprocess.run([sys.executable, "-c", PARENT], cwd=tmp_path, check=True)
    (megabytes,) = re.findall(r"peak memory was (\d+) MB", (tmp_path / "logs/job.log").read_text())
    assert 100 < int(megabytes) < 600
