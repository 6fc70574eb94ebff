"""A plan's members as model points of a fund: savings that pay premiums, and buy an annuity at their term."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Floats, still_to_come
from alm.case import layouts
from alm.liabilities.basis import Basis
from alm.liabilities.lapses import LapseTable
from alm.liabilities.mortality import MAX_AGE, survival
from alm.liabilities.products import CONTRACT, SEGMENT, UNIT_LINKED, Piece, opening_reserves
from alm.scenarios.indices import compounded
from alm.settings.products import Annuitisation
from alm.studies.pricing.book import Book
from alm.studies.pricing.cohorts import REGULAR
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import Riders
from alm.studies.pricing.projection import Projected

PLAN = "priced plan"
"""Its segment of assumptions. No case file can give that name to another."""
STEPS = (0, 2, 5, 10, 18, 30)
"""The years in which the contributions of a twin change. Each costs the kernel one more group for each cohort."""


def twin_of(case: PricingCase, book: Book) -> PricingCase:
    """The plan with only the terms that a fund's model points have.

    Its costs rise at their mean inflation, and its contributions stay at their mean from one step to the next. Its
    units earn and cost the insurer nothing: they are only there to buy annuities.
    """
    years, weights = np.arange(len(case.central.inflation)), still_to_come(book.contracts.sum(axis=0))[1:]
    inflation = (years > 0) * (case.central.inflation[1 : len(weights) + 1] @ weights) / (weights.sum() or 1)
    step, paid = np.searchsorted(STEPS, years, "right") - 1, book.cohorts.payments[REGULAR]
    level = np.array([paid[step[: len(paid)] == n].mean() for n in range(step[len(paid) - 1] + 1)])
    level = np.maximum(level, 1e-300)[np.minimum(step, len(level) - 1)]
    central = replace(case.central, inflation=inflation, reduction=1 - level / np.r_[1, level[:-1]])
    twin = replace(case, central=central).changed("members", salary_growth=0.0)
    twin = twin.changed("central", reduction_includes_deaths=False)
    twin = twin.changed("tariff", annuity_loading_on="capital", unit_linked_fee=0.0)
    twin = twin.changed("savings", rebate=0.0).changed("riders", **dict(Riders()))
    twin = twin.changed("costs", acquisition=0.0, table_guarantee=0.0, unit_linked_key=0.0, unit_linked_commission=0.0)
    return twin.changed("reinsurance", quota_share=0.0)


def unit_growth(case: PricingCase, years: int) -> Floats:
    """At the forward rates, net of all fees, on (year)."""
    prices = case.curve.price(np.arange(years + 1))
    return prices[:-1] / prices[1:] - case.settings.savings.charge - case.settings.tariff.of("unit_linked_fee")


def premium_margin(case: PricingCase) -> float:
    """What the loading leaves of a premium, once its commissions and the levy are paid."""
    costs = case.settings.costs
    return case.settings.tariff.premium_loading - costs.commission - costs.exceptional_commission - costs.levy


def basis_of(case: PricingCase, year: int = 0) -> Basis:
    """Nobody surrenders. The tables are read `year` years from now."""
    tables = case.savers, case.annuitants, case.tariff_table
    savers, annuitants, tariff = (replace(table, calendar_year=table.calendar_year + year) for table in tables)
    none, terms, g = LapseTable(np.zeros((1, 1))), case.settings.annuity, case.settings.tariff.annuity_loading
    return Basis(
        *(case.settings.horizon, none, savers, annuitants, tariff, savers),
        annuitisation=Annuitisation.model_construct(technical_rate=terms.technical_rate, loading=g / (1 + g)),
        annuity_options=terms,
        segment=PLAN,
    )


def at_the_start(case: PricingCase, book: Book) -> dict[str, pd.DataFrame]:
    """Changing contributions are level premiums that stop year after year.

    The last row is the margin on the transfers in euros, as a premium that is all loading: the legal minimum shares it.
    """
    rows, paid = book.members, _still_paid(book, 0)
    transfers, in_euros = rows["count"] * rows["transfer"], 1 - rows["in_units"].to_numpy()
    tables = _savers(case, rows, transfers * (1 - case.settings.tariff.premium_loading), paid, 0)
    steps, euro = -np.diff(paid, append=0) * in_euros[:, None], tables["savings"]
    (row, last), nobody = np.nonzero(steps), euro.assign(count=0.0, annuitants=0.0, reserve=0.0, from_units=0.0)
    margin = {"premium": premium_margin(case) * transfers @ in_euros, "premium_loading": 1.0, "premium_commission": 0.0}
    parts = (
        euro.assign(premium=0.0),
        nobody.iloc[row].assign(premium=steps[row, last], premium_term=last + 1.0),
        nobody.iloc[:1].assign(**margin, premium_term=1.0, term=1.0, annuitisation=0.0),
    )
    return tables | {"savings": pd.concat(parts, ignore_index=True)}


def years_on(case: PricingCase, book: Book, flows: Projected, year: int) -> dict[str, pd.DataFrame]:
    """The survivors at that year's start, with the reserves of `flows`, which are shared out by what each has paid."""
    rows, tariff, terms = book.members, case.settings.tariff, case.settings.annuity
    female, saves = (rows["sex"] == "F").to_numpy(), (rows["years_left"] > year).to_numpy()
    tables = (table.death_rates(female, rows["age"].to_numpy(), year + 1) for table in (case.savers, case.annuitants))
    alive = np.where(saves, *(survival(rates)[:, year] for rates in tables))
    size = alive * (rows["count"] * rows["transfer"] + _still_paid(book, 0)[:, :year].sum(axis=1))
    older = {name: np.minimum(rows[name] + year, MAX_AGE) for name in ("age", "spouse_age")}
    rows = rows.assign(**older, count=rows["count"] * alive, years_left=rows["years_left"] - year)
    points, net = {}, 1 - tariff.premium_loading
    held = (flows.euro.invested + flows.units.invested)[0, year] - book.payments[year] * net
    if saves.any():
        reserve = size * (held / (size[saves].sum() or 1) if year else net)
        points = _savers(case, rows[saves], reserve[saves], (alive[:, None] * _still_paid(book, year))[saves], year)
        at_risk = points["savings"]["count"] / (points["savings"]["count"].sum() or 1) * flows.capital_at_risk[0, year]
        points["savings"] = points["savings"].assign(death_capital=at_risk)
    if (retired := rows[~saves & (size > 0)]).size:
        paid = _table(
            "annuities", retired, **{name: getattr(terms, name) for name in ("technical_rate", "frequency", "increase")}
        )
        paid = paid.assign(annuity=size, count=retired["count"] * case.settings.costs.annuity_key)
        paid = paid.assign(profit_share=tariff.of("annuity_distribution"), fee=tariff.of("annuity_fee"))
        paid = paid.assign(
            reversion=terms.reversion * retired["married"], spouse_sex=retired["sex"].map({"M": "F", "F": "M"})
        )
        owed = flows.closing_reserve[0, year - 1] - held
        scale = owed / (opening_reserves(Piece("annuities", paid, basis_of(case, year))).sum() or 1)
        points["annuities"] = paid.assign(annuity=paid["annuity"] * scale)
    return points


