"""
Reading the coefficients of a differential equation, over the least field of constants that contains
them.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Union

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import InfinityElement
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import unflattened
from ..algebra.fields import conventional_root
from ..algebra.parameter_fields import with_parameters
from ..algebra.rings import Element, RationalFunction
from ..errors import InputError, brief
from ..symbolic.balls.enclosures import BALLS, Enclosures, is_finite, sample_values
from ..symbolic.constants.least_field import (
    in_least_field,
    leaves_of,
    needs_a_name,
    number_field_for,
)
from ..symbolic.special.walker import is_understood
from ..symbolic.symbols import name_of, names_in, private_symbol
from ..symbolic.syntax_tree import Node
from ..symbolic.trees import as_algebraic, is_exact, subexpressions
from .numbers import read_privately, read_rational, without_floats
from .rational_functions import PreparedValue, in_field, is_over_rationals, prepared
from .text.equations.variable import usual_variable
from .text.evaluation.symbolic import symbolic_value
from .text.names import USUAL_VARIABLES
from .text.tree import quoting

_WHAT = "the coefficient"


class SymbolicCoefficients(NamedTuple):
    """
    The coefficients of an equation as symbolic expressions, where not all are rational functions of
    the variable.
    """

    coefficients: Sequence[Expression]
    variable: Expression


Coefficients = Union[list[RationalFunction], SymbolicCoefficients]


def _as_expression(value: Element) -> Element:
    """
    Return a polynomial, rational function or algebraic number ``value`` as a symbolic expression,
    and anything else unchanged.

    A number field without an embedding gets that of ``conventional_root``.

    EXAMPLES::

        sage: from sage_klein.reading.coefficients import _as_expression
        sage: t = polygen(QQ, 't')
        sage: f = _as_expression(1/(t^2 + 1)); f, f.parent()
        (1/(t^2 + 1), Symbolic Ring)
        sage: _as_expression(NumberField(t^2 - 2, 'r').gen()).n(digits=5)
        1.4142
    """
    if isinstance(value, FractionFieldElement):
        return _as_expression(value.numerator()) / _as_expression(value.denominator())
    if isinstance(value, (Polynomial, MPolynomial)):
        if value.parent().characteristic():
            raise InputError(f"{_WHAT} {brief(value)} must be over a field of characteristic 0")
        symbols = [SR.symbol(name) for name in value.parent().variable_names()]
        total = SR.zero()
        for powers, c in value.dict().items():
            term = SR(_as_expression(c))
            for symbol, k in zip(symbols, [powers] if isinstance(value, Polynomial) else powers):
                term *= symbol**k
            total += term
        return total
    if isinstance(value, NumberFieldElement):
        field = value.parent()
        if field.coerce_embedding() is None and field.is_absolute():
            return SR(value.polynomial()(conventional_root(field.polynomial())))
        return SR(QQbar(value))
    return SR(value) if isinstance(value, AlgebraicNumber_base) else value


def _prepared(value: Element, text: str) -> PreparedValue:
    """
    Return a coefficient ``value`` of a differential equation as a ``PreparedValue``: a syntax tree,
    rational function, expression or number, with the names of its variables. Algebraic numbers are
    allowed in it. ``text`` is the input that error messages quote.
    """
    if hasattr(value, "element") and hasattr(value.parent(), "constant_field"):
        value = value.element()
    entry = prepared(value if is_over_rationals(value) else _as_expression(value), _WHAT, text)
    is_constant = isinstance(entry.value, (NumberFieldElement, AlgebraicNumber_base))
    return entry._replace(value=SR(entry.value)) if is_constant else entry


def own_variable(values: Sequence[Element]) -> str | None:
    """
    Return the name of the variable of the univariate polynomials and fractions among ``values``, or
    ``None`` if they do not have exactly one, or if a value is text, symbolic or multivariate.

    The constants of such polynomials may have any other names.
    """
    parts = (v.numerator() if isinstance(v, FractionFieldElement) else v for v in values)
    names = {p.variable_name() for p in parts if isinstance(p, Polynomial)}
    is_symbolic = any(isinstance(v, (str, Expression, MPolynomial)) for v in values)
    return names.pop() if len(names) == 1 and not is_symbolic else None


def _variable(given: Sequence[PreparedValue]) -> str:
    """
    Return the name of the independent variable of the coefficients ``given``: their only name, or a
    usual one such as x. Raise ``InputError`` if that is ambiguous.
    """
    names = sorted({name for entry in given for name in entry.names})
    variable = names[0] if len(names) == 1 else usual_variable(names) if names else "x"
    if variable is None:
        raise InputError(f"say which of {', '.join(names)} is the variable, with variable=")
    return variable


def _with_eulers_number(entry: PreparedValue) -> PreparedValue:
    """
    Return the coefficient ``entry``, whose only name is e, with e evaluated as Euler's number if
    the entry is a syntax tree.
    """
    if not isinstance(entry.value, Node):
        return entry
    with quoting(entry.text):
        return PreparedValue(symbolic_value(entry.value), [], entry.text)


def _symbolic(entry: PreparedValue) -> Expression:
    """
    Return the coefficient in ``entry``, which is a syntax tree, a rational function, an expression
    or a number, as an exact symbolic expression in the package's own symbols, to which the user's
    assumptions do not apply.
    """
    if isinstance(entry.value, Node):
        with quoting(entry.text):  # among several names, e is a parameter
            return symbolic_value(entry.value, symbol=private_symbol, has_parameter_e=True)
    return read_privately(_as_expression(entry.value), _WHAT)


def _check_value(leaf: Expression) -> None:
    """
    Raise ``InputError`` unless the subexpression ``leaf`` of a coefficient is exact, and has a
    finite numerical value at sample values of its symbols.
    """
    if not is_exact(leaf) or not is_finite(Enclosures(BALLS, sample_values(names_in(leaf)))(leaf)):
        raise InputError(
            f"in {_WHAT}, {brief(leaf)} has no exact finite value that is known here; write a "
            "parameter for it, and substitute it into the solutions"
        )


def _check_function(leaf: Expression, x: Expression, is_stated: bool) -> None:
    """
    Raise ``InputError`` unless the function ``leaf`` of ``x`` in a coefficient can be evaluated,
    and ``x`` is surely the variable: it has a usual name, or ``is_stated`` says that the user named
    it.
    """
    if not (is_stated or name_of(x) in USUAL_VARIABLES):
        raise InputError(
            f"{_WHAT} contains {brief(leaf)}; say with variable= whether {x} is the variable"
        )
    for part in (part for part in subexpressions(leaf) if part.operands() and part.has(x)):
        if not is_understood(part):
            raise InputError(f"{_WHAT} contains {brief(part)}, of which no values are known here")


def read_exactly(value: Element, what: str = _WHAT) -> Expression:
    """
    Return a coefficient, which may lie in any ring, as an exact expression in the package's own
    symbols. ``what`` names it in error messages.
    """
    if hasattr(value, "element") and hasattr(value.parent(), "constant_field"):
        value = value.element()
    if isinstance(value, InfinityElement):
        raise InputError(f"{what} {brief(value)} is not finite")
    if isinstance(value, RingElement) and value.parent().characteristic():
        raise InputError(f"{what} {brief(value)} must be over a field of characteristic 0")
    return read_privately(_as_expression(value), what)


def check_coefficients(
    coefficients: Sequence[Expression], x: Expression, is_stated: bool = True
) -> list[Expression]:
    """
    Raise ``InputError`` unless the ``coefficients`` are exact and finite, and have only known
    functions of ``x``. Return their parts that are neither symbols nor algebraic numbers.
    ``is_stated`` says whether the user named the variable.
    """
    leaves = list(filter(needs_a_name, leaves_of(coefficients)))
    for leaf in leaves:
        if leaf.has(x):
            _check_function(leaf, x, is_stated)
        if not (leaf.has(x) and is_exact(leaf)):
            _check_value(leaf)
    return leaves


def _with_transcendental_parts(
    given: Sequence[PreparedValue], variable: str, is_stated: bool
) -> Coefficients:
    """
    Return the coefficients ``given`` of a differential equation as rational functions of
    ``variable`` over a field that contains their constants, such as pi. If they contain other
    functions of the variable, such as its sine, return them as ``SymbolicCoefficients``.

    ``is_stated`` says whether the user named the variable.
    """
    coefficients, x = list(map(_symbolic, given)), private_symbol(variable)
    if any(leaf.has(x) for leaf in check_coefficients(coefficients, x, is_stated)):
        return SymbolicCoefficients(coefficients, x)
    return in_least_field(coefficients, variable)


def read_coefficients(
    values: Sequence[Element], variable: str | None, text: str = ""
) -> Coefficients:
    """
    Return the coefficients ``values`` of an equation as rational functions of ``variable`` over
    their least field of constants, or as ``SymbolicCoefficients`` if they are not rational.

    If ``variable`` is ``None``, it is inferred. All other names are parameters. ``text`` is the
    input that error messages quote.

    EXAMPLES::

        sage: from sage_klein.reading.coefficients import read_coefficients
        sage: found = read_coefficients(['a', '1/t'], None)
        sage: found, found[0].parent().gens(), found[0].base_ring().gens()
        ([a, 1/t], (t,), (a,))
        sage: read_coefficients(['sin(x)', 1], None).coefficients
        [sin(x), 1]
    """
    is_stated = variable is not None
    given = [_prepared(value, text) for value in values]
    if {name for entry in given for name in entry.names} == {"e"} and variable != "e":
        given = list(map(_with_eulers_number, given))
    variable = variable or own_variable(values) or _variable(given)
    symbolic = (_symbolic(entry) for entry in given if isinstance(entry.value, Expression))
    leaves = leaves_of(symbolic)
    if any(map(needs_a_name, leaves)):
        return _with_transcendental_parts(given, variable, is_stated)
    parameters = sorted({name for entry in given for name in entry.names} - {variable})
    numbers, known = number_field_for(leaves, [variable, *parameters])

    def constant(value: Element, what: str) -> Element:
        """
        Return the rational or algebraic number ``value`` as an element of the coefficients' number
        field. ``what`` names it in error messages.
        """
        if not isinstance(value, Expression) or (value.is_numeric() and value.pyobject() in QQ):
            return numbers(read_rational(value, what))
        number = as_algebraic(without_floats(value, what))
        return next((element for own, element in known if own == number), None) or numbers(
            QQ(number)
        )

    if not parameters:
        functions = PolynomialRing(numbers, variable).fraction_field()
        return [in_field(entry, functions, _WHAT, constant) for entry in given]
    flat = PolynomialRing(numbers, [*parameters, variable]).fraction_field()
    ring = PolynomialRing(with_parameters(numbers, parameters), variable)
    fractions = (in_field(entry, flat, _WHAT, constant) for entry in given)
    return [
        unflattened(f.numerator(), ring) / unflattened(f.denominator(), ring) for f in fractions
    ]
