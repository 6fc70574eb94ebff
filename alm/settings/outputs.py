"""The `outputs` section: what a closing computes and keeps."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from alm.settings.base import Section, Years

Part = Literal["policies", "solvency", "embedded_value", "ifrs"]


class Outputs(Section):
    group_by: tuple[str, ...] = ()
    """Columns of the model points, ours or your own, by which the best estimate is split."""
    parts: tuple[Part, ...] = get_args(Part)
    """What a closing adds to the central valuation. The others need the policies' values, and bring them."""
    shocked_runs: Literal["present_values", "cash_flows"] = "present_values"
    """What is kept of each shocked run: each path's present values, or all its flows too."""
    key_rates: Annotated[tuple[Years, ...], Field(max_length=12)] = ()
    """Maturities at which to measure what own funds gain when the rate rises. Each costs a run."""
