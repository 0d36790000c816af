"""
Building symbolic expressions whose principal branches survive Sage's automatic rewriting.

Sage leaves the principal branch in two ways. It turns ``sqrt(1/x)`` into ``1/sqrt(x)``, which
differs for negative x, and holding the power lasts only until the next operation. And it
evaluates ``(-8)^(2/3)`` to 4, although ``(-8)^(1/3)`` is not real; so it also turns
``(8 - 8x)^(2/3)`` into ``4 (x - 1)^(2/3)``.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from sage.arith.misc import gcd, primes
from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y, struve_H, struve_L
from sage.functions.hyperbolic import arccosh, arctanh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import Function_exp
from sage.functions.other import abs_symbolic
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from ..algebra.rings import HALF, Element
from .symbols import new_symbol
from .trees import as_fraction, as_whole, calls_of, factors_of, subexpressions

# For the order 1/2 Sage writes these with sqrt(1/z), which it then turns into 1/sqrt(z).
_CYLINDER_FUNCTIONS = (bessel_J, bessel_Y, bessel_I, bessel_K, struve_H, struve_L)


def principal_power(base: Expression, exponent: Element) -> Expression:
    """``base^exponent``, with a base such as ``1/x`` written as ``(x + 1)/x - 1``."""
    exponent = SR(exponent)
    if exponent.is_integer():
        return base**exponent
    if base.is_numeric() and base.is_negative():
        return (-base) ** exponent * power_of_minus_one(exponent)
    if _would_be_rewritten(base):
        variable = base.variables()[0]
        base = base * (variable + 1) - base * variable
    content = _content(base)
    is_numeric = exponent.is_numeric() and exponent.pyobject() in QQ
    if (
        is_numeric
        and content != 1
        and any(content.is_nth_power(k) for k in primes(3, content.height().nbits()))
    ):
        return SR(content) ** exponent * SR(sum(t / content for t in base.operands())) ** exponent
    return base**exponent


def power_of_minus_one(exponent: Expression) -> Expression:
    """As an exponential where Sage would turn ``(-1)^(-a)`` into ``(-1)^a``."""
    power = SR(-1) ** exponent
    if exponent.is_numeric() or power.operands()[-1].is_trivially_equal(exponent):
        return power
    return (SR(-1).log() * exponent).exp()


def _content(base: Expression) -> Element:
    """The positive rational factor that the terms of a sum have in common."""
    if base.operator() is not add_vararg:
        return QQ.one()
    lasts = (factors_of(term)[-1] for term in base.operands())
    numbers = [last.pyobject() if last.is_numeric() else 1 for last in lasts]
    return abs(gcd([QQ(n) if n in QQ else QQ.one() for n in numbers]))


def _would_be_rewritten(base: Expression) -> bool:
    factors = factors_of(base)
    varying = [factor for factor in factors if factor.variables()]
    if len(varying) != 1 or any(f.is_numeric() and f.is_negative() for f in factors):
        return False
    head, operands = varying[0].operator(), varying[0].operands()
    if head is operator.pow:
        exponent = as_fraction(operands[1])
        is_alone = all(f.is_numeric() for f in factors if f is not varying[0])
        if is_alone and exponent is not None and abs(exponent) < 1:
            return False  # Sage multiplies the exponents, and here that is right
        return not (operands[1].is_integer() and operands[1].is_positive())
    return isinstance(head, Function_exp)


def with_positive_bases(
    formula: Expression, is_negative: Callable[[Expression], bool]
) -> Expression:
    """Where Sage would rewrite a power of a negative base, the same with the sign taken out."""

    def turned(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow or (exponent := part.operands()[1]).is_integer():
            return None
        base = part.operands()[0].expand()
        if not (base.variables() and _would_be_rewritten(base) and is_negative(base)):
            return None
        return power_of_minus_one(exponent) * principal_power(-base, exponent)

    return rebuild(formula, turned)


def with_printable_exponents(formula: Expression) -> Expression:
    """Sage prints ``x^(1/sqrt(a))`` without its brackets, so that exponent is written as a sum."""

    def as_sum(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow:
            return None
        base, exponent = part.operands()
        if exponent.operator() is not operator.pow or as_fraction(exponent.operands()[1]) != -HALF:
            return None
        return principal_power(base, exponent * (exponent.operands()[0] + 1) - 1 / exponent)

    return rebuild(formula, as_sum)


def guarded(expression: Expression, at_risk: Callable[[Expression], bool]) -> Expression:
    """Make the bases at risk irrational in powers like ``b^(2/3)``, which keeps them principal."""

    def guard(part: Expression) -> Expression | None:
        if _is_fragile_power(part) and at_risk(part.operands()[0]):
            base, exponent = part.operands()
            whole = QQ(exponent).floor()  # Sage would take the root of 2 out of a negative power
            rest = exponent - whole
            return base**whole * (SR(2).sqrt() * base) ** rest / SR(2) ** (rest / 2)
        return None

    return rebuild(expression, guard)


def fragile_bases(formula: Expression) -> list[Expression]:
    """The bases b of powers like ``b^(2/3)``, which Sage evaluates wrongly at a negative cube."""
    return [part.operands()[0] for part in subexpressions(formula) if _is_fragile_power(part)]


def fragile_arguments(formula: Expression) -> list[Expression]:
    """Those of functions with a symbolic order: at the order 1/2, Sage needs them positive."""
    calls = (call.operands() for call in calls_of(formula, *_CYLINDER_FUNCTIONS))
    return [z for order, z in calls if order.variables()]


def _is_fragile_power(part: Expression) -> bool:
    """Whether this is a variable base to a fraction with an even numerator."""
    if part.operator() is not operator.pow or not part.variables():
        return False
    exponent = as_fraction(part.operands()[1])
    return bool(exponent and exponent.denominator() > 1 and exponent.numerator() % 2 == 0)


def without_reciprocal_roots(formula: Expression, z: Expression) -> Expression:
    """With ``sqrt(c)/sqrt(z)`` for the ``sqrt(c/z)`` in Sage's Bessel functions of order 1/2."""

    def apart(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow or not part.has(z):
            return None
        base, exponent = part.operands()
        return None if (base * z).has(z) else (base * z) ** exponent / z**exponent

    return rebuild(formula, apart)


def _struve_value(head: Element, order: Expression, z: Expression) -> Expression | None:
    """Where Sage has a wrong sign or a wrong 0: DLMF 11.4.3 and 11.4.4, and the first term."""
    if as_fraction(order) == -1 and z.is_trivial_zero():
        return 2 / SR(pi)
    if (n := as_whole(-order - HALF)) is None or n < 0:
        return None
    sign, bessel = ((-1) ** n, bessel_J) if head is struve_H else (1, bessel_I)
    return sign * principal_value(bessel, [-order, z])


def principal_value(head: Element, operands: Sequence[Expression]) -> Expression:
    """A call, also where Sage's own evaluation is wrong for a negative argument."""
    if head is arccosh and operands[0].is_numeric() and (-1 - operands[0]).is_positive():
        return arccosh(-operands[0]) + SR(-1).log()
    if head is arctanh and operands[0].is_numeric() and abs(as_fraction(operands[0]) or 0) > 1:
        return ((1 + operands[0]).log() - (1 - operands[0]).log()) / 2
    if head in (struve_H, struve_L) and (found := _struve_value(head, *operands)) is not None:
        return found
    if head in _CYLINDER_FUNCTIONS and as_fraction(operands[0] ** 2) == HALF**2:
        z = new_symbol("z")
        return substitute(without_reciprocal_roots(head(operands[0], z), z), z, operands[1])
    return SR(head(*operands))


def rebuild(expression: Expression, replace: Callable[[Expression], Element]) -> Expression:
    """
    Replace the subexpressions for which ``replace`` does not give ``None``, innermost first.

    Unlike ``subs``, it keeps principal branches, and leaves untouched parts as they are.
    """
    head, old = expression.operator(), expression.operands()
    new = [rebuild(operand, replace) for operand in old]
    if any(before is not after for before, after in zip(old, new)):
        if head is operator.pow:
            expression = principal_power(*new)
        elif head is tuple:
            expression = SR._force_pyobject(tuple(new))
        elif head is hypergeometric:
            expression = hypergeometric(new[0].operands(), new[1].operands(), new[2])
        else:
            expression = principal_value(head, new)
    replacement = replace(expression)
    return expression if replacement is None else SR(replacement)


def substitute(expression: Expression, symbol: Expression, value: Expression) -> Expression:
    """Substitute for a symbol, keeping principal branches."""
    if SR(value).has(symbol):  # else a part that collapses to the symbol would be replaced twice
        other = new_symbol("other")
        expression, symbol = substitute(expression, symbol, other), other
    return rebuild(expression, lambda part: value if part.is_trivially_equal(symbol) else None)


def without_bars(formula: Expression) -> Expression:
    """With ``sqrt(f^2)`` for each ``abs(f)``, which is right where f is real."""

    def root(part: Expression) -> Expression | None:
        if part.operator() is not abs_symbolic:
            return None
        return principal_power(without_bars(part.operands()[0]) ** 2, QQ((1, 2)))

    return rebuild(formula, root)


def if_defined(build: Callable[[], Expression]) -> Expression | None:
    """The expression that is built, or ``None`` if Sage meets a pole or 0/0 in it."""
    try:
        value = build()
    except (ValueError, ZeroDivisionError, RuntimeError):  # Sage's three ways to say so
        return None
    return None if any(part.is_infinity() for part in subexpressions(value)) else value


def value_at_point(formula: Expression, symbol: Expression, point: Expression) -> Expression | None:
    """The exact value of a formula, or ``None`` if it has a pole there or reads 0/0."""
    return if_defined(lambda: substitute(formula, symbol, point))
