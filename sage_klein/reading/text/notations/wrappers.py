"""
Removing what a person or another system puts around a formula: words, prompts, comments and
declarations.
"""

from __future__ import annotations

import re

from ....symbolic.special.records import PARI_ELLIPTIC_E, PARI_LEFT_OF_ONE
from ..brackets import outside_brackets


def _polynomial(coefficients: str) -> str:
    """
    Return the text of the polynomial in x with the comma-separated ``coefficients``, of which the
    constant one comes first.
    """
    return " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients.split(",")))


_OPENING_WORDS = (
    "solve|find|given|consider|let|example|exercise|problem|ivp|bvp|ode|"
    "the|of|following|general|solution|differential|equations?|system|linear|coupled"
)
PROMPT = r"(?:sage:|>>>|\?|>(?!=)|%\d+ =|\(%[io]\d+\)|(?:In|Out)\[\d+\]:?=)"
BLOCK_COMMENT = r"\(\* [^*]{0,400}\*\)|/\* [^*]{0,400}\*/"
_MAXIMA = {"pi": "pi", "e": "exp(1)", "i": "I", "phi": "golden_ratio", "gamma": "euler_gamma"}
# A function with slots ends with &. Root has one of them, and RootSum two.
_SLOTS_OR_COMMENT = re.compile(r"(Root\s*\[[^&]*&|RootSum\s*\[[^&]*&[^&]*&)|#.*")
_GUESS = r"a\s+guess\s+that\s+(\d{1,9})\s+further\s+terms\s+confirm"
_PRINTED = re.compile(r"Differential equation -?([^=]*) = [^=]* in the variable \w")
_PRINTED_TERM = re.compile(r"(?:^|\*)(?:[yuwf]|y_0)(?:'*|\^\(_+\))$")
# Each pattern is what this package or another system prints around a formula.
_WRAPPERS = [
    (re.compile(pattern, re.DOTALL), replacement)
    for pattern, replacement in (
        (f"^{PROMPT}", ""),
        (BLOCK_COMMENT, " "),
        (r"^(?:Differential equation|Algebraic function|Hypergeometric equation) ", ""),
        (rf"^(?i:(?:{_OPENING_WORDS})(?: [0-9.]+[.:])?[:,]?\s+(?![-+*/^=]|:=))+", ""),
        (r"^Klein covering of degree \d+ for (.*), group [ACDS]\d+(?:[,\n].*)?$", r"\1"),
        (r"^Pull-back of degree \d+ of .{0,200}? for ", ""),
        (rf",\s+{_GUESS}\.?$|\(\s*{_GUESS}\s*\)$", ""),
        (r"^H(\([^,]*,[^,]*,[^,]*\))\s*$", r"\1"),
        # Magma's declarations, and the name that a statement assigns to.
        (
            r"^K<(\w+)> := NumberField\(Polynomial\(Rationals\(\), \[([^]]*)\]\)\);\s*(.*);$",
            lambda match: f"{match[3]} where {match[1]} = Generator({_polynomial(match[2])})",
        ),
        (r"^P<[\w, ]+> := \w+\((?:Rationals\(\)|K)(?:, \d+)?\);\s*", ""),
        (r"^\w+ ?:= ?", ""),
        (r"(?<!\.)[;:.$]$", ""),
        # PARI's roots, closures and elements of number fields.
        (re.escape(PARI_ELLIPTIC_E), "elliptic_ec"),
        (re.escape(PARI_LEFT_OF_ONE), ""),
        (r"vecsort\(polroots\(([^()]*)\), r -> abs\(r - \(([^()]*)\)\)\)\[1\]", r"RootOf(\1, \2)"),
        (
            r"^\((\w+) -> (.*)\)\(\(x -> Mod\(x, ([^()]*)\)\)\(varlower\([^()]*\)\)\)$",
            r"\2 where \1 = Generator(\3)",
        ),
        (r"(?<![\w)'])'x\b", "_Z"),
        (r"^\(\w+ -> if\(type\([^;]{0,300}?\)\)\)\(\([\w, ]+\) -> (.*)\)\s*$", r"\1"),
        (r"%(pi|e|i|phi|gamma)\b", lambda match: _MAXIMA[match[1]]),
    )
]


def without_comments(text: str) -> str:
    """
    Return the text without all that follows a ``#`` on its line, unless that is Mathematica's slot.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.wrappers import without_comments
        sage: without_comments("Root[#^3 - 2 &, 1] x # forced & damped")
        'Root[#^3 - 2 &, 1] x '
    """
    return _SLOTS_OR_COMMENT.sub(lambda match: match[1] or "", text) if "#" in text else text


def comments_in(text: str) -> list[str]:
    """Return the comments that :func:`without_comments` removes from ``text``, without ``#``."""
    return [m[0].lstrip("#").strip() for m in _SLOTS_OR_COMMENT.finditer(text) if not m[1]]


def confirming_terms_in(text: str) -> int | None:
    """
    Return the number of confirming terms that the printed ``text`` of a guessed equation states, or
    ``None`` if it is not marked as a guess.
    """
    found = re.search(_GUESS, text)
    return int(found[1]) if found else None


def without_wrappers(text: str) -> str:
    """
    Return the formula in a plain ``text``, without the prompts, opening words, assignments and
    declarations that people and other systems put around it.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.wrappers import without_wrappers
        sage: without_wrappers("Solve the equation y' = %pi*y.")
        "y' = pi*y"
    """
    for pattern, replacement in _WRAPPERS:
        text = pattern.sub(replacement, text.strip())
    return text.strip()


def is_printed_equation(text: str) -> bool:
    """
    Return whether ``text`` has the form in which a ``LinearODE`` is printed, so that each of its
    words is a single name.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.wrappers import is_printed_equation
        sage: [is_printed_equation(f"Differential equation y'' - {term} = 0 in the variable x")
        ....:  for term in ('kx*y', 'ky')]
        [True, False]
    """
    if text.lstrip().startswith("Differential equation ("):  # as earlier releases printed it
        return True
    if (found := _PRINTED.match(" ".join(text.split()))) is None:
        return False
    terms = re.split(" [-+] ", outside_brackets(found[1]))
    return all(_PRINTED_TERM.search(term) for term in terms)
