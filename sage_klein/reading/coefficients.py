"""The coefficients of an equation, over the least field of constants that holds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.fields import conventional_root, field_of, generator_beside
from ..algebra.rings import Element, Parent, RationalFunction
from ..errors import InputError, LimitError, brief
from ..symbolic.conversion import as_algebraic
from .numbers import read_rational, without_floats
from .rational_functions import Prepared, in_field, is_over_rationals, prepared
from .text.differential import usual_variable

_WHAT = "the coefficient"
MAX_FIELD_DEGREE = 24


def _as_expression(value: Element) -> Element:
    """An element of Sage's rings in SR. A field without an embedding gets the usual one."""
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


def _prepared(value: Element, text: str) -> Prepared:
    if hasattr(value, "element") and hasattr(value.parent(), "constant_field"):
        value = value.element()
    entry = prepared(value if is_over_rationals(value) else _as_expression(value), _WHAT, text)
    is_constant = isinstance(entry.value, (NumberFieldElement, AlgebraicNumber_base))
    return entry._replace(value=SR(entry.value)) if is_constant else entry


def _own_variable(values: Sequence[Element]) -> str | None:
    """That of polynomials in one variable, whose constants may then be anything."""
    parts = (v.numerator() if isinstance(v, FractionFieldElement) else v for v in values)
    names = {p.variable_name() for p in parts if isinstance(p, Polynomial)}
    is_symbolic = any(isinstance(v, (str, Expression, MPolynomial)) for v in values)
    return names.pop() if len(names) == 1 and not is_symbolic else None


def _variable(given: Sequence[Prepared]) -> str:
    names = sorted({name for entry in given for name in entry.names})
    if names == ["e"] and any(entry.text for entry in given):
        raise InputError("e in a text is Euler's number, which is irrational; use another variable")
    variable = names[0] if len(names) == 1 else usual_variable(names) if names else "x"
    if variable is None:
        raise InputError(f"say which of {', '.join(names)} is the variable, with variable=")
    return variable


def _constants(expression: Expression) -> Iterator[Expression]:
    if not expression.variables():
        yield expression
    elif expression.operator() is not None and not hasattr(expression.operator(), "name"):
        for operand in expression.operands():
            yield from _constants(operand)


def _algebraic(constant: Expression) -> Element:
    number = as_algebraic(without_floats(constant, f"in {_WHAT}, the number"))
    if number is None:
        raise InputError(
            f"in {_WHAT}, the number {brief(constant)} is irrational and not visibly algebraic; "
            "write a parameter for it, and substitute it into the solutions"
        )
    return number


def _number_field(
    given: Sequence[Prepared], taken: Sequence[str]
) -> tuple[Parent, list[tuple[Element, Element]]]:
    """The field, and each irrational constant in QQbar and in the field."""
    numbers: list[Element] = []
    bound = 1
    for entry in (entry for entry in given if isinstance(entry.value, Expression)):
        for constant in _constants(entry.value):
            if constant.is_numeric() and constant.pyobject() in QQ:
                continue
            number = _algebraic(constant)
            if number not in numbers and number.minpoly().degree() > 1:
                bound = max(bound, number.minpoly().degree())
                if bound <= MAX_FIELD_DEGREE:
                    bound = field_of([*numbers, number])[0].degree()
                if bound > MAX_FIELD_DEGREE:
                    raise LimitError(
                        f"the coefficients need a number field of degree above {MAX_FIELD_DEGREE}; "
                        "write parameters for some of the numbers"
                    )
                numbers.append(number)
    if not numbers:
        return QQ, []
    field, elements = field_of(numbers, generator_beside(*taken))
    return field, list(zip(numbers, elements))


def read_coefficients(
    values: Sequence[Element], variable: str | None, text: str = ""
) -> list[RationalFunction]:
    """Rational functions of one variable. All other names are parameters."""
    given = [_prepared(value, text) for value in values]
    variable = variable or _own_variable(values) or _variable(given)
    parameters = sorted({name for entry in given for name in entry.names} - {variable})
    numbers, known = _number_field(given, [variable, *parameters])

    def constant(value: Element, what: str) -> Element:
        if not isinstance(value, Expression) or (value.is_numeric() and value.pyobject() in QQ):
            return numbers(read_rational(value, what))
        number = _algebraic(value)
        return next((element for own, element in known if own == number), None) or numbers(
            QQ(number)
        )

    if not parameters:
        functions = PolynomialRing(numbers, variable).fraction_field()
        return [in_field(entry, functions, _WHAT, constant) for entry in given]
    flat = PolynomialRing(numbers, [*parameters, variable]).fraction_field()
    field = PolynomialRing(numbers, len(parameters), parameters).fraction_field()
    ring = PolynomialRing(field, variable)

    def nested(polynomial: Element) -> Polynomial:
        rows: dict[int, dict[tuple[int, ...], Element]] = {}
        for powers, c in polynomial.dict().items():
            rows.setdefault(powers[len(parameters)], {})[tuple(powers)[:-1]] = c
        return ring({k: field(field.ring()(row)) for k, row in rows.items()})

    fractions = (in_field(entry, flat, _WHAT, constant) for entry in given)
    return [nested(f.numerator()) / nested(f.denominator()) for f in fractions]
