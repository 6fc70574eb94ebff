"""From investment funds to what they hold: by the lines of their templates, by their shares, or else unknown."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from alm.assets.bonds import Bonds
from alm.assets.lines import new_lines
from alm.assets.portfolio import CLASSES
from alm.assets.ratings import in_euros, issuer_kinds
from alm.curves.curve import Curve
from alm.files.folder import CaseFolder
from alm.loading.assets.cic import classed
from alm.loading.assets.source import Source
from alm.settings.products import UnitMix

_ROUNDING = 1e-3  # of shares that add up to 1
_LEAST_DURATION = 0.01


def looked_through(folder: CaseFolder, funds: Source, portfolios: Mapping[str, Source], curve: Curve) -> list[Source]:
    """The lines that the `funds` hold, and last their own rows."""
    lines = funds.lines
    lines = lines.assign(held_in=lines["id"].where(lines["id"] != "", [f"row {row}" for row in lines.index]))
    shares, listed = lines[list(CLASSES)], lines["id"].str.upper().isin(portfolios)
    has_shares, total = shares.notna().any(axis=1), shares.sum(axis=1)
    funds._replace(lines=lines.assign(shares=total)).refuse(
        folder, "shares", total > 1 + _ROUNDING, "they add up to {:.4g}, which is more than the whole fund."
    )
    needs_duration = ~listed & (lines["bonds"] > 0) & lines["duration"].isna()
    funds.refuse(folder, "duration", needs_duration, "give the modified duration of the fund's bonds.")
    funds.warn(folder, listed & has_shares, "the fund's lines are in `look_through`, so its shares are not used.")
    unknown = ~listed & ~has_shares
    funds.warn(
        folder, unknown, f"{lines['market_value'][unknown].sum():,.0f} is not looked through, and is type 2 equity."
    )
    sources = _by_shares(funds._replace(lines=lines[~listed]), curve)
    for _, fund in lines[listed].iterrows():
        sources += _by_lines(folder, portfolios[fund["id"].upper()], fund, curve)
    own = lines.assign(target=lines["market_value"], market_value=0.0, rating="", type="")
    return [*sources, funds._replace(lines=new_lines("investment_funds", own))]


def _by_shares(funds: Source, curve: Curve) -> list[Source]:
    """Bonds are one zero-coupon line that has the given modified duration at the curve's rate."""
    lines = funds.lines
    shares = lines[list(CLASSES)].fillna(0)
    amounts = shares.mul(lines["market_value"] / shares.sum(axis=1).clip(lower=1), axis=0)
    maturity = wanted = lines["duration"].fillna(1).clip(lower=_LEAST_DURATION).to_numpy()
    for _ in range(12):  # T = duration x (1 + r(T)), which gains two digits a turn
        maturity = wanted * (1 + curve.rate(maturity))
    exempt = lines["rating"].str.lower() == "government"
    common = lines[["id", "fund", "currency", "held_in"]]
    rest = lines["market_value"] - amounts.sum(axis=1)
    bonds = {"rating": lines["rating"].mask(exempt, ""), "type": np.where(exempt, "government", "corporate")}
    bonds |= {"maturity": maturity, "nominal": amounts["bonds"] / curve.price(maturity)}
    parts: list[tuple[str, pd.Series, dict]] = [
        ("bonds", amounts["bonds"], bonds),
        ("equities", amounts["equities"], {"type": lines["type"]}),
        ("equities", rest.where(rest > 1e-12 * lines["market_value"], 0.0), {"type": "type2"}),
        ("property", amounts["property"], {}),
        ("investment_funds", amounts["cash"], {"distributing": 0}),
    ]
    return [
        Source(table, funds.name, new_lines(table, common.assign(market_value=value, **terms)[value > 0]))
        for table, value, terms in parts
    ]


def _by_lines(folder: CaseFolder, portfolio: Source, fund: Mapping | pd.Series, curve: Curve) -> list[Source]:
    """What the lines leave of the net assets is type 2 equity, and cash if it is only rounding or is negative."""
    lines, value, owner = portfolio.lines, fund["market_value"], {name: fund[name] for name in ("fund", "held_in")}
    held = lines.assign(market_value=lines["market_value"] * value, nominal=lines["nominal"] * value, **owner)
    sources, cash = classed(folder, portfolio._replace(lines=held), curve)
    rest = 1 - lines["market_value"].sum()
    table = "equities" if rest > _ROUNDING else "investment_funds"
    if table == "equities":
        folder.warn(f"{portfolio.name}: its lines leave out {rest:.1%} of the fund, which is type 2 equity.")
    left = {"market_value": [rest * value], "type": "type2" if table == "equities" else "", "distributing": 0}
    in_cash = cash[["fund", "held_in", "currency", "market_value"]].assign(distributing=0)
    return [
        *(source._replace(lines=source.lines.assign(book_value=0.0)) for source in sources),
        Source("investment_funds", portfolio.name, new_lines("investment_funds", in_cash)),
        Source(table, portfolio.name, new_lines(table, owner | left)),
    ]


def unit_mix(folder: CaseFolder, portfolio: Source, curve: Curve) -> UnitMix:
    """Units keep a mix of classes, not lines. Its bonds have one maturity: the mean date of the lines' flows."""
    sources = _by_lines(folder, portfolio, {"market_value": 1.0, "fund": "", "held_in": "units"}, curve)
    bonds, equities, estate, cash = (
        pd.concat([source.lines for source in sources if source.table == table])
        for table in (*CLASSES[:-1], "investment_funds")
    )
    shares = np.maximum([lines["market_value"].sum() for lines in (bonds, equities, estate, cash)], 0)
    abroad = sum(lines["market_value"][~in_euros(lines)].sum() for lines in (bonds, equities, estate, cash))
    mix: dict = dict(zip(CLASSES, shares / shares.sum(), strict=True)) | {"foreign": np.clip(abroad, 0, 1)}
    if len(equities):
        mix["type2_equities"] = np.average(equities["type"] == "type2", weights=equities["market_value"])
    if len(bonds):
        flows = Bonds.of(bonds, np.zeros(0)).to_worst(curve).promised(curve)
        values = flows.scaled_to(bonds["market_value"].to_numpy(), curve).discounted(curve)
        ratings = bonds["rating"].replace("", "NR").mask(issuer_kinds(bonds) == "government", "government")
        mix["bond_maturity"] = max(round(np.average(values.time, weights=values.amount)), 1)
        mix["bond_ratings"] = (bonds["market_value"].groupby(ratings.to_numpy()).sum() / shares[0]).clip(0, 1).to_dict()
    return UnitMix(**mix)
