"""Limits on input, set well above real use, so that a mistake is refused at once instead of filling the memory."""

FILE_BYTES = 8 * 2**30
WORKBOOK_BYTES = 2 * 2**30  # once unzipped
ROWS = 50_000_000
COLUMNS = 2_000
SPARE_CELLS = 5_000_000  # the empty cells that short rows may stand for
CASE_FILE_BYTES = 2**20
YAML_DEPTH = 20
YAML_NODES = 100_000  # with aliases expanded

# Larger tables of model points are read in pieces of once to twice this size.
PIECE_BYTES = 12_000_000
PIECE_ROWS = 200_000
