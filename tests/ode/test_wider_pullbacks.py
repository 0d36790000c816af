"""Pull-backs with parameters, over number fields, after a gauge, and with a square root."""

import json
from math import comb

import pytest
from checks import (
    FIELD,
    assert_basis,
    assert_real_and_analytic,
    from_normal_form,
    gauss_normal_form,
    pulled,
    t,
    x,
)
from oracles import q
from sage.all import QQ, SR, I, QuadraticField, dumps, latex, loads, sqrt
from test_pullback import BELYI, CONFLUENT, gauged, random_map

from sage_klein import LinearODE, NotFoundError, export, from_json

a, b = SR.var("a b")
VALUES = {a: QQ("3/13"), b: QQ("5/17")}
POINT = QQ("1/50")
APERY = [(x - 10) / 4, 2 * x**2 - 51 * x + 1, x**3 - 34 * x**2 + x]


def symbolic_gauss(e0, e1, einf, psi):
    """The normal form of a pull-back, in Sage's symbolic ring."""
    top = (e0**2 - 1) * (psi - 1) ** 2 + (e1**2 - 1) * psi**2
    top += (einf**2 + 1 - e0**2 - e1**2) * psi * (psi - 1)
    slope = psi.derivative(x)
    ratio = slope.derivative(x) / slope
    r = top / (2 * psi * (psi - 1)) ** 2 * slope**2 - ratio.derivative(x) / 2 + ratio**2 / 4
    return [-r.factor(), SR.zero(), SR.one()]


def check(coefficients, degree, values=None):
    ode = LinearODE(coefficients)
    found = ode.pullback()
    assert found.verify() and found.degree() <= degree
    assert_basis(coefficients, ode.solutions(at=POINT), [POINT], values)
    return found


def test_heuns_equation_of_maier():
    gamma, delta = QQ("1/2"), 2 * (a + b) / 3
    slope = gamma / x + delta / (x - 1) + (a + b + 1 - gamma - delta) / (x - 4)
    heun = [a * b * (x - 1) / (x * (x - 1) * (x - 4)), slope, 1]
    found = check(heun, 3, VALUES)
    assert "1/4*(x - 3)^2*x)" in str(LinearODE(heun).solutions()[0])
    for stored in (loads(dumps(found)), from_json(found.to_json())):
        assert stored == found and stored.verify()
    assert abs(found(0.5) - found(x).subs(x=0.5)) < 1e-12
    heun[0] += QQ((1, 10**9)) / (x * (x - 1) * (x - 4))
    with pytest.raises(NotFoundError, match="not found"):
        LinearODE(heun).solutions()


# 1728/j on the modular curves X_0(2), X_0(6), X_0(5) and X_1(5).
J_MAPS = [
    *BELYI[:2],
    1728 * t / (t**2 + 10 * t + 5) ** 3,
    1728 * t**5 * (1 - 11 * t - t**2) / (t**4 + 12 * t**3 + 14 * t**2 - 12 * t + 1) ** 3,
]


@pytest.mark.sweep(2)
@pytest.mark.parametrize("index", range(len(J_MAPS)))
def test_modular_curves_with_a_free_exponent_at_the_cusps(index):
    psi = J_MAPS[index]
    check(symbolic_gauss(a, *q("1/2 1/3"), SR(psi)), psi.denominator().degree(), VALUES)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("exponents", [(a, b, QQ("1/5")), (QQ("1/3"), QQ("1/2"), a + b)], ids=str)
def test_random_maps_with_parameters(exponents, rng):
    check(symbolic_gauss(*exponents, SR(random_map(rng, 3))), 3, VALUES)


def test_a_parameter_in_the_map():
    check(symbolic_gauss(*q("1/3 1/5"), a, (x**2 + b) / (x + 5)), 2, VALUES)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("root", [sqrt(2), I], ids=str)
