"""The new business margin of a group retirement plan, and its levers."""
