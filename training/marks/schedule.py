"""A learning rate that follows the share of the work done, as epochs here differ in length."""

import torch

STEPS = 1000


class OneCycle:
    def __init__(self, optimiser: torch.optim.Optimizer, peak: float, rising: float) -> None:
        """`rising` is the share of the run that leads up to the peak."""
        self._rate = torch.optim.lr_scheduler.OneCycleLR(optimiser, peak, STEPS, pct_start=rising)

    def advance_to(self, share: float) -> None:
        while self._rate.last_epoch < (STEPS - 2) * share:
            self._rate.step()
