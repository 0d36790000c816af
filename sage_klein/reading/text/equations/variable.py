"""Deciding which of the names in a differential equation is its independent variable."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ....errors import InputError
from ....symbolic.symbols import name_of, names_in, private_symbol
from ....symbolic.syntax_tree import Node
from ....symbolic.trees import as_integer_power, factors_of, subexpressions
from ..evaluation.symbolic import Unknown, symbolic_value
from ..names import ANGLES, DERIVATIVES, ELEMENTARY, USUAL_VARIABLES, Unknowns, names_of

_OTHER_VARIABLES = {*USUAL_VARIABLES, "X"} - {"x"}
POSSIBLE_VARIABLES = {*_OTHER_VARIABLES, "r", "s", "u", "rho", "xi", "tau"}
# These physical constants often multiply the highest derivative, and are never the variable.
_MASSES = ("m", "M", "L", "EI")


def usual_variable(names: list[str]) -> str | None:
    """
    Return the one of ``names`` that is the variable by convention: x if it occurs, or else the only
    one of t, z and X. Return ``None`` if there is no such name.
    """
    usual = [name for name in names if name in _OTHER_VARIABLES]
    return "x" if "x" in names else usual[0] if len(usual) == 1 else None


def only_variable(names: Iterable[str | None]) -> str | None:
    """
    Return the one name that all ``names`` other than ``None`` give to the variable, or ``None`` if
    there is none. Raise ``InputError`` if they differ.
    """
    if len(found := sorted(set(filter(None, names)))) > 1:
        raise InputError(f"it has the variables {', '.join(found)}, but needs one")
    return found[0] if found else None


def written_variables(tree: Node, unknown: Unknowns) -> set[str]:
    """
    Return the names that the syntax ``tree`` of an equation uses as the argument of the function
    ``unknown``, as in ``y(x)``, or as the variable of a derivative, as in ``diff(y, x)``.
    """
    found: set[str] = set()
    for node in tree.walk():
        is_unknown = node.label in names_of(unknown)
        if node.kind == "call" and (is_unknown or node.label in DERIVATIVES):
            parts = node.parts if is_unknown else node.parts[1:]
            if is_unknown and len(names_of(unknown)) > 1 and [p.kind for p in parts] != ["name"]:
                continue  # A shifted argument is refused later, with a better message.
            found.update(name for part in parts for name in part.names())
    return found


def _has_angle(tree: Node) -> bool:
    """
    Return whether the syntax ``tree`` has theta or phi in the argument of an elementary function.
    """
    calls = (node for node in tree.walk() if node.kind == "call" and node.label in ELEMENTARY)
    return any(set(node.names()) & set(ANGLES) for node in calls)


def _is_ambiguous(tree: Node, unknown: Unknown) -> bool:
    """
    Return whether a name in the syntax ``tree`` of an equation for ``unknown`` might be meant as
    the variable, so that it is unsafe to assume the default one.

    In ``y'' + k^2 y`` the name k is a parameter, but ``r^2 y'' = 2 y`` may be meant in the variable
    r.
    """
    (name,) = unknown.functions
    names = [other for other in tree.names() if other != name]
    if set(names) & POSSIBLE_VARIABLES:
        return True
    terms = [node for node in tree.walk() if node.kind == "product" and node.degree(name)]
    if any(map(_has_angle, [tree] if len(names) == 1 else terms)):  # as in Mathieu's equation
        return True
    if len(names) != 1 or names[0] in _MASSES:
        return False
    leading = _leading_coefficient(symbolic_value(tree, unknown, private_symbol))
    return bool(leading.has(private_symbol(names[0])))


def _leading_coefficient(equation: Expression) -> Expression:
    """Return the coefficient of the highest derivative in an ``equation``, or 1 if it has none."""
    side = equation.lhs() - equation.rhs() if equation.is_relational() else equation
    found = [p for p in subexpressions(side) if isinstance(p.operator(), FDerivativeOperator)]
    highest = max(found, key=lambda part: len(part.operator().parameter_set()), default=None)
    return SR.one() if highest is None else side.coefficient(highest)


def _ambiguity(names: Iterable[str]) -> InputError:
    """Return the error which asks the user which of these ``names`` is the variable."""
    choices = ", ".join(dict.fromkeys(names))
    return InputError(f"say which of {choices} is the variable, with variable=")


def variable_of(tree: Node, unknown: str, stated: Collection[str], hint: str | None) -> str:
    """
    Return the name of the independent variable in the syntax ``tree`` of an equation for the
    function ``unknown``, given the names ``stated`` by the user and a ``hint`` from the notation.

    A variable that is stated, or written as in ``y(t)``, comes first. Next comes the hint, unless x
    occurs and the hint does not; then a usual name that occurs; and last x, or t if x is the
    unknown. If the choice is ambiguous, ``InputError`` is raised.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import parse_plain
        sage: from sage_klein.reading.text.equations.variable import variable_of
        sage: [variable_of(parse_plain(s, 'y'), 'y', [], None) for s in ("y' = t*y", "y' = k*y")]
        ['t', 'x']
    """
    if written := only_variable([*stated, *written_variables(tree, unknown)]):
        return written
    names = [name for name in tree.names() if name != unknown]
    if hint not in (None, unknown) and (hint in names or "x" not in names):
        return str(hint)
    if (usual := usual_variable(names)) is not None:
        return usual
    default = "t" if unknown == "x" else "x"
    if _is_ambiguous(tree, Unknown(unknown, default)):
        raise _ambiguity([*names, default])
    return default


def _singular_factors(formulas: Sequence[Expression]) -> list[Expression]:
    """
    Return those factors of the denominators and leading coefficients in the equations or
    coefficients ``formulas`` that have exactly one symbol.
    """
    powers = (p for f in formulas for p in subexpressions(f) if p.operator() is operator.pow)
    divisors = [p.operands()[0] for p in powers if p.operands()[1].is_negative()]
    products = [*divisors, *map(_leading_coefficient, formulas)]
    factors = (as_integer_power(f)[0] for product in products for f in factors_of(product))
    return [factor for factor in factors if len(factor.variables()) == 1]


def variable_of_system(
    names: Sequence[str],
    unknowns: Collection[str],
    hint: str | None,
    formulas: Callable[[str], Sequence[Expression]],
) -> str:
    """
    Return the name of the variable of a system that does not state it, given the ``names`` in it
    other than the ``unknowns``, and a ``hint`` from the notation. ``formulas`` returns its
    equations or coefficients for a provisional name of the variable.

    The rules are those of :func:`variable_of`. Moreover, a sole name m is the variable if the
    system is singular both at m = 0 and at another number.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.variable import variable_of_system
        sage: m = var('m')
        sage: [variable_of_system(['m'], 'KE', None, lambda _: [c]) for c in (1/m, 1/(m - m^2))]
        ['x', 'm']
    """
    default = next(name for name in ("x", "t", "s", "x_") if name not in unknowns)
    if hint is not None and hint not in unknowns and (hint in names or "x" not in names):
        return hint
    if usual := ("t" if default == "t" and "t" in names else usual_variable(list(names))):
        return usual
    possible = POSSIBLE_VARIABLES.intersection(names)
    if possible & _OTHER_VARIABLES:
        raise _ambiguity(names)
    found = formulas(default)
    factors = _singular_factors(found)
    sums = [f for f in factors if f.operator() is add_vararg]
    at_zero = {name_of(f) for f in factors if f.is_symbol()}
    for f in sums:
        if f.is_polynomial(v := f.variables()[0]) and f.subs({v: 0}).is_trivial_zero():
            at_zero.add(name_of(v))
    twice = at_zero & names_in(*sums)
    if len(names) == 1 and twice:
        return names[0]
    arithmetic = (None, add_vararg, mul_vararg, operator.pow, operator.eq)
    calls = [p for f in found for p in subexpressions(f) if p.operator() not in arithmetic]
    in_calls = names_in(*(p for p in calls if default not in names_in(p)))
    leading = names_in(*map(_leading_coefficient, found)).difference(_MASSES)
    is_sole_doubtful = len(names) == 1 and (sums or leading)
    doubtful = twice | in_calls & {*possible, *ANGLES} | (possible if default == "x" else set())
    if doubtful or is_sole_doubtful:
        raise _ambiguity([*names, default])
    return default
