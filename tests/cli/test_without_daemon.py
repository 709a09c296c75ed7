"""Commands work on the state folder by themselves while the daemon is down."""

import json
import shutil

import pytest

from inkd.cli.options import remember_run
from inkd.service.core import open_core
from inkd.service.settings import Settings
from support.pages import formula_page


@pytest.fixture
def there(inkd, tmp_path):
    settings = Settings(sync=tmp_path / "sync", state=tmp_path / "state")
    with open_core(settings, live=False) as core:
        core.library.upload([formula_page("a+b=2")], "notes.xml")
        core.catch_up()
    remember_run(settings.state, None, settings.sync)
    return lambda *words: inkd(*words, "--state", settings.state)


def latex(tmp_path, place="notes/page-0001"):
    return (tmp_path / f"sync/{place}.tex").read_text().replace(" ", "")


def test_fixing_by_number_reaches_the_folder_of_the_last_run(there, tmp_path):
    assert "[1] a  [2] +  [3] b" in there("fix").out
    assert there("fix", "token", 2, "-").status == 0
    assert "a-b=2" in latex(tmp_path)
    there("fix", "pick", 2)  # What it was read as is now its first alternative.
    assert "a+b=2" in latex(tmp_path)
    there("fix", "undo")
    assert "a-b=2" in latex(tmp_path)
    there("fix", "line", 1, "drawing", "--page", "notes/page-0001")
    assert "tikzpicture" in latex(tmp_path)
    assert len(json.loads(there("fix", "show", "--json").out)["changes"]) == 2


def test_a_fix_of_nothing_is_explained(there):
    assert there("fix", "token", 99, "x").err == "inkd: notes/page-0001 has no token 99: it has 5\n"
    assert "no page 'other'" in there("fix", "--page", "other").err


def test_search_names_page_and_line(there):
    assert there("search", "a+b").out.startswith("notes/page-0001, line 1: a")
    assert there("search", "zebra").status == 1


def test_rename_and_rebuild(there, tmp_path):
    there("page", "rename", "notes", "sums")
    assert there("page", "list").out == "sums/page-0001\n"
    shutil.rmtree(tmp_path / "sync")
    assert there("rebuild").status == 0
    assert "a+b=2" in latex(tmp_path, "sums/sums")


def test_status_says_that_nothing_runs_and_makes_no_folder(inkd, tmp_path):
    done = inkd("status", "--json", "--state", tmp_path / "none")
    assert (done.status, json.loads(done.out)["running"]) == (1, False)
    assert "not running" in inkd("status", "--state", tmp_path / "none").err
    assert not (tmp_path / "none").exists()
