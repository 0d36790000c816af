"""Coupled linear differential equations of any order, with their given values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression

from ...dfinite.values.system import DerivativeTerm


class ValueOfUnknown(NamedTuple):
    """The condition that a derivative of the unknown of some index has a value at a point."""

    unknown: int
    order: int
    point: Expression
    value: Expression


class CoupledEquations(NamedTuple):
    """
    The equations ``sum(c * derivative for derivative, c in left_sides[k].items()) =
    right_sides[k]``, one for each unknown. All expressions are in the package's own symbols.
    """

    unknowns: Sequence[str]
    variable: Expression
    left_sides: Sequence[Mapping[DerivativeTerm, Expression]]
    right_sides: Sequence[Expression]
    values: Sequence[ValueOfUnknown] = ()

    @property
    def orders(self) -> list[int]:
        """Return for each unknown the order of its highest derivative in these equations."""
        terms = [term for side in self.left_sides for term in side]
        return [
            max((term.order for term in terms if term.unknown == u), default=0)
            for u in range(len(self.unknowns))
        ]
