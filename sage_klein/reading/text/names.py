"""The names that mean something in a text: constants, functions and Greek letters."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Union

from ...errors import InputError
from ...symbolic.special.records import FUNCTIONS, SYSTEMS, SpecialFunction

_SMALL_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega ell hbar infty"
)
GREEK = {name for small in _SMALL_GREEK.split() for name in (small, small.capitalize())}

ANY_GREEK = "|".join(sorted(GREEK, key=lambda name: (-len(name), name)))  # A regular expression.
NAME = r"[A-Za-z_][A-Za-z0-9_]*"
USUAL_VARIABLES = ("x", "t", "z")
ANY_VARIABLE = f"[{''.join(USUAL_VARIABLES)}]"
ANGLES = ("theta", "phi")
Unknowns = Union[str, Sequence[str], None]  # the name of the unknown function, or those of several

# Each constant by one name, and its names in the other systems.
_CONSTANTS = {
    "I": "",
    "pi": "Pi",
    "infinity": "oo inf Inf infty Infinity",
    "golden_ratio": "GoldenRatio",
    "euler_gamma": "EulerGamma Euler",
    "catalan": "Catalan",
    "glaisher": "Glaisher",
    "khinchin": "Khinchin",
    "Degree": "",
}
CONSTANTS = {name: own for own, others in _CONSTANTS.items() for name in (own, *others.split())}
NOT_NUMBERS = {"NaN", "nan", "zoo", "Indeterminate", "ComplexInfinity", "undefined"}

# The words of a sentence around an equation.
PROSE = {
    *("and", "where", "for", "with", "when", "given", "that", "such", "subject", "satisfying"),
    *("initial", "boundary", "condition", "conditions", "value", "values"),
}

# The names of a pFq that take lists of parameters, and the names that stand for one pair (p, q).
HYPERGEOMETRIC = {"hypergeometric", "hypergeom", "hyper", "HypergeometricPFQ"}
FLAT_HYPERGEOMETRIC = {
    **dict.fromkeys(("hyp2f1", "Hypergeometric2F1", "HypergeometricSeries"), (2, 1)),
    **dict.fromkeys(("hyp1f1", "Hypergeometric1F1"), (1, 1)),
    **dict.fromkeys(("hyp0f1", "Hypergeometric0F1"), (0, 1)),
}
DERIVATIVES = {"diff", "Diff", "derivative", "Derivative", "D", "deriv"}
ROOTS = {"RootOf", "Root", "CRootOf", "root_of", "Generator"}
INTEGRALS = {"integral", "integrate", "int", "Int", "Integral", "Integrate", "intnum"}
ROOT_SUMS = {"root_sum", "RootSum", "sum"}
LOWER_GAMMA = {"lowergamma", "gamma_inc_lower", "incgamc"}
_OTHERS = {
    *("sqrt", "Sqrt", "Rational", "Eq", "subs", "With", "ddx", "airy", "O", "binomial"),
    *("exp_polar", "ellK", "ellE", *LOWER_GAMMA),
}
# The functions that people write without brackets, as in sin 2x or lnx.
ELEMENTARY = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "cosec", "arcsin", "arccos", "arctan"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "arcsinh", "arccosh", "arctanh"),
    *("exp", "log", "ln", "Sin", "Cos", "Tan", "Sinh", "Cosh", "Exp", "Log"),
}
# Each step, impulse or function with a corner by one name, and its names in the other systems.
_STEPS = {
    "heaviside": "Heaviside HeavisideTheta hstep step",
    "unit_step": "UnitStep",
    "dirac_delta": "Dirac DiracDelta",
    "sgn": "sign signum Sign",
    "max": "Max max_symbolic",
    "min": "Min min_symbolic",
    **dict.fromkeys(("Ramp", "UnitBox", "SingularityFunction"), ""),
}
STEPS = {name: own for own, others in _STEPS.items() for name in (own, *others.split())}
PIECEWISE = {"piecewise", "Piecewise", "cases", "If", "Which"}
PIECEWISE_CALL = r"(?<![A-Za-z_])(?:(?:[Pp]iecewise|cases) ?[(\[]|(?:If|Which)\[)"
CONDITION_WORDS = {
    *("or", "not", "And", "Or", "Not", "Ne", "var"),
    *("True", "False", "true", "false", "otherwise"),
}
# Functions that are not read. Their names must not pass for products or parameters.
UNREAD_FUNCTIONS = {"sen", "tg", "ctg", "sh", "ch", "lg", "arctg", "arccot", "sinc"}
LOGARITHM = r"log_[0-9]+|log_[a-z]|log10"  # A logarithm with its base.


def _spellings() -> dict[tuple[str, int], SpecialFunction]:
    """
    Return a dictionary that maps each pair (name, number of arguments) of a special function, under
    its names in all systems, to the package's record of that function.
    """
    table = {}
    for function in (function for function in FUNCTIONS if function.texts and function.is_read):
        templates = (function.template(system) or "" for system in SYSTEMS)
        calls = (re.fullmatch(r"(\w+)[(\[]\{\}(, \{\})*[)\]]", t) for t in templates)
        names = (call[1] for call in calls if call)
        for name in (function.symbolic.name(), *function.aliases.split(), *names):
            table[name, function.arity] = function
    return table


SPELLINGS = _spellings()
# The functions that LaTeX writes as a letter with the parameter as its index, as in J_n(z).
INDEXED_FUNCTIONS = {f.latex_letter: f.symbolic.name() for f in FUNCTIONS if f.latex_letter}
FUNCTION_NAMES = {
    *(name for name, _ in SPELLINGS),
    *HYPERGEOMETRIC,
    *FLAT_HYPERGEOMETRIC,
    *DERIVATIVES,
    *ROOTS,
    *INTEGRALS,
    *ROOT_SUMS,
    *_OTHERS,
    *(STEPS.keys() - {"step", "sign", "max", "min", "Max", "Min"}),  # These may be parameters.
}


def names_of(unknowns: Unknowns) -> tuple[str, ...]:
    """Return the tuple of the names of the ``unknowns``: none, one, or those of a system."""
    return (unknowns,) if isinstance(unknowns, str) else tuple(unknowns or ())


def may_be_a_variable(name: str) -> bool:
    """
    Return whether a name with no brackets after it may be a symbol. That is so for gamma, and not
    for exp.
    """
    return name not in FUNCTION_NAMES or len(name) == 1 or name in GREEK


def derivative_call(
    function: str | None, argument: str | None, variable: str, order: str | None, again: str | None
) -> str:
    """
    Return the text ``diff(function,variable,order)`` for the derivative ``d^order
    function(argument)/d variable^again``, given the texts of these parts. Without a function it is
    ``ddx(variable,order)``, an operator that acts on what follows.

    It raises ``InputError`` if the two orders differ, or if the argument is not the variable.
    """
    if (order or "1") != (again or "1"):
        raise InputError("the two orders of a derivative differ")
    if argument not in (None, variable):
        raise InputError(f"every derivative must be with respect to {argument}")
    return (
        f" diff({function},{variable},{order or 1})"
        if function
        else f" ddx({variable},{order or 1})"
    )
