"""Fetching stored ink. An acknowledged chunk may be gone from the pen, so it is durable first."""

import asyncio
import hashlib
import itertools
from pathlib import Path

from inkd.devices.base import InkSink
from inkd.devices.events import Sample
from inkd.devices.link import AbsentError, FaultError
from inkd.devices.memory import write_durably
from inkd.devices.neo import messages
from inkd.devices.neo.ink import Chunk, parse_chunk
from inkd.devices.neo.session import Session
from inkd.devices.pen import make_stroke

CHUNK_SECONDS = 20.0


class Downloader:
    """One for each pen. It outlives links, to remember which notes gave trouble."""

    def __init__(self, archive: Path, erase: bool) -> None:
        self._archive = archive
        self._erase = erase
        self._damaged: set[tuple[bytes, int]] = set()
        self._stalled: set[bytes] = set()

    async def fetch_all(self, session: Session) -> list[str]:
        """Store all that the pen holds, and say what could not be had."""
        listing = await session.request(messages.ASK_NOTES)
        if listing is None or listing.result:
            return ["it would not list its stored ink"]
        troubles = []
        for note in sorted(messages.parse_notes(listing.payload), key=self._stalled.__contains__):
            trouble = await self._fetch(session, note, delete=False)
            # Only a note that has just come whole is asked for in the way that deletes it.
            if self._erase and not trouble:
                trouble = await self._fetch(session, note, delete=True)
            if trouble:
                troubles.append(f"note {messages.note_name(note)} {trouble}")
        return troubles

    async def _fetch(self, session: Session, note: bytes, delete: bool) -> str:
        reply = await session.request(messages.fetch(note, delete=delete))
        if reply is None or reply.result:
            return "was refused"
        if not any(reply.payload[4:8]):
            return ""
        trouble, previous = "", b""
        while frame := await session.expect(messages.CHUNK, CHUNK_SECONDS):
            chunk = parse_chunk(frame.payload, session.live.nib)
            if chunk is None or frame.payload == previous:
                continue
            previous = frame.payload
            if not await self._keep(session.pen.sink, chunk, frame.payload, delete):
                trouble = f"is damaged in part; its bytes are kept in {self._archive}"
            await session.send(messages.acknowledge(chunk.id, more=not chunk.is_last))
            if chunk.is_last:
                self._stalled.discard(note)
                return trouble
        if note in self._stalled:
            return "does not arrive"
        self._stalled.add(note)  # The pen may be stuck in it: start afresh, with the others first.
        raise AbsentError(f"{session.link.name} stopped sending its stored ink")

    async def _keep(self, sink: InkSink, chunk: Chunk, raw: bytes, delete: bool) -> bool:
        """Make a chunk durable and say whether it is sound. Raises if it must stay on the pen."""
        try:
            seen_before = await asyncio.to_thread(self._save, chunk, raw)
        except OSError as error:
            await _store(sink, chunk.strokes)
            raise FaultError(f"cannot write to {self._archive}: {error.strerror}") from error
        await _store(sink, chunk.strokes)
        if chunk.is_sound:
            return True
        # The damage may have happened on the way, so a second copy is asked for.
        if delete or not (seen_before or (chunk.note, chunk.id) in self._damaged):
            self._damaged.add((chunk.note, chunk.id))
            raise AbsentError("a piece of stored ink came damaged, and is asked for again")
        await _store(sink, chunk.salvaged)
        return False

    def _save(self, chunk: Chunk, raw: bytes) -> bool:
        name = hashlib.sha256(raw[2:]).hexdigest()[:16]  # Without the id, which can change.
        suffix = "chunk-v1" if chunk.is_sound else "damaged-v1"
        path = self._archive / f"{messages.note_name(chunk.note)}-{name}.{suffix}"
        if path.exists():
            return True
        write_durably(path, raw)
        return False


async def _store(sink: InkSink, strokes: list[list[Sample]]) -> None:
    runs = itertools.groupby(filter(None, strokes), lambda it: (it[0].sheet, it[0].eraser))
    for (sheet, eraser), run in runs:
        made = [make_stroke(samples) for samples in run]
        if eraser:
            for path in made:
                await sink.erase(path, sheet)
        else:
            await sink.store(made, sheet)
