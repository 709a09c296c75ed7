import json

import pytest

from inkd import api
from inkd.cli.app import COMMANDS
from inkd.demo.alphabet import write
from inkd.formats import read_pages
from support.pages import formula_page, save, sentence_and_strike, timed


@pytest.fixture
def formula(tmp_path):
    return save(tmp_path / "sum.xml", formula_page("x^2+1").strokes)


def test_a_formula_is_printed_bare_or_as_a_document(inkd, formula, compile_latex):
    assert inkd("convert", formula, "--as", "math").out.replace(" ", "") == "x^2+1\n"
    assert compile_latex(inkd("convert", formula).out).stat().st_size
    assert api.convert(formula, kind="math")[".tex"].replace(" ", "") == "x^2+1\n"


def test_every_format_gets_its_file(inkd, formula, tmp_path):
    formats = "tex,md,txt,json,svg,inkml,mathml,xml"
    done = inkd("convert", formula, "--out", tmp_path / "out", "--to", formats)
    assert (done.status, done.out, done.err) == (0, "", "")
    suffixes = {*formats.split(",")[:-1], "original.xml", "corrected.xml"}
    assert {path.name for path in (tmp_path / "out").iterdir()} == {f"sum.{s}" for s in suffixes}


@pytest.mark.parametrize("engine", ["dtw", "artmap"])
def test_the_c_core_reads_a_symbol(inkd, tmp_path, engine):
    path = save(tmp_path / "three.xml", timed(write("3")))
    assert inkd("convert", path, "--as", "symbol", "--engine", engine).out == "3\n"


def test_one_bad_file_does_not_stop_the_others(inkd, formula, tmp_path):
    (tmp_path / "bad.xml").write_text("<ink><trace>1 2,")
    done = inkd("convert", tmp_path / "bad.xml", tmp_path / "none", formula, "--out", tmp_path)
    assert done.status == 1 and (tmp_path / "sum.tex").exists()
    assert [line.split(":")[1].strip() for line in done.err.splitlines()] == [
        str(tmp_path / name) for name in ("bad.xml", "none")
    ]


def test_no_output_replaces_an_input_or_another_output(inkd, formula, tmp_path):
    twin = save(tmp_path / "other/sum.xml", formula_page("y=2").strokes)
    done = inkd("convert", formula, twin, "--out", tmp_path, "--to", "svg")
    assert "sum-2" in done.err and (tmp_path / "sum-2.svg").exists()
    done = inkd("convert", tmp_path / "sum.svg", "--out", tmp_path, "--to", "svg")
    assert done.status == 1 and "would replace an input" in done.err


@pytest.mark.parametrize(
    "words",
    [
        ["convert"],
        ["convert", "a", "--to", "doc"],
        ["convert", "a", "--as", "poem"],
        ["convert", "a", "--engine", "steam"],
        ["run", "--device", "quill:"],
        ["sing"],
    ],
)
def test_wrong_usage_is_status_two(inkd, words):
    done = inkd(*words)
    assert (done.status, done.out) == (2, "") and done.err


@pytest.mark.parametrize("whole_page_again", [False, True])
def test_a_later_upload_corrects_the_page(inkd, tmp_path, whole_page_again):
    sentence, strike = sentence_and_strike("this is not the end", "not")
    page = save(tmp_path / "page.xml", sentence)
    later = save(tmp_path / "later.xml", sentence * whole_page_again + strike)
    inkd("convert", page, "--with", later, "--out", tmp_path / "out", "--to", "txt,json,xml")
    assert (tmp_path / "out/page.txt").read_text() == "this is the end\n"
    assert json.loads((tmp_path / "out/page.json").read_text())["marks"][0]["kind"] == "delete"
    (original,) = read_pages(tmp_path / "out/page.original.xml").pages
    assert len(original.strokes) == len(sentence) + 1


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(inkd, command):
    done = inkd(command, "--help")
    assert done.status == 0 and f"inkd {command}" in done.out


def test_version_and_completion(inkd):
    assert inkd("--version").out.startswith("inkd 0.")
    assert "--no-web" in inkd("completion", "bash").out
