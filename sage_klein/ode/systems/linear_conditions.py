"""The constants that satisfy some linear conditions whose coefficients are expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError, NotFoundError, brief
from ...symbolic.branches.rebuilding import with_values
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.symbols import name_of, new_symbol
from .coefficients import CoefficientField, Row

Substitution = Mapping[str, Expression]  # from the names of symbols to their values


class SolvedConditions(NamedTuple):
    """The general solution of some linear conditions."""

    values: Substitution  # of the determined symbols, in terms of the free ones
    free: list[Expression]
    is_redundant: bool  # whether a condition follows from the others
    multipliers: list[Expression]  # of the elimination; they have a pole where parameters spoil it


def solved_conditions(
    conditions: Sequence[Expression], symbols: Sequence[Expression]
) -> SolvedConditions:
    """
    Solve for the symbols the conditions that some expressions, which are linear in them, vanish.
    The last symbols stay free if possible. Raise an ``InputError`` if there are no such values.

    EXAMPLES::

        sage: from sage_klein.ode.systems.linear_conditions import solved_conditions
        sage: a, b = SR.var('a, b')
        sage: solved_conditions([2*a + pi*b - 1], [a, b])[:2]
        ({'a': -1/2*pi*b + 1/2}, [b])
    """
    field, width = CoefficientField(new_symbol("x")), len(symbols)
    zeros = dict.fromkeys(map(name_of, symbols), SR.zero())
    constants = [with_values(condition, zeros) for condition in conditions]
    rows: list[Row] = [
        [*(field.simplified(condition.derivative(symbol)) for symbol in symbols), *unit]
        for condition, unit in zip(conditions, field.unit_rows(len(conditions)))
    ]
    pivots = field.eliminate(rows, width)
    free = [SR.zero() if k in pivots else symbol for k, symbol in enumerate(symbols)]
    rests = [field.formula_sum(row, [*free, *constants]) for row in rows]
    for rest in (rest for k, rest in enumerate(rests) if k not in pivots.values()):
        if (vanishes := is_zero(rest)) is None:
            raise NotFoundError(f"the given values fit only if {brief(rest, 200)} is 0")
        if not vanishes:
            raise InputError(
                "no solution has all the given values; give one value for each free constant, "
                "at one ordinary point"
            )
    return SolvedConditions(
        {name_of(symbols[column]): -rests[k] for column, k in pivots.items()},
        [symbol for k, symbol in enumerate(symbols) if k not in pivots],
        len(pivots) < len(conditions),
        [weight for k in pivots.values() for weight in rows[k][width:]],
    )
