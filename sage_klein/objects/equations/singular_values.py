"""The limits and expansions of one solution at singular points, with the wording of refusals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression

from ...algebra.constants import irreducible_factors
from ...algebra.rings import Element, Parent
from ...dfinite.function import DFinite
from ...dfinite.local_basis import IrregularPoint, LocalSeries, singular_points
from ...dfinite.local_series import MAX_GENERAL_TERMS, check_count
from ...dfinite.singular.basis import LocalBasis
from ...dfinite.singular.behaviour import BasisCombination, LocalBehaviour, combination_of
from ...dfinite.singular.coefficients import own_coefficients
from ...dfinite.singular.connection import refined
from ...dfinite.singular.expansion import expansion
from ...dfinite.singular.irregular import IrregularBehaviour
from ...dfinite.singular.limits import NoFiniteLimit, limit, without_limit
from ...dfinite.singular.local_function import LocalFunction
from ...dfinite.singular.paths import BlockedPath, basis_at_singular_point, check_avoids
from ...dfinite.singular.start_cuts import check_direction
from ...dfinite.translation import over_least_field, translated
from ...dfinite.values.evaluation import GUARD_BITS, ball_of, is_accurate
from ...dfinite.values.points import SEPARATION_BITS, InsufficientPrecision
from ...dfinite.values.starts import balls_for
from ...errors import InputError, LimitError, NotFoundError, brief, warn_user
from ...ode.specified_solution import Function, SpecifiedSolution
from ...operators.linear_operator import Operator
from ...singularities.exact import exact_coefficients
from ...singularities.finishing import finished_coefficient
from ...symbolic.ball_polynomials import in_balls
from ...symbolic.balls.enclosures import BALLS, without_noise
from ...symbolic.constants.finishing import with_finished_constants
from ...symbolic.simplify.lengths import length
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.trees import ExpressionKey, as_fraction, is_exact
from .approach import formula_limit, horizontal_approach
from .missing_limits import NoLimit, at_irregular_point, at_regular_point
from .paths import (
    as_float,
    exact_path,
    path_refusal,
    read_bits,
    read_exact_point,
    written_obstacle,
)

_MAX_LENGTH = 400  # of an exact coefficient; digits say more than a longer one

# From a basis, it gives the indices of the elements whose coefficients matter.
_Wanted = Callable[[LocalBasis], Sequence[int]]


def zero_caveat(behaviour: LocalBehaviour) -> str:
    """Return the remark that a coefficient was taken for 0, or ``""`` if none was."""
    if behaviour.taken_for_zero is None:
        return ""
    exponent = behaviour.taken_for_zero.log(10).upper().ceil()
    return f"a coefficient below 1e{exponent} is taken for 0, which is checked only numerically"


class SingularValues:
    """
    The limits and expansions of one solution.

    Where a coefficient looks like 0, the solution's least equation and then its formula are asked
    to prove that.
    """

    def __init__(
        self,
        solution: SpecifiedSolution,
        exact_function: Callable[[], Function | None],
        formula: Callable[[], Expression | None],
    ) -> None:
        """
        Prepare the limits of a solution. ``exact_function()`` is the solution with exact first
        terms, and ``formula()`` its formula; either may give ``None``.
        """
        self._solution, self._exact_function, self._formula = solution, exact_function, formula
        self._combination = cache(self._combination_of)

    def _on_piece(self, point: Expression, path: Sequence[Expression]) -> SingularValues:
        """Return the limits of the solution without kinks that this one is at the end of a path."""
        piece = self._solution.smooth_piece(point, path)
        return SingularValues(
            piece, lambda: piece.with_exact_terms(lambda: None), piece.own_formula
        )

    def _functions(self) -> Iterator[DFinite | LocalFunction]:
        """Yield the solution with its own equation, and then with a lower order if one is found."""
        if (local := self._solution.local) is not None:
            yield local
            if (lower := local.least_equation()) is not local:
                yield lower
            return
        if not isinstance(function := self._exact_function() or self._solution.function, DFinite):
            raise NotFoundError(
                "limits and expansions need rational coefficients and a D-finite right side; take "
                "values at points nearby"
            )
        yield function
        if self._exact_function() is not None:
            least = function.least_equation()
            if least.homogeneous.order < function.homogeneous.order:
                yield least

    def _combination_of(self, function: DFinite | LocalFunction) -> BasisCombination:
        """Return the solution in the Frobenius basis of an operator that annihilates it."""
        if isinstance(function, LocalFunction):
            return combination_of(function.basis, function.coefficients)
        operator = translated(function.with_positive_order().homogeneous, -function.point)
        if as_fraction(function.point) is None:
            operator = over_least_field(operator)
        basis = LocalBasis(operator.reduced(), function.point)
        coefficients = own_coefficients(function, basis)
        if self._exact_function() is not None:
            return combination_of(basis, coefficients)
        evaluation = self._solution.evaluation

        def ball(coefficient: Expression, field: Parent) -> ComplexBall:
            """Return a ball for a coefficient, which may hold the unknowns of boundary values."""
            return field(evaluation.constant(coefficient, field.precision()))

        exact = [c if is_exact(c) and not c.variables() else None for c in coefficients]
        return BasisCombination(basis, coefficients, ball, evaluation.is_exact, exact)

    def _proved(
        self,
        function: DFinite | LocalFunction,
        path: Sequence[Expression],
        basis: LocalBasis,
        balls: Sequence[ComplexBall],
        wanted: Sequence[int],
    ) -> Sequence[Expression | None]:
        """Return the exact coefficients in a basis that the solution's formula gives."""
        if isinstance(function, LocalFunction) or self._exact_function() is None:
            return [None] * len(balls)
        function = function.with_positive_order()
        return exact_coefficients(function, self._formula(), basis, balls, path, wanted=wanted)

    def _continued(
        self, function: DFinite | LocalFunction, point: Expression, path: Sequence[Expression]
    ) -> LocalBehaviour:
        """Return the solution's behaviour at a point by the equation of ``function``."""
        if (local := self._solution.local) is not None:
            first = [*path, point][0]
            if not first.is_infinity():
                offset = ball_of(first - local.variable.origin, BALLS)
            else:
                offset = BALLS(-1 if first.is_negative_infinity() else 1)
            if not offset.contains_zero():
                check_direction(local.formulas, local.variable, offset)
        try:
            behaviour = LocalBehaviour(self._combination(function), point, path)
        except BlockedPath as obstacle:
            raise path_refusal(obstacle, obstacle.start, obstacle.path) from None
        # The operator's solutions may be analytic where the right side, as it is written, is not.
        breakpoints = _breakpoints(function)
        try:
            if breakpoints and behaviour.connection is not None and behaviour.connection.legs:
                check_avoids(behaviour.connection.legs, breakpoints)
        except BlockedPath as obstacle:
            raise InputError(
                f"the right side is not analytic at {written_obstacle(obstacle, obstacle.start)}, "
                "on the path; solve up to a point beyond it, and start again from the values there"
            ) from None
        return behaviour

    def _behaviour(
        self,
        point: Expression,
        path: Sequence[Expression],
        wanted: _Wanted,
        wants_all: bool,
        bits: int = 0,
    ) -> LocalBehaviour:
        """
        Return the solution's behaviour at a point. Exact values are sought for the ``wanted``
        coefficients that look like 0, or with ``wants_all`` for all wanted ones. ``bits`` is the
        accuracy that will be asked for, and only saves time.
        """
        found, refusal = None, None
        for function in self._functions():
            try:
                found = function, self._continued(function, point, path)
            except InputError as error:  # An equation of lower order may lack the singular point.
                refusal = refusal or error
                continue
            found[1].expect(bits)
            if not found[1].doubtful(wanted(found[1].basis)):
                break
        if found is None:
            raise refusal or InputError
        function, behaviour = found
        indices = wanted(behaviour.basis)
        indices = indices if wants_all else behaviour.doubtful(indices)
        behaviour.make_exact(partial(self._proved, function, path), indices)
        return behaviour

    def limit(self, point: Expression, path: Sequence[Expression], bits: int) -> ComplexBall:
        """
        Return a ball for the solution's limit at a point along a path, or raise an ``InputError``
        that says how it grows. A warning says if a coefficient was taken for 0.
        """
        if isinstance(found := self.limit_or_growth(point, path, bits), NoLimit):
            raise InputError(f"the solution {found.clause}{found.advice}")
        return found

    def limit_or_growth(
        self, point: Expression, path: Sequence[Expression], bits: int
    ) -> ComplexBall | NoLimit:
        """Return the ball that :meth:`limit` gives, or else how the solution grows."""

        def wanted(basis: LocalBasis) -> list[int]:
            """Return the indices of the elements that do not tend to 0."""
            constant = (k for k, m in enumerate(basis.monomials) if m.exponent.is_trivial_zero())
            return sorted({*without_limit(basis), *constant})

        if not path and (given := self._given_limit(point)) is not None:
            return _enclosure(given, bits)
        if self._solution.kinks:
            return self._on_piece(point, path).limit_or_growth(point, path, bits)
        try:
            behaviour = self._behaviour(point, path, wanted, False, bits)
        except IrregularPoint:
            return self._irregular_limit(point, path, bits)
        try:
            ball = limit(behaviour, bits)
        except NoFiniteLimit as growth:
            return at_regular_point(growth, zero_caveat(behaviour))
        _warn_of_caveat(behaviour)
        return ball

    def _operator(self) -> Operator | None:
        """Return the solution's own homogeneous operator, or ``None`` if it gives no limits."""
        try:
            return self._combination(next(self._functions())).basis.operator
        except (IrregularPoint, NotFoundError):
            return None

    def singular_points(self) -> list[Expression]:
        """Return the finite singular points at which a limit may be asked for."""
        operator = self._operator()
        points = [] if operator is None else singular_points(operator)
        return [point for point in points if not point.is_infinity()]

    def is_apparent(self, obstacle: ComplexBall) -> bool:
        """
        Return whether a ball, which is measured from the solution's point, is shown to hold just
        one singular point, and that is an apparent one.
        """
        if (operator := self._operator()) is None:
            return False
        point = obstacle + ball_of(self._solution.origin, obstacle.parent())
        try:
            basis = basis_at_singular_point(operator, point)
        except InsufficientPrecision:
            return False
        return basis is not None and basis.is_apparent()

    def _given_limit(self, point: Expression) -> Expression | None:
        """Return the solution's limit at an infinite point if that is among its conditions."""
        limits = (given for given in self._solution.conditions or () if given.point.is_infinity())
        return next(
            (c.value for c in limits if ExpressionKey(c.point) == ExpressionKey(point)), None
        )

    def exact_limit(self, x: Expression, point: Expression) -> Expression | None:
        """
        Return the limit on the straight path that the solution's formula in x gives, or ``None``.
        Only :meth:`limit` tells whether a pole lies on that path.
        """
        if self._solution.kinks:
            with suppress(InputError, LimitError, NotFoundError):  # There may be no formulas.
                return self._on_piece(point, []).exact_limit(x, point)
            return None
        if (variable := horizontal_approach(x, [self._solution.point], point)) is None:
            return None
        found = formula_limit(self._solution, self._formula(), variable)
        return with_finished_constants(found, x) if isinstance(found, Expression) else None

    def _irregular_behaviour(
        self, function: DFinite | LocalFunction, point: Expression, path: Sequence[Expression]
    ) -> IrregularBehaviour:
        """Return the solution's behaviour at an irregular point by the equation of ``function``."""
        try:
            operator = self._combination(function).basis.operator
        except IrregularPoint:
            raise InputError(
                f"the solution starts at the irregular singular point {brief(self._solution.point)}"
                ", from which no limit is computed; give values at an ordinary point"
            ) from None
        variable = horizontal_approach(operator.variable, [self._solution.point, *path], point)
        if variable is None:
            raise InputError(
                f"{brief(point)} is an irregular singular point, where a limit is taken "
                f"only {'along' if point.is_infinity() else 'parallel to'} the real axis; give a "
                "path= whose last vertex allows that"
            )
        continued = partial(self._continued, function, path=path)
        return IrregularBehaviour(operator, variable, continued, _breakpoints(function))

    def _irregular_limit(
        self, point: Expression, path: Sequence[Expression], bits: int
    ) -> ComplexBall | NoLimit:
        """Return what :meth:`limit_or_growth` does, at an irregular singular point."""
        *_, least = self._functions()  # It has the fewest solutions that must be told apart.
        far = self._irregular_behaviour(least, point, path)
        found = None
        if far.monomials and not path:
            found = formula_limit(self._solution, self._formula(), far.variable)
        if isinstance(found := far.limit(bits) if found is None else found, list):
            return at_irregular_point(far.variable, found, zero_caveat(far.near))
        _warn_of_caveat(far.near)
        return _enclosure(found, bits) if isinstance(found, Expression) else found

    def expansion(
        self, at: Element, path: Element, count: int, digits: Element
    ) -> tuple[Expression, list[LocalSeries], str]:
        """
        Return the point that the user means, the series whose sum is the solution's expansion
        there, and a caveat that may be empty. Without ``digits``, a coefficient is exact if that is
        found. The others are floats, or balls if the given values are.
        """
        check_count(count, MAX_GENERAL_TERMS)
        bits, is_exact = read_bits(digits), digits is None
        if at is None:
            local = self._solution.local
            is_leftward = (
                local is not None and local.basis.is_at_infinity and local.basis.unit == -1
            )
            point = -self._solution.point if is_leftward else self._solution.point
        else:
            point = read_exact_point(at)
        if any(is_zero(kink - point) for kink in self._solution.kinks if not point.is_infinity()):
            raise InputError(f"the right side has a step at {brief(point)}; choose another point")
        own = self._on_piece(point, exact_path(path)) if self._solution.kinks else self
        behaviour = own._behaviour(point, exact_path(path), _all_indices, is_exact)

        def rounded(ball: ComplexBall) -> Element:
            """Return a coefficient as a float, or as a ball if the given values are balls."""
            if behaviour.is_exact:
                return as_float(without_noise(ball), bits)
            short = ComplexBallField(bits)(ball)
            return short.real() if short.imag().is_zero() else short

        def written(constant: Expression) -> Expression | None:
            """Return an exact coefficient in a short form, or ``None`` if digits are better."""
            if not is_exact:
                return None
            if constant.variables() or constant.is_numeric():
                return constant
            short = finished_coefficient(constant, point)
            return short if length(short) <= _MAX_LENGTH else None

        series = expansion(behaviour, count, bits, written, rounded)
        return point, series, zero_caveat(behaviour)


