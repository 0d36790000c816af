"""The options of the command line. Nothing here needs Sage, so help and mistakes come at once."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NoReturn

from .. import __version__
from ..errors import InputError

FIRST_EXAMPLES = """Give an equation, a function, a sequence, or three exponent differences:
  sage-klein "y'' + y = x, y(0) = 1, y'(0) = 0"
  sage-klein "2F1(1,1;2;x)"
  sage-klein 1,1,2,5,14,42,132,429
  sage-klein 1/5 1/2 2/3
"""
_FURTHER_EXAMPLES = """
Options choose another result:
  sage-klein "4(x^3+1)y'' + 6x^2 y' = 11x y/100" --show covering
  sage-klein "y'' + y = x" --ics 0 1 0 --format latex
  sage-klein "y'' + (x^3 + 1) y = 0" --ics 0 1 0 --at 3 --digits 50
  sage-klein "x' = y, y' = -x + heaviside(t - 1), x(0) = 0, y(0) = 0"
  sage-klein "a(n) = n*a(n-1) + (-1)^n, a(0) = 1" --format oeis
  sage-klein "a(n) = Sum_{k=0..n} C(n,k)^3" --show certificate
  sage-klein --closed-form "a(n) = 5a(n-1) - 6a(n-2)"
  sage-klein 1,1,2,4,9,21,51,127,323,835 --show asymptotics --terms 2
  sage-klein "4x(1-x) y'' + (4-8x) y' = y" --series 1 --show expansion --at 1
  sage-klein --parameters -1/2 -1/6 2/3 --argument '16*x' --show polynomial
  sage-klein --parameters 1/4 3/4 2/3 --show value --at 1/3
  sage-klein --closed-form 'hypergeom([1/4,3/4],[3/2],16*x)'
  sage-klein --simplify '2*hyp2f1(1/2, 1, 2, 4*x)'
  sage-klein --table 60 --group A5 --format json --output a5.jsonl
