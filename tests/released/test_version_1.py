"""What the first release stored, which every later one must open. Never change those files."""

import shutil
from pathlib import Path

import pytest

from inkd.formats import read_pages
from inkd.reading.fixes import KindFix, MarkFix, MessageFix, TokenFix
from inkd.service.core import open_core
from inkd.service.settings import Settings, load_settings
from inkd.store.files import is_ours
from inkd.store.profile_entries import parse_export
from inkd.store.profiles import Profiles

PAGE = "0123456789abcdef"
FORMULA = ("s0", "s1", "s2", "s3", "s4")


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).with_name("1"), tmp_path / "stored")


@pytest.fixture
def core(stored):
    with open_core(Settings(sync=stored / "sync", state=stored / "state"), live=False) as opened:
        yield opened


def assert_whole(page, strokes):
    assert (page.id, page.address, page.size) == (PAGE, "3.27.5.1", (210, 297))
    assert [stroke.id for stroke in strokes] == [*FORMULA, "stray"]
    second, stray = strokes[1], strokes[-1]
    assert second.start.isoformat() == "2026-03-02T09:00:01+01:00"
    assert second.points.shape == (12, 2) and not second.start_made_up
    assert (second.offsets[-1], second.pressure[-1]) == (0.11, 0.5)
    assert stray.points.tolist() == [[80, 90], [82.5, 91.25]] and stray.start_made_up


def test_the_journal(core):
    (info,) = core.library.journal.pages()
    contents = core.library.journal.contents(info.id)
    assert (info.title, info.writer, contents.ended) == ("Álgebra/sums", "owner", True)
    assert_whole(contents.page, [stroke for _, stroke in contents.ranked])
    assert tuple(stroke.id for stroke in contents.page.strokes) == FORMULA
    assert contents.fixes == [
        KindFix(FORMULA, "math"),
        TokenFix(("s0", "s1"), r"\chi"),
        MarkFix("gone"),
        MessageFix("short-root", ("s2",), "declined"),
    ]


def test_the_journal_fills_a_sync_folder(core, stored):
    core.catch_up()
    assert r"\chi+1" in (stored / "sync/Álgebra/sums.tex").read_text()


def test_the_profile_and_its_export(stored):
    profile = Profiles(stored / "state").open("owner")
    symbol, word, *_ = entries = list(profile.entries.values())
    assert [(symbol.kind, symbol.label), (word.kind, word.label)] == [
        ("symbol", r"\heartsuit"),
        ("word", "Gödel"),
    ]
    assert profile.personal.advise(symbol.lesson().strokes, [])[0].text == r"\heartsuit"
    assert (profile.loosened, profile.gaps.word) == ({"short-root": 1}, 0.75)
    assert parse_export((stored / "profile.json").read_bytes(), "profile.json") == entries


def test_the_settings(stored):
    settings = load_settings(stored / "inkd.toml")
    assert (settings.sync, settings.page_idle_seconds) == (stored / "sync", 600)
    assert (settings.reading.language, settings.web.kiosk_idle_seconds) == ("es", 45)
    assert [device.kind for device in settings.device] == ["calcomp", "gtco", "anoto", "neo"]
    assert (settings.device[0].height_mm, settings.device[3].erase_fetched) == (457.2, True)


@pytest.mark.parametrize("name", ["page.original.xml", "page.inkml"])
def test_the_ink(stored, name):
    (page,), warnings = read_pages(stored / name)
    assert_whole(page, page.strokes)
    assert not warnings


def test_unedited_latex_is_still_known_as_ours(stored):
    assert is_ours(stored / "page.tex")
