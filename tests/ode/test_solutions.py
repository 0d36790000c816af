"""Bases for every class of equation: seeded round trips, near misses, and how the answers read."""

import pytest
from checks import (
    FIELD,
    assert_basis,
    assert_real_and_analytic,
    from_normal_form,
    gauss_normal_form,
    jet,
    ordinary_points,
    pulled,
    t,
    x,
)
from oracles import CASES
from sage.all import QQ, SR, I, QuadraticField, dumps, latex, loads, pari, plot, prod, sqrt

from sage_klein import LinearODE, export, from_json
from sage_klein.reading.numbers import read_text

POINTS = [QQ("2/11"), QQ("9/7") - I / 9, QQ("3/7") + I / 5]


def small(rng, denominators=(1, 2, 3, 5)):
    return QQ((rng.choice((-1, 1)) * rng.randint(1, 7), rng.choice(denominators)))


def check_everywhere(coefficients, rng):
    ode = LinearODE(coefficients)
    basis = ode.solutions()
    assert_basis(coefficients, basis, POINTS[: 1 if "integral" in str(basis) else 3])
    for point in ordinary_points(coefficients, rng):
        assert_real_and_analytic(coefficients, ode.solutions(at=point), point)
    return ode


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("y'' + y = 0", "[cos(x), sin(x)]"),
        ("y'' + 2y' + 5y = 0", "[cos(2*x)*e^(-x), e^(-x)*sin(2*x)]"),
        ("4x^2 y'' + y = 0", "[sqrt(x), sqrt(x)*log(x)]"),
        ("y'' + 2x y' = 0", "[1, erf(x)]"),
        ("x y'' + (1 - x) y' = 0", "[1, Ei(x)]"),
        ("y'' = x y", "[airy_ai(x), airy_bi(x)]"),
        ("x^2 y'' + x y' + (x^2 - 4) y = 0", "[bessel_J(2, x), bessel_Y(2, x)]"),
        ("x^2 y'' + (x^2 - 2) y = 0", "[(x*cos(x) - sin(x))/x, (x*sin(x) + cos(x))/x]"),
        ("(x^2 + 1) y'' - x y' + y = 0", "[x, x*arcsinh(x) - sqrt(x^2 + 1)]"),
        ("(1 - x^2) y'' - x y' + 2y = 0", "[cos(sqrt(2)*arcsin(x)), sin(sqrt(2)*arcsin(x))]"),
        ("x y'' + (b - x) y' - a y = 0", "[hypergeometric_M(a, b, x), hypergeometric_U(a, b, x)]"),
        ("y'' + k^2 y = 0", "[cos(k*x), sin(k*x)]"),
    ],
)
def test_answers_are_those_of_a_textbook(equation, expected):
    assert str(LinearODE(equation).solutions()) == expected


def random_slope(rng):
    """A logarithmic derivative with irregular, logarithmic or irrational points."""
    parts = [small(rng), small(rng) * t, small(rng) / (t - 4), small(rng) / (t + 5) ** 2]
    parts += [(small(rng) * t + rng.randint(0, 1)) / (t**2 + 3), small(rng) / (t**2 - 47)]
    return FIELD(sum(rng.sample(parts, rng.randint(1, 3))))


@pytest.mark.sweep(3)
@pytest.mark.parametrize("turn", range(10))
def test_reducible_round_trips(turn, rng):
    slope = random_slope(rng) + rng.choice((0, 1 / t, 2 * t / (t**2 - 2)))
    r = slope.derivative() + slope**2
    ode = check_everywhere(from_normal_form(r, rng.choice((0, 1, 1 / (t - 6)))), rng)
    assert ode.is_liouvillian()
    near_miss = LinearODE(from_normal_form(r + t**2 / 10**9 + 1 / (10**9 * (t - 9))))
    assert not near_miss.is_liouvillian() and "no Liouvillian solution" in near_miss.reason()


def imprimitive(square):
    slope = -square.derivative() / (2 * square)
    return square + slope.derivative() / 2 + slope**2 / 4


