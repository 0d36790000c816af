"""
The formulas for a solution on the intervals between its steps, and their sum with Heaviside's
function.

At a step, the solution gains the response to the change of the right side, which starts from the
jump there. If the old right side has poles or cuts, these might cancel in that sum. The solution is
then started anew from its values at the step. Boundary values determine the constants last.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count

from sage.functions.generalized import dirac_delta, heaviside
from sage.functions.hyperbolic import arctanh
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.initial_values import GivenValue
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, NotFoundError, brief
from ...operators.wronskians import jet
from ...symbolic.branches.rebuilding import rebuild, substitute, with_values
from ...symbolic.branches.wrong_rules import in_logarithms
from ...symbolic.constants.finishing import finished_solution
from ...symbolic.simplify.collecting import collected
from ...symbolic.simplify.lengths import shortest
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.special.unevaluated import free_variables
from ...symbolic.steps.ordering import Inequality, is_open_sign
from ...symbolic.symbols import name_of, names_in, private_symbol, unused_name
from ...symbolic.trees import distinct
from ..conditions_at_infinity import conditions_for
from ..given_values import solution_with_values
from .equations import ValueOfUnknown
from .first_order import FirstOrderSystem
from .linear_conditions import Substitution, solved_conditions
from .problem import SystemProblem
from .solver import StateVector, SystemSolver
from .taylor_terms import value_of
from .validity import is_analytic_at, reaches


def _formula_of(system: FirstOrderSystem, state: StateVector, term: DerivativeTerm) -> Expression:
    """Return a derivative of an unknown, from the formulas for the state vector."""
    form = system.form_of(term)
    found = system.field.formula_sum(form.row, state) + form.offset
    is_entry = any(found.is_trivially_equal(entry) for entry in state)
    return found if is_entry else shortest([collected(found, system.variable), found])


def _without_arctanh(state: StateVector) -> StateVector:
    """Return some formulas with logarithms in place of ``arctanh``."""

    def logarithms(part: Expression) -> Expression | None:
        """Return the logarithms for a call of ``arctanh``, and ``None`` for any other part."""
        return in_logarithms(arctanh, *part.operands()) if part.operator() is arctanh else None

    return [rebuild(f, logarithms) for f in state]


class SystemFormulas:
    """
    The formulas for the state vector on each interval that the solution reaches.

    EXAMPLES::

        sage: from sage_klein.dfinite.values.system import DerivativeTerm
        sage: from sage_klein.ode.systems.solved_system import SolvedSystem
        sage: from sage_klein.reading.systems import read_system
        sage: equations = read_system("y'' = -dirac_delta(x - 1), y(0) = 0, y(2) = 0")
        sage: SolvedSystem.of(equations, (9, 9), None).formulas().formula(DerivativeTerm(0, 0))
        -(x - 1)*heaviside(x - 1) + 1/2*x
    """

    def __init__(
        self, problem: SystemProblem, solver: SystemSolver, max_degree: int | None
    ) -> None:
        """Find the formulas, or raise a ``NotFoundError``. ``max_degree`` bounds pull-backs."""
        self.problem, self._solver, self._max_degree = problem, solver, max_degree
        self._x, self._free = problem.system.variable, list(problem.constants)
        self.states = {problem.first: self._first_state()}
        self._responses: dict[int, tuple[FirstOrderSystem, StateVector]] = {}  # to the steps
        self.multipliers: list[Expression] = []  # with a pole wherever the boundary values fail
        self.initial_state = problem.state
        for direction, end in ((1, len(problem.pieces.points) + 1), (-1, -1)):
            for index in range(problem.first + direction, end, direction):
                if not self._enter(index):
                    break
        if problem.further_values:
            self._impose_further_values()
        self._name_free_constants()
        if problem.pieces.points and (problem.is_general or problem.has_symbolic_points):
            self._avoid_arctanh()

    def _first_state(self) -> StateVector:
        """Return the formulas on the interval from which the solution starts."""
        problem, limit = self.problem, self._max_degree
        system = problem.on_interval(problem.first)
        if problem.is_general:
            # The usual formulas hold right of 0, and so may not serve an interval that ends at 0.
            is_left = problem.first == problem.pieces.index_of(problem.start)
            is_usual = problem.is_entire(problem.first) or not is_left
            near = None if is_usual else problem.point_inside(problem.first)
            return self._solver.general(system, problem.constants, near, limit)
        if problem.series is not None:
            return self._solver.from_series(system, problem.series, limit)
        self._check_side(problem.first)
        return self._solver.through(system, problem.start, problem.state, limit)

    def _check_side(self, index: int) -> None:
        """
        Raise a ``NotFoundError`` if an interval is entered at its right end, and the right side
        branches there. Formulas are found for the right of their point.
        """
        points, entry = self.problem.pieces.points, self.problem.start_of(index)
        is_right_end = index < len(points) and is_zero(entry - points[index])
        if is_right_end and not is_analytic_at(self.problem.on_interval(index), entry):
            raise NotFoundError(f"the right side is singular just left of {brief(entry)}")

    def _enter(self, index: int) -> bool:
        """
        Find the formulas on the next interval, and return whether the solution gets there. A
        general solution always does, since its constants may change at a singular point.
        """
        problem, limit = self.problem, self._max_degree
        before, point = problem.before(index), problem.start_of(index)
        system, old = problem.on_interval(index), self.states[before]
        is_ordinary = system.is_ordinary(point) and not problem.has_pole_at_start_of(index)
        if not (problem.is_general or (is_ordinary and reaches(problem, before, old, point))):
            return False
        jump = problem.jump_into(index)
        if is_ordinary:
            self._check_side(index)
        elif not all(map(is_zero, jump)):
            raise NotFoundError(f"an impulse lies at the singular point {brief(point)}")
        if problem.is_entire(before) or (
            problem.is_general and problem.adds_no_singularity(before)
        ):
            pairs = zip(system.right_sides, problem.on_interval(before).right_sides)
            change = system.with_right_sides([collected(f - g, self._x) for f, g in pairs])
            if is_ordinary:
                response = self._solver.through(change, point, jump, limit)
            else:
                response = self._solver.particular(change, problem.point_inside(index), limit)
            self._responses[index] = change, response
            self.states[index] = [f + g for f, g in zip(old, response)]
        elif is_ordinary:
            values = [c + value for c, value in zip(jump, self._values_at_step(old, point))]
            self.states[index] = self._solver.through(system, point, values, limit)
        else:
            inside = problem.point_inside(index)
            self.states[index] = self._solver.general(system, problem.constants, inside, limit)
        return True

    def _values_at_step(self, state: StateVector, point: Expression) -> StateVector:
        """Return the values of formulas at a step, or raise a ``NotFoundError`` if one has none."""
        try:
            return [value_of(f, self._x, point) for f in state]
        except InputError:
            raise NotFoundError(f"no formula was found with a value at {brief(point)}") from None

    def _state_up_to(self, index: int, point: Expression) -> StateVector:
        """Return the formulas on an interval, if they are shown to hold up to a given point."""
        problem, state = self.problem, self.states.get(index)
        if state is None or not (point.is_infinity() or reaches(problem, index, state, point)):
            raise NotFoundError(
                f"no formula was found that holds from {brief(problem.start)} to {brief(point)}; "
                "a singular point may lie between them"
            )
        return state

    def _gaps_for_limit(self, given: ValueOfUnknown) -> list[Expression]:
        """
        Impose a limit at infinity on the outermost interval, and return the expressions that vanish
        if its new formulas join those of the other intervals.
        """
        problem, index = self.problem, self.problem.interval_of(given.point)
        if problem.system.unknowns[1:]:
            raise NotFoundError(
                "a system takes no limit at infinity; give it to equation(unknown) instead"
            )
        old, point = self._state_up_to(index, given.point), problem.start_of(index)
        ((equation, scale),) = self._solver.equations
        right = scale * problem.on_interval(index).forcing[-1]
        limit = [GivenValue(0, given.point, given.value)]
        conditions = conditions_for(equation, right, limit, may_be_general=True)
        y, _, extent, _ = solution_with_values(equation, right, conditions, self._max_degree)
        if extent is not None or not reaches(problem, index, [y], conditions.start):
            raise NotFoundError(f"no formula was found that holds up to {brief(given.point)}")
        for name in sorted(
            free_variables(y) - names_in(right, given.value, *equation.coefficients)
        ):
            if name != name_of(self._x):
                self._free.insert(0, constant := private_symbol(f"_c{index}{name}"))
                y = substitute(y, private_symbol(name), constant)
        self.states[index] = jet(y, self._x, equation.order)
        return [value_of(f - g, self._x, point) for f, g in zip(old, self.states[index])]

    def _gaps(self) -> Iterator[Expression]:
        """Yield expressions that vanish if the solution has the values beyond the start."""
        for given in self.problem.further_values:
            if given.point.is_infinity():
                yield from self._gaps_for_limit(given)
            else:
                index, term = self.problem.interval_of(given.point), given.term
                state = self._state_up_to(index, given.point)
                formula = _formula_of(self.problem.on_interval(index), state, term)
                yield value_of(formula, self._x, given.point) - given.value

    def _impose_further_values(self) -> None:
        """Determine the constants by the boundary values, or raise an error if these fail to."""
        found = solved_conditions(list(self._gaps()), self._free)
        if found.is_redundant and found.free:
            points = " and ".join(map(brief, distinct(v.point for v in self.problem.values)))
            raise InputError(
                f"many solutions have these values at {points}; give initial values instead"
            )
        self._free, self.multipliers = found.free, found.multipliers
        self._substitute(found.values)
        for index, state in self.states.items():
            self.states[index] = [finished_solution(collected(f, self._x), self._x) for f in state]

    def _substitute(self, values: Substitution) -> None:
        """Put values in place of some constants, in all formulas."""
        self.initial_state = [with_values(entry, values) for entry in self.initial_state]
        for index, state in self.states.items():
            self.states[index] = [with_values(f, values) for f in state]

    def _avoid_arctanh(self) -> None:
        """
        Write logarithms for each ``arctanh``, whose argument may lie on its cut. At an exact number
        there Sage takes the value from the other side, which would not fit the constants.
        """
        self.initial_state = _without_arctanh(self.initial_state)
        self.states = {index: _without_arctanh(state) for index, state in self.states.items()}
        for index, (change, response) in self._responses.items():
            self._responses[index] = change, _without_arctanh(response)

    def _name_free_constants(self) -> None:
        """Call the constants that remain ``_K1``, ``_K2``, ..., as Sage's ``desolve`` does."""
        given = (part for value in self.problem.values for part in (value.point, value.value))
        taken = names_in(
            *given, *self.problem.system.right_sides, *self.problem.system.coefficients
        )
        names = (private_symbol(unused_name(f"_K{k}", taken)) for k in count(1))
        self.is_general = bool(self._free)
        self._substitute({name_of(constant): new for constant, new in zip(self._free, names)})

    @property
    def _is_sum_of_responses(self) -> bool:
        """Return whether the solution is written as its first formula plus the responses."""
        return not self.problem.has_limit and len(self._responses) + 1 == len(self.states)

    @cached_property
    def holds_in_any_order(self) -> bool:
        """Return whether the formula can be written for every order of its symbolic points."""
        problem = self.problem
        if not self._is_sum_of_responses or problem.further_values:
            return False
        if not (problem.is_general or problem.is_ordinary):
            return False
        is_entire = problem.is_general or all(map(problem.is_entire, self.states))
        return is_entire and problem.pieces.is_additive()

    def _distance_behind(self, index: int) -> Expression:
        """
        Return how far the start of an interval lies from the problem's start, against the direction
        in which it is assumed to lie. So this is negative if the assumption holds.
        """
        side = 1 if index > self.problem.first else -1
        return side * (self.problem.start - self.problem.start_of(index))

    @cached_property
    def _open_steps(self) -> list[int]:
        """Return the intervals whose symbolic step may lie on either side of the initial point."""
        if self.problem.is_general or not self.holds_in_any_order:
            return []
        return [k for k in self._responses if is_open_sign(self._distance_behind(k))]

    def undefined_where(self) -> list[Expression]:
        """Return expressions at whose zeros an impulse meets the start, and the formula fails."""
        jumps = ((k, self.problem.jump_into(k)) for k in self._open_steps)
        return [-self._distance_behind(k) for k, jump in jumps if not all(map(is_zero, jump))]

    def inequalities(self) -> list[Inequality]:
        """Return the inequalities between symbolic points on which the formulas rest."""
        pieces = self.problem.pieces
        if not self.holds_in_any_order:
            return pieces.order.inequalities()
        assumed = [own for own in pieces.order.inequalities() if not own.is_new]
        slopes = pieces.order_of_slopes().inequalities()
        return [*assumed, *(own for own in slopes if own.is_new)]

    def on_interval(self, term: DerivativeTerm, index: int) -> Expression:
        """Return the formula for a derivative of an unknown on the interval of this index."""
        return _formula_of(self.problem.on_interval(index), self.states[index], term)

    def _step_terms(self, term: DerivativeTerm, index: int) -> Iterator[Expression]:
        """
        Yield the response to the step at the start of an interval, times its step function.

        If that step may lie on the other side of the initial point, a further term is for that
        case. The changed right side then acts from the initial point on, and not from the step.
        """
        problem, (change, response) = self.problem, self._responses[index]
        side, after_step = 1 if index > problem.first else -1, _formula_of(change, response, term)
        yield heaviside(side * (self._x - problem.start_of(index))) * after_step
        if index in self._open_steps:
            at_rest = [SR.zero()] * change.size
            from_start = self._solver.through(change, problem.start, at_rest, self._max_degree)
            difference = _formula_of(change, _without_arctanh(from_start), term) - after_step
            yield heaviside(self._distance_behind(index)) * difference

    def _window(self, index: int) -> Expression:
        """
        Return the function that is 1 on an interval, and 0 on the other ones that are reached.
        """
        points, x = self.problem.pieces.points, self._x
        if index - 1 not in self.states:
            return heaviside(points[index] - x) if index + 1 in self.states else SR.one()
        beyond = heaviside(x - points[index]) if index + 1 in self.states else 0
        return heaviside(x - points[index - 1]) - beyond

    def _impulses(self, term: DerivativeTerm) -> Iterator[Expression]:
        """Yield the impulses that a derivative of an unknown has between the intervals."""
        for index in (index for index in self.states if index + 1 in self.states):
            delta = dirac_delta(self._x - self.problem.pieces.points[index])
            for k, weight in enumerate(self.problem.impulses_of(term, index)):
                if not is_zero(weight):
                    yield weight * delta.derivative(self._x, k)

    def formula(self, term: DerivativeTerm) -> Expression:
        """Return one formula for a derivative of an unknown, on all intervals that are reached."""
        if self._is_sum_of_responses:
            terms = [self.on_interval(term, self.problem.first)]
            terms += (part for index in self._responses for part in self._step_terms(term, index))
        else:
            terms = [self._window(index) * self.on_interval(term, index) for index in self.states]
        return SR.sum([*terms, *self._impulses(term)])
