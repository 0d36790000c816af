"""Writing linear differential equations as input for Maple, Mathematica, Magma and SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.symbolic.expression import Expression

from ..ode.systems.equations import CoupledEquations
from ..symbolic.symbols import name_of, names_in
from .linear_combinations import linear_combination
from .names import safe_names, with_renaming_comment
from .sympy_objects import as_sympy
from .syntax import function_names_in, written, written_derivative


def _combination(
    coefficients: Sequence[Expression], factors: Sequence[str], system: str, names: dict[str, str]
) -> str:
    """
    Return a system's text for the sum of the coefficients times the texts ``factors``, from the
    last to the first. ``names`` gives the text for each symbol's name.
    """
    terms = [(a, factor) for a, factor in zip(coefficients, factors) if not a.is_trivial_zero()]
    return linear_combination(reversed(terms), write=lambda a: written(a, system, names))


def magma_operator_statement(coefficients: Sequence[Expression], x: Expression) -> str:
    """
    Return Magma statements that assign to ``result`` the differential operator with these
    coefficients, which are polynomials in x over QQ.
    """
    names = safe_names([name_of(x)], "magma")
    variable = names[name_of(x)]
    field, ring, d = (name + "1" * (name == variable) for name in "FRD")
    powers = ["", d, *(f"{d}^{k}" for k in range(2, len(coefficients)))]
    text = (
        f"{field}<{variable}> := RationalDifferentialField(Rationals());\n"
        f"{ring}<{d}> := DifferentialOperatorRing({field});\n"
        f"result := {_combination(coefficients, powers, 'magma', names)};"
    )
    return with_renaming_comment(text, names, "magma")


def _written_point(point: Expression, system: str, names: dict[str, str]) -> str:
    """Return the text for Maple or Mathematica of the point of a condition, which may be ``oo``."""
    if not point.is_infinity():
        return written(point, system, names)
    return "-" * point.is_negative_infinity() + ("infinity" if system == "maple" else "Infinity")


def equations_statement(equations: CoupledEquations, system: str) -> str:
    """
    Return the text of differential equations as Maple's ``dsolve`` or Mathematica's ``DSolve``
    takes them. Unless it is one equation without given values, it is a set or a list.

    EXAMPLES::

        sage: from sage_klein.reading.systems import read_system
        sage: from sage_klein.writing.differential_equations import equations_statement
        sage: equations_statement(read_system("y' = x y + 1"), 'maple')
        'diff(y(x), x) - x*y(x) = 1'
    """
    unknowns, x, left_sides, right_sides, values = equations
    formulas = [x, *(c for side in left_sides for c in side.values()), *right_sides]
    formulas += (part for given in values for part in (given.point, given.value))
    names = safe_names(
        [*unknowns, *sorted(names_in(*formulas) | function_names_in(*formulas))], system
    )
    ys, variable, sides = [names[name] for name in unknowns], names[name_of(x)], []
    for side, right in zip(left_sides, right_sides):
        terms = sorted(side, key=lambda term: (term.order, -term.unknown))
        texts = [written_derivative(ys[u], k, variable, system, is_variable=True) for u, k in terms]
        sides.append((_combination([side[term] for term in terms], texts, system, names), right))
    for u, order, point, value in values:
        at = _written_point(point, system, names)
        sides.append((written_derivative(ys[u], order, at, system, is_variable=False), value))
    sign = "=" if system == "maple" else "=="
    text = ", ".join(f"{left} {sign} {written(value, system, names)}" for left, value in sides)
    return with_renaming_comment(f"{{{text}}}" if sides[1:] else text, names, system)


def equations_in_sympy(equations: CoupledEquations) -> Any:
    """
    Return one differential equation as SymPy's ``Eq``, and several as a list. The list goes on with
    one ``Eq`` for each given value, whose sides are a key and a value for the ``ics`` of
    ``dsolve``.
    """
    import sympy  # slow to import

    x = as_sympy(equations.variable)
    ys = [sympy.Function(name)(x) for name in equations.unknowns]
    sides = [
        (sympy.Add(*(as_sympy(a) * ys[u].diff(x, k) for (u, k), a in side.items())), right)
        for side, right in zip(equations.left_sides, equations.right_sides)
    ]
    sides += [(ys[u].diff(x, k).subs(x, as_sympy(p)), value) for u, k, p, value in equations.values]
    relations = [sympy.Eq(side, as_sympy(value), evaluate=False) for side, value in sides]
    return relations if relations[1:] else relations[0]
