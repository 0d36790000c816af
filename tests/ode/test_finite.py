import pytest
import sympy
from oracles import (
    CASES,
    CYCLIC,
    DIHEDRAL,
    SCHWARZ,
    at_ball,
    close,
    invariant,
    orders,
    pulled_back,
    q,
    shifted,
)
from sage.all import QQ, SR, FunctionField, I, OrePolynomialRing, diff, function, sqrt

from sage_klein import HypergeometricEquation, LinearODE, klein_covering
from sage_klein.ode.finite import group as finite_group
from sage_klein.ode.local.singularities import singularities_of

RING = QQ["x"]
t, x = RING.gen(), SR.var("x")
FINITE = [case for case in CASES["equations"] if case["group"] != "infinite"]


def by_invariants(ode):
    """The general method, also where the three-point path would be taken."""
    return finite_group.by_invariants(singularities_of(ode._invariant(), 2000), 2000, 200)


def with_invariant(schwarzian, twist=0):
    """The normal form, with its solutions multiplied by exp(integral of twist)."""
    twist = RING.fraction_field()(twist)
    return LinearODE([schwarzian / 2 + twist**2 - twist.derivative(), -2 * twist, 1])


def check_solutions(ode):
    point = QQ("3/7") + I / 5
    first, second = ode.solutions()
    values = []
    for y in (first, second):
        jet = [at_ball(y.derivative(x, k) if k else y, x=point) for k in range(3)]
        terms = [at_ball(SR(a), x=point) * value for a, value in zip(ode.coefficients(), jet)]
        assert close(-terms[2], terms[0] + terms[1])
        values.append(jet)
    assert not (values[0][0] * values[1][1] - values[0][1] * values[1][0]).contains_zero()


def check_minimal_polynomial(ode):
    """A root of the polynomial must solve the equation: differentiate implicitly, modulo it."""
    polynomial = ode.minimal_polynomial()
    u, f = polynomial.parent().gens()
    px, pf = polynomial.derivative(u), polynomial.derivative(f)
    parts = [polynomial, px, pf, px.derivative(u), px.derivative(f), pf.derivative(f)]
    z = polynomial.base_ring()["z"].gen()
    for point in (5, -7):
        p, px, pf, pxx, pxf, pff = (part(point, z) for part in parts)
        a0, a1, a2 = (a(point) for a in ode.coefficients())
        second = -(pxx * pf**2 - 2 * pxf * px * pf + pff * px**2)
        assert p.is_squarefree() and p.degree() > 0
        assert (a2 * second - a1 * px * pf**2 + a0 * z * pf**3) % p == 0
    if p.degree() <= 60:
        assert any(polynomial(n, z).is_irreducible() for n in (5, -7, 11, 13))


@pytest.mark.parametrize("case", CASES["equations"], ids=lambda case: case["coefficients"][0])
def test_public_equations(case):
    ode = LinearODE(case["coefficients"])
    assert ode.group_name() == case["group"]
    assert ode.is_algebraic() == (case["group"] != "infinite")
    if case["group"] == "infinite":
        with pytest.raises(ValueError, match="infinite projective group"):
            ode.klein_covering()
        return
    psi = klein_covering(ode)
    assert psi.verify() and psi.equation() is ode
    assert pulled_back(case["group"], psi.rational_function()) == ode._invariant()
    assert by_invariants(ode).covering() == psi._psi
    check_solutions(ode)
    check_minimal_polynomial(ode)


def random_map(rng, degree):
    while True:
        top, bottom = (RING([rng.randint(-5, 5) for _ in range(degree + 1)]) for _ in range(2))
        if top.degree() == degree and bottom and top.gcd(bottom) == 1:
            return top / bottom


def symmetric(name, z):
    if name == "D2":
        return [z, 1 - z, 1 / z, z / (z - 1), 1 / (1 - z), 1 - 1 / z]
    return [z, 1 / z] if name == "A4" else [z, z / (z - 1)] if name[0] == "D" else [z]


