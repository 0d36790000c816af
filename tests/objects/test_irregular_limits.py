"""Limits at irregular singular points, and improper integrals, against mpmath and the DLMF."""

import random

import mpmath
import pytest
from sage.all import (
    QQ,
    RBF,
    SR,
    I,
    Infinity,
    assuming,
    bessel_I,
    bessel_J,
    exp,
    gamma,
    log,
    pi,
    sin,
    sqrt,
)

from sage_klein import InputError, LinearODE, NotFoundError, generating_function
from sage_klein.objects.equations.definite_integrals import definite_integral
from sage_klein.objects.equations.solution import operand_of
from sage_klein.symbolic.series.limits import limit_of_formula

x, oo = SR.var("x"), Infinity
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def solution(equation, values=None, **options):
    return LinearODE(equation).solution(values, **options)


def agrees(value, expected, digits=30):
    """Whether a value has so many digits of what a function computes with mpmath."""
    with mpmath.workdps(digits + 10):
        found = mpmath.mpc(str(value.real()), str(value.imag()))
        return abs(found - (wanted := expected())) <= abs(wanted) * mpmath.mpf(10) ** (1 - digits)


# A path keeps the formula and the conditions out, so that the two methods check each other.
@pytest.mark.sweep(7)
@pytest.mark.parametrize("path", [[], [QQ(1) / 2]])
@pytest.mark.parametrize(
    "equation, values, point, expected",
    [
        ("y'' + 2x y' = 0", [0, 0, 2 / sqrt(pi)], -oo, lambda: -1),
        (
            "x y''' + 2y'' + x y' = 0",
            [1, 0, sin(1), exp(I).real() - sin(1)],
            oo,
            lambda: mpmath.pi / 2 - mpmath.si(1),
        ),
        ("y'' + (1 + I) y' = 0", [0, 1, 2], oo, lambda: mpmath.mpc(2, -1)),
        ("y' + y = arctan(x)", [0, 1], oo, lambda: mpmath.pi / 2),
        ("x^2 y'' + (2x - 1) y' = 0", [1, 0, 3], 0, lambda: -3),
        (
            "(x - 2)^3 y'' = 2y'",
            [1, 0, 1],
            2,
            lambda: mpmath.e * (1 / mpmath.e - mpmath.sqrt(mpmath.pi) * mpmath.erfc(1)),
        ),
    ],
)
def test_limits_by_formula_and_by_balls(equation, values, point, expected, path):
    assert agrees(solution(equation, values)(point, path=path, digits=30), expected)


def test_zero_is_proved_without_a_warning():
    assert solution("y'' = y", [0, 1, -1])(oo) == 0  # by its least equation
    assert solution("y'' = 2y", [0, 1, -sqrt(2)])(oo) == 0  # by its formula
    assert solution("y'' = (x^3 + 1) y", [0, 1, 0])(-oo) == 0  # as all solutions decay
    assert solution("y'' = (x^3 + 1) y", "y(0) = 1, y(oo) = 0")(oo) == 0
    assert solution("x y'' + y' + x y = 0", series="log(x)")(oo) == 0


def test_limits_without_a_formula():
    quartic = solution("y' + (4x^3 + 1) y = 0", [0, 1]).integral()
    assert agrees(
        quartic(oo, digits=30), lambda: mpmath.quad(lambda t: mpmath.exp(-(t**4) - t), [0, 1, 2, 4])
    )
    # The integral of J0^3 is a classical one: gamma(1/6)/(3 gamma(5/6) gamma(2/3)^2).
    cube = (generating_function(bessel_J(0, x)) ** 3).integral()
    sixths = [mpmath.gamma(k / 6) for k in (1, 5, 4)]
    assert cube(oo) == pytest.approx(float(sixths[0] / (3 * sixths[1] * sixths[2] ** 2)), rel=1e-13)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("seed", range(10))
def test_random_oscillating_integrals(seed):
    """The integral of exp(-c x^n) is gamma(1 + 1/n) c^(-1/n), also for imaginary c (DLMF 5.9.1)."""
    generator = random.Random(seed)
    n, a, b = generator.randint(2, 4), seed % 2, generator.randint(1, 5)
    y = solution(f"y'' + {n}*({a} + {b}*I) x^{n - 1} y' = 0", [0, 0, 1])
    assert agrees(
        y(oo, path=[1], digits=30),
        lambda: mpmath.gamma(1 + mpmath.mpf(1) / n) / mpmath.root(mpmath.mpc(a, b), n),
    )


