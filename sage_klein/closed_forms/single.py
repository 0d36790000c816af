"""The best formula for one hypergeometric function at its argument."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import suppress

from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import HALF
from ..functions.algebraic_function import AlgebraicFunction
from ..functions.pfq.monodromy import short_degree
from ..functions.pfq.values import value_of
from ..functions.radicals.by_contiguity import SYMBOL
from ..functions.sizes import MAX_SIZE
from ..hypergeometric.equation import absolute, signed_exponents_of
from ..hypergeometric.groups import A4, A5, S4
from ..hypergeometric.pfq import decide
from ..hypergeometric.schwarz import projective_group
from ..symbolic.powers import rebuild, substitute
from ..symbolic.shortening import shortened
from ..symbolic.trees import as_fraction
from .atoms import Atom, atoms_in
from .by_contiguity import (
    by_kleins_covering,
    in_elliptic_integrals,
    in_logarithms,
    in_multiple_angles,
    in_real_radicals,
)
from .by_solver import solved, solved_in, with_a_symbol
from .lowering import MAX_TERMS, last_term
from .numbers import as_root_of, root_in_qqbar
from .region import Region
from .special_values import at_one_half, gauss_sum, rational_sum

_ARGUMENT = SR.symbol("Y_")


def cost(formula: Expression, region: Region) -> tuple[int, bool, bool, int]:
    """Fewest functions left, then no bare root of a polynomial, then real, then short and wide."""
    text = str(formula)
    left = sum(len(atom.top) ** 3 for atom in atoms_in(formula)) + 4 * text.count("hypergeometric_")
    length = len(text) * (3 if "arctan(" in text and region.is_cut_short(formula) else 1)
    return left, "root_of" in text, not region.balls().is_real(formula), length


def _for_any_argument(atom: Atom, region: Region) -> Iterator[Expression]:
    sign, triple = region.sign_of(atom), atom.triple()
    group = triple and projective_group(absolute(signed_exponents_of(triple)))
    if triple and group in (A4, S4):
        formulas = (*in_real_radicals(triple, sign), *by_kleins_covering(triple, group, sign))
    elif triple and triple[2].denominator() == 1:
        formulas = tuple(in_elliptic_integrals(triple))
    else:
        formulas = ()
    yield from (substitute(formula, SYMBOL, atom.argument) for formula in formulas)
    if not formulas and group != A5:
        found = (*in_multiple_angles(triple, sign), *in_logarithms(triple, sign)) if triple else ()
        yield from (substitute(formula, SYMBOL, atom.argument) for formula in found)
        yield from solved(atom, sign)
        if general := with_a_symbol(atom):
            yield from (substitute(formula, *general[1:]) for formula in solved(general[0], sign))
        yield from solved_in(atom, region.variable) if region.is_at_zero else ()
    is_off_the_line = not region.balls()(atom.argument).real() < 1 or not region.balls().is_real(
        atom.argument
    )
    if (
        triple
        and atom.is_algebraic()
        and group != A5
        and (is_off_the_line or not (group and group.is_primitive))
    ):
        with suppress(ValueError):  # too large
            yield AlgebraicFunction(triple, MAX_SIZE // 1000).radicals(atom.argument, on_cut=True)


def _candidates(atom: Atom, region: Region) -> Iterator[Expression]:
    point = as_fraction(atom.argument)
    if point != 1 or len(atom.top) <= len(atom.bottom):
        yield from _for_any_argument(atom, region)
    if atom.is_gauss and point in (-1, HALF) and (value := at_one_half(atom)) is not None:
        yield value


def exact_value(atom: Atom) -> Expression | None:
    """An algebraic pFq of higher order at an algebraic number, where Arb may have no value."""
    parameters = atom.rational()
    if (
        parameters is None
        or len(atom.top) < 3
        or atom.argument.variables()
        or not atom.is_algebraic()
    ):
        return None
    try:
        point = QQbar(atom.argument)
        root = root_in_qqbar(value_of(parameters, point)) if short_degree(parameters) else None
    except (TypeError, ValueError, NotImplementedError):
        return None
    if root is None:
        return None
    return SR(-root.polynomial[0]) if root.polynomial.degree() == 1 else as_root_of(root)


def sum_at_one(atom: Atom) -> Expression | None:
    """These are classical sums; the series converge too slowly there for a numerical check."""
    if as_fraction(atom.argument) != 1 or last_term(atom) is not None:
        return None
    parameters = atom.rational()
    return rational_sum(parameters) if parameters and len(atom.top) > 2 else None


def _without_even_roots(formula: Expression) -> Expression:
    """With x for ``sqrt(x^2)``, which is right on one side of 0 and often on both."""

    def replace(part: Expression) -> Expression | None:
        if part.operator() is not operator.pow or part.operands()[0].operator() is not operator.pow:
            return None
        (base, inner), outer = part.operands()[0].operands(), part.operands()[1]
        return base ** (inner * outer) if (inner * outer).is_integer() else None

    return rebuild(formula, replace)


def _at_a_symbol(atom: Atom, region: Region) -> Expression | None:
    """For an argument that is no rational function: a formula for its whole stretch."""
    lower, upper = region.stretch(atom)
    plain = atom._replace(argument=_ARGUMENT)
    near = None if lower == 0 else SR(2 if lower == 1 else -1)
    inner = Region(plain.symbolic(), near)
    if (formula := formula_for(plain, inner)) is None:
        return None
    found = inner.interval(plain.symbolic(), formula, ())
    if found is None or found.lower > lower or found.upper < upper:
        return None
    return shortened(substitute(formula, _ARGUMENT, atom.argument))


def formula_for(atom: Atom, region: Region) -> Expression | None:
    """The cheapest candidate that Arb confirms at the home."""
    function = atom.symbolic()
    if atom.is_gauss and as_fraction(atom.argument) == 1 and last_term(atom) is None:
        found = gauss_sum(atom)
        is_right = found is not None and region.agrees_in_general(function, found)
        return found if is_right else None
    if region.rational is None and region.is_real and atom.argument.variables():
        found = _at_a_symbol(atom, region)
        return found if found is not None and region.agrees(function, found) else None
    confirmed = []
    try:
        for formula in _candidates(atom, region):
            forms = [_without_even_roots(formula), formula]
            confirmed += next(([f] for f in forms if region.agrees(function, f)), [])
    except (ValueError, ZeroDivisionError):  # a formula reads 0/0 at this number
        pass
    confirmed.sort(key=lambda formula: cost(formula, region))
    short = [f for f in map(shortened, confirmed[:3]) if region.agrees(function, f)]
    return min([*short, *confirmed[:1]], key=lambda formula: cost(formula, region), default=None)


def why_left(atom: Atom) -> str:
    """What is known about a function that has no formula."""
    parameters, triple = atom.rational(), atom.triple()
    if last_term(atom) is not None:
        return f"it terminates only after more than {MAX_TERMS} terms, which is the limit"
    if parameters is None:
        return "no formula was found for these parameters"
    is_algebraic, why = decide(parameters)
    if not is_algebraic:
        text = f"the function is transcendental, as {why}, and no formula was found"
        return (
            text
            if atom.argument.variables()
            else f"{text}; its value here may still be algebraic, which proof=False looks for"
        )
    if triple and projective_group(absolute(signed_exponents_of(triple))) == A5:
        return (
            "it is algebraic, but has no radicals, as its group A5 is not solvable; see degree() "
            "and minimal_polynomial()"
        )
    return (
        f"it is algebraic, as {why}, but no radicals were found; see degree() and "
        "minimal_polynomial()"
    )
