"""
Loading pickles and JSON.

A pickle is a call of :func:`load_state` on a versioned dictionary of plain numbers and strings.
Stored files name this module and that function, so neither may move. When the format changes,
``load_state`` migrates the older versions.
"""

from __future__ import annotations

import copyreg
import json
import re
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..algebra.constants import parameter_names
from ..algebra.polynomials import clear_denominators
from ..algebra.rings import Element, Parent, RationalFunction
from ..covering.certificate import holds_modulo_prime
from ..covering.factored import FactoredMap, factored_map
from ..dfinite.function import DFinite
from ..dfinite.initial_values import GivenValue
from ..dfinite.rational_series import KINDS, RING
from ..dfinite.singular.given_expansion import GivenExpansion, function_with_expansion
from ..dfinite.values.system import DerivativeTerm
from ..errors import InputError, brief
from ..hypergeometric.groups import group_named
from ..hypergeometric.schwarz import SchwarzType
from ..ode.pullback.certificate import has_poles_of_its_kind, holds
from ..ode.pullback.simple import Model
from ..ode.systems.unknown_function import UnknownFunction
from ..operators.linear_operator import Operator
from ..reading.coefficients import SymbolicCoefficients
from ..reading.equations import ReadEquation
from ..reading.hypergeometric import read_symbolic_triples
from ..reading.numbers import read_triple
from ..reading.right_sides import with_steps
from ..reading.text.evaluation.rational import is_rational, rational_value
from ..reading.text.grammar import parse_plain
from ..reading.text.names import NAME
from ..symbolic.series.germs import Term
from ..symbolic.series.local_terms import LocalVariable
from ..symbolic.special import meijer_g, unevaluated
from ..symbolic.symbols import in_private_symbols, private_symbol
from ..symbolic.trees import ExpressionKey
from ..symbolic.workarounds import safe_pickles
from ..symbolic.workarounds.safe_pickles import with_our_own_objects
from .base import FORMAT_VERSION, State, Stored, plain, stamped
from .equations.asymptotics import asymptotics_from_state
from .equations.coupled_state import solved_from_state, system_from_state
from .equations.expansion import expansion_from_state
from .equations.generating_function import GeneratingFunction
from .equations.local_solution import LocalSolution
from .equations.ode import LinearODE, as_factors, record_of
from .equations.pfq_pullback import pfq_pullback_from_state
from .equations.pullback import AlgebraicPullback, Pullback
from .equations.record import new_record
from .equations.results import FormulaSource
from .equations.solution import Solution
from .equations.special_parameters import liouvillian_parameters_from_state
from .equations.unknown_solution import (
    UnknownSolution,
    solution_with_first_terms,
    solution_with_given_values,
)
from .formulas.claim import Status
from .formulas.closed_form import ClosedForm, closed_form_of
from .formulas.domain import Domain
from .formulas.formula import statement_of
from .gauss.covering import KleinCovering
from .gauss.darboux import DarbouxCurve, DarbouxExpression
from .gauss.equation import HypergeometricEquation
from .gauss.function import Algebraic2F1, RadicalsDomain
from .gauss.identity import TransformationIdentity
from .gauss.relation import ContiguousRelation
from .gauss.steps import KleinSteps
from .gauss.stored import equation_from_state, transformation_from_state
from .gauss.transformation import Transformations
from .ode_state import constant_from, field_from, ring_from
from .sums.certificate import Certificate
from .sums.identity import identity_from_state
from .sums.stored import formula_from_state
from .sums.term_formula import term_formula_from_state
from .systems.solution import SystemSolution
from .systems.system import LinearSystem

# Pickles of formulas name the module of each function in them. These are the earlier names.
_MOVED_MODULES = {
    "sage_klein.algebra.held": unevaluated,
    "sage_klein.symbolic.held": unevaluated,
    "sage_klein.symbolic.meijer": meijer_g,
    "sage_klein.symbolic.pickling": safe_pickles,
}
sys.modules.update(_MOVED_MODULES)


def _read_number(value: Any) -> Rational:
    """
    Return the rational number that is stored as an integer, a pair or a text such as ``"-1/3"``.
    Raise an ``InputError`` for anything else.
    """
    if isinstance(value, str) and re.fullmatch("-?[0-9]+(/[0-9]+)?", value):
        numerator, _, denominator = value.partition("/")
        return ZZ(numerator, 10) / ZZ(denominator or "1", 10)
    if type(value) is int or isinstance(value, tuple):
        return QQ(value)
    raise InputError(f"{brief(repr(value))} is not an exact number")


