"""
Deciding what a letter before a bracket means in a differential equation: a step as in ``u(t - 1)``,
an impulse, a function that is not specified as in ``f(t)``, or a factor.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from sage.symbolic.expression import Expression

from ....errors import InputError, warn_user
from ....symbolic.symbols import private_symbol
from ....symbolic.syntax_tree import Node, call, number
from ..evaluation.symbolic import (
    ARBITRARY,
    DERIVATIVE_AT,
    OF_A_COEFFICIENT,
    Unknown,
    symbolic_value,
)
from ..grammar import negative, with_constants
from ..names import (
    ANY_GREEK,
    CONDITION_WORDS,
    CONSTANTS,
    FUNCTION_NAMES,
    NAME,
    PIECEWISE,
    STEPS,
    USUAL_VARIABLES,
    Unknowns,
    names_of,
)
from ..notations.plain import plain_text
from ..notations.steps import with_plain_steps
from ..notations.words import with_functions_apart
from ..notations.wrappers import without_comments
from ..tokens import STEP_OR_IMPULSE, step_or_product
from ..tree import EULER
from .grammar import EquationParser
from .variable import usual_variable

# A letter with any index, but none of Bessel's functions.
_LETTER = re.compile(rf"(?![JYIK]_?[0-9])(?:{ANY_GREEK}|[A-Za-z])(?:_\w+|[0-9]+)?")
_USUAL_FUNCTION = re.compile(r"(?:[fghFG]|phi)(?:_\w+|[0-9]+)?")
_SHIFTED_STEP = re.compile(r"(u|delta)(?:_?([0-9]+)|_([a-dT]|pi|tau))")
_KNOWN = {*FUNCTION_NAMES, *STEPS, *PIECEWISE, *CONDITION_WORDS, "Subs", "zeta", "Zeta"} - {"U"}


def _is_sum(node: Node) -> bool:
    """Return whether a syntax tree is a sum or starts with a minus sign."""
    return node.kind == "sum" or (node.kind == "product" and _starts_with(node, number(-1)))


def _starts_with(node: Node, first: Node) -> bool:
    """Return whether the leftmost leaf of a syntax tree is ``first``."""
    return _starts_with(node.parts[0], first) if node.parts else node == first


class _Letters:
    """The meanings of the letters that stand before a bracket in the syntax tree of a problem."""

    def __init__(
        self, tree: Node, unknowns: Collection[str], defined: Collection[str], is_printed: bool
    ) -> None:
        """Note how the ``tree`` of equations for the ``unknowns`` uses each letter."""
        self._unknowns, self._defined, self._is_printed = unknowns, defined, is_printed
        self._parameters = set(tree.names())
        calls = [node for node in tree.walk() if node.kind == "call" and len(node.parts) == 1]
        self._shifted = {node.label for node in calls if _is_sum(node.parts[0])}
        self._functions = {node.label for node in calls if node.parts[0].kind == "name"}
        derivatives = (n for n in tree.walk() if n.label in (DERIVATIVE_AT, OF_A_COEFFICIENT))
        self._functions |= {node.parts[0].label for node in derivatives}

    def _has_unknown(self, node: Node) -> bool:
        """Return whether an unknown occurs in a syntax tree."""
        return any(part.label in self._unknowns for part in node.walk())

    def resolved(self, node: Node, is_coefficient: bool = False) -> Node:
        """
        Return a syntax tree with each call of a letter replaced by what it means. The tree
        ``is_coefficient`` if it multiplies an unknown.
        """
        if not node.parts:
            return node
        is_inner = is_coefficient or (node.kind == "product" and self._has_unknown(node))
        node = node._replace(parts=tuple(self.resolved(part, is_inner) for part in node.parts))
        if node.label == DERIVATIVE_AT and node.parts[0].kind != "call":
            raise InputError("a factor has a derivative; write the derivative of a function")
        name = node.label
        if node.kind != "call" or len(node.parts) != 1 or name in _KNOWN or name in self._unknowns:
            return node
        if name in self._defined:
            raise InputError(f"{name} is defined for one argument only; write {name}(...) out")
        if self._is_printed:
            return node._replace(label=ARBITRARY + name)
        is_taken = is_coefficient or name in self._parameters or self._has_unknown(node)
        if STEP_OR_IMPULSE.fullmatch(name) and _is_sum(node.parts[0]):
            return self._with_sum(name, node.parts[0], is_taken)
        return node if is_taken else self._function(name, node.parts[0])

    def _with_sum(self, name: str, argument: Node, is_taken: bool) -> Node:
        """
        Return the tree for a text such as ``u(t - 1)``. It is a product if the letter ``is_taken``
        as a parameter or multiplies an unknown, and else a step or an impulse.
        """
        if is_taken and name[0].islower():
            if not self._has_unknown(argument):
                warn_user(
                    f"{name}(...) is read as the product {name}*(...), since it multiplies an "
                    f"unknown or {name} is a parameter; on a right side, write heaviside(...) for "
                    "a step and dirac_delta(...) for an impulse"
                )
            return Node("product", None, (Node("name", name), argument))
        has_power = any(
            node.kind in ("power", "call") and set(node.names()) & set(USUAL_VARIABLES)
            for node in argument.walk()
        )
        is_like_a_product = has_power or _starts_with(argument, number(1))  # as u(1 - x) is
        is_plain = name in ("H", "Theta", "delta") or (name.isalpha() and not is_like_a_product)
        if is_taken or not is_plain:
            raise step_or_product(name)
        return call("dirac_delta" if name == "delta" else "heaviside", argument)

    def _function(self, name: str, argument: Node) -> Node:
        """
        Return the tree for the letter ``name`` before an ``argument`` on a right side. It stays a
        call of that name, which is refused later, if it has no sure meaning.
        """
        if name == "delta":
            return call("dirac_delta", argument)
        is_step = name in ("u", "U", "theta") and name in self._shifted  # as in u(t) - u(t - 1)
        if name in ("H", "Theta") or is_step:
            return call("heaviside", argument)
        if (shifted := _SHIFTED_STEP.fullmatch(name)) and argument.kind == "name":
            symbol, digits, letter = shifted.groups()
            if len(set(self._unknowns)) > 1 and digits and {"u_1", "u_2"} <= self._functions:
                warn_user(f"{name}(...) is read as a step at {digits}; call an input f_{digits}")
            kind = "constant" if letter in CONSTANTS else "name"
            point = number(int(digits)) if digits else Node(kind, letter)
            shift = Node("sum", None, (argument, negative(point)))
            return call("heaviside" if symbol == "u" else "dirac_delta", shift)
        is_usual = name[0] == "f" if _is_sum(argument) else _USUAL_FUNCTION.fullmatch(name)
        if not (_LETTER.fullmatch(name) and (name in self._functions or is_usual)):
            return call(name, argument)
        if name in ("u", "U", "theta"):
            warn_user(f"{name}(...) is read as an arbitrary function; a step is heaviside(...)")
        return call(ARBITRARY + name, argument)


def with_letters_resolved(
    tree: Node, unknowns: Unknowns, defined: Collection[str] = (), is_printed: bool = False
) -> Node:
    """
    Return the syntax ``tree`` of equations for the ``unknowns`` with steps, impulses, arbitrary
    functions or products in place of the calls of letters. The text has ``defined`` some names,
    and all calls are functions if it ``is_printed`` by the package.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.forcing import right_side_in
        sage: right_side_in("u_2(t) + delta'(t - a)", 't'), right_side_in('F(t)', 't')
        (heaviside(t - 2) + D[0](dirac_delta)(-a + t), F(t))
    """
    return _Letters(tree, names_of(unknowns), defined, is_printed).resolved(tree)


def parameters_defined(definitions: Collection[str]) -> list[str]:
    """Return the letters for steps that the texts ``definitions`` make parameters, as ``u = 2``."""
    found = (re.match(rf"({NAME}) *=", definition) for definition in definitions)
    return [own[1] for own in found if own and STEP_OR_IMPULSE.fullmatch(own[1])]


def right_side_in(text: str, variable: str | None) -> Expression:
    """Return the right side in a ``text``, for an equation in this ``variable``, if known."""
    text = without_comments(text)
    plain = with_functions_apart(with_plain_steps(plain_text(text)))
    tree = EquationParser(plain, None, stated=names_of(variable)).parse_all()
    tree = with_constants(with_letters_resolved(tree, None), text)
    if tree.kind == "list":
        raise InputError("it is a list, but one expression is needed")
    names = [name for name in tree.names() if name != "e"]
    variable = variable or usual_variable(names) or min(names, default="x")
    if not any(node.kind == "list" and EULER in node.parts for node in tree.walk()):
        tree = tree.replaced(EULER, call("exp", number(1)))
    return symbolic_value(tree, Unknown((), variable), private_symbol)
