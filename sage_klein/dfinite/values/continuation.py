"""The analytic continuation of solutions along a polygon, and their values at its end."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from sage.rings.complex_arb import ComplexBall

from ...algebra.rings import Parent
from ...errors import LimitError
from .growth import disc_at
from .half_lines import HalfLine, SolutionsAtCentre, SolutionsInDisc
from .obstacles import check_path
from .points import (
    GAUSSIAN,
    ExactPoint,
    InsufficientPrecision,
    binary_exponent,
    halves_of,
    midpoint_of,
    modulus_of,
    power_of_two,
    truncated,
)
from .system import System
from .taylor_step import TaylorModel

_MAX_SUBDIVISIONS = 1024  # parts into which a wide ball may be split
_SHORT = 640  # bits, up to which a whole disc's series is cheap to keep and to evaluate


class AnalyticContinuation:
    """
    The analytic continuation from 0 of some solutions of a system, at one precision.

    The steps along the real line are kept for later paths.

    EXAMPLES:

    The solution of ``(x - 1) y' = y/2`` with ``y(0) = 1`` is ``sqrt(1 - x)``. At 5 it is ``-2i`` or
    ``2i``, as the path passes above or below the singular point 1::

        sage: from sage_klein.dfinite.values.continuation import AnalyticContinuation
        sage: from sage_klein.dfinite.values.growth import disc_at
        sage: from sage_klein.dfinite.values.points import GAUSSIAN
        sage: from sage_klein.dfinite.values.half_lines import SolutionsAtCentre
        sage: from sage_klein.dfinite.values.system import System, DerivativeTerm
        sage: x = polygen(QQ, 'x')
        sage: system = System([{DerivativeTerm(0, 1): 2*x - 2, DerivativeTerm(0, 0): -x^0}])
        sage: disc = disc_at(system, GAUSSIAN(0), CBF, 1)
        sage: start = SolutionsAtCentre(system, disc, matrix(CBF, [[1]]))
        sage: root = AnalyticContinuation(system, start, CBF)
        sage: [round(root.value([CBF(1, k), CBF(5)], False).imag().mid(), 6) for k in (1, -1)]
        [-2.0, 2.0]
    """

    def __init__(self, system: System, start: SolutionsInDisc, field: Parent) -> None:
        """
        Prepare the analytic continuation of the solutions ``start`` of the system, which are known
        in a disc around 0, with balls of the complex ball field ``field``.
        """
        self._system, self._start, self._field = system, start, field
        self._half_lines: dict[ExactPoint, HalfLine] = {}

    def along(
        self, solutions: SolutionsInDisc, start: ExactPoint, end: ExactPoint
    ) -> SolutionsInDisc:
        """
        Continue the solutions, which are known in a disc that contains ``start``, along the segment
        to ``end``, and return them in a disc that contains ``end``.
        """
        if start == end:
            return solutions
        distance = modulus_of(end - start)
        direction, is_first = (end - start) / distance, solutions is self._start and not start
        skipped = 0
        if not isinstance(solutions, SolutionsAtCentre):  # A singular point cannot centre a step.
            if solutions.disc.contains(end):
                return solutions
            while 4 * modulus_of(start + skipped * direction) < 3 * solutions.disc.radius:
                skipped += solutions.disc.radius / 16
        if is_first and direction in self._half_lines:
            return self._half_lines[direction].solutions_at(distance - skipped)
        half_line = HalfLine(
            self._system, self._field, solutions, start + skipped * direction, direction
        )
        if is_first and not direction[1]:
            self._half_lines[direction] = half_line
        return half_line.solutions_at(distance - skipped)

    def _solutions_at_end(self, vertices: Sequence[ComplexBall]) -> SolutionsInDisc:
        """
        Return the solutions in a disc around the last vertex, continued along the polygon from 0
        through the vertices. An error is raised if the polygon may meet a singular point.
        """
        check_path(vertices, self._system.singular_points(vertices[0].parent()))
        solutions, points = self._start, [GAUSSIAN.zero(), *map(midpoint_of, vertices)]
        if len(vertices) == 1 and solutions.disc.contains(points[1]):
            return solutions
        for start, end in zip(points, points[1:]):
            solutions = self.along(solutions, start, end)
        return solutions

    def _close_expansions(
        self, point: ComplexBall, solutions: SolutionsAtCentre
    ) -> list[TaylorModel] | None:
        """
        Return the Taylor polynomial with error bound of each of the solutions in a disc little
        larger than the ball ``point``, or ``None`` if that ball is too wide.

        This is the bit-burst method: each step towards the ball's midpoint doubles the number of
        digits of the centre, so that long numbers meet only series with few terms.
        """
        disc, digits, spread = solutions.disc, 8, point.rad().exact_rational()
        gap = max(spread, disc.radius * power_of_two(-8 - self._field.precision() // 16))
        while modulus_of(rest := midpoint_of(point) - disc.centre) > gap:
            step = truncated(rest, power_of_two(binary_exponent(modulus_of(rest)) - digits))
            while modulus_of(step) > disc.radius:
                step /= 2
            disc = disc_at(self._system, disc.centre + step, self._field, disc.radius)
            solutions = SolutionsAtCentre(
                self._system, disc, solutions.initial_values_at(disc.centre)
            )
            digits *= 2
        radius = power_of_two(binary_exponent(gap) + 3)
        return solutions.expansions_within(radius) if radius <= disc.radius else None

    def derivatives(self, point: ComplexBall, order: int) -> list[ComplexBall]:
        """
        Return the derivative of the given order of each solution at the narrow ball ``point``,
        continued along the segment from 0. The order must be below that of the equation.
        """
        solutions = self._solutions_at_end([point])
        if not isinstance(solutions, SolutionsAtCentre):
            return [self._field(solutions.value(point, order))]
        if (expansions := self._close_expansions(point, solutions)) is None:
            raise InsufficientPrecision
        return [self._field(expansion(point, order)) for expansion in expansions]

    def _narrow_values(
        self, solutions: SolutionsInDisc, end: ComplexBall, is_sharp: bool
    ) -> list[ComplexBall] | None:
        """
        Return balls for the unknowns of the first of the solutions on the ball ``end``, which lies
        in their disc, or ``None`` if ``end`` is too wide and must be split. ``is_sharp`` asks for
        the tightest balls.
        """
        if 32 * end.rad() > solutions.disc.radius:
            return None
        if isinstance(solutions, SolutionsAtCentre) and (
            is_sharp or self._field.precision() > _SHORT
        ):
            expansions = self._close_expansions(end, solutions)
            return expansions[0].values(end) if expansions else None
        return solutions.values(end)

    def value(self, vertices: Sequence[ComplexBall], is_sharp: bool) -> ComplexBall:
        """Return the ball that :meth:`values` gives for the first unknown."""
        return self.values(vertices, is_sharp)[0]

    def values(self, vertices: Sequence[ComplexBall], is_sharp: bool) -> list[ComplexBall]:
        """
        Return for each unknown of the first solution a ball that contains its values on the whole
        last vertex, a ball, after continuation along the polygon from 0 through the vertices.

        A wide ball is split into parts. ``is_sharp`` is for balls that more precision would not
        shrink, and widens the result least.
        """
        solutions, end = self._solutions_at_end(vertices), vertices[-1]
        waiting, values = [end], []
        while waiting:
            part = waiting.pop()
            own, centre = solutions, midpoint_of(part)
            if not solutions.disc.contains(centre):  # The ball is convex, without singular point.
                own = self.along(solutions, midpoint_of(end), centre)
            if (found := self._narrow_values(own, part, is_sharp)) is None:
                waiting += halves_of(part)
            else:
                values.append(list(map(self._field, found)))
            if len(values) + len(waiting) > _MAX_SUBDIVISIONS:
                raise LimitError("the solution changes too fast for so wide a ball; split it")
        return [reduce(ComplexBall.union, parts) for parts in zip(*values)]
