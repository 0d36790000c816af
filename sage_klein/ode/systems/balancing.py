"""
Balancing the matrix of a system by Osborne's method. The steps along a path are as short as its
largest row demands.
"""

from __future__ import annotations

from sage.rings.complex_arb import CBF
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealNumber
from sage.symbolic.expression import Expression

from ...dfinite.values.evaluation import ball_of
from ...symbolic.balls.enclosures import Enclosures, is_finite
from ...symbolic.domains.real_line import GENERIC
from ...symbolic.symbols import name_of
from .first_order import FirstOrderSystem

_SWEEPS = 8
_Sizes = list[list[RealNumber]]


def _sizes_at(system: FirstOrderSystem, point: Expression) -> _Sizes:
    """Return the moduli of the entries of a system's matrix at a point, with 0 for a pole."""
    balls = Enclosures(CBF, {name_of(system.variable): ball_of(point, CBF)})
    rows = ([balls(entry) for entry in row] for row in system.entries)
    return [[abs(c).mid() if is_finite(c) else RR.zero() for c in row] for row in rows]


def _scales(sizes: _Sizes) -> list[Rational]:
    """Return powers of 2 for the unknowns that make each row about as large as its column."""
    scales, indices = [QQ.one()] * len(sizes), range(len(sizes))
    for i in list(indices) * _SWEEPS:
        row = RR(1) + sum(sizes[i][j] * scales[j] / scales[i] for j in indices if j != i)
        column = RR(1) + sum(sizes[j][i] * scales[i] / scales[j] for j in indices if j != i)
        scales[i] *= QQ(2) ** int((row / column).log2() / 2)
    return scales


def balancing_scales(system: FirstOrderSystem, point: Expression) -> list[Rational]:
    """
    Return powers of 2 by which the entries of the state vector are divided, so that near a point
    each row of the matrix is about as large as its column.
    """
    return _scales(_sizes_at(system, point + GENERIC))


def balanced_size(system: FirstOrderSystem, point: Expression) -> RealNumber:
    """Return the largest entry of a system's balanced matrix at some samples around a point."""
    scales = balancing_scales(system, point)
    samples = (_sizes_at(system, point + k * GENERIC) for k in (1, 4, -4))
    return max(
        size * t / s
        for sizes in samples
        for row, s in zip(sizes, scales)
        for size, t in zip(row, scales)
    )
