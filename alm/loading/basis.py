"""The tables behind the assumptions: the general ones, and those of each segment."""

from dataclasses import replace

from alm.files.folder import CaseFolder
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import Mortality
from alm.loading.lapses import read_lapses
from alm.loading.life_tables import read_mortality
from alm.settings.assumptions import Assumptions
from alm.settings.root import Settings
from alm.settings.sources import MortalitySource


def read_basis(folder: CaseFolder, settings: Settings) -> Basis | None:
    life_tables: dict[str, Mortality | None] = {}

    def mortality(source: MortalitySource | None, fallback: Mortality | None) -> Mortality | None:
        if source and (key := source.model_dump_json()) not in life_tables:
            life_tables[key] = folder.attempt(read_mortality, folder, source, settings.valuation_date.year)
        return life_tables[source.model_dump_json()] if source else fallback

    def basis(segment: str, assumptions: Assumptions) -> Basis | None:
        savers = mortality(assumptions.mortality, None)
        annuitants = mortality(assumptions.annuitant_mortality, savers)
        reserving = mortality(assumptions.reserving_mortality, annuitants)
        named = {key: getattr(assumptions.lapse, key) for key in ("structural", "covers", "deferred_annuities")}
        lapses = {key: table for key, source in named.items() if (table := folder.attempt(read_lapses, folder, source))}
        if len(lapses) < len(named):
            return None
        return Basis(
            settings.horizon,
            lapses.pop("structural"),
            *(savers, annuitants, reserving, savers),
            *(assumptions.premiums, assumptions.annuitisation, assumptions.retirement, assumptions.lapse.partial),
            exit_lapses=lapses,
            fixed_cost_share=assumptions.expenses.fixed_share or 0.0,
            policy_years=assumptions.expenses.policy_years,
            segment=segment,
        ).with_death_rates(assumptions.mortality_factor)

    check_tables_are_named(folder, settings)
    given = settings.assumptions.by_segment()
    read = {name: own for name, assumptions in given.items() if (own := basis(name, assumptions))}
    return replace(read.pop(""), segments=read) if len(read) == len(given) else None


def check_tables_are_named(folder: CaseFolder, settings: Settings) -> None:
    given, assumptions = settings.liabilities, settings.assumptions
    if (given.savings or given.unit_linked or given.covers) and not assumptions.mortality:
        folder.problems.append("assumptions.mortality: give a table for each sex, such as TH00-02 and TF00-02.")
    if (given.annuities or given.deferred_annuities) and not (assumptions.annuitant_mortality or assumptions.mortality):
        folder.problems.append("assumptions.annuitant_mortality: annuities need a table for each sex, such as TGH05.")
