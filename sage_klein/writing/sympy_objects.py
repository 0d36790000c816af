"""Symbolic expressions as SymPy's objects."""

from __future__ import annotations

import operator
from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algebra.rings import Element
from ..symbolic.held import integral, root_of, root_sum
from .roots import isolated
from .syntax import exact_number

_NAMES = {
    **{name: name for name in ["exp", "log", "sin", "cos", "tan", "erf", "erfi", "Ei"]},
    **{f"arc{name}": f"a{name}" for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    **{f"bessel_{letter}": f"bessel{letter.lower()}" for letter in "JYIK"},
    **{
        f"airy_{name}": f"airy{name.replace('_', '')}"
        for name in ["ai", "bi", "ai_prime", "bi_prime"]
    },
    "elliptic_kc": "elliptic_k",
    "elliptic_ec": "elliptic_e",
}


def _as_root(number: Element) -> Any:
    import sympy

    polynomial, digits = isolated(number)
    roots = sympy.Poly(list(map(int, polynomial))[::-1], sympy.Symbol("x")).all_roots()

    def distance(root: Any) -> Any:
        # SymPy's own n() takes minutes for a complex root.
        near = {r: r.eval_approx(len(digits)) for r in root.atoms(sympy.CRootOf)}
        return abs((root.xreplace(near) - sympy.sympify(digits)).n(len(digits)))

    return min(roots, key=distance)


def as_sympy(expression: Any) -> Any:
    """An expression, an equation or a list of them in SymPy, with integers of any size."""
    import sympy  # slow to import

    if isinstance(expression, list):
        return list(map(as_sympy, expression))
    head, operands = expression.operator(), expression.operands()
    if expression.is_numeric():
        number = exact_number(expression)
        if not isinstance(number, tuple):
            return _as_root(number)
        parts = (sympy.Rational(int(q.numerator()), int(q.denominator())) for q in number)
        return next(parts) + next(parts) * sympy.I
    if head is hypergeometric:
        return sympy.hyper(*as_sympy([operands[0].operands(), operands[1].operands(), operands[2]]))
    if head is operator.eq:
        return sympy.Eq(*as_sympy(operands), evaluate=False)
    if head == root_of:
        return _as_root(root_of.number(operands))
    if head == integral:
        return sympy.Integral(as_sympy(operands[0]), tuple(as_sympy(operands[1:])))
    if head == root_sum:
        summand, variable, polynomial = as_sympy(operands)
        return sympy.RootSum(polynomial, sympy.Lambda(variable, summand), variable)
    name = head.name() if hasattr(head, "name") else ""
    if name in ("hypergeometric_M", "hypergeometric_U"):
        a, b, z = as_sympy(operands)
        if name == "hypergeometric_M":
            return sympy.hyper([a], [b], z)
        scale = sympy.gamma(a) * sympy.gamma(a - b + 1)  # SymPy has U only as a Meijer function
        return sympy.meijerg([[1 - a], []], [[0, 1 - b], []], z) / scale
    if name in _NAMES:
        return getattr(sympy, _NAMES[name])(*as_sympy(operands))
    builders = {add_vararg: sympy.Add, mul_vararg: sympy.Mul, operator.pow: sympy.Pow}
    return builders[head](*as_sympy(operands)) if head in builders else expression._sympy_()
