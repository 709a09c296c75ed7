"""A first run with no hardware: a stroke alphabet, and a page written in it."""
