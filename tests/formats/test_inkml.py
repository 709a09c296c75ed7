from datetime import UTC, datetime, timedelta

import pytest

from inkd.errors import InkdError
from support.ink_files import parsed, points_of, strokes_of

NOON = datetime(2024, 3, 5, 12, tzinfo=UTC)
STAMP = '<timestamp xml:id="t" timeString="2024-03-05T12:00:00"/>'


def ink(*parts):
    return f'<ink xmlns="http://www.w3.org/2003/InkML">{"".join(parts)}</ink>'


def channels(*declared, extra=""):
    listed = "".join(f"<channel name={text}/>" for text in declared)
    return f"<traceFormat>{listed}{extra}</traceFormat>"


@pytest.mark.parametrize(
    ("trace", "points"),
    [
        ("1 2,\n 3.5 -4e1,", [[1, 2], [3.5, -40]]),
        ("10 20,'1'2,3-4", [[10, 20], [11, 22], [14, 18]]),
        (
            "10 20,'1'2,\"1\"-1,0 0,!5!6,7 8",
            [[10, 20], [11, 22], [13, 23], [15, 24], [5, 6], [7, 8]],
        ),
        ("10 20,'1 21,1 22", [[10, 20], [11, 21], [12, 22]]),
        ("1 2,* 3,'2*,**", [[1, 2], [1, 3], [3, 3], [5, 3]]),
        ("0 0,'1'1,\"1\"0,**", [[0, 0], [1, 1], [3, 2], [6, 3]]),
        ("#A#10,- 3-#F,0.5.25", [[10, 16], [-3, -15], [0.5, 0.25]]),
        ("1 2 900, 3 4 910", [[1, 2], [3, 4]]),
    ],
)
def test_trace_grammar(trace, points):
    assert points_of(ink(f"<trace>{trace}</trace>")) == [points]


def test_intermittent_channels_keep_their_last_value():
    extra = '<intermittentChannels><channel name="F" max="10"/><channel name="B1"/>'
    layout = channels('"X"', '"Y"', extra=extra + "</intermittentChannels>")
    [stroke] = strokes_of(ink(layout, "<trace>0 0 2 T,1 1,2 2*F,3 3?,4 4 6</trace>"))
    assert stroke.pressure.tolist() == [0.2, 0.2, 0.2, 0.4, 0.6]


def test_a_declared_channel_that_no_point_has_is_let_pass():
    assert points_of(ink(channels('"X"', '"Y"', '"F"'), "<trace>1 2,3 4</trace>")) == [
        [[1, 2], [3, 4]]
    ]


def test_decimal_commas_are_named_as_ambiguous():
    with pytest.raises(InkdError, match=r"notes: trace 1: .*decimal comma"):
        parsed(ink("<trace>1,5 2,5, 3,5 4,5</trace>"))


def test_order_units_and_orientation_of_channels():
    layout = channels('"Y" units="in" orientation="-ve"', '"X" units="cm"')
    assert points_of(ink(layout, "<trace>1 2</trace>")) == [[[20, -25.4]]]


def test_resolution_through_references_that_point_forward():
    source = (
        '<inkSource xml:id="s">'
        + channels('"X" units="dev"', '"Y" units="dev"')
        + '<channelProperties><channelProperty channel="X" name="resolution" value="100"'
        ' units="1/cm"/><channelProperty channel="Y" name="resolution" value="508" units="1/in"/>'
        "</channelProperties></inkSource>"
    )
    document = ink(
        '<traceGroup contextRef="#b"><trace>10 20</trace></traceGroup><trace>10 20</trace>',
        '<definitions><context xml:id="b" contextRef="#a"/>',
        f'<context xml:id="a" inkSourceRef="#s"/>{source}</definitions>',
    )
    assert points_of(document) == [[[1, 1]], [[10, 20]]]


def test_a_context_in_the_stream_holds_until_the_next():
    centimetres = channels('"X" units="cm"', '"Y" units="cm"')
    trace = "<trace>1 2</trace>"
    document = ink(
        f"<context>{centimetres}</context>{trace}<context><brush/></context>{trace}",
        f'<context contextRef="#DefaultContext"/>{trace}',
    )
    assert points_of(document) == [[[10, 20]], [[10, 20]], [[1, 2]]]


