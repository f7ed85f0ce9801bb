"""A planner's data, question and results: loading, saving, and solving in the background."""
