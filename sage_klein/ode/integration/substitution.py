"""Integrals of rational functions of ``exp(k x)``, or of ``sin(k x)`` and ``cos(k x)``."""

from __future__ import annotations

from sage.arith.misc import gcd
from sage.functions.log import exp
from sage.functions.trig import cos, sin, tan
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import RationalFunction
from ...symbolic.conversion import expression_in
from ...symbolic.powers import rebuild, substitute
from ...symbolic.trees import subexpressions
from ..local.neighbourhood import Neighbourhood
from .formulas import formula_of
from .reduction import primitive_of

# Each function in terms of the cosine and the sine.
_IN_PAIRS = {
    "sin": lambda c, s: s,
    "cos": lambda c, s: c,
    "tan": lambda c, s: s / c,
    "cot": lambda c, s: c / s,
    "sec": lambda c, s: 1 / c,
    "csc": lambda c, s: 1 / s,
}
_HYPERBOLIC = {
    "exp": lambda t: t,
    "sinh": lambda t: (t - 1 / t) / 2,
    "cosh": lambda t: (t + 1 / t) / 2,
    "tanh": lambda t: (t**2 - 1) / (t**2 + 1),
}


def _name(part: Expression) -> str:
    return str(part.operator().name()) if hasattr(part.operator(), "name") else ""


def _in_half_angle(name: str, n: int, t: RationalFunction) -> RationalFunction:
    """A trigonometric function of n times an angle, whose half has the tangent t."""
    c, s = cosine, sine = (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2) * (1 if n > 0 else -1)
    for _ in range(abs(n) - 1):
        c, s = c * cosine - s * sine, s * cosine + c * sine
    return _IN_PAIRS[name](c, s)


def _simplest_variable(
    function: RationalFunction, angle: Expression
) -> tuple[RationalFunction, Expression]:
    """``function(t) dt`` in the cosine or the sine if its symmetry allows, and else in t."""
    t = function.parent().gen()
    # With w = t, or with w = (1 - t)/(1 + t), the new variable is (1 - w^2)/(1 + w^2).
    square = (1 - t) / (1 + t)
    for local, new in ((t, cos(angle)), (square, sin(angle))):
        even = function(local) * local.derivative() / (2 * t)
        if even(-t) == even:
            top, bottom = (
                p.parent()(p.list()[::2]) for p in (even.numerator(), even.denominator())
            )
            return (top / bottom)(square) * square.derivative(), new
    return function, tan(angle / 2)


def by_substitution(integrand: Expression, near: Neighbourhood) -> Expression | None:
    """A primitive that is analytic in the neighbourhood, if the integrand is of this kind."""
    x, functions = near.variable, near.equation.functions
    calls = [part for part in subexpressions(integrand) if _name(part) and part.has(x)]
    rates = [(call.operands()[0] / x) for call in calls]
    names = set(map(_name, calls))
    is_known = names <= set(_IN_PAIRS) or names <= set(_HYPERBOLIC)
    if not calls or not is_known or not all(k.is_numeric() and k.pyobject() in QQ for k in rates):
        return None
    rate, t, held = gcd(list(map(QQ, rates))), functions.gen(), SR.symbol()
    if max(abs(QQ(k) / rate) for k in rates) > 24:
        return None

    def rational(part: Expression) -> Expression | None:
        if not (_name(part) and part.has(x)):
            return None
        n = int(QQ(part.operands()[0] / x) / rate)
        plain = QQ["t"].fraction_field().gen()
        value = (
            _HYPERBOLIC[_name(part)](plain**n)
            if _name(part) in _HYPERBOLIC
            else _in_half_angle(_name(part), n, plain)
        )
        return value.numerator()(held) / value.denominator()(held)

    replaced = rebuild(integrand, rational)
    function = None if replaced.has(x) else expression_in(replaced.subs({held: x}), functions)
    if function is None:
        return None
    if names <= set(_HYPERBOLIC):
        function, new = function / (rate * t), exp(rate * x)
    else:
        function, new = _simplest_variable(2 * function / (rate * (1 + t**2)), rate * x)
    centre = substitute(new, x, near.point)
    if centre.is_infinity():
        return None
    # To the right of the point the new variable may fall, so a pole there needs a point beside it.
    moved = Neighbourhood(near.equation, centre)
    if moved.vanishes(function.denominator()):
        moved = Neighbourhood(near.equation, substitute(new, x, near.point + QQ((1, 1024))))
    primitive = substitute(formula_of(primitive_of(function, t.numerator() ** 0), moved), x, new)
    angle = SR.wild()
    return primitive.subs({tan(angle).arctan(): angle, exp(angle).log(): angle})
