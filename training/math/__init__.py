"""Train the formula reader: synthesise and distort ink, fit the network, export it."""
