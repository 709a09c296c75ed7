"""Saying no."""

from inkd.errors import InkdError


class RefusalError(InkdError):
    """A request that is answered with this HTTP status and the reason."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status
