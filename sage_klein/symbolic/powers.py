"""
Building symbolic expressions whose principal branches survive Sage's automatic rewriting.

Sage leaves the principal branch in several ways. It multiplies exponents, as in ``sqrt(1/x)``; see
``principal_base.py``. It evaluates ``(-8)^(2/3)`` to 4, although ``(-8)^(1/3)`` is not real, and so
it also turns ``(8 - 8x)^(2/3)`` into ``4 (x - 1)^(2/3)``. And some of its rules for functions hold
only for positive arguments, such as ``gamma(0, z) = -Ei(-z)``.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from sage.arith.misc import gcd, primes
from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y, struve_H, struve_L
from sage.functions.exp_integral import exp_integral_e1
from sage.functions.gamma import gamma_inc
from sage.functions.hyperbolic import arccosh, arcsinh, arctanh, csch, sinh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp, function_log, polylog
from sage.functions.other import abs_symbolic
from sage.functions.trig import arccos, arcsin, arctan, csc, sin
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.rings import HALF, Element
from ..errors import LimitError, brief
from .balls import BALLS, Enclosures
from .principal_base import (
    as_fractional_power,
    fragile_factors,
    is_protected,
    other_factors,
    principal_base,
    unprotected,
)
from .symbols import new_symbol
from .trees import (
    Key,
    as_fraction,
    as_whole,
    calls_of,
    factors_of,
    has_minus_sign,
    subexpressions,
    terms_of,
    terms_when_expanded,
)

# For the order 1/2 Sage writes these with sqrt(1/z), which it then turns into 1/sqrt(z).
_CYLINDER_FUNCTIONS = (bessel_J, bessel_Y, bessel_I, bessel_K, struve_H, struve_L)
# Sage writes some functions of these with roots, as in cos(arcsin(z)).
_INVERSE_FUNCTIONS = (arcsin, arccos, arctan, arcsinh, arccosh, arctanh)
_RECIPROCALS = {csc: sin, csch: sinh}
_MAX_EXPONENT = 2**31  # beyond it Sage fails on the rational factor of a base
_FEW_TERMS = 30  # of a base that is multiplied out to see what Sage would make of it
# Each function is the sum of c log(b) over these pairs (c, b), on its cuts too.
IN_LOGARITHMS: dict[object, Callable[[Expression], list[tuple[Element, Expression]]]] = {
    arctanh: lambda z: [(HALF, 1 + z), (-HALF, 1 - z)],
    arcsinh: lambda z: [(1, z + principal_power(1 + z**2, HALF))],
    arccosh: lambda z: [(1, z + principal_power(z - 1, HALF) * principal_power(z + 1, HALF))],
}


def in_logarithms(head: Element, z: Expression) -> Expression:
    """Return the value at z of an inverse hyperbolic function, written in logarithms."""
    return SR.sum(c * base.log() for c, base in IN_LOGARITHMS[head](z))


def principal_power(base: Expression, exponent: Element) -> Expression:
    """
    Return ``base^exponent`` in a form that keeps the principal branch, also after ``expand``.

    EXAMPLES::

        sage: from sage_klein.symbolic.powers import principal_power
        sage: principal_power(1/x, 1/3), principal_power(exp(4*I), 1/2)
        ((1/x)^(1/3), -e^(2*I))
        sage: (1/x)^(1/2), exp(4*I)^(1/2)
        (1/sqrt(x), e^(2*I))
    """
    base, exponent = unprotected(base), SR(exponent)
    if exponent.is_integer():
        try:
            return base**exponent
        except (RuntimeError, OverflowError):
            if not (exponent.is_numeric() and abs(exponent.pyobject()) > _MAX_EXPONENT):
                raise
            raise LimitError(f"Sage cannot raise {brief(base)} to {brief(exponent)}") from None
    if base.is_numeric() and base.is_negative():  # as in (-8)^(2/3)
        return (-base) ** exponent * power_of_minus_one(exponent)
    if (positive := _positive_factor(base, exponent)) is not None:  # as in (8 - 8x)^(2/3)
        rest = SR.sum(term / positive for term in terms_of(base))
        return positive**exponent * principal_power(rest, exponent)
    if not all(map(_has_real_logarithm, fragile_factors(base))):  # as in sqrt(1/x)
        found = None if base.variables() else _power_of_constant(base, exponent)
        return principal_base(base) ** exponent if found is None else found
    if 1 < terms_when_expanded(base, _FEW_TERMS) < _FEW_TERMS:  # as in sqrt((x + 1)/x - 1)
        expanded = base.expand()
        if Key(expanded) != Key(base) and _may_be_rewritten(expanded, exponent):
            return principal_power(expanded, exponent)
    return base**exponent


def _may_be_rewritten(base: Expression, exponent: Expression) -> bool:
    if base.is_numeric() or _positive_factor(base, exponent) is not None:
        return True
    return bool(fragile_factors(base))


def is_positive_constant(factor: Expression) -> bool:
    """Return whether balls show a number to be positive. Sage's ``is_positive`` accepts ``2^I``."""
    ball = BALLS("nan") if factor.variables() else Enclosures(BALLS, {})(factor)
    return bool(ball.imag().is_zero() and ball.real() > 0)


