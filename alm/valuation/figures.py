"""From the present values of the paths to the figures of a valuation."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from alm.arrays import Bools, Floats
from alm.case.case import Case
from alm.controls import Control
from alm.fund.accounts import KINDS
from alm.valuation.estimators import Estimate, Estimator
from alm.valuation.guaranteed import Guaranteed
from alm.valuation.present_values import BY_FUND, OF_LIABILITIES, Paths

IDENTITY_TOLERANCE = 1e-10
RECOUNTED = {
    "surprises": "on the central path, the largest surprise is",
    "benefits": "against a recount, what policies pay and are paid is",
    "profit_sharing": "against a recount, what is owed to policyholders is",
    "accounts": "against a recount, the fund's accounts are",
}


class Position(NamedTuple):
    """What a shock moves. The value of the treaties is net of their deposits."""

    assets: float
    best_estimate: Estimate
    treaties: Estimate
    guaranteed: Estimate  # the same two, with no profit sharing
    guaranteed_treaties: Estimate

    @property
    def surplus(self) -> Estimate:
        return self.assets + self.treaties - self.best_estimate

    @property
    def guaranteed_surplus(self) -> Estimate:
        return self.assets + self.guaranteed_treaties - self.guaranteed

    def without_treaties(self) -> "Position":
        return self._replace(treaties=Estimate(0.0), guaranteed_treaties=Estimate(0.0))


class Projected(NamedTuple):
    """All that the figures need of one run."""

    case: Case
    paths: Paths
    certainty_equivalent: Paths
    guaranteed: Guaranteed
    recount: dict[str, float]  # by control, the largest deflated gap to a recount; `floors`, those of the units
    martingale: Control

    def estimator(self, controls: Floats | None = None) -> Estimator:
        """Surprises serve as controls only once the martingale test says that their mean is zero.

        `controls`, those of another run on the first scenarios, give the estimator of that run.
        """
        controls = self.paths["controls"] if controls is None else controls
        batches = self.case.scenarios.batches()[: len(controls)]
        if not self.case.settings.scenarios.control_variates or not self.martingale.passed:
            return Estimator.plain(batches)
        return Estimator.controlled(batches, controls, self.case.opening_assets)

    def position(self, funds: Collection[str] | None = None) -> Position:
        """Of those of several funds. By default of the whole insurer."""
        mean, assets, paths = self.estimator(), self.case.opening_assets, self.paths
        if funds is not None and self.case.settings.funds:
            assets = sum(own.opening_assets for name, own in self.case.ring_fenced().items() if name in funds)
            nil = np.zeros(len(mean.weights))
            paths = {key: sum((paths[f"fund.{name}.{key}"] for name in funds), nil) for key in OF_LIABILITIES}
        best_estimate, units, treaties, on_units = (mean(paths[key]) for key in OF_LIABILITIES)
        if not self.guaranteed:
            return Position(assets, best_estimate, treaties, best_estimate, treaties)
        own = [values for name, values in self.guaranteed.items() if funds is None or name in funds]
        owed, ceded = (sum(values[n] for values in own) for n in range(2))
        return Position(assets, best_estimate, treaties, units + owed, on_units + ceded)

    def tvog(self) -> Estimate:
        return self.estimator()(self.paths["best_estimate"]) - float(self.certainty_equivalent["best_estimate"][0])

    @property
    def size(self) -> float:
        """What rounding is measured against: the assets, or the premiums to come if they are worth more."""
        return max(self.case.opening_assets, -float(self.certainty_equivalent["pv_premiums"][0]))

    def worst(self, name: str) -> float:
        """Over all paths, as a share of the assets."""
        return float(np.abs(np.r_[self.paths[name], self.certainty_equivalent[name]]).max() / self.size)


class Valuation(NamedTuple):
    estimates: dict[str, Estimate]
    controls: list[Control]

    def plus(self, later: "Valuation") -> "Valuation":
        """A later control takes the place of an earlier one of its name, unless that one has failed."""
        failed = [control for control in self.controls if control.passed is False]
        by_name = {control.name: control for control in (*self.controls, *later.controls, *failed)}
        return Valuation(self.estimates | later.estimates, list(by_name.values()))


def valuation(run: Projected) -> Valuation:
    pv, mean, assets = run.paths, run.estimator(), run.case.opening_assets
    ce = {name: Estimate(float(values[0])) for name, values in run.certainty_equivalent.items() if values.ndim == 1}
    best_estimate, guaranteed = mean(pv["best_estimate"]), run.position().guaranteed
    paid_out = pv["best_estimate"] + pv["pv_tax"] + pv["shareholder_value"]
    estimates = {
        "assets": Estimate(assets),
        "best_estimate": best_estimate,
        **{f"best_estimate.{kind}": mean(pv[f"pv_{kind}"]) for kind in KINDS},
        "guaranteed_benefits": guaranteed,
        "discretionary_benefits": best_estimate - guaranteed,
        "unit_linked_best_estimate": mean(pv["pv_unit_linked"]),
        "best_estimate_ce": ce["best_estimate"],
        "tvog": run.tvog(),
        "tax": mean(pv["pv_tax"]),
        "tax.own_funds": mean(pv["pv_own_funds_tax"]),
        "shareholder_value": mean(pv["shareholder_value"]),
        "pvfp": mean(pv["pvfp"]),
        "pvfp_ce": ce["pvfp"],
        "leak": assets - Estimator.plain(mean.batches)(paid_out - pv["pv_reinsurance"]),
        "identity_error": Estimate(run.worst("identity_gap")),
        "paths_out_of_assets": Estimate(float(pv["out_of_assets"].sum())),
    }
    for name, own in run.case.ring_fenced().items() if run.case.settings.funds else ():
        fund = f"fund.{name}"
        estimates[f"{fund}.assets"] = Estimate(own.opening_assets)
        estimates |= {f"{fund}.{figure.removeprefix('pv_')}": mean(pv[f"{fund}.{figure}"]) for figure in BY_FUND}
        estimates[f"{fund}.best_estimate_ce"] = ce[f"{fund}.best_estimate"]
        estimates[f"{fund}.tvog"] = estimates[f"{fund}.best_estimate"] - ce[f"{fund}.best_estimate"]
    return Valuation(estimates, run_controls([run]))


def run_controls(runs: list[Projected]) -> list[Control]:
    """Over all the paths of `runs`. The martingale test is the first that fails, or else the first run's."""
    flags = np.concatenate([_non_finite(paths) for run in runs for paths in (run.paths, run.certainty_equivalent)])
    broken = np.count_nonzero(flags)
    return [
        Control("finite", broken == 0, f"{broken:,} of {len(flags):,} paths hold a NaN or an infinity"),
        within_rounding("identity", "worst path", np.max([run.worst("identity_gap") for run in runs])),
        within_rounding("balance_sheet", "worst path", np.max([run.worst("balance_gap") for run in runs])),
        *(
            within_rounding(name, what, np.max([run.recount[name] / run.size for run in runs]))
            for name, what in RECOUNTED.items()
        ),
        next((run.martingale for run in runs if run.martingale.passed is False), runs[0].martingale),
    ]


def _non_finite(paths: Paths) -> Bools:
    """By path: the flag that its projection raised, or a value that is no number now, as when a store lost it."""
    values = np.column_stack(list(paths.values()))
    return (paths["non_finite"] != 0) | ~np.isfinite(values).all(axis=1)


def size_of(figures: Mapping[str, Estimate]) -> float:
    """As `Projected.size`."""
    return max(figures["assets"].value, -figures["best_estimate.premiums"].value)


def within_rounding(name: str, what: str, error: float) -> Control:
    detail = f"{what} off by {error:.1e} of the assets (limit {IDENTITY_TOLERANCE:g})"
    return Control(name, error < IDENTITY_TOLERANCE, detail)
