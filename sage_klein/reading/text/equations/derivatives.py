"""Finding the derivatives in a plain text, and the function of which they are taken."""

from __future__ import annotations

import re
from collections.abc import Collection

from ....errors import InputError, brief
from ..brackets import closing_index, split_outside_brackets
from ..names import (
    ANY_GREEK,
    ANY_VARIABLE,
    DERIVATIVES,
    ELEMENTARY,
    FUNCTION_NAMES,
    GREEK,
    NAME,
    STEPS,
    derivative_call,
)
from ..notations.commands import without_commands
from ..notations.plain import ascii_text
from ..notations.raised_orders import without_raised_orders
from ..notations.steps import with_plain_steps
from ..notations.words import is_short_product, split_word
from ..notations.wrappers import without_comments, without_wrappers

FOR_SYSTEMS = "for a system of equations, use LinearSystem"
_LETTER = rf"(?:{ANY_GREEK}|[A-Za-z])"
_ORDER = r"(?:\^\(\d{1,3}\)|\^?\d{1,3})?"
# This matches d^2y/dx^2, (d^2 y(x))/(dx^2) and d/dx. Only with a function may it follow a letter.
_LEIBNIZ = re.compile(
    rf"(?P<numerator>\( ?)?(?:(?<![A-Za-z_])|(?=d{_ORDER} ?[A-Za-z]))d(?P<order>{_ORDER}) *"
    rf"(?:(?P<function>{_LETTER}(?:_?\d+|_\w+)?)(?:\( ?(?P<argument>{_LETTER})\))?)?"
    r"(?(numerator) ?\)) ?/ ?"
    rf"(?P<denominator>\( ?)?d *(?P<variable>{_LETTER})(?P<again>{_ORDER})"
    rf"(?(denominator) ?\)(?P<outer>{_ORDER}))"
)
_AT_THE_VARIABLE = re.compile(rf"(diff\( ?{NAME}, ?({NAME}),\d+\)) ?\( ?\2\)")
_CALL = rf"(?:{'|'.join(sorted(DERIVATIVES))})[(\[]"
_ELEMENTARY_CALL = rf"(?:{'|'.join(sorted(ELEMENTARY))}|[Ss]qrt)[(\[]"
_OPERATOR = r"(?:D@@\d+\)|D\[[0, ]+\]|Derivative\[\d+\])[(\[]"
# A word with primes, or after d/dx, may be a product; one in another system's call is a name.
_BY_HAND = re.compile(
    r"(?<![A-Za-z_])([A-Za-z_]\w{0,40})(?:\(\w+\))? ?'"
    rf"|\bddx\([^()]{{0,40}}\) *[(\[]? *(?!{_CALL}|ddx)({NAME})\b(?= *(?:[()\[\]=]|$|[-+]))"
)
_IN_A_CALL = re.compile(
    rf"(?<![A-Za-z_])(?<![\w)]\.)([A-Za-z_]\w{{0,40}})(?:\(\w+\))? ?\.(?:diff|derivative)"
    rf"|(?<![\w)]\.)\b(?:{_OPERATOR}|{_CALL}) *"
    rf"(?!{_CALL}|ddx|D\b(?!,)|{_ELEMENTARY_CALL})({NAME})\b"
    r"(?= *[()\[\],]| *$| *[-+=])"
)
# The opening bracket of what may be a differentiated formula, and what must then follow its end.
_OPERAND = re.compile(r"((?<!\.)\b(?:[Dd]iff|[Dd]erivative)|\bD(?=\[)|\bddx\(\w+,\d+\) *)?[(\[]")
_AFTER_OPERAND = re.compile(r" ?(?:'|\.diff\(|\.derivative\()")
USUALLY_GIVEN = re.compile(r"(?:[fghFGH]|delta)(?:_?\d+)?")
_USUAL_UNKNOWNS = {*"xyzuvwqf", *GREEK}


