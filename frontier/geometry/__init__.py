"""Projection, allowed land, Voronoi points and candidate sites."""
