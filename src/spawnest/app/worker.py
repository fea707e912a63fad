"""The process that runs one background task.

It reads the pickled task from standard input. It writes each value that the task yields to standard
output, as a length followed by a pickle.
"""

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
