"""Scripts that write the made-up tables of the examples."""
