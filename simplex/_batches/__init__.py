"""Many independent problems at once, on threads, on any executor, or on a Dask cluster."""
