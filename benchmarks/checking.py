"""The numerical check that every system's basis must pass, with Sage's own evaluation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sage.all import CC, QQ, SR
from sage.symbolic.expression import Expression

from sage_klein.symbolic.held import bound_variable, integral
from sage_klein.symbolic.powers import rebuild

x = SR.var("x")
POINTS = [QQ((13, 100)), QQ((37, 100)), QQ((27, 10))]


def with_valued_integrals(formula: Expression) -> Expression:
    """Another system's indefinite integrals, made definite so that they have values."""

    def definite(part: Expression) -> Expression | None:
        if "integra" not in str(part.operator()) or not part.operands()[1].is_trivially_equal(x):
            return None
        bound = bound_variable(x, part)
        return integral(part.operands()[0].subs({x: bound}), bound, QQ((1, 4)), x)

    return rebuild(formula, definite)


def verdict(
    coefficients: Sequence[str], basis: Sequence[Expression], values: Mapping[str, str]
) -> str:
    """``solved`` needs a basis at one point, and at no point a value that misses the equation."""
    at = {SR.symbol(name): QQ(value) for name, value in values.items()}
    outcome = "no value"
    for point in POINTS:
        try:
            weights = [CC(SR(a).subs(at).subs(x=point)) for a in coefficients]
            formulas = ([y, y.derivative(x), y.derivative(x, 2)] for y in basis)
            jets = [[CC(f.subs(at).subs(x=point).n(100)) for f in row] for row in formulas]
        except (TypeError, ValueError, ArithmeticError, RuntimeError):
            continue
        for jet in jets:
            terms = [a * f for a, f in zip(weights, jet)]
            if abs(sum(terms)) > 1e-8 * (sum(map(abs, terms)) + abs(jet[0])):
                return "wrong"
        (u, du, _), (v, dv, _) = jets
        if abs(u * dv - du * v) > 1e-9 * (abs(u * dv) + abs(du * v)):
            outcome = "solved"
    return outcome
