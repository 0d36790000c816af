"""The choice among formulas that are all right."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, Optional

from sage.functions.hypergeometric import hypergeometric_M, hypergeometric_U
from sage.symbolic.expression import Expression

from ..symbolic.held import root_of
from ..symbolic.real_line import LINE
from ..symbolic.trees import calls_of, length
from .atoms import atoms_in
from .checks import is_refuted
from .region import Region
from .validity import Identity, Validity

# A formula, and the work that tells where it holds, which is done only if it can still win.
Option = tuple[Expression, Callable[[], Optional[Validity]]]


class Rank(NamedTuple):
    """What speaks against a formula, the gravest first."""

    functions_left: int
    is_unproved: bool
    has_bare_root: bool  # of a polynomial
    is_complex: bool  # in some part, at the home
    length: float


def rank_of(formula: Expression, region: Region) -> Rank:
    """The rank of a formula that is proved everywhere."""
    left = sum(len(atom.top) ** 3 for atom in atoms_in(formula))
    left += 4 * len(calls_of(formula, hypergeometric_M, hypergeometric_U))
    is_complex = not region.balls().is_real(formula)
    return Rank(left, False, bool(calls_of(formula, root_of)), is_complex, length(formula))


def best(question: Expression, options: Iterable[Option], region: Region) -> Identity | None:
    """
    The best of the formulas for a question. One that Arb refutes is withheld.

    A formula that ends before the question's functions do counts as longer: a little if it ends
    where an argument is 0, and else three times.
    """
    atoms, winner = atoms_in(question), None
    natural, least = region.natural(atoms), region.natural(atoms, with_zeros=True)
    ranked = ((rank_of(formula, region), formula, prove) for formula, prove in options)
    for rank, formula, prove in sorted(ranked, key=lambda entry: entry[0]):
        if winner is not None and rank >= winner[0]:
            break
        if is_refuted(question, formula, region) or (validity := prove()) is None:
            continue
        interval = validity.interval or LINE
        scale = 1 if interval.covers(natural) else 1.25 if interval.covers(least) else 3
        rank = rank._replace(is_unproved=not validity.is_proved, length=scale * rank.length)
        if winner is None or rank < winner[0]:
            winner = rank, Identity(formula, validity)
    return None if winner is None else winner[1]


def settled(identity: Identity) -> Option:
    """The option for an identity whose validity is known."""
    return identity.formula, lambda: identity.validity
