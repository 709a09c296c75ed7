import asyncio
import threading
import time

import cv2
import pytest

from benchmarks.filming import RATE, save
from inkd.devices.camera import device as camera
from inkd.devices.camera import frames
from support.films import INK, misfit, usual_frames
from support.sink import Sink, device, running, until

PATIENCE = 300


def test_a_film_is_stored_once_however_often_the_daemon_starts(tmp_path):
    path = save(usual_frames(), tmp_path / "film.mp4")

    async def play():
        async with running(device(f"camera:{path}", tmp_path)) as sink:
            await until(lambda: sink.says("ready", "to its end"), PATIENCE)
        return sink

    async def stop_at_a_full_disk():
        async with running(device(f"camera:{path}", tmp_path), Sink()) as sink:
            sink.disk.clear()
            await until(lambda: sink.page_ends, PATIENCE)
        return sink

    stopped, first, second = (asyncio.run(run()) for run in (stop_at_a_full_disk, play, play))
    assert (stopped.page_ends, stopped.strokes) == ([0], [])
    assert misfit(first.strokes) < 0.09
    assert (first.page_ends, second.page_ends, second.strokes) == ([], [], [])


def test_a_missing_film_is_waited_for_and_a_bad_one_is_named(tmp_path):
    path = tmp_path / "film.mp4"

    async def run():
        async with running(device(f"camera:{path}", tmp_path)) as sink:
            await until(lambda: sink.says("waiting", "film.mp4"))
            path.write_bytes(b"not a film")
            await until(lambda: sink.says("failed", "film.mp4: no frame"))
        return sink

    assert asyncio.run(run()).strokes == []


class Webcam:
    """Stands in for OpenCV's V4L2 capture and for the clock: each frame takes 1/30 s."""

    def __init__(self, node):
        self.node, self.queue, self.threads = node, [], set()
        self.frame, self.now = usual_frames()[0], 1000.0

    def open(self, name, backend):
        assert (name, backend) == (str(self.node), cv2.CAP_V4L2)
        return self

    def grab(self):
        self.threads.add(threading.current_thread())
        if self.queue:
            self.frame, self.now = self.queue.pop(0), self.now + 1 / RATE
        else:
            time.sleep(0.02)
        return self.node.exists()

    def retrieve(self):
        return True, self.frame

    def monotonic(self):
        return self.now

    def isOpened(self):  # noqa: N802
        return True

    def get(self, _):
        return self.now * 1000

    def set(self, *_):
        return True

    def release(self):
        pass


@pytest.fixture
def webcam(tmp_path, monkeypatch):
    fake = Webcam(tmp_path.resolve() / "video0")
    monkeypatch.setattr(camera, "camera_node", lambda _: fake.node)
    monkeypatch.setattr(camera, "PARTING_SECONDS", PATIENCE)
    monkeypatch.setattr(frames, "time", fake)
    monkeypatch.setattr(cv2, "VideoCapture", fake.open)
    return fake


def test_a_camera_comes_back_after_a_replug_and_keeps_its_page(tmp_path, webcam):
    async def run():
        async with running(device("camera:0", tmp_path)) as sink:
            await until(lambda: sink.says("waiting", "video0"))
            webcam.queue = list(usual_frames())
            webcam.node.touch()
            await until(lambda: not webcam.queue, PATIENCE)
            webcam.node.unlink()
            await until(lambda: sink.says("waiting"), PATIENCE)
            assert len(sink.strokes) == len(INK)
            webcam.queue = usual_frames()[-1:] * RATE
            webcam.node.touch()
            await until(lambda: sink.says("ready") and not webcam.queue, PATIENCE)
        return sink

    sink = asyncio.run(run())
    assert misfit(sink.strokes) < 0.09
    assert sink.page_ends == [0]
    assert threading.main_thread() not in webcam.threads


def test_ink_that_is_not_traced_yet_is_stored_at_shutdown(tmp_path, webcam):
    async def run():
        webcam.queue = list(usual_frames())
        webcam.node.touch()
        async with running(device("camera:", tmp_path)) as sink:
            await until(lambda: not webcam.queue, PATIENCE)
            assert sink.strokes == []
        return sink

    assert misfit(asyncio.run(run()).strokes) < 0.09