@pytest.mark.parametrize("name", ["A4", "S4", "A5", "D2", "D3", "D4", "D7", "C1", "C2", "C5"])
def test_round_trips(name, rng):
    for degree in (1, 2, 3, 5):
        original = random_map(rng, degree)
        twist = QQ((rng.randint(1, 4), 3)) / (t - 9) + t / (t**2 + 11)
        ode = with_invariant(pulled_back(name, original), twist)
        assert ode.group_name() == name, original
        psi = ode.klein_covering()
        found = psi.rational_function()
        assert psi.verify() and psi.base_ring() is QQ and psi.degree() == degree
        if name[0] != "C":
            assert found in symmetric(name, original)
        elif name != "C1":
            assert found / original in QQ or found * original in QQ
        assert ode.is_algebraic()
        if degree == 2:
            check_solutions(ode)
            if name != "A5":
                check_minimal_polynomial(ode)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("triple", [e for _, e in SCHWARZ.values()] + DIHEDRAL + CYCLIC, ids=str)
def test_agreement_with_the_hypergeometric_path(triple, rng):
    for e in orders(triple):
        equation = HypergeometricEquation(e if triple in CYCLIC else shifted(e, rng, 2))
        ode, expected = LinearODE(equation), klein_covering(equation)
        assert ode.klein_covering() == expected
        general = by_invariants(ode)
        assert general.group.name == expected.group_name()
        assert general.covering() == expected._psi, equation


def test_three_rational_points_take_the_tuned_path(monkeypatch):
    monkeypatch.delattr(finite_group, "by_invariants")
    mobius, e = (2 * t + 1) / (t - 3), q("41/5 1/2 32/3")
    psi = with_invariant(invariant(e, mobius) * mobius.derivative() ** 2).klein_covering()
    assert psi.degree() == 551
    assert psi(5) == klein_covering(e)(mobius(5))


def lame(n, b, cubic):
    return [-(n * (n + 1) * t + b), cubic.derivative() / 2, cubic]


@pytest.mark.parametrize("n", q("1/4 1/10 3/10 1 7/10"))
def test_near_misses_are_infinite(n):
    for b in (QQ(10) ** -30, QQ("1/3")):
        assert LinearODE(lame(n, b, 4 * (t**3 + 1))).group_name() == "infinite"


def test_near_miss_of_a_pull_back(rng):
    for name in ("A4", "A5", "D3", "C3", "C1"):
        invariant = pulled_back(name, random_map(rng, 3))
        s = invariant.denominator().radical()
        assert s.degree() >= 4
        assert with_invariant(invariant + QQ(10) ** -20 / s).group_name() == "infinite"


@pytest.mark.parametrize(
    ("coefficients", "reason"),
    [
        ([-t, 0, 1], "irregular point at infinity"),
        ([1, 0, (t**2 + 1) ** 3], r"irregular point at the roots of x^2 + 1"),
        ([1, 0, 4 * t**2], "logarithmic point"),
        ([-1, 0, t**2], "irrational exponent"),
        (
            [3 * t**2 + t, 0, 16 * (t**2 - 2) ** 2],
            "irrational exponent difference at the roots of x^2 - 2",
        ),
        (lame(QQ("1/2"), 1, 4 * t**3 + 4), "logarithmic point at infinity"),
        (lame(QQ("1/10"), 1, 4 * t**3 + 4), "no invariant"),
        (lame(1, 1, 4 * t**3 + 4), "not logarithmic modulo"),
        ([0, t**2, t**3 + 2], "logarithmic"),
        ([0, -(4 * t**3 + 2), 3 * (t**4 + 2 * t)], "reducible"),
    ],
)
def test_reasons(coefficients, reason):
    ode = LinearODE(coefficients)
    assert ode.group_name() == "infinite"
    assert reason in ode.reason()


def imprimitive(square):
    """The equation whose Schwarz map has (ds/s)^2 = square dx^2."""
    ratio = square.derivative() / (2 * square)
    return with_invariant(ratio.derivative() - ratio**2 / 2 - square / 2)


