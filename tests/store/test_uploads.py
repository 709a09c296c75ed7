from dataclasses import replace
from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from inkd.demo.alphabet import write
from inkd.ink import Page, Stroke
from inkd.store.journal import Journal
from inkd.store.merging import appended
from inkd.store.uploads import upload
from support.pages import MORNING, timed

BASE = timed(write("a page of notes", (10, 20)))
MONDAY = timed(write("more", (10, 40)), MORNING + timedelta(days=7))
TUESDAY = timed(write("last", (10, 60)), MORNING + timedelta(days=8))


def send(journal, strokes, name="notes.xml", **identity):
    (arrival,) = upload(journal, [Page(strokes, **identity)], name, "ada")
    return arrival


def shapes(journal):
    pages = [journal.contents(page.id).page for page in journal.pages()]
    return [[stroke.shape_digest for stroke in page.strokes] for page in pages]


def digests(*parts):
    return [stroke.shape_digest for part in parts for stroke in part]


def untimed(strokes):
    return [Stroke(stroke.points) for stroke in strokes]


UPLOADS = [BASE, MONDAY, TUESDAY, BASE + MONDAY, BASE + TUESDAY, BASE + MONDAY + TUESDAY]


@given(
    st.permutations(range(3)),
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), max_size=4),
    st.sampled_from([{}, {"id": "abc123"}, {"address": "70.0.8.12"}]),
)
def test_uploads_in_any_order_and_any_number_agree_with_live_writing(order, extras, identity):
    for which, position in extras:
        order.insert(position, which)
    offline = Journal(None)
    for number, which in enumerate(order):
        send(offline, UPLOADS[which], f"{number}.xml" if identity else "notes.xml", **identity)
    live = Journal(None)
    page = live.add_page("notes", "device:pen", "ada", Page()).id
    for stroke in BASE + MONDAY + TUESDAY:
        live.add_strokes(page, appended(live.contents(page).ranked, [stroke]))
    assert shapes(offline) == shapes(live)


def test_shared_strokes_identify_a_page_under_any_name():
    journal = Journal(None)
    first = send(journal, BASE)
    again = send(journal, BASE + MONDAY, "scan 17.xml")
    assert (again.page, again.new_strokes, again.doubt) == (first.page, len(MONDAY), None)


def test_a_page_that_was_saved_again_with_fewer_decimals_is_not_doubled():
    journal = Journal(None)
    send(journal, BASE)
    send(journal, [Stroke(one.points.round(1), one.start) for one in BASE + MONDAY])
    assert [len(page) for page in shapes(journal)] == [len(BASE + MONDAY)]


def test_without_times_new_strokes_follow_the_page():
    journal = Journal(None)
    send(journal, untimed(BASE))
    page = send(journal, untimed(MONDAY)).page
    assert shapes(journal) == [digests(BASE, MONDAY)]
    times = [stroke.start for stroke in journal.contents(page.id).page.strokes]
    assert times == sorted(set(times))


def test_without_times_a_whole_page_goes_before_its_corrections():
    journal = Journal(None)
    send(journal, untimed(MONDAY))
    send(journal, untimed(BASE + MONDAY))
    assert shapes(journal) == [digests(BASE, MONDAY)]


def test_other_writing_under_a_known_name_is_a_new_page_and_says_so():
    journal = Journal(None)
    send(journal, BASE)
    other = timed(write("quite other words", (11, 20.5)))
    assert "file name of notes/page-0001" in send(journal, other).doubt
    assert send(journal, other).new_strokes == 0
    assert shapes(journal) == [digests(BASE), digests(other)]


def test_a_few_shared_strokes_are_not_enough():
    journal = Journal(None)
    send(journal, BASE)
    assert "shares only 2" in send(journal, BASE[:2] + MONDAY + TUESDAY, "b.xml").doubt
    assert shapes(journal)[0] == digests(BASE)


def test_corrected_ink_is_not_merged_into_the_page_as_written():
    journal = Journal(None)
    page = send(journal, BASE).page
    moved = BASE[:9] + [stroke.moved_to(stroke.points - (3, 0)) for stroke in BASE[9:]]
    assert "corrected ink" in send(journal, moved, "c.xml", id=page.id).doubt
    assert send(journal, moved, "c.xml", id=page.id).new_strokes == 0
    assert shapes(journal)[0] == digests(BASE)


def test_a_sheet_that_was_copied_within_one_file_stays_a_page_of_its_own():
    journal = Journal(None)
    for _ in range(2):
        upload(journal, [Page(BASE), Page(), Page(BASE + MONDAY), Page(BASE)], "book.xopp", "ada")
    assert shapes(journal) == [digests(BASE), digests(BASE, MONDAY), digests(BASE)]


def test_an_unknown_address_is_another_sheet_whatever_the_name():
    journal = Journal(None)
    send(journal, BASE, address="70.0.8.12")
    assert send(journal, MONDAY, address="70.0.8.3").page.title == "book-70.0.8/page-0003"


def test_pasted_copies_of_a_stroke_are_all_kept():
    journal, copies = Journal(None), [replace(BASE[0]) for _ in range(3)]
    assert [send(journal, strokes).new_strokes for strokes in (copies[:2], copies)] == [2, 1]
