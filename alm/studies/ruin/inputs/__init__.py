"""The case of a ruin study."""
