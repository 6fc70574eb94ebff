"""The `execution` section: how the work is cut. It changes no figure beyond rounding."""

from typing import Annotated

from alm.settings.base import Section, Whole, within


class Execution(Section):
    scenario_block: Annotated[Whole, within(1, 65_536, unit="count")] = 256
    """Scenarios in one task and in one chunk of the stores."""
    model_point_block: Annotated[Whole, within(1, unit="count")] = 250_000
    """Model points in one task."""
    blocks_per_tile: Annotated[Whole, within(1, unit="count")] = 16
    """Scenario blocks in one task on unit-linked model points."""
