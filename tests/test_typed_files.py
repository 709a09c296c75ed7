import pytest

from inkd.errors import InkdError
from inkd.reading.settings import ReadingSettings
from inkd.typed_files import read_typed


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_word_list_reads_the_same_however_it_was_saved(tmp_path, encoding, end, mark):
    path = tmp_path / "words.txt"
    path.write_bytes((mark + end.join(["# mine", "Gödel", "H2O", ""])).encode(encoding))
    assert ReadingSettings(words=str(path)).own_words() == ["Gödel", "H2O"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "No such file"), (b"a\r\nG\xf6del", "UTF-8; see line 2"), (b"a" * 2**21, "most 1 MB")],
    ids=["absent", "legacy", "huge"],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, cause):
    if content:
        (tmp_path / "mine.txt").write_bytes(content)
    with pytest.raises(InkdError, match=f"mine.txt: .*word list.*{cause}"):
        read_typed(tmp_path / "mine.txt", "word list")
