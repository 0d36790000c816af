"""
The tokens of a plain text, and the decisions of the grammar that need only a look at the next ones.

These say where a factor starts, and whether a name before a bracket is a factor or a function.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from sage.rings.integer_ring import ZZ

from ...errors import InputError, brief
from ...symbolic.syntax_tree import Node
from .names import (
    DERIVATIVES,
    FUNCTION_NAMES,
    GREEK,
    LOGARITHM,
    NAME,
    PIECEWISE,
    STEPS,
    USUAL_VARIABLES,
    Unknowns,
    may_be_a_variable,
    names_of,
)

PFQ = r"[0-9]+F[0-9]+"
NUMBER = r"(?:[0-9]+\.(?!\.)[0-9]*|\.[0-9]+|[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"(\s*)({PFQ}(?=\s*[(\[])|{NUMBER}|{NAME}|#1?|\*\*|==|\.\.\.?|@@|\S)")
CLOSING = {"(": ")", "[": "]", "{": "}"}
KEYWORDS = ("where", "and", "for")
_USUAL_FUNCTIONS = {"f", "g", "h", "p", "q", "y", "psi", "zeta", "phi"}
STEP_OR_IMPULSE = re.compile("(?:u|U|H|[Tt]heta|delta)(?:_?[0-9]+|_[a-z])?")
_HINTS = {
    "?": "a number that ends in ? is only an approximation; give it exactly",
    "!": "a factorial is not read; write gamma(n + 1) for n!",
    "...": "the text was shortened with '...'; give it in full",
}


def step_or_product(name: str) -> InputError:
    """Return the error for a letter, as in ``u(t - 1)``, that may be a step or a factor."""
    is_impulse = name.startswith("delta")
    function = "Dirac's delta" if is_impulse else "Heaviside's step"
    return InputError(
        f"{name}(...) may mean {function} function or a product; write "
        f"{'dirac_delta' if is_impulse else 'heaviside'}(...) or {name}*(...)"
    )


class Tokens:
    """The tokens of a text, with the position up to which a parser has consumed them."""

    def __init__(
        self, text: str, unknown: Unknowns, is_at_points: bool, factors: Collection[str] = ()
    ) -> None:
        """
        Split a plain ``text`` into tokens for parsing. ``unknown`` names the unknown functions of
        its equations, if any; with ``is_at_points``, every bracket after one of them is its
        argument. The names in ``factors`` are never functions.
        """
        found = _TOKEN.findall(text.strip())
        self.tokens = [token for _, token in found] + [""] * 2
        self._is_spaced = [bool(space) for space, _ in found] + [True] * 2
        self.index, self.unknowns, self.is_at_points = 0, names_of(unknown), is_at_points
        self._factors = factors
        self.bar_ends = False  # whether a bar after an operand ends it, as the second of |x| does
        # In a text that writes y(x), the form y(x - 1) is not a product.
        self._is_applied = any(
            re.search(rf"\b{name}'* ?[(\[]+ ?{NAME}[)\]]", text) for name in self.unknowns
        )

    def peek(self, ahead: int = 0) -> str:
        """
        Return the next token, or the one ``ahead`` tokens later, without consuming it. At the end
        of the text this is the empty string.
        """
        return str(self.tokens[min(self.index + ahead, len(self.tokens) - 1)])

    def take(self, *symbols: str) -> str | None:
        """
        Consume and return the next token if it is one of ``symbols``, and else return ``None``.
        """
        token = self.peek()
        if token not in symbols:
            return None
        self.index += 1
        return token

    def take_subscript(self) -> str | None:
        """
        Consume a subscript such as ``_2`` or ``_n`` that directly follows, and return it without
        the underscore. Return ``None`` if there is none; Maple's ``_C1`` is a name.
        """
        token = self.peek()
        if self._is_spaced[self.index] or not re.match("_(?![A-Z])", token):
            return None
        if token == "_" and self.peek(1) in CLOSING and self.peek(3) == CLOSING[self.peek(1)]:
            self.index += 4
            return str(self.tokens[self.index - 2])
        self.index += 1
        return token[1:]

    def unexpected(self) -> InputError:
        """
        Return the ``InputError`` that reports the next token as unexpected, with a hint if one is
        known.
        """
        token = self.peek()
        if not token:
            return InputError("it ends too early")
        hint = "; write * or + before it" if token[0].isdigit() else ""
        if token in "<>":
            hint = "; a right side may have conditions, as in piecewise(t < 1, t, 0)"
        return InputError(_HINTS.get(token, f"unexpected '{brief(token)}'{hint}"))

    def starts_a_factor(self) -> bool:
        """
        Return whether the next token can start a factor that is multiplied without ``*``: an
        opening bracket or bar, or a name that is no keyword.
        """
        token = self.peek()
        if token == "|":
            return not self.bar_ends
        is_word = re.fullmatch(f"{NAME}|{PFQ}|#1?", token) is not None
        return token in CLOSING or (is_word and token not in KEYWORDS)

    def starts_a_power_of_a_number(self, last: Node) -> bool:
        """
        Return whether the next tokens are a power of an integer that multiplies the factor ``last``
        before them, as in Sage's LaTeX ``pi 2^x``. After ``sin pi`` they may be in the argument.
        """
        if not (self.peek().isdigit() and self.peek(1) == "^" and self._is_spaced[self.index]):
            return False
        previous = self.tokens[self.index - 1]
        has_call = any(node.kind == "call" for node in last.walk())
        return previous in (")", "|") or (re.fullmatch(NAME, previous) is not None and not has_call)

    def continues_a_factorisation(self, factors: list[Node]) -> bool:
        """
        Return whether the next token is a prime that multiplies the ``factors`` before it, which
        end with a smaller prime or its power. Tables of operators write ``2^4 3 5^2`` in this way.

        Digits in groups, as in ``2 101``, and mixed numbers, as in ``2 3/4``, are no such products.
        """
        token, last = self.peek(), factors[-1]
        if not (self._factors and token.isdigit() and len(token) < 20) or self.peek(1) == "/":
            return False
        if last.kind == "product" and last.parts[0].label == -1:
            last = last.parts[-1]
        has_power = self.peek(1) == "^" or any(f.kind == "power" for f in (*factors, last))
        base = last.parts[0] if last.kind == "power" else last
        if base.kind != "number" or base.label not in ZZ or (len(token) == 3 and not has_power):
            return False
        smaller, larger = ZZ(base.label), ZZ(token, 10)
        return bool(smaller < larger and smaller.is_prime() and larger.is_prime())

    def check_juxtaposition(self, divisor: Node | None) -> None:
        """
        Raise ``InputError`` if the next factor follows the ``divisor`` without ``*`` in an
        ambiguous way, as in ``a/b c``. The divisor is ``None`` if no division precedes.

        Only ``1/2 x``, and ``1/x y`` for the unknown y or a derivative, have a single reading.
        """
        if divisor is None or (divisor.kind == "number" and self._is_spaced[self.index]):
            return
        is_unknown = self.peek() in self.unknowns or self.peek(1) == "'"
        if not is_unknown and self.peek() not in DERIVATIVES:
            raise InputError(
                "a/bc may mean (a/b)*c or a/(b*c); write * or parentheses before "
                f"'{brief(self.peek())}', where the divisor may end"
            )

    def check_exponent_of_e(self) -> None:
        """
        Raise ``InputError`` if the letter after the power of e that was just parsed may belong to
        the exponent, as in ``e^2x`` or ``e^a t``.
        """
        last, following = self.tokens[self.index - 1], self.peek()
        if re.fullmatch(NUMBER, last):
            is_ambiguous = following.isalpha() and not self._is_spaced[self.index]
        else:
            run = {following, self.peek(1) if following.isalpha() else ""}
            is_ambiguous = last.isalnum() and last not in USUAL_VARIABLES
            is_ambiguous &= bool(run & set(USUAL_VARIABLES)) and not self.ends_an_argument()
        if is_ambiguous:
            raise InputError(
                f"e^{last}{following} may mean e^({last}*{following}) or e^{last}*{following}; "
                "write * or parentheses"
            )

    def is_at_a_variable(self) -> bool:
        """
        Return whether the next tokens are a single name in brackets, as after the y of ``y(x)`` or
        of LaTeX's ``y{(x)}``.
        """
        layers = 1 + (self.peek(1) == "(")
        name, closing = self.peek(layers), self.peek(layers + 1)
        is_closed = closing in (")", "]") and self.peek(2 * layers) in (")", "]")
        return self.peek() in ("(", "[") and is_closed and re.fullmatch(NAME, name) is not None

    def is_logarithm(self, name: str) -> bool:
        """
        Return whether ``name`` is a logarithm with a base, such as ``log_2`` or ``log10``, and the
        next token starts its argument.
        """
        is_named = re.fullmatch(LOGARITHM, name) or (name, self.peek()) == ("log2", "(")
        return bool(is_named) and (self.starts_a_factor() or self.peek().isdigit())

    def ends_an_argument(self) -> bool:
        """
        Return whether the next token ends an argument without brackets, such as that of ``sin 2x``:
        it starts no factor, or it is a function or the unknown.
        """
        token = self.peek()
        is_call = token in FUNCTION_NAMES and self.peek(1) in CLOSING
        is_exponential = (token, self.peek(1)) == ("e", "^")
        is_function = is_call or is_exponential or not may_be_a_variable(token)
        return not self.starts_a_factor() or is_function or token in self.unknowns

    def bracket_contents(self) -> tuple[set[str], set[str]]:
        """
        Return the set of the tokens in the bracket that comes next, and the set of those that are
        in no further bracket.
        """
        level, inside, outer_tokens = 0, set(), set()
        for token in self.tokens[self.index : self.index + 2_000]:
            level += (token in CLOSING) - (token in CLOSING.values())
            if not level:
                break
            inside.add(token)
            outer_tokens.add(token if level == 1 else "")
        return inside, outer_tokens

    def is_factor(self, name: str) -> bool:
        """
        Return whether ``name`` multiplies the bracket that comes next, as in ``x(x + 1)``, and is
        not a function applied to it, as in ``f(x)``.

        The decision rests on the usual meaning of the letter, on what is in the bracket, and on
        whether a space precedes it.
        """
        if name in self._factors:
            return True
        if name in STEPS or name in PIECEWISE - {"If"}:
            return False
        if not (may_be_a_variable(name) or name in self.unknowns) or re.fullmatch(PFQ, name):
            return False
        if name in self.unknowns and self.is_at_points:
            return False
        inside, outer_tokens = self.bracket_contents()
        if outer_tokens & {",", ";"}:
            return False
        if name in inside and name not in DERIVATIVES:
            return True
        is_function = name in FUNCTION_NAMES and name not in self.unknowns
        if is_function and not self._is_spaced[self.index]:
            return False
        if name in ("x", "X") and name not in self.unknowns:
            return True
        if self.is_at_a_variable() or (name in self.unknowns and self._is_applied):
            return False
        is_letter = re.fullmatch("[a-z](_?[0-9]+)?", name) is not None or name in GREEK
        is_factor = name in self.unknowns or (is_letter and name not in _USUAL_FUNCTIONS)
        is_sum = bool(outer_tokens & {"+", "-"}) and self.peek() == "("
        if is_sum and inside & set(USUAL_VARIABLES) and self.may_be_a_step(name):
            return self.is_step_a_factor(name)
        return self._is_spaced[self.index] or (is_factor and is_sum)

    def may_be_a_step(self, name: str) -> bool:
        """
        Return whether ``name``, before a bracket as in ``u(t - 1)``, may be Heaviside's
        step function or Dirac's delta function instead of a factor.

        A space makes a product of ``u (x - 1)``, except in a differential equation in a textbook's
        notation.
        """
        is_textbook = bool(self.unknowns) and "[" not in self.tokens
        is_ambiguous = is_textbook or not self._is_spaced[self.index]
        return bool(STEP_OR_IMPULSE.fullmatch(name)) and name not in self.unknowns and is_ambiguous

    def is_step_a_factor(self, name: str) -> bool:
        """Raise ``InputError``, since a mere formula does not show what ``u(t - 1)`` means."""
        raise step_or_product(name)
