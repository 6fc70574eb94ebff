"""What the kernel and a rule agree on: the decisions, the numbers that are shown, and the form of a call."""

from typing import NamedTuple

import numpy as np

from alm.compiled import record_type

MEMORY = 8
"""How many numbers a rule can carry from year to year."""


class Decisions(NamedTuple):
    """The address of each function of a file, or 0 where the case decides."""

    target_rate: int = 0
    extra_lapse: int = 0
    allocation: int = 0
    gains_to_realise: int = 0
    ppe_to_release: int = 0
    margin_to_give_up: int = 0
    remember: int = 0


DECISIONS = Decisions._fields
TARGET_RATE, EXTRA_LAPSE, ALLOCATION, GAINS_TO_REALISE, PPE_TO_RELEASE, MARGIN_TO_GIVE_UP, REMEMBER = range(7)


class Shown:
    """One year of one path, as far as it has got: the layout of a NumPy record. What is not yet known is NaN."""

    number: float
    date: float  # the year end that the markets have reached
    fund: float  # the code of its name
    maturity_asked: float  # with its zero rate, which is slow to work out
    rate_found: float
    equity_index: float
    property_index: float
    price_index: float
    bonds: float
    equities: float
    property: float
    investment_funds: float
    cash: float
    assets: float
    bonds_book: float
    equities_book: float
    property_book: float
    investment_funds_book: float
    book_assets: float
    unrealised_gains: float
    savings_reserve: float
    annuity_reserve: float
    reserves: float
    ppe: float
    expiring_ppe: float
    capitalisation_reserve: float
    pre: float
    own_funds: float
    last_served_rate: float
    book_yield: float
    target_rate: float
    expected_rate: float
    shortfall: float
    margin: float
    served_rate: float
    lapse_rate: float


PLACES = {name: place for place, name in enumerate((*Shown.__annotations__, "memory"))}
SHOWN = np.dtype((np.record, [*record_type(Shown).descr, ("memory", np.float64, (MEMORY,))]))


class Call(NamedTuple):
    """One question, for all the lanes and for some items: segments, classes, or the fund alone.

    The kernel gives a rule the address of these integers. Steps are in bytes.
    """

    shown: int  # the address of the first lane's `Shown`
    shown_step: int
    prices: int  # of the first lane's zero-coupon prices, on (date, maturity from 1)
    prices_step: int
    maturities: int
    lanes: int
    items: int
    segments: int  # of the code of each item's segment
    gaps: int  # on (item, lane)
    answers: int  # on (item, lane); or on (number, lane), for a decision that is several numbers
    decision: int
    first_path: int  # of the block, in the first lane
    failed: int
