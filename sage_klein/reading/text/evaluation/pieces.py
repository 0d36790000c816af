"""The syntax trees of piecewise definitions, whose pieces each system arranges differently."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ....errors import InputError, LimitError
from ....symbolic.syntax_tree import Node, call, number
from .steps import comparison, conjunction, disjunction, first_true, negation

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("And", "Or", "Not")
MAX_PIECES = 100
_TRUE = number(1)
Evaluate = Callable[[Node], Expression]


def _pairs(name: str, entries: Sequence[Node]) -> list[tuple[Node, Node]]:
    """Return the ``entries`` of a call of ``name`` as pairs. Each must be a list of two."""
    if any(entry.kind != "list" or len(entry.parts) != 2 for entry in entries):
        raise InputError(f"each piece of {name} must have one value and one condition")
    return [(entry.parts[0], entry.parts[1]) for entry in entries]


def _pieces(name: str, arguments: Sequence[Node], variable: Node) -> list[tuple[Node, Node]]:
    """Return the pairs (condition, value) in the ``arguments`` of a piecewise definition."""
    if not arguments:
        raise InputError(f"{name} has no pieces")
    first, *others = arguments
    if name == "Piecewise":
        is_mathematica = first.kind == "list" and all(p.kind == "list" for p in first.parts)
        if is_mathematica and len(others) < 2:
            return [(c, v) for v, c in _pairs(name, first.parts)] + [(_TRUE, v) for v in others]
        return [(c, v) for v, c in _pairs(name, arguments)]
    if name == "cases":
        return _pairs(name, first.parts if first.kind == "list" and not others else arguments)
    if name == "piecewise" and first.kind == "list":  # Sage's, with an interval for each piece
        if not first.parts:
            raise InputError("piecewise has no pieces")
        x = others[0].parts[-1] if others and others[0].parts else next(iter(others), variable)
        domains, values = zip(*_pairs(name, first.parts))
        inside = (call("And", call("<", a, x), call("<", x, b)) for a, b in _pairs(name, domains))
        return list(zip(inside, values))
    default = [(_TRUE, arguments[-1])] if len(arguments) % 2 else []
    return [*zip(arguments[::2], arguments[1::2]), *default]


def _indicator(condition: Node, evaluate: Evaluate) -> Expression:
    """Return the indicator of the syntax tree of a ``condition``."""
    label, parts = condition.label, condition.parts
    if condition in (_TRUE, number(0)):
        return SR(label)
    if condition.kind == "equation" or (label in (*COMPARISONS, "Ne") and len(parts) == 2):
        return comparison({None: "==", "Ne": "!="}.get(label, label), *map(evaluate, parts))
    if label not in CONNECTIVES or not parts:
        raise InputError("a piecewise definition needs a condition such as t < 1 for each piece")
    indicators = [_indicator(part, evaluate) for part in parts]
    if label == "And":
        return conjunction(indicators)
    return disjunction(indicators) if label == "Or" else negation(conjunction(indicators))


def piecewise_value(
    name: str, arguments: Sequence[Node], variable: str, evaluate: Evaluate
) -> Expression:
    """
    Return in Heaviside's functions the piecewise definition that is a call of ``name`` with the
    syntax trees ``arguments``. ``evaluate`` gives the value of a formula in the ``variable``.
    """
    if len(pieces := _pieces(name, arguments, Node("name", variable))) > MAX_PIECES:
        raise LimitError(f"a piecewise definition may have at most {MAX_PIECES} pieces")
    return first_true((_indicator(c, evaluate), evaluate(value)) for c, value in pieces)
