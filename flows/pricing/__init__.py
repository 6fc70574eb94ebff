"""The flow of `alm price`."""
