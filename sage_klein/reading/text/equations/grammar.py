"""
The grammar of a differential equation, which adds the conditions of piecewise definitions::

    disjunction = conjunction ("or" | "||" | "|") ...
    conjunction = negation ("and" | "&&" | "&") ...
    negation    = ("not" | "~" | "!") negation | sum ("<" | "<=" | "=" | "!=" | ...) ...
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ....errors import InputError, warn_user
from ....symbolic.syntax_tree import Node, call, number
from ..evaluation.pieces import COMPARISONS, CONNECTIVES
from ..evaluation.symbolic import DERIVATIVE_AT, OF_A_COEFFICIENT
from ..grammar import Parser
from ..names import GREEK, NAME, PIECEWISE, STEPS, USUAL_VARIABLES, Unknowns
from ..tokens import CLOSING, step_or_product
from ..tree import check_nesting

_TRUTH = {"True": 1, "true": 1, "otherwise": 1, "False": 0, "false": 0}
_SIGNS = {**{sign: sign for sign in COMPARISONS}, "=": "==", "<>": "!="}
_WRITTEN_VARIABLE = re.compile(rf"'\( ?({NAME}) ?\)|\bdiff\( ?{NAME}(?:\(\w+\))?, ?({NAME})")


class EquationParser(Parser):
    """
    The parser for a differential equation, whose right side may have steps, piecewise definitions
    and functions that are not specified.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.grammar import EquationParser
        sage: tree = EquationParser('piecewise(0 < t <= 1, t)', 'y').parse_all()
        sage: tree.parts[0].label, [part.label for part in tree.parts[0].parts]
        ('And', ['<', '<='])
    """

    def __init__(
        self,
        text: str,
        unknown: Unknowns,
        is_at_points: bool = False,
        factors: Collection[str] = (),
        *,
        stated: Collection[str] = (),
        is_printed: bool = False,
    ) -> None:
        """
        Prepare to parse a plain ``text``, as ``Parser`` does. The user has ``stated`` these names
        for the variable, and a text that ``is_printed`` by the package writes every ``*``.
        """
        super().__init__(text, unknown, is_at_points, factors)
        written = {name for names in _WRITTEN_VARIABLE.findall(text) for name in names if name}
        self._variables = {*USUAL_VARIABLES, *stated, *written}
        self._is_printed = is_printed
        self._has_conditions = False  # whether the tokens are in a piecewise definition
        self._end_of_condition = -1  # the index after the last condition in brackets

    def _is_at_the_variable(self) -> bool:
        """Return whether the variable in brackets comes next, with no space before it."""
        is_variable = self.peek(1) in self._variables and self.peek(1) not in self.unknowns
        return self.is_at_a_variable() and is_variable and not self._is_spaced[self.index]

    def is_factor(self, name: str) -> bool:
        """
        Return whether ``name`` multiplies the bracket that comes next. In a system, a letter does
        if the bracket is a sum of unknowns, as in ``K(x - y)``.
        """
        inside, outer = self.bracket_contents()
        if self._is_printed and name not in self.unknowns:
            return False
        if (
            name in ("x", "X")
            and name not in (*self.unknowns, *inside)
            and self._is_at_the_variable()
        ):
            if self._is_applied:
                return False
            raise _function_or_product(name, self.peek(1))
        is_letter = re.fullmatch(r"(?![fgFGH]$)[A-Za-z](?:_\w+|[0-9]+)?", name) or name in GREEK
        is_sum = outer & {"+", "-"} and "," not in outer and self.peek() == "("
        if is_letter and is_sum and len(self.unknowns) > 1 and inside & set(self.unknowns):
            return name not in self.unknowns or not self._is_applied
        is_unusual = inside & self._variables and not inside & set(USUAL_VARIABLES)
        if is_sum and is_unusual and name not in self._factors and self.may_be_a_step(name):
            raise step_or_product(name)
        is_product = super().is_factor(name)
        if is_product and name in self.unknowns and self._is_at_a_shift():
            warn_user(
                f"{name}(...) is read as the product {name}*(...); equations with a delay are not "
                "solved"
            )
        return is_product

    def _is_at_a_shift(self) -> bool:
        """Return whether a bracket such as ``(t - 1)`` comes next, with no space before it."""
        is_shift = self.peek(1) in self._variables and self.peek(2) == "-" and self.peek(4) == ")"
        return is_shift and self.peek(1) not in self.unknowns and not self._is_spaced[self.index]

    def is_step_a_factor(self, name: str) -> bool:
        """Return ``False``, so that ``u(t - 1)`` is a call until the whole equation is known."""
        return False

    def _after_name(self, name: str, depth: int) -> Node:
        """Parse what starts with ``name``, which may also be a derivative such as ``f'(2x)``."""
        if self._has_conditions and name in _TRUTH:
            return number(_TRUTH[name])
        if name == "I" and name not in self.unknowns and self._is_at_the_variable():
            raise _function_or_product(name, self.peek(1))
        order = next(k for k in range(len(self.tokens)) if self.peek(k) != "'")
        if order and self.peek(order) in CLOSING and not self.is_at_points:
            is_argument = self._is_applied and not self._is_spaced[self.index + order]
            if name not in self.unknowns or (is_argument and len(self.unknowns) > 1):
                self.index += order
                return self._derivative(call(name, *self._bracketed(depth)[0]), number(order))
        return super()._after_name(name, depth)

    def _derivative(self, function: Node, order: Node) -> Node:
        """Return the syntax tree of the derivative of a ``function`` by its one argument."""
        if function.label in self.unknowns or self.is_at_points:
            return call("prime", function, order)
        if len(function.parts) != 1:
            raise InputError(f"the derivative of {function.label} must have one argument")
        is_at_name = function.parts[0].kind == "name"
        return call(OF_A_COEFFICIENT if is_at_name else DERIVATIVE_AT, function, order)

    def _derivative_at(self, order: Node, depth: int) -> Node:
        """Parse the ``(f)(x)`` after an operator such as Maple's ``D``, for any function f."""
        if self.is_at_a_variable() and self.peek(1) in STEPS:
            name, self.index = self.peek(1), self.index + 3
            return self._derivative(call(name, *self._bracketed(depth)[0]), order)
        return self._derivative(*super()._derivative_at(order, depth).parts)

    def _call(self, name: str, depth: int) -> Node:
        """Parse the arguments of the function ``name``, which may be a piecewise definition."""
        outer, self._has_conditions = (
            self._has_conditions,
            self._has_conditions or name in PIECEWISE,
        )
        node = super()._call(name, depth)
        self._has_conditions = outer
        if name in PIECEWISE and node.parts and node.parts[-1].parts[:1] == (Node("name", "var"),):
            return call(name, *node.parts[:-1], node.parts[-1].parts[1])  # Sage's var=t
        return node

    def _primary(self, depth: int) -> Node:
        """Parse an operand, and note where it ends if it is a condition in brackets."""
        node = super()._primary(depth)
        if node.kind == "equation" or node.label in (*COMPARISONS, *CONNECTIVES, "Ne"):
            self._end_of_condition = self.index
        return node

    def starts_a_factor(self) -> bool:
        """Return whether the next token starts a factor, and does not join two conditions."""
        is_or = self.peek() == "or" or (self.peek(), self.peek(1)) == ("|", "|")
        if self._has_conditions and (is_or or self.index == self._end_of_condition):
            return False
        return super().starts_a_factor()

    def _equation(self, depth: int) -> Node:
        """Parse an equation, or inside a piecewise definition a condition or a value."""
        if not self._has_conditions:
            return super()._equation(depth)
        alternatives = [[self._negation(depth)]]
        while symbol := self.take("or", "|", "and", "&"):
            self.take(symbol)
            if symbol in ("or", "|"):
                alternatives.append([])
            alternatives[-1].append(self._negation(depth))
        return _connected("Or", [_connected("And", conditions) for conditions in alternatives])

    def _negation(self, depth: int) -> Node:
        """Parse a sum, a chain of comparisons such as ``0 <= t < 1``, or its negation."""
        check_nesting(depth)
        if self.take("not", "~", "!"):
            return call("Not", self._negation(depth + 1))
        left, comparisons = self._sum(depth), []
        while self.peek() in _SIGNS or self.peek() + self.peek(1) in _SIGNS:
            width = 2 if self.peek() + self.peek(1) in _SIGNS else 1
            sign = _SIGNS["".join(map(self.peek, range(width)))]
            self.index += width
            comparisons.append(call(sign, left, left := self._sum(depth)))
        return _connected("And", comparisons or [left])


def _connected(connective: str, conditions: list[Node]) -> Node:
    """Return the syntax tree of ``conditions`` joined by a ``connective``, or the only one."""
    return call(connective, *conditions) if len(conditions) > 1 else conditions[0]


def _function_or_product(name: str, variable: str) -> InputError:
    """Return the error for ``I(t)`` or ``x(t)``, whose letter usually multiplies a bracket."""
    return InputError(
        f"{name}({variable}) may be a function or a product; write f({variable}) or "
        f"{name}*{variable}"
    )
