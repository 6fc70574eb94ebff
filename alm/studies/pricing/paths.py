"""The margin on each stochastic path, for the base case and its variants, on common random numbers."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from alm.arrays import Label, axis
from alm.controls import Control
from alm.scenarios.martingale import MartingaleTest
from alm.studies.pricing.accounts import accounts
from alm.studies.pricing.book import Book
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.levers import Variant
from alm.studies.pricing.markets import (
    STOCHASTIC,
    fund_charge,
    risk_neutral_source,
    scenario_blocks,
    source_of,
    stochastic_market,
)
from alm.studies.pricing.statutory import gaps, leak

_BY_VARIANT = {
    "nbm": Label("New business margin", "1"),
    "technical_margin": Label("Worst year's gap in the technical margin, as a share of the reserves", "1"),
    "statutory_result": Label("Worst year's gap in the net result, as a share of the reserves", "1"),
}
_OF_BASE = {
    "guarantee_cost": Label("Present value of what meets the guarantees"),
    "leak": Label("Value in less value out"),
}
_YEARLY = {
    "fund_return": Label("Return of the euro fund", "1"),
    "reserve": Label("Closing reserves"),
    "result": Label("Result after tax and the charge for capital"),
}


def simulate(block: range, variants: Sequence[Variant], books: Sequence[Book]) -> xr.Dataset:
    """The first variant is the base case. A variant is NaN on a basis that it cannot move."""
    base, shape = variants[0].case, (len(block), len(STOCHASTIC))
    layout = [
        (_BY_VARIANT, ("variant",), (len(variants),)),
        (_OF_BASE, (), ()),
        (_YEARLY, ("year",), (base.settings.horizon,)),
    ]
    values = {name: np.full(shape + more, np.nan) for labels, _, more in layout for name in labels}
    for b, basis in enumerate(STOCHASTIC):
        shared = source_of(base, basis).block(block.start, block.stop)
        for v, (variant, book) in enumerate(zip(variants, books, strict=True)):
            if basis not in variant.bases:
                continue
            case, own = variant.case, variant.case.settings
            is_shared = (own.scenarios, own.real_world) == (base.settings.scenarios, base.settings.real_world)
            scenarios = shared if is_shared else source_of(case, basis).block(block.start, block.stop)
            run = accounts(case, book, stochastic_market(case, basis, scenarios))
            for name, by_path in ({"nbm": run.nbm} | gaps(run)).items():
                values[name][:, b, v] = by_path
            if v == 0:
                values["guarantee_cost"][:, b] = -run.value_of("guarantee")
                values["leak"][:, b] = leak(run, fund_charge(own)) if basis == "risk_neutral" else np.nan
                for name, yearly in zip(
                    _YEARLY, (run.market.euro_return, run.flows.closing_reserve, run.total()), strict=True
                ):
                    values[name][:, b] = yearly
    return xr.Dataset(
        {
            name: (("scenario", "basis", *dims), values[name], label.attrs)
            for labels, dims, _ in layout
            for name, label in labels.items()
        },
        {
            "scenario": axis("scenario", block.start, block.stop),
            "basis": ("basis", list(STOCHASTIC), Label("Basis", "1").attrs),
            "variant": ("variant", [v.name for v in variants], Label("The base case, a lever or an offer", "1").attrs),
            "year": axis("year", 1, base.settings.horizon + 1),
        },
    )


def martingale_control(case: PricingCase) -> Control:
    source = risk_neutral_source(case)
    test = MartingaleTest(case.curve, source.batches())
    for block in scenario_blocks(case):
        test.add(source.block(block.start, block.stop), block.start)
    return test.control()
