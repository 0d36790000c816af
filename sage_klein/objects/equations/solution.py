"""The result of ``LinearODE.solution``: one solution of a differential equation, as a function."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial

from sage.misc.derivative import derivative_parse
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.power_series_ring_element import PowerSeries
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...dfinite.first_terms import free_terms
from ...dfinite.function import DFinite
from ...dfinite.initial_values import GivenValue
from ...dfinite.singular.local_function import LocalFunction
from ...dfinite.written_recurrences import shortest_recurrence
from ...errors import InputError, LimitError, NotFoundError, brief, warn_user
from ...ode.conditions_at_infinity import conditions_for
from ...ode.expansion_formulas import formula_of_series
from ...ode.given_values import check_start
from ...ode.specified_solution import Function, SpecifiedSolution, exact_power_series
from ...reading.functions import has_variable, is_formula
from ...reading.given_values import read_substitution, read_value
from ...reading.numbers import read_count, read_positive_count, read_rational
from ...sequences.algebraicity import FunctionAlgebraicity
from ...sequences.transcendence import SeriesAlgebraicity
from ...symbolic.constants.named_constants import generic_claim
from ...symbolic.constants.numbers import symbolic_number
from ...symbolic.special.unevaluated import free_variables
from ...symbolic.symbols import (
    in_user_symbols,
    name_of,
    unused_name,
)
from ...symbolic.trees import ExpressionKey
from ...symbolic.workarounds.garbage import collecting_afterwards
from ..base import HASH_OF_FUNCTIONS, Encode, State, plain, stamped
from ..formulas.formula import Statement, WithFormula
from . import arithmetic
from .asymptotics import Asymptotics, asymptotics_of
from .definite_integrals import definite_integral
from .equality import are_equal
from .expansion import Expansion
from .indexing import TermAccess
from .operands import (
    Operand,
    SequenceKind,
    SolutionOperand,
    least_confirmation,
    read_formula_operand,
)
from .printing import (
    guess_caveat,
    typeset_guess_caveat,
    written_equation,
    written_series,
    written_values,
)
from .record import EquationRecord, confirming_terms_of, equation_key, equation_state
from .results import (
    FormulaSource,
    rational_formula,
    record_of_function,
    specialised,
    statement_for_formula,
)
from .singular_values import SingularValues
from .solution_algebraicity import SolutionAlgebraicity
from .solution_formula import statement_for_terms, statement_for_values
from .solution_values import SolutionValues

_ORIGIN = SR.zero()
MAX_DEPTH = 24  # Each operation adds about a dozen calls to the stack of a search for a formula.


class Solution(WithFormula):
    """
    One solution of a linear differential equation, as :meth:`LinearODE.solution` returns it: a
    function with values, a series and a graph, whether or not it has a formula.

    It prints as its formula with the domain, or else as its equation and given values. Values,
    series and graphs come from the equation, so the formula's domain does not bound them.

    Solutions have ``+``, ``-``, ``*``, ``/``, powers and ``==``, with each other and with formulas.
    ``y(g)`` is the composition with a rational or algebraic function g, and ``y[n]`` the
    coefficient of index n in :meth:`series`. A result that rests on a guess prints as one.

    EXAMPLES::

        sage: from sage_klein import LinearODE
        sage: y = LinearODE("y'' + y = 0").solution([0, 0, 1]); y
        sin(x)
        sage: y(1.0), y.series(4)
        (0.841470984807897, x - 1/6*x^3 + O(x^4))
        sage: y^2 + y.derivative()^2 == 1, y(2*x) == sin(2*x), y[3]
        (True, True, -1/6)
    """

    def __init__(
        self,
        equation: EquationRecord,
        terms: Sequence[Expression] | None,
        max_degree: int | None,
        function: DFinite | LocalFunction | None = None,
        formula: FormulaSource | None = None,
        point: Expression = _ORIGIN,
    ) -> None:
        """
        Build the solution of ``equation`` whose series at ``point`` starts with ``terms``, or for
        ``None`` the one with the equation's given values. ``max_degree`` bounds the pull-backs in
        the later search for a formula. ``function`` is the solution, if the caller has it already;
        the terms are then those at its point, and ``formula()`` may give a formula for it.
        """
        self._equation, self._terms, self._max_degree = equation, terms, max_degree
        self._variable, self._right = equation.variable, equation.scaled_right_side()
        self._is_result = function is not None  # If so, the user has not given its equation.
        self._known_formula: FormulaSource = cache(formula or (lambda: None))
        self._depth = 0  # the number of operations in a row on which that formula waits
        if terms is None:
            conditions = conditions_for(equation.solver, self._right, equation.read.values)
            check_start(equation.solver, conditions.start)
        given = conditions if terms is None else terms
        self._solution = SpecifiedSolution(equation.solver, self._right, given, function, point)
        self._start, self._conditions = self._solution.point, self._solution.conditions
        if self._solution.has_boundary_values:
            self._has_formula()  # This refuses values that are proved to single out no solution.

    def _state(self, encode: Encode) -> State:
        """
        Return the dictionary as which this solution is stored; ``encode`` converts rational numbers
        for a pickle or for JSON.
        """
        equation, terms = equation_state(self._equation, plain), self._terms
        state = stamped("solution", 3, equation=equation, terms=terms, max_degree=self._max_degree)
        if self._is_result:
            state.update(version=4, point=self._start)
        elif terms is not None and not self._start.is_trivial_zero():
            state.update(version=4, at=self._start)
        if (formula := self._known_formula()) is not None:
            state.update(version=4, formula=formula)
        return state

    @cached_property
    def _structure(self) -> Hashable:
        """
        Return the equation, point, first terms and kind, which agree only for equal solutions.
        """
        terms = self._terms and tuple(map(ExpressionKey, self._terms))
        return (
            equation_key(self._equation),
            ExpressionKey(self._start),
            terms,
            self._sequence_kind(),
        )

    def __eq__(self, other: object) -> bool:
        """
        Return whether this solution is the same function as another one or a formula. Either answer
        is proved, and an undecided case raises a ``NotFoundError``.
        """
        if isinstance(other, Solution) and self._structure == other._structure:
            return True
        try:
            operand = as_operand(other)
        except (InputError, TypeError):  # It is no function, as nan and a decided equation are not.
            return False
        if operand is None:
            return NotImplemented
        with collecting_afterwards():
            if isinstance(other, Solution) and other._solution.local is not None:
                return other._is_equal(self._operand)
            return self._is_equal(operand)

    def _is_equal(self, other: Operand) -> bool:
        """Return whether this solution is the same function as an operand."""
        return are_equal(self._operand, other)

    def __hash__(self) -> int:
        """
        Return the one hash of all solutions. Equal ones may differ in the equation, in the point
        and in the way in which constants are written.
        """
        return HASH_OF_FUNCTIONS

    @cached_property
    @collecting_afterwards()
    def _found(self) -> Statement | str:
        """
        Return a ``Statement`` with the formula of this solution and the domain on which it holds,
        or a string that says why no formula was found.
        """
        try:
            found = self._search()
        except (LimitError, NotFoundError) as refusal:
            return str(refusal)
        return found._replace(caveat=", ".join(filter(None, (found.caveat, self._guess_caveat()))))

    def _guess_caveat(self) -> str:
        """Return the words that say so if this solution rests on a guess, and else ``""``."""
        return guess_caveat(self._equation)

    def _search(self) -> Statement:
        """Return this solution's formula with its domain, or raise an error that says why not."""
        equation, right, limit = self._equation, self._right, self._max_degree
        if (formula := self._formula_of_result()) is None:
            if self._conditions:
                found = statement_for_values(equation.solver, right, self._conditions, limit)
                if not self._is_result:
                    return found
                formula = found.formula
            elif self._start.is_trivial_zero() and (self._is_result or right.is_trivial_zero()):
                return statement_for_terms(equation.problem, right, self._terms or (), limit)
            else:
                formula = formula_of_series(
                    equation.problem, right, self._solution.as_dfinite(), limit
                )
        return statement_for_formula(formula, self._variable, self._start)

    def _formula_of_result(self) -> Expression | None:
        """
        Return the formula that this solution has as the result of an operation: that of a rational
        function, or the one made from its operands' formulas. Return ``None`` if there is none.
        """
        function = self._solution.function if self._is_result else None
        if isinstance(function, DFinite) and not function.operator.order:
            return rational_formula(function)
        return self._known_formula()

    def _has_formula(self) -> bool:
        """Return whether a formula is found for this solution."""
        return isinstance(self._found, Statement)

    def _statement(self) -> Statement:
        """
        Return a ``Statement`` with the formula of this solution and the domain on which it holds,
        or raise a ``NotFoundError`` that says why there is no formula.
        """
        if isinstance(self._found, str):
            raise NotFoundError(f"no formula was found for the solution: {self._found}")
        return self._found

    def _reason_lines(self) -> list[str]:
        """
        Return a list with the reason why this solution has no formula; it is empty if it has one.
        """
        return [self._found] if isinstance(self._found, str) else []

    def _described(self, in_latex: bool) -> list[str]:
        """
        Return a list of texts, plain or in LaTeX: the equation of this solution, and then the
        values or the first terms that single it out.
        """
        equation = self._equation
        if self._terms is None or (self._conditions and not self._start.is_trivial_zero()):
            given = written_values(equation, self._conditions or (), in_latex)
        else:
            given = [written_series(equation, self._terms, self._start, in_latex)]
        return [written_equation(equation, in_latex), *given]

    def _repr_(self) -> str:
        """Return the text as which this solution is printed."""
        if self._has_formula():
            return super()._repr_()
        equation, *given = self._described(in_latex=False)
        text, caveat = f"Solution of {equation} with {', '.join(given)}", self._guess_caveat()
        return f"{text}\n  ({caveat})" if caveat else text

    def _latex_(self) -> str:
        """Return this solution in LaTeX."""
        if self._has_formula():
            return super()._latex_()
        return r", \quad ".join(self._described(in_latex=True)) + typeset_guess_caveat(
            self._equation
        )

    @cached_property
    def _parameters(self) -> set[str]:
        """
        Return the names of the symbolic parameters in this solution's equation and given values.
        """
        given = [part for _, *parts in self._conditions or () for part in parts]
        names = set().union(
            *map(free_variables, (self._right, self._start, *given, *(self._terms or ())))
        )
        return (names | self._equation.solver.parameters) - {name_of(self._variable)}

    def _require_numbers(self) -> None:
        """Raise an ``InputError`` if this solution has symbolic parameters."""
        if names := sorted(self._parameters):
            raise InputError(
                f"values need numbers for {', '.join(names)}, as in y(1.0, {names[0]}=2) or "
                f"y.subs({names[0]}=2)"
            )

    @cached_property
    def _values(self) -> SolutionValues:
        """
        Return the object that computes this solution's numerical values and its graph. Raise an
        ``InputError`` if the solution has symbolic parameters.
        """
        self._require_numbers()
        solution, singular = self._solution, self._singular_values
        return SolutionValues(
            solution.evaluation, solution.point, self._right, self._variable, singular
        )

    @cached_property
    def _singular_values(self) -> SingularValues:
        """Return the object that computes this solution's limits and expansions."""
        return SingularValues(self._solution, lambda: self._exact_function, self._proved_formula)

    def _proved_formula(self) -> Expression | None:
        """Return this solution's formula if it is proved for its equation, and else ``None``."""
        found = self._found
        is_proved = isinstance(found, Statement) and found.caveat == self._guess_caveat()
        return self._formula_if_found() if is_proved else None

    def _formula_if_found(self) -> Expression | None:
        """Return the formula of this solution, or ``None`` if none is found."""
        return self._statement().formula if self._has_formula() else None

    @cached_property
    def _exact_function(self) -> Function | None:
        """
        Return this solution as a power series that is defined by its differential equation and
        exact first coefficients, or ``None`` if these coefficients are known only numerically.
        """
        return self._solution.with_exact_terms(self._formula_if_found)

    @cached_property
    def _operand(self) -> SolutionOperand:
        """Return this solution in the form in which arithmetic and comparison take it."""
        return SolutionOperand(
            self._equation,
            self._solution,
            self._parameters,
            lambda: self._statement() if self._has_formula() else None,
            self.minimal_polynomial,
            lambda numbers: self.subs(numbers)._solution,
            self._sequence_kind(),
            self._depth,
        )

    def _sequence_kind(self) -> SequenceKind | None:
        """
        Return how this series stands for a sequence; ``None`` unless it is a generating function.
        """
        return None

    def _result_of(self, result: arithmetic.Result, operands: Sequence[Operand]) -> Solution:
        """
        Return the result of an operation as a solution. Its formula is made from the operands' when
        it is asked for, but after many operations in a row it is sought from the equation instead.
        """
        depth = 1 + max(o.depth for o in operands if isinstance(o, SolutionOperand))
        if depth > MAX_DEPTH:
            result, depth = result._replace(formula=lambda: None), 0
        solution = self._from_result(result, operands)
        solution._depth = depth
        return solution

    def _from_result(self, result: arithmetic.Result, operands: Sequence[Operand]) -> Solution:
        """Return the result of an operation as a solution, which is a guess if an operand is."""
        confirming = least_confirmation(operands)
        if isinstance(result.function, EquationRecord):
            equation = replace(result.function, confirming_terms=confirming)
            return self._with_values(equation, result.formula)
        return solution_of(result.function, confirming, result.formula)

    def _with_values(self, equation: EquationRecord, formula: FormulaSource | None) -> Solution:
        """Return the solution of another equation with its given values, and perhaps a formula."""
        return Solution(equation, None, self._max_degree, None, formula)

    @collecting_afterwards()
    def _combined(self, operation: Callable[..., arithmetic.Result], other: object) -> Solution:
        """
        Return ``operation(own, operand)`` for this solution and another solution or a formula, or
        ``NotImplemented`` if ``other`` is neither.
        """
        if (operand := as_operand(other)) is None:
            return NotImplemented
        if isinstance(other, Solution) and other._solution.local is not None:
            return NotImplemented  # Python then asks the other one.
        if isinstance(other, Solution) and other._solution.kinks and not self._solution.kinks:
            return other._result_of(operation(self._operand, operand), [self._operand, operand])
        return self._result_of(operation(self._operand, operand), [self._operand, operand])

    def __add__(self, other: object) -> Solution:
        """Return the sum of this solution and another one or a formula."""
        return self._combined(lambda y, z: arithmetic.signed_sum(y, 1, z, 1), other)

    __radd__ = __add__

    def __sub__(self, other: object) -> Solution:
        """Return this solution minus another one or a formula."""
        return self._combined(lambda y, z: arithmetic.signed_sum(y, 1, z, -1), other)

    def __rsub__(self, other: object) -> Solution:
        """Return a formula minus this solution."""
        return self._combined(lambda y, z: arithmetic.signed_sum(y, -1, z, 1), other)

    def __neg__(self) -> Solution:
        """Return the negative of this solution."""
        return self * -1

    def __pos__(self) -> Solution:
        """Return this solution."""
        return self

    def __mul__(self, other: object) -> Solution:
        """Return the product of this solution and another one or a formula."""
        return self._combined(arithmetic.product, other)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Solution:
        """Return this solution divided by a formula or by another solution."""
        return self._combined(arithmetic.quotient, other)

    def __rtruediv__(self, other: object) -> Solution:
        """Return a formula divided by this solution, which must be algebraic or have a formula."""
        return self._combined(lambda y, z: arithmetic.quotient(z, y), other)

    def __pow__(self, exponent: Element) -> Solution:
        """
        Return a power of this solution. Unless the exponent is 0, 1, 2, ..., it may be refused.
        """
        with collecting_afterwards():
            result = arithmetic.power(self._operand, read_rational(exponent, "the exponent"))
            return self._result_of(result, [self._operand])

    def _is_variable(self, given: Element) -> bool:
        """Return whether the user's argument is this solution's variable."""
        return is_formula(given) and read_value(given).is_trivially_equal(self._variable)

    def derivative(self, *arguments: Element) -> Solution | Expression:
        """
        Return the derivative of this solution as a solution, as Sage's ``diff`` does too.

        INPUT: optionally the variable and the order, as in ``y.derivative(2)`` or ``diff(y, x, 2)``

        OUTPUT: a solution; for a generating function, a generating function. A derivative by a
        parameter is that of :meth:`expression`, and so a symbolic expression.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0])
            sage: y.derivative()(1.0), y.derivative(2) == -(x^3 + 1)*y
            (-1.00209203838377, True)
        """
        variables = derivative_parse(arguments)
        if not all(v is None or self._is_variable(v) for v in variables):
            return self.expression().derivative(*arguments)
        result = self
        with collecting_afterwards():
            for _ in variables:
                result = result._derivative_once()
        return result

    def _derivative_once(self) -> Solution:
        """Return the derivative of this solution."""
        return self._result_of(arithmetic.derivative(self._operand), [self._operand])

    def _primitive(self) -> Solution:
        """Return the primitive of this solution that is 0 at its point."""
        return self._result_of(arithmetic.primitive(self._operand), [self._operand])

    def integral(self, *arguments: Element, **options: Element) -> Solution | Expression:
        """
        Return the primitive of this solution that is 0 at the point of its initial values, or at 0
        for a generating function. If it is given by an expansion, that of the primitive has no
        constant term.

        INPUT: optionally the variable, and two limits, as in ``integral(y, x, 0, 1)``

        OUTPUT: a solution; for a generating function, a generating function. With limits it is a
        symbolic expression: exact if the primitive has a formula there, and else a float. A limit
        may be infinite or singular, and an :class:`InputError` says if the integral diverges. For
        limits that are symbolic or are not reached, another symbol or an option, Sage itself
        integrates the :meth:`expression`, and we do not check its answer. For such limits a warning
        says so.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0])
            sage: y.integral().series(6), y.integral(x, 1, 2)
            (x - 1/6*x^3 + 1/120*x^5 + O(x^6), -0.06887040167346...)
        """
        given = (
            list(arguments[0])
            if len(arguments) == 1 and isinstance(arguments[0], tuple)
            else list(arguments)
        )
        variables, limits = (given[:-2], given[-2:]) if len(given) > 1 else (given, [])
        found: Element = None
        if not options and len(variables) < 2 and all(map(self._is_variable, variables)):
            with collecting_afterwards():
                found = self._primitive()
                if limits:
                    found = found._change_between(limits)
            if found is None:
                found = self.expression().integral(*arguments)
                warn_user(
                    "this is Sage's integral of the solution's formula; it is not checked, nor is "
                    "it checked that the formula holds between the limits"
                )
        return self.expression().integral(*arguments, **options) if found is None else found

    def _change_between(self, limits: Sequence[Element]) -> Expression | None:
        """Return this primitive's change between two points, or ``None`` if it is not found."""
        return definite_integral(self._operand, limits)

    @collecting_afterwards()
    def hadamard(self, other: Element) -> Solution:
        """
        Return the termwise product of this series at 0 with another, whose term of index n is
        ``self[n] * other[n]``. The terms of both must be rational numbers.

        INPUT:

        - ``other`` -- a generating function, a solution at 0 or a formula

        OUTPUT: a solution. For generating functions it is one too, of their common kind if that
        converges, and else of the first kind that does.

        EXAMPLES::

            sage: from sage_klein import generating_function
            sage: central = generating_function(1/sqrt(1 - 4*x))
            sage: central.hadamard(central).terms(5)
            [1, 4, 36, 400, 4900]
        """
        if (operand := as_operand(other)) is None:
            raise TypeError(f"expected a series or a formula, not {brief(repr(other))}")
        product = arithmetic.termwise_product(self._operand, operand)
        return self._from_terms(product, [self._operand, operand])

    def _from_terms(self, series: DFinite, operands: Sequence[Operand]) -> Solution:
        """Return the solution whose terms are the coefficients of a series over QQ at 0."""
        own = self._operand.function
        least = series.least_equation()
        renamed = own.with_local_equation(least.operator, least.first_terms, least.right_side)
        return solution_of(renamed, least_confirmation(operands))

    def _terms_below(self, count: int) -> list[Element]:
        """Return the terms of this solution with an index below ``count``."""
        terms = self.series(count).padded_list(count)
        return [symbolic_number(c) if isinstance(c, NumberFieldElement) else c for c in terms]

    def _series_of_terms(self) -> DFinite | None:
        """
        Return the series over QQ whose coefficients are this solution's terms, with its shortest
        recurrence; or ``None`` if it is not known to be D-finite with rational coefficients.
        """
        function = self._exact_function
        with suppress(NotFoundError):  # The right side may not be D-finite.
            if isinstance(function, DFinite) and (series := function.over_rationals) is not None:
                return series.least_equation().with_shortest_recurrence()
        return None

    @cached_property
    def _indexed(self) -> TermAccess:
        """Return the object that computes this solution's terms from their indices."""
        is_sequence = self._sequence_kind() is not None
        return TermAccess(self._terms_below, cache(self._series_of_terms), is_sequence)

    def __getitem__(self, index: Element) -> Element:
        """
        Return the term of index n, or the list of those in a slice: for a generating function a(n),
        and for any other solution the coefficient of index n in :meth:`series`.
        """
        return self._indexed.at(index)

    def term(self, n: int, *, modulus: int | None = None) -> Element:
        """
        Return the term of index ``n``, as ``g[n]`` does, or its residue. For a generating function
        that is a(n), and for any other solution the coefficient of index n in :meth:`series`.

        INPUT:

        - ``n`` -- the index, which may be in the millions if all terms are rational
        - ``modulus`` -- (optional) an integer above 1, which need not be a prime

        OUTPUT: the exact term; or an element of ``Zmod(modulus)``, which is computed without the
        whole term. An :class:`InputError` is raised if the term's denominator is not coprime to the
        modulus, and a :class:`LimitError` if the work is estimated to take over 20 minutes.

        EXAMPLES::

            sage: from sage_klein import generating_function
            sage: motzkin = generating_function("F = 1 + x*F + x^2*F^2")
            sage: motzkin.term(10), motzkin.term(10^6, modulus=10^9 + 7)
            (2188, 730822516)
            sage: generating_function(x/(1 - x - x^2)).term(10^18, modulus=1000)
            875
        """
        if isinstance(n, slice):
            raise InputError("term() takes one index; for several there are slices, as g[5:10]")
        return self[n] if modulus is None else self._indexed.residue(n, modulus)

    __iter__ = None  # Python would otherwise run through the endless terms, as in list(y).

    def __call__(
        self,
        point: Element = None,
        /,
        *,
        path: Sequence[Element] = (),
        digits: int | None = None,
        **parameters: Element,
    ) -> Element:
        """
        Return the numerical value of this solution at ``point``, continued analytically from the
        point of its initial values along a straight line, or through the vertices ``path``. It is a
        ball or interval if the point is one, and else a float. Keywords give values to parameters.
        For a function in place of the point, return the composition with it.

        At a singular point, and at ``oo`` or ``-oo``, the value is the limit along the path.
        If there is no finite one, an :class:`InputError` says how the solution grows.

        INPUT:

        - ``point`` -- a real or complex number: exact, a float, an interval or a ball; ``oo`` or
          ``-oo``; or a rational or algebraic function, as a formula, a solution or a generating
          function
        - ``path`` -- (optional) a list of the vertices of another polygonal path to the point
        - ``digits`` -- (optional) the number of digits, for an exact point
        - further keywords give values to the parameters

        OUTPUT: for a float, a float of the same precision, all of whose digits are right; a value
        whose ball does not exclude 0 is 0, with a warning. For a ball or an interval, one that
        contains every value. For an exact point, a float of 53 bits or of ``digits`` digits.
        For a function, a solution.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0])
            sage: y(3.0), y(RBF(3)), y(3, digits=30)
            (0.259614700031630, [0.259614700031629... +/- ...], 0.259614700031629590718926679993)
            sage: LinearODE("x y' = a y").solution([1, 1])(-4.0, path=[I], a=1/2)
            2.00000000000000*I
            sage: y(x/(1 - x)).series(4)
            1 - 1/2*x^2 - x^3 + O(x^4)
            sage: LinearODE("(1 + x^2) y' = 1").solution([0, 0])(oo)
            1.57079632679490
        """
        if point is None:
            point = parameters.pop(name_of(self._variable), None)
        if point is None:
            raise TypeError("give a point; for parameters alone there is subs()")
        own = self.subs(parameters) if parameters else self
        if not (isinstance(point, Solution) or has_variable(point)):
            return own._values.at(point, path, digits)
        if path or digits is not None:
            raise InputError("path= and digits= go with a number, and not with a function")
        if isinstance(point, Solution) and point._solution.local is not None:
            own, point = point, own  # Its method refuses a composition.
        return own._combined(
            arithmetic.composition, read_value(point) if isinstance(point, str) else point
        )

    def subs(
        self, values: Mapping[Element, Element] | None = None, /, **named: Element
    ) -> Solution:
        """
        Return a new :class:`Solution` in which the parameters have the values that the dictionary
        ``values`` or the keywords give. The equation is solved anew for them.

        INPUT:

        - ``values`` -- (optional) a dictionary from parameters, or their names, to values; or one
          equation such as ``a == 2``
        - keywords give values too

        OUTPUT: a :class:`Solution`. The equation is solved anew, so the result is right even for
        values at which the generic formula fails.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' + a^2 y = 0").solution([0, 0, 1]).subs(a=0)
            x
        """
        return self._specialised(read_substitution(values, named, self._parameters, self._variable))

    def _specialised(self, replaced: Callable[[Expression], Expression]) -> Solution:
        """Return this solution for the values that ``replaced`` gives to its parameters."""
        if self._is_result:
            equation = self._equation.mapped(replaced, ())
            function = specialised(self._operand.function, equation, replaced)
            formula = arithmetic.if_proved(
                partial(replaced_in, self._known_formula, replaced), function
            )
            return solution_of(function.least_equation(), self._equation.confirming_terms, formula)
        if self._terms is not None:
            equation = self._equation.mapped(replaced, ())
            terms, point = list(map(replaced, self._terms)), replaced(self._start)
            return Solution(equation, terms, self._max_degree, point=point)
        given = [
            GivenValue(k, p if p.is_infinity() else replaced(p), replaced(v))
            for k, p, v in self._conditions or ()
        ]
        return self._with_values(self._equation.mapped(replaced, given), None)

    def series(self, n: int) -> PowerSeries:
        """
        Return the first ``n`` terms of this solution's expansion at the point x0 of its initial
        values, as a power series in the variable if x0 is 0, and else in ``h = x - x0``.

        INPUT:

        - ``n`` -- the number of coefficients

        OUTPUT: a power series in the variable if the first point is 0, and else in h, the
        difference from that point. The coefficients are exact; but for boundary values without a
        formula they are floats, and for given balls they are balls.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' + (x^3 + a) y = 0").solution([0, 1, 0]).series(6)
            1 - 1/2*a*x^2 + 1/24*a^2*x^4 - 1/20*x^5 + O(x^6)
            sage: LinearODE("x y' = 1").solution([1, 0]).series(4)
            h - 1/2*h^2 + 1/3*h^3 + O(h^4)
        """
        count, x = read_count(n, "n"), self._variable
        name = name_of(x) if self._start.is_trivial_zero() else unused_name("h", self._parameters)
        return self._power_series(count, name)

    def _power_series(self, count: int, name: str) -> PowerSeries:
        """Return the first terms of this solution as a power series in the variable ``name``."""
        if (function := self._exact_function) is None:
            return self._values.series(self._solution.function.symbolic_terms(count), count, name)
        return exact_power_series(function, count, name)

    @collecting_afterwards()
    def expansion(
        self,
        at: Element = None,
        terms: int = 6,
        *,
        digits: int | None = None,
        path: Sequence[Element] = (),
    ) -> Expansion:
        """
        Return the expansion of this solution in powers and logarithms at an ordinary or regular
        singular point, to which it is continued along a straight line or through ``path``.

        INPUT:

        - ``at`` -- (optional) an exact number, ``oo`` or ``-oo``; by default the solution's own
          first point
        - ``terms`` -- (default: 6) the number of powers in each series, counted from its first
        - ``digits`` -- (optional) the number of digits. If it is given, all coefficients are
          floats. Otherwise they are exact where that is found, and else floats of 53 bits.
        - ``path`` -- (optional) a list of the vertices of another polygonal path to the point

        OUTPUT: an :class:`~sage_klein.objects.equations.expansion.Expansion`. Its powers and
        logarithms are the principal ones of ``x - at``, or of ``at - x`` if the path arrives from
        the left. All digits of its floats are certain.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: y = LinearODE("4x(1 - x) y'' + (4 - 8x) y' = y").solution(series=[1])
            sage: y.expansion(at=1, terms=1)
            -log(1 - x)/pi + 4*log(2)/pi + O((1 - x)*log(1 - x))
            sage: y.expansion(at=-oo, terms=1, digits=5)
            (-x)^(-1/2)*(0.31831*log(-x) + 0.88254 + O((-x)^-1*log(-x)))
        """
        count = read_positive_count(terms, "terms")
        if at is not None or path or digits is not None:
            self._require_numbers()
        point, series, caveat = self._singular_values.expansion(at, path, count, digits)
        caveats = filter(None, (guess_caveat(self._equation), caveat))
        return Expansion(point, series, "; ".join(caveats))

    def asymptotics(self, terms: int = 1, *, digits: int | None = None) -> Asymptotics:
        """
        Return the behaviour for large n of the term ``self[n]``: for a generating function that is
        a(n), and for any other solution the coefficient in :meth:`series`, which must be rational.

        INPUT:

        - ``terms`` -- (default: 1) the number of orders of magnitude, of which those that vanish
          do not count
        - ``digits`` -- (optional) the number of digits for a constant whose exact value is not
          found; by default 15

        OUTPUT: an :class:`~sage_klein.objects.equations.asymptotics.Asymptotics`, which prints
        with its O-term and says what is not proved. ``SR`` converts it to an expression in n.

        EXAMPLES::

            sage: from sage_klein import generating_function
            sage: generating_function("F = 1 + x*F + x^2*F^2").asymptotics(2)
            a(n) = 3^(n + 3/2)/(2*sqrt(pi)*n^(3/2)) * (1 - 39/(16*n) + O(1/n^2))
            sage: generating_function("a(n) = a(n-1) + 1/n, a(0) = 0").asymptotics(3)
            a(n) = log(n) + euler_gamma + 1/(2*n) + O(1/n^2)
        """
        series, power, formula = self._series_for_asymptotics()
        return asymptotics_of(series, power, self._equation, formula, terms, digits)

    def _series_for_asymptotics(self) -> tuple[DFinite, int, FormulaSource]:
        """
        Return the series over QQ of ``self[n]/n!^k``, the integer k, and the source of a formula
        for that series. Raise an ``InputError`` if the terms are not rational.
        """
        function = None if self._parameters else self._exact_function
        if not isinstance(function, DFinite) or (series := function.over_rationals) is None:
            raise InputError(
                "asymptotics need a series and an equation whose numbers are all rational; "
                "expansion() gives the terms of this solution at a singular point"
            )
        return series, 0, self._known_formula if self._start.is_trivial_zero() else lambda: None

    def recurrence(self) -> Expression:
        """
        Return a linear recurrence with polynomial coefficients for the coefficients of this
        solution's :meth:`series`, as a symbolic equation in ``a(n)``, ``a(n - 1)`` and so on. Raise
        a ``NotFoundError`` if the solution is not known to be D-finite.

        OUTPUT: a symbolic equation in ``a(n)``, ``a(n - 1)`` and so on, which holds for every n for
        which no index is negative. If the shortest recurrence fails at some first indices, both
        sides have a factor that vanishes there.

        If the series is over QQ, this is the shortest recurrence that is found for this one
        solution. ``LinearODE.recurrence`` gives one for all solutions. A ``NotFoundError`` is
        raised unless the coefficients are rational functions and the right side is D-finite.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' = y").solution([0, 1, 1]).recurrence()
            n*a(n) == a(n - 1)
            sage: LinearODE("y'' = k x y").solution([0, 1, 0]).recurrence()
            (n - 1)*n*a(n) == k*a(n - 3)
        """
        exact, general = self._exact_function, self._solution.as_dfinite()
        found = shortest_recurrence(exact if isinstance(exact, DFinite) else general)
        return in_user_symbols(found.written(self._parameters))

    def _algebraicity_of_series(self) -> FunctionAlgebraicity | SeriesAlgebraicity | str:
        """
        Return the object that decides from this solution's power series whether it is algebraic, or
        a string that says why the series cannot be used for that.
        """
        if not isinstance(self._solution.function, DFinite):
            return "no differential equation with polynomial coefficients was found for it"
        if not isinstance(self._exact_function, DFinite):
            return "its first terms are not known exactly"
        return FunctionAlgebraicity(self._exact_function, self._equation.problem.of)

    @cached_property
    def _algebraicity(self) -> SolutionAlgebraicity:
        """Return the object that decides whether this solution is algebraic."""
        if self._solution.kinks:
            kink = f"{self._variable} = {brief(self._solution.kinks[0])}"
            reason = f"it is pieced together from analytic functions that meet at {kink}"
            return SolutionAlgebraicity(reason, lambda: None, self._variable, self._start)
        formula = (lambda: None) if self._parameters else self._formula_if_found
        return SolutionAlgebraicity(
            self._algebraicity_of_series(), formula, self._variable, self._start
        )

    def _qualified(self, reason: str) -> str:
        """
        Return the sentence ``reason`` with the qualification that it holds for generic values of
        this solution's parameters, or unchanged if there are none.
        """
        return generic_claim(self._parameters, reason)

    @collecting_afterwards()
    def is_algebraic(self, *, reason: bool = False) -> bool | tuple[bool | None, str]:
        """
        Return whether this solution is an algebraic function; either answer is proved, and an
        undecided case raises a ``NotImplementedError``. With ``reason=True``, return the pair of
        the answer, which is then ``None`` if undecided, and a sentence that says why.

        INPUT:

        - ``reason`` -- (default: ``False``) whether to return the reason too

        OUTPUT: a boolean; if the question is undecided, a ``NotImplementedError`` is raised. With
        ``reason=True``, a pair of the answer, which is ``None`` for undecided, and a sentence.

        The search is thorough if the equation and the first point have only rational numbers. With
        parameters among the given values, the answer is for generic values of them. For a guessed
        equation it is proved for that equation, and not for the sequence.

        EXAMPLES::

            sage: from sage_klein import LinearODE, generating_function
            sage: ode = LinearODE("(1 - x^2) y'' - x y' = 0")
            sage: ode.solution([0, 1, 0]).is_algebraic(), ode.solution([0, 0, 1]).is_algebraic()
            (True, False)
            sage: squares = generating_function([binomial(2*n, n)^2 for n in range(12)])
            sage: squares.is_algebraic(reason=True)
            (False, 'it has a logarithm at x = 1/16, as balls show after one turn')
        """
        answer, why = self._algebraicity.decision
        if reason:
            return answer, why if answer is None and self._parameters else self._qualified(why)
        if answer is None:
            raise NotImplementedError(f"it is undecided whether the series is algebraic: {why}")
        return answer

    @collecting_afterwards()
    def minimal_polynomial(self) -> Element:
        """
        Return the minimal polynomial over QQ of this solution, in the variable and F. Raise an
        ``InputError`` if the solution is not algebraic, and a ``NotFoundError`` if no polynomial is
        found.

        OUTPUT: a polynomial in the variable and F that vanishes if F is the solution. An
        ``InputError`` is raised if the solution is not algebraic, and a ``NotFoundError`` if no
        polynomial is found.

        EXAMPLES::

            sage: from sage_klein import LinearODE, generating_function
            sage: LinearODE("3 x y' = y").solution([8, 2]).minimal_polynomial()
            F^3 - x
            sage: generating_function([1, 1, 3, 12, 55, 273, 1428, 7752]).minimal_polynomial()
            x*F^3 - F + 1
        """
        return self._algebraicity.polynomial()

    def plot(self, *arguments: Element, **options: Element) -> Element:
        """
        Return the graph of this solution on the real line. It ends at singular points, with a
        warning.

        INPUT: the range and the options, as for Sage's ``plot``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: plot(LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0]), (x, -3, 5))
            Graphics object consisting of 1 graphics primitive
        """
        return self._values.graph(*arguments, **options)


