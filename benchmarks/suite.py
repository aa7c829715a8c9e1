#!/usr/bin/env python3
"""Generates a small suite and runs `ptp compare` on it. Needs no network.

The instances go to DIR/instances and the report to DIR/report. Options that are not listed here go to `ptp compare`.

Example: suite.py /tmp/suite --solver-command 'cadical -q {}'
"""

import argparse
import os
from pathlib import Path
from random import Random

from families import FAMILIES
from measure import add_ptp_option

SIZES = {
    "tseitin": (16, 24, 60),
    "parity-chain": (20, 30, 200),
    "parity-learning": (16, 20, 24),
    "pigeonhole": (7, 8, 10),
    "adder-miter": (32, 64, 128),
    "multiplier-miter": (5, 6, 7),
    "random": (150, 175, 200),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", default="5", metavar="SECONDS", help="for each run (default: %(default)s)")
    add_ptp_option(parser)
    args, options = parser.parse_known_args()
    instances, report = args.folder.absolute() / "instances", args.folder.absolute() / "report"
    for family, sizes in SIZES.items():
        (instances / family).mkdir(parents=True, exist_ok=True)
        for size in sizes:
            with (instances / family / f"{size:03}-seed{args.seed}.cnf").open("w") as out:
                FAMILIES[family](size, Random(args.seed)).write(out)
    os.execv(args.ptp, [args.ptp, "compare", instances, "--out", report, "--time-limit", args.time_limit, *options])


if __name__ == "__main__":
    main()
