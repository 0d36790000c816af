"""Formulas for the state vector of a system without steps, from its chain of scalar equations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.function import DFinite
from ...dfinite.initial_values import Conditions, GivenValue
from ...errors import InputError, NotFoundError, brief
from ...symbolic.branches.derivatives import corrected_derivative
from ...symbolic.branches.rebuilding import substitute, value_at_point, with_values
from ...symbolic.constants.conversion import expression_in
from ...symbolic.constants.finishing import finished_solution
from ...symbolic.integrals.by_parts import without_derivatives_in_integrals
from ...symbolic.simplify.collecting import collected
from ...symbolic.simplify.elliptic_names import with_elliptic_integrals
from ...symbolic.simplify.lengths import length
from ...symbolic.simplify.tower import expanded_terms
from ...symbolic.simplify.wronskians import with_consecutive_orders
from ...symbolic.special.unevaluated import integral
from ...symbolic.symbols import private_symbol
from ...symbolic.trees import calls_of, distinct, factors_of, terms_of
from ..expansion_formulas import formula_of_series
from ..general_solution import basis_and_particular
from ..given_terms import solution_with_terms
from ..given_values import solution_with_values
from ..homogeneous_equation import HomogeneousEquation
from ..problem import OperatorProblem
from .first_order import FirstOrderSystem, LinearForm
from .linear_conditions import solved_conditions
from .singular_series import SingularSeries
from .taylor_terms import pole_bound, value_of, value_of_form
from .uncoupling import Uncoupling, scalar_equation

StateVector = list[Expression]  # a formula or a value for each entry of the state vector


class ScalarProblem(NamedTuple):
    """One equation in the chain, with the right side that the earlier solutions give it."""

    position: int
    equation: HomogeneousEquation
    right: Expression
    derivatives: list[LinearForm]  # its unknown u, and u', ... below its order


def _without_common_number(state: StateVector) -> StateVector:
    """Return a solution of a homogeneous system, divided by a common number if that is shorter."""
    terms = [term for f in state if not f.is_trivial_zero() for term in expanded_terms(f)]
    irrational = SR.prod(f for f in factors_of(terms[0][1]) if not f.variables())
    scales = (gcd([q for q, _ in terms]) * scale for scale in (1, irrational))
    forms = ([SR.sum(term / scale for term in terms_of(f)) for f in state] for scale in scales)
    return min(forms, key=lambda form: sum(map(length, form)))


class SystemSolver:
    """
    The solver for the systems with one matrix. It keeps the scalar equations and their searches.

    EXAMPLES::

        sage: from sage_klein.ode.systems.first_order import first_order_system
        sage: from sage_klein.ode.systems.solver import SystemSolver
        sage: from sage_klein.reading.systems import read_system
        sage: system = first_order_system(read_system("x' = x + y, y' = y"))
        sage: SystemSolver(system, (100, 12)).through(system, SR(0), [SR(0), SR(1)], None)
        [t*e^t, e^t]
    """

    def __init__(self, system: FirstOrderSystem, limits: tuple[int, int]) -> None:
        """Prepare the solver, with the ``limits`` on degrees and on orders in its searches."""
        self._homogeneous, self.limits = system.mapped(lambda _: SR.zero()), limits
        self._field, self._x = system.field, system.variable

    @cached_property
    def _uncoupling(self) -> Uncoupling:
        """Return the chain of relations of the system."""
        return Uncoupling(self._homogeneous)

    @cached_property
    def equations(self) -> list[tuple[HomogeneousEquation, Expression]]:
        """Return the scalar equations, each with the factor that has cleared its denominators."""
        relations = self._uncoupling.relations
        return [scalar_equation(self._field, own.own_weights, self.limits) for own in relations]

    def in_scalar_unknowns(self, system: FirstOrderSystem) -> FirstOrderSystem | None:
        """
        Return a system with rational coefficients for the state vector of the scalar unknowns and
        their derivatives, or ``None`` if that would add a singular point.
        """
        field, rows, inverse = self._field, self._uncoupling.rows, self._uncoupling.inverse
        derivatives = [field.row_sum(system.row_derivative(row), inverse) for row in rows]
        old, new = (
            matrix(field.functions, entries).denominator()
            for entries in (system.matrix, [*derivatives, *rows, *inverse])
        )
        if not new.divides(old ** new.degree()):
            return None
        forcing = [field.formula_sum(row, system.forcing) for row in rows]
        unknowns = [LinearForm(field.row_sum(f.row, inverse), f.offset) for f in system.unknowns]
        return FirstOrderSystem(field, derivatives, forcing, unknowns)

    def _state(
        self, system: FirstOrderSystem, solution_of: Callable[[ScalarProblem], Expression]
    ) -> StateVector:
        """Return the state vector for which each scalar equation has the chosen solution."""
        x, field, is_coupled = self._x, self._field, len(system.unknowns) > 1
        known: list[Expression] = []  # the combinations of the unknowns that have been found
        for position, relation in enumerate(self._uncoupling.relations):
            equation, scale = self.equations[position]
            *offsets, highest = relation.offsets(system, SR.zero())
            right = highest + field.formula_sum(relation.weights, [*known, *(-f for f in offsets)])
            forms = list(map(LinearForm, relation.rows, offsets))
            u = solution_of(ScalarProblem(position, equation, collected(scale * right, x), forms))
            u = with_elliptic_integrals(without_derivatives_in_integrals(u)) if is_coupled else u
            for k, offset in enumerate(offsets):
                u = collected(corrected_derivative(u, x), x) if k else u
                known.append(u - offset)
        if not is_coupled:
            return known
        state = (field.formula_sum(row, known) for row in self._uncoupling.inverse)
        return [finished_solution(collected(with_consecutive_orders(f), x), x) for f in state]

    def particular(
        self, system: FirstOrderSystem, point: Expression | None, max_degree: int | None
    ) -> StateVector:
        """Return one solution of a system near a point, or just to the right of 0 for ``None``."""
        return self._state(system, lambda own: self._particular(own, point, max_degree))

    def _particular(
        self, own: ScalarProblem, point: Expression | None, max_degree: int | None
    ) -> Expression:
        """Return one solution of a scalar equation near a point."""
        if own.right.is_trivial_zero():
            return own.right
        found = basis_and_particular(own.equation, own.right, point, max_degree)[1]
        return finished_solution(without_derivatives_in_integrals(found, False), self._x)

    def basis(self, point: Expression | None, max_degree: int | None) -> list[StateVector]:
        """Return a basis of the homogeneous system near a point, or for ``None`` right of 0."""

        def starting_with(position: int, u: Expression) -> StateVector:
            """Return a solution in which the equation at a position is the first not to give 0."""
            state = self._state(
                self._homogeneous,
                lambda own: (
                    u if own.position == position else self._particular(own, point, max_degree)
                ),
            )
            return _without_common_number(state) if self._homogeneous.unknowns[1:] else state

        found = [
            starting_with(position, finished_solution(u, self._x))
            for position, (equation, _) in enumerate(self.equations)
            for u in equation.usual_basis(point, max_degree).solutions
        ]
        return sorted(found, key=lambda state: sum(not f.is_trivial_zero() for f in state))

    def conditions(self, point: Expression | None) -> list[Expression]:
        """Return expressions in the parameters; if none vanishes, :meth:`basis` gives a basis."""
        rows = [*self._uncoupling.rows, *self._uncoupling.inverse]
        formulas = [self._field.expression(c) for row in rows for c in row]
        formulas += (f for state in self.basis(point, None) for f in state)
        formulas += self._homogeneous.coefficients
        found = []
        for equation, _ in self.equations:
            basis = equation.usual_basis(point, None)
            found += equation.conditions(basis._replace(solutions=formulas), point)
        return distinct(found)

    def general(
        self,
        system: FirstOrderSystem,
        constants: Sequence[Expression],
        point: Expression | None,
        max_degree: int | None,
    ) -> StateVector:
        """Return the general solution of a system near a point, in the given constants."""
        columns = [*self.basis(point, max_degree), self.particular(system, point, max_degree)]
        return [SR.sum(c * f for c, f in zip([*constants, 1], row)) for row in zip(*columns)]

    def _is_regular_at(self, point: Expression) -> bool:
        """Return whether uncoupling has made a point singular for none of the scalar equations."""
        rows = [*self._uncoupling.rows, *(own.weights for own in self._uncoupling.relations)]
        formulas = (self._field.expression(c) for row in rows for c in row)
        return all(value_at_point(f, self._x, point) is not None for f in formulas) and all(
            equation.is_ordinary(point) for equation, _ in self.equations
        )

    def _by_initial_values(
        self,
        system: FirstOrderSystem,
        point: Expression,
        state: StateVector,
        max_degree: int | None,
    ) -> StateVector:
        """Return the solution through a state, by initial values for each scalar equation."""

        def solution_of(own: ScalarProblem) -> Expression:
            """Return the solution of a scalar equation with the values that the state gives it."""
            values = [value_of_form(system, form, point, state) for form in own.derivatives]
            if all(part.is_trivial_zero() for part in (own.right, *values)):
                return own.right
            conditions = Conditions(GivenValue(k, point, v) for k, v in enumerate(values))
            return solution_with_values(own.equation, own.right, conditions, max_degree).formula

        return self._state(system, solution_of)

    def _by_general_solution(
        self,
        system: FirstOrderSystem,
        point: Expression,
        state: StateVector,
        max_degree: int | None,
    ) -> StateVector:
        """Return the solution through a state, by fitting the constants of the general one."""
        constants = [private_symbol(f"_fitted{k}") for k in range(system.size)]
        general = self.general(system, constants, point, max_degree)
        gaps = [value_of(f, self._x, point) - value for f, value in zip(general, state)]
        values = solved_conditions(gaps, constants).values
        fitted = (collected(with_values(f, values), self._x) for f in general)
        return [finished_solution(f, self._x) for f in fitted]

    def through(
        self,
        system: FirstOrderSystem,
        point: Expression,
        state: StateVector,
        max_degree: int | None,
    ) -> StateVector:
        """
        Return the solution of a system whose state vector at an ordinary point is given. Raise a
        ``NotFoundError`` if no formula is found.
        """
        x = self._x
        if system.is_constant and not point.is_trivial_zero():
            # Users expect functions of x - point here, unless that only moves an integral's limits.
            moved = system.mapped(lambda right: substitute(right, x, x + point))
            with suppress(InputError):
                found = self._by_initial_values(moved, SR.zero(), state, max_degree)
                if not any(calls_of(f, integral) for f in found):
                    return [substitute(f, x, x - point) for f in found]
        try:
            if self._is_regular_at(point):
                with suppress(InputError):  # A right side may read 0/0 at the point.
                    return self._by_initial_values(system, point, state, max_degree)
            return self._by_general_solution(system, point, state, max_degree)
        except InputError:
            raise NotFoundError(
                f"the formulas that were found have no value at {x} = {brief(point)}"
            ) from None

    def from_series(
        self, system: FirstOrderSystem, series: SingularSeries, max_degree: int | None
    ) -> StateVector:
        """Return the solution of a system that is a given power series at a singular point."""
        x, point = self._x, series.point

        def solution_of(own: ScalarProblem) -> Expression:
            """Return the solution of a scalar equation that the series gives."""
            form = own.derivatives[0]
            power = (x - point) ** pole_bound(list(map(self._field.expression, form.row)), x, point)
            row = [c * expression_in(power, self._field.functions) for c in form.row]
            function = series.function_of(LinearForm(row, SR.zero()))
            return _formula_of(function, own.equation, max_degree) / power

        return self._state(system, solution_of)


def _formula_of(series: DFinite, like: HomogeneousEquation, max_degree: int | None) -> Expression:
    """Return a formula for a power series, within the limits that the equation ``like`` has."""
    if series.is_zero():
        return SR.zero()
    problem = OperatorProblem(series.operator.coefficients, like.limit, like.max_order)
    if series.point.is_trivial_zero() and series.right_side.is_trivial_zero():
        return solution_with_terms(problem, series.first_terms, max_degree)[0]
    return formula_of_series(problem, series.right_side, series, max_degree)
