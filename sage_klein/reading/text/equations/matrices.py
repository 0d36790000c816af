"""Finding the matrix A and the vector b in a text such as ``Y' = [[0, 1], [-1, 0]] Y + [0, t]``."""

from __future__ import annotations

import re
from typing import NamedTuple

from ....errors import InputError, brief
from ..brackets import closing_index, is_bracketed, outside_brackets, split_outside_brackets
from ..names import NAME
from ..notations.plain import has_dots
from ..notations.wrappers import without_comments
from .derivatives import is_differentiated
from .differential import plain_and_variables
from .statements import DEFINED, is_range, is_value, statements_in, with_primes
from .variable import only_variable

_ENVIRONMENT = re.compile(
    r"\\begin\{[pb]matrix\}(.*?)\\end\{[pb]matrix\}"
    r"|\\left[(\[] ?\\begin\{(?:array\}\{[lcr]+|matrix)\}"
    r"((?:(?!\\begin).)*?)\\end\{\w+\} ?\\right[)\]]",
    re.DOTALL,
)
_VECTOR_TYPE = re.compile(r"\\(?:mathbf|vec|boldsymbol|bm) ?(?:\{ ?(\w) ?\}|(\w))")
_CONSTRUCTOR = re.compile(
    r"\b(?:[Mm]atrix|[Vv]ector|(?:np\.|numpy\.)?array)\((?:[A-Z]{2}, *)?(?=\[)"
)
_ROWS = re.compile(r"[\[{(]\s*[\[{(]|\[[^\[\]=]*;")
_DERIVATIVE = re.compile(
    rf"(?:([A-Za-z]) ?'(?:[(\[]({NAME})[)\]])?|diff\( ?({NAME}), ?({NAME})(?:,1)?\)) *$"
)


class MatrixText(NamedTuple):
    """The plain texts of the parts of ``Y' = A Y + b``."""

    rows: list[list[str]]
    vector: list[str] | None = None
    name: str = "y"  # that of Y
    variable: str | None = None
    values: str = ""
    has_dots: bool = False


def _as_rows(match: re.Match[str]) -> str:
    """Return the matched LaTeX matrix as a list of rows."""
    rows = (row for row in (match[1] or match[2] or "").split(r"\\") if row.strip())
    return f" [{', '.join('[' + row.replace('&', ',') + ']' for row in rows)}] "


def with_plain_matrices(text: str) -> str:
    """Return a ``text`` with lists in place of LaTeX's matrices and of ``matrix(...)``."""
    text = _VECTOR_TYPE.sub(r" \1\2", _ENVIRONMENT.sub(_as_rows, without_comments(text)))
    while found := _CONSTRUCTOR.search(text):
        end = closing_index(text, text.index("(", found.start()))
        inside = text[found.end() : end]
        is_maxima = len(split_outside_brackets(inside, ",")) > 1  # matrix([0, 1], [-1, 0])
        text = text[: found.start()] + (f"[{inside}]" if is_maxima else inside) + text[end + 1 :]
    return text


def _rows(plain: str) -> list[list[str]] | None:
    """Return the rows of a ``plain`` list of lists or of PARI's ``[a, b; c, d]``, or ``None``."""
    if not (is_bracketed(plain := plain.strip()) and _ROWS.match(plain)):
        return None
    if len(rows := split_outside_brackets(plain[1:-1], ";")) > 1:
        return [split_outside_brackets(row, ",") for row in rows]
    rows = split_outside_brackets(plain[1:-1], ",")
    if not all(map(is_bracketed, rows)) or (plain[0] == "(" and len(rows) == 1):
        return None
    return [split_outside_brackets(row[1:-1], ",") for row in rows]


def vector_in(plain: str) -> list[str]:
    """Return the entries of the vector in a ``plain`` text, which is a list or a column."""
    plain = plain.strip()
    if (rows := _rows(plain)) and all(len(row) == 1 for row in rows):
        return [row[0] for row in rows]
    return split_outside_brackets(plain[1:-1] if is_bracketed(plain) else plain, ",")


