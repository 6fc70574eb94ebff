"""The euro savings of one fund, projected month by month on the certainty-equivalent path.

The path gives each year's served rate and lapse rate. Within a year, deaths, lapses and partial surrenders compete at
constant forces. In the middle of each month leavers are paid, and then those who stay pay a twelfth of their premium.
Profit sharing and social levies come in December.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from alm.arrays import Floats, Ints, Label
from alm.fund.book import structural_lapses
from alm.fund.projection import FundProjection
from alm.fund.totals import unit_cost
from alm.scenarios.set import ScenarioSet

MONTHS = 12
PAID = {
    "deaths": Label("Death benefits"),
    "lapses": Label("Surrenders, net of penalties"),
    "maturities": Label("Savings that reach their term, those that buy an annuity included"),
    "social_levies": Label("Social levies"),
    "expenses": Label("Expenses, investment expenses aside"),
    "commissions": Label("Commissions"),
}
SHOWN = PAID | {
    "premiums": Label("Premiums"),
    "reserve": Label("Accounts at the end of the month"),
    "policies": Label("Policies in force at the end of the month", "1"),
}
_CERTAIN = 1 - 1e-12  # a rate of exit whose force is still finite
Amounts = dict[str, Floats]


def monthly_savings(fund: FundProjection, path: ScenarioSet, units: Floats | None, pocket: Ints) -> Amounts:
    """Each of SHOWN, and the workings that flexing needs, on (pocket, year from 1, month).

    `pocket` is that of each savings group.
    """
    states, shape = fund.states(path, units)[0], (pocket.max() + 1, fund.rules.horizon, MONTHS)
    persistence, served = (fund.field(states, name) for name in ("persistence", "savings_rate"))
    lapses = 1 - share(persistence[1:], persistence[:-1])
    savings, sums = fund.pool.sides[0], defaultdict[str, Floats](lambda: np.zeros(shape))
    level, structural = 1.0 - savings.terms["premium_layer"], structural_lapses(fund.case.basis, savings)
    for t in range(1, shape[1] + 1):
        year = _Year(fund, t, level, persistence[t - 1], lapses[t - 1], served[t - 1 : t + 1], path.inflation[0, t - 1])
        for month, amounts in year.months(structural[:, t - 1]):
            for name, by_group in amounts.items():
                sums[name][:, t - 1, month] += np.bincount(pocket, by_group, shape[0])
        level = year.level
    return dict(sums)


def share(amounts: np.ndarray, base: np.ndarray) -> Floats:
    """0 where there is no base."""
    return amounts / np.where(base > 0, base, np.inf)


class _Year:
    """On (group,). `level` is what one euro of the group's vectors has become, and `in_force` what has not lapsed.

    `served` holds last year's rate and this year's.
    """

    def __init__(
        self,
        fund: FundProjection,
        t: int,
        level: Floats,
        in_force: Floats,
        lapse: Floats,
        served: Floats,
        prices: float,
    ) -> None:
        savings, costs = fund.pool.sides[0], fund.rules.costs
        terms, segment = fund.book.savings.classes[savings.classes[1]], fund.book.savings.segment[savings.classes[1]]
        self.t, self.level, self.in_force, self.lapse, (last, self.served) = t, level, in_force, lapse, served
        self.of, self.vectors, self.terms, self.levy = (
            savings.terms,
            savings.vectors,
            terms,
            fund.rules.taxes.social_levy,
        )
        self.guarantee = np.where(t <= terms["guarantee_years"], terms["guaranteed_rate"], terms["later_guarantee"])
        pays_last_rate = fund.case.settings.fund.leavers_rate == "last_served"
        self.on_exit = np.maximum(self.guarantee, last) if pays_last_rate else self.guarantee
        self.penalty = terms["surrender_penalty"] * (t <= terms["penalty_years"])
        self.per_policy = unit_cost.py_func(costs, segment, prices, t)  # type: ignore[attr-defined]
        self.on_reserve, self.on_benefits = costs.on_reserve[t, segment], costs.on_benefits[segment]
        self.premium_commission = savings.terms["premium_commission"] * fund.case.basis.commission_multiplier

    def months(self, structural: Floats) -> Iterator[tuple[int, Amounts]]:
        """When they have run, `level` is that of the year end."""
        t, of, vectors, terms = self.t, self.of, self.vectors, self.terms
        size, alive = vectors["reserve"][:, t - 1], vectors["reserve"][:, t] + vectors["maturing"][:, t]
        death, opening = share(vectors["dying"][:, t], size), self.level * size
        forces = -np.log1p(-np.minimum([death, self.lapse, terms["partial_rate"]], _CERTAIN))
        leaving, contracts = -np.expm1(-forces.sum(axis=0) / MONTHS), np.exp(-forces[:2].sum(axis=0) / MONTHS)
        dying = leaving * share(forces[0], forces.sum(axis=0))
        riders = share(vectors["rider"][:, t], death) * (1 - contracts) * share(forces[0], forces[:2].sum(axis=0))
        rates = np.array([0 * death, self.on_exit, self.guarantee, self.served])
        half_month = (1 + rates) ** (0.5 / MONTHS)
        # The opening accounts and the year's premiums: with no interest, as leavers get them, as guaranteed, as served.
        old, new, there = np.tile(opening, (len(rates), 1)), np.zeros(rates.shape), self.in_force
        yield 0, {"opening": opening, "structural": opening * structural, "lapsing": opening * self.lapse}
        for month in range(MONTHS):
            old, new, heads = old * half_month, new * half_month, there * (1 + contracts) / 2
            value, heads = old[1] + new[1], heads * vectors["policies"][:, t - 1] / MONTHS
            deaths, lapses = value * dying + there * riders, value * (leaving - dying) * (1 - self.penalty)
            flows = {"dying": old[0] * dying, "riders": there * riders, "policy_years": heads}
            old, new, there = old * (1 - leaving), new * (1 - leaving), there * contracts
            due = of["premium_layer"] * there * size + of["free_premium_rate"] * old[0]
            premiums = due * (t <= of["premium_years"]) / MONTHS
            old, new = old * half_month, (new + premiums * (1 - of["premium_loading"])) * half_month
            yearly = heads * self.per_policy + opening * self.on_reserve / MONTHS
            flows |= {"deaths": deaths, "lapses": lapses, "premiums": premiums}
            flows["expenses"] = yearly + (deaths + lapses) * self.on_benefits
            flows["loadings"], flows["on_premiums"] = (
                premiums * of["premium_loading"],
                premiums * self.premium_commission,
            )
            flows["commissions"] = opening * terms["commission"] / MONTHS + flows["on_premiums"]
            if month < MONTHS - 1:
                flows |= {"reserve": old[2] + new[2], "policies": there * vectors["policies"][:, t - 1]}
            yield month, flows
        levies = self.levy * np.maximum(old[3] + new[3] - old[0] - new[0], 0)
        self.level = share(old[3] + new[3] - levies, alive)
        closing = {name: self.level * vectors[name][:, t] for name in ("reserve", "maturing")}
        yield (
            MONTHS - 1,
            {"reserve": closing["reserve"], "maturities": closing["maturing"], "social_levies": levies}
            | {"policies": self.in_force * (1 - self.lapse) * vectors["policies"][:, t]}
            | {"staying": old[0], "credited": old[3] - self.levy * np.maximum(old[3] - old[0], 0), "paid_in": new[0]},
        )


def monthly_dataset(funds: list[Amounts]) -> xr.Dataset:
    """Of all funds, on the `month` of the expected flows."""
    return xr.Dataset(
        {
            f"savings_{name}": (
                "month",
                np.sum([own[name].sum(axis=0).ravel() for own in funds], axis=0),
                label._replace(long_name=f"Euro savings, projected by month: {label.long_name.lower()}").attrs,
            )
            for name, label in (SHOWN.items() if funds else ())
        }
    )
