"""Zero curves and their extrapolation."""
