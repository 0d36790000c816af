"""The real points at which a formula may leave its branch."""

from __future__ import annotations

import operator
from collections.abc import Iterator

from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression

from ..algebra.polynomials import real_roots
from ..algebra.rings import QQX, Element, Point, X
from ..symbolic.balls import Enclosures, is_finite
from ..symbolic.tower import Tower
from ..symbolic.trees import subexpressions

_MAX_CONJUGATES = 48


def zeros_of(polynomials: list[Element]) -> list[Point]:
    """The real ones, each once and in order."""
    factors = {f for p in polynomials if p for f, _ in QQX(p.list()).factor()}
    return sorted(
        -f[0] / f[1] if f.degree() == 1 else root for f in factors for root in real_roots(f)
    )


def _sensitive(formula: Expression) -> Iterator[Expression]:
    """Radicands, divisors, and the like."""
    for part in subexpressions(formula):
        head, operands = part.operator(), part.operands()
        if head is operator.pow and not (operands[1].is_integer() and operands[1].is_positive()):
            yield operands[0]
        elif str(head) in ("arcsin", "arctanh"):
            yield 1 - operands[0] ** 2
        elif str(head) == "log":
            yield operands[0]


def _norms(part: Expression, variable: Expression) -> list[Element]:
    """Polynomials that vanish at the zeros and poles of an expression in radicals."""
    tower = Tower([part])
    roots = [(k, g) for k, g in enumerate(tower.generators) if str(g.value) != str(variable)]
    if not 0 < prod(g.degree for _, g in roots) <= _MAX_CONJUGATES:
        return []
    function = tower.value(part)
    norms = [tower.ring(function.numerator()), tower.ring(function.denominator())]
    for place, (_, degree, radicand) in reversed(roots):
        g = tower.ring.gen(place)
        relation = (g**degree - tower.value(radicand)).numerator()
        norms = [p.resultant(relation, g) if p.degrees()[place] > 0 else p for p in norms]
    return [QQX(p(*[X] * tower.ring.ngens())) for p in norms]


def branch_points(formula: Expression, variable: Expression) -> Iterator[Point]:
    """The zeros and poles of each algebraic radicand, divisor, and argument of a logarithm."""
    field = ComplexBallField(200)
    for part in {str(p): p for p in _sensitive(formula) if p.has(variable)}.values():
        for point in zeros_of(_norms(part, variable)):
            ball = Enclosures(field, {str(variable): field(point)})(part)
            if not is_finite(ball) or ball.contains_zero():  # else only a conjugate vanishes
                yield point
