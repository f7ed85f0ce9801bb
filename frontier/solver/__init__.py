"""One p and one D: the best plan found, and a lower bound."""
