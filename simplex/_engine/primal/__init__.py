"""The primal network simplex on ettree. `pivot` is its main loop, and `run` its driver."""
