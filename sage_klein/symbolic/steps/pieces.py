"""Formulas with steps, split into a formula for each interval and the impulses between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from itertools import product
from math import comb, prod

from sage.functions.generalized import heaviside
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError, LimitError, NotFoundError, brief
from ..branches.derivatives import corrected_derivative
from ..branches.rebuilding import if_defined, rebuild, substitute, value_at_point
from ..constants.signs import real_sign
from ..simplify.zero_test import is_zero
from ..symbols import names_in, new_symbol
from ..trees import calls_of, distinct, factors_of, subexpressions, terms_of
from .heaviside_form import impulse_order, impulses_in, real_factors, step_points
from .ordering import RealOrder

MAX_STEPS = 200
Impulses = list[Expression]  # the weights of Dirac's function at one point and of its derivatives


def times_impulse(factor: Expression, order: int, x: Expression, point: Expression) -> Impulses:
    """
    Return the weights of delta, delta', ... at a point whose sum is a smooth ``factor`` times the
    derivative of delta of this order. Raise an ``InputError`` if the factor has no value there.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.pieces import times_impulse
        sage: times_impulse(x^2, 1, x, SR(3))
        [-6, 9]
    """
    weights, derivative = [], factor
    for k in range(order + 1):
        if (value := value_at_point(derivative, x, point)) is None:
            raise InputError(f"an impulse at {brief(point)} meets a pole of {brief(factor)}")
        weights.append((-1) ** k * comb(order, k) * value)
        derivative = corrected_derivative(derivative, x)
    return weights[::-1]


def total_impulses(parts: Sequence[Impulses]) -> Impulses:
    """Return the sum of several combinations of impulses at one point."""
    orders = range(max(map(len, parts), default=0))
    return [SR.sum(part[k] for part in parts if k < len(part)) for k in orders]


def _impulse_points(call: Expression, x: Expression) -> list[Expression]:
    """Return the points of an impulse, or raise a ``NotFoundError`` if they are not found."""
    u = call.operands()[0]
    factors = real_factors(u, x)
    if factors is None or any(order > 1 for _, order in factors.points):
        raise NotFoundError(
            f"the argument of {brief(call)} must be a real rational function with simple zeros; "
            f"write one term dirac_delta({x} - a) for each point a"
        )
    if impulse_order(call) and u.derivative(x).has(x):
        raise NotFoundError(f"the argument of the derivative {brief(call)} must be linear in {x}")
    return [point for point, order in factors.points if order > 0]


def _points_in(formula: Expression, x: Expression) -> list[Expression]:
    """Return the points of the impulses in a formula, and of its steps as far as they are known."""
    steps = (step_points(call.operands()[0], x) for call in calls_of(formula, heaviside))
    impulses = (_impulse_points(call, x) for call in impulses_in(formula, x))
    return distinct(point for points in (*steps, *impulses) for point in points or ())


def _windows(formula: Expression, x: Expression) -> Iterator[tuple[Expression, Expression]]:
    """Yield the pairs (a, b) for which a formula has the product of H(x - a) and H(b - x)."""
    for part in subexpressions(formula):
        ends: dict[int | None, list[Expression]] = {1: [], -1: []}
        for factor in factors_of(part):
            if len(calls := calls_of(factor, heaviside)) == 1 and (points := _points_in(factor, x)):
                rise = factor.subs({calls[0]: 1}) - factor.subs({calls[0]: 0})
                slope = rise * calls[0].operands()[0].derivative(x)
                ends.get(None if slope.variables() else real_sign(slope), []).extend(points)
        yield from product(ends[1], ends[-1])


class Pieces:
    """
    The intervals into which the steps and impulses of some formulas divide the real line. The
    interval of index k lies between ``points[k - 1]`` and ``points[k]``.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.pieces import Pieces
        sage: from sage_klein.symbolic.symbols import in_private_symbols, private_symbol
        sage: f = in_private_symbols(x*heaviside(x - 2) + x*dirac_delta(2*x - 2))
        sage: pieces = Pieces([f], private_symbol('x'), [])
        sage: pieces.points, [pieces.on_interval(f, k) for k in range(3)], pieces.impulses(f, 0)
        ([1, 2], [0, 0, x], [1/2])
    """

    def __init__(
        self, formulas: Sequence[Expression], x: Expression, given: Sequence[Expression]
    ) -> None:
        """
        Find and sort the points of formulas that are in Heaviside's form. A symbolic point is taken
        to lie between the first and the last of the real points ``given``, or beyond the only one.
        These may be infinite, but the attribute ``given`` has only the finite ones.
        """
        self._x, self._formulas = x, formulas
        self.order, self._slopes = RealOrder(), RealOrder()
        found = distinct(point for formula in formulas for point in _points_in(formula, x))
        if len(found) > MAX_STEPS:
            raise LimitError(f"the right side has more than {MAX_STEPS} steps and impulses")
        found.sort(key=lambda point: sorted(names_in(point)))
        finite = [point for point in given if not point.is_infinity()]
        self.given = self._sorted(finite) if found else finite
        has_lower = not any(point.is_negative_infinity() for point in given)
        has_upper = not any(point.is_positive_infinity() for point in given)
        for point in found if finite else ():
            if has_lower:
                self.order.sign(self.given[0], point, is_rising=len(given) > 1)
            if has_upper and len(given) > 1:
                self.order.sign(point, self.given[-1], is_rising=True)
        if names_in(*found):
            for window in (window for formula in formulas for window in _windows(formula, x)):
                self.order.sign(*window)
        self.points = self._sorted(found)

    def _sorted(self, points: Sequence[Expression]) -> list[Expression]:
        """Return the distinct points in rising order. Open cases keep the order of the list."""
        for first, second in zip(points, points[1:]):
            self.order.sign(first, second)
        rising = sorted(points, key=cmp_to_key(lambda p, q: self.order.sign(q, p)))
        return [p for k, p in enumerate(rising) if not (k and is_zero(p - rising[k - 1]))]

    def index_of(self, point: Expression) -> int | None:
        """Return the index of a point among these points, or ``None`` if it is none of them."""
        return next((k for k, own in enumerate(self.points) if is_zero(own - point)), None)

    def interval_of(self, point: Expression, side: int) -> int:
        """Return the index of the interval just left (``side`` -1) or right (1) of a real point."""
        return sum((self.order.sign(own, point) or side) > 0 for own in self.points)

    def _sign_of_slope(self, slope: Expression) -> int:
        """Return the sign of a real constant other than 0, which is assumed if it is open."""
        self._slopes.sign(SR.zero(), slope)
        return self.order.sign(SR.zero(), slope)

    def on_interval(self, formula: Expression, index: int) -> Expression:
        """
        Return a formula without steps and impulses that equals the given one on the interval of
        this index. Raise a ``NotFoundError`` if it has no value there.
        """

        def resolved(part: Expression) -> int | None:
            """Return the value of a step or an impulse, and ``None`` for any other part."""
            if impulse_order(part) is not None and part.has(self._x):
                return 0
            if part.operator() != heaviside:
                return None
            (u,) = part.operands()
            if (factors := real_factors(u, self._x) if u.has(self._x) else None) is None:
                return None if u.variables() or not (sign := real_sign(u)) else int(sign > 0)
            changes = [self.index_of(point) for point, order in factors.points if order % 2]
            if None in changes:
                return None
            sign = prod(-1 for k in changes if k is not None and k >= index)
            return int(sign * self._sign_of_slope(factors.leading) > 0)

        if (found := if_defined(lambda: rebuild(formula, resolved))) is None:
            raise NotFoundError(f"{brief(formula)} has no value on a whole interval")
        return found

    def _weights(self, call: Expression, factor: Expression, index: int) -> Impulses:
        """Return the impulses of a factor times a call of delta at the point of this index."""
        x, point, order = self._x, self.points[index], impulse_order(call) or 0
        slope = substitute(call.operands()[0].derivative(x), x, point)
        factor *= self._sign_of_slope(slope) / slope ** (order + 1)
        left, right = (
            times_impulse(self.on_interval(factor, k), order, x, point) for k in (index, index + 1)
        )
        if not all(is_zero(u - v) for u, v in zip(left, right)):
            raise InputError(
                f"an impulse at {brief(point)} is multiplied by a function that is not smooth "
                "there, which has no meaning; write the intended weight as a constant"
            )
        return right

    def impulses(self, formula: Expression, index: int) -> Impulses:
        """
        Return the weights of Dirac's function and its derivatives in a formula, at the point of
        this index. Raise an ``InputError`` unless the formula is linear in its impulses.
        """
        calls = impulses_in(formula, self._x)
        symbols = [new_symbol(f"impulse{k}") for k in range(len(calls))]
        linear, found = formula.subs(dict(zip(calls, symbols))), []
        for call, symbol in zip(calls, symbols):
            if any(map((factor := linear.derivative(symbol)).has, symbols)):
                raise InputError(f"the right side is not linear in the impulse {brief(call)}")
            if index in map(self.index_of, _impulse_points(call, self._x)):
                found.append(self._weights(call, factor, index))
        return total_impulses(found)

    def is_additive(self) -> bool:
        """
        Return whether each term of the formulas has steps or impulses at only one point, so that
        the order of the points does not matter.
        """
        terms = (term for formula in self._formulas for term in terms_of(formula.expand()))
        points = (_points_in(term, self._x) for term in terms)
        return all(len(own) < 2 or not names_in(*own) for own in points)

    def order_of_slopes(self) -> RealOrder:
        """Return the signs that are assumed for the c in each ``heaviside(c*x + d)``."""
        return self._slopes
