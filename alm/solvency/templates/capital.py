"""Own funds and the two requirements: S.22.01, S.23.01, S.25.01 and S.28.01."""

from alm.case.case import Case
from alm.solvency.credit import Rules
from alm.solvency.deferred_tax import tax_rate
from alm.solvency.templates.layout import Amounts, Template, coded, rows

_TIERS = {
    "total": "C0010",
    "tier 1 unrestricted": "C0020",
    "tier 1 restricted": "C0030",
    "tier 2": "C0040",
    "tier 3": "C0050",
}
_MODULES = {"R0010": "market", "R0020": "default", "R0030": "life", "R0040": "health", "R0050": "non_life"}


def _basic_own_funds(case: Case, f: Amounts, prefix: str = "") -> float:
    solvency = case.settings.solvency
    free = f[f"{prefix}excess_of_assets"] - f[f"{prefix}ring_fencing_deduction"] - solvency.foreseeable_dividends
    return free + solvency.debt - solvency.other_liabilities


def measures(case: Case, f: Amounts) -> Template | None:
    """None with no measure, or with a volatility adjustment whose impact was not asked for."""
    has_transitional = "transitional_deduction" in f
    if not ("without_va.scr" in f if case.has_va else has_transitional):
        return None
    first = "without_transitional." * has_transitional

    def line(code: str, item: str, *names: str) -> tuple[object, ...]:
        whole, without, bare = (
            sum(f[prefix + name] for name in names) if names else _basic_own_funds(case, f, prefix)
            for prefix in ("", first, "without_va." if case.has_va else first)
        )
        return code, item, whole, without, without - whole, without, 0.0, bare, bare - without, bare, 0.0, bare - whole

    return Template.coded(
        line("R0010", "Technical provisions", "technical_provisions"),
        line("R0020", "Basic own funds"),
        line("R0030", "Excess of assets over liabilities", "excess_of_assets"),
        line("R0040", "Restricted own funds of ring-fenced funds", "ring_fencing_deduction"),
        line("R0050", "Eligible for the SCR", "own_funds"),
        line("R0060", "Tier 1", "own_funds.tier1", "own_funds.restricted_tier1"),
        line("R0070", "Tier 2", "own_funds.tier2"),
        line("R0080", "Tier 3", "own_funds.tier3"),
        line("R0090", "SCR", "scr"),
        line("R0100", "Eligible for the MCR", "own_funds_for_mcr"),
        line("R0110", "MCR", "mcr"),
        line("R0120", "Ratio of eligible own funds to the SCR", "solvency_ratio"),
        line("R0130", "Ratio of eligible own funds to the MCR", "mcr_ratio"),
        columns=tuple(f"C{10 * number:04}" for number in range(1, 11)),
    )


def own_funds(case: Case, f: Amounts) -> Template:
    solvency, debt = case.settings.solvency, case.settings.solvency.subordinated_debt
    capital, surplus, tax_assets = solvency.share_capital, f["surplus_funds"], max(-f["deferred_tax"], 0)
    reserve, basic, tier1 = f["own_funds.tier1"] - capital - surplus, _basic_own_funds(case, f), f["own_funds.tier1"]
    held, restricted = (
        (tier1, debt.restricted_tier1, debt.tier2, debt.tier3 + tax_assets),
        f["own_funds.restricted_tier1"],
    )
    paid_in = ("R0040", "Initial funds") if case.settings.fund.mutual else ("R0010", "Ordinary share capital")
    table = rows(
        (*paid_in, capital, capital),
        ("R0070", "Surplus funds", surplus, surplus),
        ("R0130", "Reconciliation reserve", reserve, reserve),
        ("R0140", "Subordinated liabilities", solvency.debt - solvency.other_liabilities, None, *held[1:3], debt.tier3),
        ("R0160", "Net deferred tax assets", tax_assets, None, None, None, tax_assets),
        ("R0290", "Basic own funds", basic, *held),
        ("R0500", "Available for the SCR", basic, *held),
        ("R0510", "Available for the MCR", basic - held[3], *held[:3]),
        (
            "R0540",
            "Eligible for the SCR",
            f["own_funds"],
            tier1,
            restricted,
            f["own_funds.tier2"],
            f["own_funds.tier3"],
        ),
        (
            "R0550",
            "Eligible for the MCR",
            f["own_funds_for_mcr"],
            tier1,
            restricted,
            f["own_funds_for_mcr"] - tier1 - restricted,
        ),
        ("R0580", "SCR", f["scr"]),
        ("R0600", "MCR", f["mcr"]),
        ("R0620", "Ratio of eligible own funds to the SCR", f["solvency_ratio"]),
        ("R0640", "Ratio of eligible own funds to the MCR", f["mcr_ratio"]),
        ("R0700", "Excess of assets over liabilities", f["excess_of_assets"]),
        ("R0710", "Own shares", 0.0),
        ("R0720", "Foreseeable dividends", solvency.foreseeable_dividends),
        ("R0730", "Other basic own fund items", capital + surplus + tax_assets),
        ("R0740", "Restricted own funds of ring-fenced funds", f["ring_fencing_deduction"]),
        ("R0760", "Reconciliation reserve", reserve),
        *(
            [
                ("R0770", "Expected profit in future premiums, life", f["epifp"]),
                ("R0790", "The same, total", f["epifp"]),
            ]
            * ("epifp" in f)
        ),
        columns=tuple(_TIERS),
    )
    return Template.of(table, coded(table, _TIERS, last="R0640"), coded(table, {"total": "C0060"}, "R0700"))


