"""The order of real points that may be symbolic, and the inequalities on which it rests."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from sage.rings.rational import Rational
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NotFoundError, brief
from ..balls.enclosures import BALLS, Enclosures, is_real_at_samples
from ..constants.signs import real_sign
from ..simplify.tower import expanded_terms
from ..symbols import in_private_symbols
from ..trees import ExpressionKey, distinct

_Form = dict[ExpressionKey, Rational]  # a linear combination of products of symbols and constants
_ONE = ExpressionKey(SR.one())
_MAX_FORMS = 400  # beyond which the elimination gives up


class Inequality(NamedTuple):
    """The statement ``smaller < larger``, and whether nothing that the user assumes implies it."""

    smaller: Expression
    larger: Expression
    is_new: bool


def _as_form(expression: Expression) -> _Form:
    """Return a real expression as a linear form, with a close fraction for each number in it."""
    form: _Form = {}
    for weight, unit in expanded_terms(expression):
        key = ExpressionKey(unit) if unit.variables() else _ONE
        if key is _ONE:
            weight *= Enclosures(BALLS, {})(unit).real().mid().exact_rational()
        form[key] = form.get(key, 0) + weight
    return form


def _are_contradictory(forms: list[_Form]) -> bool:
    """
    Return whether Fourier and Motzkin's elimination shows that some linear forms cannot all be
    positive.
    """
    for key in {key for form in forms for key in form} - {_ONE}:
        rising, falling = ([f for f in forms if sign * f.get(key, 0) > 0] for sign in (1, -1))
        forms = [form for form in forms if not form.get(key)] + [
            {k: f.get(k, 0) / f[key] - g.get(k, 0) / g[key] for k in {*f, *g}}
            for f, g in product(rising, falling)
        ]
        if len(forms) > _MAX_FORMS:
            return False
    return any(form.get(_ONE, 0) <= 0 for form in forms)


def _implied_sign(difference: Expression, positive: Sequence[Expression]) -> int | None:
    """
    Return the sign of an expression for generic values at which the expressions ``positive`` are
    positive, or ``None`` if it is not found.
    """
    known = list(map(_as_form, positive))
    signs = (s for s in (1, -1) if _are_contradictory([*known, _as_form(-s * difference)]))
    return next(signs, None)


def _assumed_positive() -> Iterator[Expression]:
    """Yield the difference of the two sides of each inequality that the user assumes."""
    for relation in assumptions():
        if isinstance(relation, Expression):
            difference = in_private_symbols(relation.lhs() - relation.rhs())
            if relation.operator() in (operator.gt, operator.ge):
                yield difference
            elif relation.operator() in (operator.lt, operator.le):
                yield -difference


def _known_sign(difference: Expression) -> int | None:
    """
    Return the sign of a real expression if the user's assumptions imply it, and else ``None``.
    """
    sign = real_sign(difference)
    if sign is None and difference.variables():
        return _implied_sign(difference, list(_assumed_positive()))
    return sign


def is_open_sign(difference: Expression) -> bool:
    """Return whether the user's assumptions leave the sign of a real expression open."""
    return _known_sign(difference.expand()) is None


def excludes_zero(inequalities: Sequence[Inequality], value: Expression) -> bool:
    """Return whether some inequalities are shown to keep a real expression from being 0."""
    if not inequalities or not is_real_at_samples(value):
        return False
    positive = [_as_form(larger - smaller) for smaller, larger, _ in inequalities]
    form = {key: weight for key, weight in _as_form(value).items() if weight}
    if (key := next(iter(form.keys() - {_ONE}), None)) is None:
        return False
    # Where the expression is 0, it gives one of its terms in the others.
    return _are_contradictory(
        [
            {k: f.get(k, 0) - f.get(key, 0) / form[key] * form.get(k, 0) for k in {*f, *form}}
            for f in positive
        ]
    )


class RealOrder:
    """
    A consistent order of real points. Where symbols leave it open, an inequality is assumed.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.ordering import RealOrder
        sage: a, L = SR.var('a, L'); order = RealOrder()
        sage: order.sign(SR(0), a), order.sign(a, L), order.sign(L, a/2), order.sign(pi, SR(3))
        (1, 1, -1, -1)
        sage: [inequality[:2] for inequality in order.inequalities()]
        [(0, a), (a, L)]
    """

    def __init__(self) -> None:
        """Start with the user's assumptions alone."""
        self._assumed = list(_assumed_positive())
        self._used: list[Inequality] = []

    def sign(self, first: Expression, second: Expression, is_rising: bool = False) -> int:
        """
        Return the sign of ``second - first``. If symbols leave it open, it is from now on assumed
        to be positive. But unless the caller expects that the pair ``is_rising``, it is assumed
        negative if it is so for all positive values of the symbols.
        """
        difference = (second - first).expand()
        sign = _known_sign(difference)
        if sign == 0 or not difference.variables():
            if sign is None:
                raise NotFoundError(f"it is not known whether {brief(first)} is {brief(second)}")
            return sign
        is_new = sign is None
        used = [larger - smaller for smaller, larger, _ in self._used]
        sign = sign or _implied_sign(difference, [*self._assumed, *used])
        if sign is None:
            looks_negative = all(weight < 0 for weight in _as_form(difference).values())
            sign = -1 if looks_negative and not is_rising else 1
        smaller, larger = (first, second)[::sign]
        self._used.append(Inequality(smaller, larger, is_new))
        return sign

    def inequalities(self) -> list[Inequality]:
        """Return inequalities with symbols that imply all the signs that have been returned."""
        kept = list(self._used)
        for index in reversed(range(len(kept))):
            others = distinct(q - p for k, (p, q, _) in enumerate(kept) if k != index)
            if _implied_sign(kept[index].larger - kept[index].smaller, others) == 1:
                del kept[index]
        return kept
