"""Transport between points on a line, by sorting."""
