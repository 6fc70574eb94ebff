"""Mid-year: what savers take out and pay in, and the expenses."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import Book, Fund, Market, Rules, SavingsGroups, SavingsOptions
from alm.fund.totals import book_assets, market_assets, provisions, ratio, row_of, unit_cost


@step
def pay_exits(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    """Cash settles these flows once it has earned its half year of interest."""
    if book.options.has_charges:
        _apply_charges(fund, book.savings, book.options, year, accounts)
    policies = _pay_savers(fund, book.savings, rules, year, accounts, work)
    leaving = fund.balance.savings_reserve - work.savings_staying
    if book.options.has_premiums:
        leaving -= _collect_premiums(fund, book.savings, book.options, year, accounts, work)

    for g in range(len(fund.revaluation)):
        policies += fund.annuity_persistence[g] * book.annuities.policies[year - 1, g]
    owed, book_value, benefits = provisions(fund), book_assets(fund, year - 1), accounts.deaths + accounts.lapses
    accounts.expenses += unit_cost(rules, market, year) * policies + rules.costs.on_benefits * benefits
    backing = max(market_assets(fund), 0.0) * ratio(owed, max(book_value, owed), rules)
    accounts.investment_expenses = rules.costs.on_assets * backing

    costs = accounts.expenses + accounts.commissions + accounts.investment_expenses
    work.mid_year_outgo = benefits + costs - accounts.premiums
    work.mean_provisions = owed - leaving / 2
    work.mean_book_assets = max(book_value - work.mid_year_outgo / 2, work.mean_provisions)


@step
def lapse_rates(fund: Fund, savings: SavingsGroups, year: int, g: int) -> tuple[float, float]:
    """The share of the policies that lapse, and the share of the accounts that they and those who stay withdraw."""
    total = min(max(savings.lapse_rate[year, g] + fund.extra_lapse[g], 0.0), 1.0)
    return total, total + (1 - total) * savings.partial_rate[g]


@step
def penalty_rate(options: SavingsOptions, year: int, g: int) -> float:
    return options.surrender_penalty[g] if year <= options.penalty_years[g] else 0.0


@step
def _apply_charges(fund: Fund, savings: SavingsGroups, options: SavingsOptions, year: int, accounts: Accounts) -> None:
    """Commissions on the opening accounts, surrender penalties and death riders."""
    half_year = savings.half_year_growth[row_of(year, savings)]
    commissions = penalties = riders = 0.0
    for g in range(len(fund.growth)):
        alive = fund.growth[g] * (savings.reserve[year, g] + savings.maturing[year, g])
        commissions += fund.growth[g] * savings.reserve[year - 1, g] * options.commission[g]
        penalties += alive * lapse_rates(fund, savings, year, g)[1] * half_year[g] * penalty_rate(options, year, g)
        riders += fund.persistence[g] * options.rider[year, g]
    accounts.commissions += commissions
    accounts.lapses -= penalties
    accounts.loadings += penalties
    accounts.deaths += riders
    accounts.mortality_result -= riders


@step
def _pay_savers(
    fund: Fund, savings: SavingsGroups, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> float:
    """Leavers get their opening account and half a year of the guarantee. Returns the opening head count."""
    half_year = savings.half_year_growth[row_of(year, savings)]
    deaths = lapses = dying = lapsing = staying = due = policies = 0.0
    for g in range(len(fund.growth)):
        lapsed, withdrawn = lapse_rates(fund, savings, year, g)
        growth, persistence = fund.growth[g], fund.persistence[g]
        dead = growth * savings.dying[year, g]
        alive = growth * (savings.reserve[year, g] + savings.maturing[year, g])
        deaths += dead * half_year[g]
        lapses += alive * withdrawn * half_year[g]
        dying += dead
        lapsing += alive * withdrawn
        staying += alive * (1 - withdrawn)
        due += growth * (1 - withdrawn) * savings.maturing[year, g]
        policies += persistence * savings.policies[year - 1, g]
        fund.growth[g] = growth * (1 - withdrawn)
        fund.persistence[g] = persistence * (1 - lapsed)
    accounts.deaths += deaths
    accounts.lapses += lapses
    accounts.credited += deaths + lapses - dying - lapsing
    accounts.lapse_rate = ratio(lapsing, lapsing + staying, rules)
    work.savings_staying, work.savings_due = staying, due
    return policies


@step
def _collect_premiums(
    fund: Fund, savings: SavingsGroups, options: SavingsOptions, year: int, accounts: Accounts, work: Workings
) -> float:
    """From those who stay. Half joins the accounts now and half after crediting, so it earns half a year's rate.

    Returns the premiums net of loadings.
    """
    gross = net = commissions = due = 0.0
    for g in range(len(fund.growth)):
        wished = options.premium_layer[g] * fund.persistence[g] + options.free_premium_rate[g] * fund.growth[g]
        premium = wished if year <= options.premium_years[g] else 0.0
        invested = premium * (1 - options.premium_loading[g])
        payers = savings.reserve[year, g] + savings.maturing[year, g]
        gross += premium * payers
        net += invested * payers
        commissions += premium * payers * options.premium_commission[g]
        due += invested * savings.maturing[year, g]
        fund.premium[g] = premium
        fund.growth[g] += invested / 2
    accounts.premiums = gross
    accounts.loadings += gross - net
    accounts.commissions += commissions
    work.savings_staying += net / 2
    work.savings_due += due
    return net
