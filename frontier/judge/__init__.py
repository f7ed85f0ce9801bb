"""Measures and checks finished plans, from their sites alone.

No figure of a solver is trusted. Flows under capacities come from `transport`, which the search uses too, so
`flow_check` confirms them with other code.
"""
