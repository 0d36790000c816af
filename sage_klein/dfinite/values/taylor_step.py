"""
One step along a path: Taylor series in ``t``, where ``x = centre + scale*t``, with their error.

The bound is found as follows. Let r be the highest order. Measure a solution by the largest
``|u^(k)| / M^k`` over the derivatives in the vector of initial values, where the functions of the
right side count ``weight`` times. ``growth.py`` finds a rate M >= 1 for which the relations make
the derivative of that norm at most M times the norm, anywhere in the unit disc.

1. Cut the series off after N terms, each of which may miss its recurrence by one unit in the last
   place of its real and its imaginary part. These polynomials solve the relations up to a residual.
2. A leading coefficient stays between half and 3/2 of its size at 0, and no factor of the
   recurrence exceeds ``2 max(M, N)^r`` times that. So over the leading coefficient the residual is
   at most ``4 max(M, N)^r (2N units + the moduli of the terms that the recurrence still needs)``.
3. The error solves the relations with that residual as right side, and starts from 0. By Gronwall's
   inequality it is at most ``e^M`` times the bound, and so is each of its derivatives that belongs
   to the vector of initial values.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice, product
from math import comb
from operator import floordiv, mul, truediv
from typing import NamedTuple

from gmpy2 import mpz
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall
from sage.structure.element import Matrix

from ...algebra.rings import Element, Parent
from ...symbolic.balls.enclosures import is_finite
from .growth import Bounds, Disc
from .points import (
    ExactPoint,
    InsufficientPrecision,
    binary_exponent,
    modulus_bound,
    modulus_of,
    widened,
)
from .system import DerivativeTerm, Relation, System
from .taylor_recurrences import TaylorRecurrences, real_relations

_NEGLIGIBLE = 2**12  # units in the last place, below which rounding decides a term


class TaylorModel(NamedTuple):
    """
    A polynomial in t that is within ``error`` of a function of ``x = centre + scale*t`` for ``|t|
    <= 1``.

    That error also bounds the derivatives in t whose order is below that of the equation, and
    holds for the polynomials of a system's further unknowns.
    """

    centre: ExactPoint
    scale: ComplexBall
    polynomial: Polynomial
    error: RealBall
    is_real: bool  # for real t
    further: Sequence[Polynomial] = ()  # those of a system's unknowns after the first

    def __call__(self, x: ComplexBall, order: int = 0) -> ComplexBall:
        """
        Return a ball for the derivative of the given order, at the ball x, of the function that
        this Taylor polynomial with error bound encloses. Raise an error if x may lie outside its
        disc.
        """
        t = self.scale.parent()(x - x.parent()(self.centre)) / self.scale
        if not t.above_abs() <= 1:
            raise InsufficientPrecision
        value = self.polynomial.derivative(order)(t) if order else self.polynomial(t)
        return widened(value, self.error, self.is_real and t.imag().is_zero()) / self.scale**order

    def values(self, x: ComplexBall) -> list[ComplexBall]:
        """Return balls for the values of all unknowns at the ball x."""
        return [self._replace(polynomial=p)(x) for p in (self.polynomial, *self.further)]


class _Arithmetic(NamedTuple):
    """The kind of numbers in which a recurrence is run: fixed-point integers or balls."""

    lift: Callable[[Element], Element]  # converts a coefficient to such a number
    divide: Callable[[Element, Element], Element]
    is_negligible: Callable[[Element], bool]  # whether a term is as small as the rounding errors
    ball: Callable[[Element], ComplexBall]  # converts a term to a ball


def _fixed_point(field: Parent) -> _Arithmetic:
    """
    Return the record of operations (conversion, division, test for a negligible term, conversion to
    a ball) that run a recurrence in fixed point, on integers that count units in the last place of
    the ball field's precision. It takes a tenth of the time of balls.
    """
    bits = field.precision()
    return _Arithmetic(
        mpz, floordiv, lambda c: abs(c) < _NEGLIGIBLE, lambda c: field(ZZ(c)) >> bits
    )


def _balls(field: Parent) -> _Arithmetic:
    """
    Return the record of operations (conversion, division, test for a negligible term, conversion to
    a ball) that run a recurrence in the complex balls of ``field``.
    """
    small = RBF(_NEGLIGIBLE) >> field.precision()
    return _Arithmetic(field, truediv, lambda c: not c.below_abs() > small, field)


def _with_weight(relations: Sequence[Relation], size: int, weight: Rational) -> list[Relation]:
    """
    Return the relations of a system after the functions of its right side, which are the unknowns
    from the index ``size`` on, have been multiplied by the weight.
    """
    own = [
        {term: a if term.unknown < size else a * ~weight for term, a in row.items()}
        for row in relations[:size]
    ]
    return [*own, *relations[size:]]


class TaylorStep:
    """
    One Taylor step of a system, from the centre of a disc to ``centre + scale``.

    EXAMPLES::

        sage: from sage_klein.dfinite.values.growth import disc_at
        sage: from sage_klein.dfinite.values.points import GAUSSIAN
        sage: from sage_klein.dfinite.values.system import System, DerivativeTerm
        sage: from sage_klein.dfinite.values.taylor_step import TaylorStep
        sage: one = QQ['x'](1)
        sage: growth = System([{DerivativeTerm(0, 1): one, DerivativeTerm(0, 0): -one}])
        sage: disc = disc_at(growth, GAUSSIAN(0), CBF, 1)
        sage: TaylorStep(growth, disc, GAUSSIAN(1), CBF).transition()
        [[2.71828182845904... +/- ...e-16]]
    """

    def __init__(self, system: System, disc: Disc, scale: ExactPoint, field: Parent) -> None:
        """
        Prepare the Taylor step of the system from the centre of the disc to ``centre + scale``,
        where ``|scale|`` is at most the radius, for results in the ball field ``field``.

        This finds the recurrences for the Taylor coefficients, and the bound on the growth of
        solutions.
        """
        self._system, self._field, self._order = system, field, max(system.orders)
        # These bits only make the result about as good as the field. No bound rests on them.
        shortness = max(binary_exponent(disc.radius / modulus_of(scale)), 0)
        bits = field.precision() * 9 // 8 + 96 + (self._order - 1) * (shortness + 10)
        self._working = working = ComplexBallField(-(-bits // 64) * 64)
        relations = system.around(disc.centre, scale, working)
        growth = Bounds(relations, system.highest, system.size).within(QQ.one())
        if growth is None:
            raise InsufficientPrecision
        self._rate, self._centre, self._scale = growth.rate, disc.centre, working(scale)
        relations = _with_weight(relations, system.size, growth.weight)
        self._units = [
            self._scale**k if unknown < system.size else working(growth.weight)
            for unknown, k in system.components
        ]
        self._is_exact = relations[0][system.highest[0]].base_ring() is QQ
        self._is_real = self._is_exact or all(
            c.imag().is_zero() for row in relations for a in row.values() for c in a.list()
        )
        self._relations, self._weight, self._exact_scale = relations, growth.weight, scale

    @cached_property
    def _recurrences(self) -> TaylorRecurrences:
        """Return the recurrences for the Taylor coefficients, over QQ or over balls."""
        return TaylorRecurrences(self._relations, self._system.orders)

    def _recurrences_of_parts(self) -> TaylorRecurrences:
        """
        Return the recurrences over QQ for the real and the imaginary parts of the Taylor
        coefficients. The system must be over QQ.
        """
        relations = real_relations(self._system, self._centre, self._exact_scale)
        relations = _with_weight(relations, 2 * self._system.size, self._weight)
        return TaylorRecurrences(relations, [k for k in self._system.orders for _ in range(2)])

    def _run(
        self,
        recurrences: TaylorRecurrences,
        starts: Sequence[Sequence[Element]],
        numbers: _Arithmetic,
        take: Callable[[int, list[list[Element]]], None],
    ) -> RealBall:
        """
        Run the recurrences from each vector of initial values in ``starts`` until the Taylor
        coefficients are negligible, pass them to ``take`` in batches, and return the error bound.

        ``numbers`` is the arithmetic. ``take`` gets the number n of a stage, and for each series
        the terms from that stage on, with those of the unknowns in turn. At the stage n, the power
        of t is n plus the unknown's order. The bound is derived at the top of this file.
        """
        zero, divide = numbers.lift(0), numbers.divide
        windows = [recurrences.window(start, zero) for start in starts]
        factors, n = recurrences.factors(numbers.lift), 0
        while not (n and all(numbers.is_negligible(c) for window in windows for c in window)):
            stages = list(islice(factors, min(16 + n // 8, 256)))
            batches: list[list[Element]] = [[] for _ in windows]
            for window, batch in zip(windows, batches):
                for stage in stages:
                    new = [divide(sum(map(mul, row, window), zero), row[-1]) for row in stage]
                    window.extendleft(reversed(new))
                    batch += new
            take(n, batches)
            n += len(stages)
        count = n + self._order
        needed = RBF.sum(modulus_bound(numbers.ball(c)) for window in windows for c in window)
        rounding = RBF(2 * count) >> self._working.precision()
        return (
            4 * self._rate.max(RBF(count)) ** self._order * (rounding + needed) * self._rate.exp()
        )

    def transition(self) -> Matrix:
        """
        Return the transition matrix of this step, a matrix of balls that maps the vector of initial
        values at the centre to that at the end of the step.

        The series of a basis of solutions are summed at ``t = 1``, in fixed-point arithmetic if the
        system is rational. Off the real line, their real and imaginary parts are then two series.
        """
        working, relations = self._working, self._system.relations
        is_rational = all(a.base_ring() is QQ for row in relations for a in row.values())
        parts = 2 if is_rational and not self._is_exact else 1
        recurrences = self._recurrences_of_parts() if parts == 2 else self._recurrences
        components, orders = recurrences.components, recurrences.orders
        numbers = _fixed_point(working) if is_rational else _balls(working)
        one = numbers.lift(1 << working.precision() if is_rational else 1)
        basis = [DerivativeTerm(parts * u, n) for u, n in self._system.components]
        starts = [[one * int(term == own) for term in components] for own in basis]
        # At t = 1 the k-th Taylor coefficient of t^n is the binomial coefficient.
        sums = [[one * (comb(n, k) if u == v else 0) for v, k in components] for u, n in basis]

        def take(stage: int, batches: list[list[Element]]) -> None:
            """
            Add a batch of Taylor coefficients of each basis solution, beginning at the index
            ``stage``, to the sums that give its initial values at ``t = 1``.
            """
            stages = range(stage, stage + len(batches[0]) // len(orders))
            for position, (u, k) in enumerate(components):
                weights = [numbers.lift(comb(n + orders[u], k)) for n in stages] if k else None
                for column, batch in zip(sums, batches):
                    terms = batch[u :: len(orders)]
                    column[position] = sum(
                        map(mul, weights, terms) if weights else terms, column[position]
                    )

        error = self._run(recurrences, starts, numbers, take)
        result, size = matrix(self._field, len(basis), len(basis)), parts * self._system.size
        for (i, target), (j, source) in product(enumerate(basis), repeat=2):
            if source.unknown >= size or target.unknown < size:  # The right side is free of y.
                entry = numbers.ball(sums[j][position := components.index(target)])
                if parts == 2:
                    imaginary = sums[j][position + orders[target.unknown]]
                    entry += numbers.ball(imaginary) * working.gen(0)
                entry = widened(entry, error, self._is_real)
                result[i, j] = entry * self._units[j] / self._units[i]
        return result

    def expansion(self, initial_values: Sequence[ComplexBall]) -> TaylorModel:
        """
        Return the Taylor polynomial with error bound of the solution that has these initial values
        at the centre, valid in the disc whose radius is the length of this step.
        """
        working, orders = self._working, self._system.orders
        start = [working(c) * unit for c, unit in zip(initial_values, self._units)]
        if not all(map(is_finite, start)):
            raise InsufficientPrecision
        size = working(RBF.sum(map(modulus_bound, start)).upper())
        unknowns, ring = range(self._system.size), working["t"]
        if size.is_zero():
            zeros = [ring.zero() for _ in unknowns[1:]]
            return TaylorModel(self._centre, self._scale, ring.zero(), RBF.zero(), True, zeros)
        start = [c / size for c in start]
        series = [start[u * orders[0] : (u + 1) * orders[0]] for u in unknowns]

        def take(_: int, batches: list[list[Element]]) -> None:
            """Append a batch of Taylor coefficients to the series of the solution's unknowns."""
            for u, terms in enumerate(series):
                terms.extend(batches[0][u :: len(orders)])

        error = self._run(self._recurrences, [start], _balls(working), take)
        is_real = self._is_real and all(c.imag().is_zero() for c in start)
        first, *further = (ring(terms) * size for terms in series)
        return TaylorModel(
            self._centre, self._scale, first, error * modulus_bound(size), is_real, further
        )
