"""
Arb's checks of the formulas that leave the solver.

Exact certificates prove the parts from which a formula is written, and these guard the writing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import require
from ..symbolic.balls import Enclosures, is_finite, is_nonzero, sample_values, with_stand_ins
from ..symbolic.conversion import polynomial_at
from ..symbolic.powers import value_at_point
from ..symbolic.symbols import name_of, names_in
from ..symbolic.trees import terms_of
from .basis import Basis
from .equation import Equation
from .local.neighbourhood import Neighbourhood

_PRECISIONS = (256, 1024, 4096)
_OFF_THE_LINE = SR(QQ((5, 17))) + SR(-1).sqrt() * QQ((2, 19))
_JUST_RIGHT = QQ((5, 17 * 2**20))


def _balls(
    formulas: Sequence[Expression], x: Expression, point: Expression
) -> Iterator[Enclosures]:
    """At the point, ever finer. An integral is 1, as a formula holds for any constant of it."""
    samples = sample_values(names_in(*formulas, point) - {name_of(x)})
    for field in map(ComplexBallField, _PRECISIONS):
        place = Enclosures(field, samples)(point)
        yield Enclosures(field, {**samples, name_of(x): place}, any_primitive=True)


def _cancel(terms: Sequence[Expression], x: Expression, point: Expression) -> bool:
    """Whether the terms add up to 0 at the point, unless Arb has no value there."""
    terms = list(map(with_stand_ins, terms))
    for balls in islice(_balls(terms, x, point), 2):
        values = list(map(balls, terms))
        total = balls.field.sum(values)
        if is_nonzero(total):
            return False
        if is_finite(total) and total.rad() * 2**60 <= sum(abs(v).mid() for v in values):
            break
    return True


def _left_side(y: Expression, equation: Equation) -> list[Expression]:
    x = equation.variable
    slope = y.derivative(x)
    jet = y, slope, slope.derivative(x)
    return [polynomial_at(a, x) * f for a, f in zip(equation.coefficients, jet)]


def _are_independent(first: Expression, second: Expression, near: Neighbourhood) -> bool:
    """Far from 0 one solution can hide the other, so the Wronskian is tried near 0 too."""
    x, is_refuted = near.variable, False
    parts = first, second.derivative(x), first.derivative(x), second
    for point in (near.point + _OFF_THE_LINE, _OFF_THE_LINE / 1000):
        for balls in _balls(parts, x, point):
            u, dv, du, v = map(balls, parts)
            if is_nonzero(wronskian := u * dv - du * v):
                return True
            if not is_finite(wronskian):
                break
            is_refuted = True
    return not is_refuted


def checked_basis(basis: Basis, near: Neighbourhood) -> Basis:
    """The basis, if both formulas solve the equation at a point, and are independent there."""
    for y in basis.solutions:
        terms = _left_side(y, near.equation)
        require(_cancel(terms, near.variable, near.point + _OFF_THE_LINE), "a formula")
    first, second = basis.solutions
    require(_are_independent(first, second, near), "the independence of a basis")
    return basis


def solves(y: Expression, right: Expression, near: Neighbourhood) -> bool:
    """Whether a formula solves the equation with a right side, just to the right of the point."""
    return _cancel([*_left_side(y, near.equation), -right], near.variable, near.point + _JUST_RIGHT)


def has_value(y: Expression, x: Expression, point: Expression, value: Expression) -> bool:
    """Whether a formula has a value at a point."""
    found = value_at_point(y, x, point)
    return found is not None and _cancel([*terms_of(found), -value], x, SR.zero())
