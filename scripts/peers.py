#!/usr/bin/env python3
"""Runs `ptp solve` and the SAT solvers that are on the PATH side by side, and prints Markdown tables.

Each solver is started directly, on the same decompressed file. Answers are compared, but models are not checked.
Exits 1 if two solvers disagree.

Example: peers.py instances/ --time-limit 60 --peer 'mine=./solver --quiet {}'
"""

import argparse
import shlex
import shutil
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "benchmarks"))

import cnf  # noqa: E402
from measure import Measured, add_ptp_option, measure, print_head, print_row  # noqa: E402

KNOWN = (
    "minisat -verb=0 {}",
    "cadical -q {}",
    "cryptominisat5 --verb 0 {}",
    "kissat -q {}",
    "glucose -verb=0 {}",
    "lingeling -q {}",
    "picosat {}",
)
ANSWERS = {10: "sat", 20: "unsat"}
Solvers = dict[str, list[str]]
Runs = dict[str, Measured]


def peer(text: str) -> tuple[str, list[str]]:
    name, _, command = text.partition("=")
    words = shlex.split(command)
    if not any("{}" in word for word in words):
        raise argparse.ArgumentTypeError("expected NAME=COMMAND, with {} for the file")
    if not shutil.which(words[0]):
        raise argparse.ArgumentTypeError(f"cannot find the program {words[0]}")
    return name, words


def run_all(solvers: Solvers, limit: float, file: Path) -> Runs:
    with tempfile.NamedTemporaryFile("w", suffix=".cnf") as plain:
        cnf.read(file).write(plain.file)
        plain.flush()
        commands = {name: [word.replace("{}", plain.name) for word in words] for name, words in solvers.items()}
        return {name: measure(command, limit) for name, command in commands.items()}


def shown(run: Measured) -> str:
    return f"{run.wall:.2f}" if run.status in ANSWERS else "-" if run.status is None else f"exit {run.status}"


def score(runs: list[Measured], limit: float) -> str:
    solved = [run.wall for run in runs if run.status in ANSWERS]
    return f"{len(solved)} · {(sum(solved) + 2 * limit * (len(runs) - len(solved))) / len(runs):.1f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+", metavar="PATH", help="CNF files, and folders of them")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS", help="for each run (default: 20)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="runs at a time (default: 1)")
    parser.add_argument("--peer", type=peer, action="append", default=[], metavar="NAME=COMMAND", help="one more")
    parser.add_argument("--only", type=lambda text: text.split(","), metavar="NAME,...", help="run just these")
    add_ptp_option(parser)
    args = parser.parse_args()
    if args.time_limit <= 0 or args.jobs < 1:
        parser.error("--time-limit and --jobs must be above 0")

    solvers = {"ptp": [args.ptp, "solve", "-q", "{}"]}
    solvers |= {words[0]: words for words in map(str.split, KNOWN) if shutil.which(words[0])} | dict(args.peer)
    if missing := set(args.only or ()) - set(solvers):
        parser.error(f"not found: {', '.join(sorted(missing))}")
    solvers = {name: solvers[name] for name in args.only or solvers}

    files = list(cnf.find(args.paths))
    folders: defaultdict[str, list[Runs]] = defaultdict(list)
    disagreements = []
    print_head("seconds", "answer", *solvers)
    with ThreadPoolExecutor(args.jobs) as pool:
        for file, runs in zip(files, pool.map(partial(run_all, solvers, args.time_limit), files), strict=True):
            answers = {ANSWERS[run.status] for run in runs.values() if run.status in ANSWERS}
            if len(answers) > 1:
                disagreements.append(f"{file}: " + ", ".join(f"{name} exits {runs[name].status}" for name in runs))
            folder = file.absolute().parent.name
            folders[folder].append(runs)
            print_row(f"{folder}/{file.name}", " and ".join(sorted(answers)), *map(shown, runs.values()))

    groups = [*folders.items(), ("all", [runs for group in folders.values() for runs in group])]
    print_head("solved · PAR-2", *(f"{folder} ({len(group)})" for folder, group in groups))
    for name in solvers:
        print_row(name, *(score([runs[name] for runs in group], args.time_limit) for _, group in groups))
    for disagreement in disagreements:
        print(f"disagreement: {disagreement}", file=sys.stderr)
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