def test_torsion_in_genus_two_is_found_or_left_undecided():
    # On y^2 = x^5 + 1 the function (1 + y)/(1 - y) has the divisor 5 P - 5 Q.
    ode = imprimitive(1 / (t**2 * (t**5 + 1)))
    assert ode.group_name() == "D5"
    assert ode.klein_covering().verify()
    limited = LinearODE(ode.coefficients(), max_order=4)
    assert limited.group_name() == "undecided"
    assert "up to the order 8" in limited.reason()
    with pytest.raises(NotImplementedError, match="undecided"):
        limited.is_algebraic()
    assert imprimitive(1 / (t**2 * (t**5 + t + 1))).group_name() == "infinite"


@pytest.mark.parametrize(
    ("invariant", "name", "degree"),
    [
        (27 * t / (4 * (t**3 - 2) ** 2), "D2", 6),
        (27 * t / (8 * (t**3 - 1) ** 2), "D2", 2),
        (QQ("27/8") * (t**2 + t + 1) / (t**3 - 3 * t - 1) ** 2, "D2", 3),
        (3 * (3 * t**2 + 9 * t + 1) / (8 * (t**3 - t - 1) ** 2), "D2", 6),
        (3 * (12 * t**2 + 9 * t + 16) / (8 * (t**3 - 4 * t - 1) ** 2), "D2", 6),
        (QQ("-16/9") / (t**2 + 1) ** 2, "C3", 2),
    ],
)
def test_smallest_fields(invariant, name, degree):
    ode = with_invariant(invariant)
    psi = ode.klein_covering()
    assert (psi.group_name(), psi.base_ring().degree(), psi.verify()) == (name, degree, True)
    check_solutions(ode)
    check_minimal_polynomial(ode)


@pytest.mark.parametrize("name", ["A4", "D3", "D4"])
def test_conjugate_points_need_a_quadratic_field(name):
    ring = QQ[sqrt(2)]["x"]
    root, u = ring.base_ring().gen(), ring.gen()
    original = (u - root) / (u + root) if name == "A4" else 2 * root / (u + root)
    invariant = pulled_back(name, original)
    ode = with_invariant(RING(invariant.numerator()) / RING(invariant.denominator()))
    psi = ode.klein_covering()
    assert psi.base_ring().polynomial() == t**2 - 2 and psi.verify()
    check_solutions(ode)
    check_minimal_polynomial(ode)


@pytest.mark.parametrize("twist", [1, 1 / t**2, 1 / (t**2 + 1), t + 1 / (t - 2) ** 3], ids=str)
def test_a_transcendental_wronskian(twist):
    ode = with_invariant(pulled_back("A4", t**2 + 3), twist)
    assert ode.group_name() == "A4" and not ode.is_algebraic()
    with pytest.raises(ValueError, match="Wronskian"):
        ode.minimal_polynomial()
    for y in ode.solutions():
        residual = sum(
            SR(a) * (y.derivative(x, k) if k else y) for k, a in enumerate(ode.coefficients())
        )
        assert abs(residual.subs(x=QQ("3/7") + I).n(200)) < 1e-40


class OreAlgebraOperator:
    """The part of ore_algebra's interface that is read. No registry has the package."""

    def __init__(self, coefficients, kind, ring=RING, generators=("Dx",)):
        self.gens, self.ngens = (lambda: generators), (lambda: len(generators))
        self.list, self.parent, self.base_ring = (
            (lambda: coefficients),
            (lambda: self),
            (lambda: ring),
        )
        self.is_D, self.is_T = (
            (lambda: kind == "D" and ring("x")),
            (lambda: kind == "T" and ring("x")),
        )


