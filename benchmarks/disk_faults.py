"""Fill, freeze and unmount real file systems under the running daemon.

It mounts, so give it a namespace of its own, where that needs no privilege and touches nothing:

    unshare --map-root-user --mount python -m benchmarks.disk_faults
"""

import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from benchmarks.rig import Rig, until
from inkd.demo.alphabet import write


def run(*words: object) -> None:
    subprocess.run(list(map(str, words)), check=True)


def fill(disk: Path) -> None:
    with suppress(OSError), (disk / "ballast").open("wb", buffering=0) as file:
        while True:
            file.write(bytes(4096))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        home, disk, mounted = (Path(name) / part for part in ("home", "disk", "mounted"))
        for folder in (home, disk, mounted):
            folder.mkdir()
        for folder in (home, disk):
            run("mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder)
        run("mount", "--bind", disk, mounted)
        with Rig(Path(name), sync=mounted / "sync") as rig:
            rig.state = home / "state"
            try_each_fault(rig.start(), home, disk, mounted)
        run("umount", mounted, disk, home)


def try_each_fault(rig: Rig, home: Path, disk: Path, mounted: Path) -> None:
    lines, written = count(1), 0

    def endure(name: str, area: str, cause: Callable[[], None], cure: Callable[[], None]) -> None:
        nonlocal written
        rig.settle()
        cause()
        strokes = write("one more", (20, 15 * next(lines)))
        written += len(strokes)
        rig.send(strokes)
        if area == "sync":
            rig.write()  # Capture goes on.
        said = until(lambda: rig.fault(area), f"status to tell of {name}")
        cure()
        rig.write()
        rig.settle()
        until(lambda: not rig.status()["faults"], "the fault to clear")
        if (found := len(rig.strokes())) != written:
            raise SystemExit(f"{name}: the sync folder has {found} of {written} strokes")
        print(f"{name}: caught up; status said: {said}")

    endure("a full sync folder", "sync", lambda: fill(disk), (disk / "ballast").unlink)
    endure("a full journal", "journal", lambda: fill(home), (home / "ballast").unlink)
    endure(
        "a read-only sync folder",
        "sync",
        lambda: run("mount", "-o", "remount,bind,ro", mounted),
        lambda: run("mount", "-o", "remount,bind,rw", mounted),
    )
    endure(
        "an unmounted sync folder",
        "sync",
        lambda: run("umount", "--lazy", mounted),
        lambda: run("mount", "--bind", disk, mounted),
    )


if __name__ == "__main__":
    main()
