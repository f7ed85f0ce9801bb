"""Where a site may be: the region, the setback, and queries about them."""
