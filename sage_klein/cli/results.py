"""The results that ``--show`` can ask of an equation or a 2F1."""

from __future__ import annotations

import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ..algebra.rings import Element
from ..errors import InputError, NotFoundError, without_advice
from ..objects.decision import is_algebraic
from ..objects.equations.groups import has_covering
from ..objects.equations.ode import LinearODE, record_of
from ..objects.equations.record import EquationRecord
from ..objects.equations.solution import Solution
from ..objects.gauss.covering import KleinCovering
from ..objects.gauss.equation import HypergeometricEquation
from ..objects.gauss.function import Algebraic2F1, algebraic_function_of, argument_at
from ..objects.klein import klein_covering
from ..objects.rational_map import RationalMap
from ..reading.hypergeometric import hypergeometric_parts
from ..reading.numbers import read_point, read_rational, unpacked_arguments
from ..reading.terms import read_terms
from ..reading.text.equations.derivatives import has_derivative
from ..symbolic.constants.named_constants import for_generic_values
from .arguments import given_limits, implied_result


class ResultWithRemark(NamedTuple):
    """A result with a line that says where it holds or what it is."""

    result: Element
    remark: str


class Request:
    """
    The options of one command, with the equation, the function or the solution that they describe.
    """

    def __init__(self, options: Namespace) -> None:
        """
        Keep the parsed ``options`` of a command, and note their limits and whether the input is a
        general equation, from ``--ode`` or ``--sequence``, rather than Gauss's.
        """
        self.options, self.is_general = options, bool(options.ode or options.sequence)
        self.limit = given_limits(options, "max_degree")
        self.size_limit = given_limits(options, "max_size")

    def wanted(self) -> str:
        """
        Return the name of the result that the options ask for or imply. By default it is
        ``"covering"``; but ``"solve"`` for an equation that came without a flag, has given values,
        or has no Klein covering.
        """
        implied = implied_result(self.options)
        if implied == "solutions" and self.record.read.values:
            implied = "value"
        if name := self.options.show or implied:
            return str(name)
        if not self.is_general:
            return "covering"
        if self.options.is_bare_equation:
            return "solve"
        return "covering" if has_covering(self.record) and not self.record.read.values else "solve"

    @cached_property
    def terms(self) -> list[Element]:
        """Return the terms of the sequence on the command line, in a file or on standard input."""
        text = " ".join(self.options.sequence)
        return read_terms(sys.stdin if text.strip() == "-" else text)

    def hypergeometric(self) -> HypergeometricEquation:
        """
        Return Gauss's equation that the options describe. Raise an ``InputError`` if the input is
        ``--ode`` or ``--sequence``.
        """
        if self.is_general:
            raise InputError(f"--show {self.options.show} is not for --ode or --sequence")
        if self.options.parameters:
            return HypergeometricEquation.from_parameters(*self.options.parameters)
        return HypergeometricEquation(*self.options.question)

    @cached_property
    def ode(self) -> LinearODE:
        """
        Return the ``LinearODE`` that the options describe: a given one, Gauss's, or one that is
        guessed from a sequence.
        """
        options = self.options
        limits = given_limits(options, "max_search_degree", "max_order")
        if options.sequence:
            guessed = LinearODE.guess(self.terms, variable=options.variable or "x")
            return LinearODE(guessed, **limits)
        given = options.ode or self.hypergeometric()
        if options.ode and (len(given) == 1 or has_derivative(" ".join(given))):
            given = " ".join(given)
        return LinearODE(given, variable=options.variable, **limits)

    @property
    def record(self) -> EquationRecord:
        """
        Return the ``EquationRecord``, with the coefficients, the given values and the solver, of
        the differential equation on the command line.
        """
        return record_of(self.ode)

    def first_terms(self) -> Element:
        """
        Return the first coefficients of the power series that single out a solution: the text after
        ``--series``, or the list of the sequence's terms unless ``--ics`` is given; else ``None``.
        """
        options = self.options
        return options.series or (self.terms if options.sequence and not options.ics else None)

    def is_about_equation(self) -> bool:
        """
        Return whether a requested value or series is that of a solution of an equation, and not
        that of a 2F1. Raise an ``InputError`` if it is and ``--argument`` is given.
        """
        is_solution = bool(self.is_general or self.options.ics or self.options.series)
        if is_solution and self.options.argument:
            raise InputError("--argument is for a 2F1, and not for the solution of an equation")
        return is_solution

    def solution(self) -> Solution:
        """
        Return the ``Solution`` that the command line singles out, by initial or boundary values or
        by the first terms of its series. Raise an ``InputError`` if it gives neither.
        """
        ics, terms = self.options.ics, self.first_terms()
        if not (terms or self.record.given_values(ics)):
            raise InputError("single a solution out, with --ics or --series")
        return self.ode.solution(ics, series=terms, at=self.options.start, **self.limit)

    def point(self) -> str:
        """
        Return the text of the point ``--at`` for a value; raise an ``InputError`` if there is none.
        """
        if self.options.at is None:
            raise InputError(f"--show {self.wanted()} needs a point, as in --at 1/3")
        return str(self.options.at)

    def value_of(self, solution: Solution) -> Element:
        """
        Return the value of a solution or a generating function at the point ``--at``, along
        ``--path`` and with ``--digits``.
        """
        return solution(self.point(), path=self.path(), digits=self.options.digits)

    def path(self) -> list[Element]:
        """Return the list of the vertices after ``--path``, which may be empty."""
        return list(unpacked_arguments([self.options.path])) if self.options.path else []

    def given_terms(self) -> dict[str, int]:
        """Return ``--terms`` as a keyword argument, or nothing if it is not given."""
        return given_limits(self.options, "terms")

    def expansion_of(self, solution: Solution) -> Element:
        """Return the expansion of a solution or a generating function at the point ``--at``."""
        at, digits = self.options.at, self.options.digits
        return solution.expansion(at, digits=digits, path=self.path(), **self.given_terms())

    def asymptotics_of(self, solution: Solution) -> Element:
        """Return the asymptotics of the terms of a solution or a generating function."""
        return solution.asymptotics(digits=self.options.digits, **self.given_terms())

    def term_of(self, solution: Solution) -> Element:
        """Return the term ``--index`` of a solution or a generating function, or its residue."""
        index, modulus = self.options.index, self.options.modulus
        if index is None:
            raise InputError("--show term needs an index, as in --index 1000")
        modulus = None if modulus is None else read_rational(modulus, "the modulus")
        return solution.term(read_rational(index, "the index"), modulus=modulus)

    def series_order(self) -> int:
        """Return the number of terms of a series that ``--terms`` asks for, by default 10."""
        return 10 if self.options.terms is None else int(self.options.terms)

    def pasted(self) -> str | None:
        """
        Return the text of the hypergeometric function that was given in place of three exponent
        differences, or ``None`` if there is none.
        """
        words = self.options.question
        return words[0] if len(words) == 1 and hypergeometric_parts(words[0]) is not None else None

    def function(self) -> Algebraic2F1:
        """Return the ``Algebraic2F1`` that the options describe."""
        options = self.options
        given = self.pasted() or self.hypergeometric().parameters()
        return Algebraic2F1(given, argument=options.argument, **self.size_limit)

    def covering(self) -> KleinCovering:
        """Return Klein's covering for the equation that the options describe."""
        equation = self.ode if self.is_general else self.hypergeometric()
        return klein_covering(
            equation, algorithm=self.options.algorithm or "invariants", **self.limit
        )

    def belyi_map(self) -> RationalMap:
        """Return the map whose monodromy is wanted: a pull-back, or Klein's covering for Gauss."""
        psi = self.ode.pullback(**self.limit) if self.is_general else self.covering()
        if not isinstance(psi, RationalMap):
            raise InputError(
                "the pull-back has a square root; --show monodromy is for rational maps"
            )
        return psi


