"""The made-up files of the tutorial, as an insurer has them: a policy extract, S.06.02 and a curve workbook."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from alm.assets.bonds import Bonds
from alm.assets.coupon_dates import years_until
from alm.assets.lines import new_lines
from alm.curves.curve import Curve
from tools.made_up_assets import SPREADS, TODAY, bonds, holdings

NEXT = date(2026, 3, 31)
_FRENCH = {"sep": ";", "decimal": ",", "index": False, "date_format": "%d/%m/%Y"}
_HEADERS = {"id": "Identifiant", "sex": "Sexe", "birth": "Date de naissance", "seniority": "Ancienneté"}
_HEADERS |= {"count": "Nb contrats", "reserve": "PM", "guaranteed_rate": "TMG", "profit_share": "Taux de PB"}
_HEADERS |= {"fee": "Frais de gestion"}


def _curve_workbook(file: Path, curve: Curve, day: date) -> None:
    """The one sheet, and the few cells of it, that are read from EIOPA's."""
    with xlsxwriter.Workbook(file) as book:
        book.set_properties({"title": "Made-up curve", "created": datetime(2025, 12, 31)})
        sheet = book.add_worksheet("RFR_spot_no_VA")
        sheet.write(0, 0, "Made-up rates, laid out as in EIOPA's workbook. EIOPA did not publish them.")
        sheet.write_column(1, 2, ["Euro", f"EUR_{day.day}_{day.month}_{day.year}_MADE_UP"])
        sheet.write_row(6, 1, ["UFR", 3.3])
        sheet.write_column(10, 1, range(1, curve.last_maturity + 1))
        sheet.write_column(10, 2, curve.rates.round(5))


def _list_of_assets(lines: pd.DataFrame, shares: pd.DataFrame, cash: float, curve: Curve, day: date) -> pd.DataFrame:
    """Bonds keep their spreads. The last two columns are not in the template."""
    years = years_until(lines["due"], day, lines["due"], np.ones(len(lines), int))
    held = Bonds.of(new_lines("bonds", lines.drop(columns="due").assign(maturity=years)), np.zeros(0))
    is_state = lines["issuer"] == "government"
    debt = {
        "C0040": lines["id"],
        "C0140": lines["nominal"],
        "C0170": held.value(curve, lines["rating"].map(SPREADS).to_numpy()).round(),
        "C0180": held.accrued(curve).round(),
        "C0200": lines["issuer"].mask(is_state, "State"),
        "C0290": np.where(is_state, "FR11", "FR21"),
        "C0340": lines["rating"].map(list(SPREADS).index),
        "C0390": lines["due"],
        "coupon": lines["coupon"],
        "book_value": lines["book_value"],
    }
    equity = shares.rename(columns={"id": "C0040", "market_value": "C0170", "issuer": "C0200"}).assign(C0290="FR31")
    bank = {"C0040": ["BANK"], "C0170": round(cash), "C0200": "Bank A", "C0290": "XT72", "book_value": round(cash)}
    table = pd.concat([pd.DataFrame(debt), equity, pd.DataFrame(bank)]).assign(C0270="FR", C0280="EUR")
    return table[[*sorted(table.filter(like="C0")), "coupon", "book_value"]].convert_dtypes()


def write_tutorial(folder: Path, savers: pd.DataFrame, curve: Curve) -> None:
    """In the quarter, rates rise by 15 bp, equities fall by 4%, and the last ten of `savers` are sold."""
    random = np.random.default_rng(11)
    days = pd.to_timedelta(365.25 * savers["age"] + random.integers(5, 360, len(savers)), "D")
    savers = savers.assign(birth=pd.Timestamp(TODAY) - days, guaranteed_rate=savers["guaranteed_rate"].clip(0, 0.005))
    old, sold = savers[:-10], savers[-10:].assign(seniority=0, guaranteed_rate=0.0)
    sold = sold.assign(reserve=(sold["reserve"] / 4).round(2))
    exits = random.uniform(0.005, 0.03, len(old))
    left = old.assign(
        reserve=(old["reserve"] * (1 - exits) * 1.006).round(2), count=(old["count"] * (1 - exits)).round(2)
    )
    total, paid = old["reserve"].sum(), (old["reserve"] * exits).sum()
    flows = pd.Series({"lapses": 0.7 * paid, "deaths": 0.3 * paid, "new_premiums": sold["reserve"].sum()}).round()
    lines, shares = bonds(random, 25, 0.95 * total, curve), holdings(random, "E", 8, 0.11 * total, 0.25)
    lines["due"] = pd.to_datetime(
        {"year": TODAY.year + lines["maturity"], "month": random.integers(1, 13, 25), "day": 25}
    )
    lines = lines[lines["due"] > pd.Timestamp(NEXT)].reset_index(drop=True)
    coupons = (lines["nominal"] * lines["coupon"])[lines["due"].dt.month <= NEXT.month].sum()
    fallen = shares.assign(market_value=(shares["market_value"] * 0.96).round())
    cash = 0.04 * total
    later_cash = cash + coupons + flows["new_premiums"] - paid
    for name, day, policies, equities, bank, rates in (
        ("2025q4", TODAY, old, shares, cash, curve),
        ("2026q1", NEXT, pd.concat([left, sold]), fallen, later_cash, Curve(curve.rates + 0.0015)),
    ):
        policies[list(_HEADERS)].rename(columns=_HEADERS).to_csv(folder / f"policies-{name}.csv", **_FRENCH)
        _list_of_assets(lines, equities, bank, rates, day).to_csv(folder / f"s0602-{name}.csv", index=False)
        _curve_workbook(folder / f"curve-{name}.xlsx", rates, day)
    flows.rename_axis("kind").reset_index(name="amount").to_csv(folder / "flows-2026q1.csv", index=False)
