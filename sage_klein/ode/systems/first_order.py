"""Coupled equations of any order, written as a system ``Y' = A Y + b`` of the order 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...dfinite.values.system import DerivativeTerm
from ...errors import InputError
from ...symbolic.branches.derivatives import corrected_derivative
from ...symbolic.branches.rebuilding import value_at_point
from ...symbolic.domains.cuts import singularity_functions
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.steps.heaviside_form import in_heaviside_form
from ...symbolic.symbols import name_of, names_in
from .coefficients import CoefficientField, RationalCoefficients, Row, field_for
from .equations import CoupledEquations


class LinearForm(NamedTuple):
    """The function ``row * Y + offset`` of a solution Y of a system of the order 1."""

    row: Row
    offset: Expression


@dataclass(frozen=True, eq=False)
class FirstOrderSystem:
    """
    The system ``Y' = matrix * Y + forcing``, with the user's unknowns as functions of its *state
    vector* Y.

    EXAMPLES:

    For ``x'' = y`` and ``y' = t x + 1`` the state vector is ``(x, x', y)``::

        sage: from sage_klein.ode.systems.first_order import first_order_system
        sage: from sage_klein.reading.systems import read_system
        sage: system = first_order_system(read_system("x'' = y, y' = t x + 1"))
        sage: system.entries, system.forcing
        ([[0, 1, 0], [0, 0, 1], [t, 0, 0]], [0, 0, 1])
    """

    field: CoefficientField
    matrix: Sequence[Row]
    forcing: Sequence[Expression]
    unknowns: Sequence[LinearForm]

    @property
    def size(self) -> int:
        """Return the length of the state vector, which is the number of free constants."""
        return len(self.matrix)

    @property
    def variable(self) -> Expression:
        """Return the independent variable of this system."""
        return self.field.variable

    @cached_property
    def entries(self) -> list[list[Expression]]:
        """Return the rows of this system's matrix, as expressions."""
        return [list(map(self.field.expression, row)) for row in self.matrix]

    @cached_property
    def coefficients(self) -> list[Expression]:
        """Return the entries of the matrix, and the weights of the state vector in the unknowns."""
        weights = (self.field.expression(w) for form in self.unknowns for w in form.row)
        return [*(entry for row in self.entries for entry in row), *weights]

    @property
    def right_sides(self) -> list[Expression]:
        """Return the forcing, and the parts of the unknowns that are free of the state vector."""
        return [*self.forcing, *(form.offset for form in self.unknowns)]

    @cached_property
    def parameters(self) -> set[str]:
        """Return the names of the symbols other than the variable in the coefficients."""
        return names_in(*self.coefficients) - {name_of(self.variable)}

    @cached_property
    def singular(self) -> Expression:
        """Return an expression with a zero, a pole or a branch point at each singular point."""
        return SR.prod(singularity_functions(self.coefficients, self.variable))

    @property
    def is_rational(self) -> bool:
        """Return whether the coefficients of this system are rational functions."""
        return isinstance(self.field, RationalCoefficients)

    @cached_property
    def is_constant(self) -> bool:
        """Return whether the coefficients of this system are free of the variable."""
        return not any(entry.has(self.variable) for entry in self.coefficients)

    def is_ordinary(self, point: Expression) -> bool:
        """Return whether no coefficient of this system is found to be singular at the point."""
        value = value_at_point(self.singular, self.variable, point)
        return value is not None and not is_zero(value)

    def row_derivative(self, row: Row) -> Row:
        """Return the row for the derivative of ``row * Y``, where ``Y' = matrix * Y``."""
        weights = [self.field.functions.one(), *row]
        return self.field.row_sum(weights, [list(map(self.field.derivative, row)), *self.matrix])

    def offset_of_derivative(self, form: LinearForm) -> Expression:
        """Return the part of a linear form's derivative that is free of the state vector."""
        own = corrected_derivative(form.offset, self.variable)
        return own + self.field.formula_sum(form.row, self.forcing)

    def derivative(self, form: LinearForm) -> LinearForm:
        """Return the derivative of a linear form in the state vector, as another one."""
        return LinearForm(self.row_derivative(form.row), self.offset_of_derivative(form))

    def form_of(self, term: DerivativeTerm) -> LinearForm:
        """Return a derivative of one of the user's unknowns as a linear form."""
        form = self.unknowns[term.unknown]
        for _ in range(term.order):
            form = self.derivative(form)
        return form

    def with_right_sides(self, right_sides: Sequence[Expression]) -> FirstOrderSystem:
        """Return this system with other formulas in the place of :attr:`right_sides`."""
        offsets = right_sides[self.size :]
        unknowns = [LinearForm(form.row, offset) for form, offset in zip(self.unknowns, offsets)]
        other = replace(self, forcing=right_sides[: self.size], unknowns=unknowns)
        for name in ("entries", "coefficients"):  # They are the same, and slow to convert.
            vars(other)[name] = getattr(self, name)
        return other

    def mapped(self, change: Callable[[Expression], Expression]) -> FirstOrderSystem:
        """Return this system with a function applied to each of its :attr:`right_sides`."""
        return self.with_right_sides(list(map(change, self.right_sides)))


