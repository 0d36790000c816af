"""Coupled linear differential equations of any order, with their given values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression

from ...dfinite.initial_values import GivenValue
from ...dfinite.values.system import DerivativeTerm
from ...symbolic.special.unevaluated import free_variables
from ...symbolic.symbols import name_of


class ValueOfUnknown(NamedTuple):
    """The condition that a derivative of the unknown of some index has a value at a point."""

    unknown: int
    order: int
    point: Expression
    value: Expression

    @property
    def term(self) -> DerivativeTerm:
        """Return the derivative whose value this condition gives."""
        return DerivativeTerm(self.unknown, self.order)

    @property
    def of_one_equation(self) -> GivenValue:
        """Return this condition without the index of its unknown."""
        return GivenValue(self.order, self.point, self.value)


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

    @property
    def parameters(self) -> set[str]:
        """Return the names of the symbols other than the variable in these equations and values."""
        coefficients = (c for side in self.left_sides for c in side.values())
        given = (part for value in self.values for part in (value.point, value.value))
        names = map(free_variables, (*coefficients, *self.right_sides, *given))
        return set().union(*names) - {name_of(self.variable)}

    def mapped(self, change: Callable[[Expression], Expression]) -> CoupledEquations:
        """Return these equations with a function applied to each coefficient, side and value."""
        sides = ({term: change(c) for term, c in side.items()} for side in self.left_sides)
        return self._replace(
            left_sides=[
                {t: c for t, c in side.items() if not c.is_trivial_zero()} for side in sides
            ],
            right_sides=list(map(change, self.right_sides)),
            values=[
                ValueOfUnknown(u, k, point if point.is_infinity() else change(point), change(value))
                for u, k, point, value in self.values
            ],
        )


def single_equation(
    unknown: str,
    variable: Expression,
    coefficients: Sequence[Expression],
    right: Expression,
    values: Sequence[GivenValue],
) -> CoupledEquations:
    """Return ``sum(coefficients[k] * y^(k)) = right`` with its given values as a system of one."""
    left = {DerivativeTerm(0, k): a for k, a in enumerate(coefficients) if not a.is_trivial_zero()}
    given = [ValueOfUnknown(0, *value) for value in values]
    return CoupledEquations([unknown], variable, [left], [right], given)
