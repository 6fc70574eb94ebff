"""The table of derivatives: its checks, and its market values held against the scenarios."""

import numpy as np
import pandas as pd

from alm.assets.derivatives import ON_EQUITIES, ON_RATES, Contracts
from alm.assets.lines import new_lines
from alm.case.case import Case
from alm.case.markets import without_va
from alm.errors import Findings
from alm.files.headers import plain
from alm.files.problems import row_problems
from alm.loading.assets.source import Source

_SPELLINGS = {
    "payer_swap": "payer swap_payeur payeur swap_payer",
    "receiver_swap": "receiver swap_receveur receveur swap_receiver",
    "put": "option_de_vente",
    "call": "option_d_achat",
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
_HIGHEST_RATE, _LOWEST_EQUITY_STRIKE = 0.25, 0.05
FAR, NEGLIGIBLE = 0.2, 0.002
"""A market value is far from a price beyond this share of it, and this share of the notional."""


def derivative_lines(findings: Findings, source: Source) -> pd.DataFrame:
    lines = source.lines
    kind = lines["kind"].map(plain).replace(_KINDS)
    on_rates, on_equities, strike = kind.isin(ON_RATES), kind.isin(ON_EQUITIES), lines["strike"]
    is_option, sign = ~kind.str.endswith("swap"), np.sign(lines["notional"])
    for column, bad, why in (
        ("kind", ~on_rates & ~on_equities, f"'{{}}' is not one of {', '.join(ON_RATES + ON_EQUITIES)}."),
        (
            "strike",
            on_rates & (strike > _HIGHEST_RATE),
            lambda x: f"{x:g} would be {x:.0%}. Write {x / 100:g} or {x:g}%.",
        ),
        (
            "strike",
            on_equities & (strike < _LOWEST_EQUITY_STRIKE),
            "{:g}: give it as a share of today's index, such as 0.9.",
        ),
        ("tenor", on_equities & lines["tenor"].notna(), "{:g}: an option on equities has none."),
        ("notional", sign == 0, "it is 0. Remove the line."),
        (
            "market_value",
            is_option & (sign * lines["market_value"] < 0),
            "{:,g} has not the sign of the notional. Both are negative for an option that was sold.",
        ),
    ):
        source.refuse(findings, column, bad, why)
    return new_lines(
        "derivatives", lines.assign(kind=kind, book_value=lines["book_value"].fillna(lines["market_value"]))
    )


def check_prices(findings: Findings, case: Case) -> None:
    lines, settings = case.assets.derivatives, case.settings
    if lines.empty:
        return
    source = Source("derivatives", str(settings.assets.derivatives), lines)
    source.warn(
        findings,
        cut := lines["maturity"] > settings.horizon,
        f"it outlives the horizon, and is taken to end then, in {settings.horizon} years. The rest of its market value "
        "is paid as a fixed amount each year.",
    )
    contracts = Contracts.of(lines, settings.horizon, settings.scenarios.equity.dividend_yield)
    price = contracts.prices(without_va(case).scenarios).sum(axis=1)
    far = ~cut & (
        (lines["market_value"] - price).abs() > np.maximum(FAR * abs(price), NEGLIGIBLE * abs(contracts.notional))
    )
    both = pd.Series(list(zip(lines["market_value"], price, strict=True)), lines.index)
    why = (
        "it is {0[0]:,.0f}, but the scenarios give {0[1]:,.0f}. Check its terms and the volatilities. A fixed amount "
        "each year makes up the difference."
    )
    for warning in row_problems(source.name, "market_value", both, far, why):
        findings.warn(warning)
