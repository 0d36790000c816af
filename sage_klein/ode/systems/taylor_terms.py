"""The exact values and Taylor coefficients of formulas and linear forms at an ordinary point."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError, brief
from ...operators.wronskians import jet
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.simplify.collecting import collected
from .first_order import FirstOrderSystem, LinearForm


def value_of(formula: Expression, x: Expression, point: Expression) -> Expression:
    """Return a formula's value at a point, or raise an ``InputError`` if it has none."""
    value = value_at_point(formula, x, point)
    value = value_at_point(collected(formula, x), x, point) if value is None else value
    if value is None:
        raise InputError(f"{brief(formula)} has no value at {brief(point)}; choose another point")
    return value


def value_of_form(
    system: FirstOrderSystem, form: LinearForm, point: Expression, state: Sequence[Expression]
) -> Expression:
    """Return the value of a linear form at a point where the state vector is known."""
    x, weights = system.variable, map(system.field.expression, form.row)
    return value_of(form.offset, x, point) + SR.sum(
        value_of(weight, x, point) * entry for weight, entry in zip(weights, state)
    )


def terms_at_ordinary_point(
    system: FirstOrderSystem,
    form: LinearForm,
    point: Expression,
    state: Sequence[Expression],
    count: int,
) -> list[Expression]:
    """Return the first Taylor coefficients of a linear form where the state vector is known."""
    terms = []
    for k in range(count):
        form = system.derivative(form) if k else form
        terms.append((value_of_form(system, form, point, state) / factorial(k)).expand())
    return terms


def taylor_terms(f: Expression, x: Expression, point: Expression, count: int) -> list[Expression]:
    """Return the first Taylor coefficients of a formula at a point."""
    return [value_of(g, x, point) / factorial(k) for k, g in enumerate(jet(f, x, count))]
