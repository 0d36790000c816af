"""The class ``DFinite``: a function given by a linear differential equation and its first terms."""

from __future__ import annotations

import operator as arithmetic
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial

from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import as_rational
from ..algebra.polynomials import clear_denominators
from ..algebra.rings import Constant, Element
from ..errors import InputError, NotFoundError, brief
from ..operators.linear_operator import Operator
from ..operators.recurrence import Recurrence
from ..symbolic.ball_polynomials import in_balls
from ..symbolic.balls.enclosures import is_nonzero
from ..symbolic.branches.derivatives import corrected_derivative
from ..symbolic.branches.rebuilding import substitute
from ..symbolic.constants.conversion import polynomial_at
from ..symbolic.constants.least_field import rational_value
from ..symbolic.constants.numbers import symbolic_number
from ..symbolic.simplify.zero_test import is_zero
from ..symbolic.trees import ExpressionKey, as_fraction
from .apparent_points import without_apparent_points
from .closure import (
    composition_of_series,
    operator_for_composition,
    operator_for_product,
    operator_for_sum,
    product_of_series,
)
from .equation import LocalEquation, local_equation
from .first_terms import free_terms
from .local_series import fits_a_field, power_series, series_terms
from .rational_series import RING
from .relations.search import ORDERS, RelationSearch
from .translation import over_one_field, over_rationals, translated, with_constants
from .values.combined import EvaluationByOperands
from .values.evaluation import (
    BoundaryValues,
    EvaluationWithFallback,
    Evaluator,
    PathEvaluation,
    ball_of,
)
from .values.starts import PathStart

_ORIGIN = SR.zero()
_MAX_EVALUATIONS = 64


