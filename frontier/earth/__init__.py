"""Coordinate systems, and the map that a study is solved on."""
