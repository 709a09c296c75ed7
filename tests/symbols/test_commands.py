"""`teach`, `profile` and `calibrate writer`, as a user types them."""

import json
import sys
from functools import partial
from types import SimpleNamespace

import pytest

from benchmarks.rig import Rig
from inkd.cli.options import remember_run
from inkd.demo.alphabet import write
from inkd.service.core import open_core
from inkd.service.settings import Settings
from inkd.symbols.enrolment import SYMBOL_ROWS
from support.enrolment import spaced, text_lines
from support.pages import formula_page, save, timed


@pytest.fixture
def run(inkd, tmp_path):
    return lambda *words: inkd(*words, "--state", tmp_path / "state")


@pytest.fixture
def example(tmp_path):
    return lambda text: save(tmp_path / f"{text}.xml", timed(write(text, (20, 20))))


def lessons(run, *flags):
    listed = json.loads(run("profile", "list", "--json", *flags).out)["lessons"]
    return {row["number"]: row["label"] for row in listed}


def test_a_wrong_lesson_is_listed_and_forgotten(run, example):
    read = partial(run, "convert", example("7"), "--as", "symbol")
    done = run("teach", r"\daleth", example("7"))
    assert (done.status, "they look like 7" in done.err) == (0, True)
    assert read().out.strip() == r"\daleth"
    assert read("--writer", "other").out.strip() == "7"
    assert r"\daleth" in run("profile").out
    (number,) = lessons(run)
    assert "no lesson 99" in run("profile", "forget", number, 99).err
    assert run("profile", "forget").status == 2
    assert run("profile", "forget", number).out == "forgot 1 lesson\n"
    assert read().out.strip() == "7"


def test_a_fix_with_ones_own_command_is_learnt_and_undone(run, example, tmp_path, compile_latex):
    settings = Settings(sync=tmp_path / "sync", state=tmp_path / "state")
    with open_core(settings, live=False) as core:
        core.library.upload([formula_page("a+b=2")], "notes.xml")
        core.catch_up()
    remember_run(settings.state, None, settings.sync)
    run("teach", r"\likes", example("W"))
    assert run("fix", "token", 2, r"\likes").status == 0
    page = settings.sync / "notes/page-0001.tex"
    assert r"a\likes b=2" in page.read_text()
    compile_latex(page)
    assert list(lessons(run).values()) == [r"\likes"] * 2
    run("fix", "undo")
    assert len(lessons(run)) == 1


def test_teaching_a_file_again_replaces_its_lesson(run, example):
    run("teach", "-", example("7"), example("8"))
    run("teach", r"\daleth", example("7"))
    assert list(lessons(run).values()) == ["-", r"\daleth"]
    run("profile", "forget", "--label", "-")
    assert list(lessons(run).values()) == [r"\daleth"]


def test_one_bad_file_does_not_stop_the_others(run, example, tmp_path):
    done = run("teach", "x", tmp_path / "absent.xml", example("a whole line of text"), example("x"))
    assert done.status == 1
    assert "absent.xml" in done.err
    assert "more than one symbol" in done.err
    assert list(lessons(run).values()) == ["x"]


@pytest.mark.parametrize("label", [r"\input{notes}", r"\end", "{", "$", " "])
def test_a_label_that_would_break_the_document_is_refused(run, example, label):
    assert run("teach", label, example("x")).status == 2
    assert not lessons(run)


def test_a_profile_moves_to_another_writer(run, example, tmp_path):
    file = tmp_path / "ada.json"
    assert run("profile", "export", file).status == 1
    run("teach", r"\daleth", example("7"))
    run("profile", "export", file)
    for _ in range(2):
        assert run("profile", "import", file, "--writer", "bob").status == 0
    assert list(lessons(run, "--writer", "bob").values()) == [r"\daleth"]
    file.write_text(file.read_text().replace("daleth", "input"))
    assert "not LaTeX that inkd allows" in run("profile", "import", file).err
    run("profile", "forget", "--all")
    assert not lessons(run)


def test_calibration_from_a_sheet(run, tmp_path):
    assert all(row in run("calibrate", "writer", "--sheet").out for row in SYMBOL_ROWS)
    rows = [spaced(row, 20 + 16 * number) for number, row in enumerate(SYMBOL_ROWS)]
    ink = [stroke for line in rows + text_lines(top=120) for stroke in line]
    done = run("calibrate", "writer", save(tmp_path / "sheet.xml", timed(ink)))
    assert (done.status, done.err) == (0, "")
    assert "gaps" in done.out
    assert set(" ".join(SYMBOL_ROWS).split()) < set(lessons(run).values())
    short = run("calibrate", "writer", save(tmp_path / "short.xml", timed(rows[0])))
    assert (short.status, "short.xml: found 1 line" in short.err) == (1, True)


def test_guided_calibration_on_the_running_daemon(run, tmp_path, monkeypatch):
    assert "not running" in run("calibrate", "writer").err
    skipped = [[]] * (len(SYMBOL_ROWS) - 1)
    answers = iter([spaced("0 1 2"), spaced(SYMBOL_ROWS[0], 40), *skipped, *text_lines(top=60)])
    with Rig(tmp_path) as rig:
        rig.start()
        monkeypatch.setattr(
            sys, "stdin", SimpleNamespace(readline=lambda: rig.write(next(answers)) or "\n")
        )
        done = run("calibrate", "writer")
    assert done.status == 0
    assert "Write it again" in done.out
    assert "learnt 10 symbols" in done.out
    assert "gaps" in done.out
