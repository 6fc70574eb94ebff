"""A case as data, and functions from a case to a case. It reads no file."""
