"""Replacing the algebraic Gauss functions in a symbolic expression."""

from __future__ import annotations

from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.rings.qqbar import QQbar
from sage.structure.element import Matrix, Vector
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..errors import InputError, brief
from ..functions.algebraic_function import AlgebraicFunction
from ..functions.sizes import MAX_SIZE
from ..reading.hypergeometric import hypergeometric_parts
from ..reading.inexact import read_inexact
from ..reading.numbers import read_count, read_point, read_text, read_triple, unwrapped
from ..symbolic.numbers import square_root
from ..symbolic.powers import rebuild


def _is_exact(expression: Element) -> bool:
    number = unwrapped(expression)
    if isinstance(number, Expression):
        return bool(number.variables()) or all(map(_is_exact, number.operands()))
    return read_inexact(number) is None


def _readable_value(function: AlgebraicFunction, point: Element) -> Element:
    """The value, written out if it is rational or quadratic."""
    value = function.value(point)
    polynomial = function.value_polynomial(point)
    if polynomial.degree() == 1:
        return -polynomial[0] / polynomial[1]
    if polynomial.degree() > 2:
        return value
    c, b, a = polynomial.list()
    mean, root = -b / (2 * a), square_root(b**2 - 4 * a * c) / (2 * a)
    return mean + root if QQbar(mean + root) == value else mean - root


def _replacement(part: Expression, limit: int) -> Element:
    """The closed form of one function; a ``ValueError`` says why there is none."""
    found = hypergeometric_parts(part)
    if found is None:
        raise InputError("it is no hypergeometric function")
    if not all(map(_is_exact, (*found.top, *found.bottom, found.argument))):
        raise InputError("it holds a float; write the exact fraction")
    function = AlgebraicFunction(read_triple(found.gauss_parameters(), "parameter"), limit)
    if found.argument.variables():
        return function.radicals(found.argument, on_cut=True)
    return _readable_value(function, read_point(found.argument))


def simplified(given: Element, limit: int, reasons: list[str]) -> Any:
    """:func:`simplify_algebraic`, with a line in ``reasons`` for each function that stays."""
    given = read_text(given) if isinstance(given, str) else unwrapped(given)
    if isinstance(given, (list, tuple)):
        entries = [simplified(entry, limit, reasons) for entry in given]
        return entries if isinstance(given, list) else tuple(entries)
    if isinstance(given, (Matrix, Vector)):
        return given.apply_map(lambda entry: simplified(entry, limit, reasons), SR)

    def replace(part: Expression) -> Element:
        if part.operator() is not hypergeometric:
            return None
        try:
            return _replacement(part, limit)
        except ValueError as error:
            reasons.append(f"{brief(part, 100)} is left as it is: {error}")
            return None

    try:
        expression = SR(given)
    except TypeError:
        raise TypeError(f"expected an expression or its text, not {brief(repr(given))}") from None
    return rebuild(expression, replace)


def simplify_algebraic(expression: Element, *, max_size: int = MAX_SIZE) -> Any:
    r"""
    Replace each algebraic 2F1 in an expression by its exact value or its form in radicals.

    The expression may be text, or a list, a vector or a matrix, which is done entry by entry.
    At an algebraic number the value is written out if it is rational or quadratic, and else
    is an element of ``QQbar``, which is exact although it prints as a decimal. At an
    argument with variables it is the formula of :meth:`Algebraic2F1.radicals`, which equals
    the principal branch at every complex point where it is defined. It can be undefined, as
    0/0, only where the argument is 0 or 1.

    Everything else stays as it is: transcendental and undefined functions, inexact or
    symbolic parameters, other constant arguments, infinite values, A5 functions of a
    variable, and results above ``max_size`` bytes.

    EXAMPLES::

        sage: from sage_klein import simplify_algebraic
        sage: simplify_algebraic(hypergeometric([1/4, 3/4], [1/2], 9/25) + 1)
        3/8*sqrt(10) + 1
        sage: catalan, other = hypergeometric([1/2, 1], [2], 4*x), hypergeometric([1, 1], [2], x)
        sage: simplify_algebraic(catalan + other)
        -1/2*(sqrt(-4*x + 1) - 1)/x + hypergeometric((1, 1), (2,), x)
    """
    return simplified(expression, read_count(max_size, "max_size"), [])
