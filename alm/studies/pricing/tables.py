"""The tables of a quote."""

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Label, axis
from alm.studies.pricing.accounts import LINES
from alm.studies.pricing.indicators import VERDICTS, verdict
from alm.studies.pricing.levers import BASE, BASES, OFFER, Variant
from alm.studies.pricing.quote import Quote
from alm.studies.pricing.statutory import STATUTORY, statutory_account
from alm.valuation.estimators import Estimate

_LEVER_LABELS = {
    "nbm": "New business margin with the lever",
    "difference": "Less that of the base case",
    "standard_error": "Standard error of that difference, paired",
    "relative_change": "That difference over the size of the base margin",
    "standard_deviation": "Of the margin over the paths",
    "deviation_change": "Relative change in that deviation",
}


def _levers(quote: Quote) -> list[Variant]:
    return [variant for variant in quote.variants[1:] if not variant.name.startswith(OFFER)]


def lever_figures(quote: Quote) -> dict[str, Estimate]:
    """What each lever adds to the margin."""
    return {
        f"{'' if basis == 'central' else basis + '.'}lever.{lever.name}": quote.margin(lever.name, basis)
        - quote.margin(BASE, basis)
        for basis in BASES
        for lever in _levers(quote)
        if basis in lever.bases
    }


def lever_table(quote: Quote) -> pd.DataFrame:
    rows = []
    for lever in _levers(quote):
        for basis in lever.bases:
            base, moved = quote.margin(BASE, basis), quote.margin(lever.name, basis)
            before, after = (pd.Series(quote.by_path(name, basis)).std() for name in (BASE, lever.name))
            difference = moved - base
            values = (
                *(moved.value, difference.value, difference.standard_error),
                difference.value / abs(base.value) if base.value else np.nan,
                *(after, after / before - 1 if before > 1e-12 else np.nan),
            )
            rows.append(
                {"lever": lever.name, "change": lever.change, "basis": basis}
                | dict(zip(_LEVER_LABELS, values, strict=True))
            )
    return pd.DataFrame(rows).astype(dict.fromkeys(_LEVER_LABELS, float))


def lever_dataset(table: pd.DataFrame) -> xr.Dataset:
    """`lever_table` on (lever, basis)."""
    changes = table.groupby("lever", sort=False)["change"].first()
    cube = table.set_index(["lever", "basis"]).reindex(pd.MultiIndex.from_product([changes.index, BASES]))
    return xr.Dataset(
        {
            name: (("lever", "basis"), cube[name].to_numpy().reshape(len(changes), -1), Label(text, "1").attrs)
            for name, text in _LEVER_LABELS.items()
        },
        {
            "lever": ("lever", list(changes.index), Label("Lever", "1").attrs),
            "change": ("lever", list(changes), Label("What the lever changes", "1").attrs),
            "basis": ("basis", list(BASES), Label("Basis", "1").attrs),
        },
    )


def offer_table(quote: Quote) -> pd.DataFrame:
    """The tariff as quoted, then each offer."""
    settings, rows = quote.case.settings, []
    for variant in quote.variants:
        if variant.name == BASE or variant.name.startswith(OFFER):
            answer = verdict(quote.margin(variant.name, settings.decision.basis).value, settings.decision)
            rows.append(
                {"offer": "(as quoted)" if variant.name == BASE else variant.name.removeprefix(OFFER)}
                | {key: variant.case.settings.tariff.of(key) for key in settings.caps.tariff_ranges()}
                | {basis: quote.margin(variant.name, basis).value for basis in BASES}
                | {"decision": "" if answer is None else VERDICTS[answer]}
            )
    return pd.DataFrame(rows)


def central_dataset(quote: Quote) -> xr.Dataset:
    """Each year of the central run: the analytical lines, the statutory account, reserves and capital."""
    run = quote.central[BASE]
    flows, account = run.flows, statutory_account(run)
    vectors = {name: (run.lines[name], label) for name, label in LINES.items()}
    vectors |= {
        "result": (run.total(), Label("Result after tax and the charge for capital")),
        "discounted_result": (run.discounted(), Label("Its present value")),
        **{name: (account[name], label) for name, label in STATUTORY.items()},
        "euro_reserve": (flows.euro.invested, Label("Euro savings invested over the year")),
        "unit_linked_reserve": (flows.units.invested, Label("Units held over the year")),
        "annuity_reserve": (flows.annuities.invested, Label("Annuity reserves invested over the year")),
        "contracts": (run.book.contracts.sum(axis=0)[None], Label("Contracts in force", "1")),
        "discount_factor": (run.market.opening, Label("Discount factor of the year's start", "1")),
        "solvency_i_capital": (run.capital, Label("Solvency I margin")),
        "solvency_ii_capital": (quote.scr["held"].to_numpy()[None], Label("Solvency II capital held")),
    }
    return xr.Dataset(
        {name: ("year", np.array(values[0]), label.attrs) for name, (values, label) in vectors.items()},
        {"year": axis("year", 1, quote.case.settings.horizon + 1)},
    )
