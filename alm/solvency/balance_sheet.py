"""The prudential balance sheet: provisions, deferred tax, the two requirements, and own funds by tier."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.solvency import ring_fencing, transitional
from alm.solvency.business_lines import OTHER_LIFE, PART_OF, UNIT_LINKED, WITH_PROFITS
from alm.solvency.credit import Rules
from alm.solvency.deferred_tax import tax_rate
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.operational import operational_risk
from alm.solvency.reinsurance import Recoverables, by_line, net_recoverables
from alm.solvency.risks import Risks
from alm.solvency.scr import NIL, Charge, minimum_capital
from alm.solvency.standing_alone import Alone
from alm.solvency.surplus_funds import SurplusFunds, surplus_funds
from alm.valuation.estimators import Estimate, as_estimate, largest, smallest
from alm.valuation.figures import Projected

Figures = dict[str, Estimate]


def absorbed_by_provisions(basic: Charge, discretionary: Estimate) -> Estimate:
    """max(min(gross - net basic requirement, future discretionary benefits), 0) (Art. 206)."""
    return largest(smallest(basic.gross - basic.net, discretionary), 0)


def shares_of(amounts: dict[str, Estimate]) -> dict[str, float]:
    """In proportion to those that are positive; with none, all goes to the first."""
    weights = np.maximum([amount.value for amount in amounts.values()], 0)
    weights[0] += not weights.any()
    return dict(zip(amounts, (weights / weights.sum()).tolist(), strict=True))


@dataclass(frozen=True)
class BalanceSheet:
    """From the runs, which no setting of the `solvency` section that is read here can change."""

    case: Case
    run: Projected
    central: Figures
    risks: Risks
    reference: Figures  # those of the reference undertaking, the risk margin among them
    path: CentralPath
    exposures: Exposures
    ceded: Recoverables
    rules: Rules
    alone: dict[str, Alone]  # empty with no ring-fenced fund
    recoverable: float  # the deferred tax assets that future profits can take

    def without(self, key: str, nothing: object) -> "BalanceSheet":
        return replace(self, case=with_setting(self.case, f"solvency.{key}", nothing))

    def figures(self) -> Figures:
        requirement = self.requirement()
        scr, fenced = requirement["scr"], self.ring_fenced(requirement["scr"])
        minimum, excess = self.minimum(scr), self.before_tax - self.deferred_tax
        mcr, free = minimum["mcr"], excess - fenced.get("ring_fencing_deduction", 0.0)
        funds = own_funds(self.case, free, largest(-self.deferred_tax, 0), scr, mcr, self.rules)
        figures = requirement | minimum | self.reference | self.provisions()
        figures |= {"deferred_tax": self.deferred_tax, "excess_of_assets": excess} | fenced | funds
        figures["solvency_ratio"] = funds["own_funds"] / scr if scr.value > 0 else Estimate(np.inf)
        return figures | {"mcr_ratio": funds["own_funds_for_mcr"] / mcr} | self.walk(figures)

    def surplus(self, funds: Collection[str] | None = None) -> SurplusFunds:
        own = [each for name, each in surplus_funds(self.case, self.path).items() if funds is None or name in funds]
        return SurplusFunds(sum(each.amount for each in own), sum(each.ceded for each in own))

    def discretionary(self, funds: Collection[str] | None = None) -> Estimate:
        """Net of reinsurance and of surplus funds."""
        position = self.run.position(funds)
        return largest(position.guaranteed_surplus - position.surplus - self.surplus(funds).net, 0)

    @cached_property
    def best_estimates(self) -> Figures:
        """By line of business, without the surplus funds (Directive, Art. 78(3))."""
        units, other = self.central["unit_linked_best_estimate"], Estimate(self.path.without_profits)
        shared = self.central["best_estimate"] - units - other - self.surplus().amount
        return {WITH_PROFITS: shared, UNIT_LINKED: units, OTHER_LIFE: other}

    @cached_property
    def deduction(self) -> Estimate:
        """The transitional one, which cannot exceed the provisions."""
        amount = transitional.deduction(self.case.settings.solvency.transitional, self.case.settings.valuation_date)
        return smallest(amount, largest(sum(self.best_estimates.values(), self.reference["risk_margin"]), 0))

    def provisions(self) -> Figures:
        """The risk margin and the deduction are split in proportion to the best estimates."""
        solvency, best, added = (
            self.case.settings.solvency,
            self.best_estimates,
            self.reference["risk_margin"] - self.deduction,
        )
        technical = {line: best[line] + share * added for line, share in shares_of(best).items()}
        figures: Figures = {}
        for name, lines in (("prudential_best_estimate", best), ("technical_provisions", technical)):
            figures |= {name: sum(lines.values(), NIL)} | {f"{name}.{PART_OF[line]}": lines[line] for line in lines}
        if solvency.surplus_funds:
            figures["surplus_funds"] = Estimate(self.surplus().amount)
            figures |= {"surplus_funds.ceded": Estimate(self.surplus().ceded)} if self.surplus().ceded else {}
        return figures | ({"transitional_deduction": self.deduction} if solvency.transitional else {})

    @cached_property
    def before_tax(self) -> Estimate:
        """The excess of assets over liabilities."""
        owed = self.central["best_estimate"] + self.reference["risk_margin"] + self.case.settings.solvency.debt
        return self.central["assets"] + net_recoverables(self.central) - owed + self.surplus().net + self.deduction

    @cached_property
    def statutory_own_funds(self) -> float:
        """Book equity and the capitalisation reserve, net of debt."""
        return sum(float(own["own_funds"]) for own in self.path.openings.values()) - self.case.settings.solvency.debt

    def _tax_on(self, gap: Estimate, funds: Collection[str] | None = None) -> Estimate:
        """On a gap to the statutory own funds (Art. 15)."""
        untaxed = 0.0 if self.case.settings.solvency.surplus_funds_taxed else self.surplus(funds).net
        return tax_rate(self.case) * (gap - untaxed)

    @cached_property
    def deferred_tax(self) -> Estimate:
        return largest(self._tax_on(self.before_tax - self.statutory_own_funds), -self.recoverable)

    @cached_property
    def _absorbed_by_part(self) -> Figures:
        """A part's discretionary benefits absorb its own losses alone (Art. 217(5))."""
        parts = ring_fencing.parts(self.case)
        return {
            p: absorbed_by_provisions(own[""], self.discretionary(parts[p])) for p, own in self.risks.by_part.items()
        }

    @cached_property
    def _operational(self) -> Estimate:
        in_euros = self.best_estimates[WITH_PROFITS] + self.best_estimates[OTHER_LIFE]
        return operational_risk(self.case, self.risks.basic, in_euros, self.path, self.rules)

    @cached_property
    def _loss_by_part(self) -> Figures:
        """Before tax, each with an operational charge of its own."""
        losses = {part: own[""].gross - self._absorbed_by_part[part] for part, own in self.risks.by_part.items()}
        for holder, funds in ring_fencing.holders(self.case).items() if losses else ():
            own, part = self.alone[holder], holder if holder in losses else ring_fencing.REST
            in_euros = own.in_euros - self.surplus(funds).amount
            losses[part] += operational_risk(own.case, own.basic, in_euros, own.path, self.rules)
        return losses

    def requirement(self) -> Figures:
        """Ring-fenced parts add up with no diversification, and never to less than the whole (Art. 217(9))."""
        charges, (bscr, net_bscr) = self.risks.whole, self.risks.whole[""]
        by_provisions, fencing = absorbed_by_provisions(charges[""], self.discretionary()), {}
        loss = bscr - by_provisions + self._operational
        if self.risks.by_part:
            by_provisions = sum(self._absorbed_by_part.values(), NIL)
            loss = largest(loss, sum(self._loss_by_part.values(), NIL))
            fencing = {"scr.ring_fencing": loss - bscr + by_provisions - self._operational}
        by_tax = smallest(tax_rate(self.case) * loss, self.deferred_tax + self.recoverable)  # Art. 207
        proved = (
            {}
            if self.case.settings.solvency.future_profits is None
            else {"recoverable_tax_assets": Estimate(self.recoverable)}
        )
        return {
            "scr": loss - by_tax,
            **{f"scr.{name}": charge.net for name, charge in charges.items() if name},
            "scr.operational": self._operational,
            **fencing,
            "scr.absorbed_by_deferred_tax": -by_tax,
            **proved,
            "bscr": bscr,
            **{f"bscr.{name}": charge.gross for name, charge in charges.items() if name},
            "bscr_net": net_bscr,
            "absorbed_by_provisions": -by_provisions,
        }

    def minimum(self, scr: Estimate) -> Figures:
        """Its bases are net of reinsurance (Art. 251)."""
        ceded, position = by_line(self.ceded, "amount", "adjustment"), self.run.position()
        units, other = (self.best_estimates[line] - ceded[line] for line in (UNIT_LINKED, OTHER_LIFE))
        recovered = position.guaranteed_treaties + float((self.ceded["deposit"] + self.ceded["adjustment"]).sum())
        bases = {
            "guaranteed": position.guaranteed - recovered - units - other,
            "discretionary": self.discretionary(),
            "unit_linked": units,
            "other": other,
            "capital_at_risk": Estimate(self.exposures.capital_at_risk),
        }
        linear, mcr = minimum_capital(bases, scr, self.rules)
        return {"mcr": mcr, "mcr.linear": linear} | {f"mcr.linear.{name}": base for name, base in bases.items()}

    def ring_fenced(self, scr: Estimate) -> Figures:
        """Each part takes the tax adjustment by its loss."""
        if not self.alone:
            return {}
        total = sum(self._loss_by_part.values(), NIL)
        notional = {part: loss * scr / total if total.value else NIL for part, loss in self._loss_by_part.items()}
        restricted = {name: self._restricted(name) for name in self.alone if name != ring_fencing.REST}
        return {
            **{
                f"fund.{part}.notional_scr" if part else "notional_scr_of_the_rest": own
                for part, own in notional.items()
            },
            **{f"fund.{name}.restricted_own_funds": amount for name, amount in restricted.items()},
            "ring_fencing_deduction": ring_fencing.deduction(restricted, notional),
        }

    def _restricted(self, name: str) -> Estimate:
        """Its excess of assets, less the future transfers to shareholders (Art. 80(2)).

        The risk margin is shared as those of the funds alone would be, and the transitional by best estimate.
        """
        adjustment = float(self.ceded["adjustment"][self.ceded["fund"] == name].sum())
        excess = self.run.position([name]).surplus + adjustment + self.surplus([name]).net
        of_margin = shares_of({holder: own.risk_margin for holder, own in self.alone.items()})[name]
        of_provisions = shares_of({fund: self.run.position([fund]).best_estimate for fund in self.case.settings.funds})
        excess += of_provisions[name] * self.deduction - of_margin * self.reference["risk_margin"]
        tax = largest(self._tax_on(excess - float(self.path.openings[name]["own_funds"]), [name]), 0)
        return largest(excess - tax - self.alone[name].transfers, 0)

    def walk(self, f: Figures) -> Figures:
        """From the statutory own funds to the eligible ones. No step is a balancing item."""
        opening, solvency = self.path.accounts[0], self.case.settings.solvency
        reserves = sum(
            opening[name] for name in ("savings_reserve", "annuity_reserve", "unit_linked_reserve", "ppe", "pre")
        )
        subordinated = solvency.debt - solvency.other_liabilities
        eligible = f["own_funds"] - f["own_funds.tier1"] - largest(-self.deferred_tax, 0) - subordinated
        steps = {
            "unrealised_gains": self.central["assets"] - opening["book_assets"] - opening["unit_linked_reserve"],
            "best_estimate": reserves - self.central["best_estimate"],
            "reinsurance": net_recoverables(self.central) - opening["ceded_reserve"] + opening["deposit"],
            "risk_margin": -self.reference["risk_margin"],
            "surplus_funds": self.surplus().net,
            "transitional": self.deduction,
            "deferred_tax": -self.deferred_tax,
            "dividends": -solvency.foreseeable_dividends,
            "ring_fencing": -f.get("ring_fencing_deduction", NIL),
            "subordinated_debt": subordinated,
            "limits": eligible,
        }
        moves = {f"to_own_funds.{name}": as_estimate(step) for name, step in steps.items()}
        return {
            "statutory_own_funds": Estimate(self.statutory_own_funds),
            "to_own_funds": sum(moves.values(), NIL),
        } | moves


