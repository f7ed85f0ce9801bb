"""A package, so that one Chromium serves all these tests and ends with them."""
