"""`python -m spawnest` runs the command line."""

import os
import sys

# `python -m` searches the current folder for modules first. A user's own statistics.py or random.py
# there must not be imported in place of Python's. Even pathlib may only be imported after this.
if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109
    del sys.path[0]

from spawnest.cli import main

main()
