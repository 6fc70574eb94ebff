"""A case at a later date: its policies aged, its assets traded, its reserves carried forward."""
