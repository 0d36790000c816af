"""
Numerical checks, in balls, of the formulas that the solver returns.

Exact certificates prove the parts from which a formula is written. These checks guard against a
mistake in writing it, such as a wrong branch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from math import factorial

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..dfinite.values.analytic import AnalyticPathStart, MonicEquation
from ..errors import LimitError, NotFoundError, require
from ..operators.wronskians import ball_determinant, jet
from ..symbolic.balls.enclosures import Enclosures, is_finite, is_nonzero
from ..symbolic.branches.rebuilding import with_values
from ..symbolic.constants.conversion import polynomial_at
from ..symbolic.series.agreement import finer_balls, may_solve, samples_at, with_stand_ins
from ..symbolic.series.ball_series import ball_jets
from ..symbolic.special.records import has_balls_only_near_zero, lower_parameters
from ..symbolic.special.unevaluated import integral
from ..symbolic.symbols import name_of
from ..symbolic.trees import as_fraction, calls_of, subexpressions
from .basis import Basis
from .local.neighbourhood import Neighbourhood

_NOT_REAL = SR(QQ((5, 17))) + SR(-1).sqrt() * QQ((2, 19))
_FAR_BELOW = SR(QQ((-47, 17))) - SR(-1).sqrt() * QQ((5, 19))  # It lies across the usual cuts.
_CHECKING = ComplexBallField(80)
_JUST_RIGHT = QQ((5, 17 * 2**20))


def _may_solve(
    y: Expression, right: Expression, neighbourhood: Neighbourhood, offset: Element
) -> bool:
    """
    Return ``False`` if ball arithmetic shows that the formula y fails ``L(y) = right``, for the
    neighbourhood's operator L, at the base point plus ``offset``; otherwise ``True``.
    """
    x = neighbourhood.variable
    coefficients = [polynomial_at(a, x) for a in neighbourhood.equation.coefficients]
    return may_solve(y, coefficients, right, x, neighbourhood.point + offset)


def wronskian_columns(
    solutions: Sequence[Expression], x: Expression
) -> Callable[[Enclosures], list[list[Element]]]:
    """
    Return a function that takes an evaluator of expressions in balls at some value of x, and
    returns the columns of the Wronskian matrix there: for each of the n solutions, the list of
    balls for its derivatives of the orders 0 to n - 1.
    """
    formulas = cache(lambda: [jet(y, x, len(solutions)) for y in solutions])

    def columns(balls: Enclosures) -> list[list[Element]]:
        """
        Return for each of the n solutions the list of balls for its derivatives of the orders 0 to
        n - 1, where ``balls`` evaluates expressions in balls at one point.
        """
        if len(solutions) > 2:
            with suppress(NotFoundError):  # Some function may have no series.
                return ball_jets(solutions, x, len(solutions), balls)
        return [list(map(balls, column)) for column in formulas()]

    return columns


def _wronskians(basis: Basis, neighbourhood: Neighbourhood) -> Iterator[Element]:
    """
    Yield balls for the Wronskian of a basis at three points and several precisions.

    Two of the points lie near 0 and near the base point, where no solution is so large that it
    hides another. A ball around 0 counts only if it has shrunk with the precision, since one that
    lies across a cut stays wide.
    """
    x, columns = neighbourhood.variable, wronskian_columns(basis.solutions, neighbourhood.variable)
    for point in (
        neighbourhood.point + _NOT_REAL,
        _NOT_REAL / 1000,
        neighbourhood.point + _JUST_RIGHT,
    ):
        radius = 0
        for balls in finer_balls(samples_at(basis.solutions, x, point), any_primitive=True):
            if not is_finite(wronskian := ball_determinant(columns(balls))):
                break
            own = abs(wronskian).rad_as_ball()  # It may be too large for a float.
            if is_nonzero(wronskian) or 2 * own <= radius:
                yield wronskian
            radius = own


def may_be_independent(basis: Basis, neighbourhood: Neighbourhood) -> bool:
    """
    Return ``False`` if the Wronskian of a basis seems to be 0 at every test point where it has a
    finite ball; otherwise ``True``.
    """
    has_value = False
    for wronskian in _wronskians(basis, neighbourhood):
        if is_nonzero(wronskian):
            return True
        has_value = True
    return not has_value


def _may_be_pole(parameter: Expression) -> bool:
    """
    Return whether a lower parameter of a hypergeometric function is a constant that ball arithmetic
    cannot tell from one of the poles 0, -1, -2, ... It is ``False`` if the parameter has a symbol.
    """
    if parameter.variables():
        return False
    if (number := as_fraction(parameter)) is not None:  # Its ball may be wider than 1.
        return bool(number.is_integer() and number <= 0)
    balls = (enclosures(parameter) for enclosures in finer_balls({}))
    return all(ball.contains_integer() and 2 * ball.real() < 1 for ball in balls)


def checked_basis(basis: Basis, neighbourhood: Neighbourhood) -> Basis:
    """
    Return the basis unchanged, after checking in balls that its formulas solve the neighbourhood's
    equation at two complex points and are independent. A failed check raises an error, and means a
    bug in a solver.
    """
    for y in basis.solutions:
        lower = (c for part in subexpressions(y) for c in lower_parameters(part))
        require(not any(map(_may_be_pole, lower)), "a lower parameter")
        is_local = any(map(has_balls_only_near_zero, subexpressions(y)))
        for offset in (_NOT_REAL, _NOT_REAL / 2**20 if is_local else _FAR_BELOW):
            require(_may_solve(y, SR.zero(), neighbourhood, offset), "a formula")
    if basis.solutions:
        require(may_be_independent(basis, neighbourhood), "the independence of a basis")
    return basis


def passes_as_solution(y: Expression, right: Expression, neighbourhood: Neighbourhood) -> bool:
    """
    Return ``False`` if balls show that y fails the equation with this right side, just to the right
    of the neighbourhood's base point; otherwise ``True``.
    """
    return _may_solve(y, right, neighbourhood, _JUST_RIGHT)


def checked_solution(y: Expression, right: Expression, neighbourhood: Neighbourhood) -> Expression:
    """
    Return y unchanged, after checking in balls that it solves the neighbourhood's equation with
    this right side. A failed check raises an error.
    """
    require(passes_as_solution(y, right, neighbourhood), "a particular solution")
    return y


def may_continue(
    y: Expression,
    coefficients: Sequence[Expression],
    right: Expression,
    x: Expression,
    points: tuple[Rational, Rational],
    samples: Mapping[str, Rational],
) -> bool:
    """
    Return ``False`` if balls show that y is not one and the same solution of ``sum(coefficients[k]
    * y^(k)) = right`` at two nearby real points; otherwise ``True``. The samples are the values of
    the parameters.

    The solution with the formula's derivatives at the first point is continued to the second, above
    the real line and below it, so that a point between them may be singular.

    EXAMPLES::

        sage: from sage_klein.ode.checks import may_continue
        sage: equation, points = [SR(0), SR(0), SR(1)], (-1/10, 1/10)
        sage: [may_continue(y, equation, SR(0), x, points, {}) for y in (x, abs(x))]
        [True, False]
    """
    if calls_of(y, integral):  # It has a derivative, but no value, in these balls.
        return True

    def at_samples(formula: Expression) -> Expression:
        """Return a formula with the sample values in place of its parameters."""
        return with_values(formula, samples)

    first, second = (Enclosures(_CHECKING, {**samples, name_of(x): point}) for point in points)
    *lower, leading = map(at_samples, coefficients)
    monic = MonicEquation(
        [-a / leading for a in lower], at_samples(right) / leading, x, SR(points[0])
    )
    # The path may meet a cut of the equation, and a part of the formula may have no series.
    with suppress(LimitError, NotFoundError):
        (derivatives,) = ball_jets([y], x, len(lower), first)
        if not all(map(is_finite, derivatives)):
            return True
        terms = [SR(c / factorial(k)) for k, c in enumerate(derivatives)]
        continuation, step = (
            AnalyticPathStart(monic, terms).continuation(_CHECKING, {}),
            points[1] - points[0],
        )
        polygons = ([_CHECKING(step, side * step) / 2, _CHECKING(step)] for side in (1, -1))
        return not all(is_nonzero(continuation.value(path, False) - second(y)) for path in polygons)
    return True


def is_shown_defined(y: Expression, neighbourhood: Neighbourhood) -> bool:
    """
    Return whether y has a finite ball at a test point near the neighbourhood's base point, which
    shows that none of its denominators is identically 0.
    """
    known = with_stand_ins(y)
    values = samples_at([known], neighbourhood.variable, neighbourhood.point + _NOT_REAL)
    return any(is_finite(balls(known)) for balls in finer_balls(values, any_primitive=True))


def is_shown_a_basis(basis: Basis, neighbourhood: Neighbourhood) -> bool:
    """
    Return whether a ball for the Wronskian of the basis excludes 0, which shows that its formulas
    are defined and independent.
    """
    return any(map(is_nonzero, _wronskians(basis, neighbourhood)))
