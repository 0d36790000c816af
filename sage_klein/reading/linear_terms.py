"""Splitting a symbolic equation into the coefficients of its unknowns and its right side."""

from __future__ import annotations

import operator
from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..errors import InputError, brief
from ..symbolic.branches.rebuilding import with_principal_powers
from ..symbolic.symbols import in_private_symbols
from .numbers import without_floats


def unknown_terms(
    expression: Expression, name: str | None = None
) -> list[tuple[Expression, Element, int]]:
    """
    Return a triple for each occurrence of an unknown function or its derivative in ``expression``:
    the subexpression, the function, and the order of the derivative. If a ``name`` is given, only
    the function of that name is unknown.
    """
    function, order = expression.operator(), 0
    if isinstance(function, FDerivativeOperator):
        function, order = function.function(), len(function.parameter_set())
    if isinstance(function, SymbolicFunction) and name in (None, function.name()):
        return [(expression, function, order)]
    return [found for operand in expression.operands() for found in unknown_terms(operand, name)]


def _derivative(expression: Expression, symbol: Expression) -> Expression:
    """
    Return the derivative of ``expression`` by ``symbol``, in which each part without the symbol
    contributes exactly 0.

    Sage's own derivative of a ``cases`` without the symbol is not visibly 0.
    """
    outermost, operands = expression.operator(), expression.operands()
    if not expression.has(symbol):
        return SR.zero()
    if outermost is add_vararg:
        return SR.sum(_derivative(term, symbol) for term in operands)
    if outermost is mul_vararg:
        return SR.sum(expression / factor * _derivative(factor, symbol) for factor in operands)
    return expression.derivative(symbol)


def as_difference(equation: Expression) -> Expression:
    """Return the left side of an ``equation`` minus its right side, or an expression itself."""
    if equation.is_relational():
        if equation.operator() is not operator.eq:
            raise InputError("expected an equation, not an inequality")
        equation = equation.lhs() - equation.rhs()
    if equation.is_infinity():
        raise InputError("the equation has an infinite term; each term must be finite")
    return with_principal_powers(equation)


def _nonlinear_term(side: Expression, symbols: Sequence[Expression]) -> Expression | None:
    """Return a smallest term of ``side`` that is not linear in the ``symbols``, or ``None``."""
    if not any(_derivative(side, s).has(other) for s in symbols for other in symbols):
        return None
    is_arithmetic = side.operator() in (add_vararg, mul_vararg)
    inner = (_nonlinear_term(part, symbols) for part in side.operands() if is_arithmetic)
    return next((term for term in inner if term is not None), side)


def linear_parts(
    side: Expression, symbols: Sequence[Expression]
) -> tuple[list[Expression], Expression]:
    """
    Return the coefficients of the ``symbols`` in the equation ``side = 0``, and its right side in
    private symbols. Raise an ``InputError`` that names a term if it is not linear in them.

    EXAMPLES::

        sage: from sage_klein.reading.linear_terms import linear_parts
        sage: u, v = var('u v')
        sage: linear_parts(x*(u - v) + 1, [u, v])
        ([x, -x], -1)
        sage: linear_parts(u + 2*sin(v), [u, v])
        Traceback (most recent call last):
        ...
        InputError: the equation is not linear, as it has the term sin(v)
    """
    coefficients = [_derivative(side, symbol) for symbol in symbols]
    if any(c.has(symbol) for c in coefficients for symbol in symbols):
        term = _nonlinear_term(side, symbols)
        raise InputError(f"the equation is not linear, as it has the term {brief(term)}")
    rest = side.subs(dict.fromkeys(symbols, 0))
    if rest.expand().is_trivial_zero():
        return coefficients, SR.zero()
    return coefficients, without_floats(in_private_symbols(-rest), "on the right side, the number")
