"""Data synthesis, training and export: the only code that imports torch."""
