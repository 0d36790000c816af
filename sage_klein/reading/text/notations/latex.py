"""
The translation of LaTeX, as people, Sage and SymPy write it, into the plain notation of the
grammar.
"""

from __future__ import annotations

import re
from typing import Any

from ....errors import InputError
from ....writing.lines import in_one_line
from ..names import FUNCTION_NAMES, GREEK, INDEXED_FUNCTIONS, STEPS, derivative_call
from ..tree import check_nesting
from .raised_orders import primes
from .stacked_parameters import without_stacks
from .steps import without_cases
from .words import latex_factors

_D = r"(?:\\partial|\\mathrm\{d\}|\\text\{d\}|d)"
_ORDER = r"(?:\^\{?((?<=\{)\d{1,3}|\d)\}?)?"
_SYMBOL = r"(?:\\[A-Za-z]+|[A-Za-z])"
_INDEX = r"(?:_(?:\{\w+\}|\w))?"
_DERIVATIVE = re.compile(
    rf"\\frac ?\{{ ?{_D}{_ORDER} *({_SYMBOL}{_INDEX})?(?:\( ?({_SYMBOL}) ?\))? ?\}} ?"
    rf"\{{ ?\(?{_D} *({_SYMBOL})\)?{_ORDER} ?\}}"
)
_DOTS = rf"\\(d{{1,4}})ot(?![a-z]) ?(?:\{{ ?({_SYMBOL}{_INDEX}) ?\}}|({_SYMBOL}))({_INDEX})"


def _compiled(*rules: tuple[str, Any]) -> list[tuple[re.Pattern[str], Any]]:
    """Return the pairs (regular expression, replacement) with each regular expression compiled."""
    return [(re.compile(pattern), replacement) for pattern, replacement in rules]


def _with_braced_columns(match: re.Match[str]) -> str:
    """
    Return the matched start of a LaTeX array with its column letter in braces, and without any
    option for its position.
    """
    return f"{match[1]}{{{match[2]}}}" if match[2] else match[1]


_WITHOUT_LAYOUT = _compiled(
    (r"\n(?=u\b)", r"\\n"),  # \nu in a string that is not raw
    (r"% [^\n]*", ""),
    (r"\\quad \\text\{\(a guess[^{}]*\}", ""),
    (r"\s+", " "),
    (r"(\\(?:begin|end|operatorname|mathrm|text)) (?=\{)", r"\1"),
    # TeX takes a letter without braces for the columns of an array, after any [t] for its position.
    (r"(\\begin\{(?:sub)?array\}) ?(?:\[[tcb]\])? ?(?:([lcr])|(?=\{))", _with_braced_columns),
    (r"\^\{(?:\\left ?)?\(([0-9]{1,3})(?:\\right ?)?\)\}", lambda match: primes(match[1])),
    (r"\^\{((?:\\prime ?|')+)\}|\^(\\prime)", lambda m: (m[1] or m[2]).replace(r"\prime", "'")),
    (r"\\(?:left|right|middle|[bB]igg?[lrm]?)(?![a-z])\.?", ""),
    (r"\\(?:[lr]?vert|mid)(?![a-z])", "|"),
    (r"^[ $]*\\\{ ?(\\begin.*\\end\{\w+\})[ $]*$", r"\1"),  # one brace, left of several rows
    (r"\\(?:mathrm|operatorname|text)\{([FeiI])\}", r"\1"),
    (r"\{\\(?:mathrm|text|rm) d\}|\\(?:mathrm|text) d\b", "d"),
    # The first two backslashes are a line break, and start no command.
    (
        r"(\\\\)|\\[,;:! ]|\\(?:display|text)style|~|(?<!\w)\$|\$(?!\d)|\\[][()]",
        lambda match: match[1] or " ",
    ),
)
_REWRITINGS = _compiled(
    (r"\\q?quad", " "),
    (r"\\forall(?![a-z])", r"\\mathrm{for} "),
    (r"\\(?:text|mbox)\{([A-Za-z ]*)\}", lambda m: re.sub(r"\w+", r"\\mathrm{\g<0>}", m[1])),
    (r"^ *\\begin\{array\}\{l\}(.*)\\end\{array\} *$", lambda m: _with_definitions(m[1])),
    (r"\\begin\{array\}\{\w*\}|\\(?:begin|end)\{(?:cases|aligned|array)\}|(?<!&)&(?![&,])", " "),
    (r"\\\\", " ; "),
    (r"\\[dt]frac", r"\\frac"),
    (r"\\math(?:cal|scr) ?(?:\{[UH]\}|[UH]) ?(?=\()|\\mathrm\{u\}(?=\()", r"\\heaviside"),
    (r"\\mathrm\{D\}_\{(0[0, ]*)\}(?=\()", r" D[\1]"),  # Sage's derivative of a function
    (r"\\langle(.*?)\\rangle", r"<\1>"),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\([lg])(t|e|eq|eqslant)(?![a-z])", lambda m: "<>"[m[1] == "g"] + "=" * (m[2] != "t")),
    (r"\\[lc]?dots(?![a-z])", "..."),
    # The name that an operator is given, and the derivation in the definition of theta.
    (r"^ *\\math(?:cal|scr) ?\{?([A-Z])\}?(?:_\{(?:[^{}]|\{[^{}]*\})*\})?(?= ?:?=)", r"\1"),
    (rf"\\partial_\{{?({_SYMBOL})\}}?(?= *(?:[,;.]|$))", r"\\frac{d}{d \1}"),
    (r"\\([{}])", r"\1"),
    (_DOTS, lambda m: f" {m[2] or m[3]}{m[4]}" + "'" * len(m[1])),
    (r"\{(_\{?\d+\}?)\}(?= ?F)", r"\1"),
    (r"(?:\{ ?\})?_(?:\{(\d+)\}|(\d)) *F_(?:\{(\d+)\}|(\d))", r" \\\1\2F\3\4 "),
    (r"\{ +(\\\d+F\d+) +\}", r" \1 "),
    (r"\\operatorname\{root\\_of\}", r"\\rootof"),
    (r"\{\\rm ([A-Za-z]+)\}", r"\\mathrm{\1}"),
    (r"\\operatorname\{(Ai|Bi)\}'", r"\\mathrm{\1prime}"),
    (r"(?<![\d^_])(\d+) ?\\frac(?:\{\d+\}\{\d+\}|\d\d)(?!\^)", r"\1 \\mixed"),
)
_TOKEN = re.compile(r"\\\d+F\d+|\\[A-Za-z]+|[A-Za-z]+|.", re.DOTALL)


