import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from msgspec.structs import replace

from inkd.cli.app import FAILURE, UsageError
from inkd.cli.options import Config, State, Writer, settings_from
from inkd.errors import InkdError
from inkd.reading import Kind
from inkd.reading.outputs import FORMATS
from inkd.service.conversion import Converter
from inkd.service.health import describe
from inkd.store.files import replace_file
from inkd.store.names import variants_of
from inkd.symbols import DEFAULT_ENGINE, ENGINES
from inkd.text import Decoder

MANY_FILES = 3


def convert(
    *files: Path,
    out: Path | None = None,
    to: str = "tex",
    kind: Annotated[Kind, Parameter(name="--as")] = "auto",
    later: Annotated[
        tuple[Path, ...], Parameter(name="--with", negative=(), show_default=False)
    ] = (),
    engine: str | None = None,
    decoder: Decoder | None = None,
    statistics: Path | None = None,
    writer: Writer = None,
    state: State = None,
    config: Config = None,
) -> int:
    """Read files of ink, with no daemon.

    Parameters
    ----------
    files
        InkML, Xournal, stroke XML, UNIPEN, iink JSON, SVG or a film.
    out
        Write OUT/<stem>.<format> rather than print.
    to
        Formats, with commas between: tex, md, txt, json, svg, inkml, mathml, xml.
    kind
        Read a whole page, or take the file as one formula, as prose or as one symbol.
    later
        A file with corrections that were made to the page later.
    engine
        Another classifier or formula reader than the one that reads best.
    decoder
        How letters become words: by default, as they are, or by a method of the 1995 paper.
    statistics
        A text file from which the 1995 paper's methods take their letters and words.
    """
    formats = list(dict.fromkeys(name.strip() for name in to.split(",")))
    if unknown := [name for name in formats if name not in FORMATS]:
        raise UsageError(f"there is no format {unknown[0]!r}; choose from {', '.join(FORMATS)}")
    if not files:
        raise UsageError("name at least one file to convert")
    if later and len(files) > 1:
        raise UsageError("--with corrects one file, but several were named")
    if kind == "math" and engine in set(ENGINES) - {DEFAULT_ENGINE}:
        engine = f"markov:{engine}"  # a classifier alone reads no formula
    settings = settings_from(config, state=state, writer=writer)
    try:
        flags = {"engine": engine, "decoder": decoder, "statistics": statistics and str(statistics)}
        reading = replace(settings.reading, **{key: flag for key, flag in flags.items() if flag})
    except (InkdError, ValueError) as error:
        raise UsageError(str(error)) from error
    converter = Converter(replace(settings, reading=reading))

    status, stems, inputs = 0, set[str](), {path.resolve() for path in (*files, *later)}
    for file in _with_progress(files) if out and len(files) >= MANY_FILES else files:
        stem = next(one for one in variants_of(file.stem) if one not in stems)
        stems.add(stem)
        try:
            conversion = converter.read(file, kind, later)
            for warning in conversion.warnings:
                _say(f"warning: {warning}")
            if out and stem != file.stem:
                _say(f"warning: {file}: an earlier file has its name, so it is written as {stem}")
            for name in formats:
                for suffix, text in converter.render(conversion, name).items():
                    _deliver(text, out / f"{stem}{suffix}" if out else None, inputs)
            if faults := [fault for page in conversion.readings for fault in page.faults]:
                raise InkdError(f"{file}: {'; '.join(faults)}")
        except BrokenPipeError:
            raise
        except Exception as error:
            _say(str(error) if isinstance(error, InkdError) else f"{file}: {describe(error)}")
            status = FAILURE
    return status


def _deliver(text: str, path: Path | None, inputs: set[Path]) -> None:
    if path is None:
        sys.stdout.buffer.write(text.encode())
    elif path.resolve() in inputs:
        raise InkdError(f"{path}: this output would replace an input; choose another --out")
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, text.encode())


def _say(text: str) -> None:
    print(f"inkd: {text}", file=sys.stderr)


def _with_progress(files: tuple[Path, ...]) -> Iterable[Path]:
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)
    return track(files, "Reading", console=console, disable=not console.is_terminal)
