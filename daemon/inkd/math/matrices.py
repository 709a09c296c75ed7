"""Give a matrix's rows the same number of entries, where the network was nearly of that mind."""

from collections.abc import Iterator

from inkd.math.formula import Link
from inkd.math.relations import Relation
from inkd.math.tree import Tree
from inkd.symbols.network import Array

RAGGED = 6.0  # the cost of a row with more or fewer entries than the others


def squared(tree: Tree, scores: Array) -> Tree:
    """The tree with the best number of columns in each matrix, and its score with raggedness."""
    score, links = tree.score, list(tree.links)
    child = {link: symbol for symbol, link in enumerate(links)}
    for head, (_, relation) in enumerate(tree.links):
        if relation != Relation.INSIDE or (head, Relation.ROW) not in child:
            continue
        rows = []  # for each, how much every gap gains by being a column break, best first
        for row in _rows(head, child):
            gaps = [(_break_gain(scores, links[n][0], n), n) for n in row]
            rows.append(sorted(gaps, reverse=True))
            score -= sum(gain for gain, n in gaps if links[n][1] == Relation.CELL)
        breaks = max(range(max(map(len, rows)) + 1), key=lambda k: sum(_cut(r, k)[0] for r in rows))
        for gaps in rows:
            gain, count = _cut(gaps, breaks)
            score += gain
            for rank, (_, n) in enumerate(gaps):
                links[n] = links[n][0], Relation.CELL if rank < count else Relation.RIGHT
    return Tree(score, links) if len(set(links)) == len(links) else tree


def _rows(first: int, child: dict[Link, int]) -> Iterator[list[int]]:
    """The symbols on each row's baseline, but for its first."""
    head: int | None = first
    while head is not None:
        row = [head]
        for symbol in row:
            after = child.get((symbol, Relation.RIGHT), child.get((symbol, Relation.CELL)))
            row += [] if after is None else [after]
        yield row[1:]
        head = child.get((head, Relation.ROW))


def _break_gain(scores: Array, left: int, right: int) -> float:
    own = scores[right, left * len(Relation) :]
    return float(own[Relation.CELL] - own[Relation.RIGHT])


def _cut(gaps: list[tuple[float, int]], breaks: int) -> tuple[float, int]:
    """The gain and the number of breaks of a row, which either conforms or pays."""
    gains = [gain for gain, _ in gaps]
    free = sum(gain > 0 for gain in gains)
    ragged = sum(gains[:free]) - RAGGED, free
    return max(ragged, (sum(gains[:breaks]), breaks)) if breaks <= len(gains) else ragged
