"""
Reading a linear differential equation from a list of coefficients, a symbolic equation, an operator
or a text.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.polynomials import clear_denominators
from ..algebra.rings import Element, Parent, RationalFunction
from ..dfinite.initial_values import GivenValue
from ..errors import InputError, LimitError, brief
from ..operators.linear_operator import MAX_OPERATOR_ORDER, in_powers_of
from ..symbolic.simplify.zero_test import is_zero
from ..symbolic.special.unevaluated import free_variables
from ..symbolic.symbols import in_private_symbols, name_of, new_symbol, private_symbol
from .coefficients import Coefficients, SymbolicCoefficients, read_coefficients
from .given_values import as_given_value, checked_values
from .holonomic import equation_of_holonomic, is_holonomic
from .linear_terms import as_difference, linear_parts, unknown_terms
from .numbers import read_expression, read_privately
from .right_sides import with_steps
from .text.equations.derivatives import FOR_SYSTEMS, has_derivative
from .text.equations.differential import problem_in
from .text.equations.statements import system_refusal
from .text.equations.values import ParsedProblem
from .text.equations.variable import usual_variable
from .text.evaluation.symbolic import unknown_function
from .text.notations.wrappers import without_comments
from .text.tree import quoting
from .unknown import check_unknown_of_text, missing_unknown, read_unknown


class ReadEquation(NamedTuple):
    """
    A linear differential equation ``a0 y + a1 y' + ... = scale * right``, as read from the input.

    It is the user's equation multiplied by ``scale``, which clears the denominators.
    """

    coefficients: tuple[Polynomial, ...] | SymbolicCoefficients  # the a_k; polynomials are coprime
    scale: RationalFunction
    right: Expression
    values: tuple[GivenValue, ...] = ()  # the initial or boundary values that came with it

    @property
    def order(self) -> int:
        """Return the order of this differential equation."""
        given = self.coefficients
        return len(given.coefficients if isinstance(given, SymbolicCoefficients) else given) - 1


def check_order(order: int) -> None:
    """
    Raise an error unless the ``order`` of a differential equation is between 1 and
    ``MAX_OPERATOR_ORDER``.
    """
    if order < 1:
        found = "has the order 0" if order == 0 else "is zero"
        raise InputError(f"the equation {found}, and so is no differential equation")
    if order > MAX_OPERATOR_ORDER:
        raise LimitError(f"the equation has the order {order}; the limit is {MAX_OPERATOR_ORDER}")


def check_variable(own: str, given: str | None) -> None:
    """
    Raise ``InputError`` if the user has ``given`` a variable that differs from the equation's
    ``own`` one.
    """
    if given not in (None, own):
        raise InputError(f"the equation is in the variable {own}, but variable= says {given}")


def read_variable(variable: Element) -> str | None:
    """
    Return the name of the user's ``variable``, which is a symbol or a string, or ``None`` if it is
    ``None``.
    """
    if variable is None:
        return None
    symbol = read_expression(str(variable))
    if not symbol.is_symbol() and str(variable) != "e":
        raise InputError(f"variable= must be a variable or its name, not {brief(repr(variable))}")
    return str(symbol)


def ring_of_variable(variable: Element) -> Parent:
    """Return the ring of polynomials over QQ in the user's ``variable``, a symbol or its name."""
    return PolynomialRing(QQ, read_variable(variable) or "x")


def read_map(
    given: Element, x: Expression, variable: Element, parameters: Collection[str]
) -> tuple[Expression, Expression]:
    """
    Return the formula g and its variable t for the user's change of variable ``x = g(t)``, which is
    ``given`` as that equation or as g alone. Unless the user names a ``variable``, t is x if that
    occurs in g, and else the name in g that is not among the equation's ``parameters``.

    EXAMPLES::

        sage: from sage_klein.reading.equations import private_symbol, read_map
        sage: read_map("x = a*s^2", private_symbol('x'), None, {'a'})
        (a*s^2, s)
    """
    g = read_privately(given, "the map")
    if g.is_relational():
        if g.operator() is not operator.eq or not g.lhs().is_trivially_equal(x):
            raise InputError(
                f"write the map as {x} = a formula in the new variable, not {brief(g)}"
            )
        g = g.rhs()
    names = free_variables(g)
    if not names:
        raise InputError(f"the map must depend on a variable, but it is {brief(g)}")
    new = [name_of(x)] if name_of(x) in names else sorted(names.difference(parameters) or names)
    name = read_variable(variable) or (new[0] if len(new) == 1 else usual_variable(new))
    if name is None:
        raise InputError(f"say which of {', '.join(new)} is the new variable, with variable=")
    return g, private_symbol(name)


