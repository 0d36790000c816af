"""A formula together with the set on which it is known to equal the question."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression

from ..algebra.rings import Point
from ..symbolic.balls import ball_at, sample_values
from ..symbolic.continuation import Continuation
from ..symbolic.held import free_variables
from ..symbolic.powers import is_fragile_power
from ..symbolic.real_line import LINE, Interval, around, between, is_infinite, preimages
from ..symbolic.subdivision import SLACK
from ..symbolic.symbols import name_of
from ..symbolic.trees import subexpressions
from .atoms import atoms_in
from .checks import agree
from .region import Region


class Bound(NamedTuple):
    """The condition that an expression is real and inside an interval."""

    value: Expression
    interval: Interval


class Validity(NamedTuple):
    """Conditions that must all hold. Without any, the sides agree wherever both are defined."""

    interval: Interval | None = None  # of the variable, around the home
    marks: tuple[
        Point, ...
    ] = ()  # points inside it, at which only continuity can give the identity
    holds_beyond: bool = True  # whether it is proved on the rest of the real line too
    bounds: tuple[Bound, ...] = ()
    is_local: bool = False  # whether it is known only at a home that is not real
    is_proved: bool = True  # else it is checked numerically

    def __and__(self, other: Validity) -> Validity:
        intervals = [v.interval for v in (self, other) if v.interval is not None]
        return Validity(
            reduce(Interval.meet, intervals) if intervals else None,
            self.marks + other.marks,
            self.holds_beyond and other.holds_beyond,
            self.bounds + other.bounds,
            self.is_local or other.is_local,
            self.is_proved and other.is_proved,
        )


EVERYWHERE = Validity()


class Identity(NamedTuple):
    """A formula for the question, or for a part of it."""

    formula: Expression
    validity: Validity = EVERYWHERE


def on_interval(interval: Interval, marks: Iterable[Point] = ()) -> Validity:
    """The validity of an identity that holds on an interval, but perhaps not at the marks."""
    return Validity(interval, tuple(marks), interval.covers(LINE))


def widened(
    question: Expression,
    formula: Expression,
    x: Expression,
    known: Validity,
    holds_at: Callable[[Rational], bool] | None = None,
) -> Validity:
    """
    An identity on an interval of x, continued through as many whole pieces as is proved.

    Where it does not pass into a piece, ``holds_at`` may prove it anew at one point of that.
    """
    samples = sample_values((free_variables(question) | free_variables(formula)) - {name_of(x)})
    way, marks, ends = Continuation([question, formula], x, samples), list(known.marks), []
    fragile = [part.operands()[0] for part in subexpressions(formula) if is_fragile_power(part)]

    def next_end(end: Point, direction: int) -> Point | None:
        beyond = between(end, end + direction * SLACK)
        # Sage evaluates (-8)^(2/3) to 4, so no domain invites people to substitute there.
        if any(way.balls(beyond)(base).real() < 0 for base in fragile):
            return None
        if agree(question, formula, {**samples, name_of(x): beyond}) is False or way.moving():
            return None
        passes = way.crosses(end)
        if not passes and not (holds_at and Continuation([question], x, samples).crosses(end)):
            return None
        if (stop := way.end(end, direction)).slack:
            return None
        return stop.point if passes or (holds_at and holds_at(between(end, stop.point))) else None

    for direction, end in zip((-1, 1), known.interval or LINE):
        while not is_infinite(end) and (further := next_end(end, direction)) is not None:
            marks.append(end)
            end = further
        ends.append(end)
    return on_interval(Interval(*ends), marks)


def piece_at_home(region: Region, *formulas: Expression) -> Validity | None:
    """The piece around the home on which the formulas are analytic, if that is found."""
    if region.variable is None or not any(f.has(region.variable) for f in formulas):
        return (
            None
            if any(a.argument.variables() for f in formulas for a in atoms_in(f))
            else EVERYWHERE
        )
    if region.point is None:
        return Validity(is_local=True)
    way = Continuation(formulas, region.variable, region.samples)
    if way.moving() or not way.crosses(region.point):
        return None
    piece = Interval(*(way.end(region.point, direction).point for direction in (-1, 1)))
    return on_interval(piece) if piece.has(region.point) else None


def around_home(
    question: Expression,
    formula: Expression,
    region: Region,
    holds_at: Callable[[Rational], bool] | None = None,
) -> Validity | None:
    """For an identity that holds near the home: how far it goes from there, if that is found."""
    piece = piece_at_home(region, question, formula)
    if piece is None or piece.interval is None:
        return piece
    return widened(question, formula, region.variable, piece, holds_at)


def at_argument(known: Validity, argument: Expression, region: Region) -> Validity | None:
    """
    Where an argument lies in the interval on which a formula in one variable is known.

    It is ``None`` unless that is so at the home.
    """
    interval, value = known.interval or LINE, region.balls()(argument)
    z = region.rational(argument)
    if z is not None and region.point is not None:
        if not interval.has(z(region.point)):
            return None
        marks = preimages(z, *interval, *known.marks, Infinity)
        points = [-Infinity, *marks, Infinity]
        outside = [p for p in zip(points, points[1:]) if not interval.has(z(between(*p)))]
        return on_interval(
            around(region.point, [end for p in outside for end in p if not is_infinite(end)]), marks
        )
    sides = (
        is_infinite(end) or direction * (ball_at(end, value.parent()) - value).real() > 0
        for direction, end in zip((-1, 1), interval)
    )
    if not (value.imag().is_zero() and all(sides)):
        return None
    if argument.variables():
        return (
            Validity(is_local=True)
            if region.point is None
            else Validity(bounds=(Bound(argument, interval),))
        )
    is_marked = any(value.overlaps(ball_at(mark, value.parent())) for mark in known.marks)
    return None if is_marked else EVERYWHERE