@pytest.mark.sweep(3)
@pytest.mark.parametrize("turn", range(12))
def test_imprimitive_round_trips(turn, rng):
    h = rng.choice([t + 3, 1 - 3 * t**2, t**2 + t + 2, t**3 + 7, FIELD(1), 2 - t**4])
    function = rng.choice([1, t, 1 / (t - 5), t / (t**2 + 2), 1 + 1 / (t + 6) ** 2])
    r = imprimitive(small(rng) * function**2 / h)
    assert check_everywhere(from_normal_form(r), rng).is_liouvillian()
    assert not LinearODE(from_normal_form(r + 1 / (10**9 * (t - 9)))).is_liouvillian()


def lame(n, b, g2, g3):
    return [-(n * (n + 1) * x + b), 6 * x**2 - SR(g2) / 2, 4 * x**3 - g2 * x - g3]


def test_lames_equation_at_a_point_of_infinite_order():
    coefficients = lame(1, 1, 0, -4)
    ode = LinearODE(coefficients)
    assert ode.group_name() == "infinite" and ode.is_liouvillian()
    assert "product has a rational square" in ode.reason()
    assert_basis(coefficients, ode.solutions(), [QQ("1/3")])
    assert_real_and_analytic(coefficients, ode.solutions(at=1), 1)  # one solution vanishes there
    assert not LinearODE(lame(QQ("1/3"), 1, 0, -4)).is_liouvillian()


def random_mobius_of_power(rng):
    power = (t - rng.choice((0, 0, 2))) ** rng.choice((1, 1, 2, 3))
    return rng.choice([small(rng) * power, small(rng) / power, (power + 5) / (2 * power - 3)])


@pytest.mark.sweep(4)
@pytest.mark.parametrize("turn", range(14))
def test_gauss_round_trips(turn, rng):
    exponents = [rng.choice([small(rng, (11,)), 0, 1, 2, e]) for e in (QQ("1/2"), QQ("1/3"))]
    r = pulled(gauss_normal_form(*exponents, small(rng, (13,))), random_mobius_of_power(rng))
    assert not check_everywhere(from_normal_form(r, rng.choice((0, 1 / t))), rng).is_liouvillian()


@pytest.mark.sweep(4)
@pytest.mark.parametrize("turn", range(16))
def test_confluent_round_trips(turn, rng):
    a, b = [(small(rng), small(rng, (11,))), (small(rng), 0), (0, small(rng))][turn % 3]
    mu = rng.choice([0, 1, QQ("1/6"), QQ("1/3"), small(rng, (7,))])
    r = pulled(a + b / t + (mu**2 - QQ("1/4")) / t**2, random_mobius_of_power(rng))
    check_everywhere(from_normal_form(r), rng)


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    "coefficients",
    [
        [2, x - 1, x**2 + x + 1],
        [QQ("1/3"), 2 * x + 1, x**2 - 7],
        [QQ("1/3"), 2 * x, x**2 - 7],
        [x + 1, 0, (x**2 + 1) ** 2],
        [1 + x, 0, x**2],
        [1, 0, x * (x - 1) ** 2],
        [x**2, 0, 1],
    ],
    ids=str,
)
def test_conjugate_points_and_imaginary_exponents(coefficients):
    ode = LinearODE(coefficients)
    assert_basis(coefficients, ode.solutions(), POINTS[:1])
    for point in (QQ("1/3"), -5):
        assert_real_and_analytic(coefficients, ode.solutions(at=point), point)


@pytest.mark.parametrize("case", CASES["equations"], ids=lambda case: case["coefficients"][0])
def test_a_finite_group_at_an_ordinary_point(case, rng):
    coefficients = [FIELD(SR(a)) for a in case["coefficients"]]
    for point in ordinary_points(coefficients, rng):
        assert_real_and_analytic(coefficients, LinearODE(coefficients).solutions(at=point), point)


def test_a_heun_equation_is_refused_with_what_is_known():
    with pytest.raises(ValueError, match=r"proved.*no Liouvillian solution.*not found"):
        LinearODE([x / 7 - QQ("3/11"), x**2 - QQ("1/5"), x * (x - 1) * (x - 3)]).solutions()


