"""Frames from a film or a live camera, with their times, at a size that is cheap to watch."""

import math
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

# FFmpeg and OpenCV would print a line for each damaged frame and each attempt to reconnect.
os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")

import cv2

from inkd.devices.camera.pictures import Picture, halved
from inkd.devices.link import AbsentError
from inkd.errors import InkdError

MOST_PIXELS = 960 * 540
SMALLEST_SIDE = 64
USUAL_RATE = 30.0
LIVE_SIZE = (1280, 720)
DAMAGED_FRAMES_IN_A_ROW = 30

Frames = Iterator[tuple[float, Picture]]


class UndecodableError(InkdError):
    """The file is no film that can be watched, however often it is tried."""


def check_readable(path: Path) -> None:
    if not path.is_file():
        raise InkdError(f"{path}: there is no such film")
    if not os.access(path, os.R_OK):
        raise InkdError(f"{path}: permission denied")


def film_frames(path: Path, stride: Callable[[], int] = lambda: 1) -> Frames:
    """Frames with their seconds from the film's start; one in every `stride()`."""
    check_readable(path)
    _keep_quiet_and_to_one_core()
    # An absolute path, because FFmpeg takes a name with a colon for a protocol.
    capture = cv2.VideoCapture(str(path.absolute()), cv2.CAP_FFMPEG, [cv2.CAP_PROP_N_THREADS, 1])
    try:
        rate = capture.get(cv2.CAP_PROP_FPS)
        period = 1 / (rate if 1 <= rate <= 1000 else USUAL_RATE)
        now, count, failures = -period, 0, 0
        while failures < DAMAGED_FRAMES_IN_A_ROW:
            if not capture.grab():
                failures += 1
                continue
            stamp = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            now = stamp if stamp > now else now + period
            count, failures = count + 1, 0
            if not count % stride() and (frame := _take(capture)) is not None:
                if min(frame.shape[:2]) < SMALLEST_SIDE:
                    raise UndecodableError(
                        f"{path}: the film's picture is too small to show writing"
                    )
                yield now, frame
        if not count:
            raise UndecodableError(f"{path}: no frame of the film can be decoded; is it cut short?")
    finally:
        capture.release()


def live_frames(node: Path, stride: Callable[[], int] = lambda: 1) -> Frames:
    """Frames with their `time.monotonic`. Ends only by raising InkdError."""
    if not node.exists():
        raise AbsentError(f"{node}: no such camera; is it plugged in?")
    if not os.access(node, os.R_OK | os.W_OK):
        raise InkdError(f"{node}: permission denied; add this user to the group 'video'")
    _keep_quiet_and_to_one_core()
    capture = cv2.VideoCapture(str(node.resolve()), cv2.CAP_V4L2)
    try:
        if not capture.isOpened():
            raise InkdError(f"{node}: gives no pictures; is another program using it?")
        # USB 2 carries this size at the full rate only when compressed. All four are wishes.
        capture.set(cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG"))
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, LIVE_SIZE[0])
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, LIVE_SIZE[1])
        capture.set(cv2.CAP_PROP_FPS, USUAL_RATE)
        count = 0
        while capture.grab():
            count += 1
            # The driver's stamp stays right for frames that queued up while ink was traced.
            now, stamp = time.monotonic(), capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            if not count % stride() and (frame := _take(capture)) is not None:
                yield (stamp if 0 <= now - stamp < 2 else now), frame
        raise AbsentError(f"{node}: the pictures stopped; is it unplugged, or in use elsewhere?")
    finally:
        capture.release()


def _keep_quiet_and_to_one_core() -> None:
    cv2.setNumThreads(1)
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)


def _take(capture: cv2.VideoCapture) -> Picture | None:
    frame: Picture
    decoded, frame = capture.retrieve()
    if not decoded:
        return None
    while (scale := math.sqrt(MOST_PIXELS / (frame.shape[0] * frame.shape[1]))) < 0.99:
        frame = halved(frame) if scale <= 0.5 else cv2.resize(frame, None, fx=scale, fy=scale)
    # Later stages halve the picture twice.
    return frame[: frame.shape[0] // 4 * 4, : frame.shape[1] // 4 * 4]
