"""
Reading the initial or boundary values of a solution: the list of Sage's ``desolve``, or conditions
such as y(0) = 1.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence, Set
from operator import eq

from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.infinity import InfinityElement
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..dfinite.initial_values import GivenValue, derivative_name, list_for_order
from ..errors import InputError, brief
from ..symbolic.branches.rebuilding import if_defined, rebuild, with_principal_powers, with_values
from ..symbolic.symbols import in_private_symbols, name_of, private_symbol
from ..symbolic.syntax_tree import Node
from ..symbolic.trees import ExpressionKey, is_exact
from .decimals import float_precision, from_float
from .numbers import read_privately, unwrapped, without_floats
from .text.equations.values import given_values_in
from .text.evaluation.symbolic import symbolic_value
from .text.grammar import parse
from .text.notations.wrappers import without_comments
from .text.tree import quoting


def read_value(value: Element) -> Expression:
    """
    Return an initial or boundary ``value``, given as a number, expression, text or syntax tree, as
    an expression in the package's own symbols. A decimal becomes an exact fraction even if it looks
    rounded, and a ball stays a ball.
    """
    if isinstance(value, str):
        with quoting(value):
            return read_value(parse(value))
    if isinstance(value, Node):
        value = symbolic_value(value, symbol=private_symbol, digits_are_exact=True)
    if float_precision(value := unwrapped(value)) is not None:  # SR would change or refuse some
        value = from_float(value, "the value", digits_are_exact=True)
    return in_private_symbols(
        without_floats(with_principal_powers(SR(value)), "the value", digits_are_exact=True)
    )


def read_any_point(point: Element) -> Expression:
    """
    Return a ``point``, given as a number, expression, text or syntax tree, as an exact expression
    in the package's own symbols, to which the user's assumptions do not apply.
    """
    if isinstance(point, Node):
        point = symbolic_value(point, symbol=private_symbol)
    return read_privately(point, "the point")


def as_given_value(relation: Expression) -> GivenValue | None:
    """
    Return the order of the derivative, the point and the value in a symbolic ``relation`` such as
    ``y(0) == 1``, or ``None`` if it does not have that form.
    """
    function, points = relation.lhs().operator(), relation.lhs().operands()
    if not isinstance(function, (SymbolicFunction, FDerivativeOperator)) or len(points) != 1:
        return None
    order = len(function.parameter_set()) if isinstance(function, FDerivativeOperator) else 0
    return GivenValue(order, read_any_point(points[0]), read_value(relation.rhs()))


def read_finite_point(point: Element, variable: Expression) -> Expression:
    """
    Return the user's ``point`` as an exact expression, which may have parameters. The parts of a
    complex float are read as real floats are. Raise ``InputError`` if it is a ball or an interval,
    is infinite or depends on ``variable``.
    """
    return rebuild(_finite_point(point, variable), exact_part)


def exact_part(part: Expression, what: str = "the point") -> Expression | None:
    """
    Return the exact number for the ``part`` of a formula if it is a complex float, and else
    ``None``. A ball or an interval raises an ``InputError`` that calls the formula ``what``.
    """
    number = part.pyobject() if part.is_numeric() else None
    if hasattr(number, "diameter"):
        raise InputError(f"{what} must be exact, not the ball or interval {brief(number)}")
    if not isinstance(number, (complex, ComplexNumber, ComplexDoubleElement)):
        return None
    parts = (number.real, number.imag) if isinstance(number, complex) else (number[0], number[1])
    real, imaginary = (from_float(p, f"in {what}, the number") for p in parts)
    return real + imaginary * SR(-1).sqrt()


def _finite_point(point: Element, variable: Expression) -> Expression:
    """
    Return ``point`` as an expression, or raise ``InputError`` if it is infinite or depends on
    ``variable``.
    """
    exact = read_any_point(point)
    if exact.is_infinity() or exact.has(variable):
        raise InputError(f"the point must be finite and free of {variable}, not {brief(exact)}")
    return exact


def _checked_limit(given: GivenValue) -> GivenValue:
    """
    Return a condition at an infinite point, or raise ``InputError`` unless it gives an exact limit
    of the solution itself along the real axis.
    """
    if not (given.point.is_positive_infinity() or given.point.is_negative_infinity()):
        raise InputError(f"an infinite point must be oo or -oo, not {brief(given.point)}")
    if given.order:
        raise InputError(
            "at an infinite point, give the limit of the solution itself, as y(oo) = 0 does, and "
            "not that of a derivative"
        )
    if not is_exact(given.value):
        raise InputError(f"a limit at infinity must be exact, not {brief(given.value)}")
    return given


def checked_values(
    values: Sequence[GivenValue], variable: Expression, order: int
) -> tuple[GivenValue, ...]:
    """
    Return the initial or boundary ``values`` for an equation of this ``order``, grouped by point
    and sorted by derivative. Those at ``oo`` and ``-oo`` come last. Raise ``InputError`` if they
    are too many, repeated, infinite or depend on ``variable``.

    EXAMPLES::

        sage: from sage_klein.dfinite.initial_values import GivenValue
        sage: from sage_klein.reading.given_values import checked_values
        sage: values = [GivenValue(1, SR(0), SR(5)), GivenValue(0, SR(0), SR(3))]
        sage: [tuple(given) for given in checked_values(values, x, 2)]
        [(0, 0, 3), (1, 0, 5)]
    """
    finite = [given for given in values if not given.point.is_infinity()]
    limits = [_checked_limit(given) for given in values if given.point.is_infinity()]
    if len(finite) > order or any(given.order >= order for given in finite):
        highest = derivative_name("y", order - 1)
        raise InputError(
            f"for the order {order} a solution has at most {order} given "
            + (f"values, of derivatives up to {highest}" if order > 1 else "value, of y itself")
        )
    at_points: dict[ExpressionKey, dict[int, GivenValue]] = {}
    for given in finite:
        _finite_point(given.point, variable)
    for given in (*finite, *limits):
        if given.value.has(variable) or given.value.is_infinity():
            raise InputError(f"the given values must be finite and free of {variable}")
        if (
            at_points.setdefault(ExpressionKey(given.point), {}).setdefault(given.order, given)
            is not given
        ):
            raise InputError(
                f"one value at {brief(given.point)} is given twice, which does not single one "
                "solution out; give a derivative there, or a second point"
            )
    return tuple(row[k] for row in at_points.values() for k in sorted(row))


def _is_infinite(entry: Element) -> bool:
    """Return whether an entry of a list of points and values is infinite."""
    if isinstance(entry, (str, Node, Expression)):
        return bool(read_value(entry).is_infinity())
    return isinstance(entry, InfinityElement)


def _from_dictionary(ics: Mapping[Element, Element]) -> Sequence[GivenValue]:
    """
    Return a triple (order of the derivative, point, value) for each entry of a dictionary such as
    ``{y(0): 1, y(oo): 0}``. A key may also be a text such as ``"y'(0)"``, or just a point.
    """
    found = []
    for key, value in ics.items():
        if isinstance(key, str):
            given, *others = _from_text(f"{key} = 0", 1)
            if others:
                raise InputError(f"a key of ics must name one value, not {brief(repr(key))}")
        else:
            named = as_given_value(key == 0) if isinstance(key, Expression) else None
            given = named or GivenValue(0, read_any_point(key), SR.zero())
        found.append(given._replace(value=read_value(value)))
    return found


def _from_list(entries: Element, ics: Element, order: int) -> Sequence[GivenValue]:
    """
    Return a triple (order of the derivative, point, value) for each initial or boundary value in
    the list ``entries``, such as ``[x0, y(x0), y'(x0)]``, for an equation of this ``order``. Any
    other list raises an ``InputError`` that quotes the user's original input ``ics``.

    The entries are conditions, as texts or as symbolic equations, or the numbers that ``desolve``
    takes. In any order, ``[x0, y(x0), ..., oo, 0]`` ends with a limit.

    EXAMPLES:

    For the order 2, three numbers are initial values and four are boundary values::

        sage: from sage_klein.reading.given_values import _from_list
        sage: [tuple(given) for given in _from_list([0, 3, 5], None, 2)]
        [(0, 0, 3), (1, 0, 5)]
        sage: [tuple(given) for given in _from_list([0, 3, 1, 5], None, 2)]
        [(0, 0, 3), (0, 1, 5)]
    """
    if isinstance(entries, (list, tuple)) and entries:
        if all(isinstance(entry, str) and "=" in entry for entry in entries):
            return _from_text(", ".join(map(without_comments, entries)), order)
        if all(isinstance(entry, Expression) and entry.is_relational() for entry in entries):
            found = list(map(as_given_value, entries))
            if None not in found:
                return list(filter(None, found))
        elif len(entries) > 3 and _is_infinite(entries[-2]):
            start, limit = read_any_point(entries[0]), read_any_point(entries[-2])
            values = [GivenValue(k, start, read_value(v)) for k, v in enumerate(entries[1:-2])]
            return [*values, GivenValue(0, limit, read_value(entries[-1]))]
        elif len(entries) == 2 and _is_infinite(entries[0]):
            return [GivenValue(0, read_any_point(entries[0]), read_value(entries[1]))]
        elif len(entries) == order + 1:
            start = read_any_point(entries[0])
            return [GivenValue(k, start, read_value(value)) for k, value in enumerate(entries[1:])]
        elif (order, len(entries)) == (2, 4):
            return [
                GivenValue(0, read_any_point(p), read_value(v))
                for p, v in (entries[:2], entries[2:])
            ]
    lists = list_for_order(order) + (" or [x0, y(x0), x1, y(x1)]" if order == 2 else "")
    example = "y(0) = 1, y'(0) = 0" if order > 1 else "y(0) = 1"
    raise InputError(f'ics must be {lists}, or a text such as "{example}", not {brief(repr(ics))}')


def _from_text(text: str, order: int) -> Sequence[GivenValue]:
    """
    Return a triple (order of the derivative, point, value) for each initial or boundary value in a
    ``text`` such as ``y(0) = 1`` or ``[0, 1]``, for an equation of this ``order``.
    """
    with quoting(text):
        if {"=", ":"} & set(text := without_comments(text)):
            return given_values_in(text)
        tree = parse(text)
        return _from_list(tree.parts if tree.kind == "list" else None, text, order)


def read_given_values(ics: Element, variable: Expression, order: int) -> tuple[GivenValue, ...]:
    """
    Return a tuple of triples (order of the derivative, point, value) for the initial or boundary
    values in the user's list, dictionary or text ``ics``. Raise ``InputError`` unless they suit an
    equation of this ``order`` in ``variable``.

    EXAMPLES:

    Each value is the order of a derivative, a point, and the value there::

        sage: from sage_klein.reading.given_values import read_given_values
        sage: [tuple(given) for given in read_given_values([3, 5, 7], x, 2)]
        [(0, 3, 5), (1, 3, 7)]
        sage: [tuple(given) for given in read_given_values("y(0) = 1, y(pi) = 0.5", x, 2)]
        [(0, 0, 1), (0, pi, 1/2)]
    """
    if isinstance(ics, Mapping) and ics:
        return checked_values(_from_dictionary(ics), variable, order)
    values = _from_text(ics, order) if isinstance(ics, str) else _from_list(ics, ics, order)
    return checked_values(values, variable, order)


def read_substitution(
    values: Mapping[Element, Element] | Expression | None,
    named: Mapping[str, Element],
    parameters: Set[str],
    x: Expression,
) -> Callable[[Expression], Expression]:
    """
    Return the function that puts the user's values for some ``parameters`` of a solution in x into
    an expression. The values are a dictionary or an equation, and keywords.
    """
    if isinstance(values, Expression) and values.operator() is eq:
        values = {values.lhs(): values.rhs()}
    if not (values is None or isinstance(values, Mapping)):
        raise TypeError(f"give keywords or a dictionary, not {brief(repr(values))}")
    pairs = ((str(name), value) for name, value in {**(values or {}), **named}.items())
    new = {name: read_value(value) for name, value in pairs}
    if unknown := sorted(new.keys() - parameters):
        own = ", ".join(sorted(parameters)) or "none"
        advice = "; for a value write y(1.0)" if name_of(x) in unknown else ""
        raise InputError(f"{unknown[0]} is no parameter of the solution, which has {own}{advice}")
    if any(value.has(x) or value.is_infinity() for value in new.values()):
        raise InputError(f"the values of parameters must be finite and free of {x}")

    def replaced(formula: Expression) -> Expression:
        """
        Return an expression with the values put in for the parameters; raise an ``InputError``
        if it is undefined for them.
        """
        result = if_defined(lambda: with_values(formula, new))
        if result is None:
            raise InputError(f"{brief(formula)} has no value for these parameters")
        return result

    return replaced
