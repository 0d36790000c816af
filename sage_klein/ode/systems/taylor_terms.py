"""The exact values and Taylor coefficients of formulas and linear forms at an ordinary point."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError, brief
from ...operators.wronskians import jet
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.domains.cuts import has_cuts
from ...symbolic.simplify.collecting import collected
from ...symbolic.simplify.zero_test import is_zero
from .first_order import FirstOrderSystem, LinearForm

_MAX_POLE = 60


def _no_value(formula: Expression, point: Expression) -> str:
    """Return the message for a formula that has no value at a point."""
    return f"{brief(formula)} has no value at {brief(point)}; choose another point"


def _substituted(formula: Expression, x: Expression, point: Expression) -> Expression | None:
    """Return a formula's value at a point by substitution, or ``None`` if that gives none."""
    value = value_at_point(formula, x, point)
    return value_at_point(collected(formula, x), x, point) if value is None else value


def value_of(formula: Expression, x: Expression, point: Expression) -> Expression:
    """
    Return a formula's value at a point, or its limit at a removable pole. Raise an ``InputError``
    if it has neither.
    """
    if (value := _substituted(formula, x, point)) is not None:
        return value
    if has_cuts(formula, x):
        raise InputError(_no_value(formula, point))
    return taylor_terms(formula, x, point, 1)[0]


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


def pole_bound(formulas: Sequence[Expression], x: Expression, point: Expression) -> int:
    """
    Return the least k for which each formula times ``(x - point)^k`` has a value at the point.
    Raise an ``InputError`` if none is found.

    EXAMPLES::

        sage: from sage_klein.ode.systems.taylor_terms import pole_bound
        sage: pole_bound([sin(x)/x, 1/(x^3 - x^2)], x, SR(0))
        2
    """
    order = 0
    for formula in formulas:
        while value_at_point(cleared(formula, x, point, order), x, point) is None:
            if (order := order + 1) > _MAX_POLE:
                raise InputError(_no_value(formula, point))
    return order


def cleared(formula: Expression, x: Expression, point: Expression, order: int) -> Expression:
    """Return a formula times ``(x - point)^order``, with common factors cancelled."""
    return collected(formula * (x - point) ** order, x) if order else formula


def without_zero_terms(
    terms: Sequence[Expression], count: int, point: Expression
) -> list[Expression]:
    """
    Return the Taylor coefficients of a series divided by ``(x - point)^count``, or raise an
    ``InputError`` if that has a pole.
    """
    if not all(map(is_zero, terms[:count])):
        raise InputError(f"the function has a pole at {brief(point)}; choose another point")
    return list(terms[count:])


def taylor_terms(f: Expression, x: Expression, point: Expression, count: int) -> list[Expression]:
    """Return the first Taylor coefficients of a formula at a point, where it may read 0/0."""
    order = pole_bound([f], x, point)
    derivatives = jet(cleared(f, x, point, order), x, count + order)
    terms = []
    for k, derivative in enumerate(derivatives):
        if (value := _substituted(derivative, x, point)) is None:
            raise InputError(_no_value(f, point))
        terms.append(value / factorial(k))
    return without_zero_terms(terms, order, point)
