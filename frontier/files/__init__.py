"""Readers, exports, examples and saved studies."""
