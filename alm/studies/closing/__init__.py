"""The quarterly closing."""
