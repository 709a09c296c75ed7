"""The public Python interface. All other modules may change from one release to the next."""

from os import PathLike
from pathlib import Path

from msgspec.structs import replace

from inkd.errors import InkdError
from inkd.reading import Kind
from inkd.service.conversion import Converter
from inkd.service.settings import load_settings

__all__ = ["InkdError", "convert"]


def convert(
    file: str | PathLike[str], *, to: str = "tex", kind: Kind = "auto", writer: str | None = None
) -> dict[str, str]:
    """Read a file of ink, as `inkd convert FILE --to TO --as KIND` does.

    Returns the text of each output by its suffix, such as `{".tex": "x^2\\n"}`.
    """
    settings = load_settings()
    converter = Converter(replace(settings, writer=writer or settings.writer))
    return converter.render(converter.read(Path(file), kind), to)
