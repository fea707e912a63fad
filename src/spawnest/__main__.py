"""`python -m spawnest` is the command line."""

from spawnest.cli import main

main()
