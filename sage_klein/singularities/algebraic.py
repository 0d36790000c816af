"""
The coefficients of an algebraic function at a point, from its minimal polynomial.

Each term of its Puiseux series is a root of a polynomial that the earlier terms determine, and a
ball for the term says which root. So the path matters only through the balls.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from sage.arith.functions import lcm
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..dfinite.algebraic import AlgebraicSeries
from ..dfinite.function import DFinite
from ..dfinite.guessing import as_algebraic_series
from ..dfinite.singular.basis import LocalBasis
from ..symbolic.trees import as_fraction
from .candidates import NoUniqueCandidate
from .point_field import PointField
from .radicals import short_expression

# The numbers of terms from which polynomials are guessed, first of degree 2 and then of any.
_FEW, _MANY = 50, 150
_DEGREE, _MAX_DEGREE = 6, 12  # that is always tried, and that is tried for a high order
_MAX_TERMS = 120  # of the Puiseux series


@lru_cache(maxsize=8)
def minimal_polynomial(function: DFinite) -> Polynomial | None:
    """
    Return the proved minimal polynomial in F over ``QQ[x]`` of a function, or ``None`` if its
    point or its series there is not over QQ, or a short search finds none.
    """
    if (start := as_fraction(function.point)) is None or (
        series := function.over_rationals
    ) is None:
        return None
    root: AlgebraicSeries | None
    if series.is_zero():
        root = AlgebraicSeries.of_rational_function(0 / series.operator.leading)
    elif series.operator.order:
        highest = min(max(_DEGREE, series.operator.order + 1), _MAX_DEGREE)
        root = as_algebraic_series(series, [1, 2], _FEW) or as_algebraic_series(
            series, range(1, highest + 1), _MANY
        )
    else:
        root = AlgebraicSeries.of_rational_function(series.right_side / series.operator.leading)
    if root is None:
        return None
    return root.polynomial.map_coefficients(lambda row: row(row.parent().gen() - start))


def _term_in_balls(
    basis: LocalBasis, balls: Sequence[ComplexBall], exponent: Rational
) -> ComplexBall:
    """Return a ball for the coefficient of a power of t in a combination of a basis."""
    field, sign = balls[0].parent(), basis.step
    total = field.zero()
    for index, (first, logarithms) in enumerate(basis.monomials):
        gap = as_fraction(sign * (exponent - first))
        if gap == 0 and not logarithms:
            return balls[index]
        if gap is not None and gap > 0 and gap.is_integer():
            total += balls[index] * sum(basis.terms(index, int(gap) + 1, field)[int(gap)][:1])
    return total


def _at_point(
    polynomial: Polynomial, basis: LocalBasis, root: int, first: int
) -> tuple[PointField, list[Polynomial]]:
    """
    Return a field with the point and the unit of a basis, and the coefficients of 1, w, w^2, ... in
    the polynomial P(x, F) at ``F = s^first w``, up to a power of s. They are polynomials in s, the
    root of t or, at infinity, of 1/t.
    """
    numbers, unit, _ = PointField.of_basis(basis)
    s, rows = numbers.field["s"].gen(), polynomial.list()
    if basis.is_at_infinity:
        degree = max(row.degree() for row in rows)
        rows = [s.parent()(row.reverse(degree)(s**root / unit)) for row in rows]
    else:
        rows = [s.parent()(row(numbers.point + unit * s**root)) for row in rows]
    least = min(0, first * polynomial.degree())
    return numbers, [row.shift(k * first - least) for k, row in enumerate(rows)]


def algebraic_coefficients(
    polynomial: Polynomial, basis: LocalBasis, balls: Sequence[ComplexBall], wanted: Sequence[int]
) -> Iterator[tuple[int, Expression]]:
    """
    Yield the wanted indices with the coefficients of a root of the polynomial P(x, F) in a basis,
    the most singular one first. The root is that branch whose coefficients lie in the balls. Raise
    ``NoUniqueCandidate`` where these do not tell the branches apart.

    EXAMPLES:

    Catalan's series is ``2 - 2 sqrt(t) + ...`` for ``t = 1 - 4x``::

        sage: from sage_klein.dfinite.algebraic import operator_of_roots
        sage: from sage_klein.dfinite.singular.basis import LocalBasis
        sage: from sage_klein.singularities.algebraic import algebraic_coefficients
        sage: x = polygen(QQ, 'x'); F = polygen(x.parent(), 'F'); P = x*F^2 - F + 1
        sage: basis = LocalBasis(operator_of_roots(P), SR(1/4), SR(-1/4))
        sage: balls = [CBF(2.1).add_error(1), CBF(-1.9).add_error(1)]
        sage: dict(algebraic_coefficients(P, basis, balls, [0, 1]))
        {0: 2, 1: -2}
    """
    sign = basis.step
    fractions = (None if j else as_fraction(sign * e) for e, j in basis.monomials)
    exponents = {index: e for index, e in enumerate(fractions) if e is not None}
    yield from ((index, SR.zero()) for index in wanted if index not in exponents)
    root = int(lcm([1, *(e.denominator() for e in exponents.values())]))
    if not (indices := {int(root * exponents[i]): i for i in wanted if i in exponents}):
        return
    first = int(root * min(exponents.values()))
    numbers, rows = _at_point(polynomial, basis, root, first)
    for k in range(first, max(indices) + 1):
        if k - first > _MAX_TERMS:
            raise NoUniqueCandidate
        lowest = min(row.valuation() for row in rows if row)
        rows = [row.shift(-lowest) for row in rows]
        near = partial(_term_in_balls, basis, balls, QQ((sign * k, root)))
        leading = numbers.field["w"]([row[0] for row in rows])
        larger, term, include = numbers.with_root(leading, near)
        if k in indices:
            yield indices[k], short_expression(larger, term)
        if k < max(indices):
            ring = larger.field["s"]
            if larger is not numbers:
                numbers, rows = larger, [ring(list(map(include, row.list()))) for row in rows]
            rows = ring["w"](rows)(ring["w"]([term, ring.gen()])).list()
