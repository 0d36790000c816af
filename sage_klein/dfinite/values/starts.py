"""
The first disc of every path: from an equation and a solution's first terms to its expansion at 0.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.polynomials import clear_denominators
from ...algebra.rings import Parent
from ...errors import InputError, LimitError, brief
from ...operators.recurrence import Recurrence
from ...symbolic.balls.enclosures import Enclosures, ball_fields, is_finite
from ...symbolic.domains.cuts import is_off_all_cuts
from ...symbolic.integrals.values import IntegralEnclosures
from ...symbolic.symbols import name_of
from ..equation import LocalEquation
from ..module import DifferentialModule
from .continuation import AnalyticContinuation
from .frobenius_point import FrobeniusPoint
from .growth import disc_at
from .half_lines import SolutionsAtCentre, SolutionsInDisc
from .obstacles import SingularPointOnPath, check_path
from .points import GAUSSIAN, SEPARATION_BITS, ExactPoint, InsufficientPrecision, Vertex
from .singular_series import SeriesAtSingularPoint
from .system import DerivativeTerm, Relation, System


def relations_of(module: DifferentialModule, first: int) -> list[Relation]:
    """
    Return the differential equations of the basis of a module, as relations for the unknowns from
    the index ``first`` on.
    """
    relations: list[Relation] = []
    for u, row in enumerate(module.connection, first):
        *lower, leading = clear_denominators(
            [*(-f for f in row), module.functions.one()], module.functions.ring()
        )
        relations.append(
            {DerivativeTerm(v, 0): a for v, a in enumerate(lower, first)}
            | {DerivativeTerm(u, 1): leading}
        )
    return relations


def system_of(equation: LocalEquation) -> System:
    """
    Return the system of linear differential equations whose unknowns are the solution of an
    inhomogeneous equation and the functions that span its right side and that side's derivatives.
    """
    right = equation.right_side
    own = {DerivativeTerm(0, k): a for k, a in enumerate(equation.operator.coefficients)}
    own |= {DerivativeTerm(u, 0): -a for u, a in enumerate(equation.multiples, 1)}
    return System([own, *relations_of(right.module, 1)], right.breakpoints)


def separating_precision(system: System, vertices: Sequence[Vertex], bits: int) -> int:
    """
    Return a precision in bits at which ball arithmetic shows that the polygon from 0 through the
    vertices avoids all singular points of a system. Raise ``SingularPointOnPath`` if that is not
    shown with twice the wanted ``bits``, and at least 2048.
    """
    for field in ball_fields(64):
        try:
            check_path([vertex(field) for vertex in vertices], system.singular_points(field))
            break
        except InsufficientPrecision as failure:
            if isinstance(failure, SingularPointOnPath) and field.precision() > max(
                SEPARATION_BITS, 2 * bits
            ):
                raise
            if field.precision() > 4 * max(SEPARATION_BITS, 2 * bits):
                raise LimitError(
                    f"{field.precision():,} bits do not tell the singular points apart; if "
                    "constants in the equation satisfy a relation, use it to simplify them"
                ) from None
    return int(field.precision())


def at_ordinary_zero(
    system: System, values: Sequence[ComplexBall], field: Parent
) -> SolutionsInDisc:
    """Return the solution of a system with these initial values at the ordinary point 0."""
    disc = disc_at(system, GAUSSIAN.zero(), field, QQ.one())
    return SolutionsAtCentre(system, disc, matrix(field, [[c] for c in values]))


def balls_for(
    constants: Sequence[Expression], field: Parent, symbols: Mapping[str, ComplexBall]
) -> list[ComplexBall]:
    """
    Return balls for constants, with the given balls for their symbols, or raise an ``InputError``
    if one is not finite.
    """
    found = list(map(IntegralEnclosures(field, symbols), constants))
    for constant, ball in zip(constants, found):
        if not is_finite(ball):
            raise InputError(f"Arb has no value for {brief(constant)}; give a number or a ball")
    return found


class _SingularDisc:
    """
    The first disc of a path that starts at a regular singular point.

    The solution's series comes from the homogeneous equation, and the values of the right side from
    Arb.
    """

    def __init__(self, equation: LocalEquation, terms: list[ComplexBall], field: Parent) -> None:
        """
        Sum, in the ball field ``field``, the power series solution of the equation with these first
        coefficients, in a disc around the singular point 0. Raise ``InputError`` if that point is
        irregular.
        """
        self._equation, self._field = equation, field
        recurrence = Recurrence(equation.homogeneous.coefficients)
        if not recurrence.is_regular():
            raise InputError(
                "the first point is an irregular singular point, where the series may diverge, so "
                "it has no values; give ics at an ordinary point"
            )
        point = FrobeniusPoint(recurrence)
        self._series = SeriesAtSingularPoint(point, terms, self._is_without_cut, field)
        self.disc = self._series.disc

    def value(self, x: ComplexBall, order: int = 0) -> ComplexBall:
        """Return a ball for a derivative of the solution on a ball in the disc."""
        return self._series(x, order)

    def values(self, x: ComplexBall) -> list[ComplexBall]:
        """Return a list with the one ball for the solution on a ball in the disc."""
        return [self._series(x, 0)]

    def _balls_at(self, point: ComplexBall) -> Enclosures:
        """
        Return the evaluator that gives balls for formulas when the variable lies in this ball.
        """
        return Enclosures(self._field, {name_of(self._equation.operator.variable): point})

    def _is_without_cut(self, radius: Rational) -> bool:
        """
        Return whether the disc of this radius around 0 is shown to meet no cut of the right side.
        """
        balls = self._balls_at(self._field.zero().add_error(self._field.base()(radius)))
        equation = self._equation
        return is_off_all_cuts(equation.right_side.formula, equation.operator.variable, balls)

    def initial_values_at(self, exact_point: ExactPoint) -> Matrix:
        """
        Return the column of the solution's first Taylor coefficients, and of the right side's basis
        functions, at a point of the disc other than 0.
        """
        own = self._series.taylor_coefficients(exact_point, self._equation.operator.order)
        others = map(self._balls_at(self._field(exact_point)), self._equation.right_side.basis)
        return matrix(self._field, [[entry] for entry in (*own, *others)])


class PathStart:
    """
    A solution of a D-finite equation, prepared for analytic continuation from 0.

    EXAMPLES::

        sage: from sage_klein.dfinite.values.starts import LocalEquation, PathStart
        sage: from sage_klein.operators.linear_operator import Operator
        sage: one = QQ['x'](1)
        sage: start = PathStart(LocalEquation(Operator([-one, one]), SR(0)), [SR(1)])
        sage: start.continuation(CBF, {}).value([CBF(1)], False).overlaps(CBF(e))
        True
    """

    separation_bits = SEPARATION_BITS

    def __init__(self, equation: LocalEquation, given: Sequence[Expression]) -> None:
        """
        Prepare the continuation of the solution whose series at 0 starts with the given terms,
        which may have symbols.
        """
        self._equation, self._given, self.system = equation, given, system_of(equation)
        self._is_ordinary = equation.operator.leading[0] and equation.basis_at_zero is not None

    @cached_property
    def _constants(self) -> list[Expression]:
        """
        Return the constants that determine the solution at 0: its first terms, and at an ordinary
        point also the values of the right side's basis.
        """
        equation = self._equation
        if not self._is_ordinary:
            return equation.determining_terms(self._given)
        return [*self._given[: equation.operator.order], *(equation.basis_at_zero or ())]

    def first_value(self, field: Parent, symbols: Mapping[str, ComplexBall]) -> ComplexBall:
        """
        Return a ball for the solution's value at 0, with the given balls for the symbols in its
        terms.
        """
        return balls_for(self._constants[:1], field, symbols)[0]

    def first_disc(self, field: Parent, symbols: Mapping[str, ComplexBall]) -> SolutionsInDisc:
        """Return the solution in a disc around 0, with the given balls for its terms' symbols."""
        balls = balls_for(self._constants, field, symbols)
        if self._is_ordinary:
            return at_ordinary_zero(self.system, balls, field)
        return _SingularDisc(self._equation, balls, field)

    def continuation(
        self, field: Parent, symbols: Mapping[str, ComplexBall]
    ) -> AnalyticContinuation:
        """
        Return the object that continues the solution along paths from 0, in one field of balls.
        """
        return AnalyticContinuation(self.system, self.first_disc(field, symbols), field)

    def separating_precision(self, vertices: Sequence[Vertex], bits: int) -> int:
        """Return the result of :func:`separating_precision` for this solution's equation."""
        return separating_precision(self.system, vertices, bits)

    def basis(self, field: Parent) -> AnalyticContinuation:
        """
        Return the object that continues, along paths from 0, the homogeneous equation's solutions
        that start with 1, x, x^2, ...
        """
        system = system_of(LocalEquation(self._equation.operator.reduced(), SR.zero()))
        disc = disc_at(system, GAUSSIAN.zero(), field, QQ.one())
        units = matrix.identity(field, len(system.components))
        return AnalyticContinuation(system, SolutionsAtCentre(system, disc, units), field)
