"""The decision whether a solution equals another one, or a formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.function import DFinite
from ...dfinite.operations import NoPowerSeries, derivative
from ...dfinite.values.obstacles import SingularPointOnPath
from ...errors import InputError, LimitError, NotFoundError
from ...symbolic.balls.enclosures import BALLS, Enclosures, is_nonzero, sample_values
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.steps.heaviside_form import in_heaviside_form
from ...symbolic.symbols import name_of, names_in
from ...symbolic.trees import distinct, is_exact
from ..formulas.claim import Status, claim_for
from .arithmetic import at_common_point
from .operands import FormulaOperand, Operand, SolutionOperand
from .record import equation_key
from .superposition import combination

_STEPS = (QQ((3, 101)), QQ((-4, 13)), QQ((11, 7)))  # from a common point to those of comparison
_PARTS = (QQ((5, 11)), QQ((2, 13)))  # of the segment between two different points


def _by_series(first: SolutionOperand, second: Operand) -> bool | None:
    """
    Return whether two operands are the same D-finite function, or ``None`` if that is unknown.
    """
    if first.solution.kinks or (isinstance(second, SolutionOperand) and second.solution.kinks):
        return None
    try:
        if isinstance(second, SolutionOperand) and is_zero(first.point - second.point):
            pairs = zip(first.first_terms, second.first_terms)
            if any(is_zero(c - d) is False for c, d in pairs):
                return False
        own, (exponent, other) = at_common_point(first, second)
        return not exponent and (own - other).is_zero()
    except NoPowerSeries:
        return False
    except (NotFoundError, LimitError):
        return None


def _by_linearity(first: SolutionOperand, second: Operand) -> bool | None:
    """
    Return whether the difference of two operands solves the first one's homogeneous equation with
    the values 0, or ``None`` if that is unknown.
    """
    if (difference := combination(first, SR.one(), second, -SR.one())) is None:
        return None
    parts = [difference.read.right, *(given.value for given in difference.read.values)]
    decisions = list(map(is_zero, parts))
    return False if False in decisions else None if None in decisions else True


def _points_of_comparison(first: SolutionOperand, second: Operand) -> Iterator[Expression]:
    """
    Yield points at which equal operands agree: between their two points, or around their common one
    and each kink, or for a formula just to the right of the solution's point.
    """
    if isinstance(second, SolutionOperand) and not is_zero(first.point - second.point):
        yield from (first.point + part * (second.point - first.point) for part in _PARTS)
    elif isinstance(second, SolutionOperand):
        yield from (first.point + step for step in _STEPS)
        for kink in (*first.solution.kinks, *second.solution.kinks):
            yield from (kink + step for step in _STEPS)
    else:  # A formula may leave its branch further on.
        yield first.point + _STEPS[0] ** 4
        for kink in first.solution.kinks:  # But a solution with steps is one on the real line.
            yield from (kink + step for step in _STEPS)


def _differences(first: SolutionOperand, second: Operand) -> Iterator[ComplexBall | None]:
    """
    Yield a ball for the difference of two operands at each sample point at which it is found, and
    ``None`` for a point that a singular point keeps one of them from reaching.
    """
    x = first.variable
    samples = sample_values((first.symbols() | second.symbols()) - {name_of(x)})
    for point in _points_of_comparison(first, second):
        try:
            yield first.ball_at(x, point, samples) - second.ball_at(x, point, samples)
        except SingularPointOnPath:
            yield None
        except (InputError, LimitError, NotFoundError):  # Without a value nothing is shown.
            continue


def _shows_difference(differences: Iterable[ComplexBall | None]) -> bool:
    """Return whether one of some balls excludes 0."""
    return any(ball is not None and is_nonzero(ball) for ball in differences)


def _have_equal_formulas(first: SolutionOperand, second: Operand) -> bool:
    """Return whether the formulas of two operands are proved equal near the points of both."""
    own, other = first.formula(), second.formula()
    points = distinct(
        [first.point, second.point if isinstance(second, SolutionOperand) else first.point]
    )
    if own is None or other is None or names_in(*points) or not (is_exact(own) and is_exact(other)):
        return False
    claims = (claim_for(own == other, point, True, first.variable) for point in points)
    return bool(is_zero(own - other)) or all(claim.status is Status.PROVED for claim in claims)


def _on_real_line(operand: Operand, x: Expression) -> Expression | None:
    """Return a formula for an operand on the whole real line, with ``heaviside``; or ``None``."""
    if isinstance(operand, FormulaOperand):
        return in_heaviside_form(operand.expression, x)
    statement = operand.statement()
    is_whole = statement is not None and not (statement.caveat or statement.condition())
    return in_heaviside_form(statement.formula, x) if statement is not None and is_whole else None


def _have_equal_pieces(first: SolutionOperand, second: Operand) -> bool:
    """Return whether a solution with steps has the formula of another operand on the real line."""
    if not first.solution.kinks:
        return False
    own, other = (_on_real_line(operand, first.variable) for operand in (first, second))
    return own is not None and other is not None and bool(is_zero(own - other))


def _given_numbers(operand: Operand) -> list[Expression]:
    """Return a formula itself, or the values or first terms by which a solution is given."""
    if isinstance(operand, FormulaOperand):
        return [operand.expression]
    solution = operand.solution
    if solution.conditions is None:
        return list(solution.function.first_terms)
    return [given.value for given in solution.conditions]


def _is_exact(operand: Operand) -> bool:
    """Return whether an operand is given without balls."""
    return all(map(is_exact, _given_numbers(operand)))


def _by_identical_balls(first: SolutionOperand, second: Operand) -> bool | None:
    """
    Return ``True`` if two solutions are copies, with the same equation and balls; else ``None``.
    """
    if isinstance(second, FormulaOperand) or not is_zero(first.point - second.point):
        return None
    keys = [
        equation_key(o.equation.with_right_side(o.equation.read.right, ())) for o in (first, second)
    ]
    balls = [
        [Enclosures(BALLS, sample_values(names_in(c)))(c) for c in _given_numbers(o)]
        for o in (first, second)
    ]
    return (keys[0] == keys[1] and all(u.identical(v) for u, v in zip(*balls))) or None


def _may_diverge(solution: SolutionOperand) -> bool:
    """
    Return whether a solution is a series at an irregular singular point, and so has no values.
    """
    function = solution.solution.function
    return (
        solution.solution.conditions is None
        and isinstance(function, DFinite)
        and not function.is_regular()
    )


def are_equal(first: SolutionOperand, second: Operand) -> bool:
    """
    Return whether a solution is the same function as another solution or a formula, for all values
    of the parameters. Raise a ``NotFoundError`` if that is undecided.

    Solutions at different points are equal if one continues to the other along the segment between
    them. If a singular point lies on it, they are equal only if they have a common formula.
    Generating functions of different kinds are equal only if their terms are too.
    """
    are_separated = False
    if isinstance(second, SolutionOperand):
        if name_of(first.variable) != name_of(second.variable):
            return False
        kinds = first.kind, second.kind
        if kinds[0] and kinds[1] and kinds[0].power != kinds[1].power:
            is_linear = derivative(derivative(first.function)).is_zero()  # as 0! = 1! = 1
            return is_linear and (first.function - second.function).is_zero()
        if not is_zero(first.point - second.point):
            # Values are cheaper than the search for a formula that moves one to the other's point.
            if _shows_difference(differences := list(_differences(first, second))):
                return False
            is_blocked = any(ball is None for ball in differences)
            are_separated = is_blocked or _may_diverge(first) or _may_diverge(second)
    for method in (
        (_by_series, _by_linearity)
        if _is_exact(first) and _is_exact(second)
        else (_by_identical_balls,)
    ):
        if (answer := method(first, second)) is not None:
            return answer
    if _shows_difference(_differences(first, second)):
        return False
    if _have_equal_pieces(first, second):
        return True
    if (answer := _have_equal_formulas(first, second)) or are_separated:
        return answer
    raise NotFoundError(
        "it is undecided whether the two functions are equal: no difference was found, and no "
        "proof; give both by exact values at the same point"
    )
