"""A group plan projected one member and one year at a time, on one path. It shares no formula with `alm.pricing`.

The result is taken as cash: what the assets have become, less what was paid out and the reserve that is still needed.
"""

import numpy as np

LAST = 125


def chances(mortality, female, age, wait):
    """Of living k more years, for a life of `age` today that is there in `wait` years."""
    rates = (mortality.female if female else mortality.male).death_rates(np.array([age]), mortality.calendar_year, 260)
    return np.r_[1, np.cumprod(1 - rates[0, wait:])][: LAST + 2]


def value_from(k, alive, amounts, terms):
    """Of the instalments of years k and later, to a life that is there at k."""
    if not alive[k]:
        return 0.0
    early, v, j = (terms.frequency - 1) / (2 * terms.frequency), 1 / (1 + terms.technical_rate), np.arange(k, LAST)
    return float((amounts[j] * v ** (j - k) * (early * alive[j] + (1 - early) * v * alive[j + 1])).sum() / alive[k])


class Annuity:
    """Of 1 in its first year, by who is alive: both, the member, the spouse, or nobody."""

    def __init__(self, case, member, wait):
        self.terms = terms = case.settings.annuity
        female, self.married = member.sex == "F", member.married * (terms.reversion > 0)
        steps = terms.steps or {1: 1}
        level = [steps[max(s for s in steps if s <= k + 1)] / steps[1] * (1 + terms.increase) ** k for k in range(LAST)]
        self.certain = np.array(level) * (np.arange(LAST) < terms.guaranteed_years)
        self.later = np.array(level) - self.certain
        self.x, self.tariff_x = (chances(t, female, member.age, wait) for t in (case.annuitants, case.tariff_table))
        self.y, self.tariff_y = (
            chances(t, not female, member.spouse_age, wait) for t in (case.annuitants, case.tariff_table)
        )

    def reserve(self, k):
        ax, ay, axy = (
            value_from(k, alive, self.later, self.terms)
            for alive in (self.tariff_x, self.tariff_y, self.tariff_x * self.tariff_y)
        )
        x, y, h = self.x[k], self.y[k], self.terms.reversion * self.married
        lives = x * y * (ax + h * (ay - axy)) + x * (1 - y) * ax + (1 - x) * y * h * ay
        return lives + value_from(k, np.ones(LAST + 2), self.certain, self.terms)

    def due(self, k, at):
        """The annuity of year k, to those who are there at the time `at`."""
        widowed = self.married * (1 - self.x[at]) * self.y[at]
        return self.certain[k] + self.later[k] * (self.x[at] + self.terms.reversion * widowed)

    def contracts(self, k):
        return 1 if self.certain[k] else self.x[k] + self.married * (1 - self.x[k]) * self.y[k]


def gross_results(case, members, euro_return, unit_return):
    """The yearly result before reinsurance, own funds and tax. Annuities earn `euro_return` too."""
    results = np.zeros(len(euro_return))
    for member in members.itertuples():
        capital = _save(case, member, euro_return, unit_return, results)
        _pay_out(case, member, capital, euro_return, results)
    return results


def _unit_cost(case, t):
    return case.settings.costs.unit_cost * np.prod(1 + case.central.inflation[1 : t + 1])


