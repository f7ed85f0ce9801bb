"""How long a trip is: one module for each kind of travel."""
