"""The best estimate's variance against plain Monte Carlo, its bias, and the truth of its standard error."""

import argparse

import numpy as np

import alm
from alm.loading.case_file import parse_overrides
from benchmarks.common import EURO_FUND

PLAIN = {"scenarios.sampling": "pseudo_random", "scenarios.control_variates": False}


def best_estimate(options, paths, seed, changes=()):
    given = parse_overrides(options.set) | {"scenarios.count": paths, "scenarios.seed": seed}
    case = alm.load_case(options.case, given | dict(changes))
    results = alm.value(case, check=False)
    return (*results.figures["best_estimate"], not results.passed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=48)
    parser.add_argument("--paths", type=int, default=1024)
    parser.add_argument("--plain-paths", type=int, default=200_000)
    parser.add_argument("--case", default=EURO_FUND)
    parser.add_argument("--set", action="append", default=[], help="an override of the case")
    options = parser.parse_args()
    values, errors, failed = np.array([best_estimate(options, options.paths, seed) for seed in range(options.seeds)]).T
    plain, plain_error, _ = best_estimate(options, options.plain_paths, options.seeds, PLAIN)
    variance = values.var(ddof=1)
    gap, gap_error = values.mean() - plain, np.sqrt(plain_error**2 + variance / options.seeds)
    print(f"plain variance / ours: {plain_error**2 * options.plain_paths / options.paths / variance:.1f}")
    print(f"gap to the plain run: {gap / plain:+.4%}, or {gap / gap_error:+.2f} standard errors")
    print(f"stated / true standard error: {np.sqrt((errors**2).mean() / variance):.2f}")
    print(f"runs with a failed control: {failed.sum():.0f} of {options.seeds}")


if __name__ == "__main__":
    main()
