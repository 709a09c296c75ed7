"""A background job on a thread of its own, so that its delays and faults are its own too."""

import threading
import time

from inkd.service.health import Health

RETRY_SECONDS = 1.0


class Worker:
    """A subclass supplies `step`. A step that raises is shown under `area` and tried again."""

    area: str
    rest_seconds: float | None = None
    """How often to step unasked."""

    def __init__(self, health: Health) -> None:
        self.health = health
        self._wanted = threading.Event()
        self._stopping = threading.Event()
        self._busy_since: float | None = None
        # A daemon thread, since one that hangs in a dead mount must not keep the process alive.
        self._thread = threading.Thread(target=self._run, name=self.area, daemon=True)

    def step(self) -> bool:
        """Do a little of the work, and return whether there may be more."""
        raise NotImplementedError

    def drain(self) -> None:
        """Do all of the work here and now, for a command that runs without the daemon."""
        while self.step():
            pass

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wanted.set()

    def stop(self, patience: float) -> bool:
        """Finish the work in hand, if that takes no longer. Returns whether the thread ended."""
        self._stopping.set()
        self.wake()
        self._thread.join(patience)
        return not self._thread.is_alive()

    def busy_seconds(self) -> float:
        """How long the present step has taken so far."""
        since = self._busy_since
        return 0.0 if since is None else time.monotonic() - since

    def _run(self) -> None:
        while True:
            last_round = self._stopping.is_set()
            self._wanted.clear()
            self._busy_since = time.monotonic()
            try:
                more, failed = self.step(), False
                self.health.recover(self.area)
            except Exception as error:
                more, failed = False, True
                self.health.fail(self.area, error)
            self._busy_since = None
            if more:
                continue
            if last_round:
                return
            if failed:
                self._stopping.wait(RETRY_SECONDS)
            else:
                self._wanted.wait(self.rest_seconds)
