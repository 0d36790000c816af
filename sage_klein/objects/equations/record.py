"""A linear differential equation as it was read, with its solver: the data of a ``LinearODE``."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.constants import number_field_of, parameter_names
from ...algebra.rings import Element
from ...covering.factored import FactoredMap
from ...dfinite.initial_values import GivenValue
from ...errors import InputError, brief
from ...ode.finite import group as finite_group
from ...ode.homogeneous_equation import HomogeneousEquation, RationalEquation
from ...ode.problem import OperatorProblem
from ...ode.searches import SecondOrderSearches
from ...ode.substitution.equation import TranscendentalEquation
from ...operators.linear_operator import Operator
from ...reading.coefficients import SymbolicCoefficients
from ...reading.equations import ReadEquation, read_equation
from ...reading.given_values import checked_values, read_given_values
from ...reading.numbers import read_count
from ...reading.right_sides import read_right_side
from ...symbolic.constants.conversion import rational_at
from ...symbolic.constants.least_field import irrational_parts
from ...symbolic.symbols import name_of, named_constants_of, names_in
from ...symbolic.trees import ExpressionKey, terms_of
from ..base import Encode, State, plain, stamped
from ..ode_state import constant_state, field_state, function_state, polynomial_key

_MAX_DISTRIBUTED_TERMS = 500


@dataclass(frozen=True, eq=False)
class EquationRecord:
    """
    A linear differential equation as it was read, with the solver of its homogeneous part.

    Build one with :func:`new_record`. The solver caches its searches, so records that differ only
    in the right side or the given values share it.
    """

    read: ReadEquation  # the coefficients, the right side and the given values
    solver: HomogeneousEquation  # the solver, which also has the limits of the searches
    confirming_terms: int | None  # for a guess, how many further terms confirm it; else None

    @property
    def variable(self) -> Expression:
        """Return the independent variable of this equation."""
        return self.solver.variable

    @property
    def order(self) -> int:
        """Return the order of this differential equation."""
        return self.solver.order

    @property
    def parameters(self) -> set[str]:
        """
        Return the names of the symbols other than the variable in this equation's coefficients,
        right side and given values.
        """
        given = (part for _, *parts in self.read.values for part in parts)
        names = names_in(self.scaled_right_side(), *given) | self.solver.parameters
        return names - {name_of(self.variable)}

    @property
    def is_rational(self) -> bool:
        """Return whether the coefficients of this equation are rational in the variable."""
        return isinstance(self.solver, RationalEquation)

    @property
    def problem(self) -> OperatorProblem:
        """
        Return the operator of this equation together with its limits and cached searches. Raise an
        ``InputError`` unless the coefficients are rational functions.
        """
        if isinstance(self.solver, RationalEquation):
            return self.solver.problem
        x = self.variable
        part = next(iter(irrational_parts(self.solver.coefficients, x)), x)
        raise InputError(
            f"this needs coefficients that are rational functions, but one has "
            f"{brief(part)}; solutions(), solve(), conditions(), solution() and "
            "change_variable() take such an equation"
        )

    @property
    def operator(self) -> Operator:
        """
        Return the differential operator of this equation, with coprime polynomial coefficients.
        Raise an ``InputError`` unless the given coefficients are rational functions.
        """
        return self.problem.operator

    @property
    def searches(self) -> SecondOrderSearches:
        """
        Return the cached searches for the group and the pull-backs of this equation. Raise an
        ``InputError`` unless it has the order 2 and rational coefficients.
        """
        return self.problem.searches

    @cached_property
    def klein_map(self) -> FactoredMap:
        """Return Klein's covering in factors. The group of this equation must be finite."""
        group = self.searches.group
        if not isinstance(group, finite_group.FiniteGroup):
            raise InputError("only an equation with a finite group has Klein's covering")
        return group.covering()

    @property
    def scale(self) -> Expression:
        """Return the factor by which the given coefficients were made coprime polynomials, or 1."""
        return rational_at(self.read.scale, self.variable) if self.is_rational else SR.one()

    def given_values(self, ics: Element = None) -> tuple[GivenValue, ...]:
        """
        Return the initial or boundary values in the user's list or text ``ics``, or for ``None``
        those that came with this equation, as a tuple of triples (order of the derivative, point,
        value).
        """
        if ics is None:
            return self.read.values
        return read_given_values(ics, self.variable, self.order)

    def unscaled_right_side(self, rhs: Element = None) -> Expression:
        """
        Return the right side of this equation as the user wrote it: the one that came with the
        equation, or else ``rhs``. Raise an ``InputError`` if there are both.
        """
        right = self.read.right
        if rhs is not None:
            if not right.is_trivial_zero():
                raise InputError("the equation has a right side already; leave out rhs")
            right = read_right_side(rhs, name_of(self.variable))
        if right.is_relational():
            raise InputError(f"the right side must be an expression, not {brief(right)}")
        return right

    def scaled_right_side(self, rhs: Element = None) -> Expression:
        """
        Return the right side of this equation, or else ``rhs``, times the factor by which the
        coefficients were made coprime polynomials.
        """
        if (right := self.unscaled_right_side(rhs)).is_trivial_zero() or not self.is_rational:
            return right
        return right * rational_at(self.read.scale, self.variable)

    def with_right_side(self, right: Expression, values: Sequence[GivenValue]) -> EquationRecord:
        """
        Return a copy of this equation with the initial or boundary ``values`` and the right side
        ``right``, which belongs to the equation as the user wrote it, before denominators were
        cleared.
        """
        return replace(self, read=self.read._replace(right=right, values=tuple(values)))

    def with_operator(self, operator: Operator) -> EquationRecord:
        """
        Return the homogeneous equation of ``operator``, with the search limits of this equation. It
        is a guess if this equation is.
        """
        read = ReadEquation(operator.reduced().coefficients, operator.functions.one(), SR.zero())
        return self._with_same_limits(read)

    def mapped(
        self, change: Callable[[Expression], Expression], values: Sequence[GivenValue]
    ) -> EquationRecord:
        """
        Return this equation with the function ``change`` applied to each coefficient and to the
        right side, and with ``values`` as its given values.
        """
        coefficients = list(map(change, self.solver.coefficients))
        right = change(self.scaled_right_side())
        return self.with_coefficients(coefficients, self.variable, right, values)

    def with_coefficients(
        self,
        coefficients: Sequence[Expression],
        x: Expression,
        right: Expression,
        values: Sequence[GivenValue],
    ) -> EquationRecord:
        """
        Return the equation in x with these coefficients, this right side and these given values. It
        has the search limits of this equation, and is a guess if this equation is.
        """
        read = read_equation(list(coefficients), name_of(x))
        values = checked_values(values, x, read.order)
        return self._with_same_limits(read._replace(right=right, values=values))

    def as_printed(self) -> EquationRecord:
        """
        Return this equation as if it had been given in the form in which it prints, so that a right
        side which is given later belongs to that form.
        """
        if not self.is_rational:
            return self
        one = self.operator.functions.one()
        return replace(self, read=self.read._replace(scale=one, right=self.scaled_right_side()))

    def _with_same_limits(self, read: ReadEquation) -> EquationRecord:
        """
        Return an ``EquationRecord`` for the parsed differential equation ``read``, with the search
        limits of this equation. If this equation is a guess, so is that, with as many confirming
        terms.
        """
        return new_record(read, self.solver.limit, self.solver.max_order, self.confirming_terms)


