"""Reading all the tables of the `assets` section."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.assets.lines import COLUMNS, new_lines
from alm.assets.portfolio import CLASSES, Portfolio
from alm.assets.ratings import in_euros, quality_step, quality_steps
from alm.case import layouts
from alm.curves.curve import Curve
from alm.errors import InputError, suggestion
from alm.files.folder import CaseFolder
from alm.files.tables import read_table
from alm.loading.assets.bonds import bond_lines, check_terms
from alm.loading.assets.checks import check_lines, check_repeated_ids
from alm.loading.assets.cic import classed
from alm.loading.assets.derivatives import derivative_lines
from alm.loading.assets.funds import looked_through, unit_mix
from alm.loading.assets.inventory import read_inventory
from alm.loading.assets.source import Source
from alm.loading.assets.tpt import read_portfolios
from alm.loading.products import check_words
from alm.settings.products import UnitMix
from alm.settings.root import Settings

MOST_BY_SHARES = 0.2
"""Of the assets (Art. 84(3))."""


class Assets(NamedTuple):
    portfolio: Portfolio
    settings: Settings  # with the cash of the inventory in each fund, and the mixes that name a portfolio filled in
    own_tables: list[Source]  # the user's, of lines held directly
    listed: list[Source]  # those of the inventory


def read_assets(folder: CaseFolder, settings: Settings, curve: Curve) -> Assets:
    """`curve` is the basic one. A table that has problems is left out, and they are noted in `folder`."""
    given = settings.assets
    read = (folder.attempt(_own_table, folder, settings, table, curve) for table in layouts.ASSETS)
    own, held = [source for source in read if source], list[Source]()
    portfolios = folder.attempt(read_portfolios, folder, given.look_through) or {}
    funds = [source for source in own if source.table == "investment_funds"]
    own = [source for source in own if source.table != "investment_funds"]
    listed, cash = list[Source](), pd.Series(dtype=float)
    if given.inventory and not folder.problems:
        found = folder.attempt(_inventory, folder, settings, curve, own + funds)
        listed, more_funds, cash = found or (listed, [], cash)
        funds += more_funds
    for source in funds if not folder.problems else ():
        held += looked_through(folder, source, portfolios, curve)
    for source in (*own, *listed, *held):
        check_lines(folder, settings, source)

    tables = {}
    for table in COLUMNS:
        parts = [source.lines for source in (*own, *listed, *held) if source.table == table and len(source.lines)]
        tables[table] = pd.concat(parts or [new_lines(table, {})], ignore_index=len(parts) > 1)
    total = given.cash + sum(fund.cash for fund in settings.funds.values()) + float(cash.sum())
    portfolio = Portfolio(total, **tables)
    with_cash = {
        name: own.model_copy(update={"cash": own.cash + cash[name]})
        for name, own in settings.funds.items()
        if name in cash
    }
    settings = settings.model_copy(update={"funds": settings.funds | with_cash})
    if not folder.problems:
        _check_use(folder, settings, portfolio, funds, portfolios)
        settings = folder.attempt(_with_unit_mixes, folder, settings, portfolios, curve) or settings
    return Assets(portfolio, settings, own, listed)


def _own_table(folder: CaseFolder, settings: Settings, table: str, curve: Curve) -> Source | None:
    if not (file := getattr(settings.assets, table)):
        return None
    source, known = Source(table, str(file), read_table(folder, file, layouts.ASSETS[table])), len(folder.problems)
    check_words(folder, settings, source.name, source.lines)
    check_repeated_ids(folder, source)
    if table == "bonds":
        check_terms(folder, source)
        return source._replace(lines=bond_lines(folder, source, curve)) if len(folder.problems) == known else None
    if table == "investment_funds":  # its `type` is that of its equities
        check_lines(folder, settings, Source("equities", source.name, source.lines.assign(rating="")))
    if table == "derivatives":
        return source._replace(lines=derivative_lines(folder, source))
    return source if table == "investment_funds" else source._replace(lines=new_lines(table, source.lines))


def _inventory(
    folder: CaseFolder, settings: Settings, curve: Curve, own: list[Source]
) -> tuple[list[Source], list[Source], pd.Series]:
    """Its lines, its investment funds, and its cash in euros by fund. Cash in another currency is a fund of that."""
    replaced = [key for source in own for key in zip(source.lines["fund"], source.lines["id"].str.upper(), strict=True)]
    listed = read_inventory(folder, settings.assets.inventory, curve, replaced)
    check_words(folder, settings, listed.name, listed.lines)
    folder.raise_problems()
    lines = listed.lines
    is_fund = (lines["cic"].str[2] == "4") & (lines["market_value"] > 0)
    sources, cash = classed(folder, listed._replace(lines=lines[~is_fund]), curve)
    other = (cash["rating"] != "") & (quality_steps(cash) != quality_step(settings.solvency.cash_rating))
    why = "all cash is taken to be at one bank of `solvency.cash_rating`, which is not this rating."
    listed._replace(lines=cash).warn(folder, other, why)
    abroad = ~in_euros(cash) & (cash["market_value"] > 0)
    funds = pd.concat([lines[is_fund], cash[abroad].assign(cash=1.0, book_value=cash["market_value"][abroad])])
    columns = {
        c.name: c.default for c in layouts.INVESTMENT_FUNDS if c.name not in funds or c.name in ("type", "rating")
    }
    funds = listed._replace(table="investment_funds", lines=funds.assign(**columns))
    return sources, [funds] * bool(len(funds.lines)), cash[~abroad].groupby("fund")["market_value"].sum()


def _mixes(settings: Settings) -> dict[str, UnitMix]:
    units = settings.assumptions.unit_linked
    return {"": units.mix} | units.mixes


def _check_use(
    folder: CaseFolder, settings: Settings, assets: Portfolio, funds: list[Source], portfolios: dict[str, Source]
) -> None:
    ids = {name.upper() for source in funds for name in source.lines["id"]}
    if unused := portfolios.keys() - ids - {(mix.look_through or "").upper() for mix in _mixes(settings).values()}:
        folder.warn(f"assets.look_through: no investment fund and no mix has the id {', '.join(sorted(unused))}.")
    by_shares = 0.0
    for lines in (source.lines for source in funds):
        shares = lines[list(CLASSES)].sum(axis=1).where(~lines["id"].str.upper().isin(portfolios), 0.0)
        by_shares += float(np.minimum(shares, 1) @ lines["market_value"])
    if funds and by_shares > MOST_BY_SHARES * assets.total("market_value") > 0:
        folder.warn(
            f"assets.investment_funds: {by_shares / assets.total('market_value'):.0%} of the euro assets are given by "
            f"shares of classes. Article 84(3) allows that for {MOST_BY_SHARES:.0%} at most: give more lines."
        )


def _with_unit_mixes(folder: CaseFolder, settings: Settings, portfolios: dict[str, Source], curve: Curve) -> Settings:
    mixes = _mixes(settings)
    for name, mix in mixes.items():
        if (wanted := mix.look_through) is None:
            continue
        key = f"assumptions.unit_linked.{f'mixes.{name}' if name else 'mix'}.look_through"
        if wanted.upper() not in portfolios:
            cure = suggestion(wanted.upper(), portfolios) if portfolios else "Name its template there."
            raise InputError(f"{key}: no portfolio '{wanted}' is in assets.look_through. {cure}")
        mixes[name] = unit_mix(folder, portfolios[wanted.upper()], curve)
    if mixes == _mixes(settings):
        return settings
    units = settings.assumptions.unit_linked.model_copy(update={"mix": mixes.pop(""), "mixes": mixes})
    return settings.model_copy(update={"assumptions": settings.assumptions.model_copy(update={"unit_linked": units})})
