"""The conditions that single out a solution: those of Sage's ``desolve``, or first terms."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.polynomials import rational_degree
from ..algebra.rings import Element
from ..errors import InputError, LimitError, NotFoundError, brief
from ..ode.first_terms import series_from, with_first_terms
from ..ode.solver import Solver
from ..reading.numbers import read_constant, read_expression, read_text, unwrapped
from ..symbolic.conversion import expression_in

MAX_TERMS = 10_000


def read_place(point: Element, variable: Expression) -> Expression:
    """A finite point, which may be symbolic."""
    place = read_constant(point, "the point")
    if place.is_infinity() or place.has(variable):
        raise InputError(f"the point must be finite and free of {variable}, not {brief(place)}")
    return place


def read_terms(terms: Element) -> list[Element]:
    """The terms of a sequence, from a list, a series, or text as the OEIS prints it."""
    if isinstance(terms, str):
        text = re.sub(r"%[STUVWX]|A\d{6}:?|\(list;[^()]*\)|\.\.\.|\u2026|[][]", " ", terms)
        return [read_expression(word) for word in re.findall(r"[^,\s]+", text)]
    if hasattr(terms, "padded_list"):
        return list(terms.padded_list())
    if not isinstance(terms, Iterable):
        raise TypeError(f"the terms must be a list of numbers, not {brief(repr(terms))}")
    entries = list(islice(terms, MAX_TERMS + 1))
    if len(entries) > MAX_TERMS:
        raise LimitError(f"there are more than {MAX_TERMS} terms; give the first ones")
    return entries


def solution_with_terms(solver: Solver, terms: Element, max_degree: int | None) -> Expression:
    """The shortest formula for the solution whose series at 0 starts with the terms."""
    equation, given = solver.equation, []
    for term in read_terms(terms):
        exact = expression_in(read_constant(term, "the term"), equation.functions)
        if exact is None or rational_degree(exact) > 0:
            raise InputError(f"the term {brief(term)} is not in the equation's field of constants")
        given.append(exact.numerator()[0] / exact.denominator()[0])
    series, order = series_from(equation, given)
    bases = solver.bases(SR.zero(), max_degree)
    found = [with_first_terms(basis.solutions, series, order, equation.variable) for basis in bases]
    if all(formula is None for formula in found):
        raise NotFoundError(
            "this series solves the equation, but no combination of solutions(at=0) with that "
            "series was found. At an irregular point the series may diverge"
        )
    return min((f for f in found if f is not None), key=lambda formula: len(str(formula)))


def read_conditions(ics: Element, variable: Expression) -> tuple[Expression, list[Expression]]:
    """The first point, and the two or three entries after it."""
    entries = read_text(ics) if isinstance(ics, str) else ics
    if not isinstance(entries, (list, tuple)) or len(entries) not in (3, 4):
        raise InputError(
            f"ics must be [x0, y(x0), y'(x0)] or [x0, y(x0), x1, y(x1)], not {brief(repr(ics))}"
        )
    # A value, unlike a point, only scales a solution, so it may stay a float.
    values = [SR(read_text(v) if isinstance(v, str) else unwrapped(v)) for v in entries[1:]]
    if any(value.has(variable) or value.is_infinity() for value in values):
        raise InputError(f"the values in ics must be finite and free of {variable}")
    if len(values) == 3:
        values[1] = read_place(entries[2], variable)
    return read_place(entries[0], variable), values
