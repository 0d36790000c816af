"""A formula as a combination of functions of x whose coefficients are rational in x."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from functools import reduce
from itertools import product

from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..branches.powers import principal_power
from ..principal_base import as_fractional_power
from ..trees import ExpressionKey, as_fraction, as_integer_power, factors_of, is_exact, terms_of
from .lengths import length
from .shortening import shortened

_Terms = list[tuple[Expression, Expression]]  # pairs of a rational coefficient and a function
_LONG = 100  # characters
_MAX_POWER = 8  # of a sum that is multiplied out


def _is_long_number(part: Expression) -> bool:
    """Return whether an expression is a long sum without symbols, or a power of one."""
    base = as_integer_power(part)[0]
    return base.operator() is add_vararg and not base.variables() and length(base) > _LONG


def _is_rational(part: Expression, x: Expression) -> bool:
    """Return whether an expression is visibly a rational function of x, without long numbers."""
    if _is_long_number(part):
        return False
    if part.operator() in (add_vararg, mul_vararg):
        return all(_is_rational(operand, x) for operand in part.operands())
    base = as_integer_power(part)[0]
    return _is_rational(base, x) if base is not part else part.is_symbol() or not part.has(x)


def _split(term: Expression, x: Expression) -> tuple[Expression, Expression]:
    """
    Return a product as its rational part and the rest, in which the exponent of each rational
    function is reduced modulo 1.
    """
    coefficient, rest = SR.one(), SR.one()
    for factor in factors_of(term):
        power = as_fractional_power(factor)
        if _is_rational(factor, x):
            coefficient *= factor
        elif power is not None and _is_rational(power[0], x):
            numbers = (as_fraction(part) for part in terms_of(power[1]) if part.is_numeric())
            whole = sum(number.floor() for number in numbers if number is not None)
            coefficient *= power[0] ** whole
            rest *= principal_power(power[0], power[1] - whole)
        else:
            rest *= factor
    return coefficient, rest


def _merged(terms: Iterable[tuple[Expression, Expression]]) -> _Terms:
    """Return some terms with the coefficients of each function added."""
    rows: dict[ExpressionKey, list[Expression]] = {}
    for coefficient, function in terms:
        rows.setdefault(ExpressionKey(function), []).append(coefficient)
    return [(SR.sum(row), key.expression) for key, row in rows.items()]


def _terms(part: Expression, x: Expression) -> _Terms:
    """Return a formula as terms, with its products of sums multiplied out."""

    def times(first: _Terms, second: _Terms) -> _Terms:
        """Return the terms of the product of two sums."""
        products = ((c * d, _split(f * g, x)) for (c, f), (d, g) in product(first, second))
        return _merged((c * d, f) for c, (d, f) in products)

    base, k = as_integer_power(part)
    if _is_rational(part, x):
        return [(part, SR.one())]
    if _is_long_number(part):
        return [(SR.one(), part)]
    if part.operator() is add_vararg:
        return _merged(term for operand in part.operands() for term in _terms(operand, x))
    if part.operator() is mul_vararg:
        return reduce(times, (_terms(operand, x) for operand in part.operands()))
    if part.operator() is operator.pow and base.operator() is add_vararg and 1 < k <= _MAX_POWER:
        return reduce(times, [_terms(base, x)] * k)
    return [_split(part, x)]


def collected(formula: Expression, x: Expression) -> Expression:
    """
    Return a formula as a sum of distinct functions of x, each times a rational function of x in
    lowest terms. So a pole that cancels among the terms of one function disappears. A long number
    stays a common factor of its terms.

    EXAMPLES::

        sage: from sage_klein.symbolic.simplify.collecting import collected
        sage: collected((x*sin(x) + x^(3/2))/(x - 1) - (sin(x) + sqrt(x))/(x - 1), x)
        sqrt(x) + sin(x)
    """
    groups: dict[ExpressionKey, list[Expression]] = {}
    for coefficient, function in _terms(formula, x):
        number = SR.prod(filter(_is_long_number, factors_of(function)))
        short = shortened(coefficient) if is_exact(coefficient) else coefficient
        groups.setdefault(ExpressionKey(number), []).append(short * (function / number))
    return SR.sum(key.expression * SR.sum(terms) for key, terms in groups.items())
