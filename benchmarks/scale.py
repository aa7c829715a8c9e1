#!/usr/bin/env python3
"""Measures the wall time, CPU time and peak memory of `ptp simplify`, and prints Markdown tables.

Generated inputs stay in the work folder, and later calls use them again.

Example: scale.py copies instance.cnf --copies 50 --work /tmp/scale
"""

import argparse
import hashlib
import json
import shlex
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import sqrt
from pathlib import Path
from random import Random
from typing import TextIO

import cnf
from families import THRESHOLDS, factoring, random_sat, sparse_parity
from measure import Command, Measured, add_ptp_option, measure, print_head, print_row
from shapes import SHAPES, write_copies

COSTS = ("wall s", "CPU s", "peak MB", "clauses left")
CLAUSES_PER_MULTIPLIER_CELL = 20


@dataclass(frozen=True)
class Result:
    cost: Measured
    clauses: int
    failure: str = ""
    stats: str = ""
    """What --stats wrote, if it was asked for."""

    def cells(self) -> tuple[str, ...]:
        cost = self.cost
        return f"{cost.wall:.2f}", f"{cost.cpu:.2f}", f"{cost.megabytes:,.0f}", self.failure or f"{self.clauses:,}"


class Bench:
    """Makes inputs and runs the two simplifiers on them."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.work: Path = args.work.absolute()
        self.work.mkdir(parents=True, exist_ok=True)
        self.output = self.work / "simplified.cnf"
        self.stats = self.work / "stats.json"
        self.failed = False

    def cached(self, name: str, write: Callable[[TextIO], object]) -> Path:
        path, unfinished = self.work / f"{name}.cnf", self.work / f"{name}.part"
        if not path.exists():
            with unfinished.open("w") as out:
                write(out)
            unfinished.replace(path)
        return path

    def generated(self, name: str, generate: Callable[[], cnf.Cnf]) -> Path:
        return self.cached(name, lambda out: generate().write(out))

    def plain(self, path: Path) -> Path:
        """The file decompressed and tidied, so that neither tool pays for that."""
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
        return self.generated(f"{path.name.split('.')[0]}-{digest}", partial(cnf.read, path))

    def family(self, generate: Callable[[int, Random], cnf.Cnf], size: float) -> Path:
        whole = max(round(size), 3)
        return self.generated(f"{generate.__name__}-{whole}", partial(generate, whole, Random(1)))

    def circuit(self, clauses: int) -> Path:
        return self.family(factoring, sqrt(clauses / CLAUSES_PER_MULTIPLIER_CELL))

    def original(self, clauses: int) -> Path:
        """What is copied: the user's file, or else a circuit of this size."""
        path = self.plain(next(cnf.find([self.args.file]))) if self.args.file else self.circuit(clauses)
        if cnf.clause_count(path) == 0:
            raise SystemExit(f"{self.args.file}: there are no clauses to copy")
        return path

    def copies(self, original: Path, count: int) -> Path:
        return self.cached(f"{original.stem}-x{count}", lambda out: write_copies(cnf.read(original), count, out))

    def ptp(self, path: Path, *options: str | Path) -> Result:
        command = [self.args.ptp, "simplify", path, "-q", "-o", self.output, *shlex.split(self.args.flags), *options]
        return self.fastest(command, good=(0,))

    def minisat(self, path: Path) -> Result:
        if not shutil.which("minisat"):
            raise SystemExit("minisat is not on the PATH; Debian's package is `minisat`")
        return self.fastest(["minisat", "-verb=0", f"-dimacs={self.output}", path], good=(0, 10, 20))

    def fastest(self, command: Command, good: tuple[int, ...]) -> Result:
        results = []
        for _ in range(self.args.repeat):
            self.output.unlink(missing_ok=True)
            self.stats.unlink(missing_ok=True)
            cost = measure(command, self.args.limit)
            if cost.status not in good:
                self.failed = True
                reason = "out of time" if cost.status is None else f"exit {cost.status} {cost.errors[-80:]}"
                return Result(cost, 0, reason)
            # MiniSat writes nothing when it refutes its input.
            clauses = cnf.clause_count(self.output) if self.output.exists() else 0
            results.append(Result(cost, clauses, stats=self.stats.read_text() if self.stats.exists() else ""))
        return min(results, key=lambda result: result.cost.wall)


