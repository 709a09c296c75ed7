"""What `inkd calibrate camera` learnt, and its file in the state folder."""

from pathlib import Path
from typing import Annotated, Literal, TypeAlias
from urllib.parse import quote

import msgspec

from inkd.devices.memory import write_durably
from inkd.errors import InkdError

Pair: TypeAlias = tuple[float, float]
Length: TypeAlias = Annotated[float, msgspec.Meta(gt=0, le=1e5)]
A4_MM = (210.0, 297.0)


class BandColour(msgspec.Struct, frozen=True):
    """The default takes in every blue from turquoise to indigo."""

    hue: Annotated[float, msgspec.Meta(ge=0, le=360)] = 220.0
    spread: Annotated[float, msgspec.Meta(gt=0, le=90)] = 42.0
    """Degrees of hue to either side."""
    least_saturation: Annotated[float, msgspec.Meta(ge=0, le=1)] = 0.33


class Calibration(msgspec.Struct, frozen=True, kw_only=True):
    """Positions are in widths of the picture, so they hold at any resolution."""

    version: Literal[1] = 1
    band: BandColour = BandColour()
    tip_offset: Pair | None = None
    """From the band to the tip."""
    corners: tuple[Pair, Pair, Pair, Pair] | None = None
    """Top left, top right, bottom right and bottom left, as the writer sees the sheet."""
    size: tuple[Length, Length] | None = None
    """The width and height between the corners, in millimetres."""


def is_live(address: str) -> bool:
    """Whether an address names a camera rather than a film."""
    return not address or address.isdecimal() or address.startswith("/dev/")


def camera_node(address: str) -> Path:
    if address:
        return Path(f"/dev/video{int(address)}" if address.isdecimal() else address)
    # By identity where udev gives one, since a replugged camera may get another number.
    return min(Path("/dev/v4l/by-id").glob("*-video-index0"), default=Path("/dev/video0"))


def load_calibration(state: Path, address: str) -> Calibration:
    """This camera's own calibration, or else the pen of the latest one."""
    own, pen = _files(state, address)
    for path in (own, pen):
        try:
            return msgspec.json.decode(path.read_bytes(), type=Calibration)
        except FileNotFoundError:
            continue
        except (OSError, msgspec.DecodeError) as error:
            raise InkdError(f"{path}: {error}; run 'inkd calibrate camera' again") from error
    return Calibration()


def save_calibration(state: Path, address: str, calibration: Calibration) -> Path:
    own, pen = _files(state, address)
    write_json(own, calibration)
    write_json(pen, Calibration(band=calibration.band))
    return own


def forget_calibration(state: Path, address: str) -> None:
    for path in _files(state, address):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InkdError(f"{path}: cannot be removed: {error.strerror}") from error


def write_json(path: Path, value: msgspec.Struct) -> None:
    try:
        write_durably(path, msgspec.json.format(msgspec.json.encode(value)) + b"\n")
    except OSError as error:
        raise InkdError(f"{path}: cannot be written: {error.strerror}") from error


def _files(state: Path, address: str) -> tuple[Path, Path]:
    name = camera_node(address).resolve().name if is_live(address) else Path(address).name
    folder = state / "camera"
    return folder / f"view-{quote(name, safe='')[:200]}.json", folder / "pen.json"
