"""The figures and tables of a quote, from its central run and its paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd
import xarray as xr

from alm.controls import Control
from alm.studies.pricing.accounts import LINES, Accounts, central_run
from alm.studies.pricing.fund import Plan, projector
from alm.studies.pricing.indicators import distribution, payback, rorac, verdict
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.levers import BASE, Variant
from alm.studies.pricing.markets import STOCHASTIC, source_of
from alm.studies.pricing.retirement import PENSIONS, member_table
from alm.studies.pricing.solvency import capital_figures, scr_by_year
from alm.studies.pricing.statutory import gaps
from alm.valuation.estimators import Estimate, Estimator, as_estimate
from alm.valuation.figures import IDENTITY_TOLERANCE, Valuation


@dataclass(frozen=True)
class Quote:
    """The first variant is the base case."""

    variants: Sequence[Variant]
    plans: Sequence[Plan]
    paths: xr.Dataset  # as `simulate` gives them
    best_estimate: Valuation
    closings: dict[int, Valuation]  # by year

    @property
    def case(self) -> PricingCase:
        return self.variants[0].case

    @cached_property
    def central(self) -> dict[str, Accounts]:
        return {v.name: central_run(v.case, plan.book) for v, plan in zip(self.variants, self.plans, strict=True)}

    @cached_property
    def scr(self) -> pd.DataFrame:
        return scr_by_year(self.case, self.central[BASE], self.closings)

    @cached_property
    def members(self) -> pd.DataFrame:
        return member_table(self.case)

    @cached_property
    def _means(self) -> dict[Basis, Estimator]:
        return {basis: Estimator.plain(source_of(self.case, basis).batches()) for basis in STOCHASTIC}

    def by_path(self, variant: str, basis: Basis) -> np.ndarray:
        if basis == "central":
            return self.central[variant].nbm
        return self.paths["nbm"].sel(variant=variant, basis=basis).to_numpy()

    def margin(self, variant: str, basis: Basis) -> Estimate:
        margins = self.by_path(variant, basis)
        return Estimate(float(margins[0])) if basis == "central" else self._means[basis](margins)

    def valuation(self) -> Valuation:
        figures = self._central_figures() | self._rider_figures()
        for basis in STOCHASTIC:
            figures |= {f"{basis}.{name}": figure for name, figure in self._stochastic_figures(basis).items()}
        figures |= self.best_estimate.estimates | self._solvency_figures() | self._member_figures()
        decision = self.case.settings.decision
        if (answer := verdict(self.margin(BASE, decision.basis).value, decision)) is not None:
            figures["decision"] = answer
        estimates, controls = {name: as_estimate(figure) for name, figure in figures.items()}, self._controls()
        if controls[0].passed:  # what is then NaN does not exist, such as the payback of a plan that never pays
            estimates = {name: estimate for name, estimate in estimates.items() if not np.isnan(estimate.value)}
        return Valuation(estimates, controls)

    def _central_figures(self) -> dict[str, Estimate | float]:
        run = self.central[BASE]
        return {
            "ape": run.book.ape,
            "nbv": run.nbv[0],
            **{f"nbv.{line}": run.value_of(line)[0] for line in LINES},
            "nbm": run.nbm[0],
            "rorac": rorac(run),
            "payback": payback(run.total(without=("capital_charge",))[0]),
            "discounted_payback": payback(run.discounted(without=("capital_charge",))[0]),
        }

    def _rider_figures(self) -> dict[str, Estimate | float]:
        """A rider is worth what the client's NBV would lose without it."""
        sold = [name for name, rider in self.case.settings.riders if rider]
        if not sold:
            return {}
        bare, nbv = central_run(self.case.changed("riders", **dict.fromkeys(sold))), self.central[BASE].nbv[0]
        figures = {f"riders.{n}": nbv - central_run(self.case.changed("riders", **{n: None})).nbv[0] for n in sold}
        return {"without_riders.nbv": bare.nbv[0], "without_riders.nbm": bare.nbm[0], **figures}

    def _stochastic_figures(self, basis: Basis) -> dict[str, Estimate | float]:
        mean, nbm, paths = self._means[basis], self.margin(BASE, basis), self.paths.sel(basis=basis)
        figures: dict[str, Estimate | float] = {
            "nbv": nbm * self.plans[0].book.ape,
            "nbm": nbm,
            **{f"nbm.{name}": value for name, value in distribution(self.by_path(BASE, basis)).items()},
            "guarantee_cost": mean(paths["guarantee_cost"].to_numpy()),
        }
        if basis == "risk_neutral":
            run = projector(self.case, self.plans[0])(basis, source_of(self.case, basis).certainty_equivalent()).run
            figures |= {
                "nbm_ce": run.nbm[0],
                "tvog": run.nbv[0] - nbm * run.book.ape,
                "leak": mean(paths["leak"].to_numpy()),
            }
        return figures

    def _solvency_figures(self) -> dict[str, Estimate | float]:
        held = capital_figures(self.case, self.central[BASE], self.closings) if self.closings else {}
        peak = self.central[BASE].capital.max()
        return {"solvency_i.peak_capital": peak, **{f"solvency_ii.{name}": figure for name, figure in held.items()}}

    def _member_figures(self) -> dict[str, Estimate | float]:
        totals = self.members.select_dtypes("number").mul(self.members["count"], axis=0).sum()
        rates = {
            f"replacement_rate.{name}": totals[name] / totals["final_salary"] for name in PENSIONS if name in totals
        }
        promises = {
            f"{plan}.{name}": totals[f"{plan}_{name}"]
            for plan in ("article_39", "indemnity")
            for name in ("obligation", "service_cost")
            if f"{plan}_{name}" in totals
        }
        return {"replacement_rate": sum(rates.values()), **rates, **promises}

    def _controls(self) -> list[Control]:
        """Over every year of every path, of every variant on each of its bases; and those of the closings."""
        central = [gaps(run) for run in self.central.values()]
        valued = np.array([[basis in variant.bases for variant in self.variants] for basis in STOCHASTIC])
        margins = np.r_[self.paths["nbm"].to_numpy()[:, valued].ravel(), [run.nbm[0] for run in self.central.values()]]
        broken = np.count_nonzero(~np.isfinite(margins))
        controls = [Control("finite", broken == 0, f"{broken:,} of {len(margins):,} paths hold a NaN or an infinity")]
        for name in [
            *central[0],
            *("identity", "balance_sheet") * (self.case.settings.fund.accounting == "book_value"),
        ]:
            paths = self.paths[name].to_numpy()[:, valued].ravel()
            worst = np.r_[paths, [gap[name][0] for gap in central if name in gap]].max()
            detail = f"worst year of any path off by {worst:.1e} of the reserves (limit {IDENTITY_TOLERANCE:g})"
            controls.append(Control(name, worst < IDENTITY_TOLERANCE, detail))
        whole = reduce(Valuation.plus, [*self.closings.values(), self.best_estimate, Valuation({}, controls)])
        return [control for control in whole.controls if control.passed is not None or control.name == "martingale"]
