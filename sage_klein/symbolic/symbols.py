"""
Private symbols, which print like the user's but carry none of the user's assumptions.

After ``assume(x < 0)`` Sage itself turns ``sqrt(x^2)`` into ``-x``. So a question is moved to
private symbols as it comes in, and its answer is moved back as it leaves.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import lru_cache
from zlib import crc32

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import parameter_names
from ..algebra.rings import Parent

_MEANINGS: dict[str, Expression] = {}  # of the named constants; an entry never changes


def new_symbol(name: str, latex_name: str | None = None) -> Expression:
    """A symbol that prints as the name, and differs from every other symbol."""
    users = SR.symbols.pop(name, None)
    try:
        return SR.symbol(name, latex_name=latex_name)
    finally:
        SR.symbols.pop(name, None)
        if users is not None:
            SR.symbols[name] = users


@lru_cache(maxsize=None)
def private_symbol(name: str) -> Expression:
    """
    The one private symbol of this name.

    EXAMPLES::

        sage: from sage_klein.symbolic.symbols import private_symbol
        sage: assume(x < 0)
        sage: sqrt(x^2), sqrt(private_symbol('x')^2)
        (-x, sqrt(x^2))
        sage: forget()
    """
    return new_symbol(name)


def name_of(symbol: Expression) -> str:
    """The name of a symbol, which is also that of its generator in a polynomial ring."""
    return repr(symbol)


def names_in(*expressions: Expression) -> set[str]:
    """The names of all symbols in the expressions."""
    return {name_of(symbol) for expression in expressions for symbol in expression.variables()}


def unused_name(name: str, taken: Collection[str]) -> str:
    """The name, with as many underscores after it as make it new."""
    while name in taken:
        name += "_"
    return name


def unused_symbol(name: str, *expressions: Expression) -> Expression:
    """A private symbol whose name occurs in none of the expressions."""
    return private_symbol(unused_name(name, names_in(*expressions)))


def _renamed(expression: Expression, symbol: Callable[[str], Expression]) -> Expression:
    pairs = ((old, symbol(name_of(old))) for old in expression.variables())
    changes = {old: new for old, new in pairs if not old.is_trivially_equal(new)}
    return expression.subs(changes) if changes else expression


def privately(expression: Expression) -> Expression:
    """The expression in private symbols."""
    return _renamed(expression, private_symbol)


def publicly(expression: Expression) -> Expression:
    """The expression in the user's symbols, where Sage applies the user's assumptions to it."""
    return _renamed(expression, SR.symbol)


def for_display(expression: Expression) -> Expression:
    """In the user's symbols, for their LaTeX names, unless an assumption would rewrite it."""
    has_assumptions = any(SR.symbol(name).is_real() for name in names_in(expression))
    return expression if has_assumptions else publicly(expression)


def name_for(constant: Expression) -> str:
    """
    The name under which a symbol, or a constant such as pi, is a parameter of a field.

    Exact arithmetic treats it as any other parameter, and :func:`meaning_of` writes it back.
    """
    if constant.is_symbol():
        return name_of(constant)
    # The print only seeds a name that is the same in every process; the loop tells values apart.
    name = f"constant_{crc32(repr(constant).encode())}"
    while not _MEANINGS.setdefault(name, constant).is_trivially_equal(constant):
        name += "_"
    return name


def meaning_of(name: str) -> Expression:
    """What a parameter of a field stands for: a named constant, or else its private symbol."""
    return _MEANINGS[name] if name in _MEANINGS else private_symbol(name)


def named_constants_of(field: Parent) -> dict[str, Expression]:
    """The parameters of a field that are no symbols, with their meanings."""
    return {name: _MEANINGS[name] for name in parameter_names(field) if name in _MEANINGS}


def symbols_of(field: Parent) -> set[str]:
    """The names of the symbols that a formula over the field has."""
    return names_in(*map(meaning_of, parameter_names(field)))
