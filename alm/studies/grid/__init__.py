"""Sensitivity grids: their points, and the cube of their figures."""
