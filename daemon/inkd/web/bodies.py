"""The bodies of requests and of answers."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

import msgspec
from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError

from inkd.formats.common.limits import FILE_BYTES
from inkd.web import limits
from inkd.web.refusal import RefusalError

CHUNK_BYTES = 1 << 16


def json_answer(value: object, status: int = 200) -> web.Response:
    body = msgspec.json.encode(value)
    return web.Response(body=body, status=status, content_type="application/json")


def decoded(data: bytes | str, shape: Any) -> Any:
    try:
        return msgspec.json.decode(data, type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise RefusalError(400, f"not the JSON that is expected here: {error}") from error


async def json_body(request: web.Request, shape: Any) -> Any:
    """An empty body counts as an empty object."""
    async with _in_time():
        return decoded(await request.read() or b"{}", shape)


async def file_body(request: web.Request) -> tuple[bytes, str | None]:
    """The file that is the body, or the first one of a form, and any name that the form gives."""
    _check_size(request.content_length or 0)
    async with _in_time():
        if request.content_type != "multipart/form-data":
            return await _gathered(request.content.read), None
        try:
            async for part in await request.multipart():
                if isinstance(part, BodyPartReader) and part.filename:
                    return await _gathered(part.read_chunk), part.filename
        except (ValueError, AssertionError, HttpProcessingError) as error:
            raise RefusalError(400, "the form is malformed") from error
        raise RefusalError(400, "the form holds no file")


async def _gathered(read: Callable[[int], Awaitable[bytes]]) -> bytes:
    data = bytearray()
    while chunk := await read(CHUNK_BYTES):
        data += chunk
        _check_size(len(data))
    return bytes(data)


def _check_size(size: int) -> None:
    if size > FILE_BYTES.most:
        raise RefusalError(413, f"over the limit of {FILE_BYTES.most:,} {FILE_BYTES.what}")


@asynccontextmanager
async def _in_time() -> AsyncIterator[None]:
    try:
        async with asyncio.timeout(limits.BODY_SECONDS):
            yield
    except TimeoutError as error:
        raise RefusalError(408, f"the body took over {limits.BODY_SECONDS:g} s") from error
