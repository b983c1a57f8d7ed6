"""`exact` with a checkpoint, on a Dask cluster, or both."""
