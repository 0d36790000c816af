"""
A system of the order 1 as a chain of scalar equations, each with the earlier unknowns on its right.

A combination u of the unknowns is differentiated until a derivative depends on the earlier ones.
That gives an equation for u. If these derivatives do not yet determine the state vector, another
combination follows. So no random cyclic vector is needed, which would add apparent singular points.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.polynomials import clear_denominators
from ...errors import LimitError
from ...progress import progress_line
from ...symbolic.constants.conversion import polynomial_at
from ...symbolic.simplify.collecting import collected
from ..homogeneous_equation import HomogeneousEquation, RationalEquation
from ..problem import OperatorProblem
from ..substitution.equation import TranscendentalEquation
from .coefficients import CoefficientField, RationalCoefficients, Row, field_for
from .first_order import FirstOrderSystem, LinearForm
from .splitting import constant_summands, reduced_summands

_MAX_COMPARED = 8  # the largest system that is reduced, and whose scalar equations are compared
_MAX_POLES = 60  # of a system that is reduced
_MAX_DEGREES = 400  # the sum of the degrees in the rows of one relation
_MAX_APPARENT = 80  # the order, from 3 on, times the number of apparent singular points
_TOO_LARGE = (
    "uncoupling gives an equation with too many apparent singular points for a search; "
    "solution(ics) has values without it, and equation(unknown).solutions() searches all the same"
)


class ScalarRelation(NamedTuple):
    """
    The rows for a combination u of the unknowns and for its derivatives below the order of its
    equation. The next derivative has the ``weights`` on some earlier rows, followed by these.
    """

    rows: list[Row]
    weights: Row

    @property
    def own_weights(self) -> Row:
        """Return the weights of u, u', ... in the highest derivative of u."""
        return self.weights[len(self.weights) - len(self.rows) :]

    def offsets(self, system: FirstOrderSystem, first: Expression) -> list[Expression]:
        """
        Return the parts of u, u', ... up to the highest derivative that are free of the state
        vector, given that of u.
        """
        found = [first]
        for row in self.rows:
            found.append(system.offset_of_derivative(LinearForm(row, found[-1])))
        return found


def relation_of(
    system: FirstOrderSystem, row: Row, earlier: Sequence[Row] = (), limit: float = inf
) -> ScalarRelation:
    """
    Return the first relation among the derivatives of ``row * Y`` and the independent combinations
    ``earlier``, where Y is the state vector of the homogeneous system. Raise a ``LimitError`` if
    the sizes of the derivatives add up to more than the limit.
    """
    rows: list[Row] = []
    while (weights := system.field.combination([*earlier, *rows], row)) is None:
        rows.append(row)
        row = system.row_derivative(row)
        if (limit := limit - max(map(system.field.size, row))) < 0:
            raise LimitError(_TOO_LARGE)
    return ScalarRelation(rows, weights)


def _coordinates(system: FirstOrderSystem) -> list[Row]:
    """Return the rows for the state vector's entries; first those that depend on fewest others."""
    field, size = system.field, system.size
    pattern = matrix(QQ, [[int(not field.is_zero(c)) for c in row] for row in system.matrix])
    counts = [row.hamming_weight() for row in (1 + pattern) ** size]
    return [field.unit_rows(size)[k] for k in sorted(range(size), key=counts.__getitem__)]


def _candidates(system: FirstOrderSystem) -> list[list[Row]]:
    """
    Return groups of rows that together span all combinations of the unknowns. The rows in a group
    are alternatives for the next scalar unknown.
    """
    if len(system.unknowns) == 1:
        return [[system.unknowns[0].row]]
    coordinates = _coordinates(system)
    if not system.is_rational:
        return [coordinates]
    own = matrix(system.field.functions, system.matrix)
    if system.is_constant:
        summands = constant_summands(own)
    elif own.base_ring().base_ring() is QQ and (
        system.size <= _MAX_COMPARED and own.denominator().degree() <= _MAX_POLES
    ):
        summands = reduced_summands(own)
    else:
        summands = []
    groups: list[list[Row]] = [list(map(list, rows)) for rows in summands]
    if len(groups) == 1 and not system.is_constant:
        # The user's own unknowns win a tie. In a large system their equations are slow to find.
        return [[*(coordinates if system.size <= 4 else coordinates[:1]), *groups[0]]]
    return groups if groups[1:] else [coordinates]


