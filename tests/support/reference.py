"""A plain projection of one scenario, policy by policy and bond by bond, written from the method note.

It shares no formula with the engine: it takes only the tables and settings as they were read.
"""

from collections import defaultdict

import numpy as np
from scipy.optimize import brentq


def death_rate(mortality, sex, age, years_on):
    table = mortality.female if sex == "F" else mortality.male
    generation = min(max(mortality.calendar_year - age - table.first_generation, 0), len(table.rates) - 1)
    q = table.rates[generation, age + years_on] if age + years_on < table.rates.shape[1] else 1.0
    return 1.0 if np.isnan(q) else q


def death_rates(mortality, sexes, ages, years=260):
    return np.array(
        [[death_rate(mortality, s, int(a), k) for k in range(years)] for s, a in zip(sexes, ages, strict=True)]
    ).reshape(-1, years)


def life_annuity(q, rate):
    """One euro a year in arrears, on (policy,), for lives whose coming death rates are `q`."""
    return (np.cumprod(1 - q, axis=1) * (1 + rate[:, None]) ** -np.arange(1, q.shape[1] + 1)).sum(axis=1)


class Savers:
    def __init__(self, case):
        rows = case.model_points.get("savings")
        get = lambda name: np.array([]) if rows is None else rows[name].to_numpy().copy()  # noqa: E731
        self.account, self.count, self.term = get("reserve"), get("count"), get("term")
        self.guarantee, self.share, self.fee = get("guaranteed_rate"), get("profit_share"), get("fee")
        self.age, self.seniority = get("age").astype(int), get("seniority").astype(int)
        self.served = get("last_served_rate")
        self.q = death_rates(case.basis.mortality, get("sex"), self.age)
        self.lapses, self.law = case.basis.lapses.rates, case.settings.assumptions.lapse.dynamic

    def lapse_rate(self, t, expected_rate):
        ages, seniorities = self.lapses.shape
        rate = self.lapses[np.minimum(self.age + t - 1, ages - 1), np.minimum(self.seniority + t - 1, seniorities - 1)]
        if law := self.law:
            corners = [law.alpha, law.beta, law.gamma, law.delta], [law.ceiling, 0, 0, law.floor]
            rate = rate + np.nan_to_num(np.interp(self.served - expected_rate, *corners))
        return np.clip(rate, 0, 1)


class Annuitants:
    """Each row is in one of three states: both alive, the annuitant alone, the spouse alone."""

    def __init__(self, case):
        rows = case.model_points.get("annuities")
        get = lambda name: np.array([]) if rows is None else rows[name].to_numpy().copy()  # noqa: E731
        self.annuity, self.count, self.reversion = get("annuity"), get("count"), get("reversion")
        self.rate, self.share, self.fee = get("technical_rate"), get("profit_share"), get("fee")
        lives = (get("sex"), get("age")), (get("spouse_sex"), np.nan_to_num(get("spouse_age"), nan=100))
        self.q = [death_rates(case.basis.annuitant_mortality, *life) for life in lives]
        self.reserving_q = [death_rates(case.basis.reserving_mortality, *life) for life in lives]
        self.both = (self.reversion > 0).astype(float)
        self.alone, self.widowed = 1 - self.both, 0 * self.both

    def reserve(self, t):
        q_x, q_y = (q[:, t:] for q in self.reserving_q)
        a_x, a_y, a_xy = (life_annuity(q, self.rate) for q in (q_x, q_y, q_x + q_y - q_x * q_y))
        couple = a_x + self.reversion * (a_y - a_xy)
        return self.annuity * (self.both * couple + self.alone * a_x + self.widowed * self.reversion * a_y)

    def live_through(self, t):
        """Returns the payment at the end of year t."""
        q_x, q_y = (q[:, t - 1] for q in self.q)
        self.alone = (self.alone + self.both * q_y) * (1 - q_x)
        self.widowed = (self.widowed + self.both * q_x) * (1 - q_y)
        self.both = self.both * (1 - q_x) * (1 - q_y)
        return self.annuity * (self.both + self.alone + self.reversion * self.widowed)


class Bond:
    def __init__(self, flows, book):
        self.flows, self.book = np.array(flows, dtype=float), book
        years = np.arange(1, len(flows) + 1)
        self.rate = brentq(lambda r: self.flows @ (1 + r) ** -years / book - 1, -0.9, 9, xtol=1e-16, rtol=1e-15)

    def value(self, prices):
        return self.flows @ prices[: len(self.flows)]