def _only_differentiated(equations: Sequence[Expression]) -> str | None:
    """
    Return the name of the unknown among the functions in the ``equations``: that of a text, or the
    only one with a derivative. Return ``None`` if there is no such function.
    """
    names = {f.name() for e in equations for _, f, order in unknown_terms(e) if order}
    if unknown_function().name() in names:
        return str(unknown_function().name())
    return names.pop() if len(names) == 1 else None


def _from_symbolic(
    equation: Expression, variable: str | None, unknown: str | None = None
) -> tuple[Coefficients, Expression]:
    """
    Return the pair of the coefficients of ``y, y', ...`` and the right side of a symbolic linear
    differential ``equation``. Raise ``InputError`` if it is not linear, or if ``variable`` is given
    and is not the name of its variable. ``unknown`` is the name of y among several functions.

    Each derivative of the unknown is replaced by a symbol, and the coefficients are the partial
    derivatives by these symbols.

    EXAMPLES::

        sage: from sage_klein.reading.equations import _from_symbolic
        sage: y = function('y')(x)
        sage: _from_symbolic(x*diff(y, x, 2) + sin(x) == 3*y, None)
        ([-3, 0, x], -sin(x))
    """
    equation = as_difference(equation)
    unknown = unknown or _only_differentiated([equation])
    found = unknown_terms(equation, unknown)
    if unknown and not found:
        raise missing_unknown(unknown)
    if len(functions := sorted({str(function) for _, function, _ in found})) > 1:
        raise InputError(
            f"the equation has the functions {', '.join(functions)}, but must contain one unknown "
            "function; name it, as in LinearODE(equation, y), if the others are given; "
            + FOR_SYSTEMS
        )
    calls = {(str(function), str(term.operands())) for term, function, _ in found}
    arguments = found[0][0].operands() if found else []
    if len(calls) != 1 or len(arguments) != 1 or not arguments[0].is_symbol():
        raise InputError(
            "the equation must contain one unknown function of one variable, as y(x); "
            + FOR_SYSTEMS
        )
    check_variable(str(arguments[0]), variable)
    check_order(max(order for _, _, order in found))
    name = "y" if found[0][1] == unknown_function() else functions[0]
    symbols = [new_symbol(name + "'" * k) for k in range(1 + max(order for _, _, order in found))]
    linear = equation.subs({term: symbols[order] for term, _, order in found})
    coefficients, right = linear_parts(linear, symbols)
    return read_coefficients(coefficients, str(arguments[0])), right


def _generators(ring: Parent) -> list[Element]:
    """
    Return the generators of a ``ring`` of polynomials or rational functions and of its base rings
    of that kind. For any other ring the list is empty.
    """
    if not hasattr(ring, "ring") and not hasattr(ring, "monomial"):
        return []
    return [ring(g) for g in (*ring.gens(), *_generators(ring.base_ring()))]


def _variable_and_factor(algebra: Parent) -> tuple[Element, Element]:
    """
    Return the variable x and the function g for which the generator of the Ore ``algebra`` acts as
    ``g d/dx``. Raise ``InputError`` if it is no such derivation.

    EXAMPLES::

        sage: from sage_klein.reading.equations import _variable_and_factor
        sage: t = polygen(QQ, 't')
        sage: _variable_and_factor(OrePolynomialRing(t.parent(), t*t.parent().derivation(), 'T'))
        (t, t)
    """
    if hasattr(algebra, "twisting_derivation"):
        derivation = algebra.twisting_derivation()
        if derivation is not None and algebra.twisting_morphism() is None:
            base = algebra.base_ring()
            variables = [x for x in _generators(base) or base.gens() if derivation(x)]
            if len(variables) == 1:
                return variables[0], derivation(variables[0])
    elif algebra.ngens() > 1:
        raise InputError(
            f"the operator's algebra has the generators {brief(algebra.gens())}; "
            "convert it to an algebra with one derivation"
        )
    # ore_algebra answers each of these with the variable on which the generator acts.
    elif (variable := algebra.is_D()) or (variable := algebra.is_T()):
        variable = algebra.base_ring().gen() if variable is True else variable
        return variable, 1 if algebra.is_D() else variable
    raise InputError("the operator is not a differential operator in one variable")


