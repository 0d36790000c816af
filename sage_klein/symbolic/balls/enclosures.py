"""Certified balls for the values of expressions, with principal branches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicNumber_base
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ...algebra.rings import Element, Parent, Point
from ...errors import warn_user
from ..special.records import CONSTANTS, SpecialFunction
from ..special.unevaluated import Binding, coefficients_in, root_of
from ..special.walker import Walker
from ..symbols import name_of, names_in
from ..trees import ExpressionKey

BALLS = ComplexBallField(256)  # The field that is used where nothing asks for more bits.


def is_finite(ball: Element) -> bool:
    """Return whether a complex ball has a finite midpoint and radius."""
    return bool(ball.real().is_finite() and ball.imag().is_finite())


def _by_own_series(a: Element, b: Element, c: Element, z: Element, radius: Element) -> Element:
    """
    Return a ball for ``2F1(a, b; c; z)`` from its series in z or from Pfaff's in ``z/(z - 1)``, or
    NaN if neither argument is less than the radius in modulus.
    """
    one = z.parent().one()  # For a 3F2, Arb tries no transformation.
    if z.real() < 0 and abs(z / (z - 1)) < radius:
        return (1 - z) ** -a * (z / (z - 1)).hypergeometric([a, c - b, one], [c, one])
    return z.hypergeometric([a, b, one], [c, one]) if abs(z) < radius else z.parent()("nan")


def hypergeometric_ball(upper: list[Element], lower: list[Element], z: Element) -> Element:
    """
    Return a ball for the pFq with the given balls as its upper parameters, lower parameters and
    argument. The ball is not finite if no value is found.

    Arb's transformations of a 2F1 fail if inexact parameters differ by integers. Then the series is
    summed directly, and at z = 1 Gauss's formula is used.

    EXAMPLES::

        sage: from sage_klein.symbolic.balls.enclosures import hypergeometric_ball
        sage: third = CBF(1/3)
        sage: hypergeometric_ball([third, third + 1], [third + 1], CBF(-7)).overlaps(CBF(1/2))
        True
    """
    if (len(upper), len(lower)) != (2, 1):
        return z.hypergeometric(upper, lower)
    (a, b), (c,) = upper, lower
    is_degenerate = any(d.contains_integer() and not d.is_exact() for d in (a - b, c - a - b))
    if is_degenerate and is_finite(value := _by_own_series(a, b, c, z, QQ((99, 100)))):
        return value
    if is_finite(value := z.hypergeometric(upper, lower)):
        return value
    if z == 1 and (c - a - b).real() > 0:
        return c.gamma() * (c - a - b).gamma() * (c - a).rgamma() * (c - b).rgamma()
    return _by_own_series(a, b, c, z, 1)


def is_off_cut(ball: Element) -> bool:
    """Return whether a complex ball is finite and holds neither 0 nor a negative real number."""
    return is_finite(ball) and bool(ball.real() > 0 or not ball.imag().contains_zero())


def is_nonzero(ball: Element) -> bool:
    """Return whether a ball is finite and excludes 0."""
    return is_finite(ball) and not ball.contains_zero()


def without_noise(ball: Element) -> Element:
    """
    Return a complex ball with its real or imaginary part set to 0 if that part contains 0. The
    result is for printing as a float, and is no enclosure.
    """
    parts = (ball.real(), ball.imag())
    return ball.parent()(
        *(part.parent().zero() if part.contains_zero() else part for part in parts)
    )


def warn_of_zero(ball: Element) -> None:
    """Warn that a value is taken for 0, if its ball contains 0 without being exactly 0."""
    if ball.contains_zero() and not ball.is_zero():
        exponent = ball.above_abs().log(10).upper().ceil()
        warn_user(f"the value is below 1e{exponent}, and is taken for 0")


def ball_at(point: Point, field: Parent) -> Element:
    """
    Return a ball of the given complex field around an exact number. A real algebraic number gets no
    imaginary radius, so that its ball does not straddle a cut.
    """
    if isinstance(point, AlgebraicNumber_base) and point.imag() == 0:
        return field(field.base()(point.real()))
    return field(point)


class Enclosures(Walker[Element]):
    """
    The map from expressions to balls for their values at one point. An unknown function gives a
    ball that is not finite.

    EXAMPLES::

        sage: from sage_klein.symbolic.balls.enclosures import Enclosures
        sage: Enclosures(CBF, {'x': -4})(sqrt(x) + erf(x + 4))
        2.000000000000000*I
    """

    def __init__(
        self, field: Parent, values: Mapping[str, Element], any_primitive: bool = False
    ) -> None:
        """
        Build the map from expressions to balls of a complex field, where the symbols with these
        names have these values.

        With ``any_primitive`` each unevaluated integral is 1, which suits a formula that holds for
        every constant of integration.
        """
        super().__init__()
        self.field, self._any_primitive = field, any_primitive
        self._values = {name: ball_at(value, field) for name, value in values.items()}

    @classmethod
    def at_exact(cls, field: Parent, values: Mapping[str, Expression]) -> Enclosures:
        """Return the map to balls where the symbols have values that are symbolic constants."""
        constants = cls(field, {})
        return cls(field, {name: constants(value) for name, value in values.items()})

    def is_real(self, expression: Expression) -> bool:
        """
        Return whether the ball of every subexpression of an expression meets the real line, at this
        evaluator's values of the symbols. That ranks formulas, and proves nothing.
        """
        operation, operands = expression.operator(), expression.operands()
        if operation in (add_vararg, mul_vararg, tuple):
            return all(map(self.is_real, operands))
        parts = [] if isinstance(operation, Binding) or operation == root_of else operands
        return all(map(self.is_real, parts)) and bool(self(expression).imag().contains_zero())

    def other(self, part: Expression) -> Element:
        """
        Return a ball that is not finite, for a part of an expression whose value is not known.
        """
        return self.field("nan")

    def symbol(self, part: Expression) -> Element:
        """Return the ball for the value that was given to a symbol."""
        return self._values[name_of(part)]

    def number(self, part: Expression) -> Element:
        """Return a ball around a numeric expression. For an infinity it is not finite."""
        return self.other(part) if part.is_infinity() else ball_at(part.pyobject(), self.field)

    def constant(self, part: Expression) -> Element:
        """
        Return a ball for a named constant such as pi. It is not finite if Arb lacks the constant.
        """
        is_known = ExpressionKey(part) in CONSTANTS
        return self.field(self.field.base()(part.pyobject())) if is_known else self.other(part)

    def power(self, part: Expression, base: Expression, exponent: Expression) -> Element:
        """
        Return a ball for the principal power ``base^exponent``, also if the base's ball contains 0
        and the exponent is positive.
        """
        z = self(base)
        if exponent.is_numeric() and exponent.is_integer():
            return z ** int(exponent)
        e = self(exponent)
        if z.is_zero() and e.real() > 0:
            return z
        if is_finite(z) and z.contains_zero() and e.imag().is_zero() and e.real() > 0:
            return self.field.zero().add_error(z.above_abs() ** e.real())  # Arb would give up
        return z**e

    def pfq(
        self, part: Expression, upper: list[Expression], lower: list[Expression], z: Expression
    ) -> Element:
        """Return a ball for the pFq with these upper and lower parameters at the argument z."""
        return hypergeometric_ball(list(map(self, upper)), list(map(self, lower)), self(z))

    def function(self, part: Expression, record: SpecialFunction) -> Element:
        """
        Return a ball for ``part``, a call of a special function, by applying to the balls of its
        arguments the evaluation rule in ``record``, the package's description of that function.
        """
        *parameters, z = map(self, part.operands())
        if isinstance(record.ball, str):
            return getattr(z, record.ball)(*parameters)
        return record.ball(*parameters, z)

    def root_of(self, part: Expression) -> Element:
        """Return a ball for the algebraic number that a call of ``root_of`` denotes."""
        return ball_at(root_of.number(part.operands()), self.field)

    def root_sum(self, part: Expression) -> Element:
        """
        Return a ball for a call of ``root_sum``, the sum of an expression over a polynomial's
        roots.
        """
        return self.field.sum(balls(part.operands()[0]) for balls in self.at_each_root(part))

    def integral(self, part: Expression) -> Element:
        """
        Return the ball 1 for an unevaluated integral if this evaluator was built with
        ``any_primitive``, so that the constant of integration is free, and else a ball that is not
        finite.
        """
        return self.field.one() if self._any_primitive else self.other(part)

    def function_with_lists(self, part: Expression, record: SpecialFunction) -> Element:
        """
        Return a ball for ``part``, a call of a function such as Meijer's G whose parameters are
        lists. It is not finite if ``record``, the description of that function, has no rule for
        balls.
        """
        return record.ball(part, self) if callable(record.ball) else self.other(part)

    def at(self, values: Mapping[str, Element]) -> Enclosures:
        """
        Return a new map from expressions to balls, in which further symbols have the given values.
        """
        return Enclosures(self.field, {**self._values, **values}, self._any_primitive)

    def roots_of(self, polynomial: Expression, variable: Expression) -> list[Element]:
        """
        Return a ball for each root of a symbolic polynomial in the variable, or one ball that is
        not finite if the roots cannot be isolated.
        """
        coefficients = list(map(self, coefficients_in(polynomial, variable)))
        try:
            return list(PolynomialRing(self.field, "r")(coefficients).roots(multiplicities=False))
        except ValueError:  # Arb cannot isolate them
            return [self.other(polynomial)]

    def at_each_root(self, part: Expression) -> list[Enclosures]:
        """
        Return a list of evaluators in ball arithmetic, one for each root of p in the call
        ``root_sum(f, r, p)``: a copy of this one in which r has that root as its value.
        """
        _, variable, polynomial = part.operands()
        return [self.at({name_of(variable): z}) for z in self.roots_of(polynomial, variable)]


def sample_values(names: Iterable[str]) -> dict[str, Rational]:
    """
    Return a dictionary from each name to a positive rational number, which depends only on the
    name's place in sorted order. These values satisfy no simple relation, and formulas with
    parameters are checked at them.
    """
    return {name: QQ((37 + 41 * k, 53 + 6 * k)) for k, name in enumerate(sorted(names))}


def ball_fields(precision: int = 128) -> Iterator[Parent]:
    """
    Yield fields of complex balls without end, starting at this precision and doubling it each time.
    """
    while True:
        yield ComplexBallField(precision)
        precision *= 2


def some_logarithm(ball: Element) -> Element:
    """Return a logarithm of a nonzero ball that stays narrow on the negative axis."""
    if ball.real().mid() > 0:
        return ball.log()
    return (-ball).log() + ball.parent().pi() * ball.parent()(0, 1)


def is_real_at_samples(constant: Expression) -> bool:
    """Return whether a constant is shown to be real for positive sample values of its symbols."""
    return bool(Enclosures(BALLS, sample_values(names_in(constant)))(constant).imag().is_zero())
