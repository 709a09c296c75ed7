import asyncio
import contextlib

from inkd.service.daemon import stop_tasks


def test_a_task_that_loses_the_order_to_stop_is_told_again():
    async def loses_it_once():
        with contextlib.suppress(asyncio.CancelledError):
            await asyncio.Future()
        await asyncio.Future()

    async def stop():
        task = asyncio.create_task(loses_it_once())
        await asyncio.sleep(0)
        async with asyncio.timeout(30):
            await stop_tasks([task], patience=0.01)
        return task

    assert asyncio.run(stop()).cancelled()
