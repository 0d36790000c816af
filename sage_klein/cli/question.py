"""
Recognising a question without a flag: an equation, a function, a sequence, or three exponents.
"""

from __future__ import annotations

import re
from argparse import Namespace
from copy import copy

from ..closed_forms.calls.pfq_calls import has_hypergeometric
from ..errors import InputError, brief
from ..objects.gauss.equation import HypergeometricEquation, finite_monodromy
from ..reading.numbers import read_text
from ..reading.oeis import a_number_in, is_entry
from ..reading.recurrences import is_recurrence
from ..reading.systems import is_system
from ..reading.term_notation import has_function_of_integers, sequence_ruled_by
from ..reading.terms import is_file_name, without_decoration
from ..reading.text.equations.derivatives import has_derivative
from ..reading.text.sums.notation import has_sum
from .arguments import implied_result

_TERM = r"(?<![0-9./])[-\u2212]?[0-9][0-9./]*"
_SEQUENCE = re.compile(rf"(?:{_TERM}[,;\s]+){{3}}{_TERM}")


def _is_sequence(text: str) -> bool:
    """Return whether a text has four numbers in a row that are not the parameters of a function."""
    is_in_call = re.search(r"\w ?\(|\\|\w\[", re.sub(r"#.*|\(list;.*", "", text)) is not None
    return not is_in_call and _SEQUENCE.search(without_decoration(text)) is not None


def _has_covering(function: str) -> bool:
    """
    Return whether the text ``function`` is a single 2F1 with rational parameters and a finite
    projective group, perhaps times a constant.
    """
    try:
        finite_monodromy(HypergeometricEquation(function).exponents())
    except InputError:  # it is no single 2F1 with rational parameters, or its group is infinite
        return False
    return True


def _wants_formula(function: str, options: Namespace) -> bool:
    """
    Return whether the command should give a closed form for the hypergeometric expression
    ``function``, its positional argument. That is so with ``--near`` or ``--conjecture``; and else
    unless the options ask for another result, or it is a single 2F1 with a finite group, which gets
    Klein's covering.
    """
    if options.near is not None or options.conjecture:
        return True
    return not (options.show or implied_result(options) or _has_covering(function))


def recognised(given: Namespace) -> Namespace:
    """
    Return a copy of the parsed command line in which the positional argument has moved to
    ``--sequence``, ``--ode`` or ``--closed-form``, according to what it is. Exponent differences
    stay, and so does a 2F1 of which no closed form is asked. Raise an ``InputError`` if it is none
    of these.

    EXAMPLES::

        sage: from sage_klein.cli.arguments import parse_arguments
        sage: from sage_klein.cli.question import recognised
        sage: recognised(parse_arguments(["1,1,2,5,14"])).sequence
        ['1,1,2,5,14']
    """
    options, text = copy(given), " ".join(given.question).strip()
    options.is_bare_equation = False  # which asks for its solution, even if it has a covering
    options.is_bare_sequence = False  # which asks for its generating function
    if not given.question:
        return options
    is_terms = text == "-" or is_file_name(text) or _is_sequence(text)
    is_of_oeis = is_entry(text) or a_number_in(text) is not None
    is_sum = has_sum(text) and not (is_of_oeis or is_file_name(text))
    may_be_rule = "=" in text and (has_function_of_integers(text) or not has_derivative(text))
    is_rule = may_be_rule and (is_recurrence(text) or sequence_ruled_by(text))
    if is_system(text):
        options.question, options.ode = [], [text]
    elif is_sum and not (sequence_ruled_by(text) or options.show or implied_result(options)):
        options.question, options.closed_form = [], text
    elif is_terms or is_of_oeis or is_rule or is_sum:
        options.question, options.sequence = [], [text]
        options.is_bare_sequence = True
    elif has_derivative(text):
        options.question, options.ode = [], [text]
        options.is_bare_equation = True
    elif len(given.question) == 1 and not isinstance(value := read_text(text), list):
        if not has_hypergeometric(value):
            raise InputError(
                f"'{brief(text)}' is no differential equation, hypergeometric function, sequence "
                "or file, nor three exponent differences; sage-klein alone shows examples"
            )
        if _wants_formula(text, options):
            options.question, options.closed_form = [], text
    return options
