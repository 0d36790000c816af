"""
Building symbolic expressions whose principal branches survive Sage's automatic rewriting.

Sage leaves the principal branch in two ways. It turns ``sqrt(1/x)`` into ``1/sqrt(x)``, which
differs for negative x, and holding the power lasts only until the next operation. And it
evaluates ``(-8)^(2/3)`` to 4, although ``(-8)^(1/3)`` is not real; so it also turns
``(8 - 8x)^(2/3)`` into ``4 (x - 1)^(2/3)``.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator

from sage.arith.misc import gcd, primes
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import Function_exp
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .cardano import square_root, symbolic_number
from .constants import normal_form, number_field_of, parameter_names, squarefree_factors
from .rings import Element, Parent, RationalFunction


def principal_power(base: Expression, exponent: Element) -> Expression:
    """``base^exponent``, with a base such as ``1/x`` written as ``(x + 1)/x - 1``."""
    exponent = SR(exponent)
    if exponent.is_integer():
        return base**exponent
    if base.is_numeric() and base.is_negative():
        return (-base) ** exponent * SR(-1) ** exponent
    if _would_be_rewritten(base):
        variable = base.variables()[0]
        base = base * (variable + 1) - base * variable
    content = _content(base)
    is_numeric = exponent.is_numeric() and exponent.pyobject() in QQ
    if (
        is_numeric
        and content != 1
        and any(content.is_nth_power(k) for k in primes(3, content.height().nbits()))
    ):
        return SR(content) ** exponent * SR(sum(t / content for t in base.operands())) ** exponent
    return base**exponent


def _content(base: Expression) -> Element:
    """The positive rational factor that the terms of a sum have in common."""
    if base.operator() is not add_vararg:
        return QQ.one()
    lasts = (
        term.operands()[-1] if term.operator() is mul_vararg else term for term in base.operands()
    )
    numbers = [last.pyobject() if last.is_numeric() else 1 for last in lasts]
    return abs(gcd([QQ(n) if n in QQ else QQ.one() for n in numbers]))


def _would_be_rewritten(base: Expression) -> bool:
    factors = base.operands() if base.operator() is mul_vararg else [base]
    varying = [factor for factor in factors if factor.variables()]
    if len(varying) != 1 or any(f.is_numeric() and f.is_negative() for f in factors):
        return False
    head, operands = varying[0].operator(), varying[0].operands()
    if head is operator.pow:
        return not (operands[1].is_integer() and operands[1].is_positive())
    return isinstance(head, Function_exp)


def guarded(expression: Expression, at_risk: Callable[[Expression], bool]) -> Expression:
    """Make the bases at risk irrational in powers like ``b^(2/3)``, which keeps them principal."""

    def guard(part: Expression) -> Expression | None:
        if _is_fragile_power(part) and at_risk(part.operands()[0]):
            base, exponent = part.operands()
            whole = QQ(exponent).floor()  # Sage would take the root of 2 out of a negative power
            rest = exponent - whole
            return base**whole * (SR(2).sqrt() * base) ** rest / SR(2) ** (rest / 2)
        return None

    return rebuild(expression, guard)


def _is_fragile_power(part: Expression) -> bool:
    """Whether this is a variable base to a fraction with an even numerator."""
    if part.operator() is not operator.pow or not part.variables():
        return False
    exponent = QQ(part.operands()[1])
    return bool(exponent.denominator() > 1 and exponent.numerator() % 2 == 0)


def rebuild(expression: Expression, replace: Callable[[Expression], Element]) -> Expression:
    """
    Replace the subexpressions for which ``replace`` does not give ``None``, innermost first.

    Unlike ``subs``, it keeps principal branches, and leaves untouched parts as they are.
    """
    head, old = expression.operator(), expression.operands()
    new = [rebuild(operand, replace) for operand in old]
    if any(before is not after for before, after in zip(old, new)):
        if head is operator.pow:
            expression = principal_power(*new)
        elif head is tuple:
            expression = SR._force_pyobject(tuple(new))
        elif head is hypergeometric:
            expression = hypergeometric(new[0].operands(), new[1].operands(), new[2])
        else:
            expression = SR(head(*new))
    replacement = replace(expression)
    return expression if replacement is None else SR(replacement)


def substitute(expression: Expression, symbol: Expression, value: Expression) -> Expression:
    """Substitute for a symbol, keeping principal branches."""
    return rebuild(expression, lambda part: value if part.is_trivially_equal(symbol) else None)


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all its parts."""
    yield expression
    for operand in expression.operands():
        yield from subexpressions(operand)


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


def shorter_if_expanded(expression: Expression) -> Expression:
    """The expression, multiplied out if terms cancel."""
    return min(expression, expression.expand(), key=lambda form: len(str(form)))


def with_merged_roots(expression: Expression) -> Expression:
    """Sage leaves ``sqrt(2)*sqrt(6)`` as it is, where people write ``2*sqrt(3)``."""

    def is_root(factor: Expression) -> bool:
        parts = factor.operands() if factor.operator() is operator.pow else [factor.parent().zero()]
        return all(p.is_numeric() and p.is_positive() for p in parts) and str(parts[1]) == "1/2"

    def merged(part: Expression) -> Expression | None:
        factors = part.operands() if part.operator() is mul_vararg else []
        radicands = [f.operands()[0].pyobject() for f in factors if is_root(f)]
        if len(radicands) < 2 or not all(n in QQ for n in radicands):
            return None
        return mul_vararg(square_root(prod(radicands)), *(f for f in factors if not is_root(f)))

    return rebuild(expression, merged) if str(expression).count("sqrt(") > 1 else expression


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