class DFinite:
    """
    The function y with ``operator(y) = right_side`` and ``y(point + h) = sum(first_terms[k] h^k)``.

    The point may be singular. The first terms must include each coefficient that the equation
    leaves free. They may hold constants outside the operator's field, symbols and balls. The
    operator may have the order 0, as it does for a rational function.

    EXAMPLES:

    The exponential function, and the solution of ``y'' + y = exp(x)`` that starts from rest::

        sage: from sage_klein.dfinite.function import DFinite
        sage: from sage_klein.operators.linear_operator import Operator
        sage: one = QQ['x'](1)
        sage: e = DFinite(Operator([-one, one]), [1])
        sage: y = DFinite(Operator([one, 0*one, one]), [0, 0], exp(e.variable))
        sage: y.terms(5), y.value([1], 30)
        ([0, 0, 1/2, 1/6, 0], [0.668254268... +/- ...])

    It is ``(exp(x) - cos(x) - sin(x))/2``::

        sage: cosine_plus_sine = DFinite(Operator([one, 0*one, one]), [1, 1])
        sage: (y + y + cosine_plus_sine - e).is_zero()
        True
        sage: (y + y + cosine_plus_sine).least_equation().operator.coefficients
        (-1, 1)
    """

    def __init__(
        self,
        operator: Operator,
        first_terms: Sequence[Element],
        right_side: Expression | Polynomial | None = None,
        point: Expression = _ORIGIN,
    ) -> None:
        """
        Build the D-finite function y that solves ``operator(y) = right_side`` and whose Taylor
        series at ``point`` starts with the coefficients ``first_terms``.

        The right side is a formula in the operator's variable, or a polynomial, and by default 0.
        Nothing is computed yet, so terms that do not fit the equation raise an ``InputError`` only
        when they are used.
        """
        self.operator, self.variable, self.point = operator, operator.variable, SR(point)
        self.right_side = operator.ring.zero() if right_side is None else right_side
        self.first_terms = list(map(SR, first_terms))
        # A sum or a product keeps its operands, from which its values are much quicker.
        self._operation: Callable[..., ComplexBall] | None = None
        self._operands: Sequence[DFinite] = ()
        self._evaluations = 1  # the number of functions that one such value takes
        self._other_evaluation: Callable[[], Evaluator] | None = None

    @staticmethod
    def from_series(operator: Operator, terms: Sequence[Rational]) -> DFinite:
        """
        Return the D-finite power series y at 0 with these first coefficients that solves
        ``operator(y) = p``, for the polynomial p that these coefficients imply. Raise
        ``NotFoundError`` if they are too few to determine y.

        The polynomial is read off the terms, so they must reach beyond those that contribute to it,
        and beyond those that the operator leaves free. All numbers are rational.

        EXAMPLES:

        Catalan's numbers satisfy ``(n + 1) c(n) + (2 - 4n) c(n - 1) = 0`` for n > 0::

            sage: from sage_klein.dfinite.function import DFinite
            sage: from sage_klein.operators.recurrence import operator_of_recurrence
            sage: n = polygen(QQ, 'x')
            sage: catalan = DFinite.from_series(operator_of_recurrence([n + 1, 2 - 4*n]), [1])
            sage: catalan.operator.coefficients, catalan.right_side, catalan.terms(6)
            ((2*x - 1, 4*x^2 - x), -1, [1, 1, 2, 5, 14, 42])
        """
        known = max(len(terms) + Recurrence(operator.coefficients).shift, 0)
        image = operator.applied_to(operator.ring(list(terms))).truncate(known)
        right_side, *coefficients = clear_denominators(
            [image, *operator.coefficients], operator.ring
        )
        function = DFinite(Operator(coefficients), (), right_side)
        if len(terms) < (start := function.recurrence_start):
            raise NotFoundError(f"the equation leaves the term {start - 1} free")
        function.first_terms = list(map(SR, terms[:start]))
        return function

    # The equation at the point

    @cached_property
    def equation(self) -> LocalEquation:
        """
        Return the differential equation of this function y, translated to one for ``y(point + x)``
        at 0, where ``point`` is its initial point. Raise ``NotFoundError`` if the right side is not
        found to be D-finite.
        """
        return local_equation(self.operator, self.right_side, self.point)

    @property
    def homogeneous(self) -> Operator:
        """Return an operator that annihilates ``y(point + x)``, where y is this function."""
        return self.equation.homogeneous

    def require_dfinite(self) -> None:
        """
        Raise a ``NotFoundError`` unless the right side of this function's equation is D-finite.
        """
        self.equation  # noqa: B018

    def with_first_terms(self, terms: Sequence[Expression]) -> DFinite:
        """Return the solution of the same equation that has other first terms at the same point."""
        other = DFinite(self.operator, terms, self.right_side, self.point)
        other.equation = self.equation
        return other

    def with_positive_order(self) -> DFinite:
        """
        Return this function with an equation of order at least 1, by differentiating if needed.
        """
        if self.operator.order:
            return self
        q, right_side = self.operator.leading, self.right_side
        terms = self.symbolic_terms(1)
        if isinstance(right_side, Polynomial):
            derivative = right_side.derivative()
        else:
            derivative = corrected_derivative(right_side, self.variable)
        return DFinite(Operator([q.derivative(), q]), terms, derivative, self.point)

    # The series and its recurrence

    @cached_property
    def _is_series_over_rationals(self) -> bool:
        """Return whether this is a series at 0 over ``QQ[x]`` with a polynomial right side."""
        return (
            isinstance(self.right_side, Polynomial)
            and self.operator.ring is RING
            and self.point.is_trivial_zero()
            and None not in map(as_fraction, self.first_terms)
        )

    @property
    def _recurrence_operator(self) -> Operator:
        """
        Return the differential operator from which the recurrence of this function's Taylor
        coefficients is read: that of its equation, translated to 0, if the right side is rational,
        and else one that annihilates the function.
        """
        equation = self.equation
        return equation.operator if equation.right_side.is_rational() else equation.homogeneous

    @cached_property
    def recurrence(self) -> Recurrence:
        """
        Return the recurrence of this function's Taylor coefficients at its point.

        It holds from the index :attr:`recurrence_start` on, and determines all terms from there.
        """
        return Recurrence(self._recurrence_operator.coefficients)

    @cached_property
    def recurrence_start(self) -> int:
        """Return the index from which the recurrence determines this function's coefficients."""
        equation, recurrence = self.equation, self.recurrence
        polynomials = equation.multiples if equation.right_side.is_rational() else ()
        beyond = (int(p.degree()) + 1 - recurrence.shift for p in polynomials)
        return max([free_terms(self._recurrence_operator), *beyond])

    @property
    def recurrence_size(self) -> int:
        """
        Return the size of the recurrence of this function's Taylor coefficients: its number of
        terms, times one more than the degree of its polynomial coefficients.
        """
        return (self._recurrence_operator.order + 1) * len(self.recurrence.rows)

    def is_regular(self) -> bool:
        """
        Return whether this function's initial point is an ordinary or a regular singular point of
        its differential equation, which proves that its series converges.
        """
        return self.recurrence.is_regular()

    @cached_property
    def determining_terms(self) -> list[Expression]:
        """
        Return enough first Taylor coefficients of this function to tell it from all other solutions
        of its homogeneous differential equation, :attr:`homogeneous`.
        """
        return self.equation.determining_terms(self.first_terms)

    @cached_property
    def _known_terms(self) -> tuple[Recurrence, list[Constant]]:
        """
        Return the recurrence of this function's Taylor coefficients, over a field that contains
        them, and the cached list of the coefficients computed so far, which callers extend in
        place.
        """
        head = self.equation.solution_terms(self.first_terms, self.recurrence_start)
        operator, terms = with_constants(self._recurrence_operator, head)
        return Recurrence(operator.coefficients), terms

    def terms(self, count: int) -> list[Constant]:
        """Return the first ``count`` Taylor coefficients of this function, in an exact field."""
        recurrence, terms = self._known_terms
        recurrence.extend(terms, count)
        return terms[:count]

    def series(self, count: int) -> Polynomial:
        """
        Return the Taylor polynomial of this function with ``count`` terms, over an exact field.

        Its variable stands for the distance from the point. Over QQ this is much quicker than
        :meth:`terms` for thousands of terms. A ``LimitError`` refuses too many.
        """
        return power_series(self.homogeneous, self.determining_terms, count)

    def symbolic_terms(self, count: int) -> list[Expression]:
        """Return the first ``count`` Taylor coefficients as expressions, which may hold balls."""
        if self._is_series_over_rationals:
            return list(map(SR, self.terms(count)))
        return series_terms(self.equation, self.first_terms, count)

    def is_zero(self) -> bool:
        """
        Return whether this function is identically 0. Either answer is proved; raise
        ``NotFoundError`` if it cannot be decided whether one of its first Taylor coefficients is 0.

        It is 0 if and only if its determining terms are.
        """
        if self._is_series_over_rationals:
            return not (self.right_side or any(self.terms(self.recurrence_start)))
        decisions = [is_zero(term) for term in self.determining_terms]
        if None in decisions and False not in decisions:
            term = self.determining_terms[decisions.index(None)]
            raise NotFoundError(f"it is not known whether the term {brief(term, 200)} is 0")
        return False not in decisions

    # Values

    def start_with(self, terms: Sequence[Expression]) -> PathStart:
        """
        Return the solution of this function's equation that has the given first terms, prepared for
        numerical continuation along paths from its point.
        """
        return PathStart(self.equation, terms)

    def _evaluation_along_paths(self, boundary: BoundaryValues | None = None) -> PathEvaluation:
        """
        Return a new object that evaluates this function along paths, and keeps their steps. The
        ``boundary`` values, if any, determine the symbols in its first terms.
        """
        function = self.with_positive_order()
        terms = function.equation.solution_terms(function.first_terms, function.operator.order)
        longest = max(terms, function.first_terms, key=len)
        return PathEvaluation(function.start_with, longest, boundary)

    def past_apparent_points(
        self, evaluation: Evaluator, boundary: Callable[[], BoundaryValues | None] = lambda: None
    ) -> Evaluator:
        """
        Return this function's ``evaluation``, extended to paths that meet apparent singular points
        of its equation. ``boundary()`` gives the boundary values that define it, if any.
        """
        left_multiple = cache(lambda: without_apparent_points(self.homogeneous))

        def is_apparent(point: ComplexBall) -> bool:
            """
            Return whether a ball is shown to hold no singular point of the left multiple, and no
            point at which the right side meets a cut.
            """
            polynomials = [*self.equation.right_side.breakpoints, left_multiple().leading]
            return all(is_nonzero(in_balls(p, point.parent())(point)) for p in polynomials)

        def by_left_multiple() -> PathEvaluation:
            """Return the evaluation by an equation of higher order that lacks those points."""
            terms = self.symbolic_terms(free_terms(left_multiple()))
            return DFinite(left_multiple(), terms)._evaluation_along_paths(boundary())

        return EvaluationWithFallback(evaluation, is_apparent, by_left_multiple)

    def _evaluation_past_apparent_points(self) -> Evaluator:
        """Return a new object that evaluates this function by its own equation."""
        return self.past_apparent_points(self._evaluation_along_paths())

    @cached_property
    def evaluation(self) -> Evaluator:
        """Return the object that gives this function's values along paths from its point."""
        if self._other_evaluation is not None:
            return self._other_evaluation()
        if self._operation is None or not self.operator.order:
            return self._evaluation_past_apparent_points()
        operands = [operand.evaluation for operand in self._operands]
        return EvaluationByOperands(
            self._operation, operands, self._evaluation_past_apparent_points
        )

    def evaluate_by(self, evaluation: Callable[[], Evaluator]) -> None:
        """Make ``evaluation()`` give this new function's values, in place of its own equation."""
        self._other_evaluation = evaluation

    def _made_of(
        self, operation: Callable[..., ComplexBall] | None, operands: Sequence[DFinite]
    ) -> DFinite:
        """
        Record that this new function's values are ``operation`` of the operands', and return it.
        """
        if operands and (count := 1 + sum(o._evaluations for o in operands)) <= _MAX_EVALUATIONS:
            self._operation, self._operands, self._evaluations = operation, operands, count
        return self

    def value(self, path: Sequence[Element], bits: int) -> ComplexBall:
        """
        Return a complex ball with about ``bits`` correct bits for this function's value, continued
        analytically along the polygon from its initial point through the exact points in ``path``.
        """
        vertices = [partial(ball_of, SR(vertex) - self.point) for vertex in path]
        return self.evaluation.value(vertices, bits, False)

    # Other equations for the same function

    @cached_property
    def over_rationals(self) -> DFinite | None:
        """
        Return this function y, translated to ``y(point + x)``, as a D-finite series at 0 over QQ
        whose equation has a polynomial right side; or ``None`` if its homogeneous operator or a
        Taylor coefficient has a number outside QQ.

        The result is of the kind that :meth:`from_series` gives.
        """
        if self._is_series_over_rationals:
            return self
        operator = over_rationals(self.homogeneous)
        terms = list(map(rational_value, self.determining_terms))
        return None if operator is None or None in terms else DFinite.from_series(operator, terms)

    @staticmethod
    def moved_to(
        point: Expression,
        operator: Operator,
        terms: Sequence[Expression],
        right_side: Expression | Polynomial | None = None,
    ) -> DFinite:
        """
        Return the D-finite function y at a point p for which ``u(x) = y(p + x)`` solves
        ``operator(u) = right_side`` and has the first Taylor coefficients ``terms``.
        """
        x, right = operator.variable, None
        if isinstance(right_side, Polynomial):
            right_side = polynomial_at(right_side, x)
        if right_side is not None and not right_side.is_trivial_zero():
            right = substitute(right_side, x, x - point)
        return DFinite(translated(operator, -point), terms, right, point)

    def with_local_equation(
        self,
        operator: Operator,
        terms: Sequence[Expression],
        right_side: Expression | Polynomial | None = None,
    ) -> DFinite:
        """Return the result of :meth:`moved_to` at this function's point, and in its variable."""
        ring = operator.ring.change_var(self.operator.ring.variable_name())
        renamed = Operator([ring(a.list()) for a in operator.coefficients])
        return DFinite.moved_to(self.point, renamed, terms, right_side)

    def _relation_search(self, unknowns: int) -> RelationSearch:
        """
        Return a ``RelationSearch``, which guesses equations, on enough Taylor coefficients of this
        series over QQ to determine an equation with ``unknowns`` unknown coefficients.

        The terms reach beyond the start of this series' recurrence, and of each one that they show.
        So if one operator divides the other, the larger has just one solution with these terms.
        """
        return RelationSearch(self.terms(self.recurrence_start + RelationSearch.enough(unknowns)))

    def _guess(self, search: RelationSearch, order: int) -> DFinite | None:
        """
        Return the D-finite series that has this one's first coefficients and a differential
        equation of at most this ``order``, which ``search`` guesses from them; or ``None`` if there
        is no such guess. It is not proved equal to this series.
        """
        operator = search.confirmed_operator(order, self.recurrence_start)
        return None if operator is None else DFinite.from_series(operator, search.terms)

    def _is_right_factor_of(self, other: DFinite) -> bool:
        """Return whether this function's homogeneous operator divides the other's on the right."""
        return not other.homogeneous.divided_by(self.homogeneous)[1]

    def least_equation(self) -> DFinite:
        """
        Return this function with the equation of least order that is found for it.

        The equation is guessed from many terms, and proved by a division of operators. It may have
        a polynomial right side, which saves one order. That no lower order exists is not proved,
        and the search is made only for constant multiples of series over QQ.

        EXAMPLES::

            sage: from sage_klein.dfinite.function import DFinite
            sage: from sage_klein.operators.linear_operator import Operator
            sage: one = QQ['x'](1)
            sage: y = DFinite(Operator([-one, 0*one, one]), [1, -1], point=2)
            sage: y.least_equation().operator.coefficients
            (1, 1)
        """
        if (least := self._with_lower_order) is None:
            return self
        least._with_lower_order = None
        return least._made_of(self._operation, self._operands)

    @cached_property
    def _with_lower_order(self) -> DFinite | None:
        """Return this function with the least equation found, or ``None`` if that is its own."""
        scale, series = self._as_multiple_over_rationals()
        if series is None:
            return None
        if series.is_zero():
            return DFinite(Operator([self.operator.ring.one()]), (), None, self.point)
        search = series._relation_search(4 * series.recurrence_size)
        # With another kind of right side, the order of this equation is no bound.
        is_rational = self.equation.right_side.is_rational()
        for order in range((self.operator if is_rational else series.operator).order):
            if (found := series._guess(search, order)) and found._is_right_factor_of(series):
                if series is self:
                    return found
                terms = [scale * term for term in found.first_terms]
                right_side = scale * polynomial_at(found.right_side, self.variable)
                return self.with_local_equation(found.operator, terms, right_side)
        return None

    def _as_multiple_over_rationals(self) -> tuple[Expression, DFinite | None]:
        """
        Return a constant c and a series over QQ, like :attr:`over_rationals`, of which this
        function is the multiple by c. The series is ``None`` if none is found.
        """
        if self.over_rationals is not None or not all(map(fits_a_field, self.first_terms)):
            return SR.one(), self.over_rationals
        terms = [SR.zero() if is_zero(term) else term for term in self.determining_terms]
        if all(term.is_trivial_zero() for term in terms):
            return SR.one(), DFinite(Operator([RING.one()]), ())
        operator, constants = with_constants(self.homogeneous, terms)
        first = next(filter(None, constants))
        ratios = [as_rational(c / first) for c in constants]
        if None in ratios or (rational := over_rationals(operator)) is None:
            return SR.one(), None
        return symbolic_number(first), DFinite.from_series(rational, ratios)

    def with_shortest_recurrence(self) -> DFinite:
        """
        Return this series with the equation whose recurrence has the fewest coefficients found.

        The series is a result of :meth:`from_series`, with its least equation. An equation of
        higher order often has a much lower degree.
        """
        if self.is_zero():
            return self
        search, best = self._relation_search(self.recurrence_size), self
        for order in (order for order in ORDERS if order > self.operator.order):
            if 2 * (order + 1) >= best.recurrence_size:
                break
            found = self._guess(search, order)
            is_shorter = found is not None and found.recurrence_size < best.recurrence_size
            if found is not None and is_shorter and self._is_right_factor_of(found):
                best = found
        return best

    # Closure properties

    def _combined(
        self,
        other: DFinite,
        on_operators: Callable[[Operator, Operator], Operator],
        on_terms: Callable[[list[Expression], list[Expression]], list[Expression]],
    ) -> DFinite:
        """
        Return the sum or product of this D-finite function and ``other``. ``on_operators`` gives
        its annihilator from their two annihilators, and ``on_terms`` its Taylor coefficients from
        their two lists of coefficients.
        """
        if ExpressionKey(self.variable) != ExpressionKey(other.variable) or not is_zero(
            self.point - other.point
        ):
            raise InputError("the two functions must have the same variable and the same point")
        operator = on_operators(self.homogeneous, other.homogeneous)
        count = free_terms(operator)
        terms = on_terms(self.symbolic_terms(count), other.symbolic_terms(count))
        return self.with_local_equation(operator, terms)

    def __add__(self, other: DFinite) -> DFinite:
        """Return the sum of this function and another one with the same point."""
        total = self._combined(
            other, operator_for_sum, lambda u, v: list(map(arithmetic.add, u, v))
        )
        return total._made_of(arithmetic.add, [self, other])

    def __neg__(self) -> DFinite:
        """Return the negative of this function."""
        negative = DFinite(
            self.operator, [-c for c in self.first_terms], -self.right_side, self.point
        )
        return negative._made_of(arithmetic.neg, [self])

    def __sub__(self, other: DFinite) -> DFinite:
        """Return the difference of this function and another one with the same point."""
        return self + -other

    def __mul__(self, other: DFinite) -> DFinite:
        """Return the product of this function and another one with the same point."""
        product = self._combined(other, operator_for_product, product_of_series)
        return product._made_of(arithmetic.mul, [self, other])

    def composed_with(
        self, polynomial: Polynomial, inner_terms: Callable[[int], Sequence[Element]]
    ) -> DFinite:
        """
        Return ``y(g(x))`` at the point 0, where y is this function and g an algebraic power series.

        The series g is a root of the irreducible ``polynomial`` in F over the polynomials in x, and
        ``inner_terms(n)`` gives n of its coefficients. It is not constant, and maps 0 to y's point.

        EXAMPLES:

        The function ``exp(x/(1 - x))``::

            sage: from sage_klein.dfinite.algebraic import AlgebraicSeries
            sage: from sage_klein.dfinite.function import DFinite
            sage: from sage_klein.operators.linear_operator import Operator
            sage: x = polygen(QQ, 'x'); g = AlgebraicSeries.of_rational_function(x/(1 - x))
            sage: y = DFinite(Operator([-x^0, x^0]), [1]).composed_with(g.polynomial, g.terms)
            sage: y.operator.coefficients, y.terms(4)
            ((-1, x^2 - 2*x + 1), [1, 1, 3/2, 13/6])
        """
        rows = polynomial.list()
        if all(row.is_constant() for row in rows):
            raise InputError("the inner function must not be constant")
        if not is_zero(symbolic_number(inner_terms(1)[0]) - self.point):
            raise InputError(f"the inner function must map 0 to the point {brief(self.point)}")
        # An operator is used here only to carry the polynomial's coefficients into the same field.
        carrier, outer = over_one_field(Operator(rows), translated(self.homogeneous, -self.point))
        operator = operator_for_composition(outer, outer.ring["F"](list(carrier.coefficients)))
        count = free_terms(operator)
        offset = [SR.zero(), *map(symbolic_number, inner_terms(count)[1:])]
        return DFinite(operator, composition_of_series(self.symbolic_terms(count), offset))