def is_latex(text: str) -> bool:
    """Return whether a text has something that only LaTeX uses, such as a backslash or ``^{``."""
    return re.search(r"\\|[_^]\{|\{\}_|_\dF_\d|^\s*(?:\$|\{\})", text) is not None


def _with_definitions(rows: str) -> str:
    """
    Return the rows of a LaTeX array, a formula followed by definitions, as one line in which the
    word "where" joins them.
    """
    formula, *definitions = (row.strip(" ,") for row in rows.split(r"\\"))
    return r" \mathrm{where} ".join([formula, *definitions])


def _derivative(match: re.Match[str]) -> str:
    """
    Return the text that replaces a matched LaTeX fraction for a derivative: a call ``diff(y,x,1)``
    for dy/dx, or ``ddx(x,1)`` for the operator d/dx.
    """
    order, function, argument, variable, again = match.groups()
    call = derivative_call(function, argument, variable, order, again)
    return re.sub("diff|ddx", r"\\mathrm{\g<0>}", call, count=1) + " "


def from_latex(text: str) -> str:
    r"""
    Return a LaTeX formula in plain notation, with parentheses, ``/`` and names. Raise
    ``InputError`` for a command that is not known.

    Regular expressions remove the layout and rewrite fixed patterns, and then the tokens are
    translated recursively.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.latex import from_latex
        sage: from_latex(r'{}_2F_1(\frac14, \alpha; 2; \sqrt[3]{x})').replace(' ', '')
        '2F1(((1)/(4)),alpha;2;((x)^(1/(3))))'
    """
    text = in_one_line(text)
    for pattern, replacement in _WITHOUT_LAYOUT:
        text = pattern.sub(replacement, text)
    text = without_cases(without_stacks(text))
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    if r"\mixed" in text:
        raise InputError(r"a fraction follows an integer; write + or \cdot between them")
    translator = _Translator(_DERIVATIVE.sub(_derivative, text))
    return re.sub(" +", " ", translator.until("", 0)).replace(" )", ")")


