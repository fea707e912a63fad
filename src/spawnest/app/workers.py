"""Keep worker processes ready, so that a fit need not wait for Python and its kernels to load."""

import asyncio
import pickle
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field

from spawnest.app import tasks, worker

_KEPT_IDLE = 2


@dataclass(eq=False)
class Order:
    """A task for a worker. `receive` is called with each value that the task yields."""

    request: bytes
    receive: Callable[[object], Awaitable[None]] | None
    """It is None once nobody waits for the task."""
    _input: asyncio.StreamWriter | None = field(default=None, init=False)

    def cancel(self) -> None:
        self.receive = None
        if self._input:
            self._input.write(worker.framed(worker.STOP_MESSAGE))

    async def run_on(self, process: asyncio.subprocess.Process) -> None:
        """Run the task to its end. Raise `IncompleteReadError` if the process stops."""
        assert process.stdin and process.stdout
        self._input = process.stdin
        try:
            process.stdin.write(worker.framed(self.request))
            while size := int.from_bytes(await process.stdout.readexactly(worker.LENGTH_BYTES)):
                piece = pickle.loads(await process.stdout.readexactly(size))
                if self.receive:
                    await self.receive(piece)
        finally:
            self._input = None


@dataclass(eq=False)
class _Worker:
    orders: list[Order] = field(default_factory=list)
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    process: asyncio.subprocess.Process | None = None

    async def started(self) -> asyncio.subprocess.Process:
        if self.process is None or self.process.returncode is not None:
            # -P keeps the current folder off sys.path, so a user's numpy.py is not imported. The
            # new session keeps Ctrl+C from reaching the worker, because the server handles it.
            pipe, command = asyncio.subprocess.PIPE, (sys.executable, "-P", "-m", worker.__name__)
            self.process = await asyncio.create_subprocess_exec(
                *command, stdin=pipe, stdout=pipe, start_new_session=True
            )
        return self.process

    async def end(self) -> None:
        process, self.process = self.process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()


class Workers:
    """The worker processes of one server, which all browser tabs share."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        """The number of cores that one fit may use."""
        self._workers: list[_Worker] = []

    async def warm_up(self) -> None:
        """Start a worker, which loads or compiles what a fit needs while the user enters counts."""
        await self.run(Order(pickle.dumps((tasks.get_ready, ())), None), always=True)

    async def close(self) -> None:
        for one in list(self._workers):
            await one.end()

    async def run(self, order: Order, always: bool = False) -> bool:
        """Carry out an order, unless it is cancelled first. Return False if its worker failed.

        A worker whose tasks nobody waits for will soon be free, so it is used before a new one.
        """
        free = (one for one in self._workers if not any(own.receive for own in one.orders))
        if (chosen := next(free, None)) is None:
            self._workers.append(chosen := _Worker())
        chosen.orders.append(order)
        try:
            async with chosen.turn:
                process = await chosen.started()
                if order.receive or always:
                    await order.run_on(process)
        except asyncio.IncompleteReadError:
            await chosen.end()
            return False
        finally:
            chosen.orders.remove(order)
        if not chosen.orders and sum(not one.orders for one in self._workers) > _KEPT_IDLE:
            self._workers.remove(chosen)
            await chosen.end()
        return True
