"""
Rewriting a formula in plain ASCII: superscripts, subscripts, primes, dots, Greek letters and LaTeX.
"""

from __future__ import annotations

import re
import unicodedata
from itertools import groupby

from ....errors import InputError, LimitError
from ..brackets import bracket_depths, closing_index, outside_brackets
from ..tree import MAX_LENGTH, check_nesting
from .labels import without_label
from .latex import from_latex, is_latex
from .raised_orders import primes
from .wrappers import without_wrappers

_SUBSCRIPTED_F = re.compile("(?=[\u2080-\u2089]F)")
_MIXED_NUMBER = re.compile("([0-9])([\u00bc-\u00be\u2150-\u215e])")
_VULGAR_FRACTION = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_GREEK_LETTER = re.compile("[\u0391-\u03a9\u03b1-\u03c9]")
_PRIMES = {
    **dict.fromkeys(map(ord, "\u2032\u2019\u2018\u00b4\u02b9\u02bc"), "'"),
    **dict.fromkeys(map(ord, "\u2033\u201d\u02ba"), "''"),
    0x2034: "'''",
    0x2057: "''''",
}
_TYPOGRAPHY: dict[int, int | str] = {
    **str.maketrans("\u2212\u2013\u2010\u2044\u2215\u00f7\u00d7\u00b7\u22c5", "---///***"),
    **dict.fromkeys(map(ord, "\u200b\u2061\ufeff"), ""),
    **str.maketrans("\u2202\u2217", "d*"),
    **dict.fromkeys((0x2264, 0x2266, 0x2A7D), "<="),
    **dict.fromkeys((0x2265, 0x2267, 0x2A7E), ">="),
    **str.maketrans("\u27e8\u27e9", "<>"),
    0x2062: " ",
    0x0127: " hbar ",
    0x221A: " sqrt ",
    0x221E: " oo ",
}
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3, "\u20dc": 4}
_DOTTED = re.compile(rf"(\w)([{''.join(_DOTS)}])(_?[0-9]+)?")
_SMALL_GAMMA = re.compile(r"(?:\u03b3|\\gamma)(\s*)(?:\\left|\\[bB]igg?l?)?\(")
# Python turns the start of some LaTeX commands into control characters, if the string is not raw.
_ESCAPED = re.compile(
    "\f(?=rac)|\b(?=e[gt]|igg?[lrm]?\\b)|\a(?=lpha|rc|top)|\r(?=ight|ho|m )|\v(?=ert|ar[ept])"
    "|\t(?=frac|imes|heta|ext\\{|ag\\{)"
)
_CAPITALISED = re.compile(r"\b(?:With|Where|Subject|Initial|Boundary|For)(?= +[a-z$])")
_LETTER_OF_ESCAPE = dict(zip("\f\b\a\r\t\v", "fbartv"))


def _script_tag(character: str) -> str:
    """
    Return the tag of the Unicode decomposition of ``character``, which is ``<super>`` for a
    superscript and ``<sub>`` for a subscript.
    """
    return unicodedata.decomposition(character).partition(" ")[0]


def _without_scripts(text: str) -> str:
    """
    Return ``text`` with Unicode superscripts written as ``^(...)``, or as primes where they give
    the order of a derivative, and with an underscore before subscripts that start with a letter.
    """
    runs = []
    for tag, characters in groupby(text, _script_tag):
        run = "".join(characters)
        if tag == "<super>":
            run = unicodedata.normalize("NFKC", run)
            if order := re.fullmatch(r"\(([0-9]{1,3}|iv)\)", run):
                run = primes(order[1])
            else:  # a digit after a letter can only be its power, and no name has two letters
                run = re.sub(r"(?<=[^\W\d])(?=\w)", " ", re.sub(r"(?<=[^\W\d])(?=\d)", "^", run))
                run = f"^({run})"
        elif tag == "<sub>" and run[0].isalpha():
            run = f"_{run} "
        runs.append(run)
    return "".join(runs)


