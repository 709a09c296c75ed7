"""Training of the formula readers `markov` and `grammar`."""