def _steps(request: Request) -> Element:
    """Return the steps of Vidunas's algorithm for Gauss's equation on the command line."""
    request.hypergeometric()  # This refuses any other equation.
    return request.covering().steps(**request.limit)


def _group(request: Request) -> ResultWithRemark:
    """
    Return the pair of the name of the projective group of the equation on the command line, and a
    remark that gives the reason.
    """
    ode = request.ode
    return ResultWithRemark(ode.group_name(), ode.reason())


def _algebraic(request: Request) -> bool | ResultWithRemark:
    """
    Return whether the request's hypergeometric function is algebraic, or all solutions of its
    equation are; with a remark if that is for generic parameters.
    """
    if request.is_general:
        answer, parameters = request.ode.is_algebraic(), request.record.solver.parameters
        return ResultWithRemark(answer, for_generic_values(parameters)) if parameters else answer
    return bool(is_algebraic(request.pasted() or request.hypergeometric().parameters()))


def _polynomial(request: Request) -> Element:
    """
    Return the minimal polynomial of the 2F1 on the command line; or, for ``--ode`` or
    ``--sequence``, that of one solution of the equation.
    """
    if not request.is_general:
        return request.function().minimal_polynomial(request.options.at)
    if request.options.at or request.options.argument:
        raise InputError("--at and --argument are not for --ode")
    return request.ode.minimal_polynomial(**request.size_limit)