@pytest.mark.parametrize("polynomial", [x**3 + x + 1, x**5 - x + 1], ids=str)
def test_a_wronskian_with_irrational_residues_stays_short(polynomial):
    w = 1 / polynomial
    coefficients = [w**2 - w.derivative(x), -2 * w, 1]
    basis = LinearODE(coefficients).solutions()
    assert len(str(basis)) < 200
    assert_real_and_analytic(coefficients, basis, 0)


WITH_PARAMETERS = [
    "y'' + a y' + b y = 0",
    "y'' + (a x + b) y = 0",
    "y'' + (a + b x + c x^2) y = 0",
    "x^2 y'' + x y' + (a x^2 - b^2) y = 0",
    "x^2 y'' + (a x^2 + b x + c) y = 0",
    "(1 - x^2) y'' - 2x y' + a(a + 1) y = 0",
    "(1 - x^2) y'' - 2x y' + (a(a + 1) - b^2/(1 - x^2)) y = 0",
    "x(1 - x) y'' + (c - (a + b + 1) x) y' - a b y = 0",
    "(a x^2 + b x + 1) y'' + (c x + 1) y' + y = 0",
    "(a x^2 + 1) y'' + a x y' + b y = 0",
    "(x^2 - 1) y'' + 2a x y' + a(a - 1) y = 0",
    "x y'' + (a + b x) y' = 0",
    "x(x - 1) y'' + (a + b x) y' = 0",
    "y'' + sqrt(2) a x y = 0",
]


@pytest.mark.sweep(4)
@pytest.mark.parametrize("text", WITH_PARAMETERS)
def test_parameters_where_no_condition_holds(text, rng):
    ode = LinearODE(text)
    basis, conditions, tested = ode.solutions(), ode.conditions(), 0
    coefficients = [read_text(str(a)) if "sqrt" not in text else None for a in ode.coefficients()]
    if "sqrt" in text:
        coefficients = [sqrt(2) * SR.var("a") * x, 0, 1]
    special = [0, 1, -1, 2, -2, QQ("1/2"), QQ("-1/2"), QQ("1/4"), QQ("3/7"), QQ("-5/3")]
    for _ in range(25):
        values = {symbol: rng.choice(special) for symbol in SR.var("a b c")}
        try:
            if any(abs(c.lhs().subs(values).n()) < 1e-9 for c in conditions):
                continue
        except ValueError:  # a condition divides by another that holds
            continue
        assert_basis(coefficients, basis, [QQ("2/11")], values)
        tested += 1
    assert tested >= 3


def test_conditions_name_the_true_failures():
    def conditions(text):
        return [str(condition.lhs()) for condition in LinearODE(text).conditions()]

    assert conditions("y'' + a y' + b y = 0") == ["a^2 - 4*b"]
    assert conditions("x(1 - x) y'' + (c - (a + b + 1) x) y' - a b y = 0") == ["sin(pi*c)"]
    assert conditions("x^2 y'' + x y' + (x^2 - n^2) y = 0") == conditions("y'' + y = 0") == []


def test_the_generic_group():
    b, g = SR.var("B g")
    assert LinearODE(lame(1, b, g, 1)).is_liouvillian()
    assert not LinearODE(lame(QQ("1/10"), b, 0, -4)).is_liouvillian()
    family = LinearODE(lame(QQ("1/10"), 0, 0, g))
    assert family.group_name() == "A5"
    with pytest.raises(ValueError, match="give each parameter a value: g"):
        family.klein_covering()


