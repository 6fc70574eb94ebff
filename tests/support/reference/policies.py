"""One object a policy, stepped through the years."""

import numpy as np

YEARS = 300


def death_rates(mortality, sex, age):
    table = mortality.female if sex == "F" else mortality.male
    generation = min(max(mortality.calendar_year - int(age) - table.first_generation, 0), len(table.rates) - 1)
    known = np.nan_to_num(table.rates[generation, int(age) :], nan=1)
    return np.r_[known, np.ones(YEARS - len(known))]


def lives(q):
    """The chance of being there after 0, 1, ... years."""
    return np.r_[1, np.cumprod(1 - q)]


def structural_lapse(case, row, t, product=None):
    rates = (case.basis.exit_lapses[product] if product else case.basis.lapses).rates
    seniority = int(np.nan_to_num(row.seniority))
    return rates[min(row.age + t - 1, len(rates) - 1), min(seniority + t - 1, rates.shape[1] - 1)]


def within_boundary(case, row, t):
    limits = case.settings.assumptions.premiums
    too_old = limits.end_age is not None and row.age + t - 1 >= limits.end_age
    return not (t > row.premium_term or too_old or (limits.boundary is not None and t > limits.boundary))


def on_reserve(case, t):
    costs = case.settings.assumptions.expenses
    return costs.on_reserve * (1 + costs.on_reserve_inflation) ** (t - 1)


class Saver:
    def __init__(self, case, row):
        self.case, self.row, self.q = case, row, death_rates(case.basis.mortality, row.sex, row.age)
        self.account, self.in_force, self.served, self.premium = row.reserve, 1.0, row.last_served_rate, 0.0

    def guarantee(self, t):
        stated = 0.0 if t > self.row.guarantee_term else self.row.guaranteed_rate
        return stated - (self.row.fee if self.row.guarantee_basis == "gross" else 0)

    def mid_year(self, t, expected_rate, year):
        row, assumptions, q = self.row, self.case.settings.assumptions, self.q[t - 1]
        lapse = structural_lapse(self.case, row, t)
        if (law := assumptions.lapse.dynamic) and not np.isnan(self.served):
            corners = [law.alpha, law.beta, law.gamma, law.delta], [law.ceiling, 0, 0, law.floor]
            lapse += np.interp(self.served - expected_rate, *corners)
        lapse = min(max(lapse, 0), 1)
        withdrawn = (1 - q) * (1 - (1 - lapse) * (1 - assumptions.lapse.partial))
        rate = self.guarantee(t)
        if self.case.settings.fund.leavers_rate == "last_served" and self.served > rate:
            rate = self.served
        value, rider = self.account * (1 + rate) ** 0.5, row.death_capital * self.in_force * q
        penalty = 0 if t > row.penalty_term else row.surrender_penalty * value * withdrawn
        year["commissions"] += row.commission * self.account
        year["deaths"] += value * q + rider
        year["lapses"] += value * withdrawn - penalty
        year["technical"] += penalty - rider
        year["interest"] += (value - self.account) * (q + withdrawn)
        year["left"] += self.account * (q + withdrawn)
        self.account *= 1 - q - withdrawn
        self.in_force *= (1 - q) * (1 - lapse)

        limits, premium = assumptions.premiums, 0.0
        if within_boundary(self.case, row, t):
            premium = (
                limits.scheduled * row.premium * self.in_force + limits.free * row.free_premium_rate * self.account
            )
        self.premium = premium * (1 - row.premium_loading)
        year["premiums"] += premium
        year["commissions"] += premium * row.premium_commission
        year["technical"] += premium - self.premium
        year["left"] -= self.premium

    @property
    def base(self):
        return self.account + self.premium / 2

    def credit(self, t, rate, levy_rate, year):
        """Returns the annuity that it buys, if any."""
        levy = levy_rate * max(rate, 0) * self.base
        self.account, self.served = self.account + self.premium + rate * self.base - levy, rate
        year["social_levies"] += levy
        if t != self.row.term:
            return None
        annuity = Annuitant.bought(self, t) if self.row.annuitisation else None
        year["maturities"] += self.account * (1 - self.row.annuitisation if annuity else 1)
        self.account = self.in_force = 0.0
        return annuity


