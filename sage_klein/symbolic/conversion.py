"""From exact polynomials and rational functions to expressions, and back."""

from __future__ import annotations

import operator
from collections.abc import Callable

from sage.functions.hypergeometric import hypergeometric
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.constants import normal_form, number_field_of, parameter_names, squarefree_factors
from ..algebra.products import PowerProduct
from ..algebra.rings import Element, Parent, RationalFunction
from .numbers import symbolic_number
from .powers import principal_power


def symbolic_polynomial(polynomial: Element) -> Expression:
    """A polynomial in any number of variables, with irrational coefficients in radicals."""
    if polynomial.base_ring() in (ZZ, QQ):
        return SR(polynomial)
    symbols = [SR.symbol(name) for name in polynomial.parent().variable_names()]
    if isinstance(polynomial, Polynomial):
        return polynomial_at(polynomial, symbols[0])
    terms = (
        mul_vararg(symbolic_number(c), *map(operator.pow, symbols, powers))
        for powers, c in polynomial.dict().items()
    )
    return SR(add_vararg(SR.zero(), *terms))


def polynomial_at(polynomial: Polynomial, argument: Expression) -> Expression:
    """A polynomial as a sum of powers of the argument, not in Horner's form."""
    terms = [symbolic_number(c) * argument**k for k, c in enumerate(polynomial.list()) if c]
    return SR(balanced_sum(terms))  # adding one by one takes quadratic time


def expression_in(expression: Expression, functions: Parent) -> RationalFunction | None:
    """The expression in a field of rational functions, if it visibly lies there."""
    head, operands = expression.operator(), expression.operands()
    field = functions.base_ring()
    if expression.is_symbol():
        names = {
            functions.variable_name(): functions.gen(),
            **dict(zip(parameter_names(field), field.gens())),
        }
        return functions(names[str(expression)]) if str(expression) in names else None
    if head is operator.pow and operands[1].is_numeric() and operands[1].is_integer():
        base = expression_in(operands[0], functions)
        return None if base is None else base ** int(operands[1])
    if head in (add_vararg, mul_vararg):
        parts = [expression_in(operand, functions) for operand in operands]
        return None if any(part is None for part in parts) else head(*parts)
    if expression.is_numeric() and expression.pyobject() in QQ:
        return functions(QQ(expression))
    numbers = number_field_of(field)
    if numbers is QQ or expression.variables():
        return None
    try:
        number = QQbar(expression)
    except (TypeError, ValueError, NotImplementedError):
        return None
    roots = number.minpoly().roots(numbers, multiplicities=False)
    return next((functions(root) for root in roots if QQbar(root) == number), None)


def rational_at(function: RationalFunction, argument: Expression) -> Expression:
    """A rational function at the argument, its repeated factors kept as powers."""
    if not function:
        return SR.zero()
    function = function.parent().fraction_field()(function)
    result, constant = SR.one(), function.base_ring().one()
    for polynomial, sign in ((function.numerator(), 1), (function.denominator(), -1)):
        constant *= polynomial.leading_coefficient() ** sign
        shift = polynomial.valuation()
        result *= argument ** (sign * shift)
        rest = polynomial.shift(-shift)
        for factor, exponent in squarefree_factors(rest):
            integral = normal_form(factor)
            constant /= integral.leading_coefficient() ** (sign * exponent)
            result *= polynomial_at(integral, argument) ** (sign * exponent)
    return symbolic_number(constant) * result


def gauss(a: Element, b: Element, c: Element, argument: Element) -> Expression:
    """Sage's symbolic 2F1."""
    return hypergeometric([SR(a), SR(b)], [SR(c)], SR(argument))


def symbolic_product(
    product: PowerProduct, image: Callable[[Element], Expression] = SR
) -> Expression:
    """A product of principal powers, each base replaced by its image."""
    powers = (principal_power(image(base), e) for base, e in product.powers.items())
    return prod(powers, SR.one()) * symbolic_number(product.constant)
