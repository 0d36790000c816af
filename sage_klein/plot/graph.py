"""The graph of a real function, from Arb's values, as Sage's own fail on many formulas."""

from __future__ import annotations

import math
from collections.abc import Callable

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression

from ..algebra.rings import Element
from ..errors import InputError
from ..symbolic.balls import Enclosures, is_finite
from ..symbolic.held import free_variables


def graph(
    formula: Expression, holds: Callable[[float], bool], *arguments: Element, **options: Element
) -> Element:
    """With the arguments of Sage's ``plot``. It has gaps where the value is not real."""
    from sage.plot.plot import plot  # slow to import

    names, field = sorted(free_variables(formula)), ComplexBallField(128)
    if len(names) > 1:
        raise InputError(f"a graph needs one variable, not {', '.join(names)}; give values first")

    def value(point: float) -> float:
        ball = Enclosures(field, dict.fromkeys(names, field(point)))(formula)
        is_real = is_finite(ball) and ball.imag().contains_zero()
        return float(ball.real().mid()) if is_real and holds(point) else math.nan

    return plot(value, *arguments, **options)
