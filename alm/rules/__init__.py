"""Users' own management rules: from a file of plain functions to machine code that the kernel calls."""
