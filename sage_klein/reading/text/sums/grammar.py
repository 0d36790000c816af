"""
The grammar of formulas for a term, which adds these rules to the one grammar::

    primed     = primary followed by "!" or "!!"
    primary    = sign of summation, followed by a product

The body of a sum takes in later summands only as far as they have its index.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ....errors import InputError
from ....symbolic.syntax_tree import Node, call
from ..grammar import Parser, negative
from ..names import FUNCTION_NAMES, GREEK, NAME, may_be_a_variable
from ..tokens import CLOSING
from ..tree import check_nesting
from .names import PRODUCT, PRODUCT_SIGN, SUM, SUM_SIGN, TERM_FUNCTION_NAMES

_BOUND_INDEX = re.compile(rf"(?:{SUM_SIGN}|{PRODUCT_SIGN}) *\( *({NAME})|, *([a-z]) *,")


def _unbound_names(tree: Node) -> set[str]:
    """Return the names in a parsed tree that no sum or product in it binds."""
    if tree.kind == "name":
        return {tree.label}
    names = [_unbound_names(part) for part in tree.parts]
    if tree.kind == "call" and tree.label in (SUM, PRODUCT) and len(names) == 4:
        return (names[0] - names[1]) | names[2] | names[3]
    return set().union(*names)


class _TermParser(Parser):
    """
    The parser for a formula with factorials and signs of summation.

    EXAMPLES::

        sage: from sage_klein.reading.text.sums.grammar import parse_term_formula as parsed
        sage: parsed('SumSign(k,0,n) k! - k + 1') == parsed('SumOf(k! - k, k, 0, n) + 1')
        True
    """

    def _primed(self, depth: int) -> Node:
        """Parse an operand with any signs of factorials after it, and return its syntax tree."""
        if self.peek() == "[" and self.tokens[self.index - 1] not in ("(", ","):
            raise InputError("a square bracket may round a number; write floor(...) or parentheses")
        node, count = super()._primed(depth), 0
        while self.take("!"):
            count += 1
        if count > 2:
            raise InputError("write a multiple factorial as a product")
        return call("double_factorial" if count == 2 else "factorial", node) if count else node

    def is_factor(self, name: str) -> bool:
        """
        Return whether ``name`` multiplies the bracket that comes next. An index does. A parameter
        does if there is a space or no index in the bracket, since it might name another sequence.
        """
        inside = self.tokens[self.index + 1 : self._closing_index()]
        if name in self._factors:
            return True
        if name in TERM_FUNCTION_NAMES or name in self.unknowns or not may_be_a_variable(name):
            return False
        is_letter = re.fullmatch("[a-z](_?[0-9]+)?", name) is not None or name in GREEK
        if not is_letter or name in FUNCTION_NAMES or len(inside) == 1:
            return False
        is_spaced = self._is_spaced[self.index] and self.peek() == "("
        return is_spaced or not set(inside) & {*self._factors, ","}

    def _closing_index(self) -> int:
        """Return the index of the token that closes the bracket which comes next."""
        level = 0
        for index in range(self.index, len(self.tokens)):
            level += (self.tokens[index] in CLOSING) - (self.tokens[index] in CLOSING.values())
            if not level:
                return index
        return len(self.tokens)

    def _after_name(self, name: str, depth: int) -> Node:
        """Return the syntax tree of what starts with the ``name`` just consumed."""
        if name in (SUM_SIGN, PRODUCT_SIGN):
            check_nesting(depth)
            limits = self._bracketed(depth)[0]
            if len(limits) != 3 or limits[0].kind != "name":
                raise InputError("a sum needs an index and two bounds")
            body = self._summand if name == SUM_SIGN else self._factor_of_product
            return call(
                SUM if name == SUM_SIGN else PRODUCT, body(limits[0].label, depth + 1), *limits
            )
        if name in TERM_FUNCTION_NAMES and self.peek() in CLOSING and name not in self._factors:
            return self._call(name, depth)
        is_parameter = len(name) == 1 and name not in (*self.unknowns, *self._factors)
        if is_parameter and (self.peek(), self.peek(2)) == ("(", ")") and self.peek(1).isdigit():
            self.index += 3  # This was a subscript, as in c_1.
            return Node("name", f"{name}_{self.tokens[self.index - 2]}")
        if len(name) > 1 and set(name) <= set(self._factors):  # as in 2nk
            raise InputError(f"write the product {name} as {'*'.join(name)}")
        return super()._after_name(name, depth)

    def _summand(self, index: str, depth: int) -> Node:
        """Parse the body after a sign of summation over the named index, and return its tree."""
        terms, kept, end = [self._product(depth)], 1, self.index
        while (sign := self.take("+", "-")) and self.peek() != SUM_SIGN:
            term = self._product(depth)
            terms.append(term if sign == "+" else negative(term))
            if index in _unbound_names(term):
                kept, end = len(terms), self.index
        self.index = end
        return Node("sum", None, tuple(terms[:kept])) if kept > 1 else terms[0]

    def _factor_of_product(self, index: str, depth: int) -> Node:
        """Parse the body after a product sign over the named index, and return its tree."""
        is_bracketed = self.peek() == "(" and self._closing_index()
        body = self._product(depth)
        if body.kind == "product" and is_bracketed != self.index - 1:
            last = body.parts[-1]
            if _unbound_names(last) and index not in _unbound_names(last):
                raise InputError(
                    "it is unclear whether the last factor belongs to the product; put the product "
                    "or its body in parentheses"
                )
        return body


def parse_term_formula(
    text: str, sequence: str | None = None, indices: Collection[str] = "n"
) -> Node:
    """
    Return the syntax tree of a plain ``text`` whose sums are in standard notation. It may have the
    terms of the named ``sequence``. The ``indices``, and those of its sums, are never functions.
    """
    bound = {first or second for first, second in _BOUND_INDEX.findall(text)} - {sequence}
    return _TermParser(text, sequence, True, {*indices, *bound}).parse_all()
