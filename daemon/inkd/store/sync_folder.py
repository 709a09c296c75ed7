"""The folder that users sync: one folder a notebook, a few files a page.

Any method may raise OSError or hang, as the folder can be on another machine.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from inkd.store.files import TEMPORARY, is_ours, replace_file, replace_latex
from inkd.store.names import INBOX, variants_of

ORIGINAL = ".original.xml"
SUFFIXES = (ORIGINAL, ".corrected.xml", ".svg", ".json", ".tex")
"""Every page has these, and they are written in this order: the ink first."""
CLAIM = ".inkd-notebook"
_OF_A_PAGE = r"(\.original\.xml|\.corrected\.xml|\.svg|\.json|\.pdf|(\.inkd(-\d+)?)?\.tex)"


class SyncFolder:
    """Each notebook's folder is claimed by one daemon, so several can share the sync folder."""

    def __init__(self, root: Path, identity: str) -> None:
        self.root = root
        self._claim = f"inkd notebook, version 1, written by {identity}\n".encode()

    def create(self) -> None:
        (self.root / INBOX).mkdir(parents=True, exist_ok=True)

    def mount_point(self) -> Path:
        path = self.root.resolve()
        return next(folder for folder in (path, *path.parents) if folder.is_mount())

    def folder_for(self, notebook: str, used_before: str | None = None) -> str:
        """Claim the notebook's name, or the next that no other daemon writes to."""
        name = next(one for one in variants_of(notebook) if self._is_free(one, one == used_before))
        self.claim(name)
        return name

    def claim(self, folder: str) -> None:
        (self.root / folder).mkdir(exist_ok=True)
        replace_file(self.root / folder / CLAIM, self._claim)

    def folders(self, *, foreign_too: bool = False) -> list[str]:
        names = sorted(one.name for one in self.root.iterdir() if one.is_dir())
        return [name for name in names if name != INBOX and (foreign_too or self.owns(name))]

    def files_in(self, folder: str) -> set[str]:
        """The names in one of our folders, which is swept of what a crash left half written."""
        names = {path.name for path in (self.root / folder).iterdir()}
        for name in names:
            if name.endswith(TEMPORARY):
                (self.root / folder / name).unlink(missing_ok=True)
        return names

    def write(self, place: str, files: Mapping[str, str | bytes]) -> None:
        """Write files by suffix, for a `place` of the form `folder/name`."""
        for suffix, content in files.items():
            path = self.root / f"{place}{suffix}"
            if suffix == ".tex" and isinstance(content, str):
                replace_latex(path, content)
            else:
                replace_file(path, content.encode() if isinstance(content, str) else content)

    def move(self, old: str, new: str) -> None:
        """Follow a renaming. The user's edited LaTeX goes along; nothing is written over."""
        for path, suffix in self._files_of(old):
            if not (target := self.root / f"{new}{suffix}").exists():
                path.rename(target)
            elif suffix != ".tex" and not suffix.startswith(".inkd"):
                path.unlink()

    def leave(self, folder: str, successor: str) -> None:
        """Give up a notebook's folder if its pages have all moved to another."""
        with suppress(FileNotFoundError):
            if not self.owns(folder) or self._has_pages(folder):
                return
            for path, suffix in self._files_of(f"{folder}/{folder}"):
                if suffix == ".pdf" or (suffix.endswith(".tex") and is_ours(path)):
                    path.unlink()
            self.move(f"{folder}/{folder}", f"{successor}/{successor}")
            (self.root / folder / CLAIM).unlink()
            if not any((self.root / folder).iterdir()):
                (self.root / folder).rmdir()

    def owns(self, folder: str) -> bool:
        return self._claim_on(folder) == self._claim

    def _files_of(self, place: str) -> Iterator[tuple[Path, str]]:
        stem = self.root / place
        pattern = re.compile(re.escape(stem.name) + _OF_A_PAGE)
        for path in list(stem.parent.iterdir()):
            if found := pattern.fullmatch(path.name):
                yield path, found[1]

    def _is_free(self, folder: str, used_before: bool) -> bool:
        path = self.root / folder
        if not path.is_dir():
            return not os.path.lexists(path)
        if claim := self._claim_on(folder):
            return claim == self._claim
        # Some sync tools skip hidden files, so another daemon's pages can arrive without its claim.
        return used_before or not self._has_pages(folder)

    def _has_pages(self, folder: str) -> bool:
        return any((self.root / folder).glob(f"*{ORIGINAL}"))

    def _claim_on(self, folder: str) -> bytes | None:
        try:
            return (self.root / folder / CLAIM).read_bytes().replace(b"\r\n", b"\n")
        except (FileNotFoundError, PermissionError):
            return None
