"""A log for each job of the pipeline."""

import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from spawnest.errors import InputError

BAD_INPUT_FILE = "SPAWNEST_BAD_INPUT_FILE"
"""A variable that names where a job leaves the message of bad input, for `spawnest run` to show."""


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send what the block prints, and how it ends, to `path`. Bad input is also said aloud."""
    started, aloud = time.monotonic(), sys.stderr
    with Path(path).open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except InputError as error:
            print(error)
            print(error, file=aloud)
            if message_file := os.environ.get(BAD_INPUT_FILE):
                # On a cluster's node, the folder may not exist.
                with suppress(OSError):
                    Path(message_file).write_text(str(error), encoding="utf-8")
            sys.exit(2)
        except Exception:
            traceback.print_exc()
            raise
        print(f"Finished in {time.monotonic() - started:.1f} s.")
