"""The sequences that hold an Euler tour or a path. `sequence` is what they have in common."""