def _from_operator(operator_: Element, given: str | None) -> list[RationalFunction]:
    """
    Return the list of the coefficients, by rising powers of d/dx, of an ``operator_`` from Sage's
    ``OrePolynomialRing`` or from ore_algebra. Its variable must have the name ``given``, unless
    that is ``None``.
    """
    variable, factor_of_d = _variable_and_factor(operator_.parent())
    check_variable(str(variable), given)
    check_order(len(operator_.list()) - 1)
    found = read_coefficients([*operator_.list(), factor_of_d], str(variable))
    if isinstance(found, SymbolicCoefficients):
        raise InputError("an operator must have rational coefficients; give a list or an equation")
    return in_powers_of(found[:-1], found[-1])


def _is_equation(entry: Element) -> bool:
    """
    Return whether an ``entry`` of the user's list is an equation or has a derivative, and so is not
    a coefficient.
    """
    if isinstance(entry, str):
        with quoting(entry):
            return "=" in without_comments(entry) or has_derivative(entry)
    return isinstance(entry, Expression) and (
        entry.is_relational() or any(order for _, _, order in unknown_terms(entry))
    )


def _rank_as_equation(relation: Expression, unknown: str | None) -> tuple[bool, int]:
    """
    Return a sort key that is greatest for the symbolic ``relation`` which is the differential
    equation, and smaller for conditions such as ``y(0) == 1``.

    The key says whether the relation has a derivative whose value is not simply given, and then the
    order. Only the function of the name ``unknown`` counts, unless that is ``None``.
    """
    found = unknown_terms(relation, unknown)
    order = max((order for _, _, order in found), default=0)
    is_value = len(found) == 1 and found[0][0].is_trivially_equal(relation.lhs())
    is_at_number = bool(found) and not any(term.variables() for term, _, _ in found)
    return bool(order) and not is_value, -1 if is_at_number else order


def _from_statements(entries: Sequence[Element], unknown: str | None = None) -> ParsedProblem | str:
    """
    Return a ``ParsedProblem`` with the differential equation and the initial or boundary values
    among the symbolic equations ``entries``. If the entries are texts, return them joined by commas
    into one text instead. ``unknown`` is the name of the unknown function, if the user gave it.

    EXAMPLES::

        sage: from sage_klein.reading.equations import _from_statements
        sage: y = function('y')
        sage: _from_statements([y(0) == 2, diff(y(x), x) == y(x)])
        ParsedProblem(equation=diff(y(x), x) == y(x), values=(GivenValue(order=0, point=0,
         value=2),))
        sage: _from_statements(["y' = y", "y(0) = 2"])
        "y' = y, y(0) = 2"
    """
    if all(isinstance(entry, str) for entry in entries):
        return ", ".join(map(without_comments, entries))
    if not all(isinstance(entry, Expression) for entry in entries):
        raise InputError("give coefficients, or else equations that are all symbolic or all text")
    relations = [entry if entry.is_relational() else entry == 0 for entry in entries]
    unknown = unknown or _only_differentiated(relations)
    equation = max(relations, key=lambda relation: _rank_as_equation(relation, unknown))
    others = [relation for relation in relations if relation is not equation]
    if not (found := unknown_terms(equation, unknown)):
        raise missing_unknown(unknown) if unknown else system_refusal(len(relations))
    function, variables = found[0][1], found[0][0].variables()
    values = []
    for relation in others:
        given = as_given_value(relation)
        if given is None or any(given.point.has(in_private_symbols(v)) for v in variables):
            raise system_refusal(len(relations))
        if [f for _, f, _ in unknown_terms(relation)] != [function]:
            raise InputError(f"{brief(relation)} is not one value of the unknown {function}")
        values.append(given)
    return ParsedProblem(equation, tuple(values))


