"""How far along the real line the formulas for a system's solution are proved to hold."""

from __future__ import annotations

from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.initial_values import Conditions, GivenValue
from ...errors import InputError
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.domains.cuts import singularity_functions
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.symbols import private_symbol
from ...symbolic.trees import distinct
from ..existence_interval import ExistenceInterval
from .first_order import FirstOrderSystem
from .problem import SystemProblem


def generic_sum(formulas: Sequence[Expression]) -> Expression:
    """Return a combination of some formulas that is singular wherever one of them is."""
    return SR.sum(private_symbol(f"_weight{k}") * f for k, f in enumerate(formulas))


def is_analytic_at(system: FirstOrderSystem, point: Expression) -> bool:
    """Return whether no right side of a system is found to have a pole or to branch at a point."""
    x = system.variable
    values = (value_at_point(f, x, point) for f in singularity_functions(system.right_sides, x))
    return not any(value is None or is_zero(value) for value in values)


def existence_from(
    system: FirstOrderSystem, right_sides: Sequence[Expression], points: Sequence[Expression]
) -> ExistenceInterval:
    """
    Return the interval on which a solution exists that has these right sides and runs from the
    first point through the others. Raise an ``InputError`` if a singular point lies between them.
    """
    conditions = Conditions(GivenValue(0, point, SR.zero()) for point in distinct(points))
    return ExistenceInterval(system, generic_sum(right_sides), conditions)


def reaches(
    problem: SystemProblem, index: int, formulas: Sequence[Expression], point: Expression
) -> bool:
    """
    Return whether the solution gets from the start of an interval to a point, and these formulas
    for it hold all the way. That is proved for numbers. Where symbols leave it open it is taken for
    granted, and the formula's domain says so.
    """
    system, start = problem.on_interval(index), problem.start_of(index)
    if not system.is_ordinary(start):
        existence = existence_from(system, system.right_sides, [start])
        return bool(point.variables()) or existence.is_within(generic_sum(formulas), point)
    try:
        existence = existence_from(system, system.right_sides, [start, point])
    except InputError:
        return False
    return existence.continue_between_points(formulas)
