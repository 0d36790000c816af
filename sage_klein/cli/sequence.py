"""The results that the command gives for the generating function of a sequence."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from ..algebra.rings import Element
from ..errors import InputError
from ..objects.equations.generating_function import GeneratingFunction, generating_function
from ..objects.equations.printing import guess_caveat
from ..objects.equations.solution import operand_of
from ..objects.formulas.formula import statement_of
from ..reading.term_notation import states_rule
from .results import Request, ResultWithRemark


def _formula(function: GeneratingFunction, request: Request) -> Element:
    """
    Return what the command prints for a generating function: the object itself for the formats
    text, latex and oeis; and else the pair of its formula and a remark with its kind, such as
    "exponential", and its domain.
    """
    if request.options.format in ("text", "latex", "oeis"):  # which say all themselves
        return function
    statement = statement_of(function)
    return ResultWithRemark(
        function.expression(), "\n".join([function.kind(), *statement.caveats()])
    )


def _term_formula(function: GeneratingFunction, request: Request) -> Element:
    """
    Return the formula for the n-th term of a sequence; for the formats of other systems, the pair
    of its expression and a remark that says for which n it holds.
    """
    found = function.term_formula()
    if request.options.format in ("text", "latex", "oeis"):
        return found
    return ResultWithRemark(found.expression(), "\n".join(statement_of(found).caveats()))


def _series(function: GeneratingFunction, request: Request) -> Element:
    """
    Return the power series at 0 of a generating function, to the order that the request asks for.
    """
    if request.options.at is not None:
        raise InputError("--at does not go with this series, which is at 0")
    return function.series(request.series_order())


def _algebraic(function: GeneratingFunction, request: Request) -> ResultWithRemark:
    """
    Return the pair of whether a generating function is algebraic, which may be ``"undecided"``, and
    a remark that gives the reason. The ``request`` is not used.
    """
    answer, why = cast("tuple[bool | None, str]", function.is_algebraic(reason=True))
    return ResultWithRemark("undecided" if answer is None else answer, why)


_RESULTS: dict[str, Callable[[GeneratingFunction, Request], Element]] = {
    "solve": _formula,
    "solution": _formula,
    "value": lambda function, request: request.value_of(function),
    "series": _series,
    "recurrence": lambda function, _: function.recurrence(),
    "algebraic": _algebraic,
    "polynomial": lambda function, _: function.minimal_polynomial(),
    "expansion": lambda function, request: request.expansion_of(function),
    "asymptotics": lambda function, request: request.asymptotics_of(function),
    "term": lambda function, request: request.term_of(function),
    "term-formula": _term_formula,
    "certificate": lambda function, _: function.certificate(),
}
_SELF_CONTAINED = ("asymptotics", "term-formula", "certificate")  # which print all that is to say
_ONLY_FOR_FUNCTION = (*_SELF_CONTAINED, "term")  # which concern the terms, and not the series


def is_for_function(request: Request) -> bool:
    """
    Return whether the command line gives a sequence and asks for something that its generating
    function answers: a formula, a value, a series, an expansion, a term, asymptotics, a
    recurrence, algebraicity or a minimal polynomial, without options that belong to a differential
    equation.

    Any other request about a sequence goes to its guessed equation.
    """
    options = request.options
    is_plain = not (options.ics or options.series or options.variable or request.limit)
    return bool(options.sequence) and is_plain and request.wanted() in _RESULTS


def needs_function(request: Request) -> bool:
    """
    Return whether the command line gives a sequence whose generating function is to be asked at
    once. It is not if the sequence has only terms after ``--sequence`` and its guessed differential
    equation has the order 2, for then that equation is asked first.

    Raise an ``InputError`` if the options need the generating function but it cannot give the
    result.
    """
    options = request.options
    has_sequence_option = (
        options.offset is not None or options.kind is not None or options.format == "oeis"
    )
    if has_sequence_option or states_rule(" ".join(options.sequence or ())):
        if not is_for_function(request):
            raise InputError(
                "a recurrence, --offset, --kind and --format oeis go only with --show "
                + ", ".join(_RESULTS)
            )
        return True
    return is_for_function(request) and (
        options.is_bare_sequence
        or request.wanted() in _ONLY_FOR_FUNCTION
        or request.record.order != 2
    )


def about_function(request: Request) -> Element:
    """
    Compute the generating function of the sequence on the command line, and return what is asked of
    it, such as its formula, a value or a recurrence. Any result but the formula is paired with a
    remark that gives the kind of the series and says whether it is a guess.
    """
    options, text = request.options, " ".join(request.options.sequence)
    given = text if states_rule(text) else request.terms
    function = generating_function(given, offset=options.offset or 0, kind=options.kind)
    answer = _RESULTS[request.wanted()]
    result = answer(function, request)
    if answer is _formula or request.wanted() in _SELF_CONTAINED:
        return result
    caveat = guess_caveat(operand_of(function).equation)
    if request.wanted() == "term":
        return ResultWithRemark(result, caveat) if caveat else result
    value, *remarks = result if isinstance(result, ResultWithRemark) else (result,)
    caveat = "" if request.wanted() == "expansion" else caveat
    status = "; ".join(filter(None, (f"{function.kind()} series", caveat)))
    return ResultWithRemark(value, "\n".join([*remarks, status]))