def own_funds(
    case: Case, excess: Estimate, tax_assets: Estimate, scr: Estimate, mcr: Estimate, rules: Rules
) -> Figures:
    """The amounts eligible to cover each requirement. Restricted tier 1 beyond its limit counts as tier 2."""
    debt, limits = case.settings.solvency.subordinated_debt, rules["eligibility"]
    unrestricted = excess - tax_assets - case.settings.solvency.foreseeable_dividends
    share = limits["restricted_share_of_tier1"]
    restricted = smallest(debt.restricted_tier1, largest(unrestricted, 0) * (share / (1 - share)))
    tier2_held, room = debt.tier2 + debt.restricted_tier1 - restricted, limits["lower_tiers_share_of_scr"] * scr
    tier2 = smallest(tier2_held, room)
    tier3 = smallest(tax_assets + debt.tier3, limits["tier3_share_of_scr"] * scr, room - tier2)
    return {
        "own_funds": unrestricted + restricted + tier2 + tier3,
        "own_funds.tier1": unrestricted,
        "own_funds.restricted_tier1": restricted,
        "own_funds.tier2": tier2,
        "own_funds.tier3": tier3,
        "own_funds_for_mcr": unrestricted + restricted + smallest(tier2_held, limits["tier2_share_of_mcr"] * mcr),
    }
