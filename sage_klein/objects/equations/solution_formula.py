"""The formula of a solution, packed with the ``Domain`` on which it is proved."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms.domain.conditions import Range, sign_of
from ...closed_forms.domain.exclusions import Exclusion, exclusions_at_zeros, without_implied
from ...dfinite.initial_values import Conditions, GivenValue
from ...errors import NotFoundError
from ...ode.basis import Basis
from ...ode.existence_interval import ExistenceInterval
from ...ode.given_terms import solution_with_terms
from ...ode.given_values import conditions_on_parameters, solution_with_values
from ...ode.homogeneous_equation import HomogeneousEquation, RationalEquation
from ...ode.problem import OperatorProblem
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.constants.numbers import symbolic_root
from ...symbolic.constants.signs import written_assumptions
from ...symbolic.domains.extent import Extent
from ...symbolic.domains.real_line import LINE, Interval, is_infinite
from ...symbolic.series.local_terms import LocalVariable
from ...symbolic.simplify.shortening import shortened
from ...symbolic.special.unevaluated import free_variables
from ...symbolic.symbols import name_of, names_in
from ..formulas.domain import Domain, parts_of
from ..formulas.formula import Statement

ASSUMED_SEGMENT = "if no singular point lies between the given ones"


def unchecked_domain_on(
    interval: Interval,
    holds_on_real_line: bool,
    existence: ExistenceInterval,
    formula: Expression,
    exclusions: Sequence[Exclusion] = (),
) -> Domain:
    """
    Return the ``Domain`` of a solution's formula: the interval, less the points at which the
    formula has no value and the parameter values in ``exclusions``. ``holds_on_real_line`` says
    that the formula is right beyond the interval too, and ``existence`` is the solution's own
    interval.
    """
    x, start = existence.variable, existence.conditions.start
    ends = [None if is_infinite(end) else existence.stated_end(formula, end) for end in interval]
    lower, upper = (None if end is None else end.value for end in ends)
    approximate = [end.value for end in ends if end is not None and end.is_approximate]
    has_start = lower is not None and lower.is_trivially_equal(start)
    has_lower = has_start and value_at_point(formula, x, start) is not None
    excluded = [
        symbolic_root(point) for point in existence.undefined_points(formula) if interval.has(point)
    ]
    ranges = [Range(x, lower, has_lower, upper, False)]
    return Domain(x, ranges, excluded, holds_on_real_line, None, exclusions, False, (), approximate)


def domain_on(
    interval: Interval,
    holds_on_real_line: bool,
    existence: ExistenceInterval,
    formula: Expression,
    exclusions: Sequence[Exclusion] = (),
) -> Domain:
    """
    Return the result of :func:`unchecked_domain_on` for the solution of a single equation, after a
    numerical check of the formula across its branch points.
    """
    existence.check_continuation(formula, interval)
    return unchecked_domain_on(interval, holds_on_real_line, existence, formula, exclusions)


def domain_of_series(
    equation: HomogeneousEquation, right: Expression, formula: Expression, extent: Extent
) -> Domain:
    """
    Return the ``Domain`` on which ``formula`` equals a power series at 0 that solves ``equation``
    with the right side ``right``. It is the real interval in ``extent``, on which that is proved,
    less the points at which the formula has no value.
    """
    # Only the point of these conditions matters.
    at_zero = Conditions([GivenValue(0, SR.zero(), SR.zero())])
    return domain_on(
        extent.interval, extent.is_complete(), ExistenceInterval(equation, right, at_zero), formula
    )


def domain_for_values(
    equation: HomogeneousEquation,
    right: Expression,
    conditions: Conditions,
    formula: Expression,
    basis: Basis,
) -> Domain:
    """
    Return the real ``Domain`` on which ``formula``, built from ``basis``, is the solution of
    ``equation`` with the right side ``right`` and the initial or boundary values ``conditions``. If
    no interval is found, it is a neighbourhood of the point of the first value.
    """
    x, start = equation.variable, conditions.start
    nonzero = conditions_on_parameters(equation, conditions, formula, basis)
    exclusions = without_implied(exclusions_at_zeros(nonzero))
    existence = ExistenceInterval(equation, right, conditions)
    if (interval := existence.interval(formula)) is None:
        return Domain(x, [], [], False, start, exclusions, False)
    return domain_on(interval, interval == LINE, existence, formula, exclusions)


def domain_right_of_zero(
    equation: HomogeneousEquation, right: Expression, conditions: Conditions, formula: Expression
) -> Domain:
    """
    Return the ``Domain`` in the positive numbers on which ``formula`` is the solution that it is
    just to the right of 0, which is the point of the ``conditions``.
    """
    nonzero = conditions_on_parameters(equation, conditions, formula, Basis([SR.one()]))
    exclusions = without_implied(exclusions_at_zeros(nonzero))
    existence = ExistenceInterval(equation, right, conditions)
    if (interval := existence.interval(formula)) is None:
        return Domain(equation.variable, [], [], False, SR.zero(), exclusions, False)
    return domain_on(Interval(QQ.zero(), interval.upper), False, existence, formula, exclusions)


def real_side(variable: LocalVariable) -> int | None:
    """
    Return the sign of a local variable's unit if that and its point are real numbers or infinite,
    and else ``None``.
    """
    if names_in(variable.origin, variable.unit) or sign_of(variable.origin) is None:
        return None
    return sign_of(variable.unit)


def domain_in_variable(domain: Domain, variable: LocalVariable) -> Domain:
    """
    Return the values of x for which a local variable, or at infinity its reciprocal, lies in a
    result of :func:`domain_right_of_zero`.
    """
    parts, side, x = parts_of(domain), real_side(variable), variable.x
    if parts.near is not None or side is None:
        ranges = [Range(variable.t, SR.zero(), False, None, False)]
        return Domain(x, ranges, [], False, variable.point, parts.exclusions, False)
    ends = [variable.origin, None]
    if (upper := parts.ranges[0].upper) is not None:
        ends[variable.step > 0] = shortened(variable.at(upper))
    lower, upper = ends[::side]
    excluded, approximate = (
        list(map(variable.at, row)) for row in (parts.excluded, parts.approximate_ends)
    )
    ranges = [Range(x, lower, False, upper, False)]
    return Domain(x, ranges, excluded, False, None, parts.exclusions, False, (), approximate)


def statement_for_values(
    equation: HomogeneousEquation, right: Expression, conditions: Conditions, max_degree: int | None
) -> Statement:
    """
    Return the formula for the solution with the initial or boundary values ``conditions``, with its
    domain and any caveat, as a ``Statement``. Raise a ``NotFoundError`` if none is found.
    """
    if value_at_point(right, equation.variable, conditions.start) is None:
        raise NotFoundError("no formula is sought from a point where the right side reads 0/0")
    formula, basis, _, is_assumed = solution_with_values(equation, right, conditions, max_degree)
    domain = domain_for_values(equation, right, conditions, formula, basis)
    assumed = set(conditions.assumptions())
    if conditions.limits:  # The branch that a formula has at infinity may depend on signs too.
        assumed.update(written_assumptions(free_variables(formula) - {name_of(equation.variable)}))
    caveats = [ASSUMED_SEGMENT] * is_assumed + [f"if {text}" for text in sorted(assumed)]
    return Statement(formula, domain, ", ".join(caveats))


def statement_for_terms(
    problem: OperatorProblem, right: Expression, terms: Sequence[Expression], max_degree: int | None
) -> Statement:
    """
    Return the formula for the solution whose series at the singular point 0 begins with the terms,
    with its domain, as a ``Statement``. Raise a ``NotFoundError`` if none is found, or the right
    side is not 0.
    """
    if not right.is_trivial_zero():
        raise NotFoundError("with a right side, no formula is sought from a singular point")
    formula, basis = solution_with_terms(problem, terms, max_degree)
    at_zero = Conditions([GivenValue(0, SR.zero(), terms[0])])
    return Statement(
        formula, domain_for_values(RationalEquation(problem), right, at_zero, formula, basis), ""
    )