def _polynomial(coefficients: list[Any], variable: str) -> Polynomial:
    """Return the polynomial over QQ in the named variable that has these stored coefficients."""
    return PolynomialRing(QQ, variable)(list(map(_read_number, coefficients)))


def _load_map(state: State, equation: Any) -> FactoredMap:
    """
    Return the factored rational map of a stored covering or pull-back, in the variable of its given
    ``equation``.
    """
    own = equation._invariant().parent().ring()
    field = own.base_ring()
    if not parameter_names(field):  # else the map has the equation's own
        field = field_from(state, _read_number, [own.variable_name()])
    ring = own.change_ring(field)
    powers = [
        (_polynomial_in(ring, f["coefficients"]), ZZ(f["exponent"])) for f in state["factors"]
    ]
    return factored_map(ring, constant_from(state["constant"], field, _read_number), powers)


def _polynomial_in(ring: Parent, row: list[Any]) -> Polynomial:
    """Return the polynomial in ``ring`` whose stored coefficients are the list ``row``."""
    return ring([constant_from(c, ring.base_ring(), _read_number) for c in row])


def _load_covering(state: State) -> KleinCovering:
    """
    Return the Klein covering for a stored dictionary. Raise an ``InputError`` unless it passes its
    certificate modulo a prime.
    """
    equation, group = load_state(state["equation"]), group_named(state["group"])
    psi = _load_map(state, equation)
    if psi.degree() != state["degree"] or not holds_modulo_prime(psi, group, equation._invariant()):
        raise InputError("the stored covering fails its certificate; the data is damaged")
    return KleinCovering(equation, group, psi)


def _fraction_in(ring: Parent, rows: list[Any]) -> RationalFunction:
    """
    Return the quotient of the two polynomials in ``ring`` whose stored coefficients are the two
    lists in ``rows``.
    """
    return _polynomial_in(ring, rows[0]) / _polynomial_in(ring, rows[1])


def _certified(model: Model, equation: Any) -> Model:
    """
    Return the loaded pull-back ``model`` unchanged if it is proved to give ``equation``, and else
    raise an ``InputError``.
    """
    if not has_poles_of_its_kind(model) or not holds(model, -equation._invariant() / 2):
        raise InputError("the stored pull-back fails its certificate; the data is damaged")
    return model


def _load_pullback(state: State) -> Pullback:
    """Return the rational pull-back for a stored dictionary, after proving it again."""
    equation = load_state(state["equation"])
    psi = _load_map(state, equation)
    gauge = state["gauge"] and _fraction_in(psi.ring, state["gauge"])
    standard = _fraction_in(psi.ring, state["standard"])
    model = Model(state["standard_kind"], standard, psi.numerator() / psi.denominator(), gauge)
    return Pullback(equation, _certified(model, equation))


def _load_algebraic_pullback(state: State) -> AlgebraicPullback:
    """Return the pull-back with a square root for a stored dictionary, after proving it again."""
    equation = load_state(state["equation"])
    ring = equation._invariant().parent().ring()
    standard, mean, radicand = (
        _fraction_in(ring, state[k]) for k in ("standard", "mean", "radicand")
    )
    model = Model("gauss", standard, mean, None, radicand)
    return AlgebraicPullback(equation, _certified(model, equation))


def _load_function(state: State) -> Algebraic2F1:
    """Return the ``Algebraic2F1`` for a stored dictionary."""
    numerator, denominator = (_polynomial(part, state["variable"]) for part in state["argument"])
    parameters = list(map(_read_number, state["parameters"]))
    return Algebraic2F1(parameters, argument=numerator / denominator, max_size=state["max_size"])


def _load_ode(state: State) -> LinearODE:
    """Return the ``LinearODE`` with polynomial coefficients for a stored dictionary."""
    ring = ring_from(state, _read_number)

    polynomial = partial(_polynomial_in, ring)
    coefficients = clear_denominators(list(map(polynomial, state["coefficients"])), ring)
    numerator, denominator = (
        map(polynomial, state["scale"]) if "scale" in state else (ring.one(), ring.one())
    )
    return _ode_with(state, tuple(coefficients), numerator / denominator)


