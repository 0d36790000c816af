"""Shortening a printed formula by abbreviations for the subexpressions that it repeats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from sage.arith.misc import gcd
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..symbolic.branches.powers import principal_power
from ..symbolic.branches.rebuilding import rebuild
from ..symbolic.principal_base import as_fractional_power, is_protected
from ..symbolic.simplify.lengths import length
from ..symbolic.special.unevaluated import integral, root_sum
from ..symbolic.symbols import names_in, private_symbol
from ..symbolic.trees import ExpressionKey, calls_of, subexpressions

_NAMES = "tuvwspqr"
_WORTH_A_NAME = 25  # the least number of characters that an abbreviation must save


def _base_of_root(part: Expression) -> Expression | None:
    """
    Return the base of ``part`` if it is a power with a fractional rational exponent, and else
    ``None``.
    """
    if (power := as_fractional_power(part)) is None:
        return None
    base, exponent = power
    return base if exponent.is_numeric() and exponent.pyobject() in QQ else None


class _Repeated(NamedTuple):
    """
    A candidate for an abbreviation: a function call, or with ``is_base`` the base of some
    fractional powers.
    """

    key: ExpressionKey
    is_base: bool


def _as_repeated(part: Expression) -> _Repeated | None:
    """
    Return the candidate for an abbreviation that the subexpression ``part`` gives: its base if it
    is a fractional power, itself if it is a function call, and else ``None``.
    """
    if (base := _base_of_root(part)) is not None:
        return _Repeated(ExpressionKey(base), True)
    is_call = hasattr(part.operator(), "name") and not is_protected(part)
    return _Repeated(ExpressionKey(part), False) if is_call else None


def _best_part(formulas: list[Expression]) -> tuple[_Repeated, Rational] | None:
    """
    Return the repeated subexpression of ``formulas`` whose abbreviation saves the most characters,
    with the exponent of the power of it to abbreviate; or ``None`` if none saves enough.

    For the base of fractional powers the exponent is the gcd of 1 and all their exponents.

    EXAMPLES:

    The square and cube roots of the same base are powers of its sixth root::

        sage: from sage_klein.writing.abbreviations import _best_part
        sage: base = x^3 + 2*x^2 + 3*x + 4
        sage: part, exponent = _best_part([sqrt(base), base^(1/3), sin(sqrt(base))])
        sage: part.key.expression, exponent
        (x^3 + 2*x^2 + 3*x + 4, 1/6)
        sage: _best_part([sin(x), 2*sin(x)]) is None
        True
    """
    counts: Counter[_Repeated] = Counter()
    steps: dict[_Repeated, Rational] = {}
    for part in (part for formula in formulas for part in subexpressions(formula)):
        if (found := _as_repeated(part)) is not None:
            exponent = QQ(part.operands()[1]) if found.is_base else QQ.one()
            steps[found] = gcd(exponent, steps.get(found, QQ.one()))
            counts[found] += 1

    def saved(found: _Repeated) -> int:
        """
        Return an estimate of the characters that an abbreviation of the subexpression ``found``
        saves.
        """
        size = length(found.key.expression) + found.is_base
        return (counts[found] - 1) * (size + 6) if size > 4 else 0

    best = max(reversed(counts), key=saved, default=None)
    return None if best is None or saved(best) < _WORTH_A_NAME else (best, steps[best])


def _named(
    found: _Repeated, step: Rational, symbol: Expression, part: Expression
) -> Expression | None:
    """
    Return ``part`` rewritten with the abbreviation ``symbol``: as the symbol itself if ``part`` is
    the function call ``found``, and as a power of the symbol, which stands for ``found^step``, if
    it is a fractional power of the base ``found``. Return ``None`` for any other part.
    """
    if _as_repeated(part) != found:
        return None
    return symbol ** (QQ(part.operands()[1]) / step) if found.is_base else symbol


def with_abbreviations(
    formula: Expression, taken: Collection[str] = ()
) -> tuple[Expression, list[tuple[Expression, Expression]]]:
    """
    Return ``formula`` with new symbols for its long repeated subexpressions, and the list of pairs
    (symbol, definition). Each definition uses only the symbols defined after it.

    The choice is greedy: the abbreviation that saves the most comes first. None has a name that is
    ``taken``.

    EXAMPLES::

        sage: from sage_klein.writing.abbreviations import with_abbreviations
        sage: r = (x^2 + 3*x + 1)^(1/3)
        sage: with_abbreviations(sqrt(1 + r) + sqrt(1 - r + r^2))
        (sqrt(t^2 - t + 1) + sqrt(t + 1), [(t, (x^2 + 3*x + 1)^(1/3))])
    """
    formulas = [formula]
    symbols: list[Expression] = []
    if length(formula) < 80 or calls_of(formula, integral, root_sum):
        return formula, []
    for name in (name for name in _NAMES if name not in {*taken, *names_in(formula)}):
        if (best := _best_part(formulas)) is None:
            break
        found, step = best
        symbols.append(private_symbol(name))
        formulas = [rebuild(f, partial(_named, found, step, symbols[-1])) for f in formulas]
        formulas.append(principal_power(found.key.expression, step))
    definitions, ordered = list(zip(symbols, formulas[1:])), []
    while definitions:
        first = next(
            k for k, (s, _) in enumerate(definitions) if not any(v.has(s) for _, v in definitions)
        )
        ordered.append(definitions.pop(first))
    return formulas[0], ordered
