"""Deciding which names are the unknown functions of a system of differential equations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from ....errors import InputError
from ..names import FUNCTION_NAMES, NAME
from ..notations.words import split_word
from .derivatives import differentiated_words, endings_of, given_functions, is_name

_ALPHABETS = ("xyzw", "uvw")  # Unknowns are usually named by consecutive letters of one of these.
_INDEXED = re.compile(r"([A-Za-z]+)_?[1-9][0-9]*")


def _ends_another_word(word: str, plain: str) -> bool:
    """Return whether the last factor of ``word`` is that of another word of the ``plain`` text."""
    others = {other for other in re.findall(NAME, plain) if other not in FUNCTION_NAMES} - {word}
    return any(split_word(other)[-1:] == endings_of(word)[:1] for other in others)


def readings_of_derivatives(plain: str) -> list[list[str]]:
    """
    Return the possible lists of the functions that the equations in the ``plain`` text
    differentiate, the likeliest first. A word with primes may be a name or a product.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.unknowns import readings_of_derivatives
        sage: readings_of_derivatives("mx'' = -ky, my'' = kx")
        [['x', 'y'], ['mx', 'my']]
        sage: readings_of_derivatives("vx' = vy, vy' = -vx")
        [['vx', 'vy'], ['x', 'y']]
    """
    words = differentiated_words(plain)
    last = {word: endings_of(word)[0] if is_primed else word for word, is_primed in words.items()}
    alone = [word for word in words if not _ends_another_word(word, plain)]
    # If vx also occurs without primes, and x nowhere else, then it is a name, and so is vy.
    starts = {w[:-1] for w in alone if re.search(rf"\b{w}\b(?!(?:\(\w+\))? ?')", plain)}
    names = {w for w in words if is_name(w, last[w], plain) or (w in alone and w[:-1] in starts)}
    likeliest = [word if word in names else last[word] for word in words]
    given = given_functions(words, plain)
    choices = (likeliest, [name for name in likeliest if name not in given], words, last.values())
    readings = (tuple(dict.fromkeys(own)) for own in choices)
    return list(map(list, dict.fromkeys(readings)))


def is_like_an_unknown(name: str, unknowns: Iterable[str]) -> bool:
    """Return whether ``name`` continues the names of the ``unknowns``, as z does y, or x3 x1."""
    indexed = _INDEXED.fullmatch(name)
    for unknown in unknowns:
        if indexed and (other := _INDEXED.fullmatch(unknown)) and other[1] == indexed[1]:
            return True
        pairs = (name + unknown, unknown + name) if len(name + unknown) == 2 else ()
        if any(pair in alphabet for pair in pairs for alphabet in _ALPHABETS):
            return True
    return False


def completed(unknowns: Sequence[str], count: int, choices: Iterable[Sequence[str]]) -> list[str]:
    """
    Return the ``unknowns`` followed by the first of the ``choices`` of further names that makes
    them ``count`` in all, or by nothing if none does.
    """
    if len(unknowns) < count:
        for choice in choices:
            if len(found := list(dict.fromkeys([*unknowns, *choice]))) == count:
                return found
    return list(unknowns)


def _counted(count: int, noun: str) -> str:
    """Return a text such as "1 equation" or "2 equations"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def check_count(unknowns: Sequence[str], count: int, doubtful: Sequence[str] = ()) -> None:
    """
    Raise ``InputError`` unless there are as many ``unknowns`` as the ``count`` of equations, and no
    ``doubtful`` names that look like further unknowns.
    """
    names = [*unknowns, *doubtful] if len(unknowns) == count else unknowns
    found = f"{_counted(count, 'equation')} for {_counted(len(names), 'unknown')}"
    found += f" ({', '.join(names)})"
    if len(names) < count:
        raise InputError(
            f"there are too many equations: {found}; if an unknown occurs without a derivative, "
            "name all unknowns with unknowns="
        )
    if len(names) > count:
        given = ", ".join(names[count:]) if len(unknowns) == count else "one of them"
        raise InputError(
            f"there are too few equations: {found}; add the missing ones, or if {given} is given, "
            f"name the unknowns, as in unknowns={names[:count]}"
        )
