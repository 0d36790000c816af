"""The field in which the coefficients of a system lie, and linear algebra over it."""

from __future__ import annotations

from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.dependence import first_relation
from ...algebra.polynomials import clear_denominators
from ...algebra.rings import Element, Parent
from ...errors import NotFoundError, brief
from ...symbolic.branches.derivatives import corrected_derivative
from ...symbolic.constants.conversion import rational_at
from ...symbolic.constants.least_field import in_least_field, irrational_parts
from ...symbolic.simplify.lengths import length
from ...symbolic.simplify.shortening import shortened
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.symbols import name_of

Row = Sequence[Element]  # of elements of a coefficient field


class CoefficientField:
    """
    The field of all formulas in a variable, whose elements are expressions. Its subclass serves for
    rational functions, and is much quicker.
    """

    functions: Parent = SR

    def __init__(self, variable: Expression) -> None:
        """Build the field of formulas in this variable."""
        self.variable = variable

    def expression(self, element: Element) -> Expression:
        """Return an element of this field as a symbolic expression."""
        return element

    def derivative(self, element: Element) -> Element:
        """Return the derivative of an element of this field."""
        return corrected_derivative(element, self.variable)

    def simplified(self, element: Element) -> Element:
        """
        Return an element in a short form, of which :meth:`is_zero` tells at once whether it is 0.
        Raise a ``NotFoundError`` if that is undecided.
        """
        if (vanishes := is_zero(element)) is None:
            raise NotFoundError(f"it is not known whether {brief(element, 200)} is 0")
        return SR.zero() if vanishes else shortened(element)

    def is_zero(self, element: Element) -> bool:
        """Return whether a simplified element of this field is 0."""
        return bool(element.is_trivial_zero())

    def size(self, element: Element) -> int:
        """Return a measure of how complicated an element is, which is least for numbers."""
        return length(element) + 1000 * element.has(self.variable) + 100 * len(element.variables())

    def unit_rows(self, count: int) -> list[Row]:
        """Return the rows of the identity matrix of this size."""
        return [[self.functions(int(j == k)) for j in range(count)] for k in range(count)]

    def row_sum(self, weights: Row, rows: Sequence[Row]) -> Row:
        """Return the linear combination of some rows with these weights."""
        terms = [(w, row) for w, row in zip(weights, rows) if not self.is_zero(w)]
        return [
            self.simplified(sum((w * row[k] for w, row in terms), self.functions.zero()))
            for k in range(len(rows[0]))
        ]

    def formula_sum(self, weights: Row, formulas: Sequence[Expression]) -> Expression:
        """Return the linear combination of some formulas with weights from this field."""
        pairs = ((w, f) for w, f in zip(weights, formulas) if not f.is_trivial_zero())
        return SR.sum(self.expression(w) * f for w, f in pairs if not self.is_zero(w))

    def eliminate(self, rows: list[Row], width: int) -> dict[int, int]:
        """
        Apply the elimination of Gauss and Jordan to the first ``width`` columns of some rows, in
        place. Return a dictionary from each column with a pivot to the index of its row.
        """
        pivots: dict[int, int] = {}
        for column in range(width):
            usable = [
                k
                for k, row in enumerate(rows)
                if k not in pivots.values() and not self.is_zero(row[column])
            ]
            if usable:
                own = pivots[column] = min(usable, key=lambda k: self.size(rows[k][column]))
                rows[own] = self.row_sum([1 / rows[own][column]], [rows[own]])
                for k, row in enumerate(rows):
                    if k != own and not self.is_zero(row[column]):
                        weights = [self.functions.one(), -row[column]]
                        rows[k] = self.row_sum(weights, [row, rows[own]])
        return pivots

    def combination(self, rows: Sequence[Row], target: Row) -> Row | None:
        """
        Return the weights with which independent rows add up to the target, or ``None`` if there
        are none.
        """
        equations: list[Row] = list(zip(*rows, target))
        pivots = self.eliminate(equations, len(rows) + 1)
        return None if len(rows) in pivots else [equations[k][-1] for k in pivots.values()]


class RationalCoefficients(CoefficientField):
    """A field of rational functions, as the field of a system's coefficients."""

    def __init__(self, variable: Expression, functions: Parent) -> None:
        """Wrap the field ``functions`` of rational functions in this variable."""
        super().__init__(variable)
        self.functions = functions

    def expression(self, element: Element) -> Expression:
        """Return a rational function as a symbolic expression."""
        return rational_at(element, self.variable)

    def derivative(self, element: Element) -> Element:
        """Return the derivative of a rational function."""
        return element.derivative()

    def simplified(self, element: Element) -> Element:
        """Return a rational function as it is."""
        return element

    def is_zero(self, element: Element) -> bool:
        """Return whether a rational function is 0."""
        return not element

    def size(self, element: Element) -> int:
        """Return the sum of the degrees of a rational function's numerator and denominator."""
        return int(max(element.numerator().degree(), 0) + element.denominator().degree())

    def combination(self, rows: Sequence[Row], target: Row) -> Row | None:
        """Return what the method of the base class does, by elimination without fractions."""
        if not any(target):
            return [self.functions.zero()] * len(rows)
        ring, one = self.functions.ring(), self.functions.one()
        cleared = [clear_denominators([*row, one], ring) for row in (*rows, target)]
        if (relation := first_relation([row[:-1] for row in cleared])) is None:
            return None
        *weights, last = (weight * row[-1] for weight, row in zip(relation, cleared))
        return [-weight / last for weight in weights]


def field_for(
    formulas: Sequence[Expression], x: Expression
) -> tuple[CoefficientField, list[Element]]:
    """
    Return a field that contains some formulas in x, which is one of rational functions if possible,
    and the formulas as its elements.
    """
    if irrational_parts(formulas, x):
        field = CoefficientField(x)
        return field, list(map(field.simplified, formulas))
    functions = in_least_field(formulas, name_of(x))
    return RationalCoefficients(x, functions[0].parent()), functions
