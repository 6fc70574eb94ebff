"""The case: its schema, its tables, and the readers that turn files into them."""