@pytest.mark.sweep(6)
@pytest.mark.parametrize("path", [[], [1]])
@pytest.mark.parametrize(
    "equation, values, point, words",
    [
        ("y'' = x y", [0, 1, 0], oo, "grows like exp(2/3*x^(3/2))*x^(-1/4)"),
        ("y'' = y", [0, 1, -1], -oo, "at -oo, as it grows like exp(-x)"),
        ("y'' = y", [0, 1, QQ(10) ** -200 - 1], oo, "grows like exp(x)"),
        ("y'' + y = 1", [0, 0, 1], oo, "oscillates like a combination of exp("),
        ("y'' + y' = 1", [0, 0, 2], oo, "grows like x"),
        ("(x - 2)^3 y'' + 2y' = 0", [0, 0, 1], 2, "grows like exp((x - 2)^-2)*(2 - x)^3"),
    ],
)
def test_refusals_say_how_the_solution_behaves(equation, values, point, words, path):
    with pytest.raises(InputError, match="has no finite limit") as refusal:
        solution(equation, values)(point, path=path)
    assert words in str(refusal.value) and "numerically" not in str(refusal.value)


def test_only_a_formula_tells_growing_exponentials_apart():
    y = solution("y'' - 3y' + 2y = 0", [0, 2, 3])
    with pytest.raises(InputError, match=r"grows like exp\(2\*x\)$"):
        y(oo)
    with pytest.raises(InputError, match=r"a combination of exp\(x\) and exp\(2\*x\)$"):
        y(oo, path=[1])


def test_an_absent_term_that_is_not_proved_absent_warns():
    ai = (
        1 / (QQ(3) ** (QQ(2) / 3) * gamma(QQ(2) / 3)),
        -1 / (QQ(3) ** (QQ(1) / 3) * gamma(QQ(1) / 3)),
    )
    primitive = solution("y'' = x y", [0, *ai]).integral()
    with pytest.warns(UserWarning, match="checked only numerically"):
        assert agrees(primitive(oo, path=[1]), lambda: mpmath.mpf(1) / 3, 15)  # DLMF 9.10.11
    with pytest.raises(InputError, match="balls that do not show"):
        solution("y'' = y", [0, 1, RBF(-1, 1e-10)])(oo)


def test_paths():
    with pytest.raises(InputError, match="singular point 100 is on the path"):
        solution("(x - 100) y' = (101 - x) y/2 - y", [0, 1])(oo)
    assert solution("(x - 100) y' = (101 - x) y", [0, 1])(oo) == 0  # This one is apparent.
    y = solution("y'' + y' = 0", [I, 1, 1])
    with pytest.raises(InputError, match="only along the real axis"):
        y(oo)
    assert y(oo, path=[0]) == 2
    with pytest.raises(InputError, match="starts at the irregular singular point 0"):
        solution("x^2 y'' + (3x - 1) y' + y = 0", series=[1])(oo)


@pytest.mark.parametrize(
    "equation, values",
    [
        ("y' + y = abs(x - 300)", [0, 1]),
        ("y' + y = abs(x - 300)", [0, 301]),
        ("y' = abs(x - 3) - 3 + x", [0, 1]),
    ],
)
def test_a_kink_is_not_overlooked(equation, values):
    with pytest.raises(InputError, match="no finite limit at oo, as it grows like x"):
        solution(equation, values)(oo)


def test_limits_of_formulas():
    assert limit_of_formula(sqrt(x**2 + x) - x, x) == QQ(1) / 2
    assert [m.power for m in limit_of_formula(x * sin(x) + log(x), x)] == [1, 1]
    assert limit_of_formula(exp(SR.var("a") * x), x) is None
    assert limit_of_formula(exp(exp(x)), x) is None


def test_improper_integrals():
    assert generating_function(exp(-(x**2))).integral(x, -oo, oo) == sqrt(pi)
    assert generating_function(x**3 * exp(-x)).integral(x, oo, 1) == -16 * exp(-1)
    assert generating_function(1 / sqrt(1 - x**2)).integral(x, -1, 1) == pi
    watson = generating_function(exp(-x) * bessel_I(0, x / 3) ** 3).integral(x, 0, oo)
    gammas = mpmath.fprod(mpmath.gamma(k / 24) for k in (1, 5, 7, 11))  # Glasser and Zucker
    assert float(watson) == pytest.approx(float(6**0.5 / 32 / mpmath.pi**3 * gammas), rel=1e-13)
    for integrand, end in ((sin(x), oo), (1 / (1 - x), 1)):
        with pytest.raises(InputError, match="the integral diverges"):
            generating_function(integrand).integral(x, 0, end)


def test_an_integral_does_not_go_around_singular_points():
    found = solution("(1 + x^2) y' + 2x y = 0", series=x**-2, at=oo).integral(x, -oo, oo)
    assert float(found) == pytest.approx(float(pi), rel=1e-15)
    for point in (0, oo):
        with pytest.raises(InputError, match="the integral diverges"):
            solution("x y' + 2y = 0", series=x**-2, at=point).integral(x, -1, 1)


