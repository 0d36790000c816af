"""Differential equations, their given values and first terms, as plain text and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.functions.log import exp
from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.initial_values import GivenValue, derivative_name
from ...dfinite.local_basis import LocalSeries
from ...errors import brief
from ...symbolic.branches.rebuilding import rebuild
from ...symbolic.constants.numbers import symbolic_number
from ...symbolic.symbols import for_display, name_of, new_symbol
from ...symbolic.trees import calls_of, terms_of
from ...writing.linear_combinations import (
    bracketed,
    has_only_minus_signs,
    linear_combination,
    negated,
)
from ...writing.lines import in_lines
from ...writing.local_series import written_local_series
from ...writing.syntax import function_names_in
from .record import EquationRecord

_SHOWN_TERMS = 8  # of a series


def _typeset(expression: Expression) -> str:
    """
    Return the LaTeX of an expression, with the package's internal symbols shown under the user's
    names.
    """
    return str(latex(for_display(expression)))


def _shown(expression: Expression, equation: EquationRecord) -> Expression:
    """
    Return a part of an equation as it is printed. The letter e is read as a parameter in an
    equation without a power such as ``e^x``, so there ``exp(1)`` is printed for Euler's number.
    """
    x, parts = equation.variable, [*equation.solver.coefficients, equation.read.right]
    calls = (call for part in parts for call in calls_of(part, exp))
    if "e" not in equation.parameters and any(call.has(x) for call in calls):
        return for_display(expression)

    def spelled_out(part: Expression) -> Expression | None:
        """Return for a call of exp a symbol that prints as that call, and else ``None``."""
        if part.operator() is not exp:
            return None
        (exponent,) = part.operands()
        return new_symbol(f"exp({exponent})", rf"\exp\left({latex(exponent)}\right)")

    return rebuild(for_display(expression), spelled_out)


def _typeset_derivative(unknown: str, order: int) -> str:
    """
    Return the LaTeX for a derivative of the unknown: with primes, or from the order 4 on with the
    order in parentheses.
    """
    return derivative_name(unknown, order) if order < 4 else f"{unknown}^{{({order})}}"


def unknown_name(equation: EquationRecord) -> str:
    """
    Return the name under which the unknown function of an equation is printed: y, unless that is
    taken.
    """
    taken = {name_of(equation.variable), *equation.parameters}
    taken |= function_names_in(equation.read.right)
    return next((name for name in "yuwf" if name not in taken), "y_0")


def _term_with_polynomial(
    polynomial: Polynomial, derivative: str, equation: EquationRecord, in_latex: bool
) -> tuple[Expression, str]:
    """
    Return the product of a nonzero coefficient of an equation, in falling powers, and the text
    ``derivative``, as a coefficient and a text for :func:`linear_combination`.
    """
    write, times = (_typeset, r" \, ") if in_latex else (str, "*")
    terms = [
        (_shown(symbolic_number(c), equation), write(equation.variable**k) if k else "")
        for k, c in reversed(list(enumerate(polynomial.list())))
        if c
    ]
    if len(terms) == 1:
        ((coefficient, power),) = terms
        return coefficient, times.join(filter(None, (power, derivative)))
    if polynomial[0]:
        terms[-1:] = [(term, "") for term in terms_of(terms[-1][0])]
    if is_negative := all(has_only_minus_signs(c) for c, _ in terms):
        terms = [(negated(c), power) for c, power in terms]
    factor = bracketed(linear_combination(terms, in_latex), in_latex)
    return SR(-1 if is_negative else 1), f"{factor}{' ' if in_latex else '*'}{derivative}"


def _left_side(equation: EquationRecord, in_latex: bool) -> str:
    """Return the left side of an equation, plain or in LaTeX, from the highest derivative down."""
    x, unknown = equation.variable, unknown_name(equation)
    derivatives = (
        f"{_typeset_derivative(unknown, k)}({_typeset(x)})"
        if in_latex
        else derivative_name(unknown, k)
        for k in range(equation.order + 1)
    )
    if equation.is_rational:
        pairs = zip(equation.operator.coefficients, derivatives)
        terms = [_term_with_polynomial(a, text, equation, in_latex) for a, text in pairs if a]
    else:
        pairs = zip(equation.solver.coefficients, derivatives)
        terms = [(_shown(a, equation), text) for a, text in pairs if not a.is_trivial_zero()]
    return linear_combination(reversed(terms), in_latex)


def written_equation(equation: EquationRecord, in_latex: bool = False) -> str:
    """
    Return a differential equation as one string ``left side = right side``, plain or in LaTeX,
    without its initial or boundary values. Long LaTeX is broken into lines.
    """
    right = _shown(equation.scaled_right_side(), equation)
    left = _left_side(equation, in_latex)
    return in_lines(f"{left} = {latex(right)}") if in_latex else f"{left} = {right}"


def written_values(
    equation: EquationRecord, values: Iterable[GivenValue], in_latex: bool = False
) -> list[str]:
    """Return a text such as ``y'(0) = 1`` for each of the given values of an equation's unknown."""
    name, write = (_typeset_derivative, _typeset) if in_latex else (derivative_name, str)
    unknown = unknown_name(equation)
    if "e" in equation.parameters:
        values = [
            GivenValue(k, *(_shown(part, equation) for part in parts)) for k, *parts in values
        ]

    def place(point: Expression) -> str:
        """Return the text of a point, with infinity as users type it."""
        return brief(point) if point.is_infinity() and not in_latex else write(point)

    return [f"{name(unknown, k)}({place(point)}) = {write(value)}" for k, point, value in values]


def written_series(
    equation: EquationRecord, terms: Sequence[Expression], point: Expression, in_latex: bool
) -> str:
    """
    Return a text such as ``y = 1 + 2*x + O(x^2)`` for the solution of an equation whose series at
    a point starts with the coefficients ``terms``. At most eight of them are shown.
    """
    rows = [[term] for term in terms[:_SHOWN_TERMS]]
    series = LocalSeries(equation.variable, point, SR.zero(), rows, 0)
    return f"{unknown_name(equation)} = {written_local_series(series, in_latex)}"


def guess_caveat(equation: EquationRecord) -> str:
    """
    Return the words "a guess that n further terms confirm" for an equation that was guessed from
    the terms of a sequence, and ``""`` for any other.
    """
    return caveat_for_guess(equation.confirming_terms)


def caveat_for_guess(count: int | None) -> str:
    """Return the words for a guess that so many terms confirm, or ``""`` for ``None``."""
    return "" if count is None else f"a guess that {count} further terms confirm"


def typeset_guess_caveat(equation: EquationRecord) -> str:
    """Return the LaTeX to append to a result whose equation is a guess, or ``""`` if it is none."""
    caveat = guess_caveat(equation)
    return caveat and rf" \quad \text{{({caveat})}}"


def full_description(equation: EquationRecord) -> str:
    """Return an equation as text, with its variable, its given values and whether it is a guess."""
    text = f"{written_equation(equation)} in the variable {equation.variable}"
    if values := equation.read.values:
        text = f"{text}, with {' and '.join(written_values(equation, values))}"
    return ", ".join(filter(None, (text, guess_caveat(equation))))


def typeset_description(equation: EquationRecord) -> str:
    """Return an equation in LaTeX, with its given values and whether it is a guess."""
    values = written_values(equation, equation.read.values, in_latex=True)
    parts = [written_equation(equation, in_latex=True), *values]
    return r", \quad ".join(parts) + typeset_guess_caveat(equation)
