"""
Reading a differential equation from a text, together with the values that are given beside it.
"""

from __future__ import annotations

import re

from ....errors import InputError, warn_user
from ....symbolic.symbols import private_symbol
from ....symbolic.syntax_tree import Node, call, number
from ..evaluation.symbolic import Unknown, symbolic_value
from ..grammar import parse_plain, with_constants
from ..names import NAME, USUAL_VARIABLES, Unknowns, names_of
from ..notations.latex import is_latex
from ..notations.plain import has_dots
from ..notations.words import WordSplitter, with_functions_apart
from ..notations.wrappers import is_printed_equation, without_comments
from ..tree import EULER
from .derivatives import is_differentiated, plain_equation, possible_unknowns
from .forcing import parameters_defined, with_letters_resolved
from .grammar import EquationParser
from .lost_exponents import with_lost_powers
from .operator_problems import operator_problem
from .statements import (
    Statements,
    classified_statements,
    equation_and_others,
)
from .values import ParsedProblem, given_value, value_trees, with_definitions
from .variable import variable_of

_STATED_VARIABLE = re.compile(
    rf",? (?:in the variable|with respect to|wrt) ({NAME})|(?<![,;] \w),? in ({NAME})$"
)
_LIKE_AN_OPERATOR = re.compile(r"\(D(?:\^\d+)? ?[-+][^()*]*\) ?[a-z]'")
_NUMBER_SETS = ("R", "RR", "C", "CC")


def word_splitter(text: str, equation: str, unknown: Unknowns, stated: set[str]) -> WordSplitter:
    """
    Return the ``WordSplitter`` that separates products such as ``ky`` in the plain ``equation`` for
    ``unknown``, given the original ``text`` and the variables ``stated`` by the user.
    """
    stems = {name.rstrip("_0123456789") for name in names_of(unknown)}
    taken = {unknown} if isinstance(unknown, str) else stems  # In a system, x2 is no power.
    letters = [letter for letter in USUAL_VARIABLES if letter not in taken] or ["s"]
    alone = [letter for letter in letters if re.search(rf"(?<![A-Za-z_]){letter}\b", equation)]
    return WordSplitter(
        unknown,
        variables=sorted(stated) or alone[:1] or letters,
        has_stars="*" in equation,
        is_typed=not re.search(r"(?:[Dd]iff|erivative)[(\[]", text),
        has_greek=not re.search("[mn]u", text),
    )


def _parsed_for_unknown(
    text: str, equation: str, others: list[str], unknown: str, stated: set[str]
) -> tuple[Node, Statements]:
    """
    Return a pair for the ASCII text ``equation`` of a differential equation in the function named
    ``unknown``: its syntax tree, and the accompanying texts ``others`` sorted into initial or
    boundary values, definitions and ranges.

    ``text`` is the original input, and ``stated`` has the variable that the user named, if any.
    """
    statements = classified_statements(others, unknown)
    if is_latex(text):  # whose words are apart already
        equation = with_functions_apart(equation)
    elif not is_printed_equation(text):
        splitter = word_splitter(text, equation, unknown, stated)
        equation = splitter.with_spaces(with_lost_powers(equation, unknown, splitter.variables))
        statements = statements._replace(
            values=list(map(splitter.with_spaces, statements.values)),
            definitions={
                name: splitter.with_spaces(d) for name, d in statements.definitions.items()
            },
        )
    parser = EquationParser(
        with_definitions(equation, statements),
        unknown,
        factors=parameters_defined(statements.definitions.values()),
        stated=stated,
        is_printed=is_printed_equation(text),
    )
    return parser.parse_all(), statements


def _first_linear_reading(text: str, plain: str, stated: set[str]) -> tuple[str, Node, Statements]:
    """
    Return a triple for the ASCII text ``plain`` of a differential equation: the likeliest name of
    the unknown function for which it is linear, the equation's syntax tree, and the values,
    definitions and ranges that are stated beside it.

    ``plain`` is the original ``text`` in plain notation, and the variables in ``stated`` cannot be
    the unknown. If no choice is linear, the last is returned, and it is refused later.
    """
    equation, others = equation_and_others(plain)
    unknowns = [name for name in possible_unknowns(plain) if name not in stated]
    if not unknowns:
        raise InputError(f"{min(stated)} is both the unknown function and the variable")
    for unknown in unknowns:
        tree, statements = _parsed_for_unknown(text, equation, others, unknown, stated)
        if tree.degree(unknown) == 1:
            break
    return unknown, tree, statements


