"""The values of one unknown of a system, with the methods of those of a single equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial, reduce

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Parent
from ...dfinite.values.evaluation import ball_of
from ...dfinite.values.points import SEPARATION_BITS, Vertex
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, LimitError
from ...symbolic.balls.enclosures import BALLS, is_finite
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.symbols import name_of
from .formulas import SystemFormulas
from .validity import is_analytic_at, reaches
from .values import SystemValues


def _union(balls: Sequence[ComplexBall]) -> ComplexBall:
    """Return a ball that contains some balls of different precisions."""
    return reduce(ComplexBall.union, map(balls[0].parent(), balls))


class UnknownValues:
    """
    The values of one derivative of an unknown, with the methods of a :class:`PathEvaluation`.

    EXAMPLES:

    The integral of ``abs(x - 1)`` from 0 to 3 is 5/2::

        sage: from sage_klein import LinearODE
        sage: LinearODE("y' = abs(x - 1)").solution("y(0) = 0")(3, digits=5)
        2.5000
    """

    def __init__(
        self, values: SystemValues, term: DerivativeTerm, formulas: Callable[[], SystemFormulas]
    ) -> None:
        """Choose a derivative of an unknown, in a solution for which ``formulas()`` may succeed."""
        self._values, self._term, self._formulas = values, term, formulas
        self._problem, self.is_exact = values.problem, values.is_exact
        self._needs_formula = cache(self._is_beyond_branch_point)

    def _is_beyond_branch_point(self, index: int) -> bool:
        """
        Return whether an interval lies beyond a step at which a right side branches, as
        ``sqrt(x - 1)`` does at 1. No path can start or end there.
        """
        problem = self._problem
        if index == problem.first:
            return False
        before, point = problem.before(index), problem.start_of(index)
        systems = map(problem.on_interval, (before, index))
        return self._needs_formula(before) or not all(is_analytic_at(s, point) for s in systems)

    def _by_system(
        self, index: int, vertices: Sequence[Vertex], is_wide: bool, field: Parent
    ) -> ComplexBall:
        """Return a ball for the value at the end of a path, by the system on one interval."""
        return self._values.at_precision(field)[1].value(self._term, index, vertices, is_wide)

    def _formula_for(self, index: int, end: Vertex) -> Expression:
        """Return the formula on an interval, if it is proved to hold at the end of a real path."""
        problem, formulas = self._problem, self._formulas()
        point = (end(BALLS) + ball_of(problem.start, BALLS)).real()
        far = point.upper() if index > problem.first else point.lower()
        state = formulas.states.get(index)
        if state is None or not reaches(problem, index, state, SR(far.exact_rational())):
            raise LimitError("the right side is singular on the way, and no formula gets past that")
        return formulas.on_interval(self._term, index)

    def _by_formula(self, formula: Expression, end: Vertex, field: Parent) -> ComplexBall:
        """Return a ball for a formula at a point that is measured from the start."""
        point = end(field) + ball_of(self._problem.start, field)
        ball = IntegralEnclosures(field, {name_of(self._problem.system.variable): point})(formula)
        if not is_finite(ball) and field.precision() > SEPARATION_BITS:
            raise InputError("the formula for the solution has no value there")
        return ball

    def value(self, vertices: Sequence[Vertex], bits: int, is_wide: bool) -> ComplexBall:
        """
        Return a ball with ``bits`` correct bits for the value at the end of a polygon, whose
        vertices are measured from the start. ``is_wide`` says that the end has a positive radius.
        """
        values, found = self._values, []
        if self._problem.series is not None and all(v(BALLS).is_zero() for v in vertices):
            return self.constant(self._problem.terms(self._term, 1)[0], bits)
        indices = values.intervals_at(vertices, is_wide)
        if values.problem.pieces.points and all(v(BALLS).imag().is_zero() for v in vertices):
            vertices = vertices[-1:]
        for index in indices:
            if self._needs_formula(index):
                formula = self._formula_for(index, vertices[-1])
                compute = partial(self._by_formula, formula, vertices[-1])
            else:
                values.check_path(index, vertices, bits)
                compute = partial(self._by_system, index, vertices, is_wide)
            found.append(values.accurate(compute, bits, is_wide))
        return _union(found)

    def constant(self, formula: Expression, bits: int) -> ComplexBall:
        """Return a ball for a formula in the constants that the boundary values determine."""
        values = self._values
        return values.accurate(
            lambda field: IntegralEnclosures(field, values.at_precision(field)[0])(formula),
            bits,
            False,
        )
