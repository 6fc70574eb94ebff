"""The Solvency II standard formula, the Solvency I margin and the embedded value."""