def scalar_equation(
    field: CoefficientField, weights: Row, limits: tuple[int, int]
) -> tuple[HomogeneousEquation, Expression]:
    """
    Return the equation ``u^(n) = sum(weights[k] * u^(k))`` with the ``limits`` of its searches, and
    the factor by which its denominators were cleared.
    """
    x, coefficients = field.variable, [*(-w for w in weights), field.functions.one()]
    if not isinstance(field, RationalCoefficients):
        field, coefficients = field_for(coefficients, x)
    if not isinstance(field, RationalCoefficients):
        return TranscendentalEquation(coefficients, x, *limits), SR.one()
    polynomials = clear_denominators(coefficients, field.functions.ring())
    return RationalEquation(OperatorProblem(polynomials, *limits)), polynomial_at(
        polynomials[-1], x
    )


def equation_of_form(
    system: FirstOrderSystem, form: LinearForm, limits: tuple[int, int]
) -> tuple[HomogeneousEquation, Expression]:
    """
    Return the homogeneous part and the right side of the least equation of a linear form in the
    state vector. If the form is a known function, that equation states its derivative.
    """
    relation = relation_of(system, form.row)
    if not relation.rows:
        relation = ScalarRelation([form.row], [system.field.functions.zero()])
    equation, scale = scalar_equation(system.field, relation.weights, limits)
    *lower, highest = relation.offsets(system, form.offset)
    right = scale * (highest - system.field.formula_sum(relation.weights, lower))
    return equation, collected(right, system.variable)


class Uncoupling:
    """
    The chain of scalar equations of a system. Their unknowns and the derivatives of these are
    ``rows * Y`` up to offsets, and ``inverse`` gives the state vector Y back.

    EXAMPLES::

        sage: from sage_klein.ode.systems.first_order import first_order_system
        sage: from sage_klein.ode.systems.uncoupling import Uncoupling
        sage: from sage_klein.reading.systems import read_system
        sage: system = first_order_system(read_system("x' = y, y' = t x, z' = x + sin(t) z"))
        sage: [relation.weights for relation in Uncoupling(system).relations]
        [[t, 0], [1, 0, sin(t)]]
    """

    def __init__(self, system: FirstOrderSystem) -> None:
        """Choose the scalar unknowns: each has the least order, and then the shortest equation."""
        self._system, self._field = system, system.field
        self.relations: list[ScalarRelation] = []
        self.rows: list[Row] = []
        with progress_line() as report:
            for group in _candidates(system):
                while len(self.rows) < system.size and (found := self._next_relations(group)):
                    report(f"uncoupling: {len(self.rows)} of {system.size} unknowns")
                    self.relations.append(best := min(found, key=self._cost))
                    self._check_size(best)
                    self.rows += best.rows

    def _next_relations(self, group: Sequence[Row]) -> list[ScalarRelation]:
        """
        Return the relations of those rows that the chain does not yet determine; for a large system
        only the first. Raise a ``LimitError`` if there are such rows, and all are too large.
        """
        system, found, refusal = self._system, [], None
        limit = _MAX_DEGREES if system.is_rational and system.unknowns[1:] else inf
        for row in group:
            try:
                if (relation := relation_of(system, row, self.rows, limit)).rows:
                    found.append(relation)
            except LimitError as error:
                refusal = error
            if (found or refusal) and system.size > _MAX_COMPARED:
                break
        if refusal and not found:
            raise refusal
        return found

    def _check_size(self, relation: ScalarRelation) -> None:
        """Raise a ``LimitError`` if a relation has too many apparent singular points."""
        if self._system.is_rational and (order := len(relation.rows)) > 2:
            leading, poles = (
                matrix(self._field.functions, rows).denominator()
                for rows in ([relation.own_weights], self._system.matrix)
            )
            apparent = leading // leading.gcd(poles**order)
            if order * apparent.degree() > _MAX_APPARENT:
                raise LimitError(_TOO_LARGE)

    def _cost(self, relation: ScalarRelation) -> tuple[int, int, int]:
        """Return the order of a relation, and the sizes of its own weights and of the others."""
        sizes = (
            sum(map(self._field.size, row)) for row in (relation.own_weights, relation.weights)
        )
        return len(relation.rows), next(sizes), next(sizes)

    @cached_property
    def inverse(self) -> list[Row]:
        """Return the rows of the inverse of the matrix ``rows``."""
        units = self._field.unit_rows(self._system.size)
        return [self._field.combination(self.rows, unit) or () for unit in units]
