"""Muon (Jordan and others, 2024) for the hidden matrices, and AdamW for the rest."""

from collections import defaultdict

import torch
from torch import Tensor, nn

MOMENTUM, DECAY = 0.93, 0.06
NARROW = 32  # matrices with a shorter side than this go to AdamW
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)


def has_fast_bf16() -> bool:
    """Without these instructions bf16 is emulated, and far slower than fp32."""
    return bool(torch.cpu._is_avx512_bf16_supported())


def _orthogonalise(stack: Tensor) -> Tensor:
    x = stack.bfloat16() if has_fast_bf16() else stack
    tall = x.shape[1] > x.shape[2]
    x = x.mT.contiguous() if tall else x
    x = x / (x.norm(dim=(1, 2), keepdim=True) + 1e-7)
    a, b, c = _NEWTON_SCHULZ
    for _ in range(4):
        gram = x @ x.mT
        x = torch.baddbmm(x, torch.baddbmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x.mT if tall else x


class Optimiser:
    """Matrices of one shape are orthogonalised together, which torch's own Muon does not do."""

    def __init__(self, network: nn.Module) -> None:
        self._stacks: dict[tuple[int, int], list[Tensor]] = defaultdict(list)
        rest = []
        for name, weight in network.named_parameters():
            shape = len(weight), weight[0].numel()
            if min(shape) < NARROW or ".label." in name:
                rest.append(weight)
            else:
                self._stacks[shape].append(weight)
        self._momenta = {s: torch.zeros(len(stack), *s) for s, stack in self._stacks.items()}
        self._adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0.01, fused=True)

    @torch.no_grad()
    def step(self, rate: float) -> None:
        self._adam.param_groups[0]["lr"] = rate
        self._adam.step()
        for shape, weights in self._stacks.items():
            gradient = torch.stack([w.grad.reshape(shape) for w in weights if w.grad is not None])
            momentum = self._momenta[shape].lerp_(gradient, 1 - MOMENTUM)
            updates = _orthogonalise(gradient.lerp_(momentum, MOMENTUM))
            for weight, update in zip(weights, updates, strict=True):
                weight.mul_(1 - rate * DECAY)
                weight.add_(update.reshape(weight.shape), alpha=-rate * 0.2 * max(shape) ** 0.5)
