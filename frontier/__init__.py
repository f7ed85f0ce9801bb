"""Site facilities that everyone needs and nobody wants next door."""