def _all_indices(basis: LocalBasis) -> range:
    """Return the indices of all elements of a basis."""
    return range(len(basis.monomials))


def _breakpoints(function: DFinite | LocalFunction) -> list[ComplexBall]:
    """Return balls for the points at which a function's right side may not be analytic."""
    if isinstance(function, LocalFunction):
        return []
    field, polynomials = ComplexBallField(SEPARATION_BITS), function.equation.right_side.breakpoints
    factors = (in_balls(f, field) for p in polynomials for f, _ in irreducible_factors(p))
    start = ball_of(function.point, field)
    return [start + root for f in factors for root in f.roots(multiplicities=False)]


def _enclosure(constant: Expression, bits: int) -> ComplexBall:
    """Return a ball with ``bits`` correct bits for an exact limit."""
    if is_zero(constant):
        return ComplexBallField(bits).zero()
    bits += GUARD_BITS
    return refined(
        lambda field: matrix(field, [balls_for([constant], field, {})]),
        bits,
        lambda found: (
            not is_exact(constant) or is_accurate(found[0, 0], bits, max(SEPARATION_BITS, 2 * bits))
        ),
    )[0, 0]


def _warn_of_caveat(behaviour: LocalBehaviour) -> None:
    """Warn if a limit is finite only because a coefficient was taken for 0."""
    if caveat := zero_caveat(behaviour):
        warn_user(f"the limit is finite only if a term that grows is absent; {caveat}")
