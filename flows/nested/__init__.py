"""The nested value at risk."""
