"""Typography, comments, labels and statements: what surrounds a formula when it is pasted."""

from __future__ import annotations

import re
import unicodedata

from ...errors import InputError, LimitError
from .latex import from_latex, is_latex
from .tree import MAX_LENGTH

_SUPERSCRIPTS = re.compile("[\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_SUBSCRIPTED_F = re.compile("(?=[\u2080-\u2089]F)")
_MIXED_NUMBER = re.compile("([0-9])([\u00bc-\u00be\u2150-\u215e])")
_VULGAR_FRACTION = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_GREEK_LETTER = re.compile("[\u0391-\u03a9\u03b1-\u03c9]")
_TYPOGRAPHY = {
    **str.maketrans("\u2212\u2013\u2010\u2044\u2215\u00f7\u00d7\u00b7\u22c5", "---///***"),
    **dict.fromkeys(map(ord, "\u2032\u2019"), "'"),
    **dict.fromkeys(map(ord, "\u200b\u2061\ufeff"), ""),
    0x2062: " ",
    0x221A: " sqrt ",
    0x221E: " oo ",
}
# What Python makes of LaTeX in a string that is not raw.
_ESCAPED = re.compile(
    "\f(?=rac)|\b(?=e[gt])|\a(?=lpha|rc|top)|\r(?=ight|ho|m )|\t(?=frac|imes|heta)"
)
_LETTER_OF_ESCAPE = dict(zip("\f\b\a\r\t", "fbart"))


def _polynomial(coefficients: str) -> str:
    return " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients.split(",")))


# Each pattern is what this package or another system prints around a formula.
_WRAPPERS = [
    (re.compile(pattern, re.DOTALL), replacement)
    for pattern, replacement in (
        (r"^(?:sage:|>>>|\?|>|%\d+ =|(?:In|Out)\[\d+\]:?=)", ""),
        (r"\(\* [^*]{0,400}\*\)|/\* [^*]{0,400}\*/", " "),
        (r"^(?:Differential equation|Algebraic function|Hypergeometric equation) ", ""),
        (r"^Klein covering of degree \d+ for (.*), group [ACDS]\d+(?:[,\n].*)?$", r"\1"),
        (r"^Pull-back of degree \d+ of .{0,200}? for ", ""),
        (r", a guess that \d+ further terms confirm$", ""),
        (r"^H(\([^,]*,[^,]*,[^,]*\))\s*$", r"\1"),
        # Magma's declarations, and the name that a statement assigns to.
        (
            r"^K<(\w+)> := NumberField\(Polynomial\(Rationals\(\), \[([^]]*)\]\)\);\s*(.*);$",
            lambda match: f"{match[3]} where {match[1]} = Generator({_polynomial(match[2])})",
        ),
        (r"^P<[\w, ]+> := \w+\((?:Rationals\(\)|K)(?:, \d+)?\);\s*", ""),
        (r"^\w+ ?:= ?", ""),
        (r"(?<!\.)[;:.]$", ""),
        # PARI's roots, closures and elements of number fields.
        (r"vecsort\(polroots\(([^()]*)\), r -> abs\(r - \(([^()]*)\)\)\)\[1\]", r"RootOf(\1, \2)"),
        (
            r"^\((\w+) -> (.*)\)\(\(x -> Mod\(x, ([^()]*)\)\)\(varlower\([^()]*\)\)\)$",
            r"\2 where \1 = Generator(\3)",
        ),
        (r"(?<![\w)'])'x\b", "_Z"),
        (r"^\(\w+ -> if\(type\([^;]{0,300}?\)\)\)\(\([\w, ]+\) -> (.*)\)\s*$", r"\1"),
        (r"%(pi|e|i)\b", lambda match: {"pi": "pi", "e": "exp(1)", "i": "I"}[match[1]]),
    )
]


def _greek_name(match: re.Match[str]) -> str:
    words = unicodedata.name(match[0], "").lower().replace("lamda", "lambda").split() or ["?"]
    name = words[-1].capitalize() if "capital" in words else words[-1]
    return f" {name}" + " " * match.string[match.end() : match.end() + 1].isalpha()


def plain_text(text: str) -> str:
    """
    The formula in a text, in ASCII and without LaTeX.

    EXAMPLES::

        sage: from sage_klein.reading.text.plain import plain_text
        sage: plain_text('f := 3*x^2;')
        '3*x^2'
    """
    if len(text) > MAX_LENGTH:
        raise LimitError(f"it is longer than {MAX_LENGTH} characters")
    text = _ESCAPED.sub(lambda match: "\\" + _LETTER_OF_ESCAPE[match[0]], text)
    text = _SUPERSCRIPTS.sub(r"^(\g<0>)", _SUBSCRIPTED_F.sub(" ", text))
    if mixed := _MIXED_NUMBER.search(text):
        raise InputError(f"unexpected '{mixed[2]}' after a digit; write + or * between them")
    text = _VULGAR_FRACTION.sub(r"(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    text = _GREEK_LETTER.sub(_greek_name, text)
    text = re.sub(r"\\\[([A-Z][a-z]+)\]", lambda match: f" {match[1].lower()}", text)  # \[Alpha]
    if is_latex(text):
        text = from_latex(text)
    for pattern, replacement in _WRAPPERS:
        text = pattern.sub(replacement, text.strip())
    return text.strip()