class Annuitant:
    """In one of three states: both alive, the annuitant alone, the spouse alone. `amount` is the coming year's."""

    indexed, increase, at_start, capital, reversion, both, alone, widowed = False, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0
    retires = 0

    def __init__(self, case, row, amount, rate, count):
        self.case, self.row, self.amount, self.rate, self.count = case, row, amount, rate, count
        self.share, self.fee = row.profit_share, row.fee
        self.life = self.spouse = self.tables(row.sex, row.age)

    def tables(self, sex, age):
        return [
            death_rates(m, sex, age) for m in (self.case.basis.annuitant_mortality, self.case.basis.reserving_mortality)
        ]

    @classmethod
    def of(cls, case, row):
        self = cls(case, row, row.annuity, row.technical_rate, row.count)
        self.indexed, self.increase, self.capital = row.indexation == "prices", row.increase, row.reserved_capital
        self.at_start = (row.frequency + (1 if row.timing == "advance" else -1)) / (2 * row.frequency)
        if hasattr(row, "retirement_age"):
            self.retires = row.retirement_age - row.age
        elif row.reversion:
            self.marry(row.reversion, row.spouse_sex, row.spouse_age)
        return self

    @classmethod
    def bought(cls, saver, t):
        tariff, row = saver.case.settings.assumptions.annuitisation, saver.row
        self = cls(saver.case, row, 1.0, tariff.technical_rate, row.count * saver.in_force * row.annuitisation)
        self.amount = saver.account * row.annuitisation * (1 - tariff.loading) / self.reserve(t)
        return self

    def marry(self, reversion, sex, age):
        self.reversion, self.spouse, self.both, self.alone = reversion, self.tables(sex, age), self.alone, 0.0

    def factor(self, q, t):
        alive, k = lives(q[t:]), np.arange(YEARS - t)
        paid_years = k - max(self.retires - t, 0)
        level = (paid_years >= 0) * (1 + self.increase) ** np.maximum(paid_years, 0) / (1 + self.rate) ** k
        return level @ (self.at_start * alive[:-1] + (1 - self.at_start) * alive[1:] / (1 + self.rate))

    def annuity_reserve(self, t):
        q_x, q_y = self.life[1], self.spouse[1]
        a_x, a_y, a_xy = (self.factor(q, t) for q in (q_x, q_y, q_x + q_y - q_x * q_y))
        return self.amount * (
            (self.both + self.alone) * a_x + self.reversion * (self.both * (a_y - a_xy) + self.widowed * a_y)
        )

    def reserve(self, t):
        on_death = -np.diff(lives(self.life[1][t:])) @ (1 + self.rate) ** -np.arange(1.0, YEARS - t + 1)
        return self.annuity_reserve(t) + self.capital * (self.both + self.alone) * on_death

    def heads(self):
        return self.count * (self.both + self.alone + self.widowed)

    def due(self, t):
        return self.amount * (self.both + self.alone + self.reversion * self.widowed) * (t > self.retires)

    def open_year(self, t, year):
        """Returns the net amount that leaves the reserve."""
        year["annuities_in_advance"] += self.at_start * self.due(t)
        return self.at_start * self.due(t)

    def live_through(self, t, year):
        """Returns the annuities that stand for it from now on."""
        q_x, q_y = self.life[0][t - 1], self.spouse[0][t - 1]
        year["death_claims"] += self.capital * (self.both + self.alone) * q_x
        self.alone = (self.alone + self.both * q_y) * (1 - q_x)
        self.widowed = (self.widowed + self.both * q_x) * (1 - q_y)
        self.both *= (1 - q_x) * (1 - q_y)
        year["annuities"] += (1 - self.at_start) * self.due(t)
        self.amount *= 1 + self.increase * (t > self.retires)
        if t < self.retires and self.row.surrender_share != 0:
            lapse = structural_lapse(self.case, self.row, t, "deferred_annuities")
            year["annuity_lapses"] += lapse * self.reserve(t) * np.nan_to_num(self.row.surrender_share, nan=1)
            self.alone *= 1 - lapse
        return self.retire(t, year) if t == self.retires else [self]

    def retire(self, t, year):
        plan, capital, chosen = self.case.settings.assumptions.retirement, self.annuity_reserve(t), []
        year["maturities"] += plan.lump_sum * capital
        for option in plan.options:
            part, share = object.__new__(Annuitant), option.share * (1 - plan.lump_sum)
            part.__dict__ = self.__dict__ | {"capital": self.capital * option.share, "count": self.count * share}
            if option.reversion:
                gap = plan.spouse_age_gap * (1 if self.row.sex == "F" else -1)
                part.marry(option.reversion, "M" if self.row.sex == "F" else "F", self.row.age + gap)
            part.amount *= share * capital / part.annuity_reserve(t)
            chosen.append(part)
        return chosen

    def revalue(self, factor):
        self.amount, self.capital = self.amount * factor, self.capital * factor


