"""
The Wronskians of Bessel's and Airy's functions, and Legendre's relation for K and E.

Each is a relation ``a b + c d = w`` among four calls. It is solved for one of them, so that the
normal form of a rational function in the other three decides what cancels. Bessel's functions are
first reduced to two consecutive orders by their recurrence (DLMF 9.2.7, 10.5, 10.28 and 19.7.1).
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.functions.airy import airy_ai_prime, airy_ai_simple, airy_bi_prime, airy_bi_simple
from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y
from sage.functions.special import elliptic_ec, elliptic_kc
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..branches.rebuilding import principal_call, rebuild
from ..trees import ExpressionKey, as_int, calls_of, distinct
from .zero_test import is_zero

# The signs s and t in the recurrence f(n + 1) = s 2n/z f(n) + t f(n - 1). Also f(-n) = t^n f(n)
# for an integer n.
_SIGNS = {bessel_J: (1, -1), bessel_Y: (1, -1), bessel_I: (-1, 1), bessel_K: (1, 1)}
_MAX_SHIFT = 12  # of an order


def _with_positive_order(part: Expression) -> Expression | None:
    """
    Return a Bessel function of a negative integer order in terms of the opposite order, and
    ``None`` for any other part.
    """
    if part.operator() not in _SIGNS:
        return None
    order, z = part.operands()
    if (n := as_int(order)) is None or n >= 0:
        return None
    return _SIGNS[part.operator()][1] ** -n * principal_call(part.operator(), [-order, z])


def with_consecutive_orders(formula: Expression) -> Expression:
    """
    Return the formula with its Bessel functions at each argument, as far as their orders differ by
    small integers, expressed by those of the lowest order that occurs and of the next one.

    EXAMPLES::

        sage: from sage_klein.symbolic.simplify.wronskians import with_consecutive_orders
        sage: with_consecutive_orders(bessel_J(2, 1) + bessel_J(0, 1) - bessel_J(-1, 1))
        3*bessel_J(1, 1)
    """
    formula = rebuild(formula, _with_positive_order)
    present = [call.operands() for call in distinct(calls_of(formula, *_SIGNS))]

    def lowered(part: Expression) -> Expression | None:
        """
        Return a Bessel function in terms of two of lower orders, and ``None`` if there is no need,
        if its argument may be 0, or for any other part.
        """
        if (function := part.operator()) not in _SIGNS:
            return None
        order, z = part.operands()
        gaps = (as_int(order - other) for other, w in present if w.is_trivially_equal(z))
        shift = max((k for k in gaps if k is not None and k <= _MAX_SHIFT), default=0)
        if shift < 2 or is_zero(z) is not False:
            return None
        (s, t), lowest = _SIGNS[function], order - shift
        before, last = (principal_call(function, [lowest + k, z]) for k in (0, 1))
        for k in range(1, shift):
            before, last = last, (s * 2 * (lowest + k) / z * last + t * before).expand()
        return last

    return rebuild(formula, lowered)


def _relations(formula: Expression) -> Iterator[tuple[Expression, Expression, Expression]]:
    """
    Yield triples ``(a, b, rest)`` with ``a b = rest``, where a is a call of Y, K, Bi' or E in the
    formula, and the relation is a Wronskian or Legendre's.
    """
    for call in distinct(calls_of(formula, bessel_Y, bessel_K)):
        order, z = call.operands()
        first = bessel_J if call.operator() is bessel_Y else bessel_I
        crossed = principal_call(first, [order, z]) * principal_call(
            call.operator(), [order - 1, z]
        )
        if is_zero(z) is False:
            rest = crossed - 2 / (pi * z) if first is bessel_J else 1 / z - crossed
            yield call, principal_call(first, [order - 1, z]), rest
    for call in distinct(calls_of(formula, airy_bi_prime)):
        (z,) = call.operands()
        yield call, airy_ai_simple(z), 1 / pi + airy_ai_prime(z) * airy_bi_simple(z)
    arguments = distinct(call.operands()[0] for call in calls_of(formula, elliptic_ec))
    for k, m in enumerate(arguments):
        for other in (other for other in arguments[:k] if is_zero(m + other - 1)):
            rest = pi / 2 + elliptic_kc(m) * (elliptic_kc(other) - elliptic_ec(other))
            yield elliptic_ec(m), elliptic_kc(other), rest


def with_wronskians_solved(formula: Expression) -> Expression:
    """
    Return the formula with one call of each Wronskian, or of Legendre's relation, expressed by the
    other three, if all four occur in it.

    The result divides by one of the calls, which a ball has shown not to be identically 0.

    EXAMPLES::

        sage: from sage_klein.symbolic.simplify.wronskians import with_wronskians_solved
        sage: f = airy_ai(2)*airy_bi_prime(2) - airy_ai_prime(2)*airy_bi(2)
        sage: with_wronskians_solved(f)
        1/pi
    """
    functions = *_SIGNS, airy_ai_simple, airy_ai_prime, airy_bi_simple, elliptic_kc, elliptic_ec
    solved = {
        ExpressionKey(call): rest / factor
        for call, factor, rest in _relations(formula)
        if all(map(formula.has, calls_of(SR(factor * rest), *functions)))
        and is_zero(factor) is False
    }
    return rebuild(formula, lambda part: solved.get(ExpressionKey(part))) if solved else formula
