"""
Certified values of a system's solution, by the analytic continuation of the system itself.

No scalar equation takes part, and so none of their apparent singular points. On the real line the
state vector is passed from each interval to the next. A path that leaves the real line continues
the solution of the first interval.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Union

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Parent
from ...dfinite.initial_values import Conditions, GivenValue
from ...dfinite.values.analytic import AnalyticPaths, AnalyticPathStart, MonicSystem
from ...dfinite.values.continuation import AnalyticContinuation
from ...dfinite.values.coupled import CoupledStart
from ...dfinite.values.evaluation import GUARD_BITS, accurate_ball, ball_of, zero_of_affine_map
from ...dfinite.values.obstacles import SingularPointOnPath
from ...dfinite.values.points import SEPARATION_BITS, Vertex, midpoint_of
from ...dfinite.values.starts import balls_for
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, NotFoundError, brief, warn_user
from ...symbolic.balls.enclosures import BALLS, is_finite
from ...symbolic.branches.derivatives import corrected_derivative
from ...symbolic.domains.cuts import has_cuts
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.special.walker import is_understood
from ...symbolic.symbols import name_of, private_symbol
from ...symbolic.trees import ExpressionKey, is_exact, subexpressions
from .balancing import balancing_scales
from .equations import single_equation
from .first_order import LinearForm, first_order_system
from .problem import SystemProblem
from .taylor_terms import value_of

_Start = Union[CoupledStart, AnalyticPathStart]
_KEPT = 4  # precisions whose steps are kept


class _Trajectory:
    """One solution at one precision, on the intervals that it has been asked for."""

    def __init__(self, values: SystemValues, state: Sequence[ComplexBall], field: Parent) -> None:
        """Start from balls for the state vector at the start of the problem."""
        self._values, self._problem, self._field = values, values.problem, field
        self._starts = {self._problem.first: list(state)}
        self._paths = cache(self._paths_on)
        self._latest: tuple[object, list[ComplexBall]] = None, []

    def _at_start_of(self, index: int) -> list[ComplexBall]:
        """Return balls for the state vector just inside an interval, at its start."""
        problem, first = self._problem, self._problem.first
        side = 1 if index > first else -1
        for own in range(first + side, index + side, side):
            if own not in self._starts:
                old = self.state(
                    own - side, [partial(ball_of, problem.start_of(own) - problem.start)]
                )
                jump = balls_for(problem.jump_into(own), self._field, {})
                self._starts[own] = [a + b for a, b in zip(old, jump)]
        return self._starts[index]

    def _paths_on(self, index: int) -> AnalyticContinuation | AnalyticPaths:
        """Return the object that continues the balanced state vector from an interval's start."""
        pairs = enumerate(zip(self._at_start_of(index), self._values.scales))
        symbols = {f"_state{k}": ball / scale for k, (ball, scale) in pairs}
        return self._values.start_on(index).continuation(self._field, symbols)

    def state(
        self, index: int, vertices: Sequence[Vertex], is_wide: bool = False
    ) -> list[ComplexBall]:
        """
        Return balls for the state vector on an interval at the end of a polygon, whose vertices are
        measured from the start. The latest result is kept, as each unknown asks for it in turn.
        """
        local, spare = self._values.from_start_of(index, vertices, self._field.precision() // 4)
        balls = [vertex(ComplexBallField(self._field.precision() + spare)) for vertex in local]
        if all(ball.is_zero() for ball in balls):
            return self._at_start_of(index)
        key = index, is_wide, [(midpoint_of(b), b.real().rad(), b.imag().rad()) for b in balls]
        if key != self._latest[0]:
            found = self._paths(index).values(balls, is_wide)
            self._latest = key, [ball * scale for ball, scale in zip(found, self._values.scales)]
        return self._latest[1]

    def value(
        self, term: DerivativeTerm, index: int, vertices: Sequence[Vertex], is_wide: bool = False
    ) -> ComplexBall:
        """Return a ball for a derivative of an unknown, where :meth:`state` gives the state."""
        field, system = self._field, self._problem.on_interval(index)
        state, (*weights, offset) = (
            self.state(index, vertices, is_wide),
            self._values.form(term, index),
        )
        point = vertices[-1](field) + ball_of(self._problem.start, field)
        principal = IntegralEnclosures(field, {name_of(system.variable): point})
        is_real = all(vertex(BALLS).imag().is_zero() for vertex in vertices)

        def at_end(formula: Expression) -> ComplexBall:
            """Return a ball for a formula, on the branch to which the path leads."""
            if is_real or not has_cuts(formula, system.variable):
                return principal(formula)
            trajectory = self._values.continued(ExpressionKey(formula)).at_precision(field)[1]
            return trajectory.state(0, vertices, is_wide)[0]

        factors = list(map(at_end, (offset, *weights)))
        if not all(map(is_finite, factors)) and field.precision() > SEPARATION_BITS:
            raise InputError("the function has a pole there, or a formula in it has no value")
        return sum((f * ball for f, ball in zip(factors[1:], state) if not f.is_zero()), factors[0])


class SystemValues:
    """The values of the solution of a problem without parameters, for all of its unknowns."""

    def __init__(
        self, problem: SystemProblem, state: Sequence[Expression], by_recurrence: bool = True
    ) -> None:
        """
        Prepare the solution with this ``state`` at the start. The constants in it are found from
        the boundary values. Unless ``by_recurrence``, the slower method for any formulas is used.
        """
        self.problem, self._state, self._by_recurrence = problem, state, by_recurrence
        self._constants = [c for c in problem.constants if any(entry.has(c) for entry in state)]
        self.is_exact = all(map(is_exact, (*state, *(given.value for given in problem.values))))
        self.start_on, self.form = cache(self._start_on), cache(self._form)
        self.continued = cache(self._continued)
        self._kept: dict[int, tuple[dict[str, ComplexBall], _Trajectory]] = {}

    def without_recurrence(self) -> SystemValues:
        """Return the values of the same solution by the method that takes any analytic formulas."""
        return SystemValues(self.problem, self._state, by_recurrence=False)

    @cached_property
    def scales(self) -> list[Rational]:
        """Return the factors that balance the system."""
        return balancing_scales(self.problem.system, self.problem.start)

    def _form(self, term: DerivativeTerm, index: int) -> list[Expression]:
        """Return the weights and the offset of an unknown's derivative on an interval."""
        system = self.problem.on_interval(index)
        form = system.form_of(term)
        return [*map(system.field.expression, form.row), form.offset]

    def _continued(self, key: ExpressionKey) -> SystemValues:
        """
        Return the values of a formula along paths from the start, by integrating its derivative.
        """
        formula, x, start = key.expression, self.problem.system.variable, self.problem.start
        given = [GivenValue(0, start, value_of(formula, x, start))]
        slope = corrected_derivative(formula, x)
        equations = single_equation("y", x, [SR.zero(), SR.one()], slope, given)
        problem = SystemProblem(first_order_system(equations), equations.values)
        return SystemValues(problem, problem.state, self._by_recurrence)

    def _start_on(self, index: int) -> _Start:
        """Return the balanced system on an interval, prepared for paths from its start."""
        problem, system, scales = self.problem, self.problem.on_interval(index), self.scales
        rows = [[f * t / s for f, t in zip(row, scales)] for row, s in zip(system.entries, scales)]
        rights = [f / scale for f, scale in zip(system.forcing, scales)]
        monic = MonicSystem(rows, rights, system.variable, problem.start_of(index))
        symbols = [private_symbol(f"_state{k}") for k in range(system.size)]
        if problem.series is not None and index == problem.first:
            pairs = zip(problem.state_forms, scales)
            forms = (LinearForm([c / scale for c in form.row], SR.zero()) for form, scale in pairs)
            functions = map(problem.series.function_of, forms)
            return CoupledStart(monic, (), [f.start_with(f.first_terms) for f in functions])
        if system.is_rational and self._by_recurrence:
            with suppress(NotFoundError):
                return CoupledStart(monic, symbols)
        if not all(is_understood(p) for f in rights for p in subexpressions(f) if p.operands()):
            raise NotFoundError("the right side has a function of which no values are known")
        return AnalyticPathStart(monic, symbols)

    def from_start_of(
        self, index: int, vertices: Sequence[Vertex], bits: int
    ) -> tuple[list[Vertex], int]:
        """
        Return vertices that are measured from the problem's start as measured from an interval's,
        and the precision that shows their polygon to be free of singular points.
        """
        shift = self.problem.start_of(index) - self.problem.start

        def moved(vertex: Vertex, field: Parent) -> ComplexBall:
            """Return a ball for a vertex that is measured from the interval's start."""
            return vertex(field) - ball_of(shift, field)

        local: list[Vertex] = [partial(moved, vertex) for vertex in vertices]
        try:
            return local, self.start_on(index).separating_precision(local, bits)
        except SingularPointOnPath as obstacle:
            obstacle.point += ball_of(shift, obstacle.point.parent())
            obstacle.detour = obstacle.detour if index == self.problem.first else None
            raise

    def check_path(self, index: int, vertices: Sequence[Vertex], bits: int) -> None:
        """Raise ``SingularPointOnPath`` if one lies before the end of a path to an interval."""
        problem, legs = self.problem, [(index, vertices)]
        while (index := legs[-1][0]) != problem.first:
            end = partial(ball_of, problem.start_of(index) - problem.start)
            legs.append((problem.before(index), [end]))
        for index, leg in reversed(legs):
            self.from_start_of(index, leg, bits)

    @cached_property
    def _boundary_paths(self) -> list[tuple[int, list[Vertex]]]:
        """Return for each value beyond the start its interval and the path to it."""
        problem, found = self.problem, []
        for given in problem.further_values:
            path: list[Vertex] = [partial(ball_of, given.point - problem.start)]
            found.append((problem.interval_of(given.point), path))
            try:
                self.check_path(*found[-1], 0)
            except SingularPointOnPath:
                raise InputError(
                    f"a singular point lies between {brief(problem.start)} and "
                    f"{brief(given.point)}, or at one of them; give nearer points"
                ) from None
        return found

    def _trajectory(self, constants: dict[str, ComplexBall], field: Parent) -> _Trajectory:
        """Return the solution for the given balls in place of the constants."""
        return _Trajectory(self, balls_for(self._state, field, constants), field)

    def _constant_balls(self, field: Parent) -> dict[str, ComplexBall]:
        """Return balls for the constants that the boundary values determine."""
        names, columns = list(map(name_of, self._constants)), []
        for chosen in (None, *names) if names else ():
            trial = self._trajectory({name: field(int(name == chosen)) for name in names}, field)
            pairs = zip(self.problem.further_values, self._boundary_paths)
            columns.append([trial.value(v.term, *path) for v, path in pairs])
        if not names:
            return {}
        wanted = balls_for([given.value for given in self.problem.further_values], field, {})
        rows = [[c - v, *(d - c for d in others)] for v, (c, *others) in zip(wanted, zip(*columns))]
        return dict(zip(names, zero_of_affine_map(rows, field)))

    def at_precision(self, field: Parent) -> tuple[dict[str, ComplexBall], _Trajectory]:
        """Return balls for the constants, and the solution. The latest few pairs are kept."""
        if (bits := field.precision()) not in self._kept:
            constants = self._constant_balls(field)
            self._kept[bits] = constants, self._trajectory(constants, field)
            for old in list(self._kept)[:-_KEPT]:
                del self._kept[old]
        return self._kept[bits]

    def accurate(
        self, compute: Callable[[Parent], ComplexBall], bits: int, is_wide: bool
    ) -> ComplexBall:
        """Return the ball ``compute(field)`` at a precision that gives so many correct bits."""
        conditions = Conditions(given.of_one_equation for given in self.problem.values)
        apart = self.start_on(self.problem.first).separation_bits // 4
        return accurate_ball(
            compute, bits + GUARD_BITS, is_wide or not self.is_exact, apart, conditions
        )

    def intervals_at(self, vertices: Sequence[Vertex], is_wide: bool) -> range:
        """
        Return the indices of the intervals in which a path ends, which are several only for a wide
        ball. An exact end that agrees with a step to 2,048 bits is taken to be that step.
        """
        problem, ends = self.problem, [vertex(BALLS) for vertex in vertices]
        first = range(problem.first, problem.first + 1)
        if not problem.pieces.points or all(end.is_zero() for end in ends):
            return first
        steps = [point - problem.start for point in problem.pieces.points]
        for field in (BALLS, ComplexBallField(SEPARATION_BITS)):
            gaps = [(vertices[-1](field) - ball_of(step, field)).real() for step in steps]
            if is_wide or not any(gap.contains_zero() for gap in gaps):
                break
        last = sum(not gap < 0 for gap in gaps)
        found = range(sum(gap > 0 for gap in gaps) if is_wide else last, last + 1)
        if all(end.imag().is_zero() for end in ends):
            return found
        if found != first:
            warn_user(
                "off the real line the solution is continued analytically from its first point, "
                "without the steps and impulses that the path passes"
            )
        return first
