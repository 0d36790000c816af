"""
Bounds on the growth of solutions in a disc, and the discs in which they grow slowly enough for one
Taylor step.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.rings.complex_arb import CBF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall

from ...algebra.rings import Parent
from .points import (
    GAUSSIAN,
    ExactPoint,
    InsufficientPrecision,
    binary_exponent,
    modulus_of,
    power_of_two,
)
from .system import DerivativeTerm, Relation, System

_SIZES = CBF["t"]


def majorant(polynomial: Polynomial) -> Polynomial:
    """
    Return the polynomial whose coefficients are balls for the moduli of those of the given one. Its
    value at a radius bounds the given polynomial in the disc of that radius.
    """
    return _SIZES([abs(CBF(c)) for c in polynomial.list()])


class GrowthBound(NamedTuple):
    """
    A bound on the growth of solutions in the unit disc: the largest ``|u^(k)| / rate^k`` over the
    components of the vector of initial values grows at most by the factor ``e^rate``.

    The functions of the right side are multiplied by ``weight`` in this norm, since a large right
    side does not mean fast growth.
    """

    rate: RealBall  # M
    weight: Rational  # a power of 2


def _rate(sizes: dict[int, RealBall]) -> RealBall:
    """Return an exact ball for a number M with ``sum(sizes[k] / M^k) <= 1``."""
    roots = [RBF(size.upper()) ** QQ((1, k)) for k, size in sizes.items() if not size.is_zero()]
    return RBF(min(RBF.sum(roots).upper(), 2 * max((root.upper() for root in roots), default=0)))


class Bounds:
    """Majorants around 0 for the coefficients of a system of differential equations."""

    def __init__(
        self, relations: Sequence[Relation], highest: Sequence[DerivativeTerm], size: int = 1
    ) -> None:
        """
        Compute majorants for the coefficients of the differential equations ``relations``, whose
        highest derivatives are ``highest``. The unknowns from the index ``size`` on belong to the
        right side. Raise an error unless balls show that 0 is ordinary.
        """
        self._highest, self._size = highest, size
        self._majorants = [{term: majorant(a) for term, a in row.items()} for row in relations]
        self._leading = [row[term][0].real() for row, term in zip(self._majorants, highest)]
        if not all(size.accuracy() > 10 and size > 0 for size in self._leading):
            raise InsufficientPrecision

    def within(self, radius: Rational) -> GrowthBound | None:
        """
        Return a bound ``exp(rate)`` on the growth of the system's solutions in the disc of this
        radius around 0, as the record of that rate and of the weight that the right side has in the
        norm; or ``None`` if a leading coefficient may change there by half its size.

        EXAMPLES:

        In the disc of radius 2 the solutions of ``y' = 3y`` grow like ``exp(6t)``, and the bound
        has twice that rate::

            sage: from sage_klein.dfinite.values.growth import Bounds
            sage: from sage_klein.dfinite.values.system import DerivativeTerm
            sage: one, y, dy = QQ['x'](1), DerivativeTerm(0, 0), DerivativeTerm(0, 1)
            sage: Bounds([{dy: one, y: -3*one}], [dy]).within(2).rate == 12
            True
        """
        rows, h = [], CBF(radius)
        for row, highest, leading in zip(self._majorants, self._highest, self._leading):
            if not 2 * row[highest](h).real() < 3 * leading:
                return None
            sizes: dict[int, RealBall] = {}
            right_side = RBF.zero()
            for term, a in row.items():
                if gap := highest.order - term.order:
                    size = 2 * (a(h) * h**gap).real() / leading
                    if term.unknown >= self._size > highest.unknown:
                        right_side += size
                    else:
                        sizes[gap] = sizes.get(gap, 0) + size
            rows.append((highest.order, sizes, right_side))
        largest = max(right_side.upper() for _, _, right_side in rows).exact_rational()
        weight = power_of_two(binary_exponent(largest) + 1) if largest else QQ.one()
        rates = [RBF(1)]
        for order, sizes, right_side in rows:
            rates.append(_rate({**sizes, order: sizes.get(order, 0) + right_side / weight}))
        return GrowthBound(max(rates, key=RealBall.upper), weight)


def largest_radius(fits: Callable[[Rational], bool], guess: Rational, cap: Rational) -> Rational:
    """
    Return the largest power of 2, at most ``cap``, for which ``fits(radius)`` is true, searching
    from the power of 2 ``guess``. All small enough radii must fit.
    """
    radius, stride = min(guess, cap), 2
    while not fits(radius):
        radius, stride = radius / stride, stride**2
    while 2 * radius <= cap and fits(2 * radius):
        radius *= 2
    return radius


class Disc(NamedTuple):
    """
    A disc in which a system's solutions are analytic, and the error of a Taylor step can be
    bounded.
    """

    centre: ExactPoint
    radius: Rational

    def contains(self, point: ExactPoint) -> bool:
        """
        Return whether the exact point lies in this disc, with a margin of an eighth of the radius.
        """
        return bool(64 * (point - self.centre).norm() <= 49 * self.radius**2)


def disc_at(system: System, centre: ExactPoint, field: Parent, guess: Rational) -> Disc:
    """
    Return a disc around the ordinary point ``centre`` in which the solutions of the system grow
    slowly enough for one Taylor step. The search for its radius starts from ``guess``.

    The more precision the ball field has, the faster the solutions may grow, since longer steps
    then pay.
    """
    bounds = Bounds(system.around(centre, GAUSSIAN.one(), field), system.highest, system.size)
    fastest = 16 + field.precision() // 24

    def fits(radius: Rational) -> bool:
        """
        Return whether the growth of the solutions in the disc of this radius is bounded and slow
        enough.
        """
        growth = bounds.within(radius)
        return growth is not None and bool(growth.rate < fastest)

    cap = power_of_two(binary_exponent(1 + modulus_of(centre)) + 1)
    return Disc(centre, largest_radius(fits, guess, cap))
