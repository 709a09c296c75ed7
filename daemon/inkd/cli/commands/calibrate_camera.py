"""`inkd calibrate camera`"""

import re
import sys
import time
from itertools import takewhile
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators
from msgspec.structs import replace

from inkd.cli.app import UsageError
from inkd.cli.options import Config, State, settings_from
from inkd.devices.camera.calibration import (
    Pair,
    camera_node,
    forget_calibration,
    is_live,
    save_calibration,
)
from inkd.errors import InkdError

WRITING_SECONDS = 20.0
TOUCHING_SECONDS = 20.0
TOUCH = (
    "Rest the pen's tip for two seconds on each corner of the writing area, clockwise from your "
    "top left."
)
WRITE = "Write a few words, then take your hand out of the picture."


def calibrate_camera(
    source: str = "",
    /,
    *,
    touch: Annotated[bool, Parameter(negative=())] = False,
    size: str | None = None,
    seconds: Annotated[float | None, Parameter(validator=validators.Number(gt=0, lte=170))] = None,
    forget: Annotated[bool, Parameter(negative=())] = False,
    config: Config = None,
    state: State = None,
) -> None:
    """Learn the band's colour, its offset from the tip, and where the sheet lies.

    Parameters
    ----------
    source
        A camera (0, /dev/video2), or a film. By default the first camera.
    touch
        Take the corners from four touches of the pen, not from the sheet's edges.
    size
        The width and height between the corners in millimetres, such as 297x210.
    seconds
        How long to watch a camera.
    forget
        Go back to a blue band, and to finding the sheet anew for each page.
    """
    address = source.removeprefix("camera:")
    folder = settings_from(config, state=state).state
    millimetres = _parse_size(size) if size else None
    if forget:
        forget_calibration(folder, address)
        print("The calibration is forgotten.")
        return

    from inkd.devices.camera.frames import film_frames, live_frames
    from inkd.devices.camera.survey import SurveyError, survey

    name = camera_node(address) if is_live(address) else Path(address)
    frames = live_frames(name) if is_live(address) else film_frames(name)
    next(frames)  # A camera that is absent fails before anyone is asked to write.
    if is_live(address):
        seconds = seconds or WRITING_SECONDS + touch * TOUCHING_SECONDS
        print(f"Watching for {seconds:.0f} s.", *[TOUCH] * touch, WRITE, sep="\n", file=sys.stderr)
        end = time.monotonic() + seconds
        frames = takewhile(lambda frame: frame[0] < end, frames)
    try:
        learnt, explained = survey(frames, touched=touch)
    except SurveyError as error:
        raise InkdError(f"{name}: {error}") from error

    path = save_calibration(
        folder, address, replace(learnt, size=millimetres if learnt.corners else None)
    )
    print(f"Band: hue {learnt.band.hue:.0f}°; its track explains {explained:.0%} of the ink.")
    if learnt.corners:
        print("Corners:", "as touched." if touch else "the sheet's own.")
    else:
        print("Corners: not all in view. Use --touch if the camera looks at a slant.")
    print(f"Saved in {path}. A daemon that is running needs a restart.")


def _parse_size(text: str) -> Pair:
    number = r"([1-9]\d{0,4}(?:\.\d+)?)"
    if not (found := re.fullmatch(rf"{number}[x×]{number}", text)):
        raise UsageError(f"--size {text}: give width and height in millimetres, such as 297x210")
    return float(found[1]), float(found[2])
