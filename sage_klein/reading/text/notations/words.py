"""
Deciding which words of a text are products, as ``kx``, ``wt`` and ``xsinx`` are, and which are
single names.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ....errors import InputError, brief, warn_user
from ..names import (
    ANY_GREEK,
    ANY_VARIABLE,
    CONDITION_WORDS,
    CONSTANTS,
    ELEMENTARY,
    FUNCTION_NAMES,
    GREEK,
    LOGARITHM,
    NAME,
    NOT_NUMBERS,
    PIECEWISE,
    PIECEWISE_CALL,
    PROSE,
    STEPS,
    UNREAD_FUNCTIONS,
    USUAL_VARIABLES,
    Unknowns,
    names_of,
)

_JOINED_FUNCTIONS = {*ELEMENTARY, "sqrt"}
_ANY_JOINED_FUNCTION = "|".join(sorted(_JOINED_FUNCTIONS, key=lambda name: (-len(name), name)))
_FACTOR = rf"(?:{ANY_GREEK}|EI|[A-Za-z])(?:_?[0-9]+|_\w*)?"  # EI is the stiffness of a beam
_PART = re.compile(rf"{LOGARITHM}|{_ANY_JOINED_FUNCTION}|{_FACTOR}|[0-9]+|_\w*")
# This matches a word, unless it is the exponent of a number or the F1 of 2F1.
_WORD = re.compile(rf"(?<=[0-9.])[eE][0-9]+|(?<=[0-9])F[0-9]+|({NAME})")
_KNOWN = {*FUNCTION_NAMES, *GREEK, *CONSTANTS, *NOT_NUMBERS, *PROSE, *STEPS, "eps"}
_UNREAD = re.compile(
    rf"(?<![A-Za-z_])({'|'.join(UNREAD_FUNCTIONS)})"
    rf"(?:\((?![^()]*\b\1\b)| *[0-9]*{ANY_VARIABLE}\b)"
    rf"|(?<![A-Za-z_])(sgn(?=\w)|sign)(?= *[0-9]*{ANY_VARIABLE}\b)"
)
_MAX_FACTORS = 3  # a longer word is a name
_NEARBY = 100  # the number of characters on each side of a word that are examined


def split_word(word: str) -> list[str]:
    """
    Return the letters, Greek names, numbers and function names of which ``word`` consists if it is
    read as a product.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.words import split_word
        sage: split_word('a1xsin2omegat')
        ['a1', 'x', 'sin', '2', 'omega', 't']
    """
    return _PART.findall(word)


def is_short_product(word: str) -> bool:
    """
    Return whether ``word``, read as a product, has at most three factors that are letters, and so
    is short enough to be one.
    """
    return sum(_kind(part) in "cv" for part in split_word(word)) <= _MAX_FACTORS


def latex_factors(word: str) -> list[str]:
    """
    Return the factors of a ``word`` in LaTeX: its single letters, except that the names of
    functions and Greek letters, which may have lost their backslash, stay together.
    """
    if word in FUNCTION_NAMES or word in PROSE or word in ("max", "min", "sign"):
        return [word]
    factors: list[str] = []
    for part in split_word(word):
        is_name = len(part) > 3 or part == "pi" or part in _JOINED_FUNCTIONS
        factors.extend([part] if is_name else part)
    return factors


def _kind(part: str) -> str:
    """
    Return a letter that classifies a ``part`` of a word: ``f`` for a function, ``n`` for a number,
    ``v`` for x, t, z or a Greek letter, which may be the variable, and ``c`` for any other letter.
    """
    if part in _JOINED_FUNCTIONS or re.fullmatch(LOGARITHM, part):
        return "f"
    return "n" if part.isdigit() else "v" if part in USUAL_VARIABLES or part in GREEK else "c"


def _contains_function(word: str, after: str) -> bool:
    """
    Return whether ``word``, followed by the text ``after``, joins a function's name to its argument
    or to a factor, as ``sinx``, ``ln2``, ``coswt`` and the ``xsin`` of ``xsin(x)`` do.
    """
    kinds = "".join(map(_kind, split_word(word)))
    if kinds.endswith("f"):  # its argument must follow
        return bool(
            re.fullmatch("[cv]{1,2}f|[cv]?fn?[cv]?vf", kinds) and re.match(r"[(^ |]", after)
        )
    is_renamed = kinds == "fn" and split_word(word)[1] == "1"  # as export() does with a taken name
    if is_renamed or after.startswith(("(", "[")):
        return False
    return bool(re.fullmatch("[cv]{0,2}(?:fn?[cv]?v)+|[cv]?fn", kinds))


def _is_product_anywhere(word: str, after: str) -> bool:
    """
    Return whether ``word``, followed by the text ``after``, must be split in any formula, because
    it contains a function, as ``xsinx`` and the ``xe`` of ``xe^x`` do.
    """
    is_exponential = re.fullmatch("[A-Za-z]e", word) and re.match(r"\^[-( 0-9]*[A-Za-z]", after)
    return bool(is_exponential) or _contains_function(word, after)


def words_of(text: str) -> Iterator[tuple[str, str]]:
    """
    Yield each word of ``text`` that is not a known name, together with the text that follows it.
    """
    for match in _WORD.finditer(text):
        if match[1] and match[1] not in _KNOWN:
            yield match[1], text[match.end() : match.end() + _NEARBY]


def _check_unread(text: str) -> None:
    """
    Raise ``InputError`` if ``text`` applies an unsupported function, such as ``tg``, whose name
    could be mistaken for a product.
    """
    if unread := _UNREAD.search(text):
        if unread[2]:
            raise InputError(f"write the argument of {unread[2]} in parentheses")
        raise InputError(f"unknown function {unread[1]}(...); for a product, write *")


def with_functions_apart(text: str) -> str:
    """
    Return ``text`` with spaces inserted into the words that contain a function, such as ``sinx`` or
    the ``xe`` of ``xe^x``.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.words import with_functions_apart
        sage: with_functions_apart('xsinx + xe^x + ab')
        'x sin x + x e^x + ab'
    """
    _check_unread(text)

    def separate(match: re.Match[str]) -> str:
        """Return the matched word, with spaces between its parts if it contains a function."""
        word, after = match[0], text[match.end() : match.end() + _NEARBY]
        is_product = match[1] and word not in _KNOWN and _is_product_anywhere(word, after)
        return " ".join(split_word(word)) if is_product else word

    return _WORD.sub(separate, text)


def _argument_lacks_variable(before: str, after: str, variable: str) -> bool:
    """
    Return whether a word, between the texts ``before`` and ``after``, stands in the argument of an
    elementary function that has the ``variable`` nowhere else, as ``wt`` does in ``sin(wt)``.

    The function would then be constant if the word were a single name.
    """
    start = re.search(rf"(?:{'|'.join(ELEMENTARY)}|e\^) ?[(\[]([^()\[\]]*)$", before, re.IGNORECASE)
    others = f"{start[1]} {re.split(r'[])]', after)[0]}" if start else variable
    return not re.search(rf"(?<![A-Za-z_]){variable}\b", others)


def _check_letters(text: str, unknowns: Collection[str]) -> None:
    """
    Raise ``InputError`` if the ``text`` of an equation without ``*`` has an ``asin`` or ``acos``
    that may be a product, or an ``I`` that may be a parameter instead of the imaginary unit.
    """
    has_sines = re.search(r"(?<![A-Za-z])[b-zA-Z](?:sin|cos)", text)
    for inverse in re.finditer(r"(?<![A-Za-z])a(sin|cos)\(([^()]{0,40})\)", text):
        if has_sines or re.search("[A-Za-z] ?[A-Za-z]", inverse[2]):
            raise InputError("a{0} may mean a*{0} or arc{0}; write one of these".format(inverse[1]))
    if "I" not in unknowns and re.search(rf"(?<![A-Za-z])I *{NAME}''(?!\[)", text):
        raise InputError(
            "I may mean the imaginary unit or a parameter; write I*, or another letter such as J"
        )


class WordSplitter(NamedTuple):
    """
    The facts about one differential equation that decide which of its words are products.

    EXAMPLES::

        sage: from sage_klein.reading.text.notations.words import WordSplitter
        sage: splitter = WordSplitter('y', ['t'], has_stars=False, is_typed=True, has_greek=False)
        sage: splitter.with_spaces("my'' + ky = sin(wt)")
        "m y'' + k y = sin(w t)"
    """

    unknown: Unknowns
    variables: Collection[str]  # the letters that may be the variable
    has_stars: bool  # whether the equation writes any product with *
    is_typed: bool  # whether a person seems to have typed it; a program writes every *
    has_greek: bool  # whether any mu or nu came from a Greek letter, and so is not m or n times u

    def with_spaces(self, text: str) -> str:
        """
        Return the ``text`` of a differential equation with spaces between the factors of each word
        that is a product, so that ``ky`` becomes ``k y``.
        """
        _check_unread(text)
        if not self.has_stars:
            _check_letters(text, names_of(self.unknown))
        end_of_left = text.find("=") % (len(text) + 1)
        keywords = {*PIECEWISE, *CONDITION_WORDS} if re.search(PIECEWISE_CALL, text) else set()

        def separate(match: re.Match[str]) -> str:
            """Return the matched word, with spaces between its factors if it is a product."""
            before = text[max(match.start() - _NEARBY, 0) : match.start()]
            after = text[match.end() : match.end() + _NEARBY]
            if match.start() < end_of_left and self._is_term_in_u(match[0], after):
                return " ".join(match[0])
            is_word = match[1] and len(match[1]) < _NEARBY and match[1] not in keywords
            return " ".join(self._factors(match[0], before, after)) if is_word else match[0]

        return with_functions_apart(_WORD.sub(separate, text))

    def _is_term_in_u(self, word: str, after: str) -> bool:
        """
        Return whether ``word``, followed by the text ``after``, is a ``mu`` or ``nu`` that means m
        or n times the unknown u, as in ``u'' + nu = 0``, and not a Greek letter.
        """
        is_greek = self.has_stars or self.has_greek or word not in ("mu", "nu")
        is_product = "u" in names_of(self.unknown) and not is_greek
        return (
            is_product
            and word not in names_of(self.unknown)
            and bool(re.match(" *(?:[-+=]|$)", after))
        )

    def _factors(self, word: str, before: str, after: str) -> list[str]:
        """
        Return the list of factors of a ``word`` in a differential equation, given the texts
        ``before`` and ``after`` it. A single name gives a list of one entry.
        """
        unknown = max(filter(word.endswith, names_of(self.unknown)), key=len, default="")
        is_primed = after.lstrip().startswith("'")
        if word == unknown or word in UNREAD_FUNCTIONS or (word in _KNOWN and not is_primed):
            return [word]
        is_applied = re.match(r"[(\[]\w+[)\],]", after) is not None
        if unknown and not (start := word[: -len(unknown)]).endswith("_"):
            # Without stars, the word is a multiple of the unknown, unless it is like energy(x).
            is_plain = not self.has_stars and (
                not is_applied or len(split_word(start)) < _MAX_FACTORS
            )
            # With stars, only words such as abcy'', ky and sinxy are multiples of the unknown.
            if (
                is_primed
                or is_plain
                or len(split_word(start)) == 1
                or _contains_function(start, "")
            ):
                return [*self._factors(start, before, unknown + after), unknown]
        factors = split_word(word)
        if is_applied or not is_short_product(word):
            return [word]
        if not self.has_stars or self._has_the_variable(factors, before, after):
            return factors
        return [word]

    def _has_the_variable(self, factors: list[str], before: str, after: str) -> bool:
        """
        Return whether a word with these ``factors``, such as ``wt``, is a multiple of the variable
        although its equation writes ``*`` elsewhere. ``before`` and ``after`` are the texts around
        it.

        If a ``*`` stands right beside the word, it is taken as one name, with a warning.
        """
        if len(factors) != 2 or factors[1] not in self.variables or _kind(factors[0]) == "f":
            return False
        if _argument_lacks_variable(before, after, factors[1]):
            return True
        if not self.is_typed:
            return False
        if before.rstrip().endswith("*") or re.match(r"(?:\^[0-9]+)? *\*", after):
            warn_user(
                f"{brief(''.join(factors))} is taken as one name, since a * stands beside it; "
                f"for the product, write {'*'.join(factors)}"
            )
            return False
        return True
