"""
Steps, impulses and piecewise definitions as Sage's expressions.

A condition is represented by its indicator, a polynomial in Heaviside's functions that is 1 where
it holds and 0 elsewhere. Values at single points do not matter.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from sage.functions.generalized import dirac_delta, heaviside, sgn, unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ....algebra.rings import HALF
from ....errors import InputError, LimitError, brief
from ....operators.linear_operator import MAX_OPERATOR_ORDER
from ....symbolic.branches.powers import principal_power
from ....symbolic.simplify.zero_test import is_zero
from ....symbolic.trees import as_int, distinct, factors_of, terms_when_expanded
from ..names import STEPS

MAX_TERMS = 5_000
_OF_ONE_ARGUMENT = {
    "heaviside": heaviside,
    "unit_step": unit_step,
    "dirac_delta": dirac_delta,
    "sgn": sgn,
    "Ramp": lambda u: u * heaviside(u),
    "UnitBox": lambda u: heaviside(u + HALF) * heaviside(HALF - u),
}


def _impulse(order: Expression, argument: Expression) -> Expression:
    """Return the derivative of this ``order`` of Dirac's function at the ``argument``."""
    if (count := as_int(order)) is None or not 0 <= count <= MAX_OPERATOR_ORDER:
        raise InputError(
            "the order of a derivative of Dirac's function must be an integer from 0 to "
            f"{MAX_OPERATOR_ORDER}, not {brief(order)}"
        )
    return SR((FDerivativeOperator(dirac_delta, [0] * count) if count else dirac_delta)(argument))


def _macaulay(x: Expression, point: Expression, n: Expression) -> Expression:
    """Return Macaulay's bracket ``<x - point>^n``, which is an impulse for a negative n."""
    if n.is_negative():
        return _impulse(-n - 1, x - point)
    return (1 if n.is_trivial_zero() else principal_power(x - point, n)) * heaviside(x - point)


def step_function(name: str, arguments: Sequence[Expression]) -> Expression:
    """
    Return the step, impulse, sign, maximum or minimum that has this ``name`` in some system.

    EXAMPLES::

        sage: from sage_klein.reading.text.evaluation.steps import step_function
        sage: step_function('Ramp', [x - 1]), step_function('Dirac', [SR(1), 2*x])
        ((x - 1)*heaviside(x - 1), D[0](dirac_delta)(2*x))
    """
    own, count = STEPS[name], len(arguments)
    if own in ("max", "min") and count > 1:
        return SR((max_symbolic if own == "max" else min_symbolic)(*arguments))
    if (own, count) == ("SingularityFunction", 3):
        return _macaulay(*arguments)
    if (name, count) == ("Dirac", 2):
        return _impulse(*arguments)
    if (name, count) == ("DiracDelta", 2):
        return _impulse(*reversed(arguments))
    if own in _OF_ONE_ARGUMENT and (count == 1 or (name, count) == ("Heaviside", 2)):
        return SR(_OF_ONE_ARGUMENT[own](arguments[0]))  # SymPy's second one is the value at 0.
    raise InputError(f"{name} does not take {count} arguments")


def comparison(sign: str, left: Expression, right: Expression) -> Expression:
    """Return the indicator of ``left < right``, or of the relation with another ``sign``."""
    difference = right - left if "<" in sign else left - right
    if not difference.is_infinity() and not difference.variables():
        if (is_equal := is_zero(difference)) is None:
            raise InputError(f"cannot decide whether {brief(left)} {sign} {brief(right)}")
        if is_equal:
            return SR(int(sign in ("<=", ">=", "==")))
    return SR(int(sign == "!=")) if sign in ("==", "!=") else SR(heaviside(difference))


def _arguments_of_steps(indicator: Expression) -> list[Expression]:
    """Return the arguments of those factors of an ``indicator`` that are Heaviside's function."""
    return [f.operands()[0] for f in factors_of(indicator) if f.operator() == heaviside]


def _is_nonnegative_number(value: Expression) -> bool:
    """Return whether an expression is a constant that is known not to be negative."""
    return not value.variables() and bool(value.is_trivial_zero() or value.is_positive())


def conjunction(indicators: Iterable[Expression]) -> Expression:
    """Return the indicator that all conditions hold, without the steps that another implies."""
    steps: list[Expression] = []  # their arguments
    others = []
    for factor in distinct(factor for own in indicators for factor in factors_of(own)):
        if factor.operator() != heaviside:
            others.append(factor)
            continue
        (u,) = factor.operands()
        if any(_is_nonnegative_number(-u - v) for v in steps):
            return SR.zero()
        if not any(_is_nonnegative_number(u - v) for v in steps):
            steps = [u, *(v for v in steps if not _is_nonnegative_number(v - u))]
    return SR(prod([*map(heaviside, steps), *others]))


def negation(indicator: Expression) -> Expression:
    """Return the indicator that a condition does not hold."""
    if indicator.operator() == heaviside:
        return SR(heaviside(-indicator.operands()[0]))
    return 1 - indicator


def _are_exclusive(first: Expression, second: Expression) -> bool:
    """Return whether the steps in two indicators show that their conditions never both hold."""
    pairs = product(_arguments_of_steps(first), _arguments_of_steps(second))
    return any(_is_nonnegative_number(-u - v) for u, v in pairs)


def _none_holds(indicators: Sequence[Expression]) -> Expression:
    """
    Return the indicator that none of the conditions holds. Those that exclude each other share one
    factor, since each further factor doubles the size of the expanded product.
    """
    groups: list[list[Expression]] = []
    for own in indicators:
        fitting = (g for g in groups if all(_are_exclusive(own, other) for other in g))
        if (group := next(fitting, None)) is None:
            groups.append(group := [])
        group.append(own)
    found = conjunction(negation(SR.sum(group)) for group in groups)
    if terms_when_expanded(found, MAX_TERMS + 1) > MAX_TERMS:
        raise LimitError("too many conditions overlap; write pieces that exclude each other")
    return found


def disjunction(indicators: Iterable[Expression]) -> Expression:
    """Return the indicator that at least one of the conditions holds."""
    return negation(_none_holds(list(indicators)))


def first_true(pieces: Iterable[tuple[Expression, Expression]]) -> Expression:
    """
    Return the function that has the value of the first of the ``pieces`` (indicator, value) whose
    condition holds, and is 0 where none does.

    EXAMPLES::

        sage: from sage_klein.reading.text.evaluation.steps import first_true
        sage: first_true([(heaviside(1 - x), x), (heaviside(2 - x), SR(0)), (SR(1), SR(5))])
        x*heaviside(-x + 1) + 5*heaviside(x - 2)
    """
    total = SR.zero()
    earlier: list[Expression] = []
    for indicator, value in pieces:
        if not value.is_trivial_zero():
            overlapping = [other for other in earlier if not _are_exclusive(other, indicator)]
            total += value * conjunction([indicator, _none_holds(overlapping)])
        earlier.append(indicator)
    return total
