import numpy as np
import pytest

from inkd.errors import InkdError
from support.ink_files import parsed, points_of, strokes_of


def svg(body, frame='width="100mm" height="100mm" viewBox="0 0 100 100"'):
    pen = f'<g stroke="black" fill="none">{body}</g>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{pen}</svg>'


def path(data, extra=""):
    return f'<path d="{data}" {extra}/>'


def curve(data):
    [stroke] = strokes_of(svg(path(data)))
    return stroke.points


@pytest.mark.parametrize(
    ("data", "strokes"),
    [
        ("M1 2 3 4H5V6", [[[1, 2], [3, 4], [5, 4], [5, 6]]]),
        ("m1,2 1-1h.5.5v1e1z", [[[1, 2], [2, 1], [2.5, 1], [3, 1], [3, 11], [1, 2]]]),
        ("M0 0L1 1m1 0l1 1M9 9", [[[0, 0], [1, 1]], [[2, 1], [3, 2]]]),
        ("M1 1h1zl0 2", [[[1, 1], [2, 1], [1, 1]], [[1, 1], [1, 3]]]),
        ("M3 4zM5 6l0 0", [[[3, 4]], [[5, 6]]]),
        ("M0 0A0 5 0 0 0 4 4", [[[0, 0], [4, 4]]]),
    ],
)
def test_lines_and_subpaths(data, strokes):
    assert points_of(svg(path(data))) == strokes


def test_a_cubic_follows_its_curve():
    x, y = curve("M0 0C10 0 20 0 30 30").T
    assert len(x) > 8
    assert np.allclose(y, 30 * (x / 30) ** 3, atol=1e-4)


def test_a_quadratic_follows_its_curve():
    x, y = curve("M0 0Q10 0 20 20").T
    assert np.allclose(y, x**2 / 20, atol=1e-4)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("M0 0c0 5 5 5 6 0s4-5 6 0", "M0 0C0 5 5 5 6 0C7 -5 10 -5 12 0"),
        ("M0 0q2 4 4 0t4 0 4 0", "M0 0Q2 4 4 0Q6 -4 8 0Q10 4 12 0"),
        ("M0 0Q2 4 4 0S6 6 8 0", "M0 0Q2 4 4 0C4 0 6 6 8 0"),
        ("M0 0a5 5 0 0110 0", "M0 0A5,5,0,0,1,10,0"),
        ("M0 0A1 1 0 0 1 10 0", "M0 0A5 5 0 0 1 10 0"),
        ("M0 0A4 9 90 0 1 10 2", "M0 0A9 4 0 0 1 10 2"),
    ],
)
def test_short_forms(short, long):
    assert np.allclose(curve(short), curve(long), atol=1e-4)


@pytest.mark.parametrize(
    ("flags", "centre", "quarters"),
    [("0 1", (0, 10), 1), ("0 0", (10, 0), 1), ("1 1", (10, 0), 3), ("1 0", (0, 10), 3)],
)
def test_the_four_arcs_between_two_points(flags, centre, quarters):
    points = curve(f"M0 0A10 10 0 {flags} 10 10")
    assert np.allclose(np.hypot(*(points - centre).T), 10, atol=0.01)
    assert np.hypot(*np.diff(points, axis=0).T).sum() == pytest.approx(quarters * 15.7, rel=0.01)


def test_basic_shapes():
    shapes = (
        '<line x1="1" y1="2" x2="50%" y2="4"/><polyline points="1,2 3,4"/><polyline points="7,8"/>'
        '<polygon points="0 0 2 0 2 2"/><rect width="3" height="2"/><ellipse cx="5" rx="2" ry="1"/>'
    )
    line, polyline, dot, polygon, box, ellipse = strokes_of(svg(shapes))
    assert line.points.tolist() == [[1, 2], [50, 4]]
    assert (len(polyline.points), len(dot.points), len(polygon.points)) == (2, 1, 4)
    assert (box.box, ellipse.box) == ((0, 0, 3, 2), (3, -1, 7, 1))


