"""Each thesis's figures beside ours. A module has a `CITATION`, and `section()`, which gives its part of the page."""
