"""The employer's defined benefits: Article 39 pensions and end-of-career indemnities."""

import numpy as np

from alm.arrays import Floats
from alm.regulation import rules_of
from alm.regulation.retirement import on_scale
from alm.studies.pricing.inputs.contract import Article39, Indemnity


def article_39_pension(plan: Article39, final_salary: Floats, state_pensions: Floats, service: Floats) -> Floats:
    """Top-up: max(0, rate x salary - state pensions). Additive: rate x salary."""
    promised = plan.rate * final_salary * (service if plan.per_year_of_service else 1)
    return np.maximum(promised - state_pensions, 0) if plan.kind == "top_up" else promised


def indemnity(terms: Indemnity, final_salary: Floats, service: Floats) -> Floats:
    months = on_scale(terms.months or rules_of("retirement")["indemnity"]["months"], service)
    return months * final_salary / 12 * (1 + terms.social_charges)


def projected_unit_credit(
    benefit: Floats, chance: Floats, past_service: Floats, years_left: Floats, discount_rate: float
) -> tuple[Floats, Floats]:
    """The obligation, benefit x chance x v^n x past / total service; and the cost of one more year of service.

    `chance` is that of retiring from this employer: rights are lost on leaving, or on death.
    """
    yearly = benefit * chance / (1 + discount_rate) ** years_left / (past_service + years_left)
    return yearly * past_service, yearly
