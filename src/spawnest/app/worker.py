"""A process that runs one task, and writes what it yields to standard output."""

import pickle
import sys
from contextlib import redirect_stdout

LENGTH_BYTES = 8

if __name__ == "__main__":
    task, arguments = pickle.load(sys.stdin.buffer)
    out = sys.stdout.buffer
    with redirect_stdout(sys.stderr):
        for piece in task(*arguments):
            message = pickle.dumps(piece)
            out.write(len(message).to_bytes(LENGTH_BYTES) + message)
            out.flush()
