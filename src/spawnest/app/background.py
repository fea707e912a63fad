"""Run slow work in a separate process, so that the page responds and cancelling is immediate."""

import asyncio
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Generic, Literal, TypeVar

from shiny import Session, reactive

from spawnest.app import worker

T = TypeVar("T")
State = Literal["idle", "running", "cancelled", "failed"]
FAILED = "The calculation stopped unexpectedly. The terminal that started the app says why."


class Background(Generic[T]):
    """Runs one task at a time for one browser tab.

    A task is a generator function. `receive` is called with each value that it yields.
    """

    def __init__(self, session: Session, receive: Callable[[T], None]) -> None:
        self.state = reactive.value[State]("idle")
        self._receive = receive
        self._running: asyncio.Task[None] | None = None
        session.on_ended(self._kill)

    def start(self, task: Callable[..., Iterator[T]], *arguments: object) -> None:
        """Cancel any running task, and start `task` with these arguments."""
        self.stop("running")
        self._running = asyncio.create_task(self._run(pickle.dumps((task, arguments))))

    def stop(self, state: State = "idle") -> None:
        """Cancel any running task, and set the state that the page shows."""
        self._kill()
        self.state.set(state)

    def _kill(self) -> None:
        if self._running:
            self._running.cancel()
        self._running = None

    async def _apply(self, change: Callable[[], object], task: object) -> None:
        """Make a change and update the page, unless `task` has been cancelled or replaced."""
        async with reactive.lock():
            if task is self._running:
                with reactive.isolate():
                    change()
                await reactive.flush()

    async def _run(self, request: bytes) -> None:
        """Send the pickled task to a new worker process, and pass on each value that it yields."""
        pipe, task = asyncio.subprocess.PIPE, asyncio.current_task()
        # -P keeps the current folder off sys.path, so a user's numpy.py is not imported. The new
        # session keeps Ctrl+C from reaching the worker, because the server handles it.
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",
            "-m",
            worker.__name__,
            stdin=pipe,
            stdout=pipe,
            start_new_session=True,
        )
        assert process.stdin and process.stdout
        try:
            process.stdin.write(request)
            process.stdin.close()
            with suppress(asyncio.IncompleteReadError):
                while True:
                    size = int.from_bytes(await process.stdout.readexactly(worker.LENGTH_BYTES))
                    piece = pickle.loads(await process.stdout.readexactly(size))
                    # Shiny updates all browser tabs together, so cancelling must not interrupt it.
                    await asyncio.shield(self._apply(partial(self._receive, piece), task))
            end: State = "failed" if await process.wait() else "idle"
            await asyncio.shield(self._apply(partial(self.state.set, end), task))
        finally:
            with suppress(ProcessLookupError):
                process.kill()
