"""The public class for systems of linear differential equations. It reads input and delegates."""

from __future__ import annotations

from collections.abc import Hashable

from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...errors import InputError, brief
from ...ode.basis import for_a_user
from ...ode.finite import group as finite_group
from ...ode.systems.equations import CoupledEquations
from ...ode.systems.first_order import first_order_system
from ...ode.systems.problem import SystemProblem
from ...ode.systems.solved_system import SolvedSystem
from ...ode.systems.solver import SystemSolver
from ...ode.systems.uncoupling import equation_of_form
from ...reading.given_values import read_finite_point
from ...reading.numbers import read_count, read_max_degree
from ...reading.systems import read_system, read_system_values, read_unknown_index
from ...symbolic.simplify.collecting import collected
from ...symbolic.symbols import in_user_symbols
from ...symbolic.workarounds.garbage import collecting_afterwards
from ...writing.systems import typeset_system, written_equations, written_system_values
from ..base import Encode, State, Stored
from ..equations.coupled_state import system_key, system_state
from ..equations.ode import LinearODE, as_user_conditions
from ..equations.unknown_formula import bare_formulas
from ..equations.unknown_solution import record_of_scalar
from .solution import SystemSolution


class LinearSystem(Stored):
    """
    A system of linear differential equations, such as ``Y' = A Y + b``.

    INPUT:

    - ``system`` -- a square matrix A or the list of its rows; or coupled equations of any order, as
      a list of symbolic equations or as text, which may come with initial or boundary values
    - ``second`` -- (optional) after a matrix, the vector b; after equations, the list of their
      unknown functions, as for ``desolve_system``
    - ``rhs``, ``unknowns`` -- (optional) the same two by name. The unknowns of a matrix are called
      y1, y2, ... by default.
    - ``variable`` -- (optional) the independent variable or its name
    - ``max_search_degree``, ``max_order`` -- (optional) limits, as for :class:`LinearODE`

    OUTPUT: the system. Nothing is solved until a method asks for it.

    EXAMPLES:

    :meth:`solve` returns a vector of formulas, and :meth:`solutions` a basis::

        sage: from sage_klein import LinearSystem
        sage: system = LinearSystem("x' = y, y' = -x + t"); system
        System of differential equations in the variable t:
          x' = y
          y' = -x + t
        sage: system.solve("x(0) = 1, y(0) = 1")
        (t + cos(t), -sin(t) + 1)
        sage: LinearSystem(matrix([[0, 1], [x, 0]])).solutions()
        [(airy_ai(x), airy_ai_prime(x)), (airy_bi(x), airy_bi_prime(x))]

    :meth:`solution` returns functions with values, series and graphs, even without formulas::

        sage: Y = LinearSystem(matrix([[x, 1], [x^3, 0]])).solution([0, [1, 0]])
        sage: Y(1.0), Y[0].series(4)
        ((1.72301426262373, 0.358955878215588), 1 + 1/2*x^2 + O(x^4))

    Coefficients may have constants and symbolic parameters, and right sides steps, impulses and
    arbitrary functions, as for a :class:`LinearODE`.
    """

    def __init__(
        self,
        system: Element,
        second: Element = None,
        /,
        *,
        rhs: Element = None,
        unknowns: Element = None,
        variable: Element = None,
        max_search_degree: int = finite_group.MAX_SEARCH_DEGREE,
        max_order: int = finite_group.MAX_ORDER,
    ) -> None:
        """
        Read a system, and write it as one of the order 1. Raise an ``InputError`` if it is not
        linear, or does not determine its unknowns. ``CoupledEquations`` are taken as they are.
        """
        if isinstance(system, LinearSystem):
            raise InputError("this is a LinearSystem already; give a matrix or equations")
        if not isinstance(system, CoupledEquations):
            system = read_system(system, second, rhs=rhs, unknowns=unknowns, variable=variable)
        limits = (
            read_count(max_search_degree, "max_search_degree"),
            read_count(max_order, "max_order"),
        )
        self._equations: CoupledEquations = system
        with collecting_afterwards():
            self._system = first_order_system(system)
        self._solver = SystemSolver(self._system, limits)

    def _state(self, encode: Encode) -> State:
        """Return the dictionary as which this system is stored."""
        return system_state(self._equations, self._solver.limits)

    def _key(self) -> Hashable:
        """Return the value by which systems are compared and hashed."""
        return system_key(self._equations)

    def _repr_(self) -> str:
        """Return the text as which this system is printed."""
        title = f"System of differential equations in the variable {self._equations.variable}:"
        values = ", ".join(written_system_values(self._equations))
        lines = [title, *written_equations(self._equations), values and f"with {values}"]
        return "\n  ".join(filter(None, lines))

    def _latex_(self) -> str:
        """Return this system in LaTeX."""
        return typeset_system(self._equations)

    def order(self) -> Integer:
        """
        Return the order of this system, which is the number of constants in its general solution.

        OUTPUT: a positive integer

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x'' = y, y' = x").order()
            3
        """
        return Integer(self._system.size)

    def variable(self) -> Expression:
        """
        Return the independent variable of this system.

        OUTPUT: a symbolic variable

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x' = a y, y' = x").variable()
            t
        """
        return in_user_symbols(self._equations.variable)

    def unknowns(self) -> list[str]:
        """
        Return the names of the unknown functions, in the order in which vectors have them.

        OUTPUT: a list of strings

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("v' = -u, u' = v").unknowns()
            ['v', 'u']
        """
        return list(self._equations.unknowns)

    def equation(self, unknown: Element) -> LinearODE:
        """
        Return the scalar equation of least order that one unknown satisfies in every solution.

        INPUT:

        - ``unknown`` -- the unknown function, its name, or its index from 0

        OUTPUT: a :class:`LinearODE` with its right side, but without given values. Its order may be
        less than that of the system, and it may have apparent singular points.

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: system = LinearSystem("x' = y, y' = t x, z' = x + 1")
            sage: system.equation('y')
            Differential equation t*y'' - y' - t^2*y = 0 in the variable t
            sage: system.equation('z').order()
            3
        """
        index, system = read_unknown_index(unknown, self._equations), self._system
        form = system.unknowns[index]
        if all(map(system.field.is_zero, form.row)):
            raise InputError(
                f"{self._equations.unknowns[index]} is {brief(form.offset)} in every solution, and "
                "needs no differential equation"
            )
        with collecting_afterwards():
            return LinearODE(record_of_scalar(*equation_of_form(system, form, self._solver.limits)))

    def _point(self, at: Element) -> Expression | None:
        """Return the user's point for a basis as an exact expression, or ``None`` for none."""
        return None if at is None else read_finite_point(at, self._equations.variable)

    def solutions(self, *, at: Element = None, max_degree: int | None = None) -> list[Element]:
        """
        Return a basis of solutions of the homogeneous system near the point ``at``, as a list of
        vectors of formulas. Raise a ``NotFoundError`` if none is found.

        INPUT:

        - ``at`` -- (optional) a point, as for :meth:`LinearODE.solutions`; by default the basis
          holds just to the right of 0
        - ``max_degree`` -- (optional) the largest degree of a pull-back

        OUTPUT: a list of vectors of symbolic expressions, each with an entry for each unknown. For
        a real constant matrix they are real.

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem([[1, -2], [2, 1]]).solutions()
            [(cos(2*x)*e^x, e^x*sin(2*x)), (e^x*sin(2*x), -cos(2*x)*e^x)]
        """
        field, x = self._system.field, self._equations.variable
        with for_a_user():
            basis = self._solver.basis(self._point(at), read_max_degree(max_degree))
        return [
            _as_vector(
                [collected(field.formula_sum(f.row, state), x) for f in self._system.unknowns]
            )
            for state in basis
        ]

    def conditions(self, *, at: Element = None) -> list[Expression]:
        """
        Return equations in the parameters, such that ``solutions(at=at)`` may fail to be a basis
        only for values that satisfy one of them.

        INPUT:

        - ``at`` -- (optional) the point of the basis, as for :meth:`solutions`

        OUTPUT: a list of symbolic equations, as from :meth:`LinearODE.conditions`

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x' = -a x, y' = x - b y").conditions()
            [a - b == 0]
        """
        with for_a_user():
            return as_user_conditions(self._solver.conditions(self._point(at)))

    def _solved(self, ics: Element, max_degree: int | None) -> SolvedSystem:
        """Return this system with the user's values, by default those that came with it."""
        equations = self._equations
        if ics is not None:
            equations = equations._replace(values=read_system_values(ics, equations))
        problem = SystemProblem(self._system, equations.values)
        return SolvedSystem(equations, problem, self._solver, read_max_degree(max_degree))

    def solve(self, ics: Element = None, *, max_degree: int | None = None) -> Element:
        """
        Return a vector of formulas for the general solution of this system, or for the solution
        with the values ``ics``. Raise a ``NotFoundError`` if none is found.

        INPUT:

        - ``ics`` -- (optional) ``[x0, [values]]``, with the values of each unknown and of its lower
          derivatives in turn; or a text such as ``"x(0) = 1, y(1) = 0"``. By default they are those
          that came with the system. At a regular singular point they single out a power series.
        - ``max_degree`` -- (optional) the largest degree of a pull-back

        OUTPUT: a vector of symbolic expressions, one for each unknown, in which free constants are
        called ``_K1``, ``_K2`` and so on. They hold where those of :meth:`LinearODE.solve` do.

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x' = x + y, y' = y").solve()
            (_K2*t*e^t + _K1*e^t, _K2*e^t)
            sage: LinearSystem("K' = (E - (1 - m) K)/(2m (1 - m)), E' = (E - K)/(2m)").solve(
            ....:     "K(0) = E(0) = pi/2")
            (elliptic_kc(m), elliptic_ec(m))
        """
        with for_a_user():
            return _as_vector(bare_formulas(self._solved(ics, max_degree)))

    def solution(self, ics: Element = None, *, max_degree: int | None = None) -> SystemSolution:
        """
        Return the solution with the values ``ics`` as a vector of functions, which have values,
        series and graphs even if no formulas are found.

        INPUT:

        - ``ics`` -- (optional) initial or boundary values, as for :meth:`solve`
        - ``max_degree`` -- (optional) the largest degree of a pull-back

        OUTPUT: a :class:`~sage_klein.objects.systems.solution.SystemSolution`, which is a sequence
        with a :class:`~sage_klein.objects.equations.solution.Solution` for each unknown

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: x, y = LinearSystem("t x' = y, y' = t x + y/t").solution([1, [1, 0]])
            sage: x(2, digits=20)
            1.5430806348152437785
        """
        with for_a_user():
            solved = self._solved(ics, max_degree)
            solved.check_is_single()
        return SystemSolution(solved)


def _as_vector(formulas: list[Expression]) -> Element:
    """Return formulas as a vector in the user's symbols."""
    return vector(SR, list(map(in_user_symbols, formulas)))


def equations_of(system: LinearSystem) -> CoupledEquations:
    """Return the equations of a system as they were read, with their given values."""
    return system._equations