@pytest.mark.parametrize(
    ("transform", "point"),
    [
        ("translate(5)", [6, 2]),
        ("translate(1,1) scale(2 3)", [3, 7]),
        ("rotate(90 1 1)", [0, 1]),
        ("skewX(45)", [3, 2]),
        ("skewY(45)", [1, 3]),
        ("matrix(1,0,0,-1,0,10)", [1, 8]),
    ],
)
def test_transforms(transform, point):
    assert points_of(svg(f'<g transform="{transform}">{path("M1 2z")}</g>')) == [[point]]


@pytest.mark.parametrize(
    ("frame", "point"),
    [
        ("", [25.4, 25.4]),
        ('width="1in" height="72pt" viewBox="0 0 192 192"', [12.7, 12.7]),
        ('width="20cm" height="10cm" viewBox="46 46 100 100"', [100, 50]),
        ('width="2cm" height="1cm" viewBox="0 0 96 96" preserveAspectRatio="none"', [20, 10]),
        ('width="100%" viewBox="0,0,960,960"', [25.4, 25.4]),
        ('width="10mm" viewBox="0 0 96 192"', [10, 10]),
    ],
)
def test_units_and_view_box(frame, point):
    assert points_of(svg(path("M96 96z"), frame)) == [[point]]


def test_only_what_is_drawn_is_ink():
    dot = path("M1 1z", 'id="dot"')
    body = (
        f'<defs>{dot}</defs><clipPath id="c">{dot}</clipPath><marker>{dot}</marker>'
        f'<g style="display: none">{dot}</g><g visibility="hidden">{dot}</g>'
        f'<g stroke="none">{dot}</g><use href="#dot" x="4" transform="scale(2)"/>'
        f'<svg x="50" width="20" height="20" viewBox="0 0 2 2">{dot}</svg>'
    )
    assert points_of(svg(body)) == [[[10, 2]], [[60, 10]]]


def test_a_stylesheet_decides_what_is_stroked():
    sheet = "<style>/* pens */ path {stroke: none} g > .pen, #b {stroke: red}</style>"
    body = path("M1 1z") + path("M2 2z", 'class="x pen"') + path("M3 3z", 'id="b"')
    assert points_of(svg(sheet + body)) == [[[2, 2]], [[3, 3]]]


def test_ruling_highlighter_and_eraser_are_not_writing():
    ruling = "".join(path(f"M0 {y}H100") for y in range(10, 100, 10))
    writing = path("M1 1 2 2") + path("M3 3 4 4", 'stroke-opacity="0.5"')
    tools = path("M0 0 9 9", 'stroke-width="6" opacity=".4"') + path("M0 0 8 8", 'stroke="#FFF"')
    assert points_of(svg(ruling + writing + tools)) == [[[1, 1], [2, 2]], [[3, 3], [4, 4]]]


def test_a_chain_of_segments_is_one_stroke():
    chain = "".join(path(f"M{x} {x % 2}L{x + 1} {(x + 1) % 2}") for x in range(8))
    assert points_of(svg(chain)) == [[[x, x % 2] for x in range(9)]]
    curves = "".join(path(f"M{x} 0q.5 1 1 0") for x in range(8))
    assert len(strokes_of(svg(curves))) == 1


def test_paths_without_a_pen_are_read_with_a_warning():
    file = parsed('<svg><rect width="9" height="9"/><path d="M0 0L96 96"/></svg>')
    assert len(file.pages[0].strokes) == 1
    assert "outlines" in file.warnings[0]


@pytest.mark.parametrize("data", ["M0 0L1", "M0 0 X 1 1", "M0 0A1 1 0 2 2 3 3"])
def test_broken_path_data_is_named(data):
    with pytest.raises(InkdError, match=r"path|arc"):
        parsed(svg(path(data)))
