"""Shorter forms of an expression, by identities that hold on every branch."""

from __future__ import annotations

import operator
from collections.abc import Iterator

from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg

from .numbers import square_root
from .powers import principal_power, rebuild
from .tower import Tower
from .trees import as_fraction, shortest

_ODD = ("arcsin", "arctan", "arcsinh", "arctanh", "sin", "sinh")


MAX_LENGTH = 6_000  # of an expression that is worth normalising


def shorter_if_expanded(expression: Expression) -> Expression:
    """The expression, multiplied out if terms cancel."""
    return min(expression, expression.expand(), key=lambda form: len(str(form)))


def with_merged_roots(expression: Expression) -> Expression:
    """Sage leaves ``sqrt(2)*sqrt(6)`` as it is, where people write ``2*sqrt(3)``."""

    def is_root(factor: Expression) -> bool:
        parts = factor.operands() if factor.operator() is operator.pow else [factor.parent().zero()]
        return all(p.is_numeric() and p.is_positive() for p in parts) and str(parts[1]) == "1/2"

    def merged(part: Expression) -> Expression | None:
        factors = part.operands() if part.operator() is mul_vararg else []
        radicands = [f.operands()[0].pyobject() for f in factors if is_root(f)]
        if len(radicands) < 2 or not all(n in QQ for n in radicands):
            return None
        return mul_vararg(square_root(prod(radicands)), *(f for f in factors if not is_root(f)))

    return rebuild(expression, merged) if str(expression).count("sqrt(") > 1 else expression


def _forms(expression: Expression) -> Iterator[Expression]:
    tower = Tower([expression])
    function = tower.reduced(tower.value(expression))
    size = sum(len(part.dict()) for part in (function.numerator(), function.denominator()))
    if size > 600:
        return
    yield from tower.written(function)
    if len(tower.generators) <= 6 and (rational := tower.rationalised(function)) != function:
        yield from tower.written(rational)
    for eliminated in tower.eliminations() if size < 60 else ():
        yield from tower.written(tower.reduced(function, eliminated))


def _shortened(expression: Expression) -> Expression:
    forms = [expression]
    try:
        if expression.operator() is not None and len(str(expression)) <= MAX_LENGTH:
            forms += _forms(expression)
    except (OverflowError, ZeroDivisionError):  # a high multiple of an angle, or dependent roots
        pass
    return shortest(list(map(with_merged_roots, forms)))


def shortened(expression: Expression) -> Expression:
    """
    The shortest of a few forms, also under each root and inside each function.

    EXAMPLES::

        sage: from sage_klein.symbolic.shortening import shortened
        sage: shortened((4*x + sqrt(x))/x - 4), shortened((1 - sqrt(1 - 4*x))/(2*x))
        (1/sqrt(x), 2/(sqrt(-4*x + 1) + 1))
    """
    known: dict[str, Expression] = {}

    def once(part: Expression) -> Expression:
        if str(part) not in known:
            known[str(part)] = _shortened(part)
        return known[str(part)]

    def inside(part: Expression) -> Expression | None:
        head, operands = part.operator(), part.operands()
        if head is operator.pow and not operands[1].is_integer():
            return principal_power(once(operands[0]), operands[1])
        if len(operands) != 1 or not hasattr(head, "name"):
            return None
        argument = once(operands[0])
        is_negated = str(head) in _ODD and len(str(-argument)) < len(str(argument))
        forms = [-head(-argument) if is_negated else head(argument)]
        if (
            not argument.variables()
            and (square := as_fraction(argument**2))
            and square > 0 < argument.n()
        ):
            forms.append(head(square_root(square)))  # Sage knows arcsin at this spelling only
        return shortest(forms)

    return _shortened(rebuild(expression, inside))
