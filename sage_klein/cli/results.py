"""What ``--show`` can ask of an equation or a function."""

from __future__ import annotations

import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ..algebra.rings import Element
from ..errors import InputError
from ..objects.covering import KleinCovering
from ..objects.decision import is_algebraic
from ..objects.equation import HypergeometricEquation
from ..objects.function import Algebraic2F1
from ..objects.klein import klein_covering
from ..objects.ode import LinearODE
from ..reading.hypergeometric import hypergeometric_parts
from ..reading.numbers import read_point, read_text


class Remarked(NamedTuple):
    """A result with a line that says where it holds or what it is."""

    result: Element
    remark: str


class Request:
    """The objects that the options describe."""

    def __init__(self, options: Namespace) -> None:
        self.options, self.is_general = options, bool(options.ode or options.sequence)
        self.limit = {} if options.max_degree is None else {"max_degree": options.max_degree}

    def hypergeometric(self) -> HypergeometricEquation:
        """The hypergeometric equation."""
        if self.is_general:
            raise InputError(f"--show {self.options.show} is not for --ode or --sequence")
        if self.options.parameters:
            return HypergeometricEquation.from_parameters(*self.options.parameters)
        return HypergeometricEquation(*self.options.exponents)

    @cached_property
    def ode(self) -> LinearODE:
        """The equation, of any kind."""
        options = self.options
        if options.sequence:
            guessed = LinearODE.guess(" ".join(options.sequence), variable=options.variable or "x")
            return LinearODE(
                guessed, max_search_degree=options.max_search_degree, max_order=options.max_order
            )
        given = options.ode or self.hypergeometric()
        if options.ode and len(options.ode) == 1:
            given = options.ode[0]
        return LinearODE(
            given,
            variable=options.variable,
            max_search_degree=options.max_search_degree,
            max_order=options.max_order,
        )

    def pasted(self) -> str | None:
        """The text of a 2F1 that stands in place of the three numbers."""
        words = self.options.exponents
        return words[0] if len(words) == 1 and hypergeometric_parts(words[0]) is not None else None

    def function(self) -> Algebraic2F1:
        """The 2F1."""
        options = self.options
        given = self.pasted() or self.hypergeometric().parameters()
        return Algebraic2F1(given, argument=options.argument, max_size=options.max_size)

    def covering(self) -> KleinCovering:
        """Klein's covering."""
        equation = self.ode if self.is_general else self.hypergeometric()
        return klein_covering(
            equation, algorithm=self.options.algorithm or "invariants", **self.limit
        )


def _group(request: Request) -> Remarked:
    ode = request.ode
    return Remarked(ode.group_name(), ode.reason())


def _algebraic(request: Request) -> bool:
    if request.is_general:
        return request.ode.is_algebraic()
    return bool(is_algebraic(request.pasted() or request.hypergeometric().parameters()))


def _polynomial(request: Request) -> Element:
    if not request.is_general:
        return request.function().minimal_polynomial(request.options.at)
    if request.options.at or request.options.argument:
        raise InputError("--at and --argument are not for --ode")
    return request.ode.minimal_polynomial(max_size=request.options.max_size)


def _value(request: Request) -> Remarked:
    if request.options.at is None:
        raise InputError("--show value needs a point, as in --at 1/3")
    function, point = request.function(), read_point(request.options.at)
    value = function(point)
    polynomial = function._function.value_polynomial(function._argument_at(point))
    digits = value.n(digits=30)
    return Remarked(polynomial, f"the value is its root {digits}")


def _radicals(request: Request) -> Remarked:
    function = request.function()
    domain = str(function.radicals_domain(request.options.at))
    return Remarked(function.radicals(request.options.at), f"it holds for a{domain[1:]}")


def _transformation(request: Request) -> Remarked:
    function = request.function()
    lower, upper = function.klein_interval()
    return Remarked(function.klein_transformation(), f"it holds between {lower} and {upper}")


def _liouvillian(request: Request) -> Remarked:
    return Remarked(request.ode.is_liouvillian(), request.ode.reason())


def _with_conditions(
    result: Element, request: Request, at: Element, others: Sequence[str] = ()
) -> Element:
    conditions = ", or ".join(map(str, request.ode.conditions(at=at)))
    remarks = [*others, f"the basis may fail where {conditions}"] if conditions else others
    return Remarked(result, "\n".join(remarks)) if remarks else result


def _solutions(request: Request) -> Element:
    at = request.options.at
    return _with_conditions(request.ode.solutions(at=at, **request.limit), request, at)


def _solve(request: Request) -> Element:
    options = request.options
    series = options.series or (" ".join(options.sequence or ()) if options.ics is None else None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        solution = request.ode.solve(options.ics, series=series or None, **request.limit)
    at = read_text(options.ics)[0] if options.ics else 0 if series else None
    intervals = [str(w.message) for w in caught if w.category is UserWarning]
    return _with_conditions(solution, request, at, intervals)


class Result(NamedTuple):
    """How to get a result, and the options that it reads."""

    compute: Callable[[Request], Element]
    options: tuple[str, ...] = ()


RESULT_OPTIONS = ("algorithm", "argument", "at", "terms", "ics", "series")
RESULTS = {
    "covering": Result(Request.covering, ("algorithm",)),
    "group": Result(_group),
    "steps": Result(lambda r: r.covering().steps(**r.limit), ("algorithm",)),
    "monodromy": Result(lambda r: [s.cycle_string() for s in r.covering().monodromy(**r.limit)]),
    "schwarz-map": Result(lambda r: r.hypergeometric().schwarz_map(**r.limit)),
    "dual": Result(lambda r: r.hypergeometric().dual_covering(**r.limit)),
    "solutions": Result(_solutions, ("at",)),
    "solve": Result(_solve, ("ics", "series")),
    "liouvillian": Result(_liouvillian),
    "pullback": Result(lambda r: r.ode.pullback(**r.limit)),
    "algebraic": Result(_algebraic),
    "polynomial": Result(_polynomial, ("argument", "at")),
    "degree": Result(lambda r: r.function().degree(r.options.at), ("argument", "at")),
    "value": Result(_value, ("argument", "at")),
    "radicals": Result(_radicals, ("argument", "at")),
    "transformation": Result(_transformation, ("argument",)),
    "darboux": Result(lambda r: r.function().darboux_evaluation(), ("argument",)),
    "series": Result(
        lambda r: r.function().series(10 if r.options.terms is None else r.options.terms),
        ("argument", "terms"),
    ),
}
