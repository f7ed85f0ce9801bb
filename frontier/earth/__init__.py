"""Coordinate systems, and the flat map that a study is solved on."""
