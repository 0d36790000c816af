"""Absolute values, signs and other steps in terms of Heaviside's function, and their points."""

from __future__ import annotations

from functools import lru_cache, reduce
from itertools import product
from typing import NamedTuple

from sage.functions.generalized import dirac_delta, heaviside, sgn, unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ...algebra.constants import leading_ratio, signed_factors
from ...algebra.polynomials import real_roots
from ...errors import InputError, LimitError
from ..balls.enclosures import is_real_at_samples
from ..branches.powers import principal_power
from ..branches.rebuilding import if_defined, rebuild
from ..constants.least_field import in_least_field, irrational_parts
from ..constants.numbers import symbolic_number, symbolic_root
from ..principal_base import as_fractional_power
from ..symbols import name_of, names_in
from ..trees import (
    ExpressionKey,
    as_int,
    as_integer_power,
    calls_of,
    distinct,
    factors_of,
    subexpressions,
)

_MAX_INNER_STEPS = 6  # in the argument of one step


class RealFactors(NamedTuple):
    """
    The real zeros and poles of a real rational function, each with its order, which is negative at
    a pole; and the ratio of its leading coefficients, whose sign it has beyond them.
    """

    leading: Expression
    points: list[tuple[Expression, int]]


@lru_cache(maxsize=256)
def _real_factors(key: ExpressionKey, variable: ExpressionKey) -> RealFactors | None:
    """Return the result of :func:`real_factors` for the expressions in two keys."""
    u, x = key.expression, variable.expression
    if irrational_parts([u], x):
        return None
    try:
        (function,) = in_least_field([u], name_of(x))
    except (InputError, LimitError):
        return None
    if not function:
        return None
    points = []
    for factor, order in signed_factors(function):
        if factor.degree() == 1:
            points.append((symbolic_number(-factor[0] / factor[1]), order))
        elif factor.base_ring() is QQ:
            points += [(symbolic_root(root), order) for root in real_roots(factor)]
        else:
            return None
    leading = symbolic_number(leading_ratio(function))
    is_real = all(map(is_real_at_samples, (leading, *(point for point, _ in points))))
    return RealFactors(leading, points) if is_real else None


def real_factors(u: Expression, x: Expression) -> RealFactors | None:
    """
    Return the leading coefficient of an expression in x, and its real zeros and poles with their
    orders. Return ``None`` unless it is a real
    rational function other than 0 that is over QQ, or has only linear factors.
    """
    return _real_factors(ExpressionKey(u), ExpressionKey(x))


def step_points(u: Expression, x: Expression) -> list[Expression] | None:
    """
    Return finitely many points outside which an expression in x does not change its sign on the
    real line, or ``None`` if none are found. It may have Heaviside's function in it.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.heaviside_form import step_points
        sage: from sage_klein.symbolic.symbols import private_symbol
        sage: x = private_symbol('x')
        sage: step_points(x^2 - 2, x), step_points(sin(x), x)
        ([-sqrt(2), sqrt(2)], None)
    """
    inner = distinct(call for call in calls_of(u, heaviside) if call.has(x))
    if len(inner) > _MAX_INNER_STEPS:
        return None
    found = [step_points(call.operands()[0], x) for call in inner]
    for values in product((0, 1), repeat=len(inner)):
        piece = if_defined(lambda: u.subs(dict(zip(inner, values))))  # noqa: B023
        factors = None if piece is None else real_factors(piece, x)
        found.append(factors and [point for point, order in factors.points if order % 2])
    if any(points is None for points in found):
        return None
    return distinct(point for points in found for point in points or ())


def impulse_order(part: Expression) -> int | None:
    """Return k if an expression is a call of the k-th derivative of Dirac's function, or None."""
    function = part.operator()
    if isinstance(function, FDerivativeOperator) and function.function() == dirac_delta:
        return len(function.parameter_set())
    return 0 if function == dirac_delta else None