def requirement(case: Case, f: Amounts) -> Template:
    """With ring-fenced funds, the modules are those of the whole, and R0120 adds the diversification that is lost."""

    def less_parts(total: str, prefix: str) -> float:
        return f[total] - sum(f[f"{prefix}.{name}"] for name in _MODULES.values()) - f["bscr.intangibles"]

    by_tax, tax_owed, tax_assets = (
        f["scr.absorbed_by_deferred_tax"],
        max(f["deferred_tax"], 0),
        max(-f["deferred_tax"], 0),
    )
    fenced = sum(amount for name, amount in f.items() if name.endswith(".notional_scr"))
    notional = [
        ("R0410", "Notional SCR of the remaining part", f["notional_scr_of_the_rest"]),
        ("R0420", "Notional SCRs of ring-fenced funds", fenced),
    ]
    table = rows(
        *(
            (code, f"{name.replace('_', '-').capitalize()} risk", f[f"bscr.{name}"], f[f"scr.{name}"])
            for code, name in _MODULES.items()
        ),
        ("R0060", "Diversification", less_parts("bscr", "bscr"), less_parts("bscr_net", "scr")),
        ("R0070", "Intangible asset risk", f["bscr.intangibles"], f["bscr.intangibles"]),
        ("R0100", "Basic SCR", f["bscr"], f["bscr_net"]),
        ("R0120", "Adjustment for ring-fenced funds", f["scr.ring_fencing"]),
        ("R0130", "Operational risk", f["scr.operational"]),
        ("R0140", "Loss absorbed by technical provisions", f["absorbed_by_provisions"]),
        ("R0150", "Loss absorbed by deferred taxes", by_tax),
        ("R0200", "SCR without capital add-on", f["scr"]),
        ("R0220", "SCR", f["scr"]),
        *(notional * ("scr.ring_fencing" in f)),
        ("R0450", "Method for ring-fenced funds: 1 in full, 4 none", 1.0 if "scr.ring_fencing" in f else 4.0),
        ("R0460", "Future discretionary benefits", f["mcr.linear.discretionary"]),
        ("R0590", "Approach based on the average tax rate: 1 for yes", 1.0),
        ("R0600", "Deferred tax assets before the shock", tax_assets),
        ("R0620", "Of those, from temporary differences", tax_assets),
        ("R0630", "Deferred tax liabilities before the shock", tax_owed),
        ("R0640", "Loss absorbed by deferred taxes", by_tax),
        ("R0650", "Of that, by deferred tax liabilities", max(by_tax, -tax_owed)),
        ("R0660", "Of that, by future profits", min(by_tax + tax_owed, 0)),
        ("R0690", "The most that deferred taxes could absorb", -tax_rate(case) * (f["scr"] - by_tax)),
        columns=("gross", "net"),
    )
    q_factor = f["scr.ring_fencing"] / (f["bscr_net"] - f["bscr.intangibles"] or 1)
    spans = (
        ("C0100", "R0120", "R0460"),
        ("C0109", "R0590", "R0590"),
        ("C0110", "R0600", "R0630"),
        ("C0130", "R0640", "R0690"),
    )
    return Template.of(
        table,
        coded(table, {"net": "C0030", "gross": "C0040"}, last="R0100"),
        [(code, "C0050", q_factor * f[f"scr.{name}"]) for code, name in _MODULES.items() if "scr.ring_fencing" in f],
        *(coded(table, {"gross": column}, first, last) for column, first, last in spans),
    )


def minimum(f: Amounts, rules: Rules) -> Template:
    low, high = (share * f["scr"] for share in rules["mcr"]["corridor"])
    table = rows(
        ("R0200", "Linear MCR of life obligations", f["mcr.linear"]),
        ("R0210", "With profit participation: guaranteed benefits", max(f["mcr.linear.guaranteed"], 0)),
        ("R0220", "With profit participation: future discretionary benefits", f["mcr.linear.discretionary"]),
        ("R0230", "Unit-linked obligations", max(f["mcr.linear.unit_linked"], 0)),
        ("R0240", "Other life obligations", max(f["mcr.linear.other"], 0)),
        ("R0250", "Capital at risk", f["mcr.linear.capital_at_risk"]),
        ("R0300", "Linear MCR", f["mcr.linear"]),
        ("R0310", "SCR", f["scr"]),
        ("R0320", "Cap", high),
        ("R0330", "Floor", low),
        ("R0340", "Combined MCR", min(max(f["mcr.linear"], low), high)),
        ("R0350", "Absolute floor", rules["mcr"]["floor"]),
        ("R0400", "MCR", f["mcr"]),
    )
    spans = (
        ("C0040", "R0200", "R0200"),
        ("C0050", "R0210", "R0240"),
        ("C0060", "R0250", "R0250"),
        ("C0070", "R0300", "R0400"),
    )
    return Template.of(table, *(coded(table, {"amount": column}, first, last) for column, first, last in spans))
