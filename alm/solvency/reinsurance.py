"""What the reinsurers owe: the recoverables, their expected default, and the loss if they do default."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.rule_sets import case_rules
from alm.case.stress import with_setting
from alm.case.treaties import cessions, treaties_of
from alm.fund.accounts import UNIT_LINKED_FIELDS
from alm.fund.opening import ceded_balances
from alm.fund.projection import FundProjection, Projection
from alm.liabilities.pooling import Pool
from alm.settings.reinsurance import Treaty
from alm.settings.solvency import Counterparty
from alm.solvency.business_lines import LINES, OTHER_LIFE, UNIT_LINKED, WITH_PROFITS
from alm.solvency.counterparties import default_probability
from alm.solvency.credit import Rules
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Projected
from alm.valuation.guaranteed import without_profits

Recoverables: TypeAlias = pd.DataFrame
"""One row a `treaty`, `fund` and `line` of business: `amount`, `deposit`, `duration` and default `adjustment`."""

_COLUMNS = ("treaty", "fund", "line", "amount", "deposit", "duration")
_Row = tuple[str, str, str, float, float, float]


def default_adjustment(exposure: float, duration: float, probability: float, rules: Rules) -> float:
    """-max(50% PD / (1 - PD) x modified duration x recoverables, 0) (Art. 61)."""
    lost = rules["default"]["reinsurance"]["lost"]
    return 0 - max(lost * probability / (1 - probability) * duration * exposure, 0)


def loss_given_default(recoverables: float, mitigation: float, collateral: float, rules: Rules) -> float:
    """max(50% (recoverables + 50% of the risk mitigated) - 50% of the collateral, 0) (Art. 192(2) and 197(7))."""
    table = rules["default"]["reinsurance"]
    return max(table["lost"] * (recoverables + table["mitigation"] * mitigation) - table["collateral"] * collateral, 0)


def recoverables(run: Projected, pool: Pool, units: Floats | None) -> Recoverables:
    """Each fund's are the value of all that its reinsurers pay, and their deposits (Art. 41).

    They are split between treaties and lines as on the certainty-equivalent path. What the other paths add goes to
    the policies that share in profits.
    """
    case, mean, tables = run.case, run.estimator(), [pd.DataFrame([], columns=_COLUMNS)]
    funds = Projection.prepare(case, pool).funds if case.settings.reinsurance else {}
    for position, (name, fund) in enumerate(funds.items()):
        prefix = f"fund.{name}." if name else ""
        whole, on_units = (mean(run.paths[prefix + key]).value for key in ("pv_reinsurance", "pv_unit_reinsurance"))
        flows = np.zeros(1) if units is None else units[position, 0, :, UNIT_LINKED_FIELDS.index("unit_linked_ceded")]
        tables += [
            _adding_up(_in_euros(name, fund), whole - on_units),
            _adding_up(_in_units(name, fund.case, flows), on_units),
        ]
    table, rules = pd.concat([own for own in tables if len(own)] or tables[:1], ignore_index=True), case_rules(case)
    adjustments = [
        default_adjustment(max(row.amount - _collateral(own, row), 0), row.duration, _probability(own, rules), rules)
        for row, own in zip(
            table.itertuples(), map(case.settings.reinsurance.__getitem__, table["treaty"]), strict=True
        )
    ]
    return table.assign(adjustment=np.array(adjustments, float))


def _in_euros(name: str, fund: FundProjection) -> Iterator[_Row]:
    pool, path, other = fund.pool, fund.case.scenarios.certainty_equivalent(), without_profits(fund)
    factors, horizon = fund.factors(path, np.ones(1))[0], fund.case.settings.horizon
    worth, later = pool.worth(pool, factors, fund.later.factors), np.zeros((pool.size, pool.later.shape[2]))
    later[~pool.is_account] = factors["later"][~pool.is_account, -1:] * (fund.later.factors * pool.later).sum(axis=1)
    costs = worth["opening_reserve"] + worth["opening_policies"]
    years = np.r_[np.arange(horizon + 1), horizon + np.arange(later.shape[1])]
    for treaty, terms in fund.case.settings.reinsurance.items():
        alone = with_setting(fund.case, "reinsurance", {treaty: terms})
        ceded = cessions(alone.settings, pool.terms["treaties"])
        by_year = np.c_[worth.total() - worth["later"] - costs * (terms.commission is not None), later]
        of_others = float(ceded["deposited"] @ (pool.opening_reserve * other))
        deposits = {WITH_PROFITS: ceded_balances(alone, pool)["deposit"] - of_others, OTHER_LIFE: of_others}
        for line, groups in ((WITH_PROFITS, ~other), (OTHER_LIFE, other)):
            if (shares := ceded["share"] * groups).any():
                values = shares @ by_year
                yield treaty, name, line, values.sum(), deposits[line], _duration(values, years, fund.case)


def _in_units(name: str, fund: Case, flows: Floats) -> Iterator[_Row]:
    """The units stay with the insurer, as a deposit."""
    years = np.arange(len(flows))
    duration = _duration(flows * fund.curve.price(years), years, fund)
    for treaty, terms in fund.settings.reinsurance.items():
        covered = [
            terms.share * amount * fund.unit_values[mix]
            for (_, mix, key), amount in fund.units.items()
            if treaty in treaties_of(fund.settings, key)
        ]
        if covered:
            yield treaty, name, UNIT_LINKED, sum(covered), sum(covered), duration


def _duration(values: Floats, years: np.ndarray, case: Case) -> float:
    """Modified, of present values by year, whatever their sign."""
    sizes = np.abs(values)
    return float(sizes @ (years / (1 + case.curve.rate(np.maximum(years, 1)))) / (sizes.sum() or 1))


def _adding_up(rows: Iterator[_Row], value: float) -> pd.DataFrame:
    """`value` is net of the deposits."""
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if table.empty:
        return table
    sharing = table["line"] == WITH_PROFITS
    weights = (table["amount"].abs() + np.finfo(float).tiny) * (sharing if sharing.any() else 1)
    missing = value + table["deposit"].sum() - table["amount"].sum()
    return table.assign(amount=table["amount"] + missing * (weights / weights.sum()))


def _collateral(treaty: Treaty, row: Any) -> float:
    return row.deposit or treaty.collateral * max(row.amount, 0)


def _probability(treaty: Treaty, rules: Rules) -> float:
    return default_probability(Counterparty(loss_given_default=0, rating=treaty.rating), rules["default"])


def recoverable_figures(run: Projected, table: Recoverables) -> dict[str, Estimate]:
    if not run.case.settings.reinsurance:
        return {}
    deposits, adjustment = float(table["deposit"].sum()), float(table["adjustment"].sum())
    before, adjusted = run.position().treaties + deposits, table["amount"] + table["adjustment"]
    by_treaty = {name: adjusted[table["treaty"] == name].sum() for name in run.case.settings.reinsurance}
    return {
        "reinsurance_recoverables": before + adjustment,
        **{f"reinsurance_recoverables.{name}": Estimate(float(amount)) for name, amount in by_treaty.items()},
        "recoverables_before_default": before,
        "reinsurance_default_adjustment": Estimate(adjustment),
        "reinsurance_deposits": Estimate(deposits),
    }


def net_recoverables(figures: Mapping[str, Estimate]) -> Estimate:
    """Less the deposits."""
    return figures.get("reinsurance_recoverables", Estimate(0.0)) - figures.get("reinsurance_deposits", 0.0)


def by_line(table: Recoverables, *columns: str) -> dict[str, float]:
    """The sum of those columns."""
    return {line: float(table.loc[table["line"] == line, list(columns)].to_numpy(float).sum()) for line in LINES}


def with_reinsurers(case: Case, table: Recoverables, mitigation: float = 0.0) -> Case:
    """As counterparties, each at its worst rating. They share `mitigation` by their recoverables (Art. 107)."""
    if table.empty:
        return case
    treaties, rules, found = case.settings.reinsurance, case_rules(case), {}
    names = [treaties[name].reinsurer.casefold() or name for name in table["treaty"]]
    for name, rows in table.groupby(names):
        owed, share = (
            (rows["amount"] + rows["adjustment"]).sum(),
            rows["amount"].abs().sum() / (table["amount"].abs().sum() or 1),
        )
        collateral = sum(_collateral(treaties[row.treaty], row) for row in rows.itertuples())
        worst = max((treaties[each] for each in rows["treaty"]), key=lambda treaty: _probability(treaty, rules))
        loss = loss_given_default(owed, share * mitigation, collateral, rules)
        found[f"reinsurer {name}"] = Counterparty.model_construct(loss_given_default=loss, rating=worst.rating)
    return with_setting(case, "solvency.counterparties", case.settings.solvency.counterparties | found)
