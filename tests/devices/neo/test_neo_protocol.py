import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices.neo import messages
from inkd.devices.neo.frames import Frame, FrameParser, encode
from inkd.devices.neo.ink import LiveInk, Nib, parse_chunk
from inkd.devices.pen import make_stroke
from support.neo import T, chunk_payload, note, stored_stroke
from support.sink import cut, strokes_of

NEW_STROKE = """C0 69 0E 00 01 00 68 E5 CF 8B 01 00 00 00 00 00 00 FF C1
    C0 6B 0D 00 02 1B 00 00 03 BC 02 00 00 24 00 00 00 C1
    C0 6C 0E 00 03 0C 7D E0 01 7D 5D 00 7D E1 00 32 19 5A 5A 00 00 C1
    C0 6A 13 00 04 14 68 E5 CF 8B 01 00 00 01 00 01 00 01 00 01 00 01 00 C1"""
OLD_DOWN = "C0 63 0E 00 00 00 68 E5 CF 8B 01 00 00 00 00 00 00 FF C1"
OLD_DOT = "C0 65 0D 00 08 2C 01 14 00 1E 00 05 63 00 00 00 00 C1"


def live(pieces):
    parser, ink = FrameParser(), LiveInk(Nib())
    frames = [frame for piece in pieces for frame in parser.feed(piece)]
    return strokes_of(event for frame in frames for event in ink.feed(frame, 0.0))


def test_a_live_stroke_split_at_every_byte_after_a_cut_frame():
    data = bytes.fromhex("11 C0 6C 0E" + NEW_STROKE)
    for place in range(len(data)):
        ((dot,),) = live(cut(data, [place]))
        assert dot[:2] == pytest.approx((297.52, 458.13), abs=0.005)
        assert dot[2:5] == ((T + 12) / 1000, 448 / 852, "3.27.700.36")


def test_old_events_hover_and_unreadable_frames():
    unreadable = encode(Frame(0x68, bytes([5]) + bytes(10))).hex()
    tiny = encode(Frame(0x67, bytes([1, 10, 20, 0, 0]))).hex()
    ((first, second),) = live([bytes.fromhex(OLD_DOT + OLD_DOWN + unreadable + OLD_DOT + tiny)])
    assert (first.x, first.y) == pytest.approx((20.05 * 2.370667, 30.99 * 2.370667))
    assert (first.time, second.time, second.pressure) == ((T + 13) / 1000, (T + 14) / 1000, None)


def test_requests():
    assert encode(messages.set_clock(T / 1000)).hex() == "c0050900010068e5cf8b010000c1"
    assert encode(messages.USE_ALL_PAPER).hex() == "c0110200ffffc1"


def test_requests_and_replies_match_a_real_pens_exchange(captures):
    lines = (captures / "neo-a1-frames.txt").read_text().splitlines()
    sent = {bytes.fromhex(line[2:]) for line in lines if line.startswith(">")}
    ours = [messages.ASK_VERSION, messages.ASK_STATUS, messages.ASK_NOTES]
    ours += [messages.fetch(note(700), delete=delete) for delete in (False, True)]
    ours += [messages.acknowledge(1, more=True), messages.acknowledge(2, more=False)]
    assert {encode(frame) for frame in ours} <= sent
    heard = bytes.fromhex("".join(line[2:] for line in lines if line.startswith("<")))
    replies = {frame.command: frame for frame in FrameParser().feed(heard)}
    assert messages.Identity.parse(replies[0x81].payload).model == "NWP-F151"
    assert messages.parse_notes(replies[0xA1].payload) == [note(700)]
    assert replies[0xA7] == Frame(0xA7, b"", result=5)


def test_a_compressed_chunk():
    (frame,) = FrameParser().feed(
        bytes.fromhex("""C0 24 45 00 01 00 01 3B 00 33 00 02 1B 00 00 03 BC 02 00 00 01 00 78 9C 53
            61 00 82 8C A7 E7 BB 19 19 18 E4 A0 34 08 FC 67 62 E0 D2 61 94 66 60 67 08 D1 8A 8A 02
            89 74 F3 1C 60 94 61 E0 60 10 F6 84 F0 19 01 77 90 0A AC C1""")
    )
    chunk = parse_chunk(frame.payload, Nib())
    assert (chunk.is_sound, chunk.is_last, chunk.id) == (True, True, 1)
    stroke = make_stroke(chunk.strokes[0])
    assert (stroke.points / 2.370667).round(2).tolist() == [[27.84, 7.42], [28.19, 8.73]]
    assert stroke.offsets.tolist() == [0, 0.012]


FRAMES = st.builds(Frame, st.integers(0, 255), st.binary(max_size=60), st.just(0))


@given(st.lists(FRAMES, max_size=5, unique=True), st.lists(st.integers(0, 999)), st.booleans())
def test_frames_survive_any_cutting_and_echo(frames, places, echo):
    parser = FrameParser()
    pieces = cut(b"".join(map(encode, frames)), places)
    found = [frame for piece in pieces for _ in range(1 + echo) for frame in parser.feed(piece)]
    assert found == frames


@given(
    st.lists(st.builds(Frame, st.integers(0x60, 0x6F), st.binary(max_size=20), st.just(0))),
    st.binary(),
)
def test_any_events_make_valid_strokes(frames, noise):
    for samples in live([noise, *map(encode, frames)]):
        assert (make_stroke(samples).points >= 0).all()


@given(st.integers(0, 999), st.integers(1, 255), st.booleans())
def test_damage_to_a_chunk_costs_no_stroke_before_it(place, flip, compress):
    payload = bytearray(
        chunk_payload(1, note(1), [stored_stroke(n) for n in range(3)], 2, compress)
    )
    place = 18 + place % (len(payload) - 18)
    payload[place] ^= flip
    chunk = parse_chunk(bytes(payload), Nib())
    stroke, offset = divmod(place - 18, len(stored_stroke(0)))
    if not compress:
        assert len(chunk.strokes) >= stroke
        assert chunk.is_sound == (offset < 25)  # A stroke's head has no checksum.
    assert all(len(make_stroke(it).points) == 5 for it in chunk.strokes if chunk.is_sound)
