"""The public class for linear differential equations. It reads input and delegates."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sage.functions.trig import sin
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element, RationalFunction
from ...covering.klein import MAX_DEGREE
from ...dfinite.equation import local_equation
from ...dfinite.guessing import guess_homogeneous_equation
from ...dfinite.initial_values import GivenValue
from ...dfinite.local_basis import local_exponents, local_series, singular_points
from ...dfinite.written_recurrences import written_recurrence
from ...errors import InputError
from ...functions.sizes import MAX_SIZE
from ...ode.basis import Basis, BasisNotFoundError, for_a_user
from ...ode.factors.right_factors import factorization
from ...ode.finite import group as finite_group
from ...ode.given_terms import solution_with_terms
from ...ode.transformations.gauss_form import GaussForm, gauss_form
from ...reading.equations import named_unknown, read_equation, ring_of_variable
from ...reading.given_values import read_finite_point
from ...reading.numbers import (
    read_max_degree,
    read_positive_count,
    read_privately,
    read_rational,
)
from ...reading.terms import read_terms
from ...reading.text.notations.wrappers import confirming_terms_in
from ...symbolic.constants.numbers import symbolic_number
from ...symbolic.symbols import in_user_symbols, named_constants_of, names_in
from ...symbolic.workarounds.garbage import collecting_afterwards
from ..base import Encode, State, Stored
from ..gauss.covering import KleinCovering
from ..gauss.equation import HypergeometricEquation
from ..rational_map import RationalMap
from . import conversions, derived, groups
from .connections import connection_matrix
from .factors import EquationFactor, Factors
from .given_functions import equation_of_function
from .given_standard import pullback_to
from .minimal_polynomial import minimal_polynomial_of
from .monodromy import monodromy_matrices
from .pfq_pullback import pfq_pullback_of
from .printing import full_description, typeset_description
from .pullback import AlgebraicPullback, Pullback
from .record import EquationRecord, equation_key, equation_state, new_record
from .residual import applied_equation
from .series_basis import SeriesBasis
from .solution import Solution, resting_on
from .solve import formula_for
from .special_parameters import LiouvillianParameters, liouvillian_parameters
from .starts import FirstTerms, no_start, read_start, solution_with_start
from .unknown_solution import solution_with_given_values


class LinearODE(Stored):
    """
    A linear differential equation ``a0*y + a1*y' + ... = f`` of order 1 to 50.
    The right side may have steps and impulses. For coupled equations see :class:`LinearSystem`.

    INPUT:

    - ``equation`` -- an equation in ``y(x)``, symbolic or as text, which may come with initial or
      boundary values; a list ``[a0, a1, ...]`` of coefficients; an operator of
      ``OrePolynomialRing`` or of ore_algebra; a :class:`HypergeometricEquation`; a holonomic
      function of SymPy; or a :class:`LinearODE`
    - ``unknown`` -- (optional) the unknown function, as for ``desolve``: ``y(x)``, ``y``, its name,
      or ``[y, x]``. Other arbitrary functions may then stand on the right side.
    - ``variable`` -- (optional) the independent variable or its name; by default it is the only
      name in the coefficients, or among several names x, t or z. The variable of a
      :class:`LinearODE` is renamed to it.
    - ``max_search_degree`` -- (optional) the largest number of singular points, and the largest
      degree of an unknown polynomial, that any search undertakes
    - ``max_order`` -- (optional) the largest n that is tried for a dihedral group Dn on a curve of
      positive genus

    OUTPUT: the equation. Nothing is solved until a method asks for it.

    EXAMPLES:

    :meth:`solve` returns a formula for the general solution, or for the one with given values::

        sage: from sage_klein import LinearODE
        sage: ode = LinearODE("y'' + y = x"); ode
        Differential equation y'' + y = x in the variable x
        sage: ode.solve()
        _K1*cos(x) + _K2*sin(x) + x
        sage: ode.solve("y(0) = 1, y'(0) = 1")
        x + cos(x)

    :meth:`solution` returns a function with values, a series and a graph, even if it has no
    formula::

        sage: y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0])
        sage: y(1.0), y.series(6)
        (0.503110744539044, 1 - 1/2*x^2 + 1/24*x^4 - 1/20*x^5 + O(x^6))

    An equation may also be symbolic, or the list of its coefficients::

        sage: y = function('y')(x)
        sage: ode = LinearODE(4*(x^3 + 1)*diff(y, x, 2) + 6*x^2*diff(y, x) == 11*x/100*y)
        sage: ode == LinearODE([-11*x/100, 6*x^2, 4*(x^3 + 1)])
        True
        sage: ode.group_name()
        'A5'
        sage: LinearODE(diff(y, x) == function('f')(x), y)
        Differential equation y' = f(x) in the variable x

    For a basis of solutions see :meth:`solutions`, for series :meth:`series_solutions` and
    :meth:`recurrence`, and for factors :meth:`factor`. See also :meth:`is_algebraic` and
    :meth:`pullback`, and in the orders 2 and 3 :meth:`group_name` and :meth:`is_liouvillian`.
    :meth:`from_function` finds the equation of a formula, and :meth:`guess` one from the first
    terms of a series.

    The equation has an :meth:`order`, :meth:`singular_points`, :meth:`exponents` and an
    :meth:`operator`. ``ode(f)`` puts a formula into it, ``SR(ode)`` is a symbolic equation for
    ``desolve``, and :func:`export` writes it for other systems. New equations come from
    :meth:`change_variable`, :meth:`symmetric_power`, :meth:`lclm` and the product ``*``.

    The coefficients may contain any constants and symbolic parameters. Every answer is then for
    generic values of the parameters. If the coefficients are not rational in the variable, there
    are no local series, singular points, factors or groups. :meth:`solve`, :meth:`solution` and
    :meth:`change_variable` use the right side and the given values; :meth:`recurrence` and
    ``ode(f)`` use the right side. All other methods are about the homogeneous equation.
    """

    def __init__(
        self,
        equation: Element,
        unknown: Element = None,
        *,
        variable: Element = None,
        max_search_degree: int = finite_group.MAX_SEARCH_DEGREE,
        max_order: int = finite_group.MAX_ORDER,
    ) -> None:
        """
        Read a linear differential equation for ``unknown`` in ``variable``, given as text,
        symbolically, by its coefficients, or as a ``HypergeometricEquation`` or another
        ``LinearODE``. Later searches keep to ``max_search_degree`` for unknown polynomials and to
        ``max_order`` for the n of a dihedral group Dn. An ``EquationRecord`` is taken as it is,
        with its own limits.
        """
        self._covering: KleinCovering | None = None  # It is kept once it has been asked for.
        if isinstance(equation, EquationRecord):
            self._record: EquationRecord = equation
            return
        if isinstance(equation, (HypergeometricEquation, LinearODE)):
            variable, unknown = named_unknown(unknown, variable)[1], None
        if isinstance(equation, HypergeometricEquation):
            variable = "X" if variable is None else variable
            equation = equation._coefficients_in(variable)
        if isinstance(equation, LinearODE):
            renamed = derived.in_variable(record_of(equation), variable)
            read, confirming = renamed.read, renamed.confirming_terms
        else:
            read = read_equation(equation, variable, unknown)
            confirming = confirming_terms_in(equation) if isinstance(equation, str) else None
        self._record = new_record(read, max_search_degree, max_order, confirming)

    def _state(self, encode: Encode) -> State:
        """
        Return the dictionary as which this differential equation is stored; ``encode`` converts
        rational numbers for a pickle or for JSON.
        """
        return equation_state(self._record, encode)

    def _key(self) -> Hashable:
        """Return the value by which differential equations are compared and hashed."""
        return equation_key(self._record)

    def _name(self) -> str:
        """Return this equation as text for messages, with its variable and its given values."""
        return full_description(self._record)

    def _order(self) -> int:
        """Return the order of this equation."""
        return self._record.order

    def _singular_points(self) -> Sequence[Element]:
        """Return the singular points of this equation, which a dessin marks."""
        return self.singular_points()

    def _invariant(self) -> RationalFunction:
        """
        Return the Schwarzian derivative of a quotient of two solutions of this equation of order 2.
        It is ``-2 r`` for the normal form ``y'' = r y``.
        """
        return -2 * self._record.searches.equation.r

    def _gauss_form(self) -> GaussForm | None:
        """
        Return this equation of order 2 as Gauss's in a Moebius function, or ``None`` unless it has
        at most three singular points, all regular and rational.
        """
        return gauss_form(self._record.searches.equation)

    def _repr_(self) -> str:
        """Return the text as which this differential equation is printed."""
        return f"Differential equation {self._name()}"

    def _latex_(self) -> str:
        """Return this differential equation in LaTeX."""
        return typeset_description(self._record)

    def _symbolic_(self, ring: Element) -> Expression:
        """
        Return this equation for ``SR(ode)``, as a symbolic equation in ``y(x)``. It has the right
        side, but neither the given values nor the mark of a guess.
        """
        return ring(conversions.symbolic_equation(self._record))

    def __call__(self, f: Element) -> Expression:
        """
        Return the left side of this equation at the function ``f`` minus the right side,
        simplified. It is 0 for a solution.

        INPUT:

        - ``f`` -- a formula in the equation's variable, symbolic or as text; a closed form; or a
          solution, which needs a formula only if the result is not 0

        OUTPUT: a symbolic expression. The sides are those with which the equation prints, and the
        given values play no part.

        The result 0 is proved; if that is only for an interval, a warning names it. Any other
        result has the right value, but may be 0 by an identity that was not found.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE("x y'' + y' + x y = x^2 + 1")
            sage: ode(x + bessel_J(0, x)), ode(x^2)
            (0, x^3 - x^2 + 4*x - 1)
        """
        return applied_equation(self._record, f)

    @classmethod
    def from_function(cls, function: Element, *, variable: Element = None) -> LinearODE:
        """
        Return the homogeneous equation with polynomial coefficients, of the least order that is
        found, which a formula, a solution or all roots of an algebraic equation solve.

        INPUT:

        - ``function`` -- a formula, symbolic or as text; a solution or a generating function; or an
          algebraic equation such as ``"y^5 + y = x"``, for which a polynomial in y or F may stand
        - ``variable`` -- (optional) the independent variable or its name; by default it is the only
          name, or among several names x, t or z. The other symbols are parameters.

        OUTPUT: a :class:`LinearODE`. If none is found, a :class:`NotFoundError` is raised.

        The equation is proved. For an algebraic equation its order is proved least too; otherwise
        an unknown relation among the parts of the function may allow a lower one. For a guessed
        generating function the result prints as a guess.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE.from_function(arcsin(x)^2)
            Differential equation (x^2 - 1)*y''' + 3*x*y'' + y' = 0 in the variable x
            sage: LinearODE.from_function("y^3 + a y = x")
            Differential equation (27*x^2 + 4*a^3)*y'' + 27*x*y' - 3*y = 0 in the variable x
            sage: LinearODE.from_function(LinearODE("y'' = y").solution([0, 1, 1]))
            Differential equation y' - y = 0 in the variable x
        """
        with collecting_afterwards():
            return cls(equation_of_function(function, variable))

    @classmethod
    def guess(cls, terms: Element, *, variable: Element = "x") -> LinearODE:
        """
        Return a homogeneous ``LinearODE`` in ``variable`` that is guessed from the first
        coefficients ``terms`` of a power series, the constant one first. Raise a ``NotFoundError``
        if they show no equation.

        INPUT:

        - ``terms`` -- a list of rational numbers that starts with the coefficient of the power 0;
          or a dictionary, or a b-file of the OEIS as its text, its name or an open file, in which
          the index is the power
        - ``variable`` -- (default: ``'x'``) the variable of the equation, or its name

        OUTPUT: a homogeneous :class:`LinearODE`. It has the order 2 if the terms show such an
        equation, and else the least order that is found.

        The result is no theorem: it prints as a guess, with the number of terms that confirm it,
        and it is stored as one. See also :func:`generating_function`.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE.guess([binomial(2*n, n)^2 for n in range(12)]); ode
            Differential equation (16*x^2 - x)*y'' + (32*x - 1)*y' + 4*y = 0 in the variable x,
            a guess that 7 further terms confirm
            sage: ode.solve(series=[1, 4])
            hypergeometric((1/2, 1/2), (1,), 16*x)
        """
        numbers = [read_rational(term, "the term") for term in read_terms(terms)]
        ring = ring_of_variable(variable)
        operator, confirming = guess_homogeneous_equation(numbers)
        coefficients = [ring(a.list()) for a in operator.coefficients]
        return cls(new_record(read_equation(coefficients, None), confirming_terms=confirming))

    def confirming_terms(self) -> int | None:
        """
        Return how many terms of a sequence confirm this guessed equation, beyond those that
        determined it, or ``None`` if the equation is no guess.

        OUTPUT: an integer, or ``None`` if the equation does not come from a guess

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE.guess([catalan_number(n) for n in range(12)]).confirming_terms()
            7
        """
        return self._record.confirming_terms

    def order(self) -> Integer:
        """
        Return the order of this equation, which is that of its highest derivative.

        OUTPUT: a positive integer

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y''' = x y").order()
            3
        """
        return Integer(self._record.order)

    def variable(self) -> Expression:
        """
        Return the independent variable of this equation.

        OUTPUT: a symbolic variable

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("u'' + a t u = 0").variable()
            t
        """
        return in_user_symbols(self._record.variable)

    def coefficients(self) -> list[Polynomial] | list[Expression]:
        """
        Return the coefficients ``[a0, a1, ...]`` of ``y, y', ...`` in this equation, scaled to
        coprime polynomials.

        OUTPUT: a list of polynomials, which over QQ have integer coefficients. With a constant such
        as pi or ``sqrt(a)`` they are polynomials over ``SR``. Coefficients that are not rational
        functions stay symbolic expressions.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([2/(9*x^2), 0, 1]).coefficients()
            [2, 0, 9*x^2]
        """
        if not self._record.is_rational:
            return list(map(in_user_symbols, self._record.solver.coefficients))
        operator = self._record.operator
        if not named_constants_of(operator.field):
            return list(operator.coefficients)
        ring = operator.ring.change_ring(SR)
        return [
            ring([in_user_symbols(symbolic_number(c)) for c in a.list()])
            for a in operator.coefficients
        ]

    def operator(self) -> Element:
        """
        Return the differential operator on the left side of this equation, in Sage's
        ``OrePolynomialRing`` over the rational functions.

        OUTPUT: an Ore polynomial in ``Dx``, for the variable x, with the :meth:`coefficients` of
        this equation. Its constants may be algebraic numbers and parameters; Sage has no such ring
        with constants like pi.

        The operator has no right side, no given values and no mark of a guess.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE("y'' + y'/x + y = 0")
            sage: L = ode.operator(); L
            x*Dx^2 + Dx + x
            sage: LinearODE(L) == ode, LinearODE(L * L) == ode * ode
            (True, True)
        """
        return conversions.ore_polynomial(self._record)

    def singular_points(self) -> list[Element]:
        """
        Return the singular points of the homogeneous equation, with ``oo`` if that is one.

        OUTPUT: a list of distinct exact symbolic expressions, which starts with the real numbers in
        increasing order, and ends with ``oo`` if that is singular. It includes the apparent
        singular points, at which all solutions are analytic.

        A point that depends on parameters must be the root of a quadratic or of some ``x^n - c``.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("(x^3 - 34 x^2 + x) y'' + (2 x^2 + 1) y' + x y = 0").singular_points()
            [0, -12*sqrt(2) + 17, 12*sqrt(2) + 17, +Infinity]
        """
        points = singular_points(self._record.operator)
        return [Infinity if p.is_infinity() else in_user_symbols(p) for p in points]

    def exponents(self, point: Element) -> list[Expression]:
        """
        Return the local exponents of the homogeneous equation at an ordinary or regular singular
        ``point``. An irregular singular point raises an :class:`InputError`.

        INPUT:

        - ``point`` -- an exact number, an expression in parameters, or ``oo``

        OUTPUT: a list of symbolic expressions, each as often as it is a root of the indicial
        polynomial. Real numbers come first, in increasing order. For each exponent e a solution
        behaves like ``(x - point)^e``, or at ``oo`` like ``(1/x)^e``.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: gauss = LinearODE("x(1 - x) y'' + (c - (a + b + 1) x) y' - a b y = 0")
            sage: [gauss.exponents(point) for point in gauss.singular_points()]
            [[0, -c + 1], [0, -a - b + c], [b, a]]
        """
        exponents = local_exponents(self._record.operator, _read_point(point, self._record))
        return list(map(in_user_symbols, exponents))

    def connection_matrix(
        self, a: Element, b: Element, *, path: Sequence[Element] = (), digits: int | None = None
    ) -> Element:
        """
        Return the matrix whose k-th column has the coefficients of ``series_solutions(at=a)[k]``,
        continued to b, in the basis ``series_solutions(at=b)``.

        INPUT:

        - ``a``, ``b`` -- ordinary or regular singular points: exact numbers, ``oo`` or ``-oo``
        - ``path`` -- (optional) the vertices of a polygon to follow instead of the straight line
        - ``digits`` -- (optional) the number of certain digits of each entry; by default 53 bits

        OUTPUT: a matrix of complex balls. Powers and logarithms have their principal branches where
        the path leaves a and where it reaches b. So left of 1, ``(x - 1)^e`` is ``exp(I*pi*e)*(1 -
        x)^e``. The path reaches ``oo`` going right, and ``-oo`` going left.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE("(1 - x^2) y'' - x y' = 0")  # solved by 1 and arcsin(x)
            sage: M = ode.connection_matrix(0, 1, digits=30)
            sage: M[0, 1].overlaps(CBF(pi/2)), M[1, 1].overlaps(CBF(sqrt(2)*I))
            (True, True)
        """
        return connection_matrix(self._record.operator, a, b, path, digits)

    def monodromy_matrices(
        self, *, digits: int | None = None, base: Element = None
    ) -> dict[Element, Element]:
        """
        Return a dictionary from the singular points of the homogeneous equation, and ``oo``, to the
        matrices of counterclockwise loops around them. In the dictionary's order their product is
        the identity.

        INPUT:

        - ``digits`` -- (optional) the number of certain digits of each entry; by default 53 bits
        - ``base`` -- (optional) the ordinary or regular singular point at which the loops start. By
          default it is 0, or if that is an irregular singular point, the least positive integer
          that is an ordinary one.

        OUTPUT: a dictionary of matrices of complex balls. The basis is
        ``series_solutions(at=base)`` with principal branches, and the column k has the coefficients
        of its k-th element after the loop. Around an apparent singular point the matrix is exactly
        the identity.

        A loop goes straight to its point p, with any singular points on the way to its left, and
        returns likewise. The dictionary starts with the base point, if that is singular. The others
        follow by falling argument of ``p - base`` in ``(-pi, pi]``, on one ray the nearest first.
        The loop around ``oo``, which is last, leaves just below the negative direction.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: M = LinearODE("4x(1 - x) y'' + (4 - 8x) y' = y").monodromy_matrices(digits=30)
            sage: list(M)
            [0, 1, +Infinity]
            sage: M[0][0, 1].overlaps(CBF(2*pi*I)), M[1][1, 0].overlaps(CBF(2*I/pi))
            (True, True)
            sage: all(entry.contains_zero() for entry in (M[0]*M[1]*M[oo] - 1).list())
            True
        """
        point = None if base is None else _read_point(base, self._record)
        return monodromy_matrices(self._record, digits, point)

    def solutions(
        self, *, at: Element = None, max_degree: int | None = None, partial: bool = False
    ) -> list[Expression]:
        """
        Return a basis of solutions of the homogeneous equation near the point ``at``, as a list of
        symbolic expressions in elementary and special functions. If none is found, raise a
        ``NotFoundError``, or with ``partial`` return the solutions that were found.

        INPUT:

        - ``at`` -- (optional) a point. If it is ordinary, the solutions are analytic there, and
          real if the equation and the point are. If it is singular, that holds just to its right.
          By default it holds just to the right of 0; but an equation over QQ with a finite group
          then gets the basis ``theta * 2F1(...; psi)`` at the zeros of Klein's covering psi, in
          radicals if the group is cyclic.
        - ``max_degree`` -- (optional) the largest degree of a pull-back; see :meth:`pullback`
        - ``partial`` -- (default: ``False``) whether a search that finds no basis returns the
          independent solutions that it did find, which may be none, instead of raising a
          :class:`NotFoundError`

        OUTPUT: a list of symbolic expressions. Each solves the equation wherever its formula is
        analytic; across a cut it jumps to another solution.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([1, 0, 1]).solutions()
            [cos(x), sin(x)]
            sage: LinearODE("x^2 y'' + x y' + (x^2 - n^2) y = 0").solutions()
            [bessel_J(n, x), bessel_Y(n, x)]
            sage: LinearODE([1/9, -x, 1 - x^2]).solutions(at=0)
            [cos(1/3*arcsin(x)), sin(1/3*arcsin(x))]
        """
        point = None if at is None else read_finite_point(at, self._record.variable)
        with for_a_user():
            try:
                found = _basis(self._record, point, max_degree).solutions
            except BasisNotFoundError as refusal:
                if not partial:
                    raise
                found = refusal.solutions
        return list(map(in_user_symbols, found))

    def factor(self) -> Factors:
        """
        Return a factorization of this equation's operator as a sequence of :class:`LinearODE` from
        left to right, which also says for each factor whether it is proved irreducible.

        OUTPUT: a :class:`~sage_klein.objects.equations.factors.Factors`, which is a sequence of
        :class:`LinearODE` from left to right, whose product is this equation

        The factors have the same field of constants. Up to the order 5 the search is complete. If
        all singular points are regular it reaches the order 16; see :doc:`factors`.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE("y''' - y'' - x y' + x y = 0")
            sage: ode.factor()
            Factors from left to right:
              y'' - x*y = 0  (irreducible)
              y' - y = 0  (irreducible)
            sage: prod(ode.factor()) == ode
            True
        """
        found = factorization(self._record.operator, self._record.solver.limit)
        equations = [LinearODE(self._record.with_operator(f.operator)) for f in found]
        return as_factors(equations, [f.why_undecided for f in found])

    def __mul__(self, other: LinearODE) -> LinearODE:
        """
        Return the equation whose operator is the product of this equation's with that of ``other``,
        which acts first. Both equations must be homogeneous.
        """
        if not isinstance(other, LinearODE):
            return NotImplemented
        return LinearODE(derived.product(self._record, record_of(other)))

    def lclm(self, other: Element) -> LinearODE:
        """
        Return the least common left multiple of this equation and ``other``: the equation whose
        solutions are the sums of their solutions.

        INPUT:

        - ``other`` -- a :class:`LinearODE` in the same variable, or anything that it reads

        OUTPUT: a homogeneous :class:`LinearODE` without given values, which is a guess if one of
        the two is. Both must be homogeneous, and have rational coefficients.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' + y = 0").lclm(LinearODE("y' = y"))
            Differential equation y''' - y'' + y' - y = 0 in the variable x
        """
        if not isinstance(other, LinearODE):
            other = LinearODE(other, variable=self._record.variable)
        return LinearODE(derived.least_common_multiple(self._record, record_of(other)))

    def symmetric_power(self, k: int) -> LinearODE:
        """
        Return the equation of least order that all products of ``k`` solutions of this one solve.

        INPUT:

        - ``k`` -- a positive integer

        OUTPUT: a homogeneous :class:`LinearODE` without given values, which is a guess if this one
        is. This one must be homogeneous, and have rational coefficients.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' = x y").symmetric_power(2)
            Differential equation y''' - 4*x*y' - 2*y = 0 in the variable x
        """
        return LinearODE(derived.symmetric_power(self._record, k))

    def change_variable(self, map: Element, *, variable: Element = None) -> LinearODE:
        """
        Return the equation whose solutions are ``y(map)``, where y is any solution of this one.

        INPUT:

        - ``map`` -- a formula g, such as ``1/x``, ``t^2`` or ``cos(t)``, or the equation
          ``x == g``; symbolic or as text
        - ``variable`` -- (optional) the new variable or its name. By default it is the old one if
          that occurs in g, and else the name in g that the equation lacks.

        OUTPUT: a :class:`LinearODE` of the same order, which is a guess if this one is. The right
        side is transformed too.

        Initial values are carried through a Moebius map, and boundary values through a linear one.
        With any other map, given values are refused, since their points have no single preimage.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' + y = 0").change_variable(1/x)
            Differential equation x^4*y'' + 2*x^3*y' + y = 0 in the variable x
            sage: LinearODE("(1 - x^2) y'' - x y' + n^2 y = x").change_variable("x = cos(t)")
            Differential equation y'' + n^2*y = cos(t) in the variable t
        """
        changed = derived.with_changed_variable(self._record, map, variable)
        return LinearODE(resting_on(changed, map))

    def conditions(self, *, at: Element = None) -> list[Expression]:
        """
        Return a list of symbolic equations in the parameters, such that the basis
        ``solutions(at=at)`` may fail only for values of the parameters that satisfy one of them.

        INPUT:

        - ``at`` -- (optional) the point of the basis, as for :meth:`solutions`

        OUTPUT: a list of symbolic equations. For values of the parameters that satisfy none of
        them, the solutions are a basis. ``sin(pi*c) == 0`` says that c is an integer, and
        ``1/gamma(c) == 0`` that it is one of 0, -1, -2, ...

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' + a y' + b y = 0").conditions()
            [a^2 - 4*b == 0]
        """
        point = None if at is None else read_finite_point(at, self._record.variable)
        with for_a_user():
            found = self._record.solver.conditions(_basis(self._record, point, None), point)
        return as_user_conditions(found)

    def solve(
        self,
        ics: Element = None,
        *,
        rhs: Element = None,
        series: Element = None,
        at: Element = None,
        max_degree: int | None = None,
    ) -> Expression:
        """
        Return a symbolic expression for the general solution of this equation, or for the solution
        with the initial or boundary values ``ics`` or the first terms ``series``.
        ``rhs`` is a right side. Raise a ``NotFoundError`` if no formula is found.

        INPUT:

        - ``ics`` -- (optional) ``[x0, y(x0), y'(x0), ...]`` or, for the order 2, ``[x0, y(x0), x1,
          y(x1)]``, as for Sage's ``desolve``, or a text such as ``"y(0) = 1, y'(1) = 0"``; by
          default the values that came with the equation. The first point must be ordinary. A
          dictionary such as ``{0: 1, oo: 0}`` serves too. ``y(oo) = 0`` and ``y(-oo) = 0`` are
          limits along the real axis, which remove a constant for each solution that does not decay.
        - ``rhs`` -- (optional) a right side for the equation as it was given, if that had none
        - ``series`` -- (optional) in place of ``ics``, the first terms of the solution at a point,
          which may be singular, as for :meth:`solution`
        - ``at`` -- (optional) the point of ``series``, as for :meth:`solution`
        - ``max_degree`` -- (optional) the largest degree of a pull-back; see :meth:`pullback`

        OUTPUT: a symbolic expression, in which free constants are called ``_K1``, ``_K2`` and so
        on. If no formula is found, a :class:`NotFoundError` is raised; :meth:`solution` needs none.

        With given values the formula holds on the real line up to the nearest singular points of
        the equation and the right side; if no formula is found that does, a warning names the
        interval on which it holds. The general solution holds around 0, or just to its right if 0
        is singular. The one for ``series`` holds near its point, where the bases of its powers are
        positive; :meth:`solution` states the interval.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([1, 0, 1]).solve()
            _K1*cos(x) + _K2*sin(x)
            sage: LinearODE("y'' + y = cos(x)").solve([0, 1, 0])
            1/2*x*sin(x) + cos(x)
            sage: LinearODE("y'' + y = 0 and y(0) = 1").solve()
            _K1*sin(x) + cos(x)
        """
        right, limit = self._record.scaled_right_side(rhs), read_max_degree(max_degree)
        with for_a_user():
            if series is not None or at is not None:
                start, record = self._read_start(ics, series, at, rhs)
                if isinstance(start, list) and record.is_rational and right.is_trivial_zero():
                    return in_user_symbols(solution_with_terms(record.problem, start, limit)[0])
                return solution_with_start(record, start, limit).expression()
            values = self._record.given_values(ics)
            return in_user_symbols(formula_for(self._record.solver, right, values, limit))

    def solution(
        self,
        ics: Element = None,
        *,
        rhs: Element = None,
        series: Element = None,
        at: Element = None,
        max_degree: int | None = None,
    ) -> Solution:
        """
        Return the solution with the initial or boundary values ``ics``, or the first terms
        ``series``, as a ``Solution``: a function that has values, a series and a graph even if no
        formula is found. ``rhs`` is a right side for this equation.

        INPUT:

        - ``ics`` -- (optional) initial or boundary values, as for :meth:`solve`; by default those
          that came with the equation
        - ``rhs`` -- (optional) a right side for the equation as it was given, if that had none
        - ``series`` -- (optional) in place of ``ics``, the first coefficients of the solution's
          power series, or its expansion with powers and logarithms at a regular singular point,
          such as ``x^(1/3)``, ``"log(1 - x) + ..."`` or ``"x^(-1/2) (1 + O(1/x))"``
        - ``at`` -- (optional) the point of ``series``, which may be ``oo``; by default the one that
          its powers, logarithms or O-term show, and else 0
        - ``max_degree`` -- (optional) the largest degree of a pull-back; see :meth:`pullback`

        OUTPUT: a :class:`~sage_klein.objects.equations.solution.Solution`

        A coefficient that the equation leaves free, and that an expansion does not mention, is 0.
        But a list or an O-term must not end before such a coefficient, if its exponent differs from
        a given one by an integer. Powers and logarithms have their principal branches.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 1, 0]); y
            Solution of y'' + (x^3 + 1)*y = 0 with y(0) = 1, y'(0) = 0
            sage: y(1.0), y.series(6)
            (0.503110744539044, 1 - 1/2*x^2 + 1/24*x^4 - 1/20*x^5 + O(x^6))
            sage: LinearODE("x y'' + y' + x y = 0").solution(series=[1])
            bessel_J(0, x)
            sage: LinearODE("x^2 y'' + x y' + (x^2 - 1/9) y = 0").solution(series=x^(1/3))
            2^(1/3)*bessel_J(1/3, x)*gamma(4/3)
              for 0 < x
        """
        limit = read_max_degree(max_degree)
        if series is not None or at is not None:
            start, record = self._read_start(ics, series, at, rhs)
            with for_a_user():
                return solution_with_start(record, start, limit)
        if not (values := self._record.given_values(ics)):
            raise no_start(self._record.order)
        with for_a_user():
            return solution_with_given_values(self._with_right_side(rhs, values), limit)

    def _with_right_side(self, rhs: Element, values: Sequence[GivenValue]) -> EquationRecord:
        """Return this equation with the user's right side, if any, and with these given values."""
        right = self._record.unscaled_right_side(rhs)
        return resting_on(self._record.with_right_side(right, values), rhs)

    def _read_start(
        self, ics: Element, series: Element, at: Element, rhs: Element
    ) -> tuple[FirstTerms, EquationRecord]:
        """Return the user's first terms of a solution, and this equation with its right side."""
        if ics is not None or series is None:
            raise InputError("give either ics or series=; at= is the point of series=")
        record = self._with_right_side(rhs, ())
        return read_start(record, series, at), record

    def series_solutions(self, *, at: Element = 0, terms: int = 6) -> list[Expression]:
        """
        Return Frobenius's basis of solutions at the point ``at``, as a list of symbolic
        expressions: series, perhaps with logarithms, that are cut off after ``terms`` powers. At an
        irregular singular point they are formal solutions, with exponential factors.

        INPUT:

        - ``at`` -- (default: 0) the point, which may be ``oo``
        - ``terms`` -- (default: 6) after how many powers, counted from its first, each series is
          cut off

        OUTPUT: a list of symbolic expressions without order terms. Each starts with some ``x^e
        log(x)^j``, which none of the others has. The list prints and typesets them in rising
        powers, with their order terms. Formal solutions mostly diverge, may proceed in fractional
        or larger steps, and may start alike if their exponential factors differ.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("x y'' + y' + x y = 0").series_solutions(terms=4)
            [1 - 1/4*x^2 + O(x^4), log(x) - 1/4*x^2*log(x) + 1/4*x^2 + O(x^4*log(x))]
            sage: _[0]
            -1/4*x^2 + 1
            sage: LinearODE("y'' = x y").series_solutions(at=oo, terms=2)
            [exp(-2/3*x^(3/2))*x^(-1/4)*(1 - 5/48*x^(-3/2) + O(x^-3)),
             exp(2/3*x^(3/2))*x^(-1/4)*(1 + 5/48*x^(-3/2) + O(x^-3))]
        """
        count = read_positive_count(terms, "terms")
        return SeriesBasis(
            local_series(self._record.operator, _read_point(at, self._record), count)
        )

    def recurrence(self, *, at: Element = 0) -> Expression:
        """
        Return the recurrence for the coefficients of every power series around the point ``at``
        that solves this equation, as a symbolic equation in ``a(n)``, ``a(n + 1)`` and so on.

        INPUT:

        - ``at`` -- (default: 0) the centre of the series

        OUTPUT: a symbolic equation in ``a(n)``, ``a(n + 1)`` and so on. It holds for all integers
        n, if a term with a negative index is 0.

        With a right side the recurrence is still homogeneous, and has a higher order or degree.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE("y'' = x y").recurrence()
            (n + 3)*(n + 2)*a(n + 3) - a(n) == 0
        """
        right, point = (
            self._record.scaled_right_side(),
            read_finite_point(at, self._record.variable),
        )
        operator = local_equation(self._record.operator, right, point).homogeneous
        return in_user_symbols(written_recurrence(operator, names_in(right, operator.variable)))

    def group_name(self) -> str:
        """
        Return the name, such as ``'A5'`` or ``'D3'``, of the projective differential Galois group
        of this equation of order 2 or 3 if that is finite, and else ``'infinite'`` or
        ``'undecided'``.

        OUTPUT: a string. In order 2 a finite group is ``'A4'``, ``'S4'``, ``'A5'``, ``'Dn'`` or
        ``'Cn'`` with a number for n. In order 3 the primitive ones are ``'A5'``, ``'PSL(2,7)'``,
        ``'A6'``, ``'H216'``, ``'H72'`` and ``'F36'``; the others are named by their structure, as
        in ``'S4'``, ``'C2 x C6'``, ``'C7 : C3'`` or ``'C4 . A5'``.

        It is ``'undecided'`` for an imprimitive group that is neither found finite within the
        limits nor proved infinite, and if constants such as pi and e might satisfy a relation. In
        order 3 it may also be so if the constants are not rational numbers. :meth:`reason` says
        which. With parameters it is the group for generic values. A search that reaches
        ``max_search_degree`` raises a :class:`LimitError`.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([-11*x/100, 6*x^2, 4*(x^3 + 1)]).group_name()
            'A5'
            sage: LinearODE.from_function("y^4 + y = x").group_name()
            'S4'
        """
        return groups.group_name(self._record)

    def group_order(self) -> Integer | InfinityElement:
        """
        Return the order of the projective differential Galois group of this equation of order 2 or
        3, which is ``oo`` if it is infinite.

        OUTPUT: an integer or ``oo``. If :meth:`group_name` is ``'undecided'``, a
        ``NotImplementedError`` is raised.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: f = hypergeometric([-1/42, 5/42, 17/42], [1/3, 2/3], x)
            sage: LinearODE.from_function(f).group_order(), LinearODE("y'' = x y").group_order()
            (168, +Infinity)
        """
        return groups.group_order(self._record)

    def reason(self) -> str:
        """
        Return a sentence that says why the projective group of this equation of order 2 or 3 is
        finite, infinite or undecided, and unless it is finite, why the solutions are Liouvillian or
        not. In other orders it gives the reason for the answer of :meth:`is_algebraic`.

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([-x, 0, 1]).reason()
            'it has an irregular point at infinity; it has no Liouvillian solution, as ...'
        """
        return groups.group_reason(self._record)

    def is_liouvillian(self) -> bool:
        """
        Return whether all solutions of this equation of order 2 or 3 are Liouvillian: built from
        rational functions by algebraic extensions, exponentials and integrals.

        OUTPUT: a boolean. Either answer is proved, and :meth:`reason` says how. In order 3 a
        reducible equation may have some Liouvillian solutions and still give ``False``.

        With parameters it is the answer for generic values, and special values may well have
        Liouvillian solutions; :meth:`liouvillian_parameters` finds them.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: [LinearODE([n - x^2, 0, 1]).is_liouvillian() for n in range(4)]
            [False, True, False, True]
        """
        return groups.is_liouvillian(self._record)

    def liouvillian_parameters(self) -> LiouvillianParameters:
        """
        Return the values of the one parameter of this equation of order 2 at which it has
        Liouvillian solutions, and whether that list is proved complete.

        OUTPUT: a :class:`~sage_klein.objects.equations.special_parameters.LiouvillianParameters`,
        which is a sequence of exact algebraic numbers with the real ones first. If all values give
        Liouvillian solutions, it says so, and lists those with a smaller group.

        A parameter that moves the local exponents, as the energy of the harmonic oscillator does,
        may have infinitely many such values, and raises an :class:`InputError`. Coefficients that
        are not rational must become so by a change of variable.

        EXAMPLES:

        Lame's equation for n = 3/2, and a sextic oscillator::

            sage: from sage_klein import LinearODE
            sage: lame = LinearODE("(4x^3 - 3x) y'' + (6x^2 - 3/2) y' = (15x/4 + B) y")
            sage: lame.liouvillian_parameters()
            Values of B with Liouvillian solutions (proved complete):
              B = -3/2  (D2)
              B = 3/2  (D2)
            They are the roots of B^2 - 9/4
            sage: list(LinearODE("y'' + (E + 11x^2 - x^6) y = 0").liouvillian_parameters())
            [-8, 0, 8]
        """
        return liouvillian_parameters(self._record)

    def is_algebraic(self) -> bool:
        """
        Return whether all solutions of this homogeneous equation are algebraic functions. Raise a
        ``NotImplementedError`` if that is undecided.

        OUTPUT: a boolean, which is proved; with parameters it is the answer for generic values

        The solutions are algebraic if the projective group is finite and the Wronskian is
        algebraic. From the order 4 on that is not always decided; :doc:`factors` lists the methods,
        and :meth:`reason` says which one gave the answer.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: ode = LinearODE([1, -2, 1])
            sage: ode.group_name(), ode.is_algebraic()
            ('C1', False)
            sage: LinearODE.from_function("y^5 + y = x").is_algebraic()
            True
        """
        return groups.has_algebraic_basis(self._record)

    def klein_covering(self, *, max_degree: int = MAX_DEGREE) -> RationalMap:
        """
        Return the rational map that pulls a standard hypergeometric equation with a finite group
        back to this equation of order 2 or 3. Raise an error unless the projective group is finite
        and the degree is at most ``max_degree``.

        INPUT:

        - ``max_degree`` -- (optional) a covering of a larger degree is refused

        OUTPUT: in the order 2, a certified :class:`KleinCovering`, over the smallest number field
        that serves. In the order 3, the :meth:`pullback` of a 3F2. Not every equation with a finite
        group is one, so a :class:`NotFoundError` may be raised.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([-11*x/100, 6*x^2, 4*(x^3 + 1)]).klein_covering().factored()
            (-1) * x^-3
            sage: f = hypergeometric([-1/42, 5/42, 17/42], [1/3, 2/3], x^2*(x + 3)/4)
            sage: LinearODE.from_function(f).klein_covering()(x)
            1/4*(x + 3)*x^2
        """
        if self._record.order != 2:
            groups.check_finite(self._record)
            return pfq_pullback_of(self, read_max_degree(max_degree))
        psi = groups.checked_klein_map(self._record, max_degree)
        if self._covering is None:
            self._covering = KleinCovering(self, groups.finite_group_of(self._record).group, psi)
        return self._covering

    def pullback(
        self, *, to: Element = None, max_degree: int | None = None
    ) -> RationalMap | AlgebraicPullback:
        """
        Return a map that is proved to pull a standard equation back to this one: Gauss's, Kummer's,
        Bessel's or Airy's in the order 2, and that of a pFq in higher orders. Raise a
        ``NotFoundError`` if none is found up to the degree ``max_degree``.

        INPUT:

        - ``to`` -- (optional) the equation to pull back: a :class:`HypergeometricEquation`, also
          with symbols, a pFq, or a :class:`LinearODE` that is the equation of one. The map keeps
          its singular points in their own order, and has no gauge transformation. In the order 2
          it is a :class:`~sage_klein.objects.gauss.transformation.Transformation`, and a refusal
          says whether it is proved that there is no map; see :doc:`transformations`.
        - ``max_degree`` -- (optional) the largest degree of the map. For an infinite group in the
          order 2 it bounds the search for a map to Gauss's equation, and is 60 by default.

        OUTPUT: from the order 3 on, a
        :class:`~sage_klein.objects.equations.pfq_pullback.PfqPullback`; see :doc:`pfq_pullbacks`.
        In the order 2, for a finite group, the :class:`KleinCovering`. Else a
        :class:`~sage_klein.objects.equations.pullback.Pullback`, or an
        :class:`~sage_klein.objects.equations.pullback.AlgebraicPullback` if the map has a square
        root. If none is found, a :class:`NotFoundError` is raised.

        The map has the least degree among those tried. A gauge transformation, a larger field and a
        square root are the last resorts. A long search shows its progress, and may be interrupted.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: psi = LinearODE([-x - 3, -3*x^2 - 22*x + 1, -x^3 - 11*x^2 + x]).pullback()
            sage: psi.standard_equation(), psi.degree()
            (Hypergeometric equation H(0, 1/2, 1/3), 12)

        This equation of order 3 has Valentiner's group::

            sage: psi = LinearODE([-77*(x + 2), 6556*x^2 + 19668*x + 7200,
            ....:     1200*(x + 3)*(7*x^2 + 7*x - 6), 1600*x*(x - 1)*(x + 3)^2]).pullback()
            sage: psi.parameters(), psi(x)
            (((-1/60, 11/60, 7/12), (1/2, 3/4)), 1/4*(x + 3)*x^2)

        Lame's equation with g2 = 0, as a pull-back of a given equation::

            sage: from sage_klein import HypergeometricEquation
            sage: lame = LinearODE("4 (x^3 + 1) y'' + 6 x^2 y' = n (n + 1) x y")
            sage: lame.pullback(to=HypergeometricEquation('1/2, 1/3, (2n + 1)/6'))(x)
            x^3 + 1
        """
        if self._record.order == 1:
            raise InputError("pullback() is for the orders from 2 on; solve() takes the order 1")
        if to is not None:
            return pullback_to(self, to, max_degree)
        if self._record.order > 2:
            return pfq_pullback_of(self, read_max_degree(max_degree))
        searches, limit = self._record.searches, read_max_degree(max_degree)
        if isinstance(searches.group, finite_group.FiniteGroup):
            groups.refuse_parameters(self._record, "pullback()")
            return self.klein_covering(max_degree=MAX_DEGREE if limit is None else limit)
        model = groups.pullback_model(self._record, limit)
        return Pullback(self, model) if model.radicand is None else AlgebraicPullback(self, model)

    def minimal_polynomial(self, *, max_size: int = MAX_SIZE) -> Element:
        """
        Return the minimal polynomial, in the variable and F, of a constant multiple F of the first
        of :meth:`solutions`, for an equation whose solutions are algebraic. One that is
        estimated at more than ``max_size`` bytes is refused.

        INPUT:

        - ``max_size`` -- (optional) a polynomial that is estimated at more bytes than this is
          refused

        OUTPUT: a polynomial in the equation's variable and F, which is proved. It is over QQ, or
        over the number field of the solution's map or radicals. In orders other than 2 it is enough
        that the first solution is algebraic. The ``base_ring()`` of the result defines the
        generator alpha of a number field, and ``QQbar(alpha)`` is its value.

        If no formula is found, but :meth:`is_algebraic` has proved that the roots of a polynomial
        span the solutions, F is one of these roots, and solves the equation.

        EXAMPLES::

            sage: from sage_klein import LinearODE
            sage: LinearODE([2/(9*x^2), 0, 1]).minimal_polynomial()
            F^3 - x

        The first solution of Hurwitz's equation has the degree 56::

            sage: hurwitz = LinearODE([57024*x - 40805, 254016*x^2 - 290374*x + 54880,
            ....:     172872*x^3 - 271656*x^2 + 98784*x, 24696*x^2*(x - 1)^2])
            sage: hurwitz.minimal_polynomial().degrees()
            (64, 56)
        """
        return minimal_polynomial_of(self._record, max_size)


