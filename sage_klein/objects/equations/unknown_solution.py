"""The solutions whose values come from a system: its unknowns, and solutions with steps."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import factorial

from sage.rings.power_series_ring_element import PowerSeries
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...dfinite.function import DFinite
from ...dfinite.initial_values import Conditions, GivenValue, completed_conditions
from ...dfinite.values.system import DerivativeTerm
from ...errors import NotFoundError
from ...ode.conditions_at_infinity import conditions_for
from ...ode.general_solution import check_right_side
from ...ode.homogeneous_equation import HomogeneousEquation
from ...ode.specified_solution import symbolic_power_series
from ...ode.systems.solved_system import SolvedSystem, as_system, system_for_steps
from ...ode.systems.uncoupling import equation_of_form
from ...ode.systems.unknown_function import FIRST_UNKNOWN, UnknownFunction
from ...ode.systems.validity import generic_sum
from ...reading.equations import read_equation
from ...reading.given_values import read_value
from ...symbolic.balls.enclosures import is_real_at_samples
from ...symbolic.simplify.collecting import collected
from ...symbolic.simplify.lengths import shortest
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.steps.heaviside_form import has_steps, impulses_in
from ...symbolic.symbols import in_user_symbols, name_of
from ...symbolic.trees import is_exact
from ...writing.systems import (
    typeset_system,
    written_equations,
    written_system_values,
    written_term,
)
from ..base import Encode, State, plain, stamped
from ..formulas.formula import Statement
from .arithmetic import signed_sum
from .coupled_state import solved_state, system_key
from .operands import read_formula_operand
from .printing import caveat_for_guess
from .record import EquationRecord, equation_state, new_record
from .results import FormulaSource
from .solution import Solution
from .solution_formula import statement_for_values
from .superposition import is_smooth
from .unknown_formula import UnknownFormula


def record_of_scalar(equation: HomogeneousEquation, right: Expression) -> EquationRecord:
    """Return a scalar equation that uncoupling has given, with this right side."""
    read = read_equation(list(equation.coefficients), name_of(equation.variable))
    return new_record(read._replace(right=right), equation.limit, equation.max_order)


class UnknownSolution(Solution):
    """
    A :class:`Solution` that is one unknown in the solution of a :class:`LinearSystem`, or a
    derivative of one. Its values come from the system.

    EXAMPLES::

        sage: from sage_klein import LinearSystem
        sage: x, y = LinearSystem("x' = -y, y' = x").solution([0, [1, 0]])
        sage: y, y(1.0), x^2 + y^2 == 1
        (sin(t), 0.841470984807897, True)
    """

    _terms, _is_result, _depth = None, False, 0

    def __init__(self, function: UnknownFunction, confirming: int | None = None) -> None:
        """
        Build the solution for a derivative of an unknown. ``confirming`` is the number of terms
        that confirm a guess on which the system rests. No scalar equation is computed yet.
        """
        self._solution = self._function = function
        self._solved, self._confirming = function.solved, confirming
        self._variable, self._start = function.solved.equations.variable, function.point
        self._max_degree, self._known_formula = function.solved.max_degree, lambda: None
        self._right = generic_sum(function.solved.equations.right_sides)

    @cached_property
    def _equation(self) -> EquationRecord:  # type: ignore[override]
        """Return the least equation of this function, with all steps on its right side."""
        system, limits = self._solved.problem.system, self._solved.solver.limits
        record = record_of_scalar(
            *equation_of_form(system, system.form_of(self._function.term), limits)
        )
        return replace(record, confirming_terms=self._confirming)

    @property
    def _conditions(self) -> Conditions | None:  # type: ignore[override]
        """Return the values that single this function out among the solutions of its equation."""
        return self._function.conditions

    def _guess_caveat(self) -> str:
        """Return the words that say so if this solution rests on a guess, and else ``""``."""
        return caveat_for_guess(self._confirming)

    def _state(self, encode: Encode) -> State:
        """Return the dictionary as which this solution is stored."""
        term = tuple(self._function.term)
        return solved_state("unknown", self._solved, term=term, confirming_terms=self._confirming)

    @cached_property
    def _structure(self) -> Hashable:
        """Return the system and the unknown, which agree only for equal solutions."""
        return system_key(self._solved.equations), self._function.term

    @cached_property
    def _parameters(self) -> set[str]:
        """Return the names of the symbolic parameters in the system and its given values."""
        return self._solved.equations.parameters

    def _search(self) -> Statement:
        """Return this solution's formula with its domain, or raise an error that says why not."""
        found = UnknownFormula(self._solved.formulas(), self._function.term).statement()
        return found._replace(formula=self._solved.with_values_at_corners(found.formula))

    def _described(self, in_latex: bool) -> list[str]:
        """Return texts for the system and this unknown's name in it, and for the given values."""
        equations = self._solved.equations
        name = written_term(equations, self._function.term, in_latex)
        if in_latex:
            return [rf"{name} \text{{ for }} {typeset_system(equations)}"]
        system = ", ".join(written_equations(equations))
        return [f"{system} for {name},", *written_system_values(equations)]

    def _specialised(self, replaced: Callable[[Expression], Expression]) -> Solution:
        """Return this solution for the values that ``replaced`` gives to its parameters."""
        function = UnknownFunction(self._solved.specialised(replaced), self._function.term)
        return UnknownSolution(function, self._confirming)

    def _derivative_once(self) -> Solution:
        """Return the derivative of this solution, whose values come from the same system."""
        unknown, order = self._function.term
        function = UnknownFunction(self._solved, DerivativeTerm(unknown, order + 1))
        return UnknownSolution(function, self._confirming)

    def _defined_by(
        self, order: int, weights: Sequence[tuple[DerivativeTerm, Expression]], rest: Expression
    ) -> Solution:
        """
        Return the function whose derivative of the order 0 or 1 is a combination of derivatives of
        the system's unknowns, with these weights, plus the formula ``rest``.
        """
        new = DerivativeTerm(len(self._solved.equations.unknowns), order)
        left = {new: SR.one()}
        for term, weight in weights:
            left[term] = left.get(term, 0) - weight
        left = {term: weight for term, weight in left.items() if not weight.is_trivial_zero()}
        function = UnknownFunction(self._solved.with_unknown(left, rest), new._replace(order=0))
        return UnknownSolution(function, self._confirming)

    def _primitive(self) -> Solution:
        """Return the primitive of this solution that is 0 at its point, also across steps."""
        if not self._function.kinks:
            return super()._primitive()
        return self._defined_by(1, [(self._function.term, SR.one())], SR.zero())

    def _change_between(self, limits: Sequence[Element]) -> Expression | None:
        """
        Return this primitive's change between two points, or ``None`` if it is not found. They may
        be steps or symbols where its formula is known to hold.
        """
        if self._has_formula() and not (statement := self._statement()).caveat:
            formula = UnknownFormula(self._solved.formulas(), self._function.term)
            first, last = (formula.value_at(read_value(end), statement.domain) for end in limits)
            if first is not None and last is not None:
                forms = [collected(last - first, self._variable), (last - first).expand()]
                return in_user_symbols(shortest(forms))
        return super()._change_between(limits)

    def _sum(self, sign: int, other: object, other_sign: int) -> Solution:
        """
        Return ``sign * self + other_sign * other``. With steps it is not D-finite, but with a
        formula or an unknown of the same solution it solves a larger system.
        """
        try:
            return self._combined(lambda y, z: signed_sum(y, sign, z, other_sign), other)
        except NotFoundError:
            weights = [(self._function.term, SR(sign))]
            if isinstance(other, UnknownSolution) and other._solved is self._solved:
                weights.append((other._function.term, SR(other_sign)))
                return self._defined_by(0, weights, SR.zero())
            if (formula := read_formula_operand(other)) is None:
                raise
            return self._defined_by(0, weights, other_sign * formula.expression)

    def __add__(self, other: object) -> Solution:
        """Return the sum of this solution and another one or a formula."""
        return self._sum(1, other, 1)

    __radd__ = __add__

    def __sub__(self, other: object) -> Solution:
        """Return this solution minus another one or a formula."""
        return self._sum(1, other, -1)

    def __rsub__(self, other: object) -> Solution:
        """Return a formula minus this solution."""
        return self._sum(-1, other, 1)

    def __mul__(self, other: object) -> Solution:
        """Return the product of this solution and another one or a formula."""
        try:
            return super().__mul__(other)
        except NotFoundError:  # With steps it is not D-finite, but a multiple solves a system.
            factor = read_formula_operand(other)
            if factor is None or not is_smooth(factor.expression, self._variable):
                raise
            return self._defined_by(0, [(self._function.term, factor.expression)], SR.zero())

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Solution:
        """Return this solution divided by a formula or by another solution."""
        divisor = read_formula_operand(other) if self._function.kinks else None
        if divisor is None or is_zero(divisor.expression):
            return super().__truediv__(other)
        return self * (1 / divisor.expression)

    def _power_series(self, count: int, name: str) -> PowerSeries:
        """Return the first terms of this solution as a power series in the variable ``name``."""
        function = self._function
        if self._solved.problem.system.is_rational:
            with suppress(NotFoundError):  # The right side may not be D-finite.
                if isinstance(function.function, DFinite):
                    return super()._power_series(count, name)
        terms = function.terms(count)
        if self._solved.exact_state() is not None and all(map(is_exact, terms)):
            return symbolic_power_series(terms, count, name)
        return self._values.series(terms, count, name)


