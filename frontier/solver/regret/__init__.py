"""Bounds on R(x), the least objective of a plan that has a site at x, for all places x at once.

From above, R(x) is at most the objective of x with any known set of p - 1 other sites. From below, any
Lagrange multipliers bound it, as in reduced-cost fixing (Beasley, 1993). Both are sharpened where they
differ.
"""