def _leibniz(match: re.Match[str]) -> str:
    """
    Return the text that replaces a matched derivative in Leibniz's notation: ``diff(y,x,2)`` for
    ``d^2y/dx^2``, or ``ddx(x,1)`` for the operator ``d/dx``.
    """
    orders = (match["order"], match["again"] or match["outer"] or "")
    order, again = (text.strip("^()") for text in orders)
    return derivative_call(match["function"], match["argument"], match["variable"], order, again)


def _without_subscripts(plain: str) -> str:
    """
    Return the ``plain`` text with derivatives such as ``y_x`` and ``y_xx`` written as calls of
    ``diff``.

    A subscript is a derivative only if the same letter also has primes, or a repeated subscript.
    """
    found = re.findall(rf"([A-Za-z])(?: ?'|_({ANY_VARIABLE})\2+\b)", plain)
    if not found:
        return plain
    letters = "".join({letter for letter, _ in found})
    return re.sub(
        rf"([{letters}])_(({ANY_VARIABLE})\3*)\b",
        lambda m: derivative_call(m[1], None, m[3], *[str(len(m[2]))] * 2),
        plain,
    )


def without_leibniz(plain: str) -> str:
    """
    Return the ``plain`` text with derivatives such as ``dy/dx`` and ``y_xx`` written as calls of
    ``diff``, and the operator ``d/dx`` as a call of ``ddx``.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.derivatives import without_leibniz
        sage: without_leibniz('(d^2)/(dx^2)(y(x)) = xdy/dx')
        ' ddx(x,2)(y(x)) = x diff(y,x,1)'
    """
    return _AT_THE_VARIABLE.sub(r"\1", _LEIBNIZ.sub(_leibniz, _without_subscripts(plain)))


def plain_equation(text: str) -> str:
    """
    Return the ``text`` of a differential equation in plain ASCII notation, with every derivative
    written with primes or as a call, and without another system's assignments and commands.
    """
    plain = with_plain_steps(ascii_text(without_raised_orders(without_comments(text))))
    statements = without_commands(plain)
    return without_leibniz(without_wrappers(statements))


def has_derivative(text: str) -> bool:
    """
    Return whether ``text``, in any notation, has a derivative, and so is meant as a differential
    equation.
    """
    return is_differentiated(plain_equation(text))


def is_differentiated(plain: str) -> bool:
    """
    Return whether a text in ``plain`` notation has a derivative, written with primes or as a call.
    """
    return bool(
        _BY_HAND.search(plain) or _IN_A_CALL.search(plain) or differentiated_formulas(plain)
    )


def differentiated_formulas(plain: str) -> list[str]:
    """
    Return the formulas in brackets that the ``plain`` text differentiates, as in ``(x*y)'`` or
    ``diff(x*y, x)``.
    """
    if not re.search(r"[)\]] ?'|[Dd]iff|erivative|D\[|ddx", plain):
        return []
    found = []
    for opening in _OPERAND.finditer(plain):
        end = closing_index(plain, opening.end() - 1)
        if opening[1] or _AFTER_OPERAND.match(plain, end + 1):
            found += split_outside_brackets(plain[opening.end() : end], ",")[:1]
    return found


def _unknown_of_operands(operands: list[str]) -> str:
    """
    Return the name of the unknown function in the differentiated formulas ``operands``: y, or the
    only letter with an argument, or the only letter that is no usual variable.
    """
    text = " ".join(operands)
    words = [word for word in re.findall(NAME, text) if word not in FUNCTION_NAMES]
    if any(word == "y" or re.fullmatch(f"{ANY_VARIABLE}y", word) for word in words):
        return "y"
    applied = set(re.findall(rf"\b({_LETTER})[(\[]{_LETTER}[)\]]", text))
    names = applied or {
        word for word in words if re.fullmatch(f"(?!{ANY_VARIABLE}$){_LETTER}", word)
    }
    if len(names) != 1:
        raise InputError(
            f"the unknown function in the derivative of {brief(operands[0])} is not clear; call it "
            "y, or write it with its argument, as u(x)"
        )
    return str(min(names))


