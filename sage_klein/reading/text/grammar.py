r"""
One grammar for the notations of Sage, Maple, Mathematica, SymPy, PARI and LaTeX::

    text       = list ("where" | "and") definition ...
    list       = equation ("," | ";") ...
    equation   = sum ["=" sum]
    sum        = product ("+" | "-") ...
    product    = power ("*" | "/" | nothing) ...
    power      = ("+" | "-") power | primed ["^" power]
    primed     = primary followed by primes or by .diff(...) or by .subs(...)
    primary    = number | name | ["'"] name brackets | brackets | "|" sum "|"

Where people disagree on a reading, as for ``1/2x`` or ``q(x + 1)``, the text is refused.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import reduce

from sage.rings.integer_ring import ZZ

from ...algebra.rings import HALF
from ...errors import InputError, LimitError, brief
from ...symbolic.syntax_tree import Node, call, number
from .names import (
    ANGLES,
    CONSTANTS,
    ELEMENTARY,
    NAME,
    NOT_NUMBERS,
    USUAL_VARIABLES,
    Unknowns,
    may_be_a_variable,
    names_of,
)
from .notations.latex import is_latex
from .notations.plain import plain_text
from .notations.words import with_functions_apart
from .notations.wrappers import without_comments
from .tokens import CLOSING, KEYWORDS, NUMBER, PFQ, Tokens
from .tree import MAX_BITS, MAX_LENGTH, MAX_NESTING, check_nesting

_MINUS_ONE = number(-1)
_MATHEMATICA = re.compile(r"[A-Z][a-z]\w*\[|\bode ?=[^=]*\w\[[^=]*==")
_METHODS = {"diff": "diff", "derivative": "diff", "subs": "Subs"}  # and the function for each


def parse(text: str) -> Node:
    """
    Return the syntax tree of a formula, an equation or a list, given as text in any of the
    supported notations.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import parse
        sage: parse('2x(x + 1)') == parse('2*x*(x + 1)')
        True
    """
    text = without_comments(text)
    return with_constants(parse_plain(with_functions_apart(plain_text(text))), text)


def with_constants(tree: Node, text: str, unknown: Unknowns = None) -> Node:
    """
    Return the syntax ``tree`` with the name ``i`` replaced by the imaginary unit and ``E`` by
    Euler's number, where its source ``text`` shows that they mean these and neither is the
    ``unknown``.

    The name ``i`` is the imaginary unit in LaTeX, and in a text that has it in an exponential.
    ``E`` is Euler's number in Mathematica's notation.
    """
    exponents = (node for node in tree.walk() if node.label in ("exp", "Exp"))
    unknowns = names_of(unknown)
    if "i" not in unknowns and (is_latex(text) or any("i" in node.names() for node in exponents)):
        tree = tree.replaced(Node("name", "i"), Node("constant", "I"))
    if "E" not in unknowns and _MATHEMATICA.search(text):
        tree = tree.replaced(Node("name", "E"), call("exp", number(1)))
    return tree


def parse_plain(
    text: str, unknown: Unknowns = None, is_at_points: bool = False, factors: Collection[str] = ()
) -> Node:
    """
    Return the syntax tree of a ``text`` that is already in plain ASCII notation, and may be a
    differential equation for the function named ``unknown``.

    With ``is_at_points``, any bracket after that function is its argument, as in ``y'(-1)``.
    A name in ``factors`` multiplies any bracket after it.
    """
    return Parser(text, unknown, is_at_points, factors).parse_all()


def _joined(kind: str, parts: list[Node]) -> Node:
    """
    Return the syntax tree of this ``kind`` (sum, product or power) with the operands ``parts``, or
    the operand itself if there is only one.
    """
    return parts[0] if len(parts) == 1 else Node(kind, None, tuple(map(_ungrouped, parts)))


def _ungrouped(node: Node) -> Node:
    """
    Return the syntax tree ``node`` without any lists of one entry around it, since in arithmetic
    square brackets and braces only group.
    """
    return _ungrouped(node.parts[0]) if node.kind == "list" and len(node.parts) == 1 else node


def negative(node: Node) -> Node:
    """Return the syntax tree of -1 times the tree ``node``."""
    return _joined("product", [_MINUS_ONE, node])


def _pochhammer(base: Node, index: str) -> Node:
    """
    Return the syntax tree of Pochhammer's symbol ``(a)_k = a (a + 1) ... (a + k - 1)``, given the
    tree ``base`` of a and the text ``index`` of k, which must be a small natural number.
    """
    if not re.fullmatch("[0-9]{1,2}", index):
        raise InputError(
            "a subscript after a bracket is read only in Pochhammer's symbol (a)_k, for a number k "
            "below 100; otherwise write gamma(a + k)/gamma(a)"
        )
    if int(index) * sum(1 for _ in base.walk()) > MAX_LENGTH:
        raise LimitError("it is too large")
    factors = (_joined("sum", [base, number(k)]) for k in range(int(index)))
    return _joined("product", [number(1), *factors])


def _with_definition(tree: Node, definition: Node) -> Node:
    """
    Return the syntax ``tree`` with the left side of the equation ``definition`` replaced everywhere
    by its right side.

    The definition ``xi^2 = f`` means that ``xi`` is the principal square root of f.
    """
    if definition.kind != "equation":
        raise InputError("expected a definition such as t = x + 1")
    old, new = definition.parts
    if old.kind == "power" and old.parts[1] == number(2) and old.parts[0] == Node("name", "xi"):
        old, new = old.parts[0], Node("power", None, (new, number(HALF)))
    uses = sum(node == old for node in tree.walk())
    if uses * sum(1 for _ in new.walk()) + sum(1 for _ in tree.walk()) > MAX_LENGTH:
        raise LimitError("it is too large with its definitions written out")
    tree = tree.replaced(old, new)
    check_nesting(tree.depth() // 3)
    return tree


class Parser(Tokens):
    """
    A recursive descent parser for the grammar at the top of this module.

    Each method for a rule of the grammar consumes the tokens that it parses. Its argument ``depth``
    counts the levels of nesting so far, so that these can be limited.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import Parser
        sage: def tree(text):
        ....:     return Parser(text, None, False).parse_all()
        sage: tree('t^2 where t = x + 1') == tree('(x + 1)^2')
        True
        sage: tree('sin^2 3x') == tree('sin(3*x)^2'), tree('log_2 x') == tree('log(x)/log(2)')
        (True, True)
        sage: tree('a(x + 1)').kind, tree('f(x + 1)').kind
        ('product', 'call')
        sage: tree('1/2x')
        Traceback (most recent call last):
        ...
        InputError: a/bc may mean (a/b)*c or a/(b*c); write * or parentheses before 'x', where
        the divisor may end
    """

    def parse_all(self) -> Node:
        """
        Parse all tokens and return the syntax tree of the text, with the definitions after
        ``where`` substituted and any clause after ``for`` ignored.
        """
        entries = [self._equation(0)]
        while self.peek(1) not in KEYWORDS and self.take(",", ";"):
            entries.append(self._equation(0))
        tree = entries[0] if len(entries) == 1 else Node("list", None, tuple(entries))
        definitions: list[Node] = []
        for _ in range(MAX_NESTING):
            if self.peek(1) in KEYWORDS:
                self.take(",")
            if self.take("for"):  # The rest only says where the formula holds.
                return tree
            if not self.take("where", "and", ","):
                break
            definition = self._equation(0)
            if definition.kind == "equation":  # It may use the earlier ones.
                name, value = definition.parts
                value = reduce(_with_definition, definitions, value)
                definition = Node("equation", None, (name, value))
            tree = _with_definition(tree, definition)
            definitions.append(definition)
        if self.peek():
            raise self.unexpected()
        return tree

    def _equation(self, depth: int) -> Node:
        """
        Parse a sum, or an equation between two sums, at this ``depth`` of nesting, and return its
        syntax tree. Maple's ``a..b`` and ``x$2`` become lists.
        """
        left = self._sum(depth)
        if self.take("=", "=="):
            right = self._sum(depth)
            right = Node("list", None, (right, self._sum(depth))) if self.take("..") else right
            return Node("equation", None, (left, right))
        if self.take("$"):  # Maple's x$2
            return Node("list", None, (left, self._sum(depth)))
        self.take("&")
        return left

    def _sum(self, depth: int) -> Node:
        """
        Parse terms joined by ``+`` and ``-``, at this ``depth`` of nesting, and return their syntax
        tree.
        """
        terms = [self._product(depth)]
        while sign := self.take("+", "-"):
            term = self._product(depth)
            terms.append(term if sign == "+" else negative(term))
        return _joined("sum", terms)

    def _product(self, depth: int) -> Node:
        """
        Parse factors joined by ``*``, ``/`` or juxtaposition, at this ``depth`` of nesting, and
        return their syntax tree.
        """
        factors, divisor = [self._power(depth)], None
        while True:
            if symbol := self.take("*", "/"):
                factor = self._power(depth)
                divisor = factor if symbol == "/" else None
                factors.append(
                    factor if divisor is None else _joined("power", [factor, _MINUS_ONE])
                )
            elif (
                self.starts_a_factor()
                or self.starts_a_power_of_a_number(factors[-1])
                or self.continues_a_factorisation(factors)
            ):
                self.check_juxtaposition(divisor)
                factors.append(self._power(depth))
            else:
                return _joined("product", factors)

    def _power(self, depth: int) -> Node:
        """
        Parse a factor with its sign and exponent, if any, at this ``depth`` of nesting, and return
        its syntax tree. A power such as ``e^x`` becomes a call of ``exp``.
        """
        check_nesting(depth)
        if sign := self.take("+", "-"):
            operand = self._power(depth + 1)
            return operand if sign == "+" else negative(operand)
        base = self._primed(depth)
        if not self.take("^", "**"):
            return base
        exponent = self._power(depth + 1)
        if base == Node("name", "e"):
            self.check_exponent_of_e()
        if base in (Node("name", "e"), Node("name", "E")) and (
            exponent.names() or any(node.kind == "constant" for node in exponent.walk())
        ):
            return call("exp", _ungrouped(exponent))
        return _joined("power", [base, exponent])

    def _primed(self, depth: int) -> Node:
        """
        Parse an operand with any primes, ``.diff(...)`` or ``.subs(...)`` after it, at this
        ``depth`` of nesting, and return its syntax tree.
        """
        node = self._primary(depth)
        while True:
            check_nesting(depth := depth + 1)
            if self.peek() == "'":
                order = 0
                while self.take("'"):
                    order += 1
                is_at_point = self.is_at_points and self.peek() in CLOSING
                if node.kind == "name" and (is_at_point or self.is_at_a_variable()):
                    node = call(node.label, *self._bracketed(depth)[0])
                node = call("prime", _ungrouped(node), number(order))
            elif self.peek() == "." and self.peek(1) in _METHODS and self.peek(2) == "(":
                function = _METHODS[self.peek(1)]
                self.index += 2
                node = call(function, node, *self._bracketed(depth)[0])
            else:
                return node

    def _bracketed(self, depth: int, has_bars: bool = False) -> list[list[Node]]:
        """
        Parse a pair of brackets at this ``depth`` of nesting, and return the syntax trees of its
        entries, in one list for each group that semicolons separate. With ``has_bars``, bars
        separate groups too, and enclose no absolute values.
        """
        opening = self.take(*CLOSING)
        if opening is None:
            raise self.unexpected()
        groups: list[list[Node]] = [[]]
        separators = (";", "|") if has_bars else (";",)
        outer, self.bar_ends = self.bar_ends, has_bars
        while not self.take(CLOSING[opening]):
            if self.take(*separators):
                groups.append([])
                continue
            entry = self._equation(depth + 1)
            if opening == "{" and self.take(":"):  # an entry of Python's dictionary
                entry = Node("equation", None, (entry, self._sum(depth + 1)))
            groups[-1].append(entry)
            if not self.take(",") and self.peek() not in (*separators, CLOSING[opening]):
                raise self.unexpected()
        self.bar_ends = outer
        return groups

    def _absolute_value(self, depth: int) -> Node:
        """Parse a sum between bars, at this ``depth`` of nesting, and return a call of ``abs``."""
        self.take("|")
        outer, self.bar_ends = self.bar_ends, True
        inside = self._sum(depth + 1)
        if not self.take("|"):
            raise InputError("a bar | is not closed; write an absolute value as |x| or abs(x)")
        self.bar_ends = outer
        return call("abs", _ungrouped(inside))

    def _primary(self, depth: int) -> Node:
        """
        Parse a number, a name, a function call or an expression in brackets, at this ``depth`` of
        nesting, and return its syntax tree.
        """
        if self.peek() == "'" and self.peek(2) == "(" and re.fullmatch(NAME, self.peek(1)):
            self.index += 1  # Maxima's quote, which only delays the call
        token = self.peek()
        if token == "|":
            return self._absolute_value(depth)
        if [self.peek(k) for k in range(3)] == ["(", "D", "@@"]:  # Maple's (D@@2)(y)(x)
            self.index += 3
            order = self._primary(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
            return self._derivative_at(order, depth)
        if token in CLOSING:
            entries, *others = self._bracketed(depth)
            if others:
                raise InputError("unexpected ';' outside a hypergeometric function")
            is_group = token == "(" and len(entries) == 1 and self.tokens[self.index - 2] != ","
            if is_group and (index := self.take_subscript()) is not None:
                return _pochhammer(entries[0], index)
            return entries[0] if is_group else Node("list", None, tuple(entries))
        if re.fullmatch(NUMBER, token):
            self.index += 1
            if len(token) > MAX_BITS // 3:
                raise LimitError(f"its numbers exceed {MAX_BITS} bits")
            return number(ZZ(token, 10)) if token.isdigit() else Node("decimal", token)
        if not self.starts_a_factor():
            raise self.unexpected()
        self.index += 1
        return self._after_name(token, depth)

    def _after_name(self, name: str, depth: int) -> Node:
        """
        Return the syntax tree of the constant, variable or function call that starts with the
        ``name`` just consumed, and parse the arguments of a call.
        """
        if name[0] == "#":
            return Node("name", "_Z")
        if re.match("_+(?![A-Za-z_])", name):
            raise InputError(f"the subscript '{brief(name)}' belongs to no name")
        if name in self.unknowns and self.peek() in CLOSING and not self.is_factor(name):
            return self._call_of_unknown(name, depth)
        if name in NOT_NUMBERS:
            raise InputError(f"{name} is not a number")
        if name in CONSTANTS and name not in self.unknowns:
            if self.peek() == "(" and self.peek(2) == ",":
                raise InputError(f"unknown function {name}(...)")
            return Node("constant", CONSTANTS[name])
        if self.is_logarithm(name):
            base = name.removeprefix("log").lstrip("_")
            denominator = call("log", number(ZZ(base)) if base.isdigit() else Node("name", base))
            check_nesting(depth)
            numerator = self._after_name("log", depth + 1)
            return _joined("product", [numerator, _joined("power", [denominator, _MINUS_ONE])])
        if self.peek() in CLOSING and not self.is_factor(name):
            return self._call(name, depth)
        if may_be_a_variable(name):
            return Node("name", name)
        if name in ELEMENTARY and self.take("^"):
            check_nesting(depth)
            exponent = self._power(depth + 1)
            if exponent.kind == "product" and exponent.parts[0] == _MINUS_ONE:
                raise InputError(
                    f"a negative power of {name} may mean the inverse function or a reciprocal; "
                    "name the function, or write the power after the argument"
                )
            return _joined("power", [self._after_name(name, depth + 1), exponent])
        return call(name, self._bare_argument(name, depth))

    def _call_of_unknown(self, name: str, depth: int) -> Node:
        """
        Parse the arguments of the unknown function ``name``, and return the syntax tree of the
        call. A name such as S or D has no other meaning then.
        """
        if self.bracket_contents()[1] & {",", ";"}:
            return self._call(name, depth)
        return call(name, *self._bracketed(depth)[0])

    def _bare_argument(self, name: str, depth: int) -> Node:
        """
        Parse the argument of the function ``name`` where it has no brackets, as in ``sin x`` or
        ``cos omega t``, and return its syntax tree.

        The argument ends at the variable, or with an absolute value that starts it. If a further
        factor may belong to it, the text is refused.
        """
        has_bars = self.peek() == "|"
        factors = [self._power(depth + 1)]
        while not has_bars and not self.ends_an_argument():
            is_complete = set(factors[-1].names()) & {*USUAL_VARIABLES, *ANGLES}
            if name not in ELEMENTARY or is_complete or self.peek() in CLOSING:
                raise InputError(f"write the argument of {name} in parentheses")
            factors.append(self._power(depth + 1))
        if factors[1:] and self.peek() == "/":
            raise InputError(f"write the argument of {name} in parentheses")
        return _joined("product", factors)

    def _derivative_at(self, order: Node, depth: int) -> Node:
        """
        Parse the ``(y)(x)`` after an operator such as Maple's ``D``, and return the syntax tree of
        the derivative of y(x) of this ``order``.
        """
        function, variable = (self._bracketed(depth)[0] for _ in range(2))
        if len(function) != 1 or function[0].kind != "name":
            raise InputError("expected the name of a function after the derivative")
        return call("prime", call(function[0].label, *variable), order)

    def _call(self, name: str, depth: int) -> Node:
        """
        Parse the arguments in brackets of the function ``name``, and return the syntax tree of the
        call. Special forms of other systems, such as ``D(y)(x)`` and ``Eq(a, b)``, are translated.
        """
        start, is_square = self.index, self.peek() == "["
        groups = self._bracketed(depth, has_bars=name == "F" or bool(re.fullmatch(PFQ, name)))
        arguments = [entry for group in groups for entry in group]
        if re.fullmatch(PFQ, name) or (name == "F" and len(groups) == 3):
            return _pfq(name, groups)
        if len(groups) > 1:
            raise InputError(f"unexpected ';' in {name}(...)")
        if name in ("D", "Derivative") and all(entry.kind == "number" for entry in arguments):
            order = number(len(arguments)) if name == "D" else _joined("sum", arguments)
            return self._derivative_at(order, depth)
        if name == "D" and len(arguments) == 1:
            self.index = start
            return self._derivative_at(number(1), depth)
        if name in ("S", "Integer") and len(arguments) == 1 and not arguments[0].names():
            return arguments[0]  # SymPy's way to make a number exact
        if name == "ddx":  # d/dx as an operator on what follows
            return call("diff", _ungrouped(self._primed(depth + 1)), *arguments)
        if name in ("subs", "With") and len(arguments) == 2:
            return _with_definition(arguments[1], _ungrouped(arguments[0]))
        if name == "Eq" and len(arguments) == 2:
            return Node("equation", None, tuple(arguments))
        if name == "airy" and (self.peek(), self.peek(2)) == ("[", "]") and self.peek(1) in "12":
            self.index += 3
            return call("airy_ai" if self.tokens[self.index - 2] == "1" else "airy_bi", *arguments)
        if name in ("ellK", "ellE") or (name in ("EllipticK", "EllipticE") and not is_square):
            # Maple and PARI take the modulus, and Sage and Mathematica its square.
            squares = (Node("power", None, (k, number(2))) for k in arguments)
            return call(f"Elliptic{name[-1]}", *squares)
        return call(name, *arguments)


def _pfq(name: str, groups: list[list[Node]]) -> Node:
    """
    Return the syntax tree of a hypergeometric function, given its ``name``, such as ``2F1`` or
    ``F``, and the trees of its arguments in the ``groups`` that semicolons separate.

    EXAMPLES::

        sage: from sage_klein.reading.text.grammar import parse
        sage: parse('2F1(a, b; c; z)') == parse('hypergeometric([a, b], [c], z)')
        True
    """
    p, q = map(int, name.split("F")) if name != "F" else map(len, groups[:2])
    entries = [entry for group in groups for entry in group]
    if len(groups) == 1 and len(entries) == 3 and entries[0].kind == "list":
        groups = [list(entries[0].parts), list(entries[1].parts), entries[2:]]
        entries = [entry for group in groups for entry in group]
    sizes = [len(group) for group in groups]
    if sizes not in ([p, q, 1], [p + q + 1], [p + q, 1], [p, q + 1]):
        raise InputError(f"{name} takes {p} upper and {q} lower parameters, and one argument")
    upper, lower = (Node("list", None, tuple(part)) for part in (entries[:p], entries[p:-1]))
    return call("hypergeometric", upper, lower, entries[-1])
