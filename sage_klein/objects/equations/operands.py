"""Solutions and formulas, in the one form in which arithmetic and comparison take them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Union

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...algebra.rings import Element
from ...closed_forms.algebraic.composition import AlgebraicBranch, AlgebraicEquation
from ...dfinite.from_formula import ShiftedSeries, series_of_formula
from ...dfinite.function import DFinite
from ...dfinite.values.points import Vertex
from ...errors import InputError, NotFoundError, brief
from ...ode.specified_solution import SpecifiedSolution
from ...reading.functions import is_formula
from ...reading.given_values import read_value
from ...symbolic.balls.enclosures import BALLS
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.symbols import name_of, names_in
from ..base import as_expression
from ..formulas.closed_form import ClosedForm, claim_of
from ..formulas.domain import Domain, parts_of
from ..formulas.formula import Statement
from .record import EquationRecord, confirming_terms_of

_QUICK_TERMS = 8


class SequenceKind(NamedTuple):
    """
    How a power series stands for a sequence: as ``sum(a(n) x^n/n!^power)`` from ``offset`` on.
    """

    power: int
    offset: int


def _reaches(domain: Domain, x: Expression, point: Expression) -> bool:
    """Return whether a point lies in a domain's range for x or at its lower end."""
    parts = parts_of(domain)
    ranges = [
        own._replace(has_lower=True, has_upper=False)
        for own in parts.ranges
        if own.value.is_trivially_equal(x)
    ]
    return not ranges or point in Domain(x, ranges, [], False, None, (), False)


@dataclass(frozen=True, eq=False)
class FormulaOperand:
    """A formula, which can be expanded at any point. It may be a constant."""

    expression: Expression
    domain: Domain | None = None  # that of a closed form, whose given expression this is

    def formula_at(self, x: Expression, point: Expression) -> Expression:
        """
        Return this formula for an expansion at a point. Raise an ``InputError`` if it stands for a
        closed form whose domain does not reach that point.
        """
        if self.domain is not None and not _reaches(self.domain, x, point):
            raise InputError(
                f"the solution is given at {x} = {brief(point)}, but the closed form holds for "
                f"{self.domain}; ask for it with near={brief(point)}"
            )
        return self.expression

    def formula(self) -> Expression:
        """Return this operand's formula."""
        return self.expression

    def symbols(self) -> set[str]:
        """Return the names of all symbols in this formula."""
        return names_in(self.expression)

    def series_at(self, x: Expression, point: Expression) -> ShiftedSeries:
        """Return this formula as a power of ``x - point`` times a D-finite series at the point."""
        return series_of_formula(self.formula_at(x, point), x, point)

    def ball_at(
        self, x: Expression, point: Expression, samples: Mapping[str, Rational]
    ) -> ComplexBall:
        """Return a ball for this formula at an exact point, with sample values for parameters."""
        ball = IntegralEnclosures(BALLS, samples)(point)
        return IntegralEnclosures(BALLS, {**samples, name_of(x): ball})(self.expression)


