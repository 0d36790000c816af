"""The solution that starts with an expansion, and the class of those that are no power series."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...dfinite.first_terms import free_terms
from ...dfinite.local_basis import IrregularPoint
from ...dfinite.singular.given_expansion import (
    GivenExpansion,
    function_with_expansion,
    specialised_expansion,
)
from ...dfinite.singular.local_function import LocalFunction
from ...dfinite.translation import translated
from ...errors import InputError, NotFoundError, brief
from ...ode.expansion_formulas import formula_with_expansion
from ...ode.homogeneous_equation import RationalEquation
from ...reading.numbers import read_rational
from ...symbolic.branches.powers import is_positive_constant
from ...symbolic.series.germs import Term
from ...symbolic.series.local_terms import LocalTerms
from ...symbolic.special.unevaluated import free_variables
from ...symbolic.steps.heaviside_form import has_steps
from ...symbolic.symbols import name_of
from ...symbolic.trees import ExpressionKey, as_int
from ...symbolic.workarounds.garbage import collecting_afterwards
from ...writing.linear_combinations import joined_sum
from ...writing.local_series import written_local_series
from ..base import Encode, State, plain, stamped
from ..formulas.formula import Statement
from .local_arithmetic import LocalArithmetic, LocalResult
from .operands import Operand, SolutionOperand, least_confirmation
from .printing import unknown_name, written_equation
from .record import EquationRecord, equation_key, equation_state
from .results import FormulaSource, record_of_operator, statement_beside
from .solution import MAX_DEPTH, Solution, as_operand, replaced_in, solution_of
from .solution_algebraicity import SolutionAlgebraicity
from .unknown_solution import solution_with_first_terms


class LocalSolution(Solution):
    """
    A :class:`Solution` that is given by an expansion which is no power series: it has negative or
    fractional powers or logarithms, or is at infinity.

    EXAMPLES::

        sage: from sage_klein import LinearODE
        sage: y = LinearODE("x y'' + y' + x y = 0").solution(series="log(x/2) + euler_gamma"); y
        1/2*pi*bessel_Y(0, x)
          for 0 < x
        sage: y(1.0), y.derivative() == -pi/2*bessel_Y(1, x)
        (0.138633715204054, True)
    """

    def __init__(
        self,
        equation: EquationRecord,
        function: LocalFunction,
        given: GivenExpansion | None,
        max_degree: int | None,
        formula: FormulaSource | None = None,
    ) -> None:
        """
        Build the solution ``function`` of an equation. ``given`` is the user's expansion, or
        ``None`` for the result of an operation; ``formula()`` may give a formula for it.
        """
        super().__init__(equation, (), max_degree, function, formula)
        self._function, self._is_result = function, given is None
        terms = zip(function.coefficients, function.basis.monomials)
        self._given = given or GivenExpansion(function.variable, [Term(c, *m) for c, m in terms])

    def _state(self, encode: Encode) -> State:
        """Return the dictionary as which this solution is stored."""
        (_, point, unit), terms, orders, bits = self._given
        return stamped(
            "local_solution",
            4,
            equation=equation_state(self._equation, plain),
            point=None if point.is_infinity() else point,
            unit=unit,
            terms=list(map(tuple, terms)),
            orders=list(map(tuple, orders)),
            bits=bits,
            is_result=self._is_result,
            made_from=self._function.formulas,
            max_degree=self._max_degree,
            **({} if (formula := self._known_formula()) is None else {"formula": formula}),
        )

    @cached_property
    def _structure(self) -> Hashable:
        """Return the equation and the expansion, which agree only for equal solutions."""
        variable = self._function.variable
        constants = variable.origin, variable.unit, *self._function.coefficients
        return equation_key(self._equation), variable.step, tuple(map(ExpressionKey, constants))

    @cached_property
    def _parameters(self) -> set[str]:
        """Return the names of the parameters in this solution's equation and expansion."""
        names = set().union(*map(free_variables, (self._right, *self._given.constants())))
        return (names | self._equation.solver.parameters) - {name_of(self._variable)}

    def _search(self) -> Statement:
        """Return this solution's formula with its domain, or raise an error that says why not."""
        if (formula := self._known_formula()) is None:
            equation = RationalEquation(self._equation.problem)
            formula = formula_with_expansion(
                equation, self._right, self._function, self._max_degree
            )
        return statement_beside(formula, self._function.variable)

    def _described(self, in_latex: bool) -> list[str]:
        """Return the texts, plain or in LaTeX, of this solution's equation and its first terms."""
        parts = [written_local_series(series, in_latex) for series in self._function.first_series()]
        terms = joined_sum(parts)
        equation = self._equation
        return [written_equation(equation, in_latex), f"{unknown_name(equation)} = {terms}"]

    def _specialised(self, replaced: Callable[[Expression], Expression]) -> Solution:
        """
        Return this solution for the values that ``replaced`` gives to its parameters. If its terms
        have a pole there, the given expansion with these values is solved anew.
        """
        equation = self._equation.mapped(replaced, ())
        try:
            given = specialised_expansion(self._function, equation.operator, replaced)
        except InputError:
            if self._is_result:
                raise
            given = self._given.mapped(replaced)
        if not self._is_result:
            return solution_with_expansion(equation, given, self._max_degree)
        function = function_with_expansion(equation.operator, SR.zero(), given)
        formula = partial(replaced_in, self._known_formula, replaced)
        result = LocalResult(function.least_equation(), formula)
        return _solution_of(result, [self._operand], replaced)

    # Arithmetic

    @cached_property
    def _arithmetic(self) -> LocalArithmetic:
        """Return the object that carries out the operations on this solution."""
        return LocalArithmetic(self._operand, self._function)

    def _is_equal(self, other: Operand) -> bool:
        """Return whether this solution is the same function as an operand."""
        return self._arithmetic.equals(other)

    @collecting_afterwards()
    def _with(self, operation: Callable[[Operand], LocalResult], other: object) -> Solution:
        """Return ``operation`` of a solution or a formula, and else ``NotImplemented``."""
        if (operand := as_operand(other)) is None:
            return NotImplemented
        return _solution_of(operation(operand), [self._operand, operand])

    def __add__(self, other: object) -> Solution:
        """Return the sum of this solution and another one or a formula."""
        return self._with(lambda z: self._arithmetic.signed_sum(1, z, 1), other)

    __radd__ = __add__

    def __sub__(self, other: object) -> Solution:
        """Return this solution minus another one or a formula."""
        return self._with(lambda z: self._arithmetic.signed_sum(1, z, -1), other)

    def __rsub__(self, other: object) -> Solution:
        """Return another solution or a formula minus this solution."""
        return self._with(lambda z: self._arithmetic.signed_sum(-1, z, 1), other)

    def __mul__(self, other: object) -> Solution:
        """Return the product of this solution and another one or a formula."""
        return self._with(self._arithmetic.product, other)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Solution:
        """Return this solution divided by a formula, or by a solution that has one."""
        return self._with(self._arithmetic.quotient, other)

    def __rtruediv__(self, other: object) -> Solution:
        """Return a solution or a formula divided by this solution, which must have a formula."""
        return self._with(self._arithmetic.reciprocal_times, other)

    def __pow__(self, exponent: Element) -> Solution:
        """Return a power of this solution. A negative or fractional one needs a formula."""
        with collecting_afterwards():
            result = self._arithmetic.power(read_rational(exponent, "the exponent"))
            return _solution_of(result, [self._operand])

    def _derivative_once(self) -> Solution:
        """Return the derivative of this solution."""
        return _solution_of(self._arithmetic.derivative(), [self._operand])

    def _primitive(self) -> Solution:
        """Return the primitive of this solution whose expansion has no constant term."""
        return _solution_of(self._arithmetic.primitive(), [self._operand])

    def _combined(self, operation: Callable[..., Element], other: object) -> Solution:
        """Refuse a composition, which is the one operation that is left to this method."""
        raise NotFoundError(
            f"the solution is no power series at {self._variable} = {brief(self._start)}, so it is "
            "not composed with a function; use expression(), or change_variable() of the equation"
        )

    @cached_property
    def _algebraicity(self) -> SolutionAlgebraicity:
        """Return the object that decides from this solution's formula whether it is algebraic."""
        variable = self._function.variable
        is_to_the_right = variable.step > 0 and is_positive_constant(variable.unit)
        formula = (
            self._formula_if_found if is_to_the_right and not self._parameters else lambda: None
        )
        reason = "it is no power series, and no algebraic formula was found right of its point"
        return SolutionAlgebraicity(reason, formula, self._variable, variable.origin)


