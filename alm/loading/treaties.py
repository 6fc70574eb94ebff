"""Putting each row under its treaties as it is read."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.assets.ratings import UNRATED, quality_step
from alm.case.treaties import cessions, key_of, treaties_of
from alm.errors import Findings
from alm.liabilities.products import TREATIES
from alm.loading.assets.checks import NO_RATING
from alm.loading.selecting import Condition, warn_of_unmet
from alm.settings.root import Settings
from alm.settings.sources import Where


def with_treaties(settings: Settings, points: pd.DataFrame, meeting: Callable[[Where], Bools]) -> pd.DataFrame:
    """Those whose `where` it meets, whatever their products."""
    treaties = {name: treaty for name, treaty in settings.reinsurance.items() if treaty.share}
    if not treaties:
        return points
    keys, position = [""], np.zeros(len(points), np.int64)
    for name, treaty in treaties.items():
        found, position = np.unique(2 * position + meeting(treaty.where), return_inverse=True)
        keys = [key_of(filter(None, [keys[code // 2], name * int(code % 2)])) for code in found]
    return points.assign(**{TREATIES: pd.array(keys, dtype="str").take(position)})


def for_product(settings: Settings, product: str, points: pd.DataFrame) -> pd.DataFrame:
    """Once the units of multi-support contracts are in their own table: without the treaties on other products."""
    if TREATIES not in points:
        return points
    position, keys = pd.factorize(points[TREATIES])
    kept = [
        key_of(name for name, own in treaties_of(settings, key).items() if product in (own.products or [product]))
        for key in keys
    ]
    return points.assign(**{TREATIES: pd.array(kept, dtype="str").take(position)})


def check_shares(findings: Findings, settings: Settings, keys: list[str]) -> None:
    for key, share in zip(keys, cessions(settings, keys)["share"], strict=True):
        if share > 1 + 1e-12:
            names = " and ".join(treaties_of(settings, key))
            findings.problems.append(f"reinsurance: {names} cover the same rows, and their shares add up to {share:g}.")


def check_treaties(findings: Findings, settings: Settings, rows: Counter[str], met: set[Condition]) -> None:
    """`rows` is by key."""
    check_shares(findings, settings, list(rows))
    in_use = {name for key in rows for name in treaties_of(settings, key)}
    for name, treaty in settings.reinsurance.items():
        place = f"reinsurance.{name}"
        if (step := quality_step(treaty.rating)) is None:
            findings.problems.append(f"{place}.rating: {NO_RATING.format(treaty.rating)}")
        if treaty.deposit and treaty.collateral:
            findings.problems.append(f"{place}: a deposit already secures the reserves. Remove it, or collateral.")
        if name in in_use:
            warn_of_unmet(findings, place, treaty.where, met)
            if step == UNRATED:
                findings.warn(f"{place} has no rating: the reinsurer takes the highest probability of default.")
        elif treaty.share:
            findings.warn(f"{place} covers no row of the book in force: none of its products meets `where`.")
