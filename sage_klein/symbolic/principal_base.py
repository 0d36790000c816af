"""
A symbolic function that keeps Sage from moving a power to another branch.

Sage turns ``sqrt(1/x)`` into ``1/sqrt(x)``, which differs for negative x, and ``sqrt(exp(x))`` into
``exp(x/2)``, which differs for some complex x. A held power is rewritten at the next operation, and
a disguised base at the next ``expand``. So such a base is put into ``principal_base``, the identity
function, for which Sage knows no rule. It prints as a pair of brackets.

Pickles of formulas name this module and its class.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from sage.functions.log import Function_exp
from sage.misc.latex import latex
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from .trees import Key, as_fraction, factors_of, has_minus_sign, is_exact


class PrincipalBase(BuiltinFunction):
    """
    The identity function. A power of ``principal_base(b)`` is the principal power of b.

    EXAMPLES::

        sage: from sage_klein.symbolic.principal_base import principal_base
        sage: root = principal_base(1/x)^(1/3); root
        (1/x)^(1/3)
        sage: root.expand().subs(x=-8).n(20), ((1/x)^(1/3)).subs(x=-8).n(20)
        (0.25000 + 0.43301*I, 0.25000 - 0.43301*I)
    """

    def __init__(self) -> None:
        super().__init__("principal_base", nargs=1, evalf_params_first=True)

    def _eval_(self, base: Element) -> Element:
        """A number needs no protection, unless it is exact and negative, as in ``(-8)^(2/3)``."""
        number = SR(base)
        is_safe = number.is_numeric() and not (is_exact(number) and number.is_negative())
        return base if is_safe else None

    def _evalf_(self, base: Element, parent: Any = None, algorithm: Any = None) -> Element:
        return base + 0  # which turns an imaginary part -0.0 into the 0.0 of the principal side

    def _derivative_(self, base: Expression, diff_param: Any = None) -> Expression:
        return SR.one()

    def _print_(self, base: Expression) -> str:
        return f"({base})"

    def _print_latex_(self, base: Expression) -> str:
        return rf"\left({latex(base)}\right)"

    def _sympy_(self, base: Expression) -> Any:
        return base._sympy_()

    def _maxima_init_(self, interface: Any = None) -> str:
        return "identity"

    class EvaluationMethods:
        def _algebraic_(self: Any, *base_and_field: Any) -> Element:
            return base_and_field[-1](self.operands()[0])

        _arb_ = _acb_ = _algebraic_


principal_base = PrincipalBase()


def is_protected(base: Expression) -> bool:
    """Return whether the expression is a call of ``principal_base``."""
    return isinstance(base.operator(), PrincipalBase)


def unprotected(base: Expression) -> Expression:
    """Return b for ``principal_base(b)``, and any other expression unchanged."""
    return base.operands()[0] if is_protected(base) else base


def as_fractional_power(part: Expression) -> tuple[Expression, Expression] | None:
    """Return the unprotected base and the exponent of a power that is not whole, or ``None``."""
    if part.operator() is not operator.pow or part.operands()[1].is_integer():
        return None
    return unprotected(part.operands()[0]), part.operands()[1]


def _is_fragile(factor: Expression, is_alone: bool) -> bool:
    """
    Return whether Sage may take a wrong power of one factor of a base.

    The factor is alone if the rest of the base is one that Sage takes out of the power first.
    """
    head, operands = factor.operator(), factor.operands()
    if isinstance(head, Function_exp):  # sqrt(exp(u)) becomes exp(u/2)
        return not operands[0].is_real()
    if head is not operator.pow or (operands[0].is_positive() and operands[1].is_real()):
        return False  # no power, or one for which multiplying exponents is right
    if operands[0].is_numeric() or operands[0].is_real():  # sqrt(2^x) becomes 2^(x/2)
        return True
    if (exponent := as_fraction(operands[1])) is None:  # sqrt(x^I) becomes x^(I/2)
        return is_alone or bool(operands[1].is_numeric())
    if abs(exponent) < 1:  # Sage takes x^(2/3) out of the power 3/2 of a product
        return not is_alone and abs(exponent.numerator()) > 1
    return is_alone and exponent < 0  # sqrt(1/x) becomes 1/sqrt(x)


def fragile_factors(base: Expression) -> list[Expression]:
    """
    Return the factors of a base whose exponents Sage may multiply by that of a fractional power.

    These are exponentials and powers of real numbers, unless Sage knows that to be right, and a
    power such as ``1/x`` or ``x^I`` beside which all factors are constant or positive.

    EXAMPLES::

        sage: from sage_klein.symbolic.principal_base import fragile_factors
        sage: [fragile_factors(base) for base in (pi/x, x*exp(x), -1/x, (x + 1)/x)]
        [[1/x], [e^x], [], []]
    """
    factors = factors_of(base)
    of_unknown_sign = [f for f in factors if f.variables() and not f.is_positive()]
    # Sage leaves -1/u alone. With two symbols in u, their order would decide where the sign stands.
    is_negated = len(factors) == 2 and has_minus_sign(base) and len(base.variables()) == 1

    def is_alone(factor: Expression) -> bool:
        return not is_negated and all(other is factor for other in of_unknown_sign)

    return [factor for factor in factors if _is_fragile(factor, is_alone(factor))]


def may_get_real_root(base: Expression, exponent: Expression) -> bool:
    """
    Return whether a power is like ``(u^3)^(1/3)``, which Sage turns into u once u is real.

    That is also so for ``(u^3)^(1/6)``, whose square Sage may meet.
    """
    if (outer := as_fraction(exponent)) is None:
        return False
    powers = (f.operands() for f in factors_of(base) if f.operator() is operator.pow)
    inner = filter(None, (as_fraction(k) for u, k in powers if not u.is_positive()))
    return any(k.numerator() % 2 and k.numerator().gcd(outer.denominator()) > 1 for k in inner)


def other_factors(base: Expression, chosen: Sequence[Expression]) -> Expression:
    """Return the product of the factors of a base that are not among the chosen ones."""
    keys = set(map(Key, chosen))
    return SR(SR.prod(factor for factor in factors_of(base) if Key(factor) not in keys))


def protected_power(base: Expression, exponent: Element) -> Expression:
    """Return ``base^exponent``, with the base in ``principal_base`` if Sage might rewrite it."""
    base, exponent = unprotected(base), SR(exponent)
    if not exponent.is_integer() and (fragile_factors(base) or may_get_real_root(base, exponent)):
        base = principal_base(base)
    return base**exponent
