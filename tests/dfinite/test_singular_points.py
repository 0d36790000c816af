"""Limits, expansions and connection matrices, against Gauss's and Kummer's formulas and Arb."""

import warnings

import mpmath
import pytest
from sage.all import (
    CBF,
    QQ,
    RBF,
    SR,
    ComplexBallField,
    I,
    RealField,
    dumps,
    exp,
    imag,
    latex,
    loads,
    log,
    matrix,
    oo,
    pi,
    polylog,
    sqrt,
)

from sage_klein import InputError, LinearODE, NotFoundError, export, generating_function
from sage_klein.dfinite.singular.basis import LocalBasis
from sage_klein.dfinite.singular.connection import Connection
from sage_klein.dfinite.values.frobenius_bound import ErrorBound
from sage_klein.dfinite.values.frobenius_point import FrobeniusPoint
from sage_klein.dfinite.values.frobenius_sums import FrobeniusSeries
from sage_klein.operators.linear_operator import Operator
from sage_klein.operators.recurrence import Recurrence

FINE = ComplexBallField(600)
x = SR.var("x")
t = QQ["t"].gen()
LEGENDRE = "4x(1 - x) y'' + (4 - 8x) y' = y"


def gauss(a, b, c):
    return LinearODE([-a * b, c - (a + b + 1) * x, x * (1 - x)])


def gammas(above, below):
    return FINE.prod(FINE(z).gamma() for z in above) * FINE.prod(FINE(z).rgamma() for z in below)


def generic_parameters(rng, size=3):
    """No two exponents differ by an integer, as the denominators are distinct primes."""
    return [QQ((rng.randrange(1, p), p)) + rng.randint(-size, size) for p in (5, 7, 11)]


def assert_rounded(value, truth):
    field = RealField(value.prec())
    for part, true in ((value.real(), truth.real()), (value.imag(), truth.imag())):
        assert part == (0 if true.contains_zero() else field(true.mid()))


def assert_encloses(found, truth, bits):
    for entry, true in zip(found.list(), truth.list()):
        assert FINE(entry).overlaps(true)
        assert entry.accuracy() >= bits or (true.contains_zero() and entry.rad() < 2.0**-bits)


def test_the_tail_of_a_series_is_bounded(rng):
    """At this precision the series end early, so their errors show. The bound is not far off."""
    coarse = ComplexBallField(2)
    for _ in range(6):
        e, z = QQ((rng.randint(-20, 20), 3)), QQ((rng.randint(30, 70), 100))
        point = FrobeniusPoint(Recurrence([-e * t**0, 1 - t]))
        for scale, ball in ((z, FINE(z)), (lambda field, z=z: field(0, z), FINE(0, z))):
            series = FrobeniusSeries(point, ErrorBound(point), point.first_terms[0], scale, coarse)
            found = FINE(series.sums(1)[0][0])
            error = abs(found.squash() - (1 - ball) ** -FINE(e))
            assert error.upper() < found.rad()
            assert e.is_integer() or error.lower() > found.rad() >> 80


@pytest.mark.sweep(3)
@pytest.mark.parametrize("size", [0, 2, 30, 1, 3, 5, 10, 60])
def test_the_connection_of_0_and_1_is_that_of_gauss(rng, size):
    """DLMF 15.10.21 and 15.10.22; left of 1, (x - 1)^d is exp(i pi d) (1 - x)^d."""
    a, b, c = generic_parameters(rng, size)
    d = c - a - b
    phase = FINE(-d).exppii()
    first = [gammas([c, d], [c - a, c - b]), phase * gammas([c, -d], [a, b])]
    second = [
        gammas([2 - c, d], [1 - a, 1 - b]),
        phase * gammas([2 - c, -d], [a - c + 1, b - c + 1]),
    ]
    columns = [first, second][:: 1 if c < 1 else -1]
    truth = matrix(FINE, [column[:: 1 if d > 0 else -1] for column in columns]).transpose()
    assert_encloses(gauss(a, b, c).connection_matrix(0, 1, digits=40), truth, 130)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("size", [0, 8, 1, 2, 20])
