"""The compiled side of the public classes, a file for each. `calls` is what they have in common."""
