"""One unknown of a system's solution, with the methods of the solution of a single equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property
from math import factorial

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression

from ...dfinite.first_terms import free_terms
from ...dfinite.function import DFinite
from ...dfinite.initial_values import Conditions, GivenValue
from ...dfinite.translation import translated
from ...dfinite.values.evaluation import EvaluationWithFallback, Evaluator, ball_of
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, LimitError, NotFoundError, brief, warn_user
from ...symbolic.balls.enclosures import Enclosures, is_nonzero, is_real_at_samples
from ...symbolic.branches.rebuilding import with_values
from ...symbolic.domains.cuts import all_cuts, all_divisors, is_analytic_on
from ...symbolic.symbols import name_of
from ...symbolic.trees import is_exact
from ..homogeneous_equation import HomogeneousEquation, RationalEquation
from ..specified_solution import Function, SpecifiedSolution
from .solved_system import SolvedSystem
from .uncoupling import equation_of_form
from .unknown_values import UnknownValues
from .validity import generic_sum, is_analytic_at

FIRST_UNKNOWN = DerivativeTerm(0, 0)


class UnknownFunction(SpecifiedSolution):
    """
    A derivative of one unknown in a system's solution.

    Its values come from the system. Its series and limits come from its least scalar equation,
    which is computed only for them. With steps, that is the equation on the first interval.
    """

    local = None
    _given_function = None

    def __init__(
        self, solved: SolvedSystem, term: DerivativeTerm, conditions: Conditions | None = None
    ) -> None:
        """Choose a derivative of an unknown. ``conditions`` are those of a single equation."""
        self.solved, self.term, self._problem = solved, term, solved.problem
        self.point, self._given_conditions = solved.problem.start, conditions
        self._beyond = cache(lambda index: UnknownFunction(solved.on_interval(index), term))

    @cached_property
    def scalar_equation(self) -> tuple[HomogeneousEquation, Expression]:
        """Return the least equation of this function on the first interval, and its right side."""
        system = self._problem.on_interval(self._problem.first)
        return equation_of_form(system, system.form_of(self.term), self.solved.solver.limits)

    @cached_property
    def _equation(self) -> HomogeneousEquation:  # type: ignore[override]
        """Return the homogeneous part of this function's least equation."""
        return self.scalar_equation[0]

    @cached_property
    def _right_side(self) -> Expression:
        """Return the right side of this function's least equation."""
        return self.scalar_equation[1]

    @cached_property
    def _first_terms(self) -> list[Expression]:  # type: ignore[override]
        """Return the Taylor coefficients that the least equation leaves free."""
        count, equation = self._equation.order, self._equation
        if isinstance(equation, RationalEquation):
            count = max(count, free_terms(translated(equation.problem.operator, self.point)))
        return self.terms(count)

    def _warn_of_assumed_sides(self) -> None:
        """
        Warn if a series at the initial point depends on where symbolic steps are taken to lie.
        """
        new = [own for own in self._problem.pieces.order.inequalities() if own.is_new]
        if new and not self.has_boundary_values:
            order = " and ".join(f"{brief(p)} < {brief(q)}" for p, q, _ in new)
            warn_user(f"the series is for {order}; assume() can state that or another order")

    def terms(self, count: int) -> list[Expression]:
        """Return the first Taylor coefficients. Without a formula they may have unknown symbols."""
        if self._problem.pieces.index_of(self.point) is not None:
            raise InputError(
                f"the solution has no power series at {brief(self.point)}, where the right side "
                "has a step or an impulse"
            )
        self._warn_of_assumed_sides()
        terms, state = self._problem.terms(self.term, count), self.solved.exact_state()
        pairs = zip(self._problem.state, state or ())
        values = {name_of(symbol): value for symbol, value in pairs if symbol.is_symbol()}
        return [with_values(term, values) for term in terms]

    @cached_property
    def conditions(self) -> Conditions | None:  # type: ignore[override]
        """Return the values that single out this function among the solutions of its equation."""
        if self._given_conditions is not None or self.kinks or self.solved.exact_state() is None:
            return self._given_conditions
        if not self._equation.is_ordinary(self.point):
            return None
        terms = enumerate(self._first_terms)
        return Conditions(GivenValue(k, self.point, c * factorial(k)) for k, c in terms)

    @property
    def has_boundary_values(self) -> bool:
        """Return whether the solution of the system has values at more than one point."""
        return bool(self._problem.further_values)

    @cached_property
    def kinks(self) -> list[Expression]:  # type: ignore[override]
        """Return the points of the steps and impulses, at which this function may not be smooth."""
        return self._problem.pieces.points

    def with_exact_terms(self, formula: Callable[[], Expression | None]) -> Function | None:
        """
        Return this unknown as a function given by its equation and exact first terms, or None.
        """
        is_known = self.solved.exact_state() is not None and all(map(is_exact, self._first_terms))
        return self.function if is_known else None

    def _dfinite(self) -> DFinite:
        """Return this function as a D-finite one, whose values still come from the system."""
        function = super()._dfinite()
        if not (self.kinks or self.solved.problem.system.parameters):
            function.evaluate_by(lambda: self.evaluation)
        return function

    def _is_ordinary(self, offset: ComplexBall) -> bool:
        """Return whether the system with its right sides is shown to be analytic on a ball."""
        problem, x = self._problem, self._problem.system.variable
        balls = Enclosures(
            offset.parent(), {name_of(x): offset + ball_of(self.point, offset.parent())}
        )
        systems = map(problem.on_interval, range(len(self.kinks) + 1))
        right = generic_sum([f for system in systems for f in system.right_sides])
        return is_nonzero(balls(problem.system.singular)) and is_analytic_on(
            balls, all_cuts(right, x), all_divisors(right, x)
        )

    @cached_property
    def evaluation(self) -> Evaluator:
        """
        Return the object that evaluates this function along paths. The equations of the right sides
        may be singular where these are not, and the system where this one unknown is not; other
        methods then take over.
        """
        problem = self._problem
        is_smooth = not problem.is_ordinary or is_analytic_at(
            problem.on_interval(problem.first), self.point
        )
        if not is_smooth and self._has_own_values():  # A right side reads 0/0 at the start.
            return self._own_evaluation()
        values = self.solved.values
        evaluation = EvaluationWithFallback(
            UnknownValues(values, self.term, self.solved.formulas),
            self._is_ordinary,
            lambda: UnknownValues(values.without_recurrence(), self.term, self.solved.formulas),
        )
        return EvaluationWithFallback(
            evaluation,
            lambda _: self._has_own_values(),
            self._own_evaluation,
        )

    def _own_evaluation(self) -> Evaluator:
        """Return the object that evaluates this function by its least equation."""
        return self.as_dfinite().with_first_terms(self._first_terms).evaluation

    def _has_own_values(self) -> bool:
        """Return whether the least equation of this function gives values without the system."""
        if self.kinks or not self._problem.system.is_rational:
            return False
        try:
            return isinstance(self.with_exact_terms(lambda: None), DFinite)
        except NotFoundError:
            return False

    def smooth_piece(self, point: Expression, path: Sequence[Expression]) -> SpecifiedSolution:
        """Return the solution without steps that equals this one where a path to a point ends."""
        if not self.kinks:
            return self
        self._warn_of_assumed_sides()
        is_real = all(p.is_infinity() or is_real_at_samples(p) for p in (*path, point))
        return self._beyond(self._problem.interval_of(point) if is_real else self._problem.first)

    def own_formula(self) -> Expression | None:
        """Return the formula for this function, or ``None`` if none is found."""
        with suppress(LimitError, NotFoundError):
            return self.solved.formulas().formula(self.term)
        return None