def _load_ode_with_formulas(state: State) -> LinearODE:
    """
    Return the ``LinearODE`` for a stored dictionary whose coefficients are expressions that are not
    rational in the variable.
    """
    coefficients = tuple(map(in_private_symbols, state["coefficients"]))
    return _ode_with(
        state, SymbolicCoefficients(coefficients, private_symbol(state["variable"])), 1
    )


def _ode_with(
    state: State,
    coefficients: tuple[Polynomial, ...] | SymbolicCoefficients,
    scale: RationalFunction,
) -> LinearODE:
    """
    Return the ``LinearODE`` with these coefficients, which are the given ones times ``scale``, and
    with the right side, given values and limits of the stored dictionary.
    """
    right = in_private_symbols(SR(with_steps(SR(state.get("right_side", 0)))))
    values = tuple(
        GivenValue(order, in_private_symbols(point), in_private_symbols(value))
        for order, point, value in state.get("given_values", ())
    )
    read = ReadEquation(coefficients, scale, right, values)
    limits = state["max_search_degree"], state["max_order"]
    return LinearODE(new_record(read, *limits, state.get("confirming_terms")))


def _read_parameter(text: str) -> Element:
    """
    Return the stored text of a 2F1's parameter as a polynomial over QQ, in which every name is a
    variable, even I or pi.
    """
    tree = parse_plain(re.sub(NAME, r"_\g<0>", text))
    if not is_rational(tree):
        raise InputError(f"the stored parameter {brief(text)} is damaged")
    names = [name[1:] for name in tree.names()]
    symbols = PolynomialRing(QQ, len(names), names).gens() if names else ()
    return rational_value(tree, dict(zip(tree.names(), symbols)))


def _load_relation(state: State) -> ContiguousRelation:
    """
    Return the contiguous relation for a stored dictionary; its coefficients are computed anew.
    """
    argument = state["argument"]
    argument = SR.symbol(argument) if isinstance(argument, str) else argument
    triples = [list(map(_read_parameter, triple)) for triple in state["parameters"]]
    return ContiguousRelation(read_symbolic_triples(triples)[0], argument, None)


def _load_closed_form(state: State) -> ClosedForm:
    """
    Return the ``ClosedForm`` for a stored dictionary.

    Version 2 of the format calls a formula proved that was only checked at sample points, so such a
    formula is loaded as checked numerically.
    """
    if state["version"] > 2:
        status = Status[state["status"].upper()]
    else:
        status = Status.CHECKED if state["is_proved"] else Status.CONJECTURE
    domain = load_state(state["domain"])
    return ClosedForm(
        state["given"], state["near"], state["formula"], domain, status, state["reasons"]
    )


def _proved_again(stored: ClosedForm) -> ClosedForm:
    """
    Compute anew the closed form of the expression for which the loaded closed form ``stored`` was
    made. Return the new one, with its proof status, if it has the same formula, and else
    ``stored``.
    """
    again = closed_form_of(stored, None, True)
    is_same = ExpressionKey(statement_of(again).formula) == ExpressionKey(
        statement_of(stored).formula
    )
    return again if is_same else stored


def _formula_in(state: State) -> FormulaSource:
    """Return the source of the formula that is stored with a solution, if there is one."""
    formula = in_private_symbols(SR(state["formula"])) if "formula" in state else None
    return lambda: formula


def _load_solution(state: State) -> Solution:
    """Return the ``Solution`` for a stored dictionary."""
    equation, function = record_of(load_state(state["equation"])), None
    terms = state["terms"] and list(map(in_private_symbols, state["terms"]))
    if "point" in state:
        point = in_private_symbols(state["point"])
        function = DFinite(equation.operator, terms, equation.scaled_right_side(), point)
    at = in_private_symbols(SR(state.get("at", 0)))
    if terms is None:
        return solution_with_given_values(equation, state["max_degree"], _formula_in(state))
    if function is None and "formula" not in state:
        return solution_with_first_terms(equation, terms, state["max_degree"], at)
    return Solution(equation, terms, state["max_degree"], function, _formula_in(state), at)


