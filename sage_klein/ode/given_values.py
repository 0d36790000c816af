"""
The solution with given values, by the formula that holds furthest.

A basis that is analytic at the given point can still branch at another ordinary point, as Bessel's
functions do at 0. Then the bases that are analytic there are tried. A particular solution that
jumps gives way to one with integrals.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression

from ..errors import LimitError, NotFoundError
from ..symbolic.held import coefficients_in
from ..symbolic.numbers import symbolic_root
from ..symbolic.trees import Key, distinct
from .basis import Basis
from .initial_values import Conditions, fitted
from .local.neighbourhood import Neighbourhood
from .reach import Reach, Shortfall
from .right_side import particular_solutions
from .solver import Solver

_MAX_CENTRES = 4  # the points whose bases are tried


class Solution(NamedTuple):
    """A formula, and where it ends if that is before the solution does."""

    formula: Expression
    shortfall: Shortfall | None


def _centres(shortfall: Shortfall, x: Expression) -> Iterator[Expression]:
    """The points at which a formula has ended, if they are simple enough to expand at."""
    for point in shortfall.obstacles:
        if QQbar(point).minpoly().degree() <= 2:
            yield symbolic_root(QQbar(point))
    for factor in shortfall.moving:
        if factor.is_polynomial(x) and len(terms := coefficients_in(factor, x)) == 2:
            yield -terms[0] / terms[1]


def _bases(solver: Solver, centres: list[Expression], max_degree: int | None) -> Iterator[Basis]:
    """The usual one first. The list of centres may grow meanwhile."""
    yield (usual := solver.basis(centres[0], max_degree))
    tried = set(map(Key, usual.solutions))
    for centre in islice(centres, _MAX_CENTRES):
        with suppress(LimitError, NotFoundError):
            for basis in solver.bases(centre, max_degree):
                if not tried.issuperset(keys := set(map(Key, basis.solutions))):
                    tried |= keys
                    yield basis


def _is_wider(new: Shortfall, old: Shortfall) -> bool:
    if len(new.moving) != len(old.moving):
        return len(new.moving) < len(old.moving)
    return new.interval.covers(old.interval) and not old.interval.covers(new.interval)


def solution_with_values(
    solver: Solver, right: Expression, conditions: Conditions, max_degree: int | None
) -> Solution:
    """The solution of the solver's equation with a right side. The first point must be ordinary."""
    near, reach = (
        Neighbourhood(solver.equation, conditions.start),
        Reach(solver.equation, right, conditions),
    )
    x, centres, best = near.variable, [conditions.start], None
    refusal = NotFoundError(reach.obstruction())
    for basis in _bases(solver, centres, max_degree):
        shortfalls = [reach.shortfall(y) for y in basis.solutions]
        found = (c for s in shortfalls if s is not None for c in _centres(s, x))
        centres[:] = distinct([*centres, *found])
        for particular in particular_solutions(right, basis, near, solver.max_order):
            if not reach.joins_the_points([*basis.solutions, particular]):
                continue
            try:
                formula = fitted(basis, particular, conditions, x)
            except NotFoundError as error:
                refusal = error
                continue
            shortfall = reach.shortfall(formula)
            if shortfall is None:
                return Solution(formula, None)
            if best is None or _is_wider(shortfall, best[1]):
                best = formula, shortfall
    if best is None:
        raise refusal
    return Solution(*best)