def new_record(
    read: ReadEquation,
    max_search_degree: int = finite_group.MAX_SEARCH_DEGREE,
    max_order: int = finite_group.MAX_ORDER,
    confirming_terms: int | None = None,
) -> EquationRecord:
    """
    Return an ``EquationRecord`` for the parsed differential equation ``read``, with a new solver.
    ``max_search_degree`` bounds the degrees of its unknown polynomials, and ``max_order`` the n of
    a dihedral group Dn. For a guessed equation, ``confirming_terms`` is the number of further terms
    that confirm it.
    """
    limits = read_count(max_search_degree, "max_search_degree"), read_count(max_order, "max_order")
    solver: HomogeneousEquation
    if isinstance(read.coefficients, SymbolicCoefficients):
        solver = TranscendentalEquation(*read.coefficients, *limits)
    else:
        solver = RationalEquation(OperatorProblem(read.coefficients, *limits))
    return EquationRecord(read, solver, confirming_terms)


def confirming_terms_of(equations: Iterable[EquationRecord]) -> int | None:
    """
    Return the least number of terms that confirm a guess among some equations, or ``None`` if none
    of them is a guess. A result is no better confirmed than what it rests on.
    """
    counts = (equation.confirming_terms for equation in equations)
    return min((count for count in counts if count is not None), default=None)