class _ImplicitSystem:
    """
    Equations ``E Z' + F Z = g``, from which entries of Z are removed until E is invertible. Each
    row has the entries of E and then those of F.
    """

    def __init__(self, equations: CoupledEquations) -> None:
        """Take for Z each unknown with its derivatives below the highest one that occurs."""
        x, orders = equations.variable, [max(order, 1) for order in equations.orders]
        states = [DerivativeTerm(u, k) for u, order in enumerate(orders) for k in range(order)]
        self.size, sides = len(states), equations.left_sides
        self.field, values = field_for([c for side in sides for c in side.values()], x)
        units, remaining = self.field.unit_rows(2 * self.size), iter(values)

        def unit(term: DerivativeTerm) -> Row:
            """Return the row that stands for a derivative of an unknown."""
            if term in states:
                return units[self.size + states.index(term)]
            return units[states.index(term._replace(order=term.order - 1))]

        self.rows = [
            self.field.row_sum([next(remaining) for _ in side], list(map(unit, side)) or units)
            for side in sides
        ]
        self.rights = [in_heaviside_form(right, x) for right in equations.right_sides]
        for k, (u, order) in enumerate(states):
            if (following := DerivativeTerm(u, order + 1)) in states:
                self.rows.append([a - b for a, b in zip(units[k], unit(following))])
                self.rights.append(SR.zero())
        self.unknowns = [
            LinearForm(unit(DerivativeTerm(u, 0))[self.size :], SR.zero())
            for u in range(len(orders))
        ]

    def _eliminate(self) -> dict[int, int]:
        """Bring E to its reduced echelon form, and return the row of each column's pivot."""
        units = self.field.unit_rows(self.size)
        rows: list[Row] = [[*row, *unit] for row, unit in zip(self.rows, units)]
        pivots = self.field.eliminate(rows, self.size)
        self.rows = [row[: -self.size] for row in rows]
        self.rights = [self.field.formula_sum(row[-self.size :], self.rights) for row in rows]
        return pivots

    def _remove_by(self, index: int) -> None:
        """Use the equation of this index, which has no derivative, to remove one entry of Z."""
        field, size, zero = self.field, self.size, self.field.functions.zero()
        constraint, right = self.rows.pop(index)[size:], self.rights.pop(index)
        if not (usable := [k for k in range(size) if not field.is_zero(constraint[k])]):
            raise InputError(
                "the left side of one equation follows from the others, so that they either "
                "contradict each other or are too few to determine the unknowns"
            )
        removed = min(usable[::-1], key=lambda k: field.size(constraint[k]))
        row = field.row_sum([1 / constraint[removed]], [constraint])
        right /= field.expression(constraint[removed])
        relations = [[*row, *map(field.derivative, row)], [*[zero] * size, *row]]
        rights = [corrected_derivative(right, field.variable), right]
        one, kept = field.functions.one(), [k for k in range(size) if k != removed]
        for k, own in enumerate(self.rows):
            weights = [one, -own[removed], -own[size + removed]]
            new = field.row_sum(weights, [own, *relations])
            self.rows[k] = [new[half + j] for half in (0, size) for j in kept]
            self.rights[k] = field.formula_sum(weights, [self.rights[k], *rights])
        for k, form in enumerate(self.unknowns):
            new = field.row_sum([one, -form.row[removed]], [form.row, row])
            offset = form.offset + field.expression(form.row[removed]) * right
            self.unknowns[k] = LinearForm([new[j] for j in kept], offset)
        self.size -= 1

    def solved(self) -> FirstOrderSystem:
        """Return these equations solved for the derivatives of the entries of Z that remain."""
        while self.size:
            if len(pivots := self._eliminate()) == self.size:
                matrix = [[-c for c in self.rows[k][self.size :]] for k in pivots.values()]
                forcing = [self.rights[k] for k in pivots.values()]
                return FirstOrderSystem(self.field, matrix, forcing, self.unknowns)
            self._remove_by(min(set(range(self.size)) - set(pivots.values())))
        raise InputError(
            "the equations determine the unknowns without any integration, so they are no "
            "differential system; use Sage's solve"
        )


def first_order_system(equations: CoupledEquations) -> FirstOrderSystem:
    """
    Return coupled equations as a system of the order 1. Raise an ``InputError`` if they are
    dependent, or leave no free constant.

    If they cannot be solved for the highest derivatives, a combination of them lacks these, and
    expresses one entry of the state vector by the others.
    """
    return _ImplicitSystem(equations).solved()
