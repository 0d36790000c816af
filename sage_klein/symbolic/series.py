"""
The start of a formula's series in fractional powers of x, just to the right of 0.

Sage's own ``series`` stumbles over roots and special functions at 0.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from itertools import count
from typing import NamedTuple

from sage.functions.gamma import gamma
from sage.functions.hypergeometric import hypergeometric
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .balls import Enclosures, is_finite
from .held import free_variables, integral
from .powers import principal_power, substitute

_BALLS = ComplexBallField(400)
_HAVE_AN_ALGEBRAIC_DERIVATIVE = (
    "log",
    "arcsin",
    "arccos",
    "arctan",
    "arcsinh",
    "arccosh",
    "arctanh",
)
_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh", "erf", "erfi", "airy_ai", "airy_bi")


class NoSeries(Exception):
    """The formula has a logarithm or an essential singularity at 0, or is beyond this module."""


class TooFewTerms(Exception):
    """All the terms that were computed have cancelled."""


def is_negligible(constant: Expression) -> bool:
    """Whether a constant is zero, or cannot be told from zero with 400 bits."""
    if constant.is_numeric():
        return bool(constant.is_trivial_zero())
    samples = {
        name: QQ((1009 + 97 * k, 701)) for k, name in enumerate(sorted(free_variables(constant)))
    }
    ball = Enclosures(_BALLS, samples)(constant)
    return is_finite(ball) and bool(ball.contains_zero())


class Series(NamedTuple):
    """``sum(c * x^e) + O(x^order)``."""

    terms: dict[Rational, Expression]
    order: Rational

    def valuation(self) -> Rational:
        """The least exponent, or the order."""
        return min(self.terms, default=self.order)

    def plus(self, other: Series) -> Series:
        """The sum."""
        terms = {
            e: self.terms.get(e, 0) + other.terms.get(e, 0) for e in {*self.terms, *other.terms}
        }
        return _trimmed(terms, min(self.order, other.order))

    def times(self, other: Series) -> Series:
        """The product."""
        order = min(self.order + other.valuation(), other.order + self.valuation())
        terms: dict[Rational, Expression] = {}
        for e, c in self.terms.items():
            for f, d in other.terms.items():
                if e + f < order:
                    terms[e + f] = terms.get(e + f, 0) + c * d
        return _trimmed(terms, order)

    def scaled(self, factor: Expression, shift: Rational = QQ(0)) -> Series:  # noqa: B008
        """The product with ``factor * x^shift``."""
        return _trimmed({e + shift: c * factor for e, c in self.terms.items()}, self.order + shift)


def _trimmed(terms: dict[Rational, Expression], order: Rational) -> Series:
    kept = ((QQ(e), SR(c).expand()) for e, c in terms.items() if e < order)
    return Series({e: c for e, c in kept if not is_negligible(c)}, QQ(order))


def _composed(coefficient: Callable[[int], Expression], small: Series) -> Series:
    """``sum(coefficient(k) * small^k)``."""
    if small.valuation() <= 0:
        raise NoSeries if small.terms else TooFewTerms
    power = Series({QQ(0): SR(1)}, small.order)
    total = power.scaled(coefficient(0))
    for k in count(1):
        power = power.times(small)
        if power.valuation() >= small.order:
            break
        total = total.plus(power.scaled(coefficient(k)))
    return total


def _power(base: Series, exponent: Expression) -> Series:
    if not base.terms:
        raise TooFewTerms
    shift = base.valuation()
    if shift and not (exponent.is_numeric() and exponent.pyobject() in QQ):
        raise NoSeries
    leading = base.terms[shift]
    rest = Series({e: c for e, c in base.terms.items() if e > shift}, base.order).scaled(
        1 / leading, -shift
    )
    unit = _composed(lambda k: prod((exponent - j) / (j + 1) for j in range(k)), rest)
    return unit.scaled(principal_power(leading, exponent), QQ(exponent) * shift if shift else shift)


def _hypergeometric(top: list[Expression], bottom: list[Expression], argument: Series) -> Series:
    def coefficient(k: int) -> Expression:
        ratios = (
            prod(a + j for a in top) / prod(b + j for b in (*bottom, SR(1))) for j in range(k)
        )
        return SR(prod(ratios))

    return _composed(coefficient, argument)


def _integrated(slope: Series, start: Expression) -> Series:
    if slope.valuation() <= -1:
        raise NoSeries if slope.terms else TooFewTerms
    return _trimmed(
        {QQ(0): start, **{e + 1: c / (e + 1) for e, c in slope.terms.items()}}, slope.order + 1
    )


def _function(formula: Expression, x: Expression, terms: int) -> Series:
    head, operands = formula.operator(), formula.operands()
    name = head.name() if hasattr(head, "name") else ""
    if head == integral:
        if not operands[2].is_trivial_zero():
            raise NoSeries
        return _integrated(expansion(formula.derivative(x), x, terms), SR(0))
    if name == "root_sum":
        raise NoSeries
    argument = expansion(operands[-1], x, terms)
    if head is hypergeometric:
        return _hypergeometric(operands[0].operands(), operands[1].operands(), argument)
    if name == "hypergeometric_M":
        return _hypergeometric(operands[:1], operands[1:2], argument)
    if name in ("bessel_J", "bessel_I"):
        nu, half = operands[0], argument.scaled(SR(1) / 2)
        square = half.times(half).scaled(SR(-1 if name == "bessel_J" else 1))
        return (
            _power(half, nu).times(_hypergeometric([], [nu + 1], square)).scaled(1 / gamma(nu + 1))
        )
    if argument.valuation() < 0:
        raise NoSeries
    centre = argument.terms.get(QQ(0), SR(0))
    if name in _HAVE_AN_ALGEBRAIC_DERIVATIVE:
        return _integrated(expansion(formula.derivative(x), x, terms), head(centre))
    if name not in _ENTIRE:
        raise NoSeries
    rest = Series({e: c for e, c in argument.terms.items() if e}, argument.order)
    return _composed(
        lambda k: substitute(head(x).derivative(x, k) if k else head(x), x, centre) / gamma(k + 1),
        rest,
    )


def expansion(formula: Expression, x: Expression, terms: int) -> Series:
    """
    The series, with each leaf of the formula known to the relative order ``terms``.

    EXAMPLES::

        sage: from sage_klein.symbolic.series import expansion
        sage: expansion(cos(sqrt(x))/sqrt(1 - x), x, 3).terms
        {0: 1, 2: 1/6}
    """
    head, operands = formula.operator(), formula.operands()
    if not formula.has(x):
        return _trimmed({QQ(0): formula}, terms)
    if head is None:
        return Series({QQ(1): SR(1)}, QQ(terms + 1))
    if head in (add_vararg, mul_vararg):
        parts = (expansion(operand, x, terms) for operand in operands)
        return reduce(Series.plus if head is add_vararg else Series.times, parts)
    if head is operator.pow and not operands[1].has(x):
        return _power(expansion(operands[0], x, terms), operands[1])
    return _function(formula, x, terms)
