import pytest
from oracles import (
    BALLS,
    CYCLIC,
    DIHEDRAL,
    SCHWARZ,
    all_positions,
    arb,
    close,
    gauss_series,
    nudged_arb,
    parameters,
    q,
    shifted,
)
from sage.all import (
    AA,
    CBF,
    CC,
    CDF,
    CIF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    I,
    Infinity,
    QQbar,
    RealField,
    gcd,
    pi,
    sqrt,
)

from sage_klein import Algebraic2F1, is_algebraic
from sage_klein.darboux.curve import evaluations_of

TRIPLES = [triple for _, triple in SCHWARZ.values()] + DIHEDRAL + CYCLIC
x = SR.var("x")


def vanishes_on(polynomial, series):
    """By Horner's rule in the power of F that the polynomial has."""
    rows = {}
    for (i, j), c in polynomial.dict().items():
        if i < series.prec():
            rows.setdefault(j, {})[i] = c
    ring, step = series.parent(), gcd(list(rows))
    power, total = series**step, ring(0)
    for j in range(max(rows), -1, -step or -1):
        total = total * power + ring(rows.get(j, {}))
    return total == 0 and total.prec() >= series.prec()


def is_irreducible(polynomial):
    t = QQ["t"].gen()
    values = (polynomial(n, t) for n in (3, 7, -5))
    return any(v.degree() == polynomial.degrees()[1] and v.is_irreducible() for v in values)


def positions(triple, rng):
    """All of them, but for A5 one for each exponent at X = 0 with each sign."""
    found = all_positions(triple)
    if max(e.denominator() for e in triple) == 5 and sum(e.denominator() == 2 for e in triple) < 2:
        rng.shuffle(found)
        return list({p[2]: p for p in found}.values())
    return found


@pytest.mark.sweep(5)
@pytest.mark.parametrize("triple", TRIPLES, ids=str)
def test_minimal_polynomials_by_series(triple, rng):
    for p in positions(triple, rng):
        f = Algebraic2F1(*p)
        polynomial = f.minimal_polynomial()
        assert vanishes_on(polynomial, gauss_series(*p, 70)), p
        assert gcd(polynomial.coefficients()) == 1
        assert Algebraic2F1(*p).degree() == polynomial.degrees()[1]
        if f.degree() <= 150:
            assert is_irreducible(polynomial), p


@pytest.mark.sweep(5)
@pytest.mark.parametrize("triple", TRIPLES, ids=str)
def test_exact_values_against_arb(triple, rng):
    for p in positions(triple, rng):
        f = Algebraic2F1(*p)
        real = QQ((rng.randint(2, 30), 7))
        points = [QQ("1/3"), -real, 1 + real, real + rng.choice((1, -1)) * I / 5]
        for point in points if f.degree() < 100 else rng.sample(points, 1):
            value = f(point)
            assert value.parent() is QQbar
            assert close(value, nudged_arb(p, point)), (p, point)


@pytest.mark.parametrize(
    "triple", [SCHWARZ[n][1] for n in ("II", "III", "IV", "V")] + DIHEDRAL, ids=str
)
def test_shifted_functions(triple, rng):
    p = parameters(shifted(triple, rng, 3))
    f = Algebraic2F1(*p)
    assert vanishes_on(f.minimal_polynomial(), gauss_series(*p, 150))
    assert Algebraic2F1(*p).degree() == f.minimal_polynomial().degrees()[1]
    assert close(f(sqrt(2)), arb(p, BALLS(2).sqrt()))


@pytest.mark.parametrize("numeral", SCHWARZ)
def test_value_at_one_is_gauss_sum(numeral):
    for (a, b, c), _ in evaluations_of(numeral):
        if c - a - b > 0:
            expected = (
                BALLS(c).gamma()
                * BALLS(c - a - b).gamma()
                / BALLS(c - a).gamma()
                / BALLS(c - b).gamma()
            )
            assert close(Algebraic2F1(a, b, c)(1), expected)
        else:
            with pytest.raises(ValueError, match="infinite"):
                Algebraic2F1(a, b, c)(1)


def test_values_where_the_polynomial_has_repeated_roots():
    p = q("-1/4 -7/12 2/3")
    f = Algebraic2F1(*p)
    polynomial = f.minimal_polynomial()
    discriminant = polynomial.discriminant(polynomial.parent().gen(1)).univariate_polynomial()
    points = [
        z for z in discriminant.radical().roots(QQbar, False) if z.degree() <= 2 and z not in (0, 1)
    ]
    assert len(points) >= 4
    for point in points:
        assert close(f(point), arb(p, AA(point) if point.imag() == 0 else point))


def test_a_zero_of_the_function():
    f = Algebraic2F1("-5/4", "5/4", "1/2")  # cos(5/2 arcsin(sqrt(X)))
    point = (5 - sqrt(5)) / 8
    assert f(point) == 0
    assert Algebraic2F1(-1, 2, 1)(0.5) == 0


def test_inexact_points_keep_their_kind():
    p = q("1/4 3/4 2/3")
    f = Algebraic2F1(*p)
    for field in (float, RR, RDF, RealField(200), CC, CDF, complex, RBF, CBF, RIF, CIF):
        value = f(field(0.25))
        assert type(value) is type(field(0.25))
        assert (
            abs(
                CBF(CC(value) if field not in (RBF, CBF, RIF, CIF) else value)
                - CBF(arb(p, QQ("1/4")))
            )
            < QQ(10) ** -13
        )
    assert close(f(RealField(200)(0.25)), arb(p, QQ("1/4")))
    assert type(f(2.0)) is complex and f(2.0).imag < 0
    assert f(RR(2)).parent() is CC and f(RBF(2)).parent() is CBF


