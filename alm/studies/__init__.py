"""One folder a study, with its inputs, its mathematics, its stages and its report."""
