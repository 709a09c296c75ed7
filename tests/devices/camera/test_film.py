import subprocess
import sys

import pytest

from benchmarks.filming import save
from inkd.devices.camera.film import is_film, read_film
from inkd.errors import InkdError
from inkd.formats import read_pages
from support.films import misfit, usual_frames


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".avi", ".mkv", ".ts"])
def test_films_are_known_by_their_first_bytes(tmp_path, suffix):
    assert is_film(save(usual_frames()[:2], tmp_path / f"a{suffix}").read_bytes()[:512])


@pytest.mark.parametrize(
    "head", [b"", b"<ink>", b"G" * 512, b"the wide sea", b"RIFF\0\0\0\0WAVE", b"\0\0\0\x18ftypheic"]
)
def test_other_files_are_not_films(head):
    assert not is_film(head)


def test_asking_whether_a_file_is_a_film_does_not_load_opencv():
    code = "import sys, inkd.devices.camera.film; sys.exit('cv2' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_convert_reads_a_film(tmp_path, inkd):
    path = save(usual_frames(), tmp_path / "take: 1.mp4")
    done = inkd("convert", path, "--as", "math", "--to", "tex,inkml", "--out", tmp_path)
    assert (done.status, done.err) == (0, "")
    assert misfit(read_pages(tmp_path / "take: 1.inkml").pages[0].strokes) < 0.09
    assert (tmp_path / "take: 1.tex").read_text().replace(" ", "").lower().strip() == "2+c"


def test_a_film_without_writing_is_one_empty_page(tmp_path):
    pages = read_film(save(usual_frames()[:1], tmp_path / "blank.avi"))
    assert [page.strokes for page in pages] == [()]


def test_a_film_cut_short_is_refused_by_name_and_quietly(tmp_path, capfd):
    path = save(usual_frames()[:5], tmp_path / "cut.mp4")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InkdError, match=r"cut\.mp4: no frame"):
        read_film(path)
    assert "OpenCV" not in capfd.readouterr().err
