"""A whole expression: of all formulas for it, the cheapest that Arb confirms is kept."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from sage.arith.misc import gcd
from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.polynomials import rational_degree
from ..algebra.rings import Element, RationalFunction
from ..errors import brief
from ..functions.pfq.monodromy import short_degree
from ..functions.values.exact import Root
from ..symbolic.balls import Enclosures
from ..symbolic.conversion import rational_at
from ..symbolic.held import free_variables, root_of
from ..symbolic.powers import rebuild
from ..symbolic.shortening import shortened
from ..symbolic.tower import Tower, by_powers
from ..symbolic.trees import as_fraction
from .atoms import Atom, atoms_in, with_atoms
from .contiguous import in_fewer_functions
from .low_degree import real_roots_of, root_formulas
from .lowering import lowered
from .numbers import as_root_of, in_radicals
from .polynomial import minimal_polynomial
from .recognition import recognised
from .region import Interval, Region
from .single import cost, exact_value, formula_for, sum_at_one, why_left

_MAX_CONJUGATES = 500  # of the radicals in a number
_FEW_DEGREES = 12
_MAX_DEGREES = 300  # the product of the functions' degrees, up to which a polynomial is tried


class Answer(NamedTuple):
    """A formula, and all that is said about it."""

    formula: Expression
    interval: Interval | None
    bounds: list[tuple[Expression, Element, Element]]  # open, on arguments, without an interval
    near: Expression | None  # a point off the real line, if the formula is for its surroundings
    is_proved: bool
    reasons: list[str]


class _Candidate(NamedTuple):
    formula: Expression
    critical: tuple[RationalFunction, ...] = ()  # whose zeros may end its domain
    is_substitution: bool = False  # whether it only replaces parts, each with a check of its own


def prepared(expression: Expression) -> Expression:
    """After the steps that are identities everywhere, or exact sums."""
    return with_atoms(lowered(with_atoms(expression, sum_at_one)), exact_value)


class _Numbers:
    """Algebraic numbers from their polynomials, each of which is computed once."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._known: dict[str, tuple[Root | None, Expression | None]] = {}

    def _root(self, number: Expression) -> Root | None:
        if prod(g.degree or 1 for g in Tower([number]).generators) > _MAX_CONJUGATES:
            return None
        try:
            polynomial = minimal_polynomial(number, self._region.balls)
        except ValueError:
            return None
        return Root(polynomial, lambda field: Enclosures(field, {})(number))

    def formula(self, number: Expression, or_root: bool = True) -> Expression | None:
        """Radicals, or else a root of the polynomial."""
        if str(number) not in self._known:
            root = self._root(number)
            self._known[str(number)] = root, None if root is None else in_radicals(root)
        root, radicals = self._known[str(number)]
        return as_root_of(root) if or_root and root is not None and radicals is None else radicals


def _with_short_numbers(expression: Expression, numbers: _Numbers) -> Expression:
    """A number, with the algebraic coefficient of each transcendental part simplified."""
    tower = Tower([expression])
    function = tower.value(expression)
    is_outer: list[bool] = []
    for generator in tower.generators:
        is_outer.append(
            not generator.degree
            or any(
                o and str(g.value) in str(generator.radicand)
                for g, o in zip(tower.generators, is_outer)
            )
        )
    below, total = tower.collected(function.denominator(), is_outer), SR.zero()
    if len(below) > 1 or sum(not outer for outer in is_outer) > 6:
        return expression
    for coefficient, monomial in tower.collected(function.numerator(), is_outer):
        number = tower.expanded(coefficient) / tower.expanded(below[0][0])
        short = numbers.formula(number, or_root=False)
        total += monomial * (number if short is None else short)
    return total / below[0][1]


