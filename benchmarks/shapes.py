"""Large and awkward inputs for scale.py.

An awkward shape takes a scale, where 1 is its full size. Most are trivially satisfiable, so each is built on a small
hard formula. Otherwise one lucky assignment would end the run before the passes that are to be measured.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from math import sqrt
from operator import itemgetter
from random import Random
from typing import TextIO

from cnf import Cnf
from families import random_sat


def write_copies(cnf: Cnf, copies: int, out: TextIO) -> None:
    """Disjoint copies. Each is one look-up of all literals in a table of their new texts, which is fast in Python."""
    count = cnf.variables
    pick = itemgetter(*map(int, "".join(cnf.lines).split()))
    out.write(f"p cnf {count * copies} {len(cnf.lines) * copies}\n")
    for copy in range(copies):
        positive = [f"{variable} " for variable in range(copy * count + 1, (copy + 1) * count + 1)]
        out.write("".join(pick(["0\n", *positive, *["-" + text for text in reversed(positive)]])))


def hard_core() -> Cnf:
    return random_sat(400, Random(1))


def hub(scale: float) -> Cnf:
    """a variable in a million clauses"""
    cnf, rng = hard_core(), Random(2)
    clauses = round(1e6 * scale)
    centre, others = cnf.new(), cnf.several(clauses // 4 + 2)
    for _ in range(clauses):
        cnf.add(*[-variable if rng.random() < 0.5 else variable for variable in (centre, *rng.sample(others, 2))])
    return cnf


def long_clause(scale: float) -> Cnf:
    """a clause of a million literals"""
    cnf = hard_core()
    core, literals = cnf.variables, cnf.several(round(1e6 * scale))
    cnf.add(*literals)
    # Each also occurs negated, or the clause would go with the first pure literal.
    for literal in literals:
        cnf.add(-literal, 1 + literal % core, -1 - literal // core % core)
    return cnf


def equal_clauses(scale: float) -> Cnf:
    """a million equal clauses"""
    cnf = hard_core()
    for _ in range(round(1e6 * scale)):
        cnf.add(1, -2, 3)
    return cnf


def at_most_one(scale: float) -> Cnf:
    """a pairwise at-most-one over 3,000 variables"""
    cnf = hard_core()
    variables = cnf.several(round(3000 * sqrt(scale)))
    cnf.add(*variables)
    for a, b in combinations(variables, 2):
        cnf.add(-a, -b)
    return cnf


def implication_chain(scale: float) -> Cnf:
    """an implication chain of 100,000 steps"""
    cnf = hard_core()
    for a, b in pairwise([1, *cnf.several(round(1e5 * scale)), 2]):
        cnf.add(-a, b)
    return cnf


def parity_system(equations: int, width: int) -> Cnf:
    """Satisfiable `x` lines on a few more variables than there are equations."""
    cnf, rng = hard_core(), Random(3)
    variables = cnf.several(max(equations, width) + 64)
    planted = set(rng.sample(variables, len(variables) // 2))
    for _ in range(equations):
        chosen = rng.sample(variables, width)
        cnf.x_line(chosen, len(planted.intersection(chosen)) % 2 == 1)
    return cnf


def dense_xors(scale: float) -> Cnf:
    """5,000 XORs, each of half the variables"""
    equations = round(5000 * sqrt(scale))
    return parity_system(equations, equations // 2 + 1)


def filling_xors(scale: float) -> Cnf:
    """5,000 XORs of 50 variables, dense once eliminated"""
    return parity_system(round(5000 * scale), 50)


def high_variable(scale: float) -> Cnf:
    """three clauses on variable 200,000,000"""
    cnf = Cnf()
    cnf.variables = high = max(round(2e8 * scale), 3)
    cnf.add(1, high)
    cnf.add(2, -high)
    cnf.add(-1, -2, high)
    return cnf


SHAPES: dict[str, Callable[[float], Cnf]] = {
    shape.__name__.replace("_", "-"): shape
    for shape in (
        hub,
        long_clause,
        equal_clauses,
        at_most_one,
        implication_chain,
        dense_xors,
        filling_xors,
        high_variable,
    )
}
