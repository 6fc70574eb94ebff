"""The annuity that savings buy, with its options: a reversion, guaranteed years, steps and a yearly rise."""

from dataclasses import replace

import numpy as np

from alm.arrays import Floats, Ints
from alm.liabilities.life_annuity import Life, Schedule, share_at_start
from alm.regulation.retirement import on_scale
from alm.settings.products import AnnuityOptions


def pension(
    life: Life, spouse: Life, married: Floats, start: Ints, technical_rate: float, options: AnnuityOptions
) -> dict[str, Floats]:
    """The vectors of one euro in its first year, on (profile, year from 0), for lives that are there at `start`.

    Its price is F = sum_k w(k) v^k [1 in the guaranteed years; then kpx + h (kpy - kpxy)], with w(k) the level of the
    k-th year and h the reversion times the share `married`.
    """
    life, years, each = life.alive_until(start), life.expected.shape[1], np.ones(len(start))
    terms = technical_rate, options.increase, share_at_start(options.frequency, False)
    schedule = Schedule(start, each * terms[0], each * terms[1], each * terms[2], years)
    steps = on_scale(options.steps or {1: 1.0}, np.arange(years) + 1)
    levels, certain = steps / steps[0], np.arange(years) < options.guaranteed_years
    contingent = replace(schedule, levels=levels * ~certain)
    unit = contingent.on(life)
    if options.reversion:
        for name, vector in contingent.reverting(life, spouse).items():
            unit[name] = unit[name] + married[:, None] * (1 if name == "policies" else options.reversion) * vector
    since = np.arange(years + 1) - start[:, None]
    if options.guaranteed_years:
        sure = replace(schedule, levels=levels * certain).on(Life(0 * life.expected, 0 * life.expected))
        heads = np.where(since < options.guaranteed_years, 1.0, unit["policies"])
        unit = {name: unit[name] + sure[name] for name in unit} | {"policies": heads}
    return {name: vector * (since >= 0) for name, vector in unit.items()}
