"""Sums of multiples of square roots, such as exponents that the field of constants lacks."""

from __future__ import annotations

from typing import Union

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.constants import as_integer, split_square
from ..algebra.rings import Constant
from .numbers import symbolic_number, symbolic_square_root


class Surd:
    """
    ``sum(coefficient * root)``, where one root may be 1. Arithmetic in SR would not cancel.

    A result without any true root is returned as a plain constant.
    """

    def __init__(self, terms: dict[str, tuple[Expression, Constant]]) -> None:
        self.terms = terms

    def __add__(self, other: Scalar) -> Scalar:
        terms = dict(self.terms)
        added = other.terms if isinstance(other, Surd) else {"1": (SR.one(), other)}
        for name, (root, c) in added.items():
            terms[name] = root, terms.get(name, (root, 0))[1] + c
        zero = 0 * next(iter(self.terms.values()))[1]
        terms = {name: (root, zero + c) for name, (root, c) in terms.items() if c}
        return Surd(terms) if set(terms) - {"1"} else terms["1"][1] if terms else zero

    def __mul__(self, factor: Constant) -> Scalar:
        return Surd({name: (root, c * factor) for name, (root, c) in self.terms.items()}) + 0

    def __truediv__(self, divisor: Constant) -> Scalar:
        return Surd({name: (root, c / divisor) for name, (root, c) in self.terms.items()})

    def __neg__(self) -> Scalar:
        return self * -1


Scalar = Union[Constant, Surd]


def scalar_sum(*terms: Scalar) -> Scalar:
    """A sum of constants and surds in any order."""
    ordered = sorted(terms, key=lambda term: not isinstance(term, Surd))
    total = ordered[0]
    for term in ordered[1:]:
        total = term + total if isinstance(term, Surd) else total + term
    return total


def surd(root: Expression, coefficient: Constant) -> Surd:
    """A non-zero multiple of a root."""
    return Surd({str(root): (root, coefficient)})


def scalar_root(constant: Constant) -> Scalar:
    """A square root, in the constant's own field if it has one."""
    root, core = split_square(constant)
    return root if core == 1 else surd(symbolic_square_root(core), root)


def symbolic_scalar(scalar: Scalar) -> Expression:
    """A constant or a surd as an expression."""
    if not isinstance(scalar, Surd):
        return symbolic_number(scalar)
    return SR(sum(symbolic_number(c) * root for root, c in scalar.terms.values()))


def is_whole(scalar: Scalar) -> bool:
    """Whether it is an integer for all values of the parameters."""
    return not isinstance(scalar, Surd) and as_integer(scalar) is not None


def is_symbolic(scalar: Scalar) -> bool:
    """Whether it depends on parameters."""
    return bool(symbolic_scalar(scalar).variables())
