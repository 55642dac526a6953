"""Dense costs and points, solved without an arc for each cell."""
