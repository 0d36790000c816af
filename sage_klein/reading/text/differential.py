"""Which function a differential equation in a text is about, and which variable."""

from __future__ import annotations

import re
from typing import Any

from ...errors import InputError
from ...symbolic.symbols import private_symbol
from .grammar import NAME, parse_plain
from .latex import is_latex
from .names import CONSTANTS, DERIVATIVES, FUNCTION_NAMES, GREEK
from .plain import plain_text
from .symbolic import Unknown, symbolic_value
from .tree import Node, call, number

_LEIBNIZ = re.compile(
    r"(?<![A-Za-z_])d(?:\^\(?(\d)\)?)? ?([A-Za-z]?) ?/ ?d([A-Za-z])(?:\^\(?(\d)\)?)?"
)
_STATED_VARIABLE = re.compile(rf",? in (?:the variable )?({NAME})$")
_CALL = rf"(?:{'|'.join(sorted(DERIVATIVES))})[(\[]"
_OPERATOR = r"(?:D@@\d\)|D\[[0, ]+\]|Derivative\[\d\])[(\[]|ddx\([^()]{0,40}\)"
_DIFFERENTIATED = re.compile(
    rf"(?<![A-Za-z_])([A-Za-z_]\w{{0,40}})(?:\(\w+\))? ?(?:'|\.diff)"
    rf"|\b(?:{_OPERATOR}|{_CALL}) *(?!{_CALL})({NAME})\b(?= *[()\[\],]| *$| *[-+=])"
)
_USUAL_VARIABLES = ("t", "z", "X")


def _leibniz(match: re.Match[str]) -> str:
    order, function, variable, again = match.groups()
    if order != again:
        raise InputError("the two orders of a derivative differ")
    return (
        f" diff({function},{variable},{order or 1})"
        if function
        else f" ddx({variable},{order or 1})"
    )


def has_derivative(text: str) -> bool:
    """Whether a text is meant as a differential equation."""
    return _DIFFERENTIATED.search(_LEIBNIZ.sub(_leibniz, plain_text(text))) is not None


def usual_variable(names: list[str]) -> str | None:
    """The one of several names that people mean as the variable, if there is one."""
    usual = [name for name in names if name in _USUAL_VARIABLES]
    return "x" if "x" in names else usual[0] if len(usual) == 1 else None


def _unknown_name(text: str) -> str | None:
    """In ``xy'' + y'`` the unknown is y."""
    found = {first or second for first, second in _DIFFERENTIATED.findall(text)}
    if len(found) == 1 and not re.fullmatch(r"\w+y|x[a-hj-z]", min(found)):
        return str(found.pop())
    shortest = min(found, key=len, default="")
    last = shortest if shortest in GREEK else shortest[-1:]
    if found and not all(name.endswith(last) for name in found):
        raise InputError(
            f"it has derivatives of {', '.join(sorted(found))}, but only one can be unknown"
        )
    return last or None


def _separated(text: str, unknown: str) -> str:
    """Put spaces into words that are products. Without any *, ``ax`` is one."""

    def separate(match: re.Match[str]) -> str:
        word = match[0]
        if word == unknown or word in FUNCTION_NAMES or word in GREEK or word in CONSTANTS:
            return word
        if word in ("where", "and", "for") or re.match(r"[(\[]\w+[)\],]", text[match.end() :][:12]):
            is_applied = len(word) == 2 and word.endswith(unknown)
            return " ".join(word) if is_applied else word
        if word.endswith(unknown) and (len(word) == 2 or "*" not in text):
            return f"{_separated(word[: -len(unknown)], unknown)} {unknown}"
        return " ".join(word) if "*" not in text and word.isalpha() and len(word) <= 3 else word

    return re.sub(NAME, separate, text)


def _written_variables(tree: Node, unknown: str) -> set[str]:
    """The names in y(x) and in diff(y, x)."""
    found: set[str] = set()
    for node in tree.walk():
        if node.kind == "call" and (node.label == unknown or node.label in DERIVATIVES):
            parts = node.parts if node.label == unknown else node.parts[1:]
            found.update(name for part in parts for name in part.names())
    return found


def _from_operator(tree: Node) -> tuple[Node, str, str | None]:
    """An operator in d or Dx, applied to an unknown. The generator must end each term."""
    generators = [name for name in tree.names() if re.fullmatch("d|D|D[a-z]", name)]
    if len(generators) != 1:
        raise InputError("it has no derivative; write it as x^2*y'' - 2*y = 0 or [a0, a1, a2]")
    generator, unknown, terms = Node("name", generators[0]), Node("name", "y_"), []
    for term in tree.parts if tree.kind == "sum" else [tree]:
        factors = [term]
        while factors[-1].kind == "product":
            factors[-1:] = factors[-1].parts
        last, order = factors[-1], number(0)
        if last == generator or (last.kind == "power" and last.parts[0] == generator):
            order = factors.pop().parts[1] if last.parts else (factors.pop(), number(1))[1]
        if any(generator.label in factor.names() for factor in factors):
            raise InputError(f"write each power of {generator.label} at the end of its term")
        terms.append(Node("product", None, (number(1), *factors, call("prime", unknown, order))))
    return Node("sum", None, (number(0), *terms)), unknown.label, generator.label[1:] or None


def equation_in(text: str, variable: str | None) -> Any:
    r"""
    A symbolic equation in an unknown function, or the tree of a list of coefficients.

    EXAMPLES::

        sage: from sage_klein.reading.text.differential import equation_in
        sage: equation_in("xy'' = 2y", None)
        x*diff(y(x), x, x) == 2*y(x)
    """
    plain, written = _LEIBNIZ.sub(_leibniz, plain_text(text)), set()
    if stated := _STATED_VARIABLE.search(plain):
        plain, written = plain[: stated.start()], {stated[1]}
    unknown = _unknown_name(plain)
    if unknown is None:
        tree = parse_plain(plain)
        if tree.kind == "list":
            return tree
        tree, unknown, name = _from_operator(tree)
        written |= {name} if name else set()
    else:
        plain = plain if is_latex(text) else _separated(plain, unknown)
        tree = parse_plain(plain, unknown)
    if tree.kind == "list" and len(tree.parts) == 1:
        tree = tree.parts[0]
    if tree.kind == "list":
        raise InputError("it is a list; give one equation, and initial values to solve()")
    written |= _written_variables(tree, unknown) | ({variable} if variable else set())
    if len(written) > 1:
        raise InputError(f"it has the variables {', '.join(sorted(written))}, but needs one")
    names = [name for name in tree.names() if name != unknown]
    variable = written.pop() if written else usual_variable(names)
    if variable is not None:
        return symbolic_value(tree, Unknown(unknown, variable), private_symbol)
    # In y'' + k^2 y the name is a parameter, but r^2 y'' = 2 y may be meant in r.
    variable = "t" if unknown == "x" else "x"
    equation = symbolic_value(tree, Unknown(unknown, variable), private_symbol)
    side = equation.lhs() - equation.rhs() if equation.is_relational() else equation
    leading = side.coefficient(
        symbolic_value(
            call("prime", Node("name", unknown), number(2)),
            Unknown(unknown, variable),
            private_symbol,
        )
    )
    if set(names) & {*_USUAL_VARIABLES, "r", "s", "u", "rho", "xi", "tau"} or (
        len(names) == 1 and leading.has(private_symbol(names[0]))
    ):
        raise InputError(
            f"say which of {', '.join([*names, variable])} is the variable, with variable="
        )
    return equation
