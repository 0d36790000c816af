"""
Reading the right side of a differential equation, with Heaviside's functions in place of the
piecewise definitions of Sage and SymPy.
"""

from __future__ import annotations

import operator

from sage.functions.other import cases
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..errors import InputError, brief
from ..symbolic.branches.powers import principal_power
from ..symbolic.branches.rebuilding import principal_call
from ..symbolic.trees import subexpressions
from .coefficients import read_exactly
from .foreign import is_instance_of
from .numbers import read_privately, unwrapped
from .text.equations.forcing import right_side_in
from .text.evaluation.steps import (
    comparison,
    conjunction,
    disjunction,
    first_true,
    negation,
    step_function,
)
from .text.tree import quoting

_SIGNS = {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
    operator.ne: "!=",
}
_SYMPY_STEPS = ("Heaviside", "DiracDelta", "SingularityFunction", "Max", "Min", "sign")
_WHAT = "the right side"


def _part(given: Element) -> Expression:
    """Return a value or an argument inside a piecewise definition, in private symbols."""
    return read_privately(with_steps(given), _WHAT)


def _sympy_indicator(condition: Element) -> Expression:
    """Return the indicator of a ``condition`` of SymPy."""
    kind = type(condition).__name__
    if kind in ("BooleanTrue", "BooleanFalse"):
        return SR(int(bool(condition)))
    if condition.is_Relational:
        return comparison(condition.rel_op, *map(_part, condition.args))
    if kind == "ITE":
        return _sympy_indicator(condition.to_nnf())
    if kind not in ("And", "Or", "Not"):
        raise InputError(f"the condition {brief(condition)} must be made of inequalities")
    parts = list(map(_sympy_indicator, condition.args))
    if kind == "Not":
        return negation(parts[0])
    return conjunction(parts) if kind == "And" else disjunction(parts)


def _sympy_with_steps(value: Element) -> Element:
    """
    Return SymPy's ``value`` with each step, impulse and piecewise definition replaced by a call
    that converts properly. Sage's own conversion drops the order of ``DiracDelta(x, 1)``.
    """
    import sympy  # loaded already

    def replacement(part: Element) -> Element:
        """Return a SymPy call in the symbols of ``part``, which Sage converts to its value."""
        if (name := type(part).__name__) == "Piecewise":
            own = first_true((_sympy_indicator(c), _part(v)) for v, c in part.args)
        else:
            arguments = part.args[:1] if name == "Heaviside" else part.args  # not its value at 0
            own = step_function(name, list(map(_part, arguments)))
        converted = type("Converted", (sympy.Function,), {"_sage_": lambda _: own})
        return converted(*part.free_symbols, 0)

    calls = value.atoms(*(getattr(sympy, name) for name in (*_SYMPY_STEPS, "Piecewise")))
    return value.xreplace({part: replacement(part) for part in calls})


def _is_piecewise(part: Expression) -> bool:
    """Return whether an expression is a call of Sage's ``piecewise`` or ``cases``."""
    return part.operator() == cases or is_instance_of(part.operator(), "sage", "PiecewiseFunction")


def _sage_indicator(condition: Expression) -> Expression:
    """Return the indicator of a ``condition`` in Sage's ``cases``."""
    if condition.is_relational():
        return comparison(_SIGNS[condition.operator()], *map(_part, condition.operands()))
    if not condition.is_numeric():
        raise InputError(f"the condition {brief(condition)} must be an inequality")
    return SR(int(not condition.is_trivial_zero()))


def _sage_with_steps(value: Expression) -> Expression:
    """Return Sage's ``value`` with Heaviside's functions for its piecewise definitions."""
    if not any(map(_is_piecewise, subexpressions(value))):
        return value
    function, operands = value.operator(), value.operands()
    if function == cases:
        pairs = (pair.operands() for pair in operands[0].operands())
        return first_true((_sage_indicator(c), _part(v)) for c, v in pairs)
    if _is_piecewise(value):
        x = _part(operands[1])
        return first_true(
            (conjunction([comparison("<", _part(a), x), comparison("<", x, _part(b))]), _part(v))
            for domain, v in value.items()
            for a, b in ((interval.lower(), interval.upper()) for interval in domain)
        )
    parts = list(map(_sage_with_steps, operands))
    if value.is_relational():
        return function(*parts)
    return principal_power(*parts) if function is operator.pow else principal_call(function, parts)


def with_steps(given: Element) -> Element:
    """
    Return the user's equation or right side as :func:`unwrapped` does, but with Heaviside's
    functions in place of piecewise definitions.

    EXAMPLES::

        sage: from sage_klein.reading.right_sides import with_steps
        sage: with_steps(cases([(x < 1, 0), (True, 2)]))
        2*heaviside(x - 1)
    """
    if is_instance_of(given, "sympy", "Basic"):
        given = _sympy_with_steps(given)
    value = unwrapped(given)
    return _sage_with_steps(value) if isinstance(value, Expression) else value


def read_right_side(given: Element, variable: str | None = None) -> Expression:
    """
    Return the user's right side, for an equation in the ``variable`` of this name, as an exact
    expression in the package's own symbols.

    EXAMPLES::

        sage: from sage_klein.reading.right_sides import read_right_side
        sage: read_right_side('piecewise(t < 1, 0, f(t))', 't')
        f(t)*heaviside(t - 1)
    """
    if isinstance(given, str):
        with quoting(given):
            given = right_side_in(given, variable)
    if (right := read_exactly(with_steps(given), _WHAT)).is_relational() or right.is_infinity():
        raise InputError(f"{_WHAT} must be an expression that is finite, not {brief(right)}")
    return right
