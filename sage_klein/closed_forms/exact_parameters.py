"""The parameters of some functions as linear forms over QQ, and the way back to expressions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.parameter_fields import with_parameters
from ..algebra.rings import QQX, Element, Parent, Triple
from ..symbolic.conversion import rational_at
from ..symbolic.tower import multiples
from ..symbolic.trees import Key, as_fraction, distinct
from .atoms import Atom


class ExactParameters:
    """
    Each *unit* in the parameters, such as a, ``a*b`` or ``sqrt(2)``, is a variable of a ring.

    Without any unit the parameters lie in QQ.

    EXAMPLES::

        sage: from sage_klein.closed_forms.atoms import atoms_in
        sage: from sage_klein.closed_forms.exact_parameters import ExactParameters
        sage: exact = ExactParameters(atoms_in(hypergeometric([pi + 1], [2*pi], x)))
        sage: exact(3*pi - 1/2), exact.written(1/exact(pi + 1))
        (3*p0 - 1/2, 1/(pi + 1))
    """

    def __init__(self, atoms: Sequence[Atom]) -> None:
        terms = (term for atom in atoms for p in (*atom.top, *atom.bottom) for term in multiples(p))
        self.units = distinct(unit for _, unit in terms if as_fraction(unit) is None)
        # The ring has names of its own, since the relations are in X.
        self._names = [f"p{k}" for k in range(len(self.units))]
        self._ring = PolynomialRing(QQ, len(self._names), self._names) if self.units else QQ
        self._generators = dict(zip(map(Key, self.units), self._ring.gens()))

    def __call__(self, parameter: Element) -> Element:
        """A rational combination of 1 and the units, in the ring."""
        terms = multiples(SR(parameter))
        return self._ring.sum(q * self._generators.get(Key(u), as_fraction(u)) for q, u in terms)

    def triple(self, atom: Atom) -> Triple:
        """The parameters of a 2F1."""
        a, b, c = map(self, (*atom.top, *atom.bottom))
        return a, b, c

    @cached_property
    def functions(self) -> Parent:
        """The rational functions of the units and, last, of X."""
        return with_parameters(QQ, [*self._names, "X"]) if self.units else QQX.fraction_field()

    @property
    def constants(self) -> Parent:
        """A field that has the parameters, and from which the functions are reached quickly."""
        return self.functions if self.units else QQ

    def written(self, value: Element, z: Expression | None = None) -> Expression:
        """A parameter, or a coefficient of a relation with z for X."""
        if value in QQ:
            return SR(QQ(value))
        if not self.units:
            return rational_at(value, z)
        meanings = {**dict(zip(self._names, self.units)), "X": z}

        def product(polynomial: Element) -> Expression:
            if polynomial.is_constant():
                return SR(polynomial.constant_coefficient())
            values = [meanings[name] for name in polynomial.parent().variable_names()]
            factors = polynomial.factor()
            return QQ(factors.unit()) * SR.prod(_at(f, values) ** k for f, k in factors)

        function = value.parent().fraction_field()(value)
        return product(function.numerator()) / product(function.denominator())


def _at(polynomial: Element, values: Sequence[Expression]) -> Expression:
    terms = polynomial.dict().items()
    return SR.sum(c * SR.prod(v**k for v, k in zip(values, powers) if k) for powers, c in terms)
