"""Formal products of rational powers of polynomials."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .rings import Element, is_integer


class _Long:
    """A long polynomial as a key. Sage's own hash would reduce every coefficient."""

    def __init__(self, polynomial: Polynomial) -> None:
        self._polynomial = polynomial

    def __hash__(self) -> int:
        return int(self._polynomial.degree())

    def __eq__(self, other: object) -> bool:
        # Sage's comparison would reduce them too.
        return isinstance(other, _Long) and not self._polynomial - other._polynomial


def _key(base: Element) -> Hashable:
    return _Long(base) if isinstance(base, Polynomial) and base.degree() > 30 else base


def remembered(image: Callable[[Element], Element]) -> Callable[[Element], Element]:
    """The function, computed once for each base."""
    known: dict[Hashable, Element] = {}

    def lookup(base: Element) -> Element:
        if (key := _key(base)) not in known:
            known[key] = image(base)
        return known[key]

    return lookup


class Powers(Mapping[Element, Rational]):
    """The exponent of each base. Equal bases are merged, and trivial powers are left out."""

    def __init__(self, powers: Iterable[tuple[Element, Any]]) -> None:
        merged: dict[Hashable, tuple[Element, Rational]] = {}
        for base, exponent in powers:
            first, total = merged.get(key := _key(base), (base, 0))
            merged[key] = first, total + QQ(exponent)
        self._entries = {key: (base, e) for key, (base, e) in merged.items() if e and base != 1}

    def __getitem__(self, base: Element) -> Rational:
        return self._entries[_key(base)][1]

    def __iter__(self) -> Iterator[Element]:
        return (base for base, _ in self._entries.values())

    def __len__(self) -> int:
        return len(self._entries)

    def items(self) -> Any:
        """The pairs, without a lookup for each."""
        return self._entries.values()


class PowerProduct:
    """
    ``constant * prod(base^exponent)`` with rational exponents. Treat it as immutable.

    Equal bases are merged, and nothing else is simplified.
    """

    def __init__(self, powers: Iterable[tuple[Element, Any]] = (), constant: Element = 1) -> None:
        self.constant = QQ(constant) if isinstance(constant, int) else constant
        self.powers = Powers(powers)

    def __mul__(self, other: PowerProduct) -> PowerProduct:
        powers = [*self.powers.items(), *other.powers.items()]
        return PowerProduct(powers, self.constant * other.constant)

    def __truediv__(self, other: PowerProduct) -> PowerProduct:
        return self * other**-1

    def __pow__(self, exponent: Any) -> PowerProduct:
        """A fractional exponent needs the constant 1; see :meth:`without_constant`."""
        constant = self.constant if self.constant == 1 else self.constant ** ZZ(exponent)
        return PowerProduct(((base, e * exponent) for base, e in self.powers.items()), constant)

    def scaled(self, factor: Element) -> PowerProduct:
        """The product times a constant."""
        return PowerProduct(self.powers.items(), self.constant * factor)

    def without_constant(self) -> PowerProduct:
        """The product with its constant replaced by 1."""
        return PowerProduct(self.powers.items())

    def integral(self) -> PowerProduct:
        """A rational product, its polynomials over QQ scaled to coprime integer coefficients."""
        scales = [(base, base.content() * base.lc().sign(), e) for base, e in self.powers.items()]
        constant = self.constant * prod(scale ** ZZ(e) for _, scale, e in scales)
        return PowerProduct(((base / scale, e) for base, scale, e in scales), constant)

    def is_rational(self) -> bool:
        """Whether all exponents are integers."""
        return all(is_integer(exponent) for exponent in self.powers.values())

    def numerator(self) -> PowerProduct:
        """The constant and the positive powers."""
        return PowerProduct(((b, e) for b, e in self.powers.items() if e > 0), self.constant)

    def denominator(self) -> PowerProduct:
        """The inverse of the negative powers."""
        return PowerProduct((b, -e) for b, e in self.powers.items() if e < 0)

    def value(self, image: Callable[[Element], Element] = lambda base: base) -> Element:
        """Multiply out a product with integer exponents, each base replaced by its image."""
        return self.constant * prod(image(base) ** ZZ(e) for base, e in self.powers.items())

    def at(self, *point: Element) -> Element:
        """The value of a product with integer exponents at a point."""
        return self.value(lambda base: base(*point))
