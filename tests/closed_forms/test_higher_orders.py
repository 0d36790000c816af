import pytest
from sage.all import QQ, SR, PowerSeriesRing, binomial, hypergeometric_M
from values import assert_equal_at, has_function, pfq, x

from sage_klein import closed_form, is_algebraic
from sage_klein.functions.algebraic_function import decide_algebraic
from sage_klein.hypergeometric.pfq import Parameters, decide

CHEBYSHEV = pfq(
    [QQ((k, 30)) for k in (1, 7, 11, 13, 17, 19, 23, 29)],
    ["1/5", "2/5", "3/5", "4/5", "1/3", "2/3", "1/2"],
)


def fuss_catalan(m, z=x):
    """The series of ``B = 1 + z B^m``."""
    bottom = [QQ((k, m - 1)) for k in range(2, m + 1) if k != m - 1]
    return pfq([QQ((k, m)) for k in range(1, m)], bottom, z * m**m / QQ(m - 1) ** (m - 1))


def seeded_parameters(rng):
    """Near an algebraic function, as random parameters hardly ever interlace."""
    m = rng.randint(3, 6)
    top = [QQ((k, m)) + rng.randint(-1, 1) for k in range(1, m)]
    bottom = [QQ((k, m - 1)) + rng.randint(0, 2) for k in range(1, m - 1)]
    for _ in range(rng.randint(0, 2)):
        p = QQ((rng.randint(1, 6), rng.choice([1, 1, 2, 3, 7])))
        top, bottom = (
            [*top, p + rng.randint(-2, 2)],
            [*bottom, p + rng.choice([0, 0, 0, QQ("1/2")])],
        )
    return top, bottom


def test_the_decision_is_that_of_sages_ring(hypergeometric_ring, rng):
    ring, answers = hypergeometric_ring(QQ, "t"), []
    for _ in range(200):
        top, bottom = seeded_parameters(rng)
        answers.append(is_algebraic(pfq(top, bottom)))
        assert answers[-1] == ring(top, bottom).is_algebraic(), (top, bottom)
    assert 40 < sum(answers) < 160


def test_interlacing_agrees_with_schwarzs_list(rng):
    for _ in range(1500):
        n = rng.choice([2, 4, 6, 10, 12])
        a, b, c = (QQ((rng.randint(-2 * n, 3 * n), n)) for _ in range(3))
        if c > 0 or c.denominator() > 1:
            assert decide(Parameters((a, b), (c,)))[0] == decide_algebraic((a, b, c)), (a, b, c)


@pytest.mark.parametrize(
    "text, answer, why",
    [
        ("3F2(1/3, 2/3, 1; 3/2, 2; x)", True, "interlace"),
        ("3F2(1, 1, 1; 2, 2; x)", False, "by an integer"),
        ("3F1(-4, 1/3, 1/7; 1/5; x)", True, "terminates"),
        ("2F1(1/1000003, -1/1000003; 1/2; x)", True, "Schwarz"),
        ("1F1(1/2; 3/2; x)", False, "entire"),
    ],
)
def test_reasons(text, answer, why):
    found, reason = is_algebraic(text, reason=True)
    assert found is answer and why in reason


@pytest.mark.parametrize("m", range(4, 12))
def test_fuss_catalan_functions(m):
    result = closed_form(fuss_catalan(m))
    t, f = result.minimal_polynomial().parent().gens()
    assert result.minimal_polynomial() == t * f**m - f + 1 and result.degree() == m


@pytest.mark.sweep(1)
@pytest.mark.parametrize("form", [lambda f, t: f, lambda f, t: t / f + 2], ids=["f", "x/f + 2"])
def test_polynomials_vanish_at_the_series(form):
    series = PowerSeriesRing(QQ, "t")([binomial(4 * n, n) for n in range(60)], 60)
    function = pfq(["1/4", "1/2", "3/4"], ["1/3", "2/3"], 256 * x / 27)
    t = series.parent().gen()
    polynomial = closed_form(form(function, x)).minimal_polynomial()
    assert polynomial.degrees()[1] == 4 and polynomial(t, form(series, t)).valuation() >= 60


def test_the_bring_radical():
    bring = x * pfq(["1/5", "2/5", "3/5", "4/5"], ["1/2", "3/4", "5/4"], 3125 * x**4 / 256)
    t, f = closed_form(bring).minimal_polynomial().parent().gens()
    assert closed_form(bring).minimal_polynomial() == f**5 - f + t
    assert str(closed_form(bring**5 - bring + x).expression()) == "0"


@pytest.mark.parametrize("point", ["1/20", "-1", "1/2", "3 + I", "-I"])
@pytest.mark.parametrize("m", [4, 5])
def test_values_on_the_principal_branch(m, point):
    function = fuss_catalan(m, closed_form(point).expression())
    result = closed_form(function)
    assert not has_function(result)
    assert abs(complex(result.expression().n(80)) - complex(function.n(80))) < 1e-10


@pytest.mark.parametrize(
    "text",
    [
        "3F2(1/4, 1/2, 3/4; 2/3, 4/3; x)",
        "3F2(1/3, 2/3, 1; 3/2, 2; x)",
        "3F2(1/2, 1/2, 1/2; 1, 1; x)",
        "4F3(1/4, 3/4, 16/7, 5; 3/2, 2/7, 5; x)",
        "3F2(-4, 1/3, 1/7; 1/5, 3; x)",
    ],
)
def test_formulas(text):
    result = closed_form(text)
    assert not has_function(result)
    assert_equal_at(text, result, x="7/10")


def test_the_degree_from_monodromy_is_that_of_the_polynomial():
    for text in ("2F1(1/4, 3/4; 2/3; x)", "3F2(1/3, 2/3, 1; 3/2, 2; x)", "2F1(1/5, -1/5; 1/2; x)"):
        result = closed_form(text)
        assert result.degree() == result.minimal_polynomial().degrees()[1]


def test_chebyshevs_polynomial_is_refused_with_its_degree():
    result = closed_form(CHEBYSHEV)
    assert is_algebraic(CHEBYSHEV) and result.degree() == 483_840  # Rodriguez Villegas
    with pytest.raises(ValueError, match="483840"):
        result.minimal_polynomial()


def test_kummer_s_function_is_a_1f1():
    x = SR.var("x")
    assert str(closed_form(hypergeometric_M(1, 2, x))) == "(e^x - 1)/x\n  for x != 0"
    for text in ("hypergeometric_M(1/3, 2, x)", "hypergeometric_U(1/3, 2, x)"):
        left = closed_form(text)
        assert str(left) == text and left.reason().startswith(f"{text} is left: ")