def _positive_factor(base: Expression, exponent: Expression) -> Expression | None:
    """Return a positive factor of a base if Sage would lose a sign in taking it out."""
    if as_fraction(exponent) is None:  # expand turns (-8x)^a into 8^a x^a
        *factors, number = factors_of(base)
        if not (factors and has_minus_sign(base)):
            return None
        positive = -number * SR.prod(filter(is_positive_constant, factors))
        return None if (positive - 1).is_trivial_zero() else positive
    if base.operator() is not add_vararg:
        return None
    lasts = (factors_of(term)[-1] for term in base.operands())
    numbers = [last.pyobject() if last.is_numeric() else 1 for last in lasts]
    content = abs(gcd([QQ(n) if n in QQ else QQ.one() for n in numbers]))
    is_odd_power = any(content.is_nth_power(k) for k in primes(3, content.height().nbits()))
    return SR(content) if content != 1 and is_odd_power else None


def _logarithm(factor: Expression) -> Element:
    """Return a ball for u if a constant is ``exp(u)``, and for ``k log(u)`` if it is ``u^k``."""
    balls, operands = Enclosures(BALLS, {}), factor.operands()
    if factor.operator() is operator.pow:
        return balls(operands[1]) * balls(operands[0]).log()
    return balls(operands[0])


def _has_real_logarithm(factor: Expression) -> bool:
    """Return whether a fragile factor is a constant with a real logarithm, and so is safe."""
    return not factor.variables() and bool(_logarithm(factor).imag().is_zero())


def _power_of_constant(base: Expression, exponent: Expression) -> Expression | None:
    """
    Return a power of a constant with fragile factors in Sage's own functions, or ``None``.

    The logarithms of the factors add up to that of the base plus ``2 pi i k``, and balls find the
    integer k. They fail if a number lies on the negative axis in disguise.
    """
    balls, fragile = Enclosures(BALLS, {}), fragile_factors(base)
    rest = other_factors(base, fragile)
    angle = sum((_logarithm(f).imag() for f in fragile), balls(rest).arg()) - balls(base).arg()
    turns = angle / (2 * BALLS.base().pi())
    if not abs(turns - turns.squash()) < HALF / 2:
        return None
    rotation = power_of_minus_one(-2 * turns.mid().round() * exponent)
    return factorwise_power(base, exponent) * rotation


def factorwise_power(base: Expression, exponent: Expression) -> Expression:
    """Return a power on some branch, with the exponent of each fragile factor multiplied out."""
    fragile = fragile_factors(base)
    power = principal_power(other_factors(base, fragile), exponent)
    for factor in fragile:
        if factor.operator() is operator.pow:
            power *= principal_power(factor.operands()[0], factor.operands()[1] * exponent)
        else:
            power *= exp(factor.operands()[0] * exponent)
    return power


def power_of_minus_one(exponent: Expression) -> Expression:
    """Return a power of -1; as an exponential where Sage turns ``(-1)^(-a)`` into ``(-1)^a``."""
    terms = terms_of(exponent.expand())
    if any(has_minus_sign(term) and not term.is_numeric() for term in terms):
        return (SR(-1).log() * exponent).exp()
    return SR(-1) ** exponent


