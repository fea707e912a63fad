"""Draw the manual's graph of the rules from the workflow itself. This needs Graphviz."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SPAWNEST = [sys.executable, "-m", "spawnest"]
IMAGE = Path(__file__).parents[1] / "docs/images/rules.svg"

with tempfile.TemporaryDirectory() as folder:
    subprocess.run([*SPAWNEST, "init", folder], check=True, capture_output=True)
    graph = subprocess.check_output([*SPAWNEST, "run", "--", "--rulegraph"], cwd=folder, text=True)
# With the rules' names in place of their numbers, a test can compare the image with the workflow.
names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
named = re.sub(r"(?<=\t)\d+|(?<=-> )\d+", lambda number: names[number[0]], graph)
subprocess.run(["dot", "-Tsvg", "-o", IMAGE], input=named, text=True, check=True)
