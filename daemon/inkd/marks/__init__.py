"""Proofreading marks: find them among the writing, and give the page as if written cleanly."""

from inkd.marks.mark import Mark, Proofread
from inkd.marks.proofreader import Proofreader, proofread

__all__ = ["Mark", "Proofread", "Proofreader", "proofread"]
