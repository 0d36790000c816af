"""
Reading a problem that is written with a differential operator: finding the operator among its
statements, the derivation in which it is written, and the given values.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....dfinite.initial_values import GivenValue
from ....errors import InputError
from ....symbolic.symbols import private_symbol
from ....symbolic.syntax_tree import Node
from ..evaluation.symbolic import Unknown, symbolic_value
from ..grammar import with_constants
from ..names import NAME, USUAL_VARIABLES
from ..notations.latex import is_latex
from ..notations.words import WordSplitter, with_functions_apart
from .derivatives import is_differentiated
from .forcing import parameters_defined, with_letters_resolved
from .grammar import EquationParser
from .lost_exponents import check_operator_powers
from .operators import (
    UNKNOWN,
    Generator,
    defined_generator,
    equation_of,
    euler_power,
    possible_operands,
    usual_generator,
)
from .statements import Statements, classified_statements, defined_name, is_value, split_statements
from .values import ParsedProblem, given_value, value_trees, with_definitions
from .variable import only_variable, variable_of

_BEFORE_A_GENERATOR = re.compile(r"(?<![A-Za-z_])([txz])(?=(?:theta|D[txz]?)\b)")  # as in xD


def _is_condition(statement: str) -> bool:
    """
    Return whether a ``statement`` is a given value such as ``y(0) = 1``, and no operator such as
    ``theta(theta + 1) = 0``.
    """
    return is_value(statement) and not re.match(r"theta|(\w+) ?\([^=]*\b\1\b", statement)


def _generator(formulas: list[str], defined: set[Generator], stated: set[str]) -> Generator | None:
    """
    Return the derivation in which the texts ``formulas`` are written, with its variable if that is
    known, or ``None``. It is the one that the text has ``defined``, or else has a usual name.
    """
    if len(defined) > 1:
        raise InputError("it defines several derivations; write the operator in one of them")
    given = set(filter(None, map(defined_name, formulas[1:])))
    text = " ".join(formulas)
    names = re.findall(NAME, text)
    if formulas and (first := defined_name(formulas[0])) and names.count(first) == 1:
        given.add(first)  # the name of the operator, which may be D
    generator = next(iter(defined), None) or usual_generator(text, {*stated, *given})
    return generator and generator._replace(variable=only_variable([*stated, generator.variable]))


def _operator_and_others(formulas: list[str], generator: Generator) -> tuple[str, list[str]]:
    """
    Return the one of the texts ``formulas`` that is the operator or its equation, and the others.
    In ``L y = 0 where L = theta^2 - z`` it is the first.
    """
    named = [defined_name(f) for f in formulas if generator.name in re.findall(NAME, f)]
    having = [f for f in formulas if {generator.name, *named} & set(re.findall(NAME, f))]
    equations = [f for f in having if not defined_name(f)] or having
    if len(equations) != 1:
        raise InputError(f"it has {len(equations)} operators in {generator.name}, but needs one")
    return equations[0], [formula for formula in formulas if formula is not equations[0]]


def _first_reading(
    operator: str, others: list[str], generator: Generator
) -> tuple[Node, str | None, str, Statements]:
    """
    Try each candidate for the unknown, and return the first parse of the text ``operator`` in which
    every power of ``generator`` acts on it. If there is none, the text is the operator alone.

    The result has the syntax tree of the equation, its variable if that is known, the name of the
    unknown, and the classified statements ``others``.
    """
    factors = {generator.name, generator.variable or "x", *USUAL_VARIABLES}
    factors |= {"q"} if generator.is_euler else set()
    operands = possible_operands(operator, generator)
    for operand in operands if "y" in operands else (*operands, None):
        statements = classified_statements(others, operand or "y")
        text = with_definitions(operator, statements)
        own = {*factors, *parameters_defined(statements.definitions.values())} - {str(operand)}
        tree = EquationParser(text, operand, factors=own).parse_all()
        unknowns = [generator.name, operand or generator.name]
        if tree.kind == "equation":  # A mere operator has no right side.
            tree = with_letters_resolved(tree, unknowns, statements.definitions)
        if (found := equation_of(tree, generator, operand)) is not None:
            return (*found, operand or "y", statements)
    name = generator.name
    raise InputError(f"every {name} must act on y, as in ({name}^2 + 1) y = 0")


def _from_euler_values(values: Sequence[GivenValue]) -> tuple[GivenValue, ...]:
    """
    Return the values of y, y', ... that are equivalent to the given ``values`` of the powers of
    Euler's operator ``z d/dz`` applied to y. For example, ``z y' = 2`` at z = 2 gives ``y' = 1``.
    """
    found: list[GivenValue] = []
    for order, point, value in sorted(values, key=lambda given: given.order):
        known = {own.order: own.value for own in found if own.point.is_trivially_equal(point)}
        if order and point.is_trivial_zero():
            raise InputError("at 0 a value of z d/dz gives no derivative; write it as y'(0) = 1")
        if any(j not in known for j in range(1, order)):
            raise InputError("a value of a power of z d/dz needs those of the lower powers too")
        lower = sum(c * point**j * known[j] for j, c in euler_power(order).items() if j < order)
        found.append(GivenValue(order, point, (value - lower) / point**order if order else value))
    return tuple(found)


def operator_problem(text: str, plain: str, stated: set[str]) -> ParsedProblem | None:
    """
    Return a ``ParsedProblem`` for a ``text`` with a differential operator and any given values, or
    ``None`` if it has no operator: it may be an equation with derivatives, or a list of
    coefficients. ``plain`` is the text in ASCII, and ``stated`` has the user's variable, if any.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.operator_problems import operator_problem
        sage: operator_problem('theta^2 - z', 'theta^2 - z', set()).equation
        z^2*diff(unknown_(z), z, z) - z*unknown_(z) + z*diff(unknown_(z), z) == 0
    """
    parts = list(split_statements(plain))
    defined = set(filter(None, map(defined_generator, parts)))
    conditions = list(filter(_is_condition, parts))
    formulas = [part for part in parts if not (defined_generator(part) or part in conditions)]
    for formula in formulas:
        if re.fullmatch(rf"{NAME} *=[^=]*ddx\(\w+,1\)\)?", formula):
            raise InputError(
                "an operator may be written in d/dz or in z d/dz, and in no other derivation"
            )
    is_list = not defined and sum(not re.search("[=<>]", part) for part in parts) > 1
    if is_list or any(map(is_differentiated, formulas)):
        return None
    formulas = [with_functions_apart(_BEFORE_A_GENERATOR.sub(r"\1 ", f)) for f in formulas]
    if (generator := _generator(formulas, defined, stated)) is None:
        check_operator_powers(formulas[0] if len(formulas) == 1 else "", ["theta", "D"], [])
        return None
    operator, others = _operator_and_others(formulas, generator)
    check_operator_powers(operator, [generator.name], [generator.variable or "[txz]"])
    if generator.is_euler and "*" not in operator and not is_latex(text):
        splitter = WordSplitter(generator.name, USUAL_VARIABLES, False, True, True)
        operator = splitter.with_spaces(operator)
    tree, own, unknown, statements = _first_reading(operator, [*others, *conditions], generator)
    variable = variable_of(tree, UNKNOWN, [*filter(None, [own]), *statements.variables], None)
    if variable in statements.definitions:
        raise InputError(f"{variable} is the variable, and cannot be given a value")
    trees = Node("list", None, (tree, *value_trees(statements, unknown)))
    tree, *values = (with_constants(trees, text) if generator.is_euler else trees).parts
    given = tuple(given_value(value, unknown) for value in values)
    written = " ".join(conditions)
    if generator.is_euler and generator.name == "D" and re.search(r"\bD\b", written):
        if re.search("'|[Dd]iff|erivative", written):
            raise InputError("write the given values only with D, or only with primes")
        given = _from_euler_values(given)
    return ParsedProblem(symbolic_value(tree, Unknown(UNKNOWN, variable), private_symbol), given)