def _formulas_in(operand: Operand) -> list[Expression]:
    """Return the formulas whose cuts restrict the paths of a result with this operand."""
    if not isinstance(operand, SolutionOperand):
        return [operand.expression]
    return [] if (local := operand.solution.local) is None else local.formulas


def _solution_of(
    result: LocalResult,
    operands: Sequence[Operand],
    replaced: Callable[[Expression], Expression] = SR,
) -> Solution:
    """
    Return the result of an operation as a solution, which is a guess if an operand is. ``replaced``
    gives the values that the operation has put for parameters.
    """
    function, formula = result
    function = function.made_from(replaced(f) for own in operands for f in _formulas_in(own))
    confirming = least_confirmation(operands)
    depth = 1 + max(o.depth for o in operands if isinstance(o, SolutionOperand))
    if depth > MAX_DEPTH:
        formula, depth = lambda: None, 0
    if (shifted := function.as_shifted_series()) is not None and not shifted.exponent:
        # The formula of a power series must hold to the right of its point.
        source = formula if is_positive_constant(function.variable.unit) else None
        solution = solution_of(shifted.series.least_equation(), confirming, source)
    else:
        equation = record_of_operator(function.operator, confirming)
        solution = LocalSolution(equation, function, None, None, formula)
    solution._depth = depth
    return solution