def impulses_in(formula: Expression, x: Expression) -> list[Expression]:
    """Return the distinct calls of Dirac's function and its derivatives that depend on x."""
    return distinct(
        part for part in subexpressions(formula) if impulse_order(part) is not None and part.has(x)
    )


def _sign(u: Expression, x: Expression) -> Expression | None:
    """Return the sign of u in terms of Heaviside's function, or ``None`` without its points."""
    return 2 * heaviside(u) - 1 if step_points(u, x) is not None else None


def _absolute_value(u: Expression, x: Expression) -> Expression | None:
    """Return ``abs(u)`` in terms of Heaviside's function, or ``None`` without its points."""
    # With its leading coefficient outside, the sign of that need not be known.
    factors = real_factors(u, x)
    scale = factors.leading if factors and factors.leading.variables() else SR.one()
    sign = _sign(u := (u / scale).expand() if scale.variables() else u, x)
    return None if sign is None else abs(scale) * u * sign


def _root_of_square(part: Expression, x: Expression) -> Expression | None:
    """
    Return a power such as ``sqrt((x - 1)^2)`` in terms of Heaviside's function, and ``None`` for
    an expression that hides no odd power of an absolute value in this way.
    """
    base, exponent = as_fractional_power(part) or (SR.one(), SR.one())
    for factor in factors_of(base):
        u, k = as_integer_power(factor)
        power = as_int(k * exponent) or 0
        if not k % 2 and power % 2 and names_in(u) == {name_of(x)} and step_points(u, x):
            return (
                u**power
                * _sign(u, x)
                * _outermost_in_heaviside_form(principal_power(base / factor, exponent), x)
            )
    return None


def _extremum(part: Expression, x: Expression) -> Expression | None:
    """Return a maximum or a minimum in terms of Heaviside's function, or ``None`` if that fails."""
    side = 1 if part.operator() == max_symbolic else -1

    def of_two(u: Expression | None, v: Expression) -> Expression | None:
        """Return the extremum of two formulas, or ``None``."""
        if u is None or step_points(u - v, x) is None:
            return None
        return v + (u - v) * heaviside(side * (u - v))

    return reduce(of_two, part.operands())


def _outermost_in_heaviside_form(part: Expression, x: Expression) -> Expression:
    """Return an expression with its outermost function written by Heaviside's, if it is a step."""
    function, found = part.operator(), None
    if function is None or not part.has(x):
        return part
    if function == abs_symbolic:
        found = _absolute_value(part.operands()[0], x)
    elif function == sgn:
        found = _sign(part.operands()[0], x)
    elif function == unit_step and step_points(part.operands()[0], x) is not None:
        found = heaviside(part.operands()[0])
    elif function in (max_symbolic, min_symbolic):
        found = _extremum(part, x)
    else:
        found = _root_of_square(part, x)
    return part if found is None else found


def in_heaviside_form(formula: Expression, x: Expression) -> Expression:
    """
    Return a function of the real variable x with Heaviside's function in place of absolute values,
    signs, unit steps, maxima and minima. Those with unknown or infinitely many points stay.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.heaviside_form import in_heaviside_form
        sage: from sage_klein.symbolic.symbols import private_symbol
        sage: x = private_symbol('x')
        sage: in_heaviside_form(abs(x - 1) + sgn(sin(x)), x)
        (x - 1)*(2*heaviside(x - 1) - 1) + sgn(sin(x))
    """

    def replaced(part: Expression) -> Expression | None:
        """Return a step in terms of Heaviside's function, and ``None`` for any other part."""
        return None if (found := _outermost_in_heaviside_form(part, x)) is part else found

    return rebuild(formula, replaced)


def has_steps(formula: Expression, x: Expression) -> bool:
    """Return whether a formula has an impulse, or a step at finitely many known values of x."""
    calls = calls_of(in_heaviside_form(formula, x), heaviside)
    steps = (step_points(call.operands()[0], x) for call in calls if call.has(x))
    return bool(impulses_in(formula, x)) or any(points is not None for points in steps)