def _from_polynomial(expression: Expression, region: Region) -> Iterator[_Candidate]:
    """Radicals, if the degree in a power of the expression is at most 4."""
    try:
        polynomial = minimal_polynomial(expression, region.balls)
    except ValueError:
        return
    rows = by_powers(polynomial, 1)
    k, x = int(gcd(list(rows))), region.functions.gen()
    if max(rows) > 4 * k:
        return
    critical: list[RationalFunction] = []

    def write(function: RationalFunction) -> Expression:
        critical.extend([function] if rational_degree(region.functions(function)) > 0 else [])
        return rational_at(function, region.variable)

    deflated = PolynomialRing(region.functions, "F_")(
        {j // k: row(x, 0) for j, row in rows.items()}
    )
    formulas = [f for power in root_formulas(deflated, write) for f in real_roots_of(power, k)]
    critical += [deflated.discriminant(), deflated[0] or x, deflated.leading_coefficient()]
    found = sorted(
        (f for f in formulas if region.agrees(expression, f)), key=lambda f: cost(f, region)
    )
    yield from (_Candidate(shortened(formula), tuple(critical)) for formula in found[:1])


def _conjugates(atoms: list[Atom], with_multiples: bool = False) -> float:
    """Their number for algebraic functions together, by default up to constant factors."""
    with suppress(ValueError):
        degrees = [short_degree(parameters) for atom in atoms if (parameters := atom.rational())]
        return float(
            prod(d[0] // (1 if with_multiples else d[1]) if d else math.inf for d in degrees)
        )
    return math.inf


def _is_quick_number(expression: Expression) -> bool:
    """At an irrational point, a polynomial of high degree is slow to factor."""
    atoms = [atom for atom in atoms_in(expression) if as_fraction(atom.argument) is None]
    return all(atom.is_algebraic() for atom in atoms) and _conjugates(atoms, True) <= 16


def _is_worth_a_polynomial(expression: Expression, region: Region) -> bool:
    atoms = atoms_in(expression)
    if region.rational is None or region.samples or not all(atom.is_algebraic() for atom in atoms):
        return False
    if len(atoms) == 1 and atoms[0].is_gauss:
        return False
    if not atoms and expression.is_polynomial(region.variable) and len(expression.operands()) > 50:
        return False  # a long series that has ended is its own polynomial
    is_zero = region.balls()(expression).contains_zero()  # an identity is worth more time
    return _conjugates(atoms) <= (_MAX_DEGREES if is_zero else _FEW_DEGREES)


def _candidates(forms: Sequence[Expression], region: Region) -> Iterator[_Candidate]:
    expression, numbers = forms[0], _Numbers(region)
    is_number = not free_variables(expression)
    is_quick = is_number and _is_quick_number(expression)
    whole = numbers.formula(expression, or_root=False) if is_quick else None
    if whole is not None:
        yield _Candidate(whole)
        if len(str(whole)) < 16 or len(atoms_in(expression)) > 1:
            return
    yield _Candidate(expression, is_substitution=True)
    yield from map(_Candidate, forms[1:])
    known: dict[str, Expression | None] = {}

    def formula(atom: Atom) -> Expression | None:
        if (name := str(atom.symbolic())) not in known:
            known[name] = formula_for(atom, region)
            if known[name] is None and whole is None and not atom.argument.variables():
                known[name] = numbers.formula(atom.symbolic())
        return known[name]

    def root_in_radicals(part: Expression) -> Expression | None:
        return numbers.formula(part) if part.operator() == root_of and whole is None else None

    for form in forms:
        replaced = rebuild(with_atoms(form, formula), root_in_radicals)
        yield _Candidate(replaced, is_substitution=form is forms[0])
        yield _Candidate(shortened(replaced))
        if is_number and whole is None:
            yield _Candidate(_with_short_numbers(replaced, numbers))
    is_unsolved = is_quick and whole is None and "root_of" in str(replaced)
    if is_unsolved and (root := numbers.formula(expression)) is not None:
        yield _Candidate(root)
    if _is_worth_a_polynomial(expression, region):
        yield from _from_polynomial(expression, region)


def _conjectured(formula: Expression) -> Expression:
    """With the whole, or each function at a number, replaced by what it seems to be."""

    def guess(number: Expression) -> Expression | None:
        root = None if free_variables(number) else recognised(number)
        radicals = None if root is None else in_radicals(root)
        return as_root_of(root) if root is not None and radicals is None else radicals

    whole = guess(formula)
    return with_atoms(formula, lambda atom: guess(atom.symbolic())) if whole is None else whole


def _bounds(
    expression: Expression, formula: Expression, region: Region
) -> list[tuple[Expression, Element, Element]]:
    """For each function that is gone, the stretch of its argument for which its formula is made."""
    left, bounds = {str(atom.symbolic()) for atom in atoms_in(formula)}, {}
    for atom in (a for a in atoms_in(expression) if str(a.symbolic()) not in left):
        z, excess = atom.argument, SR(sum(atom.bottom) - sum(atom.top)).expand()
        if as_fraction(z) == 1 and excess.variables():
            bounds[str(excess)] = excess, QQ.zero(), None
        elif z.variables() and region.is_real:
            bounds[str(z)] = z, *region.stretch(atom)
    return list(bounds.values())


def _is_confirmed(expression: Expression, candidate: _Candidate, region: Region) -> bool:
    """Where Arb has no value for the whole, only parts that it has confirmed may be replaced."""
    verdict = region.agrees(expression, candidate.formula)
    if verdict is None:
        return candidate.is_substitution or region.agrees_in_general(expression, candidate.formula)
    return verdict


def answer_for(given: Expression, near: Expression | None, proof: bool) -> Answer:
    """The formula for an exact expression."""
    expression = prepared(given)
    region = Region(given, near)
    if region.agrees(given, expression) is False:
        raise ArithmeticError("a reduction failed its check; this is a bug in sage_klein")
    # These two are identities everywhere.
    forms = {str(form): form for form in (expression, shortened(in_fewer_functions(expression)))}
    candidates = sorted(
        _candidates([*forms.values()], region), key=lambda c: cost(c.formula, region)
    )
    formula, critical, _ = next(c for c in candidates if _is_confirmed(expression, c, region))
    is_everywhere = str(formula) in forms
    interval, bounds = None, []
    if not is_everywhere:
        if region.agrees(expression, formula):
            interval = region.interval(expression, formula, critical)
        bounds = _bounds(expression, formula, region) if interval is None else []
    place = None if is_everywhere or region.is_real else region.home
    guessed = _conjectured(formula) if not proof and atoms_in(formula) else formula
    is_proved = str(guessed) == str(formula)
    reasons = [
        f"{brief(atom.symbolic(), 200)} is left: {why_left(atom)}" for atom in atoms_in(guessed)
    ]
    return Answer(guessed, interval, bounds, place, is_proved, reasons)
