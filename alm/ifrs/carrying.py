"""The CSM from one closing to the next."""

import numpy as np
import pandas as pd

from alm.case.carried import Carried, GroupCarried, years_between
from alm.ifrs.accounts import Accounts, are_variable_fee
from alm.ifrs.coverage_units import coverage_units
from alm.ifrs.groups import totals
from alm.ifrs.ledger import Balance, Period, close_period, margin_changes
from alm.ifrs.opening import Opening
from alm.ifrs.regrouping import Links

_NEW = GroupCarried(csm=0, loss_component=0, margin=(0, 0), gain=0, coverage_units=0)


def to_carry(accounts: Accounts, balance: Balance) -> Carried:
    settings, fee = accounts.case.settings, accounts.variable_fee
    gain = margin_changes(accounts.periods, fee[:, None], settings.ifrs.applied(settings.ifrs.tvog))[0]
    margins, units = accounts.margins(fee), accounts.coverage_units(accounts.now)
    groups = {
        str(group): GroupCarried(
            csm=balance.csm[g],
            loss_component=balance.loss_component[g],
            margin=(margins[g, 0], margins[g, 1]),
            gain=gain[g, 0],
            coverage_units=units[g, 0],
            model=model,
            measure=measure,
            locked_in_rates=accounts.locked_in_rates[g].tolist(),
        )
        for g, (group, model, measure) in enumerate(
            zip(accounts.groups, accounts.models, accounts.measures, strict=True)
        )
    }
    return Carried(valuation_date=settings.valuation_date, basis=settings.ifrs.basis, groups=groups)


def carried_forward(previous: Carried, accounts: Accounts, links: Links) -> Opening:
    """The previous closing's groups go through the period as they were, and then pass their balances to today's."""
    names = list(dict.fromkeys([*map(str, accounts.groups), *previous.groups]))
    table, release_share = _period(previous, links, names)
    held = Balance(table.pop("csm").to_numpy(), table.pop("loss_component").to_numpy())
    balance = links.passed_on(names, held)
    csm, loss = (np.pad(amounts, (0, len(names) - len(amounts))) for amounts in balance)
    table = table.assign(
        csm_regrouped=csm - held.csm, csm=csm, loss_regrouped=loss - held.loss_component, loss_component=loss
    )
    columns = sorted(table, key=lambda name: (not name.startswith("opening"), name.startswith("loss")))
    kept = np.zeros(len(accounts.groups))
    kept[links.groups] = 1 - release_share[links.positions(names)]
    return Opening(balance, kept * (balance.csm > 0), table[columns].rename_axis("group"))


def _period(previous: Carried, links: Links, names: list[str]) -> tuple[pd.DataFrame, np.ndarray]:
    """The roll-forward of each name, and the share of its CSM that is released.

    The period takes its share of the year that was expected, and all by which the margin differs from that. A group
    that has ended releases all that it has left.
    """
    now, source = links.accounts, links.positions(names)
    f = years_between(previous.valuation_date, now.case.settings.valuation_date)
    groups = [previous.groups.get(name, _NEW) for name in names]
    models = [groups[s].model or model for s, model in zip(source, now.models, strict=True)]
    measures = [groups[s].measure or measure for s, measure in zip(source, now.measures, strict=True)]
    margins = totals(now.margins(are_variable_fee(models))[:, 0], source, len(names))
    units = totals(coverage_units(now.now, measures), source, len(names))

    was = pd.DataFrame([group.model_dump() for group in groups], names)
    comparable = [group is _NEW or group.measure is not None for group in groups]
    served, left = f * np.where(comparable, was["coverage_units"], units[:, 0]), units.sum(axis=1)
    period = Period(
        release_share=np.divide(served, served + left, out=np.ones(len(names)), where=served + left > 0),
        future_service=np.array(was["margin"].tolist()) @ [1 - f, f] - margins - f * was["gain"].to_numpy(),
        locked_in_rate=(1 + np.array([previous.locked_in_of(name)[0] for name in names])) ** f - 1,
    )
    opening = Balance(was["csm"].to_numpy(), was["loss_component"].to_numpy())
    lines = close_period(opening, period, are_variable_fee([group.model or "general" for group in groups]), None)
    shown = {name: amounts for name, amounts in lines.items() if name.startswith(("csm", "loss"))}
    table = pd.DataFrame({"opening_csm": was["csm"], "opening_loss_component": was["loss_component"]} | shown)
    return table, period.release_share