def test_an_integral_keeps_the_direction_of_an_infinite_limit():
    y = solution("(1 + x^2) y' + 2x y = 0", series=x**-2, at=oo)
    with pytest.warns(UserWarning, match="Sage's integral"):
        found = y.integral(x, oo, I / 2 - 1)
    assert abs(complex(found) - (mpmath.atan(0.5j - 1) - mpmath.pi / 2)) < 1e-14
    # This one is left to Sage, whose version 9.5 crashes on it.
    primitive = solution("y' + 2x y = 0", series=[1]).integral()
    assert definite_integral(operand_of(primitive), [0, I * oo]) is None


def test_an_integral_follows_the_segment_between_its_limits():
    lorentz = solution("(1 + x^2) y' + 2x y = 0", series=x**-2, at=oo)
    for y, integrand, a, b in (
        (generating_function(1 / (1 + x**2)), lambda z: 1 / (1 + z**2), 2 * I - 1, 2 * I + 1),
        (generating_function(exp(x) / (1 - x)), lambda z: mpmath.exp(z) / (1 - z), 2 - I, 2 + I),
        (solution("x y' + y = 0", series=1 / x), lambda z: 1 / z, -1, -1 - I),
        (lorentz, lambda z: 1 / (1 + z**2), I / 2 + 1, I / 2 - 1),
    ):
        expected = mpmath.quad(integrand, [complex(a), complex(b)])
        assert abs(complex(y.integral(x, a, b)) - expected) < 1e-12


def test_an_integral_passes_the_point_of_an_expansion():
    found = solution("2x y' + y = 0", series=1 / sqrt(x)).integral(x, -1, 1)
    assert abs(complex(found) - (2 - 2j)) < 1e-14


def test_an_integral_that_depends_on_a_branch_is_refused():
    with pytest.raises(InputError, match="the singular point 1 lies between the limits"):
        generating_function(x.arctanh()).integral(x, 0, 2)
    with pytest.raises(InputError, match="values jump between the limits"):
        generating_function(sqrt(1 - x)).integral(x, 2 - I, 2 + I)
    with pytest.raises(InputError, match="values jump between the limits"):
        solution("(1 + x^2) y' + 3x y = 0", series=x**-3, at=oo).integral(x, -1, 1)


def test_an_integral_from_an_expansion_converges_for_the_assumed_parameters():
    a = SR.var("a")
    near, far = (solution("x y' = a y", series=x**a, at=point) for point in (0, oo))
    with pytest.raises(NotFoundError, match=r"real part of a \+ 1 is positive"):
        near.integral(x, 0, 1)
    with assuming(a > -1):
        assert near.integral(x, 0, 1) == 1 / (a + 1)
        with pytest.raises(InputError, match="the integral diverges"):
            far.integral(x, 1, oo)
    with assuming(a < -1):
        with pytest.warns(UserWarning, match="Sage's integral"):
            assert far.integral(x, 1, oo) == -1 / (a + 1)
        with pytest.raises(InputError, match="the integral diverges"):
            near.integral(x, 0, 1)


def test_a_limit_that_follows_from_the_other_conditions_is_accepted():
    values = "y(-oo) = 0, y(oo) = 0, y(1) = 1"
    for n in (1, 2):
        y = solution(f"y'' = (x^2 - {2 * n + 1}) y", values)
        expected = mpmath.hermite(n, -2) / mpmath.hermite(n, 1) * mpmath.exp(-1.5)
        assert float(y(-2)) == pytest.approx(float(expected), rel=1e-13)
    for equation in ("y'' = (x^2 - 2) y", "y'' = (x^2 - a) y", "y'' = y"):
        with pytest.raises(InputError, match="leaves no free constant"):
            solution(equation, values)


def test_one_constant_at_infinity_is_an_expansion():
    for text, value in (("pi/2", pi / 2), ("1 + pi", 1 + pi)):
        assert solution("x y'' + 2y' = 0", series=text, at=oo).expression() == value
    assert solution("x y'' + 2y' = 0", series="1 2", at=oo)(2) == 2


def test_a_formula_proves_a_zero():
    assert generating_function((1 - x) ** 2 * exp(x))(1) == 0


def test_a_limit_with_an_unbounded_parameter_asks_for_a_bound():
    with pytest.raises(NotFoundError, match="bounds as in assume"):
        LinearODE("y' = exp(-k x)").solve("y(oo) = 0")


def test_inf_names_the_infinite_point():
    assert LinearODE("y''=y, y(0)=1, y(inf)=0").solve() == exp(-x)
