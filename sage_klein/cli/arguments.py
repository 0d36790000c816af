"""The options of the command line."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from ..covering.klein import MAX_DEGREE
from ..errors import InputError
from ..functions.sizes import MAX_SIZE
from ..ode.finite.group import MAX_ORDER, MAX_SEARCH_DEGREE
from ..ode.pullback.search import MAX_PULLBACK_DEGREE
from ..writing.syntax import SYNTAXES
from .results import RESULT_OPTIONS, RESULTS

_EXAMPLES = """examples:
  sage-klein 1/5 1/2 2/3
  sage-klein --parameters -1/2 -1/6 2/3 --argument '16*x' --show polynomial
  sage-klein --parameters 1/4 3/4 2/3 --show value --at 1/3
  sage-klein --ode "4(x^3+1)y'' + 6x^2 y' = 11x y/100" --show solutions
  sage-klein --ode "y'' + y = x" --show solve --ics 0,1,0
  sage-klein --sequence 1, 2, 10, 56, 346, 2252, 15184, 104960, 739162, 5280932, 38165260
  sage-klein --closed-form 'hypergeom([1/4,3/4],[3/2],16*x)'
  sage-klein --simplify '2*hyp2f1(1/2, 1, 2, 4*x)'
  sage-klein --table 60 --group A5 --format json --output a5.jsonl
"""


class UsageError(InputError):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see --help)")


def _parser() -> _Parser:
    parser = _Parser(
        prog="sage-klein",
        description="Klein's covering, and closed forms of algebraic solutions.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sage-klein {__version__}")
    add = parser.add_argument_group("input (give one)").add_argument
    add(
        "exponents",
        nargs="*",
        metavar="E",
        help="the exponent differences at X = 0, 1, oo, or one 2F1",
    )
    add("--parameters", nargs=3, metavar=("A", "B", "C"), help="the parameters of a 2F1")
    add(
        "--ode",
        nargs="+",
        metavar="A",
        help="an equation, or a0 a1 a2 of a2*y'' + a1*y' + a0*y = 0",
    )
    add("--sequence", nargs="+", metavar="TERM", help="first terms, as the OEIS prints them")
    add("--variable", metavar="NAME", help="the variable of --ode, if there is a doubt")
    add("--simplify", metavar="EXPR", help="an expression with hypergeometric functions")
    add("--closed-form", metavar="EXPR", help="the same, as a short formula with its domain")
    add("--table", type=int, metavar="DEGREE", help="all coverings up to this degree")
    add = parser.add_argument_group("result").add_argument
    add(
        "--show",
        choices=list(RESULTS),
        metavar="WHAT",
        help=f"one of {', '.join(RESULTS)}",
    )
    add("--format", choices=["text", "latex", "json", *SYNTAXES], default="text")
    add("--algorithm", help="invariants (the default) or groebner")
    add("--argument", help="the argument of the 2F1, a rational function")
    add("--at", metavar="POINT", help="an algebraic number, as in 1/3 or '1+sqrt(-2)'")
    add("--ics", metavar="LIST", help="x0, y(x0), y'(x0), as for Sage's desolve")
    add("--series", metavar="TERMS", help="the first terms of a solution at 0, as in '1, 5'")
    add("--near", metavar="POINT", help="where the formula of --closed-form must hold")
    add("--conjecture", action="store_true", default=None, help="recognise a number by its digits")
    add("--terms", type=int, help="the order of the series (default: 10)")
    add = parser.add_argument_group("tables").add_argument
    add("--group", help="only this group, such as A5 or D7")
    add("--type", help="only this Schwarz type, II to XV")
    add("--output", metavar="FILE", help="add the missing rows to this file, so that a run resumes")
    add("--jobs", type=int, help="the number of processes")
    add("--scheduler", metavar="ADDRESS", help="that of a Dask cluster, in place of --jobs")
    add = parser.add_argument_group("limits").add_argument
    add(
        "--max-degree",
        type=int,
        metavar="N",
        help=f"of a covering ({MAX_DEGREE}) or another pull-back ({MAX_PULLBACK_DEGREE})",
    )
    add("--max-size", type=int, metavar="BYTES", default=MAX_SIZE, help="of a closed form")
    add("--max-search-degree", type=int, metavar="N", default=MAX_SEARCH_DEGREE, help="for --ode")
    add("--max-order", type=int, metavar="N", default=MAX_ORDER, help="of Dn, for --ode")
    return parser


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """The options. Exactly one kind of input is among them."""
    # A leading space keeps argparse from taking -1/3 or -x^2 for an option.
    words = [f" {word}" if re.match("-[^-]", word) and word != "-h" else word for word in words]
    options = _parser().parse_intermixed_args(words)
    inputs = (
        options.exponents or None,
        options.parameters,
        options.ode,
        options.sequence,
        options.simplify,
        options.closed_form,
        options.table,
    )
    if sum(given is not None for given in inputs) != 1:
        raise UsageError(
            "give three exponent differences, or one of --parameters, --ode, --sequence, "
            "--closed-form, --simplify, --table (see --help)"
        )
    unused = [] if options.table is not None else ["group", "type", "output", "jobs", "scheduler"]
    if options.table is not None or options.simplify is not None:
        unused += ["show", *RESULT_OPTIONS]
    unused += ["near", "conjecture"] if options.closed_form is None else list(RESULT_OPTIONS)
    unused += [] if options.ode or options.sequence else ["variable"]
    for name in unused:
        if getattr(options, name) is not None:
            raise UsageError(f"--{name} does not go with this input")
    return options
