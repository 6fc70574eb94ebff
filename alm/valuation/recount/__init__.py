"""A second calculation of each year of a path, in plain NumPy and apart from the kernel, for the controls.

The formulas here repeat the kernel's on purpose: a control proves nothing when both its sides come from one line.
"""
