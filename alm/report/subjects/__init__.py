"""What the report of each kind of run shows. Each module has a function `content`."""
