r"""
A SageMath package that solves linear differential equations, simplifies hypergeometric expressions
and finds generating functions, exactly and with proofs, and that computes Klein's coverings for
equations whose solutions are all algebraic.

Start with ``LinearODE`` for an equation, with ``LinearSystem`` for coupled ones, with
``closed_form`` for an expression, and with ``generating_function`` for a sequence::

    sage: from sage_klein import *
    sage: LinearODE("(1 - x^2) y'' - x y' + y/9 = 0").solve([0, 1, 0])
    cos(1/3*arcsin(x))
    sage: closed_form("1F2(1/2; 1, 1; -x^2)")
    bessel_J(0, x)^2
    sage: generating_function([1, 0, 1, 2, 9, 44, 265, 1854, 14833, 133496])
    e^(-x)/(1 - x)
      exponential; a guess that 6 further terms confirm

By Klein's theorem, an equation of order 2 whose solutions are all algebraic is the pull-back of a
standard hypergeometric equation by a rational function, which is called Klein's covering. For a
hypergeometric equation it is computed from the exponent differences at X = 0, 1, oo::

    sage: psi = klein_covering(1/5, 1/2, 2/3)
    sage: psi.degree(), psi.group_name(), psi.verify()
    (11, 'A5', True)

The covering gives the minimal polynomial and the exact values of an algebraic Gauss function::

    sage: f = Algebraic2F1(1/4, 3/4, 2/3)
    sage: f.minimal_polynomial()
    27*X^2*F^8 - 54*X*F^8 + 27*F^8 + 18*X*F^4 - 18*F^4 - 8*F^2 - 1
    sage: f(1/3)
    1.121...?

The theorem also applies to equations that are not hypergeometric. This Lame equation has the
octahedral group::

    sage: LinearODE([-5*x/16, 6*x^2, 4*(x^3 + 1)]).group_name()
    'S4'

The names in ``__all__`` are the public interface; the subpackages are not.
"""

__version__ = "1.0.0"

from .cli.start import answer_without_sage

answer_without_sage()

try:
    import sage.all  # noqa: F401  # first, since importing a single Sage module can fail on a cycle
except ModuleNotFoundError as error:
    if error.name not in ("sage", "sage.all"):
        raise
    raise ImportError(
        "sage_klein needs Sage. To use SageMath, install sage_klein from its folder with "
        "'python -m pip install .' in the conda environment that has Sage, or with "
        "'sage -pip install .' for any other SageMath. Or get a Sage for this Python with "
        "'pip install \".[passagemath]\"' there, or with 'pip install passagemath-standard'."
    ) from None

from .errors import InputError, LimitError, NotFoundError
from .objects.closed_form import closed_form
from .objects.decision import is_algebraic
from .objects.equations.generating_function import generating_function
from .objects.equations.ode import LinearODE
from .objects.export import export
from .objects.gauss.covering import KleinCovering
from .objects.gauss.darboux import DarbouxCurve
from .objects.gauss.equation import HypergeometricEquation
from .objects.gauss.function import Algebraic2F1
from .objects.gauss.relation import contiguous_relation
from .objects.gauss.simplify import simplify_algebraic
from .objects.klein import klein_covering
from .objects.storage import from_json
from .objects.systems.system import LinearSystem
from .symbolic.workarounds.compiling import make_calls_compilable
from .symbolic.workarounds.safe_pickles import make_empty_lists_storable
from .tables.table import klein_table
from .tracebacks import shorten_refusals

make_calls_compilable()
make_empty_lists_storable()

__all__ = [
    "Algebraic2F1",
    "DarbouxCurve",
    "HypergeometricEquation",
    "InputError",
    "KleinCovering",
    "LimitError",
    "LinearODE",
    "LinearSystem",
    "NotFoundError",
    "closed_form",
    "contiguous_relation",
    "export",
    "from_json",
    "generating_function",
    "is_algebraic",
    "klein_covering",
    "klein_table",
    "simplify_algebraic",
]

shorten_refusals([globals()[name] for name in __all__])
