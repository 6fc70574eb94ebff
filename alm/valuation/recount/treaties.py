"""What the reinsurers should pay and be paid: the recount of the policies again, on their share of each group."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.treaties import cessions
from alm.fund.accounts import FLOWS, YEARS_EARLY
from alm.valuation.recount.path import Walked
from alm.valuation.recount.policies import Recounted, recounted

_COSTS = ("expenses", "commissions")


class Share(NamedTuple):
    """Of some share of each group, with its share of the PPE. On (year from 1,)."""

    outflows: dict[str, Floats]  # benefits less premiums, by timing
    opening: Floats  # provisions, after the flows of the start of the year
    mean: Floats
    closing: Floats
    of_ppe: Floats
    mortality_result: Floats

    @classmethod
    def of(cls, walked: Walked, whole: Recounted, weights: Floats) -> "Share":
        if not weights.any():
            nil = np.zeros(len(walked.year))
            return cls(dict.fromkeys(YEARS_EARLY, nil), nil, nil, nil, nil, nil)
        own, pool = recounted(walked, weights), walked.fund.pool
        today = pool.opening_reserve * (pool.is_account | (pool.terms["profit_share"] > 0))
        base = np.where(whole.credited_reserve > walked.fund.rules.negligible, whole.credited_reserve, np.nan)
        of_ppe = pd.Series([weights @ today / (today.sum() or 1), *own.credited_reserve / base]).ffill().to_numpy()
        outflows = {timing: np.zeros(len(walked.year)) for timing in YEARS_EARLY}
        for name in own.fields.keys() & FLOWS.keys() - set(_COSTS):
            outflows[FLOWS[name].timing] += FLOWS[name].sign * own.fields[name]
        outflows["end"] += of_ppe[1:] * walked.accounts["ppe_paid"]
        opening = own.working_reserve + of_ppe[:-1] * walked.before["ppe"]
        closing = own.fields["savings_reserve"] + own.fields["annuity_reserve"] + of_ppe[1:] * walked.accounts["ppe"]
        mean = opening + own.mid_year_change / 2
        return cls(outflows, opening, mean, closing, of_ppe[1:], own.fields["mortality_result"])


class Ceded(NamedTuple):
    in_cash: Share
    deposited: Share
    commissions: Floats

    @classmethod
    def of(cls, walked: Walked, whole: Recounted) -> "Ceded":
        terms, commissions = cessions(walked.fund.case.settings, walked.fund.pool.terms["treaties"]), 0.0 * walked.year
        if terms["costs"].any():
            commissions += np.sum([recounted(walked, terms["costs"]).fields[name] for name in _COSTS], axis=0)
        if terms["on_reserves"].any():
            commissions += recounted(walked, terms["on_reserves"]).opening_reserve
        if terms["on_premiums"].any():
            fields = recounted(walked, terms["on_premiums"]).fields
            commissions += fields["premiums"] + fields["cover_premiums"]
        in_cash = Share.of(walked, whole, terms["share"] - terms["deposited"])
        return cls(in_cash, Share.of(walked, whole, terms["deposited"]), commissions)

    @property
    def risk(self) -> Floats:
        return self.in_cash.mortality_result + self.deposited.mortality_result

    def fields(self, walked: Walked, interest: Floats) -> dict[str, Floats]:
        """Of the accounts, given the interest on the deposit."""
        cash, deposit = self.in_cash, self.deposited
        settled = sum(deposit.outflows.values()) + deposit.closing - walked.before["deposit"] - interest
        return {
            "ceded_at_start": cash.outflows["start"],
            "ceded_mid_year": cash.outflows["mid_year"] + self.commissions,
            "ceded_at_end": cash.outflows["end"] + settled,
            "ceded_reserve": cash.closing + deposit.closing,
            "deposit": deposit.closing,
            "ceded_risk": self.risk,
        }