class Assets:
    def __init__(self, case, prices):
        self.cash, self.bonds = case.assets.cash, []
        for line in case.assets.bonds.itertuples():
            flows = np.full(line.maturity, line.nominal * line.coupon)
            flows[-1] += line.nominal
            self.bonds.append(Bond(flows * line.market_value / (flows @ prices[: line.maturity]), line.book_value))
        lines = {"equities": case.assets.equities, "property": case.assets.property}
        self.value = {name: table["market_value"].sum() for name, table in lines.items()}
        self.cost = {name: table["book_value"].sum() for name, table in lines.items()}

    def bond_value(self, prices):
        return sum(bond.value(prices) for bond in self.bonds)

    def market(self, prices):
        return self.cash + self.bond_value(prices) + sum(self.value.values())

    def book(self):
        return self.cash + sum(bond.book for bond in self.bonds) + sum(self.cost.values())

    def collect_coupons(self):
        income = 0.0
        for bond in self.bonds:
            income += bond.book * bond.rate
            self.cash += bond.flows[0]
            bond.book, bond.flows = bond.book * (1 + bond.rate) - bond.flows[0], bond.flows[1:]
        self.bonds = [bond for bond in self.bonds if len(bond.flows)]
        return income

    def trade_index(self, name, wanted):
        bought = wanted - self.value[name]
        cost = bought if bought >= 0 else self.cost[name] * bought / self.value[name]
        self.value[name], self.cost[name], self.cash = wanted, self.cost[name] + cost, self.cash - bought
        return cost - bought

    def trade_bonds(self, wanted, prices, maturity):
        held, gain = self.bond_value(prices), 0.0
        self.cash -= wanted - held
        if wanted > held:
            flows = np.full(maturity, (1 - prices[maturity - 1]) / prices[:maturity].sum())
            flows[-1] += 1
            self.bonds.append(Bond(flows * (wanted - held), wanted - held))
        elif held:
            for bond in self.bonds:
                gain += (1 - wanted / held) * (bond.value(prices) - bond.book)
                bond.flows, bond.book = bond.flows * wanted / held, bond.book * wanted / held
        return gain


