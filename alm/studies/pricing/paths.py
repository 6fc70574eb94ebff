"""The margin on each stochastic path, for the base case and its variants, on common random numbers."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from alm.arrays import Label, axis
from alm.studies.pricing.fund import Plan, projector
from alm.studies.pricing.levers import Variant
from alm.studies.pricing.markets import STOCHASTIC, source_of

_BY_VARIANT = {
    "nbm": Label("New business margin", "1"),
    "technical_margin": Label("Worst year's gap in the technical margin, as a share of the reserves", "1"),
    "statutory_result": Label("Worst year's gap in the net result, as a share of the reserves", "1"),
    "identity": Label("Gap in the fund's identity, as a share of its size", "1"),
    "balance_sheet": Label("Worst year's gap in the fund's balance sheet, as a share of its size", "1"),
}
_OF_BASE = {
    "guarantee_cost": Label("Present value of what meets the guarantees"),
    "leak": Label("Value in less value out"),
}
_YEARLY = {
    "fund_return": Label("Book yield of the euro fund, or its return at market value", "1"),
    "reserve": Label("Closing reserves"),
    "result": Label("Result after tax and the charge for capital"),
}


def simulate(block: range, variants: Sequence[Variant], plans: Sequence[Plan]) -> xr.Dataset:
    """The first variant is the base case. A variant is NaN on a basis that it cannot move."""
    base, shape = variants[0].case, (len(block), len(STOCHASTIC))
    layout = [
        (_BY_VARIANT, ("variant",), (len(variants),)),
        (_OF_BASE, (), ()),
        (_YEARLY, ("year",), (base.settings.horizon,)),
    ]
    values = {name: np.full(shape + more, np.nan) for labels, _, more in layout for name in labels}
    known: dict = {}
    projectors = [projector(variant.case, plan, known) for variant, plan in zip(variants, plans, strict=True)]
    for b, basis in enumerate(STOCHASTIC):
        known.clear()
        shared = source_of(base, basis).block(block.start, block.stop)
        for v, variant in enumerate(variants):
            if basis not in variant.bases:
                continue
            case, own = variant.case, variant.case.settings
            is_shared = (own.scenarios, own.real_world) == (base.settings.scenarios, base.settings.real_world)
            scenarios = shared if is_shared else source_of(case, basis).block(block.start, block.stop)
            run, gaps, leak = projectors[v](basis, scenarios)
            for name, by_path in ({"nbm": run.nbm} | gaps).items():
                values[name][:, b, v] = by_path
            if v == 0:
                values["guarantee_cost"][:, b] = -run.value_of("guarantee")
                values["leak"][:, b] = leak if basis == "risk_neutral" else np.nan
                reserve = run.flows.closing_reserve + (run.market.effect.reserves if run.market.effect else 0)
                for name, yearly in zip(_YEARLY, (run.market.euro_return, reserve, run.total()), strict=True):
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
