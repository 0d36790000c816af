"""The solution that given values or first terms single out, apart from any formula for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import factorial
from typing import Union

from sage.rings.complex_arb import ComplexBall
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..dfinite.analytic_solution import AnalyticSolution
from ..dfinite.function import DFinite
from ..dfinite.initial_values import Conditions, GivenValue
from ..dfinite.local_series import fits_a_field
from ..dfinite.singular.local_function import LocalFunction
from ..dfinite.singular.local_values import LocalEvaluation
from ..dfinite.translation import translated
from ..dfinite.values.analytic import MonicEquation
from ..dfinite.values.evaluation import (
    BlockedBoundaryValues,
    BoundaryValues,
    EvaluationWithFallback,
    Evaluator,
    PathEvaluation,
    ball_of,
    first_terms_for,
)
from ..errors import InputError, NotFoundError, brief
from ..operators.wronskians import jet
from ..symbolic.balls.enclosures import Enclosures, is_nonzero
from ..symbolic.branches.rebuilding import value_at_point
from ..symbolic.constants.numbers import symbolic_number
from ..symbolic.domains.cuts import all_cuts, all_divisors, is_analytic_on
from ..symbolic.special.walker import is_understood
from ..symbolic.symbols import in_user_symbols, name_of, named_constants_of
from ..symbolic.trees import as_fraction, is_exact, subexpressions
from .homogeneous_equation import HomogeneousEquation, RationalEquation

Function = Union[DFinite, AnalyticSolution]
_ORIGIN = SR.zero()


class SpecifiedSolution:
    """
    The solution of an equation that has given values, or given first terms.

    It is a :class:`DFinite` wherever possible, and else an :class:`AnalyticSolution`. One that is
    no power series at its point is the :class:`LocalFunction` in the attribute ``local``.

    EXAMPLES::

        sage: from sage_klein.ode.problem import OperatorProblem
        sage: from sage_klein.ode.homogeneous_equation import RationalEquation
        sage: from sage_klein.ode.specified_solution import SpecifiedSolution
        sage: one = QQ['x'](1)
        sage: equation = RationalEquation(OperatorProblem([one, 0*one, one], 100, 12))
        sage: sine = SpecifiedSolution(equation, SR(0), [SR(0), SR(1)])
        sage: sine.conditions[1], sine.function.terms(4)
        (GivenValue(order=1, point=0, value=1), [0, 1, 0, -1/6])
    """

    kinks: Sequence[Expression] = ()  # Only a subclass has steps, at which it is not analytic.

    def __init__(
        self,
        equation: HomogeneousEquation,
        right_side: Expression,
        given: Conditions | Sequence[Expression],
        function: DFinite | LocalFunction | None = None,
        point: Expression = _ORIGIN,
    ) -> None:
        """
        Build the solution of ``equation`` with this right side that ``given`` singles out: either
        initial or boundary values, or a list of the first coefficients of its series. ``function``
        is that solution as a D-finite function, if the caller has it already. The series is at that
        function's point, or else at ``point``.

        First terms that single out no solution raise an ``InputError``.
        """
        self._equation, self._right_side = equation, right_side
        self._given_function = function if isinstance(function, DFinite) else None
        # For an expansion that is no power series: Frobenius's basis, and the coefficients in it.
        self.local = function if isinstance(function, LocalFunction) else None
        self.conditions: Conditions | None  # None for first terms at a singular point
        if isinstance(function, LocalFunction):
            self.point, self._first_terms, self.conditions = function.variable.point, [], None
        elif isinstance(given, Conditions):
            self.point, self._first_terms = given.start, first_terms_for(given)
            self.conditions = given
        else:
            self.point = point if function is None else function.point
            self._first_terms = list(given)
            self.conditions = self._conditions_from_terms()

    def _conditions_from_terms(self) -> Conditions | None:
        """
        Return the values of this solution and its derivatives at its point as ``Conditions``, from
        its first series terms. If the point is singular, return ``None`` for a D-finite solution,
        and raise an ``InputError`` for any other.
        """
        order, function = self._equation.order, self.function
        if isinstance(function, DFinite):
            terms = function.equation.solution_terms(function.determining_terms, order)
            if not translated(function.operator.reduced(), self.point).leading[0]:
                return None
        elif self._equation.is_ordinary(self.point):
            terms = function.symbolic_terms(order)
        else:
            raise InputError(
                f"{brief(self.point)} is a singular point, where series= needs rational "
                "coefficients; give ics at an ordinary point"
            )
        return Conditions(GivenValue(k, self.point, c * factorial(k)) for k, c in enumerate(terms))

    @property
    def origin(self) -> Expression:
        """Return the point from which paths are measured, which is 0 in place of infinity."""
        return _ORIGIN if self.point.is_infinity() else self.point

    @property
    def has_boundary_values(self) -> bool:
        """Return whether this solution is specified by values at more than one point."""
        return self.conditions is not None and self.conditions.end is not None

    @cached_property
    def _analytic_solution(self) -> AnalyticSolution:
        """
        Return this solution as an ``AnalyticSolution``, which treats the coefficients and the right
        side as any analytic formulas and needs no recurrence.
        """
        *lower, leading = self._equation.coefficients
        monic = MonicEquation(
            [-a / leading for a in lower],
            self._right_side / leading,
            self._equation.variable,
            self.point,
        )
        return AnalyticSolution(monic, self._first_terms)

    def _dfinite(self) -> DFinite:
        """
        Return this solution as a D-finite function, or raise a ``NotFoundError`` that says why.
        """
        if self._given_function is not None:
            return self._given_function
        if not isinstance(self._equation, RationalEquation):
            raise NotFoundError("the coefficients of the equation are not rational functions")
        operator = self._equation.problem.operator
        function = DFinite(operator, self._first_terms, self._right_side, self.point)
        function.require_dfinite()
        return function

    @cached_property
    def function(self) -> Function:
        """
        Return this solution as a ``DFinite`` if possible, and else as an ``AnalyticSolution``,
        which needs no recurrence; raise a ``NotFoundError`` if neither serves. For boundary values
        its first Taylor terms are unknown symbols.
        """
        if self.local is not None:
            raise NotFoundError(
                f"the solution is no power series at {self._equation.variable} = "
                f"{brief(self.point)}; expansion() gives its powers and logarithms"
            )
        try:
            return self._dfinite()
        except NotFoundError:
            parts = (part for part in subexpressions(self._right_side) if part.operands())
            if isinstance(self._equation, RationalEquation) and not (
                all(map(is_understood, parts)) and self._equation.is_ordinary(self.point)
            ):
                raise
        return self._analytic_solution

    def as_dfinite(self) -> DFinite:
        """
        Return this solution as a :class:`DFinite`, or raise a ``NotFoundError`` if it is none.
        """
        return self.function if isinstance(self.function, DFinite) else self._dfinite()

    def with_exact_terms(self, formula: Callable[[], Expression | None]) -> Function | None:
        """
        Return this solution as a ``DFinite`` or ``AnalyticSolution`` whose first Taylor terms are
        exact, or ``None`` if they are known only numerically. For boundary values they come from
        ``formula()``, which returns the solution's closed form or ``None``.
        """
        if not self.has_boundary_values:
            return self.function if all(map(is_exact, self._first_terms)) else None
        if (y := formula()) is None:
            return None
        x = self._equation.variable
        derivatives = enumerate(jet(y, x, self._equation.order))
        terms = [value_at_point(f / factorial(k), x, self.point) for k, f in derivatives]
        is_known = all(term is not None and is_exact(term) for term in terms)
        return self.function.with_first_terms(terms) if is_known else None

    def _is_ordinary(self, offset: ComplexBall) -> bool:
        """
        Return whether ball arithmetic shows that the equation is ordinary and its right side
        analytic on the ball ``offset``, which is measured from this solution's initial point.
        """
        x, right_side = self._equation.variable, self._right_side
        balls = Enclosures(
            offset.parent(), {name_of(x): offset + ball_of(self.point, offset.parent())}
        )
        return is_nonzero(balls(self._equation.coefficients[-1])) and is_analytic_on(
            balls, all_cuts(right_side, x), all_divisors(right_side, x)
        )

    def _evaluation_of(self, function: Function) -> PathEvaluation:
        """
        Return the object that computes this solution's values along paths from ``function``, which
        is the solution as a ``DFinite`` or as an ``AnalyticSolution``.
        """
        return PathEvaluation(
            function.start_with, self._first_terms, self._boundary_values(function)
        )

    def _boundary_values(self, function: Function) -> BoundaryValues | None:
        """Return the boundary value problem for this solution as ``function``, if it has one."""
        if self.conditions is None or not self.has_boundary_values:
            return None
        return BoundaryValues(function.start_with, self.conditions)

    @cached_property
    def _smooth_evaluation(self) -> Evaluator:
        """
        Return an object that evaluates this solution numerically by analytic continuation along
        paths. It passes apparent singular points.
        """
        function = self.function
        if not isinstance(function, DFinite):
            return self._evaluation_of(function)
        if self._given_function is not None:
            return function.evaluation
        evaluation = self._evaluation_by_own_equation(function)
        return function.past_apparent_points(evaluation, lambda: self._boundary_values(function))

    def _evaluation_by_own_equation(self, function: DFinite) -> Evaluator:
        """
        Return an object that evaluates this solution, which is ``function``, along paths that avoid
        the singular points of its equation.

        The module of a right side can be singular where the right side is not, as that of
        ``polylog(3, x)`` is at 0. Paths through such a point take the slower method.
        """
        if self.conditions is None or function.equation.right_side.is_rational():
            return self._evaluation_of(function.with_positive_order())

        def fallback() -> PathEvaluation:
            """
            Return an object that evaluates this solution numerically along paths by the slower
            method, which uses the equation directly and no recurrence.
            """
            return self._evaluation_of(self._analytic_solution)

        if function.equation.basis_at_zero is None and not function.is_regular():
            return fallback()
        try:
            evaluation = self._evaluation_of(function)
        except BlockedBoundaryValues as blocked:
            if not self._is_ordinary(blocked.point):
                raise
            return fallback()
        return EvaluationWithFallback(evaluation, self._is_ordinary, fallback)

    @cached_property
    def evaluation(self) -> Evaluator:
        """Return an object that evaluates this solution numerically along paths."""
        return self._smooth_evaluation if self.local is None else LocalEvaluation(self.local)

    def smooth_piece(self, point: Expression, path: Sequence[Expression]) -> SpecifiedSolution:
        """Return the solution without kinks that equals this one where a path to a point ends."""
        return self

    def own_formula(self) -> Expression | None:
        """Return a formula that this solution finds by itself, as a subclass may; or ``None``."""
        return None


def exact_power_series(function: Function, count: int, name: str) -> PowerSeries:
    """
    Return the first ``count`` Taylor terms of ``function``, a solution whose initial terms are
    exact, as a Sage power series in the variable ``name``.

    Its ring is over an exact field where users can read one, and else over the symbolic ring.
    """
    if isinstance(function, DFinite) and all(map(fits_a_field, function.first_terms)):
        found = function.series(count)
        if not named_constants_of(found.base_ring()):
            is_renamed = name != found.parent().variable_name()
            return PowerSeriesRing(found.base_ring(), name)(
                found.list() if is_renamed else found, count
            )
        terms = list(map(symbolic_number, found.list()))
    else:
        terms = function.symbolic_terms(count)
    return symbolic_power_series(terms, count, name)


def symbolic_power_series(terms: Sequence[Expression], count: int, name: str) -> PowerSeries:
    """Return a power series of the precision ``count``, over QQ if its terms are rational."""
    if None not in (fractions := list(map(as_fraction, terms))):
        return PowerSeriesRing(QQ, name)(fractions, count)
    return PowerSeriesRing(SR, name)(list(map(in_user_symbols, terms)), count)
