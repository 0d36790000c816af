"""Polynomials in several variables, seen as polynomials in one of them."""

from __future__ import annotations

from sage.libs.pari import pari
from sage.rings.rational import Rational

from .rings import Element


def resultant(first: Element, second: Element, place: int) -> Element:
    """The resultant for one generator, up to a constant. PARI is faster here than Singular."""
    ring = first.parent()
    names = [pari(name) for name in ring.variable_names()]
    a, b = (pari(p * p.denominator()) for p in (first, second))
    return ring(a.polresultant(b, names[place]))


def by_powers(polynomial: Element, place: int) -> dict[int, Element]:
    """The coefficients of the powers of one generator."""
    rows: dict[int, dict[tuple[int, ...], Rational]] = {}
    for powers, c in polynomial.dict().items():
        rows.setdefault(int(powers[place]), {})[
            tuple(k * (i != place) for i, k in enumerate(powers))
        ] = c
    return {k: polynomial.parent()(row) for k, row in rows.items()}
