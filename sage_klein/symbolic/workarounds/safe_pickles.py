"""
Repairs without which a saved formula crashes Sage when it is loaded.

Sage cannot read an empty list of parameters back. So a formula that has one is saved with a
placeholder in that list, and names :func:`without_marks`, which must stay importable. Any other
formula is saved in Sage's usual way.

A file from another version of Sage brings its own copy of the field of ``I``. Sage fails when it
compares or adds formulas from the two fields, so the loaded numbers are moved into ours.

A loaded ``function('f')`` has gained a fixed number of arguments, and so differs from the user's.
It is made anew.
"""

from __future__ import annotations

import copyreg
from typing import Any

from sage.rings.number_field.number_field_element_quadratic import NumberFieldElement_quadratic
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction, function
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..branches.rebuilding import rebuild
from ..symbols import name_of, private_symbol
from ..trees import subexpressions
from .call_classes import call_classes

_PLACEHOLDER = "no_parameter_"


def _is_empty(part: Expression) -> bool:
    """Return whether a part of an expression is an empty list of parameters."""
    return part.operator() is tuple and not part.operands()


def _in_our_field(part: Expression) -> Expression | None:
    """
    Return a Gaussian rational from a foreign copy of the field of ``I`` in terms of this Sage's
    ``I``, and ``None`` for any other part of an expression.
    """
    z = part.pyobject() if part.is_numeric() else None
    if not isinstance(z, NumberFieldElement_quadratic) or z.parent() is SR(I).pyobject().parent():
        return None
    return z.real() + z.imag() * SR(I) if z.parent().polynomial().list() == [1, 0, 1] else None


def _with_users_function(part: Expression) -> Expression | None:
    """
    Return a call of a loaded arbitrary function, or of its derivative, with ``function(name)`` in
    its place; and ``None`` for any other part of an expression.
    """
    called = part.operator()
    is_derivative = isinstance(called, FDerivativeOperator)
    loaded = called.function() if is_derivative else called
    if not isinstance(loaded, SymbolicFunction):
        return None
    _, name, _, latex_name, conversions, _, methods = loaded.__getstate__()
    if conversions or any(methods):
        return None
    # Sage 9.5 loads the names as bytes.
    name, latex_name = (s.decode() if isinstance(s, bytes) else s for s in (name, latex_name))
    own = function(name, latex_name=latex_name)
    own = FDerivativeOperator(own, called.parameter_set()) if is_derivative else own
    return own(*part.operands())


def with_our_own_objects(loaded: Any) -> Any:
    """
    Return an unpickled formula, or nested lists, tuples and dictionaries of formulas, with the
    running Sage's ``I`` and arbitrary functions in place of the pickle's own copies. Other objects
    are unchanged.
    """
    if isinstance(loaded, dict):
        return {key: with_our_own_objects(value) for key, value in loaded.items()}
    if type(loaded) in (list, tuple):
        return type(loaded)(map(with_our_own_objects, loaded))
    if not isinstance(loaded, Expression):
        return loaded
    return rebuild(rebuild(loaded, _in_our_field), _with_users_function)


def without_marks(formula: Expression) -> Expression:
    """
    Return a loaded formula with an empty list of parameters again for each placeholder that was
    saved in it.
    """

    def emptied(part: Expression) -> Expression | None:
        """Return an empty list of parameters for a list with the placeholder, and else ``None``."""
        has_placeholder = part.operator() is tuple and _PLACEHOLDER in map(
            name_of, part.variables()
        )
        return SR._force_pyobject(()) if has_placeholder else None

    return rebuild(with_our_own_objects(formula), emptied)


def _reduce(formula: Expression) -> Any:
    """
    Return the data by which ``pickle`` saves a formula, with a placeholder in each empty list of
    parameters.
    """
    if not any(map(_is_empty, subexpressions(formula))):
        return formula.__reduce_ex__(2)
    filler = SR._force_pyobject((private_symbol(_PLACEHOLDER),))
    return without_marks, (rebuild(formula, lambda part: filler if _is_empty(part) else None),)


def make_empty_lists_storable() -> None:
    """
    Register with ``pickle`` the way to save formulas that have an empty list of parameters, such as
    a 0F1.

    EXAMPLES::

        sage: import sage_klein
        sage: loads(dumps(1 + hypergeometric([], [2], x)))
        hypergeometric((), (2,), x) + 1
    """
    for formula_class in (Expression, *call_classes()):
        copyreg.pickle(formula_class, _reduce)
