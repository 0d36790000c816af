"""
Calls of functions, and changes to a formula, that keep its principal branches.

Sage's ``subs`` applies the automatic rules to each part that it builds anew. Here those parts are
built by ``principal_power`` and :func:`principal_call`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence

from sage.functions.hypergeometric import hypergeometric
from sage.functions.other import abs_symbolic
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.rings import HALF, Element
from ..principal_base import (
    as_fractional_power,
    is_protected,
    unprotected,
)
from ..special.families.elementary import inverse_function_in
from ..special.records import general_record
from ..symbols import name_of, new_symbol
from ..trees import (
    ExpressionKey,
    as_fraction,
    subexpressions,
)
from .powers import principal_power
from .wrong_rules import corrected_value


def _through_a_symbol(function: Element, operands: Sequence[Expression]) -> Expression | None:
    """
    Return the principal value of a function at the operands if Sage writes it with new roots, as it
    does ``bessel_J(1/2, z)`` and ``cos(arcsin(z))``, and else ``None``.

    Sage's rule is applied to a symbol, and what that stands for is then put into principal powers.

    EXAMPLES::

        sage: from sage_klein.symbolic.branches.rebuilding import principal_call
        sage: principal_call(cos, [arcsin(x)])
        sqrt(-x^2 + 1)
    """
    *parameters, argument = operands
    record = general_record(function, len(operands))
    if record and record.root_at_half_order and as_fraction(parameters[0] ** 2) == HALF**2:
        z = new_symbol("z")
        value = without_reciprocal_roots(function(*parameters, z), z)
    elif not parameters and (call := inverse_function_in(argument)) is not None:
        z, inverse = new_symbol("z"), call.operator()
        value, argument = function(argument / call * inverse(z)), call.operands()[0]
    else:
        return None
    return None if value.operator() is function else substitute(value, z, argument)


def principal_call(function: Element, operands: Sequence[Expression]) -> Expression:
    """
    Return the call of a symbolic function at the operands, with its principal value also where
    Sage's own evaluation leaves the principal branch.

    EXAMPLES::

        sage: from sage_klein.symbolic.branches.rebuilding import principal_call
        sage: principal_call(gamma(1/3, x).operator(), [SR(0), x]), gamma(0, x)
        (exp_integral_e1(x), -Ei(-x))
    """
    if function not in (add_vararg, mul_vararg):
        if (value := corrected_value(function, operands, principal_call)) is not None:
            return value
        if (value := _through_a_symbol(function, operands)) is not None:
            return value
    return SR(function(*operands))


def rebuild(expression: Expression, replace: Callable[[Expression], Element]) -> Expression:
    """
    Return the expression with each subexpression p replaced by ``replace(p)`` unless that is
    ``None``, the innermost first.

    Unlike ``subs``, it keeps principal branches, and leaves untouched parts as they are. It drops a
    ``principal_base`` that is no longer the base of a fractional power.

    EXAMPLES::

        sage: from sage_klein.symbolic.branches.rebuilding import rebuild
        sage: rebuild(sqrt(x), lambda p: 1/x if p.is_symbol() else None), sqrt(x).subs(x=1/x)
        (sqrt((1/x)), 1/sqrt(x))
    """
    function, old = expression.operator(), expression.operands()
    if is_protected(expression):
        return rebuild(old[0], replace)
    if function is operator.pow and not old[1].is_integer():
        old = [unprotected(old[0]), old[1]]
    new = [rebuild(operand, replace) for operand in old]
    if any(before is not after for before, after in zip(old, new)):
        if function is operator.pow:
            expression = principal_power(*new)
        elif function is tuple:
            expression = SR._force_pyobject(tuple(new))
        elif function is hypergeometric:
            expression = hypergeometric(new[0].operands(), new[1].operands(), new[2])
        else:
            expression = principal_call(function, new)
    replacement = replace(expression)
    return expression if replacement is None else SR(replacement)


def substitute(expression: Expression, symbol: Expression, value: Expression) -> Expression:
    """Return the expression with a value in place of a symbol, keeping principal branches."""
    if SR(value).has(symbol):  # A part that collapses to the symbol would be replaced twice.
        other = new_symbol("other")
        expression, symbol = substitute(expression, symbol, other), other
    return rebuild(expression, lambda part: value if part.is_trivially_equal(symbol) else None)


def with_values(formula: Expression, values: Mapping[str, Element]) -> Expression:
    """Return a formula with values for the symbols of some names, keeping principal branches."""
    return rebuild(formula, lambda part: values.get(name_of(part)) if part.is_symbol() else None)


def if_defined(build: Callable[[], Expression]) -> Expression | None:
    """
    Return the expression that ``build()`` makes, or ``None`` if Sage meets a pole or 0/0 in it.
    """
    try:
        value = build()
    except (ValueError, ZeroDivisionError, RuntimeError):  # Sage's three ways to say so
        return None
    return None if any(part.is_infinity() for part in subexpressions(value)) else value


def value_at_point(formula: Expression, symbol: Expression, point: Expression) -> Expression | None:
    """
    Return the exact value of a formula where the symbol equals the point, or ``None`` if it has a
    pole there or reads 0/0.
    """
    return if_defined(lambda: substitute(formula, symbol, point))


def with_principal_powers(expression: Expression) -> Expression:
    """
    Return a user's expression with each fractional power built anew, so that Sage's rules cannot
    move it off the principal branch.
    """

    def as_principal_power(part: Expression) -> Expression | None:
        """
        Return a power with a non-integer exponent in a form that Sage cannot move off the principal
        branch, or ``None`` if the part is no such power or needs no change.
        """
        if (found := as_fractional_power(part)) is None:
            return None
        power = principal_power(*found)
        return None if ExpressionKey(power) == ExpressionKey(part) else power

    return rebuild(expression, as_principal_power)


def with_printable_exponents(formula: Expression) -> Expression:
    """
    Return an equal formula in which each exponent like ``1/sqrt(a)`` is written as a sum, since
    Sage prints ``x^(1/sqrt(a))`` without its brackets.
    """

    def exponent_as_sum(part: Expression) -> Expression | None:
        """
        Return a power ``b^(1/sqrt(a))`` with its exponent written as ``(a + 1)/sqrt(a) - sqrt(a)``,
        which Sage prints in brackets, and ``None`` for any other subexpression.
        """
        if part.operator() is not operator.pow:
            return None
        base, exponent = part.operands()
        if exponent.operator() is not operator.pow or as_fraction(exponent.operands()[1]) != -HALF:
            return None
        return principal_power(base, exponent * (exponent.operands()[0] + 1) - 1 / exponent)

    return rebuild(formula, exponent_as_sum)


def without_reciprocal_roots(formula: Expression, z: Expression) -> Expression:
    """
    Return the formula with ``c^e/z^e`` for each power ``(c/z)^e``, where c is free of the symbol z.

    That corrects the ``sqrt(c/z)`` in Sage's rules for the order 1/2, which is wrong for negative
    z.
    """

    def split_root(part: Expression) -> Expression | None:
        """Return ``c^e/z^e`` for a power ``(c/z)^e``, and ``None`` for any other part."""
        if part.operator() is not operator.pow or not part.has(z):
            return None
        base, exponent = part.operands()
        return None if (base * z).has(z) else (base * z) ** exponent / z**exponent

    return rebuild(formula, split_root)


def without_abs(formula: Expression) -> Expression:
    """
    Return the formula with ``sqrt(f^2)`` for each ``abs(f)``, which is equal to it where f is real.
    """

    def abs_as_root(part: Expression) -> Expression | None:
        """Return ``sqrt(f^2)`` for ``abs(f)``, and ``None`` for any other part."""
        if part.operator() is not abs_symbolic:
            return None
        return principal_power(without_abs(part.operands()[0]) ** 2, QQ((1, 2)))

    return rebuild(formula, abs_as_root)