def test_an_affine_canvas_transform():
    mapping = '<mapping type="affine"><affine>0 1 5, 1 0 0,</affine></mapping>'
    context = f"<context><canvasTransform>{mapping}</canvasTransform></context>"
    assert points_of(ink(context, "<trace>1 2</trace>")) == [[[7, 1]]]


def test_hovering_and_highlighters_are_not_ink():
    document = ink(
        '<definitions><brush xml:id="h"><brushProperty name="rasterOp" value="maskPen"/></brush>',
        '<brush xml:id="wide" brushRef="#h"/><context xml:id="c" brushRef="#h"/>',
        '<brush xml:id="pen"/></definitions><trace type="penUp">1 1</trace>',
        '<traceGroup brushRef="#wide"><trace>2 2</trace><trace brushRef="#pen">3 3</trace>',
        '</traceGroup><trace contextRef="#c">4 4</trace>',
    )
    assert points_of(document) == [[[3, 3]]]


def test_an_indeterminate_trace_is_cut_where_the_tip_lifts():
    trace = '<trace type="indeterminate">0 0 F,1 1 T,2 2 T,3 3 F,4 4 T</trace>'
    assert points_of(ink(channels('"X"', '"Y"', '"S"'), trace)) == [[[1, 1], [2, 2]], [[4, 4]]]


def test_continued_traces_are_one_stroke():
    document = ink(
        '<trace xml:id="a" continuation="begin">0 0,\'1\'1</trace>',
        '<trace xml:id="b" continuation="middle" priorRef="#a">1 1</trace>',
        '<trace continuation="end" priorRef="#b">!9!9</trace>',
    )
    assert points_of(document) == [[[0, 0], [1, 1], [2, 2], [9, 9]]]


def test_views_that_label_the_page_do_not_double_it():
    document = ink(
        '<trace id="0">1 1</trace><trace id="1">2 2</trace>',
        '<traceGroup xml:id="1"><traceView traceDataRef="1"/></traceGroup>',
    )
    assert points_of(document) == [[[1, 1]], [[2, 2]]]


def test_views_bring_in_parts_of_defined_traces():
    document = ink(
        '<definitions><traceGroup xml:id="g"><trace>1 1,2 2,3 3</trace><trace>4 4,5 5</trace>',
        "<trace>6 6</trace></traceGroup></definitions>",
        '<traceView traceDataRef="#g" from="1:2" to="2:1"/>',
    )
    assert points_of(document) == [[[2, 2], [3, 3]], [[4, 4]]]


def test_offsets_restore_the_order_of_writing():
    document = ink(
        f"<context>{STAMP}</context><trace>1 1</trace>",
        '<trace timeOffset="900">3 3</trace><trace timeOffset="250.5">2 2</trace>',
    )
    strokes = strokes_of(document)
    assert [stroke.points[0, 0] for stroke in strokes] == [1, 2, 3]
    assert strokes[1].start == NOON + timedelta(milliseconds=250.5)
    assert not any(stroke.start_made_up for stroke in strokes)


def test_a_time_channel_counts_from_the_timestamp_that_it_names():
    stamps = f'<definitions>{STAMP}<timestamp xml:id="u" timestampRef="#t" timeOffset="1000"/>'
    layout = channels('"X"', '"Y"', '"T" units="s" respectTo="#u"')
    [stroke] = strokes_of(ink(stamps, "</definitions>", layout, "<trace>0 0 2,1 1 2.5</trace>"))
    assert (stroke.start, stroke.offsets.tolist()) == (NOON + timedelta(seconds=3), [0, 0.5])


def test_times_without_a_date_keep_their_pauses_and_are_marked():
    traces = "<trace>0 0 0,1 1 40</trace><trace>2 2 700</trace><trace>3 3 0</trace>"
    first, second, third = strokes_of(ink(channels('"X"', '"Y"', '"T"'), traces))
    assert second.start - first.start == timedelta(milliseconds=700)
    assert third.start > second.start
    assert first.start_made_up


def test_ink_inside_another_document():
    assert points_of(f"<html><body>{ink('<trace>1 2</trace>')}</body></html>") == [[[1, 2]]]


def test_an_undefined_context_is_reported():
    assert "'#gone'" in parsed(ink('<trace contextRef="#gone">1 2</trace>')).warnings[0]
