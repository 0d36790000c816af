"""The results that the command gives for a system of differential equations."""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.rings import Element
from ..errors import InputError
from ..objects.systems.system import LinearSystem, equations_of
from .arguments import given_limits, implied_result
from .results import Request, ResultWithRemark


def _named(system: LinearSystem, entries: Element) -> ResultWithRemark:
    """Return the list of one entry for each unknown, with a remark that names them."""
    return ResultWithRemark(list(entries), f"these are {', '.join(system.unknowns())}")


def _solutions(system: LinearSystem, request: Request) -> ResultWithRemark:
    """Return a basis of solutions, with remarks on its entries and on special parameters."""
    at, remarks = request.options.at, [f"each vector has {', '.join(system.unknowns())}"]
    basis = system.solutions(at=at, **request.limit)
    if conditions := system.conditions(at=at):
        remarks.append(f"the basis may fail where {', or '.join(map(str, conditions))}")
    return ResultWithRemark(basis, "\n".join(remarks))


def _value(system: LinearSystem, request: Request) -> ResultWithRemark:
    """Return the values of all unknowns at the point ``--at``."""
    return _named(system, map(request.value_of, _solution(system, request)))


def _solution(system: LinearSystem, request: Request) -> Element:
    """Return the solution with the values of ``--ics``, or with those that the text has."""
    return system.solution(request.options.ics, **request.limit)


def _series(system: LinearSystem, request: Request) -> ResultWithRemark:
    """Return the power series of all unknowns at the point of their initial values."""
    if request.options.at is not None:
        raise InputError("--at does not go with this series, which is at its own first point")
    return _named(system, (y.series(request.series_order()) for y in _solution(system, request)))


_RESULTS: dict[str, Callable[[LinearSystem, Request], Element]] = {
    "solve": lambda system, r: _named(system, system.solve(r.options.ics, **r.limit)),
    "solutions": _solutions,
    "solution": _solution,
    "value": _value,
    "series": _series,
    "equations": lambda system, _: _named(system, map(system.equation, system.unknowns())),
}


def about_system(request: Request) -> Element:
    """Compute and return what the command line asks of a system; by default, its formulas."""
    options = request.options
    limits = given_limits(options, "max_search_degree", "max_order")
    system = LinearSystem(" ".join(options.ode), variable=options.variable, **limits)
    name = implied_result(options) or "solve"
    if name == "solutions" and equations_of(system).values:
        name = "value"
    options.show = options.show or name
    if options.show not in _RESULTS or options.series or options.start:
        raise InputError(
            f"a system takes --ics, and has --show {', '.join(_RESULTS)}; ask the rest of one of "
            "its --show equations"
        )
    return _RESULTS[options.show](system, request)
