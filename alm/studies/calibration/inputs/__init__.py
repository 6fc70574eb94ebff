"""Readers of the market data that `alm calibrate` takes."""
