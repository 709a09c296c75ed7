"""The network, in three parts that are trained together and exported apart.

`Grouper` says which strokes form one symbol. `Looker` describes a group by its trajectories and
by a picture, which knows no stroke order or direction. `Parser` reads all groups in context, and
points each at its parent and its children. Positions enter only as differences between pairs.

Shapes: B formulas, N strokes of P points, S symbols. `member` (B, S, N) is 1 where a stroke
belongs to a symbol.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

from inkd.math.relations import Relation
from training.math.alphabet import LABELS

STROKE_WIDTH, STROKE_EDGE, STROKE_HEADS, STROKE_LAYERS = 128, 32, 4, 3
SYMBOL_WIDTH, SYMBOL_EDGE, SYMBOL_HEADS, SYMBOL_LAYERS = 192, 48, 6, 4
GRID = 16  # pixels along the side of a symbol's picture
SPECK = 0.05  # added to sizes, in units of a usual stroke, so that a dot is not blown up
HIDDEN = -1e4
RELATIONS = len(Relation)


def mlp(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))


def squash(x: Tensor) -> Tensor:
    return x.sign() * (1 + 3 * x.abs()).log()


def gap(a: Tensor, b: Tensor) -> Tensor:
    return b[:, None] - a[:, :, None]


def box_pairs(low: Tensor, high: Tensor) -> Tensor:
    """32 numbers for each pair of boxes: their offsets in three scales, and their size ratio."""
    size = high - low
    side, middle = size.amax(-1, keepdim=True) + SPECK, (low + high) / 2
    edges = [(low, low), (high, high), (middle, middle), (high, low), (low, high)]
    gaps = torch.cat([gap(a, b) for a, b in edges], -1)
    scaled = torch.cat([gaps, gaps / side[:, :, None], gaps / side[:, None]], -1)
    return torch.cat([squash(scaled), gap((size + SPECK).log(), (size + SPECK).log())], -1)


def symbol_boxes(ink: Tensor, member: Tensor) -> tuple[Tensor, Tensor]:
    outside, used = (1 - member[..., None]) * HIDDEN, member.amax(2, keepdim=True)
    low = (ink.amin(2)[:, None] - outside).amin(2)
    high = (ink.amax(2)[:, None] + outside).amax(2)
    return low * used, high * used


class Layer(nn.Module):
    """A transformer layer whose attention is steered by, and also gathers, the pair features."""

    def __init__(self, width: int, edge: int, heads: int) -> None:
        super().__init__()
        self.heads, self.depth = heads, width // heads
        self.norm, self.qkv = nn.LayerNorm(width), nn.Linear(width, 3 * width)
        self.mix = nn.Linear(width + heads * edge, width)
        self.think = nn.Sequential(nn.LayerNorm(width), mlp(width, 2 * width, width))

    def forward(self, x: Tensor, edge: Tensor, bias: Tensor) -> Tensor:
        packed = self.qkv(self.norm(x)).reshape(x.shape[0], x.shape[1], 3, self.heads, self.depth)
        query, key, value = packed.permute(2, 0, 3, 1, 4).unbind(0)
        weight = (query @ key.transpose(2, 3) * self.depth**-0.5 + bias).softmax(-1)
        nodes, edges = (weight @ value).transpose(1, 2), weight.transpose(1, 2) @ edge
        x = x + self.mix(torch.cat([nodes.flatten(2), edges.flatten(2)], -1))
        out: Tensor = x + self.think(x)
        return out


class Graph(nn.Module):
    """Layers over nodes and their pairs. Returns the nodes, and `links` scores for each pair."""

    def __init__(self, width: int, edge: int, heads: int, layers: int, pair: int, links: int):
        super().__init__()
        self.heads = heads
        self.edge, self.bias = mlp(pair, 64, edge), nn.Linear(edge, heads * layers)
        self.layers = nn.ModuleList(Layer(width, edge, heads) for _ in range(layers))
        self.norm, self.ends = nn.LayerNorm(width), nn.Linear(width, 4 * edge)
        self.link = mlp(edge, 64, links)

    def forward(self, x: Tensor, pair: Tensor, present: Tensor) -> tuple[Tensor, Tensor]:
        edge, x = self.edge(pair), x.float()
        biases = self.bias(edge).permute(0, 3, 1, 2) + (1 - present[:, None, None]) * HIDDEN
        for layer, bias in zip(self.layers, biases.split(self.heads, 1), strict=True):
            x = layer(x, edge, bias)
        x = self.norm(x)
        a, b, c, d = self.ends(x).chunk(4, -1)
        return x, self.link(edge + a[:, :, None] + b[:, None] + c[:, :, None] * d[:, None]).float()


class Trajectory(nn.Module):
    """Describes each stroke's path, whatever its size and place."""

    def __init__(self) -> None:
        super().__init__()
        self.stages = nn.ModuleList([nn.Linear(16, 48), nn.Linear(144, 64), nn.Linear(192, 96)])
        self.out = nn.Sequential(nn.Linear(384, STROKE_WIDTH), nn.LayerNorm(STROKE_WIDTH))

    def forward(self, ink: Tensor) -> Tensor:
        low, high = ink.amin(2, keepdim=True), ink.amax(2, keepdim=True)
        place = (2 * ink - low - high) / ((high - low).amax(-1, keepdim=True) + SPECK)
        step = place[:, :, 1:] - place[:, :, :-1]
        step = step / (step.square().sum(-1, keepdim=True) + 1e-5).sqrt()
        x = torch.cat([place, torch.cat([step, step[:, :, -1:]], 2)], -1).flatten(0, 1)
        # Convolutions of stride two, as matrix products: on a CPU they train much faster so.
        for depth, stage in enumerate(self.stages):
            even, odd = x.reshape(-1, 16 >> depth, 2, x.shape[2]).unbind(2)
            taps = [torch.cat([odd[:, :1], odd[:, :-1]], 1), even, odd]
            if depth == 0:
                taps.append(torch.cat([even[:, 1:], even[:, -1:]], 1))
            x = stage(torch.cat(taps, -1)).relu()
        paths: Tensor = self.out(x.reshape(ink.shape[0], ink.shape[1], 384))
        return paths


