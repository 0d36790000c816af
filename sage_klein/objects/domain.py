"""Where a closed form holds."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element, Point
from ..closed_forms.whole import Answer
from ..errors import InputError
from ..reading.inexact import read_inexact
from ..reading.numbers import read_constant, unwrapped
from ..symbolic.balls import Enclosures
from ..symbolic.numbers import symbolic_root
from ..symbolic.powers import substitute
from .base import Encode, State, Stored, stamped

# What is bounded, its lower end or None, whether that belongs, and the same for the upper end.
Bound = tuple[Expression, Any, bool, Any, bool]


class Domain(Stored):
    """Bounds on the variable or on the arguments, and single points that are left out."""

    def __init__(
        self,
        variable: Expression | None,
        bounds: list[Bound],
        excluded: list[Expression],
        is_natural: bool,
        near: Expression | None = None,
    ) -> None:
        self._variable, self._bounds, self._excluded = variable, bounds, excluded
        self._is_natural, self._near = is_natural, near

    def _state(self, encode: Encode) -> State:
        fields = {"variable": self._variable, "bounds": self._bounds, "excluded": self._excluded}
        return stamped("domain", 2, **fields, is_natural=self._is_natural, near=self._near)

    def _key(self) -> Hashable:
        return repr(self)

    def _is_worth_printing(self) -> bool:
        return self._near is not None or (bool(self._bounds) and not self._is_natural)

    def _written(
        self, write: Callable[[Expression], Any], at_most: str, differs: str, near: str
    ) -> list[str]:
        texts = (
            [] if self._near is None else [f"{write(self._variable)} {near} {write(self._near)}"]
        )
        for value, lower, has_lower, upper, has_upper in self._bounds:
            left = "" if lower is None else f"{write(lower)} {at_most if has_lower else '<'} "
            right = "" if upper is None else f" {at_most if has_upper else '<'} {write(upper)}"
            texts += [f"{left}{write(value)}{right}"] if left or right else []
        return texts + [
            f"{write(self._variable)} {differs} {write(point)}" for point in self._excluded
        ]

    def _repr_(self) -> str:
        return (
            ", ".join(self._written(str, "<=", "!=", "near")) or "wherever both sides are defined"
        )

    def _latex_(self) -> str:
        return (
            r",\ ".join(self._written(latex, r"\le", r"\ne", r"\text{ near }"))
            or rf"\text{{{self}}}"
        )

    def __contains__(self, point: Element) -> bool:
        inexact = read_inexact(unwrapped(point))
        place = read_constant(
            point if inexact is None or inexact.is_enclosure else inexact.value, "the point"
        )

        if self._near is not None:
            return bool((place - self._near).expand().is_trivial_zero())

        def side(value: Expression, end: Expression) -> int | None:
            difference = (
                value - end
                if self._variable is None
                else substitute(value - end, self._variable, place)
            )
            if difference.variables():
                raise InputError(f"the domain depends on more than the variable: {self}")
            ball = Enclosures(ComplexBallField(300), {})(difference)
            return (
                None if not ball.imag().contains_zero() else (ball.real() > 0) - (ball.real() < 0)
            )

        for value, lower, has_lower, upper, has_upper in self._bounds:
            for end, is_closed, sign in (
                (lower, has_lower, 1),
                (upper, has_upper, -1),
                (0 * value, True, 0),
            ):
                found = None if end is None else side(value, end)
                if end is not None and (
                    found is None or (sign and found not in (sign, 0 if is_closed else sign))
                ):
                    return False
        return all(side(self._variable, excluded) != 0 for excluded in self._excluded)


def _end(point: Point | None) -> Expression | None:
    return None if point is None or point in (Infinity, -Infinity) else symbolic_root(QQbar(point))


def domain_of(answer: Answer, variable: Expression | None) -> Domain:
    """The domain of an answer."""
    if answer.interval is None:
        bounds = [
            (SR(value), _end(lower), False, _end(upper), False)
            for value, lower, upper in answer.bounds
        ]
        return Domain(variable, bounds, [], False, answer.near)
    lower, upper, has_lower, has_upper, excluded, is_natural = answer.interval
    bound = variable, _end(lower), has_lower, _end(upper), has_upper
    return Domain(variable, [bound], list(map(_end, excluded)), is_natural)
