"""The real-world solvency of a closed book of annuities."""
