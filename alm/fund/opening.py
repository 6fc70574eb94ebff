"""From a case and its pooled groups to what the kernel takes."""

from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.assets.bonds import bond_ladder
from alm.case.case import Case
from alm.case.settings.fund import PPE_YEARS, ReferenceRate
from alm.compiled import record_type
from alm.fund.state import AnnuityGroups, Balance, Book, Fund, RateRule, Rules, SavingsGroups
from alm.liabilities.lapses import NO_DYNAMIC_LAPSES, LapseCorridor, dynamic_lapse
from alm.liabilities.pooling import Pool

BALANCE = record_type(Balance)


def kernel_array(values: Any) -> Floats:
    """A fresh, contiguous, writable copy: any other kind of array would have the kernel compiled again."""
    return np.array(values, dtype=np.float64, order="C")


def kernel_book(case: Case, pool: Pool) -> Book:
    savings, annuities = pool.select("savings"), pool.select("annuities")
    lapse_paths = case.basis.lapses.paths(case.basis.horizon)[0][savings.terms["lapse_path"].to_numpy()]
    guaranteed_rate = kernel_array(savings.terms["guaranteed_rate"])
    return Book(
        SavingsGroups(
            guaranteed_rate=guaranteed_rate,
            half_year_growth=np.sqrt(1 + guaranteed_rate),
            lapse_rate=kernel_array(np.pad(lapse_paths, ((0, 0), (1, 0))).T),
            **_fields(savings, SavingsGroups, but="guaranteed_rate"),
        ),
        AnnuityGroups(
            technical_rate=kernel_array(annuities.terms["guaranteed_rate"]), **_fields(annuities, AnnuityGroups)
        ),
    )


def _fields(pool: Pool, groups: Any, but: str = "") -> dict[str, Floats]:
    """The terms and vectors that `groups` takes under their own name."""
    terms = {name: kernel_array(pool.terms[name]) for name in groups._fields if name in pool.terms and name != but}
    return terms | {name: kernel_array(pool.vectors[name].T) for name in groups._fields if name in pool.vectors}


def kernel_rules(case: Case, pool: Pool) -> Rules:
    settings, fund = case.settings, case.settings.fund
    lapse, expenses = settings.assumptions.lapse, settings.assumptions.expenses
    shares = _allocation(case)
    return Rules(
        horizon=settings.horizon,
        negligible=1e-12 * float(abs(case.assets.total("market_value")) + pool.vectors["reserve"][:, 0].sum()),
        lapse_law=LapseCorridor(**lapse.dynamic.model_dump()) if lapse.dynamic else NO_DYNAMIC_LAPSES,
        expected_rate=_rate_rule(lapse.expected_rate or fund.target_rate),
        cost_per_policy=expenses.per_policy * (1 + expenses.inflation) ** np.arange(-1.0, settings.horizon),
        costs_follow_prices=expenses.indexation == "prices",
        cost_on_reserve=expenses.on_reserve,
        dividend_yield=np.array([settings.scenarios.equity.dividend_yield, settings.scenarios.property.dividend_yield]),
        bond_share=shares["bonds"],
        index_share=np.array([shares["equities"], shares["property"]]),
        reinvestment_maturity=fund.reinvestment_maturity,
        has_target=fund.target_rate is not None,
        target_rate=_rate_rule(fund.target_rate),
        legal_minimum=fund.legal_minimum,
        terminal_gain_share=fund.terminal_gain_share,
        tax_rate=fund.tax_rate,
    )


def _allocation(case: Case) -> dict[str, float]:
    if case.settings.fund.allocation:
        return case.settings.fund.allocation.model_dump()
    held = {name: max(value, 0.0) for name, value in case.assets.by_class("market_value").items()}
    return {name: value / sum(held.values()) for name, value in held.items()}


def _rate_rule(rate: ReferenceRate | None) -> RateRule:
    return RateRule(**(rate or ReferenceRate()).model_dump())


def opening_fund(case: Case, pool: Pool, rules: Rules) -> Fund:
    savings, annuities = pool.select("savings"), pool.select("annuities")
    market, book = case.assets.by_class("market_value"), case.assets.by_class("book_value")
    ladder, years = bond_ladder(case.assets.bonds, case.curve), rules.horizon + case.scenarios.maturities + 1
    ppe, capitalisation_reserve = case.settings.fund.ppe, case.settings.fund.capitalisation_reserve
    own_funds = sum(book.values()) - pool.vectors["reserve"][:, 0].sum() - sum(ppe)

    balance: Any = np.zeros(1, BALANCE).view(np.recarray)
    balance.cash, balance.bonds = market["cash"], market["bonds"]
    balance.savings_reserve = savings.vectors["reserve"][:, 0].sum()
    balance.annuity_reserve = annuities.vectors["reserve"][:, 0].sum()
    balance.capitalisation_reserve = capitalisation_reserve
    balance.book_equity, balance.own_funds = own_funds - capitalisation_reserve, own_funds
    return packed_fund(
        balance=np.asarray(balance).view(np.float64),
        ppe=np.pad(np.array(ppe), (PPE_YEARS - len(ppe), 0)),
        bond_flows=np.pad(ladder.flows, (0, years - len(ladder.flows))),
        bond_book=np.pad(ladder.book, (0, years - len(ladder.book))),
        index_value=np.array([market["equities"], market["property"]]),
        index_book=np.array([book["equities"], book["property"]]),
        growth=np.ones(len(savings.terms)),
        persistence=np.ones(len(savings.terms)),
        extra_lapse=_first_dynamic_lapses(case, savings, rules),
        savings_rate=np.zeros(len(savings.terms)),
        revaluation=np.ones(len(annuities.terms)),
        annuity_rate=np.zeros(len(annuities.terms)),
    )


def _first_dynamic_lapses(case: Case, savings: Pool, rules: Rules) -> Floats:
    """From the last served rate against today's expected rate; none where that rate is not given."""
    maturity, spread = rules.expected_rate
    expected = float(case.curve.price(maturity)) ** (-1 / maturity) - 1 + spread
    law = getattr(dynamic_lapse, "py_func", dynamic_lapse)
    served = savings.terms["last_served_rate"]
    return np.array([0.0 if np.isnan(rate) else law(rate - expected, rules.lapse_law) for rate in served])


def packed_fund(**fields: Floats) -> Fund:
    """A fund whose fields lie end to end in one new array."""
    memory = np.concatenate(list(fields.values()), dtype=np.float64)
    ends = np.cumsum([len(values) for values in fields.values()])
    views: dict[str, Any] = dict(zip(fields, np.split(memory, ends[:-1]), strict=True))
    return Fund(memory=memory, **views | {"balance": views["balance"].view(BALANCE)[0]})
