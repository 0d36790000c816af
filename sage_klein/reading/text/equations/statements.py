"""
Splitting the text of a problem into the equation, the given values, and the definitions of names.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....errors import InputError, brief
from ..brackets import closing_index, is_bracketed, outside_brackets
from ..names import ANY_VARIABLE, NAME, PIECEWISE_CALL, PROSE, Unknowns, names_of
from ..notations.raised_orders import primes
from ..tree import check_nesting
from .derivatives import FOR_SYSTEMS, is_differentiated

_PROSE = "|".join(sorted(PROSE - {"for"}, key=lambda word: (-len(word), word)))
# This matches y(0), y'[0], D(y)(0) or Derivative[1][y][0] before an equals sign, in a text whose
# brackets are filled with underscores.
_VALUE = rf"{NAME}(?: ?')*(?: ?[(\[]_*[)\]]){{1,3}} *="
_BOUNDARY = re.compile(
    # Beside an operator, a word is a name.
    rf"[,;:]|&&|(?<![-+*/^=])(?<![-+*/^=] )\b(?:(?:{_PROSE})(?: *(?:to|the))? *)+\b(?! *[*/^=])"
    rf"|(?<=\s)(?=(?:for|on|if) |at +{NAME} *=)"
    rf"|(?P<gap>(?<=[\w)\]])\s+(?={_VALUE})|\n(?=[^\n=,;]*=))"
)
_SUBSTITUTED = re.compile(r"(?:Subs|[\w.()]+\.subs)\(_*\) *=")  # SymPy's value of a derivative
_RANGE_IN_BRACKETS = re.compile(r" \(([^()]*[<>][^()]*)\)")
BARE_NAME = re.compile(rf"{NAME}(?:[(\[]{NAME}[)\]])?")
# The start of a definition: ``k =``, or with a suffix ``f(x) =`` or ``w^2 =``.
DEFINED = re.compile(rf"({NAME})([(\[] ?{NAME}[)\]]|\^\(?2\)?)? *=")
_DIFF = rf"'?diff\( ?(?P<y>{NAME}), ?{NAME}(?:,(?P<k>\d+)\)|\)(?=\()) *"
_MAPLE_POWER = rf"\(D@@(?P<k>\d+)\)\((?P<y>{NAME})\)"
_POINT = re.compile(rf"(?:at +)?({ANY_VARIABLE}) *=+([^=]+)")
_BY_A_VARIABLE = re.compile(r"[Dd]iff\(|D\[\w+\[|Derivative\(")


class Statements(NamedTuple):
    """The statements that a plain text has beside its differential equation, classified by kind."""

    values: list[str]  # each of the form y(0) = 1
    definitions: dict[str, str]  # by the name that each defines
    variables: set[str]  # the names that give a point, as in "when t = 0"
    ranged: set[str]  # the letters of the ranges, as in "t > 0"


def defined_name(statement: str) -> str | None:
    """Return the name with which a ``statement`` of the form ``name = ...`` starts, or ``None``."""
    found = DEFINED.match(statement)
    return found[1] if found and not found[2] else None


def system_refusal(count: int) -> InputError:
    """
    Return the ``InputError`` which says that the input is a system of ``count`` equations, while
    only one is supported.
    """
    return InputError(f"it has {count} equations, and LinearODE takes one; {FOR_SYSTEMS}")


def split_statements(text: str, depth: int = 0) -> Iterator[str]:
    """
    Yield the statements in a plain ``text``, which punctuation or words such as "with" separate.
    Lists are opened; ``depth`` counts the recursion.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.statements import split_statements
        sage: list(split_statements("{y''[x] == y[x], y[0] == 1} where k = 2"))
        ["y''[x] == y[x]", 'y[0] == 1', 'k = 2']
    """
    check_nesting(depth)
    text = text.strip()
    if is_bracketed(text):
        yield from split_statements(text[1:-1], depth + 1)
        return
    outline, start = outside_brackets(text), 0
    for boundary in _BOUNDARY.finditer(outline):
        # Mere space ends a statement only if that is an equation already.
        if boundary["gap"] is None or "=" in outline[start : boundary.start()]:
            yield from split_statements(text[start : boundary.start()], depth + 1)
            start = boundary.end()
    if start:
        yield from split_statements(text[start:], depth + 1)
    elif text:
        yield text


def with_primes(statement: str) -> str:
    """
    Return ``statement`` with ``diff(y,x,2)`` and ``(D@@2)(y)`` rewritten as ``y''``, and
    ``y|_(x=0)`` as ``y(0)``.
    """
    for pattern in (_DIFF, _MAPLE_POWER):
        statement = re.sub(pattern, lambda m: m["y"] + primes(m["k"] or "1"), statement)
    return re.sub(rf" *\|_\( ?{NAME} *=", "(", statement)


def is_value(statement: str) -> bool:
    """
    Return whether the text ``statement`` gives the value of a function or a derivative at one
    point, as ``y'(0) = 1`` does.
    """
    statement = with_primes(statement)
    if _SUBSTITUTED.match(outline := outside_brackets(statement)):
        return True
    if not re.match(_VALUE, outline):
        return False
    left = statement[: outline.index("=")]
    return not _BY_A_VARIABLE.search(left) and not re.search(rf"[(\[]{ANY_VARIABLE}[)\]] *$", left)


def has_point(statement: str) -> bool:
    """Return whether the text ``statement`` has a derivative at a number, such as ``y'(0)``."""
    return bool(re.search(r"(?:'|[)\]]) ?[(\[] ?-?[0-9]+ ?[)\]]", with_primes(statement)))


