"""Labelled formulas from InkML files.

CROHME's files say which strokes form each symbol, and give the tree as MathML. A file with only
a LaTeX label is used if one of the shipped reader's readings agrees with it.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from inkd.errors import InkdError
from inkd.formats import read_pages
from inkd.ink.geometry import Points
from inkd.math.formula import NO_PARENT, Link
from inkd.math.language import steps
from inkd.math.reader import MathReader
from inkd.symbols.network import legible
from training.corpora import Record
from training.math.samples import Sample, sample_of
from training.math.source import UnwritableError, links_of, parse

_ID = "{http://www.w3.org/XML/1998/namespace}id"
_SCRIPTS = {"msub": ["Sub"], "msup": ["Sup"], "msubsup": ["Sub", "Sup"], "munder": ["Below"]}
_SCRIPTS |= {"mover": ["Above"], "munderover": ["Below", "Above"]}
# LaTeX does not say whether a hand put limits over and under a sign, or beside it.
_SUMS = {r"\sum", r"\prod", r"\lim"}
_STACKINGS = ({r"\lim"}, _SUMS, _SUMS | {r"\int"}, set[str]())
_HOLDERS = {"mfrac": ["Above", "Below"], "mroot": ["Inside", "Above"]}


def samples_in(folder: Path) -> Iterator[tuple[Path, Sample | str]]:
    """Each InkML file under a folder, with its sample or the reason why it gives none."""
    for path in sorted(folder.rglob("*.inkml")):
        try:
            strokes = [stroke.points for stroke in read_pages(path).pages[0].strokes]
            root = ElementTree.parse(path).getroot()
            record = _annotated(root, strokes) or _aligned(root, strokes)
            yield path, sample_of(record) or "it has an unknown symbol, or a broken tree"
        except (InkdError, ElementTree.ParseError) as error:
            yield path, str(error)
        except (KeyError, IndexError, ValueError):
            yield path, "its annotations do not fit its ink"


def _annotated(root: Element, strokes: list[Points]) -> Record | None:
    traces = [trace.get("id") or trace.get(_ID) for trace in root.iterfind(".//{*}trace")]
    groups = root.findall(".//{*}traceGroup/{*}annotationXML[@href]/..")
    if not groups or (math := root.find(".//{*}math")) is None or len(traces) != len(strokes):
        return None
    symbols, number, edges = [], {}, list[tuple[int, int, str]]()
    for place, group in enumerate(groups):
        views = (view.get("traceDataRef", "") for view in group.iterfind("{*}traceView"))
        own = [traces.index(view.lstrip("#")) for view in views]
        symbols.append({"label": group.findtext("{*}annotation", "").strip(), "strokes": own})
        number[group.findall("{*}annotationXML")[0].get("href")] = place

    def row(elements: list[Element]) -> tuple[int, int]:
        ends = [ends_of(element) for element in elements]
        edges.extend((a[1], b[0], "Right") for a, b in pairwise(ends))
        return ends[0][0], ends[-1][1]

    def ends_of(element: Element) -> tuple[int, int]:
        """The first and last symbols on an element's baseline."""
        tag, parts = element.tag.rpartition("}")[2], list(element)
        if tag in _SCRIPTS:
            ends, hung = ends_of(parts[0]), list(zip(parts[1:], _SCRIPTS[tag], strict=True))
        elif parts and tag not in (*_HOLDERS, "msqrt"):
            return row(parts)
        else:
            ends = (number[element.get(_ID)],) * 2
            hung = list(zip(parts, _HOLDERS.get(tag, []), strict=False))
        if tag == "msqrt":
            edges.append((ends[1], row(parts)[0], "Inside"))
        for part, relation in hung:
            edges.append((ends[1], ends_of(part)[0], relation))
        return ends

    ends_of(math)
    return {"strokes": strokes, "symbols": symbols, "edges": edges}


def _aligned(root: Element, strokes: list[Points]) -> Record:
    """Give the label's symbols to the best reading that has the label's layout."""
    found = (root.findtext(f"{{*}}annotation[@type='{kind}']") for kind in ("truth", "label"))
    try:
        row = parse(next(filter(None, found), "").strip("$ \n"))
    except UnwritableError:
        raise InkdError("it has no label, or one with an unknown symbol") from None
    ink = list(legible(strokes).values())
    trees = [links_of(row, stacked.__contains__) for stacked in _STACKINGS]
    for reading, (labels, links) in product(MathReader().readings(ink), trees):
        (order, layout), (own_order, own_layout) = _outline(links), _outline(reading.links)
        if own_layout == layout:
            groups = dict(zip(order, (reading.groups[n] for n in own_order), strict=True))
            symbols = [{"label": text, "strokes": groups[n]} for n, text in enumerate(labels)]
            edges = [(p, n, kind.name) for n, (p, kind) in enumerate(links) if p != NO_PARENT]
            return {"strokes": ink, "symbols": symbols, "edges": edges}
    raise InkdError("no reading of its ink has the layout of its label")


def _outline(links: list[Link]) -> tuple[list[int], list[int]]:
    """The symbols in reading order, and the tree's shape without them."""
    words = [step.word for step in steps(links)]
    return [word for word in words if word >= 0], [min(word, 0) for word in words]
