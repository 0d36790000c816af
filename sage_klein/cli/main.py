"""The ``sage-klein`` command: one result, or a table."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from sage.misc.flatten import flatten
from sage.misc.latex import latex
from sage.symbolic.ring import SR

from ..algebra.rings import Element
from ..closed_forms.atoms import atoms_in
from ..objects.base import stamped
from ..objects.closed_form import closed_form
from ..objects.export import export
from ..objects.rational_map import RationalMap
from ..objects.simplify import simplified
from ..reading.numbers import read_count, read_text
from ..writing.notation import as_text
from .arguments import UsageError, parse_arguments
from .results import RESULT_OPTIONS, RESULTS, Remarked, Request
from .table import write_table

_COMMENTS = {
    "latex": "% {}",
    "maple": "# {}",
    "mathematica": "(* {} *)",
    "magma": "// {}",
    "pari": r"\\ {}",
}


def _simplified(options: Namespace) -> Element:
    reasons: list[str] = []
    given = read_text(options.simplify)
    result = simplified(given, read_count(options.max_size, "max_size"), reasons)
    if not any(atoms_in(SR(entry)) for entry in flatten([given])):
        reasons.append("it has no hypergeometric function to simplify")
    return Remarked(result, "\n".join(dict.fromkeys(reasons))) if reasons else result


def _closed_form(options: Namespace) -> Element:
    if options.show not in (None, "polynomial"):
        raise UsageError(f"--show {options.show} does not go with --closed-form")
    result = closed_form(options.closed_form, near=options.near, proof=not options.conjecture)
    if options.show:
        return result.minimal_polynomial()
    remarks = [result.reason()]
    if options.format not in ("text", "latex"):  # which show these themselves
        remarks = [*result._caveats(), *remarks]
    shown = result if options.format in ("text", "latex") else result.expression()
    return Remarked(shown, "\n".join(filter(None, remarks))) if any(remarks) else shown


def _default_result(options: Namespace) -> str:
    return "solve" if options.sequence or options.ics or options.series else "covering"


def _result(options: Namespace) -> Element:
    if options.simplify is not None:
        return _simplified(options)
    if options.closed_form is not None:
        return _closed_form(options)
    name = options.show or _default_result(options)
    for option in RESULT_OPTIONS:
        if getattr(options, option) is not None and option not in RESULTS[name].options:
            raise UsageError(f"--{option} does not go with --show {name}")
    request = Request(options)
    result = RESULTS[name].compute(request)
    if not options.sequence or isinstance(result, RationalMap):  # which shows its equation
        return result
    value, remark = result if isinstance(result, Remarked) else (result, None)
    lines = [remark, f"this is proved for the equation {request.ode._name()}"]
    return Remarked(value, "\n".join(filter(None, lines)))


def _name_of_input(options: Namespace) -> str:
    return "simplify" if options.simplify else "closed-form" if options.closed_form else "solve"


def _written(result: Element, options: Namespace) -> str:
    style = options.format
    if isinstance(result, RationalMap) and style in ("text", "json"):
        return result.to_json() if style == "json" else f"{result}\n{as_text(result._psi)}"
    value, remark = result if isinstance(result, Remarked) else (result, None)
    values = value if isinstance(value, list) else [value]
    if style == "json":
        texts, typeset = [str(v) for v in values], [str(latex(v)) for v in values]
        return json.dumps(
            stamped(
                "result",
                show=options.show or _name_of_input(options),
                text=texts,
                latex=typeset,
                remark=remark,
            )
        )
    if style == "text":
        return "\n".join(map(str, [*values, remark] if remark else values))
    if style != "latex" and options.show in (
        "group",
        "steps",
        "monodromy",
        "algebraic",
        "liouvillian",
    ):
        raise UsageError(f"--show {options.show} has no --format {style}")
    lines = [export(v, style) for v in values]
    return "\n".join([*lines, *map(_COMMENTS[style].format, (remark or "").splitlines())])


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its status: 1 for an error, 2 for wrong usage, 130 if stopped."""
    try:
        options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
        if options.table is not None:
            write_table(options)
        else:
            print(_written(_result(options), options), flush=True)
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        print("sage-klein: interrupted", file=sys.stderr)
        return 130
    except (ValueError, TypeError, NotImplementedError, ArithmeticError, OSError) as error:
        print(f"sage-klein: error: {' '.join(str(error).split())}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    return 0