def _value(request: Request) -> Element:
    """
    Return the value at the point ``--at`` for the command line in ``request``. For a solution of an
    equation it is a float. For an algebraic 2F1 it is the pair of the value's minimal polynomial
    and a remark with its first 30 digits.
    """
    text = request.point()
    if request.is_about_equation():
        return request.value_of(request.solution())
    function, point = request.function(), read_point(text)
    value, argument = function(point), argument_at(function.argument(), point)
    polynomial = algebraic_function_of(function).value_polynomial(argument)
    return ResultWithRemark(polynomial, f"the value is its root {value.n(digits=30)}")


def _radicals(request: Request) -> ResultWithRemark:
    """
    Return the pair of a formula in radicals for the 2F1 on the command line, and a remark that says
    where it holds.
    """
    function = request.function()
    domain = str(function.radicals_domain(request.options.at))
    return ResultWithRemark(function.radicals(request.options.at), f"it holds for a{domain[1:]}")


def _transformation(request: Request) -> ResultWithRemark:
    """
    Return the pair of the symbolic equation that writes the 2F1 on the command line through Klein's
    covering, and a remark that says on which interval it holds.
    """
    function = request.function()
    lower, upper = function.klein_interval()
    return ResultWithRemark(
        function.klein_transformation(), f"it holds between {lower} and {upper}"
    )


def _liouvillian(request: Request) -> ResultWithRemark:
    """
    Return the pair of whether the equation on the command line has Liouvillian solutions, and a
    remark that gives the reason.
    """
    return ResultWithRemark(request.ode.is_liouvillian(), request.ode.reason())


def _with_conditions(
    result: Element, request: Request, at: Element, others: Sequence[str] = ()
) -> Element:
    """
    Return the pair of ``result`` and a text of remarks: the lines ``others``, and one on the values
    of parameters for which the basis of solutions at the point ``at`` may fail, for the equation on
    the command line. If there is no remark, return the bare result.
    """
    conditions = ", or ".join(map(str, request.ode.conditions(at=at)))
    remarks = [*others, f"the basis may fail where {conditions}"] if conditions else others
    return ResultWithRemark(result, "\n".join(remarks)) if remarks else result


def _solutions(request: Request) -> Element:
    """
    Return a list of formulas for a basis of solutions of the equation on the command line. If it
    may fail for some values of parameters, it is paired with a remark on them.
    """
    at = request.options.at
    return _with_conditions(
        request.ode.solutions(at=at, max_degree=request.limit.get("max_degree")), request, at
    )


