import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from inkd.demo.alphabet import write
from inkd.errors import InkdError
from inkd.store import profiles as module
from inkd.store.profile_entries import MOST_POINTS, GapsEntry, export_entries, parse_export
from inkd.store.profiles import Profiles
from inkd.symbols import network
from inkd.symbols.gaps import Gaps
from inkd.symbols.shape import size_of

INK = write("k")


@pytest.fixture
def profile(tmp_path):
    return Profiles(tmp_path).open("ada")


def labels(profile):
    return [entry.label for entry in profile.entries.values()]


def test_opening_and_forgetting_create_nothing(tmp_path, profile):
    profile.forget_source("fix:1")
    assert (profile.revision, len(profile.personal), profile.gaps) == (0, 0, None)
    assert not list(tmp_path.iterdir())


def test_everything_survives_a_restart_and_belongs_to_one_writer(tmp_path, profile):
    profile.learn(r"\kappa", INK, "fix:1")
    profile.learn_word("naïve", write("naive"), "fix:2")
    profile.loosen("spacing", "message:1")
    profile.loosen("spacing", "message:2")
    profile.add([GapsEntry("calibrate:gaps", Gaps(0.2, 0.8, 3))])
    again = Profiles(tmp_path).open("ada")
    assert again.revision == profile.revision
    assert again.personal.advise(INK, [])[0].text == r"\kappa"
    assert [lesson.label for lesson in again.personal.words] == ["naïve"]
    assert (again.loosened, again.gaps) == ({"spacing": 2}, Gaps(0.2, 0.8, 3))
    assert not Profiles(tmp_path).open("bob").entries


def test_lessons_outlive_a_change_of_network(tmp_path, profile, monkeypatch):
    profile.learn(r"\daleth", INK, "fix:1")
    profile.personal.advise(INK, [])
    old = network.look

    def wider_and_unrelated(ink, member):
        looks, scores = old(ink, member)
        return np.tile(-looks[..., ::-1], 2), scores

    monkeypatch.setattr(network, "look", wider_and_unrelated)
    slanted = [stroke @ [[1, 0], [0.05, 1]] for stroke in INK]
    personal = Profiles(tmp_path).open("ada").personal
    assert personal.advise(slanted, [])[0].text == r"\daleth"
    assert personal.symbols[0].views.size == pytest.approx(size_of(INK), rel=1e-3)


def test_a_source_counts_once_and_can_be_replaced_or_forgotten(profile):
    profile.learn("k", INK, "fix:1")
    revision = profile.revision
    profile.learn("k", INK, "fix:1")
    assert (profile.revision, labels(profile)) == (revision, ["k"])
    profile.learn(r"\kappa", INK, "fix:1")
    assert profile.revision != revision
    assert labels(profile) == [r"\kappa"]
    profile.forget_source("fix:1")
    assert not len(profile.personal)
    assert b"kappa" not in profile.path.read_bytes()


def test_processes_that_learn_at_once_lose_nothing_and_are_noticed(tmp_path):
    daemon = Profiles(tmp_path)
    personal = daemon.open("ada").personal
    script = """
import sys, pathlib, numpy
from inkd.store.profiles import Profiles
profile = Profiles(pathlib.Path(sys.argv[1])).open("ada")
for number in range(15):
    profile.learn("x", [numpy.eye(2)], f"{sys.argv[2]}:{number}")
"""
    others = [subprocess.Popen([sys.executable, "-c", script, tmp_path, name]) for name in "ab"]
    assert [other.wait() for other in others] == [0, 0]
    assert daemon.open("ada").personal is personal
    assert len(personal) == 30
    daemon.open("ada").path.unlink()
    assert not len(daemon.open("ada").personal)


def test_a_full_profile_drops_the_oldest_of_its_commonest_symbol(profile, monkeypatch):
    monkeypatch.setattr(module, "MOST_ENTRIES", 4)
    profile.learn(r"\aleph", INK, "rare")
    for number in range(6):
        profile.learn("k", INK, str(number))
    assert [entry.source for entry in profile.entries.values()] == ["rare", "3", "4", "5"]


def test_a_lesson_of_dense_ink_is_thinned(profile):
    profile.learn_word("o", [np.random.default_rng(0).random((5000, 2)), np.ones((1, 2))], "s")
    assert sum(map(len, profile.personal.words[0].strokes)) <= MOST_POINTS


@pytest.mark.parametrize(
    ("label", "ink"), [("", INK), ("a\nb", INK), ("x" * 201, INK), ("x", []), ("x", INK * 99)]
)
def test_a_bad_lesson_is_refused(profile, label, ink):
    with pytest.raises(InkdError, match="cannot learn"):
        profile.learn(label, ink, "fix:1")
    assert not profile.path.exists()


def test_a_newer_profile_is_refused_untouched(tmp_path, profile):
    profile.learn("k", INK, "fix:1")
    with closing(sqlite3.connect(profile.path)) as database:
        database.execute("PRAGMA user_version = 99")
    before = profile.path.read_bytes()
    for use in (lambda: Profiles(tmp_path).open("ada"), lambda: profile.learn("x", INK, "fix:2")):
        with pytest.raises(InkdError, match="newer inkd"):
            use()
    assert profile.path.read_bytes() == before


def test_a_damaged_profile_is_named_and_kept(tmp_path, profile):
    profile.path.parent.mkdir()
    profile.path.write_bytes(b"not a database" * 100)
    with pytest.raises(InkdError, match=r"ada\.sqlite"):
        profile.learn("k", INK, "fix:1")
    assert profile.path.read_bytes() == b"not a database" * 100


@pytest.mark.parametrize("writer", ["../up", "a/b", "..", "Zoë O'Neil", "what?mode=ro"])
def test_any_name_stays_a_file_in_the_folder(tmp_path, writer):
    Profiles(tmp_path).open(writer).learn("k", INK, "fix:1")
    assert [path.parent.name for path in tmp_path.rglob("*.sqlite")] == ["profiles"]
    assert labels(Profiles(tmp_path).open(writer)) == ["k"]


def test_an_export_reads_back_and_a_spoilt_one_is_refused(profile):
    profile.learn("k", INK, "fix:1")
    profile.loosen("spacing", "message:1")
    data = export_entries(profile.entries.values())
    assert parse_export(data, "ada.json") == list(profile.entries.values())
    with pytest.raises(InkdError, match=r"ada\.json: a newer"):
        parse_export(data.replace(b'"version":1', b'"version":2'), "ada.json")
    torn = json.loads(data)
    torn["entries"][0]["strokes"] = ["AA=="]
    for spoilt in (b"", b"{}", data[:-20], json.dumps(torn).encode()):
        with pytest.raises(InkdError, match=r"ada\.json: not a profile"):
            parse_export(spoilt, "ada.json")
