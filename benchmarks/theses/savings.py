"""The example `savings-2007` beside its thesis."""

from pathlib import Path

import alm

CITATION = (
    "A French actuarial thesis of 2008 on the QIS4 best estimate of a euro savings contract. "
    "Our copy has no title page."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "savings-2007"
LEAKS = "Its rules create value, and its sensitivity follows that leak"
SENSITIVITIES = {
    "guaranteed rate from 0 to 3.5%": ("stress.guaranteed_rate_shift", -0.02, 0.015, "rises"),
    "lapses from 2 to 8%": ("assumptions.lapse.structural", 0.02, 0.08, "falls"),
    "equities from 5 to 25%": (
        "fund.allocation",
        {"bonds": 0.95, "equities": 0.05},
        {"bonds": 0.75, "equities": 0.25},
        "falls",
    ),
    "age from 50 to 70": ("stress.age_shift", -10, 10, "falls"),
}


def rows():
    base = alm.value(alm.load_case(EXAMPLE))
    found = [
        (
            "Best estimate, M EUR",
            "618.5",
            f"{base['best_estimate'] / 1e6:.1f}",
            "Mostly, it passes the income on the shareholders' assets to the PPE. An independent prototype of the "
            "leak-free rules, on the thesis's own models, gives 423.9. Ours differs from that by its stand-in models, "
            "by paying leavers the guarantee, and by counting the opening PPE towards the target; we did not measure "
            "these one by one",
        )
    ]
    for what, (key, *ends, theirs) in SENSITIVITIES.items():
        low, high = (alm.value(alm.load_case(EXAMPLE, {key: end}))["best_estimate"] / 1e6 for end in ends)
        same = (high > low) == (theirs == "rises")
        found.append((f"With {what}", theirs, f"{low:.1f} to {high:.1f}", "" if same else LEAKS))
    return found
