r"""
Values where the coefficients or the right side are any analytic formulas.

The bound. In ``t = (x - centre)/radius`` the equation is ``u^(n) = sum(b_k u^(k)) + f``. Balls show
these functions to be analytic for ``|t| <= 1``, with ``1 + sum(|b_k|) <= M``. By Gronwall's
inequality no derivative below the n-th exceeds ``K = (its largest start + |f|) e^M`` there. By
Cauchy's, neither does a Taylor coefficient of one, so for ``|t| <= 1/3`` the tail after N terms is
at most ``2 K / 3^N``. For a system the same holds with the largest M and f of its equations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from math import factorial, log2, perm
from operator import mul
from typing import NamedTuple

from sage.rings.complex_arb import CBF, ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Parent
from ...errors import LimitError
from ...progress import progress_line
from ...symbolic.balls.enclosures import is_finite, without_noise
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.series.ball_series import ball_series
from ...symbolic.symbols import name_of
from .points import (
    GAUSSIAN,
    ExactPoint,
    Vertex,
    halves_of,
    midpoint_of,
    modulus_bound,
    modulus_of,
    widened,
)
from .starts import balls_for

MAX_ANALYTIC_BITS = 2_560
MAX_ANALYTIC_STEPS = 2_000
_MAX_RATE = 24  # the largest M in a disc
_MAX_GROWTH = 2**100  # of the right side in a disc
_MIN_RADIUS = QQ(2) ** -40
_MAX_PARTS = 256  # into which a wide ball is split


class MonicEquation(NamedTuple):
    """
    The equation ``y^(n) = sum(lower[k] * y^(k)) + right``, whose paths are measured from
    ``origin``.
    """

    lower: Sequence[Expression]
    right: Expression
    variable: Expression
    origin: Expression


class MonicSystem(NamedTuple):
    """
    One equation as in :class:`MonicEquation` for each unknown, all of the same order. A row has the
    coefficients of the first unknown's derivatives, then those of the second, and so on.
    """

    rows: Sequence[Sequence[Expression]]
    rights: Sequence[Expression]
    variable: Expression
    origin: Expression

    @property
    def order(self) -> int:
        """Return the order of each equation of this system."""
        return len(self.rows[0]) // len(self.rows)

    @property
    def formulas(self) -> list[Expression]:
        """Return all coefficients of this system, row by row, and then its right sides."""
        return [*(entry for row in self.rows for entry in row), *self.rights]


class _BoundedDisc(NamedTuple):
    """
    A disc in which the coefficients of an equation are analytic, with the bounds that hold there.
    """

    centre: ExactPoint
    radius: Rational
    rate: RealBall  # the bound M
    right_side: RealBall  # the bound on f
    is_real: bool  # whether all the functions are real on its diameter


class _DiscCover:
    """The discs that cover paths of an equation. They serve every precision."""

    def __init__(self, equation: MonicSystem) -> None:
        """Start an empty cache of the discs that cover paths from the origin of this equation."""
        self._equation, self._origin = equation, IntegralEnclosures(CBF, {})(equation.origin)
        self._half_lines: dict[ExactPoint, list[_BoundedDisc]] = {}

    def _disc(self, centre: ExactPoint, radius: Rational, is_on_line: bool) -> _BoundedDisc | None:
        """
        Return the record of the disc with this centre, relative to the initial point, and radius,
        with bounds on the differential equation's coefficients in it; or ``None`` unless these are
        shown analytic and small enough there. ``is_on_line`` says that the path has stayed real, so
        that it may run along a cut.
        """
        (rows, rights, x, _), point = self._equation, self._origin + CBF(centre)
        is_on_line, order = is_on_line and point.imag().is_zero(), self._equation.order
        balls = IntegralEnclosures(CBF, {name_of(x): point.add_error(RBF(radius))}, x, is_on_line)
        if not all(is_finite(balls(f)) for f in self._equation.formulas):
            return None
        rates = (
            RBF.sum(
                modulus_bound(balls(b)) * radius ** (order - k % order) for k, b in enumerate(row)
            )
            for row in rows
        )
        rate = 1 + reduce(RealBall.max, rates)
        # A right side such as exp(sin(x)) is far larger on a wide disc than at its centre, and the
        # bound on the error would cost as many digits.
        at_centre = IntegralEnclosures(CBF, {name_of(x): point}, x, is_on_line)
        in_disc, central = (
            RBF.sum(modulus_bound(own(f)) for f in rights) for own in (balls, at_centre)
        )
        if not rate < _MAX_RATE or in_disc > _MAX_GROWTH * (1 + central):
            return None
        line = IntegralEnclosures(CBF, {name_of(x): point + RBF(0).add_error(RBF(radius))})
        is_real = is_on_line and all(line(f).imag().is_zero() for f in self._equation.formulas)
        return _BoundedDisc(centre, radius, rate, in_disc * radius**order, is_real)

    def _largest(self, centre: ExactPoint, radius: Rational, is_on_line: bool) -> _BoundedDisc:
        """
        Return the first disc around the centre, of the radius ``radius``, ``radius/2``, ..., in
        which the equation's coefficients are shown analytic and small enough, or raise
        ``LimitError`` at a singular point. ``is_on_line`` lets a real path run along a cut.
        """
        while (disc := self._disc(centre, radius, is_on_line)) is None:
            if (radius := radius / 2) < _MIN_RADIUS:
                point = without_noise((self._origin + CBF(centre)).add_error(RBF(2**-24)))
                raise LimitError(
                    f"at about {point.mid().n(20)} the equation has a singular point or a cut, or "
                    "its coefficients are too large; for a value beyond, give a path= round it"
                )
        return disc

    def segment(self, start: ExactPoint, end: ExactPoint, is_on_line: bool) -> list[_BoundedDisc]:
        """
        Return a list of discs for Taylor steps that cover the segment from start to end; the inner
        third of each contains the next centre, or the end. ``is_on_line`` lets a real path run
        along a cut. A singular point or too many steps raise ``LimitError``.
        """
        distance = modulus_of(end - start)
        direction = (end - start) / distance if distance else GAUSSIAN.one()
        is_kept = is_on_line and not start
        discs = self._half_lines.get(direction) if is_kept else None
        discs = discs or [self._largest(start, QQ(4), is_on_line)]
        if is_kept:
            self._half_lines[direction] = discs
        for k in range(MAX_ANALYTIC_STEPS):
            centre, radius, *_ = discs[k]
            if 16 * modulus_of(end - centre) <= 5 * radius:
                return discs[: k + 1]
            if k + 1 == len(discs):
                following = centre + direction * radius * 5 / 16
                discs.append(self._largest(following, 2 * radius, is_on_line))
        raise LimitError(
            f"the solutions change so fast along the path that it takes more than "
            f"{MAX_ANALYTIC_STEPS:,} steps, which is the limit; give a nearer point"
        )

    def polygon(self, vertices: Sequence[ComplexBall]) -> list[_BoundedDisc]:
        """Return discs that cover the polygon from 0 through the centres of the given balls."""
        points, discs, is_on_line = [GAUSSIAN.zero(), *map(midpoint_of, vertices)], [], True
        for start, end in zip(points, points[1:]):
            # Only a path that has stayed on the real line may run along a cut.
            is_on_line = is_on_line and not end[1]
            discs += self.segment(start, end, is_on_line)
        return discs


class _TaylorPolynomial(NamedTuple):
    """
    The Taylor polynomials of the unknowns of one solution in a disc, with a bound on the error.

    The bound also holds for the derivatives below the equation's order.
    """

    disc: _BoundedDisc
    polynomials: Sequence[Polynomial]
    error: RealBall
    is_real: bool

    def __call__(self, x: ComplexBall, order: int, unknown: int = 0) -> ComplexBall:
        """
        Return a ball for an unknown's derivative of this order at x, which is not finite unless x
        is in the inner third of the disc.
        """
        polynomial = self.polynomials[unknown]
        field = polynomial.base_ring()
        t = field(x - x.parent()(self.disc.centre)) / self.disc.radius
        if not 3 * t.above_abs() <= 1:
            return field("nan")
        value = polynomial.derivative(order)(t) if order else polynomial(t)
        is_real = self.is_real and t.imag().is_zero()
        return widened(value, self.error, is_real) / self.disc.radius**order


def _taylor_terms(
    rows: Sequence[Sequence[list[ComplexBall]]],
    rights: Sequence[list[ComplexBall]],
    start: Sequence[ComplexBall],
    count: int,
) -> list[list[ComplexBall]]:
    """
    Return for each unknown of a monic system its Taylor coefficients, ``count`` more than the
    order. The system's coefficients ``rows`` and its right sides are lists of Taylor coefficients,
    and ``start`` has the unknowns' derivatives at 0.
    """
    order, zero = len(start) // len(rows), start[0].parent().zero()
    found = [[start[u * order + k] / factorial(k) for k in range(order)] for u in range(len(rows))]
    derivatives: list[list[ComplexBall]] = [[] for _ in start]  # their series
    for m in range(count):
        for derivative, (terms, k) in zip(derivatives, product(found, range(order))):
            derivative.append(terms[m + k] * perm(m + k, k))
        for terms, row, right in zip(found, rows, rights):
            total = right[m] if m < len(right) else zero
            for coefficient, derivative in zip(row, derivatives):
                total = sum(map(mul, coefficient, reversed(derivative)), total)
            terms.append(total / perm(m + order, order))
    return found


class AnalyticPaths:
    """
    The continuation of some solutions along paths from 0, at one precision. It keeps its steps.

    EXAMPLES:

    The solution of ``y' = cos(x) y`` with y(0) = 1 is ``exp(sin(x))``::

        sage: from sage_klein.dfinite.values.analytic import AnalyticPathStart, MonicEquation
        sage: start = AnalyticPathStart(MonicEquation([cos(x)], SR(0), x, SR(0)), [SR(1)])
        sage: start.continuation(CBF, {}).value([CBF(1)], False).overlaps(CBF(1).sin().exp())
        True
    """

    def __init__(
        self,
        equation: MonicSystem,
        cover: _DiscCover,
        jets: list[list[ComplexBall]],
        field: Parent,
    ) -> None:
        """
        Prepare the continuation of the solutions whose derivatives at 0 are the lists in ``jets``,
        in one field of balls.
        """
        if field.precision() > MAX_ANALYTIC_BITS:
            raise LimitError(
                f"for such an equation the limit is {MAX_ANALYTIC_BITS:,} bits of working precision"
            )
        self._equation, self._cover, self._jets, self._field = equation, cover, jets, field
        self._known: dict[tuple[tuple[ExactPoint, Rational], ...], list[_TaylorPolynomial]] = {}

    def _solved(self, disc: _BoundedDisc, jets: list[list[ComplexBall]]) -> list[_TaylorPolynomial]:
        """
        Return the Taylor series in a disc, with error bounds, of the solutions whose derivatives at
        its centre are the lists in ``jets``.
        """
        equation, field, order = self._equation, self._field, self._equation.order
        count, h = int((field.precision() + 2 * float(disc.rate)) / log2(3)) + 4, disc.radius
        balls, size, width = IntegralEnclosures(field, {}), len(equation.rows), len(jets[0])
        line = field["t"]([balls(equation.origin) + field(disc.centre), h])
        series = ball_series(equation.formulas, equation.variable, line, count, balls)
        scales = [*(h ** (order - k % order) for k in range(size * width)), *[h**order] * size]
        scaled = ((f * scale).list() for f, scale in zip(series, scales))
        lists = [[field(c.real()) for c in f] if disc.is_real else f for f in scaled]
        rows = [lists[u * width : (u + 1) * width] for u in range(size)]
        found = []
        for jet in jets:
            start = [c * h ** (k % order) for k, c in enumerate(jet)]
            terms = _taylor_terms(rows, lists[-size:], start, count)
            bound = (RBF.sum(map(modulus_bound, start)) + disc.right_side) * disc.rate.exp()
            is_real = disc.is_real and all(c.imag().is_zero() for c in start)
            polynomials = list(map(field["t"], terms))
            found.append(_TaylorPolynomial(disc, polynomials, 2 * bound / RBF(3) ** count, is_real))
        return found

    def _at_end_of(self, discs: Sequence[_BoundedDisc]) -> list[_TaylorPolynomial]:
        """
        Return the Taylor series of the solutions in the last of a chain of discs, reusing the steps
        that are known.
        """
        keys = tuple(disc[:2] for disc in discs)
        parts = list(product(range(len(self._equation.rows)), range(self._equation.order)))
        done = next((k for k in range(len(discs), 0, -1) if keys[:k] in self._known), 0)
        with progress_line() as report:
            for k, disc in enumerate(discs[done:], done):
                report(f"step {k + 1} of {len(discs)}, with {self._field.precision()} bits")
                before, centre = self._known.get(keys[:k]), self._field(disc.centre)
                jets = [[y(centre, j, u) for u, j in parts] for y in before or ()]
                self._known[keys[: k + 1]] = self._solved(disc, jets or self._jets)
        return self._known[keys]

    def derivatives(self, point: ComplexBall, order: int) -> list[ComplexBall]:
        """
        Return each solution's derivative of this order at a narrow ball, reached along the straight
        path.
        """
        return [y(point, order) for y in self._at_end_of(self._cover.polygon([point]))]

    def value(self, vertices: Sequence[ComplexBall], is_sharp: bool) -> ComplexBall:
        """Return the ball that :meth:`values` gives for the first unknown."""
        return self.values(vertices, is_sharp)[0]

    def values(self, vertices: Sequence[ComplexBall], is_sharp: bool) -> list[ComplexBall]:
        """
        Return for each unknown of the first solution a ball that contains its values on the whole
        last vertex, a ball, after continuation along the polygon from 0 through the vertices.

        A wide ball is split into parts. Only the method for a recurrence uses ``is_sharp``.
        """
        if any(2**20 * vertex.rad() > _MIN_RADIUS for vertex in vertices[:-1]):
            raise LimitError("for such an equation the corners of a path must be exact")
        waiting = [vertices[-1]]
        values: list[list[ComplexBall]] = []
        while waiting:
            part = waiting.pop()
            discs = self._cover.polygon([*vertices, part] if values or waiting else vertices)
            if 100 * part.rad() < discs[-1].radius:
                y = self._at_end_of(discs)[0]
                values.append([y(part, 0, u) for u in range(len(y.polynomials))])
            else:
                waiting += halves_of(part)
            if len(values) + len(waiting) > _MAX_PARTS:
                raise LimitError("the solution changes too fast for so wide a ball; split it")
        return [reduce(ComplexBall.union, parts) for parts in zip(*values)]


class AnalyticPathStart:
    """
    A solution of an equation with analytic coefficients, prepared for continuation from an ordinary
    point.

    It has the methods of :class:`PathStart`.
    """

    separation_bits = 256  # fewer bits than for a recurrence, as the work grows with their cube

    def __init__(self, equation: MonicEquation | MonicSystem, given: Sequence[Expression]) -> None:
        """
        Prepare the continuation of the solution with the given Taylor coefficients at the
        equation's origin. For a system, those of each unknown follow each other.
        """
        if isinstance(equation, MonicEquation):
            equation = MonicSystem([equation.lower], [equation.right], *equation[2:])
        self._equation, self._given, self._cover = equation, given, _DiscCover(equation)

    def separating_precision(self, vertices: Sequence[Vertex], bits: int) -> int:
        """
        Return the fixed precision 64 for the vertices of any path, since this method never comes
        close to a singular point.
        """
        return 64

    def first_value(self, field: Parent, symbols: Mapping[str, ComplexBall]) -> ComplexBall:
        """
        Return a ball for the solution's value at the origin, with the given balls for the symbols
        in its terms.
        """
        return balls_for(self._given[:1], field, symbols)[0]

    def continuation(self, field: Parent, symbols: Mapping[str, ComplexBall]) -> AnalyticPaths:
        """
        Return the object that continues the solution along paths from the origin, in one field of
        balls.
        """
        terms = balls_for(self._given[: len(self._equation.rows[0])], field, symbols)
        jet = [c * factorial(k % self._equation.order) for k, c in enumerate(terms)]
        return AnalyticPaths(self._equation, self._cover, [jet], field)

    def basis(self, field: Parent) -> AnalyticPaths:
        """
        Return the object that continues, along paths from the origin, the solutions of a single
        homogeneous equation that start with 1, x, x^2, ...
        """
        orders, free = range(self._equation.order), self._equation._replace(rights=[SR.zero()])
        jets = [[field(factorial(k) * (j == k)) for j in orders] for k in orders]
        return AnalyticPaths(free, self._cover, jets, field)
