"""The `outputs` section: what a closing computes and keeps."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from alm.settings.base import OrNone, Section, Years

Part = Literal["policies", "solvency", "embedded_value", "ifrs"]


class Flexing(Section):
    """`true` stands for this block."""

    pockets: tuple[Literal["guaranteed_rate", "profit_share", "fee"], ...] = ("guaranteed_rate",)
    """The terms that part the savings of a fund and segment into pockets. The others are averaged."""


class Outputs(Section):
    group_by: tuple[str, ...] = ()
    """Columns of the model points, ours or your own, by which the best estimate is split."""
    parts: tuple[Part, ...] = get_args(Part)
    """What a closing adds to the central valuation. The others need the policies' values, and bring them."""
    shocked_runs: Literal["present_values", "cash_flows"] = "present_values"
    """What is kept of each shocked run: each path's present values, or all its flows too."""
    key_rates: Annotated[tuple[Years, ...], Field(max_length=12)] = ()
    """Maturities at which to measure what own funds gain when the rate rises. Each costs a run."""
    flexing: Annotated[Flexing | None, BeforeValidator(lambda given: {} if given is True else given), OrNone] = None
    """Also project euro savings by month, value them by flexing, and give its error. It costs a run."""
