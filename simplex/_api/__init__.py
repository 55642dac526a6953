"""The public functions, `Solver` and `check`."""
