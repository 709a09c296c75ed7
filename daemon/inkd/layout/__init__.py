"""Where things are on a page: lines, formulas and drawings, before anything reads them."""