def total(bench: Bench) -> None:
    """ptp beside `minisat -dimacs` on files and folders, and in total"""
    print_head("instance", "clauses", *(f"{tool} {cost}" for tool in ("ptp", "minisat") for cost in COSTS))
    sizes, ours, theirs = [], [], []
    for file in cnf.find(bench.args.paths):
        path = bench.plain(file)
        sizes.append(cnf.clause_count(path))
        ours.append(bench.ptp(path))
        theirs.append(bench.minisat(path))
        print_row(file.name, f"{sizes[-1]:,}", *ours[-1].cells(), *theirs[-1].cells())
    print_row(f"all {len(sizes)}", f"{sum(sizes):,}", *summed(ours).cells(), *summed(theirs).cells())
    print(f"\nptp takes {summed(ours).cost.wall / summed(theirs).cost.wall:.2f} times the wall time of minisat.")


def summed(results: list[Result]) -> Result:
    """Sums of times and clauses, and the highest peak."""
    costs = [result.cost for result in results]
    cost = Measured(0, sum(c.wall for c in costs), sum(c.cpu for c in costs), max(c.megabytes for c in costs), "")
    failures = sum(bool(result.failure) for result in results)
    return Result(cost, sum(result.clauses for result in results), f"{failures} failed" if failures else "")


def copies(bench: Bench) -> None:
    """ptp beside `minisat -dimacs` on disjoint copies of a file"""
    one_input(bench, bench.copies(bench.original(0), bench.args.copies), with_minisat=True)


