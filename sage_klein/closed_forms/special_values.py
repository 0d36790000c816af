"""Sums at the arguments 1, -1 and 1/2, in values of the gamma function and its derivatives."""

from __future__ import annotations

from sage.functions.gamma import gamma, psi
from sage.functions.log import log
from sage.functions.transcendental import zeta
from sage.functions.trig import cos, cot, sin
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.rings import HALF, QQX, X
from ..errors import require
from ..hypergeometric.contiguity import in_basis
from ..hypergeometric.equation import euler_transform
from ..hypergeometric.pfq import Parameters
from ..symbolic.real_line import Interval
from ..symbolic.trees import as_fraction
from .atoms import Atom
from .contiguous import ExactParameters
from .limits import is_in_reach
from .lowering import last_term
from .validity import Bound, Identity, Validity

_MAX_SHIFT = 60


def _gammas(above: list[Expression], below: list[Expression]) -> Expression:
    if any((p := as_fraction(z)) is not None and p <= 0 and p.denominator() == 1 for z in below):
        return SR.zero()
    return SR(prod(gamma(SR(z)) for z in above) / prod(gamma(SR(z)) for z in below))


def _at_one(atom: Atom) -> Identity:
    """Gauss's sum, where c - a - b is positive."""
    (a, b), (c,) = atom.top, atom.bottom
    excess = (c - a - b).expand()
    bounds = (Bound(excess, Interval(QQ.zero(), Infinity)),) if excess.variables() else ()
    return Identity(_gammas([c, excess], [c - a, c - b]), Validity(bounds=bounds))


def _gauss_second(a: Expression, b: Expression) -> Expression:
    """``2F1(a, b; (a + b + 1)/2; 1/2)``."""
    return SR(pi).sqrt() * _gammas([(a + b + 1) / 2], [(a + 1) / 2, (b + 1) / 2])


def _at_one_half(atom: Atom) -> Expression | None:
    """
    A 2F1 at 1/2 or -1 that is contiguous to Gauss's second sum.

    Bailey's sum is Euler's transformation of that, and Kummer's at -1 is Pfaff's.
    """
    exact = ExactParameters([atom])
    if (parameters := exact.triple(atom)) is None:
        return None
    (a, b, c), scale = parameters, SR.one()
    if as_fraction(atom.argument) == -1:
        parameters, scale = (a, c - b, c), SR(2) ** -exact.written(a)
    forms = [
        (parameters, scale),
        (
            euler_transform(parameters),
            scale / SR(2) ** exact.written(parameters[2] - sum(parameters[:2])),
        ),
    ]
    gaps = [as_fraction(exact.written(2 * c - a - b - 1)) for (a, b, c), _ in forms]
    usable = [
        (abs(gap), k) for k, gap in enumerate(gaps) if gap is not None and gap.denominator() == 1
    ]
    if not usable or not is_in_reach(min(usable)[0], _MAX_SHIFT):
        return None
    (a, b, c), scale = forms[min(usable)[1]]
    base = a + gaps[min(usable)[1]], b, c
    x = (
        X
        if a.parent() is QQ
        else PolynomialRing(QQ, [*a.parent().variable_names(), "X"]).gens()[-1]
    )
    try:
        ends = [t if x is X else tuple(map(x.parent(), t)) for t in ((a, b, c), base)]
        first, second, denominator = in_basis(ends[0], ends[1], x)
    except ZeroDivisionError:
        return None
    u, v, w = map(exact.written, base)
    values = _gauss_second(u, v), u * v / (4 * w) * _gauss_second(u + 1, v + 1)
    return scale * sum(
        exact.written(p / denominator, SR(HALF)) * value
        for p, value in zip((first, second), values)
    )


def special_value(atom: Atom) -> Identity | None:
    """A 2F1 at 1, -1 or 1/2 in gamma functions, by a classical theorem."""
    point = as_fraction(atom.argument)
    if point == 1 and last_term(atom) is None:
        return _at_one(atom)
    value = _at_one_half(atom) if point in (-1, HALF) else None
    return None if value is None else Identity(value)


def _digamma(q: Rational) -> Expression:
    """``psi(q) - psi(1)`` for ``0 < q <= 1``, by Gauss's theorem."""
    n = q.denominator()
    if n == 1:
        return SR.zero()
    waves = (cos(2 * pi * k * q) * log(sin(pi * k / n)) for k in range(1, (n + 1) // 2))
    return -log(2 * n) - pi / 2 * cot(pi * q) + 2 * sum(waves)


def _hurwitz(j: int, q: Rational) -> Expression:
    """The sum of ``1/(k + q)^j`` from k = 0; for j = 1, less that of ``1/(k + 1)``."""
    start = q - q.ceil() + 1
    steps = int(q - start)
    head = sum(1 / (start + k) ** j for k in range(steps)) - sum(
        1 / (q + k) ** j for k in range(-steps)
    )
    if j == 1:
        return -_digamma(start) - head
    if start.denominator() <= 2:
        return (1 if start == 1 else 2**j - 1) * zeta(j) - head
    return (-1) ** j * psi(j - 1, start) / gamma(j) - head


def _rational_sum(parameters: Parameters) -> Expression | None:
    """A series at 1 whose terms are a rational function of the index, by partial fractions."""
    top, term = list(parameters.top), QQX.fraction_field().one()
    for b in (*parameters.bottom, QQ.one()):
        a = next(
            (
                a
                for a in top
                if (a - b).denominator() == 1 and is_in_reach(abs(a - b), 10 * _MAX_SHIFT)
            ),
            None,
        )
        if a is None:
            return None
        top.remove(a)
        low = min(a, b)
        term *= prod((X + low + j) / (low + j) for j in range(int(abs(a - b)))) ** (
            1 if a > b else -1
        )
    if top or term.denominator().degree() - term.numerator().degree() < 2:
        return None
    pieces, total = QQX.fraction_field().zero(), SR.zero()
    for root, order in term.denominator().roots():
        local = term * (X - root) ** order
        for j in range(order, 0, -1):
            weight = local(root)
            pieces, total = pieces + weight / (X - root) ** j, total + weight * _hurwitz(j, -root)
            local = (local - weight) / (X - root)
    count = term.denominator().degree() + 2
    require([pieces(k) for k in range(count)] == parameters.terms(count), "a sum")
    return total.expand()


def sum_at_one(atom: Atom) -> Expression | None:
    """A pFq of higher order at 1, whose terms are a rational function of the index."""
    if as_fraction(atom.argument) != 1 or len(atom.top) < 3 or last_term(atom) is not None:
        return None
    parameters = atom.rational()
    return None if parameters is None else _rational_sum(parameters)
