"""
Signs, analyticity and critical points on the real line, decided with balls, for an equation whose
coefficients are formulas.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from sage.functions.hypergeometric import hypergeometric
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...operators.linear_operator import Operator
from ...symbolic.balls.enclosures import BALLS, Enclosures, is_finite, is_nonzero, sample_values
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.constants.numbers import symbolic_number
from ...symbolic.domains.cuts import singularity_functions
from ...symbolic.simplify.plain_powers import with_exponents_multiplied
from ...symbolic.symbols import name_of, names_in
from ...symbolic.trees import calls_of
from ..local.neighbourhood import SMALL_OFFSET
from .variables import Variable

# The distances from the point at which a formula is checked numerically.
_CHECKED_AT = [QQ((15, 34)), QQ((5, 17)), QQ((5, 68)), QQ((5, 1088)), QQ((5, 17 * 2**20))]
_SUBINTERVALS = 16  # between a singular and an ordinary point; each is checked with one ball


class RealLine:
    """
    The real line of an equation whose coefficients are formulas.

    As in a neighbourhood, parameters take positive sample values.

    EXAMPLES::

        sage: from sage_klein.ode.substitution.real_line import RealLine
        sage: from sage_klein.ode.substitution.variables import circular_variables
        sage: from sage_klein.symbolic.symbols import private_symbol
        sage: x = private_symbol('x'); real_line = RealLine([1/sin(x)], x, [])
        sage: real_line.is_ordinary(SR(0)), real_line.sign(-sin(x), SR(0))
        (False, -1)
        sage: cosine, sine, *_ = circular_variables(x)
        sage: real_line.critical_points(sine, SR(1))
        [1/2*pi, -1/2*pi]
    """

    def __init__(
        self, coefficients: Sequence[Expression], x: Expression, names: Collection[str]
    ) -> None:
        """
        Prepare numerical tests on the real line for the monic equation with these coefficients in
        x. ``names`` are the names of its parameters.
        """
        self.x, self._names, self._singularity_functions = (
            x,
            set(names),
            singularity_functions(coefficients, x),
        )
        self.singular = prod(self._singularity_functions, SR.one())

    def _ball(self, formula: Expression, point: Expression, radius: object = 0) -> ComplexBall:
        """
        Return a ball for the values of the formula on the real interval of the given radius around
        the point, with sample values for the parameters.
        """
        samples = sample_values((self._names | names_in(point, formula)) - {name_of(self.x)})
        ball = Enclosures(BALLS, samples)(point)
        ball += BALLS.base().zero().add_error(BALLS.base()(radius))
        return Enclosures(BALLS, {**samples, name_of(self.x): ball}, True)(formula)

    def sign(self, formula: Expression, point: Expression) -> int:
        """
        Return the sign, 1 or -1, of the formula just to the right of the point, or 0 if it is not
        real there.
        """
        ball = self._ball(formula, point)
        if not is_nonzero(ball):
            ball = self._ball(formula, point + SMALL_OFFSET)
        return 0 if not ball.imag().contains_zero() else -1 if ball.real() < 0 else 1

    def with_plain_powers(self, formula: Expression, point: Expression) -> Expression:
        """
        Return the formula with nested powers simplified in a way that holds just to the right of
        the point, such as ``(-x)^(2e)`` for ``(x^2)^e`` where x is negative.
        """

        def ball_of(u: Expression) -> ComplexBall | None:
            """
            Return a ball for u just to the right of the point, or ``None`` if that depends on a
            parameter.
            """
            has_parameters = names_in(u, point) - {name_of(self.x)}
            return None if has_parameters else self._ball(u, point + SMALL_OFFSET)

        return with_exponents_multiplied(formula, ball_of)

    def is_ordinary(self, point: Expression) -> bool:
        """
        Return whether balls show each coefficient of the equation to be analytic at the point,
        along the real line.
        """
        return all(is_nonzero(self._ball(f, point)) for f in self._singularity_functions)

    def are_analytic(self, formulas: Sequence[Expression], point: Expression) -> bool:
        """
        Return whether balls show that the formulas have no pole or branch point at the point. At a
        singular point of the equation nothing is demanded, and the result is ``True``.
        """
        return not self.is_ordinary(point) or all(
            is_nonzero(self._ball(f, point)) for f in singularity_functions(formulas, self.x)
        )

    def points_to_check(self, formula: Expression, point: Expression) -> list[Expression]:
        """
        Return points to the right of ``point`` at which to check the formula numerically, the
        furthest first, without those at which a pFq has an argument close to 1, where Arb is slow.
        """
        points = [point + step for step in _CHECKED_AT]
        gaps = [1 - call.operands()[-1] for call in calls_of(formula, hypergeometric)]
        quick = [p for p in points if not any(32 * abs(self._ball(g, p)) < 1 for g in gaps)]
        return quick or points[:1]

    def ordinary_beside(self, point: Expression, *others: Expression) -> Expression:
        """
        Return the point itself if the equation's coefficients and the formulas ``others`` are
        analytic there, and otherwise a nearby point ``point + 2^-k`` at which they are.

        Balls check most of the interval between the two points. If no such point is found, the
        result is ``point + 1``.
        """
        functions = [*self._singularity_functions, *singularity_functions(others, self.x)]
        if all(is_nonzero(self._ball(f, point)) for f in functions):
            return point
        for step in (QQ(2) ** -k for k in range(12)):
            middles = (
                point + step * QQ((2 * k + 1, 2 * _SUBINTERVALS)) for k in range(2, _SUBINTERVALS)
            )
            if all(
                is_nonzero(self._ball(f, m, step / (2 * _SUBINTERVALS)))
                for m in middles
                for f in functions
            ):
                return point + step
        return point + 1

    def image(self, t: Expression, operator: Operator, point: Expression) -> Expression:
        """
        Return the value at ``x = point`` of the new variable t, a formula in x. If t is infinite
        there, return an integer on that side beyond all singular points of ``operator``, the
        operator in t; and 0 if t has no value but does not grow.
        """
        if (ball := self._ball(t, point)).is_zero():  # such as x^r, whose r counts as positive
            return SR.zero()
        if is_finite(ball) and (value := value_at_point(t, self.x, point)) is not None:
            return value
        sizes = (
            self._ball(symbolic_number(c), point) for c in operator.leading.monic().list()[:-1]
        )
        bound = 1 + max((size.above_abs().upper().ceil() for size in sizes), default=0)
        close, closer = (abs(self._ball(t, point + SMALL_OFFSET / k)) for k in (1, 2))
        return SR(bound * (self.sign(t, point) or 1)) if closer > close else SR.zero()

    def critical_points(self, variable: Variable, point: Expression) -> list[Expression]:
        """
        Return the list of the values of x at or next to ``point``, on either side and nearest
        first, at which the new variable has a critical point (or a pole, if it is a tangent) and
        the equation is ordinary.

        The list is empty unless the variable is a trigonometric or hyperbolic function of a real
        linear function of x.
        """
        u, x = variable.angle, self.x
        if u is None or variable.critical_angles is None or u.derivative(x).has(x):
            return []
        (first, step), angle = variable.critical_angles, self._ball(u / pi, point)
        if not angle.imag().contains_zero():
            return []
        nearest = ((angle.real().mid() - first) / step).round() if step else 0
        angles = (first + (nearest + k) * step for k in ((0, 1, -1) if step else (0,)))
        close = [q for q in angles if not step or abs(angle.real().mid() - q) < step * 1.001]
        points = (((q * pi - u.subs({x: 0})) / u.derivative(x)).expand() for q in close)
        return [p for p in points if self.is_ordinary(p)]
