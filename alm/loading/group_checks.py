"""The IFRS 17 groups of a book against its case: what is refused, and what has to be assumed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from alm.case.carried import Carried
from alm.case.case import Case
from alm.errors import Findings, suggestion
from alm.ifrs.groups import Part, earlier_names
from alm.liabilities.products import UNIT_LINKED
from alm.loading.groups import Census
from alm.settings.ifrs import PORTFOLIOS, UNITS, Model, Portfolio

MAX_NAMES_LISTED = 5


class _Seen(NamedTuple):
    part: Part
    name: str
    earlier_name: str
    model: Model

    @property
    def follows_markets(self) -> bool:
        return self.part.shares_profits or self.part.product == UNIT_LINKED


def _seen(case: Case, census: Census) -> list[_Seen]:
    parts, model_of = sorted(census.parts), case.settings.ifrs.model_of
    earlier = zip(parts, earlier_names(case, parts), strict=True)
    return [_Seen(part, str(part.group), name, model_of(part.group.portfolio)) for part, name in earlier]


def check_groups(case: Case, census: Census, findings: Findings) -> None:
    ifrs, seen = case.settings.ifrs, _seen(case, census)
    models, problems = {each.name: each.model for each in seen}, findings.problems
    if ifrs.cohorts_by_seniority and census.guessed:
        problems.append(
            f"ifrs.cohort_exemption: on {case.settings.valuation_date}, seniority does not give a year of issue. "
            f"Give it in a column `cohort` of {_listed(census.guessed)}."
        )
    given = ifrs.opening_csm if isinstance(ifrs.opening_csm, dict) else None
    names = {each.earlier_name for each in seen}
    for key, named in (("opening_csm", given or {}), ("transition", ifrs.transition)):
        problems += [
            f"ifrs.{key}: no group is called '{n}'. {suggestion(n, models)}" for n in sorted(named.keys() - names)
        ]
    if given is not None:
        missing = sorted(names - given.keys() - ifrs.transition.keys())
        problems += [f"ifrs.opening_csm: the group '{name}' is missing." for name in missing]
    problems += [
        f"ifrs.transition.{name}: the past amounts are for the variable fee approach alone (C17), and this group "
        "follows the general model. Give its fair_value, or its CSM under ifrs.opening_csm."
        for name, approach in ifrs.transition.items()
        if approach.fair_value is None and models.get(name) == "general"
    ]
    if case.carried and case.carried.format_version > 1:
        problems += _changed_groups(case.carried, seen)


def _changed_groups(previous: Carried, seen: list[_Seen]) -> list[str]:
    was, cure = previous.groups, "Keep the groups as they were, or give the CSM under ifrs.opening_csm."
    remodelled = {each.name for each in seen if each.earlier_name in was and was[each.earlier_name].model != each.model}
    earlier = {each.earlier_name for each in seen}
    merged = {name for name in was.keys() - earlier if name.rpartition("/")[0] in earlier - was.keys()}
    found = {
        f"ifrs.previous: {_listed(remodelled)} had another model, which cannot change (B102). {cure}": remodelled,
        f"ifrs.previous: {_listed(merged)} would be merged, which a group cannot be (paragraph 24). {cure}": merged,
    }
    return [text for text, applies in found.items() if applies]


def group_warnings(case: Case, census: Census) -> tuple[str, ...]:
    seen = _seen(case, census)
    found = _of_cohorts(case, census, seen) | _of_models(case, seen) | _of_the_opening(case, seen)
    return tuple(text for text, applies in found.items() if applies)


def _of_cohorts(case: Case, census: Census, seen: list[_Seen]) -> dict[str, object]:
    ifrs, cure = case.settings.ifrs, "Give the year of issue in a column `cohort`."
    undated = {
        f"{table}: rows with no year of issue are not split into annual cohorts, as IFRS 17 requires, so the gains of "
        f"one year may hide the losses of another: {rows:,}. {cure}": True
        for table, rows in census.undated.items()
    }
    guessed = (
        f"{_listed(census.guessed)}: on {case.settings.valuation_date}, seniority leaves two possible years of issue. "
        f"The likelier is taken, so a contract may change cohort from one closing to the next. {cure}"
    )
    units = (
        "The portfolio unit_linked is taken to be exempt from annual cohorts, which holds only if its cash flows are "
        "mutualised with those of other contracts. Settle it with ifrs.portfolios.unit_linked.cohort_exemption."
    )
    is_assumed = ifrs.portfolios.get(UNITS, Portfolio()).cohort_exemption is None and ifrs.is_exempt(UNITS, False)
    return undated | {guessed: census.guessed, units: is_assumed and any(e.part.group.portfolio == UNITS for e in seen)}


def _of_models(case: Case, seen: list[_Seen]) -> dict[str, object]:
    ifrs = case.settings.ifrs
    chosen = {name for name, own in ifrs.portfolios.items() if own.model}
    assumed = [each for each in seen if each.model == "variable_fee" and each.part.group.portfolio not in chosen]
    fixed = {each.name for each in assumed if not each.follows_markets}
    general = {each.name for each in seen if each.model == "general"}
    floating = general & {each.name for each in seen if each.follows_markets}
    rate, previous = ifrs.locked_in_rate, case.carried
    rates = rate if isinstance(rate, dict) else {} if rate is None else dict.fromkeys(general, rate)
    before = {name: previous.locked_in_of(name) for name in general if previous and name in previous.groups}
    relocked = any(not np.allclose(before[name], rates[name]) for name in before.keys() & rates.keys())
    unused = ifrs.portfolios.keys() - {each.part.group.portfolio for each in seen}
    tvog = (
        f"ifrs.tvog: csm is applied to {_listed(general)}, though the general model does not allow it (B97)."
        if ifrs.applied("csm")
        else f"ifrs.tvog: csm is not applied to {_listed(general)}: the general model does not allow it (B97)."
    )
    return {
        f"Rows of {_listed(fixed)} have no profit_share, and are taken to follow the variable fee approach all the "
        "same (B101). Confirm it with the portfolio's model, or move them with ifrs.portfolio_column.": fixed,
        tvog: general and ifrs.tvog == "csm",
        "ifrs.locked_in_rate is not applied: no group follows the general model.": rate is not None and not general,
        f"ifrs.locked_in_rate is not applied to {_listed(set(rates) - general)}: the groups under the general model "
        f"are {_listed(general)}.": general and set(rates) - general,
        "ifrs.locked_in_rate differs from the previous closing's rates, and the change adjusts the CSM.": relocked,
        f"The benefits of {_listed(floating)} follow markets. What markets did to them since the previous closing "
        "adjusts the CSM, though the general model sends it to the finance result (B97).": previous and floating,
        **dict.fromkeys(map(_not_applied, sorted(unused)), True),
    }


def _not_applied(portfolio: str) -> str:
    hint = "" if portfolio in PORTFOLIOS else f" {suggestion(portfolio, PORTFOLIOS)}"
    return f"ifrs.portfolios.{portfolio} is not applied: no row is in that portfolio.{hint}"


def _of_the_opening(case: Case, seen: list[_Seen]) -> dict[str, object]:
    ifrs, previous = case.settings.ifrs, case.carried
    moved = {each.earlier_name for each in seen if each.earlier_name != each.name}
    ended = previous.groups.keys() - {each.earlier_name for each in seen} if previous else set()
    estimated = {each.name for each in seen} - ifrs.transition.keys()
    return {
        f"The contracts of {_listed(moved)} are now grouped differently. Their CSM passes to the new groups by their "
        "surplus, and no past loss is restated. To set each amount, name the new groups under ifrs.opening_csm.": moved,
        f"ifrs.previous: no row is left in {_listed(ended)}, so what remains of the CSM there is released.": ended,
        f"ifrs.transition leaves out {_listed(estimated)}, whose CSM is an estimate: the assets behind each group less "
        "its fulfilment cash flows.": ifrs.transition and ifrs.opening_csm is None and estimated,
    }


def _listed(names: Iterable[str]) -> str:
    every = sorted(names)
    rest = len(every) - MAX_NAMES_LISTED
    return ", ".join(f"'{name}'" for name in every[:MAX_NAMES_LISTED]) + f" and {rest:,} more" * (rest > 0)
