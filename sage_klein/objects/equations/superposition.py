"""
Equations for results that are not known to be D-finite.

Sums and multiples come from the linearity of an equation, and any formula solves the equation that
states its derivative. This serves for all coefficients and right sides, and for boundary values.
"""

from __future__ import annotations

from sage.functions.other import abs_symbolic
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.initial_values import Conditions
from ...ode.decaying_formulas import tends_to_zero
from ...symbolic.balls.enclosures import BALLS, Enclosures, sample_values
from ...symbolic.branches.derivatives import corrected_derivative
from ...symbolic.branches.rebuilding import substitute, value_at_point
from ...symbolic.domains.cuts import all_cuts, all_divisors, is_analytic_on
from ...symbolic.simplify.shortening import shortened
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.special.walker import is_understood
from ...symbolic.steps.heaviside_form import has_steps
from ...symbolic.symbols import name_of, names_in
from ...symbolic.trees import ExpressionKey, calls_of, subexpressions, terms_of
from .operands import FormulaOperand, Operand, SolutionOperand
from .record import EquationRecord
from .results import integration_problem


def _with_data(
    solution: SolutionOperand, right: Expression, values: list[Expression]
) -> EquationRecord:
    """
    Return a solution's equation with a new right side, for the left side as it is printed, and with
    new ``values`` for the same derivatives at the same points.
    """
    equation = solution.equation
    pairs = zip(solution.solution.conditions or (), values)
    return equation.with_right_side(right / equation.scale, [c._replace(value=v) for c, v in pairs])


def image_under(equation: EquationRecord, solution: SolutionOperand) -> Expression | None:
    """
    Return the left side of an equation at a solution whose own equation has the same left side up
    to a factor, or ``None`` for any other solution.
    """
    coefficients, own = equation.solver.coefficients, solution.equation.solver.coefficients
    ratio = coefficients[-1] / own[-1]
    if len(own) == len(coefficients) and all(
        is_zero(a - ratio * b) for a, b in zip(coefficients, own)
    ):
        return ratio * solution.equation.scaled_right_side()
    return None


def is_smooth(formula: Expression, x: Expression) -> bool:
    """
    Return whether a formula is shown to have no kink, as ``sqrt((x - 1)^2)`` has. An equation for
    it would miss the jump of its derivative there.
    """
    parts = (part for part in subexpressions(formula) if part.operands() and part.has(x))
    if not all(map(is_understood, parts)) or calls_of(formula, abs_symbolic):
        return False
    cuts = [cut.value for cut in all_cuts(formula, x)]
    if not cuts:
        return True
    return names_in(*cuts) == {name_of(x)} and not has_steps(formula, x)


def _value_or_limit(formula: Expression, x: Expression, point: Expression) -> Expression | None:
    """
    Return a formula's value at a point, or ``None`` if it has none. At an infinite point, its
    terms that depend on x must be shown to tend to 0.
    """
    if not point.is_infinity():
        return value_at_point(formula, x, point)
    constant = SR.sum(term for term in terms_of(formula) if not term.has(x))
    rest = substitute(formula - constant, x, x if point.is_positive_infinity() else -x)
    return constant if tends_to_zero(rest, x) else None


def are_one_point(first: Expression, second: Expression) -> bool:
    """Return whether two points, which may be infinite, are shown to be equal."""
    if first.is_infinity() or second.is_infinity():
        return ExpressionKey(first) == ExpressionKey(second)
    return bool(is_zero(first - second))


def _data_of(
    operand: Operand, equation: EquationRecord, conditions: Conditions
) -> tuple[Expression, list[Expression]] | None:
    """
    Return the image of an operand under the left side of an equation, and its values for the
    derivatives and points of ``conditions``; or ``None`` if these are not known.
    """
    x, coefficients = equation.variable, equation.solver.coefficients
    if isinstance(operand, FormulaOperand):
        if not is_smooth(formula := operand.formula_at(x, conditions.start), x):
            return None
        derivatives = [formula]
        for _ in range(equation.order):
            derivatives.append(corrected_derivative(derivatives[-1], x))
        values = [_value_or_limit(derivatives[c.order], x, c.point) for c in conditions]
        image = shortened(SR.sum(a * f for a, f in zip(coefficients, derivatives)))
        return None if any(value is None for value in values) else (image, values)
    own = operand.solution.conditions
    if own is None or (image := image_under(equation, operand)) is None:
        return None
    is_alike = all(
        c.order == d.order and are_one_point(c.point, d.point) for c, d in zip(own, conditions)
    )
    return (image, [c.value for c in own]) if is_alike else None


def combination(
    solution: SolutionOperand, weight: Expression, other: Operand, other_weight: Expression
) -> EquationRecord | None:
    """
    Return the equation, with its given values, of ``weight * solution + other_weight * other``, for
    constant weights. Return ``None`` unless ``other`` is a formula, or solves an equation with the
    same left side and has values for the same derivatives at the same points.
    """
    equation, conditions = solution.equation, solution.solution.conditions
    if conditions is None or (data := _data_of(other, equation, conditions)) is None:
        return None
    right = weight * equation.scaled_right_side() + other_weight * data[0]
    values = [weight * c.value + other_weight * v for c, v in zip(conditions, data[1])]
    return _with_data(solution, SR.zero() if is_zero(right) else right, values)


def equation_for_formula(
    formula: Expression, x: Expression, point: Expression
) -> EquationRecord | None:
    """
    Return the equation ``y' = formula'`` with the formula's value at a point, or ``None`` unless
    the formula is shown to be analytic there and to have no kink.
    """
    samples = sample_values(names_in(formula, point))
    balls = Enclosures(BALLS, {**samples, name_of(x): Enclosures(BALLS, samples)(point)})
    if not (
        is_smooth(formula, x)
        and is_analytic_on(balls, all_cuts(formula, x), all_divisors(formula, x))
    ):
        return None
    if (value := value_at_point(formula, x, point)) is None:
        return None
    equation, (condition,) = integration_problem(x, point)
    return equation.with_right_side(
        corrected_derivative(formula, x), [condition._replace(value=value)]
    )