class Cover:
    indexed = False

    def __init__(self, case, row):
        self.row, self.rate, self.share, self.fee = row, row.technical_rate, row.profit_share, row.fee
        self.q, self.reserving_q = (
            death_rates(m, row.sex, row.age) for m in (case.basis.mortality, case.basis.cover_reserving_mortality)
        )
        self.case, self.alive, self.level, self.premium = case, 1.0, 1.0, row.premium
        self.seniority, self.costs = int(np.nan_to_num(row.seniority)), case.settings.assumptions.expenses
        table = case.basis.mortality.female if row.sex == "F" else case.basis.mortality.male
        for k, select in enumerate(table.select[self.seniority :]):
            self.q[k] = select.rates[0, row.age + k]
        self.exit_share = np.nan_to_num(row.surrender_share, nan=row.survival_capital > 0)

    def reserve(self, t):
        row = self.row
        alive = lives(self.reserving_q[t : max(row.term, t)])
        v = (1 + self.rate) ** -np.arange(len(alive), dtype=float)
        benefits = row.death_capital * -np.diff(alive) @ v[1:] + row.survival_capital * alive[-1] * v[-1]
        premiums = self.premium * (1 - row.premium_loading) * alive[:-1] @ v[:-1]
        return self.level * self.alive * max(benefits - premiums, 0)

    def heads(self):
        return self.row.count * self.alive

    def in_year(self, values, t):
        return values[min(self.seniority + t, len(values)) - 1] if values else 0

    def there_at_instalments(self, t, q):
        can_lapse = self.pays(t) and not self.exit_share and not self.row.survival_capital
        staying = (1 - q) * (1 - can_lapse * structural_lapse(self.case, self.row, t, "covers"))
        return np.mean(staying ** (np.arange(self.row.frequency) / self.row.frequency))

    def pays(self, t):
        limits = self.case.settings.assumptions.premiums
        within = limits.boundary is None or t <= limits.boundary
        return self.premium > 0 and limits.scheduled and within and self.row.age + t <= (limits.end_age or 999)

    def open_year(self, t, year):
        if self.premium and not self.pays(t):  # the reserve buys a smaller cover
            held, self.premium = self.reserve(t - 1), 0.0
            self.level, self.alive = self.level * held / self.reserve(t - 1), self.alive * (held > 0)
        premium = self.level * self.alive * self.premium * self.there_at_instalments(t, self.q[t - 1])
        year["cover_premiums"] += premium
        year["term_premiums"] += premium * (self.row.survival_capital == 0)
        year["commissions"] += premium * (self.row.premium_commission + self.in_year(self.costs.cover_commissions, t))
        year["technical"] += premium * self.row.premium_loading
        return -premium * (1 - self.row.premium_loading)

    def live_through(self, t, year):
        dying = self.alive * self.there_at_instalments(t, 0) * self.q[t - 1]
        year["death_claims"] += self.level * dying * self.row.death_capital
        self.alive *= 1 - self.q[t - 1]
        if t == self.row.term:
            year["maturities"] += self.level * self.alive * self.row.survival_capital
            return []
        if self.pays(t + 1) or self.exit_share:
            lapse = structural_lapse(self.case, self.row, t, "covers")
            year["annuity_lapses"] += lapse * self.exit_share * self.reserve(t)
            self.alive *= 1 - lapse
        return [self]

    def revalue(self, factor):
        self.level *= factor


class UnitHolder:
    def __init__(self, case, row):
        self.case, self.row, self.q = case, row, death_rates(case.basis.mortality, row.sex, row.age)
        self.value, self.in_force, self.on_death, self.at_term = row.reserve, 1.0, row.death_floor, row.maturity_floor

    def live_through(self, t, growth, cash_growth, unit_cost, year):
        row, assumptions, q, half = self.row, self.case.settings.assumptions, self.q[t - 1], cash_growth**0.5
        lapse = structural_lapse(self.case, row, t)
        withdrawn, floor = (1 - q) * (1 - (1 - lapse) * (1 - assumptions.lapse.partial)), self.on_death
        on_death = q * (max(floor - self.value * half, 0) + max(floor - self.value * growth / half, 0)) / 2
        expenses = unit_cost * row.count * self.in_force + on_reserve(self.case, t) * self.value
        year["unit_linked_deaths"] += self.value * half * q
        year["unit_linked_lapses"] += self.value * half * withdrawn
        year["death_floor_cost"] += on_death
        year["unit_linked_expenses"] += expenses
        result = -(on_death + expenses + row.commission * self.value) * half

        gross = self.value * (1 - q - withdrawn) * growth
        self.value = gross * (1 - row.fund_charge) * (1 - row.fee)
        self.in_force *= (1 - q) * (1 - lapse)
        premium = row.premium * self.in_force * assumptions.premiums.scheduled * within_boundary(self.case, row, t)
        net = premium * (1 - row.premium_loading)
        year["unit_linked_premiums"] += premium
        result += premium * (row.premium_loading - row.premium_commission) * half
        self.value += net * half
        self.on_death = self.on_death * (1 - q - withdrawn) + net * (row.death_floor > 0)
        self.at_term = self.at_term * (1 - q - withdrawn) + net * (row.maturity_floor > 0)
        result += gross * (row.rebate + (1 - row.fund_charge) * row.fee)
        year["fund_charges"] += gross * (row.fund_charge - row.rebate)
        if t == row.term:
            top_up = max(self.at_term - self.value, 0)
            year["unit_linked_maturities"] += self.value
            year["maturity_floor_cost"] += top_up
            result, self.value, self.on_death, self.in_force = result - top_up, 0.0, 0.0, 0.0
        year["unit_linked_result"] += result
        year["unit_linked_reserve"] += self.value
