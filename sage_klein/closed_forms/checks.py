"""Arb's comparison of two expressions at one point. It can refute an identity, not prove one."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..symbolic.balls import Enclosures, is_finite, with_stand_ins
from .region import Region

CHECKED_BITS = 60


def agree(first: Expression, second: Expression, values: Mapping[str, Element]) -> bool | None:
    """Whether they agree to ``CHECKED_BITS`` at the values, or ``None`` if Arb cannot tell."""
    for bits in (256, 1024, 4096):
        field = ComplexBallField(bits)
        balls = Enclosures(
            field, {name: Enclosures(field, {})(SR(v)) for name, v in values.items()}
        )
        u, v = balls(first), balls(second)
        if is_finite(u) and is_finite(v):
            if not u.overlaps(v):
                return False
            if (u - v).rad() * 2**CHECKED_BITS <= max(abs(u).mid(), 2.0**-200):
                return True
        elif bits > 256:
            break
    return None


def is_refuted(first: Expression, second: Expression, region: Region) -> bool:
    """
    Whether Arb finds a difference at the home.

    Where it has no value, functions that it does not know are replaced by one that it does. A
    series at 1 may also need a symbol to be large or negative in order to converge.
    """
    values = region.values()
    if (verdict := agree(first, second, values)) is not None:
        return not verdict
    pair = with_stand_ins(first), with_stand_ins(second)
    moves = ({name: values[name] + shift} for name, shift in product(region.samples, (20, -20)))
    verdicts = (agree(*pair, {**values, **move}) for move in ({}, *moves))
    return next((not verdict for verdict in verdicts if verdict is not None), False)
