"""Rewriting the notations for steps and piecewise definitions that the grammar does not have."""

from __future__ import annotations

import re

from ....errors import InputError
from ..brackets import closing_index, split_outside_brackets
from ..names import ANY_VARIABLE, NAME

# This matches LaTeX from which the layout has been removed.
_CASES = re.compile(
    r"(?:\\begin\{cases\}|(?:\\\{ ?|^)\\begin\{array\}\{[lcr]+\})"
    r"((?:(?!\\begin).)*?)\\end\{(?:cases|array)\}"
)
_WORDS = re.compile(r"\\(?:text|mbox|mathrm|mathit|textrm)\{([A-Za-z, ]*)\}")
_CONNECTIVES = {"wedge": "and", "land": "and", "vee": "or", "lor": "or", "neg": "not"}
_IS_CONDITION = re.compile(r"[<>]|\\[lg](?:t|e|eq|eqslant)(?![a-z])|\\neq?\b|otherwise|else")
_MACAULAY = re.compile(rf"<([^<>=,]*{ANY_VARIABLE}[^<>=,]*)> ?\^ ?(-?\d+|\( ?-? ?\w+ ?\))")
_SHIFTED = re.compile(r"(?<![A-Za-z_])u_ ?(?=\(|[a-z]+ ?\()")
_RAISED = re.compile(rf"(?<![A-Za-z_])(f|g|delta)\^(\(\d\)|\d)\({ANY_VARIABLE}\b")
_PRINTED_PIECE = re.compile(rf"({NAME}) ?\|--> ?(.*) on ([(\[].*[)\]]|\{{.*\}})", re.DOTALL)
_FUNCTION_OF = re.compile(rf"\b({NAME}) *:= *\(?({NAME})\)? *->|\b({NAME})\[({NAME})_\] *:?=")


def _condition_in_latex(cell: str) -> str:
    """Return the LaTeX of a row's condition, without "if" and with words for the connectives."""
    if re.search("otherwise|else", cell):
        return "1"
    cell = _WORDS.sub(lambda m: " ".join(re.findall(r"\b(?:and|or|not)\b", m[1])), cell)
    cell = re.sub(r"\b(?:if|for|when)\b|\\q?quad", " ", cell)
    cell = re.sub(r"\\([a-z]+)", lambda m: _CONNECTIVES.get(m[1], m[0]), cell)
    cell = re.sub(r"\b(?:and|or|not)\b", r" \\mathrm{\g<0>} ", re.sub(r"\\neq?\b", "!=", cell))
    return cell.strip(" ,;.")


def _as_piecewise(match: re.Match[str]) -> str:
    """Return a call of ``Piecewise`` for a matched ``cases``, unless its rows are equations."""
    pieces = []
    for row in filter(str.strip, re.split(r"\\\\(?:\[[\w.]+\])?", match[1])):
        value, _, cell = row.partition("&" if "&" in row else ",")
        cell = cell.replace("&", " ").strip()
        if "=" in value or cell[:1] in ("", "=") or not _IS_CONDITION.search(match[1]):
            return match[0]
        pieces.append(f"({value.strip(' ,;')}, {_condition_in_latex(cell)})")
    return rf" \mathrm{{Piecewise}}({', '.join(pieces)})"


def without_cases(latex: str) -> str:
    """Return the text ``latex`` with each ``cases`` environment in a formula written as a call."""
    return _CASES.sub(_as_piecewise, latex)


def _with_shifted_steps(plain: str) -> str:
    """Return the ``plain`` text with ``heaviside(t - (2 pi))`` for ``u_(2 pi)(t)``."""
    for found in reversed(list(_SHIFTED.finditer(plain))):
        start = found.end()
        if plain[start] != "(":  # A Greek letter has left a space.
            plain = f"{plain[: found.start()]}u_{plain[start:]}"
            continue
        end = closing_index(plain, start) + 1
        if argument := re.match(rf" ?\( ?({NAME}) ?\)", plain[end:]):
            step = f" heaviside({argument[1]} - {plain[start:end]})"
            plain = plain[: found.start()] + step + plain[end + argument.end() :]
    return plain


def _without_printed_pieces(plain: str) -> str:
    """Return the ``plain`` text with Sage's ``piecewise`` as it is typed, not as it is printed."""
    for found in reversed(list(re.finditer(rf"\bpiecewise(?=\({NAME} ?\|-->)", plain))):
        end = closing_index(plain, found.end())
        inside, _, variable = plain[found.end() + 1 : end].rpartition(";")
        pieces = []
        for piece in map(_PRINTED_PIECE.fullmatch, split_outside_brackets(inside, ",")):
            if piece is None:
                raise InputError("write it as piecewise([((0, 1), x), ((1, 2), 2 - x)])")
            intervals = re.findall(r"[(\[]([^,\u222a]*,[^,\u222a]*)[)\]]", piece[3])
            pieces += [f"(({interval}), {piece[2]})" for interval in intervals]
        plain = f"{plain[: found.end()]}([{', '.join(pieces)}], {variable}){plain[end + 1 :]}"
    return plain


def with_plain_steps(plain: str) -> str:
    """
    Return the ``plain`` text of a differential equation with calls for Macaulay's brackets and for
    steps with a subscript, and with ``f(t) =`` for the definitions of Maple and Mathematica.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.steps import with_plain_steps
        sage: with_plain_steps("u_(2 pi)(x) + <x - 1>^2")
        ' heaviside(x - (2 pi)) +  SingularityFunction(x - 1, 0, 2)'
    """
    if raised := _RAISED.search(plain):
        raise InputError(
            f"{raised[1]}^{raised[2]}(...) may be a derivative, a power or a product; write "
            "primes, the exponent after the argument, or *"
        )
    plain = _FUNCTION_OF.sub(lambda m: f"{m[1] or m[3]}({m[2] or m[4]}) =", plain)
    plain = _MACAULAY.sub(r" SingularityFunction(\1, 0, \2)", plain)
    return _without_printed_pieces(_with_shifted_steps(plain))
