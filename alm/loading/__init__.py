"""From a case's files, or another model's, to a checked Case."""