def test_all_ways_to_give_an_equation():
    expected = LinearODE([-t, 6 * t**2, 4 * t**3 + 4])
    y = function("y")(x)
    d = OrePolynomialRing(RING, RING.derivation(), "d").gen()
    theta = OrePolynomialRing(RING, t * RING.derivation(), "T")
    in_theta = [-(t**3), 6 * t**3 - (4 * t**3 + 4), 4 * t**3 + 4]
    s, f = sympy.Symbol("x"), sympy.Function("y")
    u, plane = FunctionField(QQ, "x").gen(), QQ["t, x"]
    for equation in (
        ("-x", "6*x^2", "4*(x^3 + 1)"),
        [-x / (x**3 + 1) / 4, 1.5 * x**2 / (x**3 + 1), 1, 0],
        [-s, 6 * s**2, 4 * s**3 + 4],
        [-u, 6 * u**2, 4 * u**3 + 4],
        4 * (x**3 + 1) * diff(y, x, 2) + 6 * x**2 * diff(y, x) == x * y,
        4 * sqrt(x**3 + 1) ** 2 * diff(y, x, 2) + x * (6 * x * diff(y, x) - y),
        sympy.Eq((4 * s**3 + 4) * f(s).diff(s, 2) + 6 * s**2 * f(s).diff(s), s * f(s)),
        (4 * t**3 + 4) * d**2 + 6 * t**2 * d - t,
        theta(in_theta),
        OreAlgebraOperator(expected.coefficients(), "D"),
        OreAlgebraOperator(in_theta, "T"),
        OreAlgebraOperator([plane(a) for a in expected.coefficients()], "D", plane),
        OrePolynomialRing(plane, plane.derivation(plane("x")), "d")(expected.coefficients()),
    ):
        assert LinearODE(equation) == expected, equation
    assert str(LinearODE(["2/(9*z^2)", 0, 1]).solutions()) == "[z^(1/3), z^(2/3)]"


Y = function("y")(x)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ([x], "has the order 0"),
        ([x, 0, 0], "has the order 0"),
        ([0, 0, 0], "is zero"),
        ([], "is zero"),
        (diff(Y, x, 51) == Y, "the limit is 50"),
        (diff(Y, x, 2) + Y**2, "not linear"),
        (diff(Y, x, 2) + function("g")(x) * Y, "contains g"),
        (["k", "u", 1], "say which of k, u is the variable"),
        ([SR("floor(x)"), 0, 1], "floor.*no values are known"),
        (["sqrt(l)", 0, 1], "whether l is the variable"),
        (["x*gamma(sin(1)^2 + cos(1)^2 - 1)", 0, 1], "no exact finite value"),
        (OreAlgebraOperator(None, "D", generators=("Dx", "Dy")), "one derivation"),
        ([0.333 * x, 0, 1], "did you mean 1/3"),
        (OreAlgebraOperator([1, 1, 1], "S"), "not a differential operator"),
    ],
    ids=lambda value: str(value)[:30] if not isinstance(value, OreAlgebraOperator) else "shift",
)
def test_each_mistake_has_its_message(equation, message):
    with pytest.raises(ValueError, match=message):
        LinearODE(equation)


def test_size_limits():
    with pytest.raises(ValueError, match="max_search_degree = 2000"):
        LinearODE(lame(QQ("1/10") + 10**6, 0, 4 * t**3 + 4)).group_name()
    with pytest.raises(ValueError, match="max_search_degree = 2;"):
        LinearODE(lame(QQ("1/10"), 0, 4 * t**3 + 4), max_search_degree=2).group_name()
    with pytest.raises(ValueError, match="degree 3, above max_degree = 2"):
        klein_covering(LinearODE(lame(QQ("1/10"), 0, 4 * t**3 + 4)), max_degree=2)


@pytest.mark.parametrize("n", ["61/10", "67/10", "27/4", "37/6", "13/2"])
@pytest.mark.parametrize("t", ["x", "(x - 2)"])
def test_a_power_substitution_gives_what_the_invariants_give(n, t, monkeypatch):
    coefficients = [f"-({n})*({n} + 1)*{t}", f"6*{t}^2", f"4*{t}^3 + 4"]
    quick = LinearODE(coefficients)
    assert n[-2:] != "10" or "hypergeometric in" in quick.reason()
    name = quick.group_name()
    monkeypatch.setattr("sage_klein.ode.finite.group._SLOW_AREA", 10**6)
    slow = LinearODE(coefficients)
    assert name == slow.group_name()
    if slow.is_algebraic():
        assert quick.klein_covering() == slow.klein_covering()
