"""The finite subgroups of PGL(2, C), each with its standard hypergeometric equation."""

from __future__ import annotations

import re
from typing import NamedTuple

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.rings import Parent, Triple
from ..errors import InputError, brief


class Group(NamedTuple):
    """The group ``A4``, ``S4``, ``A5``, ``Dm`` or ``Cm``; m is the rotation order at Z = 0."""

    family: str
    m: int

    @property
    def name(self) -> str:
        """The name that users see."""
        return f"{self.family}{self.m}" if self.family in ("C", "D") else self.family

    @property
    def is_primitive(self) -> bool:
        """Whether it is A4, S4 or A5."""
        return self.family not in ("C", "D")

    @property
    def rotations(self) -> tuple[int, int, int]:
        """The orders of the local monodromy of the standard equation at Z = 0, 1, oo."""
        if self.family == "C":
            return self.m, 1, self.m
        return self.m, 2, 2 if self.family == "D" else 3

    @property
    def standard_exponents(self) -> Triple:
        """The exponent differences of the standard equation."""
        k0, k1, kinf = self.rotations
        return QQ((1, k0)), QQ((1, k1)), QQ((1, kinf))

    @property
    def order(self) -> int:
        """The number of elements."""
        return int(2 / (sum(self.standard_exponents) - 1))

    def covering_degree(self, area: Rational) -> Rational:
        """The degree of a Klein covering, given ``2 + sum(e - 1)`` over the singular points."""
        return area * self.order / 2

    def permutation_group(self) -> Parent:
        """The group as a Sage permutation group."""
        from sage.groups.perm_gps import permgroup_named as named  # starts GAP

        if self.family == "C":
            return named.CyclicPermutationGroup(self.m)
        if self.family == "D":
            return named.DihedralGroup(self.m)
        if self == S4:
            return named.SymmetricGroup(4)
        return named.AlternatingGroup(4 if self == A4 else 5)


A4, S4, A5 = Group("A4", 3), Group("S4", 4), Group("A5", 5)
D2 = Group("D", 2)


def group_named(name: object) -> Group:
    """The group with the given name."""
    text = str(name).strip().upper()
    for group in (A4, S4, A5):
        if text == group.name:
            return group
    if re.fullmatch("[CD][1-9][0-9]*", text) and text != "D1":
        return Group(text[0], int(text[1:]))
    raise InputError(f"unknown group '{brief(name)}'; use A4, S4, A5, or a name like D5 or C3")
