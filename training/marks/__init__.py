"""Marked-up pages made from real ink, and the network that learns to spot the marks."""
