"""The movement between two closings."""
