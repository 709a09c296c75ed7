"""NeoLAB Ncode pens of protocol 2: live ink, and the ink that they stored while away."""
