"""Give freed memory back to the system. glibc would keep what the largest upload once took."""

import ctypes

_M_ARENA_MAX = -8  # from malloc.h
_libc = ctypes.CDLL(None)


def share_one_heap() -> None:
    """Call it before threads start, or each keeps a heap of its own with its own peak."""
    if hasattr(_libc, "mallopt"):
        _libc.mallopt(_M_ARENA_MAX, 1)


def release_freed() -> None:
    if hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)
