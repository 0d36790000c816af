r"""
A particular solution of an equation with a right side.

Undetermined coefficients come first. The right side's transcendental parts and their derivatives
span a module over the rational functions, in which a solution of bounded degree is sought. What
that leaves goes to variation of parameters.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator

from sage.arith.functions import lcm
from sage.functions.log import log
from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.constants import irreducible_factors, number_field_of, parameter_names
from ..algebra.polynomials import linear_combination
from ..algebra.rings import Parent, RationalFunction
from ..symbolic.conversion import expression_in, polynomial_at, rational_at
from ..symbolic.shortening import shorter_if_expanded
from ..symbolic.trees import subexpressions
from .basis import Basis
from .equation import Equation
from .integration.formulas import held_integral
from .integration.hyperexponential import integrate_exponential
from .integration.substitution import by_substitution
from .local.neighbourhood import Neighbourhood

_MAX_MONOMIALS = 12
_MAX_DEGREE = 200

# A sum of rational multiples of transcendental monomials, by the text of each.
Combination = dict[str, tuple[Expression, RationalFunction]]


def _terms(expression: Expression) -> list[Expression]:
    return list(expression.operands()) if expression.operator() is add_vararg else [expression]


def _split(term: Expression, functions: Parent) -> tuple[RationalFunction, Expression]:
    """A rational function and a monomial, whose exponents have no whole part."""
    rational, monomial = functions.one(), SR.one()
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        if factor.operator() is operator.pow:
            base, exponent = factor.operands()
            numbers = [t for t in _terms(exponent) if t.is_numeric() and t.pyobject() in QQ]
            if numbers and (exact := expression_in(base, functions)) is not None:
                rational *= exact ** QQ(numbers[0]).floor()
                factor = base ** (exponent - QQ(numbers[0]).floor())
        if (exact := expression_in(factor, functions)) is None:
            monomial *= factor
        else:
            rational *= exact
    return rational, monomial


def _combination(expression: Expression, functions: Parent) -> Combination:
    found: Combination = {}
    for term in _terms(expression.expand()):
        rational, monomial = _split(term, functions)
        found[str(monomial)] = monomial, found.get(str(monomial), (0, 0))[1] + rational
    return {name: entry for name, entry in found.items() if entry[1]}


def _is_nested(monomial: Expression, equation: Equation) -> bool:
    """Whether it has a power of a transcendental sum, whose derivatives never end."""
    powers = (part for part in subexpressions(monomial) if part.operator() is operator.pow)
    sums = (power.operands()[0] for power in powers if power.operands()[0].operator() is add_vararg)
    return any(
        s.has(equation.variable) and expression_in(s, equation.functions) is None for s in sums
    )


def _module(
    monomials: list[Expression], equation: Equation
) -> list[tuple[Expression, Combination]] | None:
    """The monomials that derivatives lead to, each with its derivative."""
    module: dict[str, tuple[Expression, Combination]] = {}
    while monomials:
        monomial = monomials.pop()
        if _is_nested(monomial, equation):
            return None
        if str(monomial) not in module:
            derivative = _combination(monomial.derivative(equation.variable), equation.functions)
            module[str(monomial)] = monomial, derivative
            monomials += [other for other, _ in derivative.values()]
        if len(module) > _MAX_MONOMIALS:
            return None
    return list(module.values())


def _undetermined(target: Combination, extra: Expression, equation: Equation) -> Expression | None:
    """A solution in the module of the target's monomials, and of their multiples by ``extra``."""
    monomials = [m * factor for m, _ in target.values() for factor in (1, extra)]
    module = _module(monomials, equation)
    if module is None:
        return None
    functions, (a0, a1, a2), x = equation.functions, equation.coefficients, equation.ring.gen()
    names = [str(monomial) for monomial, _ in module]

    def vector(combination: Combination) -> list[RationalFunction]:
        return [functions(combination.get(name, (0, 0))[1]) for name in names]

    connection = matrix(functions, [vector(derivative) for _, derivative in module])

    def derivative(row: list[RationalFunction]) -> list[RationalFunction]:
        turned = (matrix(functions, [row]) * connection).list()
        return [f.derivative() + g for f, g in zip(row, turned)]

    right = vector(target)
    denominator = lcm([f.denominator() for f in right]) * a2
    growth = max(f.numerator().degree() - f.denominator().degree() for f in right)
    count = denominator.degree() + max(growth, 0) + 3
    if count * len(names) > _MAX_DEGREE:
        return None
    # Polynomials come first, so that they are preferred.
    shapes = [functions(x**k) for k in range(count - denominator.degree())]
    shapes += [x**k / denominator for k in range(denominator.degree())]
    ansatz = [[f * (i == j) for i in range(len(names))] for f in shapes for j in range(len(names))]
    images = []
    for row in ansatz:
        first = derivative(row)
        images.append([a0 * f + a1 * g + a2 * h for f, g, h in zip(row, first, derivative(first))])
    weights = linear_combination(images, right)
    if weights is None:
        return None
    totals = (sum(c * row[j] for c, row in zip(weights, ansatz)) for j in range(len(names)))
    return SR(sum(rational_at(f, equation.variable) * m for f, (m, _) in zip(totals, module)))


