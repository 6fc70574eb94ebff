"""The transitional deduction from technical provisions (Code des assurances, R351-17)."""

from datetime import date

from alm.regulation import solvency_rules
from alm.settings.solvency import Transitional


def lawful_share(day: date) -> float:
    """It falls in equal steps, from 1 in 2016 to 0 in 2032. The step of a year end counts from 1 January."""
    first, last = (solvency_rules("current")["transitional"][key] for key in ("first_year", "last_year"))
    return min(max((last - day.year) / (last - first), 0.0), 1.0)


def deduction(terms: Transitional | None, day: date) -> float:
    if terms is None:
        return 0.0
    return terms.difference * min(lawful_share(day), 1.0 if terms.share is None else terms.share)


def a_year_on(terms: Transitional | None, day: date) -> Transitional | None:
    """A share that is given on `day` takes the same step as the law's."""
    if terms is None or terms.share is None:
        return terms
    step = lawful_share(day) - lawful_share(date(day.year + 1, 1, 1))
    return terms.model_copy(update={"share": max(terms.share - step, 0.0)})
