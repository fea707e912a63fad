"""Compare what one job of each heavy rule asks of a cluster with what it uses, on 3,000 seasons.

The seasons are of 25 species, so that a pool has 120. Arguments choose the efforts.
"""

import csv
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from measuring import hardware, spawnest
from simulated_streams import DETECTION, LIFE, write_counts

from spawnest.pipeline.jobs import read_jobs
from spawnest.pipeline.resources import FEWEST_MB, FEWEST_MINUTES

JOB = re.compile(r"rule (\w+):\n(?: .*\n)*? +benchmark: (\S+)\n(?: .*\n)*? +resources: (.*)")


def measure(folder: Path, effort: str) -> None:
    (folder / "config").mkdir()
    write_counts(folder / "counts.csv", 100, 25)
    surveys = f"[{{file: counts.csv, survey_life: {LIFE}, detection: {DETECTION}}}]"
    settings = f"surveys: {surveys}\neffort: {effort}\nmethods: [trapezoid, state-space, pooled]"
    (folder / "config/config.yaml").write_text(settings)
    jobs = JOB.findall(spawnest(["run", "--", "--dry-run"], folder).output)
    print(f"{effort}: {dict(Counter(rule for rule, _, _ in jobs))}")
    options = ["--", "--cores", 1, "--quiet", "all"]
    spawnest(["run", "results/clean/jobs.json", *options], folder)
    planned = read_jobs(folder / "results")
    pool = min((path for path in planned if "/pools/" in path), key=lambda x: len(planned[x].needs))
    first = [f"results/batches/0001/{name}.json" for name in ("baselines", "state-space-profiles")]
    spawnest(["run", *first, pool, *options], folder)
    done = {rule: (log, asked) for rule, log, asked in jobs if (folder / log).is_file()}
    for rule, (log, asked) in done.items():
        (used,) = csv.DictReader((folder / log).read_text().splitlines(), delimiter="\t")
        wanted = dict(re.findall(r"(\w+)=(\d+)", asked))
        seconds, megabytes = float(used["s"]), float(used["max_rss"])
        minutes, memory = int(wanted["runtime"]), int(wanted["mem_mb"])
        print(
            f"  {rule}: asks {minutes} min, {memory} MB; uses {seconds:.0f} s, {megabytes:.0f} MB; "
            f"time above the minimum {60 * (minutes - FEWEST_MINUTES) / seconds:.1f} times, "
            f"memory {memory / megabytes:.1f} times{' (the minimum)' * (memory == FEWEST_MB)}"
        )


if __name__ == "__main__":
    print(hardware())
    for one in sys.argv[1:] or ("quick", "standard", "thorough"):
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch), one)
