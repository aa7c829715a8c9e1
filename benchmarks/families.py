#!/usr/bin/env python3
"""Writes one instance of a family as DIMACS. The same size and seed give the same file.

Example: families.py tseitin 40 --seed 2 > tseitin.cnf
"""

import argparse
import sys
from collections.abc import Callable
from itertools import combinations
from random import Random

from cnf import Cnf

Number = list[int]
"""The literals of a binary number, lowest bit first."""


def tseitin(size: int, rng: Random) -> Cnf:
    """Parity constraints of odd total on a random 4-regular graph with SIZE vertices. Unsatisfiable."""
    cnf = Cnf()
    edges: list[list[int]] = [[] for _ in range(size)]
    for _ in range(2):
        cycle = rng.sample(range(size), size)
        for position, edge in enumerate(cnf.several(size)):
            edges[cycle[position - 1]].append(edge)
            edges[cycle[position]].append(edge)
    charges = [rng.random() < 0.5 for _ in range(size)]
    charges[0] ^= sum(charges) % 2 == 0
    for incident, charge in zip(edges, charges, strict=True):
        cnf.equation(incident, charge)
    return cnf


def parity_chain(size: int, rng: Random) -> Cnf:
    """The parity of SIZE variables, summed in two orders with different results. Unsatisfiable."""
    cnf = Cnf()
    bits = cnf.several(size)
    cnf.add(cnf.chain(bits))
    cnf.add(-cnf.chain(rng.sample(bits, size)))
    return cnf


