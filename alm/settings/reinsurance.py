"""The `reinsurance` section: quota shares, by name."""

from typing import Annotated, Literal

from pydantic import Field

from alm.settings.base import Charge, Section, Share
from alm.settings.solvency import Rating
from alm.settings.sources import Where

Product = Literal["savings", "unit_linked", "annuities", "deferred_annuities", "covers"]


class Commission(Section):
    on_premiums: Share = 0.0
    """As a share of the premiums ceded."""
    on_reserves: Charge = 0.0
    """Each year, as a share of the opening reserves ceded."""


class Treaty(Section):
    """A quota share that is already in force: the case's assets are what is left after its opening premium."""

    share: Share
    """Of the premiums, benefits and reserves of the rows that it covers."""
    products: Annotated[tuple[Product, ...], Field(min_length=1)] | None = None
    """Those that it covers. By default all."""
    where: Where = {}
    """The rows that it covers, by any column of their table. By default all."""
    commission: Commission | None = None
    """What the reinsurer pays for the running costs. By default its share of the rows' expenses and commissions."""
    deposit: bool = False
    """The insurer keeps the assets behind the reserves ceded, and pays the reinsurer the fund's yield on them."""
    collateral: Share = 0.0
    """Without a deposit, the share of the recoverables that the reinsurer has pledged assets for."""
    rating: Rating = "unrated"
    """Of the reinsurer."""
    reinsurer: str = ""
    """Treaties that give the same name are one exposure. By default each has its own reinsurer."""