def with_principal_powers(expression: Expression) -> Expression:
    """Return a user's expression with each power built anew by :func:`principal_power`."""

    def as_principal_power(part: Expression) -> Expression | None:
        if (found := as_fractional_power(part)) is None:
            return None
        power = principal_power(*found)
        return None if Key(power) == Key(part) else power

    return rebuild(expression, as_principal_power)


def with_printable_exponents(formula: Expression) -> Expression:
    """Sage prints ``x^(1/sqrt(a))`` without its brackets, so that exponent is written as a sum."""

    def exponent_as_sum(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow:
            return None
        base, exponent = part.operands()
        if exponent.operator() is not operator.pow or as_fraction(exponent.operands()[1]) != -HALF:
            return None
        return principal_power(base, exponent * (exponent.operands()[0] + 1) - 1 / exponent)

    return rebuild(formula, exponent_as_sum)


def with_irrational_bases(
    expression: Expression, at_risk: Callable[[Expression], bool]
) -> Expression:
    """Make the bases at risk irrational in powers like ``b^(2/3)``, which keeps them principal."""

    def with_root_of_two(part: Expression) -> Expression | None:
        if _has_even_numerator(part) and at_risk(part.operands()[0]):
            base, exponent = part.operands()
            whole = QQ(exponent).floor()  # Sage would take the root of 2 out of a negative power
            rest = exponent - whole
            return base**whole * (SR(2).sqrt() * base) ** rest / SR(2) ** (rest / 2)
        return None

    return rebuild(expression, with_root_of_two)


def bases_with_even_numerators(formula: Expression) -> list[Expression]:
    """Return the b in powers like ``b^(2/3)``, which Sage evaluates wrongly at a negative cube."""
    return [part.operands()[0] for part in subexpressions(formula) if _has_even_numerator(part)]


def arguments_of_symbolic_order(formula: Expression) -> list[Expression]:
    """Return the z in calls such as ``bessel_J(a, z)``. At a = 1/2, Sage needs them positive."""
    calls = (call.operands() for call in calls_of(formula, *_CYLINDER_FUNCTIONS))
    return [z for order, z in calls if order.variables()]


def _has_even_numerator(part: Expression) -> bool:
    """Whether this is a variable base to a fraction with an even numerator."""
    if part.operator() is not operator.pow or not part.variables():
        return False
    exponent = as_fraction(part.operands()[1])
    return bool(exponent and exponent.denominator() > 1 and exponent.numerator() % 2 == 0)


def without_reciprocal_roots(formula: Expression, z: Expression) -> Expression:
    """With ``sqrt(c)/sqrt(z)`` for the ``sqrt(c/z)`` in Sage's Bessel functions of order 1/2."""

    def split_root(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow or not part.has(z):
            return None
        base, exponent = part.operands()
        return None if (base * z).has(z) else (base * z) ** exponent / z**exponent

    return rebuild(formula, split_root)


def _struve_value(head: Element, order: Expression, z: Expression) -> Expression | None:
    """Where Sage has a wrong sign or a wrong 0: DLMF 11.4.3 and 11.4.4, and the first term."""
    if z.is_trivial_zero() and (number := as_fraction(order)) is not None and number >= -1:
        return 2 / SR(pi) if number == -1 else SR.zero()
    if (n := as_whole(-order - HALF)) is None or n < 0:
        return None
    sign, bessel = ((-1) ** n, bessel_J) if head is struve_H else (1, bessel_I)
    return sign * principal_call(bessel, [-order, z])


def _corrected_value(head: Element, operands: Sequence[Expression]) -> Expression | None:
    """Return the value of a call for which Sage's own rule is wrong, and else ``None``."""
    first, z = operands[0], operands[-1]
    if head is arccosh and z.is_numeric() and (-1 - z).is_positive():
        return arccosh(-z) + SR(-1).log()
    if head is arctanh and z.is_numeric() and abs(as_fraction(z) or 0) > 1:
        return in_logarithms(head, z)
    if head is exp:
        return _exponential(z)
    if head in _RECIPROCALS and _inverse_function_in(z) is not None:  # as csch(arcsinh(z))
        return 1 / principal_call(_RECIPROCALS[head], operands)
    if head is polylog and as_fraction(first) == 1:  # at -1, Sage meets a pole of zeta
        return -(1 - z).log()
    if head is gamma_inc and first.is_trivial_zero():
        return exp_integral_e1(z)
    if head is gamma_inc and as_fraction(first) == 1:
        return principal_call(exp, [-z])
    if head in (bessel_J, bessel_I) and z.is_trivial_zero() and as_fraction(first) == HALF:
        return SR.zero()  # where Sage's formula reads 0/0
    if head is bessel_K and as_fraction(first) == -HALF:
        return principal_call(head, [-first, z])
    return _struve_value(head, *operands) if head in (struve_H, struve_L) else None


def _exponential(argument: Expression) -> Expression | None:
    """Return ``exp(argument)`` with a power for each multiple of a logarithm, if it has one."""

    def logarithms_in(term: Expression) -> list[Expression]:
        return [f for f in factors_of(term) if f.operator() in (function_log, *IN_LOGARITHMS)]

    powers, rest = [], SR.zero()
    for term in terms_of(argument):
        if len(found := logarithms_in(term)) != 1:
            rest += term
            continue
        call, z = found[0], found[0].operands()[0]
        if call.operator() is function_log:
            powers.append(principal_power(z, term / call))
        else:
            pairs = IN_LOGARITHMS[call.operator()](z)
            powers += (principal_power(base, c * term / call) for c, base in pairs)
    return SR.prod(powers) * exp(rest) if powers else None


def _through_a_symbol(head: Element, operands: Sequence[Expression]) -> Expression | None:
    """
    Return the value of a call that Sage writes with new powers, and else ``None``.

    Sage's rule is applied to a symbol, and what that stands for is then put into principal powers.
    """
    *parameters, argument = operands
    if head in (*_CYLINDER_FUNCTIONS, gamma_inc) and as_fraction(parameters[0] ** 2) == HALF**2:
        z = new_symbol("z")
        value = without_reciprocal_roots(head(*parameters, z), z)
    elif not parameters and (call := _inverse_function_in(argument)) is not None:
        z, inverse = new_symbol("z"), call.operator()
        value, argument = head(argument / call * inverse(z)), call.operands()[0]
    else:
        return None
    return None if value.operator() is head else substitute(value, z, argument)


def _inverse_function_in(argument: Expression) -> Expression | None:
    """Return the factor of a product that is the call of an inverse function, if there is one."""
    return next((f for f in factors_of(argument) if f.operator() in _INVERSE_FUNCTIONS), None)


def principal_call(head: Element, operands: Sequence[Expression]) -> Expression:
    """
    Return the call of a function, also where Sage's own evaluation leaves the principal branch.

    EXAMPLES::

        sage: from sage_klein.symbolic.powers import principal_call
        sage: principal_call(gamma(1/3, x).operator(), [SR(0), x]), gamma(0, x)
        (exp_integral_e1(x), -Ei(-x))
    """
    if head not in (add_vararg, mul_vararg):
        for rule in (_corrected_value, _through_a_symbol):
            if (value := rule(head, operands)) is not None:
                return value
    return SR(head(*operands))


def rebuild(expression: Expression, replace: Callable[[Expression], Element]) -> Expression:
    """
    Replace the subexpressions for which ``replace`` does not give ``None``, innermost first.

    Unlike ``subs``, it keeps principal branches, and leaves untouched parts as they are. It drops
    a ``principal_base`` that is no longer the base of a fractional power.
    """
    head, old = expression.operator(), expression.operands()
    if is_protected(expression):
        return rebuild(old[0], replace)
    if head is operator.pow and not old[1].is_integer():
        old = [unprotected(old[0]), old[1]]
    new = [rebuild(operand, replace) for operand in old]
    if any(before is not after for before, after in zip(old, new)):
        if head is operator.pow:
            expression = principal_power(*new)
        elif head is tuple:
            expression = SR._force_pyobject(tuple(new))
        elif head is hypergeometric:
            expression = hypergeometric(new[0].operands(), new[1].operands(), new[2])
        else:
            expression = principal_call(head, new)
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

    def abs_as_root(part: Expression) -> Expression | None:
        if part.operator() is not abs_symbolic:
            return None
        return principal_power(without_bars(part.operands()[0]) ** 2, QQ((1, 2)))

    return rebuild(formula, abs_as_root)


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