def test_the_expansion_at_infinity_is_that_of_kummer(rng, size):
    """DLMF 15.10.25, on the negative axis and on either side of the positive one."""
    a, b, c = generic_parameters(rng, size)
    y = gauss(a, b, c).solution(series=[1])
    for point, path, turn in ((-oo, [], 0), (oo, [I], 1), (oo, [-I], -1)):
        found = y.expansion(at=point, terms=1, digits=30, path=path)
        for e, other in ((a, b), (b, a)):
            truth = gammas([c, other - e], [other, c - e]) * FINE(turn * e).exppii()
            assert_rounded(found.coefficient(-e).pyobject(), truth)


def test_the_limit_at_1_is_the_sum_of_gauss_or_is_refused_with_the_growth(rng):
    for _ in range(8):
        a, b, c = generic_parameters(rng)
        y = gauss(a, b, c).solution(series=[1])
        if (d := c - a - b) > 0:
            assert_rounded(y(1, digits=50), gammas([c, d], [c - a, c - b]))
        else:
            with pytest.raises(InputError) as refusal:
                y(1)
            assert f"grows like (1 - x)^({d})" in str(refusal.value)


def test_watsons_integral():
    """The gamma product is that of Glasser and Zucker (1977)."""
    ode = LinearODE(
        "(144x^6 - 40x^4 + x^2) y^(3) + (1296x^5 - 240x^3 + 3x) y'' + (2592x^4 - 288x^2 + 1) y'"
        " + (864x^3 - 48x) y = 0"
    )
    truth = gammas([QQ((k, 24)) for k in (1, 5, 7, 11)], []) * FINE(6).sqrt() / 32 / FINE.pi() ** 3
    assert_rounded(ode.solution(series=[1])(QQ((1, 6)), digits=100), truth)


def test_a_limit_has_the_type_of_its_point():
    catalan = generating_function("F = 1 + x*F^2")
    assert catalan(0.25) == 2 and isinstance(catalan(0.25), float)
    assert catalan(RBF(1) / 4).parent() is RBF and 2 in catalan(RBF(1) / 4)
    assert catalan(-oo) == catalan(float("-inf")) == catalan("-oo") == 0
    with pytest.raises(InputError, match="only an exact point has a limit"):
        catalan(RBF(0.25, 1e-9))