def _load_system(state: State) -> LinearSystem:
    """Return the ``LinearSystem`` for a stored dictionary."""
    equations, (max_search_degree, max_order) = system_from_state(state)
    return LinearSystem(equations, max_search_degree=max_search_degree, max_order=max_order)


def _load_unknown(state: State) -> UnknownSolution:
    """Return the one unknown of a system's solution that a stored dictionary describes."""
    function = UnknownFunction(solved_from_state(state), DerivativeTerm(*state["term"]))
    return UnknownSolution(function, state["confirming_terms"])


def _load_local_solution(state: State) -> LocalSolution:
    """Return the solution for a stored expansion, which is checked against its equation again."""
    equation = record_of(load_state(state["equation"]))
    point = SR(Infinity) if state["point"] is None else state["point"]
    terms, orders = ([Term(*term) for term in state[key]] for key in ("terms", "orders"))
    variable = LocalVariable(equation.variable, point, state["unit"])
    given = GivenExpansion(variable, terms, orders, state["bits"]).mapped(in_private_symbols)
    function = function_with_expansion(equation.operator, equation.scaled_right_side(), given)
    function = function.made_from(map(in_private_symbols, state.get("made_from", ())))
    own = None if state["is_result"] else given
    return LocalSolution(equation, function, own, state["max_degree"], _formula_in(state))


def _load_generating_function(state: State) -> GeneratingFunction:
    """Return the ``GeneratingFunction`` for a stored dictionary."""
    operator = Operator([RING(list(map(_read_number, row))) for row in state["coefficients"]])
    series = DFinite.from_series(operator, list(map(_read_number, state["terms"])))
    power = KINDS.index(state["series_kind"])
    term = formula_from_state(state["term"], _read_number) if "term" in state else None
    return GeneratingFunction(
        series, power, state["offset"], state["confirming_terms"], _formula_in(state), term
    )


def _load_steps(state: State) -> KleinSteps:
    """
    Return the steps of Vidunas's algorithm, computed anew for the stored exponent differences.
    """
    return KleinSteps(read_triple(state["exponents"], "exponent difference"))


def _load_darboux_expression(state: State) -> DarbouxExpression:
    """
    Return the ``DarbouxExpression`` for a stored dictionary, computed anew from the function, the
    equation or the row of the data base that it names.
    """
    if state["source"] == "data base":
        return DarbouxCurve(state["type"]).evaluations()[state["row"]]
    if state["source"] == "function":
        return Algebraic2F1(state["parameters"], max_size=Infinity).darboux_evaluation()
    if state["source"] == "function at an argument":
        return load_state(state["function"]).darboux_evaluation()
    steps = _load_steps(state)
    return {"G1": steps.G1, "G2": steps.G2, "schwarz_map": steps.schwarz_map}[state["source"]]


_LOADERS: dict[str, Callable[[State], Any]] = {
    "covering": _load_covering,
    "hypergeometric_equation": lambda s: HypergeometricEquation.from_parameters(
        *map(_read_number, s["parameters"])
    ),
    "ode": _load_ode,
    "ode_with_formulas": _load_ode_with_formulas,
    "factors": lambda s: as_factors(list(map(load_state, s["factors"])), s["doubts"]),
    "liouvillian_parameters": lambda s: liouvillian_parameters_from_state(s, _read_number),
    "closed_form": _load_closed_form,
    "term_formula": lambda s: term_formula_from_state(
        s, load_state(s["closed_form"]), _read_number
    ),
    "sum_identity": lambda s: identity_from_state(s, load_state(s["closed_form"]), _read_number),
    "certificate": lambda s: Certificate(formula_from_state(s["term"], _read_number)),
    "solution": _load_solution,
    "system": _load_system,
    "system_solution": lambda s: SystemSolution(solved_from_state(s)),
    "unknown": _load_unknown,
    "local_solution": _load_local_solution,
    "generating_function": _load_generating_function,
    "expansion": expansion_from_state,
    "asymptotics": asymptotics_from_state,
    "domain": lambda s: Domain(
        s["variable"],
        s["bounds"],
        s["excluded"],
        s["is_natural"],
        s.get("near"),
        s.get("exclusions", ()),
        s.get("is_one_point", False),
        s.get("whole", ()),
        s.get("approximate", ()),
    ),
    "pullback": _load_pullback,
    "algebraic_pullback": _load_algebraic_pullback,
    "pfq_pullback": lambda s: pfq_pullback_from_state(s, load_state(s["equation"]), _read_number),
    "function": _load_function,
    "radicals_domain": lambda s: RadicalsDomain(load_state(s["function"]), s["on_cut"]),
    "contiguous_relation": _load_relation,
    "darboux_curve": lambda s: DarbouxCurve(s["type"]),
    "darboux_expression": _load_darboux_expression,
    "steps": _load_steps,
    "schwarz_type": lambda s: SchwarzType(read_triple(s["representative"], "number"), s["numeral"]),
    "result": dict,
    "hypergeometric_equation_with_symbols": lambda s: equation_from_state(s, _read_number),
    "transformation": lambda s: transformation_from_state(
        s, load_state(s["equation"]), load_state(s["standard"]), _read_number
    ),
    "transformations": lambda s: Transformations(
        load_state(s["equation"]), list(map(load_state, s["maps"])), s["doubt"]
    ),
    "identity": lambda s: TransformationIdentity(
        s["left"], s["powers"], s["right"], load_state(s["domain"])
    ),
}


