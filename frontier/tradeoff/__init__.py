"""Many solves: sweep, budget and their cache."""
