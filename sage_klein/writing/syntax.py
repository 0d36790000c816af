"""Symbolic expressions in the syntax of Maple, Mathematica, PARI/GP and Magma."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce
from typing import Any, NamedTuple

from sage.functions.generalized import heaviside, sgn, unit_step
from sage.functions.log import harmonic_m1, harmonic_number
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import binomial, ceil, factorial, floor, symbolic_product, symbolic_sum
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.constants import golden_ratio
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..errors import brief
from ..symbolic.principal_base import unprotected
from ..symbolic.special.isolation import isolated
from ..symbolic.special.records import CONSTANTS, PARI_LEFT_OF_ONE, SpecialFunction
from ..symbolic.special.unevaluated import root_of
from ..symbolic.special.walker import Walker, is_understood
from ..symbolic.steps.heaviside_form import impulse_order
from ..symbolic.symbols import name_of
from ..symbolic.trees import ExpressionKey, as_int, subexpressions


class Syntax(NamedTuple):
    """
    The formats in which one system writes lists, equations, pFq, roots and integrals. A field is
    ``None`` if the system lacks the construction. Other functions have their names in their
    records.
    """

    gauss: str
    hypergeometric: str | None
    equation: str
    sequence: str
    root: str | None  # It takes a polynomial, and a number near the root.
    root_variable: str
    integral: str | None  # It takes an integrand, its variable and two limits.
    # It takes a summand, its variable, its polynomial, and that polynomial in root_variable.
    root_sum: str | None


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


# The functions that are not analytic, in Maple, Mathematica and PARI. A sum has (body, index,
# lower, upper).
_NOT_ANALYTIC = {
    factorial: ("factorial({})", "Factorial[{}]", "({})!"),
    binomial: ("binomial({}, {})", "Binomial[{}, {}]", "binomial({}, {})"),
    floor: ("floor({})", "Floor[{}]", "floor({})"),
    ceil: ("ceil({})", "Ceiling[{}]", "ceil({})"),
    heaviside: ("Heaviside({})", "HeavisideTheta[{}]", "((1 + sign({}))/2)"),
    unit_step: ("Heaviside({})", "UnitStep[{}]", "min(1, 1 + sign({}))"),
    sgn: ("signum({})", "Sign[{}]", "sign({})"),
    max_symbolic: ("max({}, {})", "Max[{}, {}]", "max({}, {})"),
    min_symbolic: ("min({}, {})", "Min[{}, {}]", "min({}, {})"),
    harmonic_m1: ("harmonic({})", "HarmonicNumber[{}]", "sum(j_ = 1, {}, 1/j_)"),
    harmonic_number: ("harmonic({}, {})", "HarmonicNumber[{}, {}]", "sum(j_ = 1, {}, 1/j_^({}))"),
    symbolic_sum: (
        "sum({0}, {1} = {2}..{3})",
        "Sum[{0}, {{{1}, {2}, {3}}}]",
        "sum({1} = {2}, {3}, {0})",
    ),
    symbolic_product: (
        "product({0}, {1} = {2}..{3})",
        "Product[{0}, {{{1}, {2}, {3}}}]",
        "prod({1} = {2}, {3}, {0})",
    ),
}
_NOT_ANALYTIC_SYSTEMS = ("maple", "mathematica", "pari")


def exact_number(expression: Expression) -> Element:
    """
    Return a numeric expression as the pair of its real and imaginary parts if these are rational,
    and as an element of QQbar if they are not or it wraps one. Raise ``NotImplementedError`` for a
    float.
    """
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
    """
    Return the text by which ``system`` denotes an element of QQbar: the root of its minimal
    polynomial that lies near some digits, as in Maple's ``RootOf(p, digits)``. Raise
    ``NotImplementedError`` for Magma.
    """
    syntax = SYNTAXES[system]
    if syntax.root is None:
        raise NotImplementedError(f"cannot export the algebraic number {number} to {system}")
    polynomial, digits = isolated(number)
    return syntax.root.format(str(polynomial).replace("x", syntax.root_variable), digits)


def _written_number(number: Element, system: str) -> str:
    """
    Return a system's text for an element of QQbar, or for a pair of rational real and imaginary
    parts.
    """
    if not isinstance(number, tuple):
        return written_root(number, system)
    real, imaginary = number
    if not imaginary:
        return str(real)
    multiple = {1: "I", -1: "-I"}.get(imaginary, f"{imaginary}*I")
    return f"{real} + {multiple}".replace("+ -", "- ") if real else multiple


def arbitrary_function(part: Expression) -> tuple[str, int] | None:
    """
    Return the name of f and the order of the derivative if an expression is a value ``f(u)`` of an
    arbitrary function of one argument, or of one of its derivatives; and else ``None``.
    """
    function, order = part.operator(), 0
    if isinstance(function, FDerivativeOperator):
        function, order = function.function(), len(function.parameter_set())
    if isinstance(function, SymbolicFunction) and part.nops() == 1 and not is_understood(part):
        return function.name(), order
    return None


def function_names_in(*expressions: Expression) -> set[str]:
    """Return the names of the arbitrary functions, such as f in ``f(x)``, in the expressions."""
    parts = (part for expression in expressions for part in subexpressions(expression))
    return {found[0] for found in map(arbitrary_function, parts) if found}


def written_derivative(name: str, order: int, at: str, system: str, is_variable: bool) -> str:
    """
    Return Maple's or Mathematica's text for the derivative of this order of the function ``name``
    at the argument ``at``. ``is_variable`` says whether that argument is a symbol.

    EXAMPLES::

        sage: from sage_klein.writing.syntax import written_derivative
        sage: [written_derivative('y', 2, '0', s, False) for s in ('maple', 'mathematica')]
        ['(D@@2)(y)(0)', "y''[0]"]
    """
    if system == "mathematica":
        return name + "'" * order + f"[{at}]" if order < 4 else f"Derivative[{order}][{name}][{at}]"
    if not order:
        return f"{name}({at})"
    if is_variable:
        return f"diff({name}({at}), {at}{f'${order}' * (order > 1)})"
    return f"{'D' if order == 1 else f'(D@@{order})'}({name})({at})"


class _Writer(Walker[str]):
    """The map from expressions to their text in one system."""

    def __init__(self, system: str, names: Mapping[str, str]) -> None:
        """
        Build the map from expressions to text in the named system, where ``names`` gives the text
        for each symbol's name.
        """
        super().__init__()
        self._system, self._syntax, self._names = system, SYNTAXES[system], names

    def _filled(self, template: str | None, part: Expression, *more: str) -> str:
        """
        Return a format filled with the texts of the operands of ``part``, followed by any further
        texts. Raise ``NotImplementedError`` if the format is ``None``.
        """
        if template is None:
            raise NotImplementedError(f"cannot export {brief(part)} to {self._system}")
        return template.format(*map(self, part.operands()), *more)

    def _bracketed(self, part: Expression, *bare: Any) -> str:
        """
        Return the text of an expression, in brackets unless it is a name, a natural number or a
        call, or its operator is one of ``bare``.
        """
        text = self(part := unprotected(part))
        is_call = part.operator() not in (None, add_vararg, mul_vararg, operator.pow)
        can_stand_alone = is_call or text.replace("_", "").isalnum() or part.operator() in bare
        return text if can_stand_alone else f"({text})"

    def other(self, part: Expression) -> str:
        """
        Return the target system's text for ``part`` if it is an equation, a sum, a step, an
        impulse, a function of integers or an arbitrary function, and else raise
        ``NotImplementedError``. This is the fallback for a subexpression with no rule of its own.
        """
        if part.operator() in _NOT_ANALYTIC:
            templates = dict(zip(_NOT_ANALYTIC_SYSTEMS, _NOT_ANALYTIC[part.operator()]))
            template = templates.get(self._system)
            if template and part.operator() in (max_symbolic, min_symbolic):  # of any number
                texts = list(map(self, part.operands()))
                if self._system == "pari":
                    return reduce(template.format, texts)
                return template.format(", ".join(texts[:-1]), texts[-1])
            return self._filled(template, part)
        if self._system in ("maple", "mathematica") and (n := impulse_order(part)) is not None:
            at = self(part.operands()[0])
            if self._system == "maple":
                return f"Dirac({n}, {at})" if n else f"Dirac({at})"
            return written_derivative("DiracDelta", n, at, self._system, is_variable=False)
        if self._system in ("maple", "mathematica") and (found := arbitrary_function(part)):
            (name, order), (at,) = found, part.operands()
            name = self._names.get(name, name)
            return written_derivative(name, order, self(at), self._system, at.is_symbol())
        return self._filled(self._syntax.equation if part.operator() is operator.eq else None, part)

    def symbol(self, part: Expression) -> str:
        """Return the name under which a symbol is exported."""
        return self._names[name_of(part)]

    def number(self, part: Expression) -> str:
        """Return the text of an exact number in the target system."""
        if part.is_infinity():
            return self.other(part)
        return _written_number(exact_number(part), self._system)

    def constant(self, part: Expression) -> str:
        """Return the text of a named constant such as pi in the target system."""
        if part.is_trivially_equal(SR(golden_ratio)):
            return f"({self((1 + SR(5).sqrt()) / 2)})"
        return CONSTANTS.get(ExpressionKey(part), {}).get(self._system) or self.other(part)

    def sum(self, terms: list[Expression]) -> str:
        """Return the text of the sum of these terms in the target system."""
        return " + ".join(map(self, terms)).replace("+ -", "- ")

    def product(self, factors: list[Expression]) -> str:
        """Return the text of the product of these factors, with a rational factor in front."""
        lead = ""
        if factors[-1].is_numeric() and factors[-1].pyobject() in QQ:
            scalar = self(factors.pop())
            lead = {"1": "", "-1": "-"}.get(scalar, f"{scalar}*")
        return lead + "*".join(self._bracketed(factor, operator.pow) for factor in factors)

    def power(self, part: Expression, base: Expression, exponent: Expression) -> str:
        """Return the text ``base^exponent``, with brackets where they are needed."""
        return f"{self._bracketed(base)}^{self._bracketed(exponent)}"

    def pfq(
        self, part: Expression, upper: list[Expression], lower: list[Expression], z: Expression
    ) -> str:
        """
        Return the target system's text for the pFq with these upper and lower parameters at the
        argument z.
        """
        if (len(upper), len(lower)) == (2, 1):
            return self._syntax.gauss.format(*map(self, (*upper, *lower, z)))
        if self._syntax.hypergeometric is None:
            return self.other(part)
        rows = (", ".join(map(self, row)) for row in (upper, lower))
        argument = self(z)
        is_polynomial = any((as_int(a) or 0) < 0 for a in upper)
        if self._system == "pari" and (len(upper), len(lower)) == (3, 2) and not is_polynomial:
            argument = f"{PARI_LEFT_OF_ONE}({argument})"
        return self._syntax.hypergeometric.format(*rows, argument)

    def function(self, part: Expression, record: SpecialFunction) -> str:
        """
        Return the target system's text for the call ``part`` of a special function, whose names in
        all systems are in ``record``. Raise ``NotImplementedError`` if the system lacks the
        function.
        """
        rewrite = record.for_pari if self._system == "pari" else None
        if rewrite and (other := rewrite(part)) is not None:
            return f"({self(other)})"
        return self._filled(record.template(self._system), part)

    def function_with_lists(self, part: Expression, record: SpecialFunction) -> str:
        """
        Return the target system's text for the call ``part`` of a special function whose parameters
        are lists, such as Meijer's G, and whose names are in ``record``. Raise
        ``NotImplementedError`` if the system lacks the function.
        """
        if (template := record.template(self._system)) is None:
            return self.other(part)
        *lists, z = part.operands()
        return template.format(*(", ".join(map(self, row.operands())) for row in lists), self(z))

    def root_of(self, part: Expression) -> str:
        """
        Return the target system's text for the algebraic number that a call of ``root_of`` denotes.
        """
        return written_root(root_of.number(part.operands()), self._system)

    def root_sum(self, part: Expression) -> str:
        """Return the target system's text for a sum over the roots of a polynomial."""
        _, variable, polynomial = part.operands()
        names = {**self._names, name_of(variable): self._syntax.root_variable}
        return self._filled(self._syntax.root_sum, part, _Writer(self._system, names)(polynomial))

    def integral(self, part: Expression) -> str:
        """Return the target system's text for an unevaluated integral."""
        return self._filled(self._syntax.integral, part)


def written(expression: Any, system: str, names: Mapping[str, str]) -> str:
    """
    Return an expression, an equation or a list of them as text in the named system, where ``names``
    gives the text for each symbol's name.

    EXAMPLES::

        sage: from sage_klein.writing.syntax import written
        sage: written([pi*bessel_J(0, x), sqrt(x)], 'mathematica', {'x': 'z'})
        '{Pi*BesselJ[0, z], z^(1/2)}'
    """
    if isinstance(expression, list):
        parts = (written(part, system, names) for part in expression)
        return SYNTAXES[system].sequence.format(", ".join(parts))
    return _Writer(system, names)(expression)
