import pytest

from inkd.demo.alphabet import write_formula
from inkd.math.relations import Relation
from training.math.inkml import samples_in

CROHME = """<annotationXML type="truth"><math xmlns="http://www.w3.org/1998/Math/MathML"><mrow>
<msup><mi xml:id="a_1">a</mi><mn xml:id="2_1">2</mn></msup><mi xml:id="c_1">c</mi>
</mrow></math></annotationXML>"""


def inkml(strokes, head, tail=""):
    points = (", ".join(f"{x:.2f} {y:.2f}" for x, y in stroke) for stroke in strokes)
    traces = "".join(f'<trace id="{n}">{trace}</trace>' for n, trace in enumerate(points))
    return f'<ink xmlns="http://www.w3.org/2003/InkML">{head}{traces}{tail}</ink>'


@pytest.fixture
def found(tmp_path):
    parts = [write_formula("a"), write_formula("a^2")[-1:], write_formula("c", (9, 0))]
    ink, groups = [stroke for part in parts for stroke in part], ""
    for label, part in zip("a2c", parts, strict=True):
        numbers = [n for n, stroke in enumerate(ink) if any(stroke is own for own in part)]
        views = "".join(f'<traceView traceDataRef="{n}"/>' for n in numbers)
        groups += f'<traceGroup><annotation type="truth">{label}</annotation>{views}'
        groups += f'<annotationXML href="{label}_1"/></traceGroup>'
    files = {
        "annotated": inkml(ink, CROHME, f"<traceGroup>{groups}</traceGroup>"),
        "labelled": inkml(ink, '<annotation type="truth">$a^{2} c$</annotation>'),
        "mislabelled": inkml(ink, r'<annotation type="truth">\frac{a}{b}+1</annotation>'),
        "bare": inkml(ink, ""),
        "cut": "<ink",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.inkml").write_text(text)
    return {path.stem: sample for path, sample in samples_in(tmp_path)}


def test_inkml_gives_samples_or_reasons(found):
    for sample in (found["annotated"], found["labelled"]):
        assert (sample.labels, sample.parents) == (["a", "2", "c"], [-1, 0, 0])
        assert sample.relations[1:] == [Relation.SUP, Relation.RIGHT]
    assert "layout" in found["mislabelled"]
    assert "no label" in found["bare"]
    assert isinstance(found["cut"], str)


def test_training_resumes_from_the_shipped_weights(found, tmp_path):
    torch = pytest.importorskip("torch")
    from training.math.batches import Batcher
    from training.math.distort import distort
    from training.math.export import resume_shipped
    from training.math.fit import formula_losses
    from training.math.network import Network

    resume_shipped(tmp_path / "start.pt")
    shipped, fresh = Network(), Network()
    shipped.load_state_dict(torch.load(tmp_path / "start.pt")["network"])
    batch = Batcher().batches(distort([found["annotated"]] * 150, 0.5))[0]
    with torch.no_grad():
        losses = [formula_losses(network, batch)[[0, 2, 3, 4]] for network in (shipped, fresh)]
    assert (losses[0] < losses[1] / 3).all()
