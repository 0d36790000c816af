"""
The closed form of a whole expression, in four steps.

1. Rewrite it: by identities that hold everywhere, by a formula for each function, and by its
   polynomial. Each rewriting comes with the set on which it is proved.
2. Shorten each formula, by identities that hold on every branch.
3. Choose the best of them.
4. Find its domain: the single points and the parameter values that it must leave out.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..algebra.rings import Point
from ..errors import InputError, require
from ..symbolic.continuation import Continuation
from ..symbolic.held import free_variables, root_of
from ..symbolic.numbers import symbolic_root
from ..symbolic.powers import rebuild, value_at_point
from ..symbolic.real_line import around, is_infinite
from ..symbolic.shortening import shortened
from ..symbolic.trees import Key, calls_of, distinct, length, once_each, terms_of
from .atoms import Atom, atom_of, atoms_in, with_atoms
from .by_polynomial import by_polynomial, has_few_conjugates
from .checks import agree, is_refuted
from .contiguous import in_fewer_functions
from .exclusions import Exclusion, exclusions
from .limits import limits_hit, within_limits
from .lowering import lowered
from .one_function import identity_for
from .ranking import best, settled
from .reasons import reasons_for
from .recognition import conjectured
from .region import Region
from .special_values import sum_at_one
from .squares import without_squares
from .validity import EVERYWHERE, Bound, Identity, Validity
from .values import Numbers, algebraic_value, is_quick_number

_SHORT = 16  # characters of a number, below which no other form is sought
_MAX_TERMS = 50  # of a polynomial; a longer series that has ended is left as it is
# The number of conjugates up to which a polynomial is tried. An identity is worth more time.
_FEW_CONJUGATES, _CONJUGATES_OF_ZERO = 12, 300


class Answer(NamedTuple):
    """A formula, and all that is said about it."""

    formula: Expression
    validity: Validity
    failing: list[Point]  # the ends and inner points of the interval at which it is not shown
    exclusions: list[Exclusion]
    is_conjecture: bool
    reasons: list[str]


def reduced(expression: Expression) -> Expression:
    """The expression after the steps that hold everywhere: lower orders, and exact sums."""
    return with_atoms(lowered(with_atoms(expression, sum_at_one)), algebraic_value)


def _replaced(form: Identity, identity: Callable[[Expression], Identity | None]) -> Identity:
    """With each function replaced that has a formula. That holds where all these formulas do."""
    validities = [form.validity]

    def replace(atom: Atom) -> Expression | None:
        if (found := identity(atom.symbolic())) is None:
            return None
        validities.append(found.validity)
        return found.formula

    return Identity(with_atoms(form.formula, replace), reduce(operator.and_, validities))


def _is_worth_a_polynomial(expression: Expression, region: Region) -> bool:
    atoms, x = atoms_in(expression), region.variable
    if x is None or region.samples or not expression.has(x):
        return False
    if any(region.rational(a.argument) is None and a.argument.has(x) for a in atoms):
        return False
    if len(atoms) == 1 and (atoms[0].is_gauss or Key(atoms[0].symbolic()) == Key(expression)):
        return False  # its own formulas are as good
    if not atoms and expression.is_polynomial(x) and len(terms_of(expression)) > _MAX_TERMS:
        return False
    is_small = region.balls()(expression).contains_zero()
    return has_few_conjugates(atoms, _CONJUGATES_OF_ZERO if is_small else _FEW_CONJUGATES)


def _rewritings(expression: Expression, region: Region) -> Iterator[Identity]:
    numbers, is_quick = Numbers(region), is_quick_number(expression)
    whole = numbers.radicals(expression) if is_quick else None
    if whole is not None:
        yield Identity(whole)
        if length(whole) < _SHORT or len(atoms_in(expression)) > 1:
            return

    @once_each
    def identity(function: Expression) -> Identity | None:
        found = identity_for(atom_of(function), region)
        if found is None and whole is None and not function.variables():
            number = numbers.formula(function)
            return None if number is None else Identity(number)
        return found

    def in_radicals(part: Expression) -> Expression | None:
        return numbers.radicals(part) if part.operator() == root_of and whole is None else None

    fewer, validity = in_fewer_functions(expression, region)
    forms = {Key(expression): EVERYWHERE}
    forms.setdefault(Key(shortened(fewer)), validity)
    for form in (Identity(key.expression, validity) for key, validity in forms.items()):
        yield form
        formula, validity = _replaced(form, identity)
        yield Identity(formula := rebuild(formula, in_radicals), validity)
        yield Identity(short := shortened(formula), validity)
        if (signs := without_squares(short, region)) is not None:
            yield Identity(shortened(signs.formula), validity & signs.validity)
        if whole is None and not free_variables(formula):
            yield Identity(numbers.with_short_coefficients(formula), validity)
    is_unsolved = is_quick and whole is None and calls_of(formula, root_of)
    if is_unsolved and (root := numbers.formula(expression)) is not None:
        yield Identity(root)


def _within_natural_ends(identity: Identity, question: Expression, region: Region) -> Identity:
    """A domain ends at the branch point of a replaced function, even if the formula goes on."""
    left = {Key(atom.symbolic()) for atom in atoms_in(identity.formula)}
    gone = [atom for atom in atoms_in(question) if Key(atom.symbolic()) not in left]
    validity, bounds = identity.validity, []
    singular = {Key(atom.argument) for atom in gone if atom.singular_points()}
    for value, interval in validity.bounds:
        if Key(value) in singular:
            is_beyond = region.balls()(value).real() > 1
            interval = interval.meet(around(QQ(2 if is_beyond else 0), [QQ.one()]))
        bounds.append(Bound(value, interval))
    if validity.interval is not None:
        validity = validity._replace(interval=validity.interval.meet(region.natural(gone)))
    return Identity(identity.formula, validity._replace(bounds=tuple(bounds)))


def _is_shown_at(point: Point, question: Expression, formula: Expression, region: Region) -> bool:
    """An identity that holds next to a point holds there if both sides are continuous."""
    x, place = region.variable, symbolic_root(QQbar(point))
    sides = [value_at_point(side, x, place) for side in (question, formula)]
    if any(side is None for side in sides):
        return False
    if not Continuation([question, formula], x, region.samples).is_continuous_at(point):
        return False
    try:  # at 1 Arb has no value for a pFq of higher order, but there may be an exact one
        return bool(agree(reduced(sides[0]), reduced(sides[1]), region.samples))
    except InputError:  # the series diverges
        return False


def _failing(forms: Sequence[Expression], identity: Identity, region: Region) -> list[Point]:
    """The special points of the interval, its ends too, at which no form of the question is met."""
    formula, validity = identity
    if validity.interval is None:
        return []
    lower, upper = validity.interval
    poles = Continuation([formula], region.variable, region.samples, with_poles=True).exact_ends()
    return [
        point
        for point in sorted({lower, upper, QQ.zero(), *validity.marks, *poles})
        if lower <= point <= upper and not is_infinite(point)
        if not any(_is_shown_at(point, form, formula, region) for form in forms)
    ]


def answer_for(question: Expression, region: Region, proof: bool) -> Answer:
    """The formula for an exact expression in private symbols."""
    with limits_hit() as limits:
        expression = reduced(question)
        require(not is_refuted(question, expression, region), "a reduction")
        options = list(map(settled, _rewritings(expression, region)))
        if _is_worth_a_polynomial(expression, region):
            with within_limits():
                options += by_polynomial(expression, region)
    identity = best(expression, options, region) or Identity(expression)
    identity = _within_natural_ends(identity, expression, region)
    guess = None if proof else conjectured(identity.formula)
    formula = identity.formula if guess is None else guess
    return Answer(
        formula,
        identity.validity,
        _failing(distinct([question, expression]), identity, region),
        exclusions(question, formula, region.variable),
        guess is not None,
        reasons_for(formula, limits),
    )