def test_a_finite_group_over_a_number_field():
    coefficients = lame(QQ("3/2"), sqrt(3), 4, 1)
    ode = LinearODE(coefficients)
    assert ode.group_name() == "D2" and ode.is_algebraic() and ode.klein_covering().verify()
    assert from_json(ode.klein_covering().to_json()) == ode.klein_covering()
    assert_real_and_analytic(coefficients, ode.solutions(at=2), 2)
    assert LinearODE(lame(QQ("3/2"), sqrt(2), 4, 1)).group_name() == "infinite"


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("name", "exponents"),
    [
        ("A4", "1/3 1/2 1/3"),
        ("S4", "1/4 1/2 1/3"),
        ("A5", "1/5 1/2 1/3"),
        ("D3", "1/3 1/2 1/2"),
        ("C3", "1/3 1 1/3"),
    ],
)
@pytest.mark.parametrize("d", [2, -1])
def test_round_trips_over_a_quadratic_field(name, exponents, d):
    u = QuadraticField(d, "s")["x"].gen()
    s = u.base_ring().gen()
    r = pulled(gauss_normal_form(*map(QQ, exponents.split())), (u**2 + s * u + 3) / (u - 2 * s))
    ode = LinearODE(from_normal_form(r))
    assert ode.group_name() == name and ode.klein_covering().verify()
    assert ode.klein_covering().degree() == 2
    top, bottom = (
        sum((c[0] + c[1] * sqrt(d)) * x**k for k, c in enumerate(p))
        for p in (r.numerator(), r.denominator())
    )
    assert_basis([-top / bottom, 0, 1], ode.solutions(), POINTS[:1])
    assert (
        LinearODE(
            from_normal_form(r + s / (10**6 * (u - 2 * s) ** 2 * (u**2 + s * u + 3)))
        ).group_name()
        == "infinite"
    )


OF_EACH_KIND = [
    "y'' + y = 0",
    "y'' + x y' + y = 0",
    "y'' = x y",
    "x y'' + y' + x y = 0",
    "x y'' + (x + 1) y = 0",
    "x y'' + (2 - x) y' - y/3 = 0",
    "(1 - x^2) y'' - 2x y' + y = 0",
    "(x^2 + 1) y'' + (x + 1) y' + y = 0",
    "y'' + (x^2 + 2) y' = 0",
    "(x^3 - 2) y'' + 3x^2 y' = 0",
]


@pytest.mark.parametrize("text", OF_EACH_KIND)
def test_solutions_can_be_used(text):
    basis, point = LinearODE(text).solutions(), QQ("2/5")
    values = [jet(y, point)[0] for y in basis]
    y = basis[0] + 2 * basis[1]
    assert abs(y.subs(x=0.4).n() - values[0] - 2 * values[1]) < 1e-12
    (line,) = plot(y, (x, 0.2, 0.4), plot_points=3, adaptive_recursion=0, randomize=False)
    assert abs(line[-1][1] - values[0] - 2 * values[1]) < 1e-9
    assert str(loads(dumps(basis))) == str(basis) and latex(basis)
    for texts in (str(basis), export(basis, "maple"), export(basis, "mathematica")):
        assert all(abs(jet(f, point)[0] - v) < 1e-12 for f, v in zip(read_text(texts), values))
    in_pari = pari(export(basis, "pari"))(pari("0.4"))
    in_sympy = [f.subs("x", 0.4).n() for f in export(basis, "sympy")]
    for found in (in_pari, in_sympy):
        assert all(abs(complex(f) - complex(v)) < 1e-10 for f, v in zip(found, values))


def test_equations_of_every_field_are_stored_and_read_back():
    for text in ("y'' + sqrt(2) k y = sin(x)", "a y'' + (2^(1/3) + I) x y = 0", "y''/3 + y = 0"):
        ode = LinearODE(text)
        stored = loads(dumps(ode))
        assert stored == ode == LinearODE(str(ode)) and hash(stored) == hash(ode)
        assert str(stored.solutions()) == str(ode.solutions())
    assert str(stored.solve(rhs=x)) == str(ode.solve(rhs=x))


def test_limits_refuse_at_once():
    with pytest.raises(ValueError, match="degree 1000000, above max_search_degree"):
        LinearODE([2 * 10**6 + 1 - x**2, 0, 1]).solutions()
    slope = sum(1 / (3 * (t - k)) for k in range(20))
    with pytest.raises(ValueError, match="choices of exponents"):
        LinearODE(from_normal_form(slope**2 + slope.derivative() + 1)).is_liouvillian()
    assert prod(LinearODE([401 - x**2, 0, 1]).solutions()).variables() == (x,)
