"""What the standard formula has to assume of a case that is silent."""

from collections.abc import Mapping

from alm.assets.ratings import UNRATED, quality_step
from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.regulation import solvency_rules
from alm.settings.rates import ConstantRate, ForwardRate
from alm.solvency.counterparties import cash_at_bank
from alm.valuation.estimators import Estimate


def solvency_warnings(case: Case) -> dict[str, object]:
    """Each text, and whether it applies."""
    assets, solvency, rules = case.assets, case.settings.solvency, solvency_rules(rule_set(case.settings))
    unnamed = sum(int((lines["issuer"] == "").sum()) for lines in (assets.bonds, assets.equities))
    banks = [solvency.cash_rating] * int(cash_at_bank(assets) > 0) + assets.derivatives["rating"].tolist()
    banks += [other.rating for other in solvency.counterparties.values() if other.kind == "bank"]
    return {
        "solvency.symmetric_adjustment is left out: the equity shock takes 0.": solvency.symmetric_adjustment is None,
        f"Bond or equity lines with no issuer carry no concentration risk: {unnamed:,}.": unnamed,
        "A derivative that ends within a year counts in full under the shocks, which the law allows only if it is "
        "to be replaced (Art. 209(3)).": (assets.derivatives["maturity"] == 1).any(),
        "The SCR is that of all funds together, with no adjustment for ring-fencing. Give each fund's `ring_fenced`.": (
            len(funds := case.settings.funds.values()) > 1 and all(own.ring_fenced is None for own in funds)
        ),
        "solvency.transitional.share is left out: it is that of the year that ends, before the step of 1 January.": (
            solvency.transitional
            and solvency.transitional.share is None
            and f"{case.settings.valuation_date:%m%d}" == "1231"
        ),
        **_left_to_defaults(case),
        **dict.fromkeys([*_missing_volumes(case), *_unknown_units(case)], True),
        (
            "An unrated bank is taken to meet its own capital rules, which gives it a default probability of "
            f"{rules['default']['unrated_bank']:.1%}. If it does not, write the rating B."
        ): UNRATED in map(quality_step, banks) and "default" not in solvency.given,
        "solvency.given.default: the risk margin takes all of it, as if none came from cash at a bank.": (
            solvency.given.get("default")
        ),
        "solvency.liquid_tenors is left out: under the rules of 2027, the forward from 15 to 20 years alone moves the "
        "curve's tail.": not solvency.liquid_tenors and (solvency.compare_2027 or rule_set(case.settings) == "2027"),
    }


def _left_to_defaults(case: Case) -> dict[str, object]:
    settings, given = case.settings, case.origin.settings
    costs = [own.expenses for own in settings.assumptions.by_segment().values()]
    stated = [given.fund, *given.funds.values()]
    holds_indices = len(case.assets.equities) or len(case.assets.property) or len(case.assets.investment_funds)
    can_lapse = any(source for product, source in settings.liabilities if product != "annuities")
    laws = [own.lapse.dynamic for own in settings.assumptions.by_segment().values()]
    reacts = settings.liabilities.savings and (any(laws) or case.decides("extra_lapse"))
    expected = [
        settings.assumptions.lapse.expected_rate or (not case.decides("target_rate") and fund.settings.fund.target_rate)
        for fund in case.ring_fenced().values()
    ]
    return {
        "The rate that policyholders expect is a constant or a forward rate, which no shock moves: rising rates bring "
        "no dynamic lapses. Give a market rate under assumptions.lapse.expected_rate for them to count.": (
            reacts and any(isinstance(rate, ConstantRate | ForwardRate) for rate in expected)
        ),
        "assumptions.expenses.fixed_share is left out: the cost of a policy that lapses is taken to go with it.": (
            can_lapse and any(own.fixed_share is None and own.per_policy for own in costs)
        ),
        "fund.pdd is left out: a line over 20% below its cost at a year end is written down to market value.": (
            holds_indices and not any("pdd" in fund.model_fields_set for fund in stated)
        ),
    }


def _missing_volumes(case: Case) -> list[str]:
    solvency = case.settings.solvency
    taken = {
        "earned_premiums": "the first projected year's premiums, which hold no new business",
        "previous_earned_premiums": "no growth of premiums",
    } | ({"unit_linked_expenses": "the first projected year's unit-linked expenses"} if case.units else {})
    missing = {key: text for key, text in taken.items() if getattr(solvency.operational, key) is None}
    if not missing or "operational" in solvency.given:
        return []
    return [
        f"solvency.operational lacks {', '.join(missing)}. The charge takes {'; '.join(missing.values())}. "
        "It may be too low: give the amounts of the past."
    ]


def _unknown_units(case: Case) -> list[str]:
    warnings = []
    for name, mix in case.mixes.items():
        taken = {
            "bond_ratings": ("government bonds", mix.bonds),
            "type2_equities": ("equities of type 1", mix.equities),
            "foreign": ("no foreign currency", True),
        }
        if missing := {key: text for key, (text, held) in taken.items() if held and getattr(mix, key) is None}:
            place = f"assumptions.unit_linked.{f'mixes.{name}' if name else 'mix'}"
            warnings.append(f"{place} lacks {', '.join(missing)}. The shocks take: {', '.join(missing.values())}.")
    return warnings


def requirement_warnings(figures: Mapping[str, Estimate]) -> list[str]:
    """What only the figures can show."""
    if "bscr" not in figures or figures["bscr_net"].value <= 1.001 * figures["bscr"].value:
        return []
    return [
        f"The net basic SCR is {(figures['bscr_net'] - figures['bscr']).value:,.0f} above the gross one, and the "
        "formula leaves that out of the SCR. It is a rise of discretionary benefits under the shocks, and those "
        "include the cost of options and of dynamic lapses. Check that the rise is at your discretion."
    ]