def with_eulers_number(tree: Node, plain: str, unknown: Unknowns) -> Node:
    """
    Return the syntax ``tree`` with Euler's number for every e, if its ``plain`` text writes an
    exponential with that letter and it is no ``unknown``.
    """
    is_base = any(node.label == "exp" for node in tree.walk()) and re.search(r"(?<!\w)e\^", plain)
    if not is_base or "e" in names_of(unknown):
        return tree
    return tree.replaced(EULER, call("exp", number(1)))


def plain_and_variables(text: str, variable: str | None) -> tuple[str, set[str]]:
    """
    Return a ``text`` in plain notation and without a clause such as "in the variable t", and the
    set of the names that this clause and the user's ``variable`` give to the variable.
    """
    plain, stated = plain_equation(text), {variable} if variable else set()
    if found := _STATED_VARIABLE.search(plain):
        plain = plain[: found.start()] + plain[found.end() :]
        stated |= {found[1] or found[2]} if found[2] not in _NUMBER_SETS else set()
    return plain, stated


def _from_equation(text: str, plain: str, stated: set[str]) -> ParsedProblem:
    """
    Return a ``ParsedProblem`` with the symbolic differential equation and the initial or boundary
    values in a ``text`` that has derivatives. ``plain`` is that text in ASCII notation, and
    ``stated`` has the name of the variable if the user gave it.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.differential import _from_equation
        sage: text = "y' = 2y, y(0) = 3"
        sage: _from_equation(text, text, {'t'})
        ParsedProblem(equation=diff(unknown_(t), t) == 2*unknown_(t), values=(GivenValue(order=0,
         point=0, value=3),))
    """
    unknown, tree, statements = _first_linear_reading(text, plain, stated)
    tree = with_letters_resolved(tree, unknown, statements.definitions, is_printed_equation(text))
    if _LIKE_AN_OPERATOR.search(plain):
        warn_user("beside primes D is a parameter; for a derivative use only D, or only primes")
    combined = Node("list", None, (tree, *value_trees(statements, unknown)))
    if not is_printed_equation(text):  # where i and E are parameters
        combined = with_constants(combined, text, unknown)
    tree, *values = combined.parts
    tree = with_eulers_number(tree, plain, unknown)
    hint = min(statements.ranged) if len(statements.ranged) == 1 else None
    variable = variable_of(
        tree, unknown, stated | statements.variables, "t" if has_dots(text) else hint
    )
    if variable in statements.definitions:
        raise InputError(f"{variable} is the variable, and cannot be given a value")
    return ParsedProblem(
        symbolic_value(tree, Unknown(unknown, variable), private_symbol),
        tuple(given_value(value, unknown, "e" in tree.names()) for value in values),
    )


def problem_in(text: str, variable: str | None) -> ParsedProblem | list[Node]:
    """
    Return a ``ParsedProblem`` with the differential equation or operator in ``text`` as a symbolic
    equation, and its initial or boundary values; or, if the text is a list of coefficients, the
    list of their syntax trees.

    ``variable`` is the name of the independent variable, or ``None`` if it is to be inferred.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.differential import problem_in
        sage: problem_in("xy'' = 2y and y(1) = 3", None)
        ParsedProblem(equation=x*diff(unknown_(x), x, x) == 2*unknown_(x),
                values=(GivenValue(order=0, point=1, value=3),))
    """
    text = without_comments(text)  # also for the notations and constants that are read off it
    plain, stated = plain_and_variables(text, variable)
    if (problem := operator_problem(text, plain, stated)) is not None:
        return problem
    if is_differentiated(plain):
        return _from_equation(text, plain, stated)
    tree = parse_plain(with_functions_apart(plain))
    if tree.kind == "list":
        return list(tree.parts)
    raise InputError(
        "it has no derivative; write it as x^2*y'' - 2*y = 0, (D^2 + 1) y = 0 or [a0, a1, a2]. "
        "For a formula or an algebraic equation use LinearODE.from_function"
    )
