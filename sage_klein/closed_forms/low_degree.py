"""The roots of a polynomial of degree up to 4, in each of the forms that may turn out real."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sage.functions.trig import arcsin, cos, sin
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import HALF, Element
from ..symbolic.numbers import CUBE_ROOTS_OF_ONE
from ..symbolic.powers import principal_power

# From a coefficient to an expression. It is called for all whose zeros can end a formula's domain.
Write = Callable[[Element], Expression]


def _cubic(p: Element, q: Element, write: Write) -> Iterator[Expression]:
    if p:
        size = principal_power(write(-p / 3), HALF)
        sine = principal_power(write(-27 * q**2 / (4 * p**3)), HALF)
        write(4 * p**3 + 27 * q**2)
        for sign in (1, -1):
            yield sign * 2 * size * sin(arcsin(sine) / 3)
            yield from (sign * 2 * size * cos(arcsin(sine) / 3 + turn * pi / 6) for turn in (1, -1))
    root = principal_power(write(q**2 / 4 + p**3 / 27), HALF)
    for cube in [write(-q / 2) + root, write(-q / 2) - root] if p else [write(-q)]:
        for unit in (*CUBE_ROOTS_OF_ONE, -1):
            u = unit * principal_power(-cube if SR(unit).is_negative() else cube, QQ((1, 3)))
            yield u - write(p / 3) / u


def _quartic(depressed: Polynomial, write: Write) -> Iterator[Expression]:
    """Ferrari's method."""
    r, q, p = depressed.padded_list(3)
    resolvent = depressed.parent()([-(q**2), p**2 - 4 * r, 2 * p, 1])
    factor = min((f for f, _ in resolvent.factor() if f[0]), key=lambda f: f.degree())
    for square in root_formulas(factor, write):
        for s in (principal_power(square, HALF), -principal_power(square, HALF)):
            other = principal_power(-square - 2 * write(p) - 2 * write(q) / s, HALF)
            yield from ((s + other) / 2, (s - other) / 2)


def root_formulas(polynomial: Polynomial, write: Write) -> Iterator[Expression]:
    """Each is a root wherever it is defined, and each root is among them."""
    polynomial, n = polynomial.monic(), polynomial.degree()
    mean = -polynomial[n - 1] / n
    depressed = polynomial(polynomial.parent().gen() + mean)
    if n == 1:
        yield write(mean)
    elif n == 2:
        yield from (
            write(mean) + sign * principal_power(write(-depressed[0]), HALF) for sign in (1, -1)
        )
    elif n <= 4:
        offsets = (
            _cubic(depressed[1], depressed[0], write) if n == 3 else _quartic(depressed, write)
        )
        yield from (write(mean) + offset for offset in offsets)


def real_roots_of(power: Expression, k: int) -> list[Expression]:
    """The real k-th roots, for either sign of the power."""
    if k == 1:
        return [power]
    return [
        sign * principal_power(SR(side * power), QQ((1, k)))
        for side in (1, -1)
        for sign in (1, -1)
        if sign**k == side
    ]
