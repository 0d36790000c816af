"""The public function ``export``, which writes results as input for other systems."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Matrix, Vector
from sage.structure.factorization import Factorization
from sage.symbolic.ring import SR

from ..algebra.constants import parameter_names
from ..algebra.products import PowerProduct
from ..algebra.rings import Element
from ..errors import InputError, brief, warn_user
from ..reading.numbers import read_text, unwrapped
from ..symbolic.constants.conversion import symbolic_polynomial, symbolic_product
from ..threads import warn_in_worker_thread
from ..writing.differential_equations import equations_in_sympy, equations_statement
from ..writing.names import with_comment
from ..writing.statements import covering_statement, formula_statement, latex_statement
from ..writing.sympy_objects import as_sympy
from ..writing.syntax import SYNTAXES
from .equations.asymptotics import Asymptotics
from .equations.conversions import exported_equation
from .equations.generating_function import GeneratingFunction
from .equations.ode import LinearODE, record_of
from .equations.printing import guess_caveat, written_values
from .formulas.domain import as_sympy_piecewise, described
from .formulas.formula import WithFormula, statement_of
from .formulas.truncated import TruncatedFormula
from .gauss.identity import TransformationIdentity
from .rational_map import RationalMap, factored_map_of
from .sums.term_formula import TermFormula
from .systems.solution import SystemSolution
from .systems.system import LinearSystem, equations_of

SYSTEMS = (*SYNTAXES, "sympy", "latex", "oeis")


def _symbolic(result: Element) -> Any:
    """
    Return a result as a symbolic expression; for a list, a vector or a matrix, as a list of them.
    Raise a ``TypeError`` if it has no such form.
    """
    if isinstance(result, str):
        return read_text(result)
    if isinstance(result, (list, tuple, Vector, Matrix)):
        return [_symbolic(entry) for entry in result]
    if isinstance(result, WithFormula):
        return statement_of(result).formula
    if isinstance(result, TruncatedFormula):
        return result._formula_for_export()
    if isinstance(result, PowerSeries):
        return _symbolic(result.polynomial())
    if isinstance(result, Factorization):
        return symbolic_product(PowerProduct(result, result.unit()), symbolic_polynomial)
    if isinstance(result, OrePolynomial):
        raise TypeError("cannot export an operator L; export its equation LinearODE(L)")
    if hasattr(result, "symbolic"):
        return result.symbolic()
    if hasattr(result, "monomials"):
        return symbolic_polynomial(result)
    try:
        return SR(unwrapped(result))
    except TypeError:
        raise TypeError(
            f"cannot export {brief(repr(result))}; give a covering, an identity, a formula, a "
            "polynomial, a number or a list of them"
        ) from None


def _caveats(result: Element) -> list[str]:
    """
    Return a list of remarks, as strings, on what the bare formulas of a result do not show: their
    domains, what is not proved, and the order of a power series.
    """
    if isinstance(result, (list, tuple)):
        entries = enumerate(map(_caveats, result), 1)
        return [f"entry {k}: {', '.join(caveats)}" for k, caveats in entries if caveats]
    if isinstance(result, LinearODE):
        equation = record_of(result)
        values = " and ".join(written_values(equation, equation.read.values))
        return list(filter(None, (values and f"with {values}", guess_caveat(equation))))
    if isinstance(result, TruncatedFormula):
        return result._remarks()
    if isinstance(result, TransformationIdentity):
        return [described(result.domain())]
    if isinstance(result, PowerSeries) and result.prec() < Infinity:
        return [f"up to O({result.variable()}^{result.prec()})"]
    return statement_of(result).caveats() if isinstance(result, WithFormula) else []


def _has_decimals(result: Element) -> bool:
    """Return whether a result is, or lists, an expansion or asymptotics, which may have floats."""
    if isinstance(result, (list, tuple)):
        return any(map(_has_decimals, result))
    return isinstance(result, TruncatedFormula)


def _in_sympy(result: Element) -> Any:
    """
    Return a result as an object of SymPy, or a list of them. A domain becomes a ``Piecewise``, and
    a formula that is not proved gives a warning.
    """
    if isinstance(result, (list, tuple)):
        return list(map(_in_sympy, result))
    if isinstance(result, LinearODE):
        return exported_equation(record_of(result), "sympy")
    if isinstance(result, TruncatedFormula):
        if caveats := result._caveats():
            warn_user(f"SymPy cannot show the remark: {'; '.join(caveats)}")
        return result._sympy_()
    formula = as_sympy(_symbolic(result))
    if isinstance(result, PowerSeries) and result.prec() < Infinity:
        import sympy  # slow to import

        return formula + sympy.Order(as_sympy(SR.symbol(result.variable()) ** result.prec()))
    if isinstance(result, TransformationIdentity):
        warn_user(f"SymPy cannot show that this holds only {described(result.domain())}")
    if not isinstance(result, WithFormula):
        return formula
    _, domain, caveat = statement_of(result)
    if caveat:
        warn_user(f"SymPy cannot show that this is {caveat}")
    return as_sympy_piecewise(domain, formula)


def _exported_system(result: LinearSystem, system: str) -> Any:
    """Return a system of differential equations for Maple, Mathematica or SymPy."""
    if system == "sympy":
        return equations_in_sympy(equations_of(result))
    if system not in ("maple", "mathematica"):
        raise NotImplementedError(
            f"{system} has no systems of differential equations; export the solutions, or choose "
            "another system"
        )
    return equations_statement(equations_of(result), system)


def export(result: Element, system: str) -> Any:
    """
    Return a result of this package as a string to paste into ``system``: ``'maple'``,
    ``'mathematica'``, ``'magma'``, ``'pari'``, ``'latex'`` or ``'oeis'``. For ``'sympy'``, return
    an object of SymPy.

    INPUT:

    - ``result`` -- a covering, an identity, a formula, a polynomial, a value, a :class:`LinearODE`,
      a :class:`LinearSystem` or a list of them
    - ``system`` -- ``'maple'``, ``'mathematica'``, ``'magma'``, ``'pari'``, ``'latex'`` or
      ``'sympy'``; for a generating function also ``'oeis'``, which gives the lines of its formula
      and its recurrence, and for its asymptotics the line ``a(n) ~ ...``

    OUTPUT: a string; for ``'sympy'``, an object of SymPy

    A variable whose name is taken in that system is renamed, and a comment at the end says so. A
    comment also has the domain of a closed form; for SymPy the domain is a ``Piecewise``.

    A differential equation is written for ``dsolve`` or ``DSolve``, and with given values it
    becomes a set or a list of equations. Magma gets its operator, and PARI has no form for it.

    EXAMPLES::

        sage: from sage_klein import Algebraic2F1, LinearODE, export, klein_covering
        sage: export(klein_covering(2/3, 1/2, 2/3), 'maple')
        '-X^2*(4*X - 5)^3/(5*X - 4)^3'
        sage: export(Algebraic2F1(1/2, -1/6, 2/3).darboux_evaluation(), 'mathematica')
        'Hypergeometric2F1[1/2, -1/6, 2/3, (2*x + 1)^(-3)*(x + 2)^3*x] == (2*x + 1)^(-1/2)'
        sage: export(['sqrt(gamma)', 2], 'maple')
        '[gamma1^(1/2), 2] (* gamma is written gamma1 *)'
        sage: export(LinearODE("y'' = x y, y(0) = 1"), 'maple')
        '{diff(y(x), x$2) - x*y(x) = 0, y(0) = 1}'
    """
    warn_in_worker_thread()
    name = str(system).strip().lower()
    if name not in SYSTEMS:
        raise InputError(f"unknown system {brief(repr(system))}; use one of {', '.join(SYSTEMS)}")
    if name == "oeis":
        if not isinstance(result, (GeneratingFunction, Asymptotics, TermFormula)):
            raise InputError(
                "only the result of generating_function is exported to the OEIS, and its "
                "asymptotics and term formula"
            )
        return result._oeis_()
    if name == "latex":
        return latex_statement(result)
    if isinstance(result, LinearSystem):
        return _exported_system(result, name)
    if isinstance(result, SystemSolution):
        result = list(result)
    if name == "sympy":
        return _in_sympy(result)
    if isinstance(result, LinearODE):
        return exported_equation(record_of(result), name)
    if isinstance(result, RationalMap) and not parameter_names(result.base_ring()):
        return covering_statement(factored_map_of(result), name)
    text = formula_statement(_symbolic(result), name, _has_decimals(result))
    return with_comment(text, ", ".join(_caveats(result)), name)