class PiecewiseSolution(UnknownSolution):
    """
    A :class:`Solution` of an equation whose right side has steps or impulses.

    EXAMPLES::

        sage: from sage_klein import LinearODE
        sage: y = LinearODE("y'' + y = dirac_delta(x - 1)").solution([0, 0, 0]); y
        heaviside(x - 1)*sin(x - 1)
        sage: y(2.0), y.derivative()(2.0)
        (0.841470984807897, 0.540302305868140)
    """

    def __init__(self, equation: EquationRecord, solved: SolvedSystem) -> None:
        """Build the solution of an equation from that of the same equation as a system."""
        conditions = Conditions(given.of_one_equation for given in solved.equations.values)
        function = UnknownFunction(solved, FIRST_UNKNOWN, conditions)
        super().__init__(function, equation.confirming_terms)
        self._equation, self._right = equation, equation.scaled_right_side()

    def _state(self, encode: Encode) -> State:
        """Return the dictionary as which this solution is stored."""
        equation = equation_state(self._equation, plain)
        return stamped("solution", 3, equation=equation, terms=None, max_degree=self._max_degree)

    def _search(self) -> Statement:
        """Return this solution's formula, or one with integrals if a step cannot be passed."""
        try:
            return super()._search()
        except NotFoundError:
            if impulses_in(self._right, self._variable):
                raise
        solver, values = self._equation.solver, self._equation.read.values
        conditions = conditions_for(solver, self._right, values)
        return statement_for_values(solver, self._right, conditions, self._max_degree)

    def _described(self, in_latex: bool) -> list[str]:
        """Return the texts, plain or in LaTeX, of this solution's equation and its given values."""
        return Solution._described(self, in_latex)

    def _specialised(self, replaced: Callable[[Expression], Expression]) -> Solution:
        """Return this solution for the values that ``replaced`` gives to its parameters."""
        return Solution._specialised(self, replaced)

    def _with_values(self, equation: EquationRecord, formula: FormulaSource | None) -> Solution:
        """Return the solution of another equation with its given values, which may have steps."""
        return solution_with_given_values(equation, self._max_degree, formula)


