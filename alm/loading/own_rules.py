"""Giving a case the user's own rules, which this runs and compiles."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike

from alm.case.case import Case
from alm.case.own_rules import OwnRules
from alm.errors import suggestion
from alm.files.folder import CaseFolder
from alm.files.rule_file import RuleFile
from alm.rules.module import RuleModule
from alm.rules.program import Program

RulesPath = str | PathLike[str] | None


def read_rules(file: RuleFile) -> OwnRules:
    Program.of(file)
    return OwnRules(file, tuple(RuleModule.of(file).functions))


def with_rules(case: Case, path: str | PathLike[str]) -> Case:
    """A case that is already loaded."""
    (folder := CaseFolder(case.origin.root)).take_rules(path)
    assert folder.rules
    case = replace(case, own_rules=read_rules(folder.rules))
    savings = case.model_points.get("savings")
    has_last_rate = savings is not None and bool(savings["last_served_rate"].notna().any())
    return replace(case, warnings=(*case.warnings, *rule_warnings(case, has_last_rate)))


def rule_warnings(case: Case, has_last_rate: bool) -> Iterator[str]:
    if not case.own_rules:
        return
    module, name, settings = RuleModule.of(case.own_rules.file), case.own_rules.file.name, case.settings
    yield from map(module.unused, module.unused_functions())
    for kind, known in (("fund", list(settings.funds)), ("segment", list(settings.assumptions.segments))):
        for line, compared in module.names_compared(kind):
            if compared and compared not in known:
                advice = suggestion(compared, known) if known else f"year.{kind} is always empty."
                yield f"{name}, line {line}: the case has no {kind} '{compared}'. {advice}"
    if replaced := [key for key, decision in _replaced_keys(case).items() if case.decides(decision)]:
        yield f"{name} takes the place of {', '.join(replaced)}, in the case and in any variant of it."
    if module.reads("memory") and not case.decides("remember"):
        yield f"{name}: it reads year.memory, which never changes without a function remember."
    looks_back = module.reads("ago")
    if not has_last_rate and (module.reads("last_served_rate") or (looks_back and module.reads("served_rate"))):
        yield (
            f"{name}: it reads last year's served rate, and no savings row has a last_served_rate. "
            "A reference rate of the valuation date stands in for it."
        )
    if "solvency" in settings.outputs.parts:
        if looks_back and module.reads("zero_rate"):
            yield f"{name}: under a rate shock, year.ago shows the shocked curve for the valuation date and before."
        if module.reads("equity_index", "property_index"):
            yield f"{name}: the indices start at 1 after a shock, so a rule sees its fall only in the fund's assets."
    if case.decides("extra_lapse") and (spared := _spared_by_dynamic_lapses(case)):
        yield f"{name}: extra_lapse is not applied to: {', '.join(spared)}."
    for decision in ("target_rate", "extra_lapse"):
        if case.decides(decision) and not settings.liabilities.savings:
            yield f"{name}: {decision} acts on savings, and the case has none."
    if case.decides("margin_to_give_up") and not all(fund.has_target for fund in case.ring_fenced().values()):
        yield f"{name}: margin_to_give_up is not used in a fund that has no target rate."


def _replaced_keys(case: Case) -> dict[str, str]:
    """Those that the case gives, with the decision that would replace each."""
    funds = [fund.settings.fund for fund in case.ring_fenced().values()]
    decisions = {
        "target_rate": "target_rate",
        "allocation": "allocation",
        "allocation_from_year": "allocation",
        "automatic_gains": "gains_to_realise",
    }
    given = {f"fund.{key}": own for key, own in decisions.items() if any(getattr(fund, key) for fund in funds)}
    for key, decision in (("margin_share", "margin_to_give_up"), ("release_cap", "ppe_to_release")):
        if any(key in fund.crediting.model_fields_set for fund in funds):
            given[f"fund.crediting.{key}"] = decision
    if any(own.lapse.dynamic for own in case.settings.assumptions.by_segment().values()):
        given["assumptions.lapse.dynamic"] = "extra_lapse"
    return given


def _spared_by_dynamic_lapses(case: Case) -> list[str]:
    return [
        name for name in ("unit_linked", "covers", "deferred_annuities") if getattr(case.settings.liabilities, name)
    ]
