"""The year of benefits on a schedule: annuities and covers."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.cohorts import payers_account
from alm.fund.state import AnnuityGroups, Book, Fund, Market, Rules, Savers
from alm.fund.totals import unit_cost
from alm.fund.treaties import ceded_in_cash, earn_commission, note_provisions


@step
def _working_reserve(annuities: AnnuityGroups, year: int, g: int) -> float:
    """What earns the year's interest: the opening reserve after the flows of the start of the year."""
    net_premium = annuities.premium[year, g] * (1 - annuities.premium_loading[g])
    return annuities.reserve[year - 1, g] + net_premium - annuities.advance[year, g]


@step
def open_year(
    fund: Fund, annuities: AnnuityGroups, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    """Premiums of covers come in, and annuities in advance go out. Their expenses are set."""
    reserve = work.term_premiums = 0.0
    for g in range(len(fund.revaluation)):
        premium, segment = fund.revaluation[g] * annuities.premium[year, g], annuities.segment[g]
        heads = fund.annuity_persistence[g] * annuities.policies[year - 1, g]
        opening = fund.revaluation[g] * annuities.reserve[year - 1, g]
        advance = fund.revaluation[g] * annuities.advance[year, g]
        expenses = heads * unit_cost(rules.costs, segment, market.inflation[year - 1], year)
        expenses += opening * rules.costs.on_reserve[year, segment]
        commission = premium * annuities.premium_commission[g]
        accounts.expenses += expenses
        accounts.cover_premiums += premium
        work.term_premiums += premium * annuities.term_cover[g]
        accounts.loadings += premium * annuities.premium_loading[g]
        accounts.commissions += commission
        accounts.annuities_in_advance += advance
        working = fund.revaluation[g] * _working_reserve(annuities, year, g)
        reserve += working
        work.costed_reserves += working * rules.costs.on_assets[segment]
        terms = annuities.cessions[g]
        if terms.share > 0:
            accounts.ceded_at_start += ceded_in_cash(terms, advance - premium, accounts)
            earn_commission(terms, expenses + commission, opening, premium, accounts)
            note_provisions(terms, working, working, work)
    fund.balance.annuity_reserve = reserve
    fund.balance.cash += accounts.cover_premiums - accounts.annuities_in_advance


@step
def pay_annuities(fund: Fund, annuities: AnnuityGroups, year: int, accounts: Accounts, work: Workings) -> None:
    """Year end, at the level reached by last year's revaluation. The reserves earn their technical rate."""
    for g in range(len(fund.revaluation)):
        level = fund.revaluation[g]
        working = level * _working_reserve(annuities, year, g)
        capitals = annuities.dying[year, g] + annuities.maturing[year, g] + annuities.surrendered[year, g]
        paid = level * (annuities.payment[year, g] + capitals)
        accounts.annuity_lapses += level * annuities.surrendered[year, g]
        accounts.annuities += level * annuities.payment[year, g]
        accounts.death_claims += level * annuities.dying[year, g]
        accounts.maturities += level * annuities.maturing[year, g]
        accounts.credited += working * annuities.technical_rate[g]
        gain = working * (1 + annuities.technical_rate[g]) - paid - level * annuities.reserve[year, g]
        accounts.mortality_result += gain
        fund.balance.cash -= paid
        terms = annuities.cessions[g]
        if terms.share > 0:
            recovered = ceded_in_cash(terms, paid, accounts)
            accounts.ceded_at_end += recovered
            work.ceded_due += recovered
            accounts.ceded_risk += terms.share * gain


@step
def revalue_annuities(
    fund: Fund, savers: Savers, lane: int, book: Book, flat_bonus: float, year: int, accounts: Accounts
) -> None:
    """Later amounts rise by (1 + served rate) / (1 + technical rate). Savings at their term buy their annuity."""
    annuities, reserve = book.annuities, 0.0
    for g in range(len(fund.revaluation)):
        served = fund.annuity_rate[g] + (flat_bonus if annuities.profit_share[g] > 0 else 0.0)
        fund.revaluation[g] *= (1 + served) / (1 + annuities.technical_rate[g])
        if year == annuities.conversion_year[g]:
            cohort, in_force = annuities.source[g], savers.in_force[annuities.source[g], lane]
            payer, c = cohort - book.savings.first_cohort[-1], annuities.source_class[g]
            fund.revaluation[g] = savers.interest[c, lane] * in_force
            if payer >= 0:
                fund.revaluation[g] = payers_account(savers, book.savings, c, payer, year)[lane]
            fund.annuity_persistence[g] = in_force
            capital = fund.revaluation[g] * annuities.converted[year, g]
            accounts.maturities -= capital
            accounts.loadings += capital - fund.revaluation[g] * annuities.reserve[year, g]
            fund.balance.cash += capital
            accounts.ceded_at_end += ceded_in_cash(annuities.cessions[g], -capital, accounts)
        reserve += fund.revaluation[g] * annuities.reserve[year, g]
    fund.balance.annuity_reserve = reserve
