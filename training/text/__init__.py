"""Training the line reader and building its language data."""
