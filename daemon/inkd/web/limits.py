"""How much, and how often. Uploaded files have the limits of `inkd.formats`."""

import time
from collections import OrderedDict
from collections.abc import Hashable
from typing import NamedTuple


class Rate(NamedTuple):
    per_second: float
    burst: int


REQUESTS = Rate(50, 200)
"""From one address."""
MESSAGES = Rate(120, 600)
"""On one WebSocket. A moving pen sends up to 60 a second."""
STROKES = Rate(50, 500)
"""On one WebSocket. Strokes beyond it wait, and are not refused."""

JSON_BYTES = 512_000
STROKE_POINTS = 10_000
RECOGNISED_PAGES = 100
QUERY_CHARACTERS = 200
BODY_SECONDS = 120.0
WAITING_JOBS = 16
"""Uploads, recognitions and PDFs, which run one at a time."""
VIEWERS = 200
CONNECTIONS = 500
"""Well below the usual 1,024 descriptors, so that devices and the journal always get theirs."""
UNSENT_BYTES = 1_000_000
"""A viewer that falls so far behind is cut off. It catches up when it connects again."""
REMEMBERED_ADDRESSES = 1000


class Allowance:
    """A token bucket."""

    def __init__(self, rate: Rate) -> None:
        self._rate, self._left, self._when = rate, float(rate.burst), time.monotonic()

    def take(self) -> bool:
        now = time.monotonic()
        earned = (now - self._when) * self._rate.per_second
        self._left, self._when = min(self._left + earned, self._rate.burst), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Allowances:
    """One allowance for each of the latest clients."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._clients: OrderedDict[Hashable, Allowance] = OrderedDict()

    def take(self, client: Hashable) -> bool:
        allowance = self._clients.setdefault(client, Allowance(self._rate))
        self._clients.move_to_end(client)
        if len(self._clients) > REMEMBERED_ADDRESSES:
            self._clients.popitem(last=False)
        return allowance.take()
