"""From an allocation by class to the share of each holding, investment funds being looked through."""

from typing import NamedTuple

from alm.arrays import Floats

DIRECT = 4
"""The shares of bonds, equities, property and cash come first, and then that of each investment fund."""


class HeldThrough(NamedTuple):
    """The opening position."""

    opening: Floats  # (class,) shares of the whole
    target: Floats  # (investment fund,) the same
    mix: Floats  # (investment fund, class)


def look_through(wanted: Floats, held: HeldThrough, shares: Floats) -> None:
    """Fill `shares`. It is plain Python for the case's allocation, and a step for that of a rule.

    Each investment fund keeps its opening share, moved in proportion to the classes that it holds. Lines held directly
    make up what is left of each class.
    """
    whole = 0.0
    for c in range(DIRECT):
        shares[c] = wanted[c]
    for f in range(len(held.target)):
        moved = weights = 0.0
        for c in range(DIRECT):
            weight = max(held.mix[f, c], 0.0)
            moved += weight * (wanted[c] / held.opening[c] if held.opening[c] > 0 else 1.0)
            weights += weight
        shares[DIRECT + f] = held.target[f] * moved / weights
        whole += shares[DIRECT + f]
        for c in range(DIRECT):
            shares[c] -= shares[DIRECT + f] * held.mix[f, c]
    for c in range(DIRECT):
        shares[c] = max(shares[c], 0.0)
        whole += shares[c]
    for place in range(len(shares) if whole > 0 else 0):
        shares[place] /= whole
