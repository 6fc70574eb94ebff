"""The columns of each table, with the values that make sense in them."""

from math import inf, nan

from alm.assets.portfolio import CLASSES
from alm.files.columns import Column, Kind, Layout
from alm.liabilities.mortality import MAX_AGE


def _optional(name: str, kind: Kind, low: float, high: float = inf) -> Column:
    return Column(name, kind, low, high, default=nan)


def _nil(name: str, kind: Kind, high: float = inf) -> Column:
    """Zero when the column is left out."""
    return Column(name, kind, 0, high, default=0 if kind == "whole" else 0.0)


def _text(name: str) -> Column:
    return Column(name, "text", default="")


_ROW = (_text("id"), _text("fund"))
_LIFE = (
    *_ROW,
    Column("sex", "sex"),
    Column("age", "whole", 0, MAX_AGE),
    Column("count", "number", 0, default=1.0),
    _text("cohort"),
)
_FEE, _COMMISSION = _nil("fee", "rate", 0.1), _nil("commission", "rate", 0.1)
_PENSION_FUNDS = _nil("pension_fund_management", "whole", 1)
_ACCOUNT = (
    *_LIFE,
    _nil("seniority", "whole", MAX_AGE),
    Column("reserve", "number", 0),
    _FEE,
    _COMMISSION,
    _optional("term", "whole", 1, 200),
    _PENSION_FUNDS,
)
_PREMIUM = (_nil("premium", "number"), _nil("premium_loading", "rate", 0.5), _nil("premium_commission", "rate", 0.5))
_PREMIUM_TERM = _optional("premium_term", "whole", 0, 200)
_UNITS = (
    _text("mix"),
    _optional("death_floor", "number", 0),
    _optional("maturity_floor", "number", 0),
    _nil("rebate", "rate", 0.05),
    _optional("fund_charge", "rate", 0, 0.1),
)
UNITS_OF_SAVINGS = (
    _optional("unit_linked_reserve", "number", 0),
    _optional("unit_linked_fee", "rate", 0, 0.1),
    _nil("unit_linked_premium_share", "rate", 1),
    *_UNITS,
)
_TARIFF = (Column("technical_rate", "rate", -0.05, 0.15, default=0.0), _nil("profit_share", "rate", 1), _FEE)
_FREQUENCY = Column("frequency", "whole", 1, 12, default=1)
_ANNUITY = (
    *_LIFE,
    Column("annuity", "number", 0),
    *_TARIFF,
    _FREQUENCY,
    _text("timing"),
    _text("indexation"),
    _nil("increase", "rate", 0.1),
    _nil("reserved_capital", "number"),
    _nil("revisable", "whole", 1),
)

SAVINGS: Layout = (
    *_ACCOUNT,
    Column("guaranteed_rate", "rate", -0.05, 0.15, default=0.0),
    _optional("guarantee_term", "whole", 0, 200),
    _text("guarantee_basis"),
    _nil("profit_share", "rate", 1),
    _optional("last_served_rate", "rate", -0.05, 0.2),
    *_PREMIUM,
    _nil("free_premium_rate", "rate", 0.5),
    _PREMIUM_TERM,
    _nil("surrender_penalty", "rate", 0.2),
    _optional("penalty_term", "whole", 0, 200),
    _nil("death_capital", "number"),
    _nil("annuitisation", "rate", 1),
    *UNITS_OF_SAVINGS,
)
UNIT_LINKED: Layout = (*_ACCOUNT, *_UNITS, *_PREMIUM, _PREMIUM_TERM)
ANNUITIES: Layout = (
    *_ANNUITY,
    _nil("reversion", "rate", 2),
    _optional("spouse_age", "whole", 0, MAX_AGE),
    Column("spouse_sex", "sex", default=""),
)
_EXIT = (_optional("seniority", "whole", 0, MAX_AGE), _optional("surrender_share", "rate", 0, 1), _PENSION_FUNDS)
DEFERRED_ANNUITIES: Layout = (*_ANNUITY, Column("retirement_age", "whole", 1, 100), *_EXIT)
COVERS: Layout = (
    *_LIFE,
    Column("death_capital", "number", 0),
    _nil("survival_capital", "number"),
    Column("term", "whole", 1, MAX_AGE),
    *_TARIFF,
    *_PREMIUM,
    _FREQUENCY,
    *_EXIT,
)
FLAGS = ("revisable", _PENSION_FUNDS.name)
MODEL_POINTS = {
    "savings": SAVINGS,
    "unit_linked": UNIT_LINKED,
    "annuities": ANNUITIES,
    "deferred_annuities": DEFERRED_ANNUITIES,
    "covers": COVERS,
}

_LINE = (*_ROW, _text("issuer"), _text("rating"), _text("type"), _text("currency"))
BONDS: Layout = (
    *_LINE,
    Column("nominal", "number", 0, above_low=True),
    Column("coupon", "rate", 0, 0.25, unless=("floating", "frequency")),
    Column("maturity", "whole", 1, 100),
    Column("maturity_date", "date", default=nan),
    Column("market_value", "number", 0, above_low=True),
    Column("book_value", "number", 0, above_low=True),
    _text("indexation"),
    _text("country"),
    _optional("frequency", "whole", 0, 12),
    _optional("accrued_coupon", "number", -inf),
    _optional("floating", "whole", 0, 1),
    _optional("margin", "rate", -0.05, 0.15),
    Column("call_date", "date", default=nan),
    _optional("call_price", "rate", 0.5, 200),
)
HOLDINGS: Layout = (
    *_LINE,
    Column("market_value", "number", 0),
    Column("book_value", "number", 0),
    _nil("pdd", "number"),
)
INVESTMENT_FUNDS: Layout = (
    *(column for column in HOLDINGS if column.name != "issuer"),
    *(_optional(name, "rate", 0, 1) for name in CLASSES),
    _optional("duration", "number", 0, 50),
    _optional("distributing", "whole", 0, 1),
)
DERIVATIVES: Layout = (
    *_ROW,
    Column("kind", "text"),
    Column("notional", "number"),
    Column("strike", "rate", -0.05, 10),
    Column("maturity", "whole", 1, 100),
    Column("market_value", "number"),
    _optional("book_value", "number", -inf),
    _optional("tenor", "whole", 1, 50),
    _text("issuer"),
    _text("rating"),
    _optional("collateral", "number", 0),
)
ASSETS = {
    "bonds": BONDS,
    "equities": HOLDINGS,
    "property": HOLDINGS,
    "investment_funds": INVESTMENT_FUNDS,
    "derivatives": DERIVATIVES,
}

CHOICES = {"guarantee_basis": ("net", "gross"), "timing": ("arrears", "advance"), "indexation": ("none", "prices")}
"""The words that a text column accepts. An empty cell is the first."""

CURVE: Layout = (Column("maturity", "number", 0, 200, above_low=True), Column("rate", "rate", -0.05, 0.25))
SWAPS: Layout = (Column("tenor", "whole", 1, 100), Column("rate", "rate", -0.05, 0.25))
LAPSES: Layout = (_nil("age", "whole", MAX_AGE), _nil("seniority", "whole", MAX_AGE), Column("rate", "rate", 0, 1))
