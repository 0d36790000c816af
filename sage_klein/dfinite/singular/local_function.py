"""
The class ``LocalFunction``: a function given by an operator and its expansion at a regular singular
point, with its sums, products, derivative and primitive.

Each operation finds an operator for the result, and reads the coefficients of that operator's
monomials off the expansions of the operands.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError, brief
from ...operators.linear_operator import Operator
from ...symbolic.balls.enclosures import BALLS, Enclosures
from ...symbolic.branches.powers import is_positive_constant
from ...symbolic.domains.cuts import has_cuts
from ...symbolic.series.germs import Term
from ...symbolic.series.local_terms import LocalTerms, LocalVariable, integer_gap, terms_of_formula
from ...symbolic.simplify.gammas import vanishes
from ...symbolic.simplify.zero_test import is_zero
from ...symbolic.trees import as_fraction, distinct, is_exact
from ..closure import operator_for_product, operator_for_sum
from ..first_terms import free_terms
from ..from_formula import ShiftedSeries, operator_of_formula
from ..function import DFinite
from ..local_basis import LocalSeries
from ..local_series import MAX_GENERAL_TERMS, check_count
from ..module import DifferentialModule
from ..translation import translated
from .basis import LocalBasis

_SHOWN_POWERS = 8

# It gives terms of a function that are right up to each of some exponents.
TermSource = Callable[[Sequence[Expression]], LocalTerms]


def is_zero_coefficient(constant: Expression) -> bool:
    """Return whether a coefficient is proved to be 0, which a ball never is."""
    return constant.is_trivial_zero() or (is_exact(constant) and bool(vanishes(constant)))


def steps_to(exponents: Iterable[Expression], start: Expression, step: int) -> int:
    """
    Return how many powers a series from the exponent ``start`` needs to reach all those
    ``exponents`` that it can reach, if successive exponents differ by ``step``.
    """
    gaps = (integer_gap(exponent, start) for exponent in exponents)
    count = max([0, *(step * gap + 1 for gap in gaps if gap is not None)])
    check_count(count, MAX_GENERAL_TERMS)
    return count


def element_terms(basis: LocalBasis, index: int, count: int) -> LocalTerms:
    """Return the terms with the first ``count`` powers in one element of Frobenius's basis."""
    start, step = basis.monomials[index].exponent, basis.step
    rows = basis.exact_terms(index, count) if count else []
    return LocalTerms(
        Term(c, start + step * k, j) for k, row in enumerate(rows) for j, c in enumerate(row)
    )