def _with_symbols(equation: Equation, right: Expression) -> Equation:
    """The equation over a field that has the right side's parameters too."""
    own = parameter_names(equation.field)
    names = sorted({*own, *map(str, right.variables())} - {str(equation.variable)})
    if len(names) == len(own):
        return equation
    field = PolynomialRing(number_field_of(equation.field), len(names), names).fraction_field()
    ring = equation.ring.change_ring(field)
    return Equation([ring([field(c) for c in a.list()]) for a in equation.coefficients])


def _primitive(integrand: Expression, near: Neighbourhood, max_order: int) -> Expression:
    """A primitive, in closed form for the terms whose logarithmic derivative is rational."""
    x, functions, total, left = near.variable, near.equation.functions, SR.zero(), SR.zero()
    for monomial, rational in _combination(integrand, functions).values():
        derivative = _combination(monomial.derivative(x), functions)
        term = rational_at(rational, x) * monomial
        if set(derivative) - {str(monomial)}:
            left += term
            continue
        slope = rational.derivative() / rational + sum(f for _, f in derivative.values())
        found = integrate_exponential(slope, near, max_order)
        primitive = found.kernel.times_function(found.rational).symbolic() * found.tail + found.rest
        # The quotient is constant between cuts; written out, it keeps both on one branch.
        ratio = _combination(term / found.integrand, functions)
        total += SR(sum(rational_at(f, x) * m for m, f in ratio.values())) * primitive
    if left.is_trivial_zero():
        return total
    if (primitive := by_substitution(left, near)) is not None:
        return total + primitive
    poles = [f.denominator() for _, f in _combination(left, functions).values()]
    return total + held_integral(left, poles, near)


def wronskian_of(basis: Basis, near: Neighbourhood) -> Expression:
    """``y1 y2' - y1' y2``, with ``sin^2 + cos^2`` taken out."""
    if basis.wronskian is not None:
        return basis.wronskian
    (first, second), x, angle = basis.solutions, near.variable, SR.wild()
    wronskian = (first * second.derivative(x) - first.derivative(x) * second).expand()
    wronskian = wronskian.subs({angle.sin() ** 2: 1 - angle.cos() ** 2})
    parts = _combination(wronskian, near.equation.functions).values()
    return SR(sum(rational_at(f, x) * monomial for monomial, f in parts))


def _logarithms(near: Neighbourhood) -> Iterator[Expression]:
    """1, and the factors that resonance at a singular point brings."""
    yield SR.one()
    for place, _ in irreducible_factors(near.equation.coefficients[2]):
        logarithm = log(polynomial_at(near.oriented(place), near.variable))
        yield from (logarithm, logarithm**2) if place.degree() == 1 else ()


def particular_solution(
    right: Expression, basis: Basis, near: Neighbourhood, max_order: int
) -> Expression:
    """A solution of ``a2 y'' + a1 y' + a0 y = right`` that is analytic in the neighbourhood."""
    equation = _with_symbols(near.equation, right)
    near, x = Neighbourhood(equation, near.point), near.variable
    total, left = SR.zero(), SR.zero()
    whole = _combination(right, equation.functions)
    singles = [{name: entry} for name, entry in whole.items()] if len(whole) > 1 else []
    for target in (whole, *singles):
        attempts = (_undetermined(target, extra, equation) for extra in _logarithms(near))
        solution = next((y for y in attempts if y is not None), None)
        if solution is not None and target is whole:
            return solution
        if solution is not None:
            total += solution
        elif target is not whole or not singles:
            left += sum(rational_at(f, x) * monomial for monomial, f in target.values())
    first, second = basis.solutions
    weight = left / (polynomial_at(equation.coefficients[2], x) * wronskian_of(basis, near))
    u, v = (_primitive(weight * y, near, max_order) for y in (second, first))
    return total + shorter_if_expanded(second * v - first * u)
