"""
The branch cuts and poles of a formula, and the real zeros of the expressions that describe them.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp, function_log
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.fields import ordered_roots
from ...algebra.rings import QQX, Point, X
from ...errors import LimitError
from ..balls.enclosures import BALLS, Enclosures, is_nonzero, is_off_cut, sample_values
from ..branches.rebuilding import substitute
from ..constants.numbers import symbolic_root
from ..simplify.tower import Tower
from ..simplify.zero_test import algebraic_tower, tower_norm
from ..special.records import record_of
from ..special.unevaluated import Binding, coefficients_in, integral, root_sum
from ..symbols import name_of, names_in
from ..trees import ExpressionKey, as_fraction, as_int, distinct
from .real_line import real_zeros

# The largest degree that is factored. Already exp(x/1000) beside exp(x) has the degree 1,000.
_MAX_DEGREE = 2_000


class Cut(NamedTuple):
    """
    A branch cut of one call or power, which is analytic where ``value`` is neither negative nor
    zero.
    """

    value: Expression
    call: Expression
    is_limit: bool = True  # Whether on the cut the call is its limit from Im(value) > 0.


def cuts_of(call: Expression, x: Expression) -> list[Cut]:
    """
    Return a list of the branch cuts of the outermost power or function of an expression that depend
    on x. Each is a ``Cut`` record, whose expression ``value`` is negative or zero exactly on the
    cut, as u is for ``log(u)``.

    EXAMPLES::

        sage: from sage_klein.symbolic.domains.cuts import cuts_of
        sage: [[cut.value for cut in cuts_of(f, x)] for f in (arcsin(2*x), bessel_J(1, x))]
        [[-4*x^2 + 1], []]
    """
    operation, operands = call.operator(), call.operands()
    if operation is operator.pow:
        base, exponent = operands
        is_integer = exponent.is_numeric() and exponent.is_integer()
        cuts = [] if is_integer else [Cut(base, call, not exponent.has(x))]
    elif operation is hypergeometric:
        upper, lower = operands[0].operands(), operands[1].operands()
        is_entire = len(upper) <= len(lower) or any((as_int(a) or 1) < 0 for a in upper)
        cuts = [] if is_entire else [Cut(1 - operands[2], call)]
    elif (record := record_of(call)) is not None:
        cuts = [Cut(cut(operands[-1]), call, record.is_limit_on_cut) for cut in record.cuts]
    else:
        cuts = []
    return [cut for cut in cuts if cut.value.has(x)]


def divisor_of(call: Expression) -> Expression | None:
    """
    Return an expression that vanishes at the poles of the outermost power or function of a call, or
    ``None`` if that has no poles.
    """
    operands = call.operands()
    if call.operator() is operator.pow:
        return operands[0] if operands[1].is_numeric() and operands[1].is_negative() else None
    record = record_of(call)
    return record.divisor(operands[-1]) if record and record.divisor else None


def _cuts_of_root_sum(call: Expression, x: Expression) -> Iterator[Cut]:
    """
    Yield the branch cuts in x of a call ``root_sum(f, r, p)``, which are those of the summand f at
    each root r of p. Each is a ``Cut`` record, whose expression ``value`` is negative or zero on
    the cut.
    """
    summand, root, polynomial = call.operands()
    for cut in all_cuts(summand, x):
        coefficients = list(map(as_fraction, coefficients_in(polynomial, root)))
        if not cut.value.has(root):
            yield cut._replace(is_limit=False)
        elif cut.value.is_polynomial(x) and cut.value.expand().degree(x) == 1:
            # It is (r - x)/(r - start), whose straight path from 1 meets the cut only through 0.
            yield Cut(substitute(polynomial, root, x), call, False)
        elif None in coefficients:
            yield cut._replace(is_limit=False)
        else:
            for number in ordered_roots(QQX(coefficients)):
                yield Cut(substitute(cut.value, root, symbolic_root(number)), call, False)


def all_cuts(
    formula: Expression, x: Expression, integrable: Collection[ExpressionKey] = ()
) -> Iterator[Cut]:
    """
    Yield the branch cuts in x of all parts of a formula, the innermost first, as ``Cut`` records
    whose expression ``value`` is negative or zero on the cut. Cuts of integrands are left out if
    that expression, expanded, is in ``integrable``.

    An integral up to x has the cuts of its integrand, except for those whose expanded values are in
    ``integrable``. Along these, the integral is meant to follow the integrand across the cut.

    EXAMPLES::

        sage: from sage_klein.symbolic.domains.cuts import all_cuts
        sage: [cut.value for cut in all_cuts(log(1 + sqrt(x)), x)]
        [x, sqrt(x) + 1]
    """
    operation, operands = formula.operator(), formula.operands()
    if operation == integral:
        integrand, variable, _, end = operands
        if end.has(x):
            yield from all_cuts(end, x, integrable)
            # Through a pole the end goes round infinity, and the integral jumps by a period.
            yield from (Cut(divisor**2, formula, False) for divisor in all_divisors(end, x))
            for cut in all_cuts(substitute(integrand, variable, end), x, integrable):
                if ExpressionKey(cut.value.expand()) not in integrable:
                    yield cut._replace(is_limit=False)
    elif operation == root_sum:
        yield from _cuts_of_root_sum(formula, x)
    elif formula.has(x):
        for operand in operands:
            yield from all_cuts(operand, x, integrable)
        yield from cuts_of(formula, x)


def has_cuts(formula: Expression, x: Expression) -> bool:
    """Return whether some part of a formula has a branch cut in x."""
    return any(True for _ in all_cuts(formula, x))


def all_divisors(formula: Expression, x: Expression) -> list[Expression]:
    """
    Return the expressions in x at whose zeros some part of a formula may have a pole. Parts inside
    integrals and sums over roots are left out.
    """
    if isinstance(formula.operator(), Binding) or not formula.has(x):
        return []
    found = [divisor for operand in formula.operands() for divisor in all_divisors(operand, x)]
    own = divisor_of(formula)
    return distinct(found if own is None or not own.has(x) else [*found, own])


def singularity_functions(formulas: Sequence[Expression], x: Expression) -> list[Expression]:
    """
    Return the expressions at whose zeros one of the formulas in x has a pole or a branch point.
    """
    cuts = (cut.value for f in formulas for cut in all_cuts(f, x))
    return distinct([*cuts, *(divisor for f in formulas for divisor in all_divisors(f, x))])


def is_off_all_cuts(formula: Expression, x: Expression, balls: Enclosures) -> bool:
    """
    Return whether a formula is proved to have no branch cut in the complex ball that the evaluator
    ``balls`` assigns to x. That ball may still contain poles.
    """
    return all(is_off_cut(balls(cut.value)) for cut in all_cuts(formula, x))


def is_analytic_on(balls: Enclosures, cuts: Iterable[Cut], divisors: Iterable[Expression]) -> bool:
    """
    Return whether ball arithmetic proves that the region on which the evaluator ``balls`` works
    meets none of the branch ``cuts``, and no zero of any of the expressions ``divisors``.
    """
    return all(is_off_cut(balls(cut.value)) for cut in cuts) and all(
        is_nonzero(balls(divisor)) for divisor in divisors
    )


def irreducible_parts(value: Expression, x: Expression) -> list[tuple[Expression, Expression]]:
    """
    Return a list of pairs (factor, exponent) for the irreducible factors of an expression that
    depend on x; the exponents may be negative, fractional or symbolic. Up to a factor that is free
    of x, the product of these powers has the modulus of the expression.

    The expression is factored as a rational function of the roots and functions in it.

    EXAMPLES::

        sage: from sage_klein.symbolic.domains.cuts import irreducible_parts
        sage: irreducible_parts(3 - 3*(1 + sqrt(x))*(1 - sqrt(x)) + x^(3/2), x)
        [(sqrt(x) + 3, 1), (x, 1)]
    """
    try:
        tower = Tower([value])
        function = tower.reduced(tower(value))
    except (LimitError, ZeroDivisionError):
        return [(value, SR.one())]
    if max(function.numerator().degree(), function.denominator().degree()) > _MAX_DEGREE:
        return [(value, SR.one())]
    found = []
    for polynomial, sign in ((function.numerator(), 1), (function.denominator(), -1)):
        for f, k in () if polynomial.is_constant() else polynomial.factor(proof=False):
            factor = tower.expanded(f)
            if factor.operator() is operator.pow and not factor.operands()[1].has(x):
                base, exponent = factor.operands()
                found += [(g, e * exponent * sign * k) for g, e in irreducible_parts(base, x)]
            elif factor.has(x):
                found.append((factor, SR(sign * k)))
    return found


def has_pole(formula: Expression, x: Expression, point: Expression) -> bool:
    """
    Return whether a factor of a formula's denominator may vanish at x = point, while balls show
    that no factor of its numerator does.
    """
    balls = Enclosures(BALLS, sample_values(names_in(formula, point)))
    balls = balls.at({name_of(x): balls(point)})
    vanishing = [e for factor, e in irreducible_parts(formula, x) if not is_nonzero(balls(factor))]
    return bool(vanishing) and all(exponent.is_negative() for exponent in vanishing)


class Zeros(NamedTuple):
    """The real points at which an expression may vanish."""

    points: list[Point]
    parametric: list[Expression]  # Polynomials in x with parameters, whose zeros count too.


def zeros_of(factor: Expression, x: Expression) -> Zeros | None:
    """
    Return the real zeros in x of ``factor``, an algebraic function, the logarithm of one, or an
    exponential; or ``None`` if they cannot be found. The result is a record of the algebraic
    ``points`` where it may vanish, and of ``parametric`` polynomials whose zeros count too.

    The points are the zeros of the norm, less those that a ball shows to belong to a conjugate.

    EXAMPLES::

        sage: from sage_klein.symbolic.domains.cuts import zeros_of
        sage: zeros_of(sqrt(x) + x - 2, x).points
        [1]
    """
    if factor.operator() is exp:
        return Zeros([], [])
    if factor.operator() is function_log:
        return zeros_of(factor.operands()[0] - 1, x)
    try:
        tower = algebraic_tower(factor)
        polynomial = tower_norm(tower(factor).numerator(), tower)
    except (LimitError, ZeroDivisionError):
        return None
    if polynomial is None:
        return None
    points, parametric = [], []
    for f, _ in () if polynomial.is_constant() else polynomial.factor(proof=False):
        if not (written := tower.expanded(f)).has(x):
            continue
        if len(written.variables()) > 1:
            parametric.append(written)
        else:
            points += real_zeros(QQX(f(*[X] * tower.ring.ngens())))
    if len(factor.variables()) == 1:
        points = [p for p in points if not is_nonzero(Enclosures(BALLS, {name_of(x): p})(factor))]
    return Zeros(points, parametric)
