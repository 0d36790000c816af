"""
The real interval on which a solution with given values exists, and the part of it on which a
formula for the solution is proved.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import Protocol

from sage.functions.generalized import heaviside, sgn, unit_step
from sage.functions.other import ceil, floor, frac
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction

from ..algebra.rings import Point
from ..dfinite.initial_values import Conditions
from ..errors import InputError, LimitError, brief, require
from ..symbolic.balls.enclosures import BALLS, Enclosures, is_nonzero, sample_values
from ..symbolic.branches.rebuilding import substitute, value_at_point, without_abs
from ..symbolic.constants.numbers import symbolic_root
from ..symbolic.domains.cuts import all_cuts, all_divisors
from ..symbolic.domains.exact_ends import StatedEnd, stated_end
from ..symbolic.domains.extent import Extent, extent_of
from ..symbolic.domains.real_continuation import RealContinuation
from ..symbolic.domains.real_line import (
    GENERIC,
    LINE,
    Interval,
    around,
    between,
    intervals_between,
    is_infinite,
)
from ..symbolic.domains.subdivision import End
from ..symbolic.series.puiseux import TooFewTerms, expansion
from ..symbolic.simplify.shortening import shortened
from ..symbolic.special.records import NoSeries
from ..symbolic.special.unevaluated import integral
from ..symbolic.special.walker import is_understood
from ..symbolic.symbols import name_of, names_in
from ..symbolic.trees import ExpressionKey, as_algebraic, as_fraction, calls_of, subexpressions
from .checks import may_continue

# A formula is checked beside a branch point, at this proportion of the distance to the next one.
_NEAR = QQ((1, 41))
_EMPTY = QQ(2) ** -200  # A shorter interval is only the error in a transcendental initial point.
_TERMS = 8  # the length of the series that shows a singularity of the right side to be integrable
# These functions have no record as special functions, but they have no poles either.
STEP_FUNCTIONS = (heaviside, unit_step, sgn, floor, ceil, frac)


def _real_point(point: Expression, samples: Mapping[str, Rational]) -> Point | None:
    """
    Return a real point as an exact algebraic number, or else as a fraction very close to it; or
    ``None`` if it is not real. Its symbols take the values in ``samples``.
    """
    if (number := as_fraction(point)) is not None:
        return number
    if (number := as_algebraic(point)) is not None:
        return number.real() if number.imag() == 0 else None
    ball = Enclosures(BALLS, samples)(point)
    return ball.real().mid().exact_rational() if ball.imag().contains_zero() else None


def _unbounded_parts(right: Expression, x: Expression) -> list[Expression]:
    """
    Return the subexpressions at whose zeros in x the right side of an equation may grow faster than
    a logarithm.
    """

    def is_at_most_logarithmic(call: Expression) -> bool:
        """
        Return whether a call grows at most like a logarithm at its branch points: it is a power
        with a positive exponent, or a function of one argument.
        """
        if call.operator() is not operator.pow:
            return len(call.operands()) == 1
        exponent = call.operands()[1]
        return not exponent.variables() and bool(Enclosures(BALLS, {})(exponent).real() > 0)

    return [
        *all_divisors(right, x),
        *(c.value for c in all_cuts(right, x) if not is_at_most_logarithmic(c.call)),
    ]


def _is_integrable(right: Expression, x: Expression, point: Point) -> bool:
    """
    Return whether the right side of an equation is shown to be integrable across a real point,
    because its series on both sides start with an exponent above -1.
    """
    plain = without_abs(right)
    sides = (substitute(plain, x, symbolic_root(point) + side * x) for side in (-1, 1))
    try:
        return all(expansion(side, x, _TERMS).valuation() > -1 for side in sides)
    except (NoSeries, TooFewTerms):
        return False


class LinearEquations(Protocol):
    """What the search for singular points needs of a homogeneous equation or a system."""

    @property
    def variable(self) -> Expression:
        """Return the independent variable."""

    @property
    def singular(self) -> Expression:
        """Return an expression with a zero, a pole or a branch point at each singular point."""

    @property
    def parameters(self) -> set[str]:
        """Return the names of the parameters in the coefficients."""

    @property
    def coefficients(self) -> Sequence[Expression]:
        """Return the coefficients. Only those of a single equation serve to check a formula."""


class ExistenceInterval:
    """
    The interval on which a solution with given values exists.

    It runs up to the nearest singular points of the equation and of its right side. The methods
    compare the extent of a formula with it.

    EXAMPLES:

    The solution of ``(x - 2) y' = y`` with ``y(0) = 2`` is ``2 - x``, up to the singular point 2. A
    formula with a root that vanishes at -1 is valid on less than that::

        sage: from sage_klein.dfinite.initial_values import Conditions, GivenValue
        sage: from sage_klein.ode.existence_interval import ExistenceInterval
        sage: from sage_klein.ode.problem import OperatorProblem
        sage: from sage_klein.ode.homogeneous_equation import RationalEquation
        sage: R = QQ['x']
        sage: equation = RationalEquation(OperatorProblem([R(-1), R([-2, 1])], 60, 60))
        sage: x = equation.variable
        sage: conditions = Conditions([GivenValue(0, SR(0), SR(2))])
        sage: existence = ExistenceInterval(equation, SR(0), conditions)
        sage: existence.interval(2 - x), existence.incomplete_extent(2 - x)
        (Interval(lower=-Infinity, upper=2), None)
        sage: existence.incomplete_extent((2 - x)*sqrt((x + 1)^2)/(x + 1)).interval
        Interval(lower=-1, upper=2)
    """

    def __init__(
        self, equation: LinearEquations, right: Expression, conditions: Conditions
    ) -> None:
        """
        Prepare the search for the singular points that bound the solution of an equation with the
        given right side and the initial or boundary values ``conditions``. Raise an ``InputError``
        if one lies between two given points, unless only the right side is singular there and it is
        integrable.
        """
        self.variable, self._right, self.conditions = equation.variable, right, conditions
        self._leading, self._coefficients = equation.singular, equation.coefficients
        parameters = {*equation.parameters, *names_in(right, conditions.start)}
        self._samples = sample_values(parameters - {name_of(self.variable)})
        self._singular = self._continuation([1 / self._leading, right], with_poles=True)
        self._start = _real_point(conditions.start, self._samples)
        self._last = Conditions(conditions.finite).end  # the last finite point, if there are two
        is_segment = self._last is not None and not names_in(conditions.start, self._last)
        self._is_segment, self._end = is_segment, None
        if is_segment and self._start is not None:
            self._end = _real_point(self._last, {})
        if is_segment:
            self._check_segment()
        for limit in conditions.limits:
            self._check_ray(limit.direction)

    def _continuation(
        self, formulas: Sequence[Expression], with_poles: bool = False
    ) -> RealContinuation:
        """
        Return a ``RealContinuation`` of the formulas: an object that knows the real points where
        they may stop being analytic, and follows them along the real line. Poles count as such
        points only if ``with_poles``.

        An integral is taken to follow the right side across its branch cuts.
        """
        samples = {**sample_values(names_in(*formulas)), **self._samples}
        integrable = {
            ExpressionKey(cut.value.expand()) for cut in all_cuts(self._right, self.variable)
        }
        return RealContinuation(formulas, self.variable, samples, with_poles, integrable)

    def _continuation_with_right_side(self, formulas: Sequence[Expression]) -> RealContinuation:
        """
        Return a ``RealContinuation``, which finds how far along the real line formulas stay
        analytic, for these formulas and the equation's right side. The right side is left out if
        the last formula of the list has an integral.
        """
        has_integral = calls_of(formulas[-1], integral)
        return self._continuation(formulas if has_integral else [*formulas, self._right])

    def _check_segment(self) -> None:
        """
        Raise an ``InputError`` unless the segment between the two boundary points is shown to have
        no singular point, other than integrable ones of the right side.

        Algebraic points are examined by series, and the intervals between them by subdivision. If
        that takes too many steps, the error is a ``LimitError``.
        """
        start, end = self.conditions.start, self._last
        where = f"between {brief(start)} and {brief(end)}"
        advice = "give nearer points, or [x0, y(x0), y'(x0)]"
        singular = InputError(
            f"{where} the equation or its right side has a singular point, or the basis a cut; "
            f"{advice}"
        )
        if self._start is None or self._end is None:
            if not self._singular.is_analytic_between(start, end):
                raise singular
            return
        divisors = [self._leading, *_unbounded_parts(self._right, self.variable)]
        continuation = self._continuation([1 / divisor for divisor in divisors], with_poles=True)
        lower, upper = sorted([self._start, self._end])
        inner = [point for point in continuation.algebraic_breakpoints() if lower <= point <= upper]
        for point in inner:
            is_ordinary = is_nonzero(continuation.balls(point)(self._leading))
            if not (is_ordinary and _is_integrable(self._right, self.variable, point)):
                raise singular
        points = sorted({lower, *inner, upper})
        for subinterval in zip(points, points[1:]):
            # Start from the middle, as a proof by balls may stop just before an inner point.
            for direction, limit in zip((-1, 1), subinterval):
                stop = continuation.end(between(*subinterval), direction, limit)
                if is_infinite(stop.uncertainty):
                    raise LimitError(
                        f"it takes too many subdivisions to show that the right side is regular "
                        f"{where}; {advice}"
                    )
                if stop.point != limit and not (
                    limit in inner and stop.reaches(End(limit), direction)
                ):
                    raise singular

    def _ray_start(self, direction: int) -> Point:
        """
        Return the real point from which the solution runs to infinity in the direction 1 or -1. If
        the first point is symbolic, it is taken to lie beyond all singular points.
        """
        if not (points := self._base_points()):
            raise InputError(
                f"a limit at infinity is taken along the real axis, so the first point must be "
                f"real, not {brief(self.conditions.start)}"
            )
        return points[-1 if direction > 0 else 0]

    def reaches_infinity(self, direction: int) -> bool:
        """
        Return whether the equation and its right side are shown to have no singular point between
        the first point and infinity in the direction 1 or -1.
        """
        return is_infinite(self._singular.end(self._ray_start(direction), direction).point)

    def _check_ray(self, direction: int) -> None:
        """Raise an ``InputError`` unless :meth:`reaches_infinity` holds for this direction."""
        if not self.reaches_infinity(direction):
            raise InputError(
                f"between {brief(self.conditions.start)} and {direction * Infinity} the equation "
                "or its right side may have a singular point; give the other values beyond it"
            )

    def continue_to_limits(self, formulas: Sequence[Expression]) -> bool:
        """
        Return whether the formulas are proved to continue analytically from the first point to
        each infinite point at which a limit is given.
        """
        continuation = self._continuation_with_right_side(formulas)
        for direction in (limit.direction for limit in self.conditions.limits):
            lower, upper = self._extent(continuation, self._ray_start(direction)).interval
            if not is_infinite(upper if direction > 0 else lower):
                return False
        return True

    def _has_unknown_singular_points(self) -> bool:
        """
        Return whether the right side of the equation calls a function of Sage whose poles this
        package does not know.
        """
        functions = (
            p.operator()
            for p in subexpressions(self._right)
            if p.has(self.variable) and p.operands() and not is_understood(p)
        )
        return any(
            f not in STEP_FUNCTIONS and not isinstance(f, SymbolicFunction) for f in functions
        )

    def is_segment_assumed(self) -> bool:
        """
        Return whether values are given at two points, and it is only assumed and not proved that no
        singular point lies between them.
        """
        if self.conditions.end is None:
            return False
        if self._has_unknown_singular_points():
            return True
        points = (given.point for given in self.conditions.finite)
        return (
            bool(self._singular.parametric_factors())
            if self._is_segment or (self.conditions.limits and not names_in(*points))
            else not self._singular.has_no_breakpoints()
        )

    def continue_between_points(self, formulas: Sequence[Expression]) -> bool:
        """
        Return whether the formulas are proved to continue analytically from the first boundary
        point to the second. It is true if there is only one point, or a point is symbolic.
        """
        continuation = self._continuation_with_right_side(formulas)
        if not self._is_segment:
            return True
        if self._end is None:
            return continuation.is_analytic_between(self.conditions.start, self._last)
        if self._start == self._end:
            return True
        direction = 1 if self._end > self._start else -1
        stop = continuation.continued_end(
            continuation.end(self._start, direction, self._end), direction, self._end
        )
        return bool(stop.point == self._end) and continuation.is_continuous_at(self._end)

    def _next_singular_point(self, base_point: Point, direction: int) -> End:
        """
        Return the nearest singular point of the equation or its right side to the right
        (``direction`` 1) or left (-1) of the base point, and beyond any second boundary point. It
        is an ``End``: a pair of the point, which may be infinite, and its uncertainty.

        If subdivision runs out of steps, it is the point up to which there is proved to be none.
        """
        if self._end is not None and direction * (self._end - base_point) > 0:
            base_point = self._end
        return self._singular.end(base_point, direction)

    def _base_points(self) -> list[Point]:
        """
        Return the list of real points from which formulas for the solution are continued: the
        initial point or, if that is symbolic, one point in each interval between singular points.
        The list is empty if the initial point is not real.
        """
        if self._start is None:
            return []
        if not self.conditions.start.variables():
            return [self._start]
        return [
            between(*subinterval, GENERIC)
            for subinterval in intervals_between(self._singular.algebraic_breakpoints())
        ]

    def _extent(self, continuation: RealContinuation, base_point: Point) -> Extent:
        """
        Return the real interval around ``base_point`` on which the formulas of ``continuation`` are
        proved to continue analytically, at most up to the equation's nearest singular points. It
        comes in an ``Extent``, a record that also has the reasons why it is not longer.
        """
        # A formula is written for the right of its point, even if it branches there.
        return extent_of(
            continuation,
            base_point,
            (self._next_singular_point(base_point, -1), self._next_singular_point(base_point, 1)),
        )

    def incomplete_extent(self, formula: Expression) -> Extent | None:
        """
        Return an ``Extent``, the real interval on which a formula for the solution is proved and
        the reasons why it ends, if it may end before the solution does. Return ``None`` if the
        formula holds up to the singular points, or the initial point is not real.
        """
        x, own = self.variable, self._singular.parametric_factors()
        continuation = self._continuation_with_right_side([formula])
        for base_point in self._base_points():
            extent = self._extent(continuation, base_point)
            # The solution itself ends at the zeros of the equation's own factors.
            factors = [
                f for f in extent.parametric_factors if all(shortened(f / g).has(x) for g in own)
            ]
            if not (extent := extent._replace(parametric_factors=factors)).is_complete():
                return extent
        return None

    def interval(self, formula: Expression) -> Interval | None:
        """
        Return the real interval around the first given point on which a formula is proved to be the
        solution. Return ``None`` if that point is not real, or if the ends are unknown or depend on
        symbols.
        """
        if self._has_unknown_singular_points():
            return None
        continuation = self._continuation_with_right_side([formula])
        if self._start is None or self.conditions.start.variables():
            has_no_breakpoints = (
                self._singular.has_no_breakpoints() and continuation.has_no_breakpoints()
            )
            return LINE if has_no_breakpoints and self._start is not None else None
        if continuation.parametric_factors() or self._singular.parametric_factors():
            return None
        interval = self._extent(continuation, self._start).interval
        if not any(map(is_infinite, interval)) and interval.upper - interval.lower < _EMPTY:
            return None  # No proof by balls can leave a transcendental zero of a radicand.
        return interval

    def is_within(self, formula: Expression, point: Expression) -> bool:
        """
        Return whether a real point is proved to lie inside a formula's :meth:`interval`, or symbols
        leave that open.
        """
        if (interval := self.interval(formula)) is not None:
            return interval.has(_real_point(point, self._samples))
        return bool(self._singular.parametric_factors() or names_in(self.conditions.start))

    def check_continuation(self, formula: Expression, interval: Interval) -> None:
        """
        Raise an ``ArithmeticError`` if a numerical check shows that the formula is not the same
        solution on both sides of one of its branch points in the interval.
        """
        branch_points = set(self._continuation([formula]).algebraic_breakpoints())
        breakpoints = {*branch_points, *self._singular.algebraic_breakpoints()}
        samples = {**sample_values(names_in(formula) - {name_of(self.variable)}), **self._samples}
        for point in filter(interval.has, sorted(branch_points)):
            lower, upper = around(point, (p for p in breakpoints if p != point)).meet(interval)
            sides = between(lower, point, 1 - _NEAR), between(point, upper, _NEAR)
            is_right = may_continue(
                formula, self._coefficients, self._right, self.variable, sides, samples
            )
            require(is_right, "a formula")

    def stated_end(self, formula: Expression, end: Point) -> StatedEnd:
        """
        Return a finite end of the interval of a formula as it is stated to the user. A fraction at
        which subdivision stopped is replaced by the true end, such as ``pi/2``, if that is
        recognised and proved, and is otherwise marked as approximate.
        """
        return stated_end(end, [self._singular, self._continuation_with_right_side([formula])])

    def undefined_points(self, formula: Expression) -> list[Point]:
        """
        Return the real algebraic points at which the formula has no value, in increasing order.
        """
        points = sorted(set(self._continuation([formula], with_poles=True).algebraic_breakpoints()))
        return [
            p for p in points if value_at_point(formula, self.variable, symbolic_root(p)) is None
        ]