def _taylor_terms(given: GivenExpansion, equation: EquationRecord) -> list[Expression] | None:
    """
    Return the Taylor coefficients that an expansion states, or ``None`` unless it is a power series
    with an O-term or at an ordinary point.
    """
    variable, powers = given.variable, [as_int(e) for _, e, _ in (*given.terms, *given.orders)]
    is_plain = variable.step > 0 and not any(term.logs for term in (*given.terms, *given.orders))
    if not is_plain or any(k is None or k < 0 for k in powers):
        return None
    if not (given.orders or equation.solver.is_ordinary(variable.point)):
        return None
    count = (
        given.stated_powers(SR.zero())
        if given.orders
        else max([equation.order - 1, *filter(None, powers)]) + 1
    )
    terms = LocalTerms(given.terms)
    return [terms.coefficient(SR(k), 0) / variable.unit**k for k in range(count)]


def _function_of(equation: EquationRecord, given: GivenExpansion) -> LocalFunction:
    """Return the solution of an equation with a given expansion, in Frobenius's basis."""
    advice = "give the values at an ordinary point instead"
    if not equation.is_rational:
        raise NotFoundError(
            f"an expansion needs coefficients that are rational functions; {advice}"
        )
    right = equation.scaled_right_side()
    if has_steps(right, equation.variable):
        raise NotFoundError(f"the right side has a kink, a step or an impulse; {advice}")
    return function_with_expansion(equation.operator, right, given)


def _power_series_solution(
    equation: EquationRecord, terms: list[Expression], point: Expression, max_degree: int | None
) -> Solution:
    """
    Return the solution with these first Taylor coefficients at a point. That point may be
    irregular, and neither side of the equation need be D-finite.
    """
    try:
        return solution_with_first_terms(equation, terms, max_degree, point)
    except InputError as refusal:
        if point.is_trivial_zero():
            raise
        x = equation.variable
        raise InputError(f"with {x} in place of {brief(x - point)}, {refusal}") from None


def solution_with_expansion(
    equation: EquationRecord, given: GivenExpansion, max_degree: int | None
) -> Solution:
    """
    Return the solution of an equation that starts with a given expansion. If it is a power series,
    it is the same as that for the list of its first coefficients.
    """
    point, terms = given.variable.point, _taylor_terms(given, equation)
    try:
        function = _function_of(equation, given)
    except (IrregularPoint, NotFoundError):
        if terms is None:
            raise
        return _power_series_solution(equation, terms, point, max_degree)
    if (shifted := function.as_shifted_series()) is None or shifted.exponent:
        return LocalSolution(equation, function, given, max_degree)
    count = max(free_terms(translated(equation.operator, point)), 1)
    return Solution(equation, shifted.series.symbolic_terms(count), max_degree, point=point)
