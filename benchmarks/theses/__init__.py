"""Each thesis's figures beside ours. A module has a `CITATION`, and `rows()` of what, theirs, ours and why."""