def _still_paid(book: Book, year: int) -> Floats:
    """The contributions of each row from that year on, were nobody to die, on (row, year)."""
    rows, payments = book.members, book.cohorts.payments[REGULAR]
    working = np.arange(len(payments)) < rows["years_left"].to_numpy()[:, None]
    return (np.outer(rows["count"] * rows["contribution"], payments) * working)[:, year:]


def _savers(case: PricingCase, rows: pd.DataFrame, reserve: pd.Series, paid: Floats, year: int) -> dict[str, Any]:
    """One row each, with the level premium that has the total and the mean date of what is `paid`.

    Units grow at the forward rates into the capital with which they buy their annuity.
    """
    tariff, costs, savings, total = case.settings.tariff, case.settings.costs, case.settings.savings, paid.sum(axis=1)
    years = np.minimum(
        np.round(paid @ (2 * np.arange(paid.shape[1]) + 1) / np.maximum(total, 1e-300)), rows["years_left"]
    )
    terms = {
        **{"term": 1.0 * rows["years_left"], "premium_term": years, "premium_loading": tariff.premium_loading},
        "premium_commission": costs.commission + costs.exceptional_commission + costs.levy,
        CONTRACT: pd.util.hash_array(rows.index.to_numpy()).view(np.int64),
    }

    def part(product: str, weight: pd.Series, key: float, commission: float) -> pd.DataFrame:
        """The commission on annuities is a cost of all the segment's reserves."""
        amounts = {"reserve": reserve, "premium": total / np.maximum(years, 1), "count": rows["count"] * key}
        table = _table(product, rows, **terms, **{name: amount * weight for name, amount in amounts.items()})
        return table.assign(commission=commission - costs.annuity_commission, death_floor=0.0, maturity_floor=0.0)

    euro = part("savings", 1 - rows["in_units"], costs.euro_key, costs.euro_commission)
    euro = euro.assign(guaranteed_rate=tariff.guaranteed_rate, profit_share=tariff.distribution, fee=tariff.asset_fee)
    euro = euro.assign(annuity_fee=tariff.of("annuity_fee"), annuity_profit_share=tariff.of("annuity_distribution"))
    euro = euro.assign(annuitisation=1.0, annuitants=rows["count"] * costs.annuity_key, from_units=0.0)
    if not rows["in_units"].any():
        return {"savings": euro}
    units = part(UNIT_LINKED, rows["in_units"], costs.unit_linked_key, costs.unit_linked_commission)
    units = units.assign(fee=tariff.of("unit_linked_fee"), rebate=savings.rebate, fund_charge=savings.charge)
    index = compounded(unit_growth(case, year + paid.shape[1])[None, year:])[0]
    capital = (reserve + (1 - tariff.premium_loading) * paid @ (1 / index[:-1])) * index[rows["years_left"]]
    return {"savings": euro.assign(from_units=capital * rows["in_units"]), UNIT_LINKED: units}


def _table(product: str, rows: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    defaults = {column.name: column.default for column in layouts.MODEL_POINTS[product] if column.default is not None}
    return rows[["sex", "age", "spouse_age", "married"]].pipe(
        lambda lives: lives.assign(**{n: v for n, v in defaults.items() if n not in lives} | columns | {SEGMENT: PLAN})
    )
