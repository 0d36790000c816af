"""
Where a formula is wanted, and how far from there it holds.

A formula is an identity near its home. It stays one up to the first point at which an argument or
a radicand vanishes, so one interval between such points is right or wrong as a whole.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import product
from typing import NamedTuple
from zlib import crc32

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.polynomials import value_at
from ..algebra.rings import Element, Point, RationalFunction
from ..errors import InputError
from ..symbolic.balls import Enclosures, is_finite
from ..symbolic.conversion import expression_in
from ..symbolic.held import free_variables
from ..symbolic.powers import rebuild, substitute
from ..symbolic.trees import as_fraction
from .atoms import Atom, atoms_in
from .branch_points import branch_points, zeros_of

_CHECKED_BITS = 60


class Interval(NamedTuple):
    """An interval of the variable, perhaps without a few points at which a formula reads 0/0."""

    lower: Point
    upper: Point
    has_lower: bool
    has_upper: bool
    excluded: Sequence[Point]
    is_natural: bool  # whether the functions themselves end where it does


def _between(lower: Point, upper: Point, share: Element) -> Element:
    """A simple rational point at about this share of the way, which is near a finite end."""
    if lower == -Infinity or upper == Infinity:
        start = upper if upper != Infinity else lower if lower != -Infinity else QQ.zero()
        reach = (abs(start) + QQ((1, 9))) * share / (1 - share)
        lower, upper = (
            (start - reach * 2, start) if upper != Infinity else (start, start + reach * 2)
        )
        share = QQ((1, 2))
    reals = RealIntervalField(200)
    width, start = reals(upper) - reals(lower), reals(lower)
    return reals(
        (start + width * share).lower(), (start + width * share * QQ((101, 100))).upper()
    ).simplest_rational()


def _ends(functions: Sequence[RationalFunction]) -> list[Point]:
    return zeros_of([p for f in functions for p in (f.numerator(), f.denominator())])


def _stand_in(part: Expression) -> Expression | None:
    """For a function or constant that Arb does not know, one that depends on its name."""
    if Enclosures.knows(part):
        return None
    seed = QQ((crc32(str(part.operator() or part).encode()), 2**32))
    return (seed + SR.sum(z / k for k, z in enumerate(part.operands(), 2))).exp()


class Region:
    """The variable, sample values for all other symbols, and the home."""

    def __init__(self, expression: Expression, near: Expression | None) -> None:
        atoms = atoms_in(expression)
        self._arguments = [atom.argument for atom in atoms]
        names = sorted(free_variables(expression))
        moving = sorted({str(v) for z in self._arguments for v in z.variables()}) or names * (
            not atoms
        )
        name = next((n for n in ("x", "z", "t", "X") if n in moving), moving[0] if moving else None)
        self.variable = None if name is None else SR.symbol(name)
        self.samples = {
            n: QQ((23 + 10 * k, 97 - 4 * (k % 8))) for k, n in enumerate(names) if n != name
        }
        self.functions = PolynomialRing(QQ, name or "x").fraction_field()
        exact = [self._rational(z) for z in self._arguments]
        # The arguments as rational functions of the variable, if they all are.
        self.rational: list[RationalFunction] | None = (
            exact if name and all(z is not None for z in exact) else None
        )
        if near is not None and name is None:
            raise InputError("near= is a value of the variable, but no argument has a variable")
        self.home = self._default_home() if near is None else self._beside(near)
        self.is_real = as_fraction(self.home) is not None
        self.is_at_zero = (
            near is None
            and bool(self.rational)
            and all(not z.numerator()[0] for z in self.rational or ())
        )

    def _rational(self, expression: Expression) -> RationalFunction | None:
        try:
            return expression_in(expression, self.functions)
        except ZeroDivisionError:
            return None

    def _special_points(self) -> list[Point]:
        return _ends([f for z in self.rational or () for f in (z, 1 - z)])

    def _default_home(self) -> Expression:
        """Where the arguments are small: right of 0, else far out, else beside a zero."""
        moving = [z for z in self.rational or () if z.derivative()]
        points, share = [-Infinity, *self._special_points(), Infinity], QQ((1, 50))
        if moving and not all(value_at(z, QQ.zero()) == 0 for z in moving):
            if all(value_at(z, Infinity) == 0 for z in moving):
                return SR(_between(max(points[-2], 0), Infinity, 1 - share))
            beside = [
                _between(points[k], points[k + 1], s)
                for k in range(len(points) - 1)
                for s in (share, 1 - 2 * share)
            ]
            return SR(
                min(
                    beside,
                    key=lambda x: (
                        any(z(x) >= 1 for z in moving),
                        moving[0](x) < 0,
                        x < 0,
                        abs(moving[0](x)),
                    ),
                )
            )
        if moving:
            return SR(_between(QQ.zero(), min(p for p in points if p > 0), share))
        for point in (
            QQ((1, 37)),
            QQ((1, 37)) ** 3,
            QQ(37),
            QQ(37) ** 3,
            QQ((36, 37)),
            QQ((1, 37)) ** 9,
        ):
            balls = self.balls(0, SR(point))
            if all(abs(balls(z)) < QQ((9, 10)) for z in self._arguments if z.variables()):
                return SR(point)
        return SR(QQ((1, 37)))

    def _beside(self, near: Expression) -> Expression:
        """The point itself, or one just right of it if an argument is 0, 1 or oo there."""
        points, x = self._special_points(), as_fraction(near)
        if near.is_infinity():
            ends = (
                (-Infinity, min([*points, 0]))
                if near.is_negative_infinity()
                else (max([*points, 0]), Infinity)
            )
            return SR(_between(ends[0], ends[1], QQ((49, 50))))
        if x is None:
            ball = Enclosures(ComplexBallField(200), {})(near)
            if not ball.imag().contains_zero():
                return near
            x = ball.real().mid().exact_rational()
        if x not in points and x != 0:
            return SR(x)
        return SR(_between(x, min([p for p in points if p > x], default=Infinity), QQ((1, 50))))

    def balls(self, attempt: int = 0, point: Expression | None = None) -> Enclosures:
        """Balls at the home or a given point. Later attempts are finer, and a little beside it."""
        field = ComplexBallField(256 << attempt)
        values = dict(self.samples)
        if self.variable is not None:
            place = self.home * (1 + QQ((attempt, 10**6))) if point is None else point
            values[str(self.variable)] = Enclosures(field, values)(place)
        return Enclosures(field, values)

    def agrees(
        self, first: Expression, second: Expression, point: Expression | None = None
    ) -> bool | None:
        """Whether Arb finds two expressions equal there, or ``None`` if it cannot tell."""
        for attempt in (0, 2, 4):
            balls = self.balls(attempt, self.home if point is None else point)
            u, v = balls(first), balls(second)
            if is_finite(u) and is_finite(v):
                if not u.overlaps(v):
                    return False
                if (u - v).rad() * 2**_CHECKED_BITS <= max(abs(u).mid(), 2.0**-200):
                    return True
            elif attempt:
                break
        return None

    def agrees_in_general(self, first: Expression, second: Expression) -> bool:
        """
        A check for expressions that have no value at the home.

        Functions that Arb does not know are replaced by one that it does. A series at 1 may need a
        symbol to be large or negative in order to converge.
        """
        pair = [rebuild(side, _stand_in) for side in (first, second)]
        for name, shift in [("", 0), *product(self.samples, (20, -20))]:
            moved = copy(self)
            moved.samples = {n: value + shift * (n == name) for n, value in self.samples.items()}
            if (verdict := moved.agrees(pair[0], pair[1])) is not None:
                return verdict
        return False

    def sign_of(self, atom: Atom) -> int:
        """That of the argument at the home; 1 if it is not real."""
        z = self.balls()(atom.argument)
        return -1 if z.real() < 0 and z.imag().contains_zero() else 1

    def stretch(self, atom: Atom) -> tuple[Point, Point]:
        """The argument's side of 0 at the home, and of 1 if that is singular."""
        end = QQ.one() if len(atom.top) > len(atom.bottom) else Infinity
        if self.sign_of(atom) < 0:
            return -Infinity, QQ.zero()
        is_beyond = end == 1 and self.balls()(atom.argument).real() > 1
        return (end, Infinity) if is_beyond else (QQ.zero(), end)

    def is_cut_short(self, formula: Expression) -> bool:
        """Whether it has a branch point before the arguments reach 0, 1 or oo from the home."""
        if self.rational is None or (home := as_fraction(self.home)) is None:
            return False
        special = self._special_points()
        return any(
            not any(min(home, point) <= end <= max(home, point) for end in special)
            for point in branch_points(formula, self.variable)
        )

    def interval(
        self, original: Expression, formula: Expression, critical: Sequence[RationalFunction]
    ) -> Interval | None:
        """The one around a real home on which the formula holds, and is real if it is at home."""
        home, x = as_fraction(self.home), self.variable
        if self.rational is None or home is None:
            return None
        natural = _ends([1 - z for z in self.rational])
        inner = _ends([*self.rational, *(1 - z for z in self.rational), *critical])
        for point in branch_points(formula, x):
            inner += [point] * (point not in inner)
        points = [-Infinity, *sorted(inner), Infinity]
        is_real = self.balls().is_real(formula)

        def holds(k: int) -> bool:
            samples = [SR(_between(points[k], points[k + 1], QQ(s) / 100)) for s in (2, 45, 96)]
            verdicts = [self.agrees(original, formula, point) for point in samples]
            return (
                False not in verdicts
                and True in verdicts
                and (not is_real or self.balls(0, samples[1]).is_real(formula))
            )

        def has(point: Point) -> bool:
            if point not in QQ or point in (Infinity, -Infinity):
                return False
            if self.samples and point in natural:  # convergence there depends on the symbols
                return False
            try:
                values = [substitute(side, x, SR(point)) for side in (original, formula)]
            except (ValueError, ZeroDivisionError, RuntimeError):
                return False
            return bool(self.agrees(*values))

        first = last = max(k for k, point in enumerate(points) if point <= home)
        if not holds(first):
            raise ArithmeticError(
                "the formula fails inside its own interval; this is a bug in sage_klein"
            )
        while first > 0 and points[first] not in natural and holds(first - 1):
            first -= 1
        while last + 2 < len(points) and points[last + 1] not in natural and holds(last + 1):
            last += 1
        lower, upper = points[first], points[last + 1]
        excluded = [point for point in points[first + 1 : last + 1] if not has(point)]
        is_natural = all(end in (Infinity, -Infinity) or end in natural for end in (lower, upper))
        return Interval(lower, upper, has(lower), has(upper), excluded, is_natural)
