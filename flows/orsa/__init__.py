"""The ORSA, and monitoring between closings."""