def parity_learning(size: int, rng: Random) -> Cnf:
    """A secret of SIZE bits, from twice as many parities of which up to an eighth are wrong. Satisfiable."""
    cnf = Cnf()
    secret = {bit: rng.random() < 0.5 for bit in cnf.several(size)}
    errors = cnf.several(2 * size)
    wrong = rng.sample(errors, max(len(errors) // 8 - 1, 0))
    for error in errors:
        sample = [bit for bit in secret if rng.random() < 0.5]
        odd = (sum(secret[bit] for bit in sample) + (error in wrong)) % 2 == 1
        cnf.equation([cnf.chain([*sample, error])], odd)
    cnf.at_most(len(wrong), errors)
    return cnf


def sparse_parity(size: int, rng: Random) -> Cnf:
    """Equations on three of SIZE variables each, nine for every ten variables. Satisfiable."""
    cnf = Cnf()
    variables = cnf.several(size)
    planted = {variable: rng.getrandbits(1) for variable in variables}
    for _ in range(size * 9 // 10):
        a, b, c = rng.sample(variables, 3)
        cnf.equation((a, b, c), planted[a] ^ planted[b] ^ planted[c] == 1)
    return cnf


def pigeonhole(size: int, rng: Random) -> Cnf:
    """SIZE holes and one pigeon more, with the clauses in random order. Unsatisfiable."""
    cnf = Cnf()
    pigeons = [cnf.several(size) for _ in range(size + 1)]
    for holes in pigeons:
        cnf.add(*holes)
    for hole in zip(*pigeons, strict=True):
        for a, b in combinations(hole, 2):
            cnf.add(-a, -b)
    rng.shuffle(cnf.lines)
    return cnf


def adder_miter(size: int, rng: Random) -> Cnf:
    """A ripple-carry adder against a Kogge-Stone adder of SIZE bits. Unsatisfiable."""
    cnf = Cnf()
    a, b = cnf.several(size), cnf.several(size)
    return miter(cnf, ripple_sum(cnf, a, b), prefix_sum(cnf, a, b), rng)


def multiplier_miter(size: int, rng: Random) -> Cnf:
    """a * b against b * a on array multipliers of SIZE bits. Unsatisfiable."""
    cnf = Cnf()
    a, b = cnf.several(size), cnf.several(size)
    return miter(cnf, multiply(cnf, a, b), multiply(cnf, b, a), rng)


def factoring(size: int, rng: Random) -> Cnf:
    """An array multiplier that must give the product of two random odd numbers of SIZE bits. Satisfiable."""
    cnf = Cnf()
    p, q = (rng.getrandbits(size) | 1 << size - 1 | 1 for _ in range(2))
    for position, bit in enumerate(multiply(cnf, cnf.several(size), cnf.several(size))):
        cnf.add(bit if p * q >> position & 1 else -bit)
    return cnf


def random_sat(size: int, rng: Random, width: int = 3) -> Cnf:
    """Random clauses of --width literals on SIZE variables, as many as make either answer likely."""
    cnf = Cnf()
    variables = cnf.several(size)
    for _ in range(round(size * THRESHOLDS[width])):
        cnf.add(*[-variable if rng.random() < 0.5 else variable for variable in rng.sample(variables, width)])
    return cnf


THRESHOLDS = {2: 1.0, 3: 4.267, 4: 9.931, 5: 21.117, 6: 43.37, 7: 87.79}
"""Clauses for each variable at which random k-SAT turns unsatisfiable."""

FAMILIES: dict[str, Callable[[int, Random], Cnf]] = {
    "tseitin": tseitin,
    "parity-chain": parity_chain,
    "parity-learning": parity_learning,
    "sparse-parity": sparse_parity,
    "pigeonhole": pigeonhole,
    "adder-miter": adder_miter,
    "multiplier-miter": multiplier_miter,
    "factoring": factoring,
    "random": random_sat,
}


def ripple_sum(cnf: Cnf, a: Number, b: Number) -> Number:
    """`a` may be the shorter."""
    total, carry = [cnf.xor(a[0], b[0])], cnf.both(a[0], b[0])
    for x, y in zip(a[1:], b[1:], strict=False):
        half = cnf.xor(x, y)
        total.append(cnf.xor(half, carry))
        carry = cnf.either(cnf.both(x, y), cnf.both(half, carry))
    for y in b[len(a) :]:
        total.append(cnf.xor(y, carry))
        carry = cnf.both(y, carry)
    return [*total, carry]


def prefix_sum(cnf: Cnf, a: Number, b: Number) -> Number:
    halves = list(map(cnf.xor, a, b))
    generates, propagates = list(map(cnf.both, a, b)), halves[:]
    distance = 1
    while distance < len(a):
        for high in reversed(range(distance, len(a))):
            generates[high] = cnf.either(generates[high], cnf.both(propagates[high], generates[high - distance]))
            propagates[high] = cnf.both(propagates[high], propagates[high - distance])
        distance *= 2
    return [halves[0], *map(cnf.xor, halves[1:], generates), generates[-1]]


def multiply(cnf: Cnf, a: Number, b: Number) -> Number:
    total = [cnf.both(x, b[0]) for x in a]
    for shift, y in enumerate(b[1:], 1):
        total[shift:] = ripple_sum(cnf, total[shift:], [cnf.both(x, y) for x in a])
    return total


def miter(cnf: Cnf, left: Number, right: Number, rng: Random) -> Cnf:
    """Asks for inputs on which the two differ, and puts the clauses in random order."""
    cnf.add(*map(cnf.xor, left, right))
    rng.shuffle(cnf.lines)
    return cnf


def main() -> None:
    listing = "families:\n" + "\n".join(f"  {name:17} {family.__doc__}" for name, family in FAMILIES.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=listing, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY")
    parser.add_argument("size", type=int, metavar="SIZE")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--width", type=int, default=3, choices=THRESHOLDS, help="the k of random k-SAT")
    args = parser.parse_args()
    if args.size < max(args.width, 3):
        parser.error(f"SIZE must be at least {max(args.width, 3)}")
    rng = Random(args.seed)
    cnf = random_sat(args.size, rng, args.width) if args.family == "random" else FAMILIES[args.family](args.size, rng)
    cnf.write(sys.stdout)


if __name__ == "__main__":
    main()
