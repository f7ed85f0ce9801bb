"""Measures and checks finished plans, with code that shares nothing with the solvers."""
