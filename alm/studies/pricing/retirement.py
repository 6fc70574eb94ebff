"""What each member retires on, and what the employer's promises to them are worth."""

from dataclasses import replace

import numpy as np
import pandas as pd

from alm.studies.pricing.annuities import annuities
from alm.studies.pricing.cohorts import TRANSFER, UNBROKEN, Savers, with_contributions
from alm.studies.pricing.commitments import article_39_pension, indemnity, projected_unit_credit
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import central_market
from alm.studies.pricing.members import members_of, staying
from alm.studies.pricing.projection import unit_accounts
from alm.studies.pricing.state_pensions import Career, basic_pension, points_pension

PENSIONS = ("basic_pension", "points_pension", "plan_annuity", "article_39_pension")
_LIFE = ["sex", "age", "years_left", "spouse_age", "married"]


def member_table(case: PricingCase) -> pd.DataFrame:
    """One row of the census each, for one head who stays until retirement, on the central basis.

    Pensions are yearly, in euros of the last working year. Obligations and service costs are in today's.
    """
    case = replace(case, settings=case.settings.model_copy(update={"horizon": len(case.central.discount) - 1}))
    settings, rows = case.settings, with_contributions(case, members_of(case))
    savers, years_left = Savers.of(case, rows), rows["years_left"].to_numpy()
    growth = (1 + settings.members.salary_growth) ** (years_left - 1)
    career = Career(
        rows["salary"].to_numpy(),
        settings.valuation_date.year - rows["age"].to_numpy(),
        rows["retirement_age"].to_numpy(),
        rows["retirement_age"].to_numpy() - settings.members.career_start_age,
        rows["manager"].to_numpy(),
    )
    lives = rows.groupby(_LIFE, as_index=False)
    price = annuities(case, lives.size(), settings.annuity).factor[lives.ngroup()] * (
        1 + settings.tariff.annuity_loading
    )
    unit = unit_accounts(case, savers.cohorts, central_market(case)).at_retirement(savers.cohorts)[:, savers.cohort, 0]
    table = rows[["id", "sex", "age", "count", "retirement_age", "salary", "contribution"]].assign(
        final_salary=career.salary * growth,
        capital=rows["contribution"] * unit[UNBROKEN] + rows["transfer"] * unit[TRANSFER],
        basic_pension=basic_pension(career, case.ceiling, settings.first_year) * growth,
        points_pension=points_pension(career, case.ceiling, settings.first_year) * growth,
    )
    table["plan_annuity"] = table["capital"] / price
    table = table.assign(**_commitments(case, savers, table, price))
    return table.assign(replacement_rate=table.filter(PENSIONS).sum(axis=1) / table["final_salary"])


def _commitments(case: PricingCase, savers: Savers, table: pd.DataFrame, price: np.ndarray) -> dict[str, np.ndarray]:
    if not (promises := case.settings.commitments):
        return {}
    past, left = savers.rows["seniority"].to_numpy(), savers.rows["years_left"].to_numpy()
    salary, chance = table["final_salary"].to_numpy(), savers.retiring * staying(case)[left]
    columns, benefits = {}, {}
    if plan := promises.article_39:
        state = (table["basic_pension"] + table["points_pension"]).to_numpy()
        covered = savers.rows["manager"].to_numpy() if plan.managers_only else 1
        columns["article_39_pension"] = article_39_pension(plan, salary, state, past + left) * covered
        benefits["article_39"] = columns["article_39_pension"] * price
    if promises.indemnity:
        benefits["indemnity"] = indemnity(promises.indemnity, salary, past + left)
    for name, benefit in benefits.items():
        obligation, service_cost = projected_unit_credit(benefit, chance, past, left, promises.discount_rate)
        columns |= {f"{name}_capital": benefit, f"{name}_obligation": obligation, f"{name}_service_cost": service_cost}
    return columns