class Grouper(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.size = nn.Linear(2, STROKE_WIDTH)
        self.graph = Graph(STROKE_WIDTH, STROKE_EDGE, STROKE_HEADS, STROKE_LAYERS, 44, 1)
        self.label = nn.Linear(STROKE_WIDTH, len(LABELS))

    def forward(self, ink: Tensor, paths: Tensor, present: Tensor) -> tuple[Tensor, Tensor]:
        """Each stroke in its context, and the logit that two strokes are of one symbol."""
        low, high = ink.amin(2), ink.amax(2)
        x, y = ink[:, :, 1::6].unbind(-1)
        across = x[:, :, None, :, None] - x[:, None, :, None]
        down = y[:, :, None, :, None] - y[:, None, :, None]
        nearest = (across * across + down * down).flatten(3).amin(3, keepdim=True).sqrt()
        first, last = ink[:, :, 0], ink[:, :, -1]
        ends = squash(torch.cat([gap(last, first), gap(first, last), 3 * nearest], -1))
        turn = present.cumsum(1)[..., None]
        order = (gap(turn, turn).clamp(-3, 3) == torch.arange(-3.0, 4.0)).float()
        pair = torch.cat([box_pairs(low, high), ends, order], -1)
        context, link = self.graph(paths + self.size((high - low + SPECK).log()), pair, present)
        return context, (link[..., 0] + link[..., 0].transpose(1, 2)) / 2


def picture(place: Tensor, member: Tensor) -> Tensor:
    """Draw symbols, given within -1..1, in six planes: four slopes, stroke ends, and all ink."""
    step, middle = place[:, :, 1:] - place[:, :, :-1], (place[:, :, 1:] + place[:, :, :-1]) / 2
    dx, dy = step.unbind(-1)
    length = (dx * dx + dy * dy + 1e-8).sqrt()
    level, diagonal = (dx * dx - dy * dy) / length, 2 * dx * dy / length
    ends = torch.zeros_like(dx) + torch.tensor([0.25] + [0.0] * (dx.shape[2] - 2) + [0.25])
    planes = 4 * torch.stack([level, -level, diagonal, -diagonal, ends, length / 2 + 0.005], -1)
    pixels = torch.linspace(-1.1, 1.1, GRID)
    column, row = (1 - (middle[..., None] - pixels).abs() * (GRID / 3.2)).relu().unbind(3)
    columns = (column[..., None] * planes.relu()[..., None, :]).flatten(3)
    drawn = member @ (row.transpose(2, 3) @ columns).flatten(2)
    return drawn.clamp(max=2).reshape(-1, GRID, GRID, 6).permute(0, 3, 1, 2)


class Looker(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.see = nn.Sequential(
            nn.Conv2d(6, 32, 4, 2, 1),
            nn.ReLU(),
            nn.Conv2d(32, 64, 3, 2, 1),
            nn.ReLU(),
            nn.Conv2d(64, 64, 3, 1, 1),
            nn.ReLU(),
        )
        self.seen = nn.Sequential(nn.Linear(64 * 16, SYMBOL_WIDTH), nn.LayerNorm(SYMBOL_WIDTH))
        self.part = mlp(STROKE_WIDTH + 8, SYMBOL_WIDTH, SYMBOL_WIDTH)
        self.aspect = nn.Linear(2, SYMBOL_WIDTH)
        self.think = mlp(SYMBOL_WIDTH, 2 * SYMBOL_WIDTH, SYMBOL_WIDTH)
        self.norm, self.label = nn.LayerNorm(SYMBOL_WIDTH), nn.Linear(SYMBOL_WIDTH, len(LABELS))

    def forward(self, ink: Tensor, paths: Tensor, member: Tensor) -> Tensor:
        """A vector for each symbol, from its own ink alone."""
        with torch.autocast("cpu", enabled=False):
            low, high = symbol_boxes(ink, member)
            side = (high - low).amax(-1, keepdim=True) + SPECK
            aspect = (high - low) / side
            # Narrow symbols are widened part of the way, to use more of the picture.
            frame = torch.cat([(low + high) / 2, side * (0.15 + 0.35 * aspect)], -1)
            centre, reach = (member.transpose(1, 2) @ frame)[:, :, None].chunk(2, -1)
            place = (ink - centre) / (reach + 1e-4)
        where = [place.amin(2), place.amax(2), place[:, :, 0], place[:, :, -1]]
        parts = member @ self.part(torch.cat([paths, *where], -1))
        seen = self.see(picture(place, member)).permute(0, 2, 3, 1)
        x = self.seen(seen.reshape(member.shape[0], member.shape[1], 64 * 16))
        x = x + parts + self.aspect(aspect)
        looks: Tensor = self.norm((x + self.think(x)).float())
        return looks


class Parser(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.enter = nn.Linear(STROKE_WIDTH + 2, SYMBOL_WIDTH)
        self.graph = Graph(
            SYMBOL_WIDTH, SYMBOL_EDGE, SYMBOL_HEADS, SYMBOL_LAYERS, 33, 2 * RELATIONS
        )
        self.label = nn.Linear(SYMBOL_WIDTH, len(LABELS) + 1)
        self.nobody = nn.Linear(SYMBOL_WIDTH, RELATIONS + 1)

    def forward(
        self, ink: Tensor, context: Tensor, looks: Tensor, member: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        """Log-probabilities of each symbol's label, parent and children.

        The parent is one of S * RELATIONS + 1 choices, and the child for each relation one of
        S + 1; the last choice is "none".
        """
        low, high = symbol_boxes(ink, member)
        present = member.amax(2)
        pooled = member @ context / member.sum(2, keepdim=True).clamp(min=1)
        x = looks + self.enter(torch.cat([pooled, (high - low + SPECK).log()], -1))
        unit = functional.normalize(looks.detach(), dim=-1)
        alike = 2 * (unit @ unit.transpose(1, 2))[..., None]
        x, link = self.graph(x, torch.cat([box_pairs(low, high), alike], -1), present)
        link, nobody = link + (1 - present[:, None, :, None]) * HIDDEN, self.nobody(x).float()
        parent = torch.cat([link[..., :RELATIONS].flatten(2), nobody[..., :1]], -1)
        child = torch.cat([link[..., RELATIONS:].transpose(2, 3), nobody[..., 1:, None]], -1)
        return self.label(x).float().log_softmax(-1), parent.log_softmax(-1), child.log_softmax(-1)


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.trajectory, self.grouper = Trajectory(), Grouper()
        self.looker, self.parser = Looker(), Parser()
