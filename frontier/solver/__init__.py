"""One p and one D: search, the paper's BLP, and the lower bound."""
