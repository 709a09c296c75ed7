"""The error correction of Dimitriadis and López Coronado (1995), behind any letter classifier."""

from inkd.text.correction.corrector import Corrected, Corrector
from inkd.text.correction.statistics import Statistics

__all__ = ["Corrected", "Corrector", "Statistics"]
