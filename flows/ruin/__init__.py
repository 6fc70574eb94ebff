"""The ruin study."""
