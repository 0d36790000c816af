"""Second order equations: coefficient lists, symbolic equations and operators."""

from __future__ import annotations

import operator
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..algebra.polynomials import cleared
from ..algebra.rings import Element, Parent, RationalFunction
from ..errors import InputError, brief
from ..symbolic.symbols import privately
from .coefficients import read_coefficients
from .numbers import read_expression, unwrapped, without_floats
from .text.differential import equation_in
from .text.tree import Node, quoting


class ReadEquation(NamedTuple):
    """``a2 y'' + a1 y' + a0 y = scale * right``, which is the given equation times the scale."""

    coefficients: tuple[Polynomial, Polynomial, Polynomial]  # coprime
    scale: RationalFunction
    right: Expression


def _check_order(order: int) -> None:
    if order != 2:
        found = f"has order {order}" if order >= 0 else "is zero"
        raise InputError(
            f"the equation {found}; this package is for the order 2, so try Sage's desolve"
        )


def _check_variable(own: str, given: str | None) -> None:
    if given not in (None, own):
        raise InputError(f"the equation is in the variable {own}, but variable= says {given}")


def _read_variable(variable: Element) -> str | None:
    if variable is None:
        return None
    symbol = read_expression(str(variable))
    if not symbol.is_symbol() and str(variable) != "e":
        raise InputError(f"variable= must be a variable or its name, not {brief(repr(variable))}")
    return str(symbol)


def _unknowns(expression: Expression) -> list[tuple[Expression, Element, int]]:
    """Each occurrence of an unknown function or a derivative: itself, the function, the order."""
    head = expression.operator()
    if isinstance(head, FDerivativeOperator):
        return [(expression, head.function(), len(head.parameter_set()))]
    if isinstance(head, SymbolicFunction):
        return [(expression, head, 0)]
    return [found for operand in expression.operands() for found in _unknowns(operand)]


def _from_symbolic(
    equation: Expression, variable: str | None
) -> tuple[list[RationalFunction], Expression]:
    if equation.is_relational():
        if equation.operator() is not operator.eq:
            raise InputError("expected an equation, not an inequality")
        equation = equation.lhs() - equation.rhs()
    found = _unknowns(equation)
    calls = {(str(function), str(term.operands())) for term, function, _ in found}
    arguments = found[0][0].operands() if found else []
    if len(calls) != 1 or len(arguments) != 1 or not arguments[0].is_symbol():
        raise InputError("the equation must contain one unknown function of one variable, as y(x)")
    _check_variable(str(arguments[0]), variable)
    symbols = [SR.symbol() for _ in range(1 + max(order for _, _, order in found))]
    linear = equation.subs({term: symbols[order] for term, _, order in found})
    coefficients = [linear.derivative(symbol) for symbol in symbols]
    if any(c.has(symbol) for c in coefficients for symbol in symbols):
        raise InputError("the equation is not linear")
    rest = linear.subs(dict.fromkeys(symbols, 0))
    right = (
        SR.zero()
        if rest.expand().is_trivial_zero()
        else without_floats(privately(-rest), "on the right side, the number")
    )
    return read_coefficients(coefficients, str(arguments[0])), right


def _generators(ring: Parent) -> list[Element]:
    """Those of a ring of polynomials or fractions, and of the rings below it."""
    if not hasattr(ring, "ring") and not hasattr(ring, "monomial"):
        return []
    return [ring(g) for g in (*ring.gens(), *_generators(ring.base_ring()))]


def _action(algebra: Parent) -> tuple[Element, Element]:
    """The variable x and the function g of the algebra's generator ``g d/dx``."""
    if hasattr(algebra, "twisting_derivation"):
        derivation = algebra.twisting_derivation()
        if derivation is not None and algebra.twisting_morphism() is None:
            base = algebra.base_ring()
            moved = [x for x in _generators(base) or base.gens() if derivation(x)]
            if len(moved) == 1:
                return moved[0], derivation(moved[0])
    # ore_algebra answers each of these with the variable on which the generator acts.
    elif (variable := algebra.is_D()) or (variable := algebra.is_T()):
        variable = algebra.base_ring().gen() if variable is True else variable
        return variable, 1 if algebra.is_D() else variable
    raise InputError("the operator is not a differential operator in one variable")


def _from_operator(operator_: Element, given: str | None) -> list[RationalFunction]:
    """An element of Sage's ``OrePolynomialRing`` or of ore_algebra, by its coefficients."""
    variable, speed = _action(operator_.parent())
    _check_variable(str(variable), given)
    _check_order(len(operator_.list()) - 1)
    a0, a1, a2, g = read_coefficients([*operator_.list(), speed], str(variable))
    return [a0, g * (a1 + a2 * g.derivative()), a2 * g**2]  # the generator is g d/dx


def read_equation(equation: Element, variable: Element = None) -> ReadEquation:
    """An equation in any form."""
    equation, name, text = unwrapped(equation), _read_variable(variable), ""
    if isinstance(equation, str):
        with quoting(text := equation):
            equation = equation_in(text, name)
        equation = equation.parts if isinstance(equation, Node) else equation
    algebra = equation.parent() if hasattr(equation, "parent") else None
    right = SR.zero()
    if isinstance(equation, Expression):
        coefficients, right = _from_symbolic(equation, name)
    elif isinstance(equation, (list, tuple)):
        coefficients = read_coefficients(equation, name, text)
    elif hasattr(algebra, "twisting_derivation") or hasattr(algebra, "is_D"):
        coefficients = _from_operator(equation, name)
    else:
        raise TypeError(
            "expected a list [a0, a1, a2], an equation or a differential operator, "
            f"not {brief(repr(equation))}"
        )
    _check_order(max((k for k, c in enumerate(coefficients) if c), default=-1))
    a0, a1, a2 = cleared(coefficients[:3], coefficients[0].parent().ring())
    return ReadEquation((a0, a1, a2), a2 / coefficients[2], right)
