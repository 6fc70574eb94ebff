"""Cash flows and provisions by line of business, as the reporting templates split them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, KINDS, UNIT_LINKED_FIELDS
from alm.fund.projection import FundProjection, Projection
from alm.valuation.expected_flows import yearly_flows
from alm.valuation.guaranteed import guarantees, without_profits
from alm.valuation.present_values import deflators, present_values

LINES = WITH_PROFITS, UNIT_LINKED, OTHER_LIFE = "with profit participation", "unit-linked", "other life"
PART_OF = {WITH_PROFITS: "with_profits", UNIT_LINKED: "unit_linked", OTHER_LIFE: "other"}
"""The last word of a figure that is given by line."""
HEADINGS = ("guaranteed", "discretionary", "expenses", "premiums")
_HEADING_OF = dict.fromkeys(("expenses", "commissions", "investment_expenses", "social_levies"), "expenses")


def by_heading(by_kind: pd.DataFrame) -> pd.DataFrame:
    """From flows on (year, kind) to `benefits`, `expenses` and `premiums`, each positive in its own direction.

    Taxes that fall on policyholders count as expenses.
    """
    table = by_kind.drop(columns="premiums").T.groupby(lambda kind: _HEADING_OF.get(kind, "benefits")).sum().T
    return table.assign(premiums=0 - by_kind["premiums"])


def line_flows(
    projection: Projection, discounted: Mapping[str, Floats]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """For each of LINES, the flows on (year from 1, HEADINGS); and their present values, on (LINES, HEADINGS).

    `discounted` holds each flow's mean present value by year. Guaranteed benefits are those of the certainty-equivalent
    path with no profit sharing, and discretionary ones are what the expected benefits add to them. Investment expenses
    of the euro funds are with profit participation.
    """
    funds = projection.funds.values()
    case = next(iter(funds)).case
    at = deflators(case.scenarios.certainty_equivalent())

    def guaranteed(accounts: list[np.ndarray]) -> dict[str, Floats]:
        values = {name: sum(fund[name][0] for fund in accounts) * at[flow.timing][0] for name, flow in FLOWS.items()}
        return values | {"investment_expenses": 0 * values["investment_expenses"]}

    euros, units = (
        {name: discounted[name] * ((name in UNIT_LINKED_FIELDS) == side) for name in FLOWS} for side in (False, True)
    )
    others = guaranteed([_guaranteed_accounts(fund, without_profits(fund)) for fund in funds])
    every = guaranteed([_guaranteed_accounts(fund, np.ones(fund.pool.size, bool)) for fund in funds])

    def carried_on(curve: Curve) -> dict[str, pd.DataFrame]:
        euro, unit, other, promised = (
            by_heading(pd.DataFrame(yearly_flows(own, curve).T, columns=KINDS)) for own in (euros, units, others, every)
        )
        tables = {
            WITH_PROFITS: (euro - other).assign(
                benefits=promised["benefits"] - other["benefits"], discretionary=euro["benefits"] - promised["benefits"]
            ),
            UNIT_LINKED: unit.assign(discretionary=0.0),
            OTHER_LIFE: other.assign(discretionary=0.0),
        }
        return {
            line: own.rename(columns={"benefits": "guaranteed"})[list(HEADINGS)][1:] for line, own in tables.items()
        }

    values = pd.DataFrame({line: table.sum() for line, table in carried_on(Curve(np.zeros(2))).items()}).T
    return carried_on(case.curve), values


def surrender_values(projection: Projection, units: float) -> dict[str, float]:
    """What the policies that can leave would be paid today."""
    values = dict.fromkeys(LINES, 0.0) | {UNIT_LINKED: units}
    for fund in projection.funds.values():
        pool, other = fund.pool, without_profits(fund)
        kept = 1 - pool.terms["surrender_penalty"] * (pool.terms["penalty_years"] > 0)
        paid = np.where(pool.is_account, pool.opening_reserve * kept, pool.vectors["exit_value"][:, 0])
        values[WITH_PROFITS] += float(paid @ ~other)
        values[OTHER_LIFE] += float(paid @ other)
    return values


def other_life_with_options(projection: Projection) -> float:
    """The best estimate of the savings that share in no profit: they have a guaranteed rate and can be surrendered."""
    total = 0.0
    for fund in projection.funds.values():
        accounts = _guaranteed_accounts(fund, without_profits(fund) & fund.pool.is_account)
        values = present_values(accounts, fund.case.scenarios.certainty_equivalent(), fund.case.opening_assets)
        total += float((values["best_estimate"] - values["pv_investment_expenses"])[0])
    return total


def units_with_floors(points: pd.DataFrame, values: Floats) -> float:
    """The best estimate of those of these unit-linked rows that have a guarantee."""
    return float(values[(points[["death_floor", "maturity_floor"]] > 0).any(axis=1)].sum())


def _guaranteed_accounts(fund: FundProjection, chosen: Bools) -> np.ndarray:
    """The other groups stay, empty, since an annuity may be bought by one of them."""
    pool = fund.pool.scaled(chosen)
    return guarantees(replace(fund, pool=pool)).accounts(fund.case.scenarios.certainty_equivalent())
