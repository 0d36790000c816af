"""The entry point of the ``sage-klein`` command, which prints one result or a table."""

from __future__ import annotations

import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from sage.misc.flatten import flatten
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..closed_forms.calls.pfq_calls import pfq_calls_in
from ..errors import NotFoundError
from ..functions.sizes import MAX_SIZE
from ..objects.base import stamped
from ..objects.closed_form import closed_form
from ..objects.equations.printing import full_description
from ..objects.equations.series_basis import SeriesBasis
from ..objects.export import export
from ..objects.formulas.formula import statement_of
from ..objects.gauss.simplify import simplified
from ..objects.rational_map import RationalMap, factored_map_of
from ..objects.sums.identity import SumIdentity
from ..objects.sums.term_formula import TermFormula
from ..reading.numbers import read_count, read_text
from ..reading.systems import is_system
from ..writing.factored_maps import as_text
from ..writing.statements import typeset
from .arguments import UsageError, check_options
from .question import recognised
from .results import RESULTS, Request, ResultWithRemark
from .sequence import about_function, is_for_function, needs_function
from .start import options_or_status, report
from .system import about_system
from .table import write_table

_COMMENTS = {
    "latex": "% {}",
    "maple": "# {}",
    "mathematica": "(* {} *)",
    "magma": "// {}",
    "pari": r"\\ {}",
}


def _simplified(options: Namespace) -> Element:
    """
    Return the expression of ``--simplify`` with its algebraic 2F1 functions replaced, and with a
    remark if any function stays or there is none.
    """
    reasons: list[str] = []
    given = read_text(options.simplify)
    limit = MAX_SIZE if options.max_size is None else read_count(options.max_size, "max_size")
    result = simplified(given, limit, reasons)
    if not any(pfq_calls_in(SR(entry)) for entry in flatten([given])):
        reasons.append("it has no hypergeometric function to simplify")
    return ResultWithRemark(result, "\n".join(dict.fromkeys(reasons))) if reasons else result


def _closed_form(options: Namespace) -> Element:
    """
    Return the closed form of the expression after ``--closed-form``, paired with any remark on what
    the output format does not show, such as its domain; or its minimal polynomial for ``--show
    polynomial``.
    """
    result = closed_form(options.closed_form, near=options.near, proof=not options.conjecture)
    if options.show:
        return result.minimal_polynomial()
    is_shown = isinstance(result, (TermFormula, SumIdentity)) and options.format == "text"
    remarks = [] if is_shown else [result.reason()]
    if options.format not in ("text", "latex"):  # which show these themselves
        remarks = [*statement_of(result).caveats(), *remarks]
    shown = result if options.format in ("text", "latex") else result.expression()
    return ResultWithRemark(shown, "\n".join(filter(None, remarks))) if any(remarks) else shown


def _result(options: Namespace) -> Element:
    """
    Compute and return the result that the parsed command line asks for, for any input but a table.
    It is a Sage object, or a ``ResultWithRemark`` pair of one and a remark to print after it.

    If the search for a sequence's homogeneous equation or for its solution fails, the generating
    function is asked instead.
    """
    if options.simplify is not None:
        return _simplified(options)
    if options.closed_form is not None:
        return _closed_form(options)
    request = Request(options)
    if options.ode and is_system(" ".join(options.ode)):
        return about_system(request)
    if needs_function(request):
        return about_function(request)
    try:
        return _about_equation(request)
    except NotFoundError:
        if not is_for_function(request):
            raise
    return about_function(request)


def _about_equation(request: Request) -> Element:
    """
    Compute and return the result, such as a covering or a solution, that the command line in
    ``request`` asks of a differential equation or a 2F1. For a sequence, a result other than a
    rational map is paired with a remark that names the guessed equation.
    """
    options, name = request.options, request.wanted()
    if name in ("value", "series") and request.is_about_equation():
        options.show = name  # for JSON, where any other result that is implied is called solve
    result = RESULTS[name](request)
    if not options.sequence or isinstance(result, RationalMap):  # which shows its equation
        return result
    value, remark = result if isinstance(result, ResultWithRemark) else (result, None)
    lines = [remark, f"this is proved for the equation {full_description(request.record)}"]
    return ResultWithRemark(value, "\n".join(filter(None, lines)))


def _name_of_input(options: Namespace) -> str:
    """
    Return the name that the JSON output gives to a result which ``--show`` does not name:
    ``simplify``, ``closed-form`` or ``solve``.
    """
    return "simplify" if options.simplify else "closed-form" if options.closed_form else "solve"


def _written(result: Element, options: Namespace) -> str:
    """
    Return a result and its remark as the text to print, in the ``--format`` of the options. In
    another system's syntax the remark becomes a comment.
    """
    style = options.format
    if isinstance(result, RationalMap) and style in ("text", "json"):
        return (
            result.to_json() if style == "json" else f"{result}\n{as_text(factored_map_of(result))}"
        )
    value, remark = result if isinstance(result, ResultWithRemark) else (result, None)
    values = value if isinstance(value, list) else [value]
    if style == "json":
        texts, in_latex = list(map(str, values)), list(map(typeset, values))
        return json.dumps(
            stamped(
                "result",
                show=options.show or _name_of_input(options),
                text=texts,
                latex=in_latex,
                remark=remark,
            )
        )
    if isinstance(value, SeriesBasis) and style in ("text", "latex"):
        values = value.printed_entries()
    if style == "oeis":
        return str(export(value, style))
    if style == "text":
        return "\n".join(map(str, [*values, remark] if remark else values))
    lines = [export(v, style) for v in values]
    return "\n".join([*lines, *map(_COMMENTS[style].format, (remark or "").splitlines())])


def _answer(given: Namespace) -> None:
    """Compute and print what the parsed options ask for: one result, or a table."""
    options = recognised(given)
    check_options(options, is_recognised=True)
    if options.table is not None:
        write_table(options)
    else:
        print(_written(_result(options), options), flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    """
    Run the command on these words, by default those of ``sys.argv``, and return its exit status: 0
    for success, 1 for an error, 2 for wrong usage, 130 if interrupted, 141 for a closed pipe.

    EXAMPLES::

        sage: from sage_klein.cli.main import main
        sage: main(["y'' + y = 0, y(0) = 0, y'(0) = 1"])
        sin(x)
        0
    """
    options = options_or_status(sys.argv[1:] if arguments is None else arguments)
    if isinstance(options, int):
        return options
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: report("warning", message)
            warnings.simplefilter("ignore", DeprecationWarning)  # these are between libraries
            _answer(options)
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        print("sage-klein: interrupted", file=sys.stderr)
        return 130
    except (
        ValueError,
        TypeError,
        NotImplementedError,
        ArithmeticError,
        OSError,
        MemoryError,
    ) as error:
        report("error", str(error) or type(error).__name__)
        return 2 if isinstance(error, UsageError) else 1
    return 0
