"""Minimum-cost flows in polynomial time. Each method has a function `solve`, as `default` does."""
