"""A scenario set on its own, and its validation."""
