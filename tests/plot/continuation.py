r"""
The permutation triple of a Belyi map, by certified continuation.

A branch of the inverse map is univalent on any disc of radius R that avoids Z = 0 and 1. By
Koebe's quarter theorem, a point within ``R / (4 |psi'(x)|)`` of x lies on the sheet of x. So
balls for psi and psi' at single points certify each step.
"""

import cmath
from contextlib import suppress
from math import pi

from sage.all import QQ, ComplexBallField, ComplexField, Permutation

# The paths keep 1/2 away from 0 and 1, and psi(x) stays within the tolerance of their nodes.
_TOLERANCE, _KOEBE = QQ((1, 100)), QQ((48, 100)) / 4


def _circle(centre, start, steps, sense):
    turns = (cmath.exp(2j * pi * sense * k / steps) for k in range(1, steps + 1))
    return [centre + (start - centre) * turn for turn in turns]


_STEM = [0.5 + k / 16 * 1j for k in range(17)]
_LOOPS = (
    _circle(0, 0.5, 48, 1),
    _circle(1, 0.5, 48, 1),
    _STEM[1:] + _circle(0.5, _STEM[-1], 96, -1) + _STEM[-2::-1],
)


class NumericalMap:
    """A map over QQ, evaluated in balls of one precision."""

    def __init__(self, psi, precision):
        self.field = ComplexBallField(precision)
        self._psi, self._constant = psi, self.field(psi.constant)
        self._factors = [
            (f.change_ring(self.field), f.derivative().change_ring(self.field), k)
            for f, k in psi.factors
        ]

    def __call__(self, x):
        """The value and the derivative."""
        value, logarithmic = self._constant, self.field.zero()
        for f, derivative, k in self._factors:
            at_x = f(x)
            value, logarithmic = value * at_x**k, logarithmic + k * derivative(x) / at_x
        return value, value * logarithmic

    def roots(self, polynomial):
        """Approximate roots of a squarefree polynomial."""
        found = polynomial.roots(ComplexField(self.field.precision()), multiplicities=False)
        return [self.field(root) for root in found]

    def midpoints(self):
        """The approximate fibre above Z = 1/2: one point on each edge of the dessin."""
        return self.roots(2 * self._psi.numerator() - self._psi.denominator())

    def towards(self, x, at_x, z):
        """Two of Newton's steps to ``psi = z``."""
        x = (x + (z - at_x[0]) / at_x[1]).squash()
        value, derivative = self(x)
        return (x + (z - value) / derivative).squash()


class _TooCoarse(Exception):
    """The balls are too wide to certify a step."""


def _continued(psi, x, loop):
    at_x = psi(x)
    for z in loop:
        y = psi.towards(x, at_x, z)
        at_y = psi(y)
        if not (abs((y - x) * at_x[1]) < _KOEBE and abs(at_y[0] - z) < _TOLERANCE):
            raise _TooCoarse
        x, at_x = y, at_y
    return x


def _triple(psi, degree):
    starts = [(x, *psi(x)) for x in psi.midpoints()]

    def sheet_of(y):
        # Two points of one sheet above the tolerance disc are closer than half of Koebe's radius.
        near = [
            i for i, (x, _, slope) in enumerate(starts) if not abs((y - x) * slope) > _KOEBE / 2
        ]
        if len(near) != 1:
            raise _TooCoarse
        return near[0]

    on_fibre = all(abs(2 * value - 1) < 2 * _TOLERANCE for _, value, _ in starts)
    if (
        len(starts) != degree
        or not on_fibre
        or any(sheet_of(s[0]) != i for i, s in enumerate(starts))
    ):
        raise _TooCoarse
    loops = [[psi.field(z.real, z.imag) for z in loop] for loop in _LOOPS]
    return [
        Permutation([1 + sheet_of(_continued(psi, x, loop)) for x, _, _ in starts])
        for loop in loops
    ]


def continued_monodromy(psi):
    """The permutations around Z = 0, 1, oo."""
    for doubling in range(8):
        with suppress(_TooCoarse):
            return _triple(NumericalMap(psi, (64 + 2 * psi.degree()) << doubling), psi.degree())
    raise ArithmeticError("the continuation needs more precision")