def _solve(request: Request) -> Element:
    """
    Return a formula for the solution of the equation on the command line, which is the general one
    unless values or first terms are given. It is paired with a remark if there are warnings or
    conditions on parameters. Raise a ``NotFoundError`` if none is found.
    """
    options = request.options
    ode, series = request.ode, request.first_terms()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            solution = ode.solve(options.ics, series=series, at=options.start, **request.limit)
        except NotFoundError as refusal:
            if not (reason := without_advice(refusal)):
                raise
            advice = "For a value or a series of a solution, give --ics with --at or --terms"
            raise NotFoundError(f"{reason}. {advice}") from None
    values = request.record.given_values(options.ics)
    at = (options.start or 0) if series else values[0].point if values else None
    intervals = [str(w.message) for w in caught if w.category is UserWarning]
    return _with_conditions(solution, request, at, intervals)


def _series(request: Request) -> Element:
    """
    Return the power series of the request's 2F1 or solution; if no solution is singled out,
    Frobenius's basis of its equation.
    """
    options = request.options
    count = request.series_order()
    is_equation = request.is_about_equation()
    if is_equation and not (request.first_terms() or request.record.given_values(options.ics)):
        return request.ode.series_solutions(at=options.at or 0, terms=count)
    if options.at is not None:
        raise InputError("--at does not go with this series, which is at its own first point")
    return (request.solution() if is_equation else request.function()).series(count)


def _connection(request: Request) -> Element:
    """Return the connection matrix of the request's equation from ``--start`` to ``--at``."""
    start, digits = request.options.start or 0, request.options.digits
    return request.ode.connection_matrix(start, request.point(), path=request.path(), digits=digits)


def _monodromy_matrices(request: Request) -> ResultWithRemark:
    """
    Return the pair of the list of the singular points of the request's equation, each followed by
    its matrix, and a remark on their order.
    """
    options = request.options
    matrices = request.ode.monodromy_matrices(digits=options.digits, base=options.start)
    entries = [entry for pair in matrices.items() for entry in pair]
    return ResultWithRemark(entries, "in this order the product of the matrices is 1")


def _one_solution(request: Request) -> Solution:
    """Return the solution that the command line singles out; for Gauss's equation, its 2F1."""
    return request.solution() if request.is_about_equation() else request.ode.solution(series=[1])


def _only_for_sequence(request: Request) -> Element:
    """Raise the error that the result asked for is one of a sequence, which was not given."""
    raise InputError(f"--show {request.options.show} is for a sequence")


RESULTS: dict[str, Callable[[Request], Element]] = {
    "covering": Request.covering,
    "group": _group,
    "steps": _steps,
    "monodromy": lambda r: [s.cycle_string() for s in r.belyi_map().monodromy(**r.limit)],
    "schwarz-map": lambda r: r.hypergeometric().schwarz_map(**r.limit),
    "dual": lambda r: r.hypergeometric().dual_covering(**r.limit),
    "solutions": _solutions,
    "solve": _solve,
    "solution": Request.solution,
    "equations": lambda r: r.ode,
    "recurrence": lambda r: r.ode.recurrence(at=r.options.at or 0),
    "factors": lambda r: r.ode.factor(),
    "liouvillian": _liouvillian,
    "liouvillian-parameters": lambda r: r.ode.liouvillian_parameters(),
    "pullback": lambda r: r.ode.pullback(**r.limit),
    "transformations": lambda r: r.hypergeometric().transformations(**r.limit),
    "algebraic": _algebraic,
    "polynomial": _polynomial,
    "degree": lambda r: r.function().degree(r.options.at),
    "value": _value,
    "radicals": _radicals,
    "transformation": _transformation,
    "darboux": lambda r: r.function().darboux_evaluation(),
    "series": _series,
    "expansion": lambda r: r.expansion_of(_one_solution(r)),
    "connection": _connection,
    "monodromy-matrices": _monodromy_matrices,
    "asymptotics": lambda r: r.asymptotics_of(_one_solution(r)),
    "term": lambda r: r.term_of(_one_solution(r)),
    "term-formula": _only_for_sequence,
    "certificate": _only_for_sequence,
}
