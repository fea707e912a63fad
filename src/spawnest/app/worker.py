"""The process that runs the app's background tasks, one after another.

Each message on standard input and output is a length followed by its bytes. A message in is a
pickled task with its arguments, or `STOP_MESSAGE` to end the present task. The messages out are the
pickled values that the task yields, and then an empty message.
"""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import redirect_stdout, suppress
from typing import BinaryIO

from spawnest.parallel import STOP, Stopped, stop_if_asked

LENGTH_BYTES, STOP_MESSAGE = 8, b"stop"


def framed(message: bytes) -> bytes:
    return len(message).to_bytes(LENGTH_BYTES) + message


def _listen(requests: queue.SimpleQueue[bytes]) -> None:
    """Pass on each task from standard input. End the process when the server has gone."""
    while size := int.from_bytes(sys.stdin.buffer.read(LENGTH_BYTES)):
        if (message := sys.stdin.buffer.read(size)) == STOP_MESSAGE:
            STOP.set()
        else:
            STOP.clear()
            requests.put(message)
    os._exit(0)


def _serve(out: BinaryIO) -> None:
    requests = queue.SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        task, arguments = pickle.loads(requests.get())
        with suppress(Stopped):
            for piece in task(*arguments):
                out.write(framed(pickle.dumps(piece)))
                out.flush()
                stop_if_asked()
        out.write(framed(b""))
        out.flush()


if __name__ == "__main__":
    results = sys.stdout.buffer
    try:
        with redirect_stdout(sys.stderr):
            _serve(results)
    except BrokenPipeError:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        # A normal exit would wait for the thread that reads standard input.
        os._exit(1)