def _matrix_equation(statement: str, definitions: dict[str, str]) -> MatrixText | None:
    """
    Return the parts of a ``statement`` such as ``Y' = A Y + b`` or ``t Y' = 2 A Y``, or ``None`` if
    it has no matrix. The ``definitions`` give the texts of named matrices and vectors.
    """
    left, _, right = statement.replace("==", "=").partition("=")
    derivative = _DERIVATIVE.search(left)
    name = (derivative[1] or derivative[3]) if derivative else "Y"
    for letter, value in definitions.items():
        pattern = rf"\b{letter}(?:\({NAME}\))?(?=\b|\W|$|{name})"
        right = f" {value} ".join(re.split(pattern, right))
    # The matrix is a pair of brackets that is not the argument of a function.
    pairs = re.finditer(r"[\[{]_*[\]}]", outside_brackets(right))
    start, end = next((m.span() for m in pairs if _is_matrix(right, *m.span())), (0, 0))
    if not end or not is_differentiated(left):
        return None
    rest = re.fullmatch(rf" *[*.]? *{name}(?:[(\[]({NAME})[)\]])? *(?:([-+])(.*))?", right[end:])
    lead, factor = left[: derivative.start() if derivative else 0], right[:start]
    lead, factor = (
        {"": "1", "-": "-1"}.get(own.strip(), own.strip(" *")) for own in (lead, factor)
    )
    is_sum = any(re.search(r"\S *[-+]", outside_brackets(own)) for own in (lead, factor))
    if not (derivative and rest) or is_sum or (rest[2] and not is_bracketed(rest[3].strip())):
        raise InputError(f"write it as {name}' = A {name} + b, with a matrix A and a list b")
    rows = [[f"({factor})*({c})/({lead})" for c in row] for row in _rows(right[start:end]) or ()]
    vector = [f"{rest[2]}({c})/({lead})" for c in vector_in(rest[3])] if rest[2] else None
    return MatrixText(rows, vector, name, only_variable([derivative[2], derivative[4], rest[1]]))


def _is_matrix(plain: str, start: int, end: int) -> bool:
    """Return whether this part of a ``plain`` text is a matrix, and no list of pieces."""
    return not plain[:start].rstrip().lower().endswith("piecewise") and bool(
        _rows(plain[start:end])
    )


def matrix_in(text: str) -> MatrixText | None:
    """
    Return the parts of a ``text`` that is a matrix A or an equation ``Y' = A Y + b``, and ``None``
    for any other.

    EXAMPLES::

        sage: from sage_klein.reading.text.equations.matrices import matrix_in
        sage: matrix_in("X'(t) = {{0, 1}, {-1, 0}} X(t) + {0, t}")[1:4]
        (['+(0)/(1)', '+(t)/(1)'], 'X', 't')
    """
    if not _ROWS.search(text := with_plain_matrices(text)):
        return None
    if (
        "=" not in text
        and "\\" not in text
        and (rows := _rows(text))
        and not is_differentiated(text)
    ):
        return MatrixText(rows)
    plain, stated = plain_and_variables(text, None)
    if "=" not in plain and not is_differentiated(plain):
        return MatrixText(rows, variable=only_variable(stated)) if (rows := _rows(plain)) else None
    parts = statements_in(plain)
    named = [(DEFINED.match(part), part.partition("=")[2].strip(" =")) for part in parts]
    definitions = {own[1]: value for own, value in named if own and is_bracketed(value)}
    for part in parts:
        if found := _matrix_equation(part, definitions):
            values = [p for p in parts if p is not part and is_value(with_primes(p))]
            values = [p for p in values if not p.startswith(tuple(definitions))]
            for other in parts:
                is_defined = (own := DEFINED.match(other)) and own[1] in definitions
                if not (other is part or other in values or is_defined or is_range(other, None)):
                    raise InputError(f"beside a matrix, '{brief(other)}' is not read")
            return found._replace(
                variable=only_variable([*stated, found.variable]),
                values=", ".join(values),
                has_dots=has_dots(text),
            )
    return None
