"""The counterparty default module: its gross charges by formula, and the runs that tell what profit sharing absorbs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from alm.assets.lines import new_lines
from alm.assets.portfolio import Portfolio
from alm.assets.ratings import UNRATED, quality_step
from alm.case.case import Case
from alm.case.markets import with_lower_index
from alm.case.stress import with_setting
from alm.settings.solvency import Counterparty
from alm.solvency.credit import Rules
from alm.solvency.market_shocks import equity_falls, on_rates
from alm.valuation.variant import Variant

TYPE1, TYPE2, REINSURERS = "default_type1", "default_type2", "default_reinsurers"
"""The names of the charges and of their runs. The last is the type 1 charge without the banks."""

_LARGEST_LOSS = 0.5  # of the assets: a run needs some left. Nothing of a loss beyond that is absorbed


def type1_charge(exposures: Sequence[Counterparty], rules: Rules) -> float:
    """A multiple of the standard deviation of the loss, or the whole loss (Art. 200 and 201)."""
    table, losses = rules["default"], np.array([other.loss_given_default for other in exposures])
    p = np.array([default_probability(other, table) for other in exposures])
    spread = p * (1 - p) * losses
    between = np.outer(spread, spread) / (1.25 * np.add.outer(p, p) - np.outer(p, p))
    deviation = np.sqrt(between.sum() + (1.5 * spread * losses / (2.5 - p)).sum())
    multiples = (k * deviation for share, k in table["multiples"] if deviation <= share * losses.sum())
    return float(next(multiples, losses.sum()))


def default_probability(other: Counterparty, table: Rules) -> float:
    if (step := quality_step(other.rating)) == UNRATED:
        return table["unrated_bank" if other.kind == "bank" else "unrated"]
    return table["probability"][step]


def cash_at_bank(assets: Portfolio) -> float:
    """With that of the investment funds (Art. 84(2))."""
    return max(assets.cash, 0) + float(np.maximum(assets.column("investment_funds", "market_value"), 0).sum())


def _derivative_losses(case: Case, rules: Rules) -> pd.Series:
    """max(90% (value + 50% of the risk mitigated) - 50% x 90% of the collateral, 0), line by line (Art. 192(3b)).

    The risk mitigated is the line's gain in the equity shock, plus its larger gain in a rate shock (Art. 111).
    """
    lines, table = case.assets.derivatives, rules["default"]["derivatives"]
    if lines.empty:
        return lines["market_value"]
    alone = replace(case, assets=replace(case.assets, bonds=case.assets.bonds[:0]))
    shocked = (
        on_rates(alone, "up"),
        on_rates(alone, "down"),
        with_lower_index(alone, equity_falls(case, rules)["type1"]),
    )
    up, down, equity = ((own.assets.derivatives["market_value"] - lines["market_value"]).clip(0) for own in shocked)
    exposure = lines["market_value"] + table["mitigation"] * (np.maximum(up, down) + equity)
    return (table["lost"] * exposure - table["collateral"] * lines["collateral"]).clip(0)


def derivative_exposures(case: Case, rules: Rules) -> list[Counterparty]:
    """One for each name, at the worst rating given for it. Lines with no name are taken to be with one bank."""
    lines = case.assets.derivatives.assign(loss=_derivative_losses(case, rules))
    exposures = []
    for _, own in lines.groupby(lines["issuer"].str.casefold()):
        rated = (Counterparty(loss_given_default=own["loss"].sum(), rating=r, kind="bank") for r in own["rating"])
        exposures.append(max(rated, key=lambda other: default_probability(other, rules["default"])))
    return exposures


def gross_defaults(case: Case, rules: Rules) -> dict[str, float]:
    solvency, table = case.settings.solvency, rules["default"]
    cash = Counterparty(loss_given_default=cash_at_bank(case.assets), rating=solvency.cash_rating, kind="bank")
    others = list(solvency.counterparties.values())
    return {
        TYPE1: type1_charge([cash, *others, *derivative_exposures(case, rules)], rules),
        TYPE2: table["overdue_receivables"] * solvency.overdue_receivables
        + table["receivables"] * solvency.receivables,
        REINSURERS: type1_charge([other for other in others if other.kind != "bank"], rules),
    }


def default_variants(case: Case, names: Sequence[str], rules: Rules) -> list[Variant]:
    """Each of these charges is lost at once (Art. 206(2)). Funds share it by their exposures."""
    solvency, funds, gross = case.settings.solvency, case.ring_fenced(), gross_defaults(case, rules)
    by_assets = pd.Series({name: own.opening_assets / case.opening_assets for name, own in funds.items()})
    cash = pd.Series({name: cash_at_bank(own.assets) for name, own in funds.items()})
    exposed = cash + by_assets * sum(other.loss_given_default for other in solvency.counterparties.values())
    exposed = exposed.add(_derivative_losses(case, rules).groupby(case.assets.derivatives["fund"]).sum(), fill_value=0)
    variants = []
    for name in () if "default" in solvency.given else names:
        if loss := min(gross[name], _LARGEST_LOSS * case.opening_assets):
            shares = exposed / exposed.sum() if name == TYPE1 else by_assets
            variants.append(Variant(name, _after_default(case, loss * shares[shares > 0])))
    return variants


def _after_default(case: Case, losses: pd.Series) -> Case:
    """In each fund, cash of twice its loss becomes a claim that is worth half of that, and is repaid in a year.

    The claim earns what cash does, and is at cost until then. So the first year's financial income bears the loss.
    """
    amounts = losses.to_numpy()
    terms = {"fund": losses.index, "type": "government", "coupon": 0.0, "maturity": 1}
    values = {"nominal": amounts / case.curve.price(1), "market_value": amounts, "book_value": 2 * amounts}
    claims = new_lines("bonds", terms | values)
    bonds = pd.concat([case.assets.bonds, claims], ignore_index=True)
    funds = {
        name: own.model_copy(update={"cash": own.cash - 2 * float(losses.get(name, 0))})
        for name, own in case.settings.funds.items()
    }
    assets = replace(case.assets, cash=case.assets.cash - 2 * float(amounts.sum()), bonds=bonds)
    return with_setting(replace(case, assets=assets), "funds", funds)
