"""Reading the initial or boundary values of a system, and the name of one of its unknowns."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence

from sage.structure.element import Vector
from sage.symbolic.expression import Expression

from ..algebra.rings import Element
from ..dfinite.initial_values import GivenValue
from ..errors import InputError, brief
from ..ode.systems.equations import CoupledEquations, ValueOfUnknown
from ..operators.linear_operator import MAX_OPERATOR_ORDER
from ..symbolic.syntax_tree import Node
from .given_values import (
    as_given_value,
    checked_values,
    read_any_point,
    read_finite_point,
    read_value,
)
from .linear_terms import unknown_terms
from .numbers import unwrapped
from .text.equations.matrices import with_plain_matrices
from .text.equations.systems import system_values_in
from .text.grammar import parse
from .text.tree import quoting
from .unknown import read_unknown


def entries_of(given: Element) -> list[Element] | None:
    """
    Return the entries of a list, a vector, or a matrix with one row or column, of any library.
    Return ``None`` for anything else.
    """
    if isinstance(given, Node):
        return list(given.parts) if given.kind == "list" else None
    if isinstance(given, (list, tuple, Vector)):
        return list(given)
    if hasattr(given, "nrows"):
        return list(given.list()) if 1 in given.dimensions() else None
    if len(shape := getattr(given, "shape", ())) == 1 or 1 in shape:
        return list(given.flat if hasattr(given, "ndim") else given)
    return None


def read_unknown_index(unknown: Element, equations: CoupledEquations) -> int:
    """
    Return the index of the user's ``unknown`` among those of the ``equations``. It is given by that
    index, by its name, or as a function of Sage or SymPy.

    EXAMPLES::

        sage: from sage_klein.reading.systems import read_system, read_unknown_index
        sage: equations = read_system("u' = v, v' = u")
        sage: [read_unknown_index(u, equations) for u in (1, 'u', function('v')(x))]
        [1, 0, 1]
    """
    names = list(equations.unknowns)
    if isinstance(unknown, numbers.Integral) and not isinstance(unknown, bool):
        if 0 <= int(unknown) < len(names):
            return int(unknown)
    elif (name := read_unknown(unknown).name) in names:
        return names.index(name)
    raise InputError(
        f"the unknown must be one of {', '.join(names)}, or an index from 0 to {len(names) - 1}, "
        f"not {brief(repr(unknown))}"
    )


def symbolic_condition(relation: Expression, unknowns: Sequence[str]) -> ValueOfUnknown:
    """Return the value that a symbolic ``relation`` such as ``y(0) == 1`` gives to an unknown."""
    given = as_given_value(relation)
    names = [function.name() for _, function, _ in unknown_terms(relation)]
    if given is None or names[0] not in unknowns or set(names[1:]) & set(unknowns):
        raise InputError(
            f"{brief(relation)} is not one value of one of the unknowns {', '.join(unknowns)}"
        )
    return ValueOfUnknown(unknowns.index(names[0]), *given)


def checked_system_values(
    values: Sequence[ValueOfUnknown], equations: CoupledEquations
) -> tuple[ValueOfUnknown, ...]:
    """
    Return the ``values`` sorted by unknown, or raise ``InputError`` if they are too many for the
    ``equations``, are repeated or infinite, or are given at an inexact point.
    """
    most, x = sum(max(order, 1) for order in equations.orders), equations.variable
    if (count := sum(not given.point.is_infinity() for given in values)) > most:
        raise InputError(f"this system takes at most {most} given values, not {count}")
    found = []
    for index in range(len(equations.unknowns)):
        own = [
            GivenValue(order, point if point.is_infinity() else read_finite_point(point, x), value)
            for unknown, order, point, value in values
            if unknown == index
        ]
        found += [ValueOfUnknown(index, *v) for v in checked_values(own, x, MAX_OPERATOR_ORDER)]
    return tuple(found)


def _at_one_point(entries: Sequence[Element], orders: Sequence[int]) -> list[ValueOfUnknown] | None:
    """
    Return the values in ``[x0, [values]]`` or ``[x0, v1, v2, ...]`` for unknowns of these
    ``orders``, or ``None`` if their number does not fit.
    """
    point, *values = entries
    if len(values) == 1 and (inner := entries_of(values[0])) is not None:
        values = inner
    rows = list(map(entries_of, values))
    padded = [max(order, 1) for order in orders]
    if any(row is not None for row in rows):
        lists = [[value] if row is None else row for value, row in zip(values, rows)]
        counts, values = list(map(len, lists)), [value for row in lists for value in row]
        fits = len(counts) == len(orders) and all(
            c in own for c, *own in zip(counts, orders, padded)
        )
    else:
        counts = list(orders) if len(values) == sum(orders) else padded
        if 0 in orders and len(values) == len(orders) and len(values) != sum(orders):
            counts = [1] * len(orders)
        fits = len(values) == sum(counts)
    if not fits or entries_of(point) is not None:
        return None
    places = [(unknown, k) for unknown, count in enumerate(counts) for k in range(count)]
    start = read_any_point(point)
    return [ValueOfUnknown(*place, start, read_value(v)) for place, v in zip(places, values)]


def _from_dictionary(
    ics: Mapping[Element, Element], unknowns: Sequence[str]
) -> list[ValueOfUnknown]:
    """Return the values in a dictionary such as ``{x(0): 1, "y'(0)": 0}``."""
    found = []
    for key, value in ics.items():
        if isinstance(key, str):
            with quoting(key):
                named = system_values_in(f"{key} = 0", unknowns)
        else:
            own = unwrapped(key)
            named = [symbolic_condition(own == 0, unknowns)] if isinstance(own, Expression) else []
        if len(named) != 1:
            raise InputError(
                f"a key of ics must name one value, as {unknowns[0]}(0), not {brief(repr(key))}"
            )
        found.append(named[0]._replace(value=read_value(value)))
    return found


def _values(ics: Element, equations: CoupledEquations) -> list[ValueOfUnknown] | None:
    """Return the unchecked values in the user's ``ics``, or ``None`` if it has no known form."""
    if isinstance(ics, Mapping):
        return _from_dictionary(ics, equations.unknowns)
    if isinstance(ics, str):
        with quoting(ics):
            if {"=", ":"} & set(text := with_plain_matrices(ics)):
                return system_values_in(text, equations.unknowns)
            return _values(parse(text), equations)
    entries = entries_of(ics) or [ics]
    relations = [entry if isinstance(entry, Node) else unwrapped(entry) for entry in entries]
    if all(isinstance(entry, str) and "=" in entry for entry in entries):
        return [given for entry in entries for given in _values(entry, equations) or ()]
    if all(isinstance(entry, Expression) and entry.is_relational() for entry in relations):
        return [symbolic_condition(relation, equations.unknowns) for relation in relations]
    return _at_one_point(entries, equations.orders)


def read_system_values(ics: Element, equations: CoupledEquations) -> tuple[ValueOfUnknown, ...]:
    """
    Return the initial or boundary values in the user's list, dictionary or text ``ics``. Raise
    ``InputError`` unless they suit the coupled ``equations``.

    EXAMPLES:

    Each value has the index of an unknown, the order of a derivative, a point and a number::

        sage: from sage_klein.reading.systems import read_system, read_system_values
        sage: equations = read_system("x'' = y, y' = x")
        sage: [tuple(given) for given in read_system_values([0, [3, 4, 5]], equations)]
        [(0, 0, 0, 3), (0, 1, 0, 4), (1, 0, 0, 5)]
        sage: [tuple(given) for given in read_system_values("y(1) = 2", equations)]
        [(1, 0, 1, 2)]
    """
    if not (values := _values(ics, equations)):
        x, pairs = equations.variable, zip(equations.unknowns, equations.orders)
        wanted = [name + "'" * k + f"({x}0)" for name, order in pairs for k in range(order)]
        raise InputError(
            f"ics must be [{x}0, [{', '.join(wanted)}]], or a text such as "
            f'"{equations.unknowns[0]}(0) = 1", not {brief(repr(ics))}'
        )
    return checked_system_values(values, equations)
