"""Training of the symbol engines that need no neural network."""
