r"""
Linear relations among series whose parameters differ by integers, for any order.

The terms of such series are ``R(n) h(n) z^n`` with one *kernel* h and rational functions R. If
``h(n + 1)/h(n) = A(n)/B(n)``, then for every g the sum with ``R = z A(n) g(n + 1) - B(n - 1) g(n)``
telescopes. These sums move all poles of R in a class modulo 1 to one place, and lower the degree of
its polynomial part. What is left are the *coordinates* of the series, and the rest is linear
algebra. This is the reduction of Abramov and Petkovsek, used as Roach uses shift operators.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar, Union

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.constants import as_integer
from ..algebra.rings import Constant, Element

T = TypeVar("T")


class Series(NamedTuple):
    """
    The sum of ``z^n`` times a quotient of rising factorials; the 1 of n! is in the bottom row.

    No parameter is 0, -1, -2, ...
    """

    top: Sequence[Element]
    bottom: Sequence[Element]


class Pole(NamedTuple):
    """``R = 1/(n + c + offset)^order``, where c stands for the class in this place of the list."""

    place: int
    offset: int
    order: int


# A coordinate is a pole, the exponent of ``R = n^k``, or the summand outside the series.
Coordinate = Union[Pole, int, None]
Vector = dict[Coordinate, Element]
OUTSIDE = None


def _add(total: dict[T, Element], other: dict[T, Element], weight: Element) -> None:
    for key, value in other.items():
        total[key] = total.get(key, 0) + weight * value
        if not total[key]:
            del total[key]


class SeriesClass:
    """
    All series with the kernel of a given one, at a variable z or at a number.

    At z = 1 the sums that telescope must converge. So the kernel's lower parameters are raised by
    ``lift``, which the caller makes large enough; and only convergent series may be reduced.

    EXAMPLES::

        sage: from sage_klein.hypergeometric.classes import Series, SeriesClass
        sage: z = QQ['z'].fraction_field().gen()
        sage: tail, exponential = Series([1], [1, 3]), Series([], [1])
        sage: SeriesClass(tail, QQ, z).combination(tail, [(exponential, 'exp')])
        ([(2/z^2, 'exp')], (-2*z - 2)/z^2)
    """

    def __init__(self, series: Series, constants: Element, z: Element, lift: int = 0) -> None:
        self._z, self._n = z, PolynomialRing(constants, "n").gen()
        self.classes: list[Constant] = []  # one number of each class modulo 1 that has been met
        self.kernel = self._kernel_of(series)  # how much more often each class is above than below
        for place in (place for place, count in self.kernel.items() if count < 0):
            self.classes[place] += lift
        self._above, self._below = (
            self._product({(k, int(sign < 0)): sign * m for k, m in self.kernel.items()})
            for sign in (1, -1)
        )

    def _located(self, parameter: Element) -> tuple[int, int]:
        """The place of a parameter's class, and its offset from the number that stands for it."""
        value = self._n.base_ring()(parameter)
        for place, c in enumerate(self.classes):
            if (offset := as_integer(value - c)) is not None:
                return place, offset
        self.classes.append(value)
        return len(self.classes) - 1, 0

    def _kernel_of(self, series: Series) -> dict[int, int]:
        counts = Counter(self._located(a)[0] for a in series.top)
        counts.subtract(self._located(b)[0] for b in series.bottom)
        return {place: count for place, count in counts.items() if count}

    def _product(self, roots: dict[tuple[int, int], int]) -> Polynomial:
        """That of the factors ``n + c + offset`` with a positive exponent."""
        factors = ((self._n + self.classes[k] + j) ** e for (k, j), e in roots.items() if e > 0)
        return prod(factors, self._n**0)

    def _steps(self, series: Series) -> Iterable[tuple[int, int, int, int]]:
        """For each parameter its class, the offsets of the kernel's and its own, and its row."""
        for sign, row in zip((1, -1), series):
            for place, offset in map(self._located, row):
                yield place, int(self.kernel.get(place, 0) < 0), offset, sign

    def distance(self, series: Series) -> int | None:
        """The number of unit shifts from the kernel, or ``None`` if the series has another."""
        if self._kernel_of(series) != self.kernel:
            return None
        return sum(abs(end - start) for _, start, end, _ in self._steps(series))

    def _partial_fractions(self, top: Polynomial, poles: dict[tuple[int, int], int]) -> Vector:
        n, vector = self._n, {}
        bottom = self._product(poles)
        for (place, offset), order in poles.items():
            root = self.classes[place] + offset
            rest = (bottom // (n + root) ** order)(n - root).inverse_series_trunc(order)
            local = top(n - root)._mul_trunc_(rest, order)
            vector.update({Pole(place, offset, order - k): c for k, c in enumerate(local.list())})
        whole: Vector = dict(enumerate((top // bottom).list()))
        return {key: c for key, c in (*vector.items(), *whole.items()) if c}

    def _telescoping(self, key: Pole | int) -> Vector:
        """A vector whose sum is 0, and whose worst coordinate is the given one."""
        n, above, below = self._n, self._above, self._below(self._n - 1)
        if isinstance(key, Pole):
            place, offset = key.place, key.offset - (key.offset > 0)
            later = self._partial_fractions(above, {(place, offset + 1): key.order})
            earlier = self._partial_fractions(below, {(place, offset): key.order})
            first = below[0] / (self.classes[place] + offset) ** key.order
        else:
            k = key - self.size()
            later = self._partial_fractions(above * (n + 1) ** k, {})
            earlier = self._partial_fractions(below * n**k, {})
            first = below[0] * 0**k
        vector: Vector = {}
        for part, weight in ((later, self._z), (earlier, -1), ({OUTSIDE: first}, 1)):
            _add(vector, part, weight)
        return vector

    def size(self) -> int:
        """The number of powers of n that stay."""
        degrees = self._above.degree(), self._below.degree()
        return int(max(degrees)) - (self._z == 1 and degrees[0] == degrees[1])

    def _worst(self, vector: Vector) -> Pole | int | None:
        if poles := [key for key in vector if isinstance(key, Pole) and key.offset]:
            return max(poles, key=lambda pole: (abs(pole.offset), pole.order))
        return max((k for k in vector if isinstance(k, int) and k >= self.size()), default=None)

    def coordinates(self, series: Series) -> Vector:
        """Those of a series that has this kernel. Its poles are at the offset 0."""
        roots: Counter[tuple[int, int]] = Counter()
        for place, start, end, sign in self._steps(series):
            for offset in range(min(start, end), max(start, end)):
                roots[place, offset] += sign if end > start else -sign
        poles = {root: -exponent for root, exponent in roots.items() if exponent < 0}
        top = self._product(roots)
        vector = self._partial_fractions(top * (self._product(poles)[0] / top[0]), poles)
        while (key := self._worst(vector)) is not None:
            relation = self._telescoping(key)
            _add(vector, relation, -vector[key] / relation[key])
        return vector

    def combination(
        self, target: Series, members: Iterable[tuple[Series, T]]
    ) -> tuple[list[tuple[Element, T]], Element] | None:
        """
        The target as a combination of the first members that suffice, and a summand beside them.

        Each member comes with a label, which is returned with its weight.
        """
        rest, labels = self.coordinates(target), []
        weights: dict[int, Element] = {}
        rows: list[tuple[Coordinate, Vector, dict[int, Element]]] = []
        waiting = iter(members)
        while rest.keys() - {OUTSIDE}:
            if (member := next(waiting, None)) is None:
                return None
            vector, origin = self.coordinates(member[0]), {len(labels): 1}
            labels.append(member[1])
            for pivot, row, its_origin in rows:
                if pivot in vector:
                    weight = -vector[pivot] / row[pivot]
                    _add(vector, row, weight)
                    _add(origin, its_origin, weight)
            if free := [key for key in vector if key is not OUTSIDE]:
                rows.append((free[0], vector, origin))
                weight = rest.get(free[0], 0) / vector[free[0]]
                _add(rest, vector, -weight)
                _add(weights, origin, weight)
        return [(weight, labels[k]) for k, weight in weights.items()], rest.get(OUTSIDE, 0)