def has_dots(text: str) -> bool:
    """
    Return whether ``text`` writes a derivative by time with Newton's dots, in Unicode or LaTeX.
    """
    return re.search(rf"\\d+ot|{_DOTTED.pattern}", unicodedata.normalize("NFD", text)) is not None


def _small_gamma(match: re.Match[str]) -> str:
    """
    Return the text that replaces a matched small gamma and its opening bracket: ``lowergamma(`` if
    two arguments follow, and else the same text. Raise ``InputError`` where it may be either a
    factor or the gamma function.

    Only the capital letter is Euler's function. A small one directly before a sum in brackets may
    be meant as that function or as a factor, and is refused.
    """
    text, start = match.string[: match.end() + 2_000], match.end()
    inside = text[start : closing_index(text, start - 1)]
    if "," in outside_brackets(inside.replace(r"\,", "")):
        return " lowergamma("
    is_sum = re.search("[-+]", outside_brackets(inside)) is not None
    if is_sum and not match[1] and not re.search(r"\u03b3|\\gamma", inside):
        raise InputError(
            "a small gamma before a bracket may be a factor or the gamma function; write "
            "gamma*(...) or Gamma(...)"
        )
    return match[0]


def _greek_name(match: re.Match[str]) -> str:
    """
    Return the name, such as ``alpha`` or ``Gamma``, of the matched Greek letter, with spaces that
    separate it from its neighbours.
    """
    words = unicodedata.name(match[0], "").lower().replace("lamda", "lambda").split() or ["?"]
    name = words[-1].capitalize() if "capital" in words else words[-1]
    return f" {name}" + " " * match.string[match.end() : match.end() + 1].isalpha()


def _without_typography(text: str) -> str:
    """
    Return ``text`` with Unicode's primes, superscripts, subscripts, fractions, operators and dot
    accents rewritten in ASCII.
    """
    text = _without_scripts(_SUBSCRIPTED_F.sub(" ", text.translate(_PRIMES)))
    if mixed := _MIXED_NUMBER.search(text):
        raise InputError(f"unexpected '{mixed[2]}' after a digit; write + or * between them")
    text = _VULGAR_FRACTION.sub(r"(\g<0>)", text)
    text = unicodedata.normalize("NFKD", text).translate(_TYPOGRAPHY)
    return _DOTTED.sub(lambda m: f" {m[1]}{m[3] or ''}" + "'" * _DOTS[m[2]], text)


def plain_text(text: str) -> str:
    r"""
    Return the formula in ``text`` in plain ASCII notation: without LaTeX, Unicode symbols, the
    number of an equation, or the prompts and declarations of other systems.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.plain import plain_text
        sage: plain_text('f := 3*x^2;')
        '3*x^2'
        sage: plain_text('x\N{SUPERSCRIPT TWO} \N{MINUS SIGN} 1')
        'x^(2) - 1'
    """
    return without_wrappers(ascii_text(text))


def ascii_text(text: str) -> str:
    """
    Return ``text`` without LaTeX, Unicode symbols and the number of an equation, but with any
    prompts, assignments and commands of another system.
    """
    if len(text) > MAX_LENGTH:
        raise LimitError(f"it is longer than {MAX_LENGTH} characters")
    text = _ESCAPED.sub(lambda match: "\\" + _LETTER_OF_ESCAPE[match[0]], text)
    check_nesting(max(bracket_depths(text), default=0) // 3)  # early, as later steps match brackets
    text = re.sub(r"\s{3,}", lambda match: " \n" if "\n" in match[0] else "  ", text)
    text = _CAPITALISED.sub(lambda match: match[0].lower(), without_label(text))
    if not text.isascii():
        text = _without_typography(text)
    text = _GREEK_LETTER.sub(_greek_name, _SMALL_GAMMA.sub(_small_gamma, text))
    text = re.sub(r"\\\[([A-Z][a-z]+)\]", lambda match: f" {match[1].lower()}", text)  # \[Alpha]
    if is_latex(text):
        text = from_latex(text)
    if not re.search(r"[(,]\s*\"", text):  # else these are the quotes of a string
        text = text.replace('"', "''")
    return text
