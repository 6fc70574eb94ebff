"""Random books and rules that use every product and option."""

import numpy as np
import pandas as pd
import yaml

import alm
from alm.rolling.policies import AMOUNTS as POLICY_AMOUNTS
from tests.support.cases import EURO_FUND

AMOUNTS = (*POLICY_AMOUNTS, "unit_linked_reserve", "nominal", "market_value", "book_value", "pdd")


def random_case(folder, seed, changes=(), scale=1):
    """`scale` multiplies every amount and head count."""
    random, options = np.random.default_rng(seed), np.random.default_rng([seed, 1])

    def pick(*values):
        return values[random.integers(len(values))]

    def table(name, rows, row):
        made = pd.DataFrame([{"id": f"{name}{n}", "fund": pick(*funds or [""])} | row() for n in range(rows)])
        made.assign(**made.filter(AMOUNTS).astype(float) * scale).to_csv(folder / f"{name}.csv", index=False)
        return f"{name}.csv"

    def life(low, high):
        return {"sex": pick("M", "F"), "age": random.integers(low, high), "count": random.integers(1, 9)}

    def account():
        term = pick(None, 2, 5, 11)
        floors = {"death_floor": pick(None, 9e4, 4e4), "maturity_floor": term and pick(None, 7e4)}
        terms = {"seniority": random.integers(12), "fee": pick(0, 0.007), "commission": pick(0, 0.002), "term": term}
        units = {"mix": pick("", "prudent"), "rebate": pick(0, 0.005), "fund_charge": pick(None, 0.012)}
        paid = premium(3000) | {"premium_term": pick(None, 3)}
        return life(30, 85) | terms | floors | units | paid | {"reserve": random.uniform(2e4, 1e5)}

    def premium(amount):
        return {"premium": pick(0, amount), "premium_loading": pick(0, 0.03), "premium_commission": pick(0, 0.02)}

    def saver():
        row = account() | {"free_premium_rate": pick(0, 0, 0.05), "unit_linked_premium_share": pick(0, 0.3, 1)}
        row |= {
            "guaranteed_rate": pick(0, 0.01, 0.035),
            "guarantee_term": pick(None, 4),
            "guarantee_basis": pick("", "gross"),
        }
        row |= {
            "profit_share": pick(0, 0.9, 1),
            "last_served_rate": pick(None, 0.0, 0.05),
            "death_capital": pick(0, 2e4),
        }
        row |= {"surrender_penalty": pick(0, 0.04), "penalty_term": pick(None, 3), "unit_linked_reserve": pick(0, 5e4)}
        return row | {"annuitisation": pick(0, 0.4) if row["term"] else 0, "segment": pick("north", "south")}

    def tariff():
        return {"technical_rate": pick(0, 0.02), "profit_share": pick(0, 0.9), "fee": pick(0, 0.005)}

    def annuity(low, high):
        payment = {"frequency": pick(1, 4, 12), "timing": pick("", "advance"), "increase": pick(0, 0.015)}
        amounts = {
            "annuity": random.uniform(1e3, 4e3),
            "reserved_capital": pick(0, 1e4),
            "indexation": pick("", "prices"),
        }
        return life(low, high) | tariff() | payment | amounts

    def bond():
        value = {"nominal": 8e4, "market_value": random.uniform(6.5e4, 8.5e4), "book_value": random.uniform(7e4, 8.5e4)}
        return value | {
            "coupon": pick(0, 0.02, 0.04),
            "maturity": random.integers(3, 25),
            "indexation": pick("", "", "prices"),
        }

    def lot():
        return {
            "market_value": random.uniform(1e4, 5e4),
            "book_value": random.uniform(1e4, 5e4),
            "pdd": pick(0, 0, 9e3),
        }

    def exits():
        return {"seniority": pick(None, 3), "surrender_share": pick(None, 0, 0.95)}

    def reference_rate():
        average = {"model": "moving_average", "years": 4, "history": [0.01, 0.04]}
        return pick(0.035, {"maturity": 7, "spread": -0.002}, {"model": "forward"}, average)

    def rules():
        drawn = common_rules()
        if not options.integers(3):
            return drawn
        crediting = (
            {"margin_share": 0.4} if drawn["crediting"].get("rule") == "four_case" else {"expiring_on_top": True}
        )
        mix = {"government": {"share": 0.4}, "BBB": {"share": 0.6, "spreads": {2: 0.005, 10: 0.015}}}
        rarer = {
            "crediting": drawn["crediting"] | crediting,
            "contractual_share": "through_ppe",
            "leavers_rate": "last_served",
            "profit_share_of": "excess_yield",
            "share_reserve_income": drawn["legal_minimum"],
            "equity_sales": "lifo",
            "bond_sales": "lifo",
            "new_bonds": {} if drawn["keep_rating_mix"] else mix,
        }
        return drawn | {key: value for key, value in rarer.items() if options.random() < 0.6}

    def common_rules():
        return {
            "crediting": pick(
                {"margin_share": pick(0.5, 1), "own_share_first": pick(True, False)},
                {"rule": "four_case", "debit": pick(0, 500) * scale},
                {"rule": "first_time_loss", "own_share_first": pick(True, False)},
            ),
            "ppe_bounds": pick({}, {"min": 0.005, "max": 0.02}),
            "legal_debit": pick(0, 4e3) * scale,
            "pdd": pick("none", {}, {"threshold": 0.1, "recovery": 0.3}),
            "target_rate": pick("none", reference_rate(), reference_rate(), reference_rate()),
            "ppe": list(map(float, random.uniform(0, 5e3, pick(3, 8)) * scale)),
            "capitalisation_reserve": pick(0, 8e3) * scale,
            "pre": pick("none", {"opening": 900 * scale}),
            "tax_losses": pick("none", {"opening": 4e3 * scale, "threshold": 2e3 * scale}),
            "equity_sales": pick("pro_rata", "fifo"),
            "allocation_from_year": pick({}, {4: {"bonds": 0.5, "equities": 0.4, "cash": 0.1}}),
            "automatic_gains": pick(0, 0.1),
            "social_levy_rate": pick(0, 0.172),
        } | {name: pick(True, False) for name in ("legal_minimum", "mutual", "keep_duration", "keep_rating_mix")}

    funds = pick([], [], ["general", "pensions"])
    grid = [(age, seniority) for age in range(80) for seniority in range(10)]
    pd.DataFrame(
        [(a, s, 0.01 + 0.0005 * a + 0.05 * (s == 8)) for a, s in grid], columns=["age", "seniority", "rate"]
    ).to_csv(folder / "lapse.csv", index=False)
    case = yaml.safe_load((EURO_FUND / "case.yaml").read_text())
    case |= {
        "horizon": 16,
        "curve": {"file": str(EURO_FUND / "curve.csv")},
        "outputs": {"group_by": ["segment", "sex"]},
    }
    case["scenarios"] |= {
        "count": 96,
        "inflation": {"model": "wilkie", "mean": 0.02, "persistence": 0.5, "volatility": 0.01},
    }
    case["scenarios"]["rates"]["volatility"] = 0.012
    case["assumptions"] = {
        "mortality": {"male": "TH00-02", "female": "TF00-02"},
        "annuitant_mortality": {"male": "TGH05", "female": "TGF05"},
        "reserving_mortality": {"male": "TGF05", "female": "TGF05"},
        "lapse": {
            "structural": pick(0.04, "lapse.csv"),
            "covers": pick(0, 0.08, "lapse.csv"),
            "deferred_annuities": pick(0, 0.02),
            "partial": pick(0, 0.02),
            "dynamic": pick("none", "acpr_upper"),
            "expected_rate": pick(None, reference_rate()),
        },
        "expenses": {
            "per_policy": 20,
            "fixed_share": pick(None, 0.4),
            "on_reserve": 0.001,
            "on_reserve_inflation": 0.03 * (seed % 2),
            "on_benefits": 0.01,
            "cover_commissions": pick([], [0.6, 0.1]),
            "on_assets": 0.001,
            "inflation": 0.01,
            "indexation": pick("none", "prices"),
        },
        "premiums": {"end_age": pick(None, 65), "boundary": pick(None, 6)},
        "annuitisation": {"technical_rate": 0.01, "loading": 0.03},
        "retirement": {
            "options": [{"share": 0.7}, {"share": 0.3, "reversion": 0.6}],
            "lump_sum": pick(0, 0.2),
            "spouse_age_gap": 3,
        },
        "unit_linked": {"mixes": {"prudent": {"equities": 0.3, "property": 0.1, "bonds": 0.5, "cash": 0.1}}},
    }
    north = {
        "lapse": {"structural": 0.07, "dynamic": "acpr_lower"},
        "target_spread": 0.004,
        "premiums": {"end_age": 55},
    }
    north["expenses"] = {
        "per_policy": 45,
        "inflation": 0.03,
        "on_assets": 0.002,
        "on_benefits": 0,
        "cover_costs": [200, 0, 0, 0, 5],
        "indexation": "prices",
    }
    ultimate = np.minimum(4e-5 * 1.1 ** np.arange(111), 1)
    select = {"age": range(111)} | {f"q_year_{n}": ultimate * (0.4 + n / 10) for n in range(1, 6)}
    pd.DataFrame(select | {"q_ultimate": ultimate}).to_csv(folder / "select.csv", index=False)
    north["mortality"] = {"male": "select.csv", "female": "TF00-02"}
    women = {"mortality_factor": 0.8, "lapse": {"partial": 0.05, "covers": 0.03}, "expenses": {"on_reserve": 0.002}}
    segments = {"north": north | {"where": {"segment": "north"}}, "women": women | {"where": {"sex": "F"}}}
    case["assumptions"]["segments"] = segments if seed % 3 else {}
    case["liabilities"] = {
        "savings": table("savings", 10, saver),
        "unit_linked": table("unit_linked", 3, account),
        "annuities": table("annuities", 3, lambda: annuity(60, 95) | {"reversion": pick(0, 0.6), "spouse_age": 70}),
        "deferred_annuities": table("deferred", 3, lambda: annuity(45, 62) | {"retirement_age": 63} | exits()),
        "covers": table(
            "covers",
            3,
            lambda: (
                life(40, 70)
                | tariff()
                | premium(900)
                | exits()
                | {"death_capital": 3e4, "survival_capital": pick(0, 2e4), "term": pick(4, 25)}
                | {"frequency": pick(1, 12), "segment": pick("north", "south")}
            ),
        ),
    }
    case["assets"] = {
        "bonds": table("bonds", 12, bond),
        "equities": table("equities", 4, lot),
        "property": table("property", 2, lot),
    }
    case["fund"] = {key: case["fund"][key] for key in ("allocation", "tax_rate")} | ({} if funds else rules())
    case["funds"] = {name: rules() | {"cash": 2e4 * scale} for name in funds}
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return alm.load_case(folder, dict(changes))