def test_random_maps_over_a_number_field(root, rng):
    psi = (x**2 + rng.randint(1, 5) * root) * (x - 2) / (rng.randint(1, 5) * x + 7 + root)
    assert check(symbolic_gauss(*q("0 1/2 1/3"), psi), 3).base_ring().degree() == 2


def test_an_equation_over_the_rationals_whose_map_is_not():
    """Conjugation inverts this map, and that keeps an equation with the exponents e, 1/2, e."""
    field = QuadraticField(2, "w")
    u, w = field["x"].fraction_field().gen(), field.gen()
    psi = (u - w) ** 2 * (u - 1 - w) / ((u + w) ** 2 * (u - 1 + w))
    r = pulled(u.parent()(gauss_normal_form(*q("2/7 1/5 2/7"))), psi)
    top, bottom = (FIELD([QQ(c) for c in p]) for p in (r.numerator(), r.denominator()))
    assert check(from_normal_form(top / bottom), 6).degree() <= 6


@pytest.mark.sweep(1)
@pytest.mark.parametrize("top", [t, t**2 + 1], ids=str)
def test_three_conjugate_singular_points(top):
    check(from_normal_form(-top / (t**3 - 2) ** 2), 3)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("name", ["Airy", "Bessel 0", "Bessel 2/5", "Kummer"])
def test_confluent_equations_after_a_gauge(name, rng):
    psi = (t**2 + rng.randint(1, 5)) / (t - rng.randint(1, 5))
    coefficients = gauged(pulled(CONFLUENT[name], psi), t + rng.randint(1, 5))
    assert check(coefficients, 6).gauge() is not None


# The square roots of Apery's operator, of Cooper's s7, and of the cubic lattice's Green function.
SQUARE_ROOTS = [
    APERY,
    [-(2 + 6 * x), 1 - 39 * x - 54 * x**2, x * (1 + x) * (1 - 27 * x)],
    [27 * x - 3, 1 - 60 * x + 288 * x**2, x * (1 - 4 * x) * (1 - 36 * x)],
]


@pytest.mark.parametrize("index", range(len(SQUARE_ROOTS)))
def test_maps_with_a_square_root(index):
    assert check(SQUARE_ROOTS[index], 20).radicand().degree() <= 2


def test_a_map_with_a_square_root_after_a_random_change(rng):
    shift = random_map(rng, 1)
    shift = (shift - shift(POINT)) / 1000 + POINT if shift.denominator()(POINT) else t
    a0, a1, a2 = (FIELD(c) for c in APERY)
    r = (a1 / a2).derivative() / 2 + (a1 / a2) ** 2 / 4 - a0 / a2
    check(from_normal_form(pulled(r, shift), 1 / (t + 9)), 3)


def test_aperys_numbers():
    ode = LinearODE([x - 5, 7 * x**2 - 112 * x + 1, 6 * x**3 - 153 * x**2 + 3 * x, x * APERY[2]])
    point = QQ("1/200")
    terms = (
        sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) * point**n for n in range(30)
    )
    assert abs(ode.solve(series=[1]).subs(x=point).n() - sum(terms)) < 1e-13


def test_a_map_with_a_square_root_is_stored_and_exported():
    found = LinearODE(APERY).pullback()
    for stored in (loads(dumps(found)), from_json(found.to_json())):
        assert stored == found and repr(stored) == repr(found) and stored.verify()
    assert str(latex(found)) == export(found, "latex") and "(1/2)" in export(found, "maple")
    state = json.loads(found.to_json())
    state["mean"][0][0] = "7"
    with pytest.raises(ValueError, match="fails its certificate"):
        from_json(json.dumps(state))


def test_a_coefficient_may_have_a_pole_at_the_sample_value():
    with pytest.raises(NotFoundError, match="not found"):
        LinearODE([1 / (97 * a - 1009) + x + 1 / x**3, 0, 1]).pullback()


def test_a_basis_is_real_where_the_radicand_is_negative():
    assert_real_and_analytic(APERY, LinearODE(APERY).solutions(at=1), QQ(1))
