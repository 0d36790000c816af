"""The power series of a 2F1 at a rational function that vanishes at 0."""

from __future__ import annotations

from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.polynomials import rational_degree
from ..algebra.recurrences import images_of_powers
from ..algebra.rings import RationalFunction, Triple
from ..hypergeometric.equation import coefficients_at
from ..hypergeometric.series import series


def _by_composition(parameters: Triple, z: RationalFunction, n: int) -> list[Rational]:
    top, bottom = z.numerator(), z.denominator()
    outer = series(parameters, -(-n // top.valuation()))
    if bottom == 1 and top.is_term():
        return list(outer(top).truncate(n).padded_list(n))
    ring = PowerSeriesRing(QQ, "t")
    inner = ring(top.list(), n + 1) / ring(bottom.list(), n + 1)
    return list(ring(ring(outer.list())(inner)).add_bigoh(n).padded_list(n))


def series_at(parameters: Triple, z: RationalFunction, n: int) -> list[Rational]:
    """The first n coefficients. A long series comes from the recurrence of its equation."""
    a, b, c = parameters
    second = z.numerator().valuation() * (1 - c)  # the other exponent, where the recurrence fails
    known = int(second) + 1 if second > 0 and second.denominator() == 1 else 1
    if n < max(20 * rational_degree(z), known) or (
        z.denominator() == 1 and z.numerator().is_term()
    ):
        return _by_composition(parameters, z, n)
    rows = list(images_of_powers(coefficients_at((a, b), c, z))[1])
    terms = _by_composition(parameters, z, known)
    for m in range(known, n):
        lead, *others = (row(m - d) for d, row in enumerate(rows[: m + 1]))
        terms.append(-QQ.sum(r * terms[m - d] for d, r in enumerate(others, 1) if r) / lead)
    return terms
