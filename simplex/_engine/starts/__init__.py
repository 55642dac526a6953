"""Guesses at a basis, a file each. A bad one costs the simplex time, never correctness."""