class Reference:
    def __init__(self, case, scenarios, number):
        self.case, self.rules, self.expenses = case, case.settings.fund, case.settings.assumptions.expenses
        self.prices, self.inflation = scenarios.zero_price[number], scenarios.inflation[number]
        self.indices = {"equities": scenarios.equity[number], "property": scenarios.property[number]}
        self.savers, self.annuitants, self.assets = Savers(case), Annuitants(case), Assets(case, self.prices[0])
        self.ppe = [0.0] * (8 - len(self.rules.ppe)) + list(self.rules.ppe)
        self.capitalisation_reserve = self.rules.capitalisation_reserve
        self.negligible = 1e-12 * (self.assets.market(self.prices[0]) + self.provisions(0) - sum(self.ppe))
        self.out = defaultdict(lambda: np.zeros(case.settings.horizon + 1))

    def provisions(self, t):
        return self.savers.account.sum() + self.annuitants.reserve(t).sum() + sum(self.ppe)

    def rate(self, rule, t):
        maturity, spread = (rule.maturity, rule.spread) if rule else (10, 0)
        return self.prices[t, maturity - 1] ** (-1 / maturity) - 1 + spread

    def run(self):
        """Flows and reserves by name, on (year,)."""
        horizon = self.case.settings.horizon
        for t in range(1, horizon + 1):
            self.year(t)
        owed, book, market = self.provisions(horizon), self.assets.book(), self.assets.market(self.prices[horizon])
        backing = owed / max(book, owed) if max(book, owed) > self.negligible else 0
        payout = owed + self.rules.terminal_gain_share * max(market - book, 0) * backing
        self.out["terminal_payout"][horizon] += payout
        self.out["shareholder_flow"][horizon] += market - payout
        return dict(self.out)

    def year(self, t):
        savers, annuitants, assets, out = self.savers, self.annuitants, self.assets, self.out
        opening_provisions, opening_book = self.provisions(t - 1), assets.book()
        opening_savings, opening_annuities = savers.account.sum(), annuitants.reserve(t - 1)
        opening_reserve = self.capitalisation_reserve

        outgo = self.mid_year(t, opening_savings + opening_annuities.sum())
        mean_provisions = opening_provisions - (opening_savings - savers.account.sum()) / 2
        mean_book = max(opening_book - outgo / 2, mean_provisions)
        income = self.markets(t, outgo)
        payments = annuitants.live_through(t)
        assets.cash -= payments.sum()
        income += self.rebalance(t)

        left = annuitants.reserve(t)
        mortality_result = (opening_annuities * (1 + annuitants.rate) - payments - left).sum()
        interest = out["deaths"][t] + out["lapses"][t] - (opening_savings - savers.account.sum())
        interest += opening_annuities @ annuitants.rate
        per_euro = 1 / mean_book if mean_book > self.negligible else 0
        self.share_profits(t, income, per_euro, mean_provisions, interest, mortality_result)

        ending = savers.term == t
        out["annuities"][t], out["maturities"][t] = payments.sum(), savers.account[ending].sum()
        assets.cash -= out["maturities"][t]
        savers.account[ending], savers.count[ending] = 0, 0

        # The result is the change in net book assets, not a sum of margins as in the engine.
        net = assets.book() - self.provisions(t) - self.capitalisation_reserve
        result = net - (opening_book - opening_provisions - opening_reserve)
        out["tax"][t] = self.rules.tax_rate * max(result, 0)
        out["shareholder_flow"][t] = result - out["tax"][t]
        assets.cash -= result
        out["savings_reserve"][t], out["annuity_reserve"][t] = savers.account.sum(), annuitants.reserve(t).sum()
        out["ppe"][t], out["capitalisation_reserve"][t] = sum(self.ppe), self.capitalisation_reserve

    def mid_year(self, t, reserves):
        savers, annuitants, out = self.savers, self.annuitants, self.out
        heads = savers.count.sum() + annuitants.count @ (annuitants.both + annuitants.alone + annuitants.widowed)
        unit = self.expenses.per_policy * (1 + self.expenses.inflation) ** (t - 1)
        unit *= self.inflation[t - 1] if self.expenses.indexation == "prices" else 1
        out["expenses"][t] = unit * heads + self.expenses.on_reserve * reserves
        expected = self.rate(self.case.settings.assumptions.lapse.expected_rate or self.rules.target_rate, t - 1)
        q, lapse = savers.q[:, t - 1], savers.lapse_rate(t, expected)
        value = savers.account * np.sqrt(1 + savers.guarantee)
        out["deaths"][t], out["lapses"][t] = value @ q, value @ ((1 - q) * lapse)
        savers.account *= (1 - q) * (1 - lapse)
        savers.count *= (1 - q) * (1 - lapse)
        return out["deaths"][t] + out["lapses"][t] + out["expenses"][t]

    def markets(self, t, outgo):
        assets, one_year = self.assets, 1 / self.prices[t - 1, 0]
        income = assets.cash * (one_year - 1) - outgo * (np.sqrt(one_year) - 1)
        assets.cash += income - outgo
        models = {"equities": self.case.settings.scenarios.equity, "property": self.case.settings.scenarios.property}
        for name, index in self.indices.items():
            assets.value[name] *= index[t] / index[t - 1]
            paid = assets.value[name] * models[name].dividend_yield
            assets.value[name], assets.cash, income = assets.value[name] - paid, assets.cash + paid, income + paid
        return income + assets.collect_coupons()

    def rebalance(self, t):
        assets, shares = self.assets, self.rules.allocation
        total = max(assets.market(self.prices[t]) - self.savers.account[self.savers.term == t].sum(), 0)
        gains = sum(assets.trade_index(name, getattr(shares, name) * total) for name in self.indices)
        self.capitalisation_reserve += assets.trade_bonds(
            shares.bonds * total, self.prices[t], self.rules.reinvestment_maturity
        )
        gains += min(self.capitalisation_reserve, 0)
        self.capitalisation_reserve = max(self.capitalisation_reserve, 0)
        return gains

    def share_profits(self, t, income, per_euro, mean_provisions, interest, mortality_result):
        savers, annuitants, assets, expenses = self.savers, self.annuitants, self.assets, self.out["expenses"][t]
        base, sharing = annuitants.reserve(t) / (1 + annuitants.rate), annuitants.share > 0
        saver_rate = np.maximum(savers.guarantee, savers.share * income * per_euro - savers.fee)
        annuity_rate = np.maximum(annuitants.rate, annuitants.share * income * per_euro - annuitants.fee)
        annuity_rate = np.where(sharing, annuity_rate, annuitants.rate)
        given = interest + savers.account @ saver_rate + base @ (annuity_rate - annuitants.rate)

        target = self.rules.target_rate
        gaps = np.maximum(self.rate(target, t) - saver_rate, 0) if target else 0 * saver_rate
        need, bonus = savers.account @ gaps, self.ppe.pop(0)
        for vintage, amount in enumerate(self.ppe):
            taken = min(amount, max(need - bonus, 0))
            self.ppe[vintage], bonus = amount - taken, bonus + taken
        for name in self.indices:
            taken = min(max(assets.value[name] - assets.cost[name], 0), max(need - bonus, 0))
            assets.cost[name], income, given, bonus = (
                assets.cost[name] + taken,
                income + taken,
                given + taken,
                bonus + taken,
            )
        theirs = income * per_euro * mean_provisions
        taken = min(max(theirs + mortality_result - expenses - given, 0), max(need - bonus, 0))
        given, bonus = given + taken, bonus + taken

        fees = savers.account @ savers.fee + base @ annuitants.fee
        technical = fees + mortality_result - expenses
        minimum = 0.85 * theirs + (0.9 if technical > 0 else 1) * technical
        self.ppe.append(max(minimum - (given + fees), 0) if self.rules.legal_minimum else 0.0)

        rest, accounts = max(bonus - need, 0), savers.account.sum() + base[sharing].sum()
        if accounts <= self.negligible:
            self.out["terminal_payout"][t] += rest
            assets.cash -= rest
        flat = rest / accounts if accounts > self.negligible else 0
        savers.served = saver_rate + gaps * (min(bonus / need, 1) if need > 0 else 0) + flat
        savers.account *= 1 + savers.served
        annuitants.annuity *= (1 + annuity_rate + flat * sharing) / (1 + annuitants.rate)
