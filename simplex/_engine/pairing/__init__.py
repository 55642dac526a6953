"""Assignments, by shortest augmenting paths (Jonker and Volgenant 1987) on the rectangle as it is."""
