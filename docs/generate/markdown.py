"""The pieces of a generated page."""


def one_line(text):
    return " ".join((text or "").split())


def table(headers, rows):
    """No cell may be empty: the reference says something of everything."""
    rows = [[one_line(cell).replace("|", "\\|") for cell in row] for row in rows]
    for row in rows:
        if lacking := [header for header, cell in zip(headers, row, strict=True) if not cell]:
            raise ValueError(f"{row[0]} lacks its {lacking[0].lower()}.")
    return "".join(f"| {' | '.join(row)} |\n" for row in (headers, ["---"] * len(headers), *rows))