def _distributed(formula: Expression) -> Expression:
    """
    Return a formula with its products of sums multiplied out, unless that gives very many terms.
    Powers and the arguments of functions stay as they are.

    Sage takes numbers out of a sum in a way that depends on how the formula was built, so that its
    printed form may read back as another expression.
    """
    if formula.operator() is add_vararg:
        return SR.sum(map(_distributed, formula.operands()))
    if formula.operator() is not mul_vararg:
        return formula
    factors = [terms_of(_distributed(factor)) for factor in formula.operands()]
    if prod(map(len, factors)) > _MAX_DISTRIBUTED_TERMS:
        return formula
    return SR.sum(map(prod, product(*factors)))


def equation_key(equation: EquationRecord) -> Hashable:
    """
    Return the hashable value by which equations are compared: the variable, the coefficients, the
    right side and the given values, but not the limits.
    """
    coefficients: tuple[Hashable, ...] = tuple(
        map(polynomial_key, equation.operator.coefficients)
        if equation.is_rational
        else (ExpressionKey(_distributed(a)) for a in equation.solver.coefficients)
    )
    values = frozenset(
        (k, ExpressionKey(point), ExpressionKey(value)) for k, point, value in equation.read.values
    )
    right = ExpressionKey(_distributed(equation.scaled_right_side()))
    return str(equation.variable), coefficients, right, values


def equation_state(equation: EquationRecord, encode: Encode) -> State:
    """
    Return the dictionary as which an equation is stored, in the oldest version of the format that
    can hold it. ``encode`` converts its rational numbers, for a pickle or for JSON.

    EXAMPLES::

        sage: from sage_klein.objects.equations.record import equation_state, new_record
        sage: from sage_klein.reading.equations import read_equation
        sage: state = equation_state(new_record(read_equation("y'' = x y", None)), str)
        sage: state["version"], state["coefficients"]
        (1, [['0', '-1'], [], ['1']])
    """
    solver, (_, scale, right, values) = equation.solver, equation.read
    limits = {"max_search_degree": solver.limit, "max_order": solver.max_order}
    if not equation.is_rational:
        count = equation.confirming_terms
        return stamped(
            "ode_with_formulas",
            3,
            coefficients=list(solver.coefficients),
            variable=name_of(equation.variable),
            **limits,
            right_side=right,
            given_values=[tuple(given) for given in values],
            **({} if count is None else {"confirming_terms": count}),
        )
    field, coefficients = equation.operator.field, equation.operator.coefficients
    state = stamped(
        "ode",
        coefficients=[[constant_state(c, encode) for c in a.list()] for a in coefficients],
        variable=str(equation.variable),
        **limits,
    )
    if field is not QQ:
        state.update(field_state(number_field_of(field), encode))
        state.update(version=2, parameters=list(parameter_names(field)))
    if equation.confirming_terms is not None:
        state.update(version=2, confirming_terms=equation.confirming_terms)
    if equation.order != 2:
        state.update(version=3)
    if encode is plain:  # JSON is for coverings, which depend on none of what follows.
        if scale != 1:
            state.update(scale=function_state(scale, encode))
        if not right.is_trivial_zero():
            state.update(version=max(2, state["version"]), right_side=right)
        if values:
            state.update(version=3, given_values=[tuple(given) for given in values])
        if constants := named_constants_of(field):
            state.update(version=3, constants=constants)
        if any(given.point.is_infinity() for given in values):
            state.update(version=4)
    return state
