"""Choices that move the ratio, which the law leaves to the insurer and the case leaves open."""

from alm.case.case import Case


def left_to_defaults(case: Case) -> dict[str, object]:
    """Each warning, and whether it applies."""
    settings, given = case.settings, case.origin.settings
    expenses, stated = settings.assumptions.expenses, [given.fund, *given.funds.values()]
    holds_indices = len(case.assets.equities) or len(case.assets.property)
    can_lapse = any(source for product, source in settings.liabilities if product != "annuities")
    return {
        "assumptions.expenses.fixed_share is left out: the cost of a policy that lapses is taken to go with it.": (
            expenses.fixed_share is None and expenses.per_policy and can_lapse
        ),
        "fund.pdd is left out: a line over 20% below its cost at a year end is written down to market value.": (
            holds_indices and not any("pdd" in fund.model_fields_set for fund in stated)
        ),
    }
