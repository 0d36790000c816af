"""An equation as an Ore polynomial, as a symbolic equation, and as input for other systems."""

from __future__ import annotations

from typing import Any

from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...errors import warn_user
from ...ode.systems.equations import single_equation
from ...symbolic.symbols import in_user_symbols, name_of, unused_name
from ...writing.differential_equations import (
    equations_in_sympy,
    equations_statement,
    magma_operator_statement,
)
from ...writing.names import with_comment
from .groups import refuse_constants
from .printing import guess_caveat, unknown_name
from .record import EquationRecord


def ore_polynomial(equation: EquationRecord) -> Element:
    """
    Return the operator of an equation in Sage's ``OrePolynomialRing`` over the rational functions.
    Raise an ``InputError`` if it has constants such as pi, over which Sage has no derivation.
    """
    refuse_constants(equation, "Sage's ring of operators")
    operator = equation.operator
    functions, name = operator.functions, f"D{name_of(equation.variable)}"
    derivation = functions.derivation(functions.gen())
    ring = OrePolynomialRing(functions, derivation, unused_name(name, equation.parameters))
    return ring(list(map(functions, operator.coefficients)))


def symbolic_equation(equation: EquationRecord) -> Expression:
    """Return an equation as a symbolic one in ``y(x)``, in the user's symbols, without values."""
    x = equation.variable
    y = function(unknown_name(equation))(x)
    terms = (a * y.derivative(x, k) for k, a in enumerate(equation.solver.coefficients))
    return in_user_symbols(SR.sum(terms) == equation.scaled_right_side())


def _for_magma(equation: EquationRecord) -> str:
    """
    Return Magma statements for the operator of an equation. Raise ``NotImplementedError`` unless
    the equation is homogeneous, is over QQ and has no given values.
    """
    read = equation.read
    is_over_rationals = equation.is_rational and equation.operator.field is QQ
    if not is_over_rationals or read.values or not read.right.is_trivial_zero():
        raise NotImplementedError(
            "Magma gets a differential operator over QQ(x), which has no other constants or "
            "functions, no right side and no given values; choose another system"
        )
    return magma_operator_statement(equation.solver.coefficients, equation.variable)


def exported_equation(equation: EquationRecord, system: str) -> Any:
    """
    Return an equation as text for Maple, Mathematica or Magma, or as an object of SymPy. A comment,
    or for SymPy a warning, says if it is a guess. PARI raises ``NotImplementedError``.
    """
    caveat, right = guess_caveat(equation), equation.scaled_right_side()
    name, coefficients = unknown_name(equation), equation.solver.coefficients
    equations = single_equation(name, equation.variable, coefficients, right, equation.read.values)
    if system == "pari":
        raise NotImplementedError(
            "PARI has no differential equations; export ode.coefficients(), or choose another "
            "system"
        )
    if system == "sympy":
        if caveat:
            warn_user(f"SymPy cannot show that this is {caveat}")
        return equations_in_sympy(equations)
    if system == "magma":
        return with_comment(_for_magma(equation), caveat, system)
    return with_comment(equations_statement(equations, system), caveat, system)
