"""The residual graph, and the two forests that the maximum-flow and polynomial methods keep on it."""
