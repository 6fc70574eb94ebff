"""A run folder: its Zarr stores and its manifest."""
