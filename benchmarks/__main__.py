"""The speed of the closing, whole: `python -m benchmarks [PART ...]`. All of them take about an hour."""

import platform
import sys

import psutil

from benchmarks import beside_lifelib, closing, cluster, grid, kernel, own_rules, scaling, start

PARTS = {
    "start": start.main,
    "kernel": kernel.main,
    "own-rules": own_rules.main,
    "lifelib": beside_lifelib.main,
    "own-fee": closing.own_fee,
    "million": closing.million,
    "ten-million": closing.ten_million,
    "real-shaped": closing.real_shaped,
    "grid": grid.real_shaped,
    "scaling": scaling.main,
    "scenarios": scaling.real_shaped,
    "bond-lines": scaling.bond_lines,
    "cluster": cluster.main,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No part {', '.join(unknown)}. Choose from: {', '.join(PARTS)}.")
    memory = psutil.virtual_memory().total / 2**30
    print(f"{psutil.cpu_count()} cores, {platform.machine()}, {memory:.0f} GiB, Python {platform.python_version()}")
    for name in sys.argv[1:] or PARTS:
        print(f"\n== {name} (load average {psutil.getloadavg()[0]:.1f})", flush=True)
        PARTS[name]()
