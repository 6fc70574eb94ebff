"""Checks of sense on a pricing case that need more than one cell."""

from typing import Any, cast

import numpy as np
import pandas as pd

from alm.arrays import Bools, Ints
from alm.errors import Findings
from alm.files.tables import row_problems
from alm.liabilities.mortality import Mortality, survival
from alm.regulation import rules_of
from alm.studies.pricing.annuities import death_rates_from
from alm.studies.pricing.book import pool
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import STOCHASTIC, real_world_index, source_of
from alm.studies.pricing.members import contribution, members_of, model_points


def check_pricing(case: PricingCase, findings: Findings) -> None:
    settings, members = case.settings, members_of(case)
    _check_lives(case, members, findings)
    _check_markets(case, findings)
    paid = float(members["count"] @ contribution(case, members["salary"].to_numpy()))
    if not paid and not members["transfer"].any():
        findings.problems.append("contributions: nobody pays anything. Give band_a, band_b or band_c.")
    if (median := members["salary"].median()) < case.ceiling / 50:
        findings.problems.append(
            f"{settings.census}, salary: the median is {median:g} euros a year. Remove any points between thousands; "
            "or, for thousands of euros, give `columns: {salary: {scale: 1000}}`."
        )
    plan = settings.commitments and settings.commitments.article_39
    if plan and plan.managers_only and not members["manager"].any():
        findings.problems.append("commitments.article_39.managers_only: no member has the category manager or cadre.")
    if findings.problems:
        return
    if median < case.ceiling / 6:
        findings.warn(f"{settings.census}: the median salary is {median:,.0f}. Salaries are read as yearly euros.")
    points = model_points(case)
    if not np.isclose(collapsed := float(points["count"] @ contribution(case, points["salary"].to_numpy())), paid):
        findings.warn(f"members.method: the model point pays {collapsed:,.0f} a year, but the members {paid:,.0f}.")
    book = pool(case)
    if own := ["units"] * bool(book.contracts[1].any()) + ["riders"] * any(rider for _, rider in settings.riders):
        findings.warn(
            f"{', '.join(own)}: the margins count them, but the best estimate and the SCR only approach them."
        )
    today = 1 - book.saving[..., 0].sum(axis=0) @ book.cohorts.unit_linked_share[:, 0] / book.payments[0]
    if case.host and (mean := 1 - book.in_units[0] / book.payments[0]) > today + 0.005:
        findings.warn(
            f"inside: under `glide` the fund takes {mean:.0%} of the first payments, and the plan's euros only "
            f"{today:.0%}. The stochastic margins share the fund's yield and PPE on the difference."
        )
    if (left := book.in_force_after_horizon) > 1e-3:
        findings.warn(
            f"horizon: {left:,.3g} contracts outlast its {settings.horizon} years. Later results are left out."
        )


def _check_lives(case: PricingCase, members: pd.DataFrame, findings: Findings) -> None:
    settings, name = case.settings, str(case.settings.census)
    is_female, ages, wait = (members["sex"] == "F").to_numpy(), members["age"], members["years_left"].to_numpy()
    covered = members["married"].to_numpy() * settings.annuity.reversion > 0

    def refuse_unknown(mortality: Mortality, female: Bools, today: pd.Series, later: Ints, used: Any) -> None:
        """`today` holds ages, at which the table must have lives `later` years on."""
        then, year = today + later, cast(int, mortality.calendar_year + later)
        for table, chosen in ((mortality.male, ~female & used), (mortality.female, female & used)):
            why = "nobody is {} in the table " + table.name.replace("{", "{{").replace("}", "}}") + "."
            found = row_problems(name, str(today.name), then, chosen & ~table.covers(then.to_numpy(), year), why)
            findings.problems += [problem for problem in found if problem not in findings.problems]
            if (table.lacks_generation(then.to_numpy(), year) & chosen).any():
                findings.warn(f"{name}: some lives were born outside {table.name}; its nearest generation is used.")

    refuse_unknown(case.savers, is_female, ages, 0 * wait, True)
    for mortality in (case.annuitants, case.tariff_table):
        refuse_unknown(mortality, is_female, ages, wait, True)
        refuse_unknown(mortality, ~is_female, members["spouse_age"], wait, covered)
    if settings.riders.death_annuity:
        refuse_unknown(case.tariff_table, ~is_female, members["spouse_age"], 0 * wait + 1, True)
    if (years := settings.annuity.guaranteed_years) and not findings.problems:
        margin = rules_of("retirement")["guaranteed_annuity"]["margin"]
        expectancy = survival(death_rates_from(case.tariff_table, is_female, ages.to_numpy(), wait)).sum(axis=1) - 0.5
        most = pd.Series(np.maximum(np.floor(expectancy - margin), 0), members.index)
        why = f"{years} is over this member's limit of {{:g}}: life expectancy at retirement, less {margin} years."
        findings.problems += row_problems(name, "annuity.guaranteed_years", most, most < years, why)


def _check_markets(case: PricingCase, findings: Findings) -> None:
    settings, fund = case.settings, case.settings.fund
    if not all([findings.attempt(source_of, case, basis) for basis in STOCHASTIC]):  # noqa: C419
        return
    if case.curve.last_maturity < settings.horizon:
        findings.warn(f"curve: it ends at {case.curve.last_maturity} years. Its last forward rate holds from there.")
    for name in [name for name, share in (("equity", fund.equities), ("property", fund.property)) if share]:
        real = real_world_index(settings, name)
        models = {"real_world": real} | ({} if case.supplied else {"scenarios": getattr(settings.scenarios, name)})
        for section, model in models.items():
            if not (model.volatility or getattr(model, "implied_volatilities", None)):
                findings.warn(f"{section}.{name}: it has no volatility, so the guarantee looks cheaper than it is.")
        if real.drift is None and not real.risk_premium:
            findings.warn(f"real_world.{name}: with no drift or risk_premium, it earns no more than cash on average.")
