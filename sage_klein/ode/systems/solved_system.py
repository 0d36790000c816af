"""The solution of a system, which has formulas and values; and one equation as such a system."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from sage.functions.generalized import heaviside
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.initial_values import GivenValue
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, LimitError, NotFoundError
from ...symbolic.balls.enclosures import is_real_at_samples
from ...symbolic.steps.corners import with_values_at_steps
from ...symbolic.steps.heaviside_form import has_steps, impulses_in
from ...symbolic.symbols import name_of, unused_name
from ...symbolic.trees import calls_of
from ...symbolic.workarounds.garbage import collecting_afterwards
from ..given_values import check_start
from ..homogeneous_equation import HomogeneousEquation
from .balancing import balanced_size
from .equations import CoupledEquations, ValueOfUnknown, single_equation
from .first_order import first_order_system
from .formulas import SystemFormulas
from .problem import SystemProblem
from .solver import SystemSolver
from .taylor_terms import value_of
from .values import SystemValues

_LARGE = 300  # a size of the matrix from which it pays to seek a smaller one


class SolvedSystem:
    """The solution of a problem, whose formulas and values are found when they are asked for."""

    def __init__(
        self,
        equations: CoupledEquations,
        problem: SystemProblem,
        solver: SystemSolver,
        max_degree: int | None,
    ) -> None:
        """
        Take equations with their values, the ``problem`` of the order 1 that they pose, and the
        solver for its matrix. ``max_degree`` bounds the degrees of pull-backs.
        """
        self.equations, self.problem = equations, problem
        self.solver, self.max_degree = solver, max_degree

    @staticmethod
    def of(
        equations: CoupledEquations, limits: tuple[int, int], max_degree: int | None
    ) -> SolvedSystem:
        """Return the solution of equations with their values, by a new solver with these limits."""
        system = first_order_system(equations)
        problem = SystemProblem(system, equations.values)
        return SolvedSystem(equations, problem, SystemSolver(system, limits), max_degree)

    def specialised(self, replaced: Callable[[Expression], Expression]) -> SolvedSystem:
        """Return the solution for the values that ``replaced`` gives to the parameters."""
        solved = SolvedSystem.of(
            self.equations.mapped(replaced), self.solver.limits, self.max_degree
        )
        solved.check_is_single()
        return solved

    @cached_property
    @collecting_afterwards()
    def _formulas_or_refusal(self) -> SystemFormulas | LimitError | NotFoundError:
        """Return the formulas for this solution, or the error that says why there are none."""
        try:
            return SystemFormulas(self.problem, self.solver, self.max_degree)
        except (LimitError, NotFoundError) as refusal:
            return refusal

    def formulas(self) -> SystemFormulas:
        """
        Return the formulas for this solution, or raise the error that says why there are none.
        """
        if not isinstance(found := self._formulas_or_refusal, SystemFormulas):
            raise found
        return found

    def with_values_at_corners(self, formula: Expression) -> Expression:
        """
        Return a formula for an unknown so that it has a value wherever the right sides have one. So
        it is left as it is if they were given with Heaviside's or Dirac's function.
        """
        x, rights = self.equations.variable, self.equations.right_sides
        if any(calls_of(f, heaviside) or impulses_in(f, x) for f in rights):
            return formula
        return with_values_at_steps(formula, x, self.problem.pieces.points)

    def exact_state(self) -> Sequence[Expression] | None:
        """Return the state vector at the start, or ``None`` if it is known only numerically."""
        if not self.problem.further_values:
            return self.problem.state
        found = self._formulas_or_refusal
        return found.initial_state if isinstance(found, SystemFormulas) else None

    def check_is_single(self) -> None:
        """Raise an error if the given values are found not to single out one solution."""
        problem = self.problem
        if problem.further_values and self.exact_state() is not None:
            is_single = not self.formulas().is_general
        else:
            is_single = len(problem.constants) == len(problem.further_values)
            if problem.has_limit:
                self.formulas()  # Only they meet a limit, so their refusal is the answer.
        if not is_single:
            raise InputError(
                f"give one value for each of the {problem.system.size} free constants, as ics or "
                "with the equations; solve() gives the general solution"
            )

    def _with_smaller_matrix(self) -> SystemProblem:
        """
        Return this initial value problem for other combinations of the unknowns, if these make a
        large matrix much smaller and add no singular point; and else unchanged.

        The number of steps along a path grows with the matrix, even if the solutions grow slowly.
        """
        problem, system = self.problem, self.problem.system
        is_plain = system.is_rational and problem.is_ordinary and not problem.further_values
        if is_plain and problem.values and (size := balanced_size(system, problem.start)) > _LARGE:
            with suppress(LimitError):
                other = self.solver.in_scalar_unknowns(system)
                if other is not None and 4 * balanced_size(other, problem.start) < size:
                    return SystemProblem(other, problem.values)
        return problem

    @cached_property
    def values(self) -> SystemValues:
        """Return the object that computes the values of all unknowns."""
        problem = self._with_smaller_matrix()
        if len(problem.constants) == len(problem.further_values) and not problem.has_limit:
            return SystemValues(problem, problem.state)
        return SystemValues(problem, self.formulas().initial_state)

    def with_unknown(
        self, left: Mapping[DerivativeTerm, Expression], right: Expression
    ) -> SolvedSystem:
        """
        Return the solution of a larger system, whose last unknown one more equation defines. If
        that has the derivative of the new unknown, the unknown is 0 at the start.
        """
        names, x, left_sides, right_sides, values = self.equations
        if DerivativeTerm(len(names), 1) in left:
            values = [*values, ValueOfUnknown(len(names), 0, self.problem.start, SR.zero())]
        name = unused_name("z", {*names, *self.equations.parameters, name_of(x)})
        larger = CoupledEquations(
            [*names, name], x, [*left_sides, left], [*right_sides, right], values
        )
        return SolvedSystem.of(larger, self.solver.limits, self.max_degree)

    def on_interval(self, index: int) -> SolvedSystem:
        """Return the solution without steps that equals this one on an interval."""
        system, point = self.problem.on_interval(index), self.problem.start_of(index)
        if index == self.problem.first and not self.problem.further_values:
            piece = SystemProblem(system, self.problem.values)
        elif (formulas := self.formulas().states.get(index)) is not None:
            state = [value_of(f, system.variable, point) for f in formulas]
            piece = SystemProblem(system, [], through=(point, state))
        else:
            raise InputError("the solution ends at a singular point before it gets there")
        return SolvedSystem(self.equations, piece, self.solver, self.max_degree)


def as_system(
    equation: HomogeneousEquation,
    right: Expression,
    values: Sequence[GivenValue],
    max_degree: int | None,
) -> SolvedSystem:
    """Return the ``SolvedSystem`` of one equation with its right side and its given values."""
    equations = single_equation("y", equation.variable, equation.coefficients, right, values)
    return SolvedSystem.of(equations, (equation.limit, equation.max_order), max_degree)


def system_for_steps(
    equation: HomogeneousEquation,
    right: Expression,
    values: Sequence[GivenValue],
    max_degree: int | None,
) -> SolvedSystem | None:
    """
    Return the result of :func:`as_system` if the right side has steps or impulses and the values
    are at real points, and else ``None``. These points must be ordinary.
    """
    points = [given.point for given in values if not given.point.is_infinity()]
    if not (has_steps(right, equation.variable) and all(map(is_real_at_samples, points))):
        return None
    for point in points:
        check_start(equation, point)
    return as_system(equation, right, values, max_degree)
