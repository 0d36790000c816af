"""The values of one solution, at whatever working precision it takes to know the wanted digits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from math import factorial
from typing import Protocol, Union

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Parent
from ...errors import InputError, LimitError
from ...symbolic.balls.enclosures import Enclosures, is_finite
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.symbols import name_of, private_symbol
from ...symbolic.trees import ExpressionKey, is_exact
from ..initial_values import Conditions
from .analytic import AnalyticPaths, AnalyticPathStart
from .continuation import AnalyticContinuation
from .obstacles import SingularPointOnPath
from .points import InsufficientPrecision, Vertex
from .recessive_conditions import FarEnd, FarSolution, solved_with_limits
from .starts import PathStart

MAX_BITS = 2**19
GUARD_BITS = 12  # beyond those that are wanted, so that rounding is right too
_KEPT = 4  # precisions whose steps are kept

AnyPathStart = Union[PathStart, AnalyticPathStart]
BallsByName = dict[str, ComplexBall]


def ball_of(constant: Expression, field: Parent) -> ComplexBall:
    """Return a ball in the given field for an expression without symbols."""
    return Enclosures(field, {})(constant)


class NotShownIndependent(InsufficientPrecision):
    """At this precision, the balls do not show that the boundary values single out a solution."""


class BlockedBoundaryValues(InputError):
    """A singular point lies between the points at which values are given."""

    point: ComplexBall  # its distance from the first point


def first_terms_for(conditions: Conditions) -> list[Expression]:
    """
    Return the first Taylor coefficients of a solution at the first point of its initial or boundary
    conditions, as many as the order. A symbol ``_term0``, ``_term1``, ... stands for each that
    only the values at other points determine.
    """
    start = ExpressionKey(conditions.start)
    known = {k: v / factorial(k) for k, point, v in conditions if ExpressionKey(point) == start}
    return [known.get(k, private_symbol(f"_term{k}")) for k in range(conditions.order)]


class BoundaryValues:
    """
    The linear system for the unknown first terms at 0 of a solution with values at several points.

    The symbols of :func:`first_terms_for` stand for those terms.
    """

    def __init__(
        self, start_with: Callable[[Sequence[Expression]], AnyPathStart], conditions: Conditions
    ) -> None:
        """
        Set up a boundary value problem; ``start_with(terms)`` prepares the solution with given
        first terms for continuation.

        Its paths are measured from the first point, while the conditions have the true points.
        """
        self.conditions = conditions
        start = conditions.start
        known = {k for k, point, _ in conditions if ExpressionKey(point) == ExpressionKey(start)}
        self._others = [
            (k, p - start, v)
            for k, p, v in conditions.finite
            if ExpressionKey(p) != ExpressionKey(start)
        ]
        self._free = [k for k in range(conditions.order) if k not in known]
        self._terms = first_terms_for(conditions)
        given = [term if k in known else SR.zero() for k, term in enumerate(self._terms)]
        self._particular = start_with(given)
        self._far_ends = [FarEnd(limit, start) for limit in conditions.limits]
        self._far_solutions: dict[int, list[FarSolution]] = {}  # for the latest precision

    @cached_property
    def separating_precisions(self) -> list[int]:
        """
        Return for each further boundary point the precision that shows the path to it free of
        singular points; raise an error if it is not free.
        """
        points = [point for _, point, _ in self._others]
        points += [end.beyond_singular_points for end in self._far_ends]
        vertices = (partial(ball_of, point) for point in points)
        try:
            return [self._particular.separating_precision([vertex], 0) for vertex in vertices]
        except SingularPointOnPath as obstacle:
            error = BlockedBoundaryValues(
                "the equation or its right side has a singular point between the given points, "
                "or at one of them; give nearer points"
            )
            error.point = obstacle.point
            raise error from None

    def _derivatives(self, field: Parent) -> Callable[[Expression, int], list[ComplexBall]]:
        """
        Return the function that takes a point, measured from the first, and an order. It gives the
        solution's derivative there as a constant term and a coefficient for each unknown.
        """
        particular, basis = self._particular.continuation(field, {}), self._particular.basis(field)
        points = ComplexBallField(field.precision() + max(self.separating_precisions))

        def derivative(point: Expression, order: int) -> list[ComplexBall]:
            """Return the constant term and the coefficients for one derivative at one point."""
            end = ball_of(point, points)
            row = basis.derivatives(end, order)
            return [particular.derivatives(end, order)[0], *(row[k] for k in self._free)]

        return derivative

    def _finite_equations(
        self, derivative: Callable[[Expression, int], list[ComplexBall]], field: Parent
    ) -> list[list[ComplexBall]]:
        """
        Return for each value at a further finite point the constant term and the coefficients of a
        linear function of the unknowns that must vanish.
        """
        balls = IntegralEnclosures(field, {})
        rows = ((derivative(point, order), value) for order, point, value in self._others)
        return [[constant - balls(value), *others] for (constant, *others), value in rows]

    def _with_limits(self, field: Parent) -> list[ComplexBall]:
        """
        Return balls for the unknowns of a problem with limits at infinity.

        An error in a condition far out mostly shrinks on the way in, as the solutions drift apart.
        So half the bits are tried there first.
        """
        precision, order = field.precision(), self.conditions.order
        for bits in (precision // 2 + 16, precision):
            conditions = [end.condition(bits) for end in self._far_ends]
            working = ComplexBallField(precision + sum(c.spread for c in conditions))
            derivative = self._derivatives(working)
            jets = [[derivative(c.offset, k) for k in range(order)] for c in conditions]
            found, far, is_sharp = solved_with_limits(
                self._finite_equations(derivative, working), conditions, jets, field
            )
            if is_sharp:
                break
        self._far_solutions = {precision: far}
        return found

    def __call__(self, field: Parent) -> BallsByName:
        """
        Solve this boundary value problem in the complex ball field ``field``. Return a dictionary
        from the names of the symbols for the unknown Taylor coefficients at the first point to
        their balls, or raise ``InsufficientPrecision``.
        """
        try:
            if self._far_ends:
                found = self._with_limits(field)
            else:
                rows = self._finite_equations(self._derivatives(field), field)
                found = zero_of_affine_map(rows, field)
        except ZeroDivisionError:
            raise NotShownIndependent from None
        if not all(map(is_finite, found)):
            raise NotShownIndependent
        return {name_of(self._terms[k]): ball for k, ball in zip(self._free, found)}

    def value_far_out(self, offset: ComplexBall, field: Parent) -> ComplexBall | None:
        """
        Return a ball for the solution from its asymptotic series, at a point that is measured from
        the first one. Return ``None`` unless that is far enough towards a given limit.
        """
        if not any(end.may_serve(offset) for end in self._far_ends):
            return None
        if field.precision() not in self._far_solutions:
            self(field)
        values = (far.value(offset) for far in self._far_solutions[field.precision()])
        return next((field(value) for value in values if value is not None), None)


def _is_negligible(part: RealBall, ball: ComplexBall, apart: int) -> bool:
    """
    Return whether the real or imaginary ``part`` of a complex ball contains 0 and is so small that
    no more digits are sought for it. ``apart`` is the number of bits below which a number counts as
    0.
    """
    if not (is_finite(ball) and part.contains_zero()):
        return False
    # A solution that falls is about as small as the others are large.
    smallness = -ball.rad().log2()
    growth = max(ball.parent().precision() - smallness, 0)
    return bool(ball.accuracy() > apart // 2 or smallness > apart + 2 * growth)


def is_accurate(ball: ComplexBall, bits: int, apart: int) -> bool:
    """
    Return whether the real and the imaginary part of a ball each have so many correct bits, or are
    negligible. ``apart`` is the number of bits below which a number counts as 0.
    """
    parts = (ball.real(), ball.imag())
    return all(part.accuracy() >= bits or _is_negligible(part, ball, apart) for part in parts)


def accurate_ball(
    compute: Callable[[Parent], ComplexBall],
    bits: int,
    is_wide: bool,
    separation_bits: int,
    conditions: Conditions | None,
) -> ComplexBall:
    """
    Return the ball ``compute(field)`` for complex ball fields of doubling precision, as soon as it
    has ``bits`` correct bits or cannot be told from 0 with ``separation_bits``, or, with
    ``is_wide`` for inexact input, no longer shrinks. Raise ``LimitError`` at the limit of
    precision, or if the boundary ``conditions`` are not shown to single out a solution.
    """
    precision, before = -(-(bits + 48) // 64) * 64, None
    apart = max(separation_bits, 2 * bits)
    while precision <= MAX_BITS:
        try:
            ball = compute(ComplexBallField(precision))
        except InsufficientPrecision as failure:
            if isinstance(failure, NotShownIndependent) and conditions and precision > apart:
                raise conditions.refusal(is_proved=False) from None
            precision *= 2
            continue
        if is_accurate(ball, bits, apart):
            return ball
        if is_wide and before is not None and is_finite(ball) and 2 * ball.rad() > before.rad():
            return ball
        precision, before = 2 * precision, ball
    raise LimitError(f"the value needs more than {MAX_BITS:,} bits, which is the limit")


def zero_of_affine_map(rows: Sequence[Sequence[ComplexBall]], field: Parent) -> list[ComplexBall]:
    """
    Return balls for the unknowns at which some linear functions vanish, each of which is a row with
    a constant term and the coefficients. Raise ``NotShownIndependent`` if balls do not tell.
    """
    own = matrix(field, rows)
    try:
        found = list((~own[:, 1:] * -own[:, :1]).list())
    except ZeroDivisionError:
        raise NotShownIndependent from None
    if not all(map(is_finite, found)):
        raise NotShownIndependent
    return found


class Evaluator(Protocol):
    """What gives the values of one solution: a :class:`PathEvaluation`, or a wrapper of some."""

    is_exact: bool  # whether the given values are exact

    def value(self, vertices: Sequence[Vertex], bits: int, is_wide: bool) -> ComplexBall:
        """
        Return a ball with ``bits`` correct bits for the solution's value at the end of the polygon
        from 0 through the vertices, each a function from a ball field to a ball. ``is_wide`` says
        that the end is a ball of positive radius, which limits the accuracy.
        """

    @property
    def constant(self) -> Callable[[Expression, int], ComplexBall]:
        """
        Return the function that takes a formula in the symbols for a boundary value problem's
        unknown Taylor coefficients, and a number of bits, and gives a ball for it.
        """


class PathEvaluation:
    """
    The values of the solution with given first terms at 0, or with boundary values.

    The working precision doubles until the ball is narrow enough. The ball is correct at any
    precision.

    EXAMPLES::

        sage: from sage_klein.dfinite.function import DFinite, PathEvaluation, Operator
        sage: one = QQ['x'](1)
        sage: exponential = DFinite(Operator([-one, one]), [1])
        sage: evaluation = PathEvaluation(exponential.start_with, [SR(1)])
        sage: evaluation.value([lambda field: field(1)], 100, False).real().mid().n(digits=30)
        2.71828182845904523536028747135
    """

    def __init__(
        self,
        start_with: Callable[[Sequence[Expression]], AnyPathStart],
        terms: Sequence[Expression],
        boundary: BoundaryValues | None = None,
    ) -> None:
        """
        Prepare the numerical evaluation of the solution with the first Taylor coefficients
        ``terms``, which ``start_with(terms)`` sets up for analytic continuation. The boundary value
        problem ``boundary``, if any, gives balls for the symbols in the terms.
        """
        self._start, self._boundary = start_with(terms), boundary
        values = [given.value for given in boundary.conditions] if boundary else terms
        self.is_exact = all(map(is_exact, values))
        self._spare_bits = max(boundary.separating_precisions) if boundary else 0
        self._kept: dict[int, tuple[BallsByName, AnalyticContinuation | AnalyticPaths]] = {}

    def _at_precision(
        self, field: Parent
    ) -> tuple[BallsByName, AnalyticContinuation | AnalyticPaths]:
        """
        Return, for a complex ball field, the dictionary of balls for the Taylor coefficients that
        boundary values determine, and the object that continues the solution along paths. The
        latest pairs are cached.
        """
        bits = field.precision()
        if bits not in self._kept:
            symbols = self._boundary(field) if self._boundary else {}
            self._kept[bits] = symbols, self._start.continuation(field, symbols)
        self._kept[bits] = latest = self._kept.pop(bits)
        for old in list(self._kept)[:-_KEPT]:
            del self._kept[old]
        return latest

    def _refined(
        self, compute: Callable[[Parent], ComplexBall], bits: int, is_wide: bool
    ) -> ComplexBall:
        """Return the result of :func:`accurate_ball` for this solution's method and conditions."""
        conditions = self._boundary.conditions if self._boundary else None
        return accurate_ball(compute, bits, is_wide, self._start.separation_bits, conditions)

    def value(self, vertices: Sequence[Vertex], bits: int, is_wide: bool) -> ComplexBall:
        """
        Return a ball with ``bits`` correct bits for the solution's value at the end of the polygon
        from 0 through the vertices, each a function from a ball field to a ball. ``is_wide`` says
        that the end is a ball of positive radius, which limits the accuracy.
        """
        is_wide = is_wide or not self.is_exact
        spare = max(self._spare_bits, self._start.separating_precision(vertices, bits))

        def compute(field: Parent) -> ComplexBall:
            """
            Return a ball for the solution's value at the end of the path, at this field's
            precision.
            """
            balls = [vertex(ComplexBallField(field.precision() + spare)) for vertex in vertices]
            if all(ball.is_zero() for ball in balls):
                return self._start.first_value(
                    field, self._at_precision(field)[0] if self._boundary else {}
                )
            continuation = self._at_precision(field)[1]
            boundary = self._boundary if len(balls) == 1 else None
            far = boundary.value_far_out(balls[0], field) if boundary else None
            return continuation.value(balls, is_wide) if far is None else far

        return self._refined(compute, bits + GUARD_BITS, is_wide)

    def constant(self, formula: Expression, bits: int) -> ComplexBall:
        """
        Return a ball with ``bits`` correct bits for a formula in the symbols that stand for the
        Taylor coefficients which boundary values determine.
        """

        def compute(field: Parent) -> ComplexBall:
            """Return a ball for the formula at this field's precision."""
            return Enclosures(field, self._at_precision(field)[0])(formula)

        return self._refined(compute, bits + GUARD_BITS, not self.is_exact)


class EvaluationWithFallback:
    """
    An evaluation that leaves paths through apparent singular points to another one.
    """

    def __init__(
        self,
        evaluation: Evaluator,
        is_apparent: Callable[[ComplexBall], bool],
        fallback: Callable[[], Evaluator],
    ) -> None:
        """
        Wrap the numerical ``evaluation`` of a solution, so that the evaluation ``fallback()`` takes
        over when a path meets a singular point that ``is_apparent`` recognises, from its ball, as
        an apparent one.
        """
        self.is_exact, self.constant = evaluation.is_exact, evaluation.constant
        self._evaluation, self._is_apparent = evaluation, is_apparent
        self._fallback = cache(fallback)

    def value(self, vertices: Sequence[Vertex], bits: int, is_wide: bool) -> ComplexBall:
        """
        Return a ball with ``bits`` correct bits for the solution's value at the end of the polygon
        from 0 through the vertices, by the fallback evaluation if the path meets an apparent
        singular point. ``is_wide`` says that the end is a ball of positive radius.
        """
        try:
            return self._evaluation.value(vertices, bits, is_wide)
        except SingularPointOnPath as obstacle:
            if not self._is_apparent(obstacle.point):
                raise
        return self._fallback().value(vertices, bits, is_wide)
