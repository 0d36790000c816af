"""The constants of integration that give a solution its values at one point, or at two."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.infinity import Infinity
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import InputError, brief, require
from ..symbolic.balls import Enclosures, is_finite
from ..symbolic.conversion import polynomial_at
from ..symbolic.powers import substitute
from ..symbolic.shortening import shorter_if_expanded
from .basis import Basis
from .local.neighbourhood import BALLS, Neighbourhood


def value_at(formula: Expression, point: Expression, near: Neighbourhood) -> Expression:
    """The exact value of a formula."""
    try:
        value = substitute(formula, near.variable, point)
    except (ValueError, ZeroDivisionError, RuntimeError):
        value = SR(Infinity)
    if value.is_infinity():
        raise InputError(f"the right side has no value at {brief(point)}; choose another point")
    return value


def with_initial_values(
    basis: Basis, particular: Expression, values: Sequence[Expression], near: Neighbourhood
) -> Expression:
    """The solution with a given value and derivative at the neighbourhood's point."""
    x, (first, second) = near.variable, basis.solutions
    (u, du), (v, dv), (p, dp) = (
        [value_at(f, near.point, near) for f in (y, y.derivative(x))]
        for y in (first, second, particular)
    )
    if basis.wronskian is None:
        angle = SR.wild()
        wronskian = shorter_if_expanded(
            (u * dv - du * v).expand().subs({angle.sin() ** 2: 1 - angle.cos() ** 2})
        )
    else:
        wronskian = (
            shorter_if_expanded(u * dv - du * v)
            if _has_pole(basis.wronskian, near)
            else value_at(basis.wronskian, near.point, near)
        )
    require(not wronskian.is_trivial_zero(), "the basis")
    y, dy = values[0] - p, values[1] - dp
    return (
        particular
        + shorter_if_expanded((y * dv - dy * v) / wronskian) * first
        + shorter_if_expanded((dy * u - y * du) / wronskian) * second
    )


def _has_pole(formula: Expression, near: Neighbourhood) -> bool:
    try:
        return bool(value_at(formula, near.point, near).is_trivial_zero())
    except ValueError:
        return True


def with_boundary_values(
    basis: Basis, particular: Expression, values: Sequence[Expression], near: Neighbourhood
) -> Expression:
    """The solution with the values ``y(x0), x1, y(x1)``, where x0 is the neighbourhood's point."""
    start, end = near.point, values[1]
    _check_path(basis, particular, start, end, near)
    (u0, u1), (v0, v1), (p0, p1) = (
        [value_at(y, point, near) for point in (start, end)] for y in (*basis.solutions, particular)
    )
    determinant = shorter_if_expanded(u0 * v1 - u1 * v0)
    ball = None if determinant.variables() else Enclosures(BALLS, {})(determinant)
    if determinant.is_trivial_zero() or (
        ball is not None and is_finite(ball) and ball.contains_zero()
    ):
        raise InputError(
            f"a solution of the homogeneous equation vanishes at {brief(start)} and {brief(end)}, "
            "or nearly so; values there do not single one out. Give [x0, y(x0), y'(x0)] instead"
        )
    y0, y1 = values[0] - p0, values[2] - p1
    first, second = basis.solutions
    return (
        particular
        + shorter_if_expanded((y0 * v1 - y1 * v0) / determinant) * first
        + shorter_if_expanded((y1 * u0 - y0 * u1) / determinant) * second
    )


def _check_path(
    basis: Basis, particular: Expression, start: Expression, end: Expression, near: Neighbourhood
) -> None:
    """Both values must belong to one solution, so no formula may meet a cut on the way."""
    x = near.variable
    formulas = [1 / polynomial_at(near.equation.coefficients[2], x), *basis.solutions, particular]
    if (
        any({str(v) for v in f.variables()} & set(near.samples) for f in formulas)
        or end.variables()
    ):
        return
    ends, budget = [near.ball(start), near.ball(end)], 2_000
    samples = {str(v): 1 for v in particular.variables()}
    stretches = [(ends[0], ends[1])]
    while stretches and (budget := budget - 1):
        left, right = stretches.pop()
        balls = Enclosures(BALLS, {**samples, str(x): left.union(right)}, True)
        if not all(balls.is_analytic(formula) for formula in formulas):
            stretches += [(left, (left + right) / 2), ((left + right) / 2, right)]
            if abs(right - left) < abs(ends[1] - ends[0]) / 2**40:
                break
    if stretches:
        raise InputError(
            f"between {brief(start)} and {brief(end)} the equation has a singular point, or the "
            "basis a cut; give nearer points, or [x0, y(x0), y'(x0)]"
        )
