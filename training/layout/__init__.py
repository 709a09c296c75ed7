"""Train the stroke classifier of `inkd.layout` on pages composed from corpora."""
