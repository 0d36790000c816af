r"""
An expression as a rational function of its roots, powers, sines and other parts.

Only identities that hold on every branch are used: ``(b^(1/n))^n = b``, the addition of exponents
and angles, and ``sin^2 + cos^2 = 1``. So each form has the value of the expression.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.arith.misc import gcd
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.factorization import Factorization
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.rings import HALF, Element
from .powers import principal_power
from .trees import as_fraction, shortest

_ANGLES = {"cos": (0, -1), "sin": (1, -1), "cosh": (0, 1), "sinh": (1, 1)}  # its place and sin^2/-1
_MAX_MULTIPLE = 24
_E = exp(SR(1))


class Generator(NamedTuple):
    """A part of the expression. If it is a root, its power ``degree`` is the radicand."""

    value: Expression
    degree: int = 0
    radicand: Expression = SR.zero()


def _multiples(exponent: Expression) -> list[tuple[Rational, Expression]]:
    """A sum of terms, each as a rational number times a unit."""
    exponent, terms = exponent.expand(), []
    for term in exponent.operands() if exponent.operator() is add_vararg else [exponent]:
        number = as_fraction(term.operands()[-1] if term.operator() is mul_vararg else term)
        terms.append((QQ.one(), term) if number is None else (number, term / number))
    return terms


def _powers(
    base: Expression, exponent: Expression
) -> list[tuple[Expression, Rational, Expression]]:
    """A power as a product of ``base^(number * unit)``. A rational base is split into primes."""
    number = as_fraction(base) if base.is_numeric() else None
    if not number or number.height() > 10**20 or as_fraction(exponent) is None:
        return [(base, q, unit) for q, unit in _multiples(exponent)]
    primes = [*abs(number).factor(), *[(-1, 1)] * (number < 0)]
    return [(SR(p), k * as_fraction(exponent), SR.one()) for p, k in primes]


class Tower:
    """The generators, the innermost first, and the field of rational functions of them."""

    def __init__(self, expressions: Sequence[Expression]) -> None:
        self._steps: dict[tuple[str, ...], tuple[Expression, Expression, Rational]] = {}
        self.generators: list[Generator] = []
        for expression in expressions:
            self._collect(expression)
        self._places: dict[tuple[str, ...], int] = {}
        for key, (base, unit, step) in self._steps.items():
            self._places[key] = len(self.generators)
            self.generators += self._generators_for(key[0], base, unit, step)
        self.ring = PolynomialRing(QQ, len(self.generators) + 1, "g")  # the last one is spare
        self.field = self.ring.fraction_field()

    def _note(self, kind: str, base: Expression, unit: Expression, step: Rational) -> None:
        key = kind, str(base), str(unit)
        self._steps[key] = base, unit, gcd(step, self._steps.get(key, (0, 0, step))[2])

    def _collect(self, part: Expression) -> None:
        head, operands, name = part.operator(), part.operands(), str(part.operator())
        if head in (add_vararg, mul_vararg):
            for operand in operands:
                self._collect(operand)
        elif head is operator.pow or name == "exp":
            for base, q, unit in (
                _powers(*operands) if head is operator.pow else _powers(_E, operands[0])
            ):
                is_root = unit.is_numeric() and unit.is_one() and name != "exp"
                if is_root:
                    self._collect(base)
                if not is_root or q.denominator() > 1:
                    self._note(
                        "root" if is_root else "power",
                        base,
                        unit,
                        gcd(q, QQ.one()) if is_root else abs(q),
                    )
        elif name in _ANGLES and len(angle := _multiples(operands[0])) == 1:
            self._note("angle", SR(_ANGLES[name][1]), angle[0][1], abs(angle[0][0]))
        elif not part.is_numeric() or not (parts := _gaussian(part)):
            self._note("atom", part, SR.one(), QQ.one())
        elif parts[1]:
            self._note("root", SR(-1), SR.one(), HALF)

    @staticmethod
    def _generators_for(
        kind: str, base: Expression, unit: Expression, step: Rational
    ) -> list[Generator]:
        if kind == "root":
            return [Generator(principal_power(base, step), int(step.denominator()), base)]
        if kind == "power":
            return [
                Generator(
                    exp(step * unit)
                    if base.is_trivially_equal(_E)
                    else principal_power(base, step * unit)
                )
            ]
        if kind == "angle":
            even, odd = (
                f(step * unit, hold=True)
                for f in ((cos, sin) if base.is_negative() else (cosh, sinh))
            )
            return [Generator(even), Generator(odd, 2, base * (even**2 - 1))]
        return [Generator(base)]

    def _stepped(
        self, kind: str, base: Expression, unit: Expression, q: Rational
    ) -> tuple[int, int]:
        key = kind, str(base), str(unit)
        return self._places[key], int(q / self._steps[key][2])

    def value(self, part: Expression) -> Element:
        """One of the expressions, or a radicand, in the field."""
        head, operands, name, g = (
            part.operator(),
            part.operands(),
            str(part.operator()),
            self.field.gens(),
        )
        if head in (add_vararg, mul_vararg):
            return (balanced_sum if head is add_vararg else prod)([*map(self.value, operands)])
        if head is operator.pow or name == "exp":
            result = self.field.one()
            for base, q, unit in (
                _powers(*operands) if head is operator.pow else _powers(_E, operands[0])
            ):
                is_root = unit.is_numeric() and unit.is_one() and name != "exp"
                if is_root and q.denominator() == 1:
                    result *= self.value(base) ** int(q)
                else:
                    place, k = self._stepped("root" if is_root else "power", base, unit, q)
                    result *= g[place] ** k
            return result
        if name in _ANGLES and len(angle := _multiples(operands[0])) == 1:
            which, sign = _ANGLES[name]
            place, k = self._stepped("angle", SR(sign), angle[0][1], angle[0][0])
            if abs(k) > _MAX_MULTIPLE:
                raise OverflowError
            pair = self.field.one(), self.field.zero()
            for _ in range(abs(k)):
                pair = (
                    pair[0] * g[place] + sign * pair[1] * g[place + 1],
                    pair[1] * g[place] + pair[0] * g[place + 1],
                )
            return -pair[1] if which and k < 0 else pair[which]
        if not part.is_numeric() or not (parts := _gaussian(part)):
            return g[self._stepped("atom", part, SR.one(), QQ.one())[0]]
        if not parts[1]:
            return self.field(parts[0])
        place, k = self._stepped("root", SR(-1), SR.one(), HALF)
        return parts[0] + parts[1] * g[place] ** k

    def reduced(
        self, function: Element, eliminated: tuple[int, int, Element] | None = None
    ) -> Element:
        """With each root to a power below its index. One symbol may be written in one root."""

        def moved(f: Element) -> Element:
            return (
                f if eliminated is None else f.subs({self.ring.gen(eliminated[1]): eliminated[2]})
            )

        function = self.field(moved(function))
        for place, (_, index, radicand) in reversed(list(enumerate(self.generators))):
            parts = function.numerator(), function.denominator()
            if (
                index
                and max(p.degrees()[place] for p in parts) >= index
                and place != (eliminated or [None])[0]
            ):
                base, g = self.field(moved(self.value(radicand))), self.ring.gen(place)
                top, bottom = (
                    self.field.sum(
                        c * g ** (k % index) * base ** (k // index)
                        for k, c in by_powers(p, place).items()
                    )
                    for p in parts
                )
                function = top / bottom
        return function

    def rationalised(self, function: Element) -> Element:
        """Without square roots below the line, and without single other roots."""
        for place, (_, index, _) in reversed(list(enumerate(self.generators))):
            bottom, g = function.denominator(), self.ring.gen(place)
            powers = list(by_powers(bottom, place))
            if index and any(powers) and (index == 2 or len(powers) == 1):
                other = bottom.subs({g: -g}) if len(powers) > 1 else g ** (index - powers[0])
                parts = (
                    self.reduced(self.field(p * other)) for p in (function.numerator(), bottom)
                )
                function = operator.truediv(*parts)
        return function

    def eliminations(self) -> Iterator[tuple[int, int, Element]]:
        """Each root of a Moebius function of a symbol, with that symbol in terms of the root."""
        for place, (_, index, radicand) in enumerate(self.generators):
            if index and len(radicand.variables()) == 1:
                base = self.value(radicand)
                equation = base.numerator() - self.ring.gen(place) ** index * base.denominator()
                others = [k for k, d in enumerate(equation.degrees()) if d and k != place]
                if (
                    len(others) == 1
                    and equation.degrees()[others[0]] == 1
                    and self.generators[others[0]].value.is_symbol()
                ):
                    parts = by_powers(equation, others[0])
                    yield place, others[0], -parts[0] / parts[1]

    def _term(self, powers: Sequence[int]) -> Expression:
        return SR(prod(g.value**k for g, k in zip(self.generators, powers) if k))

    def expanded(self, polynomial: Element) -> Expression:
        """A polynomial as a sum of terms."""
        return SR(balanced_sum([c * self._term(powers) for powers, c in polynomial.dict().items()]))

    def collected(
        self, polynomial: Element, is_outer: Sequence[bool]
    ) -> list[tuple[Element, Expression]]:
        """A polynomial by the monomials in some generators: each coefficient, and the monomial."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Rational]] = {}
        for powers, c in polynomial.dict().items():
            outer = tuple(k * flag for k, flag in zip(powers, [*is_outer, False]))
            groups.setdefault(outer, {})[tuple(map(operator.sub, powers, outer))] = c
        return [(self.ring(terms), self._term(outer)) for outer, terms in groups.items()]

    def _factored(self, function: Element, is_deep: bool) -> Expression:
        result, is_outer = SR.one(), [not g.value.is_symbol() for g in self.generators]
        for part, sign in ((function.numerator(), 1), (function.denominator(), -1)):
            part = self.ring(part)
            factors = (
                part.factor(proof=False) if not part.is_constant() else Factorization([], part)
            )
            forms = []
            for f, k in ((self.ring(f), k) for f, k in factors):
                plain = self.expanded(f)
                groups = self.collected(f, is_outer) if is_deep else []
                nested = sum(self._factored(self.field(c), False) * m for c, m in groups)
                forms.append(shortest([plain, nested]) ** k if len(groups) > 1 else plain**k)
            whole = QQ(factors.unit()) * SR(prod(forms))
            result *= (shortest([whole, self.expanded(part)]) if len(forms) > 1 else whole) ** sign
        return result

    def written(self, function: Element) -> Iterator[Expression]:
        """As one quotient, and as a sum of quotients."""
        if not function:
            yield SR.zero()
            return
        yield self._factored(function, True)
        groups = self.collected(
            function.numerator(), [not g.value.is_symbol() for g in self.generators]
        )
        if len(groups) > 1:
            yield SR(sum(self._factored(c / function.denominator(), False) * m for c, m in groups))


def _gaussian(number: Expression) -> tuple[Rational, Rational] | None:
    if (
        number.is_infinity()
        or not getattr(getattr(number.pyobject(), "parent", int)(), "is_exact", lambda: True)()
    ):
        return None
    parts = as_fraction(number.real_part()), as_fraction(number.imag_part())
    return None if parts[0] is None or parts[1] is None else parts


def by_powers(polynomial: Element, place: int) -> dict[int, Element]:
    """The coefficients of the powers of one generator."""
    rows: dict[int, dict[tuple[int, ...], Rational]] = {}
    for powers, c in polynomial.dict().items():
        rows.setdefault(int(powers[place]), {})[
            tuple(k * (i != place) for i, k in enumerate(powers))
        ] = c
    return {k: polynomial.parent()(row) for k, row in rows.items()}