"""

# What --show can ask for, and the options that each result reads. The names here and the formats
# below stand again in modules that need Sage, and a test keeps them equal.
OPTIONS_OF = {
    "covering": ("algorithm",),
    "group": (),
    "steps": ("algorithm",),
    "monodromy": (),
    "schwarz-map": (),
    "dual": (),
    "solutions": ("at",),
    "solve": ("ics", "series", "start"),
    "solution": ("ics", "series", "start"),
    "equations": (),
    "recurrence": ("at",),
    "factors": (),
    "liouvillian": (),
    "liouvillian-parameters": (),
    "pullback": (),
    "transformations": (),
    "algebraic": (),
    "polynomial": ("argument", "at"),
    "degree": ("argument", "at"),
    "value": ("argument", "at", "ics", "series", "start", "digits", "path"),
    "radicals": ("argument", "at"),
    "transformation": ("argument",),
    "darboux": ("argument",),
    "series": ("argument", "terms", "at", "ics", "series", "start"),
    "expansion": ("at", "terms", "ics", "series", "start", "digits", "path"),
    "connection": ("start", "at", "digits", "path"),
    "monodromy-matrices": ("start", "digits"),
    "asymptotics": ("terms", "digits", "ics", "series"),
    "term": ("index", "modulus", "ics", "series"),
    "term-formula": (),
    "certificate": (),
}
_RESULT_OPTIONS = tuple(dict.fromkeys(name for names in OPTIONS_OF.values() for name in names))
_TABLE_OPTIONS = ("group", "type", "output", "jobs", "scheduler")
_NAMED_INPUTS = ("parameters", "ode", "sequence", "simplify", "closed_form", "table")
_NO_FORMULAS = (
    "group",
    "steps",
    "monodromy",
    "algebraic",
    "liouvillian",
    "liouvillian-parameters",
    "transformations",
    "recurrence",
    "factors",
    "connection",
    "monodromy-matrices",
    "certificate",
)
ROW_FORMATS = ("text", "latex", "json")
SYSTEM_FORMATS = ("maple", "mathematica", "magma", "pari")


class UsageError(InputError):
    """The error for a command line that is wrong in itself, whatever its mathematics."""


class _ArgumentParser(argparse.ArgumentParser):
    """A parser of arguments that raises a ``UsageError`` where ``argparse`` would exit."""

    def error(self, message: str) -> NoReturn:
        """Raise a ``UsageError`` with the message of ``argparse``."""
        raise UsageError(f"{message} (see --help)")


def _parser() -> _ArgumentParser:
    """Return the parser with all options of the ``sage-klein`` command and their help."""
    parser = _ArgumentParser(
        prog="sage-klein",
        description="Closed forms for equations, functions and sequences, and Klein's covering.",
        epilog=FIRST_EXAMPLES + _FURTHER_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sage-klein {__version__}")
    add = parser.add_argument_group("input (give one)").add_argument
    add(
        "question",
        nargs="*",
        metavar="QUESTION",
        help="equations, a function, a sequence, or the exponent differences at X = 0, 1, oo",
    )
    add("--parameters", nargs=3, metavar=("A", "B", "C"), help="the parameters of a 2F1")
    add(
        "--ode",
        nargs="+",
        metavar="A",
        help="an equation, or a0 a1 ... of a0*y + a1*y' + ... = 0",
    )
    add(
        "--sequence",
        nargs="+",
        metavar="TERM",
        help="terms, a recurrence, an OEIS entry, a file, or - for stdin",
    )
    add("--offset", type=int, metavar="N", help="the index of a sequence's first term")
    add("--kind", help="of its series: ordinary, exponential or 'doubly exponential'")
    add("--variable", metavar="NAME", help="the variable of an equation, if it is ambiguous")
    add("--simplify", metavar="EXPR", help="an expression with hypergeometric functions")
    add("--closed-form", metavar="EXPR", help="an expression to write as a formula with its domain")
    add("--table", type=int, metavar="DEGREE", help="all coverings up to this degree")
    add = parser.add_argument_group("result").add_argument
    add("--show", choices=list(OPTIONS_OF), metavar="WHAT", help=f"one of {', '.join(OPTIONS_OF)}")
    add("--format", choices=[*ROW_FORMATS, *SYSTEM_FORMATS, "oeis"], default="text")
    add("--algorithm", help="invariants (the default) or groebner")
    add("--argument", help="the argument of the 2F1, a rational function")
    add("--at", metavar="POINT", help="a number, as in 1/3 or '1+sqrt(-2)', or oo")
    add("--ics", metavar="LIST", help="x0, y(x0), y'(x0), ..., as for Sage's desolve")
    add("--series", metavar="TERMS", help="the first terms of a solution, as in '1, 5' or 'log(x)'")
    add("--start", metavar="POINT", help="of --series, a connection or the loops (default: 0)")
    add("--digits", type=int, help="of a numerical result (default: 15)")
    add("--index", metavar="N", help="of the one term that is wanted, as in 10^6")
    add("--modulus", metavar="M", help="by which that term is reduced")
    add("--path", metavar="LIST", help="the vertices of the path to --at, as in 'I, -1'")
    add("--near", metavar="POINT", help="where the formula for a function must hold")
    add("--conjecture", action="store_true", default=None, help="recognise a number by its digits")
    add("--terms", type=int, help="of a series (default: 10), an expansion (6) or asymptotics (1)")
    add = parser.add_argument_group("tables").add_argument
    add("--group", help="only this group, such as A5 or D7")
    add("--type", help="only this Schwarz type, II to XV")
    add("--output", metavar="FILE", help="add the missing rows to this file, so that a run resumes")
    add("--jobs", type=int, help="the number of processes")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster, in place of --jobs")
    add = parser.add_argument_group("limits (a refusal names the one to raise)").add_argument
    add("--max-degree", type=int, metavar="N", help="of a covering or another pull-back")
    add("--max-size", type=int, metavar="BYTES", help="of a closed form")
    add("--max-search-degree", type=int, metavar="N", help="for an equation")
    add("--max-order", type=int, metavar="N", help="of Dn, for an equation")
    return parser


def _is_entry(word: str) -> bool:
    """
    Return whether a word of the command line can be an entry of a list, and so is no option,
    equation or 2F1.
    """
    return not re.search(r"^--|^-h$|['\"=;]|[(\[][^(\[,]*,", word)


def _with_lists_joined(words: Sequence[str]) -> list[str]:
    """
    Return the words of a command line with the entries after ``--ics``, ``--series`` or ``--path``
    joined by commas into one word.

    EXAMPLES::

        sage: from sage_klein.cli.arguments import _with_lists_joined
        sage: _with_lists_joined(["--ics", "0", "1", "0", "--at", "2"])
        ['--ics', '0,1,0', '--at', '2']
    """
    joined, rest = [], list(words)
    while rest:
        joined.append(rest.pop(0))
        if (
            joined[-1] in ("--ics", "--series", "--path")
            and len(run := list(takewhile(_is_entry, rest))) > 1
        ):
            joined.append(",".join(filter(None, (word.strip(" ,") for word in run))))
            del rest[: len(run)]
    return joined


def _inputs(options: argparse.Namespace) -> int:
    """
    Return how many inputs the parsed command line gives, of which there must be one: the positional
    words, ``--ode``, ``--table`` and so on.
    """
    named = (getattr(options, name) is not None for name in _NAMED_INPUTS)
    return bool(options.question) + sum(named)


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """
    Return the options that these words of the command line give. Raise a ``UsageError`` unless they
    have exactly one input and go together.
    """
    # A leading space keeps argparse from taking -1/3 or -x^2 for an option.
    words = [f" {word}" if re.match("-[^-]", word) and word != "-h" else word for word in words]
    options = _parser().parse_intermixed_args(_with_lists_joined(words))
    if not _inputs(options):  # as in --series 1 1/3 1/2 2/3, the list has taken the question
        options = _parser().parse_intermixed_args(words)
    if _inputs(options) != 1:
        raise UsageError(
            "give one question, or one of --parameters, --ode, --sequence, --closed-form, "
            "--simplify, --table (see --help)"
        )
    check_options(options, is_recognised=not options.question)
    return options


def check_options(options: argparse.Namespace, is_recognised: bool) -> None:
    """
    Raise a ``UsageError`` for options that do not go together. The checks that depend on the kind
    of input are made only if ``is_recognised`` says that the kind is known.
    """
    unused = [] if options.table is not None else [*_TABLE_OPTIONS]
    if options.table is not None or options.simplify is not None:
        unused += ["show", *_RESULT_OPTIONS]
    if options.closed_form is not None:
        unused += _RESULT_OPTIONS
    elif is_recognised:
        unused += ["near", "conjecture"]
    if is_recognised and not (options.ode or options.sequence):
        is_numerical = options.show in ("expansion", "connection", "monodromy-matrices")
        unused += ["variable"] if is_numerical else ["variable", "digits", "path"]
    if is_recognised and not options.sequence:
        unused += ["offset", "kind"]
        if options.format == "oeis":
            raise UsageError("--format oeis is for a sequence")
    for name in unused:
        if getattr(options, name) is not None:
            raise UsageError(f"--{name} does not go with this input")
    if options.table is not None:
        _check_table(options)
    else:
        _check_result(options)


def _check_table(options: argparse.Namespace) -> None:
    """
    Raise a ``UsageError`` if the format, ``--jobs`` or ``--scheduler`` is wrong for ``--table``.
    """
    if options.format not in ROW_FORMATS:
        raise UsageError("a table has the --format text, latex or json")
    if options.jobs is not None and options.jobs < 1:
        raise UsageError("--jobs must be at least 1")
    if options.jobs is not None and options.scheduler is not None:
        raise UsageError("give either --jobs or --scheduler")


def _check_result(options: argparse.Namespace) -> None:
    """
    Raise a ``UsageError`` if the requested result does not go with the input, the format or another
    option.
    """
    if options.closed_form is not None and options.show not in (None, "polynomial"):
        raise UsageError(f"--show {options.show} does not go with --closed-form")
    if options.show in _NO_FORMULAS and options.format in SYSTEM_FORMATS:
        raise UsageError(f"--show {options.show} has no --format {options.format}")
    name = options.show or implied_result(options) or "covering"
    for option in _RESULT_OPTIONS:
        if getattr(options, option) is not None and option not in OPTIONS_OF[name]:
            raise UsageError(f"--{option} does not go with --show {name}")


def implied_result(options: argparse.Namespace) -> str | None:
    """
    Return the name of the result, such as ``"value"`` or ``"series"``, that options such as
    ``--at`` or ``--terms`` imply, regardless of ``--show``; or ``None`` if they imply none.
    """
    names_a_solution = options.sequence or options.ics or options.series
    if options.index is not None or options.modulus is not None:
        return "term"
    if options.digits is not None or options.path or (names_a_solution and options.at is not None):
        return "value"
    if options.terms is not None:
        return "series"
    if names_a_solution:
        return "solve"
    if options.at is not None:
        return "solutions" if options.ode else "value"
    return "covering" if options.algorithm else None


def given_limits(options: argparse.Namespace, *names: str) -> dict[str, int]:
    """
    Return a dictionary from those ``names`` of limits, such as ``"max_degree"``, that the command
    line sets, to their values.
    """
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}