def record_of(equation: LinearODE) -> EquationRecord:
    """
    Return the ``EquationRecord`` inside a ``LinearODE``: its coefficients, right side and initial
    or boundary values, with its solver. ``LinearODE(record)`` is the inverse.
    """
    return equation._record


def as_factors(equations: Sequence[LinearODE], undecided_reasons: Sequence[str]) -> Factors:
    """
    Return the factorization of a differential operator into these ``equations``, from left to
    right, as a ``Factors`` object. ``undecided_reasons`` has for each factor a text that says why
    its irreducibility is undecided, or ``""`` if it is proved.
    """
    pairs = zip(equations, undecided_reasons)
    return Factors(
        [EquationFactor(equation, record_of(equation), reason) for equation, reason in pairs]
    )


def as_user_conditions(found: Sequence[Expression]) -> list[Expression]:
    """Return the equations, in the user's symbols, which say that these expressions vanish."""
    # After assume(c, 'integer'), Sage would replace sin(pi*c) by 0.
    return [
        (
            sin(in_user_symbols(f.operands()[0]), hold=True)
            if f.operator() is sin
            else in_user_symbols(f)
        )
        == 0
        for f in found
    ]


def _read_point(point: Element, equation: EquationRecord) -> Expression:
    """Return the user's ``point`` as an exact expression, which may be infinite."""
    exact = read_privately(point, "the point")
    return exact if exact.is_infinity() else read_finite_point(exact, equation.variable)


def _basis(equation: EquationRecord, point: Expression | None, max_degree: int | None) -> Basis:
    """
    Return a ``Basis`` of formulas for the solutions of a homogeneous equation, valid at or just
    right of ``point``, or raise a ``NotFoundError``. For ``None`` it comes from Klein's covering if
    the equation is over QQ and has one, and else holds just right of 0. ``max_degree`` bounds the
    degree of pull-backs.
    """
    limit = read_max_degree(max_degree)
    if point is None and groups.has_covering(equation) and equation.operator.field is QQ:
        return groups.basis_from_covering(equation, limit)
    return equation.solver.usual_basis(point, limit)