def solution_with_given_values(
    equation: EquationRecord, max_degree: int | None, formula: FormulaSource | None = None
) -> Solution:
    """
    Return the solution of an equation with the values that it has. Unless there are steps,
    ``formula()`` may give a formula for it.
    """
    right, values = equation.scaled_right_side(), equation.read.values
    if not any(given.point.is_infinity() for given in values):
        values = completed_conditions(values, equation.order, right)
    if (solved := system_for_steps(equation.solver, right, values, max_degree)) is None:
        check_right_side(right)
        return Solution(equation, None, max_degree, None, formula)
    solved.check_is_single()
    return PiecewiseSolution(equation, solved)


def solution_with_first_terms(
    equation: EquationRecord, terms: Sequence[Expression], max_degree: int | None, point: Expression
) -> Solution:
    """Return the solution of an equation whose power series at a point starts with the terms."""
    right = equation.scaled_right_side()
    if not has_steps(right, equation.variable) or not is_real_at_samples(point):
        check_right_side(right)
        return Solution(equation, terms, max_degree, point=point)
    values = [GivenValue(k, point, c * factorial(k)) for k, c in enumerate(terms)]
    if len(terms) != equation.order or not equation.solver.is_ordinary(point):
        solved = as_system(equation.solver, right, values, max_degree)
        solved.check_is_single()
        return UnknownSolution(UnknownFunction(solved, FIRST_UNKNOWN), equation.confirming_terms)

    return solution_with_given_values(
        equation.with_right_side(equation.read.right, values), max_degree
    )
