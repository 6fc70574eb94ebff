"""The `stress` section: named transformations of a case, applied once its files are read."""

from typing import Annotated

from alm.settings.base import Number, Section, Whole, within

Move = Annotated[Number, within(-0.1, 0.1, is_rate=True)]
Fall = Annotated[Number, within(-1, 1, is_rate=True)]
Multiplier = Annotated[Number, within(0, 10, unit="multiple")]


class Stress(Section):
    curve_shift: Move = 0.0
    """Added to every zero rate. Bonds are repriced."""
    curve_twist: Move = 0.0
    """Steepening: minus half of it at 1 year, rising in a line to plus half of it from 20 years on."""
    equity_fall: Fall = 0.0
    """The share of their value that equities lose, in units too."""
    property_fall: Fall = 0.0
    """The share of its value that property loses, in units too."""
    mortality_multiplier: Multiplier = 1.0
    """On the death rates of savers and annuitants. Statutory reserves keep their table."""
    lapse_multiplier: Multiplier = 1.0
    """On the structural lapse rates of every product, and on partial surrenders."""
    expense_multiplier: Multiplier = 1.0
    """It multiplies all the expenses."""
    age_shift: Annotated[Whole, within(-50, 50, unit="years")] = 0
    """Years added to every age."""
    guaranteed_rate_shift: Move = 0.0
    """Added to the guaranteed rate of all savings."""
