"""Contiguous 2F1 in one expression, each written in two of them."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import Element, RationalFunction, Triple
from ..hypergeometric.contiguity import contiguous_up_to_euler, distance, relation_coefficients
from ..symbolic.conversion import gauss, rational_at
from ..symbolic.powers import principal_power, substitute
from ..symbolic.shortening import shortened
from ..symbolic.trees import as_fraction
from .atoms import Atom, atoms_in, with_atoms

MAX_SHIFT = 2_000


def exact_triples(atoms: Sequence[Atom]) -> list[Triple | None]:
    """The parameters of 2F1, in QQ or all in one polynomial ring."""
    names = sorted(
        {str(v) for atom in atoms for p in (*atom.top, *atom.bottom) for v in p.variables()}
    )
    ring = PolynomialRing(QQ, len(names), names) if names and "X" not in names else QQ

    def exact(atom: Atom) -> Triple | None:
        try:
            a, b, c = (
                ring(p.polynomial(ring=ring) if p.variables() else QQ(p))
                for p in (*atom.top, *atom.bottom)
            )
        except (TypeError, ValueError):
            return None
        return a, b, c

    return list(map(exact, atoms))


def at_argument(coefficient: RationalFunction, z: Expression) -> Expression:
    """A coefficient of a contiguous relation, which may hold parameters."""
    if coefficient.parent().ngens() == 1:
        return rational_at(coefficient, z)
    return substitute(SR(coefficient), SR.symbol("X"), z)


def _related(
    atom: Atom, triple: Triple, first: Atom, base: Triple
) -> tuple[Expression, Triple] | None:
    """A factor, and parameters that are contiguous to the base, by Euler and Pfaff."""
    z, (a, b, c) = first.argument, triple
    if shortened(atom.argument - z).is_trivial_zero():
        power = 0 * a
    elif shortened(atom.argument * (z - 1) - z).is_trivial_zero():
        power, triple = a, (a, c - b, c)
    else:
        return None
    found = contiguous_up_to_euler(triple, base)
    return found and (principal_power(1 - z, SR(power + found[0])), found[1])


def in_fewer_functions(expression: Expression) -> Expression:
    """The expression with at most two functions of each class."""
    atoms = [
        atom for atom in atoms_in(expression) if atom.is_gauss and as_fraction(atom.argument) != 1
    ]
    left = [(atom, triple) for atom, triple in zip(atoms, exact_triples(atoms)) if triple]
    left.sort(key=lambda entry: len(str(entry[0].symbolic())))
    formulas: dict[str, Element] = {}
    while left:
        (first, base), *others = left
        related = [
            (atom, found)
            for atom, triple in others
            if (found := _related(atom, triple, first, base))
        ]
        left = [entry for entry in others if not any(entry[0] is atom for atom, _ in related)]
        z, second = first.argument, None
        for atom, (factor, triple) in sorted(
            related, key=lambda entry: distance(entry[1][1], base)
        ):
            if triple == base:
                formula = first.symbolic()
            elif second is None:
                second, formula = triple, gauss(*triple, z)
            else:
                try:
                    r1, r2 = relation_coefficients(triple, base, second, MAX_SHIFT)
                    formula = at_argument(r1, z) * first.symbolic() + at_argument(r2, z) * gauss(
                        *second, z
                    )
                except ValueError:  # too far, or the two are dependent
                    continue
            formulas[str(atom.symbolic())] = factor * formula
    return with_atoms(expression, lambda atom: formulas.get(str(atom.symbolic())))
