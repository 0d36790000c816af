"""The analytic continuation of solutions along a half-line, from disc to disc."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property, reduce
from operator import mul
from typing import Protocol

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...algebra.rings import Parent
from ...errors import LimitError
from ...progress import progress_line
from .growth import Disc, disc_at
from .points import GAUSSIAN, ExactPoint, modulus_of, truncated
from .system import System
from .taylor_step import TaylorModel, TaylorStep

MAX_STEPS = 20_000
_FEW_STEPS = 128  # after which the rest is estimated, so that a refusal comes at once


class SolutionsInDisc(Protocol):
    """
    Solutions of a system that are known in a disc, whose centre may be a singular point.

    Their vectors of initial values at a point are the columns of a matrix.
    """

    disc: Disc

    def value(self, x: ComplexBall, order: int = 0) -> ComplexBall:
        """Return a ball for a derivative of the first solution on a ball in the disc."""

    def values(self, x: ComplexBall) -> list[ComplexBall]:
        """Return balls for all unknowns of the first solution on a ball in the disc."""

    def initial_values_at(self, point: ExactPoint) -> Matrix:
        """
        Return the matrix whose columns are the solutions' vectors of initial values (their first
        Taylor coefficients) at an exact point of the disc.
        """


class SolutionsAtCentre:
    """
    Solutions of a system in a disc, given by their initial values at its centre, an ordinary point.
    """

    def __init__(self, system: System, disc: Disc, initial_values: Matrix) -> None:
        """
        Represent the solutions of the system in the disc whose vectors of initial values at its
        centre are the columns of the matrix ``initial_values``.
        """
        self._system, self.disc, self.initial_values = system, disc, initial_values

    def _step(self, scale: ExactPoint) -> TaylorStep:
        """Return the Taylor step from the centre of these solutions' disc to ``centre + scale``."""
        return TaylorStep(self._system, self.disc, scale, self.initial_values.base_ring())

    def expansions_within(self, radius: Rational) -> list[TaylorModel]:
        """
        Return the Taylor polynomial with error bound of each of these solutions, valid within
        ``radius`` of the centre. The radius must not exceed that of their disc.
        """
        return list(map(self._step(GAUSSIAN(radius)).expansion, self.initial_values.columns()))

    @cached_property
    def _whole_expansion(self) -> TaylorModel:
        """
        Return the Taylor polynomial with error bound of the first solution, valid in the whole
        disc.
        """
        return self.expansions_within(self.disc.radius)[0]

    def value(self, x: ComplexBall, order: int = 0) -> ComplexBall:
        """Return a ball for a derivative of the first solution on a ball in the disc."""
        return self._whole_expansion(x, order)

    def values(self, x: ComplexBall) -> list[ComplexBall]:
        """Return balls for all unknowns of the first solution on a ball in the disc."""
        return self._whole_expansion.values(x)

    def initial_values_at(self, point: ExactPoint) -> Matrix:
        """
        Return the matrix whose columns are the solutions' vectors of initial values at an exact
        point of the disc: the transition matrix times the initial values at the centre.
        """
        if point == self.disc.centre:
            return self.initial_values
        return self._step(point - self.disc.centre).transition() * self.initial_values


