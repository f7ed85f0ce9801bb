"""Access tracks: shortest paths among polygonal obstacles, from a gate to a site or to allowed land."""
