"""Reading what a movement needs: the old case on the new method, and the period's actual flows."""

from dataclasses import replace
from typing import Any

from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.case.stress import with_setting
from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.tables import read_table, row_problems
from alm.loading.case_file import validated
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.studies.movement.steps import ACTUAL_KINDS

_METHOD = (
    "horizon",
    *(f"scenarios.{key}" for key in ("count", "seed", "sampling", "torus_prime", "control_variates")),
    "solvency.ufr",
    "solvency.alpha",
    "embedded_value",
    "execution",
)


def on_method_of(new: Case, old: Settings, folder: CaseFolder) -> Case:
    """The old closing's case, from `folder`, with the new one's numerical settings, rule set and accounting choices."""
    later = new.origin.settings
    if later.valuation_date < old.valuation_date:
        raise InputError(f"The new closing, of {later.valuation_date}, is before the old one. Swap them.")
    if set(later.funds) != set(old.funds):
        raise InputError("funds: both closings must have the same funds, if only with a euro of cash.")
    before, after = (settings.model_dump(mode="json") for settings in (old, later))
    changes = {key: _at(after, key) for key in _METHOD if _at(after, key) != _at(before, key)}
    no_opening: dict[str, object] = {"previous": None, "opening_csm": None, "transition": {}}
    own_curve = {key: before["ifrs"][key] for key in ("curve", "liquidity_premium")}  # which is economic
    changes |= {"ifrs": after["ifrs"] | no_opening | own_curve, "solvency.compare_2027": False}
    if rule_set(later) != rule_set(old):
        changes["solvency.rules"] = rule_set(later)
    case = build_case(
        validated("the old closing", old.model_dump(mode="json", exclude_unset=True), changes, Settings), folder
    )
    ifrs = new.settings.ifrs.model_copy(update={"liquidity_premium": case.settings.ifrs.liquidity_premium})
    return with_setting(replace(case, carried=new.carried), "ifrs", ifrs)


def _at(settings: Any, key: str) -> Any:
    for part in key.split("."):
        settings = settings[part]
    return settings


def read_actual_flows(folder: CaseFolder, name: str) -> dict[str, float]:
    table = read_table(folder, name, (Column("kind", "text"), Column("amount", "number", 0)))
    kinds = table["kind"].str.lower().str.replace(" ", "_")
    problems = row_problems(
        name, "kind", kinds, ~kinds.isin(ACTUAL_KINDS), f"'{{}}' is not one of {', '.join(ACTUAL_KINDS)}."
    )
    if problems := problems + row_problems(name, "kind", kinds, kinds.duplicated(), "'{}' appears twice."):
        raise InputError(*problems)
    return dict(zip(kinds, table["amount"], strict=True))
