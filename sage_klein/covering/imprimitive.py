r"""
Coverings for cyclic and dihedral groups.

Monodromy fixes, or swaps, two lines of solutions. If s is their quotient, the covering is
``s^n`` for Cn and ``4 s^n / (s^n + 1)^2`` for Dn.
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..algebra.polynomials import over_power_at_one
from ..algebra.rings import HALF, QQX, ZZX, Element, Triple, is_integer
from ..hypergeometric.equation import euler_transform, parameters_of, second_solution
from ..hypergeometric.ladder import raising_operator
from ..hypergeometric.series import elementary_form, integral_terms
from .factored import FactoredMap, factored_map, from_coefficients

Quadratic = tuple[Polynomial, Polynomial]  # P + Q t


def _solution(parameters: Triple) -> tuple[Rational, list[Element]]:
    """The power of 1 - X and the integer coefficients of a 2F1 that is elementary."""
    form = elementary_form(parameters)
    if form is None:
        raise ArithmeticError(f"the series for {parameters} is not elementary")
    return form.exponent, integral_terms(form.parameters, form.degree + 1)


def cyclic_covering(exponents: Triple, n: int) -> FactoredMap:
    """Klein's covering for Cn, up to the symmetry of the standard equation."""
    e0, e1, _ = exponents
    parameters = parameters_of(exponents)
    if is_integer(e0) and n > 1:
        at_zero, at_one, other = 0, e1, euler_transform(parameters)
    else:
        at_zero, at_one, other = e0, 0, second_solution(parameters)
    (above, top), (below, bottom) = _solution(other), _solution(parameters)
    at_one += above - below
    return from_coefficients(1, int(n * at_zero), int(n * at_one), [(top, n), (bottom, -n)])


def _times(left: Quadratic, right: Quadratic, t_squared: Polynomial) -> Quadratic:
    (p, q), (r, s) = left, right
    return p * r + t_squared * (q * s), p * s + q * r


def _power(base: Quadratic, exponent: int, t_squared: Polynomial) -> Quadratic:
    if exponent == 1 or base == (1, 0):
        return base
    p, q = _power(base, exponent // 2, t_squared)
    square = p**2 + t_squared * q**2, 2 * (p * q)
    return _times(square, base, t_squared) if exponent % 2 else square


def dihedral_covering(exponents: Triple, n: int) -> FactoredMap:
    """
    Klein's covering for Dn, up to the symmetry of the standard equation.

    The base equation has the difference r, with ``|r| < 1``, at one point and 1/2 at the two
    others, where ``t`` branches. Its two special solutions have ``Du/u = (mean +- slope t)/2``
    and the quotient ``(eta/conjugate)^r``. Contiguity multiplies them by gamma and its conjugate.
    """
    x, one = ZZX.gen(), ZZX.one()
    point = next(i for i, e in enumerate(exponents) if e.denominator() == n)
    r = exponents[point] - exponents[point].floor()
    if not is_integer((sum(exponents) - r - 1) / 2):
        r -= 1
    e0, e1, einf = (r if i == point else HALF for i in range(3))
    t_squared, eta, mean, slope = (
        (1 - x, (one, -one), r * (1 - x), r),
        (x, (one, -one), -r * x, -r),
        (x * (x - 1), (x - 1, one), QQX.zero(), -r),
    )[point]
    a, b = raising_operator((e0, e1, einf), exponents)
    gamma = 2 * n * a + ZZX(n * mean) * b, (n * slope).numerator() * b
    content = gamma[0].content().gcd(gamma[1].content())
    if not gamma[1]:  # then gamma is 1, whose powers cost nothing however large n is
        content = gamma[0]
    gamma = gamma[0] // content, gamma[1] // content
    j = abs(int(n * r))
    eta = eta if r > 0 else (eta[0], -eta[1])
    # The covering is Norm(omega)/Re(omega)^2, for omega = eta^j gamma^n = rest * half^2.
    half, rest = _power(gamma, n // 2, t_squared), _power(eta, j, t_squared)
    if n % 2:
        rest = _times(rest, gamma, t_squared)
    norm_eta, norm = (f**2 - t_squared * g**2 for f, g in (eta, gamma))
    real = rest[0] * half[0] + t_squared * rest[1] * half[1]
    real = 2 * half[0] * real - (norm if norm == 1 else norm ** (n // 2)) * rest[0]
    # The large powers of X - 1: a zero of the covering, or a pole where eta^j is odd in t.
    k = int(exponents[1] - r) if point == 1 else 0
    pole = int(exponents[1] + HALF * j) if point == 2 and j % 2 else 0
    powers = [(over_power_at_one(norm, k), n), (over_power_at_one(real, pole), -2)]
    return factored_map(QQX, 1, [(norm_eta, j), (x - 1, n * k - 2 * pole), *powers])
