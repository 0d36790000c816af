"""
Giving a formula with steps a value at their points, where Sage leaves ``heaviside`` undefined.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sage.functions.generalized import heaviside, unit_step
from sage.symbolic.expression import Expression

from ..branches.rebuilding import if_defined, rebuild
from ..trees import as_fraction, calls_of


def _lacks_value(formula: Expression, x: Expression, point: Expression) -> bool:
    """
    Return whether ``heaviside(0)`` remains when a point is substituted, exactly or as a float.
    """
    for own in (point, point.n()) if as_fraction(point) is not None else (point,):
        value = if_defined(partial(formula.subs, {x: own}))
        calls = () if value is None else calls_of(value, heaviside)
        if any(call.operands()[0].is_trivial_zero() for call in calls):
            return True
    return False


def with_values_at_steps(
    formula: Expression, x: Expression, points: Sequence[Expression]
) -> Expression:
    """
    Return a formula unchanged if it has a value at each of some points, and else with ``unit_step``
    in place of each ``heaviside(x - p)`` and ``heaviside(p - x)``. Its value at a step is then the
    limit from the right.

    EXAMPLES::

        sage: from sage_klein.symbolic.steps.corners import with_values_at_steps
        sage: with_values_at_steps(x*heaviside(x), x, [SR(0)])
        x*heaviside(x)
        sage: with_values_at_steps(e^x*heaviside(-x) + heaviside(x), x, [SR(0)])
        -(unit_step(x) - 1)*e^x + unit_step(x)
    """

    def replacement(part: Expression) -> Expression | None:
        """Return ``unit_step`` for a step in x, and ``None`` for any other part."""
        if part.operator() != heaviside or not part.has(x):
            return None
        (u,) = part.operands()
        return 1 - unit_step(-u) if u.derivative(x).is_negative() else unit_step(u)

    is_needed = any(_lacks_value(formula, x, point) for point in points)
    return rebuild(formula, replacement) if is_needed else formula