def _save(case, member, euro_return, unit_return, results):
    settings, n = case.settings, member.retirement_age - member.age
    tariff, costs, riders, bands = settings.tariff, settings.costs, settings.riders, settings.contributions
    profile = settings.savings.profiles.get(member.profile, settings.savings)
    tops = [min(member.salary, k * case.ceiling) for k in (0, 1, 4, 8)]
    first = np.diff(tops) @ [bands.band_a, bands.band_b, bands.band_c]
    alive = member.count * chances(case.savers, member.sex == "F", member.age, 0)
    price = sum(rider.price for _, rider in riders if rider)
    results[0] -= costs.acquisition * member.count * (first * (1 + price) + 0.1 * member.transfer)
    euro, units, active, disabled, paid_in = np.zeros(2), np.zeros(2), 1.0, 0.0, 0.0  # the mean member; one who stays
    for t in range(n):
        active *= 1 - case.central.reduction[t]
        full = first * (1 + settings.members.salary_growth) ** t
        paid, paid_in = np.array([full * active, full]) + member.transfer * (t == 0), paid_in + full
        share = profile.unit_linked * (
            min((n - 1 - t) / profile.glide_years, 1) if profile.management == "glide" else 1
        )
        reserve, net = euro[0] + units[0], paid * (1 - tariff.premium_loading)
        euro, units = euro + (1 - share) * net, units + share * net
        if profile.management != "free":
            euro, units = (1 - share) * (euro + units), share * (euro + units)
        premium = paid[0] + price * full * active
        cash = premium * (1 - costs.commission - costs.exceptional_commission - costs.levy) + reserve
        cash += euro[0] * (euro_return[t] - costs.euro_commission)
        cash += units[0] * (unit_return[t] + settings.savings.rebate - costs.unit_linked_commission)
        cash -= _unit_cost(case, t) * (costs.euro_key * (1 - share) + costs.unit_linked_key * share)
        euro = euro * (1 + max(tariff.guaranteed_rate, tariff.distribution * euro_return[t] - tariff.asset_fee))
        units = units * (1 + unit_return[t] - tariff.of("unit_linked_fee"))
        if (waiver := riders.waiver) and member.age + t < waiver.end_age:
            falling = (1 - disabled) * waiver.incidence
            cash -= full * active * (1 + price) * (disabled + falling * (1 - waiver.waiting_days / 365) ** 2 / 2)
            disabled += falling - disabled * waiver.recovery
        claim = _death_claim(case, member, t, euro[1] + units[1], paid_in, full)
        results[t] += alive[t] * (cash - euro[0] - units[0]) - (alive[t] - alive[t + 1]) * active * claim
    return alive[n], alive[n] * (euro[0] + units[0])


def _death_claim(case, member, t, account, paid_in, contribution):
    settings, n, female = case.settings, member.retirement_age - member.age, member.sex == "F"
    if rider := settings.riders.death_lump_sum:
        return max(account, rider.multiple * paid_in + member.transfer) - account
    if not (rider := settings.riders.death_annuity):
        return 0
    factor = value_from(0, chances(case.tariff_table, female, member.age, n), np.ones(LAST), settings.annuity)
    annuity = rider.share * (account + (n - 1 - t) * contribution) / factor / (1 + settings.tariff.annuity_loading)
    spouse = chances(case.tariff_table, not female, member.spouse_age, t + 1)
    quarterly = settings.annuity.model_copy(update={"frequency": 4})
    return annuity * value_from(0, spouse, np.arange(LAST) < rider.years, quarterly) - account * rider.replaces_account


def _pay_out(case, member, retiring, returns, results):
    settings, n, (heads, reserve) = case.settings, member.retirement_age - member.age, retiring
    tariff, costs, terms, annuity = settings.tariff, settings.costs, settings.annuity, Annuity(case, member, n)
    early, g = (terms.frequency - 1) / (2 * terms.frequency), tariff.annuity_loading
    amount, held = reserve / annuity.reserve(0) / (1 + g), 1 + g * (tariff.annuity_loading_on == "payments")
    results[n] -= costs.table_guarantee * reserve
    for k, t in enumerate(range(n, len(results))):
        invested = held * amount * (annuity.reserve(k) - early * annuity.due(k, k))
        cash = reserve - amount * early * annuity.due(k, k) + invested * (returns[t] - costs.annuity_commission)
        credited = max(terms.technical_rate, tariff.of("annuity_distribution") * returns[t] - tariff.of("annuity_fee"))
        amount *= (1 + credited) / (1 + terms.technical_rate)
        reserve = held * amount * annuity.reserve(k + 1)
        cash -= amount * (1 - early) * annuity.due(k, k + 1)
        results[t] += cash - reserve - heads * annuity.contracts(k) * costs.annuity_key * _unit_cost(case, t)
