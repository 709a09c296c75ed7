"""BlueZ, for the pens: its bus, Low Energy links, serial profile and pairing."""
