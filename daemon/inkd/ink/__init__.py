"""Strokes, pages and their geometry: millimetres, y downward."""

from inkd.ink.geometry import Box, Points
from inkd.ink.page import Page
from inkd.ink.stroke import Stroke

__all__ = ["Box", "Page", "Points", "Stroke"]