class LocalFunction:
    """
    The combination of the elements of a ``basis`` of Frobenius's series with given
    ``coefficients``, which are exact or balls.

    Since each element has only its own monomial, these are also the coefficients of the monomials
    in the function's expansion.

    EXAMPLES:

    The square of ``log(x)``, which solves ``x y'' + y' = 0``::

        sage: from sage_klein.dfinite.singular.local_function import LocalBasis, LocalFunction
        sage: from sage_klein.operators.linear_operator import Operator
        sage: x = polygen(QQ, 'x')
        sage: y = LocalFunction(LocalBasis(Operator([0*x, x^0, x]), SR(0)), [SR(0), SR(1)])
        sage: (y * y).operator.coefficients, (y * y).coefficients
        ((0, 1, 3*x, x^2), [0, 0, 1])
    """

    def __init__(self, basis: LocalBasis, coefficients: Sequence[Expression]) -> None:
        """Build the function with these coefficients in a basis."""
        self.basis, self.operator = basis, basis.operator
        self.coefficients = [SR.zero() if is_zero_coefficient(c) else c for c in coefficients]
        self.variable = LocalVariable(basis.operator.variable, basis.point, SR(basis.unit))
        self.formulas: list[Expression] = []  # those with cuts from which it was made

    def made_from(self, formulas: Iterable[Expression]) -> LocalFunction:
        """
        Return this function with the note that some formulas went into its expansion. No path may
        start beyond one of their cuts.
        """
        other, x = copy(self), self.variable.x
        other.formulas = distinct(f for f in (*self.formulas, *formulas) if has_cuts(f, x))
        return other

    @staticmethod
    def with_terms(operator: Operator, variable: LocalVariable, terms: TermSource) -> LocalFunction:
        """Return the solution of an operator whose expansion the function ``terms`` gives."""
        basis = LocalBasis(operator, variable.point, variable.unit)
        found = terms([monomial.exponent for monomial in basis.monomials])
        return LocalFunction(basis, [found.coefficient(*monomial) for monomial in basis.monomials])

    @staticmethod
    def of_formula(formula: Expression, variable: LocalVariable) -> LocalFunction:
        """
        Return the function that equals a formula for positive values of a local variable, near its
        point. Raise a ``NotFoundError`` if no operator or no expansion is found.
        """
        if formula.is_trivial_zero():  # Its operator would have the order 0.
            return LocalFunction.of_formula(SR.one(), variable).scaled(formula)
        operator = operator_of_formula(formula, variable.x)
        return LocalFunction.with_terms(
            operator, variable, lambda exponents: terms_of_formula(formula, variable, exponents)
        )

    @staticmethod
    def of_series(function: DFinite, variable: LocalVariable) -> LocalFunction:
        """Return a power series as a function of a local variable at the same point."""

        def terms(exponents: Sequence[Expression]) -> LocalTerms:
            """Return the terms of the series in the local variable, up to some exponents."""
            taylor = function.symbolic_terms(steps_to(exponents, SR.zero(), 1))
            return LocalTerms(Term(c * variable.unit**k, SR(k), 0) for k, c in enumerate(taylor))

        operator = translated(function.with_positive_order().homogeneous, -function.point)
        return LocalFunction.with_terms(operator.reduced(), variable, terms)

    # The expansion

    @cached_property
    def starts(self) -> dict[int, Expression]:
        """Return the exponent of each element of the basis that occurs, by its index."""
        pairs = enumerate(zip(self.coefficients, self.basis.monomials))
        return {k: monomial.exponent for k, (c, monomial) in pairs if not c.is_trivial_zero()}

    def summands(self, count: Callable[[Expression], int]) -> list[LocalTerms]:
        """
        Return the terms that each element of the basis contributes to this function. One with the
        exponent e has ``count(e)`` powers.
        """
        return [
            element_terms(self.basis, k, count(start)).scaled(self.coefficients[k])
            for k, start in self.starts.items()
        ]

    def terms(self, exponents: Sequence[Expression]) -> LocalTerms:
        """
        Return this function's terms at the ``exponents``, and a whole number of steps before them.
        """
        summands = self.summands(lambda start: steps_to(exponents, start, self.variable.step))
        return LocalTerms(term for summand in summands for term in summand)

    @cached_property
    def first_terms(self) -> list[Term]:
        """
        Return this function's terms up to the last exponent of its operator in each class modulo
        the integers. Later terms bring no higher power of the logarithm.
        """
        terms = self.terms([monomial.exponent for monomial in self.basis.monomials])
        return [term for term in terms if not is_zero_coefficient(term.coefficient)]

    def first_series(self) -> list[LocalSeries]:
        """
        Return this function's first terms as one series for each class of exponents modulo the
        integers. Each reaches the operator's last exponent in its class, up to eight powers.
        """
        x, point, unit = self.variable
        step, starts = self.variable.step, [term.exponent for term in self.first_terms]
        exponents, found = [monomial.exponent for monomial in self.basis.monomials], []
        for start in distinct(starts):
            if any(step * (integer_gap(e, start) or 0) < 0 for e in starts):
                continue
            count = min(steps_to(exponents, start, step), _SHOWN_POWERS)
            terms, logs = self.terms([start + step * (count - 1)]), range(self.operator.order)
            rows = [[terms.coefficient(start + step * k, j) for j in logs] for k in range(count)]
            highest = max(j for _, e, j in self.first_terms if integer_gap(e, start) is not None)
            found.append(LocalSeries(x, point, start, rows, highest, unit=unit))
        return found

    def is_zero(self) -> bool | None:
        """Return whether this function is 0, or ``None`` if that is not decided."""
        if any(is_zero(c) is False for c in self.coefficients):
            return False
        return None if self.starts else True

    def limit(self) -> Expression | None:
        """Return this function's limit at its point, or ``None`` unless its terms show one."""
        balls, step = Enclosures(BALLS, {}), self.variable.step
        for _, exponent, logs in self.first_terms:
            is_constant = not logs and exponent.is_trivial_zero()
            if not is_constant and (exponent.variables() or not step * balls(exponent).real() > 0):
                return None
        return self.terms([SR.zero()]).coefficient(SR.zero(), 0)

    def as_shifted_series(self) -> ShiftedSeries | None:
        """
        Return a rational e and a power series f for which this function is ``t^e f``, with e = 0 if
        possible. Return ``None`` if there are none, or the point is infinite.
        """
        _, point, unit = self.variable
        if self.variable.step < 0 or any(
            j or as_fraction(e) is None for _, e, j in self.first_terms
        ):
            return None
        exponents = [QQ(term.exponent.expand()) for term in self.first_terms]
        first = min(exponents, default=QQ.zero())
        if not all((e - first).is_integer() for e in exponents):
            return None
        shift = QQ.zero() if first.is_integer() and first > 0 else first
        local = translated(self.operator, point)
        local = local.without_exponential(shift / local.ring.gen())
        powers = [SR(shift + k) for k in range(free_terms(local))]
        terms = self.terms(powers[-1:])
        taylor = [terms.coefficient(e, 0) / unit**k for k, e in enumerate(powers)]
        return ShiftedSeries(shift, DFinite.moved_to(point, local, taylor))

    def least_equation(self) -> LocalFunction:
        """
        Return this function with the operator of least order that is found for it. The search is
        made only for a rational power of t times a power series.
        """
        if (shifted := self.as_shifted_series()) is None:
            return self
        local = shifted.series.least_equation().with_positive_order().homogeneous
        if local.order >= self.operator.order:
            return self
        local = local.without_exponential(-shifted.exponent / local.ring.gen())
        operator = translated(local, -self.variable.point).reduced()
        return LocalFunction.with_terms(operator, self.variable, self.terms)

    def in_variable(self, variable: LocalVariable) -> LocalFunction:
        """
        Return this function in another local variable at the same point. Raise an ``InputError`` if
        that would move its cut.
        """
        if is_zero((ratio := variable.unit / self.variable.unit) - 1):
            return self
        if not (is_positive_constant(ratio) or self.is_single_valued()):
            raise InputError(
                f"one function is expanded in {brief(self.variable.t)} and the other in "
                f"{brief(variable.t)}, so their cuts differ; write both in the same way"
            )
        return LocalFunction.with_terms(
            self.operator, variable, lambda exponents: self.terms(exponents).rescaled(ratio)
        )

    def is_single_valued(self) -> bool:
        """Return whether this function's expansion has only whole powers, and no logarithm."""
        return all(not j and integer_gap(e, SR.zero()) is not None for _, e, j in self.first_terms)

    # Closure properties

    def scaled(self, factor: Expression) -> LocalFunction:
        """Return the product of this function and a constant."""
        return LocalFunction(self.basis, [(factor * c).expand() for c in self.coefficients])

    def __add__(self, other: LocalFunction) -> LocalFunction:
        """Return the sum of this function and another one in the same local variable."""
        return LocalFunction.with_terms(
            operator_for_sum(self.operator, other.operator),
            self.variable,
            lambda exponents: self.terms(exponents) + other.terms(exponents),
        )

    def __mul__(self, other: LocalFunction) -> LocalFunction:
        """Return the product of this function and another one in the same local variable."""

        def terms(exponents: Sequence[Expression]) -> LocalTerms:
            """Return the product of enough terms of the factors to reach some exponents."""
            own, others = (
                f.terms([e - start for e in exponents for start in g.starts.values()])
                for f, g in ((self, other), (other, self))
            )
            return own * others

        operator = operator_for_product(self.operator, other.operator)
        return LocalFunction.with_terms(operator, self.variable, terms)

    def derivative(self) -> LocalFunction:
        """Return the derivative of this function by x."""
        module, factor = DifferentialModule.of_solution(self.operator), 1 / self.variable.unit
        operator = module.annihilator(module.derivative(module.basis_vector(0)))
        if not operator.order:
            return self.scaled(SR.zero())
        return LocalFunction.with_terms(
            operator,
            self.variable,
            lambda exponents: self.terms([e + 1 for e in exponents]).derivative().scaled(factor),
        )

    def primitive(self) -> LocalFunction:
        """Return the primitive of this function by x whose expansion has no constant term."""
        operator = Operator([self.operator.ring.zero(), *self.operator.coefficients])
        unit = self.variable.unit
        return LocalFunction.with_terms(
            operator,
            self.variable,
            lambda exponents: self.terms([e - 1 for e in exponents]).primitive().scaled(unit),
        )
