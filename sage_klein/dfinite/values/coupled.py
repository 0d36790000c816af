"""The first disc of a path for a system of the order 1 whose coefficients are rational."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression

from ...algebra.polynomials import clear_denominators
from ...algebra.rings import Parent
from ...errors import NotFoundError
from ...operators.linear_operator import Operator
from ...symbolic.balls.enclosures import Enclosures
from ...symbolic.branches.rebuilding import substitute
from ...symbolic.constants.conversion import polynomial_at
from ...symbolic.constants.least_field import in_least_field
from ...symbolic.symbols import name_of
from ..equation import LocalEquation
from ..right_sides import constants_in
from .analytic import MonicSystem
from .continuation import AnalyticContinuation
from .half_lines import SolutionsInDisc
from .points import SEPARATION_BITS, ExactPoint, Vertex
from .starts import PathStart, at_ordinary_zero, balls_for, relations_of, separating_precision
from .system import DerivativeTerm, Relation, System


class _DiscOfUnknowns:
    """A solution of a system around a singular point, from the series of each of its unknowns."""

    def __init__(
        self, unknowns: Sequence[SolutionsInDisc], basis: Sequence[Expression], x: Expression
    ) -> None:
        """Take the unknowns in their discs, and the functions of x that span the right sides."""
        self._unknowns, self._basis, self._x = unknowns, basis, x
        self.disc = min((unknown.disc for unknown in unknowns), key=lambda disc: disc.radius)

    def value(self, x: ComplexBall, order: int = 0) -> ComplexBall:
        """Return a ball for a derivative of the first unknown on a ball in the disc."""
        return self._unknowns[0].value(x, order)

    def values(self, x: ComplexBall) -> list[ComplexBall]:
        """Return balls for all unknowns on a ball in the disc."""
        return [unknown.value(x) for unknown in self._unknowns]

    def initial_values_at(self, point: ExactPoint) -> Matrix:
        """Return the column of the unknowns and the right sides' basis at a point of the disc."""
        own = [unknown.initial_values_at(point)[0, 0] for unknown in self._unknowns]
        field = own[0].parent()
        others = map(Enclosures(field, {name_of(self._x): field(point)}), self._basis)
        return matrix(field, [[entry] for entry in (*own, *others)])


class CoupledStart:
    """
    A solution of a system with rational coefficients and D-finite right sides, prepared for
    analytic continuation from the system's origin.

    EXAMPLES::

        sage: from sage_klein.dfinite.values.coupled import CoupledStart, MonicSystem
        sage: from sage_klein.symbolic.symbols import private_symbol
        sage: zero, one, x = SR(0), SR(1), private_symbol("x")
        sage: rotation = MonicSystem([[zero, -one], [one, zero]], [zero, zero], x, zero)
        sage: CoupledStart(rotation, [one, zero]).continuation(CBF, {}).values([CBF(1)], False)
        [[0.5403023058681... +/- ...], [0.8414709848078... +/- ...]]
    """

    separation_bits = SEPARATION_BITS

    def __init__(
        self, equations: MonicSystem, given: Sequence[Expression], series: Sequence[PathStart] = ()
    ) -> None:
        """
        Prepare the solution with the ``given`` values at the origin, or if that is singular, the
        one whose unknowns have these ``series``. Raise a ``NotFoundError`` if a right side is not
        found to be D-finite, or without series, if the origin is singular.
        """
        x, size = equations.variable, len(equations.rows)
        shifted = [substitute(f, x, x + equations.origin) for f in equations.formulas]
        entries, rights = shifted[:-size], shifted[-size:]
        constants = [c for right in rights for c in constants_in(right, x)]
        functions = in_least_field([*entries, *constants], name_of(x))
        self._x, self._given, self._series = x, given, series
        self._equations: list[LocalEquation] = []
        own: list[Relation] = []
        of_rights: list[Relation] = []
        for u, right in enumerate(rights):
            row, field = functions[u * size : (u + 1) * size], functions[0].parent()
            leading = clear_denominators([*row, field.one()], field.ring())[-1]
            equation = LocalEquation(
                Operator([0 * leading, leading]), polynomial_at(leading, x) * right
            )
            leading, first = equation.operator.leading, size + len(of_rights)
            if not series and (not leading[0] or equation.basis_at_zero is None):
                raise NotFoundError("the system or a right side is singular at the first point")
            own.append(
                {DerivativeTerm(u, 1): leading}
                | {DerivativeTerm(v, 0): field.ring()(-leading * f) for v, f in enumerate(row)}
                | {DerivativeTerm(v, 0): -a for v, a in enumerate(equation.multiples, first)}
            )
            of_rights += relations_of(equation.right_side.module, first)
            self._equations.append(equation)
        avoided = [p for equation in self._equations for p in equation.right_side.breakpoints]
        self._system = System([*own, *of_rights], avoided, size)

    def separating_precision(self, vertices: Sequence[Vertex], bits: int) -> int:
        """Return the result of :func:`separating_precision` for this system."""
        return separating_precision(self._system, vertices, bits)

    def continuation(
        self, field: Parent, symbols: Mapping[str, ComplexBall]
    ) -> AnalyticContinuation:
        """Return the object that continues the solution, with these balls for its symbols."""
        first_disc: SolutionsInDisc
        if self._series:
            basis = [f for equation in self._equations for f in equation.right_side.basis]
            unknowns = [series.first_disc(field, symbols) for series in self._series]
            first_disc = _DiscOfUnknowns(unknowns, basis, self._x)
        else:
            others = [c for equation in self._equations for c in equation.basis_at_zero or ()]
            balls = balls_for([*self._given, *others], field, symbols)
            first_disc = at_ordinary_zero(self._system, balls, field)
        return AnalyticContinuation(self._system, first_disc, field)
