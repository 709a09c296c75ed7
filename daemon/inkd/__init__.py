"""inkd turns handwriting into LaTeX."""
