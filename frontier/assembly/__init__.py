"""From layers and options to a checked Problem."""
