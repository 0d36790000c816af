"""The simplest functions 2F1 that are combinations of the complete elliptic integrals."""

from __future__ import annotations

from collections.abc import Callable

from sage.functions.hypergeometric import hypergeometric
from sage.functions.special import elliptic_ec, elliptic_kc
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ...algebra.rings import HALF, Element
from ..branches.rebuilding import rebuild
from ..trees import as_fraction

# For the upper and the lower parameters of a 2F1 at z, the weights of K(z)/pi and E(z)/pi in it.
_ELLIPTIC_WEIGHTS: dict[object, Callable[[Expression], tuple[Element, Element]]] = {
    (frozenset([HALF]), 1): lambda z: (2, 0),
    (frozenset([-HALF, HALF]), 1): lambda z: (0, 2),
    (frozenset([HALF]), 2): lambda z: (4 * (z - 1) / z, 4 / z),
    (frozenset([HALF, 3 * HALF]), 2): lambda z: (4 / z, -4 / z),
}


def with_elliptic_integrals(formula: Expression) -> Expression:
    """
    Return a formula with K and E in place of the simplest functions 2F1 that they give (DLMF 19.5).
    Their derivatives are written with K and E again, while those of a 2F1 have new parameters.
    """

    def named(part: Expression) -> Expression | None:
        """Return one of these 2F1 in terms of K and E, and ``None`` for any other part."""
        if part.operator() is not hypergeometric:
            return None
        upper, lower, z = part.operands()
        if (upper.nops(), lower.nops()) != (2, 1) or not z.variables():
            return None
        key = frozenset(map(as_fraction, upper.operands())), as_fraction(lower.operands()[0])
        weights = _ELLIPTIC_WEIGHTS.get(key)
        return weights and (weights(z)[0] * elliptic_kc(z) + weights(z)[1] * elliptic_ec(z)) / pi

    return rebuild(formula, named)
