"""The line network: convolutions and bidirectional LSTMs in turn, trained with CTC."""

import torch
from torch import Tensor, nn

from inkd.text.alphabet import ALPHABET
from inkd.text.features import AROUND_CHANNELS, PATH_CHANNELS

WIDTH = 192
STEP_WIDTH = 64
DEPTH = 3


def _windows(x: Tensor, stride: int) -> Tensor:
    """Each run of `stride` steps with a neighbour on either side, as one vector.

    A linear layer on these is a convolution, and in bf16 on a CPU much faster than Conv1d.
    """
    padded = nn.functional.pad(x, (0, 0, 0, 0, 1, 1))
    size = stride + 2
    return torch.cat([padded[k : (k - size + 1) or None : stride] for k in range(size)], dim=-1)


class Block(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.before_convolution, self.before_lstm = nn.LayerNorm(WIDTH), nn.LayerNorm(WIDTH)
        self.convolution, self.mix = nn.Linear(3 * WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
        self.lstm = nn.LSTM(WIDTH, WIDTH // 2, bidirectional=True)

    def forward(self, x: Tensor) -> Tensor:
        x = x + self.mix(self.convolution(_windows(self.before_convolution(x), 1)).relu())
        context: Tensor = self.lstm(self.before_lstm(x))[0]
        return x + context


class LineNetwork(nn.Module):
    """Takes (time, line, channel) arrays, and gives each frame's log probabilities."""

    def __init__(self) -> None:
        super().__init__()
        self.steps = nn.Linear(4 * PATH_CHANNELS, STEP_WIDTH)
        self.frames = nn.Linear(5 * STEP_WIDTH, WIDTH)
        self.around = nn.Linear(AROUND_CHANNELS, WIDTH)
        self.blocks = nn.Sequential(*(Block() for _ in range(DEPTH)))
        self.norm = nn.LayerNorm(WIDTH)
        self.letters = nn.Linear(WIDTH, len(ALPHABET))

    def hidden(self, path: Tensor, around: Tensor) -> Tensor:
        x = self.frames(_windows(self.steps(_windows(path, 2)).relu(), 3))
        normal: Tensor = self.norm(self.blocks(x + 0.3 * self.around(around)))
        return normal

    def forward(self, path: Tensor, around: Tensor) -> Tensor:
        scores: Tensor = self.letters(self.hidden(path, around))
        return scores.float().log_softmax(-1)