def _with_formulas(
    given: SymbolicCoefficients, right: Expression, values: Sequence[GivenValue]
) -> ReadEquation:
    """
    Return the ``ReadEquation`` with the non-rational coefficients ``given``, this ``right`` side
    and these initial or boundary ``values``, after dropping leading coefficients that are 0.
    """
    coefficients, x = list(given.coefficients), given.variable
    while coefficients and (vanishes := is_zero(coefficients[-1])) is not False:
        if vanishes is None:
            raise InputError(f"the coefficient {brief(coefficients[-1])} may be 0; simplify it")
        coefficients.pop()
    check_order(order := len(coefficients) - 1)
    return ReadEquation(
        SymbolicCoefficients(tuple(coefficients), x), 1, right, checked_values(values, x, order)
    )


def named_unknown(unknown: Element, variable: Element) -> tuple[str | None, str | None]:
    """
    Return the names of the user's ``unknown`` function and ``variable``, each ``None`` if it is not
    given. An unknown such as ``y(t)`` gives both.
    """
    name = read_variable(variable)
    if unknown is None:
        return None, name
    function, own = read_unknown(unknown)
    if None not in (own, name) and own != name:
        raise InputError(f"the unknown is {function}({own}), but variable= says {name}")
    return function, own or name


def read_equation(
    equation: Element, variable: Element = None, unknown: Element = None
) -> ReadEquation:
    """
    Return a ``ReadEquation`` for a linear differential ``equation`` in ``variable``, given as a
    list, a symbolic equation, an operator or a text. It has the coefficients of ``y, y', ...`` with
    denominators cleared, the factor that cleared them, the right side, and any initial or boundary
    values. The user may name the ``unknown`` function.

    EXAMPLES::

        sage: from sage_klein.reading.equations import read_equation
        sage: read = read_equation("y'' + y/x = sin x")
        sage: read.coefficients, read.scale, read.right
        ((1, 0, x), x, sin(x))
    """
    function, name = named_unknown(unknown, variable)
    values: tuple[GivenValue, ...] = ()
    if is_holonomic(equation):
        equation, x, initial = equation_of_holonomic(equation)
        check_variable(name_of(x), name)
        name, values = name_of(x), tuple(initial)
    equation, text = with_steps(equation), ""
    if hasattr(equation, "nrows"):
        raise system_refusal(equation.nrows())
    if isinstance(equation, (list, tuple)):
        entries = list(map(with_steps, equation))
        if entries and all(isinstance(entry, (list, tuple)) for entry in entries):
            raise system_refusal(len(entries))
        if any(map(_is_equation, entries)):
            equation = _from_statements(entries, function)
    if isinstance(equation, str):
        with quoting(text := equation):
            if function is not None:
                check_unknown_of_text(text, function)
            equation, function = problem_in(text, name), None
    elif function and not name and not isinstance(equation, (Expression, ParsedProblem)):
        raise missing_unknown(function)  # Coefficients have no unknown; a variable was meant.
    if isinstance(equation, ParsedProblem):
        equation, values = equation.equation, equation.values
    algebra = equation.parent() if hasattr(equation, "parent") else None
    right = SR.zero()
    coefficients: Coefficients
    if isinstance(equation, Expression):
        coefficients, right = _from_symbolic(equation, name, function)
    elif isinstance(equation, (list, tuple)):
        coefficients = read_coefficients(equation, name, text)
    elif hasattr(algebra, "twisting_derivation") or hasattr(algebra, "is_D"):
        coefficients = _from_operator(equation, name)
    else:
        raise TypeError(
            "expected a list [a0, ..., an], an equation or a differential operator, "
            f"not {brief(repr(equation))}"
        )
    if isinstance(coefficients, SymbolicCoefficients):
        return _with_formulas(coefficients, right, values)
    check_order(order := max((k for k, c in enumerate(coefficients) if c), default=-1))
    polynomials = clear_denominators(coefficients[: order + 1], coefficients[0].parent().ring())
    values = checked_values(values, private_symbol(polynomials[0].variable_name()), order)
    return ReadEquation(tuple(polynomials), polynomials[-1] / coefficients[order], right, values)
