"""The `grid` section: the axes of a sensitivity grid. Only `alm grid` reads it."""

from typing import Any

from alm.settings.base import Section


class GridSettings(Section):
    vary: dict[str, list[Any]] = {}
    """Values by dotted key. A key of `stress` may go without its prefix."""
    one_at_a_time: bool = False
    """Move one key at a time, instead of taking every combination."""
