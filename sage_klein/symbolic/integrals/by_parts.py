"""Integration by parts, which removes the derivatives of arbitrary functions from integrands."""

from __future__ import annotations

from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..branches.derivatives import corrected_derivative
from ..branches.rebuilding import rebuild, value_at_point
from ..simplify.collecting import collected
from ..special.unevaluated import integral
from ..trees import distinct, subexpressions


def _by_parts(call: Expression, is_definite: bool) -> Expression | None:
    """
    Return an integral without the derivatives of arbitrary functions of its variable, or ``None``
    if it has none, is no integral, or a boundary term has no value.
    """
    if call.operator() != integral:
        return None
    integrand, t, start, end = call.operands()
    derivatives = distinct(
        part
        for part in subexpressions(integrand)
        if isinstance(part.operator(), FDerivativeOperator)
        and [argument.is_trivially_equal(t) for argument in part.operands()] == [True]
    )
    if not derivatives:
        return None
    highest = max(derivatives, key=lambda part: len(part.operator().parameter_set()))
    order, symbol = len(highest.operator().parameter_set()), SR.symbol()
    factor = integrand.subs({highest: symbol}).derivative(symbol)
    term = factor * highest.operator().function()(t).derivative(t, order - 1)
    upper, lower = (value_at_point(term, t, point) for point in (end, start))
    if upper is None or lower is None or factor.has(symbol) or any(map(factor.has, derivatives)):
        return None
    rest = collected(integrand - corrected_derivative(term, t), t)
    if rest.has(highest):
        return None
    inner = SR.zero() if rest.is_trivial_zero() else integral(rest, t, start, end)
    return upper - lower * int(is_definite) + without_derivatives_in_integrals(inner, is_definite)


def without_derivatives_in_integrals(formula: Expression, is_definite: bool = True) -> Expression:
    """
    Return a formula with the derivatives of arbitrary functions in its integrals removed by parts.
    Unless ``is_definite``, each integral stands for any primitive, and may change by a constant.

    EXAMPLES::

        sage: from sage_klein.symbolic.integrals.by_parts import *
        sage: t, f = SR.var('t'), function('f')
        sage: without_derivatives_in_integrals(integral(t*f(t).diff(t), t, 0, x))
        x*f(x) + integral(-f(t), t, 0, x)
    """
    return rebuild(formula, lambda part: _by_parts(part, is_definite))