def load_state(state: State) -> Any:
    """
    Return the object that a dictionary from a pickle or from JSON describes. Raise an
    ``InputError`` if it is damaged, of a newer format, or not from this package.

    EXAMPLES::

        sage: from sage_klein.objects.storage import load_state
        sage: load_state({"format": "sage_klein.darboux_curve", "version": 1, "type": "II"})
        Darboux curve of type II: the x-line
    """
    name = state.get("format") if isinstance(state, dict) else None
    if not isinstance(name, str) or not name.startswith("sage_klein."):
        raise InputError("this is not data from sage_klein: it has no such 'format' field")
    kind, version = name.removeprefix("sage_klein."), state.get("version")
    if version not in range(1, FORMAT_VERSION + 1) or kind not in _LOADERS:
        raise InputError(
            f"this release reads format versions up to {FORMAT_VERSION}, but the data is "
            f"{brief(name)} of version {brief(repr(version))}; a newer sage_klein may read it"
        )
    try:
        found = _LOADERS[kind](with_our_own_objects(state))
    except (KeyError, IndexError, TypeError, AttributeError, ArithmeticError) as error:
        raise InputError(
            f"the stored {kind} is damaged: {type(error).__name__}: {brief(error)}"
        ) from None
    is_unproved = kind == "closed_form" and version == 2 and state["is_proved"]
    return _proved_again(found) if is_unproved else found


def from_json(text: str | bytes) -> Any:
    """
    Return the covering or pull-back that a JSON text describes, after checking again that it pulls
    its standard equation back. Any other result of the command line comes back as a dictionary, and
    damaged data raise an :class:`InputError`.

    INPUT:

    - ``text`` -- a string or bytes, from ``to_json()`` or from the command line's ``--format json``

    OUTPUT: a :class:`KleinCovering` or another pull-back. Any other result of the command line
    comes back as a dictionary. Damaged data raise an :class:`InputError`.

    EXAMPLES::

        sage: from sage_klein import from_json, klein_covering
        sage: from_json(klein_covering(1/3, 1/2, 2/3).to_json())
        Klein covering of degree 3 for H(1/3, 1/2, 2/3), group A4
    """
    try:
        state = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None
    return load_state(state)


def _reduce(stored: Stored) -> tuple[Any, ...]:
    """
    Return the pair by which ``pickle`` stores a public object: ``load_state`` and its argument.
    """
    return load_state, (stored._state(plain),)


def _reduce_type(row: SchwarzType) -> tuple[Any, ...]:
    """
    Return the pair by which ``pickle`` stores a row of Schwarz's list: ``load_state`` and its
    argument.
    """
    representative = [str(e) for e in row.representative]
    return load_state, (
        stamped("schwarz_type", representative=representative, numeral=row.numeral),
    )


def _register(kind: type[Stored]) -> None:
    """
    Make ``pickle`` store every direct or indirect subclass of the class ``kind`` as its ``_state``.
    """
    for subclass in kind.__subclasses__():
        copyreg.pickle(subclass, _reduce)
        _register(subclass)


_register(Stored)
copyreg.pickle(SchwarzType, _reduce_type)