@dataclass(frozen=True, eq=False)
class SolutionOperand:
    """A solution or a generating function. What takes a search is given by a function to call."""

    equation: EquationRecord
    solution: SpecifiedSolution
    parameters: set[str]
    statement: Callable[[], Statement | None]  # its formula with the domain, if one is found
    polynomial: Callable[[], Element]  # its minimal polynomial, or else an error
    with_numbers: Callable[[Mapping[str, Rational]], SpecifiedSolution]  # for its parameters
    kind: SequenceKind | None = None  # for a generating function
    depth: int = 0  # the number of operations in a row from whose operands its formula is made

    @property
    def variable(self) -> Expression:
        """Return the independent variable of this solution."""
        return self.equation.variable

    @property
    def point(self) -> Expression:
        """Return the point at which this solution's initial values or first terms are given."""
        return self.solution.point

    def formula(self) -> Expression | None:
        """
        Return a formula that is proved to be this solution just to the right of its point, or
        ``None`` if none is found. For a guessed equation it is proved for that equation.
        """
        if self.solution.kinks or (statement := self.statement()) is None:
            return None
        is_assumed = bool(statement.caveat) and self.solution.has_boundary_values
        return None if is_assumed else statement.formula

    def formula_at(self, x: Expression, point: Expression) -> Expression | None:
        """Return this solution's formula if it is proved to hold at a point, and else ``None``."""
        formula, statement = self.formula(), self.statement()
        if formula is None or statement is None:
            return None
        try:
            is_own = self.solution.local is None and is_zero(point - self.point)
            return formula if is_own or point in statement.domain else None
        except InputError:  # The answer depends on parameters.
            return None

    def symbols(self) -> set[str]:
        """Return the names of this solution's variable and parameters."""
        return self.parameters | {name_of(self.variable)}

    @cached_property
    def function(self) -> DFinite:
        """
        Return this solution as a D-finite function at its point, or raise a ``NotFoundError`` that
        says why it is not known as one.
        """
        solution = self.solution
        if solution.kinks:
            kink = f"{self.variable} = {brief(solution.kinks[0])}"
            raise NotFoundError(
                f"the solution is not analytic at {kink}; expression() gives its formula"
            )
        is_unknown = solution.has_boundary_values  # Its first terms are still to be determined.
        found = solution.with_exact_terms(self.formula) if is_unknown else solution.function
        if isinstance(found, DFinite):
            return found
        if (formula := self.formula()) is not None:
            exponent, series = series_of_formula(formula, self.variable, self.point)
            if not exponent:
                return series
        if found is None:
            raise NotFoundError(
                "the boundary values give the solution's first terms only numerically; give "
                "initial values, which may be balls. For derivatives at one point, use "
                "expansion(at=..., digits=...)"
            )
        raise NotFoundError(
            "no differential equation with polynomial coefficients is known for the solution"
        )

    def series_at(self, x: Expression, point: Expression) -> ShiftedSeries:
        """
        Return this solution as a D-finite series at a point. Unless that is its own point, this
        needs a formula that holds there.
        """
        if self.solution.local is not None or is_zero(point - self.point):
            return ShiftedSeries(QQ.zero(), self.function)
        if (formula := self.formula_at(x, point)) is None:
            raise NotFoundError(
                f"one function is given at {x} = {brief(self.point)}, and no formula was found for "
                f"its exact values at {brief(point)}; give both at the same point"
            )
        return series_of_formula(formula, x, point)

    def algebraic_equation(self) -> AlgebraicEquation:
        """
        Return this solution's minimal polynomial, or raise an error that says why it has none.
        """
        return AlgebraicEquation.from_polynomial(self.polynomial(), self.variable)

    def as_branch(self) -> AlgebraicBranch:
        """
        Return this solution as a root of its minimal polynomial, for use as an inner function.
        """
        try:
            return AlgebraicBranch.of_series(self.function, self.algebraic_equation())
        except (InputError, NotFoundError) as refusal:
            error = NotFoundError if isinstance(refusal, NotFoundError) else InputError
            raise error(
                f"the inner function must be rational or algebraic, but {refusal}"
            ) from None

    def ball_at(
        self,
        x: Expression,
        point: Expression,
        samples: Mapping[str, Rational],
        bits: int = 53,
        path: Sequence[Expression] = (),
    ) -> ComplexBall:
        """
        Return a ball for this solution at an exact point, with sample values for parameters. Raise
        ``SingularPointOnPath`` if one lies on the way from the solution's own point through the
        vertices in ``path``.
        """
        own = {name: samples[name] for name in self.parameters}
        evaluation = (self.with_numbers(own) if own else self.solution).evaluation

        def vertex(end: Expression) -> Vertex:
            """Return a point as a vertex, which is measured from the solution's own point."""
            return lambda field: IntegralEnclosures(field, samples)(end - self.solution.origin)

        return BALLS(evaluation.value(list(map(vertex, [*path, point])), bits, False))

    @cached_property
    def first_terms(self) -> list[Expression]:
        """Return a few first Taylor coefficients, which tell most solutions at a point apart."""
        return self.function.symbolic_terms(_QUICK_TERMS)


Operand = Union[FormulaOperand, SolutionOperand]


def as_formula(given: Element) -> Element:
    """
    Return for a closed form the expression that it was asked for, which unlike its formula has no
    domain; for an ``Algebraic2F1`` its hypergeometric expression; and anything else unchanged.
    """
    if not isinstance(given, ClosedForm):
        return as_expression(given)
    if not (forms := claim_of(given).sure_forms()):
        raise InputError("the closed form is not proved; SR() gives its formula")
    return forms[-1]


def read_formula_operand(given: object) -> FormulaOperand | None:
    """Return a number, a formula or a closed form as an operand, and ``None`` for anything else."""
    if isinstance(given, ClosedForm):
        return FormulaOperand(as_formula(given), given.domain())
    given = as_expression(given)
    return FormulaOperand(read_value(given)) if is_formula(given) else None


def least_confirmation(operands: Iterable[Operand]) -> int | None:
    """
    Return the least number of terms that confirm a guess among some operands, or ``None`` if none
    of them is a guess.
    """
    solutions = (operand for operand in operands if isinstance(operand, SolutionOperand))
    return confirming_terms_of(solution.equation for solution in solutions)