def huge(bench: Bench) -> None:
    """one instance of 50 million clauses, made of disjoint copies"""
    original = bench.original(min(bench.args.clauses, 100_000))
    count = -(-bench.args.clauses // cnf.clause_count(original))
    one_input(bench, bench.copies(original, count), bench.args.minisat)


def one_input(bench: Bench, path: Path, with_minisat: bool) -> None:
    clauses = f"{cnf.clause_count(path):,}"
    print_head("tool", "clauses", *COSTS)
    print_row("ptp simplify", clauses, *bench.ptp(path).cells())
    if with_minisat:
        print_row("minisat -dimacs", clauses, *bench.minisat(path).cells())


def growth(bench: Bench) -> None:
    """the cost of ten times the input: on copies, one circuit, random 3-SAT and a sparse parity system"""
    clauses = bench.args.clauses

    def copied(times: int) -> Path:
        original = bench.original(clauses // 3)
        return bench.copies(original, times * max(round(clauses / cnf.clause_count(original)), 1))

    kinds: dict[str, Callable[[int], Path]] = {
        "copies": copied,
        "circuit": lambda times: bench.circuit(times * clauses),
        "random": lambda times: bench.family(random_sat, times * clauses / THRESHOLDS[3]),
        "parity": lambda times: bench.family(sparse_parity, times * clauses / 3.6),
    }
    print_growth(bench, {name: make for name, make in kinds.items() if name in (bench.args.only or kinds)})


def awkward(bench: Bench) -> None:
    """shapes that invite quadratic work, at a tenth of their size and in full"""

    def shaped(name: str, times: int) -> Path:
        scale = bench.args.scale * times / 10
        return bench.generated(f"{name}-{scale:g}", partial(SHAPES[name], scale))

    print_growth(bench, {str(SHAPES[name].__doc__): partial(shaped, name) for name in bench.args.only or SHAPES})


def print_growth(bench: Bench, kinds: dict[str, Callable[[int], Path]]) -> None:
    print_head("input", "size", "clauses", *COSTS, "wall ratio", "CPU ratio", "memory ratio")
    for name, make in kinds.items():
        small_input, large_input = make(1), make(10)
        small = bench.ptp(small_input)
        print_row(name, 1, f"{cnf.clause_count(small_input):,}", *small.cells(), "", "", "")
        large = bench.ptp(large_input)
        a, b = small.cost, large.cost
        pairs = (a.wall, b.wall), (a.cpu, b.cpu), (a.megabytes, b.megabytes)
        ratios = (f"{high / low:.1f}" if low and not (small.failure or large.failure) else "" for low, high in pairs)
        print_row(name, 10, f"{cnf.clause_count(large_input):,}", *large.cells(), *ratios)


def threads(bench: Bench) -> None:
    """the `product` pass on one thread and on two, and whether the output is the same"""
    files = list(cnf.find(bench.args.paths))
    inputs = [(file.name, bench.plain(file)) for file in files] or [("circuit", bench.circuit(bench.args.clauses))]
    print_head("instance", "threads", *COSTS, "product s", "product speed-up", "same bytes")
    for name, path in inputs:
        seconds, digests = [], []
        for count in (1, 2):
            result = bench.ptp(path, f"--threads={count}", "--stats", bench.stats)
            if result.failure:
                raise SystemExit(f"{name}: {result.failure}")
            product = product_seconds(result.stats)
            digests.append(hashlib.sha256(bench.output.read_bytes()).digest())
            seconds.append(product)
            same = len(set(digests)) == 1
            bench.failed |= not same
            speed_up = f"{seconds[0] / product:.2f}" if count > 1 and product else ""
            print_row(name, count, *result.cells(), f"{product:.3f}", speed_up, "yes" if same else "NO")


def product_seconds(stats: str) -> float:
    return float(sum(entry["seconds"] for entry in json.loads(stats)["passes"] if entry["name"] == "product"))


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    subparsers = parser.add_subparsers(required=True, metavar="MEASUREMENT")

    def add(run: Callable[[Bench], None], clauses: int = 0) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        sub.add_argument("--work", type=Path, required=True, metavar="DIR", help="where generated files are kept")
        add_ptp_option(sub)
        sub.add_argument("--flags", default="", help="for ptp simplify, as in --flags='--threads 1'")
        sub.add_argument("--repeat", type=positive, default=1, metavar="N", help="take the fastest of N runs")
        sub.add_argument("--limit", type=positive, default=1200, metavar="SECONDS", help="for one run (default: 1200)")
        if clauses:
            explanation = f"the size of the generated input, or of the smaller one (default: {clauses:,})"
            sub.add_argument("--clauses", type=positive, default=clauses, metavar="N", help=explanation)
        return sub

    copied = "the instance to copy (default: a generated circuit)"
    add(total).add_argument("paths", type=Path, nargs="+", metavar="PATH")
    sub = add(copies)
    sub.add_argument("file", type=Path, metavar="FILE")
    sub.add_argument("--copies", type=positive, default=50, metavar="N", help="(default: 50)")
    sub = add(growth, clauses=200_000)
    sub.add_argument("--file", type=Path, help=copied)
    sub.add_argument("--only", nargs="+", choices=("copies", "circuit", "random", "parity"))
    sub = add(huge, clauses=50_000_000)
    sub.add_argument("--file", type=Path, help=copied)
    sub.add_argument("--minisat", action="store_true", help="also run minisat")
    sub = add(awkward)
    sub.add_argument("--scale", type=float, default=1, help="a factor on all sizes")
    sub.add_argument("--only", nargs="+", choices=SHAPES)
    add(threads, clauses=500_000).add_argument("paths", type=Path, nargs="*", metavar="PATH")
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    bench = Bench(args)
    args.run(bench)
    bench.output.unlink(missing_ok=True)
    return 1 if bench.failed else 0


if __name__ == "__main__":
    raise SystemExit(main())
