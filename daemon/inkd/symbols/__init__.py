"""Classifiers of single symbols behind one interface, and the writer's personal model."""

from inkd.symbols.engines import DEFAULT_ENGINE, ENGINES, SymbolEngine, load_engine

__all__ = ["DEFAULT_ENGINE", "ENGINES", "SymbolEngine", "load_engine"]
