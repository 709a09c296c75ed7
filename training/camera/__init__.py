"""Train the network that tells, along the track of a filmed pen, where it wrote."""
