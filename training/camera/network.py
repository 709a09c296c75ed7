"""Convolutions along the track, with two exchanges between passes and across the whole track."""

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH, MESSAGE = 64, 10
HABITS, HABIT = 4, 8
"""So many kinds of places are summed up, each in so many numbers."""
STAGES = ((1, 2, 4), (1, 3, 9), (18, 2, 1))
"""The dilations of the convolutions. An exchange follows each stage but the last."""
OUTPUTS = 5
"""Log odds of pen-down, of a lift close by and of a touch close by; the shift ahead and aside."""


class Convolution(nn.Module):
    def __init__(self, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.mix, self.out = nn.Linear(3 * WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)

    def forward(self, steps: Tensor) -> Tensor:
        reach = self.dilation
        padded = functional.pad(steps, (0, 0, reach, reach))
        around = torch.cat([padded[: -2 * reach], steps, padded[2 * reach :]], dim=1)
        return steps + self.out(self.mix(around).relu())


class Exchange(nn.Module):
    """Ink that another pass accounts for is no sign that this one wrote."""

    def __init__(self, rivals: int, relations: int) -> None:
        super().__init__()
        self.say = nn.Linear(WIDTH, MESSAGE)
        self.mix = nn.Linear(WIDTH + rivals * (MESSAGE + relations), WIDTH)
        self.out = nn.Linear(WIDTH, WIDTH)

    def forward(self, steps: Tensor, rivals: Tensor, relations: Tensor) -> Tensor:
        said = self.say(steps).index_select(0, rivals.flatten())
        heard = said.reshape(-1, rivals.shape[1], MESSAGE) * relations[..., :1]
        together = torch.cat([steps, heard.flatten(1), relations.flatten(1)], dim=1)
        return steps + self.out(self.mix(together).relu())


class Habits(nn.Module):
    """A writer who pauses or rises at the plain lifts does so at the doubtful ones too."""

    def __init__(self) -> None:
        super().__init__()
        self.heed, self.say = nn.Linear(WIDTH, HABITS), nn.Linear(WIDTH, HABITS * HABIT)
        self.out = nn.Linear(HABITS * HABIT, WIDTH)

    def forward(self, steps: Tensor, tracks: Tensor) -> Tensor:
        """`tracks` has a row for each track, with ones at its steps."""
        heed = self.heed(steps).sigmoid().repeat(1, HABIT)
        habits = tracks @ (heed * self.say(steps)) / (tracks @ heed + 1)
        return steps + tracks.T @ self.out(habits)


class PenNetwork(nn.Module):
    def __init__(self, clues: int, rivals: int, relations: int) -> None:
        super().__init__()
        self.look = nn.Sequential(nn.Linear(clues, 96), nn.ReLU(), nn.Linear(96, WIDTH))
        self.stages = nn.ModuleList(nn.Sequential(*map(Convolution, stage)) for stage in STAGES)
        self.exchanges = nn.ModuleList(Exchange(rivals, relations) for _ in STAGES[1:])
        self.habits = nn.ModuleList(Habits() for _ in STAGES[1:])
        self.answer = nn.Linear(WIDTH, OUTPUTS)

    def forward(self, own: Tensor, rivals: Tensor, relations: Tensor, tracks: Tensor) -> Tensor:
        steps = self.stages[0](self.look(own))
        for exchange, habits, stage in zip(
            self.exchanges, self.habits, self.stages[1:], strict=True
        ):
            steps = stage(habits(exchange(steps, rivals, relations), tracks))
        return self.answer(steps)
