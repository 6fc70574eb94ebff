"""The files that macOS and Windows drop into any folder that a person has looked at."""


def is_clutter(name: str) -> bool:
    """`name` has no folder before it."""
    return name.startswith("._") or name.lower() in (".ds_store", "thumbs.db", "desktop.ini")
