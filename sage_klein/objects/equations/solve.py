"""What ``LinearODE.solve`` adds to the solvers: it reads first terms, and words the warnings."""

from __future__ import annotations

from collections.abc import Sequence

from sage.symbolic.expression import Expression

from ...algebra.rings import Element, Point
from ...dfinite.initial_values import GivenValue, boundary_determinant
from ...errors import InputError, NotFoundError, brief, warn_user
from ...ode.conditions_at_infinity import conditions_for
from ...ode.existence_interval import ExistenceInterval
from ...ode.general_solution import general_solution
from ...ode.given_values import divides_by, solution_with_values
from ...ode.homogeneous_equation import HomogeneousEquation
from ...ode.systems.solved_system import system_for_steps
from ...reading.numbers import read_privately
from ...reading.terms import read_terms
from ...symbolic.domains.exact_ends import StatedEnd
from ...symbolic.domains.extent import Extent
from ...symbolic.domains.real_line import is_infinite
from ...symbolic.special.unevaluated import root_of
from ...symbolic.steps.heaviside_form import impulses_in
from ...symbolic.trees import calls_of
from .unknown_formula import bare_formulas


def read_first_terms(terms: Element, x: Expression) -> list[Expression]:
    """
    Return the first coefficients ``terms`` of a solution's power series, as the user gave them, as
    a list of exact expressions in the package's own symbols. Raise an ``InputError`` if one is
    infinite or contains the variable x.
    """
    given = [read_privately(term, "the term") for term in read_terms(terms)]
    for term in given:
        if term.has(x) or term.is_infinity():
            raise InputError(f"the terms must be finite and free of {x}, not {brief(term)}")
    return given


def _written_end(end: Point, inward: int, formula: Expression, existence: ExistenceInterval) -> str:
    """
    Return the text of an end of the interval on which a formula is proved, which is empty if it is
    infinite. One that has no short exact form is a decimal, rounded into the interval: up if
    ``inward`` is 1, and down if it is -1.
    """
    if is_infinite(end):
        return ""
    value, is_approximate = existence.stated_end(formula, end)
    return StatedEnd(value, is_approximate or bool(calls_of(value, root_of))).written(inward)


def _warning(extent: Extent, formula: Expression, existence: ExistenceInterval) -> str:
    """
    Return the text of the warning that the formula of a solution is proved only on the real
    interval in ``extent``, although the solution goes on in its interval of ``existence``.
    """
    x, start = existence.variable, existence.conditions.start
    lower, upper = (
        _written_end(end, inward, formula, existence)
        for end, inward in zip(extent.interval, (1, -1))
    )
    where = f"for {lower and f'{lower} < '}{x}{upper and f' < {upper}'}" if lower or upper else ""
    if start.variables() and where:
        where = f"on an interval around {start}, such as {where[4:]}"
    if extent.parametric_factors:
        factors = " or ".join(map(brief, extent.parametric_factors))
        zeros = f"from {start} up to the nearest zero of {factors}"
        where = f"{where}, {zeros}" if where else zeros
    return (
        f"the formula is shown to be the solution only {where}. The solution goes on, but no "
        "formula was found that is shown to follow it"
    )


def solution_with_ics(
    equation: HomogeneousEquation,
    right: Expression,
    values: Sequence[GivenValue],
    max_degree: int | None,
) -> Expression:
    """
    Return a formula for the solution of an equation with the given right side and initial or
    boundary values. Warn if it is proved on less than the solution's interval, is unique only for
    generic parameters, or assumes that no singular point lies between the given ones.

    The formula comes from :func:`solution_with_values`, and is checked across its branch points.

    EXAMPLES::

        sage: from sage_klein import LinearODE
        sage: LinearODE("y'' + y = 0").solve([0, 0, 1])
        sin(x)
    """
    x, conditions = equation.variable, conditions_for(equation, right, values, may_be_general=True)
    formula, basis, extent, is_assumed = solution_with_values(
        equation, right, conditions, max_degree
    )
    divisor = boundary_determinant(basis.solutions, conditions, x)
    if divisor.variables() and not divides_by(formula, divisor):
        warn_user(
            f"the formula is the only solution for generic parameters, where {brief(divisor, 200)} "
            "is not 0; solution() lists the exceptions"
        )
    existence = ExistenceInterval(equation, right, conditions)
    if (interval := existence.interval(formula)) is not None:
        existence.check_continuation(formula, interval)
    if is_assumed:
        warn_user(
            "the formula is the solution only if the equation and its right side have no singular "
            f"point between {brief(conditions.start)} and {brief(conditions.end)}"
        )
    if extent is not None:
        warn_user(_warning(extent, formula, existence))
    return formula


def formula_for(
    equation: HomogeneousEquation,
    right: Expression,
    values: Sequence[GivenValue],
    max_degree: int | None,
) -> Expression:
    """
    Return a formula for the solution of an equation with a right side and given values, or without
    values for the general solution. Steps that cannot be passed one by one stay under integrals.
    """
    if (solved := system_for_steps(equation, right, values, max_degree)) is not None:
        try:
            return bare_formulas(solved)[0]
        except NotFoundError:
            if impulses_in(right, equation.variable):
                raise
    if not values:
        return general_solution(equation, right, max_degree)
    return solution_with_ics(equation, right, values, max_degree)
