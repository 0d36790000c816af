"""The formula for one unknown of a system, or for a solution with steps, with its ``Domain``."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.functions.generalized import heaviside
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms.domain.conditions import Range, sign_of
from ...closed_forms.domain.exclusions import Exclusion, exclusions_at_zeros, without_implied
from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, brief, warn_user
from ...ode.basis import Basis
from ...ode.existence_interval import ExistenceInterval
from ...ode.systems.formulas import SystemFormulas
from ...ode.systems.solved_system import SolvedSystem
from ...ode.systems.validity import existence_from, generic_sum
from ...symbolic.balls.enclosures import is_real_at_samples
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.domains.real_line import LINE, Interval
from ...symbolic.steps.ordering import Inequality, excludes_zero
from ...symbolic.symbols import names_in
from ...symbolic.trees import ExpressionKey
from ..formulas.domain import Domain, parts_of
from ..formulas.formula import Statement
from .results import integration_problem
from .solution_formula import ASSUMED_SEGMENT, unchecked_domain_on


def _as_ranges(inequalities: Sequence[Inequality]) -> list[Range]:
    """Return inequalities as ranges, in which two with a common side join, as in ``0 < a < L``."""
    ranges: list[Range] = []
    for smaller, larger, _ in inequalities:
        last = ranges[-1] if ranges else None
        if last and last.upper is None and ExpressionKey(last.value) == ExpressionKey(smaller):
            ranges[-1] = last._replace(upper=larger)
        elif larger.variables():
            ranges.append(Range(larger, smaller, False, None, False))
        else:
            ranges.append(Range(smaller, None, False, larger, False))
    return ranges


class UnknownFormula:
    """The formula for a derivative of one unknown in a system's solution, and where it holds."""

    def __init__(self, formulas: SystemFormulas, term: DerivativeTerm) -> None:
        """Take the formulas for the state vector, and choose a derivative of an unknown."""
        self._formulas, self._problem = formulas, formulas.problem
        self.formula, self._x = formulas.formula(term), formulas.problem.system.variable
        self._pieces = {k: formulas.on_interval(term, k) for k in sorted(formulas.states)}

    def _existence(self, indices: Sequence[int], *points: Expression) -> ExistenceInterval:
        """Return the interval of a solution through some points, for several right sides."""
        rights = [f for k in indices for f in self._problem.on_interval(k).right_sides]
        return existence_from(self._problem.system, rights, points)

    def _existence_on(self, index: int) -> ExistenceInterval:
        """Return the interval of existence for one interval's right sides, from its start."""
        return self._existence([index], self._problem.start_of(index))

    def _is_complete(self) -> bool:
        """Return whether the formula on each interval is proved up to the singular points."""
        pieces = self._pieces.items()
        return all(self._existence_on(k).incomplete_extent(f) is None for k, f in pieces)

    def _interval(self) -> Interval | None:
        """Return the interval on which the formula is proved, or ``None`` if it is not found."""
        problem, pieces = self._problem, self._pieces
        if names_in(*problem.pieces.points):
            whole = self._existence(list(pieces), problem.start)
            return whole.interval(pieces[problem.first]) if self._is_complete() else None
        found = [self._existence_on(k).interval(formula) for k, formula in pieces.items()]
        first, last = found[0], found[-1]
        return None if not (first and last) or None in found else Interval(first.lower, last.upper)

    def _before_missed_steps(self, own: Range) -> Range:
        """Return a range of the variable without the steps that the formulas have not passed."""
        points, first, last = self._problem.pieces.points, min(self._pieces), max(self._pieces)
        if first and (own.lower is None or not _is_less(points[first - 1], own.lower)):
            own = own._replace(lower=points[first - 1], has_lower=False)
        if points[last:] and (own.upper is None or not _is_less(own.upper, points[last])):
            own = own._replace(upper=points[last])
        return own

    def _exclusions(self, with_boundary: bool) -> list[Exclusion]:
        """
        Return the values of the parameters for which the formula may be undefined, and if
        ``with_boundary``, those for which the boundary values may not single it out.
        """
        formulas = [*self._pieces.values(), *(self._formulas.multipliers if with_boundary else ())]
        solver = integration_problem(self._x, SR.zero())[0].solver
        inequalities = self._formulas.inequalities()
        conditions = solver.conditions(Basis(formulas), None) + self._formulas.undefined_where()
        open_ones = [f for f in conditions if not excludes_zero(inequalities, f)]
        return list(without_implied(exclusions_at_zeros(open_ones)))

    def _domain(self) -> Domain:
        """Return the set on which the formula is proved, with the conditions on parameters."""
        formulas, start = list(self._pieces.values()), self._problem.start
        exclusions = self._exclusions(with_boundary=True)
        ranges = _as_ranges(self._formulas.inequalities())
        if (interval := self._interval()) is None:
            return Domain(self._x, ranges, [], False, start, exclusions, False)
        existence = self._existence(list(self._pieces), start)
        domain = unchecked_domain_on(interval, False, existence, generic_sum(formulas), exclusions)
        own = self._before_missed_steps((parts := parts_of(domain)).ranges[0])
        is_line = interval == LINE and not any(True for _ in own.ends())
        return Domain(*parts._replace(ranges=[own, *ranges], holds_on_real_line=is_line))

    def _is_segment_assumed(self) -> bool:
        """Return whether it is only assumed that no singular point lies between the given ones."""
        points = self._problem.pieces.given
        if points[1:]:
            with suppress(
                InputError
            ):  # The singular point may belong to another interval's formula.
                return self._existence(list(self._pieces), *points).is_segment_assumed()
        return False

    def statement(self) -> Statement:
        """Return the formula with its domain, and with a caveat if it rests on an assumption."""
        caveat = ASSUMED_SEGMENT if self._is_segment_assumed() else ""
        return Statement(self.formula, self._domain(), caveat)

    def value_at(self, point: Expression, domain: Domain) -> Expression | None:
        """
        Return the value at a real point if that has a given value, or if the formula's ``domain``
        is the whole real line; and else ``None``. At a jump, the manual's convention holds.
        """
        problem, key = self._problem, ExpressionKey(point)
        if point.is_infinity() or not is_real_at_samples(point):
            return None
        is_given = key in map(ExpressionKey, problem.pieces.given)
        if not (is_given or parts_of(domain).holds_on_real_line):
            return None
        is_order_open = problem.has_symbolic_points and self._formulas.holds_in_any_order
        if key == ExpressionKey(problem.start):
            formula = self._pieces[problem.first]
        elif not is_order_open and (is_given or problem.pieces.index_of(point) is not None):
            formula = self._pieces[problem.interval_of(point)]
        else:
            formula = self.formula
        value = value_at_point(formula, self._x, point)
        return None if value is None or value.has(heaviside(0)) else value

    def warnings(self) -> list[str]:
        """Return sentences on what the bare formula does not show."""
        found, formulas = [], self._formulas
        if new := [own for own in formulas.inequalities() if own.is_new]:
            conditions = Domain(None, _as_ranges(new), [], False, None, (), False)
            found.append(
                f"the formula is for {conditions}; assume() can state that or another order"
            )
        if self._problem.is_general:
            return found
        if not self._is_complete() or self._is_cut_short():
            found.append(
                f"the formula is shown to be the solution only for {self._domain()}. The solution "
                "goes on, but no formula was found that is shown to follow it"
            )
        if self._is_segment_assumed():
            found.append(f"the formula is the solution only {ASSUMED_SEGMENT}")
        if formulas.multipliers and len(every := self._exclusions(True)) > len(
            self._exclusions(False)
        ):
            conditions = Domain(None, [], [], False, None, every, False)
            found.append(f"the formula is the only solution for {brief(conditions, 200)}")
        return found

    def _is_cut_short(self) -> bool:
        """Return whether the solution passes a step that the formulas have not passed."""
        problem, points = self._problem, self._problem.pieces.points
        ends = (min(self._pieces), min(self._pieces) - 1), (max(self._pieces), max(self._pieces))
        return any(
            0 <= k < len(points)
            and problem.system.is_ordinary(points[k])
            and self._existence_on(index).is_within(SR.zero(), points[k])
            for index, k in ends
        )


def _is_less(first: Expression, second: Expression) -> bool:
    """Return whether one point is shown to lie left of another."""
    return not names_in(first, second) and sign_of(second - first) == 1


def bare_formulas(solved: SolvedSystem) -> list[Expression]:
    """Return the formula for each unknown of a system, and warn of what these do not show."""
    formulas, count = solved.formulas(), len(solved.equations.unknowns)
    found = [UnknownFormula(formulas, DerivativeTerm(u, 0)) for u in range(count)]
    for text in dict.fromkeys(text for own in found for text in own.warnings()):
        warn_user(text)
    return [solved.with_values_at_corners(own.formula) for own in found]
