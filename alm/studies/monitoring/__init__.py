"""Solvency between closings: the last one, on later markets."""
