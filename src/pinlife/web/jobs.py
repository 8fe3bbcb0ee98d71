"""Work in a thread of a pool, so that the server stays free. It ends when its client leaves."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Generic, TypeVar

from starlette.requests import ClientDisconnect, Request

T = TypeVar("T")
Progress = Callable[[int, int], None]

_SECONDS_BETWEEN_LOOKS = 0.2


class StopWork(BaseException):
    """Raised from `progress`. It is no `Exception`, so that no analysis takes it for a bad fit."""


class PooledJob(Generic[T]):
    """Starts `work(progress)`. Leaving the ``with`` block cancels it, if it has not ended."""

    def __init__(self, pool: Executor, work: Callable[[Progress], T]) -> None:
        self.progress: tuple[int, int] | None = None
        self._cancelled = False
        self._submitted = pool.submit(work, self._advance)
        self._awaitable = asyncio.wrap_future(self._submitted)

    def __enter__(self) -> "PooledJob[T]":
        return self

    def __exit__(self, *_: object) -> None:
        self._cancelled = True
        self._awaitable.cancel()

    @property
    def waiting(self) -> bool:
        return not (self._submitted.running() or self._submitted.done())

    async def ends_soon(self) -> bool:
        """Wait for a moment, or until the work ends."""
        await asyncio.wait([self._awaitable], timeout=_SECONDS_BETWEEN_LOOKS)
        return self._awaitable.done()

    def result(self) -> T:
        return self._awaitable.result()

    def _advance(self, done: int, total: int) -> None:
        if self._cancelled:
            raise StopWork
        self.progress = (done, total)


async def finished(pool: Executor, request: Request, work: Callable[[Progress], T]) -> T:
    """The outcome of `work`, unless the client hangs up first."""
    # Not `is_disconnected`, which never sees it from behind a host's BaseHTTPMiddleware.
    hung_up = asyncio.ensure_future(_disconnect(request))
    try:
        with PooledJob(pool, work) as job:
            while not await job.ends_soon():
                if hung_up.done():
                    raise ClientDisconnect
            return job.result()
    finally:
        hung_up.cancel()


async def _disconnect(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
