"""
Inhomogeneous equations as a homogeneous system, together with the equations of the functions on
their right sides.

One homogeneous equation for the solution would be singular at further points, such as the zeros of
the right side. This system is not.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sage.misc.cachefunc import cached_method
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ...algebra.constants import irreducible_factors
from ...algebra.rings import Parent
from ...symbolic.ball_polynomials import in_balls
from .points import ExactPoint, InsufficientPrecision


class DerivativeTerm(NamedTuple):
    """The derivative of a given order of one unknown of a system, which is given by its index."""

    unknown: int
    order: int


Relation = Mapping[DerivativeTerm, Polynomial]  # the sum of the terms with these coefficients is 0


class System:
    """
    A system of linear differential equations, with one relation for each unknown.

    The relation gives the unknown's highest derivative in terms of derivatives of lower order. The
    vector of initial values at a point is the column of the Taylor coefficients that belong to the
    derivatives in ``self.components``. The first ``size`` unknowns, which have the same order, are
    the solution. The others are the functions on the right side, and do not depend on it.

    EXAMPLES:

    The equation ``x y'' = f`` with ``f' = f``::

        sage: from sage_klein.dfinite.values.system import System, DerivativeTerm
        sage: x = polygen(QQ, 'x'); one = x^0
        sage: of_y = {DerivativeTerm(0, 2): x, DerivativeTerm(1, 0): -one}
        sage: of_f = {DerivativeTerm(1, 1): one, DerivativeTerm(1, 0): -one}
        sage: system = System([of_y, of_f]); system.orders, system.singular_points(CBF)
        ([2, 1], [0])
    """

    def __init__(
        self, relations: Sequence[Relation], avoided: Sequence[Polynomial] = (), size: int = 1
    ) -> None:
        """
        Build a system of linear differential equations from one relation for each unknown, a
        mapping from derivatives to their polynomial coefficients. The roots of ``avoided`` count as
        singular too, and the solution consists of the first ``size`` unknowns.
        """
        self.size = size
        self.relations = [{term: a for term, a in row.items() if a} for row in relations]
        self.orders = [
            max(term.order for term in row if term.unknown == u)
            for u, row in enumerate(self.relations)
        ]
        self.highest = [DerivativeTerm(u, order) for u, order in enumerate(self.orders)]
        self.components = [
            DerivativeTerm(u, k) for u, order in enumerate(self.orders) for k in range(order)
        ]
        leading = [row[term] for row, term in zip(self.relations, self.highest)]
        factors = (f for a in (*leading, *avoided) for f, _ in irreducible_factors(a))
        self.places: list[Polynomial] = []
        for factor in factors:
            if factor not in self.places:
                self.places.append(factor)
        self._is_rational = leading[0].base_ring() is QQ

    @cached_method
    def _in_balls(self, field: Parent) -> list[Relation]:
        """
        Return the relations of this system with their coefficients as polynomials over the ball
        field.
        """
        return [{term: in_balls(a, field) for term, a in row.items()} for row in self.relations]

    def around(self, centre: ExactPoint, scale: ExactPoint, field: Parent) -> list[Relation]:
        """
        Return the relations of this system in the variable t with ``x = centre + scale*t``: over QQ
        if all numbers are rational, and otherwise over the ball field.
        """
        if self._is_rational and not (centre[1] or scale[1]):
            relations, centre, scale = self.relations, centre[0], scale[0]
        else:
            relations, centre, scale = self._in_balls(field), field(centre), field(scale)
        x = relations[0][self.highest[0]].parent()([centre, scale])
        return [
            {term: a(x) * scale ** (order - term.order) for term, a in row.items()}
            for row, order in zip(relations, self.orders)
        ]

    @cached_method
    def singular_points(self, field: Parent) -> list[ComplexBall]:
        """
        Return balls of ``field`` around all finite singular points of this system. If 0 is among
        them, its ball is exact.
        """
        points: list[ComplexBall] = []
        for place in (in_balls(place, field) for place in self.places):
            try:
                is_linear = place.degree() == 1
                points += [-place[0]] if is_linear else place.roots(multiplicities=False)
            except ValueError:  # Arb cannot isolate the roots.
                raise InsufficientPrecision from None
        return points
