"""A function of order 2 from its own equation, where that is Liouvillian or Bessel's."""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import as_rational
from ..algebra.polynomials import rational_degree
from ..algebra.rings import Constant, Parent, RationalFunction
from ..hypergeometric.equation import coefficients_at
from ..ode.equation import Equation
from ..ode.finite.group import MAX_ORDER
from ..ode.first_terms import series_from, with_first_terms
from ..ode.solver import Solver
from ..symbolic.conversion import expression_in
from ..symbolic.powers import principal_power, substitute
from ..symbolic.trees import as_fraction
from .atoms import Atom

_LIMIT = 200  # of the polynomials that the solver looks for
_MAX_ROOT = 12
_MULTIPLES = ("0", "1", "-1", "2", "-2", "1/2", "-1/2")
T = SR.symbol("T_")


def functions_for(atom: Atom, variable: Expression) -> Parent:
    """The rational functions of the variable, over the field of the function's parameters."""
    names = sorted({str(v) for p in (*atom.top, *atom.bottom) for v in p.variables()})
    field = PolynomialRing(QQ, len(names), names).fraction_field() if names else QQ
    return PolynomialRing(field, str(variable)).fraction_field()


def _rows(atom: Atom, functions: Parent) -> list[list[Constant]] | None:
    rows: list[list[RationalFunction]] = [
        [expression_in(p, functions) for p in row] for row in atom[:2]
    ]
    if any(p is None for row in rows for p in row):
        return None
    return [[p.numerator()[0] / p.denominator()[0] for p in row] for row in rows]


def _first_terms(top: list[Constant], c: Constant, z: RationalFunction) -> list[Constant]:
    """Up to the second exponent at 0."""
    order = z.numerator().valuation()
    count = order * (max(int((1 - QQ(as_rational(c) or 1)).ceil()), 0) + 1) + 1
    inner = z.numerator()._mul_trunc_(z.denominator().inverse_series_trunc(count), count)
    term = total = inner**0
    for k in range(count // order):
        term = term._mul_trunc_(inner, count) * (
            c.parent().prod(a + k for a in top) / ((c + k) * (k + 1))
        )
        total += term
    return list(total.padded_list(count))


def solved_at(atom: Atom, z: RationalFunction) -> Iterator[Expression]:
    """Formulas in z's variable that hold just to the right of 0, where z must vanish."""
    rows = _rows(atom, z.parent())
    if (
        rows is None
        or len(rows[1]) != 1
        or len(rows[0]) > 2
        or abs(as_rational(rows[1][0]) or 0) > _LIMIT
    ):
        return
    top, (c,) = rows
    solver = Solver(Equation(coefficients_at(top, c, z)), _LIMIT, MAX_ORDER)
    try:
        for basis in solver.elementary_bases(with_bessel=len(top) < 2):
            series, order = series_from(solver.equation, _first_terms(top, c, z))
            formula = with_first_terms(basis.solutions, series, order, solver.equation.variable)
            if formula is not None and "integral" not in str(formula):
                yield formula
    except ValueError:  # beyond a limit
        return


def solved(atom: Atom, sign: int) -> Iterator[Expression]:
    """Formulas that hold for a small argument of the given sign."""
    t, z = functions_for(atom, T).gen(), atom.argument
    substitutions = [(sign * t, sign * z)]
    if (triple := atom.triple()) is not None and triple[2].denominator() == 1:
        # An n-th root of 1 - z makes the integral for a reducible equation elementary.
        orders = sorted(p.denominator() for p in triple[:2])
        if orders[0] == 1 and 2 < (n := orders[1]) <= _MAX_ROOT:
            substitutions.append(
                (1 - (1 - sign * t) ** n, sign * (1 - principal_power(1 - z, 1 / n)))
            )
    for inner, inverse in substitutions:
        yield from (substitute(formula, T, inverse) for formula in solved_at(atom, inner))


def with_a_symbol(atom: Atom) -> tuple[Atom, Expression, Expression] | None:
    """The function with a symbol for the one irrational number in its parameters, and these two."""
    rows = (*atom.top, *atom.bottom)
    number = next((p for p in rows if as_fraction(p) is None), None)
    if number is None or any(p.variables() for p in rows):
        return None
    symbol, general = SR.symbol("P_"), []
    for p in rows:
        rests = ((k, as_fraction(p - k * number)) for k in map(QQ, _MULTIPLES))
        general += [k * symbol + rest for k, rest in rests if rest is not None]
    if len(general) < len(rows):
        return None
    count = len(atom.top)
    return Atom(tuple(general[:count]), tuple(general[count:]), atom.argument), symbol, number


def solved_in(atom: Atom, x: Expression) -> Iterator[Expression]:
    """Formulas in the variable itself, for an argument such as ``x^2`` whose root is rational."""
    if not any(p.has(x) for p in (*atom.top, *atom.bottom)):
        z = expression_in(atom.argument, functions_for(atom, x))
        if z is not None and 1 < rational_degree(z) <= 6 and not z.numerator()[0]:
            yield from solved_at(atom, z)