def is_equation(statement: str) -> bool:
    """
    Return whether the text ``statement`` is a differential equation, and not a condition on the
    values at some points.
    """
    is_bare = re.fullmatch(rf"{NAME}'+ *=+ *[-0-9./]+", with_primes(statement))  # "when x = 0"
    is_condition = is_value(statement) or has_point(statement) or is_bare
    return is_differentiated(statement) and not is_condition


def is_range(statement: str, unknown: Unknowns) -> bool:
    """
    Return whether the text ``statement`` only says where the equation for ``unknown`` holds, as ``x
    > 0`` does.
    """
    is_bounded = re.search("(?<!-)>|<", statement) or re.match(r"(?:for|on|\w+ in) ", statement)
    has_unknown = set(re.findall(r"\w+", statement)) & set(names_of(unknown))
    return bool(is_bounded) and not (has_unknown or re.search("(?<![<>])=", statement))


def statements_in(text: str) -> list[str]:
    """Return the statements in a plain ``text``. A range in parentheses is one of its own."""
    calls = re.finditer(PIECEWISE_CALL, text)
    pieces = [(call.start(), closing_index(text, call.end() - 1)) for call in calls]

    def apart(match: re.Match[str]) -> str:
        """Return the matched parentheses as a statement, unless they are part of a formula."""
        is_inner = any(start <= match.start() < end for start, end in pieces)
        return match[0] if is_inner else f", {match[1]}"

    return list(split_statements(_RANGE_IN_BRACKETS.sub(apart, text)))


def equation_and_others(text: str) -> tuple[str, list[str]]:
    """
    Return the differential equation in a plain ``text``, and the list of its other statements.
    Several equations raise ``InputError``.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.statements import equation_and_others
        sage: equation_and_others("y(0) = 1, y' = k*y where k = 2")
        ("y' = k*y", ['y(0) = 1', 'k = 2'])
    """
    parts = statements_in(text)
    equations = list(filter(is_equation, parts))
    if len(equations) > 1:
        raise system_refusal(len(equations))
    # The equation may look like a value, as y''(s) = 1 does. It then has the highest derivative.
    others = sorted(
        filter(is_differentiated, parts), key=lambda part: -with_primes(part).count("'")
    )
    equation = next(iter(equations or others), None)
    return equation or text, [part for part in parts if equation and part is not equation]


def classified_statements(statements: Iterable[str], unknown: Unknowns) -> Statements:
    """
    Return the texts ``statements``, which accompany an equation for ``unknown``, classified as
    given values, definitions and ranges. Any other statement raises ``InputError``.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.statements import classified_statements
        sage: classified_statements(['y = 1', 't=0', 'k = 2', 't > 0'], 'y')
        Statements(values=['y(0) = 1'], definitions={'k': 'k = 2'}, variables={'t'}, ranged={'t'})
    """
    found, unknowns = Statements([], {}, set(), set()), names_of(unknown)
    bare = re.compile(rf"(?<![A-Za-z_])(?:{'|'.join(unknowns)})'*(?= *=)")
    waiting: list[str] = []  # values such as y = 1, whose point follows as in "when x = 0"
    for statement in map(with_primes, statements):
        if is_range(statement, unknown):
            found.ranged.update(re.findall(rf"\b{ANY_VARIABLE}\b", statement))
            continue
        statement = statement.removeprefix("for ")
        if bare.match(statement):
            waiting.append(statement)
        elif waiting and (point := _POINT.fullmatch(statement)):
            found.values.extend(bare.sub(rf"\g<0>({point[2]})", value) for value in waiting)
            found.variables.add(point[1])
            waiting = []
        elif (defined := DEFINED.match(statement)) and defined[1] not in unknowns:
            if found.definitions.setdefault(defined[1], statement) is not statement:
                raise InputError(f"{defined[1]} is defined twice")
        elif is_value(statement):
            found.values.append(statement)
        elif not BARE_NAME.fullmatch(statement):  # a title, or the unknown as for dsolve
            waiting = [statement]
            break
    if waiting:
        raise InputError(
            f"'{brief(waiting[0])}' is neither a value such as {unknowns[0]}(0) = 1 or "
            f"{unknowns[0]}'(0) = 0, nor a definition such as k = 2"
        )
    return found
