"""The result of ``LinearSystem.solution``: one function for each unknown."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence

from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.symbolic.ring import SR

from ...algebra.rings import Element
from ...dfinite.values.system import DerivativeTerm
from ...ode.systems.solved_system import SolvedSystem
from ...ode.systems.unknown_function import UnknownFunction
from ...reading.given_values import read_substitution
from ...reading.systems import read_unknown_index
from ...symbolic.symbols import name_of
from ...writing.systems import (
    typeset_system,
    written_equations,
    written_system_values,
    written_term,
)
from ..base import Encode, State, Stored
from ..equations.coupled_state import solved_state
from ..equations.solution import Solution
from ..equations.unknown_solution import UnknownSolution


class SystemSolution(Stored):
    """
    One solution of a system, as :meth:`LinearSystem.solution` returns it: a sequence with a
    :class:`~sage_klein.objects.equations.solution.Solution` for each unknown.

    ``Y[0]`` or ``Y['x']`` is one function, with its formula, domain, series and values. The methods
    here give vectors. It prints as its formulas, or else as its system and given values.

    EXAMPLES::

        sage: from sage_klein import LinearSystem
        sage: Y = LinearSystem("x' = -y, y' = x").solution([0, [1, 0]]); Y
        x = cos(t)
        y = sin(t)
        sage: Y(1.0), Y['y'].series(4)
        ((0.540302305868140, 0.841470984807897), t - 1/6*t^3 + O(t^4))
    """

    def __init__(self, solved: SolvedSystem) -> None:
        """Build the functions of a solution. Nothing is solved until one of them is asked."""
        self._solved, self._equations = solved, solved.equations
        terms = (DerivativeTerm(u, 0) for u in range(len(self._equations.unknowns)))
        self._functions = tuple(UnknownSolution(UnknownFunction(solved, term)) for term in terms)

    def _state(self, encode: Encode) -> State:
        """Return the dictionary as which this solution is stored."""
        return solved_state("system_solution", self._solved)

    def _key(self) -> Hashable:
        """Return the functions, by which solutions are compared."""
        return self._functions

    def __len__(self) -> int:
        """Return the number of unknowns."""
        return len(self._functions)

    def __iter__(self) -> Iterator[Solution]:
        """Return an iterator over the functions, in the order of the unknowns."""
        return iter(self._functions)

    def __getitem__(self, unknown: Element) -> Element:
        """Return the function for an unknown, given by its index or its name; or a slice."""
        if isinstance(unknown, (slice, int, Integer)):
            return self._functions[unknown]
        return self._functions[read_unknown_index(unknown, self._equations)]

    def _names(self, in_latex: bool) -> list[str]:
        """Return the names of the unknowns, plain or in LaTeX."""
        terms = (DerivativeTerm(u, 0) for u in range(len(self)))
        return [written_term(self._equations, term, in_latex) for term in terms]

    def _has_formulas(self) -> bool:
        """Return whether a formula is found for each unknown."""
        return all(function._has_formula() for function in self._functions)

    def _taken_names(self) -> set[str]:
        """Return the names that the system uses, which no abbreviation in a formula may have."""
        equations = self._equations
        return {*equations.unknowns, *equations.parameters, name_of(equations.variable)}

    def _repr_(self) -> str:
        """Return the text as which this solution is printed."""
        if self._has_formulas():
            texts = (y._statement().written(taken=self._taken_names()) for y in self)
            return "\n".join(f"{name} = {text}" for name, text in zip(self._names(False), texts))
        values = ", ".join(written_system_values(self._equations))
        return "\n  ".join(["Solution of", *written_equations(self._equations), f"with {values}"])

    def _latex_(self) -> str:
        """Return this solution in LaTeX."""
        if not self._has_formulas():
            return typeset_system(self._equations)
        x = latex(self._equations.variable)
        texts = (y._statement().typeset(taken=self._taken_names()) for y in self)
        rows = (f"{name}({x}) &= {text}" for name, text in zip(self._names(True), texts))
        return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"

    def _vector_(self, ring: Element = None) -> Element:
        """Return the formulas of this solution, for ``vector(Y)``."""
        return self.expression() if ring is None else self.expression().change_ring(ring)

    def expression(self) -> Element:
        """
        Return the formulas for all unknowns, or raise a ``NotFoundError`` that says why there are
        none.

        OUTPUT: a vector of symbolic expressions, which does not carry their domains

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem([[1, 1], [0, 1]]).solution([0, [0, 1]]).expression()
            (x*e^x, e^x)
        """
        return vector(SR, [function.expression() for function in self])

    def __call__(
        self,
        point: Element = None,
        /,
        *,
        path: Sequence[Element] = (),
        digits: int | None = None,
        **parameters: Element,
    ) -> Element:
        """
        Return the vector of the numerical values of all unknowns at a point.

        INPUT:

        - ``point`` -- a real or complex number: exact, a float, an interval or a ball; or ``oo``
        - ``path`` -- (optional) a list of the vertices of a polygonal path to the point
        - ``digits`` -- (optional) the number of digits, for an exact point
        - further keywords give values to the parameters

        OUTPUT: a vector of floats, all of whose digits are right; or of balls or intervals if the
        point is one. At a singular point the entries are limits.

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("u' = v, v' = -x^3 u - u").solution([0, [1, 0]])(3, digits=20)
            (0.25961470003162959072, -1.6199858005345974363)
        """
        if point is None:
            point = parameters.pop(name_of(self._equations.variable), None)
        own = self.subs(parameters) if parameters else self
        values = [function(point, path=path, digits=digits) for function in own]
        if any(isinstance(value, Solution) for value in values):
            raise TypeError("give a number; one unknown, as Y[0], can be composed with a function")
        return vector(values)

    def subs(
        self, values: Mapping[Element, Element] | None = None, /, **named: Element
    ) -> SystemSolution:
        """
        Return the solution for given values of the parameters. The system is solved anew for them.

        INPUT:

        - ``values`` -- (optional) a dictionary from parameters, or their names, to values
        - keywords give values too

        OUTPUT: a :class:`SystemSolution`, which is right also where the generic formulas fail

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x' = -a x, y' = a x - b y").solution([0, [1, 0]]).subs(a=1, b=1)
            x = e^(-t)
            y = t*e^(-t)
        """
        equations = self._equations
        replaced = read_substitution(values, named, equations.parameters, equations.variable)
        return SystemSolution(self._solved.specialised(replaced))

    def plot(self, *arguments: Element, **options: Element) -> Element:
        """
        Return the graphs of all unknowns on the real line, each in its own colour and with its
        name.

        INPUT: the range and the options, as for Sage's ``plot``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_klein import LinearSystem
            sage: LinearSystem("x' = -y, y' = x").solution([0, [1, 0]]).plot((0, 6))
            Graphics object consisting of 2 graphics primitives
        """
        from sage.plot.colors import rainbow  # slow to import

        styles = (
            {"color": colour, "legend_label": f"${name}$", **options}
            for colour, name in zip(rainbow(len(self)), self._names(True))
        )
        first, *others = (y.plot(*arguments, **style) for y, style in zip(self, styles))
        graphs = sum(others, first)
        graphs.set_legend_options(font_weight="normal")  # Matplotlib warns of Sage's default.
        return graphs
