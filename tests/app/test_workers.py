"""The app's workers are used again after a cancelled task, and are replaced if they fail."""

import asyncio
import itertools
import os
import pickle

from spawnest.app.workers import Order, Workers


def test_a_cancelled_task_ends_and_leaves_its_worker_for_the_next():
    async def scenario():
        workers, seen = Workers(1), []

        async def first_value(task, *arguments):
            async def receive(value):
                seen.append(value)
                order.cancel()

            order = Order(pickle.dumps((task, arguments)), receive)
            return await workers.run(order)

        # Each task yields its process number without end.
        endless = (itertools.starmap, os.getpid, itertools.repeat(()))
        ended = [await first_value(*task) for task in (endless, endless, (int, "x"), endless)]
        await workers.close()
        return ended, seen

    ended, (first, second, after_failure) = asyncio.run(asyncio.wait_for(scenario(), 120))
    assert ended == [True, True, False, True]
    assert first == second != after_failure
