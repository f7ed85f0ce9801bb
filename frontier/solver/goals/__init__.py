"""What is minimised, on any space: one package for each goal, with a `search` and a `bound`."""
