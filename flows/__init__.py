"""Prefect flows, Dask clusters and the command line."""
