"""Coupled linear differential equations and their given values, as plain text and in LaTeX."""

from __future__ import annotations

from sage.misc.latex import latex, latex_variable_name
from sage.symbolic.expression import Expression

from ..dfinite.initial_values import derivative_name
from ..dfinite.values.system import DerivativeTerm
from ..errors import brief
from ..ode.systems.equations import CoupledEquations
from ..symbolic.symbols import for_display
from ..symbolic.trees import terms_of
from .linear_combinations import linear_combination, negated


def written_term(equations: CoupledEquations, term: DerivativeTerm, in_latex: bool = False) -> str:
    """Return a derivative of an unknown, with primes or from the order 4 on with its order."""
    name = equations.unknowns[term.unknown]
    if not in_latex:
        return derivative_name(name, term.order)
    name = latex_variable_name(name)
    return derivative_name(name, term.order) if term.order < 4 else f"{name}^{{({term.order})}}"


def written_equations(equations: CoupledEquations, in_latex: bool = False) -> list[str]:
    """
    Return each equation as plain text or in LaTeX, with its highest derivatives on the left.

    EXAMPLES::

        sage: from sage_klein.reading.systems import read_system
        sage: from sage_klein.writing.systems import written_equations
        sage: written_equations(read_system("m x'' + k x = y, y' + x = sin(t)"))
        ["m*x'' = -k*x + y", "y' = -x + sin(t)"]
    """
    texts = []
    for side, right in zip(equations.left_sides, equations.right_sides):
        highest = max((term.order for term in side), default=0)
        left, others = [], []
        for term in sorted(side, key=lambda term: (-term.order, term.unknown)):
            coefficient, name = for_display(side[term]), written_term(equations, term, in_latex)
            if term.order == highest:
                left.append((coefficient, name))
            else:
                others.append((negated(coefficient), name))
        others += [
            (part, "") for part in terms_of(for_display(right)) if not part.is_trivial_zero()
        ]
        texts.append(" = ".join(linear_combination(row, in_latex) or "0" for row in (left, others)))
    return texts


def written_system_values(equations: CoupledEquations, in_latex: bool = False) -> list[str]:
    """Return a text such as ``y'(0) = 1`` for each given value of some coupled equations."""

    def write(part: Expression) -> str:
        """Return the text of a point or a value."""
        if in_latex:
            return str(latex(for_display(part)))
        return brief(part) if part.is_infinity() else str(part)

    texts = []
    for unknown, order, point, value in equations.values:
        name = written_term(equations, DerivativeTerm(unknown, order), in_latex)
        texts.append(f"{name}({write(point)}) = {write(value)}")
    return texts


def typeset_system(equations: CoupledEquations) -> str:
    """Return coupled equations in LaTeX, one below the other, followed by their given values."""
    rows = r" \\ ".join(rf"\displaystyle {row}" for row in written_equations(equations, True))
    parts = [rf"\begin{{cases}} {rows} \end{{cases}}"]
    values = r", \quad ".join(written_system_values(equations, in_latex=True))
    return r" \quad ".join(filter(None, [*parts, values]))
