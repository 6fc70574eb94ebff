"""The required solvency margin of Solvency I (Directive 2002/83/EC, article 28)."""

from typing import Any

from alm.regulation import solvency_rules


def required_margin(
    euro_reserves: Any = 0.0,
    units: Any = 0.0,
    capital_at_risk: Any = 0.0,
    reserve_retention: float = 1.0,
    risk_retention: float = 1.0,
    risk_rate: float | None = None,
) -> Any:
    """4% of euro reserves and 1% of units, times a retention of 85% at least; and 0.3% of the capital at risk, times
    a retention of 50% at least. `risk_rate` replaces the 0.3%, which short covers do not bear in full.
    """
    rules = solvency_rules("current")["solvency_i"]
    on_reserves = rules["euro_reserves"] * euro_reserves + rules["unit_linked_reserves"] * units
    on_risk = (rules["capital_at_risk"] if risk_rate is None else risk_rate) * capital_at_risk
    on_reserves = on_reserves * max(reserve_retention, rules["least_reserve_retention"])
    return on_reserves + on_risk * max(risk_retention, rules["least_risk_retention"])
