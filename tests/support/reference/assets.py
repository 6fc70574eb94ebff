"""One object a bond, and one pair of numbers a lot."""

import numpy as np
from scipy.optimize import brentq


def solve_rate(flows, value):
    years = np.arange(1, len(flows) + 1)
    return brentq(lambda r: flows @ (1 + r) ** -years / value - 1, -0.9, 9, xtol=1e-16, rtol=1e-15)


class Bond:
    """`books` holds its book value now and at each coming year end."""

    def __init__(self, flows, books, linked=False):
        self.flows, self.books, self.linked = flows, np.r_[books, 0], linked

    @classmethod
    def held(cls, flows, book, linked):
        rate, books = solve_rate(flows, book), [book]
        for flow in flows[:-1]:
            books.append(books[-1] * (1 + rate) - flow)
        return cls(flows, books, linked)

    @property
    def book(self):
        return self.books[0]


class Assets:
    def __init__(self, case, scenarios, number):
        self.rules, self.cash, self.bonds, self.t = case.settings.fund, case.assets.cash, [], 0
        self.prices = {False: scenarios.zero_price[number]}
        if scenarios.indexed_zero_price is not None:
            self.prices[True] = scenarios.indexed_zero_price[number]
        self.solvent = np.zeros(scenarios.zero_price.shape[2])
        for line in case.assets.bonds.itertuples():
            flows, linked = np.full(int(line.maturity), line.nominal * line.coupon), line.indexation == "prices"
            flows[-1] += line.nominal
            values = flows * self.prices[linked][0, : len(flows)]
            self.bonds.append(Bond.held(flows * line.market_value / values.sum(), line.book_value, linked))
            spread = max(solve_rate(values, line.market_value), 0)
            self.solvent += line.market_value * (1 + spread) ** -np.arange(1.0, len(self.solvent) + 1)
        self.solvent = (
            self.solvent / self.bond_value() if self.rules.keep_rating_mix and self.bonds else self.solvent * 0 + 1
        )
        if mix := self.rules.new_bonds.values():
            years = np.arange(1, len(self.solvent) + 1)
            spreads = [
                np.interp(years, *zip(*sorted(own.spreads.items()), strict=True)) if own.spreads else 0 for own in mix
            ]
            self.solvent = sum(own.share / (1 + spread) ** years for own, spread in zip(mix, spreads, strict=True))
        fixed = self.fixed_values()
        self.duration = fixed @ np.arange(1, len(fixed) + 1) / fixed.sum() if fixed.any() else 0
        lines = {"equities": case.assets.equities, "property": case.assets.property}
        self.lots = {  # market value, cost less the PDD, and the PDD
            name: table[["market_value", "book_value", "pdd"]].to_numpy(dtype=float, copy=True)
            for name, table in lines.items()
        }
        self.pro_rata = self.rules.equity_sales == "pro_rata"
        self.spread = {name: lots[:, 0] / lots[:, 0].sum() for name, lots in self.lots.items()}

    def value(self, bond):
        return bond.flows @ self.prices[bond.linked][self.t, : len(bond.flows)]

    def fixed_values(self):
        values = np.zeros(len(self.solvent))
        for bond in self.bonds:
            values[: len(bond.flows)] += 0 if bond.linked else bond.flows
        return values * self.prices[False][self.t]

    def bond_value(self):
        return sum(map(self.value, self.bonds))

    def index_totals(self):
        return sum(lots[:, :2].sum(axis=0) for lots in self.lots.values())

    def market(self):
        return self.cash + self.bond_value() + self.index_totals()[0]

    def book(self):
        return self.cash + sum(bond.book for bond in self.bonds) + self.index_totals()[1]

    def collect_coupons(self, rise_in_prices):
        income, self.t = 0.0, self.t + 1
        for bond in self.bonds:
            rise = rise_in_prices if bond.linked else 1
            income += (bond.flows[0] + bond.books[1]) * rise - bond.book
            self.cash += bond.flows[0] * rise
            bond.books, bond.flows = bond.books[1:] * rise, bond.flows[1:] * rise
        self.bonds = [bond for bond in self.bonds if len(bond.flows)]
        return income

    def trade_index(self, name, wanted):
        lots, gain = self.lots[name], 0.0
        to_sell = lots[:, 0].sum() - wanted
        self.cash += to_sell
        if self.pro_rata and len(lots):
            if to_sell <= 0:
                lots[:, :2] -= to_sell * self.spread[name][:, None]
                return 0.0
            share = to_sell / lots[:, 0].sum()
            gain = share * (lots[:, 0] - lots[:, 1]).sum()
            lots *= 1 - share
            return gain
        if to_sell < 0:
            self.lots[name], self.spread[name] = np.vstack([lots, [-to_sell, -to_sell, 0]]), np.ones(1)
        for lot in lots[:: -1 if self.rules.equity_sales == "lifo" else 1] if to_sell > 0 else ():
            share = min(max(to_sell, 0) / lot[0], 1) if lot[0] else 1
            gain, to_sell = gain + share * (lot[0] - lot[1]), to_sell - share * lot[0]
            lot *= 1 - share
        return gain

    def realise(self, name, share=1.0, at_most=np.inf):
        """Sell and buy back: one lot after the other, or the same share of them all."""
        booked, lots = 0.0, self.lots[name]
        for sold in [lots] if self.pro_rata else lots[:, None]:
            if (unrealised := (sold[:, 0] - sold[:, 1]).sum()) > 1e-12 * sold[:, 0].sum():
                part = min(share, (at_most - booked) / unrealised)
                sold[:, 1] += part * (sold[:, 0] - sold[:, 1])
                sold[:, 2] *= 1 - part
                booked += part * unrealised
        return booked

    def write_down(self):
        added = 0.0
        for lot in (lot for lots in self.lots.values() for lot in lots) if self.rules.pdd else ():
            cost, rule = lot[1] + lot[2], self.rules.pdd
            needed = (cost - lot[0]) * (1 - rule.recovery) * (lot[0] < (1 - rule.threshold) * cost)
            added, lot[1], lot[2] = added + needed - lot[2], cost - needed, needed
        return added

    def par_flows(self, maturity):
        solvent, prices = self.solvent[:maturity], self.prices[False][self.t, :maturity]
        flows = solvent * (1 - solvent[-1] * prices[-1]) / (solvent @ prices)
        flows[-1] += solvent[-1]
        return flows

    def purchases(self, amount):
        """Shares by maturity."""
        if not (self.rules.keep_duration and self.duration):
            return {self.rules.reinvestment_maturity: 1}
        held, years = self.fixed_values(), np.arange(1, len(self.solvent) + 1)
        wanted = (self.duration * (held.sum() + amount) - held @ years) / amount
        durations = [self.par_flows(m) * self.prices[False][self.t, :m] @ years[:m] for m in years]
        enough = next((m for m in years if durations[m - 1] >= wanted), None)
        if enough in (None, 1):
            return {enough or years[-1]: 1}
        longer = (wanted - durations[enough - 2]) / (durations[enough - 1] - durations[enough - 2])
        return {enough: longer, enough - 1: 1 - longer}

    def trade_bonds(self, wanted):
        held, gain = self.bond_value(), 0.0
        self.cash -= wanted - held
        for maturity, share in self.purchases(wanted - held).items() if wanted > held else ():
            if share:
                amount = (wanted - held) * share  # it stays at par, less what has defaulted
                self.bonds.append(
                    Bond(self.par_flows(maturity) * amount, np.r_[1, self.solvent[: maturity - 1]] * amount)
                )
        turns = [self.bonds]
        if self.rules.bond_sales == "shortest_first":
            turns = [[bond for bond in self.bonds if len(bond.flows) == years] for years in range(1, 101)]
        if self.rules.bond_sales == "lifo":
            turns = [[bond] for bond in reversed(self.bonds)]
        for bonds in turns if wanted < held else ():
            value = sum(map(self.value, bonds))
            share, held = min((held - wanted) / value, 1) if value else 0, max(held - value, wanted)
            for bond in bonds:
                gain += share * (self.value(bond) - bond.book)
                bond.flows, bond.books = bond.flows * (1 - share), bond.books * (1 - share)
        return gain
