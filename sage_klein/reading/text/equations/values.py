"""
Reading the initial or boundary values in a text, from statements such as ``y(0) = y'(0) = 1``.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sage.symbolic.expression import Expression

from ....dfinite.initial_values import GivenValue
from ....errors import InputError
from ....ode.systems.equations import ValueOfUnknown
from ....operators.linear_operator import MAX_OPERATOR_ORDER
from ....symbolic.symbols import private_symbol
from ....symbolic.syntax_tree import Node, call, number
from ..brackets import outside_brackets
from ..evaluation.symbolic import derivative_order, symbolic_value
from ..grammar import with_constants
from ..names import DERIVATIVES, NAME, Unknowns
from ..notations.words import with_functions_apart
from .derivatives import plain_equation
from .grammar import EquationParser
from .statements import Statements, classified_statements, split_statements


@dataclass
class ParsedProblem:
    """
    A symbolic equation in an unknown function, and the initial or boundary values given with it.
    """

    equation: Expression
    values: tuple[GivenValue, ...] = ()


def with_definitions(statement: str, statements: Statements) -> str:
    """
    Return the text ``statement`` with each definition in ``statements``, such as ``k = 2``,
    appended after a ``where``, so that the parser substitutes it.
    """
    return " where ".join([statement, *statements.definitions.values()])


def value_trees(statements: Statements, unknown: Unknowns) -> list[Node]:
    """
    Return the syntax tree of one equation for each value of ``unknown`` that ``statements`` gives.
    A chain such as ``y(0) = y'(0) = 1`` gives two equations.
    """
    chains = []
    for statement in statements.values:
        equals_signs = [match.span() for match in re.finditer("==?", outside_brackets(statement))]
        if not equals_signs:
            raise InputError("a bracket in a given value is not closed")
        starts, value = [0, *(end for _, end in equals_signs)], statement[equals_signs[-1][1] :]
        chains += [(statement[start:end], value) for start, (end, _) in zip(starts, equals_signs)]
    if len(chains) > MAX_OPERATOR_ORDER:
        raise InputError(f"it has {len(chains)} given values, more than any equation takes")
    texts = (with_definitions(f"{subject} = {value}", statements) for subject, value in chains)
    return [EquationParser(text, unknown, is_at_points=True).parse_all() for text in texts]


def _at_point(substitution: Node) -> Node:
    """
    Return the syntax tree of ``y''(0)`` for that of a ``substitution`` such as SymPy's
    ``Subs(Derivative(y(x), (x, 2)), x, 0)``. Any other tree is returned unchanged.
    """
    subject, *pair = substitution.parts
    if len(pair) == 1 and pair[0].kind == "list":  # subs({x: 0})
        pair = list(pair[0].parts)
    if len(pair) == 1 and pair[0].kind == "equation":  # Sage's subs(x=0)
        pair = list(pair[0].parts)
    if len(pair) != 2 or pair[0].kind != "name":
        return substitution
    (variable, point), order = pair, 0
    while subject.kind == "call" and subject.label in DERIVATIVES and subject.parts[1:]:
        order += derivative_order(subject.parts[1:], variable)
        subject = subject.parts[0]
    if subject.kind != "name" and (subject.kind, subject.parts) != ("call", (variable,)):
        return substitution
    return call("prime", call(subject.label, point), number(order))


def given_value(tree: Node, unknown: str, has_parameter_e: bool = False) -> GivenValue:
    """
    Return the order of the derivative, the point and the value that the syntax ``tree`` of a
    condition such as ``y'(0) = 1`` gives for the function ``unknown``.

    With ``has_parameter_e``, the letter e is a parameter and not Euler's number.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.values import given_value
        sage: from sage_klein.reading.text.grammar import parse_plain
        sage: given_value(parse_plain("y'(0) = 1/2", 'y', is_at_points=True), 'y')
        GivenValue(order=1, point=0, value=1/2)
    """
    subject, value = tree.parts
    order = 0
    if subject.label == "Subs":
        subject = _at_point(subject)
    if subject.label == "prime" and subject.parts[1].kind == "number":
        subject, order = subject.parts[0], int(subject.parts[1].label)
    if subject.label != unknown or len(subject.parts) != 1 or value.degree(unknown):
        raise InputError(
            f"a condition must give the value of {unknown} or a derivative at one point, as "
            f"{unknown}(0) = 1 does"
        )
    point = symbolic_value(subject.parts[0], symbol=private_symbol, has_parameter_e=has_parameter_e)
    value = symbolic_value(
        value, symbol=private_symbol, has_parameter_e=has_parameter_e, digits_are_exact=True
    )
    if not all(isinstance(part, Expression) for part in (point, value)):
        raise InputError("a condition has a list in place of a number")
    return GivenValue(order, point, value)


def value_of_unknown(
    tree: Node, unknowns: Sequence[str], has_parameter_e: bool = False
) -> ValueOfUnknown:
    """Return what :func:`given_value` does, for a condition on one of several ``unknowns``."""
    subject, value = tree.parts
    named = [node.label for node in subject.walk() if node.label in unknowns]
    if not named or any(map(value.degree, unknowns)):
        raise InputError(
            f"a condition must give the value of one of {', '.join(unknowns)} or of a derivative "
            f"at one point, as {unknowns[0]}(0) = 1 does"
        )
    return ValueOfUnknown(unknowns.index(named[0]), *given_value(tree, named[0], has_parameter_e))


def given_values_in(text: str) -> tuple[GivenValue, ...]:
    """
    Return a tuple of triples (order of the derivative, point, value) for the conditions, such as
    ``y'(0) = 1``, in a ``text`` that has no differential equation. The function may have any name.
    Raise ``InputError`` if there is no condition.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.values import given_values_in
        sage: [tuple(given) for given in given_values_in("u(2) = u'(2) = 5")]
        [(0, 2, 5), (1, 2, 5)]
    """
    plain = with_functions_apart(plain_equation(text))
    name = re.search(rf"\b(?!(?:Subs|{'|'.join(DERIVATIVES)})\b){NAME}", plain)
    unknown = name[0] if name else "y"
    if not (trees := value_trees(classified_statements(split_statements(plain), unknown), unknown)):
        raise InputError("it has no value such as y(0) = 1")
    return tuple(given_value(with_constants(tree, text, unknown), unknown) for tree in trees)
