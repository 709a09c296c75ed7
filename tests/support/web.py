"""The real daemon with its page served, and plain clients of it."""

import asyncio
import itertools
import json
import shutil
import socket
import threading
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPSConnection
from types import SimpleNamespace
from urllib.parse import parse_qs, quote, urlsplit

import aiohttp

from benchmarks.rig import PATIENCE_SECONDS, Rig, until
from inkd.demo.alphabet import write_formula
from inkd.formats import stroke_xml
from inkd.ink import Page
from inkd.store.profile_entries import LessonEntry
from inkd.store.profiles import Profiles
from inkd.web.limits import REQUESTS
from support.pages import timed

_moments = itertools.count(round(time.time() * 1000), 500)
_sheets = itertools.count()


class Served(Rig):
    def __init__(self, folder, settings="", listen="127.0.0.1:0"):
        super().__init__(folder, settings)
        self.flags = [f"--web={listen}"]
        self.tls = None

    def listening(self):
        self.link = until(lambda: self.status().get("web"), "the page to be served")
        parts = urlsplit(self.link)
        self.port, self.token = parts.port, parse_qs(parts.query).get("token", [None])[0]
        return self

    def connection(self):
        if self.tls:
            return closing(HTTPSConnection("127.0.0.1", self.port, context=self.tls))
        return closing(HTTPConnection("127.0.0.1", self.port, PATIENCE_SECONDS))

    def ask(self, method, path, body=None, **headers):
        """Header names are written with underscores. It keeps to the daemon's rate."""
        time.sleep(1 / REQUESTS.per_second)
        data = json.dumps(body) if isinstance(body, dict) else body
        with self.connection() as link:
            link.request(method, path, data, {k.replace("_", "-"): v for k, v in headers.items()})
            answer = link.getresponse()
            content = answer.read()
        is_json = answer.headers.get_content_type() == "application/json"
        return SimpleNamespace(
            status=answer.status,
            headers=answer.headers,
            body=content,
            text=content.decode(errors="replace"),
            json=json.loads(content) if is_json else None,
        )

    def get(self, path):
        answer = self.ask("GET", path)
        assert answer.status == 200, answer.text
        return answer.json

    def upload(self, ink, name):
        """Returns the new page. Each lies a little apart, or it would correct an earlier one."""
        shift = 0.37 * next(_sheets)
        text = stroke_xml.write(Page(timed([points + shift for points in ink])))
        answer = self.ask("POST", f"/api/upload?name={quote(name)}.xml", text.encode())
        assert answer.status == 201, answer.text
        return answer.json["pages"][0]

    def upload_formula(self, latex, name):
        """It is said to be mathematics, so that the test does not rest on that guess."""
        page = self.upload(write_formula(latex, (30, 40), 6), name)
        self.call_it_math(page["id"])
        return page

    def call_it_math(self, page):
        strokes = self.get(f"/api/pages/{page}")["corrected"]
        kind = {"type": "kind", "strokes": strokes, "kind": "math"}
        assert self.ask("POST", f"/api/pages/{page}/fixes", kind).status == 201

    def lessons(self):
        entries = Profiles(self.state).open("default").entries.values()
        return [entry.label for entry in entries if isinstance(entry, LessonEntry)]

    @contextmanager
    def sync_folder_broken(self):
        aside = self.sync.rename(self.sync.with_name("aside"))
        self.sync.touch()
        try:
            yield
        finally:
            self.sync.unlink()
            shutil.copytree(aside, self.sync, dirs_exist_ok=True)

    def synced(self, page, suffix=".tex"):
        """The page's file in the sync folder, once that is up to date."""
        self.settle()
        place = self.get(f"/api/pages/{page}/ink")
        return (self.sync / place["notebook"] / (place["name"] + suffix)).read_text()

    def latest(self):
        return self.status()["latest_page"]["id"]


def tokens_of(reading):
    lines = [line for block in reading["document"]["blocks"] for line in block["lines"]]
    return [token for line in lines for span in line["spans"] for token in span.get("tokens", ())]


def stroke_message(points, page=None, **more):
    start = next(_moments)
    points = [list(map(float, point)) for point in points]
    return {
        "type": "stroke",
        "key": str(start),
        "start": start,
        "points": points,
        "page": page,
    } | more


class Socket:
    """A WebSocket that reads only when it is asked to."""

    def __init__(self, served, **options):
        self._runner = asyncio.Runner()
        self.heard = []

        async def connect():
            self._session = aiohttp.ClientSession()
            url = f"ws://127.0.0.1:{served.port}/api/events"
            self._socket = await self._session.ws_connect(url, **options)

        self._runner.run(connect())
        self.hello = self.next("hello")

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self._runner.run(self._session.close())
        self._runner.close()

    def send(self, message):
        text = message if isinstance(message, str) else json.dumps(message)
        self._runner.run(self._socket.send_str(text))

    def flood(self, message, count):
        async def send_all():
            for _ in range(count):
                await self._socket.send_json(message)

        with suppress(ConnectionError):
            self._runner.run(send_all())

    def next(self, kind):
        """The next message of this type. The type of the last one is "closed"."""
        deadline = time.monotonic() + PATIENCE_SECONDS / 3

        async def receive():
            # The daemon's pings would renew a timeout that is given to the socket.
            async with asyncio.timeout(deadline - time.monotonic()):
                return await self._socket.receive()

        while True:
            frame = self._runner.run(receive())
            is_text = frame.type is aiohttp.WSMsgType.TEXT
            closed = {"type": "closed", "code": frame.data, "reason": frame.extra}
            self.heard.append(message := frame.json() if is_text else closed)
            if message["type"] == kind:
                return message
            assert is_text, message

    def write(self, ink, page=None):
        """Returns the page that the strokes went to."""
        for points in ink:
            self.send(stroke_message(points, page))
            page = self.next("stored")["page"]
        return page


class Cable:
    """A relay to the daemon that can be pulled out, or can lose what the daemon says."""

    def __init__(self, served):
        self._target = ("127.0.0.1", served.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._ends = []
        self.link = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self.plugged = self.answers = True
        threading.Thread(target=self._accept, daemon=True).start()

    def pull(self):
        self.plugged = False
        for end in self._ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def plug(self):
        self.plugged = self.answers = True

    def close(self):
        self.pull()
        self._listener.shutdown(socket.SHUT_RDWR)
        for end in (self._listener, *self._ends):
            end.close()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                if not self.plugged:
                    near.close()
                    continue
                far = socket.create_connection(self._target)
                self._ends += near, far
                for way in ((near, far, False), (far, near, True)):
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, sink, is_answer):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if self.answers or not is_answer:
                    sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


@contextmanager
def serving(folder, settings=""):
    with Served(folder, settings) as served:
        yield served.start().listening()
