"""The levers of the margin, and the other offers. Each is the same case with one thing changed."""

from contextlib import suppress
from dataclasses import dataclass

from alm.errors import InputError
from alm.settings.scenarios import IndexModelSettings
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import FOLLOWS
from alm.studies.pricing.markets import STOCHASTIC, real_world_index, source_of
from alm.studies.pricing.members import model_points, women_share

BASE, OFFER = "base", "offer: "
BASES: tuple[Basis, ...] = ("central", *STOCHASTIC)


@dataclass(frozen=True)
class Variant:
    name: str
    change: str  # in words
    case: PricingCase
    bases: tuple[Basis, ...] = BASES  # those on which it can move the margin


def variants(case: PricingCase) -> list[Variant]:
    """The base case, its levers, then its offers."""
    offers = [
        Variant(OFFER + name, "", case.changed("tariff", **dict(tariff)))
        for name, tariff in case.settings.offered().items()
    ]
    return [Variant(BASE, "", case), *levers(case), *offers]


def levers(case: PricingCase) -> list[Variant]:
    settings, size = case.settings, case.settings.levers
    costs, fund, shift = settings.costs, settings.fund, settings.members.age_shift
    prices = {key: getattr(size, key) for key in ("premium_loading", "annuity_loading", "asset_fee")}
    prices["distribution"] = -size.distribution
    unit_cost, acquisition = costs.unit_cost * (1 - size.unit_cost), costs.acquisition - size.acquisition
    women, sold = women_share(model_points(case)), min(size.allocation, fund.equities)
    more_women = min(women + size.more_women, 1)
    return [
        *(
            Variant(key, _moved(settings.tariff.of(key), step), with_price(case, key, settings.tariff.of(key) + step))
            for key, step in prices.items()
        ),
        Variant("unit_cost", f"{costs.unit_cost:.6g} to {unit_cost:.6g}", case.changed("costs", unit_cost=unit_cost)),
        Variant(
            "acquisition", _moved(costs.acquisition, -size.acquisition), case.changed("costs", acquisition=acquisition)
        ),
        Variant("younger", f"by {size.younger} years", case.changed("members", age_shift=shift - size.younger)),
        Variant("older", f"by {size.older} years", case.changed("members", age_shift=shift + size.older)),
        Variant("more_women", f"{women:.0%} to {more_women:.0%}", case.changed("members", women_share=more_women)),
        Variant(
            "allocation",
            f"equities {_moved(fund.equities, -sold)}",
            case.changed("fund", equities=fund.equities - sold, bonds=fund.bonds + sold),
            () if case.host else STOCHASTIC,
        ),
        _volatility("equity_volatility_down", case, -size.equity_volatility),
        _volatility("equity_volatility_up", case, size.equity_volatility),
    ]


def with_price(case: PricingCase, key: str, value: float) -> PricingCase:
    """A phase with a price of its own moves by as much, but never below 0 or above 1."""
    tariff = case.settings.tariff
    own = [other for other, followed in FOLLOWS.items() if followed == key and getattr(tariff, other) is not None]
    moved = {other: min(max(tariff.of(other) + value - tariff.of(key), 0), 1) for other in own}
    return case.changed("tariff", **{key: value}, **moved)


def _moved(rate: float, step: float) -> str:
    return f"{rate * 100:.4g}% to {round(rate + step, 12) * 100:.4g}%"


def _volatility(name: str, case: PricingCase, step: float) -> Variant:
    def moved(model: IndexModelSettings) -> IndexModelSettings:
        if implied := getattr(model, "implied_volatilities", None):
            shifted = {maturity: max(volatility + step, 0) for maturity, volatility in implied.items()}
            return model.model_copy(update={"implied_volatilities": shifted})
        return model.model_copy(update={"volatility": max(model.volatility + step, 0)})

    neutral, real = moved(case.settings.scenarios.equity), moved(real_world_index(case.settings, "equity"))
    changed = case.changed("scenarios", equity=neutral).changed("real_world", equity=real)
    bases: list[Basis] = []
    for basis in ("real_world",) if case.supplied else STOCHASTIC:
        with suppress(InputError):  # no model has these implied volatilities
            source_of(changed, basis)
            bases.append(basis)
    return Variant(name, f"by {abs(step) * 100:.4g} points", changed, tuple(bases))