class HalfLine:
    """
    The continuation of solutions along a half-line, computed as far as it has been asked for.

    Each disc contains the line up to the point near which the next disc has its centre. So the
    steps lead to the same branch as the line, though their ends are rounded to few digits.

    EXAMPLES:

    The solution ``1/(1 + x)`` of ``(1 + x) y' + y = 0``, far outside its disc of convergence::

        sage: from sage_klein.dfinite.values.growth import disc_at
        sage: from sage_klein.dfinite.values.points import GAUSSIAN
        sage: from sage_klein.dfinite.values.half_lines import HalfLine, SolutionsAtCentre
        sage: from sage_klein.dfinite.values.system import System, DerivativeTerm
        sage: x = polygen(QQ, 'x')
        sage: system = System([{DerivativeTerm(0, 1): 1 + x, DerivativeTerm(0, 0): x^0}])
        sage: disc = disc_at(system, GAUSSIAN(0), CBF, 1)
        sage: start = SolutionsAtCentre(system, disc, matrix(CBF, [[1]]))
        sage: half_line = HalfLine(system, CBF, start, GAUSSIAN(0), GAUSSIAN(1))
        sage: 1/4 in half_line.solutions_at(3).value(CBF(3))
        True
    """

    def __init__(
        self,
        system: System,
        field: Parent,
        source: SolutionsInDisc,
        origin: ExactPoint,
        direction: ExactPoint,
    ) -> None:
        """
        Prepare to continue the solutions ``source`` of the system along the half-line ``origin + s
        * direction``, with balls of ``field``. Their disc must contain the origin.
        """
        self._system, self._field, self._origin, self._direction = system, field, origin, direction
        first = self._disc_near(origin, source.disc)
        # Each disc comes with the distance from the origin to the point next to its centre.
        self._discs = [(QQ.zero(), first)]
        self._first_values = source.initial_values_at(first.centre)
        # Transition matrices are multiplied as in a balanced tree, or else each would widen the
        # balls by a factor. The entry k is the product for the 2^j steps that end with step k,
        # where 2^j is the largest power of 2 that divides k.
        self._products: list[Matrix] = [None]
        self._solutions: dict[int, SolutionsAtCentre] = {}

    def _disc_near(self, point: ExactPoint, before: Disc) -> Disc:
        """
        Return a disc for a Taylor step whose centre has few digits and lies within a sixteenth of
        its radius from the point. ``before`` is the previous disc on the path.
        """
        grid = before.radius / 64
        while True:
            centre = before.centre + truncated(point - before.centre, grid)
            disc = disc_at(self._system, centre, self._field, before.radius)
            if 16 * modulus_of(point - centre) <= disc.radius:
                return disc
            grid /= 64

    def _is_too_far(self, distance: Rational) -> bool:
        """
        Return whether reaching this distance along the half-line would take more than ``MAX_STEPS``
        steps, as estimated from the radii of discs at sample points.
        """

        def sample(done: Rational, guess: Rational) -> tuple[Rational, Rational]:
            """
            Return the distance ``done``, with the radius of a step's disc at that distance along
            the half-line. The search for the radius starts from ``guess``.
            """
            point = self._origin + done * self._direction
            return done, disc_at(self._system, point, self._field, guess).radius

        done, disc = self._discs[-1]
        left, samples, steps = (
            (done, disc.radius),
            [sample(distance, disc.radius)],
            len(self._discs),
        )
        while samples and steps <= MAX_STEPS:
            width, radii = samples[-1][0] - left[0], (left[1], samples[-1][1])
            if max(radii) > 2 * min(radii) and width > _FEW_STEPS * min(radii):
                samples.append(sample(left[0] + width / 2, left[1]))
            else:
                left, steps = samples.pop(), steps + width / max(radii)
        return steps > MAX_STEPS

    def _index_for(self, distance: Rational) -> int:
        """
        Return the index of a disc that contains the point at this distance along the half-line,
        adding discs as needed. Raise ``LimitError`` if that takes too many steps.
        """
        point, new = self._origin + distance * self._direction, 0
        while self._discs[-1][0] < distance and not self._discs[-1][1].contains(point):
            new += 1
            if len(self._discs) > MAX_STEPS or (new == _FEW_STEPS and self._is_too_far(distance)):
                raise LimitError(
                    f"the solutions change so fast along the path that it takes more than "
                    f"{MAX_STEPS:,} steps, which is the limit; give a nearer point"
                )
            done, disc = self._discs[-1]
            done += disc.radius * 3 / 4
            self._discs.append((done, self._disc_near(self._origin + done * self._direction, disc)))
        return bisect_right([done for done, _ in self._discs], distance) - 1

    def _compute_up_to(self, index: int) -> None:
        """
        Compute the transition matrices of the steps along this half-line up to the disc with the
        given index, and store their partial products.
        """
        with progress_line() as report:
            for k in range(len(self._products), index + 1):
                report(f"step {k} of {index}, with {self._field.precision()} bits")
                (_, disc), (_, after) = self._discs[k - 1 : k + 1]
                step = TaylorStep(self._system, disc, after.centre - disc.centre, self._field)
                product, span = step.transition(), 1
                while not k & span:
                    product, span = product * self._products[k - span], 2 * span
                self._products.append(product)

    def solutions_at(self, distance: Rational) -> SolutionsAtCentre:
        """
        Return the solutions, continued along this half-line, in a disc that contains the point at
        the given distance from its origin.
        """
        k = index = self._index_for(distance)
        if index not in self._solutions:
            self._compute_up_to(index)
            factors = []
            while k:
                factors.append(self._products[k])
                k &= k - 1
            initial_values = reduce(mul, [*factors, self._first_values])
            self._solutions[index] = SolutionsAtCentre(
                self._system, self._discs[index][1], initial_values
            )
        return self._solutions[index]
