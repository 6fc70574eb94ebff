"""A yardstick: the savers' side of a year on classes and cohorts, with toy assets and nothing else."""

import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np

from benchmarks.common import cpu_seconds

YEARS, CLASSES, COHORTS, LANES = 50, 320, 21_600, 16
compiled = numba.njit(fastmath={"reassoc", "contract", "nsz", "nnan"}, error_model="numpy", nogil=True)


@compiled
def _cohorts(persistence, extra, lapse, staying, dying, policies, leaving, kept, heads):
    for g in range(len(persistence)):
        structural, alive, dead, count, row = lapse[g], staying[g], dying[g], policies[g], persistence[g]
        for p in range(len(row)):
            lapsed, before = min(max(structural + extra[p], 0.0), 1.0), row[p]
            leaving[p] += before * (dead + alive * lapsed)
            heads[p] += before * count
            row[p] = before * (1 - lapsed)
            kept[p] += row[p] * alive


@compiled
def _credit(book_yield, guarantee, fee, kept, interest, extra):
    """One path. A fifth of a point of the accounts goes towards the target."""
    target, total, need = book_yield - 0.004, 0.0, 0.0
    for c in range(CLASSES):
        total += kept[c]
        need += kept[c] * max(target - max(guarantee[c], 0.9 * book_yield - fee[c]), 0.0)
    share = min(0.002 * total / max(need, 1e-9), 1.0)
    for c in range(CLASSES):
        rate = max(guarantee[c], 0.9 * book_yield - fee[c])
        gap = rate + share * max(target - rate, 0.0) - target
        interest[c] *= 1 + target + gap
        extra[c] = 0.3 * min(max((-0.01 - gap) * 25, 0.0), 1.0) - 0.05 * min(max((gap - 0.01) * 50, 0.0), 1.0)


@compiled
def project(yields, first, guarantee, fee, lapse, staying, dying, policies):
    paid, half_year = np.zeros(len(yields)), np.sqrt(1 + guarantee)
    leaving, kept, heads = np.zeros(LANES), np.zeros((CLASSES, LANES)), np.zeros(LANES)
    for s in range(0, len(yields), LANES):
        persistence, interest, extra = np.ones((COHORTS, LANES)), np.ones((CLASSES, LANES)), np.zeros((CLASSES, LANES))
        for t in range(YEARS):
            for c in range(CLASSES):
                leaving[:], kept[c], heads[:] = 0.0, 0.0, 0.0
                a, b = first[c], first[c + 1]
                vectors = lapse[t, a:b], staying[t, a:b], dying[t, a:b], policies[t, a:b]
                _cohorts(persistence[a:b], extra[c], *vectors, leaving, kept[c], heads)
                for p in range(LANES):
                    paid[s + p] += interest[c, p] * leaving[p] * half_year[c] + heads[p]
                    kept[c, p] *= interest[c, p]
            for p in range(LANES):
                _credit(yields[s + p, t], guarantee, fee, kept[:, p], interest[:, p], extra[:, p])
    return paid


def _arguments(paths):
    random = np.random.default_rng(1)
    of_class = np.sort(np.r_[np.arange(CLASSES), random.integers(0, CLASSES, COHORTS - CLASSES)])
    terms = random.choice([0, 0.005, 0.02, 0.035], CLASSES), random.uniform(0.005, 0.01, CLASSES)
    alive = random.lognormal(13, 1, COHORTS) * np.cumprod(1 - random.uniform(0.01, 0.06, (YEARS + 1, COHORTS)), axis=0)
    vectors = random.uniform(0.02, 0.08, (YEARS, COHORTS)), alive[1:], -np.diff(alive, axis=0), alive[:-1] * 1e-3
    yields = 0.025 + np.cumsum(random.normal(0, 0.003, (paths, YEARS)), axis=1)
    first = np.searchsorted(of_class, np.arange(CLASSES + 1))
    return yields, first, *terms, *vectors


def cells_per_second():
    """A cell is one cohort in one year of one path. It is the best of a few short runs on one core."""
    arguments = _arguments(8 * LANES)
    return arguments[0].size * COHORTS / cpu_seconds(lambda: project(*arguments))


def seconds_on_two_cores(runs, paths):
    """Each core takes half of the paths of each run."""
    project(*_arguments(LANES))
    with ThreadPoolExecutor(2) as cores:
        halves, start = [_arguments(paths // 2) for _ in range(2)], time.perf_counter()
        list(cores.map(lambda half: [project(*half) for _ in range(runs)], halves))
    return time.perf_counter() - start
