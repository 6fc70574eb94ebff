"""The own risk and solvency assessment: solvency over the business plan."""
