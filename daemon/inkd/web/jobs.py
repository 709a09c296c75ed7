"""Threads for what waits on the readers, so that ink and status never queue behind it."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import TypeVar, TypeVarTuple

from inkd.web import limits
from inkd.web.refusal import RefusalError

_Result = TypeVar("_Result")
_Arguments = TypeVarTuple("_Arguments")


class Jobs:
    def __init__(self) -> None:
        # One may be taken by a heavy job; the other is then left for readings and fixes.
        self._threads = ThreadPoolExecutor(2, "web")
        self._turn = asyncio.Lock()
        self._waiting = 0

    async def run(self, job: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._threads, job, *arguments)

    @asynccontextmanager
    async def heavy(self) -> AsyncIterator[None]:
        """One at a time, which bounds the memory that files and pdflatex take."""
        if self._waiting >= limits.WAITING_JOBS:
            raise RefusalError(429, f"{limits.WAITING_JOBS} files are being worked on already")
        self._waiting += 1
        try:
            async with self._turn:
                yield
        finally:
            self._waiting -= 1

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
