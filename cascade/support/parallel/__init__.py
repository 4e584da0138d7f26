"""Runs work on threads or on a Dask cluster, in order. Start at `shards.run_in_order`."""
