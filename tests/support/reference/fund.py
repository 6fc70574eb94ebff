"""The year of one fund."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from tests.support.reference.assets import Assets
from tests.support.reference.policies import Annuitant, Cover, Saver, UnitHolder, on_reserve

WORKINGS = ("technical", "interest", "left", "term_premiums")


def costs_of(policy):
    return policy.case.settings.assumptions.expenses


class Reference:
    def __init__(self, case, scenarios, number, fund=""):
        def seen_by(row):
            """The case with the assumptions of the row's segment alone."""
            name = getattr(row, "segment_key", "")
            settings = case.settings.model_copy(update={"assumptions": case.settings.assumptions.by_segment()[name]})
            return replace(case, basis=case.basis.of(name), settings=settings)

        def rows(product):
            table = case.model_points.get(product)
            return [] if table is None else list(table[table["fund"] == fund].itertuples())

        self.case, self.rules = case, case.settings.fund
        self.prices, self.inflation = scenarios.zero_price[number], scenarios.inflation[number]
        self.indices = {"equities": scenarios.equity[number], "property": scenarios.property[number]}
        self.savers = [Saver(seen_by(row), row) for row in rows("savings")]
        self.holders = [UnitHolder(seen_by(row), row) for row in rows("unit_linked")]
        self.annuitants = [Annuitant.of(seen_by(row), row) for row in rows("annuities") + rows("deferred_annuities")]
        self.annuitants += [Cover(seen_by(row), row) for row in rows("covers")]
        self.assets, rules = Assets(case, scenarios, number), self.rules
        self.ppe = [0.0] * (8 - len(rules.ppe)) + list(rules.ppe)
        self.capitalisation_reserve, self.pre = rules.capitalisation_reserve, rules.pre.opening if rules.pre else 0.0
        self.losses = rules.tax_losses.opening if rules.tax_losses else 0.0
        self.debit, self.has_lost = getattr(rules.crediting, "debit", 0.0), False
        self.legal_debit = rules.legal_debit
        self.negligible = 1e-12 * (self.assets.market() + self.provisions(0) - sum(self.ppe))

    def provisions(self, t):
        return sum(s.account for s in self.savers) + sum(a.reserve(t) for a in self.annuitants) + sum(self.ppe)

    def net_assets(self, t):
        return self.assets.book() - self.provisions(t) - self.capitalisation_reserve - self.pre

    def per(self, base):
        return 1 / base if base > self.negligible else 0.0

    def rate(self, rule, t):
        model, m = (rule.model, getattr(rule, "maturity", 0)) if rule else ("market", 10)
        if model == "constant":
            return rule.rate
        rates = list(self.prices[: t + 1, m - 1] ** (-1 / m) - 1)
        if model == "forward":
            rates = [(self.case.curve.price(t) / self.case.curve.price(t + m)) ** (1 / m) - 1]
        if model == "moving_average":
            known = [*rule.history, *rates]
            rates = [np.mean((known[:1] * rule.years + known)[-rule.years :])]
        return rates[-1] + (rule.spread if rule else 0)

    def run(self):
        """Flows and reserves by name, on (year from 1)."""
        horizon = self.case.settings.horizon
        years = [self.year(t) for t in range(1, horizon + 1)]
        owed, book, market = self.provisions(horizon), self.assets.book(), self.assets.market()
        sharing = owed - sum(a.reserve(horizon) for a in self.annuitants if not (a.share or self.rules.legal_minimum))
        payout = owed + self.rules.terminal_gain_share * max(market - book, 0) * sharing * self.per(max(book, owed))
        years[-1]["terminal_payout"] += payout
        years[-1]["shareholder_flow"] += market - payout
        return {name: np.array([year[name] for year in years]) for name in set().union(*years) - set(WORKINGS)}

    def year(self, t):
        assets, rules, year = self.assets, self.rules, defaultdict(float)
        opening_net = self.net_assets(t - 1)
        year["expenses"] = sum(on_reserve(s.case, t) * s.account for s in self.savers)
        year["expenses"] += sum(on_reserve(a.case, t) * a.reserve(t - 1) for a in self.annuitants)
        working = [a.reserve(t - 1) - a.open_year(t, year) for a in self.annuitants]
        assets.cash += year["cover_premiums"] - year["annuities_in_advance"]
        owed, book = sum(working) + sum(s.account for s in self.savers) + sum(self.ppe), assets.book()

        reserves = [*working, *(s.account for s in self.savers)]
        rates = [costs_of(policy).on_assets for policy in (*self.annuitants, *self.savers)]
        on_assets = np.dot(rates, reserves) / sum(reserves) if self.per(sum(reserves)) else costs_of(self).on_assets
        outgo = self.mid_year(t, on_assets * owed * self.per(max(book, owed)), year)
        mean_provisions = owed - year["left"] / 2
        mean_book = max(book - outgo / 2, mean_provisions)
        income = self.markets(t, outgo)

        interest = sum(reserve * a.rate for reserve, a in zip(working, self.annuitants, strict=True))
        self.annuitants = [part for a in self.annuitants for part in a.live_through(t, year)]
        paid = year["annuities"] + year["death_claims"] + year["maturities"] + year["annuity_lapses"]
        assets.cash -= paid
        year["interest"] += interest
        year["technical"] += sum(working) + interest - paid - sum(a.reserve(t) for a in self.annuitants)

        reserve = self.capitalisation_reserve
        self.shared_reserve = min(reserve, mean_book - mean_provisions) * rules.share_reserve_income
        income += self.rebalance(t)
        before = year["maturities"]
        self.share_profits(t, income, self.per(mean_book), mean_provisions, year)
        assets.cash += year["unit_linked_result"] - (year["maturities"] - before) - year["social_levies"]

        # The result is the change in net book assets, not a sum of margins as in the engine.
        result = self.net_assets(t) - opening_net
        profit = result + self.capitalisation_reserve - reserve  # gains on bonds are taxable
        taxable = max(profit, 0)
        if limits := rules.tax_losses:
            offset = min(self.losses, taxable, limits.threshold + limits.share * max(taxable - limits.threshold, 0))
            self.losses, taxable = self.losses + max(-profit, 0) - offset, taxable - offset
        year["tax"] = rules.tax_rate * taxable
        year["shareholder_flow"] = 0.0 if rules.mutual else result - year["tax"]
        assets.cash -= year["tax"] + year["shareholder_flow"]
        year["savings_reserve"] = sum(s.account for s in self.savers)
        year["annuity_reserve"] = sum(a.reserve(t) for a in self.annuitants)
        return year | {"ppe": sum(self.ppe), "capitalisation_reserve": self.capitalisation_reserve, "pre": self.pre}

    def unit_cost(self, policy, t):
        costs = costs_of(policy)
        prices = self.inflation[t - 1] if costs.indexation == "prices" else 1
        by_year = policy.in_year(costs.cover_costs, t) if isinstance(policy, Cover) else 0
        return (costs.per_policy + by_year) * (1 + costs.inflation) ** (t - 1) * prices

    def spread(self, saver):
        return saver.case.settings.assumptions.target_spread if self.rules.target_rate else 0

    def mid_year(self, t, cost_on_assets, year):
        rule = self.case.settings.assumptions.lapse.expected_rate
        expected = self.rate(rule or self.rules.target_rate, t - 1)
        for saver in self.savers:
            before, heads = year["deaths"] + year["lapses"], saver.row.count * saver.in_force
            saver.mid_year(t, expected + (0 if rule else self.spread(saver)), year)
            paid = year["deaths"] + year["lapses"] - before
            year["expenses"] += heads * self.unit_cost(saver, t) + costs_of(saver).on_benefits * paid
        for holder in self.holders:
            growth = self.unit_growth(holder.row.mix, t)
            holder.live_through(t, growth, 1 / self.prices[t - 1, 0], self.unit_cost(holder, t), year)
        benefits = year["deaths"] + year["lapses"]
        year["expenses"] += sum(a.heads() * self.unit_cost(a, t) for a in self.annuitants)
        year["investment_expenses"] = cost_on_assets * max(self.assets.market(), 0)
        return benefits + year["expenses"] + year["commissions"] + year["investment_expenses"] - year["premiums"]

    def unit_growth(self, name, t):
        settings = self.case.settings.assumptions.unit_linked
        mix = settings.mixes[name] if name else settings.mix
        bond = np.r_[1, self.prices[t]][mix.bond_maturity - 1] / self.prices[t - 1, mix.bond_maturity - 1]
        indices = sum(getattr(mix, name) * index[t] / index[t - 1] for name, index in self.indices.items())
        return indices + mix.bonds * bond + mix.cash / self.prices[t - 1, 0]

    def markets(self, t, outgo):
        assets, one_year, models = self.assets, 1 / self.prices[t - 1, 0], self.case.settings.scenarios
        income = assets.cash * (one_year - 1) - outgo * (np.sqrt(one_year) - 1)
        for (name, index), model in zip(self.indices.items(), (models.equity, models.property), strict=True):
            grown = assets.lots[name][:, 0] * index[t] / index[t - 1]
            assets.lots[name][:, 0], income = (
                grown * (1 - model.dividend_yield),
                income + grown.sum() * model.dividend_yield,
            )
        assets.cash += income - outgo
        return income + assets.collect_coupons(self.inflation[t] / self.inflation[t - 1])

    def rebalance(self, t):
        assets, rules = self.assets, self.rules
        started = [year for year in rules.allocation_from_year if year <= t]
        shares = rules.allocation_from_year[max(started)] if started else rules.allocation
        total = max(assets.market() - sum(s.account + s.premium for s in self.savers if s.row.term == t), 0)
        gains = sum(
            assets.trade_index(n, getattr(shares, n) * total) + assets.realise(n, rules.automatic_gains)
            for n in self.indices
        )
        on_bonds = assets.trade_bonds(shares.bonds * total)
        beyond = min(self.capitalisation_reserve + on_bonds, 0)
        self.capitalisation_reserve += (on_bonds - beyond) * (1 - rules.tax_rate)
        gains += beyond - assets.write_down()
        if rules.pre:
            loss, before = max(np.diff(assets.index_totals())[0], 0), self.pre
            self.pre = min(loss, before + loss / rules.pre.years)
            gains -= self.pre - before
        return gains

    def share_profits(self, t, income, per_euro, mean_provisions, year):
        savers, annuitants, rules = self.savers, self.annuitants, self.rules
        book_yield = income * per_euro - year["investment_expenses"] * self.per(mean_provisions)
        accounts = np.array([s.base for s in savers])

        def contractual(floor, share, fee):
            if rules.profit_share_of == "excess_yield":
                return floor + share * max(book_yield - fee - floor, 0)
            return max(floor, share * book_yield - fee)

        saver_rate, deferred = np.array([contractual(s.guarantee(t), s.row.profit_share, s.row.fee) for s in savers]), 0
        for n, s in enumerate(savers if rules.contractual_share == "through_ppe" and rules.target_rate else ()):
            above = max(saver_rate[n] - max(self.rate(rules.target_rate, t) + self.spread(s), s.guarantee(t)), 0)
            saver_rate[n], deferred = saver_rate[n] - above, deferred + above * s.base
        base, annuity_rate = np.array([a.reserve(t) / (1 + a.rate) for a in annuitants]), []
        for a in annuitants:
            owed = (1 + a.rate) * (self.inflation[t] / self.inflation[t - 1] if a.indexed else 1) - 1
            annuity_rate.append(contractual(owed, a.share, a.fee) if a.share else owed)
        given = (
            year["interest"] + accounts @ saver_rate + base @ (np.array(annuity_rate) - [a.rate for a in annuitants])
        )
        given += deferred
        fees = accounts @ [s.row.fee for s in savers] + base @ [a.fee for a in annuitants]
        technical = year["technical"] - year["expenses"] - year["commissions"]

        def margin_and_legal(gains, extra):
            theirs = (income + gains) * per_euro * mean_provisions - year["investment_expenses"]
            insurers = max(0.1 * max(technical + fees, 0), 0.045 * year["term_premiums"])
            self.account = 0.85 * theirs + technical + fees - insurers - self.legal_debit
            self.account += 0.85 * (income + gains) * per_euro * self.shared_reserve
            legal = max(max(self.account, 0) - fees - given - extra, 0)
            return theirs + technical - given - extra, legal * rules.legal_minimum

        gaps = (
            np.maximum(self.rate(rules.target_rate, t) + np.array([self.spread(s) for s in savers]) - saver_rate, 0)
            if rules.target_rate
            else 0 * saver_rate
        )
        need = accounts @ gaps
        in_force = base.sum() + sum(s.account + s.premium for s in savers if s.row.term != t)
        self.recovered, self.floor = 0.0, rules.ppe_bounds.min * in_force
        bonus, own, gains = (self.four_cases if rules.crediting.rule == "four_case" else self.to_target)(
            need, margin_and_legal
        )
        if rules.ppe_bounds.max is not None:
            new = max(margin_and_legal(gains, own)[1] - self.recovered, 0)
            excess = max(sum(self.ppe) + new + deferred - rules.ppe_bounds.max * in_force, 0)
            this_years = excess - self.release(excess)
            bonus, own, deferred = bonus + excess, own + min(this_years, new), deferred - max(this_years - new, 0)

        rest, eligible = max(bonus - need, 0), accounts.sum() + base @ [a.share > 0 for a in annuitants]
        if not self.per(eligible):
            year["terminal_payout"] += rest
            self.assets.cash -= rest
        flat = rest * self.per(eligible)
        for a, rate in zip(annuitants, annuity_rate, strict=True):
            a.revalue((1 + rate + flat * (a.share > 0)) / (1 + a.rate))
        for saver, rate in zip(
            savers, saver_rate + gaps * (min(bonus / need, 1) if need > 0 else 0) + flat, strict=True
        ):
            if annuity := saver.credit(t, rate, rules.social_levy_rate, year):
                annuitants.append(annuity)
                loading = self.case.settings.assumptions.annuitisation.loading
                technical += annuity.reserve(t) * loading / (1 - loading)
        self.ppe.append(deferred + max(margin_and_legal(gains, own)[1] - self.recovered, 0))
        self.legal_debit, year["legal_account"] = max(-self.account, 0), self.account * rules.legal_minimum

    def release(self, wanted):
        """Oldest first."""
        released = 0.0
        for vintage, amount in enumerate(self.ppe):
            taken = min(amount, max(wanted - released, 0))
            self.ppe[vintage], released = amount - taken, released + taken
        return released

    def to_target(self, need, margin_and_legal):
        """The bonus, the part of it that this year's result bears, and the gains realised for it."""
        bonus, gains, own = self.ppe.pop(0), 0.0, 0.0
        need += bonus * self.rules.crediting.expiring_on_top
        first = min(max(need - bonus, 0), margin_and_legal(0, 0)[1]) * self.rules.crediting.own_share_first
        bonus += first + self.release(min(need - bonus - first, sum(self.ppe) - self.floor))
        for name in self.indices:
            gains += self.assets.realise(name, at_most=max(need - bonus - gains, 0))
        missing = max(need - bonus - gains, 0)
        if self.rules.crediting.rule == "target":
            own = min(missing, self.rules.crediting.margin_share * max(margin_and_legal(gains, first + gains)[0], 0))
        elif missing > self.negligible and not self.has_lost:
            own, self.has_lost = missing, True
        return bonus + gains + own, first + gains + own, gains

    def four_cases(self, target, margin_and_legal):
        """The table of Cochain (2014), case by case."""
        margin, legal = margin_and_legal(0, 0)
        self.debit *= self.rules.crediting.recovers
        self.recovered = min(self.debit, legal)
        c, self.debit = max(legal - self.debit, 0), max(self.debit - legal, 0)
        f, m = self.ppe[0], max(self.ppe[0], self.rules.crediting.release_cap * sum(self.ppe))
        m = max(f, min(m, sum(self.ppe) - self.floor))
        if f >= target:
            credited, released = f, f
        elif f + c >= target:
            credited, released = target, f
        elif m + c >= target:
            credited, released = target, target - c
        else:
            credited, released = min(target, m + c + self.rules.crediting.margin_share * max(margin - c, 0)), m
            self.debit += credited - released - c
        self.release(released)
        self.ppe.pop(0)
        return credited, credited - released, 0.0