class _Translator:
    r"""
    A recursive translation of LaTeX tokens into plain notation, which consumes them from left to
    right.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.latex import _Translator
        sage: _Translator(r'\frac{1}{\sqrt{x}}').until('', 0).replace(' ', '')
        '((1)/(((x)^(1/(2)))))'
    """

    def __init__(self, text: str) -> None:
        """Split a LaTeX text into the stack of tokens that are to be translated."""
        tokens: list[str] = []
        for token in _TOKEN.findall(text):
            tokens.extend(latex_factors(token) if token.isalpha() else [token])
        self._tokens = ["", *reversed(tokens)]
        # Beside the derivative of a current I_1, the call I_2(t) is not Bessel's function.
        differentiated = re.findall(r"([A-Z])_\{?\w+\}? ?'|\{diff\}\(([A-Z])_", text)
        self._indexed = set(INDEXED_FUNCTIONS).difference(*differentiated)

    def _next(self) -> str:
        """
        Remove and return the next LaTeX token that is not a space. Raise ``InputError`` at the end
        of the text.
        """
        while self._tokens[-1] == " ":
            self._tokens.pop()
        if not self._tokens[-1]:
            raise InputError("it ends too early")
        return self._tokens.pop()

    def until(self, closing: str, depth: int) -> str:
        """
        Return the plain text for all LaTeX tokens up to the bracket ``closing``, which is dropped.
        The ``depth`` counts the brackets that are already open.
        """
        check_nesting(depth)
        texts = []
        while self._tokens[-1] != closing:
            if not self._tokens[-1]:
                raise InputError("it ends too early")
            texts.append(self._translated(self._tokens.pop(), depth))
        self._tokens.pop()
        return "".join(texts)

    def _argument(self, depth: int) -> str:
        """
        Return the plain text for the next argument of a LaTeX command, which is a group in braces
        or one token. The ``depth`` counts the open brackets.
        """
        check_nesting(depth)
        token = self._next()
        return self.until("}", depth + 1) if token == "{" else self._translated(token, depth + 1)

    def _precedes_an_operand(self) -> bool:
        """
        Return whether the closing brace that comes next is followed by more of the same formula, so
        that ``{}`` is no empty list of parameters.
        """
        following = "".join(reversed(self._tokens[-10:-1])).lstrip()[:1]
        return following not in ("", *",;|)]}")

    def _translated(self, token: str, depth: int) -> str:
        """
        Return the plain text for a LaTeX token, together with the arguments or the group that it
        starts. The ``depth`` counts the open brackets.
        """
        if token == "{" and self._tokens[-1] == "}" and self._precedes_an_operand():
            self._tokens.pop()  # an empty group, which only affects the spacing
            return ""
        if token == r"\boxed":
            boxed = self._argument(depth)
            return f" {boxed} " if "=" in boxed else f" ({boxed})"
        if token in "{(":
            return f"({self.until('}' if token == '{' else ')', depth + 1)})"
        if token == r"\frac":
            return f" (({self._argument(depth)})/({self._argument(depth)}))"
        if token == r"\sqrt":
            index = "2"
            if self._tokens[-1] == "[":
                self._tokens.pop()
                index = self.until("]", depth + 1)
            return f" (({self._argument(depth)})^(1/({index})))"
        if token == r"\rootof":
            return " root_of"
        if token == r"\int":
            return self._integral(depth)
        if token in (r"\mathrm", r"\mathit", r"\operatorname", r"\text", r"\mbox"):
            name = self._argument(depth).replace(" ", "")
            while token == r"\operatorname" and self._tokens[-2:] in (["(", " "], [" ", " "]):
                self._tokens.pop()  # With a space it would multiply the bracket.
            return self._name(name, depth)
        if token.startswith("\\"):
            name = token[1:].removeprefix("var")
            if not (name in GREEK or name in FUNCTION_NAMES or name in STEPS or name[:1].isdigit()):
                raise InputError(f"unknown LaTeX command '{token}'")
            return self._name(name, depth)
        return self._name(token, depth) if token.isalpha() else token

    def _name(self, name: str, depth: int) -> str:
        """
        Return the plain text for a name and any subscript that follows it in the LaTeX: an indexed
        symbol, or a call such as that of Bessel's ``J_n(z)``.
        """
        if self._tokens[-1] != "_":
            return f" {name}" + " " * self._tokens[-1][:1].isdigit()
        self._tokens.pop()
        index = self._argument(depth)
        if re.fullmatch(r"( [a-z])\1", index):  # as in u_{tt}
            index = index.replace(" ", "")
        if name in self._indexed and self._tokens[-1] == "(":
            self._tokens.pop()
            return f" {INDEXED_FUNCTIONS[name]}({index},{self.until(')', depth + 1)})"
        if name == "u" and self._tokens[-1] == "(" and not index.strip().isalnum():
            return f" u_({index})"  # a step at that point
        if not index.strip().isalnum():
            raise InputError(f"cannot take '{index.strip()}' as the index of {name}")
        return f" {name}_{index.strip()}" + " " * self._tokens[-1][:1].isdigit()

    def _integral(self, depth: int) -> str:
        """
        Return a call of ``integrate`` for the LaTeX that follows an integral sign: its limits, its
        integrand and ``{d t}``, as Sage writes them.
        """
        bounds = []
        for sign in "_^":
            if self._next() != sign:
                raise InputError("an integral needs both its bounds")
            bounds.append(self._argument(depth))
        texts = []
        while self._tokens[-3:] != [" ", "d", "{"]:
            if not self._tokens[-1]:
                raise InputError("an integral must end with {d t}")
            texts.append(self._translated(self._tokens.pop(), depth + 1))
        del self._tokens[-3:]
        return f" integrate({''.join(texts)},{self.until('}', depth + 1)},{','.join(bounds)})"
