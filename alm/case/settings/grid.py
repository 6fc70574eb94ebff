"""The `grid` section: the axes of a sensitivity grid."""

from typing import Any

from alm.case.settings.base import Section


class GridSettings(Section):
    vary: dict[str, list[Any]] = {}
    """Values by dotted key."""
