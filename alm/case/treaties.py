"""What the treaties take of each row. A row's key names the treaties that cover it."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.liabilities.products import TREATIES
from alm.settings.reinsurance import Commission, Treaty
from alm.settings.root import Settings

_BETWEEN = " "


def key_of(names: Iterable[str]) -> str:
    return _BETWEEN.join(names)


def treaties_of(settings: Settings, key: str) -> dict[str, Treaty]:
    """A name that the case does not know cedes nothing."""
    return {name: settings.reinsurance[name] for name in key.split(_BETWEEN) if name in settings.reinsurance}


def cessions(settings: Settings, keys: Iterable[str]) -> dict[str, Floats]:
    """The fields of `alm.fund.state.Cession`, on (key,). The shares of several treaties add up."""
    position, distinct = pd.factorize(np.asarray(keys, object))
    terms = np.zeros((len(distinct), 5))
    for row, key in zip(terms, distinct, strict=True):
        for treaty in treaties_of(settings, key).values():
            rates, refunds = treaty.commission or Commission(), treaty.commission is None
            row += treaty.share * np.array([1, treaty.deposit, refunds, rates.on_reserves, rates.on_premiums])
    return dict(zip(("share", "deposited", "costs", "on_reserves", "on_premiums"), terms[position].T, strict=True))


def ceded_rows(settings: Settings, points: pd.DataFrame) -> dict[str, Floats]:
    """The `cessions` of each row."""
    if TREATIES not in points:
        return dict.fromkeys(cessions(settings, []), np.zeros(len(points)))
    return cessions(settings, points[TREATIES])