def test_elementary_functions():
    assert is_algebraic(-3, "1/7", "1/11") and is_algebraic("1/7", "13/11", "2/11")
    assert is_algebraic(-2, "1/3", -2) and is_algebraic(1, "4/3", 3)
    assert not is_algebraic(1, 1, 2) and not is_algebraic(1, "1/3", "1/2")
    for p in (q("-3 1/7 1/11"), q("1/7 13/11 2/11"), q("-2 1/3 -2"), q("0 5 -3"), q("2 3 1")):
        f = Algebraic2F1(*p)
        assert vanishes_on(f.minimal_polynomial(), gauss_series(*p, 30))
        assert is_irreducible(f.minimal_polynomial())
        assert f.series(30).list() == gauss_series(*p, 30).list()
    assert Algebraic2F1(-2, 1, -2)(3) == 13
    assert Algebraic2F1("1/2", 1, 1)(5) == -QQbar.gen() / 2
    for p in (q("1/2 1/3 0"), q("-3 1/3 -2")):
        with pytest.raises(ValueError, match="undefined"):
            is_algebraic(*p)


def test_an_argument_splits_the_polynomial_by_germ():
    f = Algebraic2F1("1/2", 1, 1, 1 - (1 - x) ** 2)
    t, unknown = f.minimal_polynomial().parent().gens()
    assert f.minimal_polynomial() == (t - 1) * unknown + 1
    assert f.minimal_polynomial(at=2) == f.minimal_polynomial(at=5 + I) == (t - 1) * unknown - 1
    assert f.degree() == 1
    with pytest.raises(ValueError, match="branches at 1"):
        f.minimal_polynomial(at=1)
    g = Algebraic2F1("1/2", 1, 1, 1 - (x - 3) ** 2)
    with pytest.raises(ValueError, match="choose one with at="):
        g.minimal_polynomial()
    on_cut = g.minimal_polynomial(at=3 + I)
    assert on_cut(QQbar(3 + I), g(3 + I)) == 0


def test_argument_that_vanishes_at_infinity_or_at_irrational_points():
    p = q("1/2 -1/6 2/3")
    covering = x * (x + 2) ** 3 / (2 * x + 1) ** 3
    polynomial = Algebraic2F1(*p, covering.subs(x=1 / x)).minimal_polynomial()
    t, unknown = polynomial.parent().gens()
    assert polynomial == (t + 2) * unknown**2 - t
    assert Algebraic2F1(*p, x**2 - 2).degree() == Algebraic2F1(*p).degree()
    assert Algebraic2F1(*p, 1 / x)(Infinity) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: Algebraic2F1("1/2", "1/2", 1),
            "transcendental.*isolated points may still be algebraic",
        ),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3", "1/3"), "constant; for a value"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3", sqrt(x)), "not a rational function"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3", "x*y"), "one variable"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3")(pi), "not an algebraic number"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3", 1 / x)(0), "pole"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3", x + 1).series(3), "vanishes neither"),
        (lambda: Algebraic2F1("1/4", "3/4", "2/3").series(10**9), "max_size"),
        (
            lambda: Algebraic2F1("6019/60", "-1/60", "4/5").minimal_polynomial(),
            "about .* GB, above max_size",
        ),
        (lambda: Algebraic2F1("6000000019/60", "-1/60", "4/5")(2), "max_size"),
        (lambda: Algebraic2F1(-(10**9), "1/3", "1/7").radicals(), "max_size"),
        (
            lambda: Algebraic2F1("1/4", "3/4", "2/3", max_size=10).minimal_polynomial(),
            "max_size = 10 ",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("row", ["1/4 3/4 2/3", "1/3 2/3 -1/2", "-2 1/3 -4", "1/6 2/3 4/3"])
@pytest.mark.parametrize("argument", ["t/(1 + t + t^2)", "t^2*(3 - t)", "t^3/(2 - t)^2"])
def test_long_series_agree_with_the_composition(row, argument):
    (a, b, c), ring = q(row), QQ[["t"]]
    z = QQ["t"].fraction_field()(argument)
    inner = ring(z.numerator(), 90) / ring(z.denominator(), 90)
    term = total = ring(1, 90)
    for k in range(2 if a == -2 else 90):
        term *= inner * (a + k) * (b + k) / ((c + k) * (k + 1))
        total += term
    assert Algebraic2F1(a, b, c, z).series(90).list() == total.list()


def test_a_value_compares_with_itself_without_its_field():
    first, second = (Algebraic2F1(q("-1/60 19/60 4/5"))(QQ("1/3")) for _ in range(2))
    assert first is second and first == second
    f = Algebraic2F1(q("1/4 3/4 2/3"))
    assert f("sqrt(2)/3") is f("sqrt(2)/3") and f("-sqrt(2)/3") < 1 < f("sqrt(2)/3")


def test_a_function_whose_covering_has_long_factors():
    f, point = Algebraic2F1(q("161/4 3/4 2/3")), QQ("1/3")
    wanted = CBF(point).hypergeometric([QQ("161/4"), QQ("3/4")], [QQ("2/3")])
    assert CBF(f(point)).overlaps(wanted)
    assert abs(f.radicals()(X=point).n(300) / wanted.mid() - 1) < 1e-12


def test_huge_roots_and_groups_are_refused():
    with pytest.raises(ValueError, match="max_size"):
        Algebraic2F1(q("1/1000003 1 1"))(QQ("1/3"))
    with pytest.raises(ValueError, match="max_order"):
        Algebraic2F1(q("1/200000000 -1/200000000 1/2")).equation().monodromy_group()
