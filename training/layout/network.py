"""A graph network that gives each stroke a role, and says which neighbours share its line."""

import torch
from torch import Tensor, nn

from inkd.layout.features import PAIR_FEATURES, STROKE_FEATURES
from inkd.layout.neighbours import SLOTS
from inkd.layout.roles import Role

WIDTH, PAIR_WIDTH, HIDDEN, ROUNDS = 96, 32, 128, 6


class Round(nn.Module):
    """Each slot of the neighbour table has a meaning, so its messages keep their own weights."""

    def __init__(self) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(WIDTH)
        self.ours, self.theirs = nn.Linear(WIDTH, PAIR_WIDTH), nn.Linear(WIDTH, PAIR_WIDTH)
        self.pair = nn.Linear(PAIR_WIDTH, PAIR_WIDTH, bias=False)
        self.update = nn.Sequential(
            nn.Linear(WIDTH + SLOTS * PAIR_WIDTH, HIDDEN), nn.ReLU(), nn.Linear(HIDDEN, WIDTH)
        )

    def forward(self, state: Tensor, pairs: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
        normal = self.norm(state)
        theirs = self.theirs(normal).float().index_select(0, neighbours).to(pairs.dtype)
        messages = self.pair(pairs) + theirs.view(-1, SLOTS, PAIR_WIDTH)
        messages = torch.relu(messages + self.ours(normal)[:, None])
        heard = torch.cat([normal.to(messages.dtype), messages.flatten(1)], dim=1)
        return state + self.update(heard), pairs + messages


class StrokeClassifier(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.shape = nn.Sequential(
            nn.Linear(STROKE_FEATURES, 192),
            nn.ReLU(),
            nn.Linear(192, 192),
            nn.ReLU(),
            nn.Linear(192, WIDTH),
        )
        self.placement = nn.Sequential(
            nn.Linear(PAIR_FEATURES, 2 * PAIR_WIDTH),
            nn.ReLU(),
            nn.Linear(2 * PAIR_WIDTH, PAIR_WIDTH),
        )
        self.rounds = nn.ModuleList(Round() for _ in range(ROUNDS))
        self.role = nn.Sequential(nn.LayerNorm(WIDTH), nn.Linear(WIDTH, len(Role)))
        self.link = nn.Sequential(
            nn.Linear(PAIR_WIDTH, PAIR_WIDTH), nn.ReLU(), nn.Linear(PAIR_WIDTH, 1)
        )

    def forward(
        self, strokes: Tensor, pairs: Tensor, neighbours: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The logits of roles and of links, and an early state for the lesson on symbols."""
        state, pairs, early = self.shape(strokes).float(), self.placement(pairs), strokes
        for number, layer in enumerate(self.rounds):
            state, pairs = layer(state, pairs, neighbours.flatten())
            early = state if number == 1 else early
        return self.role(state), self.link(pairs)[..., 0], early
