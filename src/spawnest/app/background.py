"""Run slow work in a separate process, so that the page responds and cancelling is immediate."""

import asyncio
import pickle
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Generic, Literal, TypeVar

from shiny import Session, reactive

from spawnest.app.workers import Order, Workers

T = TypeVar("T")
State = Literal["idle", "running", "cancelled", "failed"]
FAILED = "The calculation stopped unexpectedly. The terminal that started the app says why."


class Background(Generic[T]):
    """Runs one task at a time for one browser tab.

    A task is a generator function. `receive` is called with each value that it yields.
    """

    def __init__(self, session: Session, workers: Workers, receive: Callable[[T], None]) -> None:
        self.state = reactive.value[State]("idle")
        self._workers, self._receive = workers, receive
        self._order: Order | None = None
        self._running = set[asyncio.Task[None]]()
        session.on_ended(self._cancel)

    def start(self, task: Callable[..., Iterator[T]], *arguments: object) -> None:
        """Cancel any running task, and start `task` with these arguments."""

        async def receive(piece: Any) -> None:  # noqa: ANN401
            await self._apply(partial(self._receive, piece), order)

        self.stop("running")
        self._order = order = Order(pickle.dumps((task, arguments)), receive)
        # The event loop keeps only a weak reference to a task.
        self._running.add(running := asyncio.create_task(self._run(order)))
        running.add_done_callback(self._running.discard)

    def stop(self, state: State = "idle") -> None:
        """Cancel any running task, and set the state that the page shows."""
        self._cancel()
        self.state.set(state)

    def _cancel(self) -> None:
        if self._order:
            self._order.cancel()
        self._order = None

    async def _apply(self, change: Callable[[], object], order: Order) -> None:
        """Make a change and update the page, unless `order` has been cancelled or replaced."""
        async with reactive.lock():
            if order is self._order:
                with reactive.isolate():
                    change()
                await reactive.flush()

    async def _run(self, order: Order) -> None:
        end: State = "idle" if await self._workers.run(order) else "failed"
        await self._apply(partial(self.state.set, end), order)
