"""The parts of an expression, and what can be read from its structure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all its parts."""
    yield expression
    for operand in expression.operands():
        yield from subexpressions(operand)


def as_fraction(value: Expression) -> Element:
    """A symbolic constant as a rational number, or ``None``."""
    value = SR(value).expand()
    return QQ(value) if value.is_numeric() and value.pyobject() in QQ else None


def shortest(forms: Sequence[Expression]) -> Expression:
    """The first of the shortest."""
    return min(map(SR, forms), key=lambda form: len(str(form)))
