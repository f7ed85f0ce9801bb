"""Immutable data, checked once when made."""
