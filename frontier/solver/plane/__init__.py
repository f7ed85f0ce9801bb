"""The specialised solver: total straight-line travel, with sites anywhere on allowed land."""
