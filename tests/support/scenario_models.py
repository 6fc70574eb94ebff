"""Settings of `scenarios` that, between them, use every risk-neutral model."""

SQUARE_ROOT = {"mean_reversion": 0.1, "mean": 0.03, "volatility": 0.05, "initial": 0.02}
TWO_FACTORS = {"mean_reversion": 0.3, "second_mean_reversion": 0.05}
KARASINSKI = TWO_FACTORS | {"model": "black_karasinski", "volatility": 0.2, "second_volatility": 0.1}
JUMPS = {"jump_intensity": 0.5, "jump_mean": -0.1, "jump_volatility": 0.1}
WILKIE = {"mean": 0.02, "persistence": 0.5, "volatility": 0.01}
MODELS = {
    "hull_white": {"property": {"model": "additive", "volatility": 0.1}, "inflation": WILKIE | {"model": "wilkie"}},
    "g2": {
        "rates": TWO_FACTORS | {"model": "g2", "volatility": 0.01, "second_volatility": 0.008, "correlation": -0.7},
        "equity": JUMPS | {"model": "merton", "volatility": 0.1},
        "inflation": {"model": "kaufmann", "intercept": 0.01, "slope": 0.4, "volatility": 0.005},
    },
    "cir_plus_plus": {
        "rates": SQUARE_ROOT | {"model": "cir_plus_plus"},
        "equity": {"model": "cev", "volatility": 0.18, "elasticity": 0.7, "steps_per_year": 4},
    },
    "black_karasinski": {
        "rates": KARASINSKI | {"displacement": 0.02},
        "equity": {"implied_volatilities": {1: 0.2, 10: 0.17}},
        "inflation": WILKIE | {"model": "wilkie_garch", "arch": 0.1, "garch": 0.8},
    },
}