def test_limits_at_algebraic_points():
    arctangent = LinearODE("(1 + x^2) y' = 1").solution([0, 0])
    assert_rounded(arctangent(oo, digits=40), FINE.pi() / 2)
    with pytest.raises(InputError, match=r"grows like log\(x - I\)"):
        arctangent(I)
    ode = LinearODE("2 (1 - x - x^5) y'' = (1 + 5x^4) y'")  # y' = (1 - x - x^5)^(-1/2)
    root = ode.singular_points()[0]
    (r,) = (FINE(r) for r in (1 - t - t**5).roots(ComplexBallField(600), False) if 0 in r.imag())
    quotient = (FINE["t"](1 - t - t**5) // FINE["t"]([r, -1])).list()

    def integrand(u, _):  # after the substitution x = r - u^2
        return 2 / CBF["t"](quotient)(CBF(r) - u**2).sqrt()

    truth = CBF.integral(integrand, 0, CBF(r).sqrt())
    assert abs(ode.solution([0, 0, 1])(root) - truth.real().mid()) < 1e-13


def test_a_solution_that_oscillates_has_no_limit():
    with pytest.raises(InputError, match="oscillates like"):
        LinearODE("x^2 y'' + x y' + y = 0").solution([1, 1, 0])(0)


def test_an_absent_term_is_proved_absent_or_is_marked():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        legendre = LinearODE("(1 - x^2) y'' - 2x y' + 6y = 0").solution([0, -QQ((1, 2)), 0])
        assert legendre(1) == 1 and legendre.expansion(at=1).is_proved()
    start = 2 * sqrt(3) * imag(polylog(2, exp(2 * pi * I / 3)))
    ode = LinearODE("x(x - 1)(x - 9) y'' + (3x^2 - 20x + 9) y' + (x - 3) y = -6")
    sunrise = ode.solution(series=[start])
    with pytest.warns(UserWarning, match="checked only numerically"):
        assert_rounded(sunrise(1, digits=30), FINE.pi() ** 2 / 4)
    found = loads(dumps(sunrise.expansion(at=1, digits=10)))
    assert not found.is_proved()
    assert all(
        "only numerically" in text for text in (repr(found), latex(found), export(found, "maple"))
    )


def test_a_tiny_growing_term_is_seen():
    y = LinearODE("(1 - x) y'' = y'").solution([0, 1, QQ(10) ** -300])
    with pytest.raises(InputError, match="grows like log"):
        y(1)


def test_an_exponentially_small_pole_is_seen():
    y = LinearODE("(1 - x) y' = (1 - 2000 (1 - x)) y").solution([0, 1])  # exp(-2000x)/(1 - x)
    with pytest.raises(InputError, match="diverges"):
        y.integral(0, 1)


def test_inexact_values_give_balls_or_a_refusal():
    y = LinearODE("(1 - x^2) y'' = x y'").solution([0, RBF(1, 1e-5), 1])
    assert y(RBF(1)).contains_exact(RBF(1 + pi / 2)) and y(RBF(1)).rad() < 2e-5
    assert LinearODE("(1 + x^2) y' = 1").solution([0, RBF(0, 1e-5)])(oo).contains_exact(RBF(pi / 2))
    with pytest.raises(InputError, match="do not show which terms"):
        LinearODE("(1 - x) y'' = y'").solution([0, 1, RBF(0, 1e-9)])(RBF(1))


def test_apparent_points_need_no_path():
    ode = LinearODE("(x - 1) y'' - x y' + y = 0")  # solved by x and exp(x)
    assert_rounded(ode.solution([0, 1, 3])(2, digits=40), FINE(2).exp() + 4)
    between = ode.solution([0, 1, QQ((1, 2)), 2])
    slope = 4 - 2 * FINE(1 / 2).exp()
    assert_rounded(between(3, digits=40), FINE(3).exp() + 3 * slope)
    assert_rounded(between(1, digits=40), FINE(1).exp() + slope)
    truth = matrix(FINE, [[FINE(2).exp() - 2, 2], [FINE(2).exp() - 1, 1]])
    for path in ([], [1], [I, 1, 3]):
        assert_encloses(ode.connection_matrix(0, 2, path=path), truth, 50)


def test_a_limit_does_not_pass_a_kink_as_if_it_were_analytic():
    expected = mpmath.quad(lambda u: abs(u - 1) / (1 + u**2) ** 2, [0, 1, mpmath.inf])
    assert abs(LinearODE("y' = abs(x - 1)/(1 + x^2)^2").solution([0, 0])(oo) - expected) < 1e-13
    with pytest.raises(NotFoundError, match="rational coefficients"):
        LinearODE("y' = cos(x) y").solution([0, 1]).expansion(at=1)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("order", [1, 2, 2, 2, 2, 3, 3, 4])
def test_an_expansion_has_the_values_of_its_solution(rng, order):
    """Random Fuchsian equations, with logarithms, irrational exponents and algebraic points."""
    place = rng.choice([x - 1, x**2 - 2, x**2 + x + 1, x**3 - x - 1])
    rows = [place ** (k + rng.randint(0, 1)) * rng.randint(-2, 2) for k in range(order)]
    ode = LinearODE([*rows[:-1], place ** (order - 1) * rng.randint(1, 3), place**order])
    y = ode.solution([0, *(rng.randint(1, 5) for _ in range(order))])
    point = ode.singular_points()[0]
    near = QQ((9999, 10000)) * point
    found = SR(y.expansion(at=point, terms=8, digits=40)).subs(x=near.n(200)).n(200)
    assert abs(found - y(near, digits=40)) < 1e-20 * (1 + abs(found))


def test_a_half_turn_passes_a_singular_point_as_a_detour_does():
    operator = Operator([-(t**0), 4 - 8 * t, 4 * t - 4 * t**2])
    start, end = LocalBasis(operator, 0), LocalBasis(operator, 3)
    for side in (1, -1):
        detour = Connection(start, end, [1 - side * I]).matrix(FINE)
        assert_encloses(
            Connection(start, end, passing=side).matrix(ComplexBallField(128)), detour, 90
        )


def test_connections_compose_and_invert():
    ode = LinearODE("(x^3 - x - 1) x^2 y'' + (x^3 + 2) x y' + (x + 1) y = 0")
    points = [0, ode.singular_points()[-2], oo, -oo, -2]
    for a, b in zip(points, points[1:]):
        there, back = (ode.connection_matrix(*ends, path=[3 * I]) for ends in ((a, b), (b, a)))
        assert all(
            entry.contains_zero() and entry.rad() < 1e-9 for entry in (there * back - 1).list()
        )


def test_the_basis_at_minus_infinity_has_the_principal_logarithm():
    found = LinearODE("x y'' + y' = 0").connection_matrix(-1, -oo)  # 1 and -log(-x) at -1
    assert_encloses(found, matrix(FINE, [[1, FINE(0, 1) * FINE.pi()], [0, -1]]), 50)


def test_an_expansion_is_printed_exported_and_stored():
    found = LinearODE(LEGENDRE).solution(series=[1]).expansion(at=1, terms=1)
    assert repr(found) == "-log(1 - x)/pi + 4*log(2)/pi + O((1 - x)*log(1 - x))"
    assert (SR(found) - (4 * log(2) - log(1 - x)) / pi).expand().is_trivial_zero()
    assert loads(dumps(found)) == found and r"\log\left(1 - x\right)" in latex(found)
    assert "up to O((1 - x)*log(1 - x))" in export(found, "mathematica")
    with pytest.raises(InputError, match="terms=2"):
        found.coefficient(1)


def test_a_solution_starts_from_the_expansion_of_another():
    ode = LinearODE(LEGENDRE)
    y = ode.solution(series=[1])
    for point, digits, near in ((1, None, 0.5), (-oo, None, -2.0), (-oo, 30, -2.0), (-1, 30, -2.0)):
        again = ode.solution(series=y.expansion(at=point, terms=3, digits=digits))
        assert again(near) == y(near)


def test_limits_from_infinity_take_the_path_of_values():
    y = LinearODE("2 (x^2 + 1) y' = x y").solution(series=sqrt(x), at=oo)  # (x^2 + 1)^(1/4)
    for point in (3, -3, 2 * I - 1, -2 * I - 1):
        assert y.expansion(at=point, terms=1, digits=20).coefficient(0) == y(point, digits=20)


def test_bad_points_and_paths_are_refused():
    ode = LinearODE(LEGENDRE)
    y = ode.solution(series=[1])
    for call, message in (
        (lambda: y(oo), r"singular point 1 is on the path.*path=\[1/2\*I \+ 1\]"),
        (lambda: ode.connection_matrix(0, 2), "singular point 1 is on the path"),
        (lambda: ode.connection_matrix(0, 2, path=[1]), "no path can turn"),
        (lambda: y.expansion(at=RBF(1)), "no ball"),
        (lambda: y.expansion(at=1, terms=0), "at least 1"),
        (lambda: y.expansion(at=1, path=[oo]), "finite"),
        (lambda: y(SR(I) * oo), "oo or -oo"),
        (lambda: LinearODE("y'' = x y").connection_matrix(0, oo), "irregular"),
        (lambda: LinearODE("x y' = a y").connection_matrix(0, 1), "numbers for a"),
        (lambda: LinearODE("x y' = a y").solution([1, 1]).expansion(at=0), "numbers for a"),
    ):
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize("vertex", [I, -I])
def test_the_basis_at_minus_infinity_is_principal_on_either_side_of_the_axis(vertex):
    ode = LinearODE("3 x y' = y")
    for a, b in ((1, -oo), (-oo, 1), (oo, -oo)):
        assert ode.connection_matrix(a, b, path=[vertex])[0, 0].overlaps(CBF(1))


def test_a_path_crosses_an_apparent_point_with_a_large_exponent():
    y = LinearODE("x y'' - (x + 50) y' + 50 y = 0").solution([-1, 1, 1])
    assert y(RBF(1)).overlaps(RBF(2).exp()) and y(RBF(1)).accuracy() > 45


@pytest.mark.parametrize(
    ("integrand", "a", "b"),
    [(1 / (x**2 - 2), 0, oo), (exp(x) / (1 - x), 2, -1), (1 / (1 + x**2), 0, I)],
)
def test_an_integral_through_or_to_a_pole_diverges(integrand, a, b):
    with pytest.raises(InputError, match="the integral diverges"):
        generating_function(integrand).integral(x, a, b)


def test_an_integral_reaches_a_complex_branch_point():
    found = generating_function(log(1 + x**2)).integral(x, 0, I)
    assert abs(complex(found) - complex(I * (log(4) - 2))) < 1e-15
