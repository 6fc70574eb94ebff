"""How often the controls of a scenario set fail a sound set, and how often they catch a drift of 20 bp a year."""

import argparse
from dataclasses import replace

import numpy as np

from alm.loading.scenario_case import load_scenario_case
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.sampling import sampler_of
from alm.studies.scenarios.repricing import Repricing
from benchmarks.common import EURO_FUND

DRIFT = 0.002


def drifted(paths, name, drift):
    growth = np.exp(drift * np.arange(paths.deflator.shape[1]))
    if name == "bonds":
        return replace(
            paths, zero_price=paths.zero_price * np.exp(-drift * np.arange(1, paths.zero_price.shape[2] + 1))
        )
    return replace(paths, **{name: getattr(paths, name) * growth})


def score(test, paths, name):
    test.add(paths, 0)
    return np.nan if test.control().passed is None else float(test.table()[name].max())


def martingale_score(source, paths):
    return score(MartingaleTest(source.curve, source.batches()), paths, "martingale_score")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3000, help="sound sets")
    parser.add_argument("--drifts", type=int, default=100, help="how many of them are also given each drift")
    parser.add_argument("--set", action="append", default=[], help="an override of the euro fund's case")
    options = parser.parse_args()
    case = load_scenario_case(EURO_FUND, options.set)
    scores, caught = [], {(name, d): 0 for name in ("equity", "property", "deflator", "bonds") for d in (DRIFT, -DRIFT)}
    for seed in range(options.seeds):
        source = replace(case.scenarios, sampler=sampler_of(case.settings.scenarios, seed))
        paths = source.block(0, source.count)
        repricing = Repricing(source, source.curve, source.horizon)
        scores.append([martingale_score(source, paths), score(repricing, paths, "option_score")])
        for planted in caught if seed < options.drifts else ():
            caught[planted] += martingale_score(source, drifted(paths, *planted)) > 1
    for name, found in zip(("martingale", "option_prices"), np.transpose(scores), strict=True):
        print(
            f"{name}: {(found > 1).sum()} of {(~np.isnan(found)).sum()} sound sets fail; worst score {found.max():.2f}"
        )
    for (name, drift), count in caught.items() if options.drifts else ():
        print(f"{1e4 * drift:+.0f} bp a year on {name}: caught in {count} of {min(options.drifts, options.seeds)}")


if __name__ == "__main__":
    main()