def solution_of(
    function: DFinite, confirming: int | None, formula: FormulaSource | None = None
) -> Solution:
    """
    Return a D-finite function as a solution. ``confirming`` is the number of terms that confirm a
    guess on which it rests, or ``None``; ``formula()`` may give a formula for it.
    """
    equation = record_of_function(function, confirming)
    terms = function.symbolic_terms(max(equation.order, free_terms(function.homogeneous)))
    return Solution(equation, terms, None, function, formula)


def resting_on(equation: EquationRecord, given: Element) -> EquationRecord:
    """
    Return an equation that is made from the user's ``given`` function, as a guess if that is one.
    """
    if not isinstance(given, Solution):
        return equation
    return replace(
        equation, confirming_terms=confirming_terms_of([equation, operand_of(given).equation])
    )


def operand_of(solution: Solution) -> SolutionOperand:
    """Return a solution or a generating function in the form in which arithmetic takes it."""
    return solution._operand


def as_operand(given: object) -> Operand | None:
    """Return a solution, a closed form, a formula or a number as an operand, and else ``None``."""
    return operand_of(given) if isinstance(given, Solution) else read_formula_operand(given)


def replaced_in(
    source: FormulaSource, replaced: Callable[[Expression], Expression]
) -> Expression | None:
    """Return the formula of a source with values for its parameters, or ``None`` if it has none."""
    with suppress(InputError):
        return None if (formula := source()) is None else replaced(formula)
    return None
