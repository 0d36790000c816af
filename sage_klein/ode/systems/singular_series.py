"""
The power series that solves a system at a regular singular point.

The coefficients of a truncated series satisfy linear equations. These are solved beyond the largest
integer exponent, and further by as many terms as a gauge transformation to a simple pole can shift.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import factorial

from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.polynomials import clear_denominators
from ...dfinite.first_terms import free_terms
from ...dfinite.function import DFinite
from ...errors import InputError, LimitError, brief
from ...symbolic.branches.rebuilding import substitute, with_values
from ...symbolic.constants.conversion import polynomial_at
from ...symbolic.constants.least_field import in_least_field
from ...symbolic.constants.numbers import symbolic_number
from ...symbolic.simplify.collecting import collected
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.symbols import name_of, private_symbol
from ..homogeneous_equation import RationalEquation
from .equations import ValueOfUnknown
from .first_order import FirstOrderSystem, LinearForm
from .linear_conditions import solved_conditions
from .taylor_terms import cleared, pole_bound, taylor_terms, without_zero_terms
from .uncoupling import equation_of_form

_MAX_UNKNOWNS = 1_500  # coefficients of a truncated series


class SingularSeries:
    """
    The power series that solves a system at a regular singular point and has given values there.

    EXAMPLES:

    The second unknown is Bessel's ``-J_1``::

        sage: from sage_klein.ode.systems.first_order import first_order_system
        sage: from sage_klein.ode.systems.singular_series import SingularSeries
        sage: from sage_klein.reading.systems import read_system
        sage: equations = read_system("y' = z, x z' = -z - x y, y(0) = 1")
        sage: system = first_order_system(equations)
        sage: SingularSeries(system, equations.values).terms(system.unknowns[1], 4)
        [0, -1/2, 0, 1/16]
    """

    def __init__(self, system: FirstOrderSystem, values: Sequence[ValueOfUnknown]) -> None:
        """Find the series, or raise an ``InputError`` unless the values single one out."""
        self._system, self.point, x = system, values[0].point, system.variable
        where = f"{x} = {brief(self.point)} is a singular point"
        if not system.is_rational:
            raise InputError(f"{where}; give the values at an ordinary point")
        self._general = cache(self._general_terms)
        units = system.field.unit_rows(system.size)
        self._entries = [self._unspecified(LinearForm(unit, SR.zero())) for unit in units]
        if not all(entry.is_regular() for entry in self._entries):
            raise InputError(f"{where}, and an irregular one; give the values at an ordinary point")
        counts = [free_terms(entry.homogeneous) for entry in self._entries]
        self._count = max([1, *counts, *(given.order + 1 for given in values)])
        self._values: dict[str, Expression] = {}
        conditions = [
            self.terms(system.unknowns[u], k + 1)[k] * factorial(k) - value
            for u, k, _, value in values
        ]
        try:
            found = solved_conditions(conditions, self._general(self._count)[1])
        except InputError:
            raise InputError(
                f"{where}, and no power series there has these values; give the values at an "
                "ordinary point"
            ) from None
        if found.free:
            raise InputError(
                f"{where}, and many power series there have these values; give also a derivative "
                "there, or the values at an ordinary point"
            )
        self._values.update(found.values)

    def _unspecified(self, form: LinearForm) -> DFinite:
        """Return the least equation of a linear form, as a function without first terms."""
        equation, right = equation_of_form(self._system, form, (0, 0))
        if not isinstance(equation, RationalEquation):
            raise TypeError("a system with rational coefficients has rational scalar equations")
        return DFinite(equation.problem.operator, (), right, self.point)

    def _cleared_rows(self) -> list[list[Polynomial]]:
        """Return the polynomials p and q of each homogeneous equation ``q y' = p * Y``, at 0."""
        x, size = self._system.variable, self._system.size
        entries = (substitute(f, x, x + self.point) for row in self._system.entries for f in row)
        functions = in_least_field(list(entries), name_of(x))
        field = functions[0].parent()
        rows = (functions[k * size : (k + 1) * size] for k in range(size))
        return [clear_denominators([*row, field.one()], field.ring()) for row in rows]

    def _general_terms(self, count: int) -> tuple[list[list[Expression]], list[Expression]]:
        """
        Return ``count`` coefficients of each entry of the state vector in the general power series
        solution, and the symbols for the free ones among them.
        """
        x, size, equations = self._system.variable, self._system.size, self._cleared_rows()
        length = count + 2 * size * (max(row[-1].valuation() for row in equations) - 1) + 2
        if length * size > _MAX_UNKNOWNS:
            raise LimitError("the exponents at the singular point are too large for a series")
        # With the last terms first, the elimination expresses each term by earlier ones.
        columns = [(k, j) for k in range(length + 1) for j in range(size)][::-1]
        rows, rights = [], []
        for i, (*row, q) in enumerate(equations):
            scaled = polynomial_at(q, x - self.point) * self._system.forcing[i]
            rights += taylor_terms(collected(scaled, x), x, self.point, length)
            rows += [
                [k * q[m - k + 1] * (i == j) - row[j][m - k] for k, j in columns]
                for m in range(length)
            ]
        echelon = matrix(equations[0][0].base_ring(), rows).extended_echelon_form()
        symbols = [private_symbol(f"_term{k}_{j}") for k, j in columns]
        terms = list(symbols)
        for row, pivot in zip(echelon, echelon.pivots()):
            pairs = zip(row[pivot + 1 :], [*symbols, *(-right for right in rights)][pivot + 1 :])
            rest = SR.sum(symbolic_number(c) * term for c, term in pairs if c)
            if pivot < len(columns):
                terms[pivot] = -rest
            elif not is_zero(rest - rights[pivot - len(columns)]):
                raise InputError("the right side allows no power series at the singular point")
        terms, symbols = (row[::-1][: count * size] for row in (terms, symbols))
        free = [symbol for symbol, term in zip(symbols, terms) if term is symbol]
        return [terms[j::size] for j in range(size)], free

    def terms(self, form: LinearForm, count: int) -> list[Expression]:
        """Return the first Taylor coefficients of a linear form in the state vector."""
        x, point = self._system.variable, self.point
        parts = [form.offset, *map(self._system.field.expression, form.row)]
        order = pole_bound(parts, x, point)  # Poles of the weights may cancel in the sum.
        found, *weights = (
            taylor_terms(cleared(f, x, point, order), x, point, count + order) for f in parts
        )
        for weight, entry in zip(weights, self._general(max(count + order, self._count))[0]):
            for j, factor in enumerate(weight):
                found[j:] = [term + factor * own for term, own in zip(found[j:], entry)]
        terms = [with_values(term, self._values).expand() for term in found[: count + order]]
        return without_zero_terms(terms, order, point)

    def function_of(self, form: LinearForm) -> DFinite:
        """Return a linear form in the state vector as a D-finite function."""
        function = self._unspecified(form)
        count = max(free_terms(function.homogeneous), function.operator.order)
        return function.with_first_terms(self.terms(form, count))
