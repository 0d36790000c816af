"""Names for the parts that a formula repeats."""

from __future__ import annotations

import operator
from collections import Counter

from sage.arith.misc import gcd
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..symbolic.held import Binding
from ..symbolic.powers import principal_power, rebuild
from ..symbolic.trees import subexpressions

_NAMES = "tuvwspqr"
_WORTH_A_NAME = 25  # characters saved


def _root_of_base(part: Expression) -> Expression | None:
    """The base of a fractional power."""
    if part.operator() is not operator.pow:
        return None
    exponent = part.operands()[1]
    is_fraction = exponent.is_numeric() and exponent.pyobject() in QQ and not exponent.is_integer()
    return part.operands()[0] if is_fraction else None


def _best_part(formulas: list[Expression]) -> tuple[str, Expression, Expression] | None:
    """The text of a base or a function, its unit power, and the value to be named."""
    counts: Counter[str] = Counter()
    found: dict[str, tuple[Expression, Expression]] = {}
    for part in (part for formula in formulas for part in subexpressions(formula)):
        if (base := _root_of_base(part)) is not None:
            step = gcd(QQ(part.operands()[1]), found.get(f"^{base}", (base, QQ.one()))[1])
            key, found[f"^{base}"] = f"^{base}", (base, step)
        elif hasattr(part.operator(), "name"):
            key, found[str(part)] = str(part), (part, QQ.one())
        else:
            continue
        counts[key] += 1
    saved = {key: (n - 1) * (len(key) + 6) for key, n in counts.items() if len(key) > 4}
    best = max(saved, key=saved.__getitem__, default=None)
    if best is None or saved[best] < _WORTH_A_NAME:
        return None
    return best, found[best][1], principal_power(*found[best])


def with_names(formula: Expression) -> tuple[Expression, list[tuple[Expression, Expression]]]:
    """
    The formula, and the definitions of its names. Each uses only later ones.

    EXAMPLES::

        sage: from sage_klein.writing.naming import with_names
        sage: r = (x^2 + 3*x + 1)^(1/3)
        sage: with_names(sqrt(1 + r) + sqrt(1 - r + r^2))
        (sqrt(t^2 - t + 1) + sqrt(t + 1), [(t, (x^2 + 3*x + 1)^(1/3))])
    """
    formulas = [formula]
    symbols: list[Expression] = []
    if len(str(formula)) < 80 or any(
        isinstance(p.operator(), Binding) for p in subexpressions(formula)
    ):
        return formula, []
    for name in (name for name in _NAMES if name not in map(str, formula.variables())):
        if (best := _best_part(formulas)) is None:
            break
        key, step, value = best
        symbol = SR.symbol(name)

        def named(part: Expression) -> Expression | None:
            base = _root_of_base(part)
            if base is not None and f"^{base}" == key:  # noqa: B023
                return symbol ** (QQ(part.operands()[1]) / step)  # noqa: B023
            return symbol if str(part) == key else None  # noqa: B023

        formulas, symbols = [*(rebuild(f, named) for f in formulas), value], [*symbols, symbol]
    definitions, ordered = list(zip(symbols, formulas[1:])), []
    while definitions:
        first = next(
            k for k, (s, _) in enumerate(definitions) if not any(v.has(s) for _, v in definitions)
        )
        ordered.append(definitions.pop(first))
    return formulas[0], ordered
