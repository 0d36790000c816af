"""The arguments ``series=`` and ``at=`` of ``LinearODE.solution``, and the solution for them."""

from __future__ import annotations

from typing import Union

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...dfinite.initial_values import list_for_order
from ...dfinite.singular.given_expansion import GivenExpansion
from ...errors import InputError, brief
from ...reading.expansions import (
    expansion_of_terms,
    from_local_series,
    read_expansion,
    read_expansion_point,
)
from .expansion import Expansion, series_of
from .local_solution import solution_with_expansion
from .record import EquationRecord
from .solution import Solution
from .solve import read_first_terms
from .unknown_solution import solution_with_first_terms

FirstTerms = Union[GivenExpansion, list[Expression]]  # A list has the first coefficients at 0.


def no_start(order: int) -> InputError:
    """Return the error that nothing singles out a solution of an equation of this order."""
    return InputError(
        f"give the values that single a solution out, as {list_for_order(order)}, or its first "
        "terms as series=; solve() gives the general solution"
    )


def read_start(equation: EquationRecord, series: Element, at: Element) -> FirstTerms:
    """Return the first terms that the user's ``series`` gives at the point ``at``."""
    x, right = equation.variable, equation.scaled_right_side()
    point = read_expansion_point(at, x)
    if isinstance(series, Expansion):
        if not (own := series_of(series)):
            raise InputError("this expansion has no term; give initial values instead")
        found = from_local_series(own, x)
        if point is not None and not found.variable.is_at(point):
            raise InputError(f"this expansion is at {brief(series.point())}, so leave out at=")
        return found
    if (given := read_expansion(series, x, point, right)) is not None:
        return given
    if not (terms := read_first_terms(series, x)):
        raise no_start(equation.order)
    if point is None or point.is_trivial_zero():
        return terms
    return expansion_of_terms(terms, x, point, right)


def solution_with_start(
    equation: EquationRecord, start: FirstTerms, max_degree: int | None
) -> Solution:
    """Return the solution of an equation with some first terms."""
    if isinstance(start, list):
        return solution_with_first_terms(equation, start, max_degree, SR.zero())
    return solution_with_expansion(equation, start, max_degree)
