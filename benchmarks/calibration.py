"""Our fit to a surface of normal swaption volatilities against QuantLib's, both judged by QuantLib's prices."""

import argparse
import time
from pathlib import Path

from alm.files.folder import CaseFolder
from alm.loading.scenario_case import load_market
from alm.studies.calibration.inputs.quotes import read_swaptions
from alm.studies.calibration.swaptions import WITH_FORMULA, fit_swaptions
from tests.support.quantlib import Surface


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", help="gives the curve")
    parser.add_argument("swaptions")
    options = parser.parse_args()
    _, curve, _ = load_market(options.case)
    quotes = read_swaptions(CaseFolder(Path()), options.swaptions, False, None)
    surface = Surface(curve, *quotes.to_numpy().T)
    for name in ("hull_white", "g2"):
        start = time.process_time()
        _, *parameters = fit_swaptions(name, curve, quotes, {}).block["rates"].values()
        middle = time.process_time()
        theirs = surface.calibrated(name)
        ratio = (time.process_time() - middle) / (middle - start)
        gaps = f"ours {surface.gap(WITH_FORMULA[name](*parameters)):.4f} bp, QuantLib's {surface.gap(theirs):.4f} bp"
        print(f"{name}, {len(quotes)} quotes: {gaps}; its time / ours: {ratio:.1f}", flush=True)


if __name__ == "__main__":
    main()
