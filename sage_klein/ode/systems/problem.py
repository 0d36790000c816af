"""A system together with its given values, and the intervals between its steps and impulses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError, brief
from ...symbolic.balls.enclosures import is_real_at_samples
from ...symbolic.branches.rebuilding import with_values
from ...symbolic.domains.cuts import has_cuts, has_pole, singularity_functions
from ...symbolic.steps.pieces import Impulses, Pieces, times_impulse, total_impulses
from ...symbolic.symbols import names_in, private_symbol
from ...symbolic.trees import ExpressionKey, distinct
from .equations import ValueOfUnknown
from .first_order import FirstOrderSystem, LinearForm
from .linear_conditions import solved_conditions
from .singular_series import SingularSeries
from .taylor_terms import terms_at_ordinary_point, value_of_form


class SystemProblem:
    """
    A system with initial or boundary values, or with none.

    The solution runs from ``start``, which lies in the interval of index ``first`` or at its right
    end. So values at the start hold before an impulse there, and all others after one.

    EXAMPLES::

        sage: from sage_klein.ode.systems.first_order import first_order_system
        sage: from sage_klein.ode.systems.problem import SystemProblem
        sage: from sage_klein.reading.systems import read_system
        sage: equations = read_system("2 y'' = dirac_delta(x - 1), y(0) = 3, y(2) = 0")
        sage: problem = SystemProblem(first_order_system(equations), equations.values)
        sage: problem.state, problem.pieces.points, problem.jump(0)
        ([3, _c1], [1], [0, 1/2])
    """

    def __init__(
        self,
        system: FirstOrderSystem,
        values: Sequence[ValueOfUnknown],
        through: tuple[Expression, Sequence[Expression]] | None = None,
    ) -> None:
        """
        Split the real line at the steps, and impose the values at the start. Raise an
        ``InputError`` if these contradict each other. In place of values, ``through`` may be an
        ordinary point and the state vector there.
        """
        self.system, self.values, x = system, values, system.variable
        self.is_general = not values and through is None
        points = distinct(given.point for given in values)
        self.pieces = Pieces(system.right_sides, x, points if through is None else [through[0]])
        if self.pieces.points and not all(map(is_real_at_samples, self.pieces.given)):
            raise InputError("with steps or impulses, the values must be given at real points")
        self.on_interval = cache(self._on_interval)
        self.start = [*self.pieces.given, *(self.pieces.points if values else ()), SR.zero()][0]
        self.is_ordinary = system.is_ordinary(self.start)
        self.first = self._first_interval()
        at_start = [v for v in values if ExpressionKey(v.point) == ExpressionKey(self.start)]
        self.further_values = [given for given in values if not any(given is v for v in at_start)]
        self.constants = [private_symbol(f"_c{k}") for k in range(system.size)]
        self.state, self.series = list(self.constants), None
        if through is not None:
            self.state, self.constants = list(through[1]), []
        elif values and not self.is_ordinary:
            self.series, self.constants = self._singular_series(at_start), []
            self.state = [self.series.terms(form, 1)[0] for form in self.state_forms]
        elif at_start:
            gaps = [self.value_at_start(given.term) - given.value for given in at_start]
            found = solved_conditions(gaps, self.constants)
            self.state = [with_values(entry, found.values) for entry in self.state]
            self.constants = found.free

    @property
    def has_limit(self) -> bool:
        """Return whether one of the given values is a limit at infinity."""
        return any(given.point.is_infinity() for given in self.values)

    @property
    def has_symbolic_points(self) -> bool:
        """Return whether a symbol occurs in the point of a step, an impulse or a given value."""
        return bool(names_in(*self.pieces.points, *self.pieces.given))

    def _first_interval(self) -> int:
        """
        Return the index of the interval from which the solution starts. For a general solution it
        is the leftmost one, unless the system has singular points.
        """
        if self.is_general and self.is_entire(0) and not self.system.singular.variables():
            return 0
        return self.pieces.interval_of(self.start, -1 if self.is_ordinary else 1)

    def _singular_series(self, at_start: Sequence[ValueOfUnknown]) -> SingularSeries:
        """Return the power series with the given values at the start, which is a singular point."""
        index = self.pieces.index_of(self.start)
        if self.further_values or (index is not None and any(self._forcing_impulses(index))):
            raise InputError(
                f"{self.system.variable} = {brief(self.start)} is a singular point, which serves "
                "neither for boundary values nor for an impulse; start at an ordinary point"
            )
        return SingularSeries(self.on_interval(self.first), at_start)

    def _on_interval(self, index: int) -> FirstOrderSystem:
        """Return the system with the right sides that it has on the interval of this index."""
        return self.system.mapped(lambda right: self.pieces.on_interval(right, index))

    @property
    def state_forms(self) -> list[LinearForm]:
        """Return the entries of the state vector as linear forms."""
        return [LinearForm(row, SR.zero()) for row in self.system.field.unit_rows(self.system.size)]

    def is_entire(self, index: int) -> bool:
        """Return whether the right sides on an interval have formulas without poles or cuts."""
        return not singularity_functions(self.on_interval(index).right_sides, self.system.variable)

    def adds_no_singularity(self, index: int) -> bool:
        """
        Return whether the right sides on an interval have no cuts, and only the matrix's poles.
        """
        x, rights = self.system.variable, self.on_interval(index).right_sides
        own = set(map(ExpressionKey, singularity_functions(self.system.coefficients, x)))
        theirs = set(map(ExpressionKey, singularity_functions(rights, x)))
        return theirs <= own and not any(has_cuts(f, x) for f in rights)

    def has_pole_at_start_of(self, index: int) -> bool:
        """
        Return whether a right side without cuts has a pole on either side of an interval's start.
        """
        x, point = self.system.variable, self.start_of(index)
        rights = (f for k in (self.before(index), index) for f in self.on_interval(k).right_sides)
        return any(has_pole(f, x, point) and not has_cuts(f, x) for f in rights)

    def start_of(self, index: int) -> Expression:
        """
        Return the start of an interval: the end at which the solution enters, or its own start.
        """
        if index == self.first:
            return self.start
        return self.pieces.points[index - (index > self.first)]

    def point_inside(self, index: int) -> Expression:
        """Return a point in the interior of an interval that has at least one end."""
        points = self.pieces.points
        lower = points[index - 1] if index else points[0] - 2
        return (lower + (points[index] if points[index:] else lower + 2)) / 2

    def before(self, index: int) -> int:
        """Return the index of the interval next to this one on the side of the start."""
        return index - 1 if index > self.first else index + 1

    def interval_of(self, point: Expression) -> int:
        """Return the index of the interval in which a value other than those at the start holds."""
        if point.is_infinity():
            return len(self.pieces.points) if point.is_positive_infinity() else 0
        return self.pieces.interval_of(point, 1)

    def value_at_start(self, term: DerivativeTerm) -> Expression:
        """Return the value of an unknown's derivative at the start, in the free constants."""
        system = self.on_interval(self.first)
        return value_of_form(system, system.form_of(term), self.start, self.state)

    def terms(self, term: DerivativeTerm, count: int) -> list[Expression]:
        """Return Taylor coefficients of an unknown's derivative at the start, in the constants."""
        system = self.on_interval(self.first)
        if self.series is not None:
            return self.series.terms(system.form_of(term), count)
        return terms_at_ordinary_point(system, system.form_of(term), self.start, self.state, count)

    def _forcing_impulses(self, index: int) -> list[Impulses]:
        """Return the impulses in each entry of the forcing, at the point of this index."""
        return [self.pieces.impulses(right, index) for right in self.system.forcing]

    @cached_property
    def _impulses_of_derivative(self) -> list[list[Impulses]]:
        """
        Return for each point the impulses in the derivative of each entry of the state vector.

        If Y' has ``g delta^(k)``, then Y has ``g delta^(k - 1)``, and so ``A Y`` adds impulses of
        lower order to Y'.
        """
        found, x = [], self.system.variable
        for index, point in enumerate(self.pieces.points):
            rows = self._forcing_impulses(index)
            for order in range(max(map(len, rows)) - 1, 0, -1):
                weights = [row[order] if order < len(row) else SR.zero() for row in rows]
                added = (self.system.field.formula_sum(row, weights) for row in self.system.matrix)
                rows = [
                    total_impulses([row, times_impulse(factor, order - 1, x, point)])
                    for row, factor in zip(rows, added)
                ]
            found.append(rows)
        return found

    def jump(self, index: int) -> list[Expression]:
        """Return by how much the state vector rises at the point of this index."""
        return [row[0] if row else SR.zero() for row in self._impulses_of_derivative[index]]

    def jump_into(self, index: int) -> list[Expression]:
        """Return the change of the state vector where the solution enters an interval."""
        return self.jump(index - 1) if index > self.first else [-c for c in self.jump(index)]

    def impulses_of(self, term: DerivativeTerm, index: int) -> Impulses:
        """Return the impulses that an unknown's derivative itself has at the point of an index."""
        form, x, point = self.system.form_of(term), self.system.variable, self.pieces.points[index]
        parts = [self.pieces.impulses(form.offset, index)]
        for weight, row in zip(
            map(self.system.field.expression, form.row), self._impulses_of_derivative[index]
        ):
            parts += (times_impulse(weight * c, k, x, point) for k, c in enumerate(row[1:]))
        return total_impulses(parts)
