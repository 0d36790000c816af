"""Symbolic expressions in the syntax of Maple, Mathematica, PARI/GP and Magma."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any, NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algebra.rings import Element
from ..errors import brief
from ..symbolic.held import integral, root_of, root_sum
from .roots import isolated
from .vocabulary import template_of


class Syntax(NamedTuple):
    """Templates for what the systems write differently."""

    gauss: str
    hypergeometric: str | None
    equation: str
    sequence: str
    root: str | None  # of a polynomial, near a number
    root_variable: str
    integral: str | None  # of an integrand, its variable and two bounds
    root_sum: str | None  # of a summand, its variable, its polynomial, and that in root_variable


SYNTAXES = {
    "maple": Syntax(
        gauss="hypergeom([{}, {}], [{}], {})",
        hypergeometric="hypergeom([{}], [{}], {})",
        equation="{} = {}",
        sequence="[{}]",
        root="RootOf({}, {})",
        root_variable="_Z",
        integral="int({0}, {1} = {2}..{3})",
        root_sum="sum({0}, {1} = RootOf({3}))",
    ),
    "mathematica": Syntax(
        gauss="Hypergeometric2F1[{}, {}, {}, {}]",
        hypergeometric="HypergeometricPFQ[{{{}}}, {{{}}}, {}]",
        equation="{} == {}",
        sequence="{{{}}}",
        root="Root[{{{} &, {}}}]",
        root_variable="#",
        integral="Integrate[{0}, {{{1}, {2}, {3}}}]",
        root_sum="RootSum[Function[{1}, {2}], Function[{1}, {0}]]",
    ),
    "magma": Syntax(
        gauss="HypergeometricSeries({}, {}, {}, {})",
        hypergeometric=None,
        equation="[{}, {}]",
        sequence="[{}]",
        root=None,
        root_variable="",
        integral=None,
        root_sum=None,
    ),
    "pari": Syntax(
        gauss="hypergeom([{}, {}], [{}], {})",
        hypergeometric="hypergeom([{}], [{}], {})",
        equation="[{}, {}]",
        sequence="[{}]",
        root="vecsort(polroots({}), r -> abs(r - ({})))[1]",
        root_variable="'x",
        integral="intnum({1} = {2}, {3}, {0})",
        root_sum="vecsum(apply({1} -> {0}, polroots({3})))",
    ),
}


def exact_number(expression: Expression) -> Element:
    """A numeric leaf: its real and imaginary part if these are rational, and else in QQbar."""
    number = expression.pyobject()
    if isinstance(number, AlgebraicNumber_base):
        return QQbar(number)
    if not isinstance(number, int) and not getattr(parent(number), "is_exact", bool)():
        raise NotImplementedError(f"the number {brief(number)} has no exact form to export")
    if number in QQ:
        return QQ(number), QQ.zero()
    real, imaginary = QQbar(number).real(), QQbar(number).imag()
    return (QQ(real), QQ(imaginary)) if real in QQ and imaginary in QQ else QQbar(number)


def written_root(number: Element, system: str) -> str:
    """An element of QQbar as a root of its minimal polynomial."""
    syntax = SYNTAXES[system]
    if syntax.root is None:
        raise NotImplementedError(f"cannot export the algebraic number {number} to {system}")
    polynomial, digits = isolated(number)
    return syntax.root.format(str(polynomial).replace("x", syntax.root_variable), digits)


def _written_number(number: Element, system: str) -> str:
    if not isinstance(number, tuple):
        return written_root(number, system)
    real, imaginary = number
    if not imaginary:
        return str(real)
    multiple = {1: "I", -1: "-I"}.get(imaginary, f"{imaginary}*I")
    return f"{real} + {multiple}".replace("+ -", "- ") if real else multiple


def written(expression: Any, system: str, names: Mapping[str, str]) -> str:
    """An expression, an equation or a list of them as text, with the given names for its own."""
    syntax = SYNTAXES[system]

    def each(parts: Any) -> list[str]:
        return [written(part, system, names) for part in parts]

    def bracketed(part: Expression, *bare: Any) -> str:
        text = written(part, system, names)
        is_call = part.operator() not in (None, add_vararg, mul_vararg, operator.pow)
        is_atom = is_call or text.replace("_", "").isalnum() or part.operator() in bare
        return text if is_atom else f"({text})"

    if isinstance(expression, list):
        return syntax.sequence.format(", ".join(each(expression)))
    head, operands = expression.operator(), expression.operands()
    if expression.is_symbol():
        return names[str(expression)]
    if expression.is_numeric() and not expression.is_infinity():
        return _written_number(exact_number(expression), system)
    if head is None and str(expression) == "pi":
        return "Pi"
    if head is add_vararg:
        return " + ".join(each(operands)).replace("+ -", "- ")
    if head is mul_vararg:
        lead = ""
        if operands[-1].is_numeric() and operands[-1].pyobject() in QQ:
            scalar = written(operands.pop(), system, names)
            lead = {"1": "", "-1": "-"}.get(scalar, f"{scalar}*")
        return lead + "*".join(bracketed(factor, operator.pow) for factor in operands)
    if head is operator.pow:
        return "^".join(map(bracketed, operands))
    if head is operator.eq:
        return syntax.equation.format(*each(operands))
    if head is hypergeometric:
        top, bottom, argument = (
            each(operands[0].operands()),
            each(operands[1].operands()),
            each(operands[2:]),
        )
        if (len(top), len(bottom)) == (2, 1):
            return syntax.gauss.format(*top, *bottom, *argument)
        if syntax.hypergeometric is not None:
            return syntax.hypergeometric.format(", ".join(top), ", ".join(bottom), *argument)
    if head == root_of:
        return written_root(root_of.number(operands), system)
    if head == integral and syntax.integral is not None:
        return syntax.integral.format(*each(operands))
    if head == root_sum and syntax.root_sum is not None:
        polynomial = written(operands[2], system, {**names, str(operands[1]): syntax.root_variable})
        return syntax.root_sum.format(*each(operands), polynomial)
    template = template_of(head.name(), len(operands), system) if hasattr(head, "name") else None
    if template is None:
        raise NotImplementedError(f"cannot export {brief(expression)} to {system}")
    return template.format(*each(operands))
