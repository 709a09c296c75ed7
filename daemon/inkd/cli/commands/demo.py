import sys
import tempfile
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from inkd.demo.show import play_sample_page


def demo(
    *, fast: Annotated[bool, Parameter(negative=())] = False, sync: Path | None = None
) -> None:
    """Watch the daemon read a sample page from a simulated tablet.

    Parameters
    ----------
    fast
        Write at once, not at the speed of a hand.
    sync
        Where the files go; by default a new temporary folder.
    """
    folder = sync or Path(tempfile.mkdtemp(prefix="inkd-demo-"))
    latex = play_sample_page(folder.absolute(), fast, lambda news: print(news, file=sys.stderr))
    print(latex.read_text(encoding="utf-8"))
    print("The files:")
    for path in sorted(latex.parent.glob("[!.]*")):
        print(f"  {path}")
