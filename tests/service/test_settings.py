from pathlib import Path

import pytest

from inkd.errors import InkdError
from inkd.service.settings import load_settings

TEXT = (
    'sync = "notes/é"\nwriter = "ada"\n[[device]]\nkind = "calcomp"\n[reading]\nlanguage = "es"\n'
)


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "inkd.toml").write_bytes(text.encode(encoding))
        return load_settings(tmp_path / "inkd.toml")

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_reads_the_same_however_it_was_saved(load, tmp_path, encoding):
    settings = load(TEXT.replace("\n", "\r\n"), encoding)
    assert (settings.sync, settings.writer) == (tmp_path / "notes/é", "ada")
    assert (settings.device[0].kind, settings.reading.language) == ("calcomp", "es")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("writter = 'a'", "unknown setting 'writter'; did you mean 'writer'"),
        ("[reading]\nlangauge = 'es'", r"in \[reading\]; did you mean 'language'"),
        ("language = 'es'", r"did you mean 'language' in \[reading\]"),
        ("[[device]]\nkind = 'neo'\nadress = ''", "did you mean 'address'"),
        ("zzz = 1", "the known ones are version, sync"),
        ("page_idle_seconds = 'long'", "page_idle_seconds"),
        ("[reading]\nlanguage = 'ES'", "`language` is one of 'en', 'es', not 'ES'"),
        ("[[device]]\nkind = 'calcomp'\nformat = '4'", "`format` is one of 'auto', '23'"),
        ("log_level = 'loud'", "`log_level` is one of 'debug'"),
        ("sync = 3", "Expected a path"),
        ("sync = ", "not valid TOML"),
        ("version = 2\nnovelty = 1", "has version 2"),
    ],
)
def test_a_mistake_is_named_with_its_file(load, text, complaint):
    with pytest.raises(InkdError, match=rf"inkd\.toml.*{complaint}"):
        load(text)


def test_defaults_follow_xdg_and_systemd(monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", "/nowhere/state")
    assert load_settings().state == Path("/nowhere/state/inkd")
    monkeypatch.setenv("STATE_DIRECTORY", "/nowhere/lib/inkd:/other")
    assert load_settings().state == Path("/nowhere/lib/inkd")
