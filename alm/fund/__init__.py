"""The fund's state and the compiled sequence of its year."""