def endings_of(word: str) -> list[str]:
    """
    Return the possible names of the unknown function if ``word`` has primes: its last factor, as
    for ``mx''``, and the entire word.
    """
    if word in ("mu", "nu"):  # as in mu'' + ku
        return ["u", word]
    is_product = word not in GREEK and (is_short_product(word) or word.endswith("y"))
    return list(dict.fromkeys([split_word(word)[-1], word] if is_product else [word]))


def is_name(word: str, last: str, plain: str) -> bool:
    """
    Return whether ``word``, the only one with primes in the ``plain`` text, is more likely the name
    of the unknown function than a product whose ``last`` factor is the unknown.
    """
    if re.fullmatch(r"\w+y|x[a-hj-z]", word):  # as ky or xw are, but not the Greek xi
        return False
    words = [w for w in re.findall(NAME, plain) if w not in FUNCTION_NAMES]
    is_repeated = words.count(word) > 1
    is_ending_elsewhere = any(w != word and split_word(w)[-1] == last for w in words)
    if is_repeated and ("*" in plain or (word in GREEK and not is_ending_elsewhere)):
        return True  # as in vx'' + k*vx, or mu'' + mu
    # A product, as in mx'' + kx or mx'' = F; but a name in Vc'' = 1.
    return not is_ending_elsewhere and (last not in _USUAL_UNKNOWNS or word in GREEK)


def differentiated_words(plain: str) -> dict[str, bool]:
    """
    Return a dictionary of the words of which the ``plain`` text has derivatives, in their order.
    Its values say whether a word may be a product, since it has primes or follows d/dx.
    """
    if re.search(r"\bD ?'|diff\(D,", plain):  # Then D(t) is no derivative of t.
        plain = re.sub(r"\bD\(\w+\)", "D", plain)
    matches = [*_BY_HAND.finditer(plain), *_IN_A_CALL.finditer(plain)]
    primed = {match[1] or match[2] for match in matches if match.re is _BY_HAND}
    words = (match[1] or match[2] for match in sorted(matches, key=lambda match: match.start()))
    return {word: word in primed for word in words if word not in STEPS}


def given_functions(words: Collection[str], plain: str) -> set[str]:
    """
    Return those of the differentiated ``words`` in a ``plain`` text that seem to be given, as f is
    in ``y'' = f'(x)``. They always have an argument, and another word has none or a likelier name.
    """
    applied = {w for w in words if not re.search(rf"\b{w}\b(?!'* ?[)\]]?[(\[])", plain)}
    usual = {word for word in applied if USUALLY_GIVEN.fullmatch(word)}
    return next((own for own in (applied, usual) if own and own != set(words)), set())


def possible_unknowns(plain: str) -> list[str]:
    """
    Return the names that the unknown function of the equation in the ASCII text ``plain`` may have,
    the likeliest first. The list is empty if there is no derivative, and derivatives of several
    functions raise ``InputError``.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.derivatives import possible_unknowns
        sage: possible_unknowns("mx'' + kx = 0"), possible_unknowns("vx'' + k*vx = 0")
        (['x', 'mx'], ['vx'])
    """
    words = differentiated_words(plain)
    found = sorted(words.keys() - given_functions(words, plain), key=lambda word: (len(word), word))
    if not found:
        return (
            [_unknown_of_operands(operands)] if (operands := differentiated_formulas(plain)) else []
        )
    endings = endings_of(found[0]) if words[found[0]] else found[:1]
    if len(found) == 1:
        return found if is_name(found[0], endings[0], plain) else endings
    shared = [end for end in endings[::-1] if all(word.endswith(end) for word in found)]
    if not shared:
        raise InputError(
            f"it has derivatives of {', '.join(sorted(found))}, but only one can be unknown; "
            + FOR_SYSTEMS
        )
    return shared[:1]
