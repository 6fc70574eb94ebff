"""The case of a group retirement plan to price: its settings, and the reading of its files."""
